//! Random edits of groups and edges, updates, forks, reverts, saves and loads, against a plain
//! model and brute force.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use serde_json::{Value, json};

use crate::daemon::Daemon;
use crate::graphs::{Mirror, add_edge, pin, remove_edge, with};
use crate::oracle::{Oracle, Plain};

const VERTICES: u64 = 7;
const GROUPS: [&str; 4] = ["a", "b", "c", "d"];
const PROBLEMS: [&str; 4] = ["coloring", "independentSet", "vertexCover", "trianglePacking"];

type Pair = (u64, u64);

fn pair(u: u64, v: u64) -> Pair {
    (u.min(v), u.max(v))
}

/// It records the causes of edges, and derives the edges from them anew each time.
#[derive(Clone, Default)]
struct Model {
    vertices: BTreeSet<u64>,
    groups: BTreeMap<&'static str, BTreeSet<u64>>,
    given: BTreeSet<Pair>,
    costs: BTreeMap<Pair, usize>,
    removed: BTreeSet<Pair>,
    pins: BTreeMap<(&'static str, u64), Value>,
    weighs_by_groups: bool,
    max_size: Option<usize>,
}

impl Model {
    fn random(rng: &mut Rng) -> Self {
        let mut model = Model { weighs_by_groups: rng.bool(), ..Model::default() };
        model.max_size = rng.bool().then(|| rng.usize(2..5));
        for group in GROUPS.into_iter().take(rng.usize(..=4)) {
            model.groups.insert(group, (0..VERTICES).filter(|_| rng.u32(..5) < 2).collect());
        }
        let pairs = (0..rng.usize(..5)).map(|_| pair(rng.u64(..VERTICES), rng.u64(..VERTICES)));
        model.given = pairs.filter(|(u, v)| u != v).collect();
        model.vertices.extend(model.groups.values().flatten());
        model.vertices.extend(model.given.iter().flat_map(|&(u, v)| [u, v]));
        model
    }

    /// For a model with no costs, removed edges or pins.
    fn load_params(&self, graph: &str) -> Value {
        json!({
            "graph": graph, "update": true, "groups": self.groups, "edges": self.given,
            "weighBy": self.weighs_by_groups.then_some("groups"), "maxGroupSize": self.max_size,
        })
    }

    fn groups_with(&self, vertices: &[u64]) -> Vec<&'static str> {
        let counts = |members: &BTreeSet<u64>| {
            self.max_size.is_none_or(|max| members.len() <= max)
                && vertices.iter().all(|v| members.contains(v))
        };
        self.groups.iter().filter(|(_, members)| counts(members)).map(|(name, _)| *name).collect()
    }

    /// Each pair, with each group that holds it.
    fn held(&self) -> BTreeSet<(Pair, &'static str)> {
        let pairs = (0..VERTICES).flat_map(|v| (0..v).map(move |u| (u, v)));
        let held = |(u, v)| self.groups_with(&[u, v]).into_iter().map(move |it| ((u, v), it));
        pairs.flat_map(held).collect()
    }

    fn plain(&self) -> Plain {
        let held = self.held().into_iter().map(|(ends, _)| ends);
        let edges =
            held.filter(|it| !self.removed.contains(it)).chain(self.given.clone()).collect();
        let weight = |v| if self.weighs_by_groups { self.groups_with(&[v]).len() } else { 1 };
        let weights = self.vertices.iter().map(|&v| (v, weight(v) as f64)).collect();
        Plain { weights, edges, pins: self.pins.clone() }
    }

    /// Makes a random change, and returns it with whether it is allowed.
    fn change(&mut self, rng: &mut Rng) -> (Value, bool) {
        let (group, u) = (GROUPS[rng.usize(..4)], rng.u64(..VERTICES));
        let (v, held) = ((u + rng.u64(1..VERTICES)) % VERTICES, self.held());
        let member = |op: &str| json!({"op": op, "group": group, "id": u});
        let outcome = match rng.u32(..16) {
            0..5 => {
                self.vertices.insert(u);
                self.groups.entry(group).or_default().insert(u);
                (member("addMember"), true)
            }
            5..8 => {
                (member("removeMember"), self.groups.get_mut(group).is_some_and(|it| it.remove(&u)))
            }
            8 => {
                (json!({"op": "removeGroup", "group": group}), self.groups.remove(group).is_some())
            }
            9..11 => {
                self.vertices.extend([u, v]);
                self.given.insert(pair(u, v));
                let cost = rng.bool().then(|| rng.usize(..9));
                self.costs.extend(cost.map(|cost| (pair(u, v), cost)));
                (with(add_edge(u, v), json!({"cost": cost})), true)
            }
            11..14 => {
                let exists = self.plain().edges.contains(&pair(u, v));
                self.given.remove(&pair(u, v));
                self.removed.insert(pair(u, v));
                (remove_edge(u, v), exists)
            }
            14 => {
                self.groups.values_mut().for_each(|members| _ = members.remove(&u));
                self.given.retain(|&(a, b)| a != u && b != u);
                self.pins.retain(|key, _| key.1 != u);
                (json!({"op": "removeVertex", "id": u}), self.vertices.remove(&u))
            }
            _ => {
                let (problem, how) = match rng.bool() {
                    true => ("coloring", json!({"avoid": [rng.u32(..3)]})),
                    false => ("independentSet", json!({"in": false})),
                };
                self.pins.insert((problem, u), pin(problem, u, how));
                (self.pins[&(problem, u)].clone(), self.vertices.contains(&u))
            }
        };
        self.costs.retain(|ends, _| self.given.contains(ends));
        for (ends, _) in self.held().difference(&held) {
            self.removed.remove(ends);
        }
        outcome
    }

