//! The evidence for a plan's bound, which certificates and reasons share. It takes no account of
//! pins, nor of the searches, so it may be weaker than the solver's bound.

pub use super::bound::{Overfull, fewest_clashes};
use super::instance::{Instance, Kind, Units};
use super::{bound, capacities, costs, large_groups};
use crate::control::Control;
use crate::engine::proof::step::Step;
use crate::graph::{Adjacency, Snapshot, Vertex, Weight};
use crate::problems::ProblemOptions;

pub enum Evidence {
    /// No colour of an assignment holds a `heavy` vertex, or all together hold less than the rest.
    TotalCapacity { heavy: Vec<Vertex> },
    /// Each has more vertices than an assignment has colours. There may be none.
    Cliques(Vec<Overfull>),
    /// A colouring's weights need that many colours, if those below `small` count for nothing, and
    /// those that leave less room than that for a whole colour.
    Weights { small: Weight },
}

impl Evidence {
    /// The strongest that it finds, with its bound; `None` for a colouring with no capacity.
    pub fn find(
        snapshot: &Snapshot,
        options: &ProblemOptions,
        control: &Control,
    ) -> Option<(Evidence, Weight)> {
        let graph = &snapshot.csr;
        let Some(count) = options.colors.as_ref().map(|palette| palette.count()) else {
            let capacity = options.capacity.map(|_| capacities(options, 1, snapshot.scale)[0])?;
            let (colors, small) = bound::colors_for_weights(graph.weights(), capacity);
            return Some((Evidence::Weights { small }, colors));
        };
        let kind = if options.allows_clashes() { Kind::Clash } else { Kind::Omit };
        let mut instance = Instance::new(kind, graph.clone(), Units::default());
        instance.costs = costs(snapshot, options).ok()?.unwrap_or_default();
        let meter = &mut control.meter_with_grace(super::tuning::SHORT_WORK.of(instance.size()));
        let groups = large_groups(snapshot, count, |slot| snapshot.vertex_in(slot));
        let cliques = bound::pack_cliques(&instance, count, groups, meter);
        let by_cliques = cliques.iter().map(|clique| clique.cost).sum();
        let capacities = capacities(options, count, snapshot.scale);
        let largest = capacities.iter().copied().max();
        let is_heavy = |&v: &Vertex| Some(graph.weight(v)) > largest;
        let heavy = Vec::from_iter(graph.vertices().filter(is_heavy));
        let lost: Weight = heavy.iter().map(|&v| graph.weight(v)).sum();
        let beyond = lost + bound::beyond_capacity(graph.total_weight() - lost, &capacities);
        Some(match kind == Kind::Omit && beyond > 0 && beyond >= by_cliques {
            true => (Evidence::TotalCapacity { heavy }, beyond),
            false => (Evidence::Cliques(cliques), by_cliques),
        })
    }

    pub fn into_step(self) -> Step {
        match self {
            Evidence::TotalCapacity { .. } => Step::TotalCapacity(()),
            Evidence::Cliques(cliques) => {
                Step::Overfull(cliques.into_iter().map(|it| it.members).collect())
            }
            Evidence::Weights { small } => Step::Weights(small),
        }
    }
}
