//! Plans that are too large for brute force. `tests/e2e/plans.rs` has the small ones.

use fastrand::Rng;

use super::bound::{colors_for_weights, fewest_clashes};
use crate::control::Control;
use crate::graph::{Csr, Snapshot, Weight};
use crate::problems::{
    Algorithm, Capacity, Cause, Given, NO_COLOR, Overflow, Palette, Problem, ProblemOptions,
    Repair, Solution, SolveError, Solved, Task, solve,
};
use crate::session::{NamedSolution, check};
use crate::testing::random;

/// A graph with a hidden plan of `count` colours, each of which weighs exactly `load`.
fn planted(rng: &mut Rng, count: u32, load: Weight, density: f64) -> Snapshot {
    let mut vertices = Vec::new();
    for color in 0..count {
        let mut left = load;
        while left > 0 {
            vertices.push((color, rng.u64(1..=12).min(left)));
            left -= vertices[vertices.len() - 1].1;
        }
    }
    rng.shuffle(&mut vertices);
    let all = random::gnp(rng, vertices.len() as u32, density);
    let edges = Vec::from_iter(
        all.edges().filter(|&(u, v)| vertices[u as usize].0 != vertices[v as usize].0),
    );
    let weights = vertices.iter().map(|&(_, weight)| weight).collect();
    random::snapshot(&Csr::from_edges(vertices.len(), &edges).with_weights(weights))
}

fn tasks(count: u64, capacity: f64) -> [Task; 3] {
    let capacity = Capacity::new(capacity).ok();
    let task = |problem, overflow: Option<Overflow>| {
        let colors = overflow.and(Palette::numbered(count).ok());
        let options = ProblemOptions {
            colors,
            capacity,
            balance: Some(true),
            overflow,
            ..Default::default()
        };
        Task { options, ..Task::new(problem, Algorithm::Auto) }
    };
    [
        task(Problem::Coloring, None),
        task(Problem::Assignment, Some(Overflow::Omit)),
        task(Problem::Assignment, Some(Overflow::Clash)),
    ]
}

fn assert_valid(snapshot: &Snapshot, task: &Task, solved: &Solved) {
    let pairs = (0..).zip(solved.solution.colors()).filter(|&(_, &color)| color != NO_COLOR);
    let named = NamedSolution::Colors(
        pairs.map(|(v, &color)| (snapshot.name(v).clone(), color.into())).collect(),
    );
    let verdict = check(snapshot, task.problem, &task.options, &named).unwrap();
    assert_eq!((verdict.violation_count, verdict.value), (0, solved.summary.value));
}

#[test]
fn a_hidden_plan_with_no_room_to_spare_is_found() {
    random::cases(3, |rng| {
        let snapshot = planted(rng, 8, 60, 0.12);
        for (task, optimum) in tasks(8, 60.0).iter().zip([8, 0, 0]) {
            let solved = solve(&snapshot, task, &Control::default()).unwrap();
            assert_valid(&snapshot, task, &solved);
            assert_eq!((solved.summary.value, solved.summary.bound), (optimum, optimum));
        }
    });
}

#[test]
fn a_solve_that_is_stopped_anywhere_is_valid_and_its_bound_true() {
    random::cases(60, |rng| {
        let snapshot = planted(rng, 5, 40, 0.5);
        for (mut task, optimum) in tasks(5, 44.0).into_iter().zip([5, 0, 0]) {
            let colors = snapshot.csr.vertices().map(|_| rng.u32(..7)).collect();
            task.given = rng
                .bool()
                .then_some(Given { solution: Solution::Colors(colors), unknown: vec![3] });
            task.repair = [Repair::Best, Repair::Quick, Repair::Stable][rng.usize(..3)];
            let checks = rng.i64(0..4000) >> rng.u32(..10);
            match solve(&snapshot, &task, &Control::stopping_after(checks)) {
                Ok(solved) => {
                    assert_valid(&snapshot, &task, &solved);
                    assert!(solved.summary.bound <= optimum);
                }
                Err(SolveError::Infeasible(why)) => {
                    assert!(task.options.allows_clashes() && why.cause == Cause::NotFound)
                }
                Err(other) => panic!("{other:?}"),
            }
        }
    });
}

#[test]
fn the_counting_bounds_match_known_values() {
    assert_eq!(
        [(17, 15), (3, 3), (7, 3), (5, 1)].map(|(size, count)| fewest_clashes(size, count)),
        [2, 0, 5, 10]
    );
    assert_eq!(colors_for_weights(&[1; 196], 25), (8, 0));
    // The total alone shows only 3.
    assert_eq!(colors_for_weights(&[70, 60, 50, 33, 33, 33, 11, 7, 3], 100).0, 4);
    assert_eq!(colors_for_weights(&[0, 0], 0).0, 0);
}
