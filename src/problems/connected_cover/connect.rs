//! Makes a cover connected, by adding first the vertices that join the most of its pieces. All counts
//! from [`MAX_PIECES`] up are taken as equal, so that it is linear but for the union-find.

use petgraph::unionfind::UnionFind;

use super::tuning::MAX_PIECES;
use crate::graph::{Adjacency, Csr, Marks, Vertex};
use crate::problems::cover::sets::{IndependentSet, members};

/// A subset of the `independent` set, with all isolated vertices, that leaves a connected cover.
pub fn connected(graph: &Csr, independent: Vec<bool>) -> IndependentSet {
    connected_holding(graph, independent, |_| false)
}

/// As [`connected`], for a cover that holds each vertex that `is_required`, isolated or not.
pub fn connected_holding(
    graph: &Csr,
    mut independent: Vec<bool>,
    is_required: impl Fn(Vertex) -> bool,
) -> IndependentSet {
    for (v, inside) in (0..).zip(&mut independent) {
        *inside = (*inside || graph.degree(v) == 0) && !is_required(v);
    }
    let candidates = members(&independent).collect();
    join_pieces(graph, &mut independent, candidates);
    IndependentSet::new(graph, independent)
}

/// Moves `candidates` from the `independent` set to the cover for as long as one joins two pieces.
pub fn join_pieces(graph: &impl Adjacency, independent: &mut [bool], candidates: Vec<Vertex>) {
    let mut pieces = UnionFind::<Vertex>::new(independent.len());
    for v in (0..independent.len() as Vertex).filter(|&v| !independent[v as usize]) {
        let earlier = graph.neighbors(v).filter(|&u| u < v && !independent[u as usize]);
        earlier.for_each(|u| _ = pieces.union(u, v));
    }
    let mut waiting = vec![Vec::new(); MAX_PIECES + 1];
    waiting[MAX_PIECES] = candidates;
    let mut seen = Marks::new(independent.len());
    for wanted in (2..=MAX_PIECES).rev() {
        for v in std::mem::take(&mut waiting[wanted]) {
            seen.clear();
            let joined = graph.neighbors(v).filter(|&u| seen.insert(pieces.find_mut(u))).count();
            if joined < wanted {
                waiting[joined].push(v);
            } else {
                independent[v as usize] = false;
                graph.neighbors(v).for_each(|u| _ = pieces.union(u, v));
            }
        }
    }
}
