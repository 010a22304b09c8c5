//! The tuning values of the shared algorithms. They decide speed and tightness, never truth.
//!
//! *Work* is counted in the steps of a [`Meter`](crate::control::Meter).

/// What a look-up of an edge in the editable graph costs.
pub const LOOK_UP_WORK: usize = 16;
/// A step that should be local does not go through more neighbours of one vertex than this.
pub const HUB_DEGREE: usize = 128;
/// A step of a local search chooses among at most this many candidates.
pub const MAX_CANDIDATES: usize = 48;
/// The data of about this many consecutive vertices fits the cache.
pub const CACHED_VERTICES: usize = 1 << 14;
/// The most vertices for a method that keeps or tests something for each pair of them.
pub const MAX_MATRIX_VERTICES: usize = 4096;
/// The most vertices of a sparse graph for an exact search that looks at each in every node.
pub const MAX_SCANNED_VERTICES: usize = 1000;
/// The most cells, one for each vertex and colour, of a search's table.
pub const MAX_TABLE_CELLS: usize = 1 << 22;
/// A recursive search gives up at this depth.
pub const MAX_DEPTH: usize = 200;
/// A graph is dense if it has this share of all possible edges.
pub const DENSE_SHARE: f64 = 0.25;
/// An iterative method's result is an average over about the last of this many parts of its steps.
pub const AVERAGING_RATE: f32 = 6.0;

// The first-order method for fractional packings and colourings. A *column* is a triangle or a set,
// and is a row of the dual program.

/// The passes between two choices of the columns that matter.
pub const PASSES_IN_A_ROUND: usize = 8;
/// An unused column is left out once the sum of its duals is this far from tight.
pub const COLUMN_MARGIN: f32 = 0.04;

// The exact search on bitsets.

/// Below this share of all possible edges, costlier bounds pay: sorting each node's candidates by
/// degree or, with unequal weights, unit propagation.
pub const STRONG_BOUND_DENSITY: f64 = 0.2;
/// A node stops absorbing vertices after this many have failed.
pub const MAX_FAILED_PROPAGATIONS: u32 = 6;
/// The work after which a thread hands its open nodes back, so that others can take some.
pub const SLICE_WORK: u64 = if cfg!(test) { 500 } else { 100_000 };
/// The work charged to a thread for finding no open node.
pub const WAITING_WORK: usize = 500;
/// The number of random paths from which the size of the tree is estimated.
pub const ESTIMATE_PATHS: u32 = 200;

// Tabu searches.

/// A vertex may not return to a colour for up to this many steps, chosen at random.
pub const COLOR_TENURE: usize = 10;
/// Each vertex that is in a conflict adds this many hundredths of a step to that.
pub const TENURE_PERCENT_PER_CONFLICT: usize = 60;
/// The fewest and the most steps for which a vertex may not return to an independent set.
pub const MIN_SET_TENURE: i16 = 3;
pub const MAX_SET_TENURE: i16 = 12;
/// After this many steps a random vertex is forced into the set.
pub const STEPS_BETWEEN_KICKS: i16 = 100;

// The fractional cover.

/// While this share of the network's nodes can reach the sink, no cut has begun to form.
pub const UNCUT_SHARE: f64 = 0.97;

// The eigenvalue bound.

/// The most edges. A sweep over them cannot be interrupted, and must stay short.
pub const MAX_SWEPT_EDGES: usize = 1_500_000;
/// The first X is this multiple of the total weight times the normalised adjacency matrix.
pub const FIRST_MULTIPLE: f32 = 0.9;
/// How far a new sample overshoots its conditional mean, from 0 for plain Gibbs sampling to 1.
pub const OVER_RELAXATION: f32 = 0.2;
/// The sweeps of sampling between two gradient steps.
pub const SWEEPS_PER_STEP: u32 = 2;
/// The length of a gradient step, as a share of λ, before damping.
pub const GRADIENT_STEP: f32 = 0.4;
/// After s sweeps, the gradient step is divided by this times the square root of s + 1.
pub const EARLY_DAMPING: f32 = 3.0;
/// Or by this times s, once that is more.
pub const LATE_DAMPING: f32 = 0.25;
/// The share added to an estimate, which is too low, for the first attempt at a proof.
pub const FIRST_MARGIN: f64 = 0.005;
/// The same for the second and last attempt.
pub const LAST_MARGIN: f64 = 0.03;
/// An estimate takes this many steps of Lanczos's method, plus the square root of the number of
/// vertices, as a failed proof costs more on a larger graph.
pub const LANCZOS_STEPS: usize = 30;
