//! Reductions for the classes that are closed under disjoint unions. All take linear time.

use crate::classes::Class;
use crate::graph::{Adjacency, Csr, Vertex};

/// Whether no minimal obstruction has a vertex of degree below 2.
fn ignores_leaves(class: Class) -> bool {
    matches!(class, Class::Forest | Class::Bipartite | Class::Chordal | Class::Planar)
}

/// Disjoint vertex sets that hold all minimal obstructions, each within one of them. A set in which
/// the member `kept` has every vertex is left out.
pub fn independent_parts(graph: &Csr, class: Class, kept: &[bool]) -> Vec<Vec<Vertex>> {
    let needed = if ignores_leaves(class) { 2 } else { 1 };
    let mut degrees: Vec<usize> = graph.vertices().map(|v| graph.degree(v)).collect();
    let mut peeled: Vec<Vertex> = graph.vertices().filter(|&v| graph.degree(v) < needed).collect();
    while let Some(v) = peeled.pop() {
        for u in graph.neighbors(v) {
            degrees[u as usize] -= 1;
            peeled.extend((degrees[u as usize] + 1 == needed).then_some(u));
        }
    }
    let representatives = graph.representatives();
    let mut core: Vec<Vertex> =
        graph.vertices().filter(|&v| degrees[v as usize] >= needed).collect();
    core.sort_by_cached_key(|&v| representatives[v as usize]);
    let parts = core.chunk_by(|&a, &b| representatives[a as usize] == representatives[b as usize]);
    parts.filter(|part| part.iter().any(|&v| !kept[v as usize])).map(<[Vertex]>::to_vec).collect()
}

/// Vertices that some least modulator avoids all of. Each has so few neighbours that every
/// obstruction through it holds them all, and one of those, no heavier, can be deleted in its place.
pub fn dominated(graph: &Csr, class: Class) -> Vec<Vertex> {
    let most = if ignores_leaves(class) { 2 } else { 1 };
    let mut is_dominated = vec![false; graph.vertex_count()];
    let candidates = graph.vertices().filter(|&v| class.allows_unions() && graph.degree(v) <= most);
    let dominated = candidates.filter(|&v| {
        let replaces = |u: Vertex| !is_dominated[u as usize] && graph.weight(u) <= graph.weight(v);
        is_dominated[v as usize] = graph.neighbors(v).any(replaces);
        is_dominated[v as usize]
    });
    dominated.collect()
}
