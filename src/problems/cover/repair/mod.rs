//! A cover or independent set, its bound and its guarantees, kept current under edits.
//!
//! A repair makes the set independent again, and then narrows the gap from both sides: by chains of
//! swaps, by mending the certificate, and by exact search where the edited components are small.

mod chain;
pub(super) mod region;
pub(super) mod tuning;

use self::chain::Chain;
use self::region::Region;
use self::tuning::RepairEffort;
use super::bound::CliqueBound;
use super::candidate::{SetCandidate, Side};
use super::carried::Carried;
use super::dynamic_set::DynamicIndependentSet;
use super::fewest_moves::to_evict;
use super::solver::CoverSolver;
use crate::control::Meter;
use crate::engine::driver::Outcome;
use crate::engine::guarantee_prover::GuaranteeProver;
use crate::engine::live::repairable_edits;
use crate::engine::repair_budget::RepairBudget;
use crate::engine::solve_schedule::is_small;
use crate::graph::{Adjacency, Edit, Graph, Snapshot, Vertex, Weight};
use crate::problems::deletion::Unpinned;
use crate::problems::{Entry, LiveSolution, Problem, Repair, Repaired, Summary, Task};

#[derive(Clone)]
pub struct LiveCover {
    problem: Problem,
    total_weight: Weight,
    set: DynamicIndependentSet,
    chain: Chain,
    certificate: CliqueBound,
    carried: Carried,
    /// If the latest edits removed edges of one vertex: that vertex, and `carried` before them.
    removals: Option<(Vertex, Carried)>,
    /// How far the cover was above the carried bound and target after the last repair.
    gap: Weight,
    excess: Weight,
    prover: GuaranteeProver,
    budget: RepairBudget,
    /// The work that edits have earned for searching regions. A search may overdraw it.
    region_work: i64,
    is_rescaled: bool,
    /// Buffers: the vertices of this repair's edits, and those at which the bound is not tight.
    edited: Vec<Vertex>,
    loose: Vec<Vertex>,
}

impl LiveCover {
    pub fn new(snapshot: &Snapshot, task: &Task, outcome: Outcome<CoverSolver>) -> Self {
        let Outcome { best, evidence, mut prover } = outcome;
        let carried = best.carried(task);
        let SetCandidate { independent: best, upper_bound, .. } = best;
        let mut certificate = evidence.expect("nothing stops the preparation");
        let mut set = DynamicIndependentSet::new(&snapshot.csr, &best.set);
        set.move_to_slots(snapshot);
        certificate.move_to_slots(snapshot);
        prover.move_to_slots(snapshot);
        let total_weight = snapshot.csr.total_weight();
        LiveCover {
            problem: task.problem,
            total_weight,
            set,
            chain: Chain::new(),
            certificate,
            carried,
            removals: None,
            gap: upper_bound - best.weight,
            excess: total_weight - best.weight - carried.target,
            prover,
            budget: RepairBudget::new(&snapshot.csr, best.weight, upper_bound)
                .solving_after(tuning::SOLVE_INTERVAL_DIVISOR),
            region_work: 0,
            is_rescaled: false,
            edited: Vec::new(),
            loose: Vec::new(),
        }
    }

    fn cover_weight(&self) -> Weight {
        self.total_weight - self.set.weight()
    }

    fn value_and_bound(&self) -> (Weight, Weight) {
        let side = Side::with_total(self.problem, self.total_weight);
        let upper_bound = self.total_weight - self.carried.bound;
        (side.convert(self.set.weight()), side.convert(upper_bound))
    }

    /// Makes the set independent. Unless `mode` is stable, it also makes each move that gains by itself.
    fn restore(&mut self, graph: &impl Adjacency, mode: Repair) {
        self.edited.clear();
        self.set.waiting.drain_into(&mut self.edited);
        self.edited.retain(|&v| graph.contains(v));
        self.total_weight = graph.total_weight();
        if std::mem::take(&mut self.is_rescaled) {
            let weights = (0..graph.slot_count() as Vertex).map(|v| graph.weight(v));
            (self.certificate, self.carried) = (CliqueBound::new(weights), Carried::default());
        }
        self.chain.forget_offers();
        if mode == Repair::Stable {
            let clashes = |&v: &Vertex| self.set.contains(v) && self.set.state(v).tightness > 0;
            let clashing: Vec<Vertex> = self.edited.iter().copied().filter(clashes).collect();
            for v in to_evict(graph, &clashing, |v| self.set.state(v).is_new, &Default::default()) {
                self.set.commit_side(graph, v, false);
            }
            self.edited.iter().for_each(|&v| _ = self.set.refresh(graph, v));
        } else {
            self.edited.iter().for_each(|&v| self.chain.restore(graph, &mut self.set, v));
            self.chain.take_gains(graph, &mut self.set);
        }
    }

