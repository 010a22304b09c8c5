use std::time::{Duration, Instant};

use fastrand::Rng;

use super::*;
use crate::control::Meter;
use crate::graph::{Edit, Graph};
use crate::limits::Limits;
use crate::problems::{Algorithm, Repair, Repaired};
use crate::testing::check::{check_all_guarantees, check_solved, run};
use crate::testing::optimum::value_of;
use crate::testing::random;
use crate::testing::session::follow_session;

const PROBLEMS: [Problem; 2] = [Problem::VertexCover, Problem::IndependentSet];

#[test]
fn auto_is_true_wherever_it_stops() {
    random::cases(600, |rng| {
        let graph = random::graph(rng, 11);
        let graph = random::weighted(rng, graph);
        let (snapshot, problem) = (random::snapshot(&graph), PROBLEMS[rng.usize(..2)]);
        let task = Task::new(problem, Algorithm::Auto);
        let whole = solve(&snapshot, &task, &Control::default()).unwrap();
        check_solved(&graph, problem, &whole);
        check_all_guarantees(&graph, problem, &whole.summary);
        check_solved(
            &graph,
            problem,
            &solve(&snapshot, &task, &Control::stopping_after(rng.i64(0..12))).unwrap(),
        );
    });
}

#[test]
fn searches_on_graphs_that_do_not_reduce_agree_with_the_exact_one() {
    random::cases(16, |rng| {
        let density = [0.1, 0.2, 0.5][rng.usize(..3)];
        let graph = random::gnp(rng, 80, density);
        let graph = random::weighted(rng, graph);
        let mut best = IndependentSet::empty(&graph);
        exact::dense::search(&graph, &mut best, &mut Meter::of(u64::MAX)).unwrap();
        let snapshot = random::snapshot(&graph);
        let run = |algorithm, threads, control: Control| {
            let solved = solve(
                &snapshot,
                &Task { threads, ..Task::new(Problem::IndependentSet, algorithm) },
                &control,
            )
            .unwrap();
            assert_eq!(
                solved.summary.value,
                value_of(&graph, Problem::IndependentSet, &solved.solution)
            );
            assert!(solved.summary.bound >= best.weight);
            solved
        };
        run(Algorithm::Auto, 1, Control::stopping_after(rng.i64(0..3000)));
        assert_eq!(
            run(Algorithm::Auto, 1, Control::default()).solution,
            run(Algorithm::Auto, 2, Control::default()).solution
        );
        let timed = Control::default().with_deadline(Instant::now() + Duration::from_secs(600));
        for Summary { value, bound, .. } in [
            run(Algorithm::Exact, 1, Control::default()).summary,
            run(Algorithm::Auto, 2, timed).summary,
        ] {
            assert_eq!((value, bound), (best.weight, best.weight));
        }
    });
}

#[test]
fn stays_true_under_edits() {
    random::cases(150, |rng| PROBLEMS.into_iter().for_each(|problem| follow_session(rng, problem)));
}

/// These graphs are large enough that a removed edge gets the narrow search.
#[test]
fn best_repairs_of_larger_graphs_agree_with_exact_solves() {
    random::cases(8, |rng| {
        let (problem, density) = (PROBLEMS[rng.usize(..2)], [0.08, 0.3][rng.usize(..2)]);
        let shape = random::gnp(rng, 60, density);
        let mut graph = Graph::new(&random::snapshot(&shape));
        let exact = |graph: &Graph| {
            solve(&graph.snapshot(), &Task::new(problem, Algorithm::Exact), &Control::default())
                .unwrap()
        };
        let (mut live, vary_weights) = (exact(&graph).live.unwrap(), rng.bool());
        for _ in 0..40 {
            let change = random::change(rng, &graph, 60, vary_weights);
            let edits = graph.apply(&[change], &Limits::default()).unwrap();
            edits.iter().for_each(|edit| live.record_edit(edit));
            if live
                .repair(&graph, crate::engine::RepairTask::new(Repair::Best, &Control::default()))
                != Repaired::Proved
            {
                assert!(edits.contains(&Edit::Rescaled), "{edits:?} needed a full solve");
                live = exact(&graph).live.unwrap();
            }
            assert_eq!(live.summary(), exact(&graph).summary);
        }
    });
}

