//! A large clique, as a lower bound on the number of colours.
//!
//! Every clique lies among the earlier neighbours of its last vertex in the smallest-last order, and
//! no vertex has more of those than the degeneracy. So each vertex of the core costs one search in
//! a small bit matrix, as in Eppstein, Löffler and Strash's listing of cliques.

use super::bit_graph::BitGraph;
use crate::control::{Control, Meter};
use crate::graph::{Adjacency, Csr, DegeneracyOrder, NO_VERTEX, Vertex, hint};

/// The best clique that a search of near-linear cost finds, which ends at `enough` vertices.
pub fn quick_clique(
    graph: &Csr,
    degeneracy: &DegeneracyOrder,
    enough: usize,
    control: &Control,
) -> Vec<Vertex> {
    let mut clique = greedy_cliques(graph, degeneracy).next().unwrap_or_default();
    let mut meter = control.meter(20 * graph.edge_count() as u64 + (1 << 20));
    enlarge_clique(graph, degeneracy, &mut clique, enough, 1 << 14, &mut meter);
    clique
}

/// Disjoint cliques that hold all vertices, taken greedily from the densest end of the order, in
/// near-linear time for all of them.
pub fn greedy_cliques(
    graph: &Csr,
    degeneracy: &DegeneracyOrder,
) -> impl Iterator<Item = Vec<Vertex>> {
    let mut taken = vec![false; graph.vertex_count()];
    // How many members of the present clique, after its first, each vertex is adjacent to.
    let mut seen_members = vec![0; graph.vertex_count()];
    degeneracy.order.iter().filter_map(move |&first| {
        if taken[first as usize] {
            return None;
        }
        let mut candidates: Vec<Vertex> =
            graph.neighbors(first).filter(|&v| !taken[v as usize]).collect();
        candidates.sort_unstable_by_key(|&v| degeneracy.position[v as usize]);
        candidates.iter().for_each(|&v| seen_members[v as usize] = 0);
        let mut clique = vec![first];
        for v in candidates {
            if seen_members[v as usize] == clique.len() - 1 {
                clique.push(v);
                graph.neighbors(v).for_each(|u| seen_members[u as usize] += 1);
            }
        }
        clique.iter().for_each(|&v| taken[v as usize] = true);
        Some(clique)
    })
}

/// Replaces `clique` by larger ones, until it has `enough` vertices or `meter` runs out, with at
/// most `effort` spent on any one vertex. Says whether nothing is left to search for.
/// It must start with at least one vertex.
pub fn enlarge_clique(
    graph: &Csr,
    degeneracy: &DegeneracyOrder,
    clique: &mut Vec<Vertex>,
    enough: usize,
    effort: u64,
    meter: &mut Meter,
) -> bool {
    let (mut starts, mut earlier) = (vec![0], Vec::new());
    let mut local = vec![NO_VERTEX; degeneracy.core(clique.len()).len()];
    let (mut bits, mut edges) = (BitGraph::default(), Vec::new());
    let mut exhaustive = true;
    for (position, &root) in degeneracy.order.iter().enumerate() {
        if position >= degeneracy.core(clique.len()).len() || clique.len() >= enough {
            return exhaustive || clique.len() >= enough;
        }
        graph.prefetch(degeneracy.order[position..].iter(), &degeneracy.position);
        earlier.extend(degeneracy.earlier(graph, root));
        starts.push(earlier.len());
        earlier[starts[position]..].sort_unstable();
        let row = |position: usize| &earlier[starts[position]..starts[position + 1]];
        let candidates = row(position);
        let mut work = 1 + graph.degree(root);
        if candidates.len() >= clique.len() {
            candidates.iter().filter_map(|&other| row(other as usize).first()).for_each(hint);
            edges.clear();
            let mut most_earlier = 0;
            for (i, &candidate) in candidates.iter().enumerate() {
                local[candidate as usize] = i as u32;
                let before = edges.len();
                let inside = row(candidate as usize).iter().map(|&other| local[other as usize]);
                edges.extend(inside.filter(|&j| j != NO_VERTEX).map(|j| (i as u32, j)));
                most_earlier = most_earlier.max(edges.len() - before);
                work += row(candidate as usize).len();
            }
            candidates.iter().for_each(|&candidate| local[candidate as usize] = NO_VERTEX);
            if most_earlier + 2 > clique.len() {
                bits.reset(candidates.len());
                edges.iter().for_each(|&(i, j)| bits.link(i as usize, j as usize));
                let found = meter.part(effort, |part| {
                    let found = bits.clique_above(clique.len().saturating_sub(1), part);
                    exhaustive &= !part.exhausted();
                    found
                });
                if let Some(found) = found {
                    let vertex = |i: usize| degeneracy.order[candidates[i] as usize];
                    *clique = found.into_iter().map(vertex).chain([root]).collect();
                }
            }
        }
        if !meter.spend(work) {
            return false;
        }
    }
    exhaustive
}
