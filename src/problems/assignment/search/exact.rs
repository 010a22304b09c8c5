//! Branch and bound, for small instances.
//!
//! It branches on the unit that has the fewest cheap colours left, as DSATUR does. The bound adds
//! what each undecided unit must cost, or the weight that cannot fit. Of several empty colours that
//! nothing tells apart, it tries one.

use rustc_hash::FxHashMap;

use crate::control::{Meter, Stopped};
use crate::engine::NO_COLOR;
use crate::engine::search::share_if;
use crate::engine::tuning::shares;
use crate::graph::{Adjacency, Vertex, Weight};
use crate::problems::assignment::instance::{Instance, Kind};
use crate::problems::assignment::plan::Plan;
use crate::problems::assignment::tuning::{EASY_EXACT_UNITS, MAX_EXACT_CELLS, MAX_EXACT_UNITS};

/// Its claim on the effort, which is 0 where it does not apply. It seldom ends on more than a few
/// dozen units.
pub fn share(instance: &Instance, color_count: usize) -> f64 {
    let count = instance.graph.vertex_count();
    let applies = count <= MAX_EXACT_UNITS && count * color_count <= MAX_EXACT_CELLS;
    share_if(applies, shares::MAJOR * (EASY_EXACT_UNITS / count as f64).powi(3).min(1.0))
}

/// The plans that are wanted, beside the capacities.
#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    /// They cost less than this.
    pub below: Weight,
    /// The search ends at one that costs at most this.
    pub enough: Weight,
    /// The least load of each colour, or nothing.
    pub least_loads: &'a [Weight],
}

/// The colours of the cheapest plan that it finds, and whether the search came to its end. `plan`
/// has only the fixed units coloured.
pub fn search(plan: Plan, wanted: Wanted, meter: &mut Meter) -> (Option<Vec<u32>>, bool) {
    let width = plan.color_count() as usize;
    let mut tree = Tree {
        costs: vec![0; plan.colors().len() * width],
        undecided: plan.omitted().to_vec(),
        twins: twins(&plan, wanted.least_loads),
        plan,
        wanted,
        best: None,
    };
    tree.undecided.sort_unstable();
    if (0..width as u32).any(|color| tree.plan.excess(color, 0) > 0) {
        return (None, true);
    }
    for v in tree.plan.instance.graph.vertices() {
        if tree.plan.color(v) != NO_COLOR {
            tree.charge_neighbors(v, tree.plan.color(v), true);
        }
    }
    let is_complete = tree.branch(0, meter).is_ok();
    (tree.best, is_complete)
}

/// For each colour, the last one before it that could take its place in any plan.
fn twins(plan: &Plan, least_loads: &[Weight]) -> Vec<Option<u32>> {
    let rules: Vec<_> = plan.instance.rules().map(|(_, rule)| rule).collect();
    let has_order = rules.iter().any(|rule| rule.has_order());
    let mut last = FxHashMap::default();
    let twin = |color: u32| {
        let allowed: Vec<bool> = rules.iter().map(|rule| rule.allows(color)).collect();
        let limits = (plan.capacities[color as usize], least_loads.get(color as usize));
        last.insert((limits, allowed), color).filter(|_| !has_order)
    };
    (0..plan.color_count()).map(twin).collect()
}

struct Tree<'a> {
    plan: Plan,
    wanted: Wanted<'a>,
    /// For each unit and colour: the cost of its clashes there, or else the number of its rivals.
    costs: Vec<Weight>,
    undecided: Vec<Vertex>,
    twins: Vec<Option<u32>>,
    best: Option<Vec<u32>>,
}

