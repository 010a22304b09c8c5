//! The tuning values of the analysis. They decide speed and quality, never truth.
//!
//! *Work* is counted in the steps of a [`Meter`](crate::control::Meter). The unit of each [`Linear`]
//! is the graph's vertices plus edges, unless its comment names another. A *share* is a fraction of
//! a budget, or of the time that is left.

use crate::engine::linear::Linear;

// The first passes.

/// The work for narrowing an obstruction down to a minimal one, and its share of one class's time.
pub const OBSTRUCTION_WORK: Linear = Linear::new(20_000_000, 100);
pub const OBSTRUCTION_SHARE: f64 = 0.4;
/// The work for a packing of obstructions, and the share for it and the modulators that follow.
pub const PACKING_WORK: Linear = Linear::new(6_000_000, 50);
pub const PACKING_SHARE: f64 = 0.15;
/// Of that, the work for each of the two passes that search near single vertices.
pub const LOCAL_PACKING_WORK: Linear = Linear::new(2_000_000, 4);
/// The work for one obstruction at a vertex that the greedy member lacks.
pub const SUSPECT_WORK: u64 = 512;
/// The work for making modulators minimal, where each vertex needs a membership test. A graph whose
/// packing has at most so many obstructions is near the class, and gets the larger amount.
pub const TESTING_WORK: Linear = Linear::new(220_000_000, 100);
pub const NEAR_TESTING_WORK: Linear = Linear::new(320_000_000, 600);
pub const NEAR_OBSTRUCTIONS: usize = 100;
/// Testing ends early if this much work gets through almost none of the vertices.
pub const TESTING_PATIENCE: Linear = Linear::new(25_000_000, 40);
/// Up to this size such tests are cheap, so a search of fixed work may leave needless vertices.
pub const MAX_CHEAPLY_TESTED_SIZE: u64 = 10_000;
/// An edge in no triangle makes its ends this many edges more suspect. So many neighbours are tried.
pub const LONELY_EDGE_BLAME: f32 = 16.0;
pub const TRIANGLE_TRIES: usize = 16;

// The portfolio.

/// The work of the searches for one class, without a time limit.
pub const FIXED_WORK: Linear = Linear::new(1_500_000, 100);
/// The most that this grows to on a large graph.
pub const MAX_FIXED_WORK: Linear = Linear::new(10_000_000, 4);
/// A graph of at most so many vertices can often be solved exactly, so each class gets its full
/// work, and this much more.
pub const SMALL_VERTICES: usize = 128;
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

/// The first and last temperatures, as multiples of the mean weight.
pub const HOTTEST: f64 = 0.22;
pub const COLDEST: f64 = 0.09;
/// With unequal weights there are smaller steps, so temperatures are lower by this factor.
pub const UNEQUAL_TEMPERATURE_FACTOR: f64 = 0.7;
/// A vertex of higher degree is tried less often, in proportion.
pub const HUB_DEGREE: usize = 32;

// Branch and cut.

/// The least amount by which x must violate a row for it to be added.
pub const MIN_VIOLATION: f64 = 0.01;
/// Hildreth's sweeps in each proximal step, and by what factor each update is lengthened (below 2).
pub const SWEEPS_PER_PROXIMAL_STEP: usize = 2;
pub const OVER_RELAXATION: f64 = 1.3;
/// The proximal steps in a round of cuts, at the root and below it.
pub const ROOT_PROXIMAL_STEPS: usize = 4;
pub const PROXIMAL_STEPS: usize = 8;
/// The length of a proximal step. At the root it starts short, and grows by as much each round.
pub const STEP_LENGTH: f64 = 2.5;
pub const FIRST_STEP_LENGTH: f64 = 0.25;
/// The root branches after so many rounds of cuts, by hundreds of vertices, that each closed less
/// than this share of the gap. Any other node branches after one such round.
pub const ROOT_PATIENCE: Linear = Linear::new(4, 1);
pub const ROOT_MIN_GAIN: f64 = 0.01;
pub const MIN_GAIN: f64 = 0.25;
/// The slower searches for cuts run if cliques or stars gave fewer than this for each vertex.
pub const SCARCE_CUTS: f64 = 0.3;
/// The most numbers, of 8 bytes, in the waiting nodes. Beyond that the search goes depth first,
/// and with as many again it stops branching.
pub const MAX_WAITING_SIZE: usize = 2_000_000;
/// The most work of one round of cuts, and of one search for a pattern or a cycle at one vertex.
pub const SEPARATION_WORK: Linear = Linear::new(100_000, 30);
pub const PATTERN_WORK: u64 = 300;
pub const CYCLE_WORK: u64 = 1000;
/// The search for a non-planar subgraph is slow, and starts from one vertex in this many.
pub const SEEDS_PER_KURATOWSKI_SEARCH: u32 = 16;
/// The cliques or stars that are tried at one vertex, the most neighbours that they are chosen from,
/// and the random amount that is added to each one's x.
pub const GREEDY_ATTEMPTS: usize = 4;
pub const MAX_GREEDY_CANDIDATES: usize = 128;
pub const GREEDY_NOISE: f64 = 0.1;
/// The remaining degrees at which cores are peeled, as multiples of what the class allows.
pub const CORE_THRESHOLDS: [f64; 4] = [1.0, 1.2, 1.5, 2.0];

// The 2-approximation for cluster graphs.

/// The sizes of the samples of a vertex's neighbours in which a hole is sought first.
pub const HOLE_SAMPLES: [usize; 3] = [12, 48, 192];
/// The most neighbours, twins counted once, whose complement is built.
pub const MAX_COMPLEMENTED_NEIGHBORS: usize = 10_000;
