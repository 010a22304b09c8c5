//! A solution that is for one version of its graph, and follows no edits.

use std::sync::Arc;

use super::{Entry, LiveSolution, RepairTask, Repaired, Summary};
use crate::graph::{Edit, Graph, Vertex};

#[derive(Clone)]
pub struct FixedSolution {
    /// By slot.
    pub entries: Arc<[Entry]>,
    pub summary: Summary,
    /// As [`LiveSolution::is_settled`].
    pub is_settled: bool,
}

impl LiveSolution for FixedSolution {
    fn follows_edits(&self) -> bool {
        false
    }

    fn is_settled(&self) -> bool {
        self.is_settled
    }

    fn record_edit(&mut self, _: &Edit) {
        unreachable!("its owner drops it at an edit");
    }

    fn backlog(&self) -> usize {
        0
    }

    /// With no edits, only a change from `stable` to another mode leads here.
    fn repair(&mut self, _: &Graph, _: RepairTask) -> Repaired {
        Repaired::NeedsSolve
    }

    fn summary(&self) -> Summary {
        self.summary.clone()
    }

    fn entry(&self, v: Vertex) -> Entry {
        self.entries[v as usize]
    }

    fn drain_touched(&mut self, _: &mut Vec<Vertex>) {}

    fn fork(&self) -> Box<dyn LiveSolution> {
        Box::new(self.clone())
    }
}
