//! The tuning values of the analysis, in the units of [`engine::tuning`](crate::engine::tuning).

use crate::engine::linear::Linear;

// The first passes.

/// The work for a packing of obstructions.
pub const PACKING_WORK: Linear = Linear::new(6_000_000, 50);
/// The work of a pass that searches near each vertex, for obstructions, cuts or a largest clique.
pub const LOCAL_PASS_WORK: Linear = Linear::new(2_000_000, 4);
/// The work for making modulators minimal, where each vertex needs a membership test.
pub const TESTING_WORK: Linear = Linear::new(220_000_000, 100);
/// Up to this size such tests are cheap, so a search of fixed work may leave needless vertices.
pub const MAX_CHEAPLY_TESTED_SIZE: u64 = 10_000;
/// An edge in no triangle makes its ends this many edges more suspect.
pub const LONELY_EDGE_BLAME: f32 = 16.0;
/// A vertex of higher degree gets only the effort of this degree: so many neighbours are tried for a
/// triangle, and annealing tries it less often, in proportion.
pub const HUB_DEGREE: usize = 16;
/// One vertex in this many, the most suspect, leaves the greedy member to be tested again.
pub const VERTICES_PER_SUSPECT: usize = 10;

// The portfolio.

/// The work of the searches for one class, without a time limit.
pub const FIXED_WORK: Linear = Linear::new(1_500_000, 100);
/// The most that this grows to on a large graph. One that is small enough for a proof gets it too.
pub const MAX_FIXED_WORK: Linear = Linear::new(10_000_000, 4);
/// By the graph's edges, the most pairs of vertices for building a complement, or for searching a
/// class that is not closed under unions. Beyond that, a cover or another class bounds it as well.
pub const MAX_SEARCHED_PAIRS: Linear = Linear::new(125_000, 4);
/// The most parts that are searched separately. The smallest of the others are searched as one.
pub const MAX_PARTS: usize = 1000;

// Annealing.

/// As a multiple of the mean weight.
pub const TEMPERATURE: f64 = 0.14;

// The exact searches.

/// The most numbers, of 8 bytes, in the open nodes. Beyond that, branch and reduce gives up. Branch
/// and cut goes depth first, and with as many again it stops branching.
pub const MAX_TREE_SIZE: usize = 2_000_000;
/// In branch and reduce, about this share of a node's work goes to the branch that deletes.
pub const DELETING_SHARE: f64 = 0.93;
/// Smaller differences in x count for nothing: they violate no row, and only break ties.
pub const TOLERANCE: f64 = 0.01;
/// The proximal steps in a round of cuts.
pub const PROXIMAL_STEPS: usize = 5;
/// Hildreth's sweeps in each of them.
pub const SWEEPS_PER_PROXIMAL_STEP: usize = 2;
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
/// The search for a non-planar subgraph is slow, and starts from one vertex in this many.
pub const SEEDS_PER_KURATOWSKI_SEARCH: u32 = 16;

// The 2-approximation for cluster graphs.

/// The most neighbours, twins counted once, whose complement is built.
pub const MAX_COMPLEMENTED_NEIGHBORS: usize = 10_000;
