//! Searches for dense cores. Their colour classes are small, so it pays to find them one by one.
//!
//! One search takes out large independent sets. Another bounds the independence number, and once
//! that can do no more, a third solves the fractional colouring for a bound and a colouring.

mod extraction;
mod fractional;
mod independence;
mod maximal_sets;
mod pricing;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;
use std::sync::Arc;

use super::candidate::Context;
use super::first_fit::color_classes;
use super::part::Whole;
use super::tuning::*;
use crate::algo::set_search::SetSearch;
use crate::algo::tuning::{DENSE_SHARE, MAX_MATRIX_VERTICES};
use crate::control::{Meter, Stopped};
use crate::engine::ablation::{is_off, is_on};
use crate::engine::search::{Outlook, Part, Prospect, Search, Turn, share_if};
use crate::engine::tuning::shares;
use crate::graph::{Adjacency, Csr, Vertex};
use extraction::{color_by_extraction, rest_size};
use fractional::Fractional;
use independence::Attempt;
pub use independence::IndependenceBound;
use maximal_sets::{Set, maximal_sets};
use pricing::Pricing;

pub struct DenseCore<'a> {
    /// The core's vertices, and the graph on them.
    members: &'a [Vertex],
    graph: Arc<Csr>,
    sets: SetSearch,
    /// All maximal independent sets, unless there are too many. They are listed when first needed.
    listed: OnceCell<Option<Vec<Set>>>,
    /// Whether a limit on the independence number may still raise the bound.
    has_open_limits: bool,
}

impl<'a> DenseCore<'a> {
    /// `None` unless the core is dense, and of a size that these searches suit.
    pub fn new(context: &Context<'a>) -> Option<Self> {
        let bound = context.bound();
        let members = context.degeneracy.core(bound as usize);
        let count = members.len();
        let is_dense = context.degeneracy.degeneracy() as f64 >= DENSE_SHARE * count as f64;
        if !(2..=MAX_MATRIX_VERTICES).contains(&count) || !is_dense || context.control.stopped() {
            return None;
        }
        let graph = context.cores.get(context.graph, bound);
        let (sets, listed) = (SetSearch::new(&graph), OnceCell::new());
        Some(DenseCore { members, graph, sets, listed, has_open_limits: !is_off("independence") })
    }

    fn pricing(&self, meter: &mut Meter) -> Pricing<'_> {
        if self.listed.get().is_none() && is_on("maximal-sets") {
            let listed = maximal_sets(&self.graph, meter).ok();
            // A listing that has used up the default work is tried again if the solve goes on.
            if listed.is_some() || !meter.exhausted() {
                _ = self.listed.set(listed);
            }
        }
        let listed = self.listed.get().and_then(Option::as_deref);
        Pricing { graph: &self.graph, search: &self.sets, listed }
    }

    /// Offers a colouring that begins with `classes`.
    fn extract(
        &self,
        context: &Context,
        classes: &[Vec<Vertex>],
        work: u64,
        turn: &mut Turn,
    ) -> Result<(), Stopped> {
        let (DenseCore { graph, sets, .. }, count) = (self, context.value());
        let colors = color_by_extraction(graph, sets, classes, count, work, turn.rng, turn.meter)?;
        context.offer_for_prefix(&colors);
        Ok(())
    }
}

/// The larger a dense core is, the further local search falls behind these searches.
fn share_if_dense(part: &Whole, applies: impl Fn(&DenseCore) -> bool) -> f64 {
    let share = |core: &DenseCore| {
        let scale = core.members.len() as f64 / LEADING_DENSE_VERTICES;
        share_if(applies(core), shares::LEADING * scale.min(1.0))
    };
    part.dense.as_ref().map_or(0.0, share)
}

fn least_dense_work(part: &Whole) -> u64 {
    part.dense.as_ref().map_or(0, |core| DENSE_TURN_WORK.of(core.graph.edge_count() as u64))
}

/// Notices when turns in a row gain nothing.
#[derive(Default)]
struct Streak {
    has_failed: bool,
}

impl Streak {
    fn judge(&mut self, has_gained: bool) -> Prospect {
        let had_failed = std::mem::replace(&mut self.has_failed, !has_gained);
        if had_failed && !has_gained { Prospect::Poor } else { Prospect::Unknown }
    }
}

#[derive(Default)]
pub struct Extraction(Streak);

impl Search<Whole<'_>> for Extraction {
    fn share(&self, part: &Whole, _: Outlook) -> f64 {
        share_if_dense(part, |_| true)
    }

    fn least_work(&self, part: &Whole) -> u64 {
        least_dense_work(part)
    }

    fn run(&mut self, part: &mut Whole, turn: &mut Turn) -> Prospect {
        let (Some(core), before) = (&part.dense, part.value_and_bound()) else {
            return Prospect::Poor;
        };
        // A turn that is stopped has no colouring to offer.
        let _ = core.extract(&part.context, &[], turn.work / 2, turn);
        self.0.judge(part.value_and_bound() != before)
    }
}

impl Search<Whole<'_>> for IndependenceBound {
    fn share(&self, part: &Whole, _: Outlook) -> f64 {
        share_if_dense(part, |core| core.has_open_limits)
    }

    fn least_work(&self, part: &Whole) -> u64 {
        least_dense_work(part)
    }

    fn run(&mut self, Whole { context, dense, .. }: &mut Whole, turn: &mut Turn) -> Prospect {
        let Some(core) = dense else { return Prospect::Poor };
        let pricing = core.pricing(turn.meter);
        match self.raise(pricing, context.bound(), turn.work, turn.rng, turn.meter) {
            Attempt::Proved(bound) => context.offer_bound(bound, core.members),
            Attempt::NeedsMoreWork => {}
            Attempt::Exhausted => core.has_open_limits = false,
        }
        Prospect::Unknown
    }
}

#[derive(Default)]
pub struct FractionalColoring {
    program: Option<Fractional>,
    streak: Streak,
}

impl Search<Whole<'_>> for FractionalColoring {
    fn share(&self, part: &Whole, _: Outlook) -> f64 {
        share_if_dense(part, |core| !core.has_open_limits)
    }

    fn least_work(&self, part: &Whole) -> u64 {
        least_dense_work(part)
    }

    fn run(&mut self, part: &mut Whole, turn: &mut Turn) -> Prospect {
        let (Some(core), before) = (&part.dense, part.value_and_bound()) else {
            return Prospect::Poor;
        };
        let (context, Turn { work, rng, meter, .. }) = (&part.context, &mut *turn);
        let program = self.program.get_or_insert_with(|| {
            let best = context.best();
            let colors = Vec::from_iter(core.members.iter().map(|&v| best.colors[v as usize]));
            let classes = color_classes(&colors).into_iter();
            Fractional::new(classes.filter(|class| !class.is_empty()).collect())
        });
        let pricing = core.pricing(meter);
        meter.part(*work / 2, |part| program.improve(pricing, rng, part));
        let (weights, heaviest) = program.weights(pricing, rng, meter);
        let total: u64 = weights.iter().map(|&weight| weight as u64).sum();
        // A proof that is stopped is tried again in a longer turn.
        if pricing.can_prove()
            && total.div_ceil(heaviest) > context.bound().into()
            && let Ok(bound) = meter.part(*work, |part| pricing.bound(&weights, heaviest, part))
        {
            context.offer_bound(bound, core.members);
        }
        let classes = program.clone().dive(pricing, rest_size(&core.graph), *work / 2, rng, meter);
        let _ = core.extract(context, &classes, turn.work / 2, turn);
        self.streak.judge(part.value_and_bound() != before)
    }
}
