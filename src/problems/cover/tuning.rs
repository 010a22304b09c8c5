//! The tuning values of vertex cover and independent set, in the units of
//! [`engine::tuning`](crate::engine::tuning). A *share* is a fraction of the time that is left.

use crate::engine::linear::Linear;
use crate::graph::{Vertex, Weight};

// The kind of graph.

pub const MAX_SPARSE_EDGES_PER_VERTEX: usize = 4;
pub const MAX_MODERATE_EDGES_PER_VERTEX: usize = 12;
/// Above this size a graph does not fit the cache, and the costlier methods do not pay.
pub const LARGE_SIZE: u64 = 400_000;
/// Up to this many vertices, an exact search often finishes.
pub const SMALL_COMPONENT: usize = 300;
/// The shape is judged from this many balls. A ball's *inner share* is the fraction of its vertices'
/// edges that end in it.
pub const SAMPLED_BALLS: usize = 8;
/// The vertices in a ball that is tested for an exact search of regions.
pub const SMALL_BALL: usize = 200;
/// The inner share that such a ball needs.
pub const MIN_INNER_SHARE_SPARSE: f64 = 0.4;
/// High degrees leave fewer vertices of a region free, so a dense graph needs this one.
pub const MIN_INNER_SHARE_DENSE: f64 = 0.6;
/// The vertices in a ball that is tested for renumbering, and the most in a region.
pub const LARGE_BALL: usize = 2000;
/// The inner share from which a new numbering can pay.
pub const MIN_INNER_SHARE_TO_RENUMBER: f64 = 0.85;
/// Going between vertices whose numbers differ by this much is likely a cache miss.
pub const FAR_INDEX: Vertex = 1 << 14;

// Short time limits.

/// Nanoseconds for each edge that are kept back to lift and merge the results by the deadline.
pub const CLOSING_NANOS: u64 = 40;
/// With fewer nanoseconds than this for each unit of size, reducing may take all the time.
pub const REDUCING_NANOS: u64 = 1000;
/// In that case, a greedy set comes first, with this share.
pub const LEAST_DEGREE_SHARE: f64 = 0.8;
/// Annealing follows it, with this share.
pub const EARLY_ANNEALING_SHARE: f64 = 0.25;

// The default solve.

/// The work of its search, by the size of the open components.
pub const DEFAULT_WORK: Linear = Linear::new(18_000_000, 6).at_most_per_unit(4000);
/// The work for a first clique bound on a component.
pub const CLIQUE_BOUND_WORK: Linear = Linear::new(2_000_000, 40).at_most_per_unit(200);
/// The work for greedy cliques on the whole graph.
pub const GREEDY_BOUND_WORK: Linear = Linear::new(200_000, 4);
/// The work for tightening their bound.
pub const WHOLE_BOUND_WORK: Linear = Linear::new(8_000_000, 5);
/// The work for a clique bound that must be cheap, as after `epa` or structural rounding.
pub const QUICK_BOUND_WORK: Linear = Linear::new(100_000, 12);
/// For the bound from the groups that the graph was given with.
pub const GROUP_BOUND_WORK: Linear = Linear::new(2_000_000, 12);

// The solve after a few edits.

/// With a gap of at most this many vertices of the set's mean weight, it gets the usual work.
pub const MAX_PROVABLE_GAP: u64 = 2;
/// Otherwise it divides that work by this.
pub const AFTER_EDIT_DIVISOR: u64 = 8;
/// Or by this on a sparse graph, where the kernel shows what local search on the graph misses.
pub const SPARSE_AFTER_EDIT_DIVISOR: u64 = 2;
/// It first gives this much work to local search from the repaired set.
pub const AFTER_EDIT_WORK: Linear = Linear::new(2_000_000, 4).at_most_per_unit(1000);

// Reducing.

