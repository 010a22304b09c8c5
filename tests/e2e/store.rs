//! Loading, editing, forking, exporting and checking.

use serde_json::{Value, json};

use crate::daemon::Daemon;
use crate::graphs::{Mirror, PROBLEMS, add_edge, cycle, edge_list, random, remove_edge};

#[test]
fn loading_merges_and_drops_with_counts() {
    let mut daemon = Daemon::start();
    let result = daemon.load("g", json!([[1, 2], ["1", 2], [1, "2"], [2, 1], [3, 3]]));
    assert_eq!([&result["version"], &result["vertices"], &result["edges"]], [1, 3, 1]);
    let counts =
        result["warnings"].as_array().unwrap().iter().map(|w| json!([w["kind"], w["count"]]));
    assert_eq!(
        counts.collect::<Value>(),
        json!([["repeatedEdges", 2], ["reversedEdges", 1], ["selfLoops", 1]])
    );
}

#[test]
fn ids_come_back_as_first_given() {
    let mut daemon = Daemon::start();
    let vertices = r#""7",7,8,"8","007",-1,"a\"b",123456789012345678901234567890"#;
    daemon.send_text(format!(
        r#"{{"jsonrpc":"2.0","method":"graph/load","params":{{"graph":"g","edges":[],"vertices":[{vertices}]}}}}"#
    ));
    daemon.send_text(r#"{"jsonrpc":"2.0","id":"s","method":"graph/solve","params":{"graph":"g","problem":"independentSet"}}"#);
    let text = daemon.read_text();
    assert!(text.contains(r#"[-1,"7",8,"007",123456789012345678901234567890,"a\"b"]"#), "{text}");
}

#[test]
fn weights_are_exact_and_integers_print_as_integers() {
    let mut daemon = Daemon::start();
    let heavy = (1u64 << 52) - 1;
    let vertices = json!([{"id": 1, "weight": heavy}, {"id": 2, "weight": heavy + 1}]);
    daemon.call("graph/load", json!({"graph": "g", "edges": [[1, 2]], "vertices": vertices}));
    assert_eq!(daemon.solve("g", "vertexCover")["value"], json!(heavy));
    let more = json!([{"op": "addVertex", "id": 3, "weight": 2}]);
    daemon.failure("limit", "graph/mutate", json!({"graph": "g", "changes": more}));

    let set = |id, weight| json!({"op": "setWeight", "id": id, "weight": weight});
    daemon.mutate(
        "g",
        json!([set(1, 0.1), set(2, 0.15), {"op": "addVertex", "id": 3, "weight": 0.15}]),
    );
    assert_eq!(daemon.solve("g", "independentSet")["value"], json!(0.3));
    assert_eq!(daemon.solve("g", "coloring")["value"], json!(2));
    assert_eq!(daemon.call("graph/info", json!({"graph": "g"}))["totalWeight"], json!(0.4));
}

#[test]
fn graphs_without_edges_are_ordinary() {
    let mut daemon = Daemon::start();
    for (vertices, values) in [(json!([]), [0; 6]), (json!([1, 2]), [0, 2, 0, 1, 0, 1])] {
        daemon.call(
            "graph/load",
            json!({"graph": "g", "edges": [], "vertices": vertices, "replace": true}),
        );
        for (problem, value) in PROBLEMS.into_iter().zip(values) {
            let result = daemon.solve("g", problem);
            assert_eq!([&result["value"], &result["bound"]], [value, value], "{problem}");
            daemon.verify("g", &result);
        }
    }
}

#[test]
fn a_batch_of_changes_applies_whole_or_not_at_all() {
    let mut daemon = Daemon::start();
    daemon.load("g", cycle(4));
    let export = |daemon: &mut Daemon| {
        daemon.call("graph/export", json!({"graph": "g", "format": "nodelink"}))
    };
    let before = export(&mut daemon);
    let sound = [
        add_edge(0, "new"),
        json!({"op": "removeVertex", "id": 1}),
        json!({"op": "setWeight", "id": 0, "weight": 9}),
    ];
    for (kind, last) in [
        ("selfLoop", add_edge(2, "2")),
        ("unknownEdge", remove_edge(0, 2)),
        ("unknownVertex", remove_edge(0, 1)),
    ] {
        let changes = [&sound[..], &[last]].concat();
        let error = daemon.failure(kind, "graph/mutate", json!({"graph": "g", "changes": changes}));
        assert_eq!(error["data"]["index"], 3);
        assert_eq!(export(&mut daemon), before);
    }
    let stale =
        daemon.error("graph/mutate", json!({"graph": "g", "changes": sound, "ifVersion": 2}));
    assert_eq!([&stale["code"], &stale["data"]["version"]], [-32801, 1]);
    assert_eq!(daemon.mutate("g", json!(sound)), json!({"version": 2, "vertices": 4, "edges": 3}));
    assert_eq!(
        daemon.mutate("g", json!([add_edge(0, "new")])),
        json!({"version": 3, "vertices": 4, "edges": 3})
    );
}

#[test]
fn names_are_listed_replaced_and_dropped() {
    let mut daemon = Daemon::start();
    daemon.send("graph/load", json!({"graph": "b", "edges": cycle(3)}));
    daemon.send("graph/load", json!({"graph": "a", "edges": cycle(4)}));
    daemon.failure("graphExists", "graph/load", json!({"graph": "a", "edges": []}));
    daemon.failure(
        "parse",
        "graph/load",
        json!({"graph": "a", "text": "p edge 2 1\ne 1 9\n", "replace": true}),
    );
    daemon.call("graph/load", json!({"graph": "b", "text": "x y\n", "replace": true}));
    let listed = json!([
        {"graph": "a", "version": 1, "vertices": 4, "edges": 4},
        {"graph": "b", "version": 2, "vertices": 2, "edges": 1},
    ]);
    daemon.call("graph/info", json!({"graph": "b"}));
    assert_eq!(daemon.call("graph/list", json!({}))["graphs"], listed);
    daemon.call("graph/drop", json!({"graph": "a"}));
    daemon.failure("unknownGraph", "graph/info", json!({"graph": "a"}));
    assert_eq!(daemon.call("graph/list", json!({}))["graphs"], json!([listed[1]]));
}

#[test]
fn a_fork_brings_its_solutions_and_goes_its_own_way() {
    let mut daemon = Daemon::start();
    daemon.load("g", random(3000, 9000, 1));
    let first = daemon.solve("g", "vertexCover");
    assert_eq!(daemon.call("graph/fork", json!({"graph": "g", "as": "what if"}))["edges"], 9000);
    daemon.mutate("what if", json!([add_edge("x", "y")]));
    let since = |graph| json!({"graph": graph, "problem": "vertexCover", "previousResultId": first["resultId"]});
    assert_eq!(
        daemon.call("graph/solve", since("g"))["delta"],
        json!({"removed": [], "added": []})
    );
    let (forked, mut mirror) = (daemon.call("graph/solve", since("what if")), Mirror::of(&first));
    assert!(forked["delta"]["added"].as_array().unwrap().len() < 5, "{}", forked["delta"]);
    mirror.follow(&forked);
    daemon.verify("what if", &mirror.filling(&forked));
    daemon.failure("graphExists", "graph/fork", json!({"graph": "g", "as": "g"}));
    daemon.failure("unknownGraph", "graph/fork", json!({"graph": "missing", "as": "h"}));
    daemon.failure("unknownGraph", "graph/info", json!({"graph": "h"}));
}

#[test]
fn every_format_that_is_exported_loads_again() {
    let (mut daemon, folder) = (Daemon::start(), tempfile::tempdir().unwrap());
    daemon.call("graph/load", json!({"graph": "g", "text": edge_list(&random(20, 50, 1))}));
    let path = folder.path().join("graph");
    for format in
        daemon.call("initialize", json!({}))["capabilities"]["formats"].as_array().unwrap()
    {
        let export =
            daemon.send("graph/export", json!({"graph": "g", "format": format, "path": path}));
        let again = daemon.call("graph/load", json!({"graph": "g", "path": path, "replace": true}));
        assert_eq!([&again["vertices"], &again["edges"]], [20, 50], "{format}");
        assert_eq!(daemon.result(export).get("text"), None);
    }
}

#[test]
fn an_export_marks_a_solution_or_a_modulator() {
    let mut daemon = Daemon::start();
    daemon.load("g", cycle(5));
    for format in ["svg", "dot"] {
        for (param, choice, caption) in
            [("problem", "coloring", "Colouring: 3"), ("class", "forest", "forest: size 1")]
        {
            let result =
                daemon.call("graph/export", json!({"graph": "g", "format": format, param: choice}));
            assert!(result["text"].as_str().unwrap().contains(caption), "{result}");
        }
    }
    daemon.load("large", cycle(50_000));
    daemon.failure("limit", "graph/export", json!({"graph": "large", "format": "svg"}));
}

#[test]
fn the_checker_names_each_kind_of_fault() {
    let mut daemon = Daemon::start();
    daemon.load("g", [[1, 2], [2, 3], [1, 3], [3, 4], [4, 5], [6, 7]]);
    let colors = |colors: &[u32]| json!({"colors": (1..).zip(colors).collect::<Vec<_>>()});
    let cases = [
        ("vertexCover", json!({"vertices": [1, "2", 4, 6]}), 4, None),
        ("vertexCover", json!({"vertices": [1, 2, 4]}), 3, Some("uncoveredEdge")),
        ("vertexCover", json!({"vertices": [1, 2, 4, 6, "6"]}), 4, Some("repeatedVertex")),
        ("independentSet", json!({"vertices": [1, 4, 7]}), 3, None),
        ("independentSet", json!({"vertices": [4, 5]}), 2, Some("adjacentVertices")),
        ("connectedVertexCover", json!({"vertices": [1, 3, 4, 6]}), 4, None),
        ("connectedVertexCover", json!({"vertices": [1, 2, 4, 6]}), 4, Some("disconnected")),
        ("coloring", colors(&[0, 1, 5, 0, 1, 0, 1]), 3, None),
        ("coloring", colors(&[0, 1, 2, 0, 0, 0, 1]), 3, Some("sameColor")),
        ("coloring", colors(&[0, 1, 2, 0, 1, 1]), 3, Some("uncoloredVertex")),
        ("clique", json!({"vertices": [3, 1, 2]}), 3, None),
        ("clique", json!({"vertices": [3, 4, 5]}), 3, Some("missingEdge")),
        ("trianglePacking", json!({"triangles": [[3, 1, 2]]}), 1, None),
        ("trianglePacking", json!({"triangles": [[3, 4, 5]]}), 1, Some("missingEdge")),
        (
            "trianglePacking",
            json!({"triangles": [[1, 2, 3], [3, 2, 1]]}),
            2,
            Some("repeatedVertex"),
        ),
    ];
    for (problem, solution, value, kind) in cases {
        let params =
            json!({"graph": "g", "problem": problem, "solution": solution, "perComponent": true});
        let result = daemon.call("graph/verify", params);
        let verdict = json!([result["valid"], result["value"], result["violation"]["kind"]]);
        assert_eq!(verdict, json!([kind.is_none(), value, kind]), "{solution}");
    }
    let whole = json!({"graph": "g", "problem": "connectedVertexCover", "solution": {"vertices": [1, 3, 4, 6]}});
    assert_eq!(daemon.call("graph/verify", whole)["violation"]["vertices"], json!([1, 6]));
}
