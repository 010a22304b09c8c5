//! Chooses the entries of X, one for each edge, so that A = ssᵀ - X has a low largest eigenvalue.
//!
//! This is stochastic gradient ascent on the barrier log det(λI - A). Its gradient for an edge is the
//! covariance of the two ends under the Gaussian distribution with precision matrix λI - A. So we
//! keep a few samples of that distribution by over-relaxed Gibbs sampling (Adler, Physical Review D,
//! 1981), and raise the entry of each edge whose ends are correlated. λ follows the samples' Rayleigh
//! quotient at a distance that shrinks over time. A sweep costs O(n + m).

use fastrand::Rng;
use multiversion::multiversion;

use crate::algo::tuning;
use crate::control::Meter;
use crate::graph::{Adjacency, Csr, Vertex};

const SAMPLES: usize = 32;

/// One vertex's value in each sample.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Values([f32; SAMPLES]);

impl Values {
    const ZERO: Self = Values([0.0; SAMPLES]);

    #[inline(always)]
    fn add(&mut self, factor: f32, other: &[f32; SAMPLES]) {
        for (own, other) in self.0.iter_mut().zip(other) {
            *own += factor * other;
        }
    }

    /// Sums in a fixed order that vector instructions can follow.
    #[inline(always)]
    fn dot(&self, other: &Self) -> f32 {
        let mut lanes = [0.0; 8];
        for (own, other) in self.0.as_chunks::<8>().0.iter().zip(other.0.as_chunks::<8>().0) {
            for i in 0..8 {
                lanes[i] += own[i] * other[i];
            }
        }
        let half: [f32; 4] = std::array::from_fn(|i| lanes[i] + lanes[i + 4]);
        (half[0] + half[2]) + (half[1] + half[3])
    }
}

pub struct Multipliers {
    /// The weight that counts as 1 in A: that of the heaviest vertex.
    pub unit: f64,
    /// The entries of X by arc, averaged over recent sweeps to cancel their noise.
    pub averages: Vec<f32>,
    entries: Vec<f32>,
    correlations: Vec<f32>,
    /// For each arc, the arc in the opposite direction.
    reverse: Vec<u32>,
    s: Vec<f32>,
    samples: Vec<Values>,
    /// Random numbers of variance 1, read from random offsets.
    noise: Vec<f32>,
    quotient: f32,
    sweeps: u32,
}

impl Multipliers {
    /// Starts from a multiple of the normalised adjacency matrix, as in Hoffman's bound.
    pub fn new(graph: &Csr, rng: &mut Rng) -> Self {
        let unit = graph.weights().iter().copied().max().unwrap_or(1) as f64;
        let weight = |v| (graph.weight(v) as f64 / unit) as f32;
        let total: f32 = graph.vertices().map(weight).sum();
        let around = |v| weight(v) + graph.neighbors(v).map(weight).sum::<f32>() + 1e-9;
        let factors: Vec<f32> = graph.vertices().map(|v| (weight(v) / around(v)).sqrt()).collect();
        let (mut entries, mut reverse) = (Vec::new(), Vec::new());
        let mut next_arc: Vec<u32> = graph.vertices().map(|v| graph.arcs(v).start as u32).collect();
        for v in graph.vertices() {
            for u in graph.neighbors(v).map(|u| u as usize) {
                entries.push(tuning::FIRST_MULTIPLE * total * (factors[v as usize] * factors[u]));
                reverse.push(next_arc[u]);
                next_arc[u] += 1;
            }
        }
        let mut random = || (rng.f32() - 0.5) * 12f32.sqrt();
        Multipliers {
            unit,
            averages: entries.clone(),
            correlations: vec![0.0; entries.len()],
            entries,
            reverse,
            s: graph.vertices().map(|v| weight(v).sqrt()).collect(),
            samples: graph.vertices().map(|_| Values(std::array::from_fn(|_| random()))).collect(),
            noise: (0..4096).map(|_| random()).collect(),
            quotient: total / 4.0,
            sweeps: 0,
        }
    }

    /// Sets `product` to A times `vector`, with the averaged entries.
    pub fn multiply(&self, graph: &Csr, vector: &[f32], product: &mut [f32]) {
        let along: f32 = self.s.iter().zip(vector).map(|(s, x)| s * x).sum();
        for v in graph.vertices() {
            let terms = graph.row(v).iter().zip(&self.averages[graph.arcs(v)]);
            let nearby: f32 = terms.map(|(&u, entry)| entry * vector[u as usize]).sum();
            product[v as usize] = self.s[v as usize] * along - nearby;
        }
    }

