//! The bound of n over the independence number, as no colour class is larger than that.
//!
//! That number is often out of reach, but a limit above it is far easier to prove. So each round
//! estimates the work for several limits, and proves the lowest that it can afford.

use std::sync::Arc;

use fastrand::Rng;

use super::pricing::Pricing;
use crate::algo::independent_set::{ExactSearch, exact_search};
use crate::control::Meter;
use crate::engine::tuning::{MINOR_STAGE_SHARE, ROUND_GROWTH};
use crate::graph::{Adjacency, Csr};

#[derive(Default)]
pub struct IndependenceBound {
    /// The size of the largest independent set that is known.
    largest_set: u64,
    /// A search at unit weights that is never run, but only asked for estimates.
    estimator: Option<Arc<dyn ExactSearch>>,
}

pub enum Attempt {
    /// The graph needs this many colours.
    Proved(u32),
    NeedsMoreWork,
    /// No limit that can be proved would raise the bound.
    Exhausted,
}

impl IndependenceBound {
    /// Spends about `work` on a bound above `known`.
    pub fn raise(
        &mut self,
        pricing: Pricing,
        known: u32,
        work: u64,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Attempt {
        if !pricing.can_prove() {
            return Attempt::Exhausted;
        }
        let count = pricing.graph.vertex_count() as u64;
        let units = vec![1; count as usize];
        meter.part((MINOR_STAGE_SHARE * work as f64) as u64, |part| {
            pricing.search.run(&units, rng, part, |set, _| {
                self.largest_set = self.largest_set.max(set.len() as u64);
                true
            })
        });
        // For each number of colours to be proved, the highest limit that would do it.
        let limits = (u64::from(known)..count).map(|colors| (count - 1) / colors);
        let mut limits = Vec::from_iter(limits.take_while(|&limit| limit >= self.largest_set));
        limits.dedup();
        if limits.is_empty() {
            return Attempt::Exhausted;
        }
        let affordable = match pricing.listed {
            Some(_) => limits.len(),
            None => limits.partition_point(|&limit| {
                self.is_affordable(pricing.graph, limit, work, rng, meter)
            }),
        };
        let Some(&limit) = limits[..affordable].last() else { return Attempt::NeedsMoreWork };
        let most = work.saturating_mul(ROUND_GROWTH);
        let Ok(heaviest) = meter.part(most, |part| pricing.max_weight(&units, limit, part)) else {
            return Attempt::NeedsMoreWork;
        };
        if heaviest > limit {
            self.largest_set = heaviest;
        }
        Attempt::Proved(count.div_ceil(heaviest) as u32)
    }

    fn is_affordable(
        &mut self,
        graph: &Csr,
        limit: u64,
        work: u64,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> bool {
        let estimator = self.estimator.get_or_insert_with(|| {
            let unweighted = graph.clone().with_weights(vec![1; graph.vertex_count()]);
            exact_search(&unweighted, 0)
        });
        let estimate = |part: &mut Meter| estimator.estimate_work(limit, work as f64, rng, part);
        meter.part((MINOR_STAGE_SHARE * work as f64) as u64, estimate) <= work as f64
    }
}
