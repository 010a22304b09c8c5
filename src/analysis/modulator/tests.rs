use std::time::{Duration, Instant};

use fastrand::Rng;

use super::two_copies::TwoCopies;
use super::*;
use crate::algo::complement;
use crate::classes::is_member;
use crate::control::Meter;
use crate::engine::portfolio::Budget;
use crate::problems::cover::sets;
use crate::testing::distance::{self, is_modulator};
use crate::testing::{planted, random};

fn analyze_one(graph: &Csr, class: Class, weighted: bool, control: &Control) -> Analysis {
    analyze(graph, &[class], weighted, control, &|_, _, _| {}).remove(0)
}

fn check(graph: &Csr, class: Class, weighted: bool, found: &Analysis) {
    let k = distance::distance(graph, class, weighted);
    assert!(found.lower <= k && k <= found.upper, "{class:?}: k is {k}, {found:?}");
    assert_eq!(
        found.upper,
        found.modulator.iter().map(|&v| if weighted { graph.weight(v) } else { 1 }).sum::<Weight>()
    );
    assert!(is_modulator(graph, class, &found.modulator), "{class:?}");
    assert!(
        found.member.is_none_or(|member| member == distance::is_member(graph, class)),
        "{class:?}"
    );
    for i in (0..found.modulator.len()).filter(|_| found.minimal) {
        let fewer = [&found.modulator[..i], &found.modulator[i + 1..]].concat();
        assert!(!is_modulator(graph, class, &fewer), "{class:?}: a needless vertex");
    }
    if let Some(obstruction) = &found.obstruction {
        assert!(!distance::is_member(&graph.induced(obstruction), class), "{class:?}");
    }
}

#[test]
fn small_graphs_are_analysed_exactly_and_truly_wherever_it_stops() {
    random::cases(100, |rng| {
        for class in Class::ALL {
            let graph = planted::small(rng, class, 11);
            let (graph, weighted) = (random::weighted(rng, graph), rng.bool());
            let found = analyze_one(&graph, class, weighted, &Control::default());
            check(&graph, class, weighted, &found);
            assert!(found.minimal && found.lower == found.upper, "{class:?}: {found:?}");
            assert_eq!(found.member, Some(found.obstruction.is_none()));
            if let Some(inside) = found.obstruction.map(|vertices| graph.induced(&vertices)) {
                assert!(inside.vertices().all(|v| is_modulator(&inside, class, &[v])), "{class:?}");
            }
            let stopped =
                analyze_one(&graph, class, weighted, &Control::stopping_after(rng.i64(0..150)));
            check(&graph, class, weighted, &stopped);
        }
    });
}

#[test]
fn membership_agrees_with_the_definitions() {
    random::cases(600, |rng| {
        for class in Class::ALL {
            let (n, extra) =
                (rng.u32(..if class == Class::Planar { 12 } else { 30 }), rng.u32(..2));
            let source =
                if class == Class::Interval && rng.bool() { Class::Chordal } else { class };
            let graph = planted::near(rng, source, n, extra);
            let expected = distance::is_member(&graph, class);
            assert_eq!(
                is_member(&graph, class, &mut Meter::of(u64::MAX)),
                Ok(expected),
                "{class:?}"
            );
        }
    });
}

#[test]
fn planted_vertices_bound_the_analysis_of_larger_graphs() {
    let rng = &mut fastrand::Rng::with_seed(3);
    for class in Class::ALL.into_iter().flat_map(|class| [class; 3]) {
        let graph = planted::near(rng, class, 200, 2);
        let found = analyze_one(&graph, class, false, &Control::default());
        assert!(found.minimal && found.lower <= 2 && found.upper <= 12, "{class:?}: {found:?}");
    }
}

