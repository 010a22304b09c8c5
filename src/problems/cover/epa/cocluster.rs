//! OPT + k, where k is the distance from a cocluster graph (Corollary 9, `cor:vc-ccvd`).
//!
//! The paper's proof does not carry over from cluster graphs, so this is another algorithm. For
//! each v, take N(v) and a 2-approximate cover of G - N[v], and keep the best. If v is outside both
//! the modulator and an optimal cover, G - N[v] has a cover of weight at most k. If there is no
//! such v, any cover will do. A vertex is skipped if the best cover so far provably meets the bound
//! for that choice of v. That leaves few to try unless the graph is dense; at worst it
//! takes O(n m).

use super::{local_ratio, maximal};
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Marks, Vertex, Weight};
use crate::problems::cover::sets;

pub fn solve(graph: &Csr, meter: &mut Meter) -> Result<Vec<bool>, Stopped> {
    let mut left = graph.weights().to_vec();
    let mut bound = 2 * local_ratio::step_on_triangles(graph, &mut left, meter)?;
    let mut order: Vec<Vertex> = graph.vertices().collect();
    order.sort_by_cached_key(|&v| graph.degree(v));
    for &v in &order {
        meter.charge(1 + graph.degree(v))?;
        bound += graph.neighbors(v).map(|u| local_ratio::step(&mut left, &[u, v])).sum::<Weight>();
    }
    let first = sets::complement(maximal(graph, left.iter().map(|&weight| weight > 0).collect()));
    let around: Vec<Weight> =
        graph.vertices().map(|v| graph.neighbors(v).map(|u| graph.weight(u)).sum()).collect();
    // A lower bound on OPT + k, if v is outside both the modulator and an optimal cover.
    let allowance = |v: Vertex| {
        let load = graph.neighbors(v).chain([v]).map(|u| graph.weight(u) - left[u as usize]).sum();
        let by_rest = around[v as usize] + 2 * bound.saturating_sub(load);
        // If the cocluster has no edge, the first cover will do. If it has, it lies within the
        // neighbourhoods of v and of one neighbour of v.
        let widest = graph.neighbors(v).map(|u| around[u as usize]).max().unwrap_or(0);
        let distance = graph.total_weight().saturating_sub(around[v as usize] + widest);
        by_rest.max(bound.max(around[v as usize]) + distance)
    };
    let mut trials = Trials {
        graph,
        left: graph.weights().to_vec(),
        closed: Marks::new(graph.vertex_count()),
        weight: sets::weight_of(graph, &first),
        best: sets::members(&first).collect(),
    };
    meter.charge(graph.edge_count())?;
    order.retain(|&v| allowance(v) < trials.weight);
    order.sort_by_cached_key(|&v| std::cmp::Reverse(around[v as usize]));
    let mut covered = Marks::new(graph.vertex_count());
    while let Some(leader) = order.pop() {
        if allowance(leader) < trials.weight {
            // Vertices outside this cover have similar neighbours, so it leads to their edges quickly.
            let guide = trials.run(leader, &trials.best.clone(), meter)?;
            covered.assign(guide.iter().copied());
            meter.charge(order.len())?;
            for v in order.extract_if(.., |v| !covered.contains(*v)) {
                meter.charge(1 + graph.degree(v))?;
                if allowance(v) < trials.weight {
                    trials.run(v, &guide, meter)?;
                }
            }
        }
    }
    Ok(sets::complement(sets::from_members(graph.vertex_count(), &trials.best)))
}

/// The covers for one choice of v after another, and the lightest of them.
struct Trials<'a> {
    graph: &'a Csr,
    /// The graph's weights, between trials.
    left: Vec<Weight>,
    closed: Marks,
    best: Vec<Vertex>,
    weight: Weight,
}

impl Trials<'_> {
    /// The cover for `v`. Its edges are found from the rows of `guide`, which is any cover.
    fn run(
        &mut self,
        v: Vertex,
        guide: &[Vertex],
        meter: &mut Meter,
    ) -> Result<Vec<Vertex>, Stopped> {
        let Trials { graph, left, closed, .. } = self;
        closed.assign(graph.neighbors(v).chain([v]));
        meter.charge(guide.len() + graph.degree(v))?;
        let (mut cover, mut lowered) = (graph.row(v).to_vec(), Vec::new());
        for &a in guide {
            for b in graph.neighbors(a) {
                if closed.contains(a) {
                    break;
                }
                meter.charge(1)?;
                if !closed.contains(b) {
                    local_ratio::step(left, &[a, b]);
                    lowered.extend([a, b]);
                    cover.extend(
                        [a, b].into_iter().filter(|&u| left[u as usize] == 0 && closed.insert(u)),
                    );
                }
            }
        }
        lowered.into_iter().for_each(|u| left[u as usize] = graph.weight(u));
        let weight = cover.iter().map(|&u| graph.weight(u)).sum();
        if weight < self.weight {
            (self.best, self.weight) = (cover.clone(), weight);
        }
        Ok(cover)
    }
}
