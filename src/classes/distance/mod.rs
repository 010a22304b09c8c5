//! Lower bounds on k, the distance from each class, that stay true under edits. They come from
//! packings of obstructions and, for forests and planar graphs, from a count of edges. A bound for
//! a class holds for its subclasses too.

mod counting;
mod packing;

pub use packing::Packing;

use super::Class;
use super::tuning::SHARED_PATHS_DIVISOR;
use crate::control::Meter;
use crate::graph::{Adjacency, Edit, Snapshot, Weight};
use counting::EdgeCount;

/// Packings of obstructions, grown only as far as callers need.
#[derive(Clone, Debug)]
pub struct Distance {
    weighted: bool,
    packings: Vec<Packing>,
    counts: Vec<EdgeCount>,
}

/// No member of these has an induced path on five vertices, so one packing bounds k for all.
const WITHOUT_P5: [Class; 6] = {
    use Class::*;
    [Cluster, Cocluster, Cograph, Cochordal, Split, P3k1Free]
};

impl Distance {
    /// With `weighted` false, k counts vertices.
    pub fn new(weighted: bool) -> Self {
        Distance { weighted, packings: Vec::new(), counts: Vec::new() }
    }

    /// A proven lower bound on k, raised toward `target` as far as `meter` allows. Takes constant
    /// time when the target is met already, and otherwise resumes where the last search stopped.
    pub fn raise(
        &mut self,
        graph: &impl Adjacency,
        class: Class,
        target: Weight,
        meter: &mut Meter,
    ) -> Weight {
        let known = self.known(class);
        if known >= target {
            return known;
        }
        self.recount(graph, class, meter);
        let total =
            if self.weighted { graph.total_weight() } else { graph.vertex_count() as Weight };
        // If the class has a packing of its own, the shared one has already fallen short.
        let shares_paths = WITHOUT_P5.contains(&class)
            && target - known <= total / SHARED_PATHS_DIVISOR
            && self.packings.iter().all(|packing| packing.class() != Some(class));
        for sought in shares_paths.then_some(None).into_iter().chain([Some(class)]) {
            if self.known(class) < target && !meter.exhausted() {
                let at = self.packings.iter().position(|packing| packing.class() == sought);
                let at = at.unwrap_or_else(|| {
                    self.packings.push(Packing::new(sought, self.weighted));
                    self.packings.len() - 1
                });
                self.packings[at].grow(graph, target, meter);
            }
        }
        self.known(class)
    }

    fn known(&self, class: Class) -> Weight {
        let serves = |packing: &&Packing| {
            packing.class().map_or(WITHOUT_P5.contains(&class), |other| class.is_within(other))
        };
        let counts = self.counts.iter().filter(|count| count.class() == class);
        let packed = self.packings.iter().filter(serves).map(Packing::total);
        packed.chain(counts.map(EdgeCount::bound)).max().unwrap_or(0)
    }

    /// Counting takes a pass over the vertices, so it is skipped unless `meter` allows for one.
    fn recount(&mut self, graph: &impl Adjacency, class: Class, meter: &mut Meter) {
        if class.edges_per_vertex().is_some()
            && meter.left() > 2 * graph.slot_count() as u64
            && self.counts.iter().all(|count| count.class() != class || count.is_stale())
            && let Ok(count) = EdgeCount::new(graph, class, self.weighted, meter)
        {
            self.counts.retain(|count| count.class() != class);
            self.counts.push(count);
        }
    }

    /// Drops what `edit` may have destroyed.
    pub fn record_edit(&mut self, edit: &Edit) {
        match edit {
            Edit::Rescaled | Edit::WeightSet { .. } if !self.weighted => {}
            Edit::Rescaled => *self = Distance::new(true),
            _ => {
                self.packings.iter_mut().for_each(|packing| packing.record_edit(edit));
                self.counts.iter_mut().for_each(|count| count.record_edit(edit));
            }
        }
    }

    /// Moves from the snapshot's dense vertices to the slots of the graph it was taken from.
    pub fn move_to_slots(&mut self, snapshot: &Snapshot) {
        let slots = &snapshot.slots;
        if slots.last().is_some_and(|&last| last as usize >= slots.len()) {
            self.packings.iter_mut().for_each(|packing| packing.move_to(slots));
            self.counts.iter_mut().for_each(|count| count.move_to(slots));
        }
    }
}

