//! The bound from linear programming duality.
//!
//! Give each vertex a *dual*, a number such that the three in every triangle add up to at least one;
//! the duals then *cover* the triangles. Disjoint triangles share no dual, so there are at most as
//! many as the duals' total. The least total equals the largest fractional packing. It is approached
//! in floating point, by [`lagrangian`] passes over the triangles that still matter. The duals are
//! then rounded and repaired in integers, so the bound is true however far the iteration has got.

use super::listing::Listing;
use super::solution::Triangle;
use super::tuning::*;
use crate::algo::lagrangian;
use crate::algo::tuning::{COLUMN_MARGIN, PASSES_IN_A_ROUND};
use crate::control::{Meter, Stopped};
use crate::graph::Vertex;

/// In units of which [`ONE`] make one.
pub type Dual = u32;

/// Has many divisors, as optimal duals tend to be simple fractions.
pub const ONE: Dual = 55_440;
/// Rounding to this often lands on the optimum, long before the iteration does.
pub const COARSE_STEP: Dual = ONE / 12;

/// The iteration over all triangles of a listing.
pub struct Fractional {
    /// How much of each triangle is packed.
    pub amounts: Vec<f32>,
    pub iterate: Iterate,
}

/// A triangle whose duals must add up to `demand`, and how much of it is packed.
#[derive(Clone, Copy)]
pub struct Term {
    pub triangle: Triangle,
    pub demand: f32,
    pub amount: f32,
}

/// The iteration's state, in terms of triangles and of whole units of a [`Dual`].
#[derive(Clone, Default)]
pub struct Iterate(lagrangian::Iterate);

impl Fractional {
    pub fn new(listing: &Listing) -> Self {
        Fractional::from_duals(listing.vertices().map(|_| ONE / 3), &listing.triangles)
    }

    pub fn from_duals(duals: impl Iterator<Item = Dual>, triangles: &[Triangle]) -> Self {
        let mut iterate = Iterate::default();
        iterate.restart(duals);
        Fractional { amounts: vec![0.0; triangles.len()], iterate }
    }

    /// A few passes over the triangles that are packed or nearly uncovered.
    pub fn round(&mut self, triangles: &[Triangle], meter: &mut Meter) -> Result<(), Stopped> {
        let (mut terms, mut indices) = (Vec::new(), Vec::new());
        meter.charge(2 * self.amounts.len())?;
        for (index, (&triangle, &amount)) in triangles.iter().zip(&self.amounts).enumerate() {
            if amount > 0.0 || self.iterate.0.sum(&triangle) < 1.0 + COLUMN_MARGIN {
                terms.push(Term { triangle, demand: 1.0, amount });
                indices.push(index as u32);
            }
        }
        for _ in 0..PASSES_IN_A_ROUND {
            if meter.spend(3 * terms.len() + self.iterate.0.values().len() / 2) {
                self.iterate.pass(&mut terms);
            }
        }
        indices
            .into_iter()
            .zip(terms)
            .for_each(|(index, term)| self.amounts[index as usize] = term.amount);
        Ok(())
    }
}

impl Iterate {
    pub fn restart(&mut self, duals: impl Iterator<Item = Dual>) {
        self.0.restart(duals.map(|dual| dual as f32 / ONE as f32), PENALTY);
    }

    pub fn pass(&mut self, terms: &mut [Term]) {
        for Term { triangle, demand, amount } in terms {
            self.0.step(triangle, *demand, 1.0 / (3.0 * PENALTY), amount);
        }
        self.0.proximal_step();
    }

    /// The nearest multiples of `step`, which need not cover the triangles.
    pub fn rounded(&self, step: Dual) -> impl Iterator<Item = Dual> {
        let steps = (ONE / step) as f32;
        self.0.values().map(move |dual| (dual * steps + 0.5) as Dual * step)
    }
}

/// Raises `duals` until they cover every listed triangle, then lowers those that `may_fall` as far
/// as they can go.
pub fn repair(listing: &Listing, duals: &mut [Dual], may_fall: impl Fn(Vertex) -> bool) {
    for &triangle in &listing.triangles {
        cover(duals, triangle, |v| listing.at(v).len());
    }
    for v in listing.vertices().filter(|&v| may_fall(v)) {
        let mut spare = duals[v as usize];
        for &index in listing.at(v) {
            if spare == 0 {
                break;
            }
            spare = spare.min(slack(duals, listing.triangle(index)));
        }
        duals[v as usize] -= spare;
    }
}

/// Gives what `triangle` lacks of one to its vertex of the highest `rank`, and returns that much.
#[inline]
pub fn cover(duals: &mut [Dual], triangle: Triangle, rank: impl Fn(Vertex) -> usize) -> Dual {
    let lack = ONE.saturating_sub(dual_sum(duals, triangle));
    if lack > 0 {
        let [a, b, c] = triangle;
        let higher = |u, v| if rank(u) >= rank(v) { u } else { v };
        duals[higher(higher(a, b), c) as usize] += lack;
    }
    lack
}

#[inline]
pub fn dual_sum(duals: &[Dual], triangle: Triangle) -> Dual {
    triangle.iter().map(|&v| duals[v as usize]).sum()
}

/// What a covered triangle has beyond one.
#[inline]
pub fn slack(duals: &[Dual], triangle: Triangle) -> Dual {
    dual_sum(duals, triangle) - ONE
}

pub fn total(duals: &[Dual]) -> u64 {
    duals.iter().map(|&dual| u64::from(dual)).sum()
}

/// The most triangles that duals with this total allow.
pub fn bound_of(total: u64) -> usize {
    (total / u64::from(ONE)) as usize
}
