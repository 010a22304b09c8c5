//! Coordinate steps on an augmented Lagrangian, for linear programs with a value in [0, 1] at each
//! vertex: the duals of a fractional packing or colouring, or a fractional modulator.
//!
//! A *row* asks that a sum of values reaches a target, and has a multiplier. A vertex's *load* is the
//! sum of the multipliers of its rows, as a share of its weight. A pass updates one multiplier at a
//! time (Hildreth, Naval Res. Logist. Q. 1957), and is linear in the size of the rows. A proximal step
//! then moves each value towards a load of one. All is rough, so the caller must prove any bound itself.

use crate::graph::Vertex;

/// A vertex in a row, with its coefficient.
pub trait Term: Copy {
    fn split(self) -> (usize, f32);
}

impl Term for Vertex {
    fn split(self) -> (usize, f32) {
        (self as usize, 1.0)
    }
}

impl Term for (Vertex, u32) {
    fn split(self) -> (usize, f32) {
        (self.0 as usize, self.1 as f32)
    }
}

#[derive(Clone, Copy)]
pub struct Variable {
    /// The value before it is clamped: `centre`, plus the step's length times the load less one.
    raw: f32,
    /// The value from which the present proximal step started.
    centre: f32,
    /// How far the value moves for a unit of a multiplier.
    penalty: f32,
}

impl Variable {
    /// Has no load. The `length` of a proximal step is positive where rows are lower limits on their
    /// sums, negative where they are upper limits, and zero for a value that is fixed.
    pub fn new(value: f32, length: f32, weight: f32) -> Self {
        Variable { raw: value, centre: value + length, penalty: length / weight }
    }

    /// Keeps the centre, and has no load again.
    pub fn unload(&mut self, length: f32, weight: f32) {
        (self.raw, self.penalty) = (self.centre - length, length / weight);
    }

    #[inline]
    pub fn value(&self) -> f32 {
        self.raw.clamp(0.0, 1.0)
    }

    pub fn is_fixed(&self) -> bool {
        self.penalty == 0.0
    }
}

#[derive(Clone, Default)]
pub struct Iterate {
    pub variables: Vec<Variable>,
}

impl Iterate {
    /// Starts anew from `values`, with no load and with equal weights.
    pub fn restart(&mut self, values: impl Iterator<Item = f32>, length: f32) {
        self.variables.clear();
        self.variables.extend(values.map(|value| Variable::new(value, length, 1.0)));
    }

    pub fn values(&self) -> impl ExactSizeIterator<Item = f32> {
        self.variables.iter().map(Variable::value)
    }

    #[inline]
    pub fn sum(&self, row: &[impl Term]) -> f32 {
        row.iter().map(|term| term.split()).map(|(v, a)| a * self.variables[v].value()).sum()
    }

    /// How far the multiplier of `row` must move to change its sum by one.
    #[inline]
    pub fn rate(&self, row: &[impl Term]) -> f32 {
        let terms = row.iter().map(|term| term.split());
        1.0 / terms.map(|(v, a)| a * a * self.variables[v].penalty).sum::<f32>()
    }

    /// Changes `multiplier` so that the sum of `row` is `target`, as far as it can.
    #[inline]
    pub fn step(&mut self, row: &[impl Term], target: f32, rate: f32, multiplier: &mut f32) {
        let change = ((target - self.sum(row)) * rate).max(-*multiplier);
        if change != 0.0 {
            *multiplier += change;
            self.shift(row, change);
        }
    }

    /// Follows a `change` in the multiplier of `row`.
    #[inline]
    pub fn shift(&mut self, row: &[impl Term], change: f32) {
        for (v, a) in row.iter().map(|term| term.split()) {
            let variable = &mut self.variables[v];
            variable.raw += variable.penalty * a * change;
        }
    }

    pub fn proximal_step(&mut self) {
        for variable in &mut self.variables {
            let value = variable.value();
            (variable.raw, variable.centre) = (value + variable.raw - variable.centre, value);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weights_coefficients_and_fixed_values_count() {
        // Minimise 30 x + 10 y, where 2 x + y + z is at least 3 and z is 1.
        let variables = [(0.0, 0.5, 30.0), (0.0, 0.5, 10.0), (1.0, 0.0, 1.0)];
        let variables = variables.map(|(x, length, weight)| Variable::new(x, length, weight));
        let (mut iterate, mut multiplier) = (Iterate { variables: variables.into() }, 0.0);
        let row: [(Vertex, u32); 3] = [(0, 2), (1, 1), (2, 1)];
        for _ in 0..500 {
            iterate.proximal_step();
            iterate.step(&row, 3.0, iterate.rate(&row), &mut multiplier);
        }
        let found = Vec::from_iter(iterate.values().chain([multiplier]));
        let mut pairs = found.iter().zip([0.5, 1.0, 1.0, 15.0]);
        assert!(pairs.all(|(own, optimal)| (own - optimal).abs() < 0.01), "{found:?}");
    }

    #[test]
    fn the_edges_of_a_five_cycle_pack_and_cover_it_by_halves() {
        for length in [0.25, -0.25] {
            let (mut iterate, mut amounts) = (Iterate::default(), [0.0; 5]);
            iterate.restart([0.1; 5].into_iter(), length);
            for _ in 0..500 {
                for (v, amount) in (0..).zip(&mut amounts) {
                    let edge: [Vertex; 2] = [v, (v + 1) % 5];
                    iterate.step(&edge, 1.0, iterate.rate(&edge), amount);
                }
                iterate.proximal_step();
            }
            let mut values = amounts.into_iter().chain(iterate.values());
            assert!(values.all(|value| (value - 0.5).abs() < 0.01), "{amounts:?}");
        }
    }
}
