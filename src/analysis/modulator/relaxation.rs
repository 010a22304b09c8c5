//! The linear relaxation of finding a least modulator: minimise the weight of x in [0, 1]^n, where
//! x(v) = 1 deletes v, subject to rows of the form "the sum of a(v) x(v) is at least b".
//!
//! It is solved roughly, by the proximal point method. Each proximal step is a quadratic program, on
//! which a few sweeps of Hildreth's method (Naval Res. Logist. Q. 1957) update one row's dual value
//! at a time. A sweep is linear in the size of the rows. Any dual values give a Lagrangian bound,
//! which is computed in integers, so the accuracy of the floating-point part never affects truth.

use rustc_hash::FxHashSet;

use super::tuning::{PROXIMAL_STEPS, SWEEPS_PER_PROXIMAL_STEP, TOLERANCE};
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Vertex, Weight};

/// Dual values are rounded down to multiples of 2 to the minus this.
const FRACTION_BITS: u32 = 16;

/// A vertex and its coefficient in a row.
pub type Term = (Vertex, u32);

#[derive(Clone)]
pub struct Relaxation {
    variables: Vec<Variable>,
    rows: Vec<Row>,
    /// The terms of all rows, in the order of the rows.
    terms: Vec<Term>,
    fingerprints: FxHashSet<u64>,
    is_infeasible: bool,
}

#[derive(Clone, Copy)]
struct Variable {
    /// `centre + step * (load - weight)`, where the load is the sum of coefficients times dual
    /// values. Clamped to [0, 1], this is x.
    raw: f64,
    /// The x from which the present proximal step started.
    centre: f64,
    /// Zero once the variable is fixed.
    step: f64,
}

#[derive(Clone, Copy)]
struct Row {
    length: u32,
    demand: u32,
    dual: f64,
    /// By how much the dual value moves for each unit by which the row is violated.
    rate: f64,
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
            0 => Variable::fixed(true),
            _ => Variable { raw: -1.0, centre: 0.0, step: 1.0 / weight as f64 },
        };
        Relaxation {
            variables: graph.weights().iter().map(variable).collect(),
            rows: Vec::new(),
            terms: Vec::new(),
            fingerprints: FxHashSet::default(),
            is_infeasible: false,
        }
    }

    #[inline]
    pub fn x(&self, v: Vertex) -> f64 {
        self.variables[v as usize].x()
    }

    pub fn is_free(&self, v: Vertex) -> bool {
        self.variables[v as usize].step > 0.0
    }

    /// Takes effect on the rows at the next [`Relaxation::simplify`].
    pub fn fix(&mut self, v: Vertex, is_deleted: bool) {
        self.variables[v as usize] = Variable::fixed(is_deleted);
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// The numbers that it holds, as a measure of work and of memory.
    pub fn size(&self) -> usize {
        3 * (self.variables.len() + self.rows.len()) + self.terms.len()
    }

    /// Adds a row that every modulator satisfies, if it is new and x violates it. Says whether it did.
    pub fn add_cut(&mut self, terms: &[Term], demand: u32) -> bool {
        let activity: f64 = terms.iter().map(|&(v, a)| f64::from(a) * self.x(v)).sum();
        let start = self.terms.len();
        let is_added = activity < f64::from(demand) - TOLERANCE && self.push(terms, demand, 0.0);
        if is_added {
            let row = self.rows.last_mut().expect("it was just added");
            row.update(&self.terms[start..], &mut self.variables);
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
        let (mut most, mut norm, mut fingerprint) = (0, 0.0, u64::from(demand));
        for &(v, a) in terms {
            let (a, step) = (a.min(demand), self.variables[v as usize].step);
            if step > 0.0 {
                self.terms.push((v, a));
                most += a;
                norm += f64::from(a) * f64::from(a) * step;
                fingerprint = fingerprint.wrapping_add(mix(u64::from(v) << 32 | u64::from(a)));
            }
        }
        self.is_infeasible |= most < demand;
        if most < demand || !self.fingerprints.insert(fingerprint) {
            self.terms.truncate(start);
            return false;
        }
        let length = (self.terms.len() - start) as u32;
        self.rows.push(Row { length, demand, dual, rate: 1.0 / norm });
        true
    }

    /// Takes fixed variables out of the rows, drops the rows that are slack and have no dual value,
    /// and sets the length of the proximal steps. Longer ones are slower, but give a closer bound.
    pub fn simplify(&mut self, graph: &Csr, step: f64) {
        let (rows, terms) = (std::mem::take(&mut self.rows), std::mem::take(&mut self.terms));
        self.fingerprints.clear();
        self.terms.reserve(terms.len());
        for (variable, &weight) in self.variables.iter_mut().zip(graph.weights()) {
            if variable.step > 0.0 {
                variable.step = step / weight as f64;
            }
        }
        for (row, terms) in with_terms(&rows, &terms) {
            if row.dual > 0.0 || row.shortfall(terms, &self.variables) > -TOLERANCE {
                self.push(terms, row.demand, row.dual);
            }
        }
        for variable in self.variables.iter_mut().filter(|variable| variable.step > 0.0) {
            variable.raw = variable.centre - step;
        }
        for (row, terms) in with_terms(&self.rows, &self.terms) {
            shift(terms, row.dual, &mut self.variables);
        }
    }

    pub fn iterate(&mut self, meter: &mut Meter) -> Result<(), Stopped> {
        for _ in 0..PROXIMAL_STEPS {
            for variable in &mut self.variables {
                let x = variable.x();
                (variable.raw, variable.centre) = (x + variable.raw - variable.centre, x);
            }
            for _ in 0..SWEEPS_PER_PROXIMAL_STEP {
                let mut rest = &self.terms[..];
                for row in &mut self.rows {
                    let terms = rest.split_off(..row.length as usize).expect("the row's terms");
                    row.update(terms, &mut self.variables);
                }
            }
            meter.charge(self.variables.len() / 4 + SWEEPS_PER_PROXIMAL_STEP * self.terms.len())?;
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
            let dual = row.dual.min(graph.total_weight() as f64) * f64::from(1 << FRACTION_BITS);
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
        let mut counts = vec![0; self.variables.len()];
        for (_, terms) in with_terms(&self.rows, &self.terms).filter(|(row, _)| row.dual > 0.0) {
            terms.iter().for_each(|&(v, a)| counts[v as usize] += a);
        }
        counts
    }
}

impl Variable {
    fn fixed(is_deleted: bool) -> Self {
        let x = f64::from(u8::from(is_deleted));
        Variable { raw: x, centre: x, step: 0.0 }
    }

    #[inline]
    fn x(&self) -> f64 {
        self.raw.clamp(0.0, 1.0)
    }
}

impl Row {
    #[inline]
    fn shortfall(&self, terms: &[Term], variables: &[Variable]) -> f64 {
        let activity: f64 =
            terms.iter().map(|&(v, a)| f64::from(a) * variables[v as usize].x()).sum();
        f64::from(self.demand) - activity
    }

    #[inline]
    fn update(&mut self, terms: &[Term], variables: &mut [Variable]) {
        let change = (self.rate * self.shortfall(terms, variables)).max(-self.dual);
        if change != 0.0 {
            self.dual += change;
            shift(terms, change, variables);
        }
    }
}

/// Follows a `change` in the dual value of the row with these `terms`.
#[inline]
fn shift(terms: &[Term], change: f64, variables: &mut [Variable]) {
    for &(v, a) in terms {
        let variable = &mut variables[v as usize];
        variable.raw += variable.step * f64::from(a) * change;
    }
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
