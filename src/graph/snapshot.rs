//! One version of a graph, frozen for a worker.

use std::sync::Arc;

use super::{Adjacency, Csr, Name, Names, PinTable, Rounding, Scale, Vertex};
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
}

impl Snapshot {
    /// The memory that a copy of it counts for. Copies share the text of the names.
    pub fn bytes(&self) -> u64 {
        graph_bytes(self.csr.vertex_count() as u64, self.csr.edge_count() as u64)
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
