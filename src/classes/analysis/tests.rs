use super::*;
use crate::testing::distance::{self, is_modulator};
use crate::testing::{planted, random};

fn check(graph: &Csr, class: Class, weighted: bool, found: &Analysis) {
    let k = distance::distance(graph, class, weighted);
    assert!(found.lower <= k && k <= found.upper, "{class:?}: k is {k}, {found:?}");
    assert_eq!(
        found.upper,
        found.modulator.iter().map(|&v| cost(graph, weighted, v)).sum::<Weight>()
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
    random::cases(250, |rng| {
        for class in Class::ALL {
            let graph = planted::small(rng, class, 11);
            let (graph, weighted) = (random::weighted(rng, graph), rng.bool());
            let found = analyze(&graph, class, weighted, &Control::default());
            check(&graph, class, weighted, &found);
            assert!(found.minimal && found.lower == found.upper, "{class:?}: {found:?}");
            assert_eq!(found.member, Some(found.obstruction.is_none()));
            if let Some(inside) = found.obstruction.map(|vertices| graph.induced(&vertices)) {
                assert!(inside.vertices().all(|v| is_modulator(&inside, class, &[v])), "{class:?}");
            }
            let stopped =
                analyze(&graph, class, weighted, &Control::stopping_after(rng.i64(0..150)));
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
        let found = analyze(&graph, class, false, &Control::default());
        assert!(found.minimal && found.lower <= 2 && found.upper <= 12, "{class:?}: {found:?}");
    }
}