#[test]
fn all_classes_together_are_bracketed_truly_wherever_a_timed_analysis_stops() {
    random::cases(60, |rng| {
        let graph = random::graph(rng, 12);
        let (graph, weighted) = (random::weighted(rng, graph), rng.bool());
        let checks = if rng.bool() { rng.i64(0..3000) } else { i64::MAX };
        let deadline = Instant::now() + Duration::from_secs(3600);
        let control = Control::stopping_after(checks).with_deadline(deadline);
        let distances = Class::ALL.map(|class| distance::distance(&graph, class, weighted));
        let report = |class, best: &Bracket, _| {
            assert!((best.lower..=best.upper).contains(&distances[class as usize]), "{class:?}");
        };
        let found = analyze(&graph, &Class::ALL, weighted, &control, &report);
        for (class, found) in Class::ALL.into_iter().zip(found) {
            check(&graph, class, weighted, &found);
            assert!(checks < i64::MAX || found.lower == found.upper, "{class:?}: {found:?}");
        }
    });
}

fn weighted_graph(rng: &mut Rng, most: u32) -> Csr {
    let graph = random::graph(rng, most);
    random::weighted(rng, graph)
}

fn assert_member(graph: &Csr, class: Class, kept: &[bool]) {
    let deleted: Vec<Vertex> = graph.vertices().filter(|&v| !kept[v as usize]).collect();
    assert!(is_modulator(graph, class, &deleted), "{class:?}: {graph:?}");
}

/// A false row or bound could hide behind a modulator that is already the least, so this starts from
/// the worst one.
#[test]
fn branch_and_cut_alone_finds_k() {
    random::cases(80, |rng| {
        let graph = weighted_graph(rng, 11);
        for class in Class::ALL {
            let k = distance::distance(&graph, class, true);
            let mut best = Bracket::new(&graph, vec![false; graph.vertex_count()]);
            let mut tree = branch::BranchAndCut::new(&graph, class, Vec::new());
            for work in (10..).map(|exponent| 1 << exponent) {
                tree.run(&graph, &mut best, &mut Meter::of(work));
                assert!(best.lower <= k, "{class:?}: {graph:?}");
                if best.is_closed() {
                    break;
                }
            }
            assert_member(&graph, class, &best.kept);
            assert_eq!(best.upper, k, "{class:?}: {graph:?}");
        }
    });
}

#[test]
fn annealing_keeps_a_member() {
    random::cases(40, |rng| {
        let graph = weighted_graph(rng, 60);
        for (class, swaps) in
            Class::ALL.map(|c| (c, false)).into_iter().chain([(Class::Forest, true); 8])
        {
            let mut best = Bracket::new(&graph, vec![false; graph.vertex_count()]);
            let _ = anneal::anneal(&graph, class, swaps, &mut best, rng, &mut Meter::of(30_000));
            let kept: Vec<Vertex> = sets::members(&best.kept).collect();
            assert_eq!(is_member(&graph.induced(&kept), class, &mut Meter::of(u64::MAX)), Ok(true));
            let is_annealed = !matches!(class, Class::Cocluster | Class::P3k1Free | Class::Split);
            assert!(!is_annealed || graph.total_weight() == 0 || !kept.is_empty(), "{class:?}");
        }
    });
}

#[test]
fn bounds_from_covers_are_true() {
    random::cases(300, |rng| {
        let class = by_cover::CLASSES[rng.usize(..3)];
        let graph = planted::small(rng, class, 13);
        let (graph, control) = (random::weighted(rng, graph), &Control::default());
        let k = |class| distance::distance(&graph, class, true);
        let mut covers = by_cover::Covers::new(&graph, control).unwrap();
        let budget = Budget::whole(100_000);
        covers.improve(&graph, control, |search| search.run(budget, control));
        assert!(covers.lower_bound(&graph, class) <= k(class), "{class:?}: {graph:?}");
        let other = by_cover::heaviest_p3k1_free(&graph, control).unwrap();
        assert!(
            k(Class::Cluster).min(graph.total_weight().saturating_sub(other)) <= k(Class::P3k1Free)
        );

        let known = (graph.total_weight() - k(Class::Split)).saturating_sub(rng.u64(..3));
        let split = TwoCopies::for_split(&graph, known, covers.max_independent, control);
        let bipartite = TwoCopies::for_bipartite(&graph, control);
        for (class, search) in [(Class::Split, split), (Class::Bipartite, bipartite)] {
            let mut copies = search.unwrap();
            copies.search.run(budget, control);
            let (lower, kept) = copies.result(&graph);
            assert_member(&graph, class, &kept);
            assert!(lower <= k(class), "{class:?}: {graph:?}");
        }
    });
}

