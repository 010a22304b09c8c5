//! How much a step of the analysis may do.

use std::time::{Duration, Instant};

use crate::control::Control;

/// Work if the analysis must be reproducible, and time if it has a deadline.
#[derive(Clone, Copy, Debug)]
pub enum Budget {
    Work(u64),
    Time(Duration),
}

impl Budget {
    pub fn times(self, factor: f64) -> Budget {
        match self {
            Budget::Work(work) => Budget::Work((work as f64 * factor) as u64),
            Budget::Time(time) => Budget::Time(time.mul_f64(factor)),
        }
    }

    /// A time is cut to what `control` has left.
    pub fn within(self, control: &Control) -> Budget {
        match (self, control.time_left()) {
            (Budget::Time(time), Some(left)) => Budget::Time(time.min(left)),
            _ => self,
        }
    }

    /// The control and the work for a step that begins now.
    pub fn start(self, control: &Control) -> (Control, u64) {
        match self {
            Budget::Work(work) => (control.clone(), work),
            Budget::Time(time) => (control.clone().with_deadline(Instant::now() + time), u64::MAX),
        }
    }
}
