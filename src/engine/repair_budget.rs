//! How much a live solution may spend on improvements, and when it asks for a full solve.
//!
//! Each edit earns a little work, which can be saved up, so the average cost of an edit is bounded
//! whatever the searches meet. A full solve is due only after a number of edits in proportion to the
//! size of the graph, so its cost too is a constant for each edit.

use crate::control::Meter;
use crate::graph::{Adjacency, Csr, Weight};

/// The most work that can be saved up, and the most that one repair takes from the savings.
const MAX_SAVINGS: u64 = 1 << 20;
const MAX_WITHDRAWN: u64 = 40_000;
/// The work for replacing the obstructions that edits destroyed.
const PROVING_WORK: u64 = 200_000;
/// A gap of up to the value divided by this is never worth a full solve.
const TOLERATED_GAP_DIVISOR: Weight = 125;
/// The fewest edits between two full solves.
const MIN_EDITS_BETWEEN_SOLVES: usize = 256;
/// Unless a problem says otherwise, a full solve waits for this fraction of the graph's size in
/// edits: one if the gap has grown, and the other if it has only stayed open.
const GROWN_GAP_DIVISOR: usize = 16;
const OPEN_GAP_DIVISOR: usize = 4;

#[derive(Clone, Debug)]
pub struct RepairBudget {
    /// Vertices and edges, and the gap between value and bound, at the last full solve.
    size: usize,
    gap: Weight,
    edits_since_solve: usize,
    backlog: usize,
    savings: u64,
    /// The edits after which a full solve is due, if the gap has grown and if it has not.
    edits_for_grown_gap: usize,
    edits_for_open_gap: usize,
}

impl RepairBudget {
    pub fn new(graph: &Csr, value: Weight, bound: Weight) -> Self {
        let size = graph.vertex_count() + graph.edge_count();
        let gap = value.abs_diff(bound);
        RepairBudget {
            size,
            gap,
            edits_since_solve: 0,
            backlog: 0,
            savings: MAX_SAVINGS,
            edits_for_grown_gap: size / GROWN_GAP_DIVISOR,
            edits_for_open_gap: size / OPEN_GAP_DIVISOR,
        }
    }

    /// Makes a full solve due only if the gap has grown, and after size / `divisor` edits.
    pub fn solving_after(self, divisor: usize) -> Self {
        RepairBudget {
            edits_for_grown_gap: self.size / divisor,
            edits_for_open_gap: usize::MAX,
            ..self
        }
    }

    pub fn record_edit(&mut self) {
        self.backlog += 1;
        self.edits_since_solve += 1;
    }

    pub fn backlog(&self) -> usize {
        self.backlog
    }

    /// Clears the backlog, and grants the work for improving around it.
    pub fn allowance(&mut self, work_per_edit: u64) -> Meter<'static> {
        let withdrawn = self.savings.min(MAX_WITHDRAWN);
        self.savings -= withdrawn;
        Meter::of(withdrawn + work_per_edit * std::mem::take(&mut self.backlog) as u64)
    }

    pub fn keep_unspent(&mut self, allowance: &Meter) {
        self.savings = MAX_SAVINGS.min(self.savings + allowance.left());
    }

    pub fn proving_meter() -> Meter<'static> {
        Meter::of(PROVING_WORK)
    }

    /// Whether a full solve is likely to narrow the gap by enough to be worth its cost.
    pub fn is_solve_due(&self, value: Weight, bound: Weight) -> bool {
        let excess = value.abs_diff(bound).saturating_sub(value / TOLERATED_GAP_DIVISOR);
        let edits =
            if excess > self.gap { self.edits_for_grown_gap } else { self.edits_for_open_gap };
        excess > 0 && self.edits_since_solve > edits.max(MIN_EDITS_BETWEEN_SOLVES)
    }
}
