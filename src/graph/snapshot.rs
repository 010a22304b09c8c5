//! One version of a graph, frozen for a worker.

use std::sync::Arc;

use super::{Adjacency, Csr, Groups, Marks, Name, Names, PinTable, Rounding, Scale, Vertex};
use crate::limits::graph_bytes;

/// A [`Csr`] with what ties its dense vertices to the slots, names and weights of a `Graph`.
#[derive(Clone, Debug)]
pub struct Snapshot {
    pub csr: Csr,
    /// The slot of each dense vertex, ascending.
    pub slots: Vec<Vertex>,
    pub names: Arc<Names>,
    /// Each dense vertex's weight as the user gave it.
    pub given_weights: Vec<f64>,
    pub scale: Scale,
    /// `None` if every weight is exact.
    pub rounding: Option<Rounding>,
    /// By dense vertex.
    pub pins: PinTable,
    /// By slot.
    pub groups: Arc<Groups>,
}

impl Snapshot {
    /// The memory that a copy of it counts for. Copies share the text of the names.
    pub fn bytes(&self) -> u64 {
        graph_bytes(self.csr.vertex_count() as u64, self.csr.edge_count() as u64)
            + self.groups.bytes()
    }

    /// The work of one pass over it.
    pub fn size(&self) -> usize {
        self.slot_count() + self.csr.edge_count() + self.groups.size()
    }

    /// The name of the dense vertex `v`.
    pub fn name(&self, v: Vertex) -> &Name {
        self.names.get(self.slots[v as usize]).expect("a snapshot lists only slots in use")
    }

    /// The dense vertex with this name.
    pub fn find(&self, name: &Name) -> Option<Vertex> {
        self.vertex_in(self.names.find(name)?)
    }

    /// The dense vertex in `slot`.
    pub fn vertex_in(&self, slot: Vertex) -> Option<Vertex> {
        if self.slots.get(slot as usize) == Some(&slot) {
            return Some(slot);
        }
        self.slots.binary_search(&slot).ok().map(|v| v as Vertex)
    }

    /// The dense vertex in a slot that [`Snapshot::groups`] mentions.
    pub fn member(&self, slot: Vertex) -> Vertex {
        self.vertex_in(slot).expect("groups list only slots in use")
    }

    /// The edges that were given as edges, each with its own cost. With the groups, their rules and
    /// [`Snapshot::removed_edges`], a [`GraphBuilder`](super::GraphBuilder) makes this graph of them.
    pub fn given_edges(&self) -> impl Iterator<Item = (Vertex, Vertex, Option<f64>)> + '_ {
        self.csr.edges().filter_map(|(u, v)| {
            let (a, b) = (self.slots[u as usize], self.slots[v as usize]);
            self.groups.is_given(a, b).then(|| (u, v, self.groups.own_cost(a, b)))
        })
    }

    /// The pairs that a group holds, but whose edge was removed.
    pub fn removed_edges(&self) -> impl Iterator<Item = (Vertex, Vertex)> + '_ {
        let mut seen = Marks::new(self.slot_count());
        self.csr.vertices().zip(&self.slots).flat_map(move |(u, &slot)| {
            seen.clear();
            let members = self.groups.of(slot).flat_map(|group| self.groups.members(group));
            let later = members.filter(|&&other| other > slot && seen.insert(other));
            let pairs = later.map(|&other| (u, self.member(other)));
            pairs.filter(|&(u, v)| !self.csr.has_edge(u, v)).collect::<Vec<_>>()
        })
    }

    /// Turns a table by dense vertex into one by slot.
    pub fn spread<T: Default>(&self, table: &mut Vec<T>) {
        table.resize_with(self.slot_count(), T::default);
        for (v, &slot) in self.slots.iter().enumerate().rev() {
            table.swap(v, slot as usize);
        }
    }

    pub fn slot_count(&self) -> usize {
        self.names.slot_count()
    }
}
