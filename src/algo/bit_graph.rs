//! A small graph as a matrix of bits.

use super::bits::ones;
use crate::graph::{Adjacency, Csr};

#[derive(Clone, Default)]
pub struct BitGraph {
    size: usize,
    words: usize,
    rows: Vec<u64>,
}

impl BitGraph {
    pub fn of(graph: &Csr) -> Self {
        let mut bits = BitGraph::default();
        bits.reset(graph.vertex_count());
        graph.edges().for_each(|(u, v)| bits.link(u as usize, v as usize));
        bits
    }

    /// Makes this the graph with `size` vertices and no edges.
    pub fn reset(&mut self, size: usize) {
        self.size = size;
        self.words = size.div_ceil(64);
        self.rows.clear();
        self.rows.resize(size * self.words, 0);
    }

    #[inline]
    pub fn link(&mut self, u: usize, v: usize) {
        self.rows[u * self.words + v / 64] |= 1 << (v % 64);
        self.rows[v * self.words + u / 64] |= 1 << (u % 64);
    }

    #[inline]
    pub fn row(&self, v: usize) -> &[u64] {
        &self.rows[v * self.words..][..self.words]
    }

    /// The set of all vertices.
    pub fn everyone(&self) -> Vec<u64> {
        (0..self.words).map(|word| !0 >> (64 * (word + 1)).saturating_sub(self.size)).collect()
    }

    pub fn complement(&self) -> Self {
        let (mut other, everyone) = (self.clone(), self.everyone());
        for (v, row) in other.rows.chunks_mut(self.words.max(1)).enumerate() {
            row.iter_mut().zip(&everyone).for_each(|(word, all)| *word ^= all);
            row[v / 64] ^= 1 << (v % 64);
        }
        other
    }
}

/// The least member of a set of bits.
#[inline]
pub fn first(set: impl IntoIterator<Item = u64>) -> Option<usize> {
    let (index, word) = set.into_iter().enumerate().find(|&(_, word)| word != 0)?;
    Some(64 * index + word.trailing_zeros() as usize)
}

pub fn members(set: &[u64]) -> impl Iterator<Item = usize> {
    set.iter().enumerate().flat_map(|(index, &word)| ones(word).map(move |bit| 64 * index + bit))
}
