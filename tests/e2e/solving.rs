//! The params and results of `graph/solve` and `graph/analyze`.

use serde_json::{Value, json};

use crate::daemon::Daemon;
use crate::graphs::{Mirror, PROBLEMS, add_edge, cycle, endless, hard, random, with};

#[test]
fn each_algorithm_solves_each_problem() {
    let mut daemon = Daemon::start();
    daemon.load("g", random(12, 30, 1));
    for (problem, class) in
        PROBLEMS.into_iter().zip(["forest", "split", "split", "chordal", "cluster", "cograph"])
    {
        for algorithm in ["epa", "structuralRounding", "auto", "exact"] {
            let params =
                json!({"graph": "g", "problem": problem, "algorithm": algorithm, "class": class});
            let result = daemon.call("graph/solve", params);
            daemon.verify("g", &result);
            assert_eq!(result["modulator"].is_array(), algorithm == "structuralRounding");
            assert!(algorithm != "exact" || result["optimal"] == true, "{result}");
            let has_row =
                result["guarantees"].as_array().unwrap().iter().any(|row| row["class"] == class);
            assert!(has_row || algorithm == "structuralRounding", "{result}");
        }
    }
}

#[test]
fn refuses_what_cannot_be_promised() {
    let mut daemon = Daemon::start();
    daemon.load("g", [[1, 2], [2, 3], [3, 1], [4, 5]]);
    let solve = |problem, more| with(json!({"graph": "g", "problem": problem}), more);
    let bipartite = solve("vertexCover", json!({"algorithm": "epa", "class": "bipartite"}));
    let message = daemon.failure("unsupported", "graph/solve", bipartite)["message"].to_string();
    assert!(message.contains("paper") && message.contains("cograph, interval"), "{message}");

    let rounding = |modulator: Value| {
        solve(
            "vertexCover",
            json!({"algorithm": "structuralRounding", "class": "forest", "modulator": modulator}),
        )
    };
    let error = daemon.failure("notAModulator", "graph/solve", rounding(json!([4])));
    let mut obstruction: Vec<u32> =
        serde_json::from_value(error["data"]["obstruction"].clone()).unwrap();
    obstruction.sort_unstable();
    assert_eq!(obstruction, [1, 2, 3]);
    daemon.failure("unknownVertex", "graph/solve", rounding(json!([9])));
    assert_eq!(daemon.call("graph/solve", rounding(json!(["2", 2])))["modulator"], json!([2]));

    daemon.failure("infeasible", "graph/solve", solve("connectedVertexCover", json!({})));
    let each =
        daemon.call("graph/solve", solve("connectedVertexCover", json!({"perComponent": true})));
    assert_eq!(each["value"], 3);
}

#[test]
fn max_colors_tells_impossible_from_not_found() {
    let mut daemon = Daemon::start();
    daemon.load("odd", cycle(7));
    daemon.load("hard", hard());
    let mut outcome = |graph, most, milliseconds| {
        let params = json!({"graph": graph, "problem": "coloring", "maxColors": most, "timeLimitMs": milliseconds});
        daemon.call("graph/solve", params)["outcome"].take()
    };
    assert_eq!(outcome("odd", 2, 1e9), "impossible");
    assert_eq!(outcome("odd", 3, 1e9), "found");
    assert_eq!(outcome("hard", 60, 1e9), "found");
    assert_eq!(outcome("hard", 3, 1e9), "impossible");
    assert_eq!(outcome("hard", 17, 20.0), "notFound");
}

#[test]
fn a_delta_follows_the_change_and_a_forgotten_result_gets_the_whole() {
    let mut daemon = Daemon::start();
    daemon.load("g", random(4000, 12_000, 2));
    for problem in PROBLEMS {
        let first = daemon.solve("g", problem);
        daemon.mutate("g", json!([add_edge(problem, 0), add_edge(problem, 1)]));
        let since =
            json!({"graph": "g", "problem": problem, "previousResultId": first["resultId"]});
        let (second, mut mirror) = (daemon.call("graph/solve", since), Mirror::of(&first));
        assert!(second["delta"].to_string().len() < 400, "{}", second["delta"]);
        mirror.follow(&second);
        daemon.verify("g", &mirror.filling(&second));
    }
    daemon.load("small", cycle(3));
    let first = daemon.solve("small", "coloring");
    let since =
        json!({"graph": "small", "problem": "coloring", "previousResultId": first["resultId"]});
    let whole =
        (0..2000).position(|_| daemon.call("graph/solve", since.clone()).get("delta").is_none());
    assert_eq!(whole, Some(1023));
}

