//! Recognises meshes, maps and other graphs with small separators, by the balls around a few vertices.

use crate::algo::graph_size;
use crate::algo::tuning::CACHED_VERTICES;
use crate::engine::tuning::SMALL_COMPONENT;
use crate::graph::{Adjacency, Csr, Marks, Vertex};
use crate::problems::cover::tuning;

/// Whether enough edges at a small ball stay within it for an exact search of the ball to pay.
pub fn has_small_separators(graph: &Csr) -> bool {
    let size = SMALL_COMPONENT.min(graph.vertex_count() / 4);
    inner_share(graph, size) >= tuning::MIN_INNER_SHARE
}

/// All vertices in breadth-first order, for a large graph whose numbering puts neighbours far apart
/// although its shape does not. In that order, a pass over it seldom misses the cache. The first
/// vertex has the least degree, because the reductions of a regular mesh start at its boundary.
pub fn cache_friendly_order(graph: &Csr) -> Option<Vec<Vertex>> {
    let pays = graph_size(graph) > tuning::LARGE_SIZE
        && is_scattered(graph)
        && has_small_separators(graph);
    pays.then(|| {
        let isolated = graph.vertices().filter(|&v| graph.degree(v) == 0);
        let corner =
            graph.vertices().filter(|&v| graph.degree(v) > 0).min_by_key(|&v| graph.degree(v));
        let components = graph.components_from(corner.into_iter().chain(graph.vertices()));
        components.into_iter().flatten().chain(isolated).collect()
    })
}

/// Whether most edges join vertices whose numbers are far apart.
fn is_scattered(graph: &Csr) -> bool {
    let (mut far, mut all) = (0, 0);
    for v in sample(graph, tuning::LARGE_BALL) {
        all += graph.degree(v);
        far += graph.neighbors(v).filter(|u| u.abs_diff(v) >= CACHED_VERTICES as Vertex).count();
    }
    2 * far > all
}

/// Of the edges at the vertices of a ball of `size`, the share that stay within it.
fn inner_share(graph: &Csr, size: usize) -> f64 {
    let mut reached = Marks::new(graph.vertex_count());
    let (mut inner, mut all) = (0, 0);
    for center in sample(graph, tuning::SAMPLED_BALLS) {
        for v in ball(graph, center, size, &mut reached) {
            all += graph.degree(v).min(size);
            inner += graph.neighbors(v).take(size).filter(|&u| reached.contains(u)).count();
        }
    }
    if all == 0 { 1.0 } else { inner as f64 / all as f64 }
}

/// At most `count` vertices, with evenly spaced numbers.
fn sample(graph: &Csr, count: usize) -> impl Iterator<Item = Vertex> {
    graph.vertices().step_by(graph.vertex_count().div_ceil(count))
}

/// About `size` vertices nearest to `center`, which are left in `reached` too.
pub fn ball(graph: &Csr, center: Vertex, size: usize, reached: &mut Marks) -> Vec<Vertex> {
    reached.assign([center]);
    let (mut ball, mut next) = (vec![center], 0);
    while ball.len() < size
        && let Some(&v) = ball.get(next)
    {
        next += 1;
        ball.extend(graph.neighbors(v).filter(|&u| reached.insert(u)).take(size));
    }
    ball
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::control::Control;
    use crate::problems::cover::search::KernelSearch;

    const SIDE: Vertex = 300;

    /// A board whose squares attack each other as kings do, and one vertex with no edge.
    fn kings(name: impl Fn(Vertex) -> Vertex) -> Csr {
        let mut edges = Vec::new();
        for v in 0..SIDE * SIDE {
            let (has_right, has_below) = (v % SIDE + 1 < SIDE, v / SIDE + 1 < SIDE);
            edges.extend(has_right.then_some((v, v + 1)));
            edges.extend(has_below.then_some((v, v + SIDE)));
            if has_right && has_below {
                edges.extend([(v, v + SIDE + 1), (v + 1, v + SIDE)]);
            }
        }
        let edges: Vec<_> = edges.into_iter().map(|(u, v)| (name(u), name(v))).collect();
        Csr::from_edges((SIDE * SIDE + 1) as usize, &edges)
    }

    #[test]
    fn a_shuffled_mesh_is_renumbered_and_answered_in_its_own_numbers() {
        let mut names: Vec<Vertex> = (0..=SIDE * SIDE).collect();
        Rng::with_seed(1).shuffle(&mut names);
        let graph = kings(|v| names[v as usize]);
        assert!(cache_friendly_order(&graph).is_some());

        let search = KernelSearch::new(&graph, 0, &Control::default());
        let (best, _) = search.unwrap().result();
        assert!(graph.edges().all(|(u, v)| !best.set[u as usize] || !best.set[v as usize]));
        // One king fits into each block of two by two squares.
        assert_eq!(best.members().count() as Vertex, (SIDE / 2).pow(2) + 1);
    }

    #[test]
    fn an_ordered_mesh_and_a_random_graph_keep_their_numbers() {
        let (rng, n) = (&mut Rng::with_seed(1), 200_000);
        let edges: Vec<_> = (0..3 * n / 2).map(|_| (rng.u32(..n), rng.u32(..n))).collect();
        assert_eq!(cache_friendly_order(&Csr::from_edges(n as usize, &edges)), None);
        assert_eq!(cache_friendly_order(&kings(|v| v)), None);
    }
}
