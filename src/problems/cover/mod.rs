pub(super) mod epa;
pub mod lp;

use super::{SolveError, Solved, Task};
use crate::control::Control;
use crate::graph::Snapshot;

pub fn solve(_snapshot: &Snapshot, _task: &Task, _control: &Control) -> Result<Solved, SolveError> {
    Err(SolveError::Unsupported("this problem has no solver yet".into()))
}
