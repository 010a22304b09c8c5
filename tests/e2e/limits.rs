//! Past a limit a request is refused, and the store is intact.

use std::io::Write;

use serde_json::json;

use crate::daemon::{Daemon, Framing, nearopt, nearopt_after, request};
use crate::graphs::{add_edge, cycle, edge_list, endless, hard, start_endless};

#[test]
#[cfg(target_os = "linux")]
fn what_cannot_fit_in_four_gigabytes_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let mut member = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    member.write_all(&b"1 2\n".repeat(1 << 18)).unwrap();
    let bomb = folder.path().join("bomb.gz");
    std::fs::write(&bomb, member.finish().unwrap().repeat(8000)).unwrap();

    let mut daemon = Daemon::from(nearopt_after("ulimit -v 4194304", &["serve"]), Framing::Lines);
    daemon.load("g", cycle(5));
    daemon.failure("limit", "graph/load", json!({"graph": "g", "replace": true, "path": bomb}));
    for vertices in [4_000_000_000u64, 100_000_000, 20_000_000] {
        let text = format!("p edge {vertices} 1\ne 1 2\n");
        daemon.failure("limit", "graph/load", json!({"graph": "g", "replace": true, "text": text}));
    }
    let (open, close) = ("[".repeat(200_000), "]".repeat(200_000));
    daemon.send_text(format!(
        r#"{{"jsonrpc":"2.0","method":"graph/load","params":{open}{close},"id":"deep"}}"#
    ));
    let response = daemon.next();
    assert_eq!([&response["id"], &response["error"]["data"]["kind"]], ["deep", "limit"]);
    daemon.send_text(open);
    assert_eq!(daemon.next()["error"]["data"]["kind"], "limit");
    assert_eq!(daemon.solve("g", "coloring")["value"], 3);
    assert!(daemon.memory("VmRSS") < 200 << 20);
}

#[test]
fn a_long_message_is_refused_by_its_id_and_skipped() {
    for framing in Framing::BOTH {
        let mut daemon = Daemon::from(nearopt(&["serve", "--max-message-bytes", "1K"]), framing);
        for edges in [200, 30_000] {
            daemon.failure("limit", "graph/load", json!({"graph": "g", "edges": cycle(edges)}));
        }
        daemon.load("g", cycle(60));
        daemon.failure("limit", "graph/export", json!({"graph": "g", "format": "graphml"}));
    }
}

