//! Tabu search for a plan whose loads all lie within limits.
//!
//! Every unit keeps some colour. Rivals may share one and loads may pass their limits, at a penalty.
//! The rest is TabuCol (Hertz and de Werra, 1987).

use fastrand::Rng;

use crate::algo::color_tenure;
use crate::control::Meter;
use crate::engine::NO_COLOR;
use crate::graph::{Adjacency, Vertex, Weight};
use crate::problems::assignment::plan::Plan;
use crate::problems::assignment::tuning::*;

pub struct Tabu {
    /// Its capacities are the upper limits.
    plan: Plan,
    least_loads: Vec<Weight>,
    width: usize,
    /// For each unit and colour: its rivals there.
    rivals: Vec<f32>,
    /// For each unit and colour: the step until which it may not go there.
    barred_until: Vec<u32>,
    /// The units that share their colour with a rival, and perhaps some that no longer do.
    suspects: Vec<Vertex>,
    is_suspect: Vec<bool>,
    conflicts: u32,
    /// The penalty for each unit of weight beyond a limit.
    rate: f32,
    step: u32,
}

#[derive(Clone, Copy)]
struct Move {
    change: f32,
    unit: Vertex,
    color: u32,
    /// How many moves as good have been met.
    ties: u32,
}

impl Tabu {
    /// `plan` keeps the pins. Its omitted units stay omitted.
    pub fn new(plan: Plan, least_loads: Vec<Weight>) -> Self {
        let (graph, width) = (&plan.instance.graph, plan.color_count() as usize);
        let count = graph.vertex_count();
        let (mut rivals, mut barred_until) = (vec![0.0; count * width], vec![0; count * width]);
        for v in graph.vertices().filter(|&v| plan.color(v) != NO_COLOR) {
            let color = plan.color(v) as usize;
            graph.neighbors(v).for_each(|u| rivals[u as usize * width + color] += 1.0);
        }
        for (v, rule) in plan.instance.rules() {
            let row = (0..).zip(&mut barred_until[v as usize * width..][..width]);
            row.filter(|&(color, _)| !rule.allows(color)).for_each(|(_, until)| *until = u32::MAX);
        }
        let typical_weight = (graph.total_weight() as f32 / count as f32).max(1.0);
        let own = |v: Vertex| {
            if plan.color(v) == NO_COLOR {
                0.0
            } else {
                rivals[v as usize * width + plan.color(v) as usize]
            }
        };
        let suspects = Vec::from_iter(graph.vertices().filter(|&v| own(v) > 0.0));
        let is_suspect = Vec::from_iter(graph.vertices().map(|v| own(v) > 0.0));
        let conflicts = suspects.iter().map(|&v| own(v) as u32).sum::<u32>() / 2;
        Tabu {
            least_loads,
            width,
            rivals,
            barred_until,
            suspects,
            is_suspect,
            conflicts,
            rate: LOAD_PENALTY / typical_weight,
            step: 0,
            plan,
        }
    }

    /// How far `load` is outside the limits of `color`.
    #[inline]
    fn fault(&self, color: usize, load: Weight) -> Weight {
        load.saturating_sub(self.plan.capacities[color])
            + self.least_loads[color].saturating_sub(load)
    }

    /// What adding `weight` to `color`, or taking it away, does to the penalty.
    #[inline]
    fn load_change(&self, color: usize, weight: Weight, is_added: bool) -> f32 {
        let load = self.plan.load(color as u32);
        let after = self.fault(color, if is_added { load + weight } else { load - weight });
        self.rate * (after as i64 - self.fault(color, load) as i64) as f32
    }

