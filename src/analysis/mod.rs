//! The distance k from a class, and structural rounding. Both use the problems' solvers.

mod modulator;
mod rounding;

pub use modulator::{Bracket, analyze};

use crate::control::Control;
use crate::graph::Snapshot;
use crate::problems::{self, Algorithm, SolveError, Solved, Task};

/// As [`problems::solve`], and also by structural rounding.
pub fn solve(snapshot: &Snapshot, task: &Task, control: &Control) -> Result<Solved, SolveError> {
    let Algorithm::StructuralRounding { class, modulator } = &task.algorithm else {
        return problems::solve(snapshot, task, control);
    };
    task.check_supported()?;
    if !snapshot.pins.of(task.problem).is_empty() {
        return Err(SolveError::pins_unsupported(
            "structural rounding",
            "it solves the graph without its modulator by an algorithm that takes none",
        ));
    }
    rounding::solve(snapshot, task, *class, modulator.as_deref(), control)
}
