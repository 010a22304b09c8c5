//! The modes of repair, `start` and `moved`.

use serde_json::{Value, json};

use crate::daemon::Daemon;
use crate::graphs::{Mirror, PROBLEMS, add_edge, cycle, random, remove_edge, with};

fn solve(daemon: &mut Daemon, problem: &str, more: Value) -> Value {
    daemon.call("graph/solve", with(json!({"graph": "g", "problem": problem}), more))
}

/// Valid on K6 and on what is left of it, and as poor as can be.
fn poor_solution(problem: &str) -> Value {
    match problem {
        "coloring" => json!({"colors": (0..6).map(|v| [v, 2 * v]).collect::<Vec<_>>()}),
        "trianglePacking" => json!({"triangles": []}),
        "independentSet" | "clique" => json!({"vertices": []}),
        _ => json!({"vertices": [0, 1, 2, 3, 4, 5]}),
    }
}

fn with_nearly_complete_graph() -> Daemon {
    let mut daemon = Daemon::start();
    let pairs = (0..6).flat_map(|v| (0..v).map(move |u| (u, v)));
    daemon.load("g", pairs.filter(|&pair| pair != (0, 1)).collect::<Vec<_>>());
    daemon
}

#[test]
fn a_stable_start_replaces_a_better_solution_and_stays_until_best_is_asked_for() {
    for problem in PROBLEMS {
        let (mut daemon, poor) = (with_nearly_complete_graph(), poor_solution(problem));
        let best = daemon.solve("g", problem);
        let kept = solve(&mut daemon, problem, json!({"start": poor, "repair": "stable"}));
        assert_eq!((&kept["solution"], &kept["moved"]), (&poor, &json!(0)));
        assert_eq!((&kept["bound"], &kept["optimal"]), (&best["value"], &json!(false)));

        daemon.mutate("g", json!([remove_edge(2, 3)]));
        daemon.call("graph/export", json!({"graph": "g", "format": "dot", "problem": problem}));
        for more in [json!({}), json!({"timeLimitMs": 20})] {
            let kept = solve(&mut daemon, problem, with(more, json!({"repair": "stable"})));
            assert_eq!((&kept["solution"], &kept["moved"]), (&poor, &json!(0)));
        }
        let improved = daemon.solve("g", problem);
        assert!(improved["optimal"] == true && improved.get("moved").is_none(), "{improved}");
    }
}

#[test]
fn stable_keeps_the_last_result_whichever_algorithm_gave_it() {
    let mut daemon = Daemon::start();
    daemon.load("g", random(300, 1500, 1));
    let best = daemon.solve("g", "vertexCover");
    let last = solve(&mut daemon, "vertexCover", json!({"algorithm": "epa", "class": "forest"}));
    assert_ne!(last["value"], best["value"]);
    let kept = solve(&mut daemon, "vertexCover", json!({"repair": "stable"}));
    assert_eq!(kept["solution"], last["solution"]);
}

#[test]
fn a_start_may_be_invalid_incomplete_and_out_of_date() {
    let mut daemon = Daemon::start();
    daemon.load("g", cycle(6));
    // 1 clashes with both neighbours, 5 has no colour, and 9 is gone.
    let colors = json!({"colors": [[0, 7], [1, 7], [2, 7], [3, 2], ["4", 7], [9, 0], [0, 1]]});
    let result = solve(&mut daemon, "coloring", json!({"start": colors, "repair": "stable"}));
    let expected = json!({"colors": [[0, 7], [1, 2], [2, 7], [3, 2], [4, 7], [5, 2]]});
    assert_eq!((&result["solution"], &result["moved"]), (&expected, &json!(1)));

    // An unlisted vertex is out, so taking it in is a move.
    let result = solve(&mut daemon, "vertexCover", json!({"start": {"vertices": [1, 3, 9]}}));
    assert_eq!((&result["solution"]["vertices"], &result["moved"]), (&json!([1, 3, 5]), &json!(1)));

    daemon.mutate("g", json!([add_edge(0, 2)]));
    let triangles = json!({"triangles": [[2, 3, 4], [2, 1, 0], [5, 5, 9]]});
    let result = solve(&mut daemon, "trianglePacking", json!({"start": triangles}));
    assert_eq!(result["solution"]["triangles"], json!([[0, 1, 2]]));
}

