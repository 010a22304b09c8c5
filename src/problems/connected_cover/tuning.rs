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
/// How many second vertices a trade of one for two tries.
pub const MAX_PARTNERS: usize = 3;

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
