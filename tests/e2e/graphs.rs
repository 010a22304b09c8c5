//! Made-up graphs, edits and solutions for the tests to share.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use serde_json::{Value, json};

use crate::daemon::Daemon;

pub const PROBLEMS: [&str; 6] = [
    "vertexCover",
    "independentSet",
    "connectedVertexCover",
    "coloring",
    "trianglePacking",
    "clique",
];

pub type Edges = Vec<[u32; 2]>;

pub fn cycle(n: u32) -> Edges {
    (0..n).map(|v| [v, (v + 1) % n]).collect()
}

/// A cycle with random chords, up to `m` edges in all.
pub fn random(n: u32, m: usize, seed: u64) -> Edges {
    let mut rng = Rng::with_seed(seed);
    let mut edges: BTreeSet<_> = cycle(n).into_iter().map(|[u, v]| [u.min(v), u.max(v)]).collect();
    while edges.len() < m {
        let (u, v) = (rng.u32(..n), rng.u32(..n));
        edges.extend((u < v).then_some([u, v]));
    }
    edges.into_iter().collect()
}

/// Small, and yet nobody can prove its best colouring.
pub fn hard() -> Edges {
    random(200, 9_000, 1)
}

pub fn edge_list(edges: &Edges) -> String {
    edges.iter().map(|[u, v]| format!("{u} {v}\n")).collect()
}

/// The params of a solve of [`hard`] that ends only when it is cancelled.
pub fn endless(graph: &str) -> Value {
    json!({"graph": graph, "problem": "coloring", "timeLimitMs": 1e9, "threads": 1})
}

/// Starts an [`endless`] solve, and returns its id and its first progress report.
pub fn start_endless(daemon: &mut Daemon, graph: &str) -> (u64, Value) {
    let token = fastrand::u32(..);
    let id = daemon.send("graph/solve", with(endless(graph), json!({"workDoneToken": token})));
    let is_report =
        |m: &Value| m["params"]["token"] == token && m["params"]["value"]["kind"] == "report";
    (id, daemon.claim(is_report)["params"]["value"].take())
}

pub fn add_edge(u: impl Into<Value>, v: impl Into<Value>) -> Value {
    json!({"op": "addEdge", "u": u.into(), "v": v.into()})
}

pub fn remove_edge(u: impl Into<Value>, v: impl Into<Value>) -> Value {
    json!({"op": "removeEdge", "u": u.into(), "v": v.into()})
}

/// `how` has `in`, `color` or `avoid`.
pub fn pin(problem: &str, id: impl Into<Value>, how: Value) -> Value {
    with(json!({"op": "pin", "problem": problem, "id": id.into()}), how)
}

/// The object `base` with the members of `more`.
pub fn with(mut base: Value, more: Value) -> Value {
    base.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    base
}

/// A client's copy of a solution, which follows whole results and deltas alike.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mirror(BTreeMap<String, Value>);

impl Mirror {
    pub fn of(result: &Value) -> Self {
        let mut mirror = Mirror::default();
        mirror.follow(result);
        mirror
    }

    /// Fails on a delta that removes what is not there, or adds what is.
    pub fn follow(&mut self, result: &Value) {
        let list = |value: &Value| value.as_array().unwrap().clone();
        let added = match (result.get("solution"), result.get("delta")) {
            (Some(solution), None) => {
                self.0.clear();
                list(&solution[list_name(result["problem"].as_str().unwrap())])
            }
            (None, Some(delta)) => {
                for gone in list(&delta["removed"]) {
                    assert!(self.0.remove(&gone.to_string()).is_some(), "{gone} in {result}");
                }
                list(&delta["added"])
            }
            _ => panic!("a result has either a solution or a delta: {result}"),
        };
        for entry in added {
            let key = if result["problem"] == "coloring" { &entry[0] } else { &entry };
            assert_ne!(self.0.insert(key.to_string(), entry.clone()), Some(entry), "{result}");
        }
    }

    pub fn entries(&self) -> impl Iterator<Item = &Value> {
        self.0.values()
    }

    /// The colour, side or triangle of the vertex `id`.
    pub fn placement(&self, id: u64) -> Option<Value> {
        self.entries().find_map(|entry| match entry.as_array().map(Vec::as_slice) {
            None => (*entry == id).then_some(json!("in")),
            Some([vertex, color]) => (*vertex == id).then(|| color.clone()),
            Some(corners) => corners.contains(&id.into()).then(|| {
                json!(corners.iter().map(Value::as_u64).collect::<std::collections::BTreeSet<_>>())
            }),
        })
    }

    /// `result`, with this solution in full.
    pub fn filling(&self, result: &Value) -> Value {
        let name = list_name(result["problem"].as_str().unwrap());
        with(result.clone(), json!({"solution": {name: self.entries().collect::<Vec<_>>()}}))
    }
}

fn list_name(problem: &str) -> &'static str {
    match problem {
        "coloring" => "colors",
        "trianglePacking" => "triangles",
        _ => "vertices",
    }
}
