//! Turning a graph into another by the edits that make the difference.

use std::sync::Arc;

use super::members::GroupStep;
use super::{Graph, Journal};
use crate::graph::{Adjacency, GraphError, NO_VERTEX, Snapshot, Vertex};
use crate::limits::Limits;

impl Graph {
    /// See [`Change::Become`](crate::graph::Change::Become).
    pub(super) fn turn_into(
        &mut self,
        target: &Snapshot,
        keeps_pins: bool,
        limits: &Limits,
        journal: &mut Journal,
    ) -> Result<(), GraphError> {
        let csr = &target.csr;
        limits
            .beside(target.names.text_bytes() + target.groups.bytes())
            .admit(csr.vertex_count() as u64, csr.edge_count() as u64)?;
        // With no groups, each edit below does only what it says.
        journal.group_steps.push(GroupStep::Replaced(std::mem::take(&mut self.groups)));

        for v in self.vertices().collect::<Vec<_>>() {
            if self.names.get(v).is_some_and(|name| target.names.find(name).is_none()) {
                self.remove_vertex(v, limits, journal)?;
            }
        }
        let mut slots = Vec::with_capacity(csr.vertex_count());
        for (v, &weight) in csr.vertices().zip(&target.given_weights) {
            let slot = self.find_or_add(target.name(v), Some(weight), journal);
            self.set_weight(slot, weight, journal);
            slots.push(slot);
        }
        let mut dense = vec![NO_VERTEX; self.slot_count()];
        csr.vertices().for_each(|v| dense[slots[v as usize] as usize] = v);

        for (u, &slot) in csr.vertices().zip(&slots) {
            let is_gone = |&other: &Vertex| !csr.has_edge(u, dense[other as usize]);
            for other in self.neighbors(slot).filter(is_gone).collect::<Vec<_>>() {
                self.remove_edge(slot, other, journal);
            }
        }
        for (u, &slot) in csr.vertices().zip(&slots) {
            if self.degree(slot) < csr.degree(u) {
                csr.neighbors(u).for_each(|v| _ = self.add_edge(slot, slots[v as usize], journal));
            }
        }

        self.forget_removed(journal);
        let pins = target.pins.renumbered(|v| slots[v as usize]);
        if !keeps_pins {
            for (problem, v, _) in self.pins.clone().iter() {
                self.set_pin(problem, v, pins.of(problem).get(&v).cloned(), journal);
            }
        }
        for (problem, v, pin) in pins.iter() {
            self.set_pin(problem, v, Some(pin.clone()), journal);
        }
        self.groups =
            Arc::new(target.groups.renumbered(|slot| slots[target.member(slot) as usize]));
        Ok(())
    }
}
