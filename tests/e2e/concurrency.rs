//! Pipelining, cancels, and graphs that change or vanish in mid-solve.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::daemon::{Daemon, request};
use crate::graphs::*;

#[test]
fn long_solves_delay_no_edit_small_solve_or_cancel() {
    let mut daemon = Daemon::start();
    daemon.load("hard", hard());
    let crowd = std::thread::available_parallelism().unwrap().get() + 2;
    let solves: Vec<u64> = (0..crowd).map(|_| start_endless(&mut daemon, "hard").0).collect();
    assert_eq!(daemon.mutate("hard", json!([add_edge("a", "b")]))["version"], 2);
    daemon.load("small", cycle(5));
    assert_eq!(daemon.solve("small", "vertexCover")["value"], 3);
    assert_eq!(daemon.solve("hard", "trianglePacking")["version"], 2);
    assert!(!solves.iter().any(|&id| daemon.has_answered(id)));
    solves.into_iter().for_each(|id| daemon.cancel_and_confirm(id));
}

#[test]
#[cfg(unix)]
fn a_stuck_load_delays_no_other_graph_and_can_be_cancelled() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("pipe");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let mut daemon = Daemon::start();
    daemon.load("g", cycle(3));
    let load = daemon.send("graph/load", json!({"graph": "g", "path": pipe, "replace": true}));
    let edit = daemon.send("graph/mutate", json!({"graph": "g", "changes": [add_edge(7, 8)]}));
    let info = daemon.send("graph/info", json!({"graph": "g"}));
    daemon.load("other", cycle(4));
    assert_eq!(daemon.call("graph/list", json!({}))["graphs"].as_array().unwrap().len(), 2);
    assert!(!daemon.has_answered(edit));
    daemon.cancel_and_confirm(edit);
    daemon.cancel_and_confirm(load);
    let info = daemon.result(info);
    assert_eq!([&info["version"], &info["vertices"]], [1, 3]);
}

#[test]
fn pipelining_changes_no_untimed_answer() {
    for (n, m) in [(60, 200), (2500, 8000)] {
        let mut rng = Rng::with_seed(n.into());
        let mut script = vec![("graph/load", json!({"graph": "g", "edges": random(n, m, 3)}))];
        for step in 0..40 {
            let graph = if step > 3 && rng.bool() { "fork" } else { "g" };
            let v = rng.u32(..n);
            let mut changes: Vec<_> = (0..3).map(|_| add_edge(v, rng.u32(..n + 5))).collect();
            changes.push(json!({"op": "removeVertex", "id": rng.u32(..2 * n)}));
            changes.truncate(rng.usize(3..=4));
            script.push(("graph/mutate", json!({"graph": graph, "changes": changes})));
            let problem = ["vertexCover", "coloring"][step % 2];
            script.push((
                "graph/solve",
                json!({"graph": graph, "problem": problem, "fresh": step == 20}),
            ));
            script.extend((step == 3).then(|| ("graph/fork", json!({"graph": "g", "as": "fork"}))));
        }
        let run = |window: usize| -> Vec<Value> {
            let mut daemon = Daemon::start();
            let in_turn = |burst: &[(&str, Value)]| {
                let ids: Vec<u64> = burst
                    .iter()
                    .map(|(method, params)| daemon.send(method, params.clone()))
                    .collect();
                ids.into_iter().map(|id| daemon.response(id)).collect::<Vec<_>>()
            };
            script.chunks(window).flat_map(in_turn).collect()
        };
        let patient = run(1);
        for window in [7, script.len()] {
            let first_difference = run(window).iter().zip(&patient).position(|(a, b)| a != b);
            assert_eq!(first_difference, None, "{n} vertices, {window} requests at a time");
        }
    }
}

#[test]
fn a_cancelled_solve_leaves_its_best_for_the_next() {
    let mut daemon = Daemon::start();
    daemon.load("g", hard());
    let hasty = json!({"graph": "g", "problem": "coloring", "timeLimitMs": 0});
    let from_nothing = daemon.call("graph/solve", hasty.clone())["value"].as_u64();
    let (solve, mut report) = start_endless(&mut daemon, "g");
    while report["best"].as_u64().unwrap() + 3 > from_nothing.unwrap() {
        report = daemon.claim(|message| message["params"]["value"]["kind"] == "report")["params"]["value"].take();
    }
    daemon.mutate("g", json!([add_edge("late", 0)]));
    daemon.cancel_and_confirm(solve);
    let next = daemon.call("graph/solve", hasty);
    assert!(next["value"].as_u64() <= report["best"].as_u64(), "{report}: {}", next["value"]);
    daemon.verify("g", &next);
}

