//! Plans by their definition: a small graph with its pins and options, and every plan of it.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde_json::{Value, json};

const IDS: u32 = 6;
const NAMES: [&str; 4] = ["Mon", "Tue", "2", "Thu PM"];

/// Each vertex's colour, or `None` if it is omitted.
pub type Plan = BTreeMap<u32, Option<usize>>;

#[derive(Clone, Debug, Default, PartialEq)]
struct Pin {
    color: Option<usize>,
    only: Option<Vec<usize>>,
    avoid: Vec<usize>,
    with: Vec<u32>,
    after: Vec<u32>,
}

#[derive(Clone, Debug, Default)]
pub struct Model {
    pub is_assignment: bool,
    weights: BTreeMap<u32, u64>,
    /// In halves, so that some are not whole.
    costs: BTreeMap<(u32, u32), u64>,
    pins: BTreeMap<u32, Pin>,
    /// An assignment's.
    pub colors: Vec<(&'static str, Option<u64>)>,
    capacity: Option<u64>,
    pub allows_clashes: bool,
    pub balances: bool,
}

impl Model {
    pub fn problem(&self) -> &'static str {
        if self.is_assignment { "assignment" } else { "coloring" }
    }

    pub fn has_joined_vertices(&self) -> bool {
        self.pins.values().any(|pin| !pin.with.is_empty())
    }

    pub fn choose_options(&mut self, rng: &mut Rng) {
        let mut names = NAMES;
        rng.shuffle(&mut names[..3]);
        let count = rng.usize(1..=4).min(3);
        let has_capacities = rng.bool();
        let color = |&name| (name, Some(rng.u64(..11)).filter(|_| has_capacities));
        self.colors = names[..count].iter().map(color).collect();
        self.capacity =
            Some(rng.u64(2..9)).filter(|_| rng.u32(..4) < if self.is_assignment { 1 } else { 3 });
        self.balances = rng.bool() || !self.is_assignment && self.capacity.is_none();
        self.allows_clashes = self.is_assignment && rng.u32(..5) < 2;
    }

    pub fn params(&self) -> Value {
        let mut params = json!({"graph": "g", "problem": self.problem(), "capacity": self.capacity, "balance": self.balances});
        if self.is_assignment {
            let color =
                |&(name, capacity): &(_, Option<u64>)| json!({"name": name, "capacity": capacity});
            params["colors"] = self.colors.iter().map(color).collect();
            params["overflow"] = json!(if self.allows_clashes { "clash" } else { "omit" });
        }
        params
    }

    /// Makes a random change, and returns it as the protocol has it.
    pub fn change(&mut self, rng: &mut Rng, may_pin: bool) -> Value {
        let (u, step) = (rng.u32(..IDS), rng.u32(1..IDS));
        let v = (u + step) % IDS;
        let (ends, is_there) = ((u.min(v), u.max(v)), self.weights.contains_key(&u));
        match rng.u32(..12) {
            0 if is_there => {
                self.weights.remove(&u);
                self.costs.retain(|&(a, b), _| a != u && b != u);
                self.pins.remove(&u);
                for pin in self.pins.values_mut() {
                    pin.with.retain(|&other| other != u);
                    pin.after.retain(|&other| other != u);
                }
                self.pins.retain(|_, pin| *pin != Pin::default());
                json!({"op": "removeVertex", "id": u})
            }
            1 if self.costs.remove(&ends).is_some() => json!({"op": "removeEdge", "u": u, "v": v}),
            2 | 3 if is_there && may_pin => {
                self.pin(rng, u, Some(v).filter(|v| self.weights.contains_key(v)))
            }
            0..=5 => {
                self.weights.insert(u, rng.u64(..5));
                json!({"op": "addVertex", "id": u, "weight": self.weights[&u]})
            }
            _ => {
                for end in [u, v] {
                    self.weights.entry(end).or_insert(1);
                }
                self.costs.insert(ends, rng.u64(..6));
                json!({"op": "addEdge", "u": u, "v": v, "cost": self.costs[&ends] as f64 / 2.0})
            }
        }
    }

    /// Pins name their colours by number, and only those that there are.
    fn pin(&mut self, rng: &mut Rng, id: u32, other: Option<u32>) -> Value {
        let (mut pin, mut change) =
            (Pin::default(), json!({"op": "pin", "problem": self.problem(), "id": id}));
        if self.pins.remove(&id).is_some() && rng.bool() {
            change["op"] = json!("unpin");
            return change;
        }
        let count = if self.is_assignment { self.colors.len() } else { 3 };
        for _ in 0..rng.u32(1..=if self.is_assignment { 2 } else { 1 }) {
            let (color, some) =
                (rng.usize(..count), Vec::from_iter((0..count).filter(|_| rng.bool())));
            match (rng.u32(..if self.is_assignment { 8 } else { 2 }), other) {
                (0, _) => (pin.color, change["color"]) = (Some(color), json!(color)),
                (2, _) => (change["only"], pin.only) = (json!(some), Some(some)),
                (3 | 4, Some(other)) => (pin.with, change["with"]) = (vec![other], json!([other])),
                (5.., Some(other)) => (pin.after, change["after"]) = (vec![other], json!([other])),
                _ => (pin.avoid, change["avoid"]) = (vec![color], json!([color])),
            }
        }
        self.pins.insert(id, pin);
        change
    }