    /// Mends the certificate around the edits and, if `may_move`, improves the set there.
    fn search_locally(
        &mut self,
        graph: &impl Adjacency,
        effort: &RepairEffort,
        may_move: bool,
        meter: &mut Meter,
    ) {
        let (enough, reach) = (self.cover_weight(), effort.certificate_work);
        self.loose.clear();
        let is_inside = |v| self.set.contains(v);
        self.certificate.repair(graph, &is_inside, enough, reach, &mut self.loose, meter);
        self.carried = self.carried.with_bound(self.certificate.bound());
        if may_move {
            // Where the bound could not follow, the set is likely to be at fault.
            self.loose.iter().for_each(|&v| self.chain.offer(v));
            let upper_bound = self.total_weight - self.carried.bound;
            meter.lend((2 + self.edited.len() as u64) * effort.chain_work, |local| {
                self.chain.explore(graph, &mut self.set, upper_bound, effort.chain_work, local)
            });
        }
        let (enough, is_inside) = (self.cover_weight(), |v| self.set.contains(v));
        self.certificate.recover(graph, &is_inside, enough, reach, &self.loose, meter);
        self.carried = self.carried.with_bound(self.certificate.bound());
    }

    fn has_gap_grown(&self) -> bool {
        self.cover_weight() > self.carried.bound.saturating_add(self.gap)
    }

    /// Whether the edits may have left the cover further from the optimum than it was.
    fn has_fallen_behind(&self) -> bool {
        self.cover_weight() > self.carried.target.saturating_add(self.excess)
    }

    /// Solves a region around the edits exactly. That finds gains that take too many losing moves
    /// for a chain.
    fn search_region(&mut self, graph: &impl Adjacency, size: usize) {
        let mut region = Region::around(graph, &self.set, &self.edited, size);
        let work = tuning::REGION_WORK_PER_VERTEX * size as u64;
        let mut meter = Meter::of(work);
        region.search(&mut meter);
        region.write_to(graph, &mut self.set);
        self.region_work -= (work - meter.left()) as i64;
    }

    /// Searches the edited components exactly, if a better cover is likely. Once that search
    /// finishes, any error is an old one, so the old gap bounds it.
    fn search_exactly(&mut self, graph: &impl Adjacency, effort: &RepairEffort, is_removal: bool) {
        let is_tiny = graph.edge_count() <= tuning::QUICK_REPAIR.max_component_size;
        let is_wanted =
            if is_small(graph) { self.has_fallen_behind() } else { self.has_gap_grown() };
        if !(is_wanted || is_tiny && self.cover_weight() > self.carried.bound) {
            return;
        }
        let max_size = effort.max_component_size;
        let Some(mut part) = Region::of_components(graph, &self.set, &self.edited, max_size) else {
            return;
        };
        let (is_narrow, meter) = (is_removal && !is_tiny, &mut Meter::of(effort.exact_work));
        let is_finished =
            if is_narrow { part.search_after_removal(meter) } else { part.search(meter) };
        part.write_to(graph, &mut self.set);
        if is_finished {
            let [bound, target] =
                [self.gap, self.excess].map(|error| self.cover_weight().saturating_sub(error));
            let of_part = if is_narrow { 0 } else { part.cover_weight() };
            self.carried = self.carried.max(Carried { bound, target }).with_bound(of_part);
        }
    }

    /// Improves the set and the bound after `edits` edits. Says whether every guarantee then stands.
    fn improve(
        &mut self,
        graph: &impl Adjacency,
        mode: Repair,
        edits: usize,
        meter: &mut Meter,
    ) -> bool {
        let is_removal = edits == 1 && self.removals.is_some();
        let effort = match mode {
            Repair::Best if is_small(graph) => &tuning::SMALL_GRAPH_REPAIR,
            Repair::Best if super::tuning::is_sparse(graph) => &tuning::SPARSE_GRAPH_REPAIR,
            _ => &tuning::QUICK_REPAIR,
        };
        self.search_locally(graph, effort, mode != Repair::Stable, meter);
        if mode == Repair::Stable {
            return self.prove(graph);
        }
        self.search_exactly(graph, effort, is_removal);
        let earned = self.region_work + (tuning::REGION_WORK_PER_EDIT * edits as u64) as i64;
        self.region_work = earned.min(tuning::MAX_SAVED_REGION_WORK);
        if effort.region_size > 0 && self.region_work > 0 && self.has_gap_grown() {
            self.search_region(graph, effort.region_size);
        }
        self.prove(graph) || {
            for &v in &self.edited {
                self.certificate.revisit(v);
                self.chain.offer_neighbors(graph, &self.set, v);
            }
            let effort = &tuning::URGENT_REPAIR;
            self.search_locally(graph, effort, true, &mut Meter::of(effort.certificate_work));
            self.search_exactly(graph, effort, false);
            self.prove(graph)
        }
    }

