use super::unit_bound::UnitBound;
use super::weighted_bound::WeightedBound;
use super::*;
use crate::algo::bits::Bits;
use crate::algo::complement;
use crate::graph::Adjacency;
use crate::problems::{Problem, Solution};
use crate::testing::optimum::{optimum, value_of};
use crate::testing::random;

fn weight_found(graph: &Csr, search: &dyn ExactSearch) -> Option<Weight> {
    let mut set = search.best()?;
    set.sort_unstable();
    Some(value_of(graph, Problem::IndependentSet, &Solution::Vertices(set)))
}

/// Plain branching on a vertex of highest degree, for graphs of up to 128 vertices.
fn by_branching(graph: &Csr, rows: &[u128], left: u128) -> Weight {
    let degree = |v: usize| (rows[v] & left).count_ones();
    let members = (0..rows.len()).filter(|&v| left >> v & 1 == 1);
    let Some(hub) = members.clone().max_by_key(|&v| degree(v)).filter(|&v| degree(v) > 0) else {
        return members.map(|v| graph.weight(v as Vertex)).sum();
    };
    let rest = left & !(1 << hub);
    let with_hub = graph.weight(hub as Vertex) + by_branching(graph, rows, rest & !rows[hub]);
    with_hub.max(by_branching(graph, rows, rest))
}

/// A threshold just below the optimum leaves a false bound no room to hide.
fn check(graph: &Csr, best: Weight, rng: &mut Rng) {
    for threshold in [0, best.saturating_sub(1), best, best + 2] {
        let search = exact_search(graph, threshold);
        while search.run(&mut Meter::of(rng.u64(2..2000))).is_err() {
            assert!(search.upper_bound() >= best);
        }
        assert_eq!(search.upper_bound(), best.max(threshold));
        assert_eq!(weight_found(graph, &*search), (threshold < best).then_some(best));
    }
}

#[test]
fn matches_brute_force_and_is_true_wherever_it_stops() {
    random::cases(500, |rng| {
        let graph = random::graph(rng, 22);
        let graph = random::weighted(rng, graph);
        check(&graph, optimum(&graph, Problem::IndependentSet), rng);
    });
}

#[test]
fn matches_plain_branching_beyond_brute_force() {
    random::cases(150, |rng| {
        let (n, density) = [(36, 0.08), (40, 0.13), (48, 0.25), (70, 0.5)][rng.usize(..4)];
        let graph = random::gnp(rng, n, density);
        let graph = random::weighted(rng, graph);
        let row = |v| graph.neighbors(v).map(|u| 1 << u).sum();
        let rows: Vec<u128> = graph.vertices().map(row).collect();
        check(&graph, by_branching(&graph, &rows, (1 << n) - 1), rng);
    });
}

/// A whole search can hide a false bound, as another branch may hold an optimum too.
#[test]
fn the_candidates_left_after_branching_hold_no_heavier_set() {
    random::cases(6000, |rng| {
        let (n, density) = (rng.u32(10..28), 0.15 + rng.f64() / 3.0);
        let graph = random::gnp(rng, n, density);
        let graph = if rng.u32(..4) == 0 { random::weighted(rng, graph) } else { graph };
        let row = |v| graph.neighbors(v).map(|u| 1 << u).sum();
        let rows: Vec<u128> = graph.vertices().map(row).collect();
        let short = graph.weight(0) * rng.u64(..2) + 1;
        let spare = by_branching(&graph, &rows, (1 << n) - 1).saturating_sub(short);
        let (matrix, n) = (Matrix::<1>::new(&BitGraph::of(&graph), graph.weights()), n as usize);
        let all = Bits::of(0..n);
        let branches = match graph.has_equal_weights() {
            true => UnitBound::new(n).branches(
                &matrix,
                all,
                (spare / graph.weight(0).max(1)) as _,
                &mut 0,
            ),
            false => WeightedBound::new(n).branches(&matrix, all, spare, &mut 0),
        };
        let mut left = 0;
        all.without(&branches).for_each(|v| left |= 1 << matrix.vertices[v]);
        assert!(by_branching(&graph, &rows, left) <= spare);
    });
}

#[test]
fn threads_find_a_planted_clique_at_every_width() {
    let rng = &mut Rng::with_seed(0);
    for n in [200, 400, 800, 1100] {
        let planted: Vec<Vertex> = (0..12).map(|i| i * (n / 12)).collect();
        let mut edges: Vec<_> = random::gnp(rng, n, 0.1).edges().collect();
        edges.extend(planted.iter().flat_map(|&u| planted.iter().map(move |&v| (u, v))));
        let search = exact_search(&complement(&Csr::from_edges(n as usize, &edges)), 0);
        std::thread::scope(|scope| {
            for _ in 0..3 {
                scope.spawn(|| search.run(&mut Meter::of(u64::MAX)).unwrap());
            }
        });
        let mut found = search.best().unwrap();
        found.sort_unstable();
        assert_eq!((found, search.upper_bound()), (planted, 12));
    }
}

/// A thread at work holds the open nodes, so their list is often empty.
#[test]
fn the_upper_bound_is_true_while_another_thread_searches() {
    random::cases(20, |rng| {
        let graph = random::gnp(rng, 90, 0.3);
        let [first, search] = [(); 2].map(|()| exact_search(&graph, 0));
        first.run(&mut Meter::of(u64::MAX)).unwrap();
        std::thread::scope(|scope| {
            let thread = scope.spawn(|| search.run(&mut Meter::of(u64::MAX)).unwrap());
            while !thread.is_finished() {
                assert!(search.upper_bound() >= first.upper_bound());
            }
        });
    });
}

#[test]
fn the_estimate_is_near_the_work_done() {
    random::cases(4, |rng| {
        let graph = random::gnp(rng, 130, 0.3);
        let first = exact_search(&graph, 0);
        first.run(&mut Meter::of(u64::MAX)).unwrap();
        let (best, mut meter) = (first.upper_bound(), Meter::of(u64::MAX));
        exact_search(&graph, best).run(&mut meter).unwrap();
        let estimate = first.estimate_work(best, f64::MAX, rng, &mut Meter::of(u64::MAX));
        let ratio = estimate / (u64::MAX - meter.left()) as f64;
        assert!((0.3..3.0).contains(&ratio), "{ratio}");
    });
}