#[test]
fn options_at_odds_with_start_or_stable_are_refused() {
    let mut daemon = with_nearly_complete_graph();
    for (more, field) in [
        (json!({"start": {"vertices": [0]}}), "start"),
        (json!({"start": {"colors": [[0, 1_000_000]]}}), "start"),
        (json!({"start": {"colors": []}, "algorithm": "epa", "class": "chordal"}), "start"),
        (json!({"repair": "stable", "algorithm": "exact"}), "repair"),
        (json!({"repair": "gentle"}), "repair"),
    ] {
        let error =
            daemon.error("graph/solve", with(json!({"graph": "g", "problem": "coloring"}), more));
        assert_eq!(error["data"]["field"], field, "{error}");
    }
}

#[test]
fn a_stable_watch_gains_a_bound_in_the_background_and_moves_nothing() {
    let edges = random(60, 600, 1);
    // A background search has a deadline, which a busy machine may miss, so this tries until one
    // gets far enough.
    let [first, changed] = crate::daemon::eventually("a background search ends in time", || {
        let mut daemon = Daemon::start();
        daemon.load("g", &edges);
        let more = json!({"start": {"vertices": edges.concat()}, "repair": "stable"});
        daemon.call("graph/watch", with(json!({"graph": "g", "problem": "vertexCover"}), more));
        // The first solve proves the best possible bound, so edits must weaken it.
        daemon.mutate("g", edges[..40].iter().map(|&[u, v]| remove_edge(u, v)).collect());
        let first = daemon.claim(|news| news["params"]["version"] == 2)["params"].take();
        Some([first, daemon.next_within(std::time::Duration::from_secs(5))?["params"].take()])
    });
    assert!(changed["bound"].as_u64() > first["bound"].as_u64(), "{changed}");
    assert_eq!((&changed["value"], &changed["moved"]), (&first["value"], &json!(0)));
}

#[test]
fn a_batch_too_large_to_repair_is_still_stable() {
    let (mut daemon, edges) = (Daemon::start(), random(400, 6000, 2));
    for problem in ["vertexCover", "independentSet", "coloring"] {
        daemon.call("graph/load", json!({"graph": "g", "edges": edges, "replace": true}));
        let before = Mirror::of(&daemon.solve("g", problem));
        let distinct: std::collections::BTreeSet<_> =
            edges.iter().map(|&[u, v]| (u.min(v), u.max(v))).filter(|(u, v)| u != v).collect();
        daemon.mutate("g", distinct.iter().skip(500).map(|&(u, v)| remove_edge(u, v)).collect());
        assert_eq!(Mirror::of(&solve(&mut daemon, problem, json!({"repair": "stable"}))), before);
    }
}

#[test]
fn max_colors_goes_wherever_the_problem_does() {
    let mut daemon = Daemon::start();
    daemon.load("g", crate::graphs::cycle(6));
    let task = json!({"graph": "g", "problem": "coloring", "maxColors": 2});
    let first = daemon.call("graph/watch", task.clone());
    assert_eq!(first["outcome"], "found");
    daemon.mutate("g", json!([add_edge(0, 2)]));
    assert_eq!(daemon.notification("solution/changed")["outcome"], "impossible");
    let solution = json!({"solution": daemon.solve("g", "coloring")["solution"]});
    let verdict = daemon.call("graph/verify", with(task.clone(), solution));
    assert_eq!(verdict["violation"]["kind"], "tooManyColors");
    assert_eq!(daemon.call("graph/certify", task.clone())["certifiedBound"], 3);

    let cover = with(task, json!({"problem": "vertexCover"}));
    let solution = json!({"solution": {"vertices": []}});
    for (method, more) in [
        ("graph/watch", json!({})),
        ("graph/certify", json!({})),
        ("graph/verify", solution),
        ("graph/export", json!({"format": "dot"})),
    ] {
        let error = daemon.error(method, with(cover.clone(), more));
        assert_eq!(error["data"]["field"], "maxColors", "{method}");
    }
}
