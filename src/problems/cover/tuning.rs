//! The tuning values of vertex cover and independent set. They decide speed and quality, never truth.
//!
//! *Work* is counted in the steps of a [`Meter`](crate::control::Meter), about one look at a
//! neighbour each. A *size* is a number of vertices plus edges, and is the unit of each [`Linear`]
//! unless its comment names another. A *share* is a fraction of the time that is left.

use crate::engine::linear::Linear;
use crate::graph::{Adjacency, Vertex, Weight};

/// Whether the mean degree is low enough that improvements are long chains of moves, as on roads
/// and meshes.
pub fn is_sparse(graph: &impl Adjacency) -> bool {
    2 * graph.edge_count() <= 8 * graph.vertex_count()
}

/// Whether degrees are so high that the reductions cost much and seldom apply.
pub fn is_dense(graph: &impl Adjacency) -> bool {
    graph.edge_count() >= 24 * graph.vertex_count()
}

// The phases of a full solve.

/// Nanoseconds for each unit of size that are kept back to hand the answer over by the deadline.
pub const HANDOVER_NANOS: u64 = 70;
/// With fewer nanoseconds than this for each unit of size, reducing may take all the time.
pub const REDUCING_NANOS: u64 = 1000;
/// In that case, the shares for a greedy set and for annealing, before the graph is reduced.
pub const LEAST_DEGREE_SHARE: f64 = 0.8;
pub const EARLY_ANNEALING_SHARE: f64 = 0.25;
/// The shares for reducing, on the main thread and on a helper.
pub const REDUCING_SHARE: f64 = 0.6;
pub const HELPER_REDUCING_SHARE: f64 = 0.3;
/// An open-ended solve divides the work of its first round by this, and gives it this share.
pub const FIRST_ROUND_DIVISOR: u64 = 4;
pub const FIRST_ROUND_SHARE: f64 = 0.5;
/// Nanoseconds for the first timed round, by the default work: some dozens of annealing sweeps.
pub const FIRST_TIMED_ROUND_NANOS: Linear = Linear::new(2_000_000, 2);
/// The share for the clique bound on the whole graph.
pub const BOUNDING_SHARE: f64 = 0.6;
/// That bound's work: this much always, and this much more if time allows, at this rate.
pub const GREEDY_BOUND_WORK: Linear = Linear::new(0, 4);
pub const BOUNDING_WORK: Linear = Linear::new(8_000_000, 5);
pub const BOUNDING_WORK_PER_MICRO: u64 = 8;
/// What replaces the second of those on a dense graph, in an open-ended solve.
pub const DENSE_BOUNDING_WORK: Linear = Linear::new(200_000, 0);
/// The work for a clique bound that must be cheap, as after `epa` or structural rounding.
pub const QUICK_BOUND_WORK: Linear = Linear::new(100_000, 12);

// The solve after an edit.

/// With a gap of at most this many vertices of the set's mean weight, it gets the usual work.
pub const MAX_PROVABLE_GAP: u64 = 2;
/// Otherwise it divides that work by one of these. On a sparse graph, the search on the kernel finds
/// what local search on the graph does not, and so keeps more of its work.
pub const TOUCH_UP_DIVISOR: u64 = 8;
pub const SPARSE_TOUCH_UP_DIVISOR: u64 = 2;
/// And it first gives this much work to local search from the repaired set.
pub const TOUCH_UP_WORK: Linear = Linear::new(2_000_000, 4).at_most_per_unit(1000);

// The algorithm for interval graphs.

/// The work of the search for a small pattern at one vertex.
pub const PATTERN_SEARCH_WORK: u64 = 64;
/// The same for a hole, and the factor by which it grows after a round that made little progress.
pub const MIN_HOLE_SEARCH_WORK: u64 = 256;
pub const HOLE_SEARCH_GROWTH: u64 = 8;

// Reducing.

