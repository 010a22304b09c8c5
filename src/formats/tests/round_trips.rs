//! What is written comes back, or its loss was warned of; and a cut-off copy does not load.

use fastrand::Rng;

use super::*;
use crate::fuzzing::round_trip;
use crate::graph::{GraphBuilder, Name};
use crate::testing::random;

#[rustfmt::skip]
const PIECES: [&str; 47] = [
    "NA", "2.0", "pp",
    "a", "b", "c", "e", "p", "0", "1", "7", "007", "-", ".", " ", "\t", "\n", "\r", "\0", "\u{feff}",
    "\u{a0}", "\u{1a}", ",", ";", "|", "\"", "'", "\\", "#", "%", "=", "@", "&", "&amp;", "<", ">", "{", "}",
    "[", "]", "--", "ü", "東", "source", "target", "graph", "*Vertices",
];

pub fn hostile_graph(rng: &mut Rng) -> Snapshot {
    let shape = random::graph(rng, 17);
    let mut builder = GraphBuilder::new(Limits::default());
    let (naming, weighing) = (rng.u32(..5), rng.u32(..3));
    let mut numbers: Vec<_> = shape.vertices().map(|v| i64::from(v + naming)).collect();
    rng.shuffle(&mut numbers);
    while builder.names().count() < shape.vertex_count() {
        let name = match naming {
            0 | 1 => Name::Number(numbers[builder.names().count()]),
            _ => Name::from_word(
                &(0..rng.u32(..4)).map(|_| PIECES[rng.usize(..PIECES.len())]).collect::<String>(),
            ),
        };
        let v = builder.vertex(name).unwrap();
        let weight = [1.0, rng.u64(..1 << 40) as f64, f64::from(rng.u32(..9999)) / 1000.0];
        builder.set_weight(v, weight[weighing as usize]).unwrap();
    }
    shape.edges().for_each(|(u, v)| builder.edge(u, v).unwrap());
    builder.finish(&Control::default()).unwrap().0
}

#[test]
fn an_export_comes_back_but_for_what_it_warned_of() {
    random::cases(300, |rng| {
        let graph = hostile_graph(rng);
        let colors = Marked::Colors(graph.csr.vertices().collect());
        let marks = rng.bool().then(|| Marking {
            plan: None,
            caption: "<\"\\>".into(),
            marked: colors,
            reason: Vec::new(),
        });
        for format in writable_formats() {
            round_trip::check(&graph, format, marks.as_ref());
        }
    });
}

#[test]
fn a_cut_off_file_is_refused_where_the_format_can_tell() {
    use Format::*;
    random::cases(6, |rng| {
        let graph = random::snapshot(&random::gnp(rng, 9, 0.5));
        for format in [Dimacs, Pace, Metis, MatrixMarket, GraphMl, Gml, Dot, NodeLink, Graph6] {
            let bytes = exported(&graph, format, None).0;
            let options = ReadOptions { format: Some(format), ..ReadOptions::default() };
            for length in 0..bytes.trim_ascii_end().len() {
                match load_with(&bytes[..length], &options) {
                    Err(error) => assert!(matches!(error, ReadError::Parse { line: 1.., .. })),
                    Ok(loaded) => {
                        // Half of the edges look like a header that counts each twice.
                        let is_half =
                            2 * loaded.snapshot.csr.edge_count() == graph.csr.edge_count();
                        let is_warned = is_half && kinds(&loaded.warnings) == "edgeCount";
                        assert!(is_warned, "{format}: {}", bytes[..length].escape_ascii());
                    }
                }
            }
        }
    });
}

#[test]
fn a_spreadsheet_is_given_no_formula() {
    let graph = load("=1+1 @x\n-5 +cmd\n").unwrap().snapshot;
    let (bytes, warnings) = exported(&graph, Format::Csv, None);
    assert_eq!(bytes, b"Source,Target\n-5,\"'+cmd\"\n\"'=1+1\",\"'@x\"\n");
    assert_eq!(kinds(&warnings), "namesGuarded");
}

#[test]
fn marks_reach_the_formats_that_can_hold_them() {
    let graph = load("a b\nb c\nc a\nc d\n").unwrap().snapshot;
    let set = Marked::Vertices { title: "cover".into(), vertices: vec![0, 2] };
    let marks = Marking { caption: String::new(), marked: set, reason: Vec::new(), plan: None };
    let options = ReadOptions { weight_attribute: Some("chosen".into()), ..ReadOptions::default() };
    for format in [Format::GraphMl, Format::Gml, Format::NodeLink] {
        let loaded = load_with(&exported(&graph, format, Some(&marks)).0, &options).unwrap();
        assert_eq!(loaded.snapshot.given_weights, [1.0, 0.0, 1.0, 0.0]);
    }
    assert_eq!(kinds(&exported(&graph, Format::Csv, Some(&marks)).1), "marksDropped");
    let marks = Marking { marked: Marked::Triangles(vec![[0, 1, 2]]), ..marks };
    let dot = String::from_utf8(exported(&graph, Format::Dot, Some(&marks)).0).unwrap();
    assert_eq!(
        (dot.matches("penwidth").count(), dot.matches(r##"fillcolor="#0072b2""##).count()),
        (3, 3)
    );
}
