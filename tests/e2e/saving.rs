//! Saving a session, loading it again, and reverting to another graph.

use std::fs;

use serde_json::{Value, json};

use crate::command_line::run_in;
use crate::daemon::Daemon;
use crate::graphs::{Mirror, add_edge, cycle, hard, pin, random, start_endless, with};

const VERSION_1: &str = include_str!("cases/version-1.nearopt");
const PROBLEMS: [&str; 5] =
    ["vertexCover", "independentSet", "connectedVertexCover", "coloring", "trianglePacking"];

fn stable(daemon: &mut Daemon, graph: &str, problem: &str) -> Value {
    let params =
        json!({"graph": graph, "problem": problem, "repair": "stable", "perComponent": true});
    daemon.call("graph/solve", params)
}

/// The file of version 1 with one change, and a checksum that fits.
fn forged(old: &str, new: &str) -> String {
    assert!(VERSION_1.contains(old));
    let body = VERSION_1[..VERSION_1.find(r#"{"crc32""#).unwrap()].replacen(old, new, 1);
    let mut crc = flate2::Crc::new();
    crc.update(body.as_bytes());
    format!("{body}{{\"crc32\":{}}}\n", crc.sum())
}

#[test]
fn a_file_of_version_1_opens_and_is_saved_as_it_was() {
    assert!(include_str!("../../protocol/sessions.md").contains(VERSION_1));
    let (mut daemon, folder) = (Daemon::start(), tempfile::tempdir().unwrap());
    let path = folder.path().join("plan");
    fs::write(&path, format!("\u{feff}{}", VERSION_1.replace('\n', "\r\n"))).unwrap();
    assert_eq!(daemon.call("graph/load", json!({"graph": "g", "path": path}))["edges"], 6);
    daemon.call("graph/save", json!({"graph": "g", "path": path}));
    assert_eq!(fs::read_to_string(&path).unwrap(), VERSION_1);

    let cover = stable(&mut daemon, "g", "vertexCover");
    assert_eq!(cover["solution"]["vertices"], json!([7, "8", "Algebra", "Botany", "Optics"]));
    assert_eq!((&cover["value"], &cover["moved"]), (&json!(6.5), &json!(0)));
    let best = daemon.solve("g", "vertexCover");
    assert_eq!((&best["value"], &best["bound"]), (&json!(4.5), &json!(4.5)));
}

#[test]
fn a_new_process_goes_on_from_each_last_result() {
    let (mut first, folder) = (Daemon::start(), tempfile::tempdir().unwrap());
    let path = folder.path().join("plan.nearopt.gz");
    first.load("g", random(120, 700, 5));
    let changes = json!([
        {"op": "removeVertex", "id": 3}, {"op": "removeVertex", "id": 9}, add_edge("a\n\"b", 4),
        {"op": "setWeight", "id": 5, "weight": 0.125}, pin("coloring", 8, json!({"color": 6})),
    ]);
    first.mutate("g", changes);
    // The save is sent before these are answered, and still holds them.
    let params = |problem| json!({"graph": "g", "problem": problem, "perComponent": true});
    let ids = PROBLEMS.map(|problem| first.send("graph/solve", params(problem)));
    first.call("graph/save", json!({"graph": "g", "path": path}));

    let mut second = Daemon::start();
    for (problem, id) in PROBLEMS.into_iter().zip(ids) {
        let before = first.result(id);
        second.call("graph/load", json!({"graph": "g", "path": path, "replace": true}));
        second.call("graph/fork", json!({"graph": "g", "as": "h", "replace": true}));
        let after = stable(&mut second, "g", problem);
        assert_eq!((&after["moved"], &after["value"]), (&json!(0), &before["value"]));
        let ids = || (0..120).filter(|id| ![3, 9].contains(id));
        let placements = |result| ids().map(move |id| Mirror::of(result).placement(id));
        assert!(placements(&after).eq(placements(&before)), "{problem}");
        second.verify("g", &after);

        let best = second.call("graph/solve", with(params(problem), json!({"graph": "h"})));
        let gain = best["value"].as_f64().unwrap() - before["value"].as_f64().unwrap();
        let maximizes = ["independentSet", "trianglePacking"].contains(&problem);
        assert!(if maximizes { gain >= 0.0 } else { gain <= 0.0 }, "{problem}");
    }
    assert_eq!(second.call("graph/info", json!({"graph": "g"}))["pins"], 1);
}

#[test]
fn a_bad_file_is_refused_and_a_false_solution_is_mended() {
    let mut daemon = Daemon::start();
    daemon.load("g", cycle(9));
    let load = |text: &str| json!({"graph": "g", "text": text, "replace": true});
    for end in (1..VERSION_1.len() - 1).filter(|&end| VERSION_1.is_char_boundary(end)) {
        daemon.error("graph/load", load(&VERSION_1[..end]));
    }
    for (text, kind, words) in [
        (VERSION_1[..200].to_owned(), "parse", "cut off"),
        (VERSION_1.replace("2.5", "2.6"), "parse", "checksum"),
        (forged("Session\":1", "Session\":2"), "unsupported", "newer nearopt"),
        (forged("\"coloring\"", "\"tour\""), "parse", "upgrade"),
        (forged("[1,2]]", "[1,6]]"), "parse", "no vertex number 6"),
        (forged("[1,2]]", "[1,1]]"), "parse", "itself"),
        (forged("\"8\"", "\"7\""), "parse", "twice"),
        (forged("0.5", "-1"), "parse", "cost"),
        (forged("\"in\"", "{\"color\":1}"), "parse", "has no colour"),
    ] {
        let error = daemon.failure(kind, "graph/load", load(&text));
        assert!(error["message"].as_str().unwrap().contains(words), "{error}");
    }
    daemon.failure("unsupported", "graph/load", with(load(VERSION_1), json!({"complement": true})));
    assert_eq!(daemon.call("graph/info", json!({"graph": "g"}))["version"], 1);

    daemon.call("graph/load", load(&forged("[0,1,2,3,4]", "[5]")));
    let optics = json!({"graph": "g", "problem": "vertexCover", "id": "Optics"});
    assert_eq!(daemon.call("graph/vertex", optics)["chosen"], true);
    let mended = stable(&mut daemon, "g", "vertexCover");
    daemon.verify("g", &mended);
}

#[test]
fn a_save_stays_within_the_root_and_spares_the_graphs_own_file() {
    let (folder, outside) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let at = |name| folder.path().join(name);
    fs::write(at("g.txt"), "a b\n").unwrap();
    let mut daemon = Daemon::with_flags(&["--root", folder.path().to_str().unwrap()]);
    daemon.call("graph/load", json!({"graph": "g", "path": at("g.txt")}));
    daemon.failure(
        "forbidden",
        "graph/save",
        json!({"graph": "g", "path": outside.path().join("s")}),
    );
    let error = daemon.error("graph/save", json!({"graph": "g", "path": at("g.txt")}));
    assert_eq!(error["data"]["field"], "path");
    daemon.call("graph/save", json!({"graph": "g", "path": at("s")}));
    daemon.call("graph/load", json!({"graph": "s", "path": at("s")}));
    let error =
        daemon.error("graph/export", json!({"graph": "s", "format": "csv", "path": at("s")}));
    assert_eq!(error["data"]["field"], "path");
    assert_eq!(fs::read_to_string(at("g.txt")).unwrap(), "a b\n");
}

#[test]
fn the_command_line_saves_a_session_and_goes_on_from_it() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name| folder.path().join(name);
    fs::write(at("g.txt"), "a b\nb c\n").unwrap();
    fs::write(at("pins.csv"), "vertex,pin\na,2\n").unwrap();
    fs::write(at("start.csv"), "vertex,color\na,2\nb,5\nc,4\n").unwrap();
    let run = |line: &str| run_in(&folder, line, "");
    let first = "solve g.txt -p coloring --pins pins.csv --start start.csv --repair stable";
    assert_eq!(run(&format!("{first} --save g.txt")).code, 2);
    assert_eq!(fs::read_to_string(at("g.txt")).unwrap(), "a b\nb c\n");
    assert_eq!(run(&format!("{first} --save s")).code, 0);
    assert_eq!(run("solve s -p vertex-cover --save s").code, 0);
    assert_eq!(run("convert s s --to csv").code, 2);
    assert_eq!(run("convert s --to csv").code, 0);
    let solve = |more: &str| -> Value {
        serde_json::from_str(&run(&format!("solve s -p coloring --json{more}")).out).unwrap()
    };
    assert_eq!(
        solve(" --repair stable")["solution"]["colors"],
        json!([["a", 2], ["b", 5], ["c", 4]])
    );
    assert_eq!(solve("")["value"], 3);
}

#[test]
fn a_revert_brings_back_the_plan_and_the_watch_goes_on() {
    let mut daemon = Daemon::start();
    daemon.load("g", random(40, 150, 2));
    let watch = json!({"graph": "g", "problem": "coloring", "repair": "stable"});
    let before = daemon.call("graph/watch", watch);
    let (mut mirror, plan) = (Mirror::of(&before), Mirror::of(&before));
    let mut follow_to = |daemon: &mut Daemon, version: &Value| loop {
        let update = daemon.notification("solution/changed");
        mirror.follow(&update);
        if update["version"] == *version {
            break mirror.clone();
        }
    };
    daemon.call("graph/fork", json!({"graph": "g", "as": "earlier"}));
    let changes = json!([
        {"op": "removeVertex", "id": 3}, add_edge("new", 4), pin("coloring", 8, json!({"color": 9})),
    ]);
    let edited = daemon.mutate("g", changes);
    assert_ne!(follow_to(&mut daemon, &edited["version"]), plan);
    let tried = stable(&mut daemon, "g", "coloring");

    daemon.failure("unknownGraph", "graph/revert", json!({"graph": "g", "to": "none"}));
    daemon.failure("unknownGraph", "graph/revert", json!({"graph": "none", "to": "g"}));
    let reverted = daemon.call("graph/revert", json!({"graph": "g", "to": "earlier"}));
    assert_eq!(reverted, json!({"version": 3, "vertices": 40, "edges": 150}));
    assert_eq!(follow_to(&mut daemon, &reverted["version"]), plan);
    assert_eq!(daemon.call("graph/info", json!({"graph": "g"})).get("pins"), None);

    let params = json!({"graph": "g", "problem": "coloring", "repair": "stable"});
    let since = with(params, json!({"previousResultId": tried["resultId"]}));
    let (mut client, back) = (Mirror::of(&tried), daemon.call("graph/solve", since));
    client.follow(&back);
    assert!(back.get("delta").is_some() && client == plan);
    assert_eq!(daemon.call("graph/revert", json!({"graph": "g", "to": "g"}))["version"], 4);
}

#[test]
fn a_timed_solve_holds_up_neither_a_save_nor_a_revert() {
    let (mut daemon, folder) = (Daemon::start(), tempfile::tempdir().unwrap());
    daemon.load("g", hard());
    daemon.load("small", cycle(4));
    let (id, _) = start_endless(&mut daemon, "g");
    daemon.call("graph/save", json!({"graph": "g", "path": folder.path().join("s")}));
    daemon.call("graph/revert", json!({"graph": "g", "to": "small"}));
    daemon.notify("$/finishRequest", json!({"id": id}));
    assert_eq!(daemon.result(id)["version"], 1);
    assert_eq!(stable(&mut daemon, "g", "coloring")["value"], 2);
}
