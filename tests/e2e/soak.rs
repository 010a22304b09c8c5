//! A million mixed requests under a memory cap: each is answered once, and memory stays flat.
//!
//! `cargo test --release --test e2e soak -- --ignored --nocapture`

use fastrand::Rng;
use serde_json::{Value, json};

use crate::daemon::{Daemon, Framing, nearopt_after};
use crate::graphs::{PROBLEMS, add_edge, random, remove_edge, with};

const BURST: usize = 50;
/// Each graph's number of vertices.
const SIZES: [u32; 4] = [8, 30, 300, 4000];

#[test]
#[ignore = "takes minutes"]
fn a_million_requests() {
    let total = std::env::var("NEAROPT_SOAK_REQUESTS").map_or(1_000_000, |n| n.parse().unwrap());
    let mut daemon = Daemon::from(nearopt_after("ulimit -v 2097152", &["serve"]), Framing::Headers);
    let mut traffic =
        Traffic { rng: Rng::with_seed(0), edges: Default::default(), last: Value::Null };
    let (mut resident, mut failures) = (Vec::new(), 0);
    for graph in 0..SIZES.len() {
        let (method, params) = traffic.load(graph);
        daemon.call(method, params);
    }
    for tenth in 1..=10 {
        for _ in 0..total / BURST / 10 {
            let ids: Vec<u64> = (0..BURST).map(|_| traffic.send(&mut daemon)).collect();
            for id in ids {
                let mut response = daemon.response(id);
                assert_ne!(response["error"]["code"], -32603);
                failures += usize::from(response.get("error").is_some());
                if let Some(id) = response.pointer_mut("/result/resultId") {
                    traffic.last = id.take();
                }
            }
            assert!(daemon.unclaimed.drain(..).all(|message| message.get("method").is_some()));
        }
        resident.push(daemon.memory("VmRSS") >> 20);
        println!("{tenth}0%: {} MB resident, {failures} errors", resident[tenth - 1]);
    }
    assert!(failures < total / 4, "most requests should do real work");
    let [early, late] = [&resident[1..4], &resident[7..]].map(|part| *part.iter().max().unwrap());
    assert!(late <= early + early / 4 + 4, "{resident:?}");
}

struct Traffic {
    rng: Rng,
    /// The edges that each graph probably has, so that its size stays the same.
    edges: [Vec<[u32; 2]>; SIZES.len()],
    last: Value,
}

impl Traffic {
    fn load(&mut self, graph: usize) -> (&'static str, Value) {
        self.edges[graph] = random(SIZES[graph], 3 * SIZES[graph] as usize, self.rng.u64(..));
        (
            "graph/load",
            json!({"graph": graph.to_string(), "edges": self.edges[graph], "replace": true}),
        )
    }

    fn send(&mut self, daemon: &mut Daemon) -> u64 {
        let graph = self.rng.usize(..SIZES.len());
        let (n, problem) = (SIZES[graph], json!({"problem": self.rng.choice(PROBLEMS)}));
        let solve = |more| ("graph/solve", with(problem.clone(), more));
        let mutate = |changes| ("graph/mutate", json!({"changes": changes}));
        let (method, params) = match self.rng.u32(..10_000) {
            0 => self.load(graph),
            1..10 => ("graph/fork", json!({"as": "fork", "replace": true})),
            10..15 => ("graph/drop", json!({"graph": "fork"})),
            15..35 => ("graph/watch", problem),
            35..100 => ("graph/unwatch", problem),
            100..110 => ("graph/export", json!({"format": "graphml"})),
            110..115 => ("graph/analyze", json!({"timeLimitMs": 1})),
            115..135 => solve(json!({"timeLimitMs": 1, "workDoneToken": 1})),
            135..235 => solve(json!({"misspelt": true})),
            235..300 => {
                ("graph/verify", json!({"problem": "vertexCover", "solution": {"vertices": [0]}}))
            }
            300..1500 => ("graph/info", json!({})),
            1500..2000 => mutate(
                json!([{"op": "setWeight", "id": self.rng.u32(..n), "weight": self.rng.u32(..9)}]),
            ),
            2000..3000 => {
                let name = format!("visitor {}", self.rng.u64(..));
                mutate(json!([add_edge(&*name, 0), {"op": "removeVertex", "id": name}]))
            }
            3000..7000 => {
                let (index, u) = (self.rng.usize(..self.edges[graph].len()), self.rng.u32(..n));
                let v = (u + self.rng.u32(1..n)) % n;
                let [a, b] = std::mem::replace(&mut self.edges[graph][index], [u, v]);
                mutate(json!([add_edge(a, b), remove_edge(a, b), add_edge(u, v)]))
            }
            _ => solve(json!({"previousResultId": self.last, "perComponent": true})),
        };
        let id = daemon.send(method, with(json!({"graph": graph.to_string()}), params));
        if method != "graph/mutate" && self.rng.u32(..100) == 0 {
            daemon.cancel(id - self.rng.u64(..3));
        }
        id
    }
}
