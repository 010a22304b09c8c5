//! The linear relaxation of vertex cover, which has an optimum in halves (Nemhauser and Trotter).
//!
//! That optimum is a minimum cut in the bipartite double cover: each vertex has a left copy that
//! supplies its weight and a right copy that absorbs as much, and each edge joins left to right both
//! ways. Push-relabel with global relabelling finds the cut in close to linear time in practice.

use std::collections::VecDeque;

use super::tuning;
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Vertex, Weight};

/// Each vertex's value in an optimal fractional cover, times two.
pub fn half_integral(graph: &Csr, meter: &mut Meter) -> Result<Vec<u8>, Stopped> {
    half_integral_if_promising(graph, u64::MAX, meter)
}

/// As [`half_integral`], but gives up if no cut has begun to form within `patience` steps. That is the
/// sign of a slow flow whose values will nearly all be halves.
pub fn half_integral_if_promising(
    graph: &Csr,
    patience: u64,
    meter: &mut Meter,
) -> Result<Vec<u8>, Stopped> {
    let mut network = Network::new(graph);
    network.saturate(patience, meter)?;
    let drains = |node: usize| network.labels[node] != CUT_OFF;
    Ok(graph.vertices().map(|v| u8::from(drains(left(v))) + u8::from(!drains(right(v)))).collect())
}

/// For each arc from `u` to `v`, what `v` sends to `u` in a maximum flow through the double cover.
/// No vertex sends more than it weighs, but one may be sent more.
pub fn flows(graph: &Csr, meter: &mut Meter) -> Result<Vec<Weight>, Stopped> {
    let mut network = Network::new(graph);
    network.saturate(u64::MAX, meter)?;
    Ok(network.inflow)
}

/// The label of a node with no residual path to the sink.
const CUT_OFF: u32 = u32::MAX;

fn left(v: Vertex) -> usize {
    2 * v as usize
}

fn right(v: Vertex) -> usize {
    2 * v as usize + 1
}

struct Network<'a> {
    graph: &'a Csr,
    /// At the arc from `u` to `v`: the flow from `v`'s left copy into `u`'s right copy.
    inflow: Vec<Weight>,
    reverse_arcs: Vec<u32>,
    /// Whether the reverse of each arc has inflow. Reading it here saves a cache miss.
    has_outflow: Vec<bool>,
    /// What each right copy can still absorb.
    room: Vec<Weight>,
    excess: Vec<Weight>,
    labels: Vec<u32>,
    cursors: Vec<u32>,
    active: VecDeque<usize>,
}

impl<'a> Network<'a> {
    fn new(graph: &'a Csr) -> Self {
        let n = graph.vertex_count();
        let mut next_arc: Vec<u32> = graph.vertices().map(|v| graph.arcs(v).start as u32).collect();
        let mut reverse_arcs = Vec::with_capacity(2 * graph.edge_count());
        for u in graph.vertices().flat_map(|v| graph.neighbors(v)) {
            reverse_arcs.push(next_arc[u as usize]);
            next_arc[u as usize] += 1;
        }
        Network {
            graph,
            inflow: vec![0; reverse_arcs.len()],
            has_outflow: vec![false; reverse_arcs.len()],
            reverse_arcs,
            room: graph.weights().to_vec(),
            excess: graph.weights().iter().flat_map(|&weight| [weight, 0]).collect(),
            labels: vec![0; 2 * n],
            cursors: vec![0; 2 * n],
            active: VecDeque::new(),
        }
    }

    fn saturate(&mut self, patience: u64, meter: &mut Meter) -> Result<(), Stopped> {
        let granted = meter.left();
        self.fill_greedily(meter)?;
        loop {
            let draining = self.relabel_globally(meter)?;
            if self.active.is_empty() {
                return Ok(());
            }
            let has_cut = (draining as f64) < tuning::UNCUT_SHARE * self.labels.len() as f64;
            if !has_cut && granted - meter.left() > patience {
                return Err(Stopped);
            }
            let mut work_left = self.labels.len() + self.inflow.len() / 2;
            while work_left > 0
                && let Some(node) = self.active.pop_front()
            {
                let work = self.discharge(node);
                work_left = work_left.saturating_sub(work);
                meter.charge(work)?;
            }
        }
    }

    fn fill_greedily(&mut self, meter: &mut Meter) -> Result<(), Stopped> {
        for v in self.graph.vertices() {
            meter.charge(1 + self.graph.degree(v))?;
            for (arc, u) in self.graph.arcs(v).zip(self.graph.neighbors(v)) {
                let amount = self.excess[left(v)].min(self.room[u as usize]);
                if amount > 0 {
                    self.excess[left(v)] -= amount;
                    self.room[u as usize] -= amount;
                    self.send(arc, amount);
                }
            }
        }
        Ok(())
    }

