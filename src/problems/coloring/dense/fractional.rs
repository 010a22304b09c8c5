//! The fractional colouring: the least total of independent sets that covers each vertex once.
//!
//! It is solved by column generation (Mehrotra and Trick, INFORMS J. Comput. 1996), in floating point.
//! In place of the simplex method, [`lagrangian`](crate::algo::lagrangian) passes solve the program
//! over the sets known so far. Pricing then finds sets whose duals add up to more than one. The
//! duals guide the bound, and the amounts guide a colouring.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::maximal_sets::Set;
use super::pricing::{Pricing, weight_of};
use crate::algo::lagrangian::Iterate;
use crate::algo::tuning::{AVERAGING_RATE, COLUMN_MARGIN, PASSES_IN_A_ROUND};
use crate::control::Meter;
use crate::graph::Vertex;
use crate::problems::coloring::tuning::*;

/// Duals are rounded to multiples of one over this.
const SCALE: f32 = 8192.0;

#[derive(Clone)]
pub struct Fractional {
    /// Each known set, with its amount.
    columns: Vec<(Set, f32)>,
    iterate: Iterate,
    /// A moving average of each dual. It swings less, and so gives a better bound.
    averages: Vec<f32>,
    /// Whether a dive has given the vertex its class.
    is_taken: Vec<bool>,
    passes: u64,
}

impl Fractional {
    /// Starts from the classes of a colouring.
    pub fn new(classes: Vec<Vec<Vertex>>) -> Self {
        let count = classes.iter().map(Vec::len).sum();
        let dual = classes.len() as f32 / count as f32;
        let mut iterate = Iterate::default();
        iterate.restart(std::iter::repeat_n(dual, count), -RELATIVE_PENALTY * dual);
        Fractional {
            columns: classes.into_iter().map(|class| (class.into(), 0.0)).collect(),
            iterate,
            averages: vec![dual; count],
            is_taken: vec![false; count],
            passes: 0,
        }
    }

    /// Weights for [`Pricing::bound`], and the weight of the heaviest set that is found for them.
    pub fn weights(&self, pricing: Pricing, rng: &mut Rng, meter: &mut Meter) -> (Vec<i16>, u64) {
        let weights = Vec::from_iter(self.averages.iter().copied().map(rounded));
        let known = self.columns.iter().map(|(set, _)| weight_of(set, &weights)).fold(1, i32::max);
        let heavier = pricing.heavy_sets(&weights, known, rng, meter);
        (weights, heavier.first().map_or(known, |heaviest| heaviest.0) as u64)
    }

    /// Solves and finds new sets in turn, until `meter` runs out.
    pub fn improve(&mut self, pricing: Pricing, rng: &mut Rng, meter: &mut Meter) {
        while !meter.exhausted() {
            self.add_columns(pricing, rng, meter);
            for _ in 0..PASSES_IN_A_ROUND {
                self.pass(meter);
            }
        }
    }

    /// Disjoint independent sets that leave at most `rest_size` vertices, found with about `work`. The
    /// sets of the largest amounts are taken in stages, and the rest is solved again after each.
    pub fn dive(
        mut self,
        pricing: Pricing,
        rest_size: usize,
        work: u64,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Vec<Vec<Vertex>> {
        let (mut classes, mut left) = (Vec::new(), self.is_taken.len());
        let stage_size = (left - rest_size).div_ceil(DIVING_STAGES);
        while left > rest_size && !self.columns.is_empty() && !meter.exhausted() {
            self.columns.sort_unstable_by(|a, b| b.1.total_cmp(&a.1));
            let goal = left.saturating_sub(stage_size);
            for (set, _) in &self.columns {
                if left > goal && set.iter().all(|&v| !self.is_taken[v as usize]) {
                    set.iter().for_each(|&v| self.is_taken[v as usize] = true);
                    left -= set.len();
                    classes.push(set.to_vec());
                }
            }
            self.columns.retain_mut(|(set, _)| {
                set.retain(|v| !self.is_taken[*v as usize]);
                !set.is_empty()
            });
            meter.part(work / DIVING_STAGES as u64, |part| self.improve(pricing, rng, part));
        }
        classes
    }

    fn pass(&mut self, meter: &mut Meter) {
        let mut work = 0;
        for (set, amount) in &mut self.columns {
            self.iterate.step(set, 1.0, self.iterate.rate(set), amount);
            work += 2 + set.len();
        }
        self.passes += 1;
        let weight = (AVERAGING_RATE / self.passes as f32).min(1.0);
        for (average, dual) in self.averages.iter_mut().zip(self.iterate.values()) {
            *average += (dual - *average) * weight;
        }
        self.iterate.proximal_step();
        meter.spend(work + self.averages.len() / 2);
    }

    /// Replaces the sets that are of no use by those that pricing finds too heavy.
    fn add_columns(&mut self, pricing: Pricing, rng: &mut Rng, meter: &mut Meter) {
        self.columns
            .retain(|(set, amount)| *amount > 0.0 || self.iterate.sum(set) > 1.0 - COLUMN_MARGIN);
        let weight = |(dual, &is_taken)| if is_taken { 0 } else { rounded(dual) };
        let weights = Vec::from_iter(self.iterate.values().zip(&self.is_taken).map(weight));
        let mut known = FxHashSet::from_iter(self.columns.iter().map(|(set, _)| set.clone()));
        meter.spend(16 * known.len());
        let heavy = pricing.heavy_sets(&weights, rounded(1.0).into(), rng, meter);
        let new = heavy.into_iter().filter(|(_, set)| known.insert(set.clone()));
        self.columns.extend(new.map(|(_, set)| (set, 0.0)));
    }
}

/// Never zero, since that weight would keep a vertex out of all sets.
fn rounded(dual: f32) -> i16 {
    1 + (dual * SCALE) as i16
}
