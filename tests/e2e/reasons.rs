//! Reasons, and the writing of certificates. `clients/tests` checks what certificates prove.

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::command_line::run_in;
use crate::daemon::Daemon;
use crate::graphs::{add_edge, cycle, edge_list, pin, with};
use crate::oracle::{Oracle, Plain};

/// Checks by brute force that the reason's vertices alone show the bound that it claims.
pub fn judge_reason(graph: &Plain, params: &Value, result: &Value) {
    let (reason, problem) = (&result["reason"], result["problem"].as_str().unwrap());
    let is_shown = |v: &u64| reason["vertices"].as_array().unwrap().contains(&json!(v));
    let mut part = graph.clone();
    match problem {
        // That a vertex is a cut vertex, or in no triangle or large clique, is a fact about the whole graph.
        "connectedVertexCover" | "clique" => {}
        "trianglePacking" => {
            let mut rest = graph.clone();
            rest.weights.retain(|v, _| !is_shown(v));
            assert_eq!(Oracle::new(&rest, params).optimum(problem), 0.0, "{graph:?}: {reason}");
        }
        "coloring" => part.weights.retain(|v, _| is_shown(v)),
        _ => {
            part.edges.retain(|(u, v)| is_shown(u) && is_shown(v));
            part.pins.retain(|(_, v), _| is_shown(v));
        }
    }
    let [shown, bound] = [reason, result].map(|claim| claim["bound"].as_f64().unwrap());
    let sign =
        if matches!(problem, "independentSet" | "trianglePacking" | "clique") { -1.0 } else { 1.0 };
    assert!(
        sign * shown <= sign * Oracle::new(&part, params).optimum(problem),
        "{graph:?}: {reason}"
    );
    let admits_less = reason["message"].as_str().unwrap().contains("explains only");
    assert_eq!(admits_less, sign * shown < sign * bound, "{graph:?}: {result}");
}

fn reason_for(edges: Value, changes: Value, params: Value) -> Value {
    let mut daemon = Daemon::start();
    daemon.load("g", edges);
    daemon.mutate("g", changes);
    let result = daemon.call("graph/solve", with(params, json!({"graph": "g", "explain": true})));
    assert_eq!(result["reason"]["bound"], result["bound"], "{result}");
    result["reason"].clone()
}

#[test]
fn each_kind_of_reason_is_given_where_it_is_the_plainest() {
    let spokes: Vec<Value> =
        (0..5).map(|v| add_edge("hub", v)).chain([add_edge(0, "tail")]).collect();
    let (wheel, none) = (json!(spokes), json!([]));
    let bowtie = json!([[0, 1], [1, 2], [0, 2], [2, 3], [3, 4], [2, 4]]);
    let avoiding: Vec<Value> = (0..2).map(|v| pin("coloring", v, json!({"avoid": [0]}))).collect();
    for (problem, edges, changes, kind, vertex_count) in [
        ("coloring", &bowtie, &none, "clique", 3),
        ("coloring", &json!(cycle(7)), &none, "oddCycle", 7),
        ("coloring", &json!(cycle(5)), &wheel, "search", 6),
        ("coloring", &bowtie, &json!([pin("coloring", 4, json!({"color": 6}))]), "pins", 1),
        ("coloring", &json!(cycle(6)), &json!(avoiding), "search", 2),
        ("vertexCover", &json!(cycle(6)), &none, "matching", 6),
        ("vertexCover", &bowtie, &none, "cliques", 5),
        ("vertexCover", &json!(cycle(5)), &none, "search", 5),
        (
            "independentSet",
            &json!([[0, 1]]),
            &json!([pin("independentSet", 0, json!({"in": true}))]),
            "pins",
            2,
        ),
        ("connectedVertexCover", &json!([[0, 1], [1, 2], [2, 3]]), &none, "cutVertices", 2),
        ("clique", &bowtie, &none, "degrees", 0),
        ("clique", &json!(cycle(6)), &none, "coloring", 6),
        ("clique", &json!(cycle(5)), &none, "search", 5),
        ("clique", &json!([[0, 1]]), &none, "trivial", 0),
        ("clique", &bowtie, &json!([pin("clique", 0, json!({"in": true}))]), "pins", 0),
        ("trianglePacking", &bowtie, &none, "hittingSet", 1),
        ("trianglePacking", &json!(cycle(5)), &none, "trivial", 0),
    ] {
        let reason = reason_for(edges.clone(), changes.clone(), json!({"problem": problem}));
        let count = reason["vertices"].as_array().unwrap().len();
        assert_eq!((&reason["kind"], count), (&json!(kind), vertex_count), "{problem}: {reason}");
    }
    let too_few = reason_for(bowtie, none, json!({"problem": "coloring", "maxColors": 2}));
    assert!(too_few["message"].as_str().unwrap().contains("need 3 colours"));
}

