//! Exact reductions for the heaviest independent set, and the way back to the original graph.
//!
//! A [`Kernel`] is a graph that shrinks in place. Throughout, the optimum of the original is
//! `secured` plus the optimum of what is left. Every change after a [`Checkpoint`] can be undone,
//! which serves both branching and trial structions.

mod blow_up;
mod lift;
mod rules;
mod struction;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;

pub use lift::Lifting;
pub use rules::Strength;
use smallvec::SmallVec;

use super::density::Density;
use crate::graph::{Adjacency, Csr, Marks, NO_VERTEX, Vertex, Weight};

pub struct Kernel {
    /// May still hold removed vertices; [`Kernel::tidy`] drops them.
    lists: Vec<SmallVec<[Vertex; 4]>>,
    degrees: Vec<u32>,
    weights: Vec<Weight>,
    alive: Vec<bool>,
    totals: Totals,
    original_count: usize,
    history: lift::History,
    trail: Vec<Undo>,
    saved_lists: Vec<Vertex>,
    open_checkpoints: usize,
    /// For each tier of rules, the vertices whose surroundings changed since it saw them.
    queues: [VecDeque<Vertex>; rules::TIERS],
    /// One bit a tier.
    queued: Vec<u8>,
    marks: Marks,
    inner_marks: Marks,
    scratch: struction::Scratch,
}

#[derive(Clone, Copy)]
struct Totals {
    vertices: usize,
    edges: usize,
    weight: Weight,
    secured: Weight,
}

enum Undo {
    Removed(Vertex),
    Created,
    Linked(Vertex, Vertex),
    Reweighed(Vertex, Weight),
    /// The old list is the last `length` entries of `saved_lists`.
    Tidied {
        v: Vertex,
        length: usize,
    },
}

pub struct Checkpoint {
    trail: usize,
    history: lift::Position,
    totals: Totals,
}

impl Kernel {
    pub fn new(graph: &Csr) -> Self {
        let n = graph.vertex_count();
        Kernel {
            lists: graph.vertices().map(|v| SmallVec::from_slice(graph.row(v))).collect(),
            degrees: graph.vertices().map(|v| graph.degree(v) as u32).collect(),
            weights: graph.weights().to_vec(),
            alive: vec![true; n],
            totals: Totals {
                vertices: n,
                edges: graph.edge_count(),
                weight: graph.total_weight(),
                secured: 0,
            },
            original_count: n,
            history: lift::History::default(),
            trail: Vec::new(),
            saved_lists: Vec::new(),
            open_checkpoints: 0,
            queues: std::array::from_fn(|_| graph.vertices().collect()),
            queued: vec![rules::ALL_TIERS; n],
            marks: Marks::new(n),
            inner_marks: Marks::new(n),
            scratch: struction::Scratch::default(),
        }
    }

    /// The weight that the reductions have put into the independent set.
    pub fn secured(&self) -> Weight {
        self.totals.secured
    }

    pub fn vertex_count(&self) -> usize {
        self.totals.vertices
    }

    pub fn edge_count(&self) -> usize {
        self.totals.edges
    }

    pub fn size(&self) -> u64 {
        (self.vertex_count() + self.edge_count()) as u64
    }

    pub fn density(&self) -> Density {
        Density::from_counts(self.vertex_count(), self.edge_count())
    }

    pub fn log(&self, stage: &str) {
        tracing::debug!(vertices = self.vertex_count(), edges = self.edge_count(), "{stage}");
    }