    fn check(&self, daemon: &mut Daemon, graph: &str, rng: &mut Rng) {
        let plain = self.plain();
        let info = daemon.call("graph/info", json!({"graph": graph}));
        assert_eq!(info["vertices"], self.vertices.len());
        assert_eq!(info["edges"], plain.edges.len());
        let listed = daemon.call("graph/pins", json!({"graph": graph}))["pins"].take();
        let listed = listed.as_array().unwrap();
        assert!(
            listed.len() == self.pins.len() && self.pins.values().all(|it| listed.contains(it))
        );

        let problem = PROBLEMS[rng.usize(..4)];
        let task = json!({"graph": graph, "problem": problem});
        let repair = ["best", "quick", "stable"][rng.usize(..3)];
        if let Some(v) = self.vertices.first().filter(|_| rng.bool()) {
            daemon.call("graph/vertex", with(task.clone(), json!({"id": v})));
        }
        let result = daemon.call("graph/solve", with(task.clone(), json!({"repair": repair})));
        let solution = Mirror::of(&result);
        Oracle::new(&plain, &task).judge(&result, &solution, false);
        for &v in &self.vertices {
            let answer = daemon.call("graph/vertex", with(task.clone(), json!({"id": v})));
            let neighbors = |keeps: &dyn Fn(Option<Value>) -> bool| {
                let all = (0..VERTICES).filter(|&u| plain.edges.contains(&pair(u, v)));
                Value::from_iter(all.filter(|&u| keeps(solution.placement(u))))
            };
            assert_eq!(answer["neighbors"], neighbors(&|_| true));
            assert_eq!(answer["groups"], json!(self.groups_with(&[v])));
            assert_eq!(answer["weight"].as_f64(), Some(plain.weights[&v]));
            if problem == "coloring" {
                assert_eq!(Some(&answer["color"]), solution.placement(v).as_ref());
                let options = answer["options"].as_array().unwrap();
                assert_eq!(result["value"], options.len() + 1);
                let avoided = self.pins.get(&(problem, v)).map(|pin| &pin["avoid"][0]);
                for option in options {
                    let color = Some(&option["color"]);
                    assert_eq!(option["blockedBy"], neighbors(&|own| own.as_ref() == color));
                    assert_eq!(option["fits"], avoided != color);
                }
                continue;
            }
            assert_eq!(answer["chosen"], solution.placement(v).is_some());
            if problem != "trianglePacking" {
                let is_set = problem == "independentSet";
                assert_eq!(answer["blockedBy"], neighbors(&|own| own.is_some() == is_set));
            }
        }

        let empty = json!({"graph": graph, "problem": "vertexCover", "solution": {"vertices": []}});
        let verdict = daemon.call("graph/verify", empty);
        assert_eq!(verdict["violations"].as_array().unwrap().len(), plain.edges.len());
        for found in verdict["violations"].as_array().unwrap() {
            let [u, v] = [0, 1].map(|end| found["vertices"][end].as_u64().unwrap());
            assert!(plain.edges.contains(&pair(u, v)));
            let groups = self.groups_with(&[u, v]);
            assert_eq!(found["groups"], json!(groups));
            assert_eq!(found["cost"], *self.costs.get(&pair(u, v)).unwrap_or(&groups.len().max(1)));
        }
    }
}

#[test]
fn groups_follow_edits_updates_forks_reverts_and_saves() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for seed in 0..12 {
        println!("seed {seed}");
        let (rng, daemon) = (&mut Rng::with_seed(seed), &mut Daemon::start());
        let mut models = BTreeMap::from([("g", Model::random(rng))]);
        daemon.call("graph/load", models["g"].load_params("g"));
        for _ in 0..100 {
            let graph = *rng.choice(models.keys()).unwrap();
            let mut model = models[graph].clone();
            match rng.u32(..20) {
                0 => {
                    let other = if graph == "g" { "fork" } else { "g" };
                    daemon
                        .call("graph/fork", json!({"graph": graph, "as": other, "replace": true}));
                    models.insert(other, model);
                }
                1 => {
                    let mut new = Model { pins: model.pins, ..Model::random(rng) };
                    new.pins.retain(|key, _| new.vertices.contains(&key.1));
                    daemon.call("graph/load", new.load_params(graph));
                    models.insert(graph, new);
                }
                2 => {
                    let to = *rng.choice(models.keys()).unwrap();
                    daemon.call("graph/revert", json!({"graph": graph, "to": to}));
                    models.insert(graph, models[to].clone());
                }
                3 | 4 => {
                    let params = json!({"graph": graph, "path": file.path()});
                    daemon.call("graph/save", params.clone());
                    daemon.call("graph/load", with(params, json!({"replace": true})));
                }
                _ => {
                    let (changes, allowed): (Vec<_>, Vec<_>) =
                        (0..rng.usize(1..4)).map(|_| model.change(rng)).unzip();
                    let params = json!({"graph": graph, "changes": changes});
                    if let Some(index) = allowed.iter().position(|&is_allowed| !is_allowed) {
                        assert_eq!(daemon.error("graph/mutate", params)["data"]["index"], index);
                    } else {
                        daemon.call("graph/mutate", params);
                        models.insert(graph, model);
                    }
                }
            }
            models[graph].check(daemon, graph, rng);
        }
    }
}
