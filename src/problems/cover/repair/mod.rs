//! A cover or independent set and its bound, kept current under edits.
//!
//! A repair makes the set independent again, and then narrows the gap from both sides: by chains of
//! swaps, by restoring the cliques of the bound, and by exact search where the edited components are small.

mod chain;
pub(super) mod region;
pub(super) mod tuning;

use self::chain::Chain;
use self::region::Region;
use super::bound::CliqueBound;
use super::candidate::{SetCandidate, Side};
use super::carried::Carried;
use super::density::Density;
use super::dynamic_set::DynamicIndependentSet;
use super::fewest_moves::to_evict;
use super::solver::CoverSolver;
use crate::classes::Distance;
use crate::control::Meter;
use crate::engine::driver::Outcome;
use crate::engine::repair::tuning::{BEST_WORK_FACTOR, CHAIN_WORK, MAX_SAVINGS, WORK_PER_EDIT};
use crate::engine::repair::{Live, Moves, RepairSteps, Repairable, Round};
use crate::engine::tuning::LONG_SEARCH_WORK;
use crate::engine::{Entry, Infeasible, Repair, WorkAccount};
use crate::graph::{Adjacency, Edit, Snapshot, Vertex, Weight};
use crate::problems::cover::tuning::BALL_SIZE;
use crate::problems::deletion::Unpinned;
use crate::problems::{Problem, Task};

#[derive(Clone)]
pub struct LiveCover {
    problem: Problem,
    total_weight: Weight,
    set: DynamicIndependentSet,
    chain: Chain,
    cliques: CliqueBound,
    carried: Carried,
    /// If the latest edits removed edges of one vertex: that vertex, and `carried` before them.
    removals: Option<(Vertex, Carried)>,
    /// How far the cover was above the carried bound and target before the latest edits.
    gap: Weight,
    excess: Weight,
    /// Whether no edit has come since the last repair.
    is_repaired: bool,
    region_work: WorkAccount,
    is_rescaled: bool,
    /// Buffers: the vertices of this repair's edits, and those at which the bound is not tight.
    edited: Vec<Vertex>,
    loose: Vec<Vertex>,
}

impl LiveCover {
    pub fn new(snapshot: &Snapshot, task: &Task, outcome: Outcome<CoverSolver>) -> Live<Self> {
        let Outcome { best, evidence, prover } = outcome;
        let carried = best.carried(task);
        let SetCandidate { independent: best, upper_bound, .. } = best;
        let mut cliques = evidence.expect("nothing stops the preparation");
        let mut set = DynamicIndependentSet::new(&snapshot.csr, &best.set);
        set.move_to_slots(snapshot);
        cliques.move_to_slots(snapshot);
        let total_weight = snapshot.csr.total_weight();
        let cover = LiveCover {
            problem: task.problem,
            total_weight,
            set,
            chain: Chain::new(),
            cliques,
            carried,
            removals: None,
            gap: upper_bound - best.weight,
            excess: total_weight - best.weight - carried.target,
            region_work: WorkAccount::empty(MAX_SAVINGS),
            is_repaired: false,
            is_rescaled: false,
            edited: Vec::new(),
            loose: Vec::new(),
        };
        Live::new(cover, prover, snapshot, task.keeps_its_start())
    }

    fn cover_weight(&self) -> Weight {
        self.total_weight - self.set.weight()
    }

    /// Restores the cliques around the edits and, if `may_move`, improves the set there. Each search
    /// takes at most `reach` steps.
    fn search_locally(
        &mut self,
        graph: &impl Adjacency,
        reach: u64,
        may_move: bool,
        meter: &mut Meter,
    ) {
        let enough = self.cover_weight();
        self.loose.clear();
        let is_inside = |v| self.set.contains(v);
        self.cliques.repair(graph, &is_inside, enough, reach, &mut self.loose, meter);
        self.carried = self.carried.with_bound(self.cliques.bound());
        if may_move {
            // Where the bound could not follow, the set is likely to be at fault.
            self.loose.iter().for_each(|&v| self.chain.offer(v));
            let upper_bound = self.total_weight - self.carried.bound;
            meter.lend((2 + self.edited.len() as u64) * reach, |local| {
                self.chain.explore(graph, &mut self.set, upper_bound, reach, local)
            });
        }
        let (enough, is_inside) = (self.cover_weight(), |v| self.set.contains(v));
        self.cliques.recover(graph, &is_inside, enough, reach, &self.loose, meter);
        self.carried = self.carried.with_bound(self.cliques.bound());
    }

