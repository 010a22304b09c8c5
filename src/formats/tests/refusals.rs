//! Files that must not load, each with the line and the cause.

use super::*;

#[rustfmt::skip]
pub const MALFORMED: &[(&str, u64, &str)] = &[
    ("p edge 3 3\ne 1 2\ne 2 3\n", 3, "cut off"),
    ("p edge 3 4\ne 1 2\ne 2 1\n", 3, "cut off"),
    ("p edge 3 2\ne 1 2\ne 2", 3, "missing"),
    ("p edge 3 2\ne 1 2\ne 2 4\n", 3, "outside"),
    ("p td 3 1\n0 1\n", 2, "outside"),
    ("p edge 2 1\nn 1 -1\ne 1 2\n", 2, "negative"),
    ("p edge 2 1\nn 1 1,250\ne 1 2\n", 2, "thousands"),
    ("p cnf 2 1\n1 -2 0\n", 1, "plain graph"),
    ("c x\ne 1 2\ne 2 3\n", 2, "header"),
    ("4 4\n2 3 4\n1 3\n", 3, "cut off"),
    ("3 2\n2\n1 9\n2\n", 3, "outside"),
    ("3 2\n2 3\n1\n2\n", 4, "both ends"),
    ("%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 3\n", 2, "square"),
    ("%%MatrixMarket matrix coordinate real general\n3 3 3\n1 3 1\n1 2 1\n", 4, "cut off"),
    ("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 3\n3 1\n", 3, "cut off"),
    ("1 2\n2 3\n3\n", 3, "two ends"),
    ("1 2\n3\n4 5\n", 2, "two ends"),
    ("a b\nNew York Boston\n", 2, "quotes"),
    ("(1, 2)\n(2, 3)\n", 1, "brackets"),
    ("1 2;\n2 3;\n", 1, "punctuation"),
    ("who,whom\na,b\nb,c\nc,d\nd,e\ne,a\n", 1, "`header`"),
    ("a -> b\n", 1, "`columns`"),
    ("1 2\n0 1 2 3\n", 2, "own row"),
    ("0 1 2 3\n1 2\n2 3\n", 2, "own row"),
    ("p 4 3 u u 0\n3 2\n1 0\n2 0\n", 2, "own row"),
    ("#a.py\n0 2\n1 {}\n2 {}\n1 0\n2 0\n", 2, "neighbours"),
    ("# a\nb 0.5\nc 2\n# b\nd 1\n# c\nd 1\n", 2, "neighbours"),
    ("# Nodes: 30 Edges: 5\n1\t2\n2\t3", 3, "cut off"),
    ("{\"links\": [], \"nodes\": [\n{\"id\": 1, \"weight\": NaN}]}", 2, "NaN"),
    ("4 5\n1 2\n2 3\n3 4\n4 1\n1 3\n", 1, "`header`"),
    ("0 1 1\n1 0 1\n1 1 0\n", 1, "matrix"),
    (",x,y,z\na,0,1,1\nb,1,0,0\n", 1, "`layout`"),
    (",a,b,c\na,0,1,1\nb,1,0,0\n", 3, "cut off"),
    ("0 1 1 0 1\n1 0 1 1 0\n1 1 0 0 0\n", 1, "not square"),
    ("from,to\n1,5,6\n2,6,7\n", 1, "2,3"),
    (",a,b,c\na,0,1,0\nb,1,0,?\nc,0,0,0\n", 3, "not a number"),
    ("b,a,\n1,0,a\n0,1,b\n", 1, "labels on the right"),
    ("a: b\nb: c\n", 1, "adjacency"),
    ("c x\np hs 3 2\n1 2\n2 3\n", 2, "hitting set"),
    ("*Vertices 2\n*Links\n1 2\n", 3, "`*Edges`"),
    ("*Vertices 2\n*Edg", 2, "cut off"),
    ("%%MatrixMarket matrix coordinate pattern symmetric\n% 3 3 3\n2 1\n", 3, "cut off"),
    ("dl n=2\ndata:\n0 1\n1\n", 4, "cut off"),
    ("dl n=2 format=el1\ndata:\n1 3\n", 3, "outside"),
    ("dl n=2 format=blockmatrix\ndata:\n", 1, "UCINET"),
    ("<gexf><graph><edges>\n<edge source=\"a\" target=\"b\"/></edges></graph></gexf>", 2, "not a node"),
    ("from,to\na,b\nWashington, DC,Boston\n", 3, "quotes"),
    ("from,to\na,b\nc\n", 3, "two ends"),
    ("from,to\na,b\nc,\"d\ne,f\n", 3, "never closed"),
    ("from,to,weight\na,b,1\nb,c,1\nc,d,1\nd,Jo", 5, "cut off"),
    ("<graphml><graph>\n<node id=\"a\"/>\n", 2, "cut off"),
    ("<graphml><graph>\n<edge source=\"a\" target=\"b\"/>\n<node id=\"a\"/></graph></graphml>", 2, "not a node"),
    ("<!DOCTYPE g [<!ENTITY e \"x\">]>\n<graphml><graph><node id=\"&e;\"/></graph></graphml>", 2, "entity"),
    ("<graphml></\u{1b}[2J>", 1, "\\u{1b}[2J"),
    ("0 3 map ID\n1 1\n2\n2 1\n1\n", 5, "cut off"),
    ("from to\nx 1 2\ny 2 3\n", 1, "2,3"),
    ("<graphml><graph>\n<hyperedge/></graph></graphml>", 2, "hyperedge"),
    ("<?xml version=\"1.0\"?>\n<html/>", 2, "not GraphML"),
    ("graph [\nnode [ id 1 ]\n", 2, "cut off"),
    ("graph [ node [ id 1 ]\nedge [ source 1\ntarget 2\n] ]", 3, "not a node"),
    ("graph {\na -- b\n", 2, "cut off"),
    ("graph {\na -> b }", 2, "digraph"),
    ("graph {\na -- ; }", 2, "other end"),
    ("graph {\nweb-1 -- b }", 2, "quotes"),
    ("*Vertices 3\n1 \"a\"\n", 2, "cut off"),
    ("*Vertices 2\n*Edges\n1 3\n", 3, "outside"),
    ("{\"nodes\": [\n{\"id\": 1}", 2, "cut off"),
    ("{\"nodes\": [1, 2],\n\"links\": [[1, 3]]}", 2, "not a node"),
    ("{\"nodes\": [\"1\", \"0\", \"2\"], \"links\": [[1, 2]]}", 1, "`linksByPosition`"),
    ("{\"nodes\": []}", 1, "`links`"),
    ("{\"nodes\": [1], \"adjacency\": []}", 1, "one list for each"),
    ("IheA@GU", 1, "cut off"),
    ("A_\nIheA\n", 2, "cut off"),
    ("1 2\n\0", 2, "not text"),
];

