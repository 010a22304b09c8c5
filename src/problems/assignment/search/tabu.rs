//! Tabu search for a plan whose loads all lie within limits.
//!
//! Every unit keeps some colour. Rivals may share one and loads may pass their limits, at a penalty.
//! The weight of the loads' penalty rises while they are at fault and falls while they are not, so
//! the search stays near the border (after Sun, Hao, Lai and Wu, 2017).

use fastrand::Rng;

use crate::control::Meter;
use crate::engine::NO_COLOR;
use crate::graph::{Adjacency, Vertex, Weight};
use crate::problems::assignment::plan::Plan;
use crate::problems::assignment::tuning::*;

pub struct Tabu {
    /// Its capacities are the upper limits.
    pub plan: Plan,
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
    typical_weight: f32,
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
    /// `plan` keeps all rules but its capacities. Its omitted units stay omitted.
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
        Tabu {
            least_loads,
            width,
            rivals,
            barred_until,
            suspects: Vec::new(),
            is_suspect: vec![false; count],
            conflicts: 0,
            rate: 1.0 / typical_weight,
            typical_weight,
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

    /// Searches on, and says whether the plan now has no fault.
    pub fn run(&mut self, rng: &mut Rng, meter: &mut Meter) -> bool {
        let (mut entering, mut units) = (vec![0.0; self.width], Vec::new());
        let mut faulty = Vec::new();
        loop {
            faulty.clear();
            faulty.extend((0..self.width).filter(|&c| self.fault(c, self.plan.load(c as u32)) > 0));
            if faulty.is_empty() && self.conflicts == 0 {
                return true;
            }
            self.adapt_rate(!faulty.is_empty());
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
                    self.consider_entering(v, color, &mut best, rng);
                    work += 3;
                }
            }
            self.step += 1;
            if best.color != NO_COLOR {
                work += 2 * self.plan.instance.graph.degree(best.unit);
                self.apply(best, rng);
            }
            if !meter.spend(work) || self.step > u32::MAX / 2 {
                return false;
            }
        }
    }

    fn adapt_rate(&mut self, has_faulty_load: bool) {
        let factor = if has_faulty_load { 1.0 + RATE_RISE } else { 1.0 - RATE_FALL };
        let range = (LEAST_RATE / self.typical_weight, GREATEST_RATE);
        self.rate = (self.rate * factor).clamp(range.0, range.1);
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
        for (color, (rivals, entering)) in row.iter().zip(entering).enumerate() {
            let change = leaving + (rivals + entering);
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
        let tenure = 1 + rng.u32(..TENURE) + self.suspects.len() as u32 * 3 / 5;
        self.barred_until[cells + old] = self.step + tenure;
    }
}

/// All of `units`, or a run of them from a random place if they are many.
fn sample<'a>(units: &'a [Vertex], rng: &mut Rng) -> &'a [Vertex] {
    let count = units.len().min(SAMPLED_VICTIMS);
    &units[rng.usize(..=units.len() - count)..][..count]
}
