//! Keeps a clique bound true through edits, and wins back what they cost it.

use super::{CliqueBound, PieceId};
use crate::control::Meter;
use crate::graph::{Adjacency, Edit, Vertex, Weight};

/// The slow round looks at this many slots after each repair.
const STRIDE: Vertex = 16;

impl CliqueBound {
    /// Gives up what `edit` makes false. After [`Edit::Rescaled`] the bound must be dropped.
    pub fn record_edit(&mut self, edit: &Edit) {
        match *edit {
            Edit::EdgeAdded { u, v, .. } => {
                let ends = [u, v].into_iter().filter(|&end| self.shares[end as usize].slack > 0);
                ends.for_each(|end| self.waiting.push(end));
            }
            Edit::EdgeRemoved { u, v, .. } => self.separate(u, v),
            Edit::VertexAdded { v, weight } => {
                self.grow(v as usize + 1);
                self.shares[v as usize].slack = weight;
            }
            Edit::VertexRemoved { v, weight, .. } => self.lighten(v, weight),
            Edit::WeightSet { v, old, new } if new < old => self.lighten(v, old - new),
            Edit::WeightSet { v, old, new } => {
                self.shares[v as usize].slack += new - old;
                self.waiting.push(v);
            }
            Edit::PinSet { .. } | Edit::Rescaled => {}
        }
    }

    /// Improves the bound around the edits noted, until it is `enough`, by searches of `reach` steps
    /// at most. Lists the vertices of the cover that stay `loose`.
    pub fn repair(
        &mut self,
        graph: &impl Adjacency,
        is_inside: &impl Fn(Vertex) -> bool,
        enough: Weight,
        reach: u64,
        loose: &mut Vec<Vertex>,
        meter: &mut Meter,
    ) {
        self.waiting.drain_into(loose);
        for &v in &*loose {
            if self.bound < enough {
                meter.lend(reach, |local| self.augment_around(graph, v, is_inside, local));
            }
        }
        loose.retain(|&v| {
            if self.bound < enough && !is_inside(v) {
                meter.lend(reach, |local| self.refute_around(graph, v, is_inside, local));
            }
            !is_inside(v) && self.is_loose(v, is_inside)
        });
    }

    /// Spends `meter` on the `loose` vertices, and then on the next few of a slow round of all.
    pub fn recover(
        &mut self,
        graph: &impl Adjacency,
        is_inside: &impl Fn(Vertex) -> bool,
        enough: Weight,
        reach: u64,
        loose: &[Vertex],
        meter: &mut Meter,
    ) {
        let slots = self.shares.len() as Vertex;
        let round = self.cursor..slots.min(self.cursor + STRIDE);
        self.cursor = if self.cursor + STRIDE < slots { self.cursor + STRIDE } else { 0 };
        for v in loose.iter().copied().chain(round) {
            if self.bound < enough && meter.spend(1) && !is_inside(v) {
                self.rearrange(graph, v, is_inside, reach, meter);
            }
        }
    }

    /// Has the next [`CliqueBound::repair`] search from `v`.
    pub fn revisit(&mut self, v: Vertex) {
        self.waiting.push(v);
    }

    /// Leaves no piece with both `u` and `v`.
    fn separate(&mut self, u: Vertex, v: Vertex) {
        let (few, other) =
            if self.shares[u as usize].pieces.len() <= self.shares[v as usize].pieces.len() {
                (u, v)
            } else {
                (v, u)
            };
        while let Some(&id) = self.shares[few as usize]
            .pieces
            .iter()
            .find(|&&id| self.pieces[id as usize].members.contains(&other))
        {
            // When a vertex is removed, it is `u` in each of its edges: this spares its cliques.
            self.take_out(id, u, Weight::MAX);
        }
    }

    fn lighten(&mut self, v: Vertex, by: Weight) {
        while self.slack(v) < by {
            let id =
                *self.shares[v as usize].pieces.last().expect("the rest of its weight is lent");
            self.take_out(id, v, by - self.slack(v));
        }
        self.lend(v, by);
    }

    /// Takes `v` out of up to `most` of a clique, or breaks a conflict up into its cliques.
    fn take_out(&mut self, id: PieceId, v: Vertex, most: Weight) {
        let amount = self.pieces[id as usize].amount;
        if self.pieces[id as usize].clique_sizes.is_none() {
            if let [alone] = self.release(id, v, amount.min(most))[..] {
                self.waiting.push(alone);
            }
            return self.waiting.push(v);
        }
        let conflict = self.dissolve(id);
        conflict.cliques().for_each(|clique| self.waiting.push(clique[0]));
    }
}
