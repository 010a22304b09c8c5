//! Coordinate steps on an augmented Lagrangian, for fractional packings and covers of vertices.
//!
//! A *column* is a set of vertices with an amount, and a vertex's *load* is the sum of the amounts
//! of its columns. A packing keeps each load at most one, and a cover at least one. A pass over the
//! columns is linear in their sizes. The duals are rough, so the caller must prove any bound itself.

use crate::graph::Vertex;

/// For each vertex, its dual before that is clamped, and its load.
#[derive(Clone, Default)]
pub struct Iterate(Vec<[f32; 2]>);

impl Iterate {
    /// Starts anew from `duals`, with no load.
    pub fn restart(&mut self, duals: impl Iterator<Item = f32>) {
        self.0.clear();
        self.0.extend(duals.map(|dual| [dual, 0.0]));
    }

    /// Each is between 0 and 1.
    pub fn duals(&self) -> impl ExactSizeIterator<Item = f32> {
        self.0.iter().map(|[dual, _]| dual.clamp(0.0, 1.0))
    }

    #[inline]
    pub fn sum(&self, column: &[Vertex]) -> f32 {
        column.iter().map(|&v| self.0[v as usize][0].max(0.0)).sum()
    }

    /// Changes `amount` so that the duals of `column` add up to `target`, as far as it can.
    /// `penalty` is how far a dual moves for a unit of load: up for a packing, down for a cover.
    #[inline]
    pub fn step(&mut self, column: &[Vertex], target: f32, amount: &mut f32, penalty: f32) {
        let rate = 1.0 / (penalty * column.len() as f32);
        let step = ((target - self.sum(column)) * rate).max(-*amount);
        if step != 0.0 {
            *amount += step;
            for &v in column {
                let [dual, load] = &mut self.0[v as usize];
                *dual += penalty * step;
                *load += step;
            }
        }
    }

    /// Follows a step on each column.
    pub fn end_pass(&mut self, penalty: f32) {
        for [dual, load] in &mut self.0 {
            *dual = dual.clamp(0.0, 1.0) + penalty * (*load - 1.0);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_edges_of_a_five_cycle_pack_and_cover_it_by_halves() {
        for penalty in [0.25, -0.25] {
            let (mut iterate, mut amounts) = (Iterate::default(), [0.0; 5]);
            iterate.restart([0.1; 5].into_iter());
            for _ in 0..500 {
                for (v, amount) in (0..).zip(&mut amounts) {
                    iterate.step(&[v, (v + 1) % 5], 1.0, amount, penalty);
                }
                iterate.end_pass(penalty);
            }
            let mut values = amounts.into_iter().chain(iterate.duals());
            assert!(values.all(|value| (value - 0.5).abs() < 0.01), "{amounts:?}");
        }
    }
}
