//! Pins as edits: what is refused, what a solve says when they conflict, and where they go.

use serde_json::{Value, json};

use crate::daemon::Daemon;
use crate::graphs::{Mirror, add_edge, cycle, pin, remove_edge};

fn with_star() -> Daemon {
    let mut daemon = Daemon::start();
    daemon.load("g", [["hub", "a"], ["hub", "b"], ["hub", "c"]]);
    daemon
}

fn info(daemon: &mut Daemon, graph: &str) -> Value {
    daemon.call("graph/info", json!({"graph": graph}))
}

#[test]
fn a_bad_pin_names_its_field_and_changes_nothing() {
    let mut daemon = with_star();
    let good = pin("coloring", "a", json!({"color": 1}));
    for (problem, how, field) in [
        ("coloring", json!({"color": -1}), "color"),
        ("coloring", json!({"color": 1.5}), "color"),
        ("coloring", json!({"color": 4_000_000_000u32}), "color"),
        ("coloring", json!({"avoid": [0, 70_000]}), "avoid"),
        ("coloring", json!({"color": 1, "avoid": [0]}), "avoid"),
        ("coloring", json!({"in": true}), "in"),
        ("coloring", json!({}), "color"),
        ("vertexCover", json!({"color": 1}), "color"),
        ("vertexCover", json!({"in": true, "avoid": [1]}), "avoid"),
        ("vertexCover", json!({"in": true, "weight": 1}), "weight"),
        ("vertexCover", json!({}), "in"),
        ("vertexCover", json!({"op": "unpin", "in": true}), "in"),
        ("trianglePacking", json!({"in": true}), "in"),
        ("domination", json!({"in": true}), "problem"),
    ] {
        let changes = json!([good, pin(problem, "hub", how)]);
        let error = daemon.error("graph/mutate", json!({"graph": "g", "changes": changes}));
        assert_eq!(error["data"]["field"], format!("changes[1].{field}"), "{error}");
    }
    let changes = json!([good, pin("coloring", "nobody", json!({"color": 0}))]);
    daemon.failure("unknownVertex", "graph/mutate", json!({"graph": "g", "changes": changes}));
    let info = info(&mut daemon, "g");
    assert!(info["version"] == 1 && info.get("pins").is_none(), "{info}");
}

#[test]
fn conflicting_pins_are_accepted_and_the_solve_names_only_the_culprits() {
    for (problem, conflicting, harmless) in [
        ("vertexCover", json!({"in": false}), json!({"in": true})),
        ("independentSet", json!({"in": true}), json!({"in": false})),
        ("connectedVertexCover", json!({"in": false}), json!({"in": true})),
        ("coloring", json!({"color": 3}), json!({"avoid": [0]})),
    ] {
        // Once found by a full solve, and once by a repair.
        for is_solved_first in [false, true] {
            let mut daemon = Daemon::start();
            daemon.load("g", cycle(30));
            is_solved_first.then(|| daemon.solve("g", problem));
            let mut changes: Vec<Value> =
                (10..20).map(|v| pin(problem, v, harmless.clone())).collect();
            changes.extend([4, 5].map(|v| pin(problem, v, conflicting.clone())));
            daemon.mutate("g", json!(changes));
            let error = daemon.failure(
                "infeasible",
                "graph/solve",
                json!({"graph": "g", "problem": problem}),
            );
            let culprits = &error["data"]["vertices"];
            assert!(*culprits == json!([4, 5]) || *culprits == json!([5, 4]), "{error}");
            daemon.mutate("g", json!([{"op": "unpin", "problem": problem, "id": 5}]));
            let result = daemon.solve("g", problem);
            daemon.verify("g", &result);
        }
    }
}

#[test]
fn a_pin_is_replaced_is_forked_and_goes_with_its_vertex() {
    let mut daemon = with_star();
    let pins = [true, false].map(|is_in| pin("vertexCover", "hub", json!({"in": is_in})));
    daemon.mutate("g", json!(pins));
    daemon.call("graph/fork", json!({"graph": "g", "as": "copy"}));
    assert_eq!(daemon.solve("g", "connectedVertexCover")["value"], 1, "it has pins of its own");
    let anew =
        [json!({"op": "removeVertex", "id": "hub"}), add_edge("hub", "a"), add_edge("hub", "b")];
    daemon.mutate("g", json!(anew));
    assert_eq!(daemon.solve("g", "vertexCover")["value"], 1);
    let pinned = daemon.solve("copy", "vertexCover");
    assert!(pinned["value"] == 3 && pinned["optimal"] == true, "{pinned}");
    assert_eq!(info(&mut daemon, "copy")["pins"], 1);
    let exported = daemon.call("graph/export", json!({"graph": "copy", "format": "nodelink"}));
    assert_eq!(exported["warnings"][0]["kind"], "pinsDropped");
}

#[test]
fn verify_checks_pins_and_counts_colours_up_to_the_highest() {
    let mut daemon = with_star();
    let verify = |daemon: &mut Daemon, hub: u32| {
        let solution = json!({"colors": [["hub", hub], ["a", 0], ["b", 0], ["c", 0]]});
        daemon.call(
            "graph/verify",
            json!({"graph": "g", "problem": "coloring", "solution": solution}),
        )
    };
    assert_eq!(
        verify(&mut daemon, 4),
        json!({"valid": true, "value": 2, "violations": [], "violationCount": 0})
    );
    daemon.mutate("g", json!([pin("coloring", "hub", json!({"avoid": [1, 2]}))]));
    assert_eq!(
        verify(&mut daemon, 4),
        json!({"valid": true, "value": 5, "violations": [], "violationCount": 0})
    );
    let violation = &verify(&mut daemon, 2)["violation"];
    assert_eq!(
        (&violation["kind"], &violation["vertices"]),
        (&json!("brokenPin"), &json!(["hub"]))
    );
}

#[test]
fn a_watch_follows_pins_through_infeasibility() {
    let mut daemon = Daemon::start();
    daemon.load("g", cycle(6));
    let params = json!({"graph": "g", "problem": "coloring", "repair": "stable"});
    let mut colors = Mirror::of(&daemon.call("graph/watch", params));
    let before = colors.clone();
    let color = json!({"color": colors.placement(0)});
    daemon.mutate("g", json!([0, 1].map(|v| pin("coloring", v, color.clone()))));
    assert_eq!(daemon.notification("solution/failed")["error"]["data"]["kind"], "infeasible");
    daemon.mutate("g", json!([remove_edge(0, 1), remove_edge(1, 2)]));
    let changed = daemon.notification("solution/changed");
    colors.follow(&changed);
    assert_eq!(changed["moved"], 1);
    assert!((0..6).all(|v| (colors.placement(v) == before.placement(v)) == (v != 1)));
}
