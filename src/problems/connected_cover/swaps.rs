//! Local search that keeps the cover connected: a vertex leaves it, its neighbours outside join it,
//! and the move stands only if a bounded search finds those neighbours still connected.
//!
//! The move that trades one vertex for two is the 2-improvement of Andrade, Resende and Werneck
//! (Journal of Heuristics, 2012), with that test added. The test's work is most of a move's cost.

use fastrand::Rng;

use super::tuning;
use crate::algo::connectivity::Connectivity;
use crate::control::{Control, Meter};
use crate::graph::{Adjacency, Csr, Vertex};
use crate::problems::cover::dynamic_set::DynamicIndependentSet;
use crate::problems::cover::sets::IndependentSet;

#[derive(Clone, Debug)]
pub struct Swaps {
    pub connectivity: Connectivity,
    /// The vertices that changed sides since the last commit, in order.
    moves: Vec<Vertex>,
}

impl Swaps {
    pub fn new() -> Self {
        Swaps { connectivity: Connectivity::new(), moves: Vec::new() }
    }

    /// Takes `v` out of the cover, unless it is pinned or a test of `reach` steps cannot show that
    /// to be safe. Its neighbours in the set, which join the cover, must not be pinned.
    pub fn try_release(
        &mut self,
        graph: &impl Adjacency,
        set: &mut DynamicIndependentSet,
        v: Vertex,
        reach: u64,
        meter: &mut Meter,
    ) -> bool {
        if set.state(v).is_pinned {
            return false;
        }
        self.release(graph, set, v);
        self.conclude(graph, set, &[v], reach, meter)
    }

    /// Trades `v` for its one neighbour outside the cover, if that lets another vertex go as well.
    pub fn try_two_for_one(
        &mut self,
        graph: &impl Adjacency,
        set: &mut DynamicIndependentSet,
        v: Vertex,
        reach: u64,
        meter: &mut Meter,
    ) -> bool {
        let Some(rival) = graph.neighbors(v).find(|&u| set.contains(u)) else { return false };
        meter.spend(graph.degree(v) + graph.degree(rival));
        if set.state(v).is_pinned || set.state(rival).is_pinned {
            return false;
        }
        let is_partner = |&u: &Vertex| {
            u != v
                && set.state(u).tightness == 1
                && !set.state(u).is_pinned
                && !graph.has_edge(u, v)
        };
        graph.neighbors(rival).find(is_partner).is_some_and(|partner| {
            self.release(graph, set, v);
            self.release(graph, set, partner);
            self.conclude(graph, set, &[v, partner], reach, meter)
        })
    }

    fn release(&mut self, graph: &impl Adjacency, set: &mut DynamicIndependentSet, v: Vertex) {
        set.set_side(graph, v, true);
        self.moves.push(v);
        for u in graph.neighbors(v) {
            if set.contains(u) {
                set.set_side(graph, u, false);
                self.moves.push(u);
            }
        }
    }

    /// Keeps the moves if the neighbours of the `released` vertices are connected, else undoes them.
    fn conclude(
        &mut self,
        graph: &impl Adjacency,
        set: &mut DynamicIndependentSet,
        released: &[Vertex],
        reach: u64,
        meter: &mut Meter,
    ) -> bool {
        let seeds = released.iter().flat_map(|&v| graph.neighbors(v));
        let pieces = meter.lend(reach.min(meter.left()), |local| {
            self.connectivity.cut_off(graph, |u| !set.contains(u), seeds, 1, local)
        });
        meter.spend(8 * self.moves.len());
        let is_connected = pieces.is_ok_and(|pieces| pieces.is_empty());
        while let Some(v) = self.moves.pop() {
            if is_connected {
                set.touched.push(v);
            } else {
                set.set_side(graph, v, !set.contains(v));
            }
        }
        is_connected
    }
}

/// Simulated annealing from `start`, until `work` or the time ends, or the set has `enough`
/// vertices. The `forced` vertices stay in the cover.
pub fn anneal(
    graph: &Csr,
    start: &IndependentSet,
    forced: &[bool],
    enough: u64,
    work: u64,
    rng: &mut Rng,
    control: &Control,
) -> IndependentSet {
    let (progress, meter) = (control.progress_gauge(work), &mut control.meter(work));
    let reach = tuning::ANNEALING_TEST_WORK.of(graph.edge_count().isqrt() as u64);
    let (mut set, mut swaps) = (DynamicIndependentSet::new(graph, &start.set), Swaps::new());
    let mut best = start.clone();

    for sweep in 0u64.. {
        // Going uphill pays only if there is time to come down again.
        let is_long = sweep > 2 && progress(meter) < sweep as f64 / tuning::MIN_SWEEPS_FOR_UPHILL;
        let uphill = if is_long {
            tuning::FIRST_UPHILL_CHANCE * (1.0 - progress(meter)).powi(3)
        } else {
            0.0
        };
        for v in graph.vertices().filter(|&v| !forced[v as usize]) {
            let state = set.state(v);
            let chance = match (set.contains(v), state.tightness) {
                (false, 0) => 1.0,
                (false, 1) if sweep > 0 => tuning::PLATEAU_CHANCE,
                (false, 2) => uphill,
                _ => 0.0,
            };
            if chance > 0.0 && rng.f64() < chance {
                swaps.try_release(graph, &mut set, v, reach, meter);
            }
            if !meter.spend(1) {
                break;
            }
        }
        if set.weight() >= best.weight {
            best = IndependentSet {
                set: graph.vertices().map(|v| set.contains(v)).collect(),
                weight: set.weight(),
            };
        }
        if best.weight >= enough || !meter.spend(1) {
            break;
        }
    }

    best
}