    /// Searches on until the loads are within their limits and no rivals share a colour, and then
    /// returns the colours.
    pub fn run(&mut self, rng: &mut Rng, meter: &mut Meter) -> Option<&[u32]> {
        let (mut entering, mut units) = (vec![0.0; self.width], Vec::new());
        let mut faulty = Vec::new();
        loop {
            faulty.clear();
            faulty.extend((0..self.width).filter(|&c| self.fault(c, self.plan.load(c as u32)) > 0));
            if self.conflicts == 0 && faulty.is_empty() {
                return Some(self.plan.colors());
            } else if meter.exhausted() || self.step >= u32::MAX / 2 {
                return None;
            }
            self.clear_suspects();
            units.clone_from(&self.suspects);
            let chosen = faulty.get(rng.usize(..faulty.len().max(1))).copied();
            let short = chosen.filter(|&c| self.plan.load(c as u32) < self.least_loads[c]);
            if let (Some(color), None) = (chosen, short) {
                units.extend(sample(self.plan.class(color as u32), rng));
            }
            let mut best = Move { change: f32::INFINITY, unit: 0, color: NO_COLOR, ties: 0 };
            let (mut priced_weight, mut work) = (None, 20 + (2 + units.len()) * self.width / 2);
            for &v in &units {
                let weight = self.plan.weight(v);
                if priced_weight.replace(weight) != Some(weight) {
                    (0..self.width).for_each(|c| entering[c] = self.load_change(c, weight, true));
                    work += 2 * self.width;
                }
                self.consider_unit(v, &entering, &mut best, rng);
            }
            if let Some(color) = short {
                let count = self.is_suspect.len() as Vertex;
                let first = rng.u32(..count);
                for v in (first..count).chain(0..first).take(SAMPLED_UNITS) {
                    // Most units have more rivals there than a load can make up for.
                    let (rivals, weight) =
                        (self.rivals[v as usize * self.width + color], self.plan.weight(v));
                    if !self.is_suspect[v as usize]
                        && rivals - 2.0 * self.rate * weight as f32 <= best.change
                    {
                        self.consider_entering(v, color, &mut best, rng);
                    }
                    work += 2;
                }
            }
            self.step += 1;
            if best.color != NO_COLOR {
                work += 2 * self.plan.instance.graph.degree(best.unit);
                self.apply(best, rng);
            }
            meter.spend(work);
        }
    }

    fn own_rivals(&self, v: Vertex) -> f32 {
        self.rivals[v as usize * self.width + self.plan.color(v) as usize]
    }

    fn clear_suspects(&mut self) {
        let mut suspects = std::mem::take(&mut self.suspects);
        suspects.retain(|&v| {
            self.is_suspect[v as usize] = self.own_rivals(v) > 0.0;
            self.is_suspect[v as usize]
        });
        self.suspects = suspects;
    }

    /// What it does to the penalty that `v` leaves its colour.
    #[inline]
    fn leaving(&self, v: Vertex) -> f32 {
        self.load_change(self.plan.color(v) as usize, self.plan.weight(v), false)
            - self.own_rivals(v)
    }

    #[inline]
    fn consider_unit(&self, v: Vertex, entering: &[f32], best: &mut Move, rng: &mut Rng) {
        let (leaving, row) =
            (self.leaving(v), &self.rivals[v as usize * self.width..][..self.width]);
        for color in 0..row.len().min(entering.len()) {
            let change = leaving + (row[color] + entering[color]);
            if change <= best.change {
                self.consider(v, color, change, best, rng);
            }
        }
    }

    #[inline]
    fn consider_entering(&self, v: Vertex, color: usize, best: &mut Move, rng: &mut Rng) {
        if self.plan.color(v) != NO_COLOR {
            let entering = self.load_change(color, self.plan.weight(v), true);
            let change =
                self.leaving(v) + (self.rivals[v as usize * self.width + color] + entering);
            if change <= best.change {
                self.consider(v, color, change, best, rng);
            }
        }
    }

    #[inline]
    fn consider(&self, unit: Vertex, color: usize, change: f32, best: &mut Move, rng: &mut Rng) {
        let is_barred = self.barred_until[unit as usize * self.width + color] > self.step;
        let color = color as u32;
        if is_barred || color == self.plan.color(unit) || !self.plan.window(unit).contains(&color) {
            return;
        }
        let ties = if change < best.change { 1 } else { best.ties + 1 };
        best.ties = ties;
        if rng.u32(..ties) == 0 {
            *best = Move { change, unit, color, ties };
        }
    }

    fn apply(&mut self, Move { unit: v, color, .. }: Move, rng: &mut Rng) {
        let (old, cells) = (self.plan.color(v) as usize, v as usize * self.width);
        self.conflicts += self.rivals[cells + color as usize] as u32;
        self.conflicts -= self.rivals[cells + old] as u32;
        self.plan.set(v, color);
        let mut suspect = |u: Vertex| {
            if !std::mem::replace(&mut self.is_suspect[u as usize], true) {
                self.suspects.push(u);
            }
        };
        suspect(v);
        for &u in self.plan.instance.graph.row(v) {
            let row = &mut self.rivals[u as usize * self.width..][..self.width];
            row[old] -= 1.0;
            row[color as usize] += 1.0;
            if self.plan.color(u) == color {
                suspect(u);
            }
        }
        let tenure = color_tenure(self.suspects.len(), rng) as u32;
        self.barred_until[cells + old] = self.step + tenure;
    }
}

/// All of `units`, or a run of them from a random place if they are many.
fn sample<'a>(units: &'a [Vertex], rng: &mut Rng) -> &'a [Vertex] {
    let count = units.len().min(SAMPLED_VICTIMS);
    &units[rng.usize(..=units.len() - count)..][..count]
}
