//! Graph algorithms and data structures that belong to no one problem.

pub mod bit_graph;
pub mod bits;
pub mod clause_proof;
pub mod clique;
pub mod connectivity;
pub mod cut_vertices;
pub mod fractional_cover;
pub mod independent_set;
pub mod lagrangian;
pub mod matching;
pub mod sat;
pub mod set_search;
pub mod theta;
pub mod tuning;

use fastrand::Rng;

use crate::graph::{Adjacency, Csr};

/// The number of vertices and edges, n + m, which most budgets are in proportion to.
pub fn graph_size(graph: &impl Adjacency) -> u64 {
    (graph.vertex_count() + graph.edge_count()) as u64
}

/// Whether the complement is at most a few times as large as the graph.
pub fn is_dense(vertices: usize, edges: usize) -> bool {
    (2 * edges) as f64 >= tuning::DENSE_SHARE * (vertices * vertices) as f64
}

/// The steps for which a tabu search keeps a vertex from its last colour, as in TabuCol.
#[inline]
pub fn color_tenure(conflicting: usize, rng: &mut Rng) -> usize {
    rng.usize(1..=tuning::COLOR_TENURE) + conflicting * tuning::TENURE_PERCENT_PER_CONFLICT / 100
}

/// The graph with the same weights and the opposite edges. Takes quadratic time and memory.
pub fn complement(graph: &Csr) -> Csr {
    Csr::from_rows(graph.vertices().map(|v| {
        let mut row = graph.neighbors(v).peekable();
        (graph.weight(v), graph.vertices().filter(move |u| row.next_if_eq(u).is_none() && *u != v))
    }))
}