    /// Sends `amount` from the left copy of the arc's tail to the right copy of its head.
    #[inline]
    fn send(&mut self, arc: usize, amount: Weight) {
        self.inflow[self.reverse_arcs[arc] as usize] += amount;
        self.has_outflow[arc] = true;
    }

    /// Sets each label to the distance from the sink, and lists the nodes with excess that can still
    /// drain. Returns the number of all nodes that can.
    fn relabel_globally(&mut self, meter: &mut Meter) -> Result<usize, Stopped> {
        let Network { graph, labels, active, .. } = self;
        labels.fill(CUT_OFF);
        self.cursors.fill(0);
        active.clear();
        // The levels hold right and left copies in turn.
        let mut level = Vec::from_iter(graph.vertices().filter(|&v| self.room[v as usize] > 0));
        level.iter().for_each(|&v| labels[right(v)] = 0);
        let (mut next_level, mut distance, mut draining) = (Vec::new(), 0, 0);
        while !level.is_empty() {
            let is_right = distance % 2 == 0;
            let copies = |v| if is_right { (right(v), left(v)) } else { (left(v), right(v)) };
            for (i, &v) in level.iter().enumerate() {
                graph.prefetch(level[i..].iter(), labels.as_chunks::<2>().0);
                meter.charge(1 + graph.degree(v))?;
                for (arc, u) in graph.arcs(v).zip(graph.neighbors(v)) {
                    let (_, source) = copies(u);
                    if labels[source] == CUT_OFF && (is_right || self.has_outflow[arc]) {
                        labels[source] = distance + 1;
                        next_level.push(u);
                    }
                }
            }
            draining += level.len();
            // Farthest first, so that excess gathers on its way down.
            let nodes = level.drain(..).map(|v| copies(v).0);
            nodes.filter(|&node| self.excess[node] > 0).for_each(|node| active.push_front(node));
            std::mem::swap(&mut level, &mut next_level);
            distance += 1;
        }
        Ok(draining)
    }

    /// Pushes the excess of `node` downhill, raising it as needed. Returns the work done.
    fn discharge(&mut self, node: usize) -> usize {
        let (v, is_right) = ((node / 2) as Vertex, node % 2 == 1);
        let (row, first_arc) = (self.graph.row(v), self.graph.arcs(v).start);
        let target = |i: usize| if is_right { left(row[i]) } else { right(row[i]) };
        let mut work = 1;
        while self.excess[node] > 0 && self.labels[node] != CUT_OFF {
            let is_open = |i: usize| !is_right || self.inflow[first_arc + i] > 0;
            let start = self.cursors[node] as usize;
            let downhill = (start..row.len())
                .find(|&i| is_open(i) && self.labels[target(i)] < self.labels[node]);
            let Some(i) = downhill else {
                let lowest =
                    (0..row.len()).filter(|&i| is_open(i)).map(|i| self.labels[target(i)]).min();
                let reachable = lowest.filter(|&label| (label as usize) < self.labels.len());
                self.labels[node] = reachable.map_or(CUT_OFF, |label| label + 1);
                self.cursors[node] = 0;
                work += 2 * row.len();
                continue;
            };
            work += 1 + i - start;
            self.cursors[node] = i as u32;
            let mut amount = self.excess[node];
            if is_right {
                amount = amount.min(self.inflow[first_arc + i]);
                self.inflow[first_arc + i] -= amount;
                self.has_outflow[self.reverse_arcs[first_arc + i] as usize] =
                    self.inflow[first_arc + i] > 0;
                self.excess[node] -= amount;
            } else {
                self.send(first_arc + i, amount);
                self.excess[node] = 0;
                let absorbed = amount.min(self.room[row[i] as usize]);
                self.room[row[i] as usize] -= absorbed;
                amount -= absorbed;
            }
            if amount > 0 && self.excess[target(i)] == 0 {
                self.active.push_back(target(i));
            }
            self.excess[target(i)] += amount;
        }
        work
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::random;

    #[test]
    fn matches_the_best_assignment_of_halves() {
        random::cases(600, |rng| {
            let graph = random::graph(rng, 7);
            let graph = random::weighted(rng, graph);
            let cost = |halves: &[u8]| {
                let feasible =
                    graph.edges().all(|(u, v)| halves[u as usize] + halves[v as usize] >= 2);
                feasible.then(|| {
                    graph
                        .vertices()
                        .map(|v| graph.weight(v) * u64::from(halves[v as usize]))
                        .sum::<u64>()
                })
            };
            let assignment = |code: u32| {
                graph.vertices().map(|v| (code / 3u32.pow(v) % 3) as u8).collect::<Vec<_>>()
            };
            let best = (0..3u32.pow(graph.vertex_count() as u32))
                .filter_map(|code| cost(&assignment(code)))
                .min();
            assert_eq!(cost(&half_integral(&graph, &mut Meter::of(u64::MAX)).unwrap()), best);
        });
    }
}
