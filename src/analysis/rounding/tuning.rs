//! The tuning values of structural rounding. Work is in a meter's steps.

use crate::engine::linear::Linear;

/// The work, by vertices and edges, for proving the guarantees of the other classes.
pub const PROVING_WORK: Linear = Linear::new(100_000, 8);
/// The work for narrowing down the obstruction that a given modulator leaves.
pub const OBSTRUCTION_WORK: u64 = 500_000_000;
