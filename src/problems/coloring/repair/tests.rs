//! Repairs, starts and pins, beyond what the random sessions of all problems check.

use fastrand::Rng;

use crate::control::Control;
use crate::engine::RepairTask;
use crate::graph::{Adjacency, Change, Csr, Graph, MAX_GIVEN_COLOR, Name, Pin, Snapshot};
use crate::limits::Limits;
use crate::problems::coloring::first_fit::used_colors;
use crate::problems::coloring::tests::colorable;
use crate::problems::{Algorithm, Given, Problem, Repair, Solution, Solved, Task, solve};
use crate::testing::random;

const PROBLEM: Problem = Problem::Coloring;

fn auto(repair: Repair) -> Task {
    Task { repair, ..Task::new(PROBLEM, Algorithm::Auto) }
}

fn from_given(colors: &[u32], repair: Repair) -> Task {
    let given = Given { solution: Solution::Colors(colors.to_vec()), unknown: Vec::new() };
    Task { given: Some(given), ..auto(repair) }
}

/// Solves, and asserts that the colouring is proper and respects the pins.
fn run(snapshot: &Snapshot, task: &Task) -> Solved {
    let solved = solve(snapshot, task, &Control::default()).unwrap();
    let color = |v: u32| solved.solution.colors()[v as usize];
    assert!(snapshot.csr.edges().all(|(u, v)| color(u) != color(v)));
    assert!(snapshot.pins.of(PROBLEM).iter().all(|(&v, pin)| allows(Some(pin), color(v))));
    solved
}

fn allows(pin: Option<&Pin>, color: u32) -> bool {
    match pin {
        Some(Pin::Color(fixed)) => color == *fixed,
        Some(Pin::Avoid(avoided)) => !avoided.contains(&color),
        _ => true,
    }
}

fn moved(old: &[u32], new: &[u32]) -> usize {
    old.iter().zip(new).filter(|(old, new)| old != new).count()
}

/// The fewest changes to `old` that make it valid with the colours of `palette`, by brute force.
fn fewest_moves(
    snapshot: &Snapshot,
    old: &[u32],
    palette: &[u32],
    new: &mut Vec<u32>,
) -> Option<usize> {
    let v = new.len() as u32;
    if new.len() == old.len() {
        return Some(moved(old, new));
    }
    let moves_with = |color: u32| {
        let is_free = snapshot.csr.neighbors(v).all(|u| new.get(u as usize) != Some(&color));
        (is_free && allows(snapshot.pins.of(PROBLEM).get(&v), color)).then_some(())?;
        new.push(color);
        let moves = fewest_moves(snapshot, old, palette, new);
        new.pop();
        moves
    };
    palette.iter().copied().filter_map(moves_with).min()
}

#[test]
fn stable_moves_the_fewest_vertices_and_keeps_to_the_colors_in_use() {
    let mut longest = 0;
    random::cases(500, |rng| {
        let first = random::snapshot(&random::gnp(rng, 10, 0.35));
        let Solved { solution, live, .. } = run(&first, &auto(Repair::Best));
        let (old, mut live, mut graph) = (solution.colors(), live.unwrap(), Graph::new(&first));
        let (u, id) = (rng.i64(0..10), Name::Number);
        let avoid = Some(Pin::Avoid([old[u as usize]].into()));
        let mut changes = vec![Change::SetPin(PROBLEM.into(), id(u), avoid); rng.usize(..2)];
        changes.extend((1..4).map(|_| Change::AddEdge(id(rng.i64(0..5)), id(rng.i64(5..10)))));
        let edits = graph.apply(&changes, &Limits::default()).unwrap();
        edits.iter().for_each(|edit| live.record_edit(edit));
        live.repair(&graph, RepairTask::new(Repair::Stable, &Control::default()));
        let snapshot = graph.snapshot();
        let Some(fewest) = fewest_moves(&snapshot, old, &used_colors(old), &mut Vec::new()) else {
            return;
        };
        let repaired = Solution::from_entries(PROBLEM.spec().shape, &snapshot, |v| live.entry(v));
        for new in [repaired, run(&snapshot, &from_given(old, Repair::Stable)).solution] {
            assert_eq!(moved(old, new.colors()), fewest);
            assert!(new.colors().iter().all(|color| old.contains(color)));
        }
        longest = longest.max(fewest);
    });
    assert!(longest >= 5);
}

/// A colouring of `first`, as a stable repair with `max_colors` leaves it after `changes`.
fn after_changes(
    first: &Snapshot,
    changes: &[Change],
    max_colors: Option<u32>,
) -> (Vec<u32>, Snapshot, Solution) {
    let Solved { solution, live, .. } = run(first, &auto(Repair::Best));
    let (mut live, mut graph, control) = (live.unwrap(), Graph::new(first), &Control::default());
    graph
        .apply(changes, &Limits::default())
        .unwrap()
        .iter()
        .for_each(|edit| live.record_edit(edit));
    live.repair(
        &graph,
        RepairTask { mode: Repair::Stable, target: max_colors.map(u64::from), control },
    );
    let snapshot = graph.snapshot();
    let repaired = Solution::from_entries(PROBLEM.spec().shape, &snapshot, |v| live.entry(v));
    (solution.colors().to_vec(), snapshot, repaired)
}

