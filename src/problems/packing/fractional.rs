//! The bound from the fractional packing.
//!
//! Give each vertex a *share*, so that the shares in every triangle add up to a whole. Disjoint
//! triangles hold disjoint shares, so their number is at most the total. The least total is the dual
//! of the fractional packing. It is approached in floating point, by coordinate steps on an augmented
//! Lagrangian, over the triangles that still matter. The shares are then rounded and mended in
//! integers, so the bound is true however far the iteration has got.

use super::listing::Listing;
use super::mates::Triangle;
use crate::control::{Meter, Stopped};

pub type Share = u32;

/// Divisible by every number up to ten, as optimal shares tend to be simple fractions.
pub const WHOLE: Share = 55_440;

/// How far a vertex's share moves for each unit by which it is overloaded.
const STIFFNESS: f32 = 0.25;
const PASSES_IN_A_ROUND: usize = 8;
/// A triangle that has no part in the packing, and this much more than a whole, sits a round out.
const MARGIN: f32 = 0.03;

pub struct Fractional {
    /// How much of each triangle is packed.
    pub amounts: Vec<f32>,
    /// How much of each vertex is packed, and its share before that is clamped at zero.
    loads: Vec<f32>,
    shares: Vec<f32>,
}

impl Fractional {
    pub fn new(listing: &Listing) -> Self {
        let vertices = listing.vertex_count();
        Fractional {
            amounts: vec![0.0; listing.triangles.len()],
            loads: vec![0.0; vertices],
            shares: vec![1.0 / 3.0; vertices],
        }
    }

    /// A few passes over the triangles that are packed or nearly short of a whole.
    pub fn iterate(&mut self, listing: &Listing, meter: &mut Meter) -> Result<(), Stopped> {
        let mut active: Vec<(Triangle, f32, u32)> = Vec::new();
        for ((&triangle, &amount), index) in listing.triangles.iter().zip(&self.amounts).zip(0..) {
            meter.charge(2)?;
            if amount > 0.0 || self.sum(triangle) < 1.0 + MARGIN {
                active.push((triangle, amount, index));
            }
        }
        for _ in 0..PASSES_IN_A_ROUND {
            if !meter.spend(4 * active.len() + self.loads.len() / 2) {
                break;
            }
            for (triangle, amount, _) in &mut active {
                let step = ((1.0 - self.sum(*triangle)) / (3.0 * STIFFNESS)).max(-*amount);
                if step != 0.0 {
                    *amount += step;
                    for &v in &*triangle {
                        self.loads[v as usize] += step;
                        self.shares[v as usize] += STIFFNESS * step;
                    }
                }
            }
            for (share, load) in self.shares.iter_mut().zip(&self.loads) {
                *share = share.max(0.0) + STIFFNESS * (load - 1.0);
            }
        }
        active.into_iter().for_each(|(_, amount, index)| self.amounts[index as usize] = amount);
        Ok(())
    }

    /// Shares near the present ones, in multiples of `step`, that cover every listed triangle.
    pub fn rounded(
        &self,
        listing: &Listing,
        step: Share,
        meter: &mut Meter,
    ) -> Result<Vec<Share>, Stopped> {
        let round =
            |share: &f32| (share.clamp(0.0, 1.0) * (WHOLE / step) as f32).round() as Share * step;
        let mut shares: Vec<Share> = self.shares.iter().map(round).collect();
        for &triangle in &listing.triangles {
            meter.charge(2)?;
            cover(&mut shares, triangle, |v| listing.at(v).len());
        }
        for v in listing.vertices() {
            if shares[v as usize] > 0 {
                let slacks =
                    listing.at(v).iter().map(|&index| slack(&shares, listing.triangle(index)));
                let (mut spare, mut looked) = (shares[v as usize], 1);
                for slack in slacks {
                    (spare, looked) = (spare.min(slack), looked + 2);
                    if spare == 0 {
                        break;
                    }
                }
                shares[v as usize] -= spare;
                meter.charge(looked)?;
            }
        }
        Ok(shares)
    }

    #[inline]
    fn sum(&self, triangle: Triangle) -> f32 {
        triangle.iter().map(|&v| self.shares[v as usize].max(0.0)).sum()
    }
}

/// Gives what `triangle` lacks of a whole to its vertex of the highest `rank`.
#[inline]
pub fn cover(shares: &mut [Share], triangle: Triangle, rank: impl Fn(u32) -> usize) -> Share {
    let lack = WHOLE.saturating_sub(triangle.iter().map(|&v| shares[v as usize]).sum());
    if lack > 0 {
        let [a, b, c] = triangle;
        let higher = |u, v| if rank(u) >= rank(v) { u } else { v };
        shares[higher(higher(a, b), c) as usize] += lack;
    }
    lack
}

/// What a covered triangle has beyond a whole.
#[inline]
pub fn slack(shares: &[Share], triangle: Triangle) -> Share {
    triangle.iter().map(|&v| shares[v as usize]).sum::<Share>() - WHOLE
}

pub fn total(shares: &[Share]) -> u64 {
    shares.iter().map(|&share| u64::from(share)).sum()
}

/// The most triangles that shares with this total allow.
pub fn bound_of(total: u64) -> usize {
    (total / u64::from(WHOLE)) as usize
}
