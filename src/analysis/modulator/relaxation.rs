//! The linear relaxation of finding a least modulator: minimise the weight of x in [0, 1]^n, where
//! x(v) = 1 deletes v, subject to rows of the form "the sum of a(v) x(v) is at least b".
//!
//! It is solved roughly, by [`crate::algo::lagrangian`]. Any dual values give a Lagrangian bound,
//! which is computed in integers, so the accuracy of the floating-point part never affects truth.

use rustc_hash::FxHashSet;

use super::tuning::{PROXIMAL_STEPS, SWEEPS_PER_PROXIMAL_STEP, TOLERANCE};
use crate::algo::lagrangian::{Iterate, Variable};
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Vertex, Weight};

/// Dual values are rounded down to multiples of 2 to the minus this.
const FRACTION_BITS: u32 = 16;

/// A vertex and its coefficient in a row.
pub type Term = (Vertex, u32);

#[derive(Clone)]
pub struct Relaxation {
    x: Iterate,
    rows: Vec<Row>,
    /// The terms of all rows, in the order of the rows.
    terms: Vec<Term>,
    fingerprints: FxHashSet<u64>,
    is_infeasible: bool,
}

#[derive(Clone, Copy)]
struct Row {
    length: u32,
    demand: u32,
    dual: f32,
    /// Its [`Iterate::rate`].
    rate: f32,
}

/// A lower bound on the weight of a modulator, and the reduced cost of each free vertex.
pub struct DualBound {
    scaled: i128,
    reduced_costs: Vec<i128>,
}

impl DualBound {
    pub fn rounded_up(&self) -> Weight {
        let whole = (self.scaled.max(0) + (1 << FRACTION_BITS) - 1) >> FRACTION_BITS;
        whole.try_into().unwrap_or(Weight::MAX)
    }

    pub fn value(&self) -> f64 {
        self.scaled as f64 / f64::from(1 << FRACTION_BITS)
    }
}

impl Relaxation {
    /// Has no rows. Vertices that weigh nothing are deleted.
    pub fn new(graph: &Csr) -> Self {
        let variable = |&weight: &Weight| match weight {
            0 => fixed(true),
            _ => Variable::new(-1.0, 1.0, weight as f32),
        };
        Relaxation {
            x: Iterate { variables: graph.weights().iter().map(variable).collect() },
            rows: Vec::new(),
            terms: Vec::new(),
            fingerprints: FxHashSet::default(),
            is_infeasible: false,
        }
    }

    #[inline]
    pub fn x(&self, v: Vertex) -> f64 {
        self.x.variables[v as usize].value().into()
    }

    pub fn is_free(&self, v: Vertex) -> bool {
        !self.x.variables[v as usize].is_fixed()
    }

