//! The tuning values of triangle packing. They decide speed and quality, never truth.
//!
//! *Work* is counted in the steps of a [`Meter`](crate::control::Meter), about one look at a
//! neighbour each. A [`Linear`] grows with the number of triangles, unless its comment names
//! another unit.

use crate::engine::linear::Linear;

// The phases of a full solve.

/// A graph with more triangles than this is searched on a sample of about a quarter as many.
pub const MAX_TRIANGLES: usize = 1 << 21;
/// The least number of pairs of neighbours that the sample tries at each vertex.
pub const MIN_SAMPLED_PAIRS: usize = 8;
/// The work for covering all triangles with the duals of a sample, in a default solve.
pub const SAMPLE_BOUND_WORK: u64 = 1 << 30;
/// By the number of edges: the work for the bound after `epa`, and for packing obstructions.
pub const QUICK_BOUND_WORK: Linear = Linear::new(1, 64);
pub const OBSTRUCTION_WORK: Linear = Linear::new(0, 4);
/// The packing that needs no order looks at this many free neighbours of each vertex.
pub const UNORDERED_NEIGHBORS: usize = 6;
/// The work for the reductions, which are tried at vertices with at most this many triangles.
pub const REDUCING_WORK: Linear = Linear::new(1 << 16, 64);
pub const FEW_TRIANGLES: u32 = 12;
/// The work of the default search, and the least and the most that it is given.
pub const DEFAULT_WORK: Linear = Linear::new(0, 2000);
pub const MIN_DEFAULT_WORK: u64 = 1 << 20;
pub const MAX_DEFAULT_WORK: u64 = 1 << 26;
/// On a large graph, a start is good if its gap is at most its value divided by the first of these.
/// The work is then divided by the second.
pub const GOOD_START_GAP_DIVISOR: u64 = 16;
pub const GOOD_START_WORK_DIVISOR: u64 = 3;
/// The work of a turn on a component, for each of its vertices, doubles from the first to the second.
pub const FIRST_SLICE: u64 = 64;
pub const LONGEST_SLICE: u64 = 1 << 11;
/// The rounds of the fractional packing on the whole graph, from whose duals repairs go on.
pub const POLISHING_ROUNDS: usize = 5;

// A component's turn.

/// The fractional packing waits until it has saved up this much work.
pub const MIN_RELAXING_WORK: Linear = Linear::new(0, 32);
/// A turn is stale if it lowers the duals by less than the gap divided by this.
pub const STALE_GAP_DIVISOR: u64 = 32;
/// After this many stale turns the complete search gets the turn's work, and the fractional packing
/// that work divided by the second value. Before, it is the other way round.
pub const STALE_TURNS: u32 = 2;
pub const MINOR_WORK_DIVISOR: u64 = 8;
/// The complete search runs if the gap is at most this, or after this many stale turns.
pub const MAX_EXACT_GAP: usize = 4;
pub const STALE_TURNS_BEFORE_EXACT: u32 = 8;

// Local search.

/// A step looks at no more than this many triangles of a vertex.
pub const MAX_LOOKS: usize = 48;
pub const STEPS_IN_A_WALK: usize = 24;
/// One walk in this many opens with a random triangle, even if that costs two.
pub const KICK_RARITY: u32 = 4;
/// With fewer free vertices than this, they are listed anew only after one walk in so many.
pub const FEW_FREE_VERTICES: usize = 8;
pub const RELISTING_RARITY: u32 = 64;

// The fractional packing.

/// How far a vertex's dual moves for each unit by which it is overloaded.
pub const PENALTY: f32 = 0.25;
pub const PASSES_IN_A_ROUND: usize = 8;
/// A triangle that is not packed, and whose duals exceed one by this much, is left out of a round.
pub const MARGIN: f32 = 0.03;