#[test]
fn the_summary_prints_the_reason_and_the_picture_rings_it() {
    let folder = TempDir::new().unwrap();
    let graph = "Latin Greek\nGreek <Art>\n<Art> Latin\nLatin Music\n";
    let ran = run_in(&folder, "solve - -p coloring --explain -o days.svg", graph);
    assert!(ran.out.contains("reason      These 3 vertices are all adjacent"), "{}", ran.out);
    let picture = std::fs::read_to_string(folder.path().join("days.svg")).unwrap();
    assert_eq!(picture.matches(r#"class="reason""#).count(), 3);
}

#[test]
fn a_certificate_respects_the_root_and_the_limit_and_leaves_no_part_of_a_file() {
    let (folder, graph) = (TempDir::new().unwrap(), edge_list(&cycle(300)));
    let read = || std::fs::read_to_string(folder.path().join("proof.json")).unwrap();
    let solve =
        |flags: &str| run_in(&folder, &format!("solve - -p vertex-cover --json {flags}"), &graph);
    let printed: Value = serde_json::from_str(&solve("--certificate proof.json").out).unwrap();
    assert_eq!(printed["certifiedBound"], 150);
    let whole = read();
    let too_large = solve("--certificate proof.json --max-message-bytes 500");
    assert!(too_large.code == 5 && too_large.out.contains("solution"), "{}", too_large.err);
    assert_eq!((read(), std::fs::read_dir(&folder).unwrap().count()), (whole.clone(), 1));
    assert_eq!(solve("--root . --certificate ../proof.json").code, 3);

    let mut daemon = Daemon::with_flags(&["--root", folder.path().to_str().unwrap()]);
    daemon.call("graph/load", json!({"graph": "g", "text": graph}));
    let params = json!({"graph": "g", "problem": "vertexCover"});
    let inline = daemon.call("graph/certify", params.clone());
    assert_eq!(inline["certificate"], serde_json::from_str::<Value>(&whole).unwrap());
    daemon.failure("forbidden", "graph/certify", with(params, json!({"path": "../proof.json"})));
}

#[test]
fn one_pin_that_avoids_the_low_colors_is_the_whole_reason() {
    let mut daemon = Daemon::start();
    daemon.load("g", crate::graphs::hard());
    daemon.mutate("g", json!([pin("coloring", 7, json!({"avoid": Vec::from_iter(0..400)}))]));
    let task = json!({"graph": "g", "problem": "coloring"});
    let reason =
        &daemon.call("graph/solve", with(task.clone(), json!({"explain": true})))["reason"];
    assert_eq!(
        json!([reason["kind"], reason["bound"], reason["vertices"]]),
        json!(["pins", 401, [7]])
    );
    assert_eq!(daemon.call("graph/certify", task)["certifiedBound"], 401);
}

#[test]
fn a_certificate_with_no_time_still_has_a_clique() {
    let mut daemon = Daemon::start();
    daemon.load("g", Vec::from_iter((0..9).flat_map(|v| (0..v).map(move |u| [u, v]))));
    let task = json!({"graph": "g", "problem": "coloring", "timeLimitMs": 0});
    assert_eq!(daemon.call("graph/certify", task)["certifiedBound"], 9);
}
