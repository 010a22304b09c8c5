//! The tuning values for repairing a cover or an independent set. Work is in the steps of a `Meter`.

use crate::engine::linear::Linear;

/// The work for finding the fewest vertices to move, by the size of the graph of clashes.
pub const FEWEST_MOVES_WORK: Linear = Linear::new(1_000_000, 200);
/// Among equally few moves the weights decide, rounded to this many levels.
pub const WEIGHT_LEVELS: u64 = 64;
/// The work that each edit earns for improving the set and the bound.
pub const WORK_PER_EDIT: u64 = 200;

/// The work for one chain of swaps, or for one search for better cliques, at an effort of 1.
pub const SEARCH_WORK: u64 = 250;
/// The same, when a guarantee would be lost.
pub const URGENT_SEARCH_WORK: u64 = 100_000;
/// A chain of swaps looks at this many of the oldest offers for its next move.
pub const OFFERS_SEEN: usize = 48;
/// A vertex starts a chain if its neighbours in the set weigh at most this many times as much.
pub const MAX_START_LOSS_FACTOR: u64 = 3;
/// The same, for a vertex to be offered to a chain.
pub const MAX_OFFER_LOSS_FACTOR: u64 = 2;

/// Edited components are searched exactly if together they have at most this many vertices and
/// edges, times the square of the effort.
pub const MAX_EXACT_SIZE: u64 = 100;
/// The work for an exact search, at an effort of 1.
pub const EXACT_WORK: u64 = 50_000;

/// The vertices in the region around an edit that is solved exactly, if the gap has grown.
pub const REGION_SIZE: usize = 120;
/// A region takes in no vertex with more neighbours than this.
pub const MAX_REGION_DEGREE: usize = 32;
/// The most work for one region.
pub const REGION_WORK: u64 = 24_000;
/// The work that each edit earns for regions.
pub const REGION_WORK_PER_EDIT: u64 = 1000;
