//! The tuning values for repairing a colouring. Work is in the steps of a `Meter`.

use crate::engine::linear::Linear;

/// The exact search for the fewest moves takes at most this many faults, and makes as many moves.
pub const MAX_EXACT_MOVES: usize = 16;
/// The work for minimising the moves of a stable repair.
pub const STABLE_REPAIR_WORK: u64 = 2 << 20;
/// The same for a stable solve, which can afford more.
pub const STABLE_SOLVE_WORK: u64 = 48 << 20;
/// Making a start valid may take the work of this many ejections that fail.
pub const START_EJECTIONS: u64 = 4;
/// By the degree of one end of a conflict, the degree above which the other end is left in place.
pub const MAX_MOVED_DEGREE: Linear = Linear::new(64, 4);

/// When moving vertices back: the moved vertices from which each step picks one.
pub const RESTORING_SAMPLE: usize = 3;
/// The steps of the shortest run of that search.
pub const RESTORING_RUN_STEPS: u64 = 50;

/// Edits save work up for a rare long ejection. Under `quick` it takes at most this much.
pub const MAX_QUICK_GRANT: u64 = 1 << 18;
/// A repair tries to empty the highest colour class if it has at most this many vertices.
pub const SMALL_CLASS: usize = 8;
/// The same when those savings are full.
pub const LARGE_CLASS: usize = 256;
