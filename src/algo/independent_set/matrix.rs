//! The graph as rows of bits, renumbered so that the vertices of high degree come last.

use crate::algo::bit_graph::{BitGraph, members};
use crate::algo::bits::Bits;
use crate::graph::{Vertex, Weight};

pub struct Matrix<const WORDS: usize> {
    /// The vertices that each vertex rules out.
    pub rows: Vec<Bits<WORDS>>,
    pub weights: Vec<Weight>,
    /// The graph's vertex behind each row.
    pub vertices: Vec<Vertex>,
    pub has_equal_weights: bool,
    /// The share of all bits that are set.
    pub density: f64,
}

impl<const WORDS: usize> Matrix<WORDS> {
    pub fn new(graph: &BitGraph, weights: &[Weight]) -> Self {
        let n = weights.len();
        assert!(n <= 64 * WORDS, "the graph is too large for a search on bitsets");
        let vertices = hubs_last(graph, n);
        let mut position = vec![0; n];
        vertices.iter().enumerate().for_each(|(i, &v)| position[v as usize] = i);
        let row = |&v: &Vertex| Bits::of(members(graph.row(v as usize)).map(|u| position[u]));
        let rows: Vec<Bits<WORDS>> = vertices.iter().map(row).collect();
        let arcs: usize = rows.iter().map(Bits::len).sum();
        Matrix {
            rows,
            weights: vertices.iter().map(|&v| weights[v as usize]).collect(),
            vertices,
            has_equal_weights: weights.iter().all(|&weight| weight == weights[0]),
            density: arcs as f64 / (n * n).max(1) as f64,
        }
    }

    pub fn weight_of(&self, set: Bits<WORDS>) -> Weight {
        let mut weight = 0;
        set.for_each(|v| weight += self.weights[v]);
        weight
    }
}

/// Repeatedly moves the vertex that rules out most of the remaining ones to the back.
fn hubs_last(graph: &BitGraph, n: usize) -> Vec<Vertex> {
    let degree = |v| graph.row(v).iter().map(|word| word.count_ones()).sum();
    let mut degrees: Vec<u32> = (0..n).map(degree).collect();
    let mut order: Vec<Vertex> = (0..n as Vertex).collect();
    for end in (0..n).rev() {
        let hub = (0..=end).max_by_key(|&i| degrees[order[i] as usize]).unwrap_or(end);
        order.swap(hub, end);
        members(graph.row(order[end] as usize)).for_each(|u| degrees[u] -= 1);
    }
    order
}
