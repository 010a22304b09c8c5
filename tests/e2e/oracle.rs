//! The truth about a graph of a few vertices, by trying every subset. It sees only what a client
//! sees, and shares no code with the program that it judges.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use crate::graphs::Mirror;

/// A client's own record of a graph. Weights are multiples of 1/4, so sums are exact.
#[derive(Clone, Debug, Default)]
pub struct Plain {
    pub weights: BTreeMap<u64, f64>,
    /// Smaller end first.
    pub edges: BTreeSet<(u64, u64)>,
    /// By problem and vertex: the change that set the pin.
    pub pins: BTreeMap<(&'static str, u64), Value>,
}

type Set = usize;

fn members(set: Set) -> impl Iterator<Item = usize> + Clone {
    (0..16).filter(move |v| set >> v & 1 == 1)
}

pub struct Oracle {
    ids: Vec<u64>,
    weights: Vec<f64>,
    rows: Vec<Set>,
    all: Set,
    /// Each vertex's pin, or null.
    pins: Vec<Value>,
    per_component: bool,
}

impl Oracle {
    /// `params` are those of the solve.
    pub fn new(graph: &Plain, params: &Value) -> Self {
        let ids: Vec<u64> = graph.weights.keys().copied().collect();
        let adjacent = |u: u64, v: u64| graph.edges.contains(&(u.min(v), u.max(v)));
        let row = |&u: &u64| (0..ids.len()).filter(|&v| adjacent(u, ids[v])).map(|v| 1 << v).sum();
        let (rows, all) = (ids.iter().map(row).collect(), (1 << ids.len()) - 1);
        let problem = params["problem"].as_str().unwrap_or_default();
        let pin = |&v: &u64| graph.pins.iter().find(|(key, _)| **key == (problem, v));
        let pins = ids.iter().map(|v| pin(v).map_or(Value::Null, |pin| pin.1.clone())).collect();
        let weights = graph.weights.values().copied().collect();
        Oracle { weights, rows, all, ids, pins, per_component: params["perComponent"] == true }
    }

    pub fn has_pins(&self) -> bool {
        self.pins.iter().any(|pin| !pin.is_null())
    }

    pub fn is_feasible(&self, problem: &str) -> bool {
        match problem {
            "trianglePacking" => true,
            "coloring" => members(self.all).all(|v| {
                let color = &self.pins[v]["color"];
                color.is_null() || members(self.rows[v]).all(|u| self.pins[u]["color"] != *color)
            }),
            _ => (0..=self.all).any(|set| self.allows(problem, set)),
        }
    }

    fn may_have(&self, v: usize, color: u64) -> bool {
        let pin = &self.pins[v];
        pin.get("color").is_none_or(|pinned| pinned == color)
            && !pin["avoid"].as_array().is_some_and(|avoided| avoided.contains(&color.into()))
    }

    /// Whether `colors`, of the first vertices, extend to all with `count` colours.
    fn can_color(&self, colors: &mut Vec<u64>, count: u64) -> bool {
        let v = colors.len();
        v == self.ids.len()
            || (0..count).any(|color| {
                let clashes = |u: usize| match colors.get(u) {
                    Some(&own) => own == color,
                    None => self.pins[u]["color"] == color,
                };
                if !self.may_have(v, color) || members(self.rows[v]).any(clashes) {
                    return false;
                }
                colors.push(color);
                let extends = self.can_color(colors, count);
                colors.pop();
                extends
            })
    }

    fn has_connected_cover(&self) -> bool {
        let with_edges = members(self.all).filter(|&v| self.rows[v] != 0).map(|v| 1 << v).sum();
        is_connected(&self.rows, with_edges)
    }

    /// Checks the solution, its value, the bound and each guarantee; `complete` asks for them all.
    pub fn judge(&self, result: &Value, solution: &Mirror, complete: bool) {
        let problem = result["problem"].as_str().unwrap();
        let number = |value: &Value| value.as_f64().unwrap();
        let (value, bound, best) =
            (number(&result["value"]), number(&result["bound"]), self.optimum(problem));
        assert_eq!(self.value_of(problem, solution), value, "{result}");
        let sign = if matches!(problem, "independentSet" | "trianglePacking" | "clique") {
            -1.0
        } else {
            1.0
        };
        assert!(sign * bound <= sign * best, "the optimum is {best}: {result}");
        assert_eq!(result["optimal"], value == bound);
        let guarantees = result["guarantees"].as_array().unwrap();
        for row in guarantees {
            let k = self.distance(row["class"].as_str().unwrap(), problem);
            let slack = number(&row["factor"]) * k + number(&row["constant"]);
            assert!(
                sign * (value - number(&row["ratio"]) * best) <= slack,
                "{row}, k {k}: {result}"
            );
        }
        let owed = match problem {
            "vertexCover" => 7,
            "independentSet" => 6,
            "clique" => 4,
            "coloring" | "connectedVertexCover" if self.has_pins() => 0,
            "coloring" => 6 - usize::from(self.all == 0),
            "trianglePacking" => 2,
            _ => usize::from(self.has_connected_cover()),
        };
        assert!(!complete || guarantees.len() >= owed, "a guarantee is missing: {result}");
    }

