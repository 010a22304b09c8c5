//! Random edits, pins, solves, starts, forks, reverts, saves, loads, watches and cancels, pipelined
//! in bursts. Every solution is rebuilt from deltas alone, and judged by brute force on the version
//! that it is for.
//!
//! `NEAROPT_MODEL_CASES=10000 cargo test --test e2e model` is the long form.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde_json::{Value, json};

use crate::daemon::{Daemon, Framing};
use crate::graphs::{Mirror, PROBLEMS, add_edge, pin, remove_edge, with};
use crate::oracle::{Oracle, Plain};
use crate::reasons::judge_reason;

const IDS: u64 = 8;

#[test]
fn every_answer_is_true_of_its_version() {
    let cases = std::env::var("NEAROPT_MODEL_CASES").map_or(60, |cases| cases.parse().unwrap());
    let (mut deltas, mut notifications) = (0, 0);
    for seed in 0..cases {
        println!("seed {seed}");
        let mut model = Model::new(seed);
        for _ in 0..20 {
            for _ in 0..model.rng.usize(1..8) {
                model.act();
            }
            model.settle();
        }
        deltas += model.deltas;
        notifications += model.notifications;
    }
    assert!(deltas > 5 * cases && notifications > 5 * cases, "{deltas}, {notifications}");
}

struct Model {
    daemon: Daemon,
    rng: Rng,
    /// Each graph's versions, from 1.
    graphs: BTreeMap<String, Vec<Plain>>,
    /// By graph and problem: the last result's id and solution.
    solved: BTreeMap<(String, &'static str), (Value, Known)>,
    /// By graph and problem: the watcher's solution, and the last version that it has heard of.
    watched: BTreeMap<(String, String), (Known, usize)>,
    /// Whether pins, starts and modes of repair are used.
    holds_choices: bool,
    pending: Vec<Pending>,
    deltas: u64,
    notifications: u64,
}

/// A solution that the client has, and the version that it is for.
#[derive(Clone, Default)]
struct Known {
    solution: Mirror,
    version: usize,
}

enum Pending {
    Edit { id: u64, version: Option<usize> },
    Solve { id: u64, params: Value, version: usize, base: Known, is_cancelled: bool },
}

impl Model {
    fn new(seed: u64) -> Self {
        let mut daemon = Daemon::framed(Framing::BOTH[seed as usize % 2]);
        let mut rng = Rng::with_seed(seed);
        let (n, density) = (rng.u64(0..=IDS), rng.f64());
        let pairs = (0..n).flat_map(|v| (0..v).map(move |u| (u, v)));
        let edges = pairs.filter(|_| rng.f64() < density).collect();
        let graph =
            Plain { weights: (0..n).map(|v| (v, 1.0)).collect(), edges, ..Plain::default() };
        let vertices: Vec<u64> = (0..n).collect();
        daemon
            .call("graph/load", json!({"graph": "g0", "edges": graph.edges, "vertices": vertices}));
        let graphs = [("g0".into(), vec![graph])].into();
        let (solved, watched, pending) = Default::default();
        let holds_choices = seed % 4 >= 2;
        Model {
            daemon,
            rng,
            graphs,
            solved,
            watched,
            holds_choices,
            pending,
            deltas: 0,
            notifications: 0,
        }
    }

    fn act(&mut self) {
        let graph = self.rng.choice(self.graphs.keys()).unwrap().clone();
        let problem = self.rng.choice(PROBLEMS).unwrap();
        match self.rng.u32(..40) {
            0 if self.graphs.len() < 3 => self.fork(graph),
            1..3 => self.toggle_watch(graph, problem),
            3..22 => self.edit(graph),
            38 => self.revert(graph),
            39 if self.holds_choices => self.save_and_load(graph),
            _ => self.solve(graph, problem),
        }
    }