    pub fn improve(&mut self, graph: &Csr, rng: &mut Rng, meter: &mut Meter) {
        while meter.spend(12 * graph.vertex_count() + 3 * graph.edge_count()) {
            self.sweeps += 1;
            resample(self, graph, damping(self.sweeps), rng);
            if self.sweeps.is_multiple_of(tuning::SWEEPS_PER_STEP) {
                follow_gradient(self, graph);
            }
        }
    }
}

/// After so many sweeps, the gradient step is divided by this, and λ exceeds the Rayleigh quotient by
/// one part in as many. With longer steps the samples would lag behind, and X would oscillate.
fn damping(sweeps: u32) -> f32 {
    (tuning::EARLY_DAMPING * (1.0 + sweeps as f32).sqrt()).max(tuning::LATE_DAMPING * sweeps as f32)
}

/// One sweep of Gibbs sampling. The samples are scaled to a mean square of 1.
#[multiversion(targets("x86_64+avx2"))]
fn resample(state: &mut Multipliers, graph: &Csr, closeness: f32, rng: &mut Rng) {
    let Multipliers { entries, s, samples, noise, .. } = state;
    let lambda = state.quotient.max(1.0) * (1.0 + 1.0 / closeness);
    let overshoot = tuning::OVER_RELAXATION;
    let spread = ((1.0 - overshoot * overshoot) / (1.0 + closeness)).sqrt();
    let mut along = Values::ZERO;
    samples.iter().zip(&*s).for_each(|(values, &s)| along.add(s, &values.0));
    let (mut form, mut old_squares, mut squares) = (0.0, 0.0, 0.0);
    for v in 0..samples.len() {
        let (old, weight) = (samples[v], s[v] * s[v]);
        along.add(-s[v], &old.0);
        let mut field = Values::ZERO;
        field.add(s[v], &along.0);
        for (&u, &entry) in graph.row(v as Vertex).iter().zip(&entries[graph.arcs(v as Vertex)]) {
            field.add(-entry, &samples[u as usize].0);
        }
        form += field.dot(&old) + weight * old.dot(&old);
        old_squares += old.dot(&old);
        let random = &noise[rng.u32(..(noise.len() - SAMPLES) as u32) as usize..];
        let mut new = Values::ZERO;
        new.add((1.0 + overshoot) / (lambda - weight), &field.0);
        new.add(-overshoot, &old.0);
        new.add(spread, random.first_chunk().expect("the offset leaves room"));
        along.add(s[v], &new.0);
        squares += new.dot(&new);
        samples[v] = new;
    }
    // Samples that grow fast show that λ is below an eigenvalue, and make their quotient meaningless.
    let observed = if squares > 2.0 * old_squares { f32::MAX } else { form / old_squares };
    let old = state.quotient.max(1.0);
    state.quotient = (old + observed.max(0.5 * old).min(1.5 * old)) / 2.0;
    let scale = ((SAMPLES * samples.len()) as f32 / squares).sqrt();
    samples.iter_mut().flat_map(|values| &mut values.0).for_each(|value| *value *= scale);
}

/// Raises each entry by the correlation of its edge's ends. The step is shorter at a vertex with
/// strong correlations, where it would otherwise overshoot.
#[multiversion(targets("x86_64+avx2"))]
fn follow_gradient(state: &mut Multipliers, graph: &Csr) {
    let Multipliers { entries, averages, correlations, reverse, samples, .. } = state;
    let scales: Vec<f32> = samples.iter().map(|values| values.dot(values).sqrt().recip()).collect();
    let mut strengths = vec![0.0; samples.len()];
    for v in 0..samples.len() {
        let (own, mut strength) = (samples[v], 0.0);
        let arcs = graph.arcs(v as Vertex).zip(graph.row(v as Vertex).iter().map(|&u| u as usize));
        for (arc, u) in arcs.take_while(|&(_, u)| u < v) {
            let correlation = scales[v] * scales[u] * own.dot(&samples[u]);
            (correlations[arc], correlations[reverse[arc] as usize]) = (correlation, correlation);
            strengths[u] += correlation * correlation;
            strength += correlation * correlation;
        }
        strengths[v] = strength;
    }
    let step = tuning::GRADIENT_STEP * state.quotient.max(1.0);
    let damping = damping(state.sweeps);
    let factor = |strength: f32| (step / (damping + strength)).sqrt();
    let factors: Vec<f32> = strengths.into_iter().map(factor).collect();
    for v in graph.vertices() {
        let arcs = entries[graph.arcs(v)].iter_mut().zip(&correlations[graph.arcs(v)]);
        for ((entry, correlation), &u) in arcs.zip(graph.row(v)) {
            *entry += factors[v as usize] * factors[u as usize] * correlation;
        }
    }
    let share = (tuning::AVERAGING_RATE / state.sweeps as f32).min(1.0);
    averages.iter_mut().zip(&*entries).for_each(|(mean, entry)| *mean += share * (entry - *mean));
}