#[test]
fn a_long_message_is_refused_by_an_id_at_its_end() {
    for framing in Framing::BOTH {
        let mut daemon = Daemon::from(nearopt(&["serve", "--max-message-bytes", "1K"]), framing);
        let params = json!({"edges": cycle(30_000), "vertices": [{"id": 1}]});
        daemon.send_text(format!(r#"{{"params":{params},"id":"last","jsonrpc":"2.0"}}"#));
        assert_eq!(daemon.next()["id"], "last");
    }
}

#[test]
fn each_flag_bounds_loads_and_edits() {
    for flags in [["--max-vertices", "10"], ["--max-edges", "10"], ["--max-store-bytes", "2300"]] {
        let mut daemon = Daemon::with_flags(&flags);
        let error =
            daemon.failure("limit", "graph/load", json!({"graph": "g", "edges": cycle(11)}));
        assert!(error["message"].as_str().unwrap().contains(flags[0]));
        daemon.failure("limit", "graph/load", json!({"graph": "g", "text": edge_list(&cycle(11))}));
        daemon.load("g", cycle(10));
        daemon.failure(
            "limit",
            "graph/mutate",
            json!({"graph": "g", "changes": [add_edge(0, "one more")]}),
        );
        assert_eq!(daemon.call("graph/info", json!({"graph": "g"}))["vertices"], 10);
    }
    let mut daemon = Daemon::with_flags(&["--max-nesting", "3", "--max-unpacked-bytes", "5"]);
    daemon.failure("limit", "graph/load", json!({"graph": "g", "edges": [[1, 2]]}));
    daemon.failure("limit", "graph/load", json!({"graph": "g", "text": "1 2\n2 3\n"}));
    daemon.call("graph/load", json!({"graph": "[[[[", "text": "1 2\n"}));
}

#[test]
fn the_store_counts_every_graph_until_it_is_dropped() {
    let mut daemon = Daemon::with_flags(&["--max-store-bytes", "3000"]);
    daemon.load("g", cycle(10));
    daemon.failure("limit", "graph/fork", json!({"graph": "g", "as": "h"}));
    let error = daemon.failure("limit", "graph/load", json!({"graph": "h", "edges": cycle(10)}));
    assert!(error["message"].as_str().unwrap().contains("the limit of 3000;"), "{error}");
    daemon.call("graph/load", json!({"graph": "g", "edges": cycle(12), "replace": true}));
    daemon.call("graph/drop", json!({"graph": "g"}));
    daemon.load("h", cycle(12));
}

#[test]
fn the_store_counts_names() {
    let mut daemon = Daemon::with_flags(&["--max-store-bytes", "3000"]);
    let [a, b] = ["a", "b"].map(|letter| letter.repeat(1500));
    daemon.failure("limit", "graph/load", json!({"graph": "g", "edges": [[a, b]]}));
    daemon.failure("limit", "graph/load", json!({"graph": "g", "text": format!("{a} {b}")}));
    daemon.load("g", json!([[a, 1]]));
    daemon.failure("limit", "graph/fork", json!({"graph": "g", "as": "h"}));
    daemon.failure("limit", "graph/mutate", json!({"graph": "g", "changes": [add_edge(&*b, 1)]}));
    daemon.mutate("g", json!([{"op": "removeVertex", "id": a}, add_edge(b, 1)]));
}

#[test]
#[cfg(target_os = "linux")]
fn requests_that_wait_do_not_each_keep_a_snapshot() {
    let mut daemon = Daemon::with_flags(&["--max-store-bytes", "16M"]);
    daemon.load("g", Vec::from_iter((1..40_000).map(|v| [0, v])));
    daemon.solve("g", "vertexCover");
    let before = daemon.memory("VmHWM");
    let task = json!({"graph": "g", "problem": "vertexCover", "explain": true});
    let pair = |v: u32| {
        daemon.notify("graph/mutate", json!({"graph": "g", "changes": [add_edge(0, 40_000 + v)]}));
        daemon.send("graph/solve", task.clone())
    };
    let ids = Vec::from_iter((0..150).map(pair));
    for (version, id) in (2..).zip(ids) {
        let result = daemon.result(id);
        assert_eq!([&result["version"], &result["reason"]["bound"]], [version, 1]);
    }
    // The snapshots of all versions, with their tables of names, would take over 300 MB.
    assert!(daemon.memory("VmHWM") < before + (100 << 20));
}

#[test]
#[cfg(target_os = "linux")]
fn a_solve_takes_no_more_threads_than_there_is_room_for() {
    let vertices = hard().as_flattened().iter().max().unwrap() + 1;
    let two_copies = 2 * (160 * vertices as usize + 64 * hard().len());
    let mut daemon = Daemon::with_flags(&["--max-store-bytes", &two_copies.to_string()]);
    daemon.load("g", hard());
    let task = json!({"graph": "g", "problem": "coloring", "threads": 40, "timeLimitMs": 500});
    let (solve, threads) =
        (daemon.send("graph/solve", task), format!("/proc/{}/task", daemon.process.id()));
    while !daemon.has_answered(solve) {
        assert!(std::fs::read_dir(&threads).unwrap().count() < 20);
        daemon.call("graph/list", json!({}));
    }
    daemon.result(solve);
}

#[test]
fn past_the_limit_timed_solves_are_refused_and_untimed_ones_wait() {
    let mut daemon = Daemon::with_flags(&["--max-solves", "1"]);
    daemon.load("g", hard());
    let (solve, _) = start_endless(&mut daemon, "g");
    daemon.failure("limit", "graph/solve", endless("g"));
    let untimed: Vec<u64> = (0..20)
        .map(|graph| {
            daemon.notify("graph/load", json!({"graph": graph.to_string(), "edges": cycle(5)}));
            daemon.send("graph/solve", json!({"graph": graph.to_string(), "problem": "coloring"}))
        })
        .collect();
    assert!(untimed.into_iter().all(|id| daemon.result(id)["value"] == 3));
    daemon.cancel_and_confirm(solve);
    daemon.send_text(
        request(
            "next",
            "graph/solve",
            json!({"graph": "g", "problem": "coloring", "timeLimitMs": 1}),
        )
        .to_string(),
    );
    assert!(daemon.claim(|message| message["id"] == "next")["result"].is_object());
}

#[test]
#[cfg(unix)]
fn root_confines_every_path() {
    let folder = tempfile::tempdir().unwrap();
    let (root, outside) = (folder.path().join("root"), folder.path().join("outside.txt"));
    std::fs::create_dir(&root).unwrap();
    for path in [&outside, &root.join("inside.txt")] {
        std::fs::write(path, "1 2\n").unwrap();
    }
    for (link, target) in [("link", "../outside.txt"), ("up", ".."), ("dangling", "../new.txt")] {
        std::os::unix::fs::symlink(target, root.join(link)).unwrap();
    }
    let mut daemon = Daemon::with_flags(&["--root", root.to_str().unwrap()]);
    daemon.call("graph/load", json!({"graph": "g", "path": "inside.txt"}));
    daemon
        .call("graph/export", json!({"graph": "g", "format": "dot", "path": root.join("out.dot")}));
    daemon.failure("io", "graph/load", json!({"graph": "h", "path": "missing.txt"}));
    let relative =
        ["../outside.txt", "../new.txt", "link", "up/new.txt", "dangling", "no/../../new.txt"];
    for path in relative.into_iter().chain(outside.to_str()) {
        daemon.failure("forbidden", "graph/load", json!({"graph": "h", "path": path}));
        daemon.failure(
            "forbidden",
            "graph/load",
            json!({"graph": "h", "text": "1 2", "weightsPath": path}),
        );
        daemon.failure(
            "forbidden",
            "graph/export",
            json!({"graph": "g", "format": "dot", "path": path}),
        );
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}
