//! The best bounds on k so far, with the modulator behind the upper one.

use crate::graph::{Adjacency, Csr, Weight};
use crate::problems::cover::sets;

/// `lower <= k <= upper`. The vertices that are `kept` induce a member, and the others weigh `upper`.
#[derive(Clone, Debug)]
pub struct Bracket {
    pub lower: Weight,
    pub upper: Weight,
    pub kept: Vec<bool>,
}

impl Bracket {
    pub fn new(graph: &Csr, kept: Vec<bool>) -> Self {
        Bracket { lower: 0, upper: deleted_weight(graph, &kept), kept }
    }

    pub fn is_closed(&self) -> bool {
        self.lower == self.upper
    }

    /// Takes the member `kept` if its modulator is lighter, and says whether it was.
    pub fn offer(&mut self, graph: &Csr, kept: &[bool]) -> bool {
        let upper = deleted_weight(graph, kept);
        assert!(self.lower <= upper, "the bound {} is false: k is at most {upper}", self.lower);
        let is_better = upper < self.upper;
        if is_better {
            self.upper = upper;
            self.kept.copy_from_slice(kept);
        }
        is_better
    }

    pub fn raise(&mut self, lower: Weight) {
        assert!(lower <= self.upper, "the bound {lower} is false: k is at most {}", self.upper);
        self.lower = self.lower.max(lower);
    }
}

pub fn deleted_weight(graph: &Csr, kept: &[bool]) -> Weight {
    graph.total_weight() - sets::weight_of(graph, kept)
}

/// Every modulator's weight is a multiple of this.
pub fn weight_unit(graph: &Csr) -> Weight {
    graph.weights().iter().fold(0, |unit, &weight| gcd(unit, weight)).max(1)
}

fn gcd(mut a: Weight, mut b: Weight) -> Weight {
    while b > 0 {
        (a, b) = (b, a % b);
    }
    a
}
