//! The form of the budgets in the `tuning.rs` files.

/// An amount that grows with a size: `fixed + per_unit * size`.
#[derive(Clone, Copy)]
pub struct Linear {
    fixed: u64,
    per_unit: u64,
    max_per_unit: u64,
    max: u64,
}

impl Linear {
    pub const fn new(fixed: u64, per_unit: u64) -> Self {
        Linear { fixed, per_unit, max_per_unit: u64::MAX, max: u64::MAX }
    }

    /// Caps the amount at `max_per_unit` for each unit, so that a tiny graph gets less than `fixed`.
    pub const fn at_most_per_unit(self, max_per_unit: u64) -> Self {
        Linear { max_per_unit, ..self }
    }

    pub const fn at_most(self, max: u64) -> Self {
        Linear { max, ..self }
    }

    pub fn of(self, size: u64) -> u64 {
        let most = self.max.min(self.max_per_unit.saturating_mul(size.max(1)));
        (self.fixed + self.per_unit * size).min(most)
    }
}
