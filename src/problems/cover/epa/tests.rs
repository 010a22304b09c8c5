use fastrand::Rng;

use super::*;
use crate::control::Meter;
use crate::graph::Weight;
use crate::problems::{self, Algorithm, Problem, Solution, Task, connected_cover};
use crate::testing::check::{check_all_guarantees, check_solved};
use crate::testing::distance::{distance, distance_by_branching, is_member};
use crate::testing::optimum::{optimum, value_of};
use crate::testing::{planted, random};

fn value(graph: &Csr, problem: Problem, class: Class) -> Weight {
    let cover = match problem {
        Problem::VertexCover => solve(graph, class, &Control::default()),
        _ => connected_cover::epa::solve(graph, &Control::default()),
    };
    value_of(graph, problem, &Solution::Vertices(sets::members(&cover.unwrap()).collect()))
}

/// Returns the value of the guarantee's algorithm.
fn check(graph: &Csr, problem: Problem, class: Class, best: Weight, k: Weight) -> Weight {
    let guarantee = problem.guarantee(class, graph.has_equal_weights()).unwrap();
    let value = value(graph, problem, class);
    assert!(guarantee.distance_needed(value, best) <= k, "{class:?}: {value}, OPT {best}, k {k}");
    assert!(k > 0 || value == best, "{class:?}: {value} on a member with OPT {best}");
    value
}

fn exact(graph: &Csr, problem: Problem) -> Weight {
    let task = Task::new(problem, Algorithm::Exact).per_component(true);
    problems::solve(&random::snapshot(graph), &task, &Control::default()).unwrap().summary.value
}

/// The guarantee against brute force, alone and under `auto`, then on larger graphs near its class.
fn check_guarantee(problem: Problem, class: Class) {
    let weigh = |rng: &mut Rng, graph| {
        if problem.is_weighted() { random::weighted(rng, graph) } else { graph }
    };
    random::cases(1500, |rng| {
        let graph = planted::small(rng, class, 11);
        let graph = weigh(rng, graph);
        check(&graph, problem, class, optimum(&graph, problem), distance(&graph, class, true));
        if rng.u32(..20) == 0 {
            let task = Task::new(problem, Algorithm::Auto).per_component(true);
            let solved =
                problems::solve(&random::snapshot(&graph), &task, &Control::default()).unwrap();
            check_solved(&graph, problem, &solved);
            check_all_guarantees(&graph, problem, &solved.summary);
        }
    });
    for rng in &mut (0..30).map(Rng::with_seed).collect::<Vec<_>>() {
        let (n, extra) = (if problem.is_weighted() { 150 } else { 40 }, rng.u32(..3));
        let graph = planted::near(rng, class, n, extra);
        let graph = weigh(rng, graph);
        let k = Weight::from(extra) * graph.weights().iter().max().unwrap();
        check(&graph, problem, class, exact(&graph, problem), k);
    }
}

/// Random graphs leave a guarantee much room, so this climbs towards the graphs that leave least.
fn seek_a_violation(problem: Problem, class: Class) {
    random::cases(25, |rng| {
        let (n, heaviest) = (rng.u32(5..9), if problem.is_weighted() { 12 } else { 1 });
        let (mut graph, mut worst) = (random::gnp(rng, n, 0.5), 0.0);
        for _ in 0..300 {
            let (u, v, mut weights) = (rng.u32(..n), rng.u32(..n), graph.weights().to_vec());
            let is_toggled = |edge| edge == (u, v);
            let edges =
                planted::pairs(0, n).filter(|&(a, b)| graph.has_edge(a, b) != is_toggled((a, b)));
            if rng.bool() {
                weights[rng.usize(..n as usize)] = rng.u64(1..=heaviest);
            }
            let next = Csr::from_edges(n as usize, &Vec::from_iter(edges)).with_weights(weights);
            let (best, k) = (optimum(&next, problem), distance(&next, class, true));
            let used = (check(&next, problem, class, best, k) - best) as f64 / k.max(1) as f64;
            if used >= worst {
                (graph, worst) = (next, used);
            }
        }
    });
}

macro_rules! guarantees {
    ($($name:ident: $problem:ident $class:ident),*) => {
        $(#[test]
        fn $name() {
            check_guarantee(Problem::$problem, Class::$class);
            seek_a_violation(Problem::$problem, Class::$class);
        })*
    };
}

guarantees!(
    cograph_guarantee: VertexCover Cograph,
    interval_guarantee: VertexCover Interval,
    cluster_guarantee: VertexCover Cluster,
    cocluster_guarantee: VertexCover Cocluster,
    forest_guarantee: VertexCover Forest,
    chordal_guarantee: VertexCover Chordal,
    split_guarantee: VertexCover Split,
    connected_split_guarantee: ConnectedVertexCover Split
);

