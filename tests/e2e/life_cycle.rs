//! How the daemon starts and ends.

use std::io::{Read, Write};

use serde_json::json;

use crate::daemon::{Daemon, Framing, Process, exit_of, nearopt, nearopt_after, request};
use crate::graphs::{cycle, endless, hard, start_endless};

#[test]
fn initialize_lists_the_capabilities() {
    let result = Daemon::with_flags(&["--max-edges", "77"]).call("initialize", json!({}));
    assert_eq!(result["serverInfo"]["version"], env!("CARGO_PKG_VERSION"));
    assert!(result["protocolVersion"].is_string());
    let count = |list: &str| result["capabilities"][list].as_array().unwrap().len();
    assert_eq!(["problems", "classes", "formats"].map(count), [7, 11, 14]);
    assert_eq!(result["capabilities"]["limits"]["edges"], 77);
}

#[test]
fn exit_succeeds_only_after_shutdown() {
    let mut daemon = Daemon::start();
    assert_eq!(daemon.call("shutdown", json!(null)), json!(null));
    assert_eq!(daemon.error("graph/list", json!({}))["code"], -32600);
    daemon.notify("exit", json!(null));
    assert_eq!(daemon.exit_code(), Some(0));

    let mut daemon = Daemon::start();
    daemon.notify("exit", json!(null));
    assert_eq!(daemon.exit_code(), Some(1));
}

#[test]
fn exit_cancels_what_is_still_running() {
    let mut daemon = Daemon::start();
    daemon.load("g", hard());
    let (solve, _) = start_endless(&mut daemon, "g");
    daemon.call("shutdown", json!(null));
    daemon.notify("exit", json!(null));
    assert_eq!(daemon.response(solve)["error"]["code"], -32800);
    assert_eq!(daemon.exit_code(), Some(0));
}

#[test]
fn the_end_of_input_waits_for_every_answer() {
    let mut daemon = Daemon::start();
    daemon.send("graph/load", json!({"graph": "g", "edges": hard()}));
    let solve = daemon
        .send("graph/solve", json!({"graph": "g", "problem": "coloring", "timeLimitMs": 200}));
    daemon
        .write(request("unterminated", "graph/info", json!({"graph": "g"})).to_string().as_bytes());
    daemon.close_input();
    assert_eq!(daemon.result(solve)["version"], 1);
    assert_eq!(daemon.claim(|message| message["id"] == "unterminated")["result"]["vertices"], 200);
}

#[test]
fn closing_the_output_ends_a_silent_solve() {
    let mut process = Process::start(&mut nearopt(&["serve"]));
    let mut input = process.stdin.take().unwrap();
    writeln!(input, "{}", request(1, "graph/load", json!({"graph": "g", "edges": hard()})))
        .unwrap();
    writeln!(input, "{}", request(2, "graph/solve", endless("g"))).unwrap();
    process.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    assert_eq!(exit_of(&mut process).code(), Some(0));
}

#[test]
fn the_end_of_the_parent_ends_a_solve_with_the_pipes_still_open() {
    let mut parent = Process::start(&mut nearopt(&["serve"]));
    let mut daemon = Daemon::start();
    daemon.call("initialize", json!({"processId": parent.id()}));
    daemon.load("g", hard());
    start_endless(&mut daemon, "g");
    parent.kill().unwrap();
    // Only Linux shows that a process has ended before it is collected.
    if !cfg!(target_os = "linux") {
        parent.wait().unwrap();
    }
    assert_eq!(daemon.exit_code(), Some(0));
}

#[test]
fn logs_go_to_standard_error_and_survive_its_closing() {
    let mut daemon = Daemon::with_flags(&["--log", "debug"]);
    daemon.load("g", cycle(5));
    let mut start = [0; 200];
    daemon.process.stderr.take().unwrap().read_exact(&mut start).unwrap();
    assert!(String::from_utf8_lossy(&start).contains("graph/load"));
    assert_eq!(daemon.solve("g", "coloring")["value"], 3);
    daemon.close_input();
    assert_eq!(daemon.exit_code(), Some(0));

    let command = nearopt_after("exec 2>&-", &["serve", "--log", "debug"]);
    assert_eq!(Daemon::from(command, Framing::Lines).load("g", cycle(5))["edges"], 5);
}
