//! The tuning values for repairing a packing. Work is in the steps of a `Meter`.

/// What each edit earns for improvements.
pub const WORK_PER_EDIT: u64 = 1200;
/// The same under `quick`.
pub const QUICK_WORK_PER_EDIT: u64 = 300;
/// The work for gaining a triangle near one free vertex.
pub const AUGMENTING_WORK: u64 = 10_000;
/// What `quick` gets for that when its savings have run out.
pub const MIN_QUICK_AUGMENTING_WORK: u64 = 1500;
/// The most exchanges in a chain.
pub const MAX_EXCHANGES: usize = 12;
/// Each exchange lowers a chain's priority by one over this, so that short chains come first.
pub const EXCHANGE_PENALTY_DIVISOR: i64 = 16;
/// What a look-up of an edge costs.
pub const LOOK_UP_WORK: usize = 24;
/// What it costs to reach a list of neighbours.
pub const ROW_WORK: usize = 40;
/// In a region whose duals are solved again, the most vertices whose triangles are listed.
pub const MAX_REGION_VERTICES: usize = 6;
/// A region stops growing at this many triangles.
pub const MAX_REGION_TRIANGLES: usize = 64;
/// It grows to no vertex with more neighbours than this.
pub const MAX_REGION_DEGREE: usize = 24;
/// The work for listing the triangles of its first vertex.
pub const SEED_WORK: u64 = 5000;
/// The same for each of the others.
pub const OPENING_WORK: u64 = 1000;
/// A listing is not begun with less work than this for each neighbour.
pub const OPENING_WORK_PER_NEIGHBOR: u64 = 32;
/// The passes of the fractional packing over a region.
pub const REGION_PASSES: usize = 12;
/// If the duals' bound is weaker than a solve's, a difference of up to the value divided by this does
/// not call for another solve.
pub const MAX_WEAKENING_DIVISOR: usize = 100;