    fn cost(&self, problem: &str, set: Set) -> f64 {
        let is_weighted = matches!(problem, "vertexCover" | "independentSet" | "clique");
        members(set).fold(0.0, |sum, v| sum + if is_weighted { self.weights[v] } else { 1.0 })
    }

    fn is_independent(&self, set: Set) -> bool {
        members(set).all(|v| self.rows[v] & set == 0)
    }

    fn allows(&self, problem: &str, set: Set) -> bool {
        let in_one_piece =
            |v: usize| is_connected(&self.rows, set & reach(&self.rows, self.all, 1 << v));
        let is_cover = self.is_independent(self.all & !set);
        let is_valid = match problem {
            "independentSet" => self.is_independent(set),
            "clique" => members(set).all(|v| set & !self.rows[v] == 1 << v),
            "vertexCover" => is_cover,
            _ if self.per_component => is_cover && members(self.all).all(in_one_piece),
            _ => is_cover && is_connected(&self.rows, set),
        };
        is_valid && members(self.all).all(|v| self.pins[v]["in"] != (set >> v & 1 == 0))
    }

    fn is_triangle(&self, set: Set) -> bool {
        degrees(&self.rows, set) == [2, 2, 2] && members(set).all(|v| self.pins[v].is_null())
    }

    pub fn optimum(&self, problem: &str) -> f64 {
        let costs = (0..=self.all)
            .filter(|&set| self.allows(problem, set))
            .map(|set| self.cost(problem, set));
        match problem {
            "independentSet" | "clique" => return costs.fold(0.0, f64::max),
            "vertexCover" | "connectedVertexCover" => return costs.fold(f64::MAX, f64::min),
            "coloring" if self.has_pins() => {
                return (0..).find(|&count| self.can_color(&mut Vec::new(), count)).unwrap() as f64;
            }
            _ => {}
        }
        let is_part = |set| {
            if problem == "coloring" { self.is_independent(set) } else { self.is_triangle(set) }
        };
        let parts: Vec<Set> = (1..=self.all).filter(|&set| is_part(set)).collect();
        let mut best = vec![0u32; self.all + 1];
        for set in 1..=self.all {
            let counts =
                parts.iter().filter(|&part| part & !set == 0).map(|part| best[set - part] + 1);
            best[set] =
                if problem == "coloring" { counts.min() } else { counts.max() }.unwrap_or(0);
        }
        best[self.all].into()
    }

    /// Panics unless the solution is valid.
    fn value_of(&self, problem: &str, solution: &Mirror) -> f64 {
        let mut used = 0;
        let mut take = |id: &Value| {
            let bit =
                1 << self.ids.iter().position(|known| id == known).expect("a vertex of the graph");
            assert_eq!(used & bit, 0, "{id} is used twice");
            used |= bit;
            bit
        };
        if problem == "coloring" {
            let mut classes = BTreeMap::<u64, Set>::new();
            solution
                .entries()
                .for_each(|e| *classes.entry(e[1].as_u64().unwrap()).or_default() |= take(&e[0]));
            assert!(used == self.all && classes.values().all(|&class| self.is_independent(class)));
            assert!(classes.iter().all(|(&c, &class)| members(class).all(|v| self.may_have(v, c))));
            match classes.keys().last() {
                Some(highest) if self.has_pins() => (highest + 1) as f64,
                _ => classes.len() as f64,
            }
        } else if problem == "trianglePacking" {
            assert!(
                solution.entries().all(|t| self.is_triangle((0..3).map(|i| take(&t[i])).sum()))
            );
            solution.entries().count() as f64
        } else {
            let set = solution.entries().map(take).sum();
            assert!(self.allows(problem, set), "{solution:?} is no {problem}");
            self.cost(problem, set)
        }
    }

