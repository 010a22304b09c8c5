//! The tuning values of triangle packing, in the units of [`engine::tuning`](crate::engine::tuning).
//! A [`Linear`] here grows with the number of triangles, unless its comment names another unit.

use crate::engine::linear::Linear;

// The phases of a full solve.

/// A graph with more triangles than this is searched on a sample of about a quarter as many.
pub const MAX_TRIANGLES: usize = 1 << 21;
/// The least number of pairs of neighbours that the sample tries at each vertex.
pub const MIN_SAMPLED_PAIRS: usize = 8;
/// The work for covering all triangles with the duals of a sample, in a default solve.
pub const SAMPLE_BOUND_WORK: u64 = 1 << 30;
/// The work for the bound after `epa`, by the number of edges.
pub const QUICK_BOUND_WORK: Linear = Linear::new(1, 64);
/// The work for packing the obstructions that repairs will need, by the number of edges.
pub const OBSTRUCTION_WORK: Linear = Linear::new(0, 4);
/// The packing that needs no order looks at this many free neighbours of each vertex.
pub const UNORDERED_NEIGHBORS: usize = 6;
/// The work for the reductions.
pub const REDUCING_WORK: Linear = Linear::new(1 << 16, 64);
/// They are tried at vertices with at most this many triangles.
pub const FEW_TRIANGLES: u32 = 12;
/// The work of the default search.
pub const DEFAULT_WORK: Linear = Linear::new(1 << 20, 2000).at_most(1 << 26);
/// The rounds of a fractional packing on the whole graph before its duals are used.
pub const POLISHING_ROUNDS: usize = 5;

// The searches on a component.

/// The duals have settled if a turn lowers them by less than the gap divided by this.
pub const SETTLED_GAP_DIVISOR: u64 = 32;

// Local search.

/// The steps after which a walk must have made up for its losses.
pub const STEPS_IN_A_WALK: usize = 24;
/// One walk in this many opens with a random triangle, even if that costs two.
pub const KICK_RARITY: u32 = 4;

// The fractional packing.

/// How far a vertex's dual moves for each unit by which it is overloaded.
pub const PENALTY: f32 = 0.25;
