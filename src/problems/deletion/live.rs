//! Turns pin edits into the removal and return of vertices, for a live solution that knows no pins.

use super::decided::Decided;
use super::view::Undecided;
use crate::engine::repair::{Live, RepairSteps};
use crate::engine::{Entry, LiveSolution, RepairTask, Repaired, Summary};
use crate::graph::{Adjacency, Edit, Graph, Vertex, Worklist};

/// A solution that can follow an induced subgraph.
pub trait Unpinned: RepairSteps<Graph> + for<'a> RepairSteps<Undecided<'a>> {
    /// Follows the `VertexAdded` of a vertex that a pin had decided, with the entry that it had.
    /// Unlike a new vertex, it would count as moved if it got another.
    fn resume_entry(&mut self, _v: Vertex, _entry: Entry) {}
}

#[derive(Clone)]
pub struct Pinned<L> {
    rest: Live<L>,
    decided: Decided,
    has_equal_weights: bool,
    /// The vertices whose decision or weight may be out of date, and how many edits listed them.
    waiting: Worklist,
    backlog: usize,
    touched: Worklist,
}

impl<L: Unpinned> Pinned<L> {
    pub fn new(rest: Live<L>, decided: Decided, has_equal_weights: bool) -> Self {
        let (waiting, touched) = Default::default();
        Pinned { rest, decided, has_equal_weights, waiting, backlog: 0, touched }
    }

    /// Sets the decision for `v`, and tells the rest if it loses or regains the vertex.
    fn decide(&mut self, graph: &Graph, v: Vertex, decision: Option<bool>) {
        let old = self.decided.state(v).decision;
        let weight = graph.weight(v);
        let neighbors = graph.neighbors(v).filter(|&u| !self.decided.is_deleted(u));
        let edges = neighbors.map(|u| (u, weight.min(graph.weight(u))));
        match (old, decision) {
            (None, None) => return,
            (None, Some(_)) => {
                for (u, lighter) in edges {
                    self.rest.record_edit(&Edit::EdgeRemoved { u: v, v: u, lighter });
                }
                let name = graph.names().get(v).expect("the slot is in use").clone();
                self.rest.record_edit(&Edit::VertexRemoved { v, weight, name });
            }
            (Some(was_member), None) => {
                self.rest.record_edit(&Edit::VertexAdded { v, weight });
                self.rest.solution.resume_entry(v, Entry::of_membership(was_member));
                for (u, lighter) in edges {
                    self.rest.record_edit(&Edit::EdgeAdded { u: v, v: u, lighter });
                }
            }
            (Some(_), Some(_)) => {}
        }
        if old != decision {
            self.touched.push(v);
        }
        self.decided.decide(graph, v, decision);
    }
}

impl<L: Unpinned> LiveSolution for Pinned<L> {
    fn record_edit(&mut self, edit: &Edit) {
        let is_hidden = match *edit {
            Edit::EdgeAdded { u, v, .. } | Edit::EdgeRemoved { u, v, .. } => {
                if self.decided.record_edge(u, v, matches!(edit, Edit::EdgeAdded { .. })) {
                    self.waiting.push(u);
                    self.waiting.push(v);
                }
                self.decided.is_deleted(u) || self.decided.is_deleted(v)
            }
            Edit::VertexAdded { .. } => false,
            Edit::VertexRemoved { v, .. } => {
                let was_deleted = self.decided.is_deleted(v);
                self.decided.record_removal(v);
                self.touched.push(v);
                was_deleted
            }
            Edit::WeightSet { v, .. } if !self.decided.is_deleted(v) => false,
            Edit::WeightSet { v, .. } | Edit::PinSet { v, .. } => {
                self.waiting.push(v);
                true
            }
            Edit::Rescaled => {
                self.decided.deleted().for_each(|v| self.waiting.push(v));
                false
            }
        };
        if is_hidden { self.backlog += 1 } else { self.rest.record_edit(edit) }
    }

    fn backlog(&self) -> usize {
        self.rest.backlog().saturating_add(self.backlog)
    }

    fn repair(&mut self, graph: &Graph, task: RepairTask) -> Repaired {
        let (pins, mut affected) = (graph.pins.of(self.decided.problem), Vec::new());
        self.waiting.drain_into(&mut affected);
        affected.retain(|&v| graph.contains(v));
        if let Err(infeasible) = self.decided.update_blockers(graph, pins, &mut affected) {
            affected.into_iter().for_each(|v| self.waiting.push(v));
            return Repaired::Infeasible(infeasible);
        }
        // A blocker that goes last is isolated by then, so its removal costs the bound nothing.
        affected.sort_by_cached_key(|&v| self.decided.state(v).is_blocker);
        for v in affected {
            self.decide(graph, v, self.decided.due_decision(pins, v));
        }
        (self.backlog, self.has_equal_weights) = (0, graph.has_equal_weights());
        if self.decided.deleted_count == 0 {
            return self.rest.repair_on(graph, task);
        }
        self.rest.repair_on(&Undecided { graph, decided: &self.decided }, task)
    }

    fn summary(&self) -> Summary {
        self.decided.lift_summary(self.rest.summary(), self.has_equal_weights)
    }

    fn entry(&self, v: Vertex) -> Entry {
        self.decided.state(v).decision.map_or_else(|| self.rest.entry(v), Entry::of_membership)
    }

    fn drain_touched(&mut self, touched: &mut Vec<Vertex>) {
        self.touched.drain_into(touched);
        self.rest.drain_touched(touched);
    }

    fn fork(&self) -> Box<dyn LiveSolution> {
        Box::new(self.clone())
    }
}
