//! The tuning values for repairing a connected cover. Work is in the steps of a `Meter`.

use crate::engine::linear::Linear;

/// What a repair may spend on improvements.
pub struct RepairEffort {
    /// The work that each edit earns for the cover, and the most for one test of connectivity.
    pub work_per_edit: u64,
    pub test_work: u64,
    /// The work for one search for a better certificate.
    pub certificate_work: u64,
}

/// For `best`, where the bound has no price.
pub const FULL_REPAIR: RepairEffort =
    RepairEffort { work_per_edit: 3000, test_work: 2500, certificate_work: 1000 };
/// For the other modes, and where it has one: there, most long tests fail.
pub const LIGHT_REPAIR: RepairEffort =
    RepairEffort { work_per_edit: 500, test_work: 600, certificate_work: 200 };

/// How many vertices around an edit are tried for leaving the cover.
pub const NEARBY_VERTICES: usize = 40;
/// The work for taking back the needless moves of a stable repair, by their number.
pub const TAKING_BACK_WORK: Linear = Linear::new(400_000, 2000);
/// On a large graph, the work for testing whether a removal has cut the cover, and then for finding
/// a detour instead. If both fail, the test goes on to its end. Unit tests need detours on tiny graphs.
pub const CUT_TEST_WORK: u64 = if cfg!(test) { 12 } else { 500 };
pub const DETOUR_WORK: u64 = 8000;
/// On a detour, a vertex that has to join the cover costs as much as this many that are in it.
pub const CONNECTOR_COST: u32 = 12;

/// On a large graph, a gap that has grown gets a full solve after size / this many edits. The second
/// value is for graphs on which the bound has a price: there connectivity shapes the cover, and
/// local repairs lose ground fast.
pub const SOLVE_INTERVAL_DIVISOR: usize = 8;
pub const PRICED_SOLVE_INTERVAL_DIVISOR: usize = 40;
/// On those graphs, `best` also drops needless connectors after each size / this many edits.
pub const PASS_INTERVAL_DIVISOR: u64 = 256;
pub const MIN_EDITS_BETWEEN_PASSES: u64 = 64;
