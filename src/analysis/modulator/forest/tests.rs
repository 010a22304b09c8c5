use fastrand::Rng;

use super::*;
use crate::analysis::modulator::bracket::{Bracket, weight_unit};
use crate::control::Control;
use crate::graph::Weight;
use crate::testing::distance::{distance, is_modulator};
use crate::testing::random;

/// One or two random graphs that few edges join, sparse enough for every rule to apply.
fn graph(rng: &mut Rng) -> Csr {
    let n = rng.u32(1..=17);
    let (first, count) = (rng.u32(1..=n), rng.u32(n..=3 * n));
    let pairs = Vec::from_iter((0..2 * count).map(|_| (rng.u32(..n), rng.u32(..n))));
    let pairs =
        pairs.into_iter().filter(|&(u, v)| (u < first) == (v < first) || rng.u32(..16) == 0);
    let graph = Csr::from_edges(n as usize, &Vec::from_iter(pairs.take(count as usize)));
    random::weighted(rng, graph)
}

fn deleted(kept: &[bool]) -> impl Iterator<Item = Vertex> {
    (0..).zip(kept).filter_map(|(v, &is_kept)| (!is_kept).then_some(v))
}

#[test]
fn the_kernel_keeps_k_and_its_sets_lift_wherever_the_reductions_stop() {
    random::cases(1500, |rng| {
        let graph = graph(rng);
        let work = if rng.bool() { u64::MAX } else { rng.u64(..500) };
        let kernel = Kernel::new(&graph, &mut Meter::of(work));
        let forced: Weight = kernel.deleted.iter().map(|&v| graph.weight(v)).sum();
        if kernel.graph.vertex_count() <= 20 {
            let k = forced + distance(&kernel.graph, Class::Forest, true);
            assert_eq!(k, distance(&graph, Class::Forest, true), "{graph:?}");
        }
        let mut order = Vec::from_iter(kernel.graph.vertices());
        rng.shuffle(&mut order);
        let mut forest = vec![false; order.len()];
        keep_quickly(&kernel.graph, Class::Forest, &order, &mut forest, &mut Meter::of(u64::MAX))
            .unwrap();
        let lifted = deleted(&forest).map(|v| kernel.names[v as usize]).chain(kernel.deleted);
        assert!(is_modulator(&graph, Class::Forest, &Vec::from_iter(lifted)), "{graph:?}");
    });
}

/// It is told only of sets that are too heavy, so a bound that cuts off the least one shows.
#[test]
fn branch_and_reduce_alone_finds_k_however_it_is_interrupted() {
    random::cases(3000, |rng| {
        let graph = graph(rng);
        let k = distance(&graph, Class::Forest, true);
        let mut best = Bracket::new(&graph, vec![false; graph.vertex_count()]);
        let mut search = BranchAndReduce::new(&graph);
        for work in (4..).map(|exponent| 1 << exponent) {
            if rng.bool() {
                best.upper = best.upper.min(k + rng.u64(1..4) * weight_unit(&graph));
            }
            let control = Control::stopping_after(rng.i64(0..work));
            search.run(&graph, &mut best, &mut control.meter(work as u64));
            if best.is_closed() {
                break;
            }
        }
        assert_eq!(best.upper, k, "{graph:?}");
        assert!(is_modulator(&graph, Class::Forest, &Vec::from_iter(deleted(&best.kept))));
    });
}
