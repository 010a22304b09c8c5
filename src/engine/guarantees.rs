//! A guarantee: how far a value can be from the optimum, in terms of the distance from a class.

use crate::classes::Class;
use crate::graph::Weight;

/// `value <= ratio * OPT + factor * k + constant`, or, when maximising,
/// `value >= ratio * OPT - factor * k - constant`; k is the distance from `class`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Guarantee {
    pub class: Class,
    /// Twice the ratio, which makes it whole.
    pub ratio_halves: u64,
    pub factor: u64,
    pub constant: i64,
    pub maximizes: bool,
}

impl Guarantee {
    /// `value <= OPT + factor * k`
    pub const fn opt_plus(factor: u64, class: Class) -> Self {
        Guarantee { class, ratio_halves: 2, factor, constant: 0, maximizes: false }
    }

    /// `value >= OPT - factor * k`
    pub const fn opt_minus(factor: u64, class: Class) -> Self {
        Guarantee { maximizes: true, ..Guarantee::opt_plus(factor, class) }
    }

    pub fn ratio(&self) -> f64 {
        self.ratio_halves as f64 / 2.0
    }

    /// The least k at which `value` meets this guarantee, if OPT is no better than `bound`.
    pub fn distance_needed(&self, value: Weight, bound: Weight) -> Weight {
        let above = 2 * i128::from(value) - i128::from(self.ratio_halves) * i128::from(bound);
        let error = if self.maximizes { -above } else { above } - 2 * i128::from(self.constant);
        match (u128::try_from(error), self.factor) {
            (Err(_) | Ok(0), _) => 0,
            (Ok(_), 0) => Weight::MAX,
            (Ok(error), factor) => error.div_ceil(2 * u128::from(factor)) as Weight,
        }
    }

    /// As people write it: `OPT + 2k`, `4 + k`, `2 OPT + k - 1`.
    pub fn formula(&self) -> String {
        let (worse, better) = if self.maximizes { ('-', '+') } else { ('+', '-') };
        let distance = match self.factor {
            0 => String::new(),
            1 => format!(" {worse} k"),
            factor => format!(" {worse} {factor}k"),
        };
        let constant = match self.constant {
            0 => String::new(),
            constant => {
                format!(" {} {}", if constant > 0 { worse } else { better }, constant.abs())
            }
        };
        match self.ratio_halves {
            0 => format!("{}{distance}", self.constant),
            2 => format!("OPT{distance}{constant}"),
            _ => format!("{} OPT{distance}{constant}", self.ratio()),
        }
    }
}
