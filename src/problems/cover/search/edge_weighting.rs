//! Local search for equal weights with penalties on edges, after NuMVC (Cai, Su, Luo and Sattar,
//! Journal of Artificial Intelligence Research, 2013).
//!
//! The set is kept one vertex larger than the best independent one. Each step adds the cheapest
//! vertex and removes one end of a violated edge. The penalty of an edge that stays violated grows,
//! which drives the search out of local optima. A step costs O(n).

use fastrand::Rng;

use super::component::Component;
use crate::control::Meter;
use crate::engine::search::{Outlook, Part, Prospect, Search, Turn, share_if};
use crate::engine::tuning::{PASS_WORK, shares};
use crate::graph::{Adjacency, Csr, NO_VERTEX, Vertex};
use crate::problems::cover::sets::IndependentSet;
use crate::problems::cover::tuning;

/// Added to the cost of a vertex in the set, so that it is never the cheapest.
const INSIDE: u32 = 1 << 30;

pub struct EdgeWeighting {
    ends: Vec<(Vertex, Vertex)>,
    /// The edge of each arc.
    edges: Vec<u32>,
    /// Kept on both arcs of an edge, to be read in sequence.
    penalties: Vec<u32>,
    arcs: Vec<(u32, u32)>,
    total_penalty: u64,
    /// The penalties on a vertex's edges into the set, plus [`INSIDE`].
    costs: Vec<u32>,
    moved_at: Vec<u64>,
    /// Whether a neighbour has moved since the vertex came in; only then may it leave.
    may_leave: Vec<bool>,
    violated: Vec<u32>,
    positions: Vec<u32>,
    size: u64,
    step: u64,
}

impl EdgeWeighting {
    pub fn new(graph: &Csr, start: &IndependentSet) -> Self {
        let ends: Vec<_> = graph.edges().collect();
        let arc = |u, v| (graph.arcs(u).start + graph.row(u).partition_point(|&x| x < v)) as u32;
        let arcs: Vec<_> = ends.iter().map(|&(u, v)| (arc(u, v), arc(v, u))).collect();
        let mut edges = vec![0; 2 * ends.len()];
        for (edge, &(forth, back)) in (0..).zip(&arcs) {
            (edges[forth as usize], edges[back as usize]) = (edge, edge);
        }
        let n = graph.vertex_count();
        let mut search = EdgeWeighting {
            penalties: vec![1; edges.len()],
            total_penalty: ends.len() as u64,
            positions: vec![0; ends.len()],
            costs: vec![0; n],
            moved_at: vec![0; n],
            may_leave: vec![true; n],
            violated: Vec::new(),
            size: 0,
            step: 0,
            ends,
            edges,
            arcs,
        };
        start.members().for_each(|v| search.flip(graph, v));
        search
    }

    /// Goes on where it left off, and raises `best`, until that weighs `enough` or `meter` ends.
    pub fn run(
        &mut self,
        graph: &Csr,
        best: &mut IndependentSet,
        enough: u64,
        rng: &mut Rng,
        meter: &mut Meter,
    ) {
        let mut just_left = NO_VERTEX;
        while best.weight < enough {
            self.step += 1;
            if self.violated.is_empty() && self.size * graph.weight(0) > best.weight {
                *best = IndependentSet::new(
                    graph,
                    self.costs.iter().map(|&cost| cost >= INSIDE).collect(),
                );
            }
            let grows = self.violated.is_empty();
            let Some(entering) = self.cheapest(just_left, rng) else { return };
            self.flip(graph, entering);
            self.may_leave[entering as usize] = false;
            if !grows {
                let (u, v) = self.ends
                    [self.violated[rng.u32(..self.violated.len() as u32) as usize] as usize];
                let urge = |x: Vertex| {
                    (self.may_leave[x as usize], self.costs[x as usize], !self.moved_at[x as usize])
                };
                just_left = if urge(u) > urge(v) { u } else { v };
                self.flip(graph, just_left);
                self.raise_penalties(graph);
            }
            if !meter.spend(
                16 + 3 * graph.degree(entering)
                    + self.costs.len().min(tuning::EDGE_WEIGHTING_WINDOW) / 8
                    + self.violated.len(),
            ) {
                return;
            }
        }
    }

