//! Searches for dense cores. Their colour classes are small, so it pays to find them one by one.
//!
//! Two lines of work run in rounds. One takes out large independent sets. The other bounds the
//! independence number, and then solves the fractional colouring for a bound and a colouring.

mod extraction;
mod fractional;
mod independence;
mod maximal_sets;
mod pricing;
mod set_search;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;
use std::sync::Arc;

use fastrand::Rng;

use super::candidate::Context;
use super::first_fit::color_classes;
use super::tuning::*;
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Vertex};
use extraction::{color_by_extraction, rest_size};
use fractional::Fractional;
use independence::{Attempt, IndependenceBound};
use maximal_sets::{Set, maximal_sets};
use pricing::Pricing;
use set_search::SetSearch;

pub struct DenseSearch<'a> {
    context: &'a Context<'a>,
    /// The core's vertices, and the graph on them.
    members: &'a [Vertex],
    graph: Arc<Csr>,
    sets: SetSearch,
    /// All maximal independent sets, unless there are too many. They are listed when first needed.
    listed: OnceCell<Option<Vec<Set>>>,
    extracting: Rounds,
    bounding: Rounds,
    independence: IndependenceBound,
    fractional: Option<Fractional>,
}

/// Saves up work for rounds of growing length. While rounds gain nothing, it saves ever less.
struct Rounds {
    savings: i64,
    length: u64,
    failures: u32,
}

impl Rounds {
    fn new(length: u64) -> Self {
        Rounds { savings: 0, length, failures: 0 }
    }

    /// The work for a round, if one is now affordable.
    fn earn(&mut self, work: u64) -> Option<u64> {
        self.savings += (work >> self.failures.saturating_sub(1).min(MAX_HALVINGS)) as i64;
        (self.savings >= self.length as i64).then_some(self.length)
    }

    /// Pays for a round that was too short to try anything, and so is no failure.
    fn lengthen(&mut self, spent: u64) {
        self.savings -= spent.min(MAX_ROUND_WORK) as i64;
        self.length = MAX_ROUND_WORK.min(2 * self.length);
    }

    fn pay(&mut self, spent: u64, has_gained: bool) {
        self.savings -= spent.min(MAX_ROUND_WORK) as i64;
        self.failures = if has_gained { 0 } else { self.failures + 1 };
        self.length =
            spent.saturating_mul(2).clamp(self.length, 2 * self.length).min(MAX_ROUND_WORK);
    }
}

impl<'a> DenseSearch<'a> {
    /// `None` unless the core is dense, and of a size that these searches suit.
    pub fn new(context: &'a Context<'a>) -> Option<Self> {
        let bound = context.bound();
        let members = context.degeneracy.core(bound as usize);
        let count = members.len();
        let is_dense = 100 * context.degeneracy.degeneracy() >= MIN_DENSE_PERCENT * count;
        if !DENSE_VERTICES.contains(&count) || !is_dense || context.control.stopped() {
            return None;
        }
        let graph = context.cores.get(context.graph, bound);
        let first_round = FIRST_ROUND_WORK.of(graph.edge_count() as u64);
        Some(DenseSearch {
            context,
            members,
            sets: SetSearch::new(&graph),
            listed: OnceCell::new(),
            graph,
            extracting: Rounds {
                savings: (first_round * PREPAID_PERCENT / 100) as i64,
                ..Rounds::new(first_round)
            },
            bounding: Rounds::new(first_round),
            independence: IndependenceBound::default(),
            fractional: None,
        })
    }

    pub fn vertex_count(&self) -> usize {
        self.members.len()
    }

    /// Earns `work` for taking out independent sets, and runs a round if that is enough.
    pub fn extract(&mut self, work: u64, rng: &mut Rng, meter: &mut Meter) {
        let Some(work) = self.extracting.earn(work) else { return };
        let (value, before) = (self.context.value(), meter.left());
        // A round that is stopped has no colouring to offer.
        let _ = self.offer_extraction(&[], work, rng, meter);
        self.extracting.pay(before - meter.left(), self.context.value() < value);
    }

    /// Earns `work` for the bounds, and runs the rounds that this pays for.
    pub fn bound(&mut self, mut work: u64, rng: &mut Rng, meter: &mut Meter) {
        let progress = || self.context.incumbent.value_and_bound();
        while let Some(work) = self.bounding.earn(std::mem::take(&mut work))
            && !meter.exhausted()
        {
            let (old, before) = (progress(), meter.left());
            let listed = self.listed.get_or_init(|| maximal_sets(&self.graph, meter).ok());
            let pricing =
                Pricing { graph: &self.graph, search: &self.sets, listed: listed.as_deref() };
            match self.independence.raise(pricing, self.context.bound(), work, rng, meter) {
                Attempt::Proved(bound) => self.context.offer_bound(bound, self.members),
                Attempt::NeedsMoreWork => {
                    self.bounding.lengthen(before - meter.left());
                    continue;
                }
                // A proof that is stopped is tried again in a longer round.
                Attempt::Exhausted => _ = self.solve_fractionally(work, rng, meter),
            }
            self.bounding.pay(before - meter.left(), progress() != old);
        }
    }

    fn pricing(&self) -> Pricing<'_> {
        let listed = self.listed.get().and_then(Option::as_deref);
        Pricing { graph: &self.graph, search: &self.sets, listed }
    }

    fn solve_fractionally(
        &mut self,
        work: u64,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Result<(), Stopped> {
        let mut fractional = self.fractional.take().unwrap_or_else(|| {
            let best = self.context.best();
            let colors = Vec::from_iter(self.members.iter().map(|&v| best.colors[v as usize]));
            let classes = color_classes(&colors).into_iter();
            Fractional::new(classes.filter(|class| !class.is_empty()).collect())
        });
        let pricing = self.pricing();
        meter.part(work / 2, |part| fractional.improve(pricing, rng, part));
        let (weights, heaviest) = fractional.weights(pricing, rng, meter);
        let total: u64 = weights.iter().map(|&weight| weight as u64).sum();
        if pricing.can_prove()
            && total.div_ceil(heaviest) > self.context.bound().into()
            && let Ok(bound) = meter.part(work, |part| pricing.bound(&weights, heaviest, part))
        {
            self.context.offer_bound(bound, self.members);
        }
        let classes =
            fractional.clone().dive(pricing, rest_size(&self.graph), work / 2, rng, meter);
        self.fractional = Some(fractional);
        self.offer_extraction(&classes, work / 2, rng, meter)
    }

    fn offer_extraction(
        &self,
        classes: &[Vec<Vertex>],
        work: u64,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Result<(), Stopped> {
        let count = self.context.value();
        let colors =
            color_by_extraction(&self.graph, &self.sets, classes, count, work, rng, meter)?;
        self.context.offer_for_prefix(&colors);
        Ok(())
    }
}
