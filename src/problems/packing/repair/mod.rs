//! A packing that follows its graph through edits.
//!
//! A triangle that loses an edge is dropped, and its vertices look for others by short chains of
//! exchanges; so do free vertices that a new edge puts in a triangle. Nothing moves unless a triangle
//! is gained. The bound is the total of the duals, which are repaired around each edit.

mod augment;
mod bound;
mod region;
mod triangles;
mod tuning;

use rustc_hash::FxHashSet;

use super::candidate::PackingCandidate;
use super::solution::{Packing, Triangle, is_triangle};
use crate::classes::Distance;
use crate::control::Meter;
use crate::engine::guarantee_prover::GuaranteeProver;
use crate::engine::repair::tuning::TOLERATED_GAP;
use crate::engine::repair::{Live, Moves, RepairSteps, Repairable, Round};
use crate::engine::tuning::{MEDIUM_SEARCH_WORK, SHORT_SEARCH_WORK};
use crate::engine::{Entry, Infeasible, Repair};
use crate::graph::{Adjacency, Edit, Snapshot, Vertex, Weight, Worklist};
use crate::problems::Task;
use crate::problems::deletion::Unpinned;
use augment::Augmenter;
use bound::LiveBound;
use triangles::TriangleFinder;

#[derive(Clone)]
pub struct LivePacking {
    packing: Packing,
    duals: LiveBound,
    /// The least bound so far, plus one for each later edge that made a triangle.
    bound: usize,
    /// How the edges differ from those at the last repair.
    new_edges: FxHashSet<[Vertex; 2]>,
    lost_edges: FxHashSet<[Vertex; 2]>,
    /// The packed triangles that have lost an edge since the last repair.
    broken: Vec<Triangle>,
    /// Free vertices near which a triangle may be gained.
    freed: Worklist,
    /// Those of them that have just lost their triangle.
    unpacked: Vec<Vertex>,
    touched: Worklist,
    augmenter: Augmenter,
    finder: TriangleFinder,
}

impl LivePacking {
    pub fn new(
        snapshot: &Snapshot,
        best: &PackingCandidate,
        prover: GuaranteeProver,
        task: &Task,
    ) -> Live<Self> {
        let in_slots = |triangle: Triangle| triangle.map(|v| snapshot.slots[v as usize]);
        let twins = Packing::of(snapshot.slot_count(), best.twins.iter().copied().map(in_slots));
        let mut duals = vec![0; snapshot.slot_count()];
        snapshot
            .slots
            .iter()
            .zip(&best.duals)
            .for_each(|(&slot, &dual)| duals[slot as usize] = dual);
        let packing = LivePacking {
            packing: Packing::of(snapshot.slot_count(), best.packing.triangles().map(in_slots)),
            duals: LiveBound::new(duals, twins),
            bound: best.bound,
            new_edges: FxHashSet::default(),
            lost_edges: FxHashSet::default(),
            broken: Vec::new(),
            freed: Worklist::default(),
            unpacked: Vec::new(),
            touched: Worklist::default(),
            augmenter: Augmenter::default(),
            finder: TriangleFinder::default(),
        };
        Live::new(packing, prover, snapshot, task.keeps_its_start())
    }

    /// Packs a broken triangle again if it has got its edges back, and otherwise frees its vertices.
    fn review_broken(&mut self, graph: &impl Adjacency) {
        for triangle in self.broken.drain(..) {
            if is_triangle(graph, triangle) {
                self.packing.insert(triangle);
            } else {
                triangle.iter().for_each(|&v| self.freed.push(v));
                self.unpacked.extend(triangle);
            }
            triangle.iter().for_each(|&v| self.touched.push(v));
        }
    }

    fn update_duals(&mut self, graph: &impl Adjacency, mode: Repair) {
        for edge in std::mem::take(&mut self.new_edges) {
            let thirds = self.finder.common_neighbors(graph, edge);
            if !thirds.is_empty() {
                self.duals.gain_edge(graph, edge, thirds);
                self.bound += 1;
                let free = thirds.iter().copied().filter(|&w| self.packing.is_free(w));
                free.take(2).chain(edge).for_each(|v| self.freed.push(v));
            }
        }
        for edge in std::mem::take(&mut self.lost_edges) {
            self.duals.lose_edge(graph, edge, mode != Repair::Quick);
        }
    }

