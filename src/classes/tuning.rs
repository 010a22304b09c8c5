//! The tuning values of the bounds on k. Work is in a meter's steps. None of these
//! values affects whether a bound is true.

/// The work of a search for an obstruction at one vertex.
pub const VERTEX_WORK: u64 = 320;
/// A search that has found too little is repeated with this many times the work, or on a ball this
/// many times as large.
pub const GROWTH: u64 = 10;
/// A packing makes this many passes, each with more work than the last.
pub const PACKING_PASSES: usize = 3;
/// The most packed obstructions that share a vertex. It limits memory, and the cost of an edit.
pub const MAX_OBSTRUCTIONS_AT_A_VERTEX: usize = 16;
/// The shared packing of five-vertex paths is tried if the known bound falls short of the target by
/// at most the total cost divided by this.
pub const SHARED_PATHS_DIVISOR: u64 = 12;
/// From this degree on, a search for a hole first tries two ways that are cheaper than breadth first.
pub const DENSE_DEGREE: u64 = 64;
/// One is a single path, of at most this many vertices.
pub const MAX_WALK_LENGTH: usize = 24;
/// A membership test around new vertices starts with a ball of this many vertices for each of them.
pub const FIRST_BALL_PER_VERTEX: usize = 24;
/// Testing vertices one by one makes progress if it gets through their number over this.
pub const TESTING_PROGRESS_DIVISOR: usize = 40;
/// An obstruction is first sought near this many vertices.
pub const OBSTRUCTION_SEEDS: usize = 64;
