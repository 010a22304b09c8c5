//! Iterated local search for any weights, by simulated annealing.
//!
//! A move puts one vertex into the independent set and evicts its neighbours. Sweeps go through the
//! vertices in order, so that most are dismissed by one comparison on a sequential read, and the
//! cache is spent on moves alone. An evicted vertex rests for a few sweeps, so that a vacancy travels
//! on rather than back; on large graphs that is worth more than the temperature is.

use fastrand::Rng;

use super::component::Component;
use crate::control::Control;
use crate::engine::search::{Outlook, Prospect, Search, Turn};
use crate::engine::tuning::shares;
use crate::graph::{Adjacency, Csr, Vertex};
use crate::problems::cover::density::Density;
use crate::problems::cover::sets::IndependentSet;
use crate::problems::cover::tuning::{self, Cooling};

/// Subtracted from the gain of a vertex in the set, so that no sweep picks it.
const INSIDE: i32 = 1 << 30;

/// The heaviest closed neighbourhood weighs this much once scaled, so that gains fit 32 bits.
const HEAVIEST: f64 = (1 << 28) as f64;

/// Each turn is one run from hot to cold, whose result is merged with the best set.
#[derive(Default)]
pub struct Annealing;

impl Search<Component> for Annealing {
    fn share(&self, _: &Component, _: Outlook) -> f64 {
        shares::BASIC
    }

    fn run(&mut self, part: &mut Component, turn: &mut Turn) -> Prospect {
        let Component { shared, best, upper_bound, .. } = part;
        let paced = turn.paced_control();
        let found = anneal(&shared.graph, best, *upper_bound, turn.work, turn.rng, &paced);
        best.merge(&shared.graph, &found, &mut turn.control.unmetered());
        turn.meter.spend(turn.work as usize);
        Prospect::Unknown
    }
}

/// Cools from `start` over `work` steps or until the deadline, whichever is sooner. Returns the best
/// set seen in the colder half, early if it is as heavy as `enough`.
pub fn anneal(
    graph: &Csr,
    start: &IndependentSet,
    enough: u64,
    work: u64,
    rng: &mut Rng,
    control: &Control,
) -> Vec<bool> {
    let mut state = State::new(graph, start);
    let (hottest, coldest) = state.temperatures();
    let losses: Vec<f32> = (0..256).map(|i| exponential_quantile(i, 256)).collect();
    let gauge = control.progress_gauge(work);
    let mut meter = control.meter(work);
    let (mut best, mut best_weight) = (start.set.clone(), 0);
    while !meter.exhausted() && best_weight < enough {
        let progress = gauge(&meter);
        // Linear in 1 / T: basic arithmetic alone gives the same run on every machine.
        let temperature = 1.0 / ((1.0 - progress) / hottest + progress / coldest);
        state.sweep = state.sweep.wrapping_add(1);
        for first in graph.vertices().step_by(BLOCK) {
            if !meter.spend(state.sweep_block(first, temperature as f32, &losses, rng)) {
                break;
            }
        }
        if state.weight > best_weight
            && (progress > 0.5 || state.weight > start.weight || meter.exhausted())
        {
            best_weight = state.weight;
            best.iter_mut().zip(&state.gains).for_each(|(inside, &gain)| *inside = is_inside(gain));
        }
    }
    best
}

/// Vertices that share one random threshold.
const BLOCK: usize = 16;

fn is_inside(gain: i32) -> bool {
    gain < -INSIDE / 2
}

/// About -ln(1 - (i + 1/2) / count), as the expected order statistic, which needs no logarithm.
fn exponential_quantile(i: usize, count: usize) -> f32 {
    (count - i..=count).map(|j| 1.0 / j as f32).sum()
}

struct State<'a> {
    graph: &'a Csr,
    scaled: Vec<i32>,
    /// A vertex's scaled weight less that of its neighbours in the set; padded to whole blocks.
    gains: Vec<i32>,
    weight: u64,
    /// The sweep before which each vertex makes only moves that gain; padded likewise.
    rests_until: Vec<i32>,
    sweep: i32,
    /// Vertices that an eviction may have left with a gain.
    freed: Vec<Vertex>,
}

