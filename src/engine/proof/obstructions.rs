//! Packings of obstructions, in the forms that a checker can recognise without a search.

use super::step::Piece;
use super::tuning::OBSTRUCTION_WORK;
use crate::algo::graph_size;
use crate::classes::{Class, Packing, is_planar};
use crate::control::Control;
use crate::graph::{Adjacency, Csr, NO_VERTEX, Vertex, Weight};

/// A packing that proves k to be at least `needed`, if one is found.
pub fn pack(
    graph: &Csr,
    class: Class,
    weighted: bool,
    needed: Weight,
    control: &Control,
) -> Option<Vec<Piece>> {
    let meter = &mut control.meter(OBSTRUCTION_WORK.of(graph_size(graph)));
    let mut index = vec![NO_VERTEX; graph.vertex_count()];
    let piece = |(amount, vertices): (Weight, &[Vertex])| {
        let is_clique =
            || vertices.iter().all(|&v| vertices.iter().all(|&u| u == v || graph.has_edge(u, v)));
        if class != Class::Planar || is_clique() {
            return (amount, vec![vertices.to_vec()]);
        }
        let mut sets = kuratowski_minor(&graph.induced_with(vertices, &mut index));
        sets.iter_mut().flatten().for_each(|v| *v = vertices[*v as usize]);
        (amount, sets)
    };
    let mut packing = Packing::new(Some(class), weighted);
    packing.grow(graph, needed, meter);
    (packing.total() >= needed).then(|| packing.obstructions().map(piece).collect())
}

/// For a small graph that is not planar, the branch sets of a K5, or of a K3,3 side by side.
fn kuratowski_minor(graph: &Csr) -> Vec<Vec<Vertex>> {
    let (n, mut edges) = (graph.vertex_count(), graph.edges().collect::<Vec<_>>());
    for i in (0..edges.len()).rev() {
        let edge = edges.swap_remove(i);
        if is_planar(&Csr::from_edges(n, &edges)) {
            edges.push(edge);
        }
    }
    // What is left is a subdivision. Each path between two corners joins the set of the first.
    let subdivision = Csr::from_edges(n, &edges);
    let mut is_used = vec![false; n];
    let mut follow = |corner: Vertex| {
        let (mut set, mut ends) = (vec![corner], Vec::new());
        for next in subdivision.neighbors(corner) {
            let (mut previous, mut v) = (corner, next);
            while let &[a, b] = subdivision.row(v) {
                if !std::mem::replace(&mut is_used[v as usize], true) {
                    set.push(v);
                }
                (previous, v) = (v, if a == previous { b } else { a });
            }
            ends.push(v);
        }
        (set, ends)
    };
    let corners = subdivision.vertices().filter(|&v| subdivision.degree(v) > 2);
    let (mut sets, ends): (Vec<_>, Vec<_>) = corners.map(&mut follow).unzip();
    sets.sort_by_cached_key(|set| ends[0].contains(&set[0]));
    sets
}
