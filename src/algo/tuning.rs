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

// The first-order methods for fractional packings and colourings. A *column* is a triangle or a set.

/// The passes between two choices of the columns that matter.
pub const PASSES_IN_A_ROUND: usize = 8;
/// An unused column is left out once the sum of its duals is this far from tight.
pub const COLUMN_MARGIN: f32 = 0.04;

// The exact search on bitsets.

/// Below this share of all possible edges, each node sorts its candidates by degree.
pub const RESORTING_DENSITY: f64 = 0.2;
/// With unequal weights, unit propagation costs more than it saves above this share.
pub const WEIGHTED_PROPAGATION_DENSITY: f64 = 0.15;
/// A node stops absorbing vertices after this many have failed.
pub const MAX_FAILED_PROPAGATIONS: u32 = 6;
/// The work after which a thread hands its open nodes back, so that others can take some.
pub const SLICE_WORK: u64 = if cfg!(test) { 500 } else { 100_000 };
/// The work charged to a thread for finding no open node.
pub const WAITING_WORK: usize = 500;
/// The number of random paths from which the size of the tree is estimated.
pub const ESTIMATE_PATHS: u32 = 200;

// Tabu search for independent sets.

/// The most steps for which a vertex may not return to the set.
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
/// The newest X has this weight in the average, divided by the number of sweeps so far.
pub const AVERAGING_RATE: f32 = 12.0;
/// The shares added to an estimate, which is too low, for the first and second attempt at a proof.
pub const EIGENVALUE_MARGINS: [f64; 2] = [0.005, 0.03];

/// After so many sweeps, λ exceeds the Rayleigh quotient by one part in this many.
pub fn closeness(sweeps: u32) -> f32 {
    damping(sweeps).min(10.0 * (sweeps as f32).sqrt().sqrt())
}

/// After so many sweeps, the gradient step is divided by this. In the long run it must outgrow the
/// closeness, or the samples lag behind the steps and X oscillates.
pub fn damping(sweeps: u32) -> f32 {
    (2.0 + 3.0 * (sweeps as f32).sqrt()).max(sweeps as f32 / 4.0)
}

/// The steps of Lanczos's method for one estimate. A failed proof costs more on a larger graph.
pub fn lanczos_steps(vertex_count: usize) -> usize {
    40 + vertex_count / 64
}
