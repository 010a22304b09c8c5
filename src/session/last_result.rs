//! A problem's last result, apart from its document: what a saved session keeps of the problem.

use super::changes::Item;
use super::history::History;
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

    pub fn items(&self) -> impl Iterator<Item = &Item> {
        self.history.items()
    }

    /// In terms of `snapshot`, which may be of a later version.
    pub fn on(&self, snapshot: &Snapshot) -> Given {
        self.history.as_given(self.problem.spec().shape, snapshot)
    }
}
