//! Each mistake gets the error that names it, and leaves the daemon as it was.

use serde_json::json;

use crate::daemon::Daemon;
use crate::graphs::{add_edge, cycle, with};

#[test]
fn invalid_params_name_the_field() {
    let mut daemon = Daemon::start();
    daemon.load("g", cycle(5));
    let solve = |more| ("graph/solve", with(json!({"graph": "g", "problem": "vertexCover"}), more));
    let mutate =
        |change| ("graph/mutate", json!({"graph": "g", "changes": [add_edge(0, 2), change]}));
    let load = |more| ("graph/load", with(json!({"graph": "new"}), more));
    let long: Vec<_> = (0..5000).map(|v| add_edge(v, v + 1)).chain([json!({"op": 1})]).collect();
    let cases = [
        ("timeLimit", solve(json!({"timeLimit": 5}))),
        ("timeLimitMs", solve(json!({"timeLimitMs": -1}))),
        ("timeLimitMs", solve(json!({"timeLimitMs": "5"}))),
        ("problem", solve(json!({"problem": "vertex-cover"}))),
        ("seed", solve(json!({"seed": 0.5}))),
        ("class", solve(json!({"algorithm": "epa"}))),
        ("class", solve(json!({"algorithm": "epa", "class": "tree"}))),
        ("modulator", solve(json!({"modulator": [1]}))),
        ("maxColors", solve(json!({"maxColors": 3}))),
        ("threads", solve(json!({"threads": 0}))),
        ("workDoneToken", solve(json!({"workDoneToken": []}))),
        ("graph", solve(json!({"graph": 7}))),
        ("problem", ("graph/solve", json!({"graph": "g"}))),
        ("graph", ("graph/info", json!({}))),
        ("grpah", ("graph/info", json!({"grpah": "g"}))),
        ("all", ("graph/list", json!({"all": true}))),
        ("as", ("graph/fork", json!({"graph": "g"}))),
        ("changes[1].op", mutate(json!({"op": "addedge", "u": 1, "v": 3}))),
        ("changes[1].v", mutate(json!({"op": "addEdge", "u": 1}))),
        ("changes[1].u", mutate(add_edge(1.5, 3))),
        ("changes[1].weight", mutate(with(add_edge(1, 3), json!({"weight": 2})))),
        ("changes[1].weight", mutate(json!({"op": "setWeight", "id": 1, "weight": -2}))),
        ("changes[1].wieght", mutate(json!({"op": "addVertex", "id": 1, "wieght": 2}))),
        ("changes[5000].op", ("graph/mutate", json!({"graph": "g", "changes": long}))),
        ("params", load(json!({}))),
        ("params", load(json!({"edges": [], "text": ""}))),
        ("edges", load(json!({"edges": 3}))),
        ("edges[1]", load(json!({"edges": [[1, 2], [1, 2, 3]]}))),
        ("edges[0]", load(json!({"edges": [[1, null]]}))),
        ("vertices[0].weight", load(json!({"edges": [], "vertices": [{"id": 1, "weight": -1}]}))),
        ("format", load(json!({"text": "", "format": "xlsx"}))),
        (
            "solution",
            ("graph/verify", json!({"graph": "g", "problem": "coloring", "solution": []})),
        ),
    ];
    for (field, (method, params)) in cases {
        let error = daemon.error(method, params);
        assert_eq!(
            json!([error["code"], error["data"]["field"]]),
            json!([-32602, field]),
            "{error}"
        );
        assert!(error["message"].as_str().unwrap().contains(field));
    }
    let untouched = json!([{"graph": "g", "version": 1, "vertices": 5, "edges": 5}]);
    assert_eq!(daemon.call("graph/list", json!({}))["graphs"], untouched);
}

#[test]
fn unknown_graphs_vertices_and_files_are_named() {
    let mut daemon = Daemon::start();
    let problem = json!({"problem": "vertexCover"});
    let verify = with(problem.clone(), json!({"solution": {"vertices": ["nobody"]}}));
    for (method, params) in [
        ("graph/solve", problem.clone()),
        ("graph/watch", problem.clone()),
        ("graph/unwatch", problem),
        ("graph/verify", verify.clone()),
        ("graph/mutate", json!({"changes": []})),
        ("graph/export", json!({"format": "dot"})),
        ("graph/analyze", json!({})),
        ("graph/drop", json!({})),
    ] {
        let error =
            daemon.failure("unknownGraph", method, with(params, json!({"graph": "absent"})));
        assert!(error["message"].as_str().unwrap().contains("absent"));
    }
    daemon.load("g", cycle(3));
    let error =
        daemon.failure("unknownVertex", "graph/verify", with(verify, json!({"graph": "g"})));
    assert_eq!(error["data"]["vertex"], "nobody");
    let error =
        daemon.failure("io", "graph/load", json!({"graph": "h", "path": "no/such/file.txt"}));
    assert!(error["message"].as_str().unwrap().contains("no/such/file.txt"));
    let error = daemon.failure(
        "parse",
        "graph/load",
        json!({"graph": "h", "text": "p edge 3 2\ne 1 2\ne 2 x\n"}),
    );
    assert_eq!(error["data"]["line"], 3);
}

#[test]
#[cfg(target_os = "linux")]
fn the_protocols_own_streams_are_not_files() {
    let mut daemon = Daemon::start();
    daemon.load("g", cycle(3));
    daemon.failure("io", "graph/load", json!({"graph": "h", "path": "/dev/stdin"}));
    daemon.failure(
        "io",
        "graph/export",
        json!({"graph": "g", "format": "dot", "path": "/dev/stdout"}),
    );
}

#[test]
#[cfg(unix)]
fn an_export_that_runs_out_of_space_leaves_its_target_alone() {
    use crate::daemon::{Framing, nearopt_after};
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("graph.txt");
    std::fs::write(&path, "precious").unwrap();
    let mut daemon = Daemon::from(nearopt_after("ulimit -f 1", &["serve"]), Framing::Lines);
    daemon.load("g", cycle(5000));
    daemon.failure("io", "graph/export", json!({"graph": "g", "format": "edgelist", "path": path}));
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "precious");
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}
