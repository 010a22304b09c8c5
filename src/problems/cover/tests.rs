use std::time::{Duration, Instant};

use super::*;
use crate::control::Meter;
use crate::graph::{Edit, Graph};
use crate::limits::Limits;
use crate::problems::{Algorithm, Repair, Repaired};
use crate::testing::check::{check_all_guarantees, check_solved};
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