#[test]
fn stable_takes_as_many_of_max_colors_as_save_a_move_and_no_more() {
    let mut opened = 0;
    random::cases(150, |rng| {
        let (first, id) = (random::snapshot(&random::gnp(rng, 8, 0.4)), Name::Number);
        let changes = [(); 4].map(|()| Change::AddEdge(id(rng.i64(0..4)), id(rng.i64(4..8))));
        let in_use = run(&first, &auto(Repair::Best)).summary.value as u32;
        let most = in_use + rng.u32(1..3);
        let (old, snapshot, repaired) = after_changes(&first, &changes, Some(most));
        let with = |count| {
            let palette = Vec::from_iter(0..count);
            Some((fewest_moves(&snapshot, &old, &palette, &mut Vec::new())?, count as usize))
        };
        let Some(best) = (in_use..=most).filter_map(with).min() else { return };
        let mut task = from_given(&old, Repair::Stable);
        task.options.max_colors = Some(most);
        for new in [repaired, run(&snapshot, &task).solution] {
            assert_eq!((moved(&old, new.colors()), used_colors(new.colors()).len()), best);
        }
        opened += best.1 - in_use as usize;
    });
    assert!(opened > 20);
}

#[test]
fn with_as_many_colors_stable_moves_no_more_than_another_mode() {
    let mut longest = 0;
    random::cases(4, |rng| {
        let (first, id) = (random::snapshot(&random::gnp(rng, 70, 0.3)), Name::Number);
        let changes = [(); 25].map(|()| Change::AddEdge(id(rng.i64(0..35)), id(rng.i64(35..70))));
        let (old, snapshot, _) = after_changes(&first, &changes, None);
        let [stable, quick] = [Repair::Stable, Repair::Quick].map(|mode| {
            let solved = run(&snapshot, &from_given(&old, mode));
            (solved.summary.value, moved(&old, solved.solution.colors()))
        });
        assert!(stable <= quick, "{stable:?} {quick:?}");
        longest = longest.max(quick.1);
    });
    assert!(longest > 16, "the exact search would have settled them all");
}

#[test]
fn a_start_with_many_faults_is_repaired_at_about_one_move_each() {
    let rng = &mut Rng::with_seed(1);
    let edges =
        random::gnp(rng, 300, 0.15).edges().filter(|(u, v)| u % 6 != v % 6).collect::<Vec<_>>();
    let snapshot = random::snapshot(&Csr::from_edges(300, &edges));
    // The planted colouring under other names, with a tenth of the vertices in the wrong class.
    let given: Vec<u32> = (0..300).map(|v| 10 * ((v + u32::from(v < 30)) % 6) + 1).collect();
    for mode in [Repair::Stable, Repair::Best] {
        let solved = run(&snapshot, &from_given(&given, mode));
        assert_eq!(solved.summary.value, 6);
        assert!(moved(&given, solved.solution.colors()) <= 30);
    }
}

#[test]
fn saving_a_color_renames_no_other() {
    let cycle = Csr::from_edges(40, &Vec::from_iter((0..40).map(|v| (v, (v + 1) % 40))));
    let snapshot = random::snapshot(&cycle);
    let given: Vec<u32> = (0..40).map(|v| if v == 7 { 9 } else { 5 - 2 * (v % 2) }).collect();
    let kept = run(&snapshot, &from_given(&given, Repair::Stable));
    assert_eq!((kept.solution.colors(), kept.summary.bound), (&given[..], 2));
    let mut limited = from_given(&given, Repair::Stable);
    limited.options.max_colors = Some(2);
    for task in [limited, from_given(&given, Repair::Best)] {
        let solved = run(&snapshot, &task);
        assert_eq!((solved.summary.value, moved(&given, solved.solution.colors())), (2, 1));
    }
}

#[test]
fn pins_that_a_planted_coloring_respects_cost_no_color() {
    let rng = &mut Rng::with_seed(4);
    let mut snapshot = random::snapshot(&colorable(rng, 120, 7, 0.3));
    let planted = run(&snapshot, &auto(Repair::Best)).solution;
    for (v, &color) in (0..40).zip(planted.colors()) {
        let avoid = Pin::Avoid([(color + 1) % 7, 7, 50].into());
        let pin = if v % 2 == 0 { Pin::Color(color) } else { avoid };
        snapshot.pins.set(PROBLEM, v, Some(pin));
    }
    let summary = run(&snapshot, &auto(Repair::Best)).summary;
    assert_eq!((summary.value, summary.bound), (7, 7));
}

#[test]
fn the_highest_color_can_be_pinned_and_freed() {
    let first = random::snapshot(&colorable(&mut Rng::with_seed(2), 60, 4, 0.1));
    let (mut live, mut graph) =
        (run(&first, &auto(Repair::Best)).live.unwrap(), Graph::new(&first));
    let highest = u64::from(MAX_GIVEN_COLOR);
    for (pin, value) in [(Some(Pin::Color(MAX_GIVEN_COLOR)), highest + 1), (None, 4)] {
        let change = Change::SetPin(PROBLEM.into(), Name::Number(9), pin);
        let edits = graph.apply(&[change], &Limits::default()).unwrap();
        edits.iter().for_each(|edit| live.record_edit(edit));
        live.repair(&graph, RepairTask::new(Repair::Quick, &Control::default()));
        for summary in [live.summary(), run(&graph.snapshot(), &auto(Repair::Best)).summary] {
            assert_eq!((summary.value, summary.bound), (value, value));
        }
    }
}
