//! A lower bound beyond the clique, from Mycielski's construction (after Hebrard and Katsirelos).
//!
//! Let H need q colours. Suppose that a vertex w has, for each v of H, a neighbour that is adjacent
//! to all the neighbours of v in H: a *shadow* of v. In a colouring with q colours, each v that has
//! the colour of w could take that of its shadow, which would colour H with q - 1. So H, the shadows
//! and w need q + 1 colours, and the step can be repeated on them. A vertex may be its own shadow.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::bit_graph::{BitGraph, first};
use crate::control::Meter;
use crate::graph::{Adjacency, Csr, Vertex};

/// The bit matrix is built for graphs up to this size.
const MOST_VERTICES: usize = 4096;

type Subgraph = BTreeMap<usize, BTreeSet<usize>>;

/// A number of colours that `graph` needs, found by growing `clique`, up to `enough`.
pub fn mycielski_bound(
    graph: &Csr,
    clique: &[Vertex],
    enough: u32,
    rng: &mut Rng,
    meter: &mut Meter,
) -> u32 {
    let mut bound = clique.len() as u32;
    if graph.vertex_count() > MOST_VERTICES || clique.is_empty() || !meter.spend(graph.edge_count())
    {
        return bound;
    }
    let mut bits = BitGraph::default();
    bits.reset(graph.vertex_count());
    graph.edges().for_each(|(u, v)| bits.link(u as usize, v as usize));
    let members = || clique.iter().map(|&v| v as usize);
    let mut subgraph = members().map(|v| (v, members().filter(|&u| u != v).collect())).collect();
    while bound < enough && grow(graph, &bits, &mut subgraph, rng, meter) {
        bound += 1;
    }
    bound
}

fn grow(
    graph: &Csr,
    bits: &BitGraph,
    subgraph: &mut Subgraph,
    rng: &mut Rng,
    meter: &mut Meter,
) -> bool {
    let mut shadow_sets = Vec::new();
    for neighbors in subgraph.values() {
        let mut shadows = bits.everyone();
        for &u in neighbors {
            shadows.iter_mut().zip(bits.row(u)).for_each(|(own, row)| *own &= row);
        }
        if !meter.spend(shadows.len() * (1 + neighbors.len())) {
            return false;
        }
        shadow_sets.push(shadows);
    }
    let offset = rng.usize(..graph.vertex_count());
    for apex in (offset..graph.vertex_count()).chain(0..offset) {
        let shadow = |set: &Vec<u64>| {
            meter.charge(set.len()).ok()?;
            first(set.iter().zip(bits.row(apex)).map(|(set, row)| set & row))
        };
        let Some(shadows) = shadow_sets.iter().map(shadow).collect::<Option<Vec<_>>>() else {
            continue;
        };
        let originals: Vec<_> = subgraph.values().cloned().collect();
        for (shadow, neighbors) in shadows.into_iter().zip(originals) {
            if !meter.spend(32 * neighbors.len()) {
                return false;
            }
            for u in neighbors.into_iter().chain([apex]) {
                subgraph.entry(shadow).or_default().insert(u);
                subgraph.entry(u).or_default().insert(shadow);
            }
        }
        return true;
    }
    false
}
