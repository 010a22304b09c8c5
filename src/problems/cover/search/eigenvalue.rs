//! The eigenvalue bound as a search. A turn lowers the eigenvalue and then proves it, which costs
//! much and cannot be paused.

use super::component::Component;
use crate::algo::theta::{self, ThetaBound};
use crate::algo::tuning::{MAX_MATRIX_VERTICES, MAX_SWEPT_EDGES};
use crate::engine::search::{Outlook, Prospect, Search, Turn, share_if};
use crate::engine::tuning::shares;
use crate::graph::Adjacency;
use crate::problems::cover::density::Density;

#[derive(Default)]
pub struct Eigenvalue {
    theta: Option<ThetaBound>,
    estimate: Option<f64>,
}

impl Search<Component> for Eigenvalue {
    fn share(&self, part: &Component, outlook: Outlook) -> f64 {
        let graph = part.graph();
        let fits =
            graph.vertex_count() <= MAX_MATRIX_VERTICES && graph.edge_count() <= MAX_SWEPT_EDGES;
        let applies = fits && Density::of(graph) != Density::Sparse && part.has_wide_gap();
        share_if(applies && outlook.is_open_ended, shares::MAJOR)
    }

    /// A turn needs as much for lowering the eigenvalue as for proving it.
    fn least_work(&self, part: &Component) -> u64 {
        2 * theta::proving_work(part.graph())
    }

    fn run(&mut self, part: &mut Component, turn: &mut Turn) -> Prospect {
        let graph = &part.shared.graph;
        let theta = self.theta.get_or_insert_with(|| ThetaBound::new(graph, turn.rng));
        // The proof must not come after the deadline, however slow the turn is.
        let proving = theta::proving_work(graph);
        let work = turn.work - proving;
        let paced = turn.paced_control().share(work as f64 / (work + 2 * proving) as f64);
        let meter = &mut paced.meter(work);
        theta.improve(graph, turn.rng, meter);
        turn.meter.spend(work as usize);
        let Some(estimate) = theta.estimate(graph, turn.rng, turn.meter) else {
            return Prospect::Unknown;
        };
        if estimate < part.upper_bound as f64
            && let Some(bound) = theta.prove(graph, estimate, turn.meter)
        {
            part.offer_upper_bound(bound);
        }
        // Suppose that the estimate falls once more by as much as it just did.
        let fall = self.estimate.replace(estimate).map_or(f64::INFINITY, |last| last - estimate);
        let is_promising = estimate - fall.max(0.0) < part.upper_bound as f64;
        if is_promising { Prospect::Unknown } else { Prospect::Poor }
    }
}
