//! Tabu search for heavy independent sets in a dense graph, or for cliques.
//!
//! Each step adds the vertex that gains the most, and drops its neighbours from the set, which may
//! not return for a while. This is the PUSH move of Zhou, Hao and Goëffon (EJOR 2017). Gains are
//! 16-bit numbers and the graph is a matrix of bytes, so a step is a few vector passes of O(n).

use std::ops::Range;

use fastrand::Rng;
use multiversion::multiversion;

use super::tuning::{MAX_SET_TENURE, MIN_SET_TENURE, STEPS_BETWEEN_KICKS};
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Vertex, Weight};

const LANES: usize = 32;
/// The step from which a member, or a vertex of no weight, may be added.
const NEVER: i16 = i16::MAX;

pub struct SetSearch {
    stride: usize,
    /// All bits are set where two vertices rule each other out.
    matrix: Vec<i8>,
}

impl SetSearch {
    pub fn new(graph: &Csr) -> Self {
        let stride = graph.vertex_count().next_multiple_of(LANES);
        let mut matrix = vec![0; graph.vertex_count() * stride];
        for v in graph.vertices() {
            graph.neighbors(v).for_each(|u| matrix[v as usize * stride + u as usize] = -1);
        }
        SetSearch { stride, matrix }
    }

    pub fn for_cliques(graph: &Csr) -> Self {
        let mut search = SetSearch::new(graph);
        search.matrix.iter_mut().for_each(|mask| *mask = !*mask);
        search.matrix.iter_mut().step_by(search.stride + 1).for_each(|own| *own = 0);
        search
    }

    pub fn step_work(&self) -> usize {
        24 + self.stride / 16
    }

    /// Searches among the vertices of positive weight until `meter` runs out or `visit` returns
    /// false. `visit` sees each set with its weight. Sets that weigh over `i16::MAX` misguide it.
    pub fn run(
        &self,
        weights: &[i16],
        rng: &mut Rng,
        meter: &mut Meter,
        mut visit: impl FnMut(&[Vertex], i32) -> bool,
    ) {
        let mut weights = weights.to_vec();
        weights.resize(self.stride, 0);
        while run_from_empty(self, &weights, rng, meter, &mut visit).is_ok() {}
    }

    /// As [`SetSearch::run`], for weights of any size. Gives `offer` ever heavier sets, from above the
    /// start of `wanted` until one reaches its end.
    pub fn run_above(
        &self,
        weights: &[Weight],
        wanted: Range<Weight>,
        rng: &mut Rng,
        meter: &mut Meter,
        mut offer: impl FnMut(&[Vertex]),
    ) {
        let mut best = wanted.start;
        // This scale leaves room for a set twice as heavy as the best.
        let heaviest = weights.iter().fold(best.max(1), |most, &own| most.max(own));
        let scale = f64::from(i16::MAX / 2) / heaviest as f64;
        let scaled = |weight: Weight| weight as f64 * scale;
        let short = Vec::from_iter(weights.iter().map(|&own| scaled(own).ceil() as i16));
        self.run(&short, rng, meter, |set, rounded_up| {
            if f64::from(rounded_up) > scaled(best)
                && let weight = set.iter().map(|&v| weights[v as usize]).sum()
                && best < weight
            {
                best = weight;
                offer(set);
            }
            best < wanted.end
        });
    }

    #[inline(always)]
    fn row(&self, v: Vertex) -> &[i8] {
        &self.matrix[v as usize * self.stride..][..self.stride]
    }

    #[inline(always)]
    fn add_to_neighbors(&self, v: Vertex, amount: i16, gains: &mut [i16]) {
        for (gain, &mask) in gains.iter_mut().zip(self.row(v)) {
            *gain = gain.wrapping_add(amount & i16::from(mask));
        }
    }
}

/// Makes as many steps as 16 bits can count.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn run_from_empty(
    search: &SetSearch,
    weights: &[i16],
    rng: &mut Rng,
    meter: &mut Meter,
    visit: &mut dyn FnMut(&[Vertex], i32) -> bool,
) -> Result<(), Stopped> {
    let usable = Vec::from_iter((0..weights.len()).filter(|&v| weights[v] > 0));
    let mut allowed_at = Vec::from_iter(weights.iter().map(|&own| if own > 0 { 0 } else { NEVER }));
    let (mut gains, mut scores) = (weights.to_vec(), vec![0; weights.len()]);
    let (mut set, mut weight) = (Vec::<Vertex>::new(), 0);
    for step in 0..NEVER - MAX_SET_TENURE {
        meter.charge(search.step_work())?;
        let mut best = i16::MIN;
        for ((score, &gain), &allowed_at) in scores.iter_mut().zip(&gains).zip(&allowed_at) {
            *score = if allowed_at <= step { gain } else { i16::MIN };
            best = best.max(*score);
        }
        let v = if best == i16::MIN || step % STEPS_BETWEEN_KICKS == 0 {
            *rng.choice(&usable).ok_or(Stopped)?
        } else {
            find_from_random_place(&scores, best, rng)
        };
        if allowed_at[v] == NEVER {
            continue;
        }
        let row = search.row(v as Vertex);
        for u in set.extract_if(.., |&mut u| row[u as usize] != 0) {
            search.add_to_neighbors(u, weights[u as usize], &mut gains);
            weight -= i32::from(weights[u as usize]);
            allowed_at[u as usize] = step + rng.i16(MIN_SET_TENURE..MAX_SET_TENURE);
        }
        search.add_to_neighbors(v as Vertex, -weights[v], &mut gains);
        weight += i32::from(weights[v]);
        allowed_at[v] = NEVER;
        set.push(v as Vertex);
        if !visit(&set, weight) {
            return Err(Stopped);
        }
    }
    Ok(())
}

#[inline(always)]
fn find_from_random_place(scores: &[i16], wanted: i16, rng: &mut Rng) -> usize {
    let chunks = scores.as_chunks::<LANES>().0;
    let holds_it = |&i: &usize| chunks[i].iter().fold(false, |any, &own| any | (own == wanted));
    let start = rng.usize(..chunks.len());
    let i = (start..chunks.len()).chain(0..start).find(holds_it).expect("some score is the best");
    let start = rng.usize(..LANES);
    let lane = (start..LANES).chain(0..start).find(|&lane| chunks[i][lane] == wanted);
    i * LANES + lane.expect("this chunk holds it")
}
