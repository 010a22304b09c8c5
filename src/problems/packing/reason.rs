//! Why no more triangles fit: some *hubs* take one triangle each, and without them the triangles
//! fall into groups, each of which holds at most a third as many as it has vertices.
//! Where there are more triangles than the solver lists, the groups are the graph's components.

use petgraph::unionfind::UnionFind;

use super::bound::COARSE_STEP;
use super::component::Component;
use super::proof::{Duals, components, free_triangles};
use super::tuning::MAX_TRIANGLES;
use crate::engine::proof::prover::{Claim, Labelled, Prover};
use crate::graph::{Adjacency, Vertex, Weight};
use crate::problems::proof::reason::{Argument, Reason};

pub fn explain(claim: &Claim, prover: &mut Prover) -> Reason {
    let (graph, mut hubs, mut groups) = (claim.graph, Vec::new(), Vec::new());
    match free_triangles(claim, MAX_TRIANGLES, prover.control) {
        None => {
            let is_corner = |v| graph.degree(v) > 1 && !claim.pins.contains_key(&v);
            let corners = Labelled::whole(graph.clone()).filter(is_corner);
            let parts = corners.graph.components().into_iter().filter(|part| part.len() > 2);
            groups.extend(parts.map(|part| corners.labels_of(&part)));
        }
        Some(mut triangles) => {
            let mut is_hub = vec![false; graph.vertex_count()];
            for part in components(graph.vertex_count(), &triangles, |v| v) {
                hubs.extend(best_hubs(&part, prover));
            }
            hubs.sort_unstable();
            hubs.iter().for_each(|&v| is_hub[v as usize] = true);
            triangles.retain(|corners| corners.iter().all(|&v| !is_hub[v as usize]));
            let parts = components(graph.vertex_count(), &triangles, |v| v);
            groups.extend(parts.into_iter().rev().map(|part| part.vertices));
        }
    }
    groups.iter_mut().for_each(|group: &mut Vec<Vertex>| group.sort_unstable());
    let bound = hubs.len() + groups.iter().map(|group| group.len() / 3).sum::<usize>();
    let vertices = [hubs.clone(), groups.concat()].concat();
    Reason { argument: Argument::Triangles { hubs }, bound: bound as Weight, vertices, groups }
}

/// Orders the vertices by their duals, and takes as many from the top as gives the least bound.
fn best_hubs(part: &Component, prover: &mut Prover) -> Vec<Vertex> {
    let (listing, duals) = (&part.listing, Duals::of(part, 0, &mut prover.meter).values);
    let mut order: Vec<Vertex> = listing.vertices().collect();
    order.sort_by_cached_key(|&v| {
        ((duals[v as usize] + COARSE_STEP / 2) / COARSE_STEP, listing.at(v).len())
    });
    // All are hubs at first. They join the groups one by one.
    let (mut groups, mut sizes) = (UnionFind::<Vertex>::new(order.len()), vec![0; order.len()]);
    let (mut bound, mut best) = (order.len(), (order.len(), 0));
    for (joined, &v) in (1..).zip(&order) {
        (sizes[v as usize], bound) = (1, bound - 1);
        for corners in listing.at(v).iter().map(|&index| listing.triangle(index)) {
            if corners.iter().any(|&u| sizes[u as usize] == 0) {
                continue;
            }
            for u in corners {
                let [a, b] = [u, v].map(|x| sizes[groups.find_mut(x) as usize]);
                if groups.union(u, v) {
                    sizes[groups.find_mut(v) as usize] = a + b;
                    bound += (a + b) / 3 - a / 3 - b / 3;
                }
            }
        }
        best = best.min((bound, joined));
    }
    order[best.1..].iter().map(|&v| part.vertices[v as usize]).collect()
}