    fn edit(&mut self, graph: String) {
        let versions = self.graphs.get_mut(&graph).unwrap();
        let mut next = versions.last().unwrap().clone();
        let mut changes: Vec<Value> =
            (0..self.rng.usize(1..4)).map(|_| random_change(&mut next, &mut self.rng)).collect();
        if self.holds_choices && self.rng.bool() {
            changes.extend(random_pin(&mut next, &mut self.rng));
        }
        let is_refused = self.rng.u32(..10) == 0;
        if is_refused {
            changes.push(json!({"op": "removeVertex", "id": "nobody"}));
        } else {
            versions.push(next);
        }
        let version = (!is_refused).then_some(versions.len());
        let id = self.daemon.send("graph/mutate", json!({"graph": graph, "changes": changes}));
        self.pending.push(Pending::Edit { id, version });
    }

    fn solve(&mut self, graph: String, problem: &'static str) {
        let (previous, base) =
            self.solved.get(&(graph.clone(), problem)).cloned().unwrap_or_default();
        let manner = match self.rng.u32(..16) {
            0 => json!({"fresh": true, "seed": self.rng.i64(..)}),
            1 => json!({"timeLimitMs": self.rng.u32(..3)}),
            2 => json!({"algorithm": "exact"}),
            3 => json!({"perComponent": true}),
            4 if problem != "connectedVertexCover" => {
                let class = if problem == "coloring" { "chordal" } else { "cluster" };
                json!({"algorithm": "epa", "class": class})
            }
            5..7 if self.holds_choices => with(self.mode(), random_start(problem, &mut self.rng)),
            7 => with(self.mode(), json!({"timeLimitMs": self.rng.u32(..3)})),
            _ => self.mode(),
        };
        let params =
            with(manner, json!({"graph": graph, "problem": problem, "previousResultId": previous}));
        let params = with(params, json!({"explain": self.rng.u32(..3) == 0}));
        let id = self.daemon.send("graph/solve", params.clone());
        let is_cancelled = self.rng.u32(..8) == 0;
        if is_cancelled {
            self.daemon.cancel(id);
        }
        let version = self.graphs[&graph].len();
        self.pending.push(Pending::Solve { id, params, version, base, is_cancelled });
    }

    fn mode(&mut self) -> Value {
        let mode =
            self.rng.choice([None, Some("best"), Some("quick"), Some("stable"), Some("stable")]);
        json!({"repair": mode.flatten().filter(|_| self.holds_choices)})
    }

    fn fork(&mut self, graph: String) {
        let copy = format!("g{}", self.graphs.len());
        let id = self.daemon.send("graph/fork", json!({"graph": graph, "as": copy}));
        self.pending.push(Pending::Edit { id, version: Some(self.graphs[&graph].len()) });
        self.graphs.insert(copy.clone(), self.graphs[&graph].clone());
        for problem in PROBLEMS {
            if let Some(last) = self.solved.get(&(graph.clone(), problem)).cloned() {
                self.solved.insert((copy.clone(), problem), last);
            }
        }
    }

    fn revert(&mut self, graph: String) {
        let (to, versions) = self.rng.choice(&self.graphs).unwrap();
        let (to, state, version) = (to.clone(), versions.last().unwrap().clone(), versions.len());
        self.revert_to(graph, &to, state, version);
    }

    /// `to` is at `version`, with this `state`.
    fn revert_to(&mut self, graph: String, to: &str, state: Plain, version: usize) {
        let id = self.daemon.send("graph/revert", json!({"graph": graph, "to": to}));
        let versions = self.graphs.get_mut(&graph).unwrap();
        versions.resize(version.max(versions.len() + 1), state);
        self.pending.push(Pending::Edit { id, version: Some(versions.len()) });
    }

    /// The graph goes on as what its saved session holds.
    fn save_and_load(&mut self, graph: String) {
        let file = tempfile::NamedTempFile::new().unwrap();
        let saved = self.daemon.call("graph/save", json!({"graph": graph, "path": file.path()}));
        assert_eq!(saved["version"], self.graphs[&graph].len());
        self.daemon.call("graph/load", json!({"graph": "saved", "path": file.path()}));
        let state = self.graphs[&graph].last().unwrap().clone();
        self.revert_to(graph, "saved", state, 1);
        self.daemon.call("graph/drop", json!({"graph": "saved"}));
    }

