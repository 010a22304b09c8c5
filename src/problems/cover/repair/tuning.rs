//! The tuning values for repairing a cover or an independent set. Work is in the steps of a `Meter`.

use crate::engine::linear::Linear;

/// The work for finding the fewest vertices to move, by the size of the graph of clashes.
pub const FEWEST_MOVES_WORK: Linear = Linear::new(10_000_000, 12).at_most_per_unit(4000);
/// Among equally few moves the weights decide, rounded to this many levels.
pub const WEIGHT_LEVELS: u64 = 64;

/// A vertex takes part in a chain if its neighbours in the set weigh at most this many times as much.
pub const MAX_LOSS_FACTOR: u64 = 3;

/// Edited components are searched exactly if together they have at most this many vertices and
/// edges, times the square of the effort.
pub const MAX_EXACT_SIZE: u64 = 100;
