use super::*;
use crate::testing::check::check_solved;
use crate::testing::distance::{distance, is_member, is_modulator};
use crate::testing::{planted, random};

fn round(
    graph: &Csr,
    problem: Problem,
    class: Class,
    modulator: Option<Vec<Vertex>>,
    control: &Control,
) -> Result<Solved, SolveError> {
    let algorithm = Algorithm::StructuralRounding { class, modulator };
    let task = Task::new(problem, algorithm).per_component(true);
    crate::analysis::solve(&random::snapshot(graph), &task, control)
}

fn pairs() -> impl Iterator<Item = (Problem, Class)> {
    Problem::ALL.iter().flat_map(|&problem| {
        problem.spec().rounding_classes.iter().map(move |&class| (problem, class))
    })
}

#[test]
fn members_are_solved_exactly() {
    random::cases(150, |rng| {
        for (problem, class) in pairs() {
            let n = rng.u32(..=if problem == Problem::TrianglePacking { 14 } else { 11 });
            let graph = planted::member(rng, class, n);
            let graph = random::weighted(rng, graph);
            let solved = round(&graph, problem, class, None, &Control::default()).unwrap();
            check_solved(&graph, problem, &solved);
            assert_eq!(solved.summary.value, solved.summary.bound, "{problem:?} {class:?}");
        }
    });
}

/// The best packing of this cograph has a triangle inside one side of a join, and one that has only
/// its tip there.
#[test]
fn a_clique_with_an_ear_packs_two_triangles() {
    let edges: Vec<_> = planted::pairs(0, 5).chain([(0, 5), (1, 5)]).collect();
    for seed in 0..20 {
        let graph = planted::with_strays(&mut fastrand::Rng::with_seed(seed), 6, edges.clone(), 0);
        let solved =
            round(&graph, Problem::TrianglePacking, Class::Cograph, None, &Control::default());
        assert_eq!(solved.map(|solved| (solved.summary.value, solved.summary.bound)), Ok((2, 2)));
    }
}

/// Asserts that `summary` has the guarantee that the theorem gives for a modulator of this `ratio`.
fn check_theorem(problem: Problem, class: Class, is_found: bool, ratio: f64, summary: &Summary) {
    assert!(!is_found || ratio <= 2.0, "{problem:?} {class:?}: {ratio}");
    let listed = summary.guarantees.iter().find(|listed| listed.class == class).unwrap();
    assert_eq!((listed.ratio_halves, listed.constant), (2, 0));
    let lifting = match (problem, class) {
        (Problem::ConnectedVertexCover, Class::Split) => 2.0,
        (Problem::ConnectedVertexCover, _) => return,
        _ => 1.0,
    };
    assert!(listed.factor as f64 <= (lifting * ratio).ceil(), "{problem:?} {class:?}: {listed:?}");
}

#[test]
fn claims_are_true_with_any_modulator_and_wherever_it_stops() {
    random::cases(60, |rng| {
        for (problem, class) in pairs() {
            let graph = planted::small(rng, class, 10);
            let graph = random::weighted(rng, graph);
            let given: Option<Vec<_>> =
                rng.bool().then(|| graph.vertices().filter(|_| rng.bool()).collect());
            let stops = rng.u32(..4) == 0;
            let control =
                if stops { Control::stopping_after(rng.i64(0..40)) } else { Control::default() };
            match round(&graph, problem, class, given.clone(), &control) {
                Ok(solved) => {
                    check_solved(&graph, problem, &solved);
                    let Some(Modulator { vertices: modulator, ratio }) = solved.modulator else {
                        continue;
                    };
                    assert!(is_modulator(&graph, class, &modulator));
                    let cost =
                        |&v: &Vertex| if problem.is_weighted() { graph.weight(v) } else { 1 };
                    let spent: Weight = modulator.iter().map(cost).sum();
                    let k = distance(&graph, class, problem.is_weighted());
                    let thousandths = ratio.map(|ratio| (1000.0 * ratio).round() as u128);
                    // A ratio in the trillions is rounded to the nearest float.
                    let allows = |ratio: u128| {
                        1000 * u128::from(spent) <= (ratio + (ratio >> 50)) * u128::from(k)
                    };
                    assert!(thousandths.is_none_or(allows), "{problem:?} {class:?}");
                    if !stops && (given.is_none() || k > 0) {
                        check_theorem(
                            problem,
                            class,
                            given.is_none(),
                            ratio.unwrap(),
                            &solved.summary,
                        );
                    }
                    let gap = solved.summary.value.abs_diff(solved.summary.bound);
                    let is_free = stops || problem == Problem::ConnectedVertexCover;
                    assert!(is_free || gap <= spent, "{problem:?} {class:?}");
                }
                Err(SolveError::NotAModulator { obstruction, .. }) => {
                    assert!(obstruction.iter().all(|v| !given.as_ref().unwrap().contains(v)));
                    assert!(!is_member(&graph.induced(&obstruction), class));
                }
                Err(other) => panic!("{other:?}"),
            }
        }
    });
}
