//! The tuning values for repairing a colouring. Work is in the steps of a `Meter`.

use crate::engine::linear::Linear;

/// The work of ejection for a vertex that has no free colour, at an effort of 1.
pub const EJECTION_WORK: u64 = 30_000;
/// The work of Kempe interchange for such a vertex.
pub const INTERCHANGE_WORK: u64 = 30_000;
/// The work of the exact search for the fewest moves that end one conflict, at an effort of 1.
pub const EXACT_WORK: u64 = 1500;
/// That search takes at most this many faults, and makes as many moves.
pub const MAX_EXACT_MOVES: usize = 16;
/// The work for minimising the moves of a whole repair, for each unit of effort above 1.
pub const MINIMIZING_WORK: u64 = 5000;
/// The same for a stable repair, and for a stable solve, which can afford more.
pub const STABLE_REPAIR_WORK: u64 = 2 << 20;
pub const STABLE_SOLVE_WORK: u64 = 48 << 20;
/// The effort of both.
pub const STABLE_EFFORT: u64 = 40;
/// Beyond one vertex's work, that of a repair by its number of edits or faults.
pub const PLACING_WORK: Linear = Linear::new(30_000, 200);
/// Making a start valid may take the work of this many ejections that fail.
pub const START_EJECTIONS: u64 = 4;
/// By the degree of one end of a conflict, the degree above which the other end is left in place.
pub const HUB_DEGREE: Linear = Linear::new(64, 4);

/// When moving vertices back: the moved vertices from which each step picks one.
pub const RESTORING_SAMPLE: usize = 3;
/// The steps of the shortest run of that search.
pub const RESTORING_RUN_STEPS: u64 = 50;
/// The work for moving vertices back after a full solve has saved a colour.
pub const POLISHING_WORK: u64 = 1 << 19;

/// What each edit earns for improvements, and again for the reserve.
pub const WORK_PER_EDIT: u64 = 600;
/// The reserve pays for a rare long ejection, which costs far less than a full solve.
pub const FULL_RESERVE: u64 = 1 << 21;
/// One search takes at most this much of it for each vertex and edge of the graph.
pub const GRANT_PER_SIZE: u64 = 16;
/// Under `quick` it takes at most this much.
pub const MAX_QUICK_GRANT: u64 = 1 << 18;
/// The highest class is emptied as a whole if it is this small, or with a full reserve, this large.
pub const SMALL_CLASS: usize = 8;
pub const LARGE_CLASS: usize = 256;
/// The work for moving one vertex out of a larger one.
pub const LOWERING_WORK: u64 = 6000;

/// A repair's search for a clique looks at this many candidates at most.
pub const MAX_CLIQUE_CANDIDATES: usize = 128;
/// The work of that search.
pub const LOCAL_CLIQUE_WORK: u64 = 20_000;
