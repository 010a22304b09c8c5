use std::time::{Duration, Instant};

use fastrand::Rng;

use super::*;
use crate::algo::complement;
use crate::algo::independent_set::exact_search;
use crate::control::Meter;
use crate::engine::RepairTask;
use crate::engine::guarantee_prover::GuaranteeProver;
use crate::graph::{Change, Graph, Name, Pin};
use crate::limits::Limits;
use crate::problems::{Entry, Given, LiveSolution, Repair, Repaired};
use crate::testing::check::{check_all_guarantees, check_solved, run, stop_early};
use crate::testing::distance::distance;
use crate::testing::optimum::{optimum, value_of};
use crate::testing::session::follow_session;
use crate::testing::{planted, random};

const PROBLEM: Problem = Problem::Clique;

fn task(algorithm: Algorithm) -> Task {
    Task::new(PROBLEM, algorithm)
}

/// By one search of the whole complement, which knows nothing of roots and cores.
fn heaviest(graph: &Csr) -> Weight {
    let search = exact_search(&complement(graph), 0);
    search.run(&mut Meter::of(u64::MAX)).unwrap();
    search.upper_bound()
}

/// Up to three random blocks, of which some are dense and wider than a word, and a few stray vertices.
fn blocks(rng: &mut Rng) -> Csr {
    let (mut n, mut edges) = (0, Vec::new());
    for _ in 0..rng.u32(1..4) {
        let (size, density) = [(70, 0.7), (66, 0.95), (40, 0.6), (80, 0.3)][rng.usize(..4)];
        edges.extend(random::gnp(rng, size, density).edges().map(|(u, v)| (n + u, n + v)));
        n += size;
    }
    let strays = rng.u32(..2);
    let graph = planted::with_strays(rng, n, edges, strays);
    random::weighted(rng, graph)
}

#[test]
fn the_default_solve_matches_brute_force_and_any_is_true_wherever_it_stops() {
    random::cases(800, |rng| {
        let graph = random::graph(rng, 16);
        let graph = random::weighted(rng, graph);
        let Summary { value, bound, .. } = run(&graph, &task(Algorithm::Auto)).summary;
        assert_eq!([value, bound], [optimum(&graph, PROBLEM); 2]);
        stop_early(rng, PROBLEM, 12);
    });
}

#[test]
fn roots_and_dense_components_agree_with_a_search_of_the_whole_complement() {
    random::cases(25, |rng| {
        let graph = blocks(rng);
        let (snapshot, best) = (random::snapshot(&graph), heaviest(&graph));
        let timed = Control::default().with_deadline(Instant::now() + Duration::from_secs(600));
        let stopped = Control::stopping_after(rng.i64(0..2000));
        for (algorithm, threads, control, ends) in [
            (Algorithm::Exact, 1, Control::default(), true),
            (Algorithm::Auto, 3, timed, true),
            (Algorithm::Exact, 2, stopped, false),
        ] {
            let solved = solve(&snapshot, &Task { threads, ..task(algorithm) }, &control).unwrap();
            let Summary { value, bound, .. } = solved.summary;
            assert_eq!(value, value_of(&graph, PROBLEM, &solved.solution));
            assert!(bound >= best && (!ends || value == bound));
        }
    });
}

/// The default work leaves this graph open, so that the threads have roots to divide.
#[test]
fn threads_finish_what_the_default_solve_leaves() {
    let rng = &mut Rng::with_seed(0);
    let graph = random::gnp(rng, 330, 0.48);
    let default = run(&graph, &task(Algorithm::Auto)).summary;
    check_all_guarantees(&graph, PROBLEM, &default);
    let exact = run(&graph, &Task { threads: 3, ..task(Algorithm::Exact) }).summary;
    assert!(default.bound > exact.bound);
    assert_eq!([exact.value, exact.bound], [heaviest(&graph); 2]);
}

/// A greedy start would hide a weak algorithm, so each starts from nothing.
#[test]
fn each_guarantee_holds_against_brute_force() {
    let mut inexact = 0;
    random::cases(1500, |rng| {
        for class in PROBLEM.guarantees(true).map(|guarantee| guarantee.class) {
            let graph = planted::small(rng, class, 10);
            let graph = random::weighted(rng, graph);
            let mut found = Clique::default();
            let bound = epa::solve(&graph, class, &mut found, &Control::default()).unwrap();
            let value = value_of(&graph, PROBLEM, &Solution::Vertices(found.members));
            let (best, k) = (optimum(&graph, PROBLEM), distance(&graph, class, true));
            let guarantee = PROBLEM.guarantee(class, graph.has_equal_weights()).unwrap();
            assert!(bound >= best && guarantee.distance_needed(value, best) <= k, "{graph:?}");
            inexact += u32::from(value < best);
            if rng.u32(..20) == 0 {
                check_solved(&graph, PROBLEM, &run(&graph, &task(Algorithm::Epa(class))));
            }
        }
    });
    assert!(inexact > 0);
}

