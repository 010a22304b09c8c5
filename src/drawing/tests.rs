use std::collections::HashSet;

use quick_xml::events::Event;

use super::*;
use crate::formats::Marked;
use crate::graph::{Csr, GraphBuilder};
use crate::limits::Limits;
use crate::testing::random;

#[test]
fn footprints_never_overlap_and_stay_in_the_frame() {
    random::cases(40, |rng| {
        let graph = random::graph(rng, 50);
        let footprints: Vec<_> =
            graph.vertices().map(|_| [20.0 + 120.0 * rng.f64(), 36.0]).collect();
        let layout =
            layout::arrange(&graph, &footprints, &mut Control::default().unmetered()).unwrap();
        let side = |v: usize, axis: usize, sign: f64| {
            layout.centers[v][axis] + sign * (footprints[v][axis] / 2.0 - 1e-6)
        };
        for u in 0..graph.vertex_count() {
            assert!(
                (0..2)
                    .all(|axis| side(u, axis, -1.0) >= 0.0
                        && side(u, axis, 1.0) <= layout.size[axis])
            );
            let is_before = |u, v| (0..2).any(|axis| side(u, axis, 1.0) <= side(v, axis, -1.0));
            assert!((0..u).all(|v| is_before(u, v) || is_before(v, u)));
        }
    });
}

#[test]
fn a_grid_is_drawn_without_crossings() {
    let steps = (0..64).flat_map(|v| [(v, v + 1), (v, v + 8)]);
    let edges: Vec<_> = steps.filter(|&(u, v)| v < 64 && (v - u == 8 || v % 8 != 0)).collect();
    let points =
        stress::place(&Csr::from_edges(64, &edges), &mut Control::default().unmetered()).unwrap();
    let turn = |a: u32, b: u32, c: u32| {
        let [a, b, c] = [a, b, c].map(|v| points[v as usize]);
        (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
    };
    for (&(a, b), &(c, d)) in
        edges.iter().flat_map(|one| edges.iter().map(move |other| (one, other)))
    {
        assert!(turn(a, b, c) * turn(a, b, d) >= 0.0 || turn(c, d, a) * turn(c, d, b) >= 0.0);
    }
}

#[test]
fn names_and_captions_stay_text() {
    let hostile = "</text><script>&\"\u{1}";
    let mut builder = GraphBuilder::new(Limits::default());
    let [a, b, c] = [hostile, "Zürich", "]]>"].map(|name| builder.word(name).unwrap());
    [(a, b), (b, c), (a, c)].into_iter().for_each(|(u, v)| builder.edge(u, v).unwrap());
    let snapshot = builder.finish(&crate::control::Control::default()).unwrap().0;
    let set = Marked::Vertices { title: hostile.into(), vertices: vec![a] };
    for marked in [set, Marked::Colors(vec![0, 1, 70]), Marked::Triangles(vec![[a, b, c]])] {
        let marks = Marking { caption: hostile.into(), marked, reason: vec![0], plan: None };
        let picture = svg(&snapshot, Some(&marks), &Control::default()).unwrap();
        assert_eq!(Ok(&picture), svg(&snapshot, Some(&marks), &Control::default()).as_ref());
        assert!(picture.contains(">Zürich<") && !picture.contains('\u{1}'));
        let mut reader = quick_xml::Reader::from_str(&picture);
        let mut lines = 0;
        loop {
            match reader.read_event().unwrap() {
                Event::Start(tag) => assert!(["svg", "g", "title", "text"].contains(&tag.name().0)),
                Event::Empty(tag) => lines += usize::from(tag.name().0 == "line"),
                Event::Eof => break,
                _ => {}
            }
        }
        assert_eq!(lines, 3);
    }
}

#[test]
fn colours_differ_in_fill_or_shape() {
    let marks = Marking {
        plan: None,
        caption: String::new(),
        marked: Marked::Colors((0..56).collect()),
        reason: Vec::new(),
    };
    let styles = Styles::new(&Csr::from_edges(56, &[]), Some(&marks));
    assert_eq!(styles.legend.iter().map(|entry| entry.style).collect::<HashSet<_>>().len(), 56);
}

#[test]
fn draws_nothing_but_refuses_too_much_and_heeds_a_cancel() {
    let draw = |graph: Csr, control| svg(&random::snapshot(&graph), None, &control);
    assert!(draw(Csr::from_edges(0, &[]), Control::default()).unwrap().contains("0 vertices"));
    let too_large = DrawError::TooLarge { vertices: 2001, edges: 0 };
    assert_eq!(draw(Csr::from_edges(2001, &[]), Control::default()), Err(too_large));
    assert_eq!(
        draw(Csr::from_edges(2, &[(0, 1)]), Control::stopping_after(0)),
        Err(DrawError::Cancelled)
    );
}