#[test]
fn steps_on_triangles_leave_none_with_weight_on_all_corners() {
    random::cases(300, |rng| {
        let graph = random::graph(rng, 14);
        let graph = random::weighted(rng, graph);
        let (mut left, meter) = (graph.weights().to_vec(), &mut Meter::of(u64::MAX));
        let total = local_ratio::step_on_triangles(&graph, &mut left, meter).unwrap();
        assert_eq!(3 * total + left.iter().sum::<Weight>(), graph.total_weight());
        let (_, rest) = local_ratio::remainder(&graph, &left);
        assert!(rest.edges().all(|(u, v)| rest.neighbors(u).all(|w| !rest.has_edge(v, w))));
    });
}

/// A split graph and one vertex of low degree, which sees the whole independent side: whoever
/// leaves that vertex out of the cover first has to take that side.
#[test]
fn split_guarantees_pass_a_trap_for_greedy_choices() {
    let mut edges: planted::Edges = planted::pairs(0, 12).collect();
    edges.extend((12..20).flat_map(|v| (0..12).chain([20]).map(move |u| (u, v))));
    let graph = Csr::from_edges(21, &edges);
    check(&graph, Problem::VertexCover, Class::Split, 13, 1);
    check(&graph, Problem::ConnectedVertexCover, Class::Split, 14, 1);
}

/// Pruning usually gains enough, so it is left out here to put the search to work.
#[test]
fn clique_peeling_needs_no_pruning() {
    random::cases(6000, |rng| {
        let graph = planted::small(rng, Class::Split, 11);
        let Some(vertices) = graph.components().pop() else { return };
        let graph = graph.induced(&vertices);
        let no_cuts = vec![false; vertices.len()];
        for (problem, cuts) in
            [(Problem::VertexCover, None), (Problem::ConnectedVertexCover, Some(&no_cuts[..]))]
        {
            let set =
                clique_peeling::solve(&graph, cuts, &|set| set, &mut Meter::of(u64::MAX)).unwrap();
            let cover = Solution::Vertices(sets::members(&sets::complement(set)).collect());
            let allowed = optimum(&graph, problem) + distance(&graph, Class::Split, false);
            assert!(value_of(&graph, problem, &cover) <= allowed, "{problem:?}");
        }
    });
}

/// A long hole with arcs on it, and perhaps another hung from a vertex or an edge of it.
fn rings(rng: &mut Rng, most_arcs: u32) -> (u32, planted::Edges) {
    let (length, arcs) = (rng.u32(13..16), rng.u32(0..=most_arcs));
    let (mut n, mut edges) = (length + arcs, planted::ring(rng, length, arcs));
    if rng.bool() {
        let (inner, hooks) = (rng.u32(10..12), rng.u32(1..=2));
        edges.extend(planted::ring(rng, inner, 0).into_iter().map(|(u, v)| (n + u, n + v)));
        edges.extend((n..n + inner).flat_map(|v| (0..hooks).map(move |hook| (hook, v))));
        n += inner;
    }
    (n, edges)
}

#[test]
fn interval_guarantee_on_long_holes() {
    random::cases(60, |rng| {
        let ((n, edges), extra) = (rings(rng, 3), rng.u32(..2));
        let graph = planted::with_strays(rng, n, edges, extra);
        let graph = random::weighted(rng, graph);
        let k = distance_by_branching(&graph, Class::Interval);
        check(
            &graph,
            Problem::VertexCover,
            Class::Interval,
            optimum(&graph, Problem::VertexCover),
            k,
        );
    });
}

/// 4k leaves much room on small graphs, so every step that a test takes is checked on its own.
pub fn check_interval_step(graph: &impl Adjacency, vertices: &[Vertex]) {
    if vertices.iter().all(|&v| graph.contains(v)) {
        let pairs = planted::pairs(0, vertices.len() as u32);
        let edges =
            pairs.filter(|&(a, b)| graph.has_edge(vertices[a as usize], vertices[b as usize]));
        let inside = Csr::from_edges(vertices.len(), &edges.collect::<Vec<_>>());
        assert!(!is_member(&inside, Class::Interval), "{inside:?}");
        assert!(optimum(&inside, Problem::IndependentSet) <= 4, "{inside:?}");
    }
}

