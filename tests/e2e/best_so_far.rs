//! Partial results, finishing a request early, and the output of a solve that is killed.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::daemon::{Daemon, Process, eventually, nearopt};
use crate::graphs::{Mirror, edge_list, endless, hard, pin, random, start_endless, with};

fn partial(daemon: &mut Daemon, token: &str) -> Value {
    daemon.claim(|message| message["params"]["token"] == token)["params"]["value"].take()
}

/// Finishes the request `id`, and returns its result and the partial results not yet claimed.
fn finish(daemon: &mut Daemon, id: u64) -> (Value, Vec<Value>) {
    daemon.notify("$/finishRequest", json!({"id": id}));
    let result = daemon.result(id);
    (result, daemon.unclaimed.drain(..).map(|mut it| it["params"]["value"].take()).collect())
}

#[test]
fn partial_results_are_valid_under_pins_and_each_is_better() {
    let mut daemon = Daemon::start();
    daemon.load("g", random(600, 5_000, 3));
    for (problem, sign, pins) in [
        ("vertexCover", -1.0, [json!({"in": true}), json!({"in": false})]),
        ("independentSet", 1.0, [json!({"in": true}), json!({"in": false})]),
        ("connectedVertexCover", -1.0, [json!({"in": true}), json!({"in": false})]),
        ("coloring", -1.0, [json!({"color": 2}), json!({"avoid": [0, 1]})]),
        ("trianglePacking", 1.0, [json!({"in": false}), json!({"in": false})]),
    ] {
        let pins: Vec<_> = (5..).zip(pins).map(|(id, how)| pin(problem, id, how)).collect();
        let version = daemon.mutate("g", json!(pins))["version"].take();
        let more = json!({"problem": problem, "partialResultToken": problem});
        let (began, id) = (Instant::now(), daemon.send("graph/solve", with(endless("g"), more)));
        let mut partials = vec![partial(&mut daemon, problem)];
        let next = daemon.next_within(Duration::from_secs(2));
        daemon.unclaimed.extend(next);
        let (last, later) = finish(&mut daemon, id);
        partials.extend(later);
        assert!(partials.len() as f64 <= 1.0 + 10.0 * began.elapsed().as_secs_f64());

        let number = |result: &Value, name| sign * result[name].as_f64().unwrap();
        let mut mirror = Mirror::default();
        for (index, result) in partials.iter().enumerate() {
            assert_eq!(result.get("delta").is_some(), index > 0);
            assert_eq!(result["version"], version);
            mirror.follow(result);
            daemon.verify("g", &mirror.filling(result));
            assert!(number(result, "value") <= number(&last, "value"));
            assert!(number(result, "bound") >= number(&last, "bound"));
        }
        assert!(partials.is_sorted_by(|a, b| number(a, "value") < number(b, "value")));
        daemon.verify("g", &last);
    }
}

#[test]
fn a_stable_solve_shows_only_the_plan_that_it_keeps() {
    let mut daemon = Daemon::start();
    daemon.load("g", hard());
    let start = json!({"colors": (0..200).map(|v| [v, v]).collect::<Vec<_>>()});
    let more = json!({"repair": "stable", "start": start, "partialResultToken": "p"});
    let id = daemon.send("graph/solve", with(endless("g"), more));
    let first = partial(&mut daemon, "p");
    let (last, later) = finish(&mut daemon, id);
    assert_eq!((&first["solution"], &last["solution"], later.len()), (&start, &start, 0));
}

#[test]
fn finishing_answers_a_search_and_leaves_other_requests_alone() {
    let mut daemon = Daemon::start();
    let edges = random(3_000, 30_000, 1);
    let id = daemon.send("graph/load", json!({"graph": "large", "text": edge_list(&edges)}));
    assert_eq!(finish(&mut daemon, id).0["edges"], edges.len());

    daemon.load("g", hard());
    let (id, report) = start_endless(&mut daemon, "g");
    let result = finish(&mut daemon, id).0;
    assert!(result["value"].as_u64() <= report["best"].as_u64());
    daemon.verify("g", &result);
    for (method, params, member) in [
        ("graph/solve", json!({"problem": "coloring", "algorithm": "exact"}), "solution"),
        ("graph/analyze", json!({"timeLimitMs": 1e9}), "classes"),
        ("graph/certify", json!({"problem": "coloring", "timeLimitMs": 1e9}), "certificate"),
    ] {
        let id = daemon.send(method, with(params, json!({"graph": "g"})));
        assert!(finish(&mut daemon, id).0.get(member).is_some());
    }
}

#[test]
fn a_timed_solve_that_is_killed_leaves_a_valid_output() {
    let (folder, edges) = (tempfile::tempdir().unwrap(), hard());
    std::fs::write(folder.path().join("g.txt"), edge_list(&edges)).unwrap();
    let words = "solve g.txt -p coloring -t 100m --threads 1 -o plan.json";
    let solving = Process::start(nearopt(&Vec::from_iter(words.split(' '))).current_dir(&folder));
    let text = eventually("it is written", || std::fs::read(folder.path().join("plan.json")).ok());
    drop(solving);
    let result: Value = serde_json::from_slice(&text).unwrap();
    let colors: Vec<[usize; 2]> =
        serde_json::from_value(result["solution"]["colors"].clone()).unwrap();
    assert!(edges.iter().all(|ends| colors[ends[0] as usize][1] != colors[ends[1] as usize][1]));
    assert_eq!(result["value"], BTreeSet::from_iter(colors.iter().map(|it| it[1])).len());
    assert_eq!(result["interrupted"], true);
}
