//! The tuning values that all repairs share. Work is in the steps of a `Meter`, and a size is a
//! number of vertices plus edges.

use crate::engine::linear::Linear;

/// A full solve of this many vertices takes some tens of milliseconds, which `best` can spend on
/// any edit.
pub const QUICKLY_SOLVED_VERTICES: f64 = 3000.0;
/// In the time of a full solve, this many edges count as one vertex.
pub const EDGES_PER_SOLVED_VERTEX: f64 = 100.0;
/// On a graph that is solved so quickly, `best` gives its searches this many times the work.
pub const MAX_EFFORT: u64 = 20;

/// The work that each edit earns for improvements, and again for each kind of rare, long search.
pub const WORK_PER_EDIT: u64 = 400;
/// The factor on that under `best`, where more work is known to pay.
pub const BEST_WORK_FACTOR: u64 = 4;
/// The most of that work that can be saved up.
pub const MAX_SAVINGS: u64 = 1 << 21;
/// The work for one chain of swaps, or for one search for better cliques, at an effort of 1.
pub const CHAIN_WORK: u64 = 250;
/// A region that is solved around an edit takes in no vertex with more neighbours than this.
pub const MAX_REGION_DEGREE: usize = 28;
/// The work for proving the guarantees, by the number of vertices. It allows for counting the edges
/// of a dense part again, which costs far less than the full solve that it saves.
pub const PROVING_WORK: Linear = Linear::new(200_000, 3);

/// With more edits at once than this, and one more for each [`SIZE_PER_BATCHED_EDIT`], a full solve
/// costs less than improving the solution around each.
pub const MIN_LARGE_BATCH: usize = 1000;
pub const SIZE_PER_BATCHED_EDIT: usize = 20;

/// On a large graph, a gap up to this fraction of the value is never worth a full solve.
pub const TOLERATED_GAP: f64 = 0.008;
/// A gap that has not grown gets a full solve after this many edits, and on a large graph after
/// one more for each so many vertices and edges. A gap that has grown divides the wait by up to this.
pub const OPEN_GAP_WAIT: f64 = 4.0;
