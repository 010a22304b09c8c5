//! A full solve: the job that goes to another thread, and the record of it that stays behind.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::LIGHT_WORK;
use super::cached_solution::CachedSolution;
use super::query::{Failure, Query, Recipient, SolveKind};
use crate::graph::{Adjacency, Edit, Snapshot};
use crate::limits::LimitExceeded;
use crate::problems::{LiveSolution, Repair, Repaired, Solved, Summary, Task};

/// Runs full solves, and brings each [`FinishedSolve`] back to the graph that it came from.
pub trait Executor {
    fn start(&self, job: SolveJob) -> Result<(), LimitExceeded>;
}

/// Collects the jobs, for an owner that runs them itself.
impl Executor for RefCell<Vec<SolveJob>> {
    fn start(&self, job: SolveJob) -> Result<(), LimitExceeded> {
        self.borrow_mut().push(job);
        Ok(())
    }
}

#[derive(Clone)]
pub struct SolveJob {
    id: u64,
    pub snapshot: Arc<Snapshot>,
    pub task: Arc<Task>,
    pub kind: SolveKind,
    pub(super) query: Box<Query>,
    version: u64,
}

pub struct FinishedSolve {
    id: u64,
    pub(super) outcome: Result<Solved, Failure>,
    pub(super) was_cancelled: bool,
    /// Whether it was cancelled, or told to finish early.
    pub(super) was_cut_short: bool,
}

impl SolveJob {
    pub(super) fn new(
        snapshot: Arc<Snapshot>,
        task: Arc<Task>,
        kind: SolveKind,
        query: &Query,
        version: u64,
    ) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let id = NEXT_ID.fetch_add(1, Ordering::Relaxed);
        SolveJob { id, snapshot, task, kind, query: Box::new(query.clone()), version }
    }

    pub fn run(self) -> FinishedSolve {
        let _in_request = self.query.span.enter();
        tracing::debug!(problem = self.task.problem.name(), kind = ?self.kind, "full solve");
        let (query, receiver) = (&self.query, self.query.partial_results.as_deref());
        let outcome = catch_panic(|| query.run(self.version, &self.snapshot, &self.task, receiver));
        let was_cancelled = query.control.is_cancelled();
        let was_cut_short = was_cancelled || query.control.is_finished();
        FinishedSolve { id: self.id, outcome: outcome.flatten(), was_cancelled, was_cut_short }
    }
}

/// Turns a panic in a solver into a failure of its own request.
pub(super) fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|_| Failure::Panicked)
}

pub(super) struct RunningSolve {
    pub job: SolveJob,
    pub query: Query,
    /// `None` once answered.
    pub recipient: Option<Recipient>,
    pub version: u64,
    /// The edits since `version`; `None` if the solution will not be cached.
    pub edits_since: Option<Vec<Edit>>,
    /// Which solution was cached when this solve started, and how good it was.
    pub generation_at_start: u64,
    pub cached_at_start: Option<Summary>,
    /// The solution, while it waits for a replay to reach its version.
    pub found: Option<CachedSolution>,
    /// Whether that solution is cached even if it is worse, as after a user's start.
    pub replaces_cached: bool,
}

impl RunningSolve {
    pub fn is(&self, finished: &FinishedSolve) -> bool {
        self.job.id == finished.id
    }

    /// The number of slots and edges of its graph.
    pub fn size(&self) -> usize {
        self.job.snapshot.slot_count() + self.job.snapshot.csr.edge_count()
    }

    /// Whether later reproducible queries wait for it.
    pub fn is_awaited(&self) -> bool {
        self.recipient.is_some() && self.query.is_reproducible()
    }

    /// Whether it was cancelled, and so is about to finish with a solution that the next solve
    /// should start from.
    pub fn is_stopping(&self) -> bool {
        matches!(self.recipient, Some(Recipient::Client(_) | Recipient::NewWatcher(_)))
            && self.query.uses_cache()
            && self.query.control.is_cancelled()
    }

    pub fn record_edits(&mut self, edits: &[Edit]) {
        // After this many, too little of the solution would be left to be worth caching.
        let max_edits = 2 * self.size() + 100 * LIGHT_WORK;
        self.edits_since.take_if(|earlier| earlier.len() + edits.len() > max_edits);
        if let Some(earlier) = &mut self.edits_since {
            earlier.extend_from_slice(edits);
        }
    }

    /// Its solution, with a record of whether a default query needs a further solve.
    pub fn cacheable(
        &self,
        live: Box<dyn LiveSolution>,
        summary: &Summary,
        was_cut_short: bool,
    ) -> CachedSolution {
        let problem = self.query.task.problem;
        let options = &self.query.task.options;
        let ran_to_the_end =
            !was_cut_short && options.is_target_reachable(summary.value, summary.bound).is_none();
        // A stable solve may not search, so its solution is final even if it lacks guarantees.
        let is_stable = self.job.task.repair == Repair::Stable;
        let is_proved = (!was_cut_short && self.query.is_reproducible())
            || is_stable
            || summary.guarantees.len() == problem.guarantees(true).count();
        // A default solve takes about a microsecond for each vertex and edge.
        let default_micros = (self.size() + 2 * LIGHT_WORK) as u128;
        let had_time =
            self.query.time_limit.is_none_or(|limit| limit.as_micros() >= default_micros);
        let state = if is_proved { Repaired::Proved } else { Repaired::NeedsSolve };
        // A plan's quick repair may be a short solve.
        let is_brief = is_stable || self.job.task.repair == Repair::Quick && options.is_plan();
        let had_default_effort = summary.value == summary.bound && live.is_settled()
            || (ran_to_the_end && is_proved && had_time && !is_brief);
        CachedSolution::new(live, problem, state, is_stable, had_default_effort)
    }

    /// The same solve for a fork, not yet started.
    pub fn for_fork(&self) -> RunningSolve {
        let (query, recipient) = self.query.for_fork();
        let SolveJob { snapshot, task, kind, .. } = self.job.clone();
        RunningSolve {
            job: SolveJob::new(snapshot, task, kind, &query, self.version),
            query,
            recipient: Some(recipient),
            edits_since: self.edits_since.clone(),
            cached_at_start: self.cached_at_start.clone(),
            found: None,
            ..*self
        }
    }
}
