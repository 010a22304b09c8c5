//! The options of a solve, and its progress.

use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use std::time::Duration;

use super::{Amount, Error, ErrorKind, Named, SolveResult};
use crate::classes::Class;
use crate::control::Progress;
use crate::graph::{Name, Snapshot, Units};
use crate::message::message;
use crate::problems::{Algorithm, Problem, ProblemOptions, Repair, SolveError, Task};
use crate::session::{NamedStart, PartialResults, Query};

/// Thirty years is as good as no limit, and overflows no clock.
pub const MAX_TIME_LIMIT: Duration = Duration::from_secs(1_000_000_000);

const MAX_THREADS: u32 = 64;
const MAX_DEFAULT_THREADS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AlgorithmName {
    Auto,
    Epa,
    StructuralRounding,
    Exact,
}

impl Named for AlgorithmName {
    const TYPE_NAME: &'static str = "Algorithm";

    fn all() -> Vec<Self> {
        vec![Self::Auto, Self::Epa, Self::StructuralRounding, Self::Exact]
    }

    fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Epa => "epa",
            Self::StructuralRounding => "structuralRounding",
            Self::Exact => "exact",
        }
    }
}

/// The params of `graph/solve`, as `protocol/README.md` describes them.
#[derive(Clone, Debug)]
pub struct SolveOptions {
    pub problem: Problem,
    pub options: ProblemOptions,
    pub algorithm: AlgorithmName,
    pub class: Option<Class>,
    pub modulator: Option<Vec<Name>>,
    pub time_limit: Option<Duration>,
    pub seed: u64,
    pub fresh: bool,
    pub repair: Repair,
    /// Of the shape that the problem has.
    pub start: Option<Arc<NamedStart>>,
    pub previous_result_id: Option<String>,
    pub threads: Option<u32>,
}

impl SolveOptions {
    /// The default solve.
    pub fn new(problem: Problem) -> Self {
        SolveOptions {
            problem,
            options: ProblemOptions::default(),
            algorithm: AlgorithmName::Auto,
            class: None,
            modulator: None,
            time_limit: None,
            seed: 0,
            fresh: false,
            repair: Repair::Best,
            start: None,
            previous_result_id: None,
            threads: None,
        }
    }

    /// Checks that the options fit together. The caller has yet to give the query its control.
    pub fn into_query(self, result_id: String) -> Result<Query, Error> {
        let algorithm = self.algorithm()?;
        let options = super::options::checked(self.options, self.problem)?;
        if self.modulator.is_some() && self.algorithm != AlgorithmName::StructuralRounding {
            let advice = "it needs the algorithm structuralRounding";
            return Err(Error::invalid(message!("{MODULATOR}"), advice));
        } else if self.start.is_some() && !matches!(algorithm, Algorithm::Auto | Algorithm::Exact) {
            return Err(Error::invalid(
                message!("{START}"),
                "it needs the algorithm auto or exact",
            ));
        } else if self.repair == Repair::Stable && algorithm != Algorithm::Auto {
            let advice = "stable needs the algorithm auto, since the others move any vertex";
            return Err(Error::invalid(message!("{REPAIR}"), advice));
        } else if self.threads == Some(0) {
            return Err(Error::invalid(message!("{THREADS}"), "give at least 1"));
        }
        // `auto` and `exact` carry every guarantee of the problem, so a class need only have one.
        let promised = match (&algorithm, self.class) {
            (Algorithm::Auto | Algorithm::Exact, Some(class)) => Algorithm::Epa(class),
            _ => algorithm.clone(),
        };
        if let Err(SolveError::Unsupported(why)) =
            (Task { options: options.clone(), ..Task::new(self.problem, promised) })
                .check_supported()
        {
            return Err(Error::new(ErrorKind::Unsupported, why));
        }
        let threads = match self.threads {
            _ if self.time_limit.is_none() && algorithm != Algorithm::Exact => 1,
            Some(threads) => threads.min(MAX_THREADS) as usize,
            None => core_count().min(MAX_DEFAULT_THREADS),
        };
        let task = Task {
            seed: self.seed,
            options,
            threads,
            repair: self.repair,
            ..Task::new(self.problem, algorithm)
        };
        let SolveOptions { start, modulator, time_limit, fresh, previous_result_id, .. } = self;
        let default = Query::new(self.problem, result_id);
        Ok(Query { task, start, modulator, time_limit, fresh, previous_result_id, ..default })
    }

    fn algorithm(&self) -> Result<Algorithm, Error> {
        let class = || {
            self.class.ok_or_else(|| {
                let (algorithm, classes) = (self.algorithm.name(), Class::names().join(", "));
                Error::invalid(message!("{CLASS}"), format!("{algorithm} needs one of: {classes}"))
            })
        };
        Ok(match self.algorithm {
            AlgorithmName::Auto => Algorithm::Auto,
            AlgorithmName::Exact => Algorithm::Exact,
            AlgorithmName::Epa => Algorithm::Epa(class()?),
            AlgorithmName::StructuralRounding => {
                Algorithm::StructuralRounding { class: class()?, modulator: None }
            }
        })
    }
}

pub fn core_count() -> usize {
    static CORES: LazyLock<usize> =
        LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
    *CORES
}

/// Solves on this thread, for a graph that will not be edited.
pub fn solve_once(
    query: &Query,
    snapshot: &Snapshot,
    receiver: Option<&dyn PartialResults>,
) -> Result<SolveResult, Error> {
    Ok(query.solve_once(snapshot, receiver)?.into())
}

/// The best value and bound that any of a solve's threads has reached.
#[derive(Clone, Copy, Debug)]
pub struct SolveProgress {
    pub phase: &'static str,
    pub best: Amount,
    pub bound: Amount,
}

/// Has `query`, on a graph with these `units`, call `report` from when it has both a
/// value and a bound. Calls can come often and from any thread, but one at a time.
pub fn report_progress(
    query: &mut Query,
    units: Units,
    report: impl Fn(SolveProgress) + Send + Sync + 'static,
) {
    let Task { problem, options, .. } = &query.task;
    let (maximizes, (scale, _)) = (problem.maximizes(), options.unit(*problem, units));
    let so_far = Mutex::new(Progress::default());
    let pick = |old: Option<u64>, new: Option<u64>, larger: bool| {
        old.into_iter().chain(new).reduce(if larger { u64::max } else { u64::min })
    };
    query.control = query.control.clone().with_sink(move |latest| {
        let mut so_far = so_far.lock().unwrap_or_else(PoisonError::into_inner);
        so_far.best = pick(so_far.best, latest.best, maximizes);
        so_far.bound = pick(so_far.bound, latest.bound, !maximizes);
        if let (Some(best), Some(bound)) = (so_far.best, so_far.bound) {
            let [best, bound] = [best, bound].map(|units| Amount { units, scale });
            report(SolveProgress { phase: latest.phase, best, bound });
        }
    });
}