#[test]
fn a_vertex_that_takes_over_a_slot_shows_in_the_delta() {
    let mut daemon = Daemon::start();
    daemon.load("g", [["a", "b"], ["b", "c"], ["a", "c"]]);
    let firsts = ["coloring", "trianglePacking"].map(|problem| daemon.solve("g", problem));
    daemon.mutate(
        "g",
        json!([{"op": "removeVertex", "id": "c"}, add_edge("a", "d"), add_edge("b", "d")]),
    );
    for (first, removed) in firsts.iter().zip([json!(["c"]), json!([["a", "b", "c"]])]) {
        let since = json!({"graph": "g", "problem": first["problem"], "previousResultId": first["resultId"]});
        let delta = daemon.call("graph/solve", since)["delta"].take();
        assert_eq!(delta["removed"], removed);
        assert!(delta["added"].to_string().contains(r#""d""#), "{delta}");
    }
}

#[test]
fn a_worse_solution_never_replaces_the_kept_one() {
    let mut daemon = Daemon::start();
    daemon.load("g", hard());
    let best = daemon.solve("g", "coloring");
    let hasty = daemon.call(
        "graph/solve",
        json!({"graph": "g", "problem": "coloring", "fresh": true, "timeLimitMs": 0}),
    );
    daemon.verify("g", &hasty);
    assert!(hasty["value"].as_u64() > best["value"].as_u64());
    let since = json!({"graph": "g", "problem": "coloring", "previousResultId": hasty["resultId"]});
    let (again, mut mirror) = (daemon.call("graph/solve", since), Mirror::of(&hasty));
    mirror.follow(&again);
    assert_eq!((mirror, &again["bound"]), (Mirror::of(&best), &best["bound"]));
}

#[test]
fn a_hasty_solve_does_not_stand_in_for_the_default_work() {
    let mut daemon = Daemon::start();
    daemon.load("g", hard());
    let hasty =
        daemon.call("graph/solve", json!({"graph": "g", "problem": "coloring", "timeLimitMs": 0}));
    let default = daemon.solve("g", "coloring");
    assert!(default["value"].as_u64() < hasty["value"].as_u64());
    assert_eq!(default["guarantees"].as_array().unwrap().len(), 6);
}

#[test]
fn progress_begins_reports_and_ends_before_the_response() {
    let mut daemon = Daemon::start();
    daemon.load("g", hard());
    let start = std::time::Instant::now();
    let solve = daemon.send("graph/solve", with(endless("g"), json!({"workDoneToken": "t"})));
    let mut notes: Vec<Value> = (0..4).map(|_| daemon.notification("$/progress")).collect();
    daemon.cancel_and_confirm(solve);
    let most_reports = 1 + start.elapsed().as_millis() as usize / 100;
    notes.extend(daemon.unclaimed.drain(..).map(|mut note| note["params"].take()));
    let [begin, reports @ .., end] = &notes[..] else { panic!("{notes:?}") };
    assert_eq!([&begin["value"]["kind"], &end["value"]["kind"]], ["begin", "end"]);
    assert!(reports.len() <= most_reports && notes.iter().all(|note| note["token"] == "t"));
    let figures =
        reports.iter().map(|report| [&report["value"]["best"], &report["value"]["bound"]]);
    let figures: Vec<_> = figures.map(|pair| pair.map(|n| n.as_u64().unwrap())).collect();
    assert!(figures.is_sorted_by(|a, b| a[0] >= b[0] && a[1] <= b[1]), "{figures:?}");

    daemon.error("graph/load", json!({"graph": "h", "path": "missing", "workDoneToken": 0}));
    assert_eq!(
        daemon.unclaimed.back().unwrap()["params"],
        json!({"token": 0, "value": {"kind": "end"}})
    );
}

#[test]
fn analyze_bounds_k_and_names_the_culprits() {
    let mut daemon = Daemon::start();
    let vertices = json!([{"id": "hub", "weight": 0.5}]);
    let bow_tie = json!([["hub", 1], ["hub", 2], [1, 2], ["hub", 3], ["hub", 4], [3, 4]]);
    daemon.call("graph/load", json!({"graph": "g", "edges": bow_tie, "vertices": vertices}));
    let all = daemon.call("graph/analyze", json!({"graph": "g"}))["classes"].take();
    let members = all.as_array().unwrap().iter().filter(|row| row["member"] == true);
    let members: Value = members.map(|row| row["class"].clone()).collect();
    assert_eq!(members, json!(["cograph", "chordal", "interval", "planar", "p3k1Free"]));
    let params = json!({"graph": "g", "classes": ["forest"], "weighted": true});
    let forest = daemon.call("graph/analyze", params)["classes"][0].take();
    assert_eq!(json!([forest["upper"], forest["modulator"]]), json!([0.5, ["hub"]]));
    assert!(forest["lower"].as_f64().unwrap() <= 0.5 && forest["obstruction"].is_array());
}
