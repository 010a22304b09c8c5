//! What readers record for an editor.

use std::path::Path;

use crate::control::Control;
use crate::formats::{self, Layout, NameKind, Positions, ReadOptions, Source, SourceMap};
use crate::graph::Name;
use crate::limits::Limits;

fn positions(file: &str, text: &str, layout: Option<Layout>) -> Positions {
    let map = SourceMap::new([(file.into(), text.into())].into());
    let options = ReadOptions { source_map: Some(map.clone()), layout, ..ReadOptions::default() };
    let source = Source::Path(Path::new(file));
    let outcome = formats::read(source, &options, &Limits::default(), &Control::default());
    let (_, found) = map.take().remove(0);
    assert_eq!(outcome.is_ok(), found.faults.is_empty(), "{text:?}");
    found
}

#[test]
fn every_name_is_found_whatever_the_line_ends() {
    let cases = [
        ("g.csv", "from,to\n\"a, b\", 𝔵\n# c,d e\n𝔵,c\n", None, "a, b|𝔵|𝔵|c"),
        ("g.txt", "1 2\n2 3 # 4\n3 10\n", None, "1|2|2|3|3|10"),
        ("g.csv", "student,exam\ns,é\ns,b\n", Some(Layout::Memberships), "s|é|s|b"),
        ("g.txt", "a: b c\nb: c\n", Some(Layout::Adjacency), "a|b|c|b|c"),
        ("g.csv", "a,\"ab, b\"\nb,\"ab,a\"\n", Some(Layout::Adjacency), "a|ab|b|b|ab|a"),
        ("g.dot", "graph {\n rank=same\n \"a b\" /* c */ -- {c:n d} [x=y]\n}", None, "a b|c|d"),
    ];
    for (file, text, layout, expected) in cases {
        for line_end in ["\n", "\r\n", "\r", "\r\r\n", "\n\u{feff}"] {
            let text = format!("\u{feff}{}", text.replace('\n', line_end));
            let found = positions(file, &text, layout);
            let written: Vec<_> = found.mentions.iter().map(|it| &text[it.span.clone()]).collect();
            let named: Vec<_> = found.mentions.iter().map(|it| found.name(it).text()).collect();
            assert_eq!([written.join("|"), named.join("|")], [expected; 2], "{text:?}");
        }
    }
}

#[test]
fn every_bad_row_is_a_fault() {
    let cases = [
        ("g.txt", "a b\nlone\nb c\nc d e f\na c\n\"open\n", None, "lone|c d e f|\"open"),
        ("g.csv", "student,exam\ns\ns,a\nt\n", Some(Layout::Memberships), "s|t"),
        ("g.csv", ",a,b,c\na,0,?,0\nb,1,0,1\nc,0,!,0\n", Some(Layout::Matrix), "a,0,?,0|c,0,!,0"),
        ("g.col", "p edge 2 2\ne 1 3\ne 1 4\n", None, "e 1 3"),
        ("g.dot", "graph {\n a -> b\n}", None, "-> b"),
        ("g.dot", "graph {\n a -- b\n\n", None, " a -- b"),
    ];
    for (file, text, layout, expected) in cases {
        let found = positions(file, text, layout);
        let faults: Vec<_> = found.faults.iter().map(|(span, _)| &text[span.clone()]).collect();
        assert_eq!(faults.join("|"), expected);
    }
}

#[test]
fn an_edge_is_traced_to_its_line_in_any_format() {
    let nodes = "<node id='1'/><node id='2'/><node id='3'/>";
    let edges = "\n<edge source='1' target='2'/>\n<edge source='2' target='3'/>\n<edge source='1' target='3'/>\n";
    let cases = [
        ("g.txt", "# edges\n1 2\n2 3\n1 3\n".into()),
        ("g.col", "p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n".into()),
        ("g.dot", "graph {\n1 -- 2\n2 -- 3\n1 -- 3\n}".into()),
        ("g.net", "*Vertices 3\n*Edges\n2 3\n1 2\n".into()),
        ("g.graphml", format!("<graphml><graph>{nodes}{edges}</graph></graphml>")),
        (
            "g.gml",
            "graph [ node [id 1] node [id 2] node [id 3]\nedge [source 1 target 2]\nedge [source 2 target 3]\n]".into(),
        ),
    ];
    for (file, text) in cases {
        let found = positions(file, &text, None);
        let rows = found.rows_of_edge(&Name::Number(3), &Name::Number(2));
        let lines: Vec<_> = rows.map(|span| text[..span.start].matches('\n').count()).collect();
        assert_eq!(lines, [2], "{file}");
    }
}

#[test]
fn warnings_have_their_places() {
    let text = "from,to\nAlgebra,b\nb,b\nb,Algebra\nalgebra,c\nc,NA\nAlgebra,b\n";
    let found = positions("g.csv", text, None);
    let places = |kind| -> Vec<_> {
        found.marks.iter().filter(|it| it.0 == kind).map(|it| &text[it.1.clone()]).collect()
    };
    assert_eq!(places("selfLoops"), ["b,b"]);
    assert_eq!(places("reversedEdges"), ["b,Algebra"]);
    assert_eq!(places("repeatedEdges"), ["Algebra,b"]);
    assert_eq!(places("similarNames"), ["algebra"]);
    assert_eq!(places("missingValues"), ["c,NA"]);
    assert_eq!(found.mentions_of(NameKind::Vertex, &Name::from_word("b")).count(), 5);
}
