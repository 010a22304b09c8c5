//! Bounds on k from the vertex cover number, for the classes whose members have all their edges in
//! one dense place. On a sparse graph, such a member is little more than an independent set.
//!
//! With d the degeneracy, a member has a cover of few vertices:
//!
//! - **Split:** its clique.
//! - **Cocluster:** all but its largest part, at most d vertices.
//! - **Cochordal:** the neighbours of one vertex. So if it needs a cover of t vertices, it has at
//!   least t + (t - 1) + ... + 1 edges. It is perfect, so 2t of its vertices need the same. Thus t < 4d.
//!
//! A member that is a join lies among the neighbours of the two ends of an edge.

use super::tuning;
use crate::algo::clique::{enlarge_clique, greedy_cliques};
use crate::algo::graph_size;
use crate::classes::Class;
use crate::control::{Control, Stopped};
use crate::graph::{Adjacency, Csr, DegeneracyOrder, Vertex, Weight};
use crate::problems::cover::bound::quick_bound;
use crate::problems::cover::search::KernelSearch;
use crate::problems::cover::sets::IndependentSet;

/// The classes that [`Covers`] bounds.
pub const CLASSES: [Class; 3] = [Class::Split, Class::Cocluster, Class::Cochordal];

pub struct Covers {
    search: Option<KernelSearch>,
    independent: IndependentSet,
    /// No independent set is heavier.
    pub max_independent: Weight,
    degeneracy: usize,
    clique: Vec<Vertex>,
    /// No clique is heavier.
    max_clique: Weight,
}

impl Covers {
    pub fn new(graph: &Csr, control: &Control) -> Result<Self, Stopped> {
        let order = DegeneracyOrder::new(graph, &mut control.unmetered())?;
        let mut clique = greedy_cliques(graph, &order).next().unwrap_or_default();
        let meter = &mut control.meter(tuning::LOCAL_PASS_WORK.of(graph_size(graph)));
        let is_largest = enlarge_clique(graph, &order, &mut clique, usize::MAX, u64::MAX, meter);
        let size = if is_largest { clique.len() } else { order.degeneracy() + 1 };
        let with_earlier = |v: Vertex| {
            let earlier = order.earlier(graph, v).map(|at| order.order[at as usize]);
            earlier.chain([v]).map(|u| graph.weight(u)).sum()
        };
        let max_clique =
            graph.vertices().map(with_earlier).max().unwrap_or(0).min(heaviest(graph, size));
        let independent = IndependentSet::greedy(graph);
        let max_independent = graph.total_weight() - quick_bound(graph, &independent, control);
        let degeneracy = order.degeneracy();
        Ok(Covers { search: None, independent, max_independent, degeneracy, clique, max_clique })
    }

    pub fn is_solved(&self) -> bool {
        self.independent.weight == self.max_independent
    }

    /// Has `run` continue the search for a heavier independent set and a lower bound on it.
    pub fn improve<T>(
        &mut self,
        graph: &Csr,
        control: &Control,
        run: impl FnOnce(&mut KernelSearch) -> T,
    ) {
        if self.search.is_none() && !self.is_solved() {
            self.search = KernelSearch::new(graph, 0, control);
        }
        if let Some(search) = &mut self.search {
            run(search);
            let (found, upper_bound) = search.result();
            self.max_independent = self.max_independent.min(upper_bound);
            if found.weight > self.independent.weight {
                self.independent = found;
            }
        }
    }

    pub fn lower_bound(&self, graph: &Csr, class: Class) -> Weight {
        let independent = self.max_independent;
        let most_kept = match class {
            Class::Split => independent + self.max_clique,
            Class::Cocluster => (independent + heaviest(graph, self.degeneracy))
                .min(independent.max(heaviest_join(graph))),
            _ => {
                let around = neighborhood_weights(graph).into_iter().max().unwrap_or(0);
                independent + around.min(heaviest(graph, 4 * self.degeneracy))
            }
        };
        graph.total_weight().saturating_sub(most_kept)
    }

    /// Vertices that are worth keeping first: a clique, except for a cocluster graph, and a heavy
    /// independent set.
    pub fn preferred(&self, class: Class) -> impl Iterator<Item = Vertex> {
        let clique = if class == Class::Cocluster { &[][..] } else { &self.clique };
        self.independent.members().chain(clique.iter().copied())
    }
}

/// No (P3 + K1)-free subgraph is heavier, unless it is a cluster graph. It is a join, or has no three
/// independent vertices, and so at most two for each of its d + 1 colours.
pub fn heaviest_p3k1_free(graph: &Csr, control: &Control) -> Result<Weight, Stopped> {
    let degeneracy = DegeneracyOrder::new(graph, &mut control.unmetered())?.degeneracy();
    Ok(heaviest_join(graph).max(heaviest(graph, 2 * (degeneracy + 1))))
}

/// The weight of the `count` heaviest vertices.
fn heaviest(graph: &Csr, count: usize) -> Weight {
    let mut weights = graph.weights().to_vec();
    weights.sort_unstable();
    weights.iter().rev().take(count).sum()
}

fn neighborhood_weights(graph: &Csr) -> Vec<Weight> {
    graph.vertices().map(|v| graph.neighbors(v).map(|u| graph.weight(u)).sum()).collect()
}

/// No subgraph that is a join is heavier.
fn heaviest_join(graph: &Csr) -> Weight {
    let around = neighborhood_weights(graph);
    graph.edges().map(|(u, v)| around[u as usize] + around[v as usize]).max().unwrap_or(0)
}
