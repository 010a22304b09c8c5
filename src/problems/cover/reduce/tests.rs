use super::struction::Allowance;
use super::*;
use crate::control::Meter;
use crate::problems::Problem;
use crate::problems::cover::exact::dense;
use crate::problems::cover::sets::{IndependentSet, weight_of};
use crate::testing::optimum::optimum;
use crate::testing::random;

/// Asserts that `rule`, tried at each vertex, keeps the optimum, lifts it, can be undone, and is
/// not idle.
fn check(rule: impl Fn(&mut Kernel, Vertex)) {
    let mut changed = 0;
    random::cases(400, |rng| {
        let graph = random::graph(rng, 12);
        let graph = random::weighted(rng, graph);
        let mut kernel = Kernel::new(&graph);
        let checkpoint = kernel.checkpoint();
        for v in graph.vertices() {
            if kernel.alive[v as usize] && kernel.vertex_count() < 24 {
                rule(&mut kernel, v);
            }
        }
        let (rest, kept) = kernel.remainder();
        assert_eq!(
            (rest.vertex_count(), rest.edge_count()),
            (kernel.vertex_count(), kernel.edge_count())
        );
        changed += usize::from(rest != graph);
        let best = optimum(&graph, Problem::IndependentSet);
        assert_eq!(kernel.secured() + optimum(&rest, Problem::IndependentSet), best);
        let mut found = IndependentSet::empty(&rest);
        dense::search(&rest, &mut found, &mut Meter::of(u64::MAX)).unwrap();
        let set = kernel.lift(found.members().map(|v| kept[v as usize]));
        assert!(graph.edges().all(|(u, v)| !(set[u as usize] && set[v as usize])));
        assert_eq!(weight_of(&graph, &set), best);
        kernel.roll_back(checkpoint);
        assert_eq!(kernel.remainder().0, graph);
        assert!(graph.vertices().all(|v| kernel.degrees[v as usize] as usize == graph.degree(v)));
    });
    assert!(changed > 0);
}

#[test]
fn low_degrees() {
    check(|kernel, v| _ = kernel.reduce_low_degree(v));
}

#[test]
fn outweighing_vertices() {
    check(|kernel, v| _ = kernel.reduce_outweighing(v));
}

#[test]
fn unconfined_vertices() {
    check(|kernel, v| _ = kernel.reduce_unconfined(v));
}

#[test]
fn twins() {
    check(|kernel, v| _ = kernel.reduce_twins(v));
}

#[test]
fn linear_relaxation() {
    check(|kernel, _| _ = kernel.reduce_by_lp(&mut Meter::of(u64::MAX)));
}

#[test]
fn structions_of_any_size() {
    check(|kernel, v| {
        _ = kernel.try_struction(v, Allowance { growth: 12, ..Allowance::SHRINKING })
    });
}

#[test]
fn structions_at_more_neighbors_than_half_a_word() {
    let heaviest = |graph: &Csr| {
        let mut found = IndependentSet::empty(graph);
        dense::search(graph, &mut found, &mut Meter::of(u64::MAX)).unwrap();
        found.weight
    };
    let mut applied = 0;
    random::cases(40, |rng| {
        let graph = random::gnp(rng, 44, 0.95);
        let graph = random::weighted(rng, graph);
        let center = graph.vertices().max_by_key(|&v| graph.weight(v)).unwrap();
        let mut kernel = Kernel::new(&graph);
        let (fits, _) =
            kernel.try_struction(center, Allowance { growth: 80, ..Allowance::SHRINKING });
        applied += usize::from(fits && graph.degree(center) > 32);
        assert_eq!(kernel.secured() + heaviest(&kernel.remainder().0), heaviest(&graph));
    });
    assert!(applied > 0);
}

#[test]
fn trial_structions() {
    check(|kernel, v| kernel.try_blow_up(v, 6, &mut Meter::of(200)));
}

#[test]
fn all_together() {
    check(|kernel, _| _ = kernel.reduce_fully(usize::MAX, &mut Meter::of(u64::MAX)));
}