/// About the work that is done in a second. It only guides how time is divided.
pub const WORK_PER_SECOND: f64 = 2e8;
/// Nanoseconds for each unit of size that setting up a search takes.
pub const SETUP_NANOS: u64 = 100;
/// The work for the gentle reductions, and for them on a dense graph.
pub const GENTLE_REDUCING_WORK: Linear = Linear::new(1_000_000, 200);
pub const DENSE_REDUCING_WORK: Linear = Linear::new(500_000, 20);
/// The work for the other reductions in a solve with no time limit.
pub const FULL_REDUCING_WORK: Linear = Linear::new(30_000_000, 20).at_most_per_unit(3000);
/// Those are skipped if the gentle ones leave this share of the vertices, on a dense graph or on one
/// above this size and with this many edges a vertex.
pub const RESISTING_SHARE: f64 = 0.98;
pub const RESISTING_SIZE: u64 = 500_000;
pub const RESISTING_EDGES_PER_VERTEX: usize = 4;
/// The linear relaxation is solved below this size, or below this many edges a vertex.
pub const LP_SIZE: u64 = 200_000;
pub const LP_EDGES_PER_VERTEX: usize = 3;
/// It is given up if it shows no promise within the work that is left, divided by this.
pub const LP_PATIENCE_DIVISOR: u64 = 4;
/// Structions are kept if they remove one in this many vertices.
pub const VERTICES_PER_STRUCTION_GAIN: usize = 10;
/// While they run, they may exceed [`max_edges_after_structions`] by this many edges.
pub const STRUCTION_SPARE_EDGES: usize = 1000;

/// Equal weights have more to lose, because the searches for them are the stronger ones.
pub fn max_edges_after_structions(edges: usize, had_equal_weights: bool) -> usize {
    if had_equal_weights { edges + edges / 4 } else { 2 * edges }
}

// The shape of a graph. A ball's *inner share* is the fraction of its vertices' edges that end in it.

/// The vertices in a small ball, and the inner share from which regions are solved exactly. Higher
/// degrees leave fewer vertices of a region free, and so need a higher share.
pub const SMALL_BALL: usize = 200;
pub const MIN_INNER_SHARE_SPARSE: f64 = 0.4;
pub const MIN_INNER_SHARE_DENSE: f64 = 0.6;
/// The vertices in a large ball, and the inner share from which a new numbering can pay.
pub const LARGE_BALL: usize = 2000;
pub const MIN_INNER_SHARE_TO_RENUMBER: f64 = 0.85;
/// Going between vertices whose numbers differ by this much is likely a cache miss.
pub const FAR_INDEX: Vertex = 1 << 14;

// The search on the components of a kernel.

/// The work of a default solve, by the size of the open components.
pub const DEFAULT_WORK: Linear = Linear::new(18_000_000, 6).at_most_per_unit(4000);
/// A component of up to this many vertices is first given this much work for an exact search.
pub const TINY_COMPONENT: usize = 64;
pub const TINY_COMPONENT_WORK: u64 = 200_000;
/// Up to this many vertices, an exact search often finishes.
pub const SMALL_COMPONENT: usize = 300;
/// Above this many vertices, branch and reduce waits for this many rounds.
pub const MAX_EARLY_BRANCHING_VERTICES: usize = 1000;
pub const ROUNDS_BEFORE_BRANCHING: u32 = 6;
/// Above this size there is no clause learning, and the clique bound waits for this many rounds.
pub const LARGE_COMPONENT_SIZE: u64 = 400_000;
pub const ROUNDS_BEFORE_LARGE_BOUND: u32 = 4;
/// The limits in vertices for edge weighting and for solving regions.
pub const MAX_EDGE_WEIGHTING_VERTICES: usize = 2048;
pub const MIN_VERTICES_FOR_REGIONS: usize = 200;
/// Clause learning needs a gap below so many vertices plus this share of the set.
pub const GAP_FOR_CLAUSES: (f64, f64) = (25.0, 0.05);
/// The focused search needs a gap below this one, which leaves few cliques empty.
pub const NARROW_GAP: (f64, f64) = (3.0, 0.05);
/// While the bound of clause learning is within this many vertices of the best, it has this favour.
pub const CLAUSES_CLOSE_VERTICES: f64 = 8.0;
pub const CLAUSES_CLOSE_FAVOR: f64 = 3.0;
/// Above such a gap, cliques explain the graph badly. Then the eigenvalue bound is tried from this
/// many edges a vertex, and vertex penalties for sets of up to this many vertices.
pub const WIDE_GAP: (f64, f64) = (0.5, 0.15);
pub const EIGENVALUE_EDGES_PER_VERTEX: usize = 7;
pub const MAX_SET_FOR_PENALTIES: f64 = 50.0;
/// The eigenvalue bound's proof may take this share of the time left, and this multiple of its part
/// of a round.
pub const MAX_PROVING_SHARE: f64 = 0.5;
pub const MAX_PROVING_OVERRUN: f64 = 1.5;
/// The share of its part that it always spends on lowering the eigenvalue.
pub const MIN_IMPROVING_SHARE: f64 = 0.2;
/// The favour of a tactic that gains nothing, and the share of its old favour that a round keeps.
pub const MIN_FAVOR: f64 = 0.15;
pub const FAVOR_MEMORY: f64 = 0.3;
/// What a better bound counts for in a tactic's yield, beside a better set.
pub const WORTH_OF_BOUND: f64 = 0.2;