#[test]
fn a_solve_answers_for_the_version_it_was_sent_at() {
    let mut daemon = Daemon::start();
    daemon.load("original", hard());
    let timed = json!({"graph": "g", "problem": "coloring", "timeLimitMs": 100, "threads": 1});
    let mut solves = Vec::new();
    for (method, params) in [
        ("graph/mutate", json!({"graph": "g", "changes": [{"op": "removeVertex", "id": 0}]})),
        ("graph/load", json!({"graph": "g", "edges": cycle(3), "replace": true})),
        ("graph/drop", json!({"graph": "g"})),
    ] {
        daemon.call("graph/fork", json!({"graph": "original", "as": "g", "replace": true}));
        solves.push(daemon.send("graph/solve", timed.clone()));
        daemon.call(method, params);
    }
    daemon.load("g", cycle(4));
    for solve in solves {
        let result = daemon.result(solve);
        daemon.verify("original", &result);
    }
    assert_eq!(daemon.solve("g", "coloring")["value"], 2);
}

#[test]
fn a_cancel_in_any_phase_gets_one_answer_and_a_matching_effect() {
    let mut daemon = Daemon::start();
    let (text, changes) = (edge_list(&random(5000, 20_000, 4)), vec![add_edge("x", "y"); 3000]);
    daemon.call("graph/load", json!({"graph": "g", "text": text}));
    let mut version = 1;
    for pause in [0, 100, 400, 1600, 6400, 25_600] {
        for (method, params) in [
            ("graph/load", json!({"text": text, "replace": true})),
            ("graph/mutate", json!({"changes": changes})),
            ("graph/solve", json!({"problem": "vertexCover", "fresh": true})),
            ("graph/analyze", json!({})),
            ("graph/export", json!({"format": "graphml", "problem": "coloring"})),
        ] {
            let id = daemon.send(method, with(params, json!({"graph": "g", "workDoneToken": 1})));
            std::thread::sleep(std::time::Duration::from_micros(pause));
            daemon.cancel(id);
            let response = daemon.response(id);
            assert!(
                response["result"].is_object() || response["error"]["code"] == -32800,
                "{response}"
            );
            version = response["result"]["version"].as_u64().unwrap_or(version);
            assert_eq!(daemon.unclaimed.back().unwrap()["params"]["value"]["kind"], "end");
            daemon.unclaimed.clear();
            assert_eq!(daemon.call("graph/info", json!({"graph": "g"}))["version"], version);
        }
    }
}

#[test]
fn requests_that_share_an_id_are_each_answered() {
    let mut daemon = Daemon::start();
    daemon.load("g", hard());
    for (method, params) in
        [("graph/solve", endless("g")), ("graph/solve", endless("g")), ("graph/list", json!({}))]
    {
        daemon.send_text(request(-5, method, params).to_string());
    }
    assert!(daemon.next()["result"].is_object());
    daemon.send_text(r#"{"jsonrpc":"2.0","method":"$\/cancelRequest","params":{"id":-5.0}}"#);
    for _ in 0..2 {
        let response = daemon.next();
        assert_eq!([&response["id"], &response["error"]["code"]], [-5, -32800]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_client_that_stops_reading_fills_no_memory_and_loses_no_answer() {
    let mut daemon = Daemon::start();
    let long_names: Vec<String> = (0..1000).map(|v| format!("{v:x>1000}")).collect();
    daemon.call("graph/load", json!({"graph": "g", "edges": [], "vertices": long_names}));
    daemon.solve("g", "independentSet");
    let solve =
        request("a megabyte", "graph/solve", json!({"graph": "g", "problem": "independentSet"}));
    (0..150).for_each(|_| daemon.send_text(solve.to_string()));
    let mut last = 0;
    crate::daemon::eventually("memory stops growing", || {
        std::thread::sleep(std::time::Duration::from_millis(300));
        (std::mem::replace(&mut last, daemon.memory("VmRSS")) == last).then_some(())
    });
    assert!((0..150).all(|_| daemon.read_text().len() > 1_000_000));
    let peak = daemon.memory("VmHWM");
    assert!(peak < 100 << 20, "{peak}");
}
