//! What `solve` and `analyze` tell a person.

use crate::command_line::{run, run_in};
use crate::graphs::{cycle, edge_list, hard};

/// The text after `label`, on the one line that has it.
fn line<'a>(summary: &'a str, label: &str) -> &'a str {
    let found: Vec<_> = summary.lines().filter_map(|it| it.trim().strip_prefix(label)).collect();
    assert_eq!(found.len(), 1, "{label} in {summary}");
    found[0].trim()
}

#[test]
fn it_says_who_is_where_and_where_the_rest_is() {
    let star = "hub a\nhub b\n";
    let cover = run("solve - -p vertex-cover -o cover.csv", star).out;
    assert_eq!([line(&cover, "chosen"), line(&cover, "left out")], ["hub", "2 vertices: a, b"]);
    assert_eq!(line(&cover, "solution"), "written to cover.csv");
    let teams = run("solve - -p triangle-packing", "a b\nb c\nc a\nc d\n").out;
    assert_eq!(line(&teams, "left over"), "1 vertex: d");
    assert!(line(&teams, "solution").contains("--output"));
    let days = run("solve - -p coloring", star).out;
    let mut classes = [line(&days, "colour 0"), line(&days, "colour 1")];
    classes.sort_unstable();
    assert_eq!(classes, ["1 vertex: hub", "2 vertices: a, b"]);

    let clique = (0..10).flat_map(|v| (0..v).map(move |u| [u, v])).collect();
    let many = run("solve - -p coloring", &edge_list(&clique)).out;
    assert_eq!(line(&many, "sizes"), format!("from 1 to 1: {}", ["1"; 10].join(", ")));
}

#[test]
fn the_guarantees_take_one_line_unless_all_are_asked_for() {
    let pentagon = edge_list(&cycle(5));
    let brief = run("solve - -p coloring", &pentagon).out;
    assert!(line(&brief, "guarantees").starts_with("all 6 hold") && !brief.contains("OPT"));
    let full = run("solve - -p coloring --guarantees", &pentagon).out;
    assert_eq!(full.matches(" at most ").count(), 6, "{full}");
    let far = run("solve - -p coloring", &edge_list(&hard())).out;
    assert!(line(&far, "guarantees").contains("the tightest is"), "{far}");

    // A cycle of 8 is one vertex from a forest, and two or more from the other classes with OPT + k.
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("start"), "0\n1\n2\n4\n6\n").unwrap();
    let kept = "solve - -p vertex-cover --start start --repair stable";
    let kept = run_in(&folder, kept, &edge_list(&cycle(8))).out;
    assert!(line(&kept, "guarantees").contains("OPT + k, with k <= 1 for forest"), "{kept}");
}

#[test]
fn a_forest_in_a_directed_file_is_said_to_ignore_directions() {
    let warns =
        |flags, graph| run(&format!("analyze - {flags}"), graph).err.contains("directed cycles");
    let directed = "digraph { a -> b; b -> a }";
    assert!(warns("--class forest", directed) && warns("--json", directed));
    assert!(!warns("--class planar", directed) && !warns("--class forest", "graph { a -- b }"));
}
