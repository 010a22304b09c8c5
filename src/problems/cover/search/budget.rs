//! What one round may spend on one component.

use crate::control::Control;
use crate::graph::Weight;
use crate::problems::cover::tuning;

pub struct Budget<'a> {
    /// `u64::MAX` in a round that only time limits.
    pub work: u64,
    /// Stops at the end of this part of the round.
    pub control: Control,
    /// Stops at the end of the whole search.
    pub whole_search: &'a Control,
    /// Tells other threads the weight of the component's set, and its upper bound.
    pub report: Option<&'a dyn Fn(Weight, Weight)>,
    /// A factor on the share of clause learning.
    pub clause_factor: f64,
}

impl Budget<'_> {
    /// A part with `of_work` times the work, and `of_time` times the time that is now left.
    pub fn part(&self, of_work: f64, of_time: f64) -> Self {
        let work =
            if self.work == u64::MAX { self.work } else { (self.work as f64 * of_work) as u64 };
        Budget { work, control: self.control.share(of_time.min(1.0)), ..*self }
    }

    /// About the work that this budget still allows.
    pub fn expected_work(&self) -> f64 {
        work_in_time(&self.control).unwrap_or(f64::INFINITY).min(self.work as f64)
    }

    /// About the work that the whole search still allows, if it were all spent on this component.
    pub fn work_until_the_end(&self) -> f64 {
        work_in_time(self.whole_search).unwrap_or(self.work as f64)
    }
}

/// About the work that fits into the time left.
pub fn work_in_time(control: &Control) -> Option<f64> {
    control.time_left().map(|left| left.as_secs_f64() * tuning::WORK_PER_SECOND)
}
