//! The tuning values of colouring, in the units of [`engine::tuning`](crate::engine::tuning).

use crate::engine::linear::Linear;

// The phases of a full solve.

/// The work of the default search, by the number of edges.
pub const DEFAULT_WORK: Linear = Linear::new(1 << 21, 1000).at_most(1 << 24);
/// A core of this many vertices does not fit the cache.
pub const LARGE_CORE_VERTICES: usize = 1 << 14;
/// A solve with a start first searches from there, with the default work divided by this.
pub const NEAR_START_DIVISOR: u64 = 8;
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
/// Tabu search is for cores with at most this many pairs of a vertex and a colour.
pub const MAX_TABU_CELLS: usize = 1 << 21;
/// With more conflicting vertices than this, a tabu step looks at a random window of them.
pub const TABU_WINDOW: usize = 128;
/// The tabu steps for a child at first, by the number of vertices.
pub const CHILD_STEPS: Linear = Linear::new(200, 16);
/// The generations after which an elite colouring replaces a parent.
pub const GENERATIONS_IN_A_CYCLE: usize = 10;
/// Parents that agree on this percentage of the vertices have converged.
pub const CONVERGED_PERCENT: usize = 99;

// Bounds.

/// The work of the short search for the first clique.
pub const FIRST_CLIQUE_WORK: u64 = 1 << 19;
/// The most of that work at one vertex.
pub const QUICK_CLIQUE_EFFORT: u64 = 1 << 14;
/// If that is not enough, only the neighbourhoods of the highest colours are searched, provided that
/// they hold at most the edges divided by this.
pub const NEIGHBORHOOD_DIVISOR: usize = 8;
/// The Mycielski bound is for cores of at most this many vertices.
pub const MAX_MYCIELSKI_VERTICES: usize = 4096;
/// The work of that bound.
pub const MYCIELSKI_DESCENT_WORK: u64 = 1 << 20;
/// The most work for removing dominated vertices.
pub const MAX_DOMINATION_WORK: u64 = 1 << 24;
/// It ends after this much work without a removal.
pub const DOMINATION_PATIENCE: u64 = 1 << 17;
/// The work of the complete search on one part of a join. It settles a few dozen vertices.
pub const JOIN_PART_WORK: u64 = 1 << 16;
/// Backtracking looks at every vertex in each step, so larger cores are left to clause learning.
pub const MAX_BACKTRACKING_VERTICES: usize = 1000;
/// The most clauses for clause learning.
pub const MAX_CLAUSES: u64 = 1 << 21;
/// A question is split into cubes after this much work, as short proofs are faster without them.
pub const WORK_BEFORE_SPLITTING: u64 = 1 << 22;
/// The number of cubes: enough for several threads to share them evenly.
pub const CUBE_COUNT: usize = 256;

// Dense cores.

/// A core is dense if its degeneracy is this percentage of its vertices.
pub const MIN_DENSE_PERCENT: usize = 25;
/// The searches for dense cores keep a matrix of bytes, and so take at most this many vertices.
pub const MAX_DENSE_VERTICES: usize = 4096;
/// Their share grows with the core, up to this many vertices.
pub const LEADING_DENSE_VERTICES: f64 = 1000.0;
/// Their shortest turn, by the number of edges.
pub const DENSE_TURN_WORK: Linear = Linear::new(40_000, 5);
/// In extraction, what each vertex weighs.
pub const VERTEX_WEIGHT: i16 = 200;
/// How much more the vertex of the highest degree weighs.
pub const DEGREE_BONUS: usize = 20;
/// The searches for all sets get a turn's work divided by this.
pub const EXTRACTION_DIVISOR: u64 = 12;
/// The fewest steps for one set.
pub const MIN_SET_STEPS: u64 = 50;
/// While a set is smaller than the last, its search goes on, up to this many times a turn's work.
pub const PATIENCE: f64 = 1.7;
/// The most vertices that extraction leaves to evolutionary search.
pub const MAX_REST_VERTICES: usize = 160;
/// The estimate of the independence number gets a turn's work divided by this.
pub const SET_SIZE_DIVISOR: u64 = 16;
/// Estimating the work for proving one limit on that number gets a turn's work divided by this.
pub const ESTIMATE_DIVISOR: u64 = 32;
/// As estimates are rough, the proof may take this multiple of a turn's work.
pub const MAX_LIMIT_OVERRUN: u64 = 3;
/// How far a dual moves for a vertex that is not covered at all, as a fraction of a typical dual.
pub const RELATIVE_PENALTY: f32 = 0.04;
/// The passes over the known sets between two searches for more.
pub const PASSES_BETWEEN_PRICINGS: usize = 8;
/// The steps of such a search, by the number of vertices.
pub const PRICING_STEPS: Linear = Linear::new(50, 1);
/// By the number of vertices, the most sets that one pricing adds.
pub const NEW_COLUMNS: Linear = Linear::new(50, 1);
/// The bound uses a moving average of the duals, over about the last of this many parts of the passes.
pub const AVERAGING_RATE: f32 = 6.0;
/// The most maximal independent sets that are listed.
pub const MAX_LISTED_SETS: usize = 1 << 18;
/// The listing gives up at a set of this many vertices, which keeps its recursion shallow.
pub const MAX_LISTED_SET_SIZE: usize = 64;
/// The listing gives up if the first vertices have this many times their share of the sets.
pub const EARLY_SETS_FACTOR: usize = 8;
/// An unused set is forgotten when its duals fall short of one by this much.
pub const COLUMN_MARGIN: f32 = 0.05;
/// The stages in which a colouring is rounded from the fractional one.
pub const DIVING_STAGES: usize = 16;
