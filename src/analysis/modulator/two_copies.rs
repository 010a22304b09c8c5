//! A heaviest bipartite or split subgraph, found by the solver for independent sets.
//!
//! Take two copies of the vertices, and join each vertex to its copy. If both copies have the graph's
//! edges, an independent set is two disjoint independent sets of the graph. If the second has the
//! complement's, it is an independent set and a clique.

use super::tuning;
use crate::algo::complement;
use crate::control::Control;
use crate::graph::{Adjacency, Csr, Vertex, Weight};
use crate::problems::cover::search::KernelSearch;

pub struct TwoCopies {
    pub search: KernelSearch,
    /// The vertices that have a second copy.
    copied: Vec<Vertex>,
    /// A member that the copies cannot show weighs at most this.
    known: Weight,
}

impl TwoCopies {
    pub fn for_bipartite(graph: &Csr, control: &Control) -> Option<Self> {
        TwoCopies::new(graph, graph.vertices().collect(), graph, 0, control)
    }

    /// Seeks a split subgraph heavier than `known`, when no independent set outweighs `independent`.
    /// Its clique must make up the difference, so only a dense core needs a second copy.
    pub fn for_split(
        graph: &Csr,
        known: Weight,
        independent: Weight,
        control: &Control,
    ) -> Option<Self> {
        let needed = (known + 1).saturating_sub(independent);
        let closed = |v: Vertex| graph.neighbors(v).chain([v]).map(|u| graph.weight(u)).sum();
        let mut weights: Vec<Weight> = graph.vertices().map(closed).collect();
        let mut peeled: Vec<Vertex> =
            graph.vertices().filter(|&v| weights[v as usize] < needed).collect();
        while let Some(v) = peeled.pop() {
            for u in graph.neighbors(v) {
                if weights[u as usize] >= needed {
                    weights[u as usize] -= graph.weight(v);
                    peeled.extend((weights[u as usize] < needed).then_some(u));
                }
            }
        }
        let core: Vec<Vertex> =
            graph.vertices().filter(|&v| weights[v as usize] >= needed).collect();
        let pairs = (core.len() as u64).pow(2) / 2;
        (pairs <= tuning::MAX_SEARCHED_PAIRS.of(graph.edge_count() as u64)).then_some(())?;
        let second = complement(&graph.induced(&core));
        TwoCopies::new(graph, core, &second, known, control)
    }

    fn new(
        graph: &Csr,
        copied: Vec<Vertex>,
        second: &Csr,
        known: Weight,
        control: &Control,
    ) -> Option<Self> {
        // The solver for independent sets takes weights that sum to at most 2^53.
        (graph.total_weight() + second.total_weight() <= 1 << 53).then_some(())?;
        let n = graph.vertex_count() as Vertex;
        let edges = graph.edges().chain(second.edges().map(|(u, v)| (n + u, n + v)));
        let edges: Vec<_> = edges.chain(copied.iter().copied().zip(n..)).collect();
        let both = Csr::from_edges(n as usize + copied.len(), &edges)
            .with_weights([graph.weights(), second.weights()].concat());
        let search = KernelSearch::new(&both, 0, control)?;
        Some(TwoCopies { search, copied, known })
    }

    /// A lower bound on k, and a member.
    pub fn result(&self, graph: &Csr) -> (Weight, Vec<bool>) {
        let (best, upper_bound) = self.search.result();
        let mut kept = best.set;
        let second = kept.split_off(graph.vertex_count());
        self.copied.iter().zip(second).for_each(|(&v, is_kept)| kept[v as usize] |= is_kept);
        (graph.total_weight().saturating_sub(upper_bound.max(self.known)), kept)
    }
}