/// What deleting `v` adds to k.
fn cost(graph: &impl Adjacency, weighted: bool, v: crate::graph::Vertex) -> Weight {
    if weighted { graph.weight(v) } else { 1 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::{Change, Graph, Name};
    use crate::limits::Limits;
    use crate::testing::distance::distance;
    use crate::testing::{planted, random};

    #[test]
    fn bounds_stay_true_under_edits() {
        let mut positive = [0; Class::ALL.len()];
        random::cases(120, |rng| {
            let (weighted, shape) = (rng.bool(), random::graph(rng, 10));
            let weights = shape.vertices().map(|_| rng.u64(..5)).collect();
            let mut graph = Graph::new(&random::snapshot(&shape.with_weights(weights)));
            let mut bounds = Distance::new(weighted);
            for _ in 0..15 {
                for _ in 0..rng.u32(1..4) {
                    let change = random::change(rng, &graph, 10, true);
                    let edits = graph.apply(&[change], &Limits::default()).unwrap();
                    edits.iter().for_each(|edit| bounds.record_edit(edit));
                }
                let snapshot = graph.snapshot();
                if rng.u32(..8) == 0 {
                    bounds = Distance::new(weighted);
                    for class in Class::ALL {
                        bounds.raise(&snapshot.csr, class, 2, &mut Meter::of(100_000));
                    }
                    bounds.move_to_slots(&snapshot);
                }
                for (i, class) in Class::ALL.into_iter().enumerate() {
                    let bound = bounds.raise(&graph, class, rng.u64(..30), &mut Meter::of(50_000));
                    assert!(bound <= distance(&snapshot.csr, class, weighted), "{class:?}");
                    positive[i] += u32::from(bound > 0);
                }
            }
        });
        assert!(positive.iter().all(|&count| count > 20), "{positive:?}");
    }

    #[test]
    fn a_coarser_weight_unit_drops_the_bounds() {
        let mut graph = Graph::new(&random::snapshot(&planted::cycle(4)));
        let (mut bounds, name) = (Distance::new(true), Name::Number);
        let mut bound_after = |change| {
            let edits = graph.apply(&[change], &Limits::default()).unwrap();
            edits.iter().for_each(|edit| bounds.record_edit(edit));
            let bound = bounds.raise(&graph, Class::Forest, Weight::MAX, &mut Meter::of(50_000));
            assert_eq!(bound, distance(&graph.snapshot().csr, Class::Forest, true));
            bound
        };
        let fine = bound_after(Change::AddVertex(name(4), Some(1e-9)));
        assert!(bound_after(Change::AddVertex(name(5), Some(1e11))) < fine);
    }

    /// Nearly complete graphs leave an overstated bound no room to hide.
    #[test]
    fn counts_and_packed_cliques_are_true_and_often_tight_on_dense_graphs() {
        let mut tight = [0; 2];
        random::cases(150, |rng| {
            let (class, weighted) = ([Class::Forest, Class::Planar][rng.usize(..2)], rng.bool());
            let (n, density) = (rng.u32(5..10), 0.75 + rng.f64() / 2.0);
            let weights = (0..n).map(|_| rng.u64(1..4)).collect();
            let shape = random::gnp(rng, n, density).with_weights(weights);
            let mut graph = Graph::new(&random::snapshot(&shape));
            // A vacant slot makes the snapshot's vertices differ from the slots.
            graph.apply(&[Change::RemoveVertex(Name::Number(0))], &Limits::default()).unwrap();
            let (first, meter) = (graph.snapshot(), &mut Meter::of(u64::MAX));
            let mut count = EdgeCount::new(&first.csr, class, weighted, meter).unwrap();
            let mut packing = Packing::new(Some(class), weighted);
            packing.grow(&first.csr, Weight::MAX, meter);
            count.move_to(&first.slots);
            packing.move_to(&first.slots);
            for _ in 0..8 {
                let k = distance(&graph.snapshot().csr, class, weighted);
                for (bound, tight) in [count.bound(), packing.total()].into_iter().zip(&mut tight) {
                    assert!(bound <= k, "{class:?}");
                    *tight += u32::from(bound == k && k > 0);
                }
                let change = random::change(rng, &graph, n, weighted);
                for edit in graph.apply(&[change], &Limits::default()).unwrap() {
                    match edit {
                        Edit::Rescaled => return,
                        Edit::WeightSet { .. } if !weighted => {}
                        _ => {
                            count.record_edit(&edit);
                            packing.record_edit(&edit);
                        }
                    }
                }
            }
        });
        assert!(tight.iter().all(|&count| count > 50), "{tight:?}");
    }

    #[test]
    fn targets_are_kept_over_a_long_run() {
        let rng = &mut fastrand::Rng::with_seed(1);
        let mut graph = Graph::new(&random::snapshot(&random::gnp(rng, 300, 0.1)));
        let mut bounds = Distance::new(false);
        for _ in 0..3000 {
            let change = random::change(rng, &graph, 300, false);
            graph
                .apply(&[change], &Limits::default())
                .unwrap()
                .iter()
                .for_each(|e| bounds.record_edit(e));
            for class in Class::ALL.into_iter().filter(|&class| class != Class::Planar) {
                assert!(bounds.raise(&graph, class, 10, &mut Meter::of(20_000)) >= 10, "{class:?}");
            }
        }
    }
}
