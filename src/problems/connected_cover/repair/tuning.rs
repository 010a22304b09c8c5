//! The tuning values for repairing a connected cover. Work is in the steps of a `Meter`.

use crate::engine::linear::Linear;

/// The work that each edit earns for shrinking the cover, and the most for one test of connectivity.
pub const WORK_PER_EDIT: u64 = 600;
/// The work for one search for better cliques.
pub const CLIQUE_WORK: u64 = 200;
/// `best` multiplies both by this, unless the bound has a price: then most long tests fail.
pub const UNPRICED_FACTOR: u64 = 5;

/// How many vertices around an edit are tried for leaving the cover.
pub const NEARBY_VERTICES: usize = 40;
/// The work for taking back the needless moves of a stable repair, by their number.
pub const TAKING_BACK_WORK: Linear = Linear::new(400_000, 2000);
/// The most of that for one test of connectivity.
pub const TAKING_BACK_TEST_WORK: u64 = 100_000;
/// The work for testing whether a removal has cut the cover, times the square of the effort. Unit
/// tests need it to run out on tiny graphs.
pub const CUT_TEST_WORK: u64 = if cfg!(test) { 12 } else { 500 };
/// The work for then finding a detour instead. If that fails too, the test goes on to its end.
pub const DETOUR_WORK: u64 = 8000;
/// On a detour, a vertex that has to join the cover costs as much as this many that are in it.
pub const CONNECTOR_COST: u32 = 12;
/// Where the bound has a price, each edit earns this much for a pass over the whole graph, in which
/// `best` drops needless connectors.
pub const PASS_WORK_PER_EDIT: u64 = 256;
