//! The budgets of certificates and reasons. Work is in the steps of a `Meter`.

use crate::engine::linear::Linear;

/// The work of the searches for a certificate that has no time limit: a few seconds.
pub const SEARCH_WORK: u64 = 1_500_000_000;
/// The same for a reason, and for a certificate whose gap the solver has not closed: under a second.
pub const REASON_WORK: u64 = 200_000_000;
/// The most numbers in the steps or in a colouring's clauses, which `check.py` reads in under a minute.
pub const MAX_PROOF_SIZE: usize = 12_000_000;
/// Branching is tried only on components of up to this many vertices.
pub const MAX_BRANCHING_VERTICES: usize = 3000;

/// The work for a bound by cliques.
pub const CLIQUE_WORK: Linear = Linear::new(20_000_000, 300).at_most_per_unit(4000);
/// The work for a packing of obstructions.
pub const OBSTRUCTION_WORK: Linear = Linear::new(20_000_000, 200);
/// What a node of a search costs besides its metered work, by the size of its graph.
pub const NODE_WORK: Linear = Linear::new(2000, 40);

/// The most triangles that are listed. A graph with more gets the bound of a third of its vertices.
pub const MAX_TRIANGLES: usize = 8_000_000;
/// A fractional packing is given up after this many comparisons with its target show little gain.
pub const MAX_STALE_LOOKS: usize = 6;
