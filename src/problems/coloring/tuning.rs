//! The tuning values of colouring. They decide speed and quality, never truth.
//!
//! *Work* is counted in the steps of a [`Meter`](crate::control::Meter), about one look at a
//! neighbour each. A [`Linear`] grows with the number of edges, unless its comment names another unit.

use std::ops::{Range, RangeInclusive};
use std::time::Duration;

use crate::engine::linear::Linear;

// The phases of a full solve.

/// The work of the default search, and the least and the most that it is given.
pub const DEFAULT_WORK: Linear = Linear::new(0, 1000);
pub const MIN_DEFAULT_WORK: u64 = 1 << 21;
pub const MAX_DEFAULT_WORK: u64 = 1 << 24;
/// On a core with more vertices than this, it ends after this much work without a gain.
pub const HUGE_CORE_VERTICES: usize = 1 << 15;
pub const MAX_FRUITLESS_WORK: u64 = 1 << 22;
/// A solve with a start first searches from there, with the default work divided by this.
pub const NEAR_START_DIVISOR: u64 = 8;
/// The work for colourings by Kempe interchange, and the random swaps for a vertex that is stuck.
pub const INTERCHANGE_PASS_WORK: Linear = Linear::new(1 << 16, 30);
pub const RANDOM_SWAPS: usize = 8;
/// The most bits that DSATUR may use to record which colours each vertex sees.
pub const MAX_DSATUR_BITS: usize = 1 << 28;
/// Pins that name more colours than this are not searched on: their clique would be too large.
pub const MAX_ANCHORS: usize = 2048;

/// The searches take turns. The work of a slice doubles with each turn, from the first to the second.
pub const FIRST_SLICE: u64 = 1 << 12;
pub const LONGEST_SLICE: u64 = 1 << 22;

/// How many slices of each turn go to each search.
#[derive(Clone, Copy)]
pub struct Slices {
    pub ejection: u64,
    pub evolution: u64,
    pub bound: u64,
    /// These two are for dense cores only.
    pub extraction: u64,
    pub dense_bound: u64,
}

/// On a dense core of up to this many vertices, evolution finds better colourings than extraction.
const SMALL_DENSE_CORE: usize = 400;
/// How the slices of the two change on such a core.
const SMALL_CORE_EVOLUTION_FACTOR: u64 = 4;
const SMALL_CORE_EXTRACTION_DIVISOR: u64 = 2;

impl Slices {
    pub fn for_dense_core(mut self, vertex_count: usize) -> Slices {
        if vertex_count <= SMALL_DENSE_CORE {
            self.evolution *= SMALL_CORE_EVOLUTION_FACTOR;
            self.extraction /= SMALL_CORE_EXTRACTION_DIVISOR;
        }
        self
    }
}

pub const DEFAULT_SLICES: Slices =
    Slices { ejection: 4, evolution: 2, bound: 1, extraction: 4, dense_bound: 4 };
pub const HUGE_CORE_SLICES: Slices = Slices { evolution: 0, bound: 0, ..DEFAULT_SLICES };
pub const NEAR_START_SLICES: Slices =
    Slices { ejection: 1, evolution: 0, bound: 0, extraction: 0, dense_bound: 0 };
/// With a time limit: for a single thread, then for threads 0, 2, ..., for thread 1, and for 3, 5, ....
pub const SINGLE_THREAD_SLICES: Slices =
    Slices { ejection: 2, evolution: 5, bound: 1, extraction: 8, dense_bound: 12 };
pub const EVEN_THREAD_SLICES: Slices =
    Slices { ejection: 0, evolution: 8, bound: 1, extraction: 8, dense_bound: 0 };
pub const BOUNDING_THREAD_SLICES: Slices =
    Slices { ejection: 3, evolution: 2, bound: 2, extraction: 0, dense_bound: 20 };
pub const ODD_THREAD_SLICES: Slices =
    Slices { ejection: 4, evolution: 4, bound: 0, extraction: 0, dense_bound: 0 };
/// `exact` gives the bound this many times as many slices.
pub const EXACT_BOUND_FACTOR: u64 = 8;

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
/// The tabu steps for a child: at first, by the number of vertices, and at most.
pub const CHILD_STEPS: Linear = Linear::new(0, 16);
pub const MIN_CHILD_STEPS: u64 = 1000;
pub const MAX_CHILD_STEPS: i32 = 1 << 24;
/// The generations after which an elite colouring replaces a parent.
pub const GENERATIONS_IN_A_CYCLE: usize = 10;
/// Parents that agree on this percentage of the vertices have converged.
pub const CONVERGED_PERCENT: usize = 99;

// Bounds.

