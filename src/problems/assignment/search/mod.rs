//! The searches for plans. Each changes a [`Plan`](super::plan::Plan) until its meter runs out.

pub mod clashes;
pub mod ejection;
pub mod exact;
pub mod fewest_moves;
pub mod packing;
pub mod tabu;

use fastrand::Rng;

use super::plan::Plan;
use super::tuning::FULL_HEAT_SWEEPS;
use crate::control::Meter;

/// A run that is short for its graph has no time to recover from much heat.
fn affordable([hot, cold]: [f64; 2], plan: &Plan, meter: &Meter) -> [f64; 2] {
    let sweep = plan.instance.size() + plan.colors().len() as u64 * u64::from(plan.color_count());
    let share = meter.left() as f64 / sweep as f64 / FULL_HEAT_SWEEPS;
    [(hot * share.min(1.0)).max(cold), cold]
}

/// How much worse a step of annealing may be. Choosing evenly among the steps within this slack
/// samples the Boltzmann distribution (slice sampling; Neal, 2003).
#[inline]
fn slack(temperature: f64, rng: &mut Rng) -> u64 {
    (-temperature * f64::from(rng.f32().ln())).min(1e17) as u64
}

/// Geometric cooling from `hot` to `cold`, as `progress` goes from 0 to 1.
fn temperature([hot, cold]: [f64; 2], progress: f64) -> f64 {
    hot * (cold / hot).powf(progress)
}
