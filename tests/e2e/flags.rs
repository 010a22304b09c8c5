//! The flags that every command takes hold before the command's name and after it.

use serde_json::json;
use tempfile::TempDir;

use crate::command_line::{run, run_in};
use crate::daemon::{exit_of, nearopt, request};

fn in_both_positions(flag: &str, command: &str) -> [String; 2] {
    [format!("{flag} {command}"), format!("{command} {flag}")]
}

fn load(params: serde_json::Value) -> String {
    format!("{}\n", request(1, "graph/load", params))
}

#[test]
fn root_confines_every_file_of_every_command() {
    let folder = TempDir::new().unwrap();
    std::fs::create_dir_all(folder.path().join("root/inner")).unwrap();
    for (name, text) in [("g.txt", "1 2\n"), ("w.txt", "1 5\n"), ("c.vc", "s vc 2 1\n1\n")] {
        std::fs::write(folder.path().join(name), text).unwrap();
        std::fs::write(folder.path().join("root").join(name), text).unwrap();
    }
    for command in [
        "solve @g.txt -p coloring",
        "solve g.txt -p vertex-cover --weights-path @w.txt",
        "solve g.txt -p coloring -o @out.json",
        "analyze @g.txt",
        "analyze g.txt -o @out.json",
        "verify @g.txt c.vc",
        "verify g.txt @c.vc",
        "convert @g.txt --to dot",
        "convert g.txt @out.dot",
    ] {
        for line in in_both_positions("--root root", command) {
            assert_eq!(run_in(&folder, &line.replace('@', ""), "").code, 0, "{line}");
            let ran = run_in(&folder, &line.replace('@', "../"), "");
            assert!(ran.code == 3 && ran.err.contains("--root"), "{line}: {}", ran.err);
        }
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 4, "nothing was written outside");
    let outside = load(json!({"graph": "g", "path": folder.path().join("g.txt")}));
    for serve in ["serve", "--stdio", "serve --stdio --stdio", "--stdio serve"] {
        for line in in_both_positions("--root root", serve) {
            assert!(run_in(&folder, &line, &outside).out.contains("forbidden"), "{line}");
        }
    }
    assert_eq!(run_in(&folder, "--root root serve --root .", &outside).code, 2);
    assert_eq!(run_in(&folder, "--root root convert g.txt --to dot --root root/inner", "").code, 3);
}

#[test]
fn limits_and_logging_hold_in_both_positions() {
    let (text, nested) = ("1 2\n2 3\n", r#"{"nodes": [{"id": 1}], "links": []}"#);
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("c.vc"), "s vc 3 1\n2\n").unwrap();
    for command in ["solve - -p coloring", "analyze -", "convert - --to dot", "verify - c.vc"] {
        for (flag, input) in [
            ("--max-vertices 2", text),
            ("--max-edges 1", text),
            ("--max-store-bytes 100", text),
            ("--max-unpacked-bytes 20", nested),
            ("--max-nesting 1", nested),
        ] {
            for line in in_both_positions(flag, command) {
                assert_eq!(run_in(&folder, &line, input).code, 5, "{line}");
            }
        }
        for line in in_both_positions("--log info", command) {
            assert!(run_in(&folder, &line, text).err.contains("loaded"), "{line}");
        }
    }
    let initialize = format!("{}\n", request(1, "initialize", json!({})));
    for line in in_both_positions("--max-solves 7 --max-message-bytes 4K", "serve") {
        let out = run(&line, &initialize).out;
        assert!(out.contains(r#""solvesInFlight":7"#) && out.contains(r#""messageBytes":4096"#));
    }
    for line in in_both_positions("--max-edges 1 --log debug", "demo") {
        let ran = run(&line, "");
        assert!(ran.code == 5 && ran.err.contains("graph/load"), "{line}: {}", ran.err);
    }
}

#[test]
fn a_flag_that_cannot_hold_is_refused() {
    for line in in_both_positions("--log bogus", "serve") {
        let ran = run(&line, "");
        assert!(ran.code == 2 && ran.err.contains("no level"), "{}", ran.err);
    }
    assert_eq!(run("serve --log nearopt::server=debug,warn", "").code, 0);
    assert_eq!(run("--stdio analyze -", "").code, 2);
    let output = nearopt(&["serve"]).env("NEAROPT_LOG", "bogus").output().unwrap();
    assert!(
        output.status.success() && String::from_utf8_lossy(&output.stderr).contains("no level")
    );
}

#[test]
#[cfg(unix)]
fn the_daemon_ends_with_the_process_named_by_a_flag() {
    use crate::daemon::{Daemon, Framing, Process};
    let mut editor = Process::start(&mut nearopt(&["serve"]));
    let flag = format!("--clientProcessId={}", editor.id());
    let mut daemon = Daemon::from(nearopt(&["--stdio", &flag]), Framing::Lines);
    daemon.call("graph/list", json!({}));
    editor.kill().unwrap();
    exit_of(&mut editor);
    assert_eq!(daemon.exit_code(), Some(0));
}

#[test]
fn a_solvers_log_lines_name_their_request() {
    let solve = request("second", "graph/solve", json!({"graph": "g", "problem": "coloring"}));
    let input = load(json!({"graph": "g", "edges": [[1, 2]]})) + &format!("{solve}\n");
    let log = run("serve --log debug", &input).err;
    let from_solver: Vec<&str> = log.lines().filter(|line| line.contains("full solve")).collect();
    assert!(!from_solver.is_empty(), "{log}");
    assert!(
        from_solver.iter().all(|line| line.contains(r#"id="second" method=graph/solve"#)),
        "{log}"
    );
}