/// The work of the short search for the first clique, and the most of it at one vertex.
pub const FIRST_CLIQUE_WORK: u64 = 1 << 19;
pub const QUICK_CLIQUE_EFFORT: u64 = 1 << 14;
/// It goes on in some neighbourhoods only, if their size is below the edges divided by this.
pub const NEIGHBORHOOD_DIVISOR: usize = 8;
/// The work for each vertex in the first search for a larger clique, and its growth with each search.
pub const FIRST_CLIQUE_EFFORT: u64 = 1 << 16;
pub const CLIQUE_EFFORT_GROWTH: u64 = 4;
/// Such a search waits until it can pay for this, and for its effort at up to this many vertices.
pub const CLIQUE_SETUP_WORK: Linear = Linear::new(0, 16);
pub const CLIQUE_ROOTS_PAID: u64 = 256;
/// The Mycielski bounds are for cores of at most this many vertices.
pub const MAX_MYCIELSKI_VERTICES: usize = 4096;
/// The work of the downward Mycielski bound, and the divisor of each turn for the upward one.
pub const MYCIELSKI_DESCENT_WORK: u64 = 1 << 20;
pub const MYCIELSKI_DIVISOR: u64 = 8;
/// The most work for removing dominated vertices, and the most between one removal and the next.
pub const MAX_DOMINATION_WORK: u64 = 1 << 24;
pub const DOMINATION_PATIENCE: u64 = 1 << 17;
/// The work of the complete search on one part of a join. It settles a few dozen vertices.
pub const JOIN_PART_WORK: u64 = 1 << 16;
/// Backtracking looks at every vertex in each step, so larger cores are left to clause learning.
pub const MAX_BACKTRACKING_VERTICES: usize = 1000;
/// Clause learning takes at most this many clauses, and starts after this much work for each.
pub const MAX_CLAUSES: usize = 1 << 21;
pub const WORK_BEFORE_CLAUSE: u64 = 32;
/// A question is split into cubes after this much work, as short proofs are faster without them.
pub const WORK_BEFORE_SPLITTING: u64 = 1 << 22;
/// The number of cubes, and the most work for making them.
pub const CUBE_COUNT: usize = 256;
pub const SPLITTING_WORK: u64 = 1 << 22;
/// An answer is within reach if it needs at most this much work for each second that is left.
pub const REACH_PER_SECOND: f64 = 5e8;
/// The time that counts as left in a solve with no limit.
pub const UNTIMED_REACH: Duration = Duration::from_secs(60);
/// An open-ended solve multiplies the bound's slices by these: before the last question is
/// split, and while an answer is within reach.
pub const UNSPLIT_FACTOR: u64 = 4;
pub const WITHIN_REACH_FACTOR: u64 = 32;

// Dense cores.

/// A core is dense if it has so many vertices, and its degeneracy is this percentage of them.
pub const DENSE_VERTICES: RangeInclusive<usize> = 50..=4096;
pub const MIN_DENSE_PERCENT: usize = 25;
/// The work of the first round, and of the longest.
pub const FIRST_ROUND_WORK: Linear = Linear::new(40_000, 5);
pub const MAX_ROUND_WORK: u64 = 1 << 40;
/// Extraction starts with this percentage of its first round's work, and so begins early.
pub const PREPAID_PERCENT: u64 = 87;
/// Evolution waits for this much work, about that of one generation, so that extraction comes first.
pub const EVOLUTION_DELAY: Linear = Linear::new(0, 32);
/// How often rounds that gain nothing can halve a search's share of the work.
pub const MAX_HALVINGS: u32 = 4;
/// The steps for which a vertex may not return to an independent set.
pub const SET_TENURE: Range<i16> = 3..12;
/// After this many steps a random vertex is forced into the set.
pub const STEPS_BETWEEN_KICKS: i16 = 100;
/// In extraction, what each vertex weighs, and how much more the one of the highest degree does.
pub const VERTEX_WEIGHT: i16 = 200;
pub const DEGREE_BONUS: usize = 20;
/// The searches for all sets get a round's work divided by this, and each at least so many steps.
pub const EXTRACTION_DIVISOR: u64 = 12;
pub const MIN_SET_STEPS: u64 = 50;
/// While a set is smaller than the last, its search goes on, up to this many times a round's work.
pub const PATIENCE: f64 = 1.7;
/// The most vertices that extraction leaves to evolutionary search.
pub const MAX_REST_VERTICES: usize = 160;
/// The estimate of the independence number gets a round's work divided by this.
pub const SET_SIZE_DIVISOR: u64 = 16;
/// Estimating the work for proving one limit on that number gets a round's work divided by this.
pub const ESTIMATE_DIVISOR: u64 = 32;
/// As estimates are rough, the proof may take this multiple of a round's work.
pub const MAX_LIMIT_OVERRUN: u64 = 3;
/// How far a dual moves for a vertex that is not covered at all, as a fraction of a typical dual.
pub const RELATIVE_PENALTY: f32 = 0.04;
/// The passes over the known sets, and then by the number of vertices the steps for finding more.
pub const PASSES_BETWEEN_PRICINGS: usize = 8;
pub const PRICING_STEPS: Linear = Linear::new(50, 1);
/// By the number of vertices, the most sets that one pricing adds.
pub const NEW_COLUMNS: Linear = Linear::new(50, 1);
/// Pass p of the fractional colouring counts this over p in the average of the duals.
pub const AVERAGING_RATE: f32 = 6.0;
/// The most maximal independent sets that are listed, and the largest.
pub const MAX_LISTED_SETS: usize = 1 << 18;
pub const MAX_LISTED_SET_SIZE: usize = 64;
/// The listing gives up if the first vertices have this many times their share of the sets.
pub const EARLY_SETS_FACTOR: usize = 8;
/// An unused set is forgotten when its duals fall short of one by this much.
pub const COLUMN_MARGIN: f32 = 0.05;
/// The stages in which a colouring is rounded from the fractional one.
pub const DIVING_STAGES: usize = 16;
