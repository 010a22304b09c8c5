//! An upper bound on the heaviest independent set from an eigenvalue, near Lovász's theta function.
//!
//! Let s hold the square roots of the vertex weights, and let X be any symmetric matrix that is zero
//! off the edges. No independent set weighs more than the largest eigenvalue of A = ssᵀ - X (Lovász,
//! IEEE Transactions on Information Theory, 1979). On dense graphs that is far below a clique cover.
//!
//! `multipliers.rs` looks for a good X and `lanczos.rs` estimates the eigenvalue, both in floating
//! point. Neither is trusted: `certificate.rs` proves the bound in integers, in time O(n³).

mod certificate;
mod lanczos;
mod multipliers;
#[cfg(test)]
mod tests;

use fastrand::Rng;

use self::multipliers::Multipliers;
use super::tuning;
use crate::control::Meter;
use crate::graph::{Adjacency, Csr, Weight};

pub struct ThetaBound {
    multipliers: Multipliers,
}

impl ThetaBound {
    /// `graph` has [`tuning::MAX_MATRIX_VERTICES`] at most, and a positive total weight.
    pub fn new(graph: &Csr, rng: &mut Rng) -> Self {
        ThetaBound { multipliers: Multipliers::new(graph, rng) }
    }

    /// Continues to lower the eigenvalue, until `meter` ends.
    pub fn improve(&mut self, graph: &Csr, rng: &mut Rng, meter: &mut Meter) {
        self.multipliers.improve(graph, rng, meter);
    }

    /// About the bound that [`ThetaBound::prove`] would reach. `None` if `meter` ends first.
    pub fn estimate(&self, graph: &Csr, rng: &mut Rng, meter: &mut Meter) -> Option<f64> {
        let multiply = |x: &[f32], y: &mut [f32]| self.multipliers.multiply(graph, x, y);
        let (n, work) = (graph.vertex_count(), product_work(graph));
        let eigenvalue = lanczos::largest_eigenvalue(n, multiply, work, rng, meter)?;
        Some(eigenvalue * self.multipliers.unit)
    }

    /// A true bound slightly above `estimate`. `None` if that is too low, or `meter` ends first.
    pub fn prove(&self, graph: &Csr, estimate: f64, meter: &mut Meter) -> Option<Weight> {
        let step = if graph.has_equal_weights() { graph.weight(0) } else { 1 };
        let (multipliers, unit) = (&self.multipliers.averages, self.multipliers.unit);
        [tuning::FIRST_MARGIN, tuning::LAST_MARGIN].iter().find_map(|margin| {
            let padded = estimate * (1.0 + margin + certificate::rounding_loss(estimate / unit));
            // Sets weigh whole steps, so most of one more step is a margin that costs nothing.
            let target = ((padded / step as f64).floor() + 0.99) * step as f64;
            let bound = certificate::prove(graph, multipliers, unit, target, meter)?;
            Some(bound - bound % step)
        })
    }
}

/// The work of an estimate and one attempt at a proof.
pub fn proving_work(graph: &Csr) -> u64 {
    let n = graph.vertex_count();
    let factorizing: u64 = (0..n).map(|row| certificate::row_work(row) as u64).sum();
    factorizing + (lanczos::steps(n) * product_work(graph)) as u64
}

fn product_work(graph: &Csr) -> usize {
    graph.vertex_count() + graph.edge_count() / 2
}
