//! What the driver is told of a solve.

use super::{Objective, Observer, Solution};
use crate::graph::Weight;

#[derive(Clone, Copy)]
pub struct Settings<'a> {
    pub objective: &'static Objective,
    /// Whether the solve ends only when it is optimal or stopped.
    pub is_exact: bool,
    /// Whether the answer must be the solution that the solve begins with.
    pub is_stable: bool,
    pub seed: u64,
    /// For the search that follows the default one.
    pub threads: usize,
    /// A value that is low enough. The solve ends once it is reached, or proved out of reach.
    pub target: Option<Weight>,
    /// The solution that the answer should stay close to. It may be invalid.
    pub start: Option<&'a Solution>,
    /// Whether `start` had a default solve's effort only a few edits ago.
    pub is_after_few_edits: bool,
    pub observer: Option<&'a Observer>,
}