/// A ring may be eliminated only if its neighbours are a clique, and see all of it.
pub fn check_ring(graph: &impl Adjacency, ring: &[Vertex], clique: &[Vertex]) {
    let members = rustc_hash::FxHashSet::from_iter(ring.iter().chain(clique));
    assert!(ring.iter().all(|&v| graph.neighbors(v).all(|u| members.contains(&u))));
    assert!(clique.iter().all(|&v| members.iter().all(|&&u| u == v || graph.has_edge(u, v))));
}

#[test]
fn steps_beside_long_holes_are_obstructions() {
    random::cases(2000, |rng| {
        let (mut n, mut edges) = rings(rng, 10);
        for _ in 0..rng.u32(..4) {
            let (missed, kind) = (rng.u32(..n), rng.u32(..3));
            let seen = (0..n).filter(|&v| [v == missed, v != missed, true][kind as usize]);
            edges.extend(seen.map(|v| (v, n)));
            n += 1;
        }
        value(&planted::with_strays(rng, n, edges, 0), Problem::VertexCover, Class::Interval);
    });
}

/// A ring under a clique has no small obstruction, so no step is taken and the cover is optimal.
#[test]
fn rings_are_solved_exactly() {
    random::cases(300, |rng| {
        let (length, arcs, apexes) = (rng.u32(20..26), rng.u32(..8), rng.u32(..3));
        let (n, mut edges) = (length + arcs, planted::ring(rng, length, arcs));
        edges.extend((n..n + apexes).flat_map(|v| (0..v).map(move |u| (u, v))));
        let graph = planted::with_strays(rng, n + apexes, edges, 0);
        let weight = |v| rng.u64(1..10) * if graph.degree(v) >= n as usize { 15 } else { 1 };
        let graph = graph.clone().with_weights(graph.vertices().map(weight).collect());
        assert_eq!(
            value(&graph, Problem::VertexCover, Class::Interval),
            exact(&graph, Problem::VertexCover)
        );
    });
}

/// The outer ring holds the inner one, which has to be eliminated first.
#[test]
fn nested_rings_are_solved_exactly() {
    random::cases(100, |rng| {
        let (n, edges) = rings(rng, 0);
        let graph = planted::with_strays(rng, n, edges, 0);
        let graph = random::weighted(rng, graph);
        let best = optimum(&graph, Problem::VertexCover);
        assert_eq!(value(&graph, Problem::VertexCover, Class::Interval), best);
    });
}

#[test]
fn long_paths_big_cliques_and_deep_cotrees_are_solved_exactly() {
    use Class::*;
    let path: Vec<_> = (1..100_001).map(|v| (v - 1, v)).collect();
    let threshold: Vec<_> = planted::pairs(0, 400).filter(|(_, v)| v % 2 == 1).collect();
    let families = [
        (Csr::from_edges(100_001, &path), 50_000, &[Forest, Interval, Chordal][..]),
        (Csr::from_edges(400, &threshold), 200, &[Cograph, Split, Interval, Chordal]),
        (
            Csr::from_edges(300, &planted::pairs(0, 300).collect::<Vec<_>>()),
            299,
            &[Cluster, Cocluster, Split],
        ),
    ];
    for (graph, best, classes) in families {
        for &class in classes {
            assert_eq!(value(&graph, Problem::VertexCover, class), best, "{class:?}");
            assert_eq!(solve(&graph, class, &Control::stopping_after(2)), Err(Stopped));
        }
    }
}

/// Nearly all pairs are adjacent, so the only holes are on two pairs that are not.
#[test]
fn near_complete_graphs_take_little_work() {
    let rng = &mut Rng::with_seed(1);
    let graph = random::gnp(rng, 300, 0.997);
    let graph = graph.clone().with_weights(graph.vertices().map(|_| rng.u64(1..200)).collect());
    assert!(interval::solve(&graph, &mut Meter::of(100 * graph.edge_count() as u64)).is_ok());
    let meter = &mut Meter::of(40 * graph.edge_count() as u64);
    assert!(crate::classes::Distance::new(false).raise(&graph, Class::Interval, 10, meter) >= 10);
}

/// Powers of a cycle, whose shortest holes have five to nine vertices.
#[test]
fn dense_graphs_without_squares_take_little_work() {
    let rng = &mut Rng::with_seed(1);
    for reach in [199, 161, 120, 95] {
        let edges = (0..800).flat_map(|v| (1..=reach).map(move |step| (v, (v + step) % 800)));
        let graph = Csr::from_edges(800, &Vec::from_iter(edges));
        let graph = graph.with_weights((0..800).map(|_| rng.u64(1..200)).collect());
        let meter = &mut Meter::of(300 * graph.edge_count() as u64);
        assert!(interval::solve(&graph, meter).is_ok(), "{reach}");
    }
}