    /// Whether a pin needs a colour that the options lack.
    pub fn has_unusable_pin(&self) -> bool {
        let mut named =
            self.pins.values().flat_map(|pin| pin.only.iter().flatten().chain(&pin.color));
        self.is_assignment && named.any(|&color| color >= self.colors.len())
    }

    fn capacity_of(&self, color: usize) -> Option<u64> {
        let own = self.colors.get(color).and_then(|&(_, own)| own).filter(|_| self.is_assignment);
        own.into_iter().chain(self.capacity).min()
    }

    pub fn loads(&self, plan: &Plan) -> Vec<u64> {
        let used = plan.values().flatten().max().map_or(0, |highest| highest + 1);
        let mut loads = vec![0; if self.is_assignment { self.colors.len() } else { used }];
        plan.iter()
            .for_each(|(v, color)| color.iter().for_each(|&color| loads[color] += self.weights[v]));
        loads
    }

    pub fn clashes(&self, plan: &Plan) -> Vec<(u32, u32, f64)> {
        let clashing =
            self.costs.iter().filter(|((u, v), _)| plan[u].is_some() && plan[u] == plan[v]);
        clashing.map(|(&(u, v), &halves)| (u, v, halves as f64 / 2.0)).collect()
    }

    /// Whether it keeps the capacities and the pins.
    pub fn fits(&self, plan: &Plan) -> bool {
        let holds = |(v, pin): (&u32, &Pin)| {
            pin.color.is_none_or(|color| plan[v] == Some(color))
                && pin.with.iter().all(|u| plan[u] == plan[v])
                && plan[v].is_none_or(|own| {
                    pin.only.as_ref().is_none_or(|only| only.contains(&own))
                        && !pin.avoid.contains(&own)
                        && pin.after.iter().all(|u| plan[u].is_none_or(|other| other < own))
                })
        };
        let has_room = |(color, load)| self.capacity_of(color).is_none_or(|most| load <= most);
        self.pins.iter().all(holds) && self.loads(plan).into_iter().enumerate().all(has_room)
    }

    /// `None` if the plan is not valid.
    pub fn value(&self, plan: &Plan) -> Option<f64> {
        let omitted =
            || plan.iter().filter(|(_, color)| color.is_none()).map(|(v, _)| self.weights[v]);
        let may_omit = self.is_assignment && !self.allows_clashes;
        if !(may_omit || omitted().count() == 0) || !self.fits(plan) {
            return None;
        } else if self.allows_clashes {
            return Some(self.clashes(plan).iter().fold(0.0, |sum, clash| sum + clash.2));
        }
        let span = self.loads(plan).len();
        let used = (0..span)
            .filter(|&color| !self.pins.is_empty() || plan.values().any(|&own| own == Some(color)));
        let value = if may_omit { omitted().sum::<u64>() as f64 } else { used.count() as f64 };
        self.clashes(plan).is_empty().then_some(value)
    }

    /// The greatest share of a capacity, and the least one negated, so that less is more even.
    pub fn unevenness(&self, plan: &Plan) -> (f64, f64) {
        let loads = self.loads(plan);
        let largest =
            (0..loads.len()).filter_map(|color| self.capacity_of(color)).max().unwrap_or(1);
        let sizes = (0..loads.len())
            .map(|color| (loads[color], self.capacity_of(color).unwrap_or(largest)));
        let shares: Vec<f64> = sizes
            .filter(|&(_, size)| size > 0)
            .map(|(load, size)| load as f64 / size as f64)
            .collect();
        (
            shares.iter().copied().fold(0.0, f64::max),
            -shares.into_iter().reduce(f64::min).unwrap_or(0.0),
        )
    }

    /// Every way to give out `count` colours, valid or not.
    pub fn plans(&self, count: usize) -> impl Iterator<Item = Plan> {
        let base = count + usize::from(self.is_assignment);
        (0..base.pow(self.weights.len() as u32)).map(move |code| {
            let color = |place| Some(code / base.pow(place) % base).filter(|&color| color < count);
            self.weights.keys().copied().zip((0..).map(color)).collect()
        })
    }

    /// All valid plans of an assignment. For a colouring, those with as few colours as possible.
    pub fn valid_plans(&self) -> Vec<(Plan, f64)> {
        let of = |count| {
            Vec::from_iter(
                self.plans(count).filter_map(|plan| self.value(&plan).map(|value| (plan, value))),
            )
        };
        if self.is_assignment {
            return of(self.colors.len());
        }
        // Beside the pinned ones, every vertex could have a colour of its own.
        let alone = self
            .weights
            .keys()
            .zip(3..)
            .map(|(&v, free)| (v, self.pins.get(&v).and_then(|pin| pin.color).or(Some(free))));
        match self.value(&alone.collect()) {
            Some(_) => (0..).map(of).find(|plans| !plans.is_empty()).unwrap(),
            None => Vec::new(),
        }
    }

    pub fn plan_in(&self, result: &Value) -> Plan {
        let pairs: Vec<(u32, usize)> =
            serde_json::from_value(result["solution"]["colors"].clone()).unwrap();
        self.weights
            .keys()
            .map(|&v| (v, pairs.iter().find(|pair| pair.0 == v).map(|pair| pair.1)))
            .collect()
    }
}

pub fn solution_of(plan: &Plan) -> Value {
    json!({"colors": Vec::from_iter(plan.iter().filter_map(|(v, color)| Some((v, (*color)?))))})
}
