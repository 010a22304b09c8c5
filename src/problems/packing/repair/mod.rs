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

use self::tuning::*;
use super::candidate::PackingCandidate;
use super::solution::{Packing, Triangle, is_triangle};
use crate::control::Meter;
use crate::engine::guarantee_prover::GuaranteeProver;
use crate::engine::repair_budget::RepairBudget;
use crate::engine::solve_schedule::{SolveSchedule, is_small};
use crate::graph::{Adjacency, Edit, Graph, Snapshot, Vertex, Worklist};
use crate::problems::deletion::Unpinned;
use crate::problems::{Entry, LiveSolution, Repair, Repaired, Summary, Task};
use augment::Augmenter;
use bound::LiveBound;
use triangles::TriangleFinder;

#[derive(Clone)]
pub struct LivePacking {
    packing: Packing,
    duals: LiveBound,
    /// The least bound so far, plus one for each later edge that made a triangle.
    bound: usize,
    prover: GuaranteeProver,
    budget: RepairBudget,
    /// How the edges differ from those at the last repair.
    new_edges: FxHashSet<[Vertex; 2]>,
    lost_edges: FxHashSet<[Vertex; 2]>,
    /// The packed triangles that have lost an edge since the last repair.
    broken: Vec<Triangle>,
    schedule: SolveSchedule,
    /// Free vertices near which a triangle may be gained.
    freed: Worklist,
    touched: Worklist,
    augmenter: Augmenter,
    finder: TriangleFinder,
}

impl LivePacking {
    pub fn new(
        snapshot: &Snapshot,
        best: &PackingCandidate,
        mut prover: GuaranteeProver,
        task: &Task,
    ) -> Self {
        let in_slots = |triangle: Triangle| triangle.map(|v| snapshot.slots[v as usize]);
        let twins = Packing::of(snapshot.slot_count(), best.twins.iter().copied().map(in_slots));
        let mut duals = vec![0; snapshot.slot_count()];
        snapshot
            .slots
            .iter()
            .zip(&best.duals)
            .for_each(|(&slot, &dual)| duals[slot as usize] = dual);
        prover.move_to_slots(snapshot);
        let (duals, value) = (LiveBound::new(duals, twins), best.packing.count());
        // The gap soon grows to that of the duals, and would do so again after another solve. So part
        // of that growth is not held against the repairs.
        let weakness = (duals.bound() - best.bound).saturating_sub(value / MIN_WEAKNESS_DIVISOR);
        let weakness = weakness.min(value / MAX_WEAKNESS_DIVISOR);
        LivePacking {
            packing: Packing::of(snapshot.slot_count(), best.packing.triangles().map(in_slots)),
            duals,
            bound: best.bound,
            prover,
            budget: RepairBudget::new(&snapshot.csr, value as u64, (best.bound + weakness) as u64),
            new_edges: FxHashSet::default(),
            lost_edges: FxHashSet::default(),
            broken: Vec::new(),
            schedule: SolveSchedule::new(task.keeps_its_start(), (best.bound - value) as u64),
            freed: Worklist::default(),
            touched: Worklist::default(),
            augmenter: Augmenter::default(),
            finder: TriangleFinder::default(),
        }
    }

    /// Packs a broken triangle again if it has got its edges back, and otherwise frees its vertices.
    fn review_broken(&mut self, graph: &impl Adjacency) {
        for triangle in self.broken.drain(..) {
            if is_triangle(graph, triangle) {
                self.packing.insert(triangle);
            } else {
                triangle.iter().for_each(|&v| self.freed.push(v));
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
            Repair::Best => AUGMENTING_WORK,
            Repair::Quick => MIN_QUICK_AUGMENTING_WORK,
            Repair::Stable => return,
        };
        while let Some(v) = self.freed.pop() {
            // The packing comes before the bound, so it may overdraw the allowance a little.
            let granted = meter.left().clamp(least, AUGMENTING_WORK);
            let mut own = Meter::of(granted);
            self.augmenter.augment(
                graph,
                &mut self.packing,
                &self.duals,
                v,
                &mut self.touched,
                &mut own,
            );
            meter.spend((granted - own.left()) as usize);
        }
    }

    fn grow(&mut self, slots: usize) {
        self.packing.grow(slots);
        self.duals.grow(slots);
    }
}

impl Unpinned for LivePacking {
    fn repair_on(&mut self, graph: &impl Adjacency, mode: Repair) -> Repaired {
        self.grow(graph.slot_count());
        let income = if mode == Repair::Quick { QUICK_WORK_PER_EDIT } else { WORK_PER_EDIT };
        let mut meter = self.budget.allowance(income);
        self.review_broken(graph);
        self.update_duals(graph, mode);
        self.augment(graph, mode, &mut meter);
        self.duals.relax(graph, &mut |v| self.freed.push(v), &mut meter);
        self.augment(graph, mode, &mut meter);
        self.budget.keep_unspent(&meter);
        self.bound = self.bound.min(self.duals.bound());

        let (value, bound) = (self.packing.count() as u64, self.bound as u64);
        let open = self.prover.prove(graph, value, bound, &mut RepairBudget::proving_meter());
        let is_solve_due = if is_small(graph) {
            self.schedule.is_due_after_repair(bound - value)
        } else {
            self.budget.is_solve_due(value, bound)
        };
        Repaired::after(mode, open.is_empty(), is_solve_due)
    }
}

impl LiveSolution for LivePacking {
    fn record_edit(&mut self, edit: &Edit) {
        self.prover.record_edit(edit);
        self.budget.record_edit();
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

    fn backlog(&self) -> usize {
        self.budget.backlog()
    }

    fn repair(&mut self, graph: &Graph, mode: Repair) -> Repaired {
        self.repair_on(graph, mode)
    }

    fn summary(&self) -> Summary {
        self.prover.summary(self.packing.count() as u64, self.bound as u64)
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

    fn fork(&self) -> Box<dyn LiveSolution> {
        Box::new(self.clone())
    }
}
