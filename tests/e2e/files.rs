//! No output destroys a file that was not meant to be replaced, wastes a solve, or leaves a part
//! of itself behind.
#![cfg(unix)]

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::symlink;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::command_line::run_in;
use crate::daemon::{Daemon, Process, eventually, exit_of, nearopt, nearopt_after, request};
use crate::graphs::{cycle, edge_list, hard, random, with};

const GRAPH: &str = "from,to\na,b\nb,c\n";

fn folder_with_inputs() -> TempDir {
    let folder = TempDir::new().unwrap();
    let at = |name: &str| folder.path().join(name);
    fs::create_dir(at("sub")).unwrap();
    symlink(".", at("here")).unwrap();
    symlink("new.json", at("dangling")).unwrap();
    for (name, text) in [
        ("g.csv", GRAPH),
        ("w.csv", "id,weight\na,1\nb,1\nc,1\n"),
        ("p.csv", "vertex,pin\na,0\n"),
        ("s.csv", "vertex,color\na,0\nb,0\nc,0\n"),
    ] {
        fs::write(at(name), text).unwrap();
        symlink(name, at(&format!("soft-{name}"))).unwrap();
        fs::hard_link(at(name), at(&format!("hard-{name}"))).unwrap();
    }
    folder
}

fn contents(folder: &TempDir) -> BTreeMap<String, Option<Vec<u8>>> {
    let entries = folder.path().read_dir().unwrap().map(Result::unwrap);
    entries.map(|it| (it.file_name().into_string().unwrap(), fs::read(it.path()).ok())).collect()
}