/// Graphs in which a vertex's neighbours are chordal and have twins, as the cluster algorithm's
/// last pattern needs, and graphs of any kind.
fn graph_for_ratios(rng: &mut Rng) -> Csr {
    let (class, extra) =
        ([Class::Chordal, Class::Split, Class::Cluster][rng.usize(..3)], rng.u32(..3));
    let size = rng.u32(..8);
    let around = planted::join(&planted::clique(1), &planted::member(rng, class, size));
    let graph = planted::with_strays(rng, size + 1, around.edges().collect(), extra);
    let graph = if rng.u32(..4) == 0 { random::graph(rng, 11) } else { graph };
    random::weighted(rng, graph)
}

#[test]
fn approximations_keep_their_ratio() {
    random::cases(500, |rng| {
        let graph = graph_for_ratios(rng);
        for (class, factor) in Class::ALL.into_iter().filter_map(|c| Some((c, ratio::promised(c)?)))
        {
            let graph = if class == Class::Cocluster { complement(&graph) } else { graph.clone() };
            let kept = ratio::approximate(&graph, class, &mut Meter::of(u64::MAX)).unwrap();
            assert_member(&graph, class, &kept);
            let k = distance::distance(&graph, class, true);
            assert!(deleted_weight(&graph, &kept) <= factor * k, "{class:?}: {graph:?}");
        }
    });
}

/// A ratio of 2 leaves room on small graphs, so each of the cluster algorithm's patterns is checked
/// on its own. A minimal modulator spares a unit of one that covers the centre's `closed` neighbours.
pub fn check_cluster_pattern(
    graph: &Csr,
    class: Class,
    pattern: &[(Vertex, u64)],
    closed: &[Vertex],
) {
    if graph.vertex_count() <= 12 {
        let mut weights = vec![0; graph.vertex_count()];
        pattern.iter().for_each(|&(v, weight)| weights[v as usize] += weight);
        let spared = Weight::from(closed.iter().all(|&v| weights[v as usize] > 0));
        let graph = graph.clone().with_weights(weights);
        let least = distance::distance(&graph, class, true);
        assert!(graph.total_weight() - spared <= 2 * least, "{class:?}: {graph:?}");
    }
}

/// No bound from small subgraphs proves a ratio of 2 on a dense random graph.
#[test]
fn the_promised_ratio_holds_where_the_search_does_not_prove_it() {
    let graph = random::gnp(&mut Rng::with_seed(1), 300, 0.5);
    for (class, factor) in Class::ALL.into_iter().filter_map(|c| Some((c, ratio::promised(c)?))) {
        let found = approximate(&graph, class, false, &Control::default());
        assert!(found.upper <= factor * found.lower, "{class:?}: {found:?}");
    }
}

/// The graph is small enough for several rounds, and its cover too hard to be solved in one.
#[test]
fn an_analysis_without_a_time_limit_ends_and_is_reproducible() {
    let rng = &mut Rng::with_seed(1);
    let graph = random::gnp(rng, 125, 0.1).with_weights((0..125).map(|_| rng.u64(1..20)).collect());
    let classes = [Class::Split, Class::Forest];
    let together = analyze(&graph, &classes, true, &Control::default(), &|_, _, _| {});
    let alone = classes.map(|class| analyze_one(&graph, class, true, &Control::default()));
    assert_eq!(together, alone);
}