    /// Whether every guarantee stands.
    fn prove(&mut self, graph: &impl Adjacency) -> bool {
        let (value, bound) = self.value_and_bound();
        self.prover.prove(graph, value, bound, &mut RepairBudget::proving_meter()).is_empty()
    }

    /// Lowers what is carried by the most that `edit` can have lowered the optimum.
    fn carry_through(&mut self, edit: &Edit) {
        let removals = self.removals.take();
        let before_removals_at =
            |v| removals.filter(|&(end, _)| end == v).map(|(_, before)| before);
        match *edit {
            Edit::EdgeRemoved { u, lighter, .. } => {
                self.removals = Some((u, before_removals_at(u).unwrap_or(self.carried)));
                self.carried = self.carried.lowered(lighter);
            }
            // However many edges it had, a vertex spares the cover its own weight at most.
            Edit::VertexRemoved { v, weight, .. } => {
                let before = before_removals_at(v).unwrap_or_default();
                self.carried = self.carried.max(before.lowered(weight));
            }
            Edit::WeightSet { old, new, .. } => {
                self.carried = self.carried.lowered(old.saturating_sub(new));
            }
            Edit::EdgeAdded { .. }
            | Edit::VertexAdded { .. }
            | Edit::PinSet { .. }
            | Edit::Rescaled => {}
        }
    }
}

impl Unpinned for LiveCover {
    fn repair_on(&mut self, graph: &impl Adjacency, mode: Repair) -> Repaired {
        let edits = self.backlog();
        let mut meter = self.budget.allowance(tuning::WORK_PER_EDIT);
        self.restore(graph, mode);
        let is_proved = if edits == 0 {
            self.prove(graph)
        } else if edits > repairable_edits(graph) {
            self.carried = self.carried.with_bound(self.certificate.bound());
            self.prove(graph) && self.cover_weight() == self.carried.bound
        } else {
            self.improve(graph, mode, edits, &mut meter)
        };
        self.budget.keep_unspent(&meter);
        self.removals = None;
        self.carried.target = self.carried.target.min(self.cover_weight());
        self.gap = self.cover_weight() - self.carried.bound;
        self.excess = self.cover_weight() - self.carried.target;
        let (value, bound) = self.value_and_bound();
        let is_due =
            if is_small(graph) { self.excess > 0 } else { self.budget.is_solve_due(value, bound) };
        Repaired::after(mode, is_proved, is_due)
    }

    fn resume_entry(&mut self, v: Vertex, entry: Entry) {
        self.set.resume_side(v, (entry == Entry::Member) == self.problem.maximizes());
    }
}

impl LiveSolution for LiveCover {
    fn record_edit(&mut self, edit: &Edit) {
        self.budget.record_edit();
        self.prover.record_edit(edit);
        self.carry_through(edit);
        self.is_rescaled |= *edit == Edit::Rescaled;
        match *edit {
            // In a batch that changes the scale, the weight may be out of all range.
            Edit::VertexAdded { v, .. } if self.is_rescaled => {
                self.set.record_edit(&Edit::VertexAdded { v, weight: 0 })
            }
            _ => self.set.record_edit(edit),
        }
        if !self.is_rescaled {
            self.certificate.record_edit(edit);
        }
    }

    fn backlog(&self) -> usize {
        if self.is_rescaled { usize::MAX } else { self.budget.backlog() }
    }

    fn repair(&mut self, graph: &Graph, mode: Repair) -> Repaired {
        self.repair_on(graph, mode)
    }

    fn summary(&self) -> Summary {
        let (value, bound) = self.value_and_bound();
        self.prover.summary(value, bound)
    }

    fn entry(&self, v: Vertex) -> Entry {
        let is_member = if self.problem.maximizes() {
            (v as usize) < self.set.slot_count() && self.set.contains(v)
        } else {
            self.set.is_in_cover(v)
        };
        Entry::of_membership(is_member)
    }

    fn drain_touched(&mut self, touched: &mut Vec<Vertex>) {
        self.set.touched.drain_into(touched);
    }

    fn fork(&self) -> Box<dyn LiveSolution> {
        Box::new(self.clone())
    }
}
