//! The options that belong to a problem, rather than to the way it is solved.
//!
//! They travel as one value, from where they are parsed to the solver, the checker and the
//! certificate. Code that handles problems in general calls the methods here, and reads no field.

use crate::graph::Weight;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ProblemOptions {
    /// One connected cover in each component.
    pub per_component: bool,
    /// The question is whether this many colours will do.
    pub max_colors: Option<u32>,
}

/// The fields of [`ProblemOptions`], so that a problem's spec can list those that it takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OptionName {
    PerComponent,
    MaxColors,
}

impl ProblemOptions {
    /// Only the options that change which solutions are valid, or what they are worth. Queries that
    /// agree on these can share a solution and its bound.
    pub fn defining(&self) -> Self {
        let ProblemOptions { per_component, max_colors: _ } = *self;
        ProblemOptions { per_component, max_colors: None }
    }

    /// A value that is good enough. A solve ends once it is reached, or proved to be out of reach.
    pub fn target(&self) -> Option<Weight> {
        self.max_colors.map(Weight::from)
    }

    /// Whether the target can be reached, if there is one and `value` and `bound` settle that.
    pub fn is_target_reachable(&self, value: Weight, bound: Weight) -> Option<bool> {
        let most = self.target()?;
        (value <= most || bound > most).then_some(value <= most)
    }
}