#[test]
fn each_guarantee_is_exact_on_large_members_of_its_class() {
    random::cases(15, |rng| {
        for class in PROBLEM.guarantees(true).map(|guarantee| guarantee.class) {
            let graph = planted::member(rng, class, 150);
            let graph = random::weighted(rng, graph);
            let value = |algorithm| run(&graph, &task(algorithm)).summary.value;
            assert_eq!(value(Algorithm::Epa(class)), value(Algorithm::Exact), "{class:?}");
        }
    });
}

#[test]
fn stays_true_under_edits() {
    random::cases(400, |rng| follow_session(rng, PROBLEM));
}

fn apply(graph: &mut Graph, live: &mut dyn LiveSolution, change: Change) {
    let edits = graph.apply(&[change], &Limits::default()).unwrap();
    edits.iter().for_each(|edit| live.record_edit(edit));
}

/// Here a sweep takes many edits, and some repairs are stopped before they have searched a seed.
#[test]
fn repairs_of_larger_graphs_keep_a_true_bound_and_best_keeps_the_optimum() {
    random::cases(12, |rng| {
        let shape = random::gnp(rng, 120, 0.3);
        let mut graph = Graph::new(&random::snapshot(&shape));
        let exact =
            |graph: &Graph| solve(&graph.snapshot(), &task(Algorithm::Exact), &Control::default());
        let mut live = exact(&graph).unwrap().live.unwrap();
        let (mode, vary_weights) = ([Repair::Best, Repair::Quick][rng.usize(..2)], rng.bool());
        for _ in 0..60 {
            let members = graph.vertices().filter(|&v| live.entry(v) == Entry::Member);
            let member = rng.choice(Vec::from_iter(members)).filter(|_| rng.u32(..6) == 0);
            let removal =
                member.map(|v| Change::RemoveVertex(graph.names().get(v).unwrap().clone()));
            let pin = random::pin_change(rng, &graph, PROBLEM).filter(|_| rng.u32(..12) == 0);
            let change = removal.or(pin).unwrap_or(random::change(rng, &graph, 120, vary_weights));
            apply(&mut graph, &mut *live, change);
            let is_stopped = mode == Repair::Quick && rng.bool();
            let control = Control::stopping_after(if is_stopped { 0 } else { i64::MAX });
            let repaired = live.repair(&graph, RepairTask::new(mode, &control));
            let Ok(fresh) = exact(&graph) else {
                assert!(matches!(repaired, Repaired::Infeasible(_)));
                continue;
            };
            let (own, best) = (live.summary(), fresh.summary.value);
            assert!((own.value..=own.bound).contains(&best));
            if repaired == Repaired::NeedsSolve {
                live = fresh.live.unwrap();
            } else if mode == Repair::Best {
                assert_eq!(own.value, own.bound);
            }
        }
    });
}

/// The edge to the light pinned vertex frees a heavy one, which no credit allows for.
#[test]
fn an_edge_at_a_pin_ends_the_credits() {
    let star = Csr::from_edges(3, &[(0, 1)]).with_weights(vec![0, 2, 100]);
    let (mut graph, name) = (Graph::new(&random::snapshot(&star)), Name::Number);
    let pin = Change::SetPin(PROBLEM.into(), name(0), Some(Pin::In));
    graph.apply(&[pin], &Limits::default()).unwrap();
    let (snapshot, task) = (graph.snapshot(), task(Algorithm::Auto));
    let mut prover = GuaranteeProver::new(PROBLEM.objective());
    PROBLEM.guarantees(false).for_each(|guarantee| prover.credit(guarantee, 2));
    let best = solver::CliqueCandidate { clique: Clique::new(&star, vec![0, 1]), bound: 2 };
    let mut live = LiveClique::new(&snapshot, &best, prover, &task);
    apply(&mut graph, &mut live, Change::AddEdge(name(0), name(2)));
    live.repair(&graph, RepairTask::new(Repair::Stable, &Control::default()));
    assert_eq!(live.summary(), Summary { value: 2, bound: 100, guarantees: Vec::new() });
}

#[test]
fn a_start_of_all_vertices_of_a_sparse_graph_keeps_its_largest_clique() {
    let mut edges = Vec::from_iter(planted::cycle(100_000).edges());
    edges.extend(planted::pairs(500, 506));
    let graph = Csr::from_edges(100_000, &edges);
    let given = Given { solution: Solution::Vertices(graph.vertices().collect()), unknown: vec![] };
    let task = Task { given: Some(given), repair: Repair::Stable, ..task(Algorithm::Auto) };
    assert_eq!(run(&graph, &task).solution, Solution::Vertices((500..506).collect()));
}
