//! The commands other than `serve`.

use std::io::{Read, Write};
use std::thread::JoinHandle;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::daemon::{Daemon, Process, exit_of, nearopt};
use crate::graphs::{PROBLEMS, cycle, edge_list, hard, random, with};

pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

/// Runs the words of `line` in `folder`, with `input` as standard input.
pub fn run_in(folder: &TempDir, line: &str, input: &str) -> Ran {
    let words: Vec<&str> = line.split_whitespace().collect();
    let mut process = Process::start(nearopt(&words).current_dir(folder));
    let [out, err] = [drain(process.stdout.take().unwrap()), drain(process.stderr.take().unwrap())];
    // A command that refuses its arguments reads nothing.
    process.stdin.take().unwrap().write_all(input.as_bytes()).ok();
    let code = exit_of(&mut process).code().unwrap();
    Ran { code, out: out.join().unwrap(), err: err.join().unwrap() }
}

fn drain(pipe: impl Read + Send + 'static) -> JoinHandle<String> {
    std::thread::spawn(|| std::io::read_to_string(pipe).unwrap())
}

pub fn run(line: &str, input: &str) -> Ran {
    run_in(&TempDir::new().unwrap(), line, input)
}

#[test]
fn json_is_the_daemons_result() {
    let (text, mut daemon) = (edge_list(&random(40, 120, 1)), Daemon::start());
    daemon.call("graph/load", json!({"graph": "g", "text": text}));
    let dashed = [
        "vertex-cover",
        "independent-set",
        "connected-vertex-cover",
        "coloring",
        "triangle-packing",
        "clique",
    ];
    for (problem, flag) in PROBLEMS.into_iter().zip(dashed) {
        let ran = run(&format!("solve - --problem {flag} --json"), &text);
        let (mut printed, served) =
            (serde_json::from_str::<Value>(&ran.out).unwrap(), daemon.solve("g", problem));
        printed["resultId"] = served["resultId"].clone();
        let served = with(served, json!({"seed": 0, "interrupted": false, "warnings": []}));
        assert_eq!((ran.code, printed, &*ran.err), (0, served, ""));
    }
    let printed: Value = serde_json::from_str(&run("analyze - --json", &text).out).unwrap();
    assert_eq!(printed, daemon.call("graph/analyze", json!({"graph": "g"})));
}

#[test]
fn people_get_plain_words() {
    let ran = run("solve - -p vertexCover -t 1h --guarantees", "hub a\nhub b\nb hub\n");
    for words in ["3 vertices, 2 edges", "1 vertex", "optimal", "hub", "forest     at most OPT + k"]
    {
        assert!(ran.out.contains(words), "{words} in {}", ran.out);
    }
    assert!(ran.err.starts_with("warning: "));
    let table = run("analyze - --class forest,planar", &edge_list(&cycle(5))).out;
    assert!(
        table.contains("forest     no      1") && table.contains("planar     yes     0"),
        "{table}"
    );
}