    /// k. A set induces a member if it is no obstruction, and each smaller set induces one.
    fn distance(&self, class: &str, problem: &str) -> f64 {
        let complement: Vec<Set> =
            members(self.all).map(|v| self.all & !self.rows[v] & !(1 << v)).collect();
        let mut is_member = vec![true; self.all + 1];
        for set in 1..=self.all {
            is_member[set] = members(set).all(|v| is_member[set - (1 << v)])
                && !is_obstruction(class, &self.rows, &complement, set);
        }
        let kept = (0..=self.all).filter(|&set| is_member[set]);
        kept.map(|set| self.cost(problem, self.all - set)).fold(f64::MAX, f64::min)
    }
}

fn is_obstruction(class: &str, rows: &[Set], complement: &[Set], set: Set) -> bool {
    let cycle = |rows| degrees(rows, set).iter().all(|&d| d == 2) && is_connected(rows, set);
    let hole = |rows| set.count_ones() > 3 && cycle(rows);
    match class {
        "cluster" => degrees(rows, set) == [1, 1, 2],
        "cocluster" => degrees(rows, set) == [0, 1, 1],
        "cograph" => degrees(rows, set) == [1, 1, 2, 2],
        "p3k1Free" => degrees(rows, set) == [0, 1, 1, 2],
        "forest" => cycle(rows),
        "bipartite" => set.count_ones() % 2 == 1 && cycle(rows),
        "chordal" => hole(rows),
        "cochordal" => hole(complement),
        "split" => hole(rows) || hole(complement),
        "interval" => hole(rows) || has_asteroidal_triple(rows, set),
        "planar" => has_kuratowski_minor(rows, set),
        _ => panic!("there is no class {class}"),
    }
}

fn degrees(rows: &[Set], set: Set) -> Vec<u32> {
    let mut degrees: Vec<u32> = members(set).map(|v| (rows[v] & set).count_ones()).collect();
    degrees.sort_unstable();
    degrees
}

fn reach(rows: &[Set], within: Set, from: Set) -> Set {
    members(within)
        .fold(from, |seen, _| members(seen).fold(seen, |more, v| more | rows[v] & within))
}

fn is_connected(rows: &[Set], set: Set) -> bool {
    reach(rows, set, set & set.wrapping_neg()) == set
}

fn has_asteroidal_triple(rows: &[Set], set: Set) -> bool {
    (0..=set).filter(|triple| triple & !set == 0 && triple.count_ones() == 3).any(|triple| {
        members(triple).all(|v| {
            let (others, far) = (triple - (1 << v), set & !rows[v] & !(1 << v));
            others & !far == 0
                && reach(rows, far, others & others.wrapping_neg()) & others == others
        })
    })
}

/// Wagner's theorem: contracts edges until K5 or K3,3 is a subgraph.
fn has_kuratowski_minor(rows: &[Set], set: Set) -> bool {
    let common = |side: Set| members(side).fold(set, |common, v| common & rows[v]);
    let contracted = |u: usize, v: usize| {
        let mut rows = rows.to_vec();
        for w in members(rows[v] & !(1 << u)) {
            rows[w] |= 1 << u;
            rows[u] |= 1 << w;
        }
        has_kuratowski_minor(&rows, set - (1 << v))
    };
    set.count_ones() >= 5
        && (degrees(rows, set) == [4; 5]
            || (0..=set)
                .any(|s| s & !set == 0 && s.count_ones() == 3 && common(s).count_ones() >= 3)
            || members(set).any(|v| members(rows[v] & set).any(|u| u < v && contracted(u, v))))
}

#[test]
fn knows_the_distances_of_familiar_graphs() {
    let distances = |n: u64, adjacent: fn(u64, u64) -> bool| {
        let pairs = (0..n).flat_map(|v| (0..v).map(move |u| (u, v)));
        let edges = pairs.filter(|&(u, v)| adjacent(u, v)).collect();
        let weights = (0..n).map(|v| (v, 1.0)).collect();
        let oracle = Oracle::new(&Plain { weights, edges, ..Plain::default() }, &Value::Null);
        ["cluster", "cograph", "forest", "bipartite", "interval", "split", "planar"]
            .map(|class| oracle.distance(class, "coloring") as u32)
    };
    assert_eq!(distances(6, |_, _| true), [0, 0, 4, 4, 0, 0, 2], "K6");
    assert_eq!(distances(6, |u, v| u < 3 && v >= 3), [3, 0, 2, 0, 2, 2, 1], "K3,3");
    assert_eq!(distances(5, |u, v| v - u == 1 || v - u == 4), [2, 2, 1, 1, 1, 1, 0], "C5");
    assert_eq!(distances(6, |u, v| v < 3 || v == u + 3), [2, 2, 1, 1, 1, 0, 0], "the net");
}