impl Tree<'_> {
    /// `omitted` is the weight of the units that this branch has decided to omit.
    fn branch(&mut self, omitted: Weight, meter: &mut Meter) -> Result<(), Stopped> {
        meter.charge(20 + 2 * (1 + self.undecided.len()) * self.twins.len())?;
        let may_omit = self.plan.instance.kind == Kind::Omit;
        let undecided_weight = self.plan.load(NO_COLOR) - omitted;
        let cost = self.plan.partial_cost() - if may_omit { undecided_weight } else { 0 };
        let Some((more, place)) = self.look_ahead(undecided_weight) else { return Ok(()) };
        if cost + more >= self.wanted.below {
            return Ok(());
        }
        let Some(place) = place else {
            self.best = Some(self.plan.colors().to_vec());
            self.wanted.below = if cost <= self.wanted.enough { 0 } else { cost };
            return Ok(());
        };
        let v = self.undecided.swap_remove(place);
        let is_empty = |color: u32| self.plan.class(color).is_empty();
        let is_new =
            |color: u32| !(is_empty(color) && self.twins[color as usize].is_some_and(is_empty));
        let mut options: Vec<_> = self.options(v).filter(|&(_, color)| is_new(color)).collect();
        options.sort_unstable();
        for (_, color) in options {
            self.plan.set(v, color);
            self.charge_neighbors(v, color, true);
            self.branch(omitted, meter)?;
            self.charge_neighbors(v, color, false);
            self.plan.set(v, NO_COLOR);
            if cost + more >= self.wanted.below {
                break;
            }
        }
        if may_omit {
            self.branch(omitted + self.plan.weight(v), meter)?;
        }
        self.undecided.push(v);
        let last = self.undecided.len() - 1;
        self.undecided.swap(place, last);
        Ok(())
    }

    /// The least that the undecided units add to the cost, and the place of the one to branch on;
    /// `None` if no plan follows from here.
    fn look_ahead(&self, undecided_weight: Weight) -> Option<(Weight, Option<usize>)> {
        let plan = &self.plan;
        let may_omit = plan.instance.kind == Kind::Omit;
        let lacking =
            (0..).zip(self.wanted.least_loads).map(|(c, least)| least.saturating_sub(plan.load(c)));
        if lacking.sum::<Weight>() > undecided_weight {
            return None;
        }
        let (mut forced, mut choice, mut lightest) = (0, None, Weight::MAX);
        for (place, &v) in self.undecided.iter().enumerate() {
            let (mut least, mut count) = (Weight::MAX, 0);
            for (cost, _) in self.options(v) {
                count = if cost < least { 1 } else { count + usize::from(cost == least) };
                least = least.min(cost);
            }
            forced += if count > 0 { least } else { may_omit.then(|| plan.weight(v))? };
            lightest = lightest.min(plan.weight(v));
            let urgency = (std::cmp::Reverse(count), plan.weight(v), plan.instance.graph.degree(v));
            choice = choice.max(Some((urgency, place)));
        }
        let rooms = (0..plan.color_count()).map(|c| plan.capacities[c as usize] - plan.load(c));
        let room = rooms.filter(|&room| room >= lightest).fold(0, Weight::saturating_add);
        let homeless = undecided_weight.saturating_sub(room);
        (may_omit || homeless == 0).then(|| (forced.max(homeless), choice.map(|(_, place)| place)))
    }

    /// The colours that `v` can take now, each after its cost.
    fn options(&self, v: Vertex) -> impl Iterator<Item = (Weight, u32)> {
        let (plan, width) = (&self.plan, self.twins.len());
        let (row, rule) = (&self.costs[v as usize * width..][..width], plan.instance.rule(v));
        plan.window(v).map(|color| (row[color as usize], color)).filter(move |&(cost, color)| {
            (cost == 0 || plan.instance.kind == Kind::Clash)
                && plan.excess(color, plan.weight(v)) == 0
                && rule.is_none_or(|rule| rule.allows(color))
        })
    }

    fn charge_neighbors(&mut self, v: Vertex, color: u32, is_placed: bool) {
        let instance = &self.plan.instance;
        for (u, cost) in instance.priced(v).chain(instance.rivals(v).iter().map(|&u| (u, 1))) {
            let cell = &mut self.costs[u as usize * self.twins.len() + color as usize];
            *cell = if is_placed { *cell + cost } else { *cell - cost };
        }
    }
}
