//! A lower bound beyond the clique, from Mycielski's construction (Hebrard and Katsirelos, CP 2018).
//!
//! Let H need q colours. Suppose that a vertex w has, for each v of H, a neighbour that is adjacent
//! to all the neighbours of v in H: a *shadow* of v. In a colouring with q colours, each v that has
//! the colour of w could take that of its shadow, which would colour H with q - 1. So H, the shadows
//! and w need q + 1 colours, and the step can be repeated on them. A vertex may be its own shadow.
//!
//! Here the step is taken downward from the whole graph. It costs O(n³ / 64) at worst.

use crate::algo::bit_graph::{BitGraph, first, members};
use crate::algo::tuning::MAX_MATRIX_VERTICES;
use crate::control::Meter;
use crate::graph::{Adjacency, Csr, Vertex};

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
    if graph.vertex_count() > MAX_MATRIX_VERTICES {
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
