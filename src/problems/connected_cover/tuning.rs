//! The tuning values of connected cover, in the units of [`cover::tuning`]. The search for a plain
//! cover within it uses the values there.
//!
//! [`cover::tuning`]: crate::problems::cover::tuning

use crate::engine::linear::Linear;

// The phases of a full solve.

/// When a cover is connected greedily, joining this many of its pieces or more counts as equally good.
pub const MAX_PIECES: usize = 8;
/// Prices are tried only if a greedy independent set takes this percentage of the spare edges.
pub const MIN_PERCENT_OF_SPARE_EDGES: i64 = 75;
/// The work that the default solve adds to that of a plain cover.
pub const ANNEALING_WORK: Linear = Linear::new(15_000_000, 4).at_most_per_unit(2000);

// Annealing.

/// The chance of a move that costs nothing.
pub const PLATEAU_CHANCE: f64 = 0.6;
/// The chance, at first, of a move that costs a vertex.
pub const FIRST_UPHILL_CHANCE: f64 = 0.03;
/// A run that will have fewer sweeps than this makes no move that costs.
pub const MIN_SWEEPS_FOR_UPHILL: f64 = 60.0;
/// The work for one test of connectivity, by the square root of the number of edges.
pub const ANNEALING_TEST_WORK: Linear = Linear::new(2000, 8);
