//! The tuning values for repairing a connected cover. Work is in the steps of a `Meter`.

use crate::engine::linear::Linear;

/// The most work for testing whether a vertex near an edit can leave the cover.
pub const RELEASE_TEST_WORK: u64 = 600;
/// The work for taking back the needless moves of a stable repair, by their number.
pub const TAKING_BACK_WORK: Linear = Linear::new(400_000, 2000);
/// The most of that for one test of connectivity.
pub const TAKING_BACK_TEST_WORK: u64 = 100_000;
/// The work for testing whether a removal has cut the cover, times the square of the effort. Unit
/// tests need it to run out on tiny graphs.
pub const CUT_TEST_WORK: u64 = if cfg!(test) { 12 } else { 200 };
/// On a detour, a vertex that has to join the cover costs as much as this many that are in it.
pub const CONNECTOR_COST: u32 = 12;