/// The work of a local search between two reports to other threads.
pub const WORK_BETWEEN_REPORTS: Linear = Linear::new(2_000_000, 40);

/// The factor on the share of clause learning. One thread of several specialises in it, because two
/// would learn the same clauses.
pub fn clause_factor(thread: u64) -> f64 {
    if thread == 1 { 16.0 } else { 0.3 }
}

/// Whether a component gets the tactics for sparse graphs.
pub fn is_sparse_component(graph: &impl Adjacency) -> bool {
    graph.edge_count() <= 12 * graph.vertex_count()
}

/// The least and most work for the clique bound of a component, after so many rounds.
pub fn clique_bound_work(size: u64, rounds: u32) -> (u64, u64) {
    (40 * size, size * (200 << rounds.min(8)))
}

/// A clique's candidates are ranked by their common neighbours from this many on.
pub const MIN_RANKED_CANDIDATES: usize = 8;
/// Ranking pauses when it would leave the uncovered vertices less than this share of their work.
pub const RESERVED_FOR_COVERING: f64 = 0.5;
/// From this many candidates on, ranking instead needs work of their number times the edges, divided
/// by the second number.
pub const MANY_CANDIDATES: usize = 64;
pub const RANKING_COST_DIVISOR: usize = 8;

// The exact search on bitsets.

/// It replaces branch and reduce where one in this many pairs is an edge. Unequal weights blunt the
/// reductions, which moves the break-even point.
pub const BITSET_SPARSITY: usize = 8;
pub const WEIGHTED_BITSET_SPARSITY: usize = 16;
/// The most work for the annealing before it, and for an estimate of its own work.
pub const FIRST_ANNEAL_WORK: Linear = Linear::new(200_000, 10);
pub const MAX_ESTIMATING_WORK: u64 = 1_000_000;
/// An estimate need not be exact above this much work.
pub const HOPELESS_WORK: f64 = 1e13;
/// It runs if the estimate is at most this multiple of the work that the whole search has left.
pub const ESTIMATE_TOLERANCE: f64 = 2.0;
/// It also runs below this estimate, because a small budget allows only a rough one.
pub const ALWAYS_TRIED_WORK: f64 = 2e6;
/// It is expected to finish soon if the estimate is at most this multiple of the round.
pub const BITSET_ROUNDS: f64 = 200.0;

/// With a time limit, a round of fixed work lets it run on if it needs less than this much.
pub const SHORT_PROOF_WORK: f64 = 5e7;

/// How a round is divided.
pub mod shares {
    /// Shares of the whole round: for the first annealing and the estimate, and then for the search
    /// on bitsets, if it is expected to finish soon or later.
    pub const FIRST_ANNEAL: f64 = 0.2;
    pub const ESTIMATE: f64 = 0.1;
    pub const BITSETS_SOON: f64 = 0.95;
    pub const BITSETS_LATER: f64 = 0.5;
    /// The share of its own time that annealing cools for. The rest is for merging its result.
    pub const COOLING: f64 = 0.95;

    /// The other tactics divide the rest of the round in these proportions.
    pub const ANNEAL: f64 = 1.0;
    pub const ANNEAL_SMALL: f64 = 0.3;
    pub const CLIQUES: f64 = 2.0;
    pub const CLIQUES_AGAIN: f64 = 0.1;
    pub const EIGENVALUE: f64 = 5.0;
    pub const PENALTIES: f64 = 5.0;
    pub const FILL_CLIQUES_SPARSE: f64 = 4.0;
    pub const FILL_CLIQUES_DENSE: f64 = 24.0;
    pub const WEIGH_EDGES_SPARSE: f64 = 1.0;
    pub const WEIGH_EDGES_DENSE: f64 = 4.0;
    pub const REGIONS: f64 = 3.0;
    pub const CLAUSES_SPARSE: f64 = 2.0;
    pub const CLAUSES_DENSE: f64 = 0.2;
    /// On a dense graph, once clause learning has lowered the bound.
    pub const CLAUSES_LEADING: f64 = 24.0;
    pub const BRANCH_SMALL: f64 = 3.0;
    pub const BRANCH: f64 = 0.2;
}