    /// Remembers how the last repair left the cover, before anything changes it.
    fn note_gaps(&mut self) {
        if std::mem::take(&mut self.is_repaired) {
            self.gap = self.cover_weight() - self.carried.bound;
            self.excess = self.cover_weight() - self.carried.target;
        }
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
    fn search_region(&mut self, graph: &impl Adjacency, round: &Round) {
        let mut region = Region::around(graph, &self.set, &self.edited, BALL_SIZE);
        let meter = &mut round.meter(self.region_work.withdraw(LONG_SEARCH_WORK));
        region.search(meter);
        region.write_to(graph, &mut self.set);
        self.region_work.deposit(meter.left());
    }

    /// Searches the edited components exactly, if a better cover is likely. Once that search
    /// finishes, any error is an old one, so the old gap bounds it.
    fn search_exactly(&mut self, graph: &impl Adjacency, round: &Round, is_removal: bool) {
        let is_tiny = graph.edge_count() as u64 <= tuning::MAX_EXACT_SIZE;
        let is_wanted = self.has_gap_grown() || round.effort > 1 && self.has_fallen_behind();
        if !(is_wanted || is_tiny && self.cover_weight() > self.carried.bound) {
            return;
        }
        let max_size = (tuning::MAX_EXACT_SIZE * round.effort.pow(2)) as usize;
        let Some(mut part) = Region::of_components(graph, &self.set, &self.edited, max_size) else {
            return;
        };
        let is_narrow = is_removal && !is_tiny;
        let meter = &mut round.meter(LONG_SEARCH_WORK * round.effort);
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

impl<G: Adjacency> RepairSteps<G> for LiveCover {
    /// Unless the repair is stable, it also makes each move that gains by itself.
    fn make_valid(&mut self, graph: &G, round: &Round) -> Result<Moves, Infeasible> {
        self.note_gaps();
        self.edited.clear();
        self.set.waiting.drain_into(&mut self.edited);
        self.edited.retain(|&v| graph.contains(v));
        self.total_weight = graph.total_weight();
        if std::mem::take(&mut self.is_rescaled) {
            let weights = (0..graph.slot_count() as Vertex).map(|v| graph.weight(v));
            (self.cliques, self.carried) = (CliqueBound::new(weights), Carried::default());
        }
        self.chain.forget_offers();
        if round.mode == Repair::Stable {
            let clashes = |&v: &Vertex| self.set.contains(v) && self.set.state(v).tightness > 0;
            let clashing: Vec<Vertex> = self.edited.iter().copied().filter(clashes).collect();
            for v in to_evict(graph, &clashing, |v| self.set.state(v).is_new, round.control) {
                self.set.commit_side(graph, v, false);
            }
            self.edited.iter().for_each(|&v| _ = self.set.refresh(graph, v));
        } else {
            self.edited.iter().for_each(|&v| self.chain.restore(graph, &mut self.set, v));
            self.chain.take_gains(graph, &mut self.set);
        }
        Ok(Moves::Final)
    }

    fn improve(&mut self, graph: &G, round: &Round, allowance: &mut Meter) {
        if round.edits == 0 {
            return;
        }
        let may_move = round.mode != Repair::Stable;
        self.search_locally(graph, CHAIN_WORK * round.effort, may_move, allowance);
        if may_move {
            self.search_exactly(graph, round, round.edits == 1 && self.removals.is_some());
        }
        self.region_work.deposit(BEST_WORK_FACTOR * WORK_PER_EDIT * round.edits);
        if round.mode == Repair::Best
            && Density::of(graph) == Density::Sparse
            && self.region_work.balance() >= LONG_SEARCH_WORK
            && self.has_gap_grown()
        {
            self.search_region(graph, round);
        }
    }

    fn conclude(&mut self, _: &G, _: &mut Distance, _: &mut Meter) {
        (self.removals, self.is_repaired) = (None, true);
        self.carried = self.carried.with_bound(self.cliques.bound());
        self.carried.target = self.carried.target.min(self.cover_weight());
    }

    fn improve_urgently(&mut self, graph: &G, round: &Round) {
        for &v in &self.edited {
            self.cliques.revisit(v);
            self.chain.offer_neighbors(graph, &self.set, v);
        }
        let work = LONG_SEARCH_WORK * round.effort;
        self.search_locally(graph, work, true, &mut round.meter(work));
        self.search_exactly(graph, round, false);
    }
}

impl Unpinned for LiveCover {
    fn resume_entry(&mut self, v: Vertex, entry: Entry) {
        self.set.resume_side(v, (entry == Entry::Member) == self.problem.maximizes());
    }
}

impl Repairable for LiveCover {
    fn record_edit(&mut self, edit: &Edit, _: bool) {
        self.note_gaps();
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
            self.cliques.record_edit(edit);
        }
    }

    fn needs_whole_pass(&self) -> bool {
        self.is_rescaled
    }

    fn settled_gap(&self) -> Option<Weight> {
        Some(self.carried.target - self.carried.bound)
    }

    fn value_and_bound(&self) -> (Weight, Weight) {
        let side = Side::with_total(self.problem, self.total_weight);
        let upper_bound = self.total_weight - self.carried.bound;
        (side.convert(self.set.weight()), side.convert(upper_bound))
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
}
