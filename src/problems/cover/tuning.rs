//! The tuning values of vertex cover and independent set, in the units of
//! [`engine::tuning`](crate::engine::tuning).

use crate::engine::linear::Linear;
use crate::graph::Weight;

// The kind of graph.

pub const MAX_SPARSE_EDGES_PER_VERTEX: usize = 4;
pub const MAX_MODERATE_EDGES_PER_VERTEX: usize = 12;
/// Above this size a graph does not fit the cache, and the costlier methods do not pay.
pub const LARGE_SIZE: u64 = 400_000;
/// The shape is judged from this many balls. A ball's *inner share* is the fraction of its vertices'
/// edges that end in it.
pub const SAMPLED_BALLS: usize = 8;
/// From this inner share on, a graph has small separators.
pub const MIN_INNER_SHARE: f64 = 0.6;
/// The most vertices in a region, and in the sample that judges a numbering.
pub const LARGE_BALL: usize = 2000;

// Short time limits.

/// Nanoseconds for each edge that are kept back to lift and merge the results by the deadline.
pub const CLOSING_NANOS: u64 = 40;
/// With fewer nanoseconds than this for each unit of size, reducing may take all the time.
pub const REDUCING_NANOS: u64 = 1000;

// The default solve.

/// The work of its search, by the size of the open components.
pub const DEFAULT_WORK: Linear = Linear::new(18_000_000, 6).at_most_per_unit(4000);
/// The work for a first clique bound on a component.
pub const CLIQUE_BOUND_WORK: Linear = Linear::new(2_000_000, 40).at_most_per_unit(200);
/// The work for a clique bound on the whole graph.
pub const WHOLE_BOUND_WORK: Linear = Linear::new(8_000_000, 9);
/// The work for one that must be cheap, as after `epa` or for a connected cover.
pub const QUICK_BOUND_WORK: Linear = Linear::new(400_000, 12);

// Reducing.

/// The work for the rules that keep equal weights equal.
pub const GENTLE_REDUCING_WORK: Linear = Linear::new(1_000_000, 200);
/// The work for the linear relaxation and structions.
pub const FULL_REDUCING_WORK: Linear = Linear::new(30_000_000, 20).at_most_per_unit(3000);
/// Structions are kept if the share of vertices that they remove exceeds the share of edges that
/// they add by this.
pub const MIN_STRUCTION_GAIN: f64 = 0.1;
/// With unequal weights, the added edges count for only this much.
pub const WEIGHTED_EDGE_COST: f64 = 0.25;
/// The most vertices that a trial struction may add, in the last pass.
pub const MAX_BLOW_UP: isize = 80;
/// A struction reads at most this many list entries, tries as many sets, and copies as many edges.
pub const MAX_STRUCTION_WORK: usize = 2048;
/// Trial structions go on while they promise to remove this share of the vertices.
pub const MIN_BLOW_UP_YIELD: f64 = 0.25;
/// Reductions are judged too slow if they remove fewer than one in this many of the vertices tried.
pub const MAX_TRIES_PER_REMOVAL: usize = 50;
/// On a large graph, they also are if they remove fewer than one in this many of all vertices.
pub const MAX_VERTICES_PER_REMOVAL: usize = 1000;
/// The most vertices that one test for confinement gathers.
pub const MAX_CONFINING_SET: usize = 8;

// When a search applies. Gaps are in vertices of the set's mean weight.

/// Clause learning can close about this much of a gap, beyond what local search will.
pub const MAX_SAT_GAP: f64 = 25.0;
/// Above this share of the set, a gap calls for the eigenvalue bound and for vertex penalties.
pub const WIDE_GAP_SHARE: f64 = 0.15;
/// The largest set for vertex penalties, which rebuild it at each restart.
pub const MAX_SET_FOR_PENALTIES: usize = 50;
/// The search on bitsets replaces branch and reduce where one in this many pairs is an edge.
pub const BITSET_SPARSITY: usize = 8;
/// The same with unequal weights, which blunt the reductions.
pub const WEIGHTED_BITSET_SPARSITY: usize = 16;

// Local searches and clause learning.

/// The first and last temperature of annealing, in the mean weight of the set's vertices.
pub struct Cooling {
    pub hot: f64,
    pub cold: f64,
}

pub const COOLING: Cooling = Cooling { hot: 0.15, cold: 0.08 };
/// Unequal weights have finer steps to settle.
pub const WEIGHTED_COOLING: Cooling = Cooling { hot: 0.2, cold: 0.02 };
/// A dense graph freezes sooner, so time below this range would be lost.
pub const DENSE_COOLING: Cooling = Cooling { hot: 0.165, cold: 0.125 };
/// In annealing, an evicted vertex makes only gaining moves for up to this many sweeps.
pub const MAX_TABU_SWEEPS: u64 = 8;
/// Vertex penalties fade at the rate that leaves this share of the vertices with one.
pub const PENALIZED_SHARE: f64 = 0.75;
/// The vertices of a region around an edit, and of the first region of a search.
pub const BALL_SIZE: usize = 100;
/// A solved region makes the next larger by its size over this. A failure halves it.
pub const BALL_GROWTH_DIVISOR: usize = 16;
/// The work for a region's exact search, for each of its vertices.
pub const BALL_WORK_PER_VERTEX: u64 = 500;
/// Edge weighting looks for the cheapest vertex among this many, and suits no larger component.
pub const EDGE_WEIGHTING_WINDOW: usize = 2048;
/// Clause learning counts up to this many unmet cliques in one core. A lower limit makes fewer
/// clauses, and can only weaken the bound.
pub const MAX_COUNTED_FAILURES: Weight = 32;

// The focused search.

pub struct FocusedStyle {
    /// How many further steps a vertex's loss allows for.
    pub look_ahead: u32,
    /// A clique's penalty falls with a chance of its excess over 1, divided by this.
    pub max_excess_penalty: u32,
    pub min_steps_between_merges: usize,
}

/// Filling a small clique mostly empties just one other, so it pays to look along that chain.
pub const SPARSE_FOCUS: FocusedStyle =
    FocusedStyle { look_ahead: 2, max_excess_penalty: 1, min_steps_between_merges: 500 };
/// Large cliques offer so many moves that penalties guide the search better.
pub const DENSE_FOCUS: FocusedStyle =
    FocusedStyle { look_ahead: 0, max_excess_penalty: 400, min_steps_between_merges: 5000 };
/// It merges with the best set after one step for this many vertices.
pub const VERTICES_PER_FOCUSED_STEP: usize = 3;

// The clique bound.

/// Searches look at no more of a vertex's cliques and conflicts than this, so a heavy hub costs little.
pub const PIECES_SEEN: usize = 8;
/// The work at each vertex in the first passes that tighten the bound. With more, they would not
/// get through a large mesh.
pub const FIRST_TIGHTENING_WORK: u64 = 600;
/// The same in the second passes, which fewer vertices need.
pub const SECOND_TIGHTENING_WORK: u64 = 4000;
/// The most cliques in a conflict. A larger one uses up more cliques than its gain is worth.
pub const MAX_CONFLICT_CLIQUES: usize = 64;
/// The largest clique whose vertices are all tested by unit propagation.
pub const MAX_TESTED_CLIQUE: usize = 4;

// The algorithms for cluster and interval graphs.

/// The most vertices in the bit matrix that neighbourhoods share, as a multiple of one of them.
pub const MAX_WINDOW_FACTOR: usize = 4;
/// The work of the search for a small pattern at one vertex.
pub const PATTERN_SEARCH_WORK: u64 = 64;