    fn vertices(&self) -> impl Iterator<Item = Vertex> + '_ {
        (0..self.alive.len() as Vertex).filter(|&v| self.alive[v as usize])
    }

    fn neighbors(&self, v: Vertex) -> impl Iterator<Item = Vertex> + '_ {
        self.lists[v as usize].iter().copied().filter(|&u| self.alive[u as usize])
    }

    /// What is left, and the kernel's vertex behind each of its vertices.
    pub fn remainder(&self) -> (Csr, Vec<Vertex>) {
        let kept: Vec<Vertex> = self.vertices().collect();
        let mut index = vec![NO_VERTEX; self.alive.len()];
        (0..).zip(&kept).for_each(|(i, &v)| index[v as usize] = i);
        let row = |v| self.neighbors(v).map(|u| index[u as usize]);
        (Csr::from_rows(kept.iter().map(|&v| (self.weights[v as usize], row(v)))), kept)
    }

    /// Puts `v` into the independent set.
    pub fn include(&mut self, v: Vertex) {
        self.totals.secured += self.weights[v as usize];
        self.history.record_include(v);
        self.exclude(v);
        for i in 0..self.lists[v as usize].len() {
            self.exclude(self.lists[v as usize][i]);
        }
    }

    /// Leaves `v` out of the independent set, if it is still there.
    pub fn exclude(&mut self, v: Vertex) {
        if !std::mem::replace(&mut self.alive[v as usize], false) {
            return;
        }
        self.totals.vertices -= 1;
        self.totals.edges -= self.degrees[v as usize] as usize;
        self.totals.weight -= self.weights[v as usize];
        for i in 0..self.lists[v as usize].len() {
            let u = self.lists[v as usize][i];
            if self.alive[u as usize] {
                self.degrees[u as usize] -= 1;
                self.enqueue(u);
            }
        }
        self.remember(Undo::Removed(v));
    }

    fn create(&mut self, weight: Weight) -> Vertex {
        self.lists.push(SmallVec::new());
        self.degrees.push(0);
        self.weights.push(weight);
        self.alive.push(true);
        self.queued.push(0);
        self.marks.grow(self.alive.len());
        self.inner_marks.grow(self.alive.len());
        self.totals.vertices += 1;
        self.totals.weight += weight;
        self.remember(Undo::Created);
        let v = self.alive.len() as Vertex - 1;
        self.enqueue(v);
        v
    }

    /// Adds an edge that is not there.
    fn link(&mut self, u: Vertex, v: Vertex) {
        for (from, to) in [(u, v), (v, u)] {
            self.lists[from as usize].push(to);
            self.degrees[from as usize] += 1;
            self.enqueue(from);
        }
        self.totals.edges += 1;
        self.remember(Undo::Linked(u, v));
    }

    fn reweigh(&mut self, v: Vertex, weight: Weight) {
        let old = std::mem::replace(&mut self.weights[v as usize], weight);
        self.totals.weight = self.totals.weight - old + weight;
        self.remember(Undo::Reweighed(v, old));
        self.enqueue(v);
    }

    /// Drops the removed vertices from the list of `v`.
    #[inline]
    fn tidy(&mut self, v: Vertex) {
        let list = &mut self.lists[v as usize];
        if list.len() == self.degrees[v as usize] as usize {
            return;
        }
        if self.open_checkpoints > 0 {
            self.saved_lists.extend_from_slice(list);
            self.trail.push(Undo::Tidied { v, length: list.len() });
        }
        list.retain(|&mut u| self.alive[u as usize]);
    }

    #[inline]
    fn enqueue(&mut self, v: Vertex) {
        let queued = std::mem::replace(&mut self.queued[v as usize], rules::ALL_TIERS);
        if queued != rules::ALL_TIERS {
            for (tier, queue) in self.queues.iter_mut().enumerate() {
                if queued >> tier & 1 == 0 {
                    queue.push_back(v);
                }
            }
        }
    }

    fn clear_queues(&mut self) {
        for v in self.queues.iter_mut().flat_map(|queue| queue.drain(..)) {
            self.queued[v as usize] = 0;
        }
    }

    #[inline]
    fn remember(&mut self, undo: Undo) {
        if self.open_checkpoints > 0 {
            self.trail.push(undo);
        }
    }

    /// Checkpoints nest: each ends, last first, in [`Kernel::keep`] or [`Kernel::roll_back`].
    pub fn checkpoint(&mut self) -> Checkpoint {
        self.open_checkpoints += 1;
        Checkpoint {
            trail: self.trail.len(),
            history: self.history.position(),
            totals: self.totals,
        }
    }

    pub fn keep(&mut self, _checkpoint: Checkpoint) {
        self.open_checkpoints -= 1;
        if self.open_checkpoints == 0 {
            self.trail.clear();
            self.saved_lists.clear();
        }
    }

    pub fn roll_back(&mut self, checkpoint: Checkpoint) {
        self.clear_queues();
        for undo in self.trail.drain(checkpoint.trail..).rev() {
            match undo {
                Undo::Removed(v) => {
                    self.alive[v as usize] = true;
                    for &u in &self.lists[v as usize] {
                        self.degrees[u as usize] += u32::from(self.alive[u as usize]);
                    }
                }
                Undo::Created => {
                    self.lists.pop();
                    self.degrees.pop();
                    self.weights.pop();
                    self.alive.pop();
                    self.queued.pop();
                }
                Undo::Linked(u, v) => {
                    for end in [u, v] {
                        self.lists[end as usize].pop();
                        self.degrees[end as usize] -= 1;
                    }
                }
                Undo::Reweighed(v, weight) => self.weights[v as usize] = weight,
                Undo::Tidied { v, length } => {
                    let list = &mut self.lists[v as usize];
                    list.clear();
                    list.extend(self.saved_lists.drain(self.saved_lists.len() - length..));
                }
            }
        }
        self.history.truncate(checkpoint.history);
        self.totals = checkpoint.totals;
        self.open_checkpoints -= 1;
    }
}
