//! Makes a set independent by taking out as few vertices as possible.
//!
//! The vertices to take out are a vertex cover of the edges within the set, so this is the problem
//! itself, on a graph that is tiny as a rule. It is solved exactly unless the work runs out.

use rustc_hash::FxHashMap;

use super::exact::branch::branch_and_reduce;
use super::repair::tuning;
use super::sets::{self, IndependentSet};
use crate::algo::graph_size;
use crate::control::Control;
use crate::graph::{Adjacency, Csr, Vertex, Weight};

/// The vertices to take out of a set. `clashing` lists, once each, the
/// members that have a neighbour in it. Taking out a vertex that `is_new` counts as no move.
pub fn to_evict(
    graph: &impl Adjacency,
    clashing: &[Vertex],
    is_new: impl Fn(Vertex) -> bool,
    control: &Control,
) -> Vec<Vertex> {
    let Some(heaviest) = clashing.iter().map(|&v| graph.weight(v)).max() else { return Vec::new() };
    let index: FxHashMap<Vertex, Vertex> = clashing.iter().copied().zip(0..).collect();
    let one_move = (tuning::WEIGHT_LEVELS + 1) * clashing.len() as Weight + 1;
    let cost = |v| {
        let level = 1 + graph.weight(v) * tuning::WEIGHT_LEVELS / heaviest.max(1);
        if is_new(v) { level } else { one_move + level }
    };
    let row = |v| graph.neighbors(v).filter_map(|u| index.get(&u).copied());
    let clashes = Csr::from_rows(clashing.iter().map(|&v| (cost(v), row(v))));
    let mut kept = IndependentSet::greedy(&clashes);
    let meter = &mut control.meter_with_grace(tuning::FEWEST_MOVES_WORK.of(graph_size(&clashes)));
    if branch_and_reduce(&clashes, &mut kept, meter).is_err() {
        kept.extend(&clashes, clashes.vertices());
    }
    sets::members(&sets::complement(kept.set)).map(|i| clashing[i as usize]).collect()
}

/// An independent set that differs from `set` in the fewest vertices, the `unknown` ones aside.
pub fn independent_subset(
    graph: &Csr,
    mut set: Vec<bool>,
    unknown: &[Vertex],
    control: &Control,
) -> Vec<bool> {
    unknown.iter().for_each(|&v| set[v as usize] = true);
    let clashes = |&v: &Vertex| graph.neighbors(v).any(|u| set[u as usize]);
    let clashing: Vec<Vertex> = sets::members(&set).filter(clashes).collect();
    for v in to_evict(graph, &clashing, |v| unknown.binary_search(&v).is_ok(), control) {
        set[v as usize] = false;
    }
    set
}
