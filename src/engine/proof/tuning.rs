//! The budgets of certificates and reasons. Work is in the steps of a `Meter`.

use crate::engine::linear::Linear;

/// The work of the searches for a certificate that has no time limit: a few seconds.
pub const SEARCH_WORK: u64 = 1_500_000_000;
/// The searches get this part of that if the solver has not closed the gap either.
pub const OPEN_GAP_DIVISOR: u64 = 8;
/// The share of a time limit for proving the bound. The guarantees get the rest.
pub const BOUND_SHARE: f64 = 0.8;
/// The work of the searches for a reason: under a second.
pub const REASON_WORK: u64 = 200_000_000;
/// Searches give up when the steps hold this many numbers, which `check.py` reads in under a minute.
pub const MAX_PROOF_SIZE: usize = 12_000_000;
/// Searches give up at this depth, which keeps their recursion shallow.
pub const MAX_DEPTH: usize = 200;
/// Branching is tried only on components of up to this many vertices.
pub const MAX_BRANCHING_VERTICES: usize = 3000;

/// The work for a bound by cliques.
pub const CLIQUE_WORK: Linear = Linear::new(20_000_000, 300).at_most_per_unit(4000);
/// The work for a packing of obstructions.
pub const OBSTRUCTION_WORK: Linear = Linear::new(20_000_000, 200);
/// What a node of a search costs besides its metered work, by the size of its graph.
pub const NODE_WORK: Linear = Linear::new(2000, 40);

/// The most literals of a colouring's clauses.
pub const MAX_CLAUSE_SIZE: u64 = 20_000_000;
/// The most triangles that are listed. A graph with more gets the bound of a third of its vertices.
pub const MAX_TRIANGLES: usize = 8_000_000;
/// A fractional packing is compared with its target after this many rounds.
pub const ROUNDS_BETWEEN_LOOKS: usize = 4;
/// It is given up after this many comparisons in a row with little gain.
pub const MAX_STALE_LOOKS: usize = 6;