// Local searches and clause learning.

/// The share of the vertices that have a penalty, which the fading of penalties aims at.
pub const PENALIZED_SHARE: f64 = 0.75;
/// In annealing, an evicted vertex makes only gaining moves for up to this many sweeps.
pub const MAX_TABU_SWEEPS: u64 = 8;
/// The first and last temperature, in the mean weight of the set's vertices. With unequal weights,
/// the first varies at random by up to a half.
pub const TEMPERATURES: (f64, f64) = (0.15, 0.08);
pub const WEIGHTED_TEMPERATURES: (f64, f64) = (0.2, 0.02);
/// A dense graph with equal weights freezes sooner, so time below this range would be lost.
pub const DENSE_TEMPERATURES: (f64, f64) = (0.165, 0.125);
/// The first, least and greatest number of vertices in a region that is solved exactly.
pub const FIRST_REGION: usize = 100;
pub const MIN_REGION: usize = 20;
pub const MAX_REGION: usize = 4000;
/// The work for a region's exact search, for each of its vertices.
pub const BALL_WORK_PER_VERTEX: u64 = 500;
/// Edge weighting looks for the cheapest vertex among this many at most.
pub const EDGE_WEIGHTING_WINDOW: usize = 2048;
/// Failures within one core beyond this many are free, which only weakens the bound.
pub const MAX_COUNTED_FAILURES: Weight = 32;

// The focused search.

pub struct FocusedStyle {
    /// How many further steps a vertex's loss allows for.
    pub look_ahead: u32,
    /// A clique's penalty falls with a chance of its excess over 1, divided by this.
    pub max_excess_penalty: u32,
    pub min_steps_between_merges: usize,
}

/// Small cliques pass a vacancy along, so looking ahead pays there, and penalties do not.
pub const SPARSE_FOCUS: FocusedStyle =
    FocusedStyle { look_ahead: 2, max_excess_penalty: 1, min_steps_between_merges: 500 };
pub const DENSE_FOCUS: FocusedStyle =
    FocusedStyle { look_ahead: 0, max_excess_penalty: 400, min_steps_between_merges: 5000 };
/// It does not look ahead from a vertex with more neighbours than this.
pub const MAX_LOOK_AHEAD_DEGREE: usize = 128;
/// It merges with the best set after one step for this many vertices, and goes back to that set if
/// it has fallen this many vertices behind.
pub const VERTICES_PER_FOCUSED_STEP: usize = 3;
pub const MAX_FOCUSED_LAG: Weight = 60;

// The searches for a clique bound.

/// The most cliques in a conflict. A larger one uses up more cliques than its gain is worth.
pub const MAX_CONFLICT_CLIQUES: usize = 64;
/// The largest clique whose vertices are all tested by unit propagation.
pub const MAX_TESTED_CLIQUE: usize = 4;
/// Above this degree, testing edges one by one is cheaper than marking all neighbours.
pub const HUB_DEGREE: usize = 128;
/// Iterated greedy gives up after this many passes without a gain.
pub const REGROUPING_PATIENCE: u32 = 60;

// The reduction rules.

/// The most vertices that one test for confinement gathers.
pub const MAX_CONFINING_SET: usize = 8;
/// Twins are sought among a neighbour's neighbours only if it has no more than this many.
pub const MAX_TWIN_PIVOT_DEGREE: u32 = 256;
/// The costlier rules are dropped if, within this much work, they remove fewer than one in so many of
/// the vertices that they try, or of all that are left.
pub const RULE_REVIEW_WORK: usize = 2_000_000;
pub const MAX_TRIES_PER_REMOVAL: usize = 50;
pub const MAX_VERTICES_PER_REMOVAL: usize = 1000;
/// The vertices that a trial struction may add, in successive passes.
pub const BLOW_UP_GROWTHS: [isize; 6] = [0, 2, 6, 16, 48, 128];
/// The work after which trial structions are judged by their progress.
pub const BLOW_UP_REVIEW_WORK: u64 = 3_000_000;
