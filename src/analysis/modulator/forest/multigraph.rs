//! What is left of a graph while a feedback vertex set is sought. Bypassing a vertex can double an
//! edge, and one end of a double edge must go.

use crate::graph::{Adjacency, Csr, Vertex, Weight};

/// The weight of a vertex that may not be deleted.
pub const KEPT: Weight = Weight::MAX;

#[derive(Clone, Copy)]
pub struct Edge {
    pub to: Vertex,
    pub is_double: bool,
}

impl Edge {
    pub fn count(self) -> u32 {
        1 + u32::from(self.is_double)
    }
}

pub struct Multigraph {
    /// Where each vertex's row begins in `edges`, and where the last ends.
    pub starts: Vec<u32>,
    pub edges: Vec<Edge>,
    pub weights: Vec<Weight>,
    /// The vertex of the original graph behind each of this one's.
    pub names: Vec<Vertex>,
}

impl Multigraph {
    pub fn new(graph: &Csr) -> Self {
        let ends = graph.vertices().map(|v| graph.arcs(v).end as u32);
        let targets = graph.vertices().flat_map(|v| graph.neighbors(v));
        Multigraph {
            starts: [0].into_iter().chain(ends).collect(),
            edges: targets.map(|to| Edge { to, is_double: false }).collect(),
            weights: graph.weights().to_vec(),
            names: graph.vertices().collect(),
        }
    }

    /// The numbers that it holds, as a measure of work and of memory.
    pub fn size(&self) -> usize {
        2 * self.names.len() + self.edges.len()
    }

    pub fn vertices(&self) -> std::ops::Range<Vertex> {
        0..self.names.len() as Vertex
    }

    #[inline]
    pub fn row(&self, v: Vertex) -> &[Edge] {
        &self.edges[self.starts[v as usize] as usize..self.starts[v as usize + 1] as usize]
    }
}
