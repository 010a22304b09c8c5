//! When the live solution of a small graph asks for a full solve under `repair: best`.
//!
//! A solve is due as soon as the gap between value and bound grows. A gap that only stays open may
//! also hide a gain from the edits, so it gets a solve after every few repairs.

use crate::graph::{Adjacency, Weight};

/// A full solve of a graph up to this size takes some tens of milliseconds.
const MAX_SMALL_VERTICES: usize = 3500;
const MAX_SMALL_EDGES: usize = 300_000;
const REPAIRS_BETWEEN_SOLVES: u32 = 4;

pub fn is_small(graph: &impl Adjacency) -> bool {
    graph.vertex_count() <= MAX_SMALL_VERTICES && graph.edge_count() <= MAX_SMALL_EDGES
}

#[derive(Clone)]
pub struct SolveSchedule {
    /// The least gap since the last full solve, and the repairs since.
    least_gap: Weight,
    repairs: u32,
}

impl SolveSchedule {
    /// For the result of a full solve.
    pub fn new(is_stable: bool, gap: Weight) -> Self {
        // A stable solve does not narrow the gap as far as it could.
        SolveSchedule { least_gap: if is_stable { 0 } else { gap }, repairs: 0 }
    }

    /// Takes note of a repair that left `gap`, and says whether a solve is due.
    pub fn is_due_after_repair(&mut self, gap: Weight) -> bool {
        self.repairs = self.repairs.saturating_add(1);
        self.least_gap = self.least_gap.min(gap);
        gap > self.least_gap || gap > 0 && self.repairs >= REPAIRS_BETWEEN_SOLVES
    }
}