#[test]
fn saved_solutions_verify_and_pictures_are_marked() {
    let folder = TempDir::new().unwrap();
    let run = |line| run_in(&folder, line, "");
    let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    std::fs::write(folder.path().join("g.gr"), "p td 4 3\n1 2\n2 3\n2 4\n").unwrap();
    for name in ["cover.vc", "cover.json", "cover.svg", "cover.dot"] {
        assert_eq!(run_in(&folder, &format!("solve g.gr -p vertex-cover -o {name}"), "").code, 0);
    }
    assert_eq!(read("cover.vc"), "s vc 4 1\n2\n");
    assert_eq!(run("solve g.gr -p vertex-cover --output-format pace").out, read("cover.vc"));
    assert!(
        read("cover.svg").contains("Vertex cover: 1")
            && read("cover.dot").contains("Vertex cover: 1")
    );
    for line in ["verify g.gr cover.vc", "verify g.gr cover.json"] {
        assert_eq!(run(line).out, "A valid vertex cover, of value 1.\n");
    }
    let wrong = run_in(&folder, "verify g.gr - -p vertex-cover --json", r#"{"vertices": [1]}"#);
    assert!(wrong.code == 1 && wrong.out.contains("uncoveredEdge"));
    assert_eq!(run("convert g.gr g.graphml.gz").code, 0);
    assert_eq!(run("convert g.graphml.gz --to edgelist").out, "1 2\n2 3\n2 4\n");
}

#[test]
fn failures_have_their_documented_codes() {
    for (line, input, code, words) in [
        ("", "", 2, "Usage"),
        ("solve -", "", 2, "--problem"),
        ("solve - -p coloring -t soon", "", 2, "500ms"),
        ("solve - -p coloring -a epa", "", 2, "--class"),
        ("solve - -p coloring -o x.vc", "", 2, "covers"),
        ("convert -", "", 2, "--to"),
        ("solve missing.txt -p coloring", "", 3, "missing.txt"),
        ("solve - -p coloring", "p edge 2 1\ne 1 3\n", 3, "line 2"),
        ("solve - -p coloring -o no/such/folder.json", "1 2\n", 3, "folder.json"),
        ("serve --root missing", "", 3, "missing"),
        ("solve - -p connected-vertex-cover", "1 2\n3 4\n", 4, "--per-component"),
        ("solve - -p vertex-cover -a epa -c bipartite", "", 4, "paper"),
        ("solve - -p coloring --max-edges 1", "1 2\n3 4\n", 5, "--max-edges"),
    ] {
        let ran = run(line, input);
        assert!(ran.code == code && ran.err.contains(words), "{line}: {} {}", ran.code, ran.err);
    }
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut process = Process::start(&mut nearopt(&["solve", "-", "-p", "coloring", "--json"]));
    process.stdin.take().unwrap().write_all(edge_list(&cycle(30_000)).as_bytes()).unwrap();
    process.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let err = drain(process.stderr.take().unwrap());
    assert_eq!((exit_of(&mut process).code(), &*err.join().unwrap()), (Some(0), ""));
}

#[test]
#[cfg(unix)]
fn a_signal_ends_a_solve_with_the_best_so_far() {
    use std::os::unix::process::ExitStatusExt;

    use crate::daemon::nearopt_after;
    for (setup, signals, code, ended_by) in [
        (":", &[libc::SIGINT][..], Some(130), None),
        (":", &[libc::SIGTERM, libc::SIGTERM], None, Some(libc::SIGTERM)),
        (":", &[libc::SIGHUP], None, Some(libc::SIGHUP)),
        ("trap '' HUP", &[libc::SIGHUP, libc::SIGINT], Some(130), None),
    ] {
        let folder = TempDir::new().unwrap();
        let arguments = ["solve", "-", "-p", "coloring", "-t", "1h", "--json", "-o", "saved.json"];
        let mut command = nearopt_after(setup, &arguments);
        command.current_dir(&folder).env("NEAROPT_LOG", "nearopt::cli::signals=debug");
        let mut process = Process::start(&mut command);
        process.stdin.take().unwrap().write_all(edge_list(&hard()).as_bytes()).unwrap();
        // The one line of that log comes when the search begins.
        process.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        signals.iter().for_each(|&signal| process.signal(signal));
        let status = exit_of(&mut process);
        assert_eq!((status.code(), status.signal()), (code, ended_by));
        let printed = std::io::read_to_string(process.stdout.take().unwrap()).unwrap();
        assert_eq!(std::fs::read_to_string(folder.path().join("saved.json")).unwrap(), printed);
        let mut daemon = Daemon::start();
        daemon.load("g", hard());
        let result: Value = serde_json::from_str(&printed).unwrap();
        daemon.verify("g", &result);
        assert_eq!(result["interrupted"], true);
    }
}

#[test]
fn the_demo_completions_and_version_work() {
    let demo = run("demo", "");
    assert!(demo.code == 0 && demo.out.contains("graph/mutate") && demo.out.contains("delta:"));
    let help = run("solve --help", "").out;
    let explained = |line: &&str| line.starts_with("  ") && line.contains("  the ");
    assert_eq!(help.lines().filter(explained).count(), nearopt::Problem::ALL.len(), "{help}");
    assert!(run("completions bash", "").out.contains("--time-limit"));
    assert_eq!(run("--version", "").out, format!("nearopt {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn the_manual_mentions_every_flag() {
    let manual = [include_str!("../../docs/cli.md"), include_str!("../../docs/limits.md")].concat();
    for command in ["solve", "analyze", "verify", "convert", "serve"] {
        let help = run(&format!("{command} --help"), "").out;
        for flag in help.split_whitespace().filter(|word| word.starts_with("--")) {
            assert!(manual.contains(flag.trim_end_matches(['.', ',', ')'])), "{command} {flag}");
        }
    }
}
