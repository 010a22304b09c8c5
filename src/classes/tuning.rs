//! The tuning values of the bounds on k. Work is in a meter's steps. None of these
//! values affects whether a bound is true.

/// The work of a search for an obstruction at one vertex.
pub const VERTEX_WORK: u64 = 320;
/// A search that has found too little is repeated with this many times the work, or on a ball this
/// many times as large.
pub const GROWTH: u64 = 10;
/// A breadth-first search follows at most as many neighbours of one vertex as its work over this.
pub const FAN_OUT_DIVISOR: u64 = 8;
/// A packing makes this many passes, each with more work than the last.
pub const PACKING_PASSES: usize = 3;
/// A pass may waste the work of this many searches, and as much again for each that succeeds.
pub const FAILURES_PER_SUCCESS: u64 = 32;
/// The most packed obstructions that share a vertex. It limits memory, and the cost of an edit.
pub const MAX_OBSTRUCTIONS_AT_A_VERTEX: usize = 16;
/// The shared packing of five-vertex paths is tried if the known bound falls short of the target by
/// at most the total cost divided by this. The work that it may waste is divided by it too.
pub const SHARED_PATHS_DIVISOR: u64 = 12;
/// From this degree on, a search for a hole first tries two ways that are cheaper than breadth first.
pub const DENSE_DEGREE: u64 = 64;
/// A membership test around new vertices starts with a ball of this many vertices for each of them.
pub const FIRST_BALL_PER_VERTEX: usize = 24;
/// Testing vertices one by one makes progress if it gets through their number over this.
pub const TESTING_PROGRESS_DIVISOR: usize = 40;
/// The edges of a dense part are counted again after one edit for each so many vertices.
pub const VERTICES_PER_RECOUNT_EDIT: usize = 8;
