//! A lower bound beyond the clique, from Mycielski's construction (Hebrard and Katsirelos, CP 2018).
//!
//! Let H need q colours. Suppose that a vertex w has, for each v of H, a neighbour that is adjacent
//! to all the neighbours of v in H: a *shadow* of v. In a colouring with q colours, each v that has
//! the colour of w could take that of its shadow, which would colour H with q - 1. So H, the shadows
//! and w need q + 1 colours, and the step can be repeated on them. A vertex may be its own shadow.
//!
//! They take the step upward from a clique. Here it is also taken downward from the whole graph. A
//! step costs O(n³ / 64) at worst.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use crate::algo::bit_graph::{BitGraph, first, members};
use crate::control::Meter;
use crate::engine::search::{Outlook, Prospect, Search, Turn, share_if};
use crate::engine::tuning::shares;
use crate::graph::{Adjacency, Csr, Vertex};
use crate::problems::coloring::part::Whole;
use crate::problems::coloring::tuning::MAX_MYCIELSKI_VERTICES;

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
    if graph.vertex_count() > MAX_MYCIELSKI_VERTICES
        || clique.is_empty()
        || !meter.spend(graph.edge_count())
    {
        return bound;
    }
    let bits = BitGraph::of(graph);
    let corners = || clique.iter().map(|&v| v as usize);
    let mut subgraph = corners().map(|v| (v, corners().filter(|&u| u != v).collect())).collect();
    while bound < enough && grow(graph, &bits, &mut subgraph, rng, meter) {
        bound += 1;
    }
    bound
}

/// A number of colours that `graph` needs, found by taking a vertex of the highest degree for w, and
/// for H those of its non-neighbours that have shadows, again and again.
pub fn mycielski_descent(graph: &Csr, meter: &mut Meter) -> u32 {
    descend(graph, meter, |_, _| {})
}

/// Each w of [`mycielski_descent`] with its H, from the outermost in.
pub fn mycielski_levels(graph: &Csr, meter: &mut Meter) -> Vec<(Vertex, Vec<Vertex>)> {
    let mut levels = Vec::new();
    descend(graph, meter, |apex, left| {
        levels.push((apex as Vertex, members(left).map(|v| v as Vertex).collect()))
    });
    levels
}

fn descend(graph: &Csr, meter: &mut Meter, mut on_level: impl FnMut(usize, &[u64])) -> u32 {
    if graph.vertex_count() > MAX_MYCIELSKI_VERTICES {
        return 0;
    }
    let bits = BitGraph::of(graph);
    let mut left = bits.everyone();
    let mut levels = 0;
    loop {
        let inside = |v: usize| bits.row(v).iter().zip(&left).map(|(row, left)| row & left);
        let degree = |&v: &usize| inside(v).map(u64::count_ones).sum::<u32>();
        let Some(apex) = members(&left).max_by_key(degree) else { return levels };
        if degree(&apex) == 0 {
            return levels + 1;
        }
        let shadows: Vec<usize> = members(&inside(apex).collect::<Vec<_>>()).collect();
        let has_triangle = shadows
            .iter()
            .any(|&u| first(inside(u).zip(bits.row(apex)).map(|(a, b)| a & b)).is_some());
        let certain = levels + 2 + u32::from(has_triangle);
        shadows.iter().chain([&apex]).for_each(|&u| left[u / 64] ^= 1 << (u % 64));
        // A vertex that is dropped only shrinks the neighbourhoods of those already kept.
        for v in members(&left).collect::<Vec<_>>() {
            if !meter.spend(left.len() * (1 + shadows.len())) {
                return certain;
            }
            let missed = |u: usize| {
                bits.row(v)
                    .iter()
                    .zip(&left)
                    .zip(bits.row(u))
                    .map(|((own, left), other)| own & left & !other)
            };
            if shadows.iter().all(|&u| first(missed(u)).is_some()) {
                left[v / 64] ^= 1 << (v % 64);
            }
        }
        if members(&left)
            .all(|v| first(bits.row(v).iter().zip(&left).map(|(a, b)| a & b)).is_none())
        {
            return certain;
        }
        on_level(apex, &left);
        levels += 1;
    }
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

/// Tries [`mycielski_bound`] on the core, with other random choices each turn.
#[derive(Default)]
pub struct MycielskiAscent;

impl Search<Whole<'_>> for MycielskiAscent {
    fn share(&self, part: &Whole, _: Outlook) -> f64 {
        let core = part.context.degeneracy.core(part.context.bound() as usize);
        share_if(core.len() <= MAX_MYCIELSKI_VERTICES, shares::MINOR)
    }

    fn least_work(&self, part: &Whole) -> u64 {
        part.question_work()
    }

    fn run(&mut self, part: &mut Whole, turn: &mut Turn) -> Prospect {
        let context = part.context;
        if let Ok(question) = part.question(turn.meter) {
            let (core, clique) = (&question.core, question.clique());
            let needed = turn.metered(|rng, meter| {
                mycielski_bound(&core.graph, clique, context.value(), rng, meter)
            });
            if needed > context.bound() {
                context.offer_core_bound(core, needed, core.graph.vertices());
            }
        }
        Prospect::Unknown
    }
}
