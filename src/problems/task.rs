//! What is asked of a solver, and what it answers. Vertices here are a snapshot's dense ones.

use super::{
    Given, Infeasible, LiveSolution, Observer, Problem, ProblemOptions, Repair, Solution, Start,
    Summary,
};
use crate::classes::Class;
use crate::engine::Settings;
use crate::graph::Vertex;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Algorithm {
    /// Fixed work without a deadline; with one, improves until then.
    Auto,
    Epa(Class),
    StructuralRounding {
        class: Class,
        modulator: Option<Vec<Vertex>>,
    },
    /// Ends only when optimal or stopped.
    Exact,
}

#[derive(Clone, Debug)]
pub struct Task {
    pub problem: Problem,
    pub options: ProblemOptions,
    pub algorithm: Algorithm,
    pub seed: u64,
    /// For timed and exact solves; the others use one.
    pub threads: usize,
    pub repair: Repair,
    /// For `Auto` and `Exact`. The answer is no worse, and departs from it only to be better.
    pub start: Option<Start>,
    /// For `Auto` and `Exact`, in place of `start`.
    pub given: Option<Given>,
    /// The value that `given` had on the graph that it was made for, if that is known.
    pub last_value: Option<f64>,
    /// For `Auto` and `Exact`. A task that is only a step of another must not inherit it.
    pub observer: Option<Observer>,
}

impl Task {
    pub fn new(problem: Problem, algorithm: Algorithm) -> Self {
        Task {
            problem,
            algorithm,
            seed: 0,
            options: ProblemOptions::default(),
            threads: 1,
            repair: Repair::Best,
            start: None,
            given: None,
            last_value: None,
            observer: None,
        }
    }

    /// The same task, for one connected cover in each component.
    #[cfg(any(test, feature = "internals"))]
    pub fn per_component(mut self, per_component: bool) -> Self {
        self.options.per_component = per_component;
        self
    }

    /// Whether the answer must be the solution that the solve begins with, once that is valid.
    pub fn keeps_its_start(&self) -> bool {
        self.repair == Repair::Stable && (self.start.is_some() || self.given.is_some())
    }

    pub fn settings(&self) -> Settings<'_> {
        let (given, start) = (self.given.as_ref(), self.start.as_ref());
        Settings {
            objective: self.problem.objective(),
            is_exact: self.algorithm == Algorithm::Exact,
            is_stable: self.keeps_its_start(),
            seed: self.seed,
            threads: self.threads,
            target: self.options.target(),
            start: given.map(|given| &given.solution).or(start.map(|start| &start.solution)),
            is_after_few_edits: start.is_some_and(|start| start.is_after_few_edits),
            observer: self.observer.as_ref(),
        }
    }

    /// Refuses a pair of problem and class that the algorithm has nothing for.
    pub fn check_supported(&self) -> Result<(), SolveError> {
        let (class, offered, what) = match self.algorithm {
            Algorithm::Auto | Algorithm::Exact => return Ok(()),
            _ if self.options.is_plan() => {
                let why = "the paper's algorithms and classes know nothing of given colours, \
                           capacities or even loads; use the algorithm auto or exact, with no class";
                return Err(SolveError::Unsupported(why.into()));
            }
            Algorithm::Epa(class) => {
                let guarantees = self.problem.guarantees(true);
                (class, guarantees.map(|guarantee| guarantee.class).collect(), "guarantee")
            }
            Algorithm::StructuralRounding { class, .. } => {
                (class, self.problem.spec().rounding_classes.to_vec(), "structural rounding")
            }
        };
        if offered.contains(&class) {
            return Ok(());
        }
        let reason = if self.problem.is_weighted() && class == Class::Bipartite {
            ": the paper rules such a guarantee out (under the Unique Games Conjecture)"
        } else {
            ""
        };
        let names: Vec<&str> = offered.iter().map(|class| class.name()).collect();
        Err(SolveError::Unsupported(format!(
            "{} has no {what} for the class {}{reason}; choose one of: {}",
            self.problem.name(),
            class.name(),
            names.join(", ")
        )))
    }
}

pub struct Solved {
    pub summary: Summary,
    pub solution: Solution,
    /// From structural rounding.
    pub modulator: Option<Modulator>,
    /// From `Auto` and `Exact`, stopped early or not: the same solution, ready for edits.
    pub live: Option<Box<dyn LiveSolution>>,
}

pub struct Modulator {
    pub vertices: Vec<Vertex>,
    /// It is proved to cost at most this many times the least.
    pub ratio: Option<f64>,
}

impl Solved {
    /// The result of `auto` or `exact`.
    pub(super) fn from_live(solution: Solution, live: impl LiveSolution + 'static) -> Self {
        Solved { summary: live.summary(), solution, modulator: None, live: Some(Box::new(live)) }
    }

    /// A result that does not follow edits.
    pub(super) fn once(solution: Solution, summary: Summary) -> Self {
        Solved { summary, solution, modulator: None, live: None }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SolveError {
    Unsupported(String),
    Infeasible(Infeasible),
    /// A pin names a colour that the options lack.
    BadPin(String),
    /// The caller's modulator leaves this obstruction.
    NotAModulator {
        class: Class,
        obstruction: Vec<Vertex>,
    },
}

impl SolveError {
    /// The refusal of an algorithm that cannot respect pins.
    pub fn pins_unsupported(algorithm: &str, reason: &str) -> Self {
        SolveError::Unsupported(format!(
            "{algorithm} cannot respect pins, because {reason}; remove the pins, or use the \
             algorithm auto or exact"
        ))
    }
}
