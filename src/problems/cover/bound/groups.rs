//! A clique bound from the groups that the graph was given with. A source often lists just the
//! cliques that partition the graph, which no search among the edges would find again.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::CliqueBound;
use crate::algo::graph_size;
use crate::control::{Control, Meter};
use crate::graph::{Csr, Groups, Vertex};
use crate::problems::cover::tuning::WHOLE_BOUND_WORK;

impl CliqueBound {
    /// `None` if there are no groups to use. `vertex_in` gives the vertex of `graph` in a slot.
    pub fn from_groups(
        graph: &Csr,
        groups: &Groups,
        vertex_in: impl Fn(Vertex) -> Option<Vertex>,
        control: &Control,
    ) -> Option<Self> {
        let meter =
            &mut control.meter(WHOLE_BOUND_WORK.of(graph_size(graph) + groups.size() as u64));
        let mut candidates = groups.candidate_cliques(vertex_in, meter);
        if candidates.is_empty() {
            return None;
        }
        // The groups of one partition tend to come together in one of these two orders.
        let by_name = CliqueBound::largest_first(graph, &candidates, meter);
        if meter.exhausted() {
            return Some(by_name);
        }
        candidates.sort_unstable();
        let by_members = CliqueBound::largest_first(graph, &candidates, meter);
        Some(if by_members.bound > by_name.bound { by_members } else { by_name })
    }

    /// Always takes the candidate with the most members that have slack, and of those the first.
    fn largest_first(graph: &Csr, candidates: &[Vec<Vertex>], meter: &mut Meter) -> Self {
        let mut certificate = CliqueBound::new(graph.weights().iter().copied());
        let mut queue: BinaryHeap<_> =
            candidates.iter().enumerate().map(|(i, members)| (members.len(), Reverse(i))).collect();
        while let Some((size, Reverse(i))) = queue.pop()
            && meter.spend(8 + candidates[i].len())
        {
            let mut open = candidates[i].clone();
            open.retain(|&v| certificate.slack(v) > 0);
            if open.len() == size {
                certificate.add_nested_cliques(graph.clique_among(&open, meter).into(), |_| true);
            } else if open.len() > 1 {
                queue.push((open.len(), Reverse(i)));
            }
        }
        certificate
    }
}
