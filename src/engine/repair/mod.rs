//! The course of a repair, for every problem. [`Live::repair_on`] has the order of the steps, and a
//! problem's [`RepairSteps`] have their content.
//!
//! Each edit earns a little work for improvements, which can be saved up. So the average cost of an
//! edit is bounded, whatever the searches meet.

mod schedule;
pub mod tuning;

use self::schedule::SolveSchedule;
pub use self::schedule::thoroughness;
use self::tuning::*;
use super::guarantee_prover::GuaranteeProver;
use super::{
    Entry, Guarantee, Infeasible, LiveSolution, Repair, RepairTask, Repaired, Summary, WorkAccount,
};
use crate::classes::Distance;
use crate::control::{Control, Meter};
use crate::engine::tuning::{LONG_SEARCH_WORK, MEDIUM_SEARCH_WORK};
use crate::graph::{Adjacency, Edit, Graph, Snapshot, Vertex, Weight};

/// A problem's solution, with the evidence for its bound, over the slots of an editable graph.
pub trait Repairable: Clone + Send + Sync + 'static {
    /// As [`LiveSolution::record_edit`]. In a large batch it need keep no list of the edits.
    fn record_edit(&mut self, edit: &Edit, is_large_batch: bool);

    /// Whether `best` should spend more on [`RepairSteps::improve`] than the other modes do.
    fn gains_from_more_work(&self) -> bool {
        false
    }

    /// The factor on the work that an edit earns under `mode`.
    fn work_factor(&self, mode: Repair) -> u64 {
        if mode == Repair::Best && self.gains_from_more_work() { BEST_WORK_FACTOR } else { 1 }
    }

    fn value_and_bound(&self) -> (Weight, Weight);

    fn entry(&self, v: Vertex) -> Entry;

    fn drain_touched(&mut self, touched: &mut Vec<Vertex>);

    /// Whether the next repair will pass over the whole graph.
    fn needs_whole_pass(&self) -> bool {
        false
    }

    /// The gap up to which the solution is provably as near the optimum as the last solve's was.
    fn settled_gap(&self) -> Option<Weight> {
        None
    }

    /// How far the gap soon grows after any solve, because repairs keep a weaker kind of bound.
    fn expected_weakening(&self) -> Weight {
        0
    }

    /// Whether it has pins. The guarantees' algorithms take none, so a solve would prove no more.
    fn has_pins(&self) -> bool {
        false
    }

    /// Whether edits have cost it what only a full solve can be expected to win back.
    fn has_lost_ground(&self, _mode: Repair) -> bool {
        false
    }

    /// Whether a pin lets `edit` change the optimum by more than the edit itself says.
    fn acts_through_pin(&self, _edit: &Edit) -> bool {
        false
    }

    /// Whether `guarantee` can hold at all.
    fn admits(&self, _guarantee: &Guarantee) -> bool {
        true
    }
}

/// The steps of a repair on a graph of type `G`, in the order in which they are taken.
pub trait RepairSteps<G>: Repairable {
    fn make_valid(&mut self, graph: &G, round: &Round) -> Result<Moves, Infeasible>;

    /// Narrows the gap around the edits: under `stable`, from the bound's side only. This is skipped
    /// after a large batch.
    fn improve(&mut self, graph: &G, round: &Round, allowance: &mut Meter);

    /// Brings [`Repairable::value_and_bound`] up to date.
    fn conclude(&mut self, graph: &G, distance: &mut Distance, meter: &mut Meter);

    /// Searches harder, as a guarantee is lost and only a full solve would otherwise regain it.
    fn improve_urgently(&mut self, _graph: &G, _round: &Round) {}
}

/// What [`RepairSteps::make_valid`] says of its own result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moves {
    /// A full solve would find no better stable repair.
    Final,
    Improvable,
}

/// One repair, as its steps see it.
#[derive(Clone, Copy)]
pub struct Round<'a> {
    pub mode: Repair,
    pub target: Option<Weight>,
    pub control: &'a Control,
    /// The edits since the last repair.
    pub edits: u64,
    /// The factor on the work of its searches: 1, or under `best` up to [`MAX_EFFORT`].
    pub effort: u64,
}

impl<'a> Round<'a> {
    pub fn meter(&self, work: u64) -> Meter<'a> {
        self.control.meter_with_grace(work)
    }
}

/// A problem's solution, with all that it needs to follow edits.
#[derive(Clone)]
pub struct Live<S> {
    pub solution: S,
    prover: GuaranteeProver,
    has_open_guarantees: bool,
    savings: WorkAccount,
    schedule: SolveSchedule,
    backlog: usize,
    /// The most edits that are not yet a large batch.
    max_backlog: usize,
}

