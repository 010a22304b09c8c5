//! A good independent set in linear time: take a vertex of least remaining degree, remove its
//! neighbours, and repeat. It ignores weights.

use crate::control::Meter;
use crate::graph::{Adjacency, Csr, Vertex};

/// The degree that a vertex gets when it is removed. Its neighbours go on lowering that, which saves
/// a test, so any degree above half of this means removed.
const REMOVED: u32 = u32::MAX;

/// Vertices of higher degree share the last bucket.
const BUCKETS: usize = 64;

/// If `meter` runs out, the set is independent but not maximal.
pub fn least_degree_set(graph: &Csr, meter: &mut Meter) -> Vec<bool> {
    let mut degrees: Vec<u32> = graph.vertices().map(|v| graph.degree(v) as u32).collect();
    // A bucket is made only when those before it are empty, as most are never needed. From then on,
    // a vertex is listed again whenever its degree falls, and its old entries are skipped.
    let mut buckets: Vec<Vec<Vertex>> = Vec::new();
    let (mut set, mut lowest, mut leaving) = (vec![false; degrees.len()], 0, Vec::new());
    let remove = |degree: &mut u32| std::mem::replace(degree, REMOVED) < REMOVED / 2;
    while lowest < BUCKETS && !meter.exhausted() {
        if lowest == buckets.len() {
            let most = if lowest + 1 == BUCKETS { REMOVED / 2 } else { lowest as u32 };
            buckets.push(graph.vertices().filter(|&v| degrees[v as usize] <= most).collect());
        }
        let Some(v) = buckets[lowest].pop() else {
            lowest += 1;
            continue;
        };
        if !remove(&mut degrees[v as usize]) {
            continue;
        }
        set[v as usize] = true;
        leaving.clear();
        leaving.extend(graph.neighbors(v).filter(|&u| remove(&mut degrees[u as usize])));
        leaving.iter().for_each(|&u| graph.prefetch_row(u));
        graph.prefetch(buckets[lowest].iter().rev(), &degrees);
        for &u in &leaving {
            meter.spend(graph.degree(u));
            for &x in graph.row(u) {
                let degree = &mut degrees[x as usize];
                *degree -= 1;
                if let Some(bucket) = buckets.get_mut(*degree as usize) {
                    graph.prefetch_row(x);
                    bucket.push(x);
                    lowest = lowest.min(*degree as usize);
                }
            }
        }
    }
    set
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problems::cover::sets::members;
    use crate::problems::{Problem, Solution};
    use crate::testing::optimum::{optimum, value_of};
    use crate::testing::random;

    #[test]
    fn is_independent_on_any_graph_and_optimal_on_a_tree() {
        let value = |graph: &Csr| {
            let set = least_degree_set(graph, &mut Meter::of(u64::MAX));
            value_of(graph, Problem::IndependentSet, &Solution::Vertices(members(&set).collect()))
        };
        random::cases(100, |rng| {
            let graph = random::graph(rng, 100);
            assert_eq!(value(&graph) == 0, graph.vertex_count() == 0);
            let edges: Vec<_> = (1..18).map(|v| (v, rng.u32(..v))).collect();
            let tree = Csr::from_edges(18, &edges);
            assert_eq!(value(&tree), optimum(&tree, Problem::IndependentSet));
        });
    }
}
