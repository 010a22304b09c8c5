//! Tabu search for small sets in dense graphs with unequal weights, where annealing freezes.

use super::component::Component;
use crate::algo::set_search::SetSearch;
use crate::engine::search::{Outlook, Prospect, Search, Turn, share_if};
use crate::engine::tuning::shares;
use crate::graph::{Adjacency, Weight};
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
        // The search counts in 16 bits. This scale leaves room for a set twice as heavy as the best.
        let heaviest = graph.weights().iter().fold(best.weight.max(1), |most, &own| most.max(own));
        let scale = f64::from(i16::MAX / 2) / heaviest as f64;
        let scaled = |weight: Weight| weight as f64 * scale;
        let weights: Vec<i16> =
            graph.weights().iter().map(|&own| scaled(own).ceil() as i16).collect();
        let search = self.0.get_or_insert_with(|| SetSearch::new(graph));
        turn.metered(|rng, meter| {
            search.run(&weights, rng, meter, |set, rounded_up| {
                if f64::from(rounded_up) > scaled(best.weight)
                    && set.iter().map(|&v| graph.weight(v)).sum::<Weight>() > best.weight
                {
                    *best = IndependentSet::new(graph, from_members(graph.vertex_count(), set));
                }
                best.weight < *upper_bound
            })
        });
        Prospect::Unknown
    }
}