    fn toggle_watch(&mut self, graph: String, problem: &str) {
        let (params, key) =
            (json!({"graph": graph, "problem": problem}), (graph, problem.to_owned()));
        let version = self.graphs[&key.0].len();
        if self.watched.contains_key(&key) {
            self.daemon.call("graph/unwatch", params);
            self.hear_what_has_come();
            self.watched.remove(&key);
        } else {
            let params = with(params, self.mode());
            let id = self.daemon.send("graph/watch", params.clone());
            let response = self.daemon.response(id);
            if let Some(solution) = self.judge(&params, version, Known::default(), &response) {
                self.watched.insert(key, (solution, version));
            }
        }
    }

    /// Checks every response, and waits until each watcher has the newest version.
    fn settle(&mut self) {
        for pending in std::mem::take(&mut self.pending) {
            match pending {
                Pending::Edit { id, version } => {
                    assert_eq!(self.daemon.response(id)["result"]["version"], json!(version));
                }
                Pending::Solve { id, params, version, base, is_cancelled } => {
                    let response = self.daemon.response(id);
                    if is_cancelled && response["error"]["code"] == -32800 {
                        continue;
                    }
                    if let Some(solution) = self.judge(&params, version, base, &response) {
                        let problem =
                            PROBLEMS.into_iter().find(|p| params["problem"] == *p).unwrap();
                        let key = (params["graph"].as_str().unwrap().into(), problem);
                        self.solved.insert(key, (response["result"]["resultId"].clone(), solution));
                        self.deltas += u64::from(response["result"].get("delta").is_some());
                    }
                }
            }
        }
        self.hear_what_has_come();
        while self.watched.iter().any(|((graph, _), (_, heard))| *heard < self.graphs[graph].len())
        {
            let message = self.daemon.next();
            self.hear(&message);
        }
    }

    fn hear_what_has_come(&mut self) {
        while self.daemon.unclaimed.iter().any(|message| message.get("method").is_some()) {
            let message = self.daemon.claim(|message| message.get("method").is_some());
            self.hear(&message);
        }
    }

    fn hear(&mut self, message: &Value) {
        let news = &message["params"];
        let key =
            (news["graph"].as_str().unwrap().into(), news["problem"].as_str().unwrap().into());
        let (base, heard) = self.watched.get(&key).expect("only watchers get news").clone();
        let version = news["version"].as_u64().unwrap() as usize;
        assert!(version >= heard && news.get("solution").is_none(), "{message}");
        let response = if message["method"] == "solution/failed" {
            news.clone()
        } else {
            json!({"result": news})
        };
        let solution = self.judge(news, version, base.clone(), &response);
        self.watched.insert(key, (solution.unwrap_or(base), version));
        self.notifications += 1;
    }

