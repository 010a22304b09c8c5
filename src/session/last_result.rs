//! A problem's last result, apart from its document: what a saved session keeps of the problem.

use super::history::History;
use super::start::NamedStart;
use crate::graph::Snapshot;
use crate::problems::{Given, Problem, ProblemOptions};

/// It has no value and no bound, and its solution is trusted no more than a user's start.
pub struct LastResult {
    pub problem: Problem,
    /// Those that define the problem.
    pub options: ProblemOptions,
    pub(super) history: History,
}

impl LastResult {
    pub fn new(
        problem: Problem,
        options: &ProblemOptions,
        snapshot: &Snapshot,
        given: &Given,
    ) -> Self {
        LastResult { problem, options: options.defining(), history: History::of(snapshot, given) }
    }

    pub fn is_for(&self, problem: Problem, options: &ProblemOptions) -> bool {
        self.problem == problem && self.options == options.defining()
    }

    /// Whether a solve with other `options` goes on from it, as one plan does from another.
    pub fn precedes(&self, problem: Problem, options: &ProblemOptions) -> bool {
        self.problem == problem && (self.options.is_plan() || options.is_plan())
    }

    /// As the start of a solve with `options`.
    pub fn as_start(&self, options: &ProblemOptions) -> NamedStart {
        self.history.under(&self.options, options).as_start(self.problem)
    }

    /// In terms of `snapshot`, which may be of a later version.
    pub fn on(&self, snapshot: &Snapshot) -> Given {
        self.history.as_given(self.problem, snapshot)
    }
}
