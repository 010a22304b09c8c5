use fastrand::Rng;

use super::*;
use crate::problems::coloring::first_fit::{color_count, first_fit};
use crate::problems::coloring::tests::is_proper;
use crate::problems::{Algorithm, Problem, Task};
use crate::testing::check::run;
use crate::testing::optimum::{masks, optimum};
use crate::testing::{planted, random};

fn unlimited() -> Meter<'static> {
    Meter::of(u64::MAX)
}

/// Runs `check` with pricing by search, and then with pricing from the list.
fn with_each_pricing(graph: &Csr, mut check: impl FnMut(Pricing)) {
    let (search, sets) = (&SetSearch::new(graph), maximal_sets(graph, &mut unlimited()).unwrap());
    [None, Some(&sets[..])].into_iter().for_each(|listed| check(Pricing { graph, search, listed }));
}

fn fractional_bound(pricing: Pricing, work: u64, rng: &mut Rng) -> u32 {
    let order = Vec::from_iter(pricing.graph.vertices());
    let mut fractional = Fractional::new(color_classes(&first_fit(pricing.graph, &order)));
    fractional.improve(pricing, rng, &mut Meter::of(work));
    let (weights, heaviest) = fractional.weights(pricing, rng, &mut unlimited());
    pricing.bound(&weights, heaviest, &mut unlimited()).unwrap()
}

#[test]
fn each_maximal_set_is_listed_once() {
    random::cases(300, |rng| {
        let graph = random::graph(rng, 11);
        let rows = masks(&graph);
        let is_maximal =
            |&set: &u64| (0..rows.len()).all(|v| (set >> v & 1 == 1) == (rows[v] & set == 0));
        let sets = maximal_sets(&graph, &mut unlimited()).unwrap();
        let mut listed =
            Vec::from_iter(sets.iter().map(|set| set.iter().map(|v| 1 << v).sum::<u64>()));
        listed.sort_unstable();
        assert_eq!(listed, Vec::from_iter((1..1 << rows.len()).filter(is_maximal)));
    });
}

#[test]
fn bounds_are_true_for_any_weights_and_colorings_are_proper() {
    random::cases(300, |rng| {
        let (count, density) = (rng.u32(1..13), rng.f64());
        let graph = random::gnp(rng, count, density);
        let (needed, meter) = (optimum(&graph, Problem::Coloring) as u32, &mut unlimited());
        with_each_pricing(&graph, |pricing| {
            let weights = Vec::from_iter(graph.vertices().map(|_| rng.i16(0..5)));
            assert!(pricing.bound(&weights, rng.u64(..4), meter).unwrap() <= needed);
            assert!(fractional_bound(pricing, rng.u64(..20_000), rng) <= needed);

            let singletons = Fractional::new(graph.vertices().map(|v| vec![v]).collect());
            let classes = singletons.dive(pricing, rest_size(&graph), 500, rng, meter);
            for meter in [&mut unlimited(), &mut Meter::of(rng.u64(..100))] {
                let colors =
                    color_by_extraction(&graph, pricing.search, &classes, count, 500, rng, meter);
                assert!(colors.is_ok_and(|colors| is_proper(
                    &graph,
                    &colors,
                    color_count(&colors)
                )));
            }
        });
    });
}

#[test]
fn limits_on_the_independence_number_are_true_and_end_at_it() {
    random::cases(200, |rng| {
        let (count, density) = (rng.u32(2..22), rng.f64());
        let graph = random::gnp(rng, count, density);
        let strongest = u64::from(count).div_ceil(optimum(&graph, Problem::IndependentSet)) as u32;
        with_each_pricing(&random::weighted(rng, graph), |pricing| {
            let (mut search, mut known) = (IndependenceBound::default(), 1);
            for work in (0..16).map(|round| 1 << round) {
                if let Attempt::Proved(bound) =
                    search.raise(pricing, known, work, rng, &mut unlimited())
                {
                    known = known.max(bound);
                }
            }
            assert_eq!(known, strongest);
        });
    });
}

#[test]
fn the_fractional_bound_beats_the_clique_and_the_independence_number() {
    // Four 5-cycles joined to one another need 4 * 5/2 colours fractionally, and have cliques of 8.
    // Ten more vertices with no edges ruin n over the independence number.
    let is_edge = |&(u, v): &(u32, u32)| u / 5 != v / 5 || [1, 4].contains(&u.abs_diff(v));
    let graph = Csr::from_edges(30, &Vec::from_iter(planted::pairs(0, 20).filter(is_edge)));
    let rng = &mut Rng::with_seed(0);
    with_each_pricing(&graph, |pricing| assert_eq!(fractional_bound(pricing, 1 << 20, rng), 10));
}

#[test]
fn a_hidden_partition_is_found_and_proved() {
    // Twenty classes of 15, where chance gives sets of 12 and cliques of 11.
    let rng = &mut Rng::with_seed(1);
    let edges = planted::pairs(0, 300).filter(|(u, v)| u % 20 != v % 20 && rng.bool()).collect();
    let graph = planted::with_strays(rng, 300, edges, 0);
    let summary = run(&graph, &Task::new(Problem::Coloring, Algorithm::Exact)).summary;
    assert_eq!((summary.value, summary.bound), (20, 20));
}

#[test]
fn a_listing_that_runs_out_of_work_is_tried_again() {
    let graph = Arc::new(random::gnp(&mut Rng::with_seed(0), 40, 0.5));
    let (sets, listed) = (SetSearch::new(&graph), OnceCell::new());
    let core = DenseCore { members: &[], graph, sets, listed, has_open_limits: true };
    assert!(core.pricing(&mut Meter::of(10)).listed.is_none());
    assert!(core.pricing(&mut unlimited()).listed.is_some());
}
