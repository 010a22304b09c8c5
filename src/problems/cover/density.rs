//! The one measure of a graph's density by which searches and reductions are chosen.

use super::tuning::{MAX_MODERATE_EDGES_PER_VERTEX, MAX_SPARSE_EDGES_PER_VERTEX};
use crate::graph::Adjacency;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Density {
    /// As in roads and meshes: the reductions do much, and an improvement is a long chain of moves.
    Sparse,
    Moderate,
    /// The reductions cost much and seldom apply, and cliques are large.
    Dense,
}

impl Density {
    pub fn of(graph: &impl Adjacency) -> Self {
        Density::from_counts(graph.vertex_count(), graph.edge_count())
    }

    pub fn from_counts(vertices: usize, edges: usize) -> Self {
        if edges <= MAX_SPARSE_EDGES_PER_VERTEX * vertices {
            Density::Sparse
        } else if edges <= MAX_MODERATE_EDGES_PER_VERTEX * vertices {
            Density::Moderate
        } else {
            Density::Dense
        }
    }
}
