use super::*;
use crate::classes::Class;
use crate::control::Meter;
use crate::graph::{Adjacency, Csr, Edit, Graph};
use crate::limits::Limits;
use crate::problems::Problem;
use crate::problems::cover::sets::IndependentSet;
use crate::testing::optimum::optimum;
use crate::testing::{planted, random};

fn build(graph: &Csr) -> CliqueBound {
    CliqueBound::build(
        graph,
        &IndependentSet::greedy(graph).set,
        Weight::MAX,
        &mut Meter::of(u64::MAX),
    )
}

/// Asserts that the weights add up, and that each piece needs the cover that it claims.
fn audit(certificate: &CliqueBound, graph: &impl Adjacency) {
    let mut lent = vec![0; graph.slot_count()];
    let mut bound = 0;
    for piece in certificate.pieces.iter().filter(|piece| piece.amount > 0) {
        piece.members.iter().for_each(|&v| lent[v as usize] += piece.amount);
        let mut vertices = piece.members.to_vec();
        vertices.sort_unstable();
        vertices.dedup();
        let row = |v: Vertex| {
            (0..).zip(&vertices).filter(move |&(_, &u)| graph.has_edge(u, v)).map(|(i, _)| i)
        };
        let repeats = |v: Vertex| piece.members.iter().filter(|&&u| u == v).count() as Weight;
        let inside = Csr::from_rows(vertices.iter().map(|&v| (repeats(v), row(v))));
        assert!(optimum(&inside, Problem::VertexCover) >= piece.cover_size(), "{piece:?}");
        bound += piece.amount * piece.cover_size();
    }
    assert_eq!(bound, certificate.bound());
    assert!(
        (0..graph.slot_count() as Vertex)
            .all(|v| lent[v as usize] + certificate.slack(v) == graph.weight(v))
    );
}

#[test]
fn every_piece_is_true() {
    let mut conflicts = 0;
    random::cases(1000, |rng| {
        let graph = random::graph(rng, 26);
        let graph = random::weighted(rng, graph);
        let certificate = build(&graph);
        audit(&certificate, &graph);
        conflicts += certificate.pieces.iter().filter(|piece| piece.clique_sizes.is_some()).count();
    });
    assert!(conflicts > 100);
}

#[test]
fn regrouped_cliques_are_true_and_often_better() {
    let mut better = 0;
    random::cases(100, |rng| {
        let graph = random::gnp(rng, 40, 0.5).with_weights(vec![rng.u64(1..4); 40]);
        let mut certificate = CliqueBound::greedy(&graph, &mut Meter::of(u64::MAX));
        let before = certificate.bound();
        certificate.regroup(&graph, Weight::MAX, rng, &mut Meter::of(100_000));
        audit(&certificate, &graph);
        assert!(certificate.bound() >= before);
        better += u32::from(certificate.bound() > before);
    });
    assert!(better > 50, "{better}");
}

/// The optimum of a bipartite graph is a matching, which the greedy cliques alone often miss.
#[test]
fn greedy_cliques_are_tight_on_forests_and_paths_on_bipartite_graphs() {
    let mut gains = 0;
    random::cases(300, |rng| {
        let forest = planted::member(rng, Class::Forest, 16);
        let greedy = |graph| CliqueBound::greedy(graph, &mut Meter::of(u64::MAX)).bound();
        assert_eq!(greedy(&forest), optimum(&forest, Problem::VertexCover));
        let across = planted::pairs(0, 16).filter(|(u, v)| (u + v) % 2 == 1 && rng.u32(..3) == 0);
        let graph = Csr::from_edges(16, &Vec::from_iter(across));
        let graph = graph.with_weights((0..16).map(|_| rng.u64(1..10)).collect());
        let (least, meter) = (optimum(&graph, Problem::VertexCover), &mut Meter::of(u64::MAX));
        assert_eq!(CliqueBound::build(&graph, &[false; 16], least, meter).bound(), least);
        gains += u32::from(greedy(&graph) < least);
    });
    assert!(gains > 10, "{gains}");
}

#[test]
fn the_linear_bounds_are_true_and_at_least_half_of_the_optimum() {
    random::cases(300, |rng| {
        let graph = random::graph(rng, 14);
        let graph = random::weighted(rng, graph);
        let least = optimum(&graph, Problem::VertexCover);
        let quick = quick_bound(&graph, &IndependentSet::greedy(&graph), &Control::default());
        assert!([edge_packing(&graph), quick].iter().all(|b| (least / 2..=least).contains(b)));
    });
}

#[test]
fn an_odd_cycle_is_tight() {
    let edges: Vec<_> = (0..9).map(|v| (v, (v + 1) % 9)).collect();
    assert_eq!(build(&Csr::from_edges(9, &edges)).bound(), 5);
}

#[test]
fn stays_true_under_edits() {
    random::cases(100, |rng| {
        let first = random::snapshot(&random::graph(rng, 20));
        let (mut graph, mut certificate) = (Graph::new(&first), build(&first.csr));
        for _ in 0..100 {
            let change = random::change(rng, &graph, 20, true);
            let edits = graph.apply(&[change], &Limits::default()).unwrap();
            if edits.first() == Some(&Edit::Rescaled) {
                let snapshot = graph.snapshot();
                certificate = build(&snapshot.csr);
                certificate.move_to_slots(&snapshot);
            } else {
                edits.iter().for_each(|edit| certificate.record_edit(edit));
            }
            if rng.bool() {
                let (is_inside, mut loose, mut meter) =
                    (|v| v % 3 == 0, Vec::new(), Meter::of(5000));
                certificate.repair(&graph, &is_inside, Weight::MAX, 400, &mut loose, &mut meter);
                certificate.recover(&graph, &is_inside, Weight::MAX, 400, &loose, &mut meter);
            }
            audit(&certificate, &graph);
        }
    });
}