impl<'a> State<'a> {
    fn new(graph: &'a Csr, start: &IndependentSet) -> Self {
        let around = |v| graph.weight(v) + graph.neighbors(v).map(|u| graph.weight(u)).sum::<u64>();
        let factor = HEAVIEST / graph.vertices().map(around).max().unwrap_or(1).max(1) as f64;
        let scaled: Vec<i32> =
            graph.weights().iter().map(|&weight| (weight as f64 * factor) as i32).collect();
        let mut gains = scaled.clone();
        gains.resize(scaled.len().next_multiple_of(BLOCK), -INSIDE);
        let mut state = State {
            graph,
            scaled,
            rests_until: vec![0; gains.len()],
            sweep: 0,
            gains,
            weight: 0,
            freed: Vec::new(),
        };
        start.members().for_each(|v| _ = state.insert(v, 0));
        state
    }

    /// The first and last temperature, in scaled weight.
    fn temperatures(&self) -> (f64, f64) {
        let inside = self.scaled.iter().zip(&self.gains).filter(|&(_, &gain)| is_inside(gain));
        let (sum, count) = inside
            .fold((1.0, 0.0), |(sum, count), (&weight, _)| (sum + f64::from(weight), count + 1.0));
        let typical = sum / f64::max(count, 1.0);
        let Cooling { hot, cold } = if !self.graph.has_equal_weights() {
            tuning::WEIGHTED_COOLING
        } else if Density::of(self.graph) == Density::Dense {
            tuning::DENSE_COOLING
        } else {
            tuning::COOLING
        };
        (typical * hot, typical * cold)
    }

    /// Offers each vertex of a block its move, and returns the work done.
    #[inline]
    fn sweep_block(
        &mut self,
        first: Vertex,
        temperature: f32,
        losses: &[f32],
        rng: &mut Rng,
    ) -> usize {
        let random = rng.u64(..);
        // The top entry stands for the whole tail, which has no memory: add a fresh draw to it.
        let (draw, second) = (random as u8, (random >> 8) as u8);
        let loss = losses[usize::from(draw)]
            + if draw == u8::MAX { losses[usize::from(second)] - 0.5 } else { 0.0 };
        let threshold = -((loss * temperature) as i32).min(INSIDE / 4);
        let block = first as usize..first as usize + BLOCK;
        let mut offered = 0u32;
        for (i, (&gain, &until)) in
            self.gains[block.clone()].iter().zip(&self.rests_until[block]).enumerate()
        {
            let is_rested = self.sweep.wrapping_sub(until) >= 0;
            offered |= u32::from((gain > 0) | (gain >= threshold) & is_rested) << i;
        }
        let rest = 1 + ((random >> 48) % tuning::MAX_TABU_SWEEPS) as i32;
        let mut work = 6;
        for i in crate::algo::bits::ones(offered.into()) {
            let (v, gain) = (first + i as Vertex, self.gains[first as usize + i]);
            if gain >= threshold {
                work += self.insert(v, rest);
                // Left for the sweep to find, most gains would be gone again by then.
                while let Some(freed) = self.freed.pop() {
                    if self.gains[freed as usize] > 0 {
                        work += self.insert(freed, rest);
                    }
                }
            }
        }
        work
    }

    #[inline]
    fn insert(&mut self, v: Vertex, rest: i32) -> usize {
        let (row, weight) = (self.graph.row(v), self.scaled[v as usize]);
        let mut work = 8 + row.len();
        self.gains[v as usize] -= INSIDE;
        self.weight += self.graph.weight(v);
        for &u in row {
            self.gains[u as usize] -= weight;
            if is_inside(self.gains[u as usize]) {
                let (freed, weight) = (self.graph.row(u), self.scaled[u as usize]);
                self.gains[u as usize] += INSIDE;
                self.rests_until[u as usize] = self.sweep.wrapping_add(rest);
                self.weight -= self.graph.weight(u);
                for &x in freed {
                    self.gains[x as usize] += weight;
                    if self.gains[x as usize] > 0 {
                        self.freed.push(x);
                    }
                }
                work += freed.len();
            }
        }
        work
    }
}
