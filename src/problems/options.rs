//! The options that belong to a problem, rather than to the way it is solved.
//!
//! They travel as one value, from where they are parsed to the solver, the checker and the
//! certificate. Code that handles problems in general calls the methods here, and reads no field.

use super::{Capacity, Palette, Problem};
use crate::graph::{Color, Rounding, Scale, Units, Weight};

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ProblemOptions {
    /// One connected cover in each component.
    pub per_component: bool,
    /// The question is whether this many colours will do.
    pub max_colors: Option<u32>,
    pub colors: Option<Palette>,
    /// It holds for every colour, beside any capacity of its own.
    pub capacity: Option<Capacity>,
    /// Once checked, this is `Some(true)` or `None`.
    pub balance: Option<bool>,
    /// Once checked, an assignment has one.
    pub overflow: Option<Overflow>,
}

/// What gives way when an assignment's colours do not suffice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Overflow {
    /// Vertices are left with no colour, of the least weight.
    Omit,
    /// Adjacent vertices share a colour, at the least cost of their edges.
    Clash,
}

impl Overflow {
    pub(crate) const ALL: [Overflow; 2] = [Overflow::Omit, Overflow::Clash];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Overflow::Omit => "omit",
            Overflow::Clash => "clash",
        }
    }
}

/// The fields of [`ProblemOptions`], so that a problem's spec can list those that it takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OptionName {
    PerComponent,
    MaxColors,
    Colors,
    Capacity,
    Balance,
    Overflow,
}

impl ProblemOptions {
    /// Only the options that change which solutions are valid, or what they are worth. Queries that
    /// agree on these can share a solution and its bound.
    pub fn defining(&self) -> Self {
        ProblemOptions { max_colors: None, ..self.clone() }
    }

    /// A value that is good enough. A solve ends once it is reached, or proved to be out of reach.
    pub fn target(&self) -> Option<Weight> {
        self.max_colors.map(Weight::from)
    }

    /// Whether the target can be reached, if there is one and `value` and `bound` settle that.
    pub fn is_target_reachable(&self, value: Weight, bound: Weight) -> Option<bool> {
        let most = self.target()?;
        (value <= most || bound > most).then_some(value <= most)
    }

    /// Whether a solution is a *plan*: one in which the load of each colour matters.
    pub fn is_plan(&self) -> bool {
        self.colors.is_some() || self.capacity.is_some() || self.balances()
    }

    pub fn balances(&self) -> bool {
        self.balance == Some(true)
    }

    pub fn allows_clashes(&self) -> bool {
        self.overflow == Some(Overflow::Clash)
    }

    pub fn capacity_of(&self, color: usize) -> Option<Capacity> {
        let own = self.colors.as_ref().and_then(|palette| *palette.capacities().get(color)?);
        own.into_iter().chain(self.capacity).min()
    }

    /// A colour by its name, if it has one.
    pub fn color(&self, number: u32) -> Color {
        let names = self.colors.as_ref().and_then(Palette::names);
        let name = names.and_then(|names| names.get(number as usize));
        name.map_or(Color::Number(number), |name| Color::Named(name.clone()))
    }

    /// The unit of the values of `problem`, and whether they are about rounded numbers.
    pub fn unit(&self, problem: Problem, units: Units) -> (Scale, Option<Rounding>) {
        match self.allows_clashes() {
            true => units.of_costs().unwrap_or_default(),
            false if problem.is_weighted() => (units.scale, units.rounding),
            false => Default::default(),
        }
    }
}
