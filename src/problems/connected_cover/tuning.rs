//! The tuning values of connected cover, in the units of [`cover::tuning`]. The search for a plain
//! cover within it uses the values there.
//!
//! [`cover::tuning`]: crate::problems::cover::tuning

use std::time::Duration;

use crate::engine::linear::Linear;
use crate::graph::Weight;
pub use crate::problems::cover::tuning::{HANDOVER_NANOS, is_sparse};

// The phases of a full solve.

/// The prices that the bound tries, ascending, in twelfths of a vertex; and the share for trying.
pub const PRICES: [Weight; 6] = [0, 1, 2, 3, 4, 6];
pub const PRICING_SHARE: f64 = 0.2;
/// Prices are tried only if a greedy independent set takes this percentage of the spare edges.
pub const MIN_PERCENT_OF_SPARE_EDGES: i64 = 75;
/// The shares for reducing the priced problem, and for the first round of search on it.
pub const REDUCING_SHARE: f64 = 0.25;
pub const FIRST_ROUND_SHARE: f64 = 0.3;
/// The work and the share for the first annealing run.
pub const ANNEALING_WORK: Linear = Linear::new(15_000_000, 4).at_most_per_unit(2000);
pub const ANNEALING_SHARE: f64 = 0.2;
/// The work and the share for the clique bound on the whole graph.
pub const BOUNDING_WORK: Linear = Linear::new(1_000_000, 12);
pub const BOUNDING_SHARE: f64 = 0.25;

/// The solve after an edit, unless a proof is near, divides the work on the priced problem and the
/// work of annealing by these. A sparse graph keeps the latter whole, as short runs gain little there.
pub const TOUCH_UP_RELAXING_DIVISOR: u64 = 8;
pub const TOUCH_UP_ANNEALING_DIVISOR: u64 = 4;

// Annealing.

/// The chance of a move that costs nothing, and at first of one that costs a vertex.
pub const PLATEAU_CHANCE: f64 = 0.6;
pub const FIRST_UPHILL_CHANCE: f64 = 0.03;
/// The second chance reaches zero when the run's progress times this reaches one.
pub const COOLING_RATE: f64 = 1.1;
/// A run that will have fewer sweeps than this makes no move that costs.
pub const MIN_SWEEPS_FOR_UPHILL: f64 = 60.0;
/// The work for one test of connectivity, by the square root of the number of edges.
pub const ANNEALING_TEST_WORK: Linear = Linear::new(2000, 8);
/// Only one sweep in this many gives a test that work. The others divide it by this.
pub const FULL_TEST_RATIO: u64 = 4;

// Timed rounds.

/// Nanoseconds for the first round, on the main thread and on a helper.
pub const FIRST_TIMED_ROUND_NANOS: Linear = Linear::new(2_000_000, 100);
pub const FIRST_HELPER_ROUND_NANOS: Linear = Linear::new(2_000_000, 400);
/// The share of a round for the plain cover when the price is 0, so that its sets are good starts.
pub const RELAXATION_SHARE: f64 = 0.6;
/// The share of a round for the exact search when the gap is at most this many vertices.
pub const EXACT_SHARE: f64 = 0.5;
pub const SMALL_GAP: Weight = 20;
/// The share for either of those two otherwise.
pub const MINOR_SHARE: f64 = 0.1;
/// Above this size, the exact search waits until rounds are this long.
pub const MAX_EXACT_SIZE: u64 = 300_000;
pub const LONG_ROUND: Duration = Duration::from_secs(5);

// Repairs.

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
/// How many second vertices a trade of one for two tries.
pub const MAX_PARTNERS: usize = 3;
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
