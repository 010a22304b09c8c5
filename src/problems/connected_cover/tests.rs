use super::*;
use crate::algo::cut_vertices::cut_vertices;
use crate::engine::RepairTask;
use crate::graph::{Change, Graph, Pin};
use crate::limits::Limits;
use crate::problems::cover::dynamic_set::DynamicIndependentSet;
use crate::problems::{Cause, Infeasible, Problem, Repair, Repaired};
use crate::testing::check::{check_all_guarantees, check_solved};
use crate::testing::optimum::{optimum, value_of};
use crate::testing::random;
use crate::testing::session::follow_session;

const PROBLEM: Problem = Problem::ConnectedVertexCover;

fn task(algorithm: Algorithm) -> Task {
    Task::new(PROBLEM, algorithm).per_component(true)
}

#[test]
fn auto_is_true_wherever_it_stops_and_exact_is_optimal() {
    random::cases(400, |rng| {
        let graph = random::graph(rng, 12);
        let graph = random::weighted(rng, graph);
        let run = |algorithm, control| {
            let solved = solve(&random::snapshot(&graph), &task(algorithm), &control).unwrap();
            check_solved(&graph, PROBLEM, &solved);
            solved.summary
        };
        check_all_guarantees(&graph, PROBLEM, &run(Algorithm::Auto, Control::default()));
        run(Algorithm::Auto, Control::stopping_after(rng.i64(0..30)));
        let exact = run(Algorithm::Exact, Control::default());
        assert_eq!(exact.value, exact.bound);
    });
}

#[test]
fn the_exact_search_needs_no_help() {
    random::cases(300, |rng| {
        let graph = random::graph(rng, 13);
        let (mut best, control) =
            (connect::connected(&graph, vec![false; graph.vertex_count()]), Control::default());
        let mut exact =
            exact::Exact::new(&graph, &cut_vertices(&graph), &best, &mut control.unmetered())
                .unwrap();
        assert_eq!(exact.run(&graph, &mut best, &control, &mut control.unmetered()), best.weight);
        assert_eq!(value_of(&graph, PROBLEM, &solution(best.set)), optimum(&graph, PROBLEM));
    });
}

#[test]
fn cut_vertices_and_priced_bounds_are_true() {
    random::cases(400, |rng| {
        let graph = random::graph(rng, 12);
        let pieces =
            |g: &Csr| g.components().len() + g.vertices().filter(|&v| g.degree(v) == 0).count();
        let without = |v| graph.induced(&graph.vertices().filter(|&u| u != v).collect::<Vec<_>>());
        let expected: Vec<bool> =
            graph.vertices().map(|v| pieces(&without(v)) > pieces(&graph)).collect();
        assert_eq!(cut_vertices(&graph), expected);
        let largest = graph.total_weight() - optimum(&graph, PROBLEM);
        for price in bound::prices() {
            let priced = graph.clone().with_weights(
                graph.vertices().map(|v| bound::priced_weight(&graph, v, price)).collect(),
            );
            assert!(
                bound::upper_bound(
                    &graph,
                    graph.components().len(),
                    price,
                    optimum(&priced, Problem::IndependentSet)
                ) >= largest
            );
        }
    });
}

#[test]
fn stays_true_under_edits() {
    random::cases(300, |rng| follow_session(rng, PROBLEM));
}

#[test]
fn stays_connected_when_batches_split_and_join_a_sparse_graph() {
    random::cases(40, |rng| {
        let first = random::snapshot(&random::gnp(rng, 60, 0.04));
        let mut graph = Graph::new(&first);
        let mut live =
            solve(&first, &task(Algorithm::Auto), &Control::default()).unwrap().live.unwrap();
        for round in 0..60 {
            let batch = if round == 50 { 1200 } else { rng.usize(1..25) };
            for _ in 0..batch {
                let change = random::change(rng, &graph, 60, false);
                if !(matches!(change, Change::AddEdge(..)) && graph.edge_count() > 65) {
                    graph
                        .apply(&[change], &Limits::default())
                        .unwrap()
                        .iter()
                        .for_each(|edit| live.record_edit(edit));
                }
            }
            assert!(!matches!(
                live.repair(
                    &graph,
                    RepairTask::new([Repair::Best, Repair::Quick][round % 2], &Control::default())
                ),
                Repaired::Infeasible(_)
            ));
            let snapshot = graph.snapshot();
            let solution =
                Solution::from_entries(PROBLEM.spec().shape, &snapshot, |slot| live.entry(slot));
            assert_eq!(value_of(&snapshot.csr, PROBLEM, &solution), live.summary().value);
        }
    });
}

#[test]
fn separating_pins_are_named_without_the_others() {
    // Two triangles joined through 6 and through 7, and a pinned leaf, 8, that separates nothing.
    let edges =
        [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5), (0, 6), (6, 3), (1, 7), (7, 4), (2, 8)];
    let mut snapshot = random::snapshot(&Csr::from_edges(9, &edges));
    (6..9).for_each(|v| _ = snapshot.pins.set(PROBLEM, v, Some(Pin::Out)));
    let expected = Infeasible { cause: Cause::SeparatingPins, vertices: vec![6, 7] };
    let error = solve(&snapshot, &task(Algorithm::Auto), &Control::default()).err();
    assert_eq!(error, Some(SolveError::Infeasible(expected)));
}

#[test]
fn one_pass_drops_a_connector_that_a_long_cycle_makes_needless() {
    // A cycle with a leaf on every other vertex. The cover needs all but one of the rest.
    let leaves = (0..50).map(|i| (2 * i, 100 + i));
    let edges: Vec<_> = (0..100).map(|v| (v, (v + 1) % 100)).chain(leaves).collect();
    let snapshot = random::snapshot(&Csr::from_edges(150, &edges));
    let is_leaf: Vec<bool> = (0..150).map(|v| v >= 100).collect();
    let mut set = DynamicIndependentSet::new(&snapshot.csr, &is_leaf);
    repair::drop_needless_connectors(&Graph::new(&snapshot), &mut set);
    let cover = solution((0..150).map(|v| set.contains(v)).collect());
    assert_eq!(value_of(&snapshot.csr, PROBLEM, &cover), 99);
}
