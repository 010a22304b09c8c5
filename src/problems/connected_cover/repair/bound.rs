//! The priced bound of [`bound`], kept current under edits.

use crate::engine::repair::Round;
use crate::graph::{Adjacency, Csr, Edit, Graph, Snapshot, Vertex, Weight};
use crate::problems::connected_cover::bound;
use crate::problems::connected_cover::solver::Evidence;
use crate::problems::cover::bound::CliqueBound;
use crate::problems::cover::dynamic_set::DynamicIndependentSet;

#[derive(Clone)]
pub struct PricedBound {
    price: Weight,
    /// The priced weights as the clique bound knows them, and their sum.
    weights: Vec<Weight>,
    total_weight: Weight,
    cliques: CliqueBound,
}

impl PricedBound {
    /// `graph` is the one that the `evidence` is about. Each vertex that has other edges in the
    /// snapshot must be passed to [`PricedBound::reweigh`] before the bound is read.
    pub fn new(snapshot: &Snapshot, graph: &Csr, evidence: Evidence) -> Self {
        let Evidence { mut cliques, price } = evidence;
        cliques.move_to_slots(snapshot);
        let mut weights = graph.vertices().map(|v| bound::priced_weight(graph, v, price)).collect();
        snapshot.spread(&mut weights);
        PricedBound { price, total_weight: weights.iter().sum(), weights, cliques }
    }

    pub fn has_price(&self) -> bool {
        self.price > 0
    }

    pub fn record_edit(&mut self, edit: &Edit) {
        match *edit {
            Edit::VertexAdded { v, .. } => {
                self.weights.resize(self.weights.len().max(v as usize + 1), 0);
                self.cliques.record_edit(&Edit::VertexAdded { v, weight: 0 });
            }
            Edit::VertexRemoved { v, .. } => self.set_weight(v, 0),
            Edit::EdgeAdded { .. } | Edit::EdgeRemoved { .. } => self.cliques.record_edit(edit),
            Edit::WeightSet { .. } | Edit::PinSet { .. } | Edit::Rescaled => {}
        }
    }

    /// Takes over the degree of `v`. A required vertex cannot be left out, so it weighs nothing.
    pub fn reweigh(&mut self, graph: &Graph, v: Vertex, is_required: bool) {
        self.set_weight(
            v,
            if is_required { 0 } else { bound::priced_weight(graph, v, self.price) },
        );
    }

    fn set_weight(&mut self, v: Vertex, new: Weight) {
        let old = std::mem::replace(&mut self.weights[v as usize], new);
        if old != new {
            self.total_weight = self.total_weight - old + new;
            self.cliques.record_edit(&Edit::WeightSet { v, old, new });
        }
    }

    /// Wins back what the edits have cost the cliques, by searches of `reach` steps.
    pub fn repair(
        &mut self,
        graph: &Graph,
        set: &DynamicIndependentSet,
        round: &Round,
        reach: u64,
    ) {
        let (is_inside, mut loose) = (|v| set.contains(v), Vec::new());
        let meter = &mut round.meter(2 * reach * round.edits);
        self.cliques.repair(graph, &is_inside, Weight::MAX, reach, &mut loose, meter);
        self.cliques.recover(graph, &is_inside, Weight::MAX, reach, &loose, meter);
    }

    /// No connected cover is smaller, if an optimal one has at most this many `pieces`.
    pub fn bound(&self, graph: &Graph, pieces: usize) -> Weight {
        let priced_bound = self.total_weight - self.cliques.bound();
        graph.vertex_count() as Weight - bound::upper_bound(graph, pieces, self.price, priced_bound)
    }
}
