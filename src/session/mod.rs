//! Graphs, their versions, and solutions that are kept up to date as the graphs change.
//!
//! Everything here is a state machine with no threads of its own. Its owner asks what a step will
//! [`Cost`], takes the step on a thread to suit, and runs full solves through an [`Executor`].
//!
//! A [`GraphEntry`] holds the [`Document`] of one name. A document has the latest version of the
//! graph, and a `ProblemState` for each problem that has been solved on it.

mod cached_solution;
mod changes;
mod checker;
mod document;
mod full_solve;
mod graph_entry;
mod history;
mod last_result;
mod partial;
mod plan_checker;
mod problem_state;
mod query;
mod replay;
mod start;
#[cfg(test)]
mod tests;
mod versioned_graph;
mod watch;

pub use changes::Item;
pub use checker::{NamedSolution, Unusable, Violation, check};
pub use document::Document;
pub use full_solve::{Executor, FinishedSolve, SolveJob};
pub use graph_entry::GraphEntry;
pub use last_result::LastResult;
pub use partial::PartialResults;
pub use query::{Answer, Failure, Listing, Query, Reply, SolveKind};
pub use start::{GONE_COLOR, NamedStart, solution_of};
pub use watch::{EndReason, Readiness, Watcher};

/// The most vertices and edges that a light step may look at.
pub const LIGHT_WORK: usize = 10_000;

/// How long a step would occupy the thread that takes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cost {
    /// About a millisecond at most.
    Light,
    /// In proportion to a large graph.
    Heavy,
    /// It cannot be taken until something else has finished.
    Blocked,
}

impl Cost {
    /// The cost of looking at this many vertices and edges.
    pub fn of(work: usize) -> Cost {
        if work <= LIGHT_WORK { Cost::Light } else { Cost::Heavy }
    }
}
