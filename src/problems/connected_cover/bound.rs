//! Lower bounds on a connected cover, as upper bounds on the independent set I that it leaves out.
//!
//! Cut vertices are in every connected cover. And the cover needs a spanning forest of the edges
//! that I does not touch, so the sum of (degree - 1) over I is at most m - n + c, for a cover of c
//! pieces. Lagrangian relaxation charges a *price* for each unit of that sum. That leaves a plain
//! weighted independent set problem, and any upper bound for it gives one for I.

use crate::graph::{Adjacency, Vertex, Weight};

/// What a vertex of I is worth before the price, so that prices can be fractions of a vertex.
pub const WORTH: Weight = 12;

/// The prices worth trying, highest first: those at which a vertex of some degree weighs exactly
/// nothing, and last 0.
pub fn prices() -> impl Iterator<Item = Weight> {
    (1..WORTH).rev().filter(|&price| WORTH.is_multiple_of(price)).chain([0])
}

/// The weight of `v` once it has paid `price`.
pub fn priced_weight(graph: &impl Adjacency, v: Vertex, price: Weight) -> Weight {
    (WORTH + price).saturating_sub(price * graph.degree(v) as Weight)
}

/// How much of the sum of (degree - 1) the independent set may take.
pub fn spare_edges(graph: &impl Adjacency, pieces: usize) -> i64 {
    (graph.edge_count() + pieces) as i64 - graph.vertex_count() as i64
}

/// The most vertices that I can have, given an upper bound on its priced weight.
pub fn upper_bound(
    graph: &impl Adjacency,
    pieces: usize,
    price: Weight,
    priced_bound: Weight,
) -> Weight {
    let total = priced_bound as i64 + price as i64 * spare_edges(graph, pieces);
    (total as Weight / WORTH).min(graph.vertex_count() as Weight)
}
