//! `graph/watch`. The model test checks what notifications say; these check when they come.

use serde_json::json;

use crate::daemon::{Daemon, eventually, request};
use crate::graphs::{Mirror, add_edge, cycle, hard, random, remove_edge};

#[test]
fn a_burst_is_merged_for_a_slow_reader_and_ends_at_the_newest_version() {
    let mut daemon = Daemon::start();
    daemon.load("g", random(3000, 9000, 1));
    let mut mirror =
        Mirror::of(&daemon.call("graph/watch", json!({"graph": "g", "problem": "coloring"})));
    for v in 0..5000 {
        daemon.notify(
            "graph/mutate",
            json!({"graph": "g", "changes": [add_edge(v % 3000, 3000 + v)]}),
        );
    }
    // The file shows that every edit has been made, while nothing was read.
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("done");
    daemon.notify("graph/export", json!({"graph": "g", "format": "edgelist", "path": path}));
    eventually("the edits are made", || path.exists().then_some(()));
    daemon.close_input();
    let mut count = 0;
    while mirror.entries().count() < 8000 {
        let news = daemon.notification("solution/changed");
        mirror.follow(&news);
        assert_eq!(news["version"], mirror.entries().count() - 2999);
        count += 1;
    }
    assert!(count < 2500, "{count}");
}

#[test]
fn a_watcher_hears_of_infeasibility_and_recovers() {
    let mut daemon = Daemon::start();
    daemon.load("g", [[1, 2], [2, 3], [3, 4]]);
    let watch = json!({"graph": "g", "problem": "connectedVertexCover"});
    let mut mirror = Mirror::of(&daemon.call("graph/watch", watch));
    daemon.mutate("g", json!([remove_edge(2, 3)]));
    let news = daemon.notification("solution/failed");
    assert_eq!(json!([news["version"], news["error"]["data"]["kind"]]), json!([2, "infeasible"]));
    daemon.mutate("g", json!([add_edge(1, 4)]));
    let news = daemon.notification("solution/changed");
    mirror.follow(&news);
    daemon.verify("g", &mirror.filling(&news));
}

#[test]
fn a_refused_batch_an_ended_watch_and_a_fork_send_nothing() {
    let mut daemon = Daemon::start();
    daemon.load("g", cycle(4));
    let watch = |problem| json!({"graph": "g", "problem": problem});
    daemon.call("graph/watch", watch("vertexCover"));
    daemon.send("graph/watch", watch("coloring"));
    daemon.call("graph/unwatch", watch("coloring"));
    daemon
        .error("graph/mutate", json!({"graph": "g", "changes": [add_edge(0, 2), add_edge(1, 1)]}));
    daemon.call("graph/fork", json!({"graph": "g", "as": "h"}));
    daemon.mutate("h", json!([add_edge(0, 2)]));
    assert_eq!(daemon.call("graph/info", json!({"graph": "g"}))["watched"], json!(["vertexCover"]));
    daemon.mutate("g", json!([add_edge(1, 3)]));
    let news = daemon.notification("solution/changed");
    assert_eq!(
        json!([news["graph"], news["problem"], news["version"]]),
        json!(["g", "vertexCover", 2])
    );
    daemon.call("graph/drop", json!({"graph": "g"}));
    assert_eq!(daemon.notification("watch/ended")["reason"], "dropped");
    assert!(daemon.unclaimed.iter().all(|message| message.get("method").is_none()));
}

#[test]
fn replacing_a_graph_ends_its_watches() {
    let mut daemon = Daemon::start();
    daemon.load("g", cycle(4));
    daemon.call("graph/watch", json!({"graph": "g", "problem": "coloring"}));
    daemon.call("graph/load", json!({"graph": "g", "edges": [], "replace": true}));
    assert_eq!(
        daemon.notification("watch/ended"),
        json!({"graph": "g", "problem": "coloring", "reason": "replaced"})
    );
    assert_eq!(daemon.call("graph/info", json!({"graph": "g"}))["watched"], json!([]));
}

#[test]
fn news_never_overtake_a_first_result_that_waits_for_its_batch() {
    let mut daemon = Daemon::start();
    daemon.load("g", cycle(4));
    daemon.load("hard", hard());
    let batch = json!([
        request("watch", "graph/watch", json!({"graph": "g", "problem": "coloring"})),
        request("edit", "graph/mutate", json!({"graph": "g", "changes": [add_edge(0, 2)]})),
        request(
            "slow",
            "graph/solve",
            json!({"graph": "hard", "problem": "coloring", "timeLimitMs": 100})
        ),
    ]);
    daemon.send_text(batch.to_string());
    assert!(daemon.next().is_array());
    assert_eq!(daemon.next()["params"]["value"], 3);
}

#[test]
#[cfg(target_os = "linux")]
fn background_work_ends_and_the_daemon_falls_idle() {
    let mut daemon = Daemon::start();
    daemon.load("g", hard());
    daemon.call("graph/watch", json!({"graph": "g", "problem": "coloring"}));
    eventually("a whole second passes with no work", || {
        let ticks = crate::daemon::cpu_ticks(&daemon.process);
        std::thread::sleep(std::time::Duration::from_secs(1));
        (crate::daemon::cpu_ticks(&daemon.process) == ticks).then_some(())
    });
}