    fn augment(&mut self, graph: &impl Adjacency, mode: Repair, meter: &mut Meter) {
        let least = match mode {
            Repair::Best => MEDIUM_SEARCH_WORK,
            Repair::Quick => SHORT_SEARCH_WORK,
            Repair::Stable => return,
        };
        while let Some(v) = self.freed.pop() {
            // The packing comes before the bound, so it may overdraw the allowance a little.
            let granted = meter.left().clamp(least, MEDIUM_SEARCH_WORK);
            // A hub that has lost its triangle gets the work to list its neighbours as well.
            let is_hub = 2 * graph.degree(v) as u64 > granted && self.unpacked.contains(&v);
            let listing = if is_hub { 2 * graph.degree(v) as u64 } else { 0 };
            let (packing, touched) = (&mut self.packing, &mut self.touched);
            meter.lend(granted + listing, |own| {
                self.augmenter.augment(graph, packing, &self.duals, v, touched, own)
            });
        }
    }

    fn grow(&mut self, slots: usize) {
        self.packing.grow(slots);
        self.duals.grow(slots);
    }
}

impl<G: Adjacency> RepairSteps<G> for LivePacking {
    fn make_valid(&mut self, graph: &G, round: &Round) -> Result<Moves, Infeasible> {
        self.grow(graph.slot_count());
        self.unpacked.clear();
        self.review_broken(graph);
        self.update_duals(graph, round.mode);
        Ok(Moves::Final)
    }

    fn improve(&mut self, graph: &G, round: &Round, allowance: &mut Meter) {
        self.augment(graph, round.mode, allowance);
        self.duals.relax(graph, &mut |v| self.freed.push(v), allowance);
        self.augment(graph, round.mode, allowance);
    }

    fn conclude(&mut self, _: &G, _: &mut Distance, _: &mut Meter) {
        self.bound = self.bound.min(self.duals.bound());
    }
}

impl Unpinned for LivePacking {}

impl Repairable for LivePacking {
    fn record_edit(&mut self, edit: &Edit, _: bool) {
        match *edit {
            Edit::EdgeAdded { u, v, .. } => {
                [u, v].into_iter().for_each(|end| self.duals.forget_twins(end));
                self.new_edges.insert([u.min(v), u.max(v)]);
            }
            Edit::EdgeRemoved { u, v, .. } => {
                [u, v].into_iter().for_each(|end| self.duals.forget_twins(end));
                if !self.new_edges.remove(&[u.min(v), u.max(v)]) {
                    self.lost_edges.insert([u.min(v), u.max(v)]);
                }
                if self.packing.are_mates(u, v) {
                    self.broken.extend(self.packing.remove_at(u));
                }
            }
            Edit::VertexAdded { v, .. } => self.grow(v as usize + 1),
            Edit::VertexRemoved { v, .. } => self.duals.set(v, 0),
            Edit::WeightSet { .. } | Edit::PinSet { .. } | Edit::Rescaled => {}
        }
    }

    fn gains_from_more_work(&self) -> bool {
        true
    }

    /// The gap soon grows to that of the duals, and would do so again after another solve.
    fn expected_weakening(&self) -> Weight {
        let most = (TOLERATED_GAP * self.packing.count() as f64) as usize;
        (self.duals.bound() - self.bound).min(most) as Weight
    }

    fn value_and_bound(&self) -> (Weight, Weight) {
        (self.packing.count() as Weight, self.bound as Weight)
    }

    fn entry(&self, v: Vertex) -> Entry {
        self.packing.triangle_at(v).map_or(Entry::Absent, |mut triangle| {
            triangle.sort_unstable();
            Entry::Triangle(triangle)
        })
    }

    fn drain_touched(&mut self, touched: &mut Vec<Vertex>) {
        self.touched.drain_into(touched);
    }
}
