//! Bounds a component by cliques and conflicts. Each turn starts anew, with more work than the last.

use super::component::Component;
use crate::engine::search::{Outlook, Part, Prospect, Search, Turn};
use crate::engine::tuning::{PASS_WORK, ROUND_GROWTH, shares};
use crate::graph::Adjacency;
use crate::problems::cover::bound::CliqueBound;
use crate::problems::cover::tuning;

#[derive(Default)]
pub struct Cliques {
    last_work: u64,
}

impl Search<Component> for Cliques {
    fn share(&self, part: &Component, _: Outlook) -> f64 {
        if part.cliques.is_none() { shares::MAJOR } else { shares::BASIC }
    }

    fn least_work(&self, part: &Component) -> u64 {
        PASS_WORK.of(part.size()).max(ROUND_GROWTH * self.last_work)
    }

    fn run(&mut self, part: &mut Component, turn: &mut Turn) -> Prospect {
        let work = tuning::CLIQUE_BOUND_WORK.of(part.size()).max(self.least_work(part));
        let left = turn.meter.left();
        let (graph, total) = (part.graph(), part.graph().total_weight());
        let (set, enough) = (&part.best.set, total - part.best.weight);
        let cliques = turn
            .meter
            .part(work, |meter| CliqueBound::build_with_care(graph, set, enough, turn.rng, meter));
        self.last_work = (left - turn.meter.left()).clamp(ROUND_GROWTH * self.last_work, work);
        part.offer_upper_bound(total - cliques.bound());
        if part.cliques.as_ref().is_none_or(|old| old.bound() < cliques.bound()) {
            part.cliques = Some(cliques);
            return Prospect::Unknown;
        }
        Prospect::Poor
    }
}