#[test]
fn a_region_gains_without_breaking_the_set() {
    let mut gains = 0;
    random::cases(100, |rng| {
        let graph = random::gnp(rng, 80, 0.04);
        let graph = random::weighted(rng, graph);
        let first = IndependentSet::greedy(&graph);
        let mut set = dynamic_set::DynamicIndependentSet::new(&graph, &first.set);
        let mut region = repair::region::Region::around(&graph, &set, &[rng.u32(..80)], 40);
        assert!(region.search(&mut Meter::of(u64::MAX)));
        region.write_to(&graph, &mut set);
        let members = Solution::Vertices(graph.vertices().filter(|&v| set.contains(v)).collect());
        assert_eq!(value_of(&graph, Problem::IndependentSet, &members), set.weight());
        assert!(set.weight() >= first.weight);
        gains += u32::from(set.weight() > first.weight);
    });
    assert!(gains >= 10, "{gains}");
}

/// A graph of `cliques` disjoint cliques, with random edges between them that spare one vertex of
/// each. Those are the heaviest of their cliques, and so form a heaviest independent set.
fn with_planted_optimum(
    rng: &mut Rng,
    cliques: u32,
    size: u32,
    degree: u32,
    is_weighted: bool,
) -> (Csr, u64) {
    let n = cliques * size;
    let mut edges = Vec::from_iter((0..n).flat_map(|v| (v - v % size..v).map(move |u| (u, v))));
    let random = (0..n * degree / 2).map(|_| (rng.u32(..n), rng.u32(..n)));
    edges.extend(random.filter(|(u, v)| u % size + v % size > 0));
    let mut weights = vec![1; n as usize];
    for clique in weights.chunks_mut(size as usize).filter(|_| is_weighted) {
        let heaviest = rng.u64(20..40);
        clique.fill_with(|| heaviest - rng.u64(..5));
        clique[0] = heaviest;
    }
    let optimum = weights.iter().step_by(size as usize).sum();
    let mut order = Vec::from_iter(0..n);
    rng.shuffle(&mut order);
    (Csr::from_edges(n as usize, &edges).with_weights(weights).induced(&order), optimum)
}

/// The sizes lie on both sides of each one at which a search starts or ceases to apply.
#[test]
fn planted_optima_are_bracketed_by_every_stop_and_reached_by_an_exact_solve() {
    let rng = &mut Rng::with_seed(1);
    for (cliques, size, degree) in
        [(50, 3, 6), (80, 3, 5), (12, 10, 30), (40, 10, 8), (200, 4, 3), (300, 4, 3), (700, 4, 2)]
    {
        for is_weighted in [false, true] {
            let (graph, optimum) = with_planted_optimum(rng, cliques, size, degree, is_weighted);
            let snapshot = random::snapshot(&graph);
            for (algorithm, threads, checks) in
                [(Algorithm::Auto, 1, i64::MAX), (Algorithm::Exact, 2, rng.i64(0..200_000))]
            {
                let task = Task { threads, ..Task::new(Problem::IndependentSet, algorithm) };
                let Solved { summary, solution, .. } =
                    solve(&snapshot, &task, &Control::stopping_after(checks)).unwrap();
                assert_eq!(summary.value, value_of(&graph, Problem::IndependentSet, &solution));
                assert!(
                    (summary.value..=summary.bound).contains(&optimum),
                    "{optimum}: {summary:?}"
                );
            }
            if !is_weighted {
                let exact =
                    run(&graph, &Task::new(Problem::IndependentSet, Algorithm::Exact)).summary;
                assert_eq!((exact.value, exact.bound), (optimum, optimum));
            }
        }
    }
}