    fn cheapest(&mut self, barred: Vertex, rng: &mut Rng) -> Option<Vertex> {
        let n = self.costs.len();
        let middle =
            if n <= tuning::EDGE_WEIGHTING_WINDOW { 0 } else { rng.u32(..n as u32) as usize };
        let first = middle
            .saturating_sub(tuning::EDGE_WEIGHTING_WINDOW / 2)
            .min(n.saturating_sub(tuning::EDGE_WEIGHTING_WINDOW));
        let window = first..n.min(first + tuning::EDGE_WEIGHTING_WINDOW);
        let hidden =
            self.costs.get_mut(barred as usize).map(|cost| std::mem::replace(cost, u32::MAX));
        let found = oldest_minimum(&self.costs[window.clone()], &self.moved_at[window]);
        if let Some(cost) = hidden {
            self.costs[barred as usize] = cost;
        }
        found.map(|i| (first + i) as Vertex)
    }

    fn flip(&mut self, graph: &Csr, v: Vertex) {
        self.costs[v as usize] ^= INSIDE;
        self.moved_at[v as usize] = self.step;
        let enters = self.costs[v as usize] >= INSIDE;
        self.size = if enters { self.size + 1 } else { self.size - 1 };
        for ((arc, &u), &penalty) in
            graph.arcs(v).zip(graph.row(v)).zip(&self.penalties[graph.arcs(v)])
        {
            let cost = &mut self.costs[u as usize];
            *cost = if enters { *cost + penalty } else { *cost - penalty };
            self.may_leave[u as usize] = true;
            if *cost < INSIDE {
                continue;
            }
            let edge = self.edges[arc];
            if enters {
                self.positions[edge as usize] = self.violated.len() as u32;
                self.violated.push(edge);
            } else {
                let position = self.positions[edge as usize];
                self.positions[self.violated[self.violated.len() - 1] as usize] = position;
                self.violated.swap_remove(position as usize);
            }
        }
    }

    fn raise_penalties(&mut self, graph: &Csr) {
        for &edge in &self.violated {
            let ((u, v), (forth, back)) = (self.ends[edge as usize], self.arcs[edge as usize]);
            self.penalties[forth as usize] += 1;
            self.penalties[back as usize] += 1;
            self.costs[u as usize] += 1;
            self.costs[v as usize] += 1;
        }
        self.total_penalty += self.violated.len() as u64;
        // Penalties are halved before a cost could overflow.
        if self.total_penalty > u64::from(INSIDE / 2) {
            self.penalties.iter_mut().for_each(|penalty| *penalty = penalty.div_ceil(2));
            self.total_penalty =
                self.penalties.iter().map(|&penalty| u64::from(penalty)).sum::<u64>() / 2;
            for v in graph.vertices() {
                let inward = graph
                    .arcs(v)
                    .zip(graph.neighbors(v))
                    .filter(|&(_, u)| self.costs[u as usize] >= INSIDE);
                let cost: u32 = inward.map(|(arc, _)| self.penalties[arc]).sum();
                self.costs[v as usize] = self.costs[v as usize] & INSIDE | cost;
            }
        }
    }
}

/// The position of the least cost outside the set, the one that has rested longest among equals.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1"))]
fn oldest_minimum(costs: &[u32], moved_at: &[u64]) -> Option<usize> {
    const LANES: usize = 32;
    let least = costs.iter().fold(INSIDE - 1, |least, &cost| least.min(cost));
    let mut oldest: Option<usize> = None;
    let (blocks, tail) = costs.as_chunks::<LANES>();
    let holding =
        blocks.iter().map(|block| block.iter().fold(false, |any, &cost| any | (cost == least)));
    for (block, _) in holding.chain([!tail.is_empty()]).enumerate().filter(|&(_, holds)| holds) {
        for i in
            (block * LANES..costs.len().min((block + 1) * LANES)).filter(|&i| costs[i] == least)
        {
            if oldest.is_none_or(|other| moved_at[i] < moved_at[other]) {
                oldest = Some(i);
            }
        }
    }
    oldest
}

impl Search<Component> for Option<EdgeWeighting> {
    fn share(&self, part: &Component, _: Outlook) -> f64 {
        let graph = part.graph();
        let applies =
            graph.has_equal_weights() && graph.vertex_count() <= tuning::EDGE_WEIGHTING_WINDOW;
        share_if(applies, if part.is_dense() { shares::MAJOR } else { shares::BASIC })
    }

    fn least_work(&self, part: &Component) -> u64 {
        if self.is_none() { PASS_WORK.of(part.size()) } else { 0 }
    }

    fn run(&mut self, part: &mut Component, turn: &mut Turn) -> Prospect {
        let Component { shared, best, upper_bound, .. } = part;
        let search = self.get_or_insert_with(|| EdgeWeighting::new(&shared.graph, best));
        turn.metered(|rng, meter| search.run(&shared.graph, best, *upper_bound, rng, meter));
        Prospect::Unknown
    }
}
