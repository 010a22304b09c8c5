//! The tuning values of the clique problem, in the units of [`engine::tuning`](crate::engine::tuning).

use crate::engine::linear::Linear;

/// The work of the default search.
pub const DEFAULT_WORK: Linear = Linear::new(40_000_000, 40);
/// The work of the first search at each root.
pub const FIRST_VISIT_WORK: u64 = if cfg!(test) { 20 } else { 1 << 14 };
