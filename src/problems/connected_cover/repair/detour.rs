//! Connects a few vertices of a cover by short paths, without asking whether longer ones exist.
//!
//! In a road-like graph the cover is nearly a tree, so the search that shows two of its vertices to
//! be connected, or not, can take in half of the graph. A detour is found near by instead, by
//! Dijkstra's algorithm, at the price of a vertex or two that may be needless.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::tuning;
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Vertex};
use crate::problems::cover::dynamic_set::DynamicIndependentSet;

/// The vertices that must join the cover for paths through `passable` vertices to connect the `ends`.
pub fn connectors(
    graph: &impl Adjacency,
    set: &DynamicIndependentSet,
    passable: impl Fn(Vertex) -> bool,
    ends: &[Vertex],
    meter: &mut Meter,
) -> Result<Vec<Vertex>, Stopped> {
    let mut parents = FxHashMap::from_iter([(ends[0], ends[0])]);
    let mut queue = BinaryHeap::from([Reverse((0, ends[0]))]);
    for end in ends {
        while !parents.contains_key(end) {
            let Reverse((distance, v)) = queue.pop().ok_or(Stopped)?;
            meter.charge(8 * graph.degree(v))?;
            for u in graph.neighbors(v).filter(|&u| passable(u)) {
                parents.entry(u).or_insert_with(|| {
                    let cost = if set.contains(u) { tuning::CONNECTOR_COST } else { 1 };
                    queue.push(Reverse((distance + cost, u)));
                    v
                });
            }
        }
    }
    // Taking each vertex out of the map as it is passed keeps paths from being walked twice.
    let mut connectors = Vec::new();
    for &end in ends {
        let mut v = end;
        while let Some(parent) = parents.remove(&v) {
            connectors.extend(set.contains(v).then_some(v));
            v = parent;
        }
    }
    Ok(connectors)
}
