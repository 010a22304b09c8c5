//! OPT + k colours, where k is the distance from a graph with no induced P3 + K1 (Theorem 22,
//! `thm:col-p3k1free`).
//!
//! As in the paper: while there are three independent vertices, a maximal independent set of three
//! or more takes a colour. What is left is coloured optimally, by a maximum matching in its
//! complement. The paper misquotes the structure of the class, which is a join of any number of
//! cluster graphs and graphs with no independent triple. Its argument stands: a set of the first
//! phase that misses the modulator lies in one cluster graph, and lowers its clique number.
//!
//! Departure, for speed: the sets are first taken greedily, by rising degree. That costs O(n + m) in
//! all, as each vertex that a round leaves has an edge into its set. When a greedy set has at most
//! two vertices, their neighbours cover the r vertices left, and as they were taken by rising degree
//! r is O(√m). Only then is the complement built, as a bit matrix. The triples cost O(r³ / 64) and
//! the matching O(r³) at worst, which is O(m^1.5).

use super::Input;
use crate::algo::bit_graph::{BitGraph, first};
use crate::algo::matching::maximum_matching;
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Marks, NO_VERTEX, Vertex};

pub fn color(input: &Input) -> Result<Vec<u32>, Stopped> {
    let meter = &mut input.control.unmetered();
    let mut classes = Vec::new();
    let left = take_greedy_sets(input.graph, &mut classes, meter)?;
    let rest = input.graph.induced(&left);
    let mut last_classes = Vec::new();
    let no_triple = take_triples(&rest, &mut last_classes, meter)?;
    take_pairs(&rest, &no_triple, &mut last_classes, meter)?;
    last_classes.iter_mut().flatten().for_each(|v| *v = left[*v as usize]);
    let mut colors = vec![0; input.graph.vertex_count()];
    for (class, color) in classes.iter().chain(&last_classes).zip(0..) {
        class.iter().for_each(|&v| colors[v as usize] = color);
    }
    Ok(colors)
}

/// Returns the vertices that are left when a greedy set is too small.
fn take_greedy_sets(
    graph: &Csr,
    classes: &mut Vec<Vec<Vertex>>,
    meter: &mut Meter,
) -> Result<Vec<Vertex>, Stopped> {
    let mut left: Vec<Vertex> = graph.vertices().collect();
    left.sort_by_cached_key(|&v| graph.degree(v));
    let mut blocked = Marks::new(graph.vertex_count());
    loop {
        blocked.clear();
        let (mut class, mut rest) = (Vec::new(), Vec::new());
        for &v in &left {
            if blocked.contains(v) {
                meter.charge(1)?;
                rest.push(v);
            } else {
                meter.charge(1 + graph.degree(v))?;
                class.push(v);
                for u in graph.neighbors(v) {
                    blocked.insert(u);
                }
            }
        }
        if class.len() < 3 {
            return Ok(left);
        }
        classes.push(class);
        left = rest;
    }
}

/// Returns the vertices that are left when no three of them are independent.
fn take_triples(
    graph: &Csr,
    classes: &mut Vec<Vec<Vertex>>,
    meter: &mut Meter,
) -> Result<Vec<Vertex>, Stopped> {
    let n = graph.vertex_count();
    let mut bits = BitGraph::of(graph);
    // With a loop at each vertex, a member rules itself out along with its neighbours.
    (0..n).for_each(|v| bits.link(v, v));
    let mut left = bits.everyone();
    let has = |set: &[u64], v: usize| set[v / 64] >> (v % 64) & 1 == 1;
    for (u, v) in (0..n).flat_map(|u| (0..u).map(move |v| (u, v))) {
        meter.charge(2)?;
        if has(bits.row(u), v) || !has(&left, u) || !has(&left, v) {
            continue;
        }
        meter.charge(left.len())?;
        let rows = left.iter().zip(bits.row(u)).zip(bits.row(v));
        let mut candidates: Vec<u64> = rows.map(|((left, a), b)| left & !a & !b).collect();
        let mut class = vec![u as Vertex, v as Vertex];
        while let Some(next) = first(candidates.iter().copied()) {
            class.push(next as Vertex);
            candidates.iter_mut().zip(bits.row(next)).for_each(|(own, row)| *own &= !row);
        }
        if class.len() >= 3 {
            class.iter().for_each(|&member| left[member as usize / 64] ^= 1 << (member % 64));
            classes.push(class);
        }
    }
    Ok(graph.vertices().filter(|&v| has(&left, v as usize)).collect())
}

fn take_pairs(
    graph: &Csr,
    left: &[Vertex],
    classes: &mut Vec<Vec<Vertex>>,
    meter: &mut Meter,
) -> Result<(), Stopped> {
    let mut adjacent = Marks::new(graph.vertex_count());
    let mut non_edges = Vec::new();
    for (&v, i) in left.iter().zip(0..) {
        meter.charge(left.len())?;
        adjacent.assign(graph.neighbors(v));
        non_edges.extend((0..i).filter(|&j| !adjacent.contains(left[j as usize])).map(|j| (j, i)));
    }
    let mates = maximum_matching(&Csr::from_edges(left.len(), &non_edges), meter)?;
    for (i, mate) in mates.into_iter().enumerate() {
        if mate == NO_VERTEX {
            classes.push(vec![left[i]]);
        } else if i < mate as usize {
            classes.push(vec![left[i], left[mate as usize]]);
        }
    }
    Ok(())
}
