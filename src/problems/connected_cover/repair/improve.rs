//! Makes a valid connected cover smaller after edits: near them, or in one pass over the graph.

use crate::algo::tuning::MAX_CANDIDATES;
use crate::control::Meter;
use crate::graph::{Adjacency, Graph, Vertex};
use crate::problems::connected_cover::connect::join_pieces;
use crate::problems::connected_cover::swaps::Swaps;
use crate::problems::cover::dynamic_set::DynamicIndependentSet;

/// Tries the vertices near `center`, nearest first, for a move that shrinks the cover. Each test
/// of connectivity takes at most `reach` steps.
pub fn improve_around(
    graph: &Graph,
    set: &mut DynamicIndependentSet,
    swaps: &mut Swaps,
    center: Vertex,
    reach: u64,
    meter: &mut Meter,
) {
    let (mut nearby, mut next) = (vec![center], 0);
    while let Some(&v) = nearby.get(next).filter(|_| !meter.exhausted()) {
        next += 1;
        let has_gained = match (set.contains(v) || graph.degree(v) == 0, set.state(v).tightness) {
            (false, 0) => swaps.try_release(graph, set, v, reach, meter),
            (false, 1) => swaps.try_two_for_one(graph, set, v, reach, meter),
            _ => false,
        };
        let wanted = MAX_CANDIDATES + if has_gained { next } else { 0 };
        for u in graph.neighbors(v).take(wanted.saturating_sub(nearby.len())) {
            if !nearby.contains(&u) {
                nearby.push(u);
            }
        }
    }
}

/// Takes out of the cover an independent set of the vertices that cover no edge alone, and puts back
/// those that it needs to be connected. A new edge can make such a vertex needless anywhere on the
/// cycles that it closes, which are too long for a local search to see.
pub fn drop_needless_connectors(graph: &Graph, set: &mut DynamicIndependentSet) {
    let mut independent: Vec<bool> =
        (0..set.slot_count() as Vertex).map(|v| !set.is_in_cover(v)).collect();
    let is_connector =
        |&v: &Vertex| set.is_in_cover(v) && set.state(v).tightness == 0 && !set.state(v).is_pinned;
    let mut connectors: Vec<Vertex> =
        (0..set.slot_count() as Vertex).filter(is_connector).collect();
    connectors.sort_by_cached_key(|&v| graph.degree(v));
    connectors.retain(|&v| {
        independent[v as usize] = !graph.neighbors(v).any(|u| independent[u as usize]);
        independent[v as usize]
    });
    join_pieces(graph, &mut independent, connectors.clone());
    for v in connectors.into_iter().filter(|&v| independent[v as usize]) {
        set.commit_side(graph, v, true);
    }
}
