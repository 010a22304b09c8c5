//! Exact search on bitsets for a heaviest independent set, in a small or dense graph.
//!
//! This is branch and bound in the manner of MoMC (Li, Jiang and Manyà, Computers & Operations
//! Research, 2017). Each node shows that most of its candidates cannot beat the best set on their
//! own, and branches on the others. `unit_bound.rs` and `weighted_bound.rs` do the showing. The cost
//! is exponential, and [`ExactSearch::estimate_work`] predicts it.
//!
//! The open nodes wait in a shared list. So a search can be stopped and continued, and any number
//! of threads can work on it at once.

mod matrix;
#[cfg(test)]
mod tests;
mod tree;
mod unit_bound;
mod weighted_bound;

use std::sync::Arc;

use fastrand::Rng;

use self::matrix::Matrix;
use self::tree::Tree;
use super::bit_graph::BitGraph;
use crate::control::{Meter, Stopped};
use crate::graph::{Csr, Vertex, Weight};

pub const MAX_VERTICES: usize = 2048;

/// A search for sets that are heavier than a *threshold*, which rises with each set found.
pub trait ExactSearch: Send + Sync {
    /// Continues until no heavier set is left, or `meter` ends. Several threads may call it.
    fn run(&self, meter: &mut Meter) -> Result<(), Stopped>;

    /// From now on, looks only for sets that weigh more than `threshold`.
    fn raise_threshold(&self, threshold: Weight);

    /// The heaviest set found.
    fn best(&self) -> Option<Vec<Vertex>>;

    /// No set is heavier. Once the search is complete, this is the threshold.
    fn upper_bound(&self) -> Weight;

    /// The work of all threads so far.
    fn work_done(&self) -> u64;

    /// About how much work a whole search above `threshold` takes, from random paths down its tree
    /// (Knuth, Mathematics of Computation, 1975). Stops early once the answer exceeds `enough`.
    fn estimate_work(
        &self,
        threshold: Weight,
        enough: f64,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> f64;
}

/// Prepares a search above `threshold`, in time O(n²). `graph` has [`MAX_VERTICES`] at most.
pub fn exact_search(graph: &Csr, threshold: Weight) -> Arc<dyn ExactSearch> {
    exact_search_on(&BitGraph::of(graph), graph.weights(), threshold)
}

/// As [`exact_search`], for a graph that is a matrix already.
pub fn exact_search_on(
    graph: &BitGraph,
    weights: &[Weight],
    threshold: Weight,
) -> Arc<dyn ExactSearch> {
    match weights.len() {
        0..=64 => Arc::new(Tree::<1>::new(Matrix::new(graph, weights), threshold)),
        65..=256 => Arc::new(Tree::<4>::new(Matrix::new(graph, weights), threshold)),
        257..=512 => Arc::new(Tree::<8>::new(Matrix::new(graph, weights), threshold)),
        513..=1024 => Arc::new(Tree::<16>::new(Matrix::new(graph, weights), threshold)),
        _ => Arc::new(Tree::<{ MAX_VERTICES / 64 }>::new(Matrix::new(graph, weights), threshold)),
    }
}