impl<S: Repairable> Live<S> {
    /// For the result of a full solve of `snapshot`. `is_stable` says that it kept its start.
    pub fn new(
        solution: S,
        mut prover: GuaranteeProver,
        snapshot: &Snapshot,
        is_stable: bool,
    ) -> Self {
        prover.move_to_slots(snapshot);
        let (value, bound) = solution.value_and_bound();
        // A stable solve does not narrow the gap as far as it could.
        let gap = if is_stable { 0 } else { value.abs_diff(bound) };
        Live {
            schedule: SolveSchedule::new(gap, gap + solution.expected_weakening()),
            solution,
            prover,
            has_open_guarantees: false,
            savings: WorkAccount::full(MAX_SAVINGS),
            backlog: 0,
            max_backlog: max_backlog(&snapshot.csr),
        }
    }

    /// [`LiveSolution::repair`], for any type of graph.
    pub fn repair_on<G: Adjacency>(&mut self, graph: &G, task: RepairTask) -> Repaired
    where
        S: RepairSteps<G>,
    {
        let RepairTask { mode, target, control } = task;
        let extra = if mode == Repair::Best { thoroughness(graph) } else { 0.0 };
        let effort = 1 + (extra * (MAX_EFFORT - 1) as f64) as u64;
        let round = &Round { mode, target, control, edits: self.backlog as u64, effort };
        let moves = match self.solution.make_valid(graph, round) {
            Ok(moves) => moves,
            Err(infeasible) => return Repaired::Infeasible(infeasible),
        };
        let is_large_batch = self.backlog > self.max_backlog;
        (self.backlog, self.max_backlog) = (0, max_backlog(graph));
        if !is_large_batch {
            let earned = WORK_PER_EDIT * self.solution.work_factor(mode) * round.edits;
            let allowance = &mut round.meter(self.savings.withdraw(LONG_SEARCH_WORK) + earned);
            self.solution.improve(graph, round, allowance);
            self.savings.deposit(allowance.left());
        }
        let needs_guarantees = mode != Repair::Stable && !self.solution.has_pins();
        self.prove(graph, round, needs_guarantees);
        if needs_guarantees && self.has_open_guarantees && !is_large_batch {
            self.solution.improve_urgently(graph, &Round { effort: MAX_EFFORT, ..*round });
            self.prove(graph, round, needs_guarantees);
        }

        let (value, bound) = self.solution.value_and_bound();
        let urgency = self.schedule.urgency(graph, (value, bound), self.solution.settled_gap());
        let is_lost = needs_guarantees && self.has_open_guarantees;
        let needs_solve = match mode {
            _ if self.solution.has_lost_ground(mode) => true,
            Repair::Stable if moves == Moves::Final => false,
            Repair::Stable => is_large_batch || self.schedule.is_due(graph, OPEN_GAP_WAIT),
            _ if is_lost || is_large_batch && value != bound => true,
            Repair::Quick => false,
            Repair::Best => self.schedule.is_due(graph, urgency),
        };
        if needs_solve { Repaired::NeedsSolve } else { Repaired::Proved }
    }

    fn prove<G: Adjacency>(&mut self, graph: &G, round: &Round, needs_guarantees: bool)
    where
        S: RepairSteps<G>,
    {
        let full = PROVING_WORK.of(graph.slot_count() as u64);
        let meter = &mut round.meter(match self.has_open_guarantees && !needs_guarantees {
            true => MEDIUM_SEARCH_WORK.max((full as f64 * thoroughness(graph)) as u64),
            false => full,
        });
        self.solution.conclude(graph, self.prover.distance(), meter);
        let (value, bound) = self.solution.value_and_bound();
        self.has_open_guarantees = !self.prover.prove(graph, value, bound, meter).is_empty();
    }
}

fn max_backlog(graph: &impl Adjacency) -> usize {
    MIN_LARGE_BATCH + (graph.vertex_count() + graph.edge_count()) / SIZE_PER_BATCHED_EDIT
}

impl<S: RepairSteps<Graph>> LiveSolution for Live<S> {
    fn record_edit(&mut self, edit: &Edit) {
        self.backlog += 1;
        self.schedule.record_edit();
        self.prover.record_edit(edit);
        if self.solution.acts_through_pin(edit) {
            self.prover.forget_credits();
        }
        self.solution.record_edit(edit, self.backlog > self.max_backlog);
    }

    fn backlog(&self) -> usize {
        if self.solution.needs_whole_pass() { usize::MAX } else { self.backlog }
    }

    fn repair(&mut self, graph: &Graph, task: RepairTask) -> Repaired {
        self.repair_on(graph, task)
    }

    fn summary(&self) -> Summary {
        let (value, bound) = self.solution.value_and_bound();
        let mut summary = self.prover.summary(value, bound);
        summary.guarantees.retain(|guarantee| self.solution.admits(guarantee));
        summary
    }

    fn entry(&self, v: Vertex) -> Entry {
        self.solution.entry(v)
    }

    fn drain_touched(&mut self, touched: &mut Vec<Vertex>) {
        self.solution.drain_touched(touched);
    }

    fn fork(&self) -> Box<dyn LiveSolution> {
        Box::new(self.clone())
    }
}
