//! Cliques in graphs of any size: the answer to the problem `clique`, and the bound of a colouring.
//!
//! Every clique lies among the earlier neighbours of its last vertex in the smallest-last order, its
//! *root*, and no vertex has more of those than the degeneracy. So each vertex of the core costs one
//! search in a small bit matrix, as in Eppstein, Löffler and Strash's listing of cliques. Most need
//! none, because a colouring already rules them out, as in MC-BRB (Chang, KDD 2019).

mod earlier;
mod subgraph;

pub use earlier::Earlier;
pub use subgraph::{Searched, Subgraph};

use crate::control::Meter;
use crate::graph::{Adjacency, Csr, DegeneracyOrder, Vertex, Weight};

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
pub fn enlarge_clique(
    graph: &Csr,
    degeneracy: &DegeneracyOrder,
    clique: &mut Vec<Vertex>,
    enough: usize,
    effort: u64,
    meter: &mut Meter,
) -> bool {
    let (mut earlier, mut subgraph) = (Earlier::default(), Subgraph::default());
    let mut is_exhaustive = true;
    for root in 0.. {
        let size = clique.len() as Weight;
        if root as usize >= degeneracy.core(clique.len()).len() || clique.len() >= enough {
            break;
        }
        if !meter.spend(1 + graph.degree(degeneracy.order[root as usize])) {
            return false;
        }
        if earlier.push(graph, degeneracy, 1) > size {
            let Ok(Searched { heavier, bound }) =
                subgraph.search_root(&earlier, root, size, effort, meter)
            else {
                return false;
            };
            if let Some(found) = heavier {
                *clique = found.into_iter().map(|at| degeneracy.order[at as usize]).collect();
            }
            is_exhaustive &= bound <= clique.len() as Weight;
        }
    }
    is_exhaustive || clique.len() >= enough
}
