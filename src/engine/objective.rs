//! What the engine needs to know of a problem: how its values compare, and what is promised of them.

use super::Guarantee;
use crate::classes::Class;

#[derive(Debug)]
pub struct Objective {
    pub sense: Sense,
    /// Whether value, bound and k are sums of vertex weights, rather than counts.
    pub is_weighted: bool,
    /// The most that one edit can change OPT, in multiples of the weight of the vertex that it is at.
    pub max_change_by_edit: u64,
    /// The guarantees when all weights are equal, from Kratsch and Kunz, *Efficient parameterized
    /// approximation*.
    pub guarantees: &'static [Guarantee],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    Minimize,
    Maximize,
}

impl Objective {
    pub fn maximizes(&self) -> bool {
        self.sense == Sense::Maximize
    }

    /// The guarantees on a graph whose weights are all equal, or are not.
    pub fn guarantees(&self, equal_weights: bool) -> impl Iterator<Item = Guarantee> + use<> {
        // The split algorithm's error doubles with unequal weights.
        let doubles = self.is_weighted && !equal_weights;
        self.guarantees.iter().map(move |&guarantee| match guarantee.class {
            Class::Split if doubles => Guarantee { factor: 2, ..guarantee },
            _ => guarantee,
        })
    }
}
