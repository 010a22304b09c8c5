//! Tuning values of the bounds on k and of the analysis. Work is in a meter's steps. None of these
//! values affects whether a bound is true.

use super::Class;

/// The work of the search for an obstruction at one vertex, in each pass of a packing.
pub const PASS_WORK: [u64; 3] = [160, 2048, 32_768];

/// The obstructions of interval graphs have up to seven vertices, and need more than the least.
pub fn pass_work(class: Option<Class>, pass: usize) -> u64 {
    PASS_WORK[pass].max(if class == Some(Class::Interval) { 320 } else { 0 })
}

/// The work of the search at a vertex that an edit has touched.
pub const REVISIT_WORK: u64 = 512;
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
/// Each further ball is this many times as large.
pub const BALL_GROWTH: usize = 6;
/// Testing vertices one by one makes progress if it gets through their number over this.
pub const TESTING_PROGRESS_DIVISOR: usize = 40;
/// An obstruction is first sought near this many vertices.
pub const OBSTRUCTION_SEEDS: usize = 64;
/// The work at each of them.
pub const OBSTRUCTION_SEED_WORK: u64 = 4096;
