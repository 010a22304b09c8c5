//! Optimal values by exhaustive search, and a check of solutions, for graphs of a dozen vertices.

use crate::graph::{Adjacency, Csr, Weight};
use crate::problems::{Problem, Solution};

/// OPT. A connected cover is taken per component.
pub fn optimum(graph: &Csr, problem: Problem) -> Weight {
    let rows = masks(graph);
    let all = (1u64 << rows.len()) - 1;
    match problem {
        Problem::VertexCover => graph.total_weight() - heaviest_independent(graph, &rows, all),
        Problem::IndependentSet => heaviest_independent(graph, &rows, all),
        Problem::Clique => heaviest_independent(graph, &opposite(&rows), all),
        Problem::ConnectedVertexCover => (0..=all)
            .filter(|&set| {
                is_independent(&rows, all & !set) && is_connected_per_component(&rows, set)
            })
            .map(|set| set.count_ones().into())
            .min()
            .unwrap(),
        Problem::Coloring => {
            (0..).find(|&colors| colorable(&rows, 0, &mut Vec::new(), colors)).unwrap() as Weight
        }
        Problem::Assignment => unreachable!("its optimum depends on its options"),
        Problem::TrianglePacking => most_triangles(&rows, all),
    }
}

/// The value of `solution`, on a graph of any size. Panics if it is not valid.
pub fn value_of(graph: &Csr, problem: Problem, solution: &Solution) -> Weight {
    let mut used = vec![false; graph.vertex_count()];
    let mut take = |v: u32| {
        assert!(!std::mem::replace(&mut used[v as usize], true), "vertex {v} is used twice")
    };
    match (problem, solution) {
        (Problem::Coloring, Solution::Colors(colors)) => {
            assert_eq!(colors.len(), graph.vertex_count());
            assert!(
                graph.edges().all(|(u, v)| colors[u as usize] != colors[v as usize]),
                "an edge has one colour"
            );
            let distinct: std::collections::BTreeSet<u32> = colors.iter().copied().collect();
            assert!(
                distinct.iter().copied().eq(0..distinct.len() as u32),
                "the colours have a gap"
            );
            distinct.len() as Weight
        }
        (Problem::TrianglePacking, Solution::Triangles(triangles)) => {
            for &[a, b, c] in triangles {
                assert!(
                    graph.has_edge(a, b) && graph.has_edge(b, c) && graph.has_edge(a, c),
                    "not a triangle"
                );
                [a, b, c].into_iter().for_each(&mut take);
            }
            triangles.len() as Weight
        }
        (Problem::IndependentSet, Solution::Vertices(set)) => {
            set.iter().copied().for_each(take);
            assert!(
                graph.edges().all(|(u, v)| !(used[u as usize] && used[v as usize])),
                "not independent"
            );
            set.iter().map(|&v| graph.weight(v)).sum()
        }
        (Problem::Clique, Solution::Vertices(set)) => {
            set.iter().copied().for_each(take);
            let sees_all = |&u: &u32| set.iter().all(|&v| u == v || graph.has_edge(u, v));
            assert!(set.iter().all(sees_all), "not a clique");
            set.iter().map(|&v| graph.weight(v)).sum()
        }
        (Problem::VertexCover | Problem::ConnectedVertexCover, Solution::Vertices(set)) => {
            set.iter().copied().for_each(take);
            assert!(
                graph.edges().all(|(u, v)| used[u as usize] || used[v as usize]),
                "an edge is not covered"
            );
            if problem == Problem::VertexCover {
                return set.iter().map(|&v| graph.weight(v)).sum();
            }
            let inside = graph.induced(set);
            let pieces = inside.components().len()
                + inside.vertices().filter(|&v| inside.degree(v) == 0).count();
            assert_eq!(pieces, graph.components().len(), "the cover is not connected");
            set.len() as Weight
        }
        _ => panic!("the wrong kind of solution for {problem:?}"),
    }
}

/// Each vertex's neighbours as bits.
pub fn masks(graph: &Csr) -> Vec<u64> {
    assert!(graph.vertex_count() < 64);
    graph.vertices().map(|v| graph.neighbors(v).map(|u| 1 << u).sum()).collect()
}

/// Each vertex's non-neighbours as bits.
fn opposite(rows: &[u64]) -> Vec<u64> {
    (0..rows.len()).map(|v| ((1 << rows.len()) - 1) ^ rows[v] ^ 1 << v).collect()
}

pub fn members(set: u64) -> impl Iterator<Item = usize> {
    (0..64 - set.leading_zeros() as usize).filter(move |v| set >> v & 1 == 1)
}

pub(super) fn is_independent(rows: &[u64], set: u64) -> bool {
    members(set).all(|v| rows[v] & set == 0)
}

pub(super) fn reach(rows: &[u64], from: usize, within: u64) -> u64 {
    let mut reached = 1 << from;
    loop {
        let grown = members(reached).fold(reached, |set, v| set | rows[v] & within);
        if grown == reached {
            return reached;
        }
        reached = grown;
    }
}

pub(super) fn is_connected_per_component(rows: &[u64], set: u64) -> bool {
    members(set).all(|v| reach(rows, v, set) == reach(rows, v, !0) & set)
}

fn heaviest_independent(graph: &Csr, rows: &[u64], left: u64) -> Weight {
    let Some(v) = members(left).next() else { return 0 };
    let rest = left & !(1 << v);
    let with = graph.weight(v as u32) + heaviest_independent(graph, rows, rest & !rows[v]);
    if rows[v] & rest == 0 { with } else { with.max(heaviest_independent(graph, rows, rest)) }
}

fn colorable(rows: &[u64], v: usize, classes: &mut Vec<u64>, colors: usize) -> bool {
    if v == rows.len() {
        return true;
    }
    for class in 0..classes.len() {
        if classes[class] & rows[v] == 0 {
            classes[class] ^= 1 << v;
            if colorable(rows, v + 1, classes, colors) {
                return true;
            }
            classes[class] ^= 1 << v;
        }
    }
    classes.push(1 << v);
    let found = classes.len() <= colors && colorable(rows, v + 1, classes, colors);
    classes.pop();
    found
}

fn most_triangles(rows: &[u64], left: u64) -> Weight {
    let Some(a) = members(left).next() else { return 0 };
    let rest = left & !(1 << a);
    let pairs = members(rest & rows[a]).flat_map(|b| {
        members(rest & rows[a] & rows[b] & ((1 << b) - 1)).map(move |c| 1 << b | 1 << c)
    });
    pairs
        .map(|pair: u64| 1 + most_triangles(rows, rest & !pair))
        .fold(most_triangles(rows, rest), Weight::max)
}
