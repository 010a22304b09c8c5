//! Loads as shares of their colours' capacities, on a scale of whole *levels*.

use crate::graph::{Adjacency, Weight};
use crate::problems::assignment::instance::UNLIMITED;
use crate::problems::assignment::plan::Plan;

/// The level of the fullest colour at first. Evening out never raises it.
const TOP: u32 = 1 << 30;

pub struct Shares {
    /// By colour, the levels for one unit of weight. It is 0 for a colour that can hold nothing.
    factors: Vec<f64>,
    capacities: Vec<Weight>,
    /// Every load is a multiple of this.
    step: Weight,
    /// No plan that omits as much has a lower highest level, or a higher lowest one.
    pub ideal: Extremes,
}

/// The levels of the fullest and the emptiest colour.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Extremes {
    pub highest: u32,
    pub lowest: u32,
}

impl Extremes {
    /// Less is more even.
    pub fn rank(self) -> Weight {
        Weight::from(self.highest) << 32 | Weight::from(u32::MAX - self.lowest)
    }

    pub fn of_rank(rank: Weight) -> Self {
        Extremes { highest: (rank >> 32) as u32, lowest: u32::MAX - rank as u32 }
    }
}

impl Shares {
    /// A colour with no capacity counts as large as the largest that has one.
    pub fn new(plan: &Plan) -> Self {
        let capacities = plan.capacities.clone();
        let largest =
            capacities.iter().copied().filter(|&it| it < UNLIMITED).max().unwrap_or(1).max(1);
        let inverse = |&capacity: &Weight| {
            if capacity == 0 { 0.0 } else { 1.0 / capacity.min(largest) as f64 }
        };
        let share = |(color, capacity)| plan.load(color) as f64 * inverse(capacity);
        let top = (0..).zip(&capacities).map(share).fold(0.0, f64::max);
        let scale = if top > 0.0 { f64::from(TOP) / top } else { 1.0 };
        let factors = capacities.iter().map(|capacity| scale * inverse(capacity)).collect();
        let weights = plan.instance.graph.weights();
        let step = weights.iter().fold(0, |divisor, &weight| gcd(weight, divisor)).max(1);
        let mut shares =
            Shares { factors, capacities, step, ideal: Extremes { highest: 0, lowest: 0 } };
        shares.ideal = shares.find_ideal(plan);
        shares
    }

    fn find_ideal(&self, plan: &Plan) -> Extremes {
        let graph = &plan.instance.graph;
        let total: Weight = self.colors().map(|color| plan.load(color)).sum();
        // Another plan that omits as much may omit the heaviest unit.
        let heaviest =
            graph.weights().iter().copied().max().filter(|_| total == graph.total_weight());
        let holds_all = |level| {
            let loads = || self.colors().map(|color| self.most_load(color, level));
            loads().fold(0, Weight::saturating_add) >= total && loads().max() >= heaviest
        };
        let needs_more = |level| {
            let loads = || self.colors().map(|color| self.least_load(color, level));
            let beyond = heaviest.unwrap_or(0).saturating_sub(loads().max().unwrap_or(0));
            loads().fold(beyond, Weight::saturating_add) > total
                || loads().filter(|&load| load > 0).count() > graph.vertex_count()
        };
        Extremes {
            highest: first_level(holds_all),
            lowest: first_level(needs_more).saturating_sub(1),
        }
    }

    /// Those that can hold anything.
    pub fn colors(&self) -> impl Iterator<Item = u32> {
        (0..).zip(&self.factors).filter(|&(_, &factor)| factor > 0.0).map(|(color, _)| color)
    }

    #[inline]
    pub fn factor(&self, color: u32) -> f64 {
        self.factors[color as usize]
    }

    #[inline]
    pub fn level(&self, color: u32, load: Weight) -> u32 {
        (load as f64 * self.factor(color)) as u32
    }

    pub fn extremes(&self, plan: &Plan) -> Extremes {
        let levels = || self.colors().map(|color| self.level(color, plan.load(color)));
        Extremes { highest: levels().max().unwrap_or(0), lowest: levels().min().unwrap_or(0) }
    }

    /// The least load that brings `color` to `level`, or 0 for one that can hold nothing.
    pub fn least_load(&self, color: u32, level: u32) -> Weight {
        if self.factor(color) == 0.0 {
            return 0;
        }
        let estimate = (f64::from(level) / self.factor(color)).min(UNLIMITED as f64) as Weight;
        // The estimate is off only by rounding.
        let mut load = (estimate - estimate / (1 << 50)) / self.step * self.step;
        while load < UNLIMITED && self.level(color, load) < level {
            load += self.step;
        }
        load
    }

    /// The greatest load that keeps `color` within `level` and its capacity.
    pub fn most_load(&self, color: u32, level: u32) -> Weight {
        let within = self.least_load(color, level + 1).saturating_sub(self.step);
        within.min(self.capacities[color as usize] / self.step * self.step)
    }

    /// Whether both extremes are within `tolerance` of the ideal, as a share of it.
    pub fn is_within(&self, extremes: Extremes, tolerance: f64) -> bool {
        let slack = (tolerance * f64::from(self.ideal.highest)) as u32;
        extremes.highest <= self.ideal.highest + slack
            && extremes.lowest + slack >= self.ideal.lowest
    }
}

/// The first level at which `holds` does, which then holds at all higher ones.
fn first_level(holds: impl Fn(u32) -> bool) -> u32 {
    let (mut low, mut high) = (0, TOP + 2);
    while low < high {
        let middle = low.midpoint(high);
        (low, high) = if holds(middle) { (low, middle) } else { (middle + 1, high) };
    }
    low
}

fn gcd(mut a: Weight, mut b: Weight) -> Weight {
    while b > 1 {
        (a, b) = (b, a % b);
    }
    if b == 1 { 1 } else { a }
}
