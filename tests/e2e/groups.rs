//! Groups, costs and the questions about them, by example.

use serde_json::{Value, json};

use crate::daemon::Daemon;
use crate::graphs::{add_edge, pin, with};

fn member(op: &str, group: &str, id: impl Into<Value>) -> Value {
    json!({"op": op, "group": group, "id": id.into()})
}

fn load(daemon: &mut Daemon, params: Value) -> Value {
    daemon.call("graph/load", with(json!({"graph": "g", "replace": true}), params))
}

fn groups_of(daemon: &mut Daemon, id: impl Into<Value>) -> Value {
    daemon.call("graph/vertex", json!({"graph": "g", "id": id.into()}))["groups"].take()
}

#[test]
fn a_group_is_named_by_its_name_or_else_its_row() {
    let daemon = &mut Daemon::start();
    let matrix = "%%MatrixMarket matrix coordinate pattern general\n3 2 3\n1 1\n3 1\n3 2\n";
    for (params, expected) in [
        (json!({"groups": [[1, 2], [], [1]]}), json!([1, 3])),
        (json!({"groups": {"bob": [1], "ann": [1, 2]}}), json!(["ann", "bob"])),
        (json!({"text": "1 2 3\n4 5\n1 5\n", "layout": "groups"}), json!([1, 3])),
        (json!({"text": matrix, "layout": "groups"}), json!([1, 3])),
        (
            json!({"text": "student,exam\n7,1\nann,1\n", "layout": "memberships", "groups": [[1]]}),
            json!([7, 8, "ann"]),
        ),
    ] {
        load(daemon, params.clone());
        assert_eq!(groups_of(daemon, 1), expected, "{params}");
    }
}

#[test]
fn reasons_and_violations_name_the_groups_behind_a_clash() {
    let daemon = &mut Daemon::start();
    let groups = json!({"ann": ["a", "b"], "bob": ["a", "b", "c"], "cy": ["c", "d"]});
    load(daemon, json!({"groups": groups, "edges": [["d", "e"]]}));
    let task = json!({"graph": "g", "problem": "coloring"});
    let reason =
        &daemon.call("graph/solve", with(task.clone(), json!({"explain": true})))["reason"];
    assert_eq!(reason["sharedGroups"], json!(["ann", "bob"]));
    assert!(reason["message"].as_str().unwrap().contains("a and b share 2 groups: ann, bob."));
    let colors = json!({"solution": {"colors": [["a", 0], ["b", 0], ["d", 0], ["e", 0]]}});
    let verdict = daemon.call("graph/verify", with(task, colors));
    let summary = |found: &Value| json!([found["kind"], found["vertices"], found["groups"]]);
    assert_eq!(
        Value::from_iter(verdict["violations"].as_array().unwrap().iter().map(summary)),
        json!([
            ["uncoloredVertex", ["c"], null],
            ["sameColor", ["a", "b"], ["ann", "bob"]],
            ["sameColor", ["d", "e"], []],
        ])
    );
}

#[test]
fn violations_beyond_the_limit_are_counted() {
    let daemon = &mut Daemon::start();
    load(daemon, json!({"groups": [Vec::from_iter(0..150)]}));
    let params = json!({"graph": "g", "problem": "vertexCover", "solution": {"vertices": []}});
    let verdict = daemon.call("graph/verify", params);
    assert_eq!(verdict["violations"].as_array().unwrap().len(), 10_000);
    assert_eq!(verdict["violationCount"], 150 * 149 / 2);
}

#[test]
fn a_refused_group_edit_changes_nothing() {
    let daemon = &mut Daemon::with_flags(&["--max-edges", "4"]);
    load(daemon, json!({"groups": {"ann": [1, 2, 3]}, "vertices": [4], "weighBy": "groups"}));
    let before = daemon.call("graph/info", json!({"graph": "g"}));
    let batch =
        |last: Value| json!({"graph": "g", "changes": [member("addMember", "bob", 1), last]});
    for (kind, change) in [
        ("unknownGroup", member("removeMember", "cy", 1)),
        ("unknownGroup", json!({"op": "removeGroup", "group": "cy"})),
        ("unknownMember", member("removeMember", "ann", 4)),
        ("unknownVertex", member("removeMember", "ann", 5)),
        ("limit", member("addMember", "ann", 5)),
    ] {
        assert_eq!(daemon.failure(kind, "graph/mutate", batch(change))["data"]["index"], 1);
    }
    for change in [
        with(add_edge(1, 2), json!({"cost": -1})),
        with(add_edge(1, 2), json!({"cost": 1e300})),
        json!({"op": "setWeight", "id": 1, "weight": 2}),
    ] {
        assert_eq!(daemon.error("graph/mutate", batch(change))["code"], -32602);
    }
    let update = json!({"graph": "g", "update": true, "groups": [[1, 2, 3, 4]]});
    daemon.failure("limit", "graph/load", update);
    assert_eq!(daemon.call("graph/info", json!({"graph": "g"})), before);
    assert_eq!(groups_of(daemon, 1), json!(["ann"]));
}

