//! The problems: full solves on a snapshot, and solutions kept current under edits.

pub mod assignment;
pub mod clique;
pub mod coloring;
pub mod connected_cover;
pub mod cover;
mod deletion;
#[cfg(test)]
mod guarantee_tests;
mod options;
pub mod packing;
mod palette;
mod proof;
mod spec;
mod task;
#[cfg(test)]
mod tests;

use std::time::Duration;

pub use options::{OptionName, Overflow, ProblemOptions};
pub use palette::{Capacity, Palette};
pub use proof::reason::{Argument, CoverArgument, Reason};
pub use proof::{explain, prove};
pub use spec::Problem;
pub use task::{Algorithm, Modulator, SolveError, Solved, Task};

use crate::control::Control;
pub use crate::engine::proof::step::{Piece, Step};
use crate::engine::tuning::{ANSWERING_NANOS, TOLERATED_DELAY_NANOS};
pub use crate::engine::{
    Cause, Entry, Given, Guarantee, Improvement, Infeasible, LiveSolution, NO_COLOR, Observer,
    Repair, RepairTask, Repaired, Shape, Solution, Start, Summary,
};
use crate::graph::{Adjacency, Snapshot};

/// A problem's own [`solve`].
type SolveFn = fn(&Snapshot, &Task, &Control) -> Result<Solved, SolveError>;

/// Solves `task`, by any algorithm but structural rounding. When `control` stops it early the
/// solution is still valid and the bound still true; only guarantees may be missing.
pub fn solve(snapshot: &Snapshot, task: &Task, control: &Control) -> Result<Solved, SolveError> {
    task.check_supported()?;
    let answering = ANSWERING_NANOS * snapshot.csr.vertex_count() as u64;
    let reserve = Duration::from_nanos(answering.saturating_sub(TOLERATED_DELAY_NANOS));
    (task.problem.spec().solver)(snapshot, task, &control.sooner(|_| reserve))
}