fn read(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

/// Runs `line` after the shell has made the `redirections`, and returns the exit code.
fn run_redirected(folder: &TempDir, redirections: &str, line: &str) -> Option<i32> {
    let words: Vec<&str> = line.split(' ').collect();
    let mut command = nearopt_after(&format!("exec {redirections}"), &words);
    command.current_dir(folder).output().unwrap().status.code()
}

#[test]
fn an_output_is_refused_if_it_is_an_input_by_any_name() {
    let folder = folder_with_inputs();
    let before = contents(&folder);
    let solve = "solve g.csv -p coloring --weights-path w.csv --pins p.csv --start s.csv";
    for (command, inputs) in [
        (format!("{solve} -o"), &["g.csv", "w.csv", "p.csv"][..]),
        (format!("{solve} --certificate"), &["g.csv", "w.csv", "p.csv", "s.csv"]),
        ("analyze soft-g.csv --weights-path w.csv -o".into(), &["g.csv", "w.csv"]),
        ("--root . convert g.csv --weights-path w.csv".into(), &["w.csv"]),
    ] {
        let absolute = format!("{}/", folder.path().display());
        for prefix in ["", "./", "sub/../", "here/", "soft-", "hard-", &absolute] {
            for input in inputs {
                let line = format!("{command} {prefix}{input}");
                let ran = run_in(&folder, &line, "");
                assert!(ran.code == 2 && ran.err.contains("overwrite"), "{line}: {}", ran.err);
            }
        }
    }
    assert_eq!(run_redirected(&folder, "<g.csv", "solve - -p coloring -o g.csv"), Some(2));
    assert_eq!(run_redirected(&folder, ">>g.csv", "solve g.csv -p coloring -o -"), Some(2));
    assert_eq!(contents(&folder), before);
}

#[test]
fn two_outputs_are_refused_if_they_are_one_file() {
    let folder = folder_with_inputs();
    let before = contents(&folder);
    let solve =
        |[one, other]: [&str; 2]| format!("solve g.csv -p coloring -o {one} --certificate {other}");
    let others = ["new.json", "./new.json", "sub/../new.json", "here/new.json", "dangling"];
    let pairs = [["s.csv", "hard-s.csv"], ["-", "-"], ["-", "/dev/stdout"]];
    for pair in others.map(|other| ["new.json", other]).into_iter().chain(pairs) {
        assert_eq!(run_in(&folder, &solve(pair), "").code, 2, "{pair:?}");
    }
    assert_eq!(run_redirected(&folder, ">>s.csv", &solve(["s.csv", "-"])), Some(2));
    assert_eq!(contents(&folder), before);
    for pair in [["/dev/null", "/dev/null"], ["new.json", "sub/new.json"]] {
        assert_eq!(run_in(&folder, &solve(pair), "").code, 0, "{pair:?}");
    }
}

#[test]
fn a_start_and_a_converted_graph_may_be_replaced() {
    let folder = folder_with_inputs();
    assert_eq!(run_in(&folder, "solve g.csv -p coloring --start s.csv -o ./s.csv", "").code, 0);
    assert_eq!(run_in(&folder, "verify g.csv s.csv", "").code, 0);
    assert_eq!(run_in(&folder, "convert g.csv g.csv --to edgelist", "").code, 0);
    assert_eq!(read(&folder, "g.csv"), "a b\nb c\n");
}

#[test]
fn a_descriptor_is_written_where_it_stands() {
    let folder = folder_with_inputs();
    for (redirection, path) in
        [(">>log", "/dev/stdout"), ("2>>log", "/dev/stderr"), ("3>>log", "/dev/fd/3")]
    {
        fs::write(folder.path().join("log"), "earlier\n").unwrap();
        let line = format!("solve g.csv -p vertex-cover --output-format list -o {path}");
        assert_eq!(run_redirected(&folder, redirection, &line), Some(0));
        assert_eq!(read(&folder, "log"), "earlier\nb\n", "{path}");
    }
    let export = json!({"graph": "g", "format": "edgelist", "path": "/dev/stderr"});
    let load = request(1, "graph/load", json!({"graph": "g", "path": "g.csv"}));
    let requests = format!("{load}\n{}\n", request(2, "graph/export", export));
    fs::write(folder.path().join("requests"), requests).unwrap();
    assert_eq!(run_redirected(&folder, "<requests 2>>log", "serve"), Some(0));
    assert_eq!(read(&folder, "log"), "earlier\nb\na b\nb c\n");
}

#[test]
fn an_output_that_must_fail_does_so_before_the_search() {
    let folder = folder_with_inputs();
    let large = edge_list(&hard()) + &edge_list(&cycle(2001)) + "a b\n";
    fs::write(folder.path().join("large.txt"), large).unwrap();
    let before = contents(&folder);
    let too_long = format!("-o {}", "x".repeat(300));
    for command in ["solve large.txt -p coloring -t 1h", "analyze large.txt -t 1h"] {
        for (flags, code) in [
            ("-o nowhere/x.json", 3),
            ("-o sub", 3),
            ("-o new/", 3),
            ("-o g.csv/x", 3),
            (&too_long, 3),
            ("-o x.svg", 5),
        ] {
            let ran = run_in(&folder, &format!("{command} {flags}"), "");
            assert_eq!((ran.code, &*ran.out), (code, ""), "{command} {flags}: {}", ran.err);
        }
    }
    for (flags, code) in
        [("-p coloring --certificate nowhere/x", 3), ("-p vertex-cover -o x.vc", 4)]
    {
        let ran = run_in(&folder, &format!("solve large.txt -t 1h {flags}"), "");
        assert_eq!((ran.code, &*ran.out), (code, ""), "{flags}");
    }
    assert_eq!(contents(&folder), before);
}

#[test]
#[cfg(target_os = "linux")]
fn a_result_that_cannot_be_saved_is_printed_whole() {
    let ran = run_in(&folder_with_inputs(), "solve g.csv -p vertex-cover -o /dev/full", "");
    let printed: Value = serde_json::from_str(&ran.out).unwrap();
    assert_eq!((ran.code, &printed["solution"]), (3, &json!({"vertices": ["b"]})));
}

#[test]
fn the_form_is_named_under_the_packing() {
    let folder = folder_with_inputs();
    for (line, name, start) in [
        ("solve g.csv -p coloring -o", "y.csv.gz", "vertex,color\n"),
        ("solve g.csv -p coloring -o", "y.TSV.GZ", "vertex\tcolor\n"),
        ("analyze g.csv -o", "y.svg.gz", "<"),
        ("convert g.csv", "z.svg.gz", "<"),
    ] {
        assert_eq!(run_in(&folder, &format!("{line} {name}"), "").code, 0);
        let packed = fs::File::open(folder.path().join(name)).unwrap();
        let text = std::io::read_to_string(flate2::read::GzDecoder::new(packed)).unwrap();
        assert!(text.starts_with(start), "{name}: {text}");
    }
    assert_eq!(run_in(&folder, "verify g.csv y.csv.gz", "").code, 0);
    assert!(run_in(&folder, "solve g.csv -p coloring -o y.xlsx", "").err.contains("as JSON"));
}

#[test]
fn the_daemon_keeps_the_files_that_a_graph_came_from() {
    let folder = folder_with_inputs();
    let before = contents(&folder);
    let mut daemon = Daemon::with_flags(&["--root", folder.path().to_str().unwrap()]);
    daemon.call("graph/load", json!({"graph": "g", "path": "g.csv", "weightsPath": "w.csv"}));
    daemon.call("graph/fork", json!({"graph": "g", "as": "fork"}));
    for (method, params) in [
        ("graph/certify", json!({"graph": "g", "problem": "coloring", "path": "soft-g.csv"})),
        ("graph/certify", json!({"graph": "fork", "problem": "coloring", "path": "w.csv"})),
        ("graph/export", json!({"graph": "g", "format": "svg", "path": "./g.csv"})),
        ("graph/export", json!({"graph": "g", "format": "csv", "path": "hard-w.csv"})),
    ] {
        assert_eq!(daemon.error(method, params)["data"]["field"], "path");
    }
    assert_eq!(contents(&folder), before);
    daemon.call("graph/export", json!({"graph": "g", "format": "edgelist", "path": "g.csv"}));
    assert_eq!(read(&folder, "g.csv"), "a b\nb c\n");

    daemon.load("large", cycle(2001));
    let marked = |more| with(json!({"graph": "large", "problem": "coloring"}), more);
    daemon.failure("io", "graph/certify", marked(json!({"path": "nowhere/x"})));
    daemon.failure("io", "graph/export", marked(json!({"path": "nowhere/x", "format": "dot"})));
    daemon.failure("limit", "graph/export", marked(json!({"format": "svg"})));
}

#[test]
fn a_signal_or_a_lost_client_leaves_no_part_of_a_file() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("g.txt"), edge_list(&random(30_000, 200_000, 1))).unwrap();
    let target = folder.path().join("out.graphml.xz");
    let load = request(1, "graph/load", json!({"graph": "g", "path": "g.txt"}));
    let export = json!({"graph": "g", "format": "graphml", "path": target});
    let requests = format!("{load}\n{}\n", request(2, "graph/export", export));
    for (arguments, signal) in [
        (&["convert", "g.txt", "out.graphml.xz"][..], Some(libc::SIGINT)),
        (&["convert", "g.txt", "out.graphml.xz"], Some(libc::SIGHUP)),
        (&["serve"], Some(libc::SIGTERM)),
        (&["serve"], None),
    ] {
        let mut process = Process::start(nearopt(arguments).current_dir(&folder));
        std::io::Write::write_all(process.stdin.as_mut().unwrap(), requests.as_bytes()).unwrap();
        eventually("writing has begun", || {
            let sizes = folder.path().read_dir().unwrap().flat_map(|it| it?.metadata());
            (sizes.filter(|file| file.len() > 0).count() > 1).then_some(())
        });
        match signal {
            Some(signal) => process.signal(signal),
            None => process.stdout = None,
        }
        exit_of(&mut process);
        // A fast machine may have finished.
        fs::remove_file(&target).ok();
        assert!(contents(&folder).into_keys().eq(["g.txt"]), "{arguments:?} {signal:?}");
    }
}