#[test]
fn a_malformed_file_is_refused_with_its_line_and_cause() {
    let mut failures = Vec::new();
    for &(text, expected_line, cause) in MALFORMED {
        match load(text).map(|loaded| (loaded.format, NamedGraph::of(&loaded.snapshot))) {
            Err(ReadError::Parse { line, message })
                if line == expected_line && message.contains(cause) => {}
            other => failures.push(format!("{text:?}: {other:?}")),
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn an_option_that_cannot_be_met_is_named() {
    let base = ReadOptions::default;
    for (text, options, option) in [
        ("A_", ReadOptions { graph_index: Some(1), ..base() }, "`graphIndex`"),
        (
            "graph { a }",
            ReadOptions { weight_attribute: Some("cost".into()), ..base() },
            "`weightAttribute`",
        ),
        (
            "1 2",
            ReadOptions { weight_attribute: Some("cost".into()), ..base() },
            "`weightAttribute`",
        ),
        (
            "graph { a }",
            ReadOptions { name_attribute: Some("label".into()), ..base() },
            "`nameAttribute`",
        ),
        ("1 2", ReadOptions { encoding: Some("runes".into()), ..base() }, "`encoding`"),
        ("1,2", ReadOptions { columns: Some(["1".into(), "x".into()]), ..base() }, "`columns`"),
    ] {
        assert!(load_with(text.as_bytes(), &options).unwrap_err().to_string().contains(option));
    }
}

#[test]
fn what_would_pass_a_limit_is_refused() {
    let deep = |start: &str, bracket: &str| format!("{start}{}", bracket.repeat(200_000));
    for text in [
        "p edge 4000000000 1\ne 1 2\n".into(),
        "p edge 99999999999999999999999 1\n".into(),
        "4000000000 1\n2\n1\n".into(),
        "%%MatrixMarket matrix coordinate pattern general\n4000000000 4000000000 0\n".into(),
        "*Vertices 4000000000\n".into(),
        ":~~~~~~~~\n".into(),
        "p edge 2 0\nn 1 9007199254740991\nn 2 9007199254740991\n".into(),
        deep("", "["),
        deep("{\"graph\":", "["),
        deep("graph ", "["),
        deep("graph [", " a ["),
        deep("graph ", "{"),
        deep("<graphml>", "<a>"),
    ] {
        assert!(matches!(load(&text), Err(ReadError::Limit(_))), "{text:.40}");
    }
}

#[test]
fn every_reader_heeds_a_cancel() {
    let graph = crate::testing::random::gnp(&mut fastrand::Rng::with_seed(1), 80, 0.5);
    for format in writable_formats() {
        let bytes = exported(&crate::testing::random::snapshot(&graph), format, None).0;
        let source = Source::Text(std::str::from_utf8(&bytes).unwrap());
        let options = ReadOptions { format: Some(format), ..ReadOptions::default() };
        let outcome = read(source, &options, &Limits::default(), &Control::stopping_after(10));
        assert_eq!(outcome.err(), Some(ReadError::Cancelled), "{format}");
    }
}

#[test]
fn a_cancel_is_heeded_while_the_graph_is_built() {
    let outer = Control::default();
    let control = outer.clone().with_sink(move |progress| {
        if progress.phase == "building" {
            outer.cancel();
        }
    });
    let outcome =
        read(Source::Text("1 2\n"), &ReadOptions::default(), &Limits::default(), &control);
    assert_eq!(outcome.err(), Some(ReadError::Cancelled));
}
