//! Tabu search for small sets in dense graphs with unequal weights, where annealing freezes.

use super::component::Component;
use crate::algo::set_search::SetSearch;
use crate::engine::search::{Outlook, Prospect, Search, Turn, share_if};
use crate::engine::tuning::shares;
use crate::graph::Adjacency;
use crate::problems::cover::exact::branch::suits_bitsets;
use crate::problems::cover::sets::{IndependentSet, from_members};

#[derive(Default)]
pub struct Tabu(Option<SetSearch>);

impl Search<Component> for Tabu {
    fn share(&self, part: &Component, _: Outlook) -> f64 {
        let applies = part.is_dense() && suits_bitsets(part.graph());
        share_if(applies && !part.graph().has_equal_weights(), shares::MAJOR)
    }

    fn run(&mut self, part: &mut Component, turn: &mut Turn) -> Prospect {
        let Component { shared, best, upper_bound, .. } = part;
        let graph = &shared.graph;
        let search = self.0.get_or_insert_with(|| SetSearch::new(graph));
        turn.metered(|rng, meter| {
            search.run_above(graph.weights(), best.weight..*upper_bound, rng, meter, |set| {
                *best = IndependentSet::new(graph, from_members(graph.vertex_count(), set));
            });
        });
        Prospect::Unknown
    }
}
