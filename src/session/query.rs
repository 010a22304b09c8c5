//! A request for a solution, and its answer, both in the user's own names.

use std::time::Duration;

use super::history::{Delta, Item, items_of};
use super::run::Pace;
use crate::classes::Class;
use crate::control::Control;
use crate::graph::{Name, Scale, Snapshot, Vertex};
use crate::limits::LimitExceeded;
use crate::problems::{self, Algorithm, Problem, SolveError, Summary, Task};

#[derive(Clone)]
pub struct Query {
    /// Without a start, and without the modulator, which needs a snapshot to be numbered by.
    pub task: Task,
    pub modulator: Option<Vec<Name>>,
    pub fresh: bool,
    /// As asked for. The deadline that follows from it is in `control`.
    pub time_limit: Option<Duration>,
    pub control: Control,
    pub result_id: String,
    pub previous_result_id: Option<String>,
}

/// Where the answer to a query goes.
pub type Reply = Box<dyn FnOnce(Result<Answer, Failure>) + Send>;

#[derive(Clone)]
pub struct Answer {
    pub version: u64,
    pub result_id: String,
    pub problem: Problem,
    /// The unit of the summary's value and bound.
    pub scale: Scale,
    pub summary: Summary,
    pub listing: Listing,
    pub modulator: Option<Vec<Name>>,
    pub max_colors: Option<u32>,
}

#[derive(Clone)]
pub enum Listing {
    Whole(Vec<Item>),
    Delta(Delta),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    Unsupported(String),
    /// No connected cover exists. Where known, two vertices with edges in different components.
    Disconnected(Option<(Name, Name)>),
    NotAModulator {
        class: Class,
        obstruction: Vec<Name>,
    },
    UnknownVertex(Name),
    Limit(LimitExceeded),
    Panicked,
}

impl Query {
    /// The default solve.
    pub fn new(problem: Problem, result_id: String) -> Self {
        Query {
            task: Task::new(problem, Algorithm::Auto),
            modulator: None,
            fresh: false,
            time_limit: None,
            control: Control::default(),
            result_id,
            previous_result_id: None,
        }
    }

    /// Solves on this thread, for a graph that no session holds.
    pub fn solve_once(&self, snapshot: &Snapshot) -> Result<Answer, Failure> {
        let solved = problems::solve(snapshot, &self.task_on(snapshot)?, &self.control)
            .map_err(|error| Failure::naming(error, snapshot))?;
        let items = items_of(snapshot, &solved.solution).into_iter().map(|(_, item)| item);
        let listing = Listing::Whole(items.collect());
        let mut answer = self.answer(1, snapshot.scale, solved.summary, listing);
        answer.modulator = solved.modulator.as_ref().map(|set| names_of(snapshot, set));
        Ok(answer)
    }

    pub(super) fn task_on(&self, snapshot: &Snapshot) -> Result<Task, Failure> {
        let mut task = self.task.clone();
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

    pub(super) fn answer(
        &self,
        version: u64,
        scale: Scale,
        summary: Summary,
        listing: Listing,
    ) -> Answer {
        Answer {
            version,
            result_id: self.result_id.clone(),
            problem: self.task.problem,
            scale: self.unit(scale),
            summary,
            listing,
            modulator: None,
            max_colors: self.task.max_colors,
        }
    }

    /// The unit of values and bounds on a graph whose weights are in `scale`.
    pub fn unit(&self, scale: Scale) -> Scale {
        if self.task.problem.is_weighted() { scale } else { Scale::default() }
    }

    /// Whether its solution stays with the graph.
    pub(super) fn keeps(&self) -> bool {
        matches!(self.task.algorithm, Algorithm::Auto | Algorithm::Exact)
    }

    pub(super) fn pace(&self) -> Pace {
        match (&self.task.algorithm, self.time_limit) {
            (Algorithm::Exact, _) | (_, Some(_)) => Pace::Open,
            _ => Pace::Fixed,
        }
    }

    /// Whether its answer must not depend on timing, and so builds on that of the last such query.
    pub(super) fn is_reproducible(&self) -> bool {
        self.keeps() && self.pace() == Pace::Fixed
    }
}

impl Answer {
    /// The solution, in the order of its vertices, for a query that asked for no delta.
    pub fn items(&self) -> &[Item] {
        match &self.listing {
            Listing::Whole(items) => items,
            Listing::Delta(_) => unreachable!("no delta was asked for"),
        }
    }
}

impl Failure {
    pub(super) fn naming(error: SolveError, snapshot: &Snapshot) -> Self {
        match error {
            SolveError::Unsupported(message) => Failure::Unsupported(message),
            SolveError::Disconnected(u, v) => {
                Failure::Disconnected(Some((snapshot.name(u).clone(), snapshot.name(v).clone())))
            }
            SolveError::NotAModulator { class, obstruction } => {
                Failure::NotAModulator { class, obstruction: names_of(snapshot, &obstruction) }
            }
        }
    }
}

pub(super) fn names_of(snapshot: &Snapshot, vertices: &[Vertex]) -> Vec<Name> {
    vertices.iter().map(|&v| snapshot.name(v).clone()).collect()
}