/// The work for the rules that keep equal weights equal.
pub const GENTLE_REDUCING_WORK: Linear = Linear::new(1_000_000, 200);
/// The work for the linear relaxation and structions.
pub const FULL_REDUCING_WORK: Linear = Linear::new(30_000_000, 20).at_most_per_unit(3000);
/// Those are skipped on a large or dense graph if the gentle rules leave this share of its vertices.
pub const RESISTING_SHARE: f64 = 0.98;
/// The relaxation is given up if it shows no cut within the work that is left, divided by this.
pub const LP_PATIENCE_DIVISOR: u64 = 4;
/// Structions are kept if the share of vertices that they remove exceeds the share of edges that
/// they add by this.
pub const MIN_STRUCTION_GAIN: f64 = 0.1;
/// With unequal weights, the added edges count for only this much.
pub const WEIGHTED_EDGE_COST: f64 = 0.25;
/// They stop once the added edges count for this share.
pub const MAX_EDGE_GROWTH: f64 = 0.25;
/// However small the graph, they may try this many more edges.
pub const STRUCTION_SPARE_EDGES: usize = 1000;
/// The vertices that a trial struction may add, in successive passes.
pub const BLOW_UP_GROWTHS: [isize; 6] = [0, 2, 6, 16, 48, 128];
/// Trial structions go on while they promise to remove this share of the vertices.
pub const MIN_BLOW_UP_YIELD: f64 = 0.25;
/// The work after which the costlier rules are judged by their progress.
pub const REVIEW_WORK: u64 = 2_000_000;
/// They are dropped if they remove fewer than one in this many of the vertices that they try.
pub const MAX_TRIES_PER_REMOVAL: usize = 50;
/// They are also dropped if they remove fewer than one in this many of all vertices.
pub const MAX_VERTICES_PER_REMOVAL: usize = 1000;
/// The most vertices that one test for confinement gathers.
pub const MAX_CONFINING_SET: usize = 8;
/// Twins are sought among a neighbour's neighbours only if it has no more than this many.
pub const MAX_TWIN_PIVOT_DEGREE: u32 = 256;

// When a search applies. Gaps are in vertices of the set's mean weight.

/// Where cliques explain a graph well, the gap is about this share of the set.
pub const USUAL_GAP_SHARE: f64 = 0.05;
/// The focused search needs few empty cliques, and so a gap of at most this much more.
pub const FOCUSED_GAP: f64 = 3.0;
/// Clause learning needs a gap of at most this much more.
pub const MAX_SAT_GAP: f64 = 25.0;
/// Its prospect is good while its own bound is at most this far behind the best.
pub const MAX_SAT_LAG: f64 = 8.0;
/// Above this share of the set, a gap calls for the eigenvalue bound and for vertex penalties.
pub const WIDE_GAP_SHARE: f64 = 0.15;
/// The largest set for vertex penalties, which rebuild it at each restart.
pub const MAX_SET_FOR_PENALTIES: usize = 50;
/// The search on bitsets replaces branch and reduce where one in this many pairs is an edge.
pub const BITSET_SPARSITY: usize = 8;
/// The same with unequal weights, which blunt the reductions.
pub const WEIGHTED_BITSET_SPARSITY: usize = 16;
/// On a sparser component of up to this many vertices, both run.
pub const MAX_SPARSE_BITSET_VERTICES: usize = 1000;
/// The work for estimating that search.
pub const ESTIMATING_WORK: u64 = 1_000_000;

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
/// It does not look ahead from a vertex with more neighbours than this.
pub const MAX_LOOK_AHEAD_DEGREE: usize = 128;
/// It merges with the best set after one step for this many vertices.
pub const VERTICES_PER_FOCUSED_STEP: usize = 3;
/// It goes back to the best set if it has fallen this many vertices behind.
pub const MAX_FOCUSED_LAG: Weight = 60;

// The clique bound.

/// A clique's candidates are ranked by their common neighbours from this many on.
pub const MIN_RANKED_CANDIDATES: usize = 8;
/// Ranking pauses when it would leave the uncovered vertices less than this share of their work.
pub const RESERVED_FOR_COVERING: f64 = 0.5;
/// From this many candidates on, ranking waits for ample work instead.
pub const MANY_CANDIDATES: usize = 64;
/// That is the number of candidates times the edges, divided by this.
pub const RANKING_COST_DIVISOR: usize = 8;
/// The work at each vertex in the first passes that tighten the bound.
pub const SHORT_SEARCH_WORK: u64 = 600;
/// The same in the second passes, which fewer vertices need.
pub const LONG_SEARCH_WORK: u64 = 4000;
/// The most cliques in a conflict. A larger one uses up more cliques than its gain is worth.
pub const MAX_CONFLICT_CLIQUES: usize = 64;
/// The largest clique whose vertices are all tested by unit propagation.
pub const MAX_TESTED_CLIQUE: usize = 4;
/// Above this degree, testing edges one by one is cheaper than marking all neighbours.
pub const HUB_DEGREE: usize = 128;
/// Iterated greedy gives up after this many passes without a gain.
pub const REGROUPING_PATIENCE: u32 = 60;

// The algorithm for interval graphs.

/// The work of the search for a small pattern at one vertex.
pub const PATTERN_SEARCH_WORK: u64 = 64;
/// The work of the search for a hole at one vertex, at first.
pub const MIN_HOLE_SEARCH_WORK: u64 = 256;
/// The factor by which that grows after a round that made little progress.
pub const HOLE_SEARCH_GROWTH: u64 = 8;
