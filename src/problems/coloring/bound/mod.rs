//! Lower bounds on the number of colours. [`BoundSearch`] raises the incumbent's, in turns.
//!
//! It looks for larger cliques and for Mycielski subgraphs, and asks complete searches whether the
//! bound itself is enough colours. Either answer is progress, and the cost grows so fast with the
//! number of colours that the last question outweighs all before it.

pub mod clique;
pub mod join;
pub mod mycielski;
pub mod question;

use fastrand::Rng;

use super::candidate::Context;
use super::tuning::*;
use crate::algo::clique::enlarge_clique;
use crate::control::Meter;
use crate::graph::Adjacency;
use mycielski::mycielski_bound;
use question::Question;

pub struct BoundSearch<'a> {
    context: &'a Context<'a>,
    /// The work for each vertex in the next search for a clique; none once the largest is known.
    clique_effort: Option<u64>,
    /// Work saved up for that search, and for setting up a question.
    clique_savings: u64,
    setup_savings: u64,
    question: Option<Question<'a>>,
}

impl<'a> BoundSearch<'a> {
    pub fn new(context: &'a Context<'a>) -> Self {
        let clique_effort = Some(FIRST_CLIQUE_EFFORT);
        BoundSearch { context, clique_effort, clique_savings: 0, setup_savings: 0, question: None }
    }

    /// The factor on this search's share of the next turn.
    pub fn priority(&self) -> u64 {
        let question = self.question.as_ref().filter(|_| self.context.incumbent.is_open_ended());
        question.map_or(1, |question| question.priority(self.context))
    }

    /// Takes a turn, until `meter` runs out.
    pub fn advance(&mut self, rng: &mut Rng, meter: &mut Meter) {
        self.seek_clique(meter);
        let context = self.context;
        while meter.spend(1) && !context.control.stopped() {
            let bound = context.bound();
            let color_count = context.incumbent.task.options.max_colors.unwrap_or(bound).max(bound);
            if self.question.as_ref().is_none_or(|own| own.core.color_count != color_count) {
                // Setting up takes a pass over the core, which the first short turns cannot afford.
                self.setup_savings = self.setup_savings.saturating_add(meter.left());
                let core_size = context.degeneracy.core(color_count as usize).len() as u64;
                if self.setup_savings < 4 * core_size * u64::from(color_count) {
                    return;
                }
                self.question = Question::new(context, color_count, meter).ok();
            }
            let Some(question) = &mut self.question else { return };
            let (core, clique) = (&question.core, question.clique());
            let needed = meter.part(meter.left() / MYCIELSKI_DIVISOR, |part| {
                mycielski_bound(&core.graph, clique, context.value(), rng, part)
            });
            if needed > bound {
                context.offer_core_bound(core, needed, core.graph.vertices());
            }
            if context.bound() == bound && question.answer(context, meter).is_err() {
                return;
            }
        }
    }

    /// Saves up half of each turn until it can pay for a search with more effort than the last.
    fn seek_clique(&mut self, meter: &mut Meter) {
        let Some(effort) = self.clique_effort else { return };
        let Context { graph, degeneracy, control, .. } = self.context;
        self.clique_savings += meter.left() / 2;
        meter.spend((meter.left() / 2) as usize);
        let mut clique = self.context.best().clique.clone();
        let roots = CLIQUE_ROOTS_PAID.min(degeneracy.core(clique.len()).len() as u64);
        let price = CLIQUE_SETUP_WORK.of(graph.edge_count() as u64) + effort.saturating_mul(roots);
        if self.clique_savings >= price {
            let mut meter = control.meter(std::mem::take(&mut self.clique_savings));
            let enough = self.context.value() as usize;
            let done = enlarge_clique(graph, degeneracy, &mut clique, enough, effort, &mut meter);
            self.clique_effort = (!done).then_some(effort.saturating_mul(CLIQUE_EFFORT_GROWTH));
            self.context.offer_clique(&clique);
        }
    }
}
