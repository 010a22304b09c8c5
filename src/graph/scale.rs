//! Weights as whole multiples of a power of ten, so that no sum or bound is ever rounded.

use super::{Vertex, Warning, Weight};

/// The largest total, in units, that a JSON number still holds exactly.
pub(super) const MAX_TOTAL: u128 = 1 << 53;

/// Weights that would have to be rounded to fewer decimal places than this are refused.
pub(super) const MIN_ROUNDED_DECIMALS: u16 = 3;

/// A finer unit would be too small for an `f64` to hold with full precision.
const MAX_DECIMALS: u16 = 300;

/// 10^22 is the largest power of ten that an `f64` holds exactly.
const EXACT_POWERS: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];

/// The size of one weight unit: 10^-decimals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Scale {
    decimals: u16,
}

/// How many of a graph's weights are not whole multiples of its unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rounding {
    pub scale: Scale,
    pub count: u64,
}

impl Scale {
    /// The coarsest scale that holds every weight exactly or, failing that, the finest at which
    /// their sum fits. If there is none, the position of the heaviest weight is returned.
    pub(super) fn fitting(weights: &[f64]) -> Result<Scale, Vertex> {
        let heaviest = || {
            let positions = 0..weights.len() as Vertex;
            positions.rev().max_by(|&u, &v| weights[u as usize].total_cmp(&weights[v as usize]))
        };
        // An estimate from above, so that the exact sums below need try only a few scales.
        let room = (MAX_TOTAL as f64).log10() - weights.iter().sum::<f64>().log10();
        let finest = (room + 1.0).clamp(0.0, MAX_DECIMALS.into()) as u16;
        let mut scale = Scale::default();
        for &weight in weights {
            while scale.decimals < finest && !scale.holds(weight) {
                scale.decimals += 1;
            }
        }
        while weights.iter().map(|&w| u128::from(scale.units(w))).sum::<u128>() > MAX_TOTAL {
            scale = scale.coarser().ok_or_else(|| heaviest().unwrap_or(0))?;
        }
        if scale.decimals < MIN_ROUNDED_DECIMALS && scale.rounding(weights).is_some() {
            return Err(heaviest().unwrap_or(0));
        }
        Ok(scale)
    }

    pub fn decimals(self) -> u16 {
        self.decimals
    }

    pub(super) fn finer(self) -> Option<Scale> {
        (self.decimals < MAX_DECIMALS).then_some(Scale { decimals: self.decimals + 1 })
    }

    fn coarser(self) -> Option<Scale> {
        self.decimals.checked_sub(1).map(|decimals| Scale { decimals })
    }

    /// The nearest whole number of units.
    pub fn units(self, weight: f64) -> Weight {
        let product = EXACT_POWERS.get(usize::from(self.decimals)).map(|power| weight * power);
        match product {
            Some(product) if product < (1u64 << 50) as f64 || self.decimals == 0 => {
                product.round() as Weight
            }
            // A product this large, or with an inexact power, can be off by a unit.
            _ => shifted(&format!("{weight:e}"), self.decimals.into()).round() as Weight,
        }
    }

    /// The most units that come to no more than `number`.
    pub fn units_within(self, number: f64) -> Weight {
        if number > self.number(MAX_TOTAL as Weight) {
            return Weight::MAX;
        }
        let nearest = self.units(number);
        nearest - Weight::from(self.number(nearest) > number)
    }

    /// The number that `units` stands for.
    pub fn number(self, units: Weight) -> f64 {
        match EXACT_POWERS.get(usize::from(self.decimals)) {
            Some(power) => units as f64 / power,
            None => shifted(&format!("{units}e0"), -i32::from(self.decimals)),
        }
    }

    /// Whether `weight` is a whole number of units.
    pub fn holds(self, weight: f64) -> bool {
        self.number(self.units(weight)) == weight
    }

    /// `None` if this scale holds all of `weights` exactly.
    pub(super) fn rounding(self, weights: &[f64]) -> Option<Rounding> {
        Rounding::of(self, weights.iter().filter(|&&weight| !self.holds(weight)).count() as u64)
    }
}

/// A number in scientific notation, with its decimal point moved `places` to the right.
fn shifted(scientific: &str, places: i32) -> f64 {
    let (digits, exponent) = scientific.split_once('e').expect("it has an exponent");
    let exponent = exponent.parse::<i32>().expect("an exponent is an integer") + places;
    format!("{digits}e{exponent}").parse().expect("it is still a number")
}

impl Rounding {
    pub(super) fn of(scale: Scale, count: u64) -> Option<Rounding> {
        (count > 0).then_some(Rounding { scale, count })
    }

    /// The most that rounding can have changed the weight of any set of vertices, and so any value
    /// or bound. Each rounded weight is within one unit of the weight given.
    pub fn max_error(self) -> f64 {
        self.scale.number(self.count)
    }

    pub fn warning(self) -> Warning {
        let Rounding { scale: Scale { decimals }, count } = self;
        let message = format!("weights rounded to {decimals} decimal places: {count}");
        Warning { kind: "roundedWeights", message: message.into(), count: Some(count) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn picks_the_scale_or_names_the_heaviest_weight() {
        let decimals = |weights: &[f64]| Scale::fitting(weights).map(Scale::decimals);
        let half = (1u64 << 52) as f64;
        assert_eq!(decimals(&[]), Ok(0));
        assert_eq!(decimals(&[half, half]), Ok(0));
        assert_eq!(decimals(&[half, half, 1.0]), Err(0));
        assert_eq!(decimals(&[0.1, 40.1682, 3.0]), Ok(4));
        assert_eq!(decimals(&[1e-12, 2e-12]), Ok(12));
        assert_eq!(decimals(&[1.0 / 3.0, 1000.0]), Ok(12));
        assert_eq!(decimals(&[0.5, half]), Err(1));
        assert_eq!(decimals(&[0.5, 1e-30]), Ok(16));
        assert_eq!(decimals(&[1e-30, 2.5e-30]), Ok(31));
        assert_eq!(decimals(&[5e-324]), Ok(MAX_DECIMALS));
    }

    #[test]
    fn units_are_the_decimal_digits_even_near_the_limit() {
        assert_eq!(Scale { decimals: 16 }.units(0.57), 5_700_000_000_000_000);
        assert_eq!(Scale { decimals: 31 }.units(2.5e-30), 25);
        assert_eq!(Scale { decimals: 31 }.number(25), 2.5e-30);
    }
}