    /// Takes effect on the rows at the next [`Relaxation::simplify`].
    pub fn fix(&mut self, v: Vertex, is_deleted: bool) {
        self.x.variables[v as usize] = fixed(is_deleted);
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// The numbers that it holds, as a measure of work and of memory.
    pub fn size(&self) -> usize {
        3 * (self.x.variables.len() + self.rows.len()) + self.terms.len()
    }

    /// Adds a row that every modulator satisfies, if it is new and x violates it. Says whether it did.
    pub fn add_cut(&mut self, terms: &[Term], demand: u32) -> bool {
        let start = self.terms.len();
        let is_added = slack(&self.x, terms, demand) < -TOLERANCE && self.push(terms, demand, 0.0);
        if is_added {
            let row = self.rows.last_mut().expect("it was just added");
            row.update(&self.terms[start..], &mut self.x);
        }
        is_added
    }

    /// Adds a row without its fixed variables, unless that makes it needless or a repeat. Its `dual`
    /// value takes effect on x at the next [`Relaxation::simplify`].
    pub fn push(&mut self, terms: &[Term], demand: u32, dual: f64) -> bool {
        let is_deleted = |&&(v, _): &&Term| !self.is_free(v) && self.x(v) == 1.0;
        let met: u32 = terms.iter().filter(is_deleted).map(|&(_, a)| a).sum();
        if met >= demand {
            return false;
        }
        let (demand, start) = (demand - met, self.terms.len());
        let (mut most, mut fingerprint) = (0, u64::from(demand));
        for &(v, a) in terms {
            if self.is_free(v) {
                let a = a.min(demand);
                self.terms.push((v, a));
                most += a;
                fingerprint = fingerprint.wrapping_add(mix(u64::from(v) << 32 | u64::from(a)));
            }
        }
        self.is_infeasible |= most < demand;
        if most < demand || !self.fingerprints.insert(fingerprint) {
            self.terms.truncate(start);
            return false;
        }
        let (length, rate) = ((self.terms.len() - start) as u32, self.x.rate(&self.terms[start..]));
        self.rows.push(Row { length, demand, dual: dual as f32, rate });
        true
    }

    /// Takes fixed variables out of the rows, drops the rows that are slack and have no dual value,
    /// and sets the length of the proximal steps. Longer ones are slower, but give a closer bound.
    pub fn simplify(&mut self, graph: &Csr, step: f64) {
        let (rows, terms) = (std::mem::take(&mut self.rows), std::mem::take(&mut self.terms));
        let matters = |&(row, terms): &(&Row, &[Term])| {
            row.dual > 0.0 || slack(&self.x, terms, row.demand) < TOLERANCE
        };
        let kept: Vec<_> = with_terms(&rows, &terms).filter(matters).collect();
        for (variable, &weight) in self.x.variables.iter_mut().zip(graph.weights()) {
            if !variable.is_fixed() {
                variable.unload(step as f32, weight as f32);
            }
        }
        self.fingerprints.clear();
        self.terms.reserve(terms.len());
        for (row, terms) in kept {
            self.push(terms, row.demand, row.dual.into());
        }
        with_terms(&self.rows, &self.terms).for_each(|(row, terms)| self.x.shift(terms, row.dual));
    }

    pub fn iterate(&mut self, meter: &mut Meter) -> Result<(), Stopped> {
        for _ in 0..PROXIMAL_STEPS {
            self.x.proximal_step();
            for _ in 0..SWEEPS_PER_PROXIMAL_STEP {
                let mut rest = &self.terms[..];
                for row in &mut self.rows {
                    let terms = rest.split_off(..row.length as usize).expect("the row's terms");
                    row.update(terms, &mut self.x);
                }
            }
            meter
                .charge(self.x.variables.len() / 4 + SWEEPS_PER_PROXIMAL_STEP * self.terms.len())?;
        }
        Ok(())
    }

    /// Holds for the modulators that agree with the fixed variables.
    pub fn bound(&self, graph: &Csr) -> DualBound {
        let scale = |weight: Weight| i128::from(weight) << FRACTION_BITS;
        let mut reduced_costs: Vec<i128> = graph.weights().iter().map(|&w| scale(w)).collect();
        let mut scaled = if self.is_infeasible { i128::MAX / 2 } else { 0 };
        for (row, terms) in with_terms(&self.rows, &self.terms) {
            // The cap keeps every sum far from overflowing.
            let dual = f64::from(row.dual).min(graph.total_weight() as f64)
                * f64::from(1 << FRACTION_BITS);
            let dual = dual as i128;
            scaled += dual * i128::from(row.demand);
            terms.iter().for_each(|&(v, a)| reduced_costs[v as usize] -= dual * i128::from(a));
        }
        for (v, &reduced) in graph.vertices().zip(&reduced_costs) {
            let is_deleted = if self.is_free(v) { reduced < 0 } else { self.x(v) == 1.0 };
            scaled += if is_deleted { reduced } else { 0 };
        }
        DualBound { scaled, reduced_costs }
    }

    /// Fixes each variable whose other value would lift `bound` above `most`.
    pub fn fix_by_reduced_costs(&mut self, bound: &DualBound, most: Weight) {
        let room = (i128::from(most) << FRACTION_BITS) - bound.scaled;
        for (v, &reduced) in (0..).zip(&bound.reduced_costs) {
            if self.is_free(v) && reduced.abs() > room {
                self.fix(v, reduced < 0);
            }
        }
    }

    /// For each vertex, the coefficients that it has in rows with a dual value, summed.
    pub fn occurrences(&self) -> Vec<u32> {
        let mut counts = vec![0; self.x.variables.len()];
        for (_, terms) in with_terms(&self.rows, &self.terms).filter(|(row, _)| row.dual > 0.0) {
            terms.iter().for_each(|&(v, a)| counts[v as usize] += a);
        }
        counts
    }
}

impl Row {
    #[inline]
    fn update(&mut self, terms: &[Term], x: &mut Iterate) {
        x.step(terms, self.demand as f32, self.rate, &mut self.dual);
    }
}

fn fixed(is_deleted: bool) -> Variable {
    Variable::new(u8::from(is_deleted).into(), 0.0, 1.0)
}

fn slack(x: &Iterate, terms: &[Term], demand: u32) -> f64 {
    f64::from(x.sum(terms)) - f64::from(demand)
}

fn with_terms<'a>(
    rows: &'a [Row],
    mut terms: &'a [Term],
) -> impl Iterator<Item = (&'a Row, &'a [Term])> {
    rows.iter().map(move |row| (row, terms.split_off(..row.length as usize).expect("its terms")))
}

fn mix(value: u64) -> u64 {
    fastrand::Rng::with_seed(value).u64(..)
}
