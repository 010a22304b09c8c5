//! The one rule for when a full solve is due.
//!
//! A solve waits for a number of edits in proportion to the size of the graph, so its cost is a
//! constant for each edit. The more the gap between value and bound has grown, the shorter the wait.
//! Both the wait and the gap that is tolerated shrink to nothing on a graph that is solved quickly.

use super::tuning::*;
use crate::graph::{Adjacency, Weight};

/// 1 for a graph that is solved too quickly to notice, and falling towards 0 for larger ones.
pub fn thoroughness(graph: &impl Adjacency) -> f64 {
    let cost = graph.vertex_count() as f64 + graph.edge_count() as f64 / EDGES_PER_SOLVED_VERTEX;
    let ratio = QUICKLY_SOLVED_VERTICES / cost.max(QUICKLY_SOLVED_VERTICES);
    ratio * ratio
}

#[derive(Clone)]
pub struct SolveSchedule {
    /// The gap that repairs are expected to keep, after the last full solve.
    expected_gap: Weight,
    /// The least gap since that solve.
    least_gap: Weight,
    edits: usize,
}

impl SolveSchedule {
    pub fn new(gap: Weight, expected_gap: Weight) -> Self {
        SolveSchedule { expected_gap, least_gap: gap, edits: 0 }
    }

    pub fn record_edit(&mut self) {
        self.edits += 1;
    }

    /// Takes note of a repair's result, and says how much sooner than for a gap that has only stayed
    /// open a solve is wanted: 0 for never. A gap up to `settled_gap` is known to hide no new gain.
    pub fn urgency(
        &mut self,
        graph: &impl Adjacency,
        (value, bound): (Weight, Weight),
        settled_gap: Option<Weight>,
    ) -> f64 {
        let (gap, thoroughness) = (value.abs_diff(bound), thoroughness(graph));
        self.least_gap = self.least_gap.min(gap);
        let tolerance = (1.0 - thoroughness) * TOLERATED_GAP * value as f64;
        if gap as f64 <= tolerance || settled_gap.is_some_and(|settled| gap <= settled) {
            return 0.0;
        }
        let strict = settled_gap.unwrap_or(self.least_gap) as f64;
        let accepted = thoroughness * strict + (1.0 - thoroughness) * self.expected_gap as f64;
        let growth = (gap as f64 - accepted).max(0.0) / tolerance.max(1.0);
        1.0 + (OPEN_GAP_WAIT - 1.0) * growth.min(1.0).powi(2)
    }

    pub fn is_due(&self, graph: &impl Adjacency, urgency: f64) -> bool {
        let size = (graph.vertex_count() + graph.edge_count()) as f64;
        let wait = OPEN_GAP_WAIT + (1.0 - thoroughness(graph)).powi(2) * size / OPEN_GAP_WAIT;
        self.edits.max(1) as f64 * urgency >= wait
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Csr;

    /// The edits until a solve is due, on n vertices with a value of 1000 and a gap of 20 at first.
    fn wait(n: usize, gap: Weight) -> Option<usize> {
        let (graph, mut schedule) = (Csr::from_edges(n, &[]), SolveSchedule::new(20, 20));
        (1..=n).find(|_| {
            schedule.record_edit();
            let urgency = schedule.urgency(&graph, (1000, 1000 - gap), None);
            schedule.is_due(&graph, urgency)
        })
    }

    #[test]
    fn the_wait_grows_with_the_graph_without_a_jump_and_shrinks_with_the_gap() {
        assert_eq!([0, 20, 21].map(|gap| wait(1000, gap)), [None, Some(4), Some(1)]);
        let waits = Vec::from_iter((30..90).map(|hundreds| wait(100 * hundreds, 30).unwrap()));
        assert!(waits.windows(2).all(|pair| pair[1] <= pair[0] + 15), "{waits:?}");
        let [open, grown, lost] = [20, 24, 500].map(|gap| wait(100_000, gap).unwrap());
        assert!(open > grown && grown > lost && lost > 2000, "{open} {grown} {lost}");
        assert_eq!(wait(100_000, 5), None);
    }
}