    /// The solution, unless there rightly is none.
    fn judge(
        &self,
        params: &Value,
        version: usize,
        base: Known,
        response: &Value,
    ) -> Option<Known> {
        let versions = &self.graphs[params["graph"].as_str().unwrap()];
        let (graph, problem) = (&versions[version - 1], params["problem"].as_str().unwrap());
        let (oracle, error) = (Oracle::new(graph, params), &response["error"]["data"]);
        if params["algorithm"] == "epa" && oracle.has_pins() && error["kind"] == "unsupported" {
            return None;
        } else if !oracle.is_feasible(problem) {
            assert_eq!(error["kind"], "infeasible", "{graph:?}: {response}");
            return None;
        }
        let (result, mut solution) = (&response["result"], base.solution.clone());
        assert_eq!(result["version"], version, "{graph:?}: {params}: {response}");
        assert!(params["algorithm"] != "exact" || result["optimal"] == true, "{graph:?}: {result}");
        solution.follow(result);
        // A notification does not say its mode, and a stable one may lack guarantees.
        let may_be_stable =
            params["repair"] == "stable" || (self.holds_choices && params.get("delta").is_some());
        let is_complete =
            params.get("timeLimitMs").is_none() && params["algorithm"] != "epa" && !may_be_stable;
        let judged = std::panic::catch_unwind(|| oracle.judge(result, &solution, is_complete));
        assert!(judged.is_ok(), "{graph:?}: {params}");
        if params["explain"] == true {
            judge_reason(graph, params, result);
        }
        if problem == "coloring" && !self.holds_choices {
            let is_in_range = |entry: &Value| entry[1].as_u64() < result["value"].as_u64();
            assert!(solution.entries().all(is_in_range), "the colours have a gap: {result}");
        }
        if result.get("delta").is_some() && params.get("start").is_none() {
            let in_both = |v: &&u64| versions[base.version - 1].weights.contains_key(v);
            let has_moved = |v: &&u64| base.solution.placement(**v) != solution.placement(**v);
            let moved = graph.weights.keys().filter(in_both).filter(has_moved).count();
            assert_eq!(result["moved"], moved, "{:?}: {result}", base.solution);
        }
        Some(Known { solution, version })
    }
}

/// The param `start`, with ids that may be repeated or gone.
fn random_start(problem: &str, rng: &mut Rng) -> Value {
    let entries = 0..rng.usize(..8);
    let mut id = || rng.u64(..=IDS);
    let start = match problem {
        "coloring" => json!({"colors": entries.map(|_| [id(), id()]).collect::<Vec<_>>()}),
        "trianglePacking" => {
            json!({"triangles": entries.map(|_| [id(), id(), id()]).collect::<Vec<_>>()})
        }
        _ => json!({"vertices": entries.map(|_| id()).collect::<Vec<_>>()}),
    };
    json!({"start": start})
}

/// A pin or an unpin, already made to `graph`.
fn random_pin(graph: &mut Plain, rng: &mut Rng) -> Option<Value> {
    if let Some(&(problem, v)) = rng.choice(graph.pins.keys()).filter(|_| rng.u32(..3) == 0) {
        graph.pins.remove(&(problem, v));
        return Some(json!({"op": "unpin", "problem": problem, "id": v}));
    }
    let (problem, &v) = (rng.choice(PROBLEMS)?, rng.choice(graph.weights.keys())?);
    let how = match problem {
        "coloring" if rng.bool() => json!({"color": rng.u32(..5)}),
        "coloring" => json!({"avoid": [rng.u32(..4), rng.u32(..4)]}),
        "trianglePacking" => json!({"in": false}),
        _ => json!({"in": rng.bool()}),
    };
    let change = pin(problem, v, how);
    graph.pins.insert((problem, v), change.clone());
    Some(change)
}

/// One of the five changes, already made to `graph`.
fn random_change(graph: &mut Plain, rng: &mut Rng) -> Value {
    let (v, weight) =
        (rng.u64(..IDS), rng.choice([0.0, 0.25, 1.0, 1.0, 2.0, 7.5, 1000.0]).unwrap());
    let u = (v + rng.u64(1..IDS)) % IDS;
    let edge = (u.min(v), u.max(v));
    match (rng.u32(..10), graph.weights.contains_key(&v)) {
        (0, true) => {
            graph.weights.remove(&v);
            graph.pins.retain(|&(_, pinned), _| pinned != v);
            graph.edges.retain(|&(a, b)| a != v && b != v);
            json!({"op": "removeVertex", "id": v})
        }
        (0 | 1, is_there) => {
            graph.weights.insert(v, weight);
            json!({"op": if is_there { "setWeight" } else { "addVertex" }, "id": v, "weight": weight})
        }
        (2..8, _) if graph.edges.remove(&edge) => remove_edge(u, v),
        _ => {
            graph.weights.entry(u).or_insert(1.0);
            graph.weights.entry(v).or_insert(1.0);
            graph.edges.insert(edge);
            add_edge(u, v)
        }
    }
}
