use super::*;
use crate::testing::check::{check_all_rows, check_solved, follow_edits};
use crate::testing::{planted, random};

const PROBLEM: Problem = Problem::Coloring;

fn run(graph: &Csr, task: &Task, control: &Control) -> Solved {
    solve(&random::snapshot(graph), task, control).unwrap()
}

#[test]
fn each_row_holds_alone_and_under_auto() {
    for row in Guarantee::rows(PROBLEM, true) {
        random::cases(400, |rng| {
            let graph = planted::small(rng, row.class, 11);
            let alone =
                run(&graph, &Task::new(PROBLEM, Algorithm::Epa(row.class)), &Control::default());
            check_solved(&graph, PROBLEM, &alone);
            assert!(alone.summary.guarantees == [row] || graph.vertex_count() == 0);
            let auto = run(&graph, &Task::new(PROBLEM, Algorithm::Auto), &Control::default());
            check_solved(&graph, PROBLEM, &auto);
            check_all_rows(&graph, PROBLEM, &auto.summary);
        });
    }
}

#[test]
fn live_solution_follows_edits() {
    random::cases(200, |rng| follow_edits(rng, PROBLEM));
}
