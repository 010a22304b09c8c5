//! The tuning values of the analysis, in the units of [`engine::tuning`](crate::engine::tuning). A
//! *share* is a fraction of the time that is left.

use crate::engine::linear::Linear;

// The first passes.

/// The work for narrowing an obstruction down to a minimal one.
pub const OBSTRUCTION_WORK: Linear = Linear::new(20_000_000, 100);
/// The work for a packing of obstructions.
pub const PACKING_WORK: Linear = Linear::new(6_000_000, 50);
/// The share for the packings of all classes, and the modulators that they suggest.
pub const PACKING_SHARE: f64 = 0.15;
/// Of a packing's work, that for each of the two passes that search near single vertices.
pub const LOCAL_PACKING_WORK: Linear = Linear::new(2_000_000, 4);
/// The work for one obstruction at a vertex that the greedy member lacks.
pub const SUSPECT_WORK: u64 = 512;
/// The work for making modulators minimal, where each vertex needs a membership test.
pub const TESTING_WORK: Linear = Linear::new(220_000_000, 100);
/// The same on a graph that is near the class.
pub const NEAR_TESTING_WORK: Linear = Linear::new(320_000_000, 600);
/// A graph is near if its packing has at most this many obstructions.
pub const NEAR_OBSTRUCTIONS: usize = 100;
/// Testing ends early if this much work gets through almost none of the vertices.
pub const TESTING_PATIENCE: Linear = Linear::new(25_000_000, 40);
/// Up to this size such tests are cheap, so a search of fixed work may leave needless vertices.
pub const MAX_CHEAPLY_TESTED_SIZE: u64 = 10_000;
/// An edge in no triangle makes its ends this many edges more suspect.
pub const LONELY_EDGE_BLAME: f32 = 16.0;
/// The neighbours that are tried for a triangle on an edge.
pub const TRIANGLE_TRIES: usize = 16;

// The portfolio.

/// The work of the searches for one class, without a time limit.
pub const FIXED_WORK: Linear = Linear::new(1_500_000, 100);
/// The most that this grows to on a large graph.
pub const MAX_FIXED_WORK: Linear = Linear::new(10_000_000, 4);
/// A graph of at most so many vertices can often be solved exactly.
pub const SMALL_VERTICES: usize = 128;
/// Each class then gets this much more work.
pub const SMALL_WORK: u64 = 7_000_000;
/// The share of the time that the searches get. The rest is for making the modulators minimal.
pub const SEARCH_SHARE: f64 = 0.94;
/// A class whose bounds come from a cover or from another class has its work divided by this.
pub const MINOR_CLASS_DIVISOR: u64 = 3;
/// On a graph of more vertices than this, its own search adds nothing unless the graph is dense.
pub const MAX_MINOR_SEARCH_VERTICES: usize = 500;
/// The most parts that are searched separately. The smallest of the others are searched as one.
pub const MAX_PARTS: usize = 1000;
/// The most edges in a complement that is built, by the graph's edges.
pub const MAX_COMPLEMENT_EDGES: Linear = Linear::new(30_000, 4);

// Covers.

/// The work of the search for a largest clique.
pub const CLIQUE_WORK: Linear = Linear::new(1_000_000, 10);
/// The most edges in the copy that stands for a split graph's clique, by the graph's edges.
pub const MAX_CLIQUE_COPY_EDGES: Linear = Linear::new(200_000, 2);
/// About the work for making and reducing the two copies of a graph.
pub const COPYING_WORK: Linear = Linear::new(0, 200);

// Annealing.

/// The first temperature, as a multiple of the mean weight.
pub const HOTTEST: f64 = 0.22;
/// The last temperature.
pub const COLDEST: f64 = 0.09;
/// With unequal weights there are smaller steps, so temperatures are lower by this factor.
pub const UNEQUAL_TEMPERATURE_FACTOR: f64 = 0.7;
/// A vertex of higher degree is tried less often, in proportion.
pub const HUB_DEGREE: usize = 32;

// Branch and cut.

/// The least amount by which x must violate a row for it to be added.
pub const MIN_VIOLATION: f64 = 0.01;
/// Hildreth's sweeps in each proximal step.
pub const SWEEPS_PER_PROXIMAL_STEP: usize = 2;
/// The factor, below 2, by which each update is lengthened.
pub const OVER_RELAXATION: f64 = 1.3;
/// The proximal steps in a round of cuts at the root.
pub const ROOT_PROXIMAL_STEPS: usize = 4;
/// The same at any other node.
pub const PROXIMAL_STEPS: usize = 8;
/// The length of a proximal step.
pub const STEP_LENGTH: f64 = 2.5;
/// At the root it starts at this length, and grows by as much each round.
pub const FIRST_STEP_LENGTH: f64 = 0.25;
/// The root branches after so many rounds of cuts without progress, by hundreds of vertices.
pub const ROOT_PATIENCE: Linear = Linear::new(4, 1);
/// At the root, progress is to close this fraction of the gap.
pub const ROOT_MIN_GAIN: f64 = 0.01;
/// Any other node branches after one round that closes less than this fraction.
pub const MIN_GAIN: f64 = 0.25;
/// The slower searches for cuts run if cliques or stars gave fewer than this for each vertex.
pub const SCARCE_CUTS: f64 = 0.3;
/// The most numbers, of 8 bytes, in the waiting nodes. Beyond that the search goes depth first,
/// and with as many again it stops branching.
pub const MAX_WAITING_SIZE: usize = 2_000_000;
/// The most work of one round of cuts.
pub const SEPARATION_WORK: Linear = Linear::new(100_000, 30);
/// The work of the search for a pattern at one vertex.
pub const PATTERN_WORK: u64 = 300;
/// The same for a cycle.
pub const CYCLE_WORK: u64 = 1000;
/// The search for a non-planar subgraph is slow, and starts from one vertex in this many.
pub const SEEDS_PER_KURATOWSKI_SEARCH: u32 = 16;
/// The cliques or stars that are tried at one vertex.
pub const GREEDY_ATTEMPTS: usize = 4;
/// The most neighbours that they are chosen from.
pub const MAX_GREEDY_CANDIDATES: usize = 128;
/// The most that is added at random to each neighbour's x, so that the attempts differ.
pub const GREEDY_NOISE: f64 = 0.1;
/// The remaining degrees at which cores are peeled, as multiples of what the class allows.
pub const CORE_THRESHOLDS: [f64; 4] = [1.0, 1.2, 1.5, 2.0];

// The 2-approximation for cluster graphs.

/// The sizes of the samples of a vertex's neighbours in which a hole is sought first.
pub const HOLE_SAMPLES: [usize; 3] = [12, 48, 192];
/// The most neighbours, twins counted once, whose complement is built.
pub const MAX_COMPLEMENTED_NEIGHBORS: usize = 10_000;
