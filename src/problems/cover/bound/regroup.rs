//! Partitions of dense graphs into cliques, built first-fit in linear time.
//!
//! This is Culberson's iterated greedy, for equal weights: placing the vertices one old clique after
//! another never needs more cliques.

use fastrand::Rng;

use super::CliqueBound;
use crate::control::Meter;
use crate::graph::{Adjacency, Csr, Vertex, Weight};

impl CliqueBound {
    fn of_partition(graph: &Csr, cliques: Vec<Vec<Vertex>>) -> Self {
        let mut built = CliqueBound::new(graph.weights().iter().copied());
        for clique in cliques {
            built.add_nested_cliques(clique.into(), |_| true);
        }
        built
    }

    /// Repartitions until the bound is `enough`, or half of `meter` is spent.
    pub(super) fn regroup(
        &mut self,
        graph: &Csr,
        enough: Weight,
        rng: &mut Rng,
        meter: &mut Meter,
    ) {
        let mut cliques: Vec<Vec<Vertex>> =
            self.clique_cover().map(|(members, _)| members.to_vec()).collect();
        let bound = |count: usize| (graph.vertex_count() - count) as Weight * graph.weight(0);
        let reserve = meter.left() / 2;
        while bound(cliques.len()) < enough && meter.left() > reserve {
            rng.shuffle(&mut cliques);
            if rng.bool() {
                cliques.sort_by_cached_key(|clique| std::cmp::Reverse(clique.len()));
            }
            cliques = first_fit(graph, cliques.iter().flatten().copied());
            meter.spend(2 * graph.edge_count());
        }
        *self = CliqueBound::of_partition(graph, cliques);
    }
}

fn first_fit(graph: &Csr, order: impl IntoIterator<Item = Vertex>) -> Vec<Vec<Vertex>> {
    let unplaced = graph.vertex_count();
    let mut clique_of = vec![unplaced; graph.vertex_count()];
    let mut adjacent = vec![0; unplaced + 1];
    let mut cliques: Vec<Vec<Vertex>> = Vec::new();
    for v in order {
        let nearby = || graph.neighbors(v).map(|u| clique_of[u as usize]);
        nearby().for_each(|clique| adjacent[clique] += 1);
        let is_whole = |&clique: &usize| {
            Some(std::mem::take(&mut adjacent[clique])) == cliques.get(clique).map(Vec::len)
        };
        let home = nearby().filter(is_whole).min().unwrap_or(cliques.len());
        cliques.resize_with(cliques.len().max(home + 1), Vec::new);
        cliques[home].push(v);
        clique_of[v as usize] = home;
    }
    cliques
}
