//! The tuning values of colouring, in the units of [`engine::tuning`](crate::engine::tuning).

use crate::engine::linear::Linear;

// The phases of a full solve.

/// The work of the default search, by the number of edges.
pub const DEFAULT_WORK: Linear = Linear::new(1 << 21, 1000).at_most(1 << 24);
/// The work for colourings by Kempe interchange, by the number of edges.
pub const INTERCHANGE_PASS_WORK: Linear = Linear::new(1 << 16, 30);
/// The random swaps that interchange makes for a vertex that is stuck.
pub const RANDOM_SWAPS: usize = 8;
/// The most bits that DSATUR may use to record which colours each vertex sees.
pub const MAX_DSATUR_BITS: usize = 1 << 28;
/// Pins that name more colours than this are not searched on: their clique would be too large.
pub const MAX_ANCHORS: usize = 2048;

// Local search.

/// The price of ejecting a vertex, which rises by as much with each ejection.
pub const EJECTION_PRICE: u32 = 8;
/// The work of the shortest run of ejection between two resets of the prices.
pub const EJECTION_RUN_WORK: Linear = Linear::new(1, 500);
/// Interchange tries to free only this many of a vertex's colours, those on the fewest neighbours.
pub const COLORS_TO_FREE: usize = 6;
/// The work for each Kempe chain in the first round. It doubles with each round.
pub const FIRST_CHAIN_WORK: usize = 32;
/// With more conflicting vertices than this, a tabu step looks at a random window of them.
pub const TABU_WINDOW: usize = 128;
/// The tabu steps for a child at first, by the number of vertices.
pub const CHILD_STEPS: Linear = Linear::new(200, 16);
/// The generations after which an elite colouring replaces a parent.
pub const GENERATIONS_IN_A_CYCLE: usize = 10;
/// Parents that agree on this percentage of the vertices have converged.
pub const CONVERGED_PERCENT: usize = 99;

// Bounds.

/// The most clauses for clause learning.
pub const MAX_CLAUSES: u64 = 1 << 21;
/// The number of cubes: enough for several threads to share them evenly.
pub const CUBE_COUNT: usize = 256;

// Dense cores.

/// The share of the searches for dense cores grows with the core, up to this many vertices.
pub const LEADING_DENSE_VERTICES: f64 = 1000.0;
/// Their shortest turn, by the number of edges.
pub const DENSE_TURN_WORK: Linear = Linear::new(40_000, 5);
/// In extraction, what each vertex weighs.
pub const VERTEX_WEIGHT: i16 = 200;
/// How much more the vertex of the highest degree weighs.
pub const DEGREE_BONUS: usize = 20;
/// The fewest steps for one set.
pub const MIN_SET_STEPS: u64 = 50;
/// The most vertices that extraction leaves to evolutionary search.
pub const MAX_REST_VERTICES: usize = 160;
/// How far a dual moves for a vertex that is not covered at all, as a fraction of a typical dual.
pub const RELATIVE_PENALTY: f32 = 0.04;
/// The steps of a search for more sets, and the most that it adds, by the number of vertices.
pub const PRICING_STEPS: Linear = Linear::new(50, 1);
/// The most maximal independent sets that are listed.
pub const MAX_LISTED_SETS: usize = 1 << 18;
/// The listing gives up if the first vertices have this many times their share of the sets.
pub const EARLY_SETS_FACTOR: usize = 8;
/// The stages in which a colouring is rounded from the fractional one.
pub const DIVING_STAGES: usize = 16;
