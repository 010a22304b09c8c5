//! A request for a solution, and its answer, both in the user's own vertex names.

use std::sync::Arc;
use std::time::Duration;

use super::changes::{Delta, Item};
use super::history::items_of;
use super::partial::{self, PartialResults};
use super::start::NamedStart;
use crate::classes::Class;
use crate::control::Control;
use crate::graph::{Name, Rounding, Scale, Snapshot, Units, Vertex};
use crate::limits::{LimitExceeded, Limits};
use crate::problems::assignment::Figures;
use crate::problems::{
    Algorithm, Cause, Infeasible, Problem, ProblemOptions, Repair, RepairTask, Solution,
    SolveError, Solved, Summary, Task,
};

#[derive(Clone)]
pub struct Query {
    /// Without the start and the modulator, whose vertices only a snapshot can number.
    pub task: Task,
    /// A solution of the problem's shape, which takes the place of the last result.
    pub start: Option<Arc<NamedStart>>,
    pub modulator: Option<Vec<Name>>,
    pub fresh: bool,
    /// As asked for. The deadline that follows from it is in `control`.
    pub time_limit: Option<Duration>,
    pub control: Control,
    pub partial_results: Option<Arc<dyn PartialResults>>,
    pub result_id: String,
    pub previous_result_id: Option<String>,
    /// The span of the request, so that a solver's log lines name it.
    pub span: tracing::Span,
}

/// What ends a full solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SolveKind {
    /// A fixed amount of work. The answer is the same if the solve has to wait for its turn.
    FixedWork,
    /// A deadline, or a proof of optimality.
    OpenEnded,
    /// A short deadline, or any request that wants the processor.
    Background,
}

pub type Reply = Box<dyn FnOnce(Result<Answer, Failure>) + Send>;

/// Where the answer to a query goes.
pub(super) enum Recipient {
    /// A client, who gets no reply after it has cancelled.
    Client(Reply),
    /// A blocking call, which returns the best solution so far after a cancel.
    Caller(Reply),
    /// A client that will be notified of changes to this very result.
    NewWatcher(Reply),
    Watcher,
    /// A background search, whose only effect is a better cached solution.
    Nobody,
}

#[derive(Clone)]
pub struct Answer {
    pub version: u64,
    pub result_id: String,
    pub problem: Problem,
    pub options: ProblemOptions,
    /// The unit of the summary's value and bound.
    pub scale: Scale,
    /// Present if the value and bound are about rounded weights.
    pub rounding: Option<Rounding>,
    pub summary: Summary,
    pub listing: Listing,
    /// The vertices placed otherwise than in the solution that this one is compared with, if any.
    pub moved: Option<Vec<Name>>,
    pub modulator: Option<Vec<Name>>,
    pub modulator_ratio: Option<f64>,
    /// For a plan.
    pub figures: Option<Figures>,
    pub has_equal_weights: bool,
}

#[derive(Clone)]
pub enum Listing {
    Whole(Vec<Item>),
    Delta(Delta),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    Unsupported(String),
    Infeasible { problem: Problem, cause: Cause, vertices: Vec<Name> },
    NotAModulator { class: Class, obstruction: Vec<Name> },
    UnknownVertex(Name),
    BadPin(String),
    Limit(LimitExceeded),
    Panicked,
}

impl Query {
    /// The default solve.
    pub fn new(problem: Problem, result_id: String) -> Self {
        Query {
            task: Task::new(problem, Algorithm::Auto),
            start: None,
            modulator: None,
            fresh: false,
            time_limit: None,
            control: Control::default(),
            partial_results: None,
            result_id,
            previous_result_id: None,
            span: tracing::Span::current(),
        }
    }

    /// Solves on this thread, for a graph that will not be edited.
    pub fn solve_once(
        &self,
        snapshot: &Snapshot,
        receiver: Option<&dyn PartialResults>,
    ) -> Result<Answer, Failure> {
        let solved = self.run(1, snapshot, &self.task_on(snapshot)?, receiver)?;
        let items: Vec<Item> =
            items_of(snapshot, &solved.solution).into_iter().map(|(_, item)| item).collect();
        let moved = self
            .start
            .as_ref()
            .map(|old| old.moved(self.task.problem, items.iter(), &snapshot.names));
        Ok(self.answer_from(1, snapshot, solved, (Listing::Whole(items), moved)))
    }

    /// The full solve of `task` on `snapshot`, which is the graph at `version`.
    pub(super) fn run(
        &self,
        version: u64,
        snapshot: &Snapshot,
        task: &Task,
        receiver: Option<&dyn PartialResults>,
    ) -> Result<Solved, Failure> {
        let solve = |task: &Task| crate::analysis::solve(snapshot, task, &self.control);
        let outcome = match receiver {
            Some(receiver) => {
                partial::reporting(receiver, (self, version), (snapshot, task), solve)
            }
            None => solve(task),
        };
        outcome.map_err(|error| Failure::named(task.problem, error, snapshot))
    }