#[test]
fn the_store_counts_groups_that_make_no_edge() {
    let daemon = &mut Daemon::with_flags(&["--max-store-bytes", "100000"]);
    daemon.failure("limit", "graph/load", json!({"graph": "g", "groups": vec![[1]; 1000]}));
    load(daemon, json!({"groups": vec![[1]; 400]}));
    daemon.failure("limit", "graph/fork", json!({"graph": "g", "as": "copy"}));
    let changes = Value::from_iter((0..400).map(|i| member("addMember", &format!("g{i}"), 1)));
    daemon.failure("limit", "graph/mutate", json!({"graph": "g", "changes": changes}));
}

#[test]
fn a_warning_names_the_groups_that_are_set_aside() {
    let daemon = &mut Daemon::start();
    let groups = json!({"dense": [1, 2, 3], "sparse": [3, 4]});
    let loaded = load(daemon, json!({"groups": groups, "maxGroupSize": 2}));
    let grown = daemon.mutate("g", json!([member("addMember", "sparse", 5)]));
    for (result, name, edges) in [(loaded, "dense", 1), (grown, "sparse", 0)] {
        assert!(result["warnings"][0]["message"].as_str().unwrap().contains(name), "{result}");
        assert_eq!(result["edges"], edges);
    }
}

/// Words of 5 letters from 4 that differ in at least 3 places. Those that agree in the same three
/// places form a clique, so there are at most 4^3 such words, and a Hamming code has that many.
#[test]
fn groups_prove_a_bound_but_only_while_they_are_cliques() {
    let daemon = &mut Daemon::start();
    let mut groups = Vec::new();
    for (i, j) in (0..5).flat_map(|i| (0..i).map(move |j| (2 * i, 2 * j))) {
        for rest in (0..1024).filter(|word| word & (3 << i | 3 << j) == 0) {
            // The multiplication hides the order of the words.
            let word = |x: u32| (rest | (x & 3) << i | (x >> 2) << j) * 389 % 1031;
            groups.push(Vec::from_iter((0..16).map(word)));
        }
    }
    load(daemon, json!({"groups": groups}));
    let task = json!({"graph": "g", "problem": "independentSet"});
    let result = daemon.call("graph/solve", with(task.clone(), json!({"explain": true})));
    assert_eq!((&result["bound"], &result["reason"]["bound"]), (&json!(64), &json!(64)));

    load(daemon, json!({"groups": [[1, 2, 3, 4]]}));
    let changes = [2, 3, 4].map(|v| json!({"op": "removeEdge", "u": 1, "v": v}));
    daemon.mutate("g", json!(changes));
    assert_eq!(daemon.call("graph/solve", task)["bound"], 2);
    assert_eq!(daemon.solve("g", "coloring")["bound"], 3);
}

#[test]
fn a_question_is_no_result() {
    let daemon = &mut Daemon::start();
    daemon.load("g", [[1, 2], [2, 3], [4, 5], [5, 6]]);
    let stable = json!({"graph": "g", "problem": "coloring", "repair": "stable"});
    let first = daemon.call("graph/solve", stable.clone());
    let color = first["solution"]["colors"][0][1].as_u64().unwrap();
    let change = pin("coloring", 1, json!({"color": 1 - color}));
    daemon.mutate("g", json!([change]));
    let asked = daemon.call("graph/vertex", json!({"graph": "g", "id": 1, "problem": "coloring"}));
    assert_eq!(asked["pin"], json!({"color": 1 - color}));
    assert_eq!(asked["options"], json!([{"color": color, "blockedBy": [2], "fits": false}]));
    assert_eq!(daemon.call("graph/solve", stable)["moved"], 3);
    assert_eq!(daemon.call("graph/pins", json!({"graph": "g"}))["pins"], json!([change]));
}

#[test]
fn an_export_warns_that_it_drops_costs() {
    let daemon = &mut Daemon::start();
    daemon.load("g", [[1, 2]]);
    daemon.mutate("g", json!([with(add_edge(2, 3), json!({"cost": 4}))]));
    let exported = daemon.call("graph/export", json!({"graph": "g", "format": "nodelink"}));
    let warning = &exported["warnings"][0];
    assert!(warning["kind"] == "costsDropped" && warning["count"] == 1, "{exported}");
}
