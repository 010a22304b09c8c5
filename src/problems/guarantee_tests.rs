//! The problems' guarantees: their formulas, and when they count as proved.

use super::{Guarantee, Problem};
use crate::classes::Class;
use crate::control::Meter;
use crate::engine::guarantee_prover::GuaranteeProver;
use crate::graph::{Adjacency, Change, Csr, Graph, Name, Weight};
use crate::limits::Limits;
use crate::testing::distance::distance;
use crate::testing::optimum::optimum;
use crate::testing::{planted, random};

/// The optimum, and the worst value that meets `guarantee`.
fn limits(graph: &Csr, problem: Problem, guarantee: Guarantee) -> (i64, i64) {
    let best = optimum(graph, problem) as i64;
    let k = distance(graph, guarantee.class, problem.is_weighted());
    let error = (guarantee.factor * k) as i64 + guarantee.constant;
    let scaled = guarantee.ratio_halves as i64 * best / 2;
    (best, if problem.maximizes() { scaled - error } else { scaled + error })
}

/// Solvers do far better than they must, so their values would never show a claim to be too bold.
#[test]
fn a_value_just_past_a_guarantee_is_never_proved() {
    random::cases(400, |rng| {
        let problem = rng.choice(random::plain_problems()).unwrap();
        let shape = random::graph(rng, 7);
        let weights = shape.vertices().map(|_| rng.u64(..4)).collect();
        let first = random::snapshot(&shape.with_weights(weights));
        let guarantee = rng.choice(Vec::from_iter(problem.guarantees(false))).unwrap();
        let (mut graph, mut prover) =
            (Graph::new(&first), GuaranteeProver::new(problem.objective()));
        for step in 0..8 {
            let csr = graph.snapshot().csr;
            let (best, worst) = limits(&csr, problem, guarantee);
            let mut proves = |prover: &mut GuaranteeProver, value: i64| {
                let (value, best) = (value as Weight, best as Weight);
                prover.prove(&graph, value, best, &mut Meter::of(rng.u64(..2) * 100_000));
                prover.summary(value, best).guarantees.contains(&guarantee)
            };
            let past = if problem.maximizes() { worst - 1 } else { worst + 1 };
            if past >= 0 {
                assert!(!proves(&mut prover, past), "{guarantee:?} on {csr:?}");
                if step % 2 == 0
                    && csr.vertex_count() > 0
                    && problem.guarantees(csr.has_equal_weights()).any(|g| g == guarantee)
                {
                    prover.credit(guarantee, worst as Weight);
                    assert!(proves(&mut prover, worst), "{guarantee:?} on {csr:?}");
                }
            }
            let change = random::change(rng, &graph, 7, true);
            let edits = graph.apply(&[change], &Limits::default()).unwrap();
            edits.iter().for_each(|edit| prover.record_edit(edit));
        }
    });
}

#[test]
fn obstructions_move_with_their_vertices() {
    let (problem, name) = (Problem::VertexCover, Name::Number);
    let triangle = Csr::from_edges(6, &[(3, 4), (4, 5), (3, 5)]);
    let mut graph = Graph::new(&random::snapshot(&triangle));
    graph.apply(&[0, 1, 2].map(|v| Change::RemoveVertex(name(v))), &Limits::default()).unwrap();
    let (snapshot, mut prover) = (graph.snapshot(), GuaranteeProver::new(problem.objective()));
    let (forest, meter) = (problem.guarantee(Class::Forest, true).unwrap(), &mut Meter::of(50_000));
    assert!(!prover.prove(&snapshot.csr, 3, 2, meter).contains(&forest));
    prover.move_to_slots(&snapshot);
    let edits = graph.apply(&[Change::RemoveEdge(name(3), name(4))], &Limits::default());
    edits.unwrap().iter().for_each(|edit| prover.record_edit(edit));
    assert!(prover.prove(&graph, 2, 1, meter).contains(&forest));
}

/// Opening a hole of five lowers the optimum by one and k by one, the most that an edit can.
#[test]
fn a_credit_loses_all_that_an_edit_can_save() {
    for (problem, class, weight) in [
        (Problem::VertexCover, Class::Interval, 1),
        (Problem::VertexCover, Class::Interval, 3),
        (Problem::VertexCover, Class::Forest, 3),
        (Problem::Coloring, Class::Chordal, 0),
    ] {
        let hole = planted::cycle(5).with_weights(vec![weight; 5]);
        let mut graph = Graph::new(&random::snapshot(&hole));
        let guarantee = problem.guarantee(class, false).unwrap();
        let mut prover = GuaranteeProver::new(problem.objective());
        prover.credit(guarantee, limits(&hole, problem, guarantee).1 as Weight);
        let change = Change::RemoveEdge(Name::Number(0), Name::Number(1));
        let edits = graph.apply(&[change], &Limits::default()).unwrap();
        edits.iter().for_each(|edit| prover.record_edit(edit));
        let worst = limits(&graph.snapshot().csr, problem, guarantee).1 as Weight;
        assert!(!prover.has_credit(guarantee, worst + 1), "{guarantee:?}");
    }
}

#[test]
fn formulas_are_as_in_the_paper() {
    let formulas = |problem: Problem, equal| {
        problem
            .guarantees(equal)
            .map(|guarantee| guarantee.formula())
            .collect::<Vec<_>>()
            .join(", ")
    };
    assert_eq!(
        formulas(Problem::VertexCover, true),
        "OPT + 2k, OPT + 4k, OPT + k, OPT + k, OPT + k, 1.5 OPT + k, OPT + k"
    );
    assert_eq!(
        formulas(Problem::IndependentSet, false),
        "OPT - 2k, OPT - 4k, OPT - k, OPT - k, OPT - k, OPT - 2k"
    );
    assert_eq!(
        formulas(Problem::Coloring, true),
        "2 + k, 4 + k, OPT + k, OPT + k, 2 OPT + k - 1, OPT + k"
    );
    assert_eq!(formulas(Problem::TrianglePacking, false), "OPT - k, OPT - k");
}

#[test]
fn needed_distance_rounds_up() {
    let needed = |problem: Problem, class, value, bound| {
        problem.guarantee(class, true).unwrap().distance_needed(value, bound)
    };
    assert_eq!(needed(Problem::VertexCover, Class::Interval, 15, 10), 2);
    assert_eq!(needed(Problem::VertexCover, Class::Chordal, 5, 3), 1);
    assert_eq!(needed(Problem::VertexCover, Class::Chordal, 4, 3), 0);
    assert_eq!(needed(Problem::Coloring, Class::Planar, 7, 7), 3);
    assert_eq!(needed(Problem::Coloring, Class::Cochordal, 0, 0), 1);
    assert_eq!(needed(Problem::TrianglePacking, Class::Cluster, 4, 7), 3);
}