    pub(super) fn task_on(&self, snapshot: &Snapshot) -> Result<Task, Failure> {
        let mut task = self.task.clone();
        task.given = self.start.as_ref().map(|start| start.on(task.problem, snapshot));
        if let (Algorithm::StructuralRounding { modulator, .. }, Some(names)) =
            (&mut task.algorithm, &self.modulator)
        {
            let find =
                |name| snapshot.find(name).ok_or_else(|| Failure::UnknownVertex(name.clone()));
            let mut vertices = names.iter().map(find).collect::<Result<Vec<_>, _>>()?;
            vertices.sort_unstable();
            vertices.dedup();
            *modulator = Some(vertices);
        }
        Ok(task)
    }

    /// A plan's answer has yet to get its figures.
    pub(super) fn answer(
        &self,
        version: u64,
        units: Units,
        summary: Summary,
        (listing, moved): (Listing, Option<Vec<Name>>),
    ) -> Answer {
        let (scale, rounding) = self.task.options.unit(self.task.problem, units);
        Answer {
            version,
            result_id: self.result_id.clone(),
            problem: self.task.problem,
            scale,
            rounding,
            figures: None,
            has_equal_weights: units.has_equal_weights,
            summary,
            listing,
            moved,
            modulator: None,
            modulator_ratio: None,
            options: self.task.options.clone(),
        }
    }

    pub(super) fn answer_from(
        &self,
        version: u64,
        snapshot: &Snapshot,
        solved: Solved,
        listing: (Listing, Option<Vec<Name>>),
    ) -> Answer {
        Answer {
            modulator_ratio: solved.modulator.as_ref().and_then(|modulator| modulator.ratio),
            modulator: solved.modulator.map(|modulator| names_of(snapshot, &modulator.vertices)),
            figures: self.figures(snapshot, &solved.solution),
            ..self.answer(version, snapshot.units(), solved.summary, listing)
        }
    }

    pub(super) fn figures(&self, snapshot: &Snapshot, solution: &Solution) -> Option<Figures> {
        let options = &self.task.options;
        options.is_plan().then(|| Figures::of(snapshot, options, solution.colors()))
    }

    /// The repair that comes before its answer, in `mode`.
    pub(super) fn repair_task(&self, mode: Repair) -> RepairTask<'_> {
        RepairTask { mode, target: self.task.options.target(), control: &self.control }
    }

    /// Lowers the number of threads until their copies of a graph of `bytes` fit in `limits`.
    pub fn fit_threads(&mut self, bytes: u64, limits: &Limits) {
        let copies = (limits.store_bytes / bytes.max(1)).max(1);
        self.task.threads = copies.min(self.task.threads as u64) as usize;
    }

    /// Whether it may start from the cached solution, and may replace it.
    pub fn uses_cache(&self) -> bool {
        matches!(self.task.algorithm, Algorithm::Auto | Algorithm::Exact)
    }

    pub fn kind(&self) -> SolveKind {
        match (&self.task.algorithm, self.time_limit) {
            (Algorithm::Exact, _) | (_, Some(_)) => SolveKind::OpenEnded,
            _ => SolveKind::FixedWork,
        }
    }

    /// Whether its answer must not depend on timing, and so builds on that of the last such query.
    pub(super) fn is_reproducible(&self) -> bool {
        self.uses_cache() && self.kind() == SolveKind::FixedWork
    }

    /// A fork must get the same cached solution as the original, so it repeats the queries that are
    /// in flight. Their answers are discarded.
    pub(super) fn for_fork(&self) -> (Query, Recipient) {
        let query = Query { control: Control::default(), partial_results: None, ..self.clone() };
        (query, Recipient::Client(Box::new(drop)))
    }
}

impl Failure {
    pub(super) fn named(problem: Problem, error: SolveError, snapshot: &Snapshot) -> Self {
        match error {
            SolveError::Unsupported(message) => Failure::Unsupported(message),
            SolveError::BadPin(message) => Failure::BadPin(message),
            SolveError::Infeasible(why) => {
                Failure::infeasible(problem, &why, |v| Some(snapshot.name(v)))
            }
            SolveError::NotAModulator { class, obstruction } => {
                Failure::NotAModulator { class, obstruction: names_of(snapshot, &obstruction) }
            }
        }
    }

    pub(super) fn infeasible<'a>(
        problem: Problem,
        why: &Infeasible,
        name: impl Fn(Vertex) -> Option<&'a Name>,
    ) -> Self {
        let vertices = why.vertices.iter().filter_map(|&v| name(v).cloned()).collect();
        Failure::Infeasible { problem, cause: why.cause, vertices }
    }
}

fn names_of(snapshot: &Snapshot, vertices: &[Vertex]) -> Vec<Name> {
    vertices.iter().map(|&v| snapshot.name(v).clone()).collect()
}
