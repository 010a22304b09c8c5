//! The tuning values for repairing a packing. Work is in the steps of a `Meter`.

/// The most exchanges in a chain. Each lowers its priority by one over this, so short chains come first.
pub const MAX_EXCHANGES: usize = 16;
/// What it costs to reach a list of neighbours.
pub const ROW_WORK: usize = 40;
/// In a region whose duals are solved again, the most vertices whose triangles are listed.
pub const MAX_REGION_VERTICES: usize = 6;
/// A region stops growing at this many triangles.
pub const MAX_REGION_TRIANGLES: usize = 64;
