//! Makes a set a clique by taking out as few vertices as possible. That is the problem itself, on a
//! graph that is tiny as a rule. It is solved exactly unless the work runs out.

use rustc_hash::FxHashMap;

use super::tuning::DEFAULT_WORK;
use super::{Clique, is_dense};
use crate::algo::clique::{enlarge_clique, greedy_cliques};
use crate::algo::{complement, graph_size};
use crate::control::Control;
use crate::graph::{Adjacency, Csr, DegeneracyOrder, Vertex};
use crate::problems::cover::exact::dense::WORD;
use crate::problems::cover::fewest_moves::independent_subset;
use crate::problems::cover::sets;

pub fn clique_subset(graph: &impl Adjacency, set: &[Vertex], control: &Control) -> Vec<Vertex> {
    let index: FxHashMap<Vertex, Vertex> = set.iter().copied().zip(0..).collect();
    let row = |v| graph.neighbors(v).filter_map(|u| index.get(&u).copied());
    let inside = &Csr::from_rows(set.iter().map(|&v| (graph.weight(v), row(v))));
    let meter = &mut control.meter(DEFAULT_WORK.of(graph_size(inside)));
    let kept = if set.len() <= WORD || is_dense(set.len(), inside.edge_count()) {
        let all = vec![true; set.len()];
        sets::members(&independent_subset(&complement(inside), all, &[], control)).collect()
    } else if let Ok(order) = DegeneracyOrder::by_cores(inside, meter) {
        let mut kept = greedy_cliques(inside, &order).next().unwrap_or_default();
        enlarge_clique(inside, &order, &mut kept, usize::MAX, u64::MAX, meter);
        kept
    } else {
        Clique::greedy(inside, control).members
    };
    kept.into_iter().map(|i| set[i as usize]).collect()
}
