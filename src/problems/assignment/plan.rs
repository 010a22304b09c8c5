//! A plan that a search changes one unit at a time.

use std::ops::Range;
use std::sync::Arc;

use super::instance::{Instance, Kind};
use crate::engine::NO_COLOR;
use crate::graph::{Adjacency, Vertex, Weight, Worklist};

/// It keeps its loads and its cost current, and leaves it to the caller to keep the rules.
#[derive(Clone)]
pub struct Plan {
    pub instance: Arc<Instance>,
    /// One for each colour.
    pub capacities: Vec<Weight>,
    colors: Vec<u32>,
    /// By colour, and last the units that have none and could have one.
    classes: Vec<Vec<Vertex>>,
    /// The weights of those classes.
    loads: Vec<Weight>,
    /// Each unit's place in its class.
    places: Vec<u32>,
    clash_cost: Weight,
    /// The units that have changed since the last [`Plan::copy_changes`].
    changed: Worklist,
}

impl Plan {
    /// A plan in which no unit has a colour.
    pub fn empty(instance: &Arc<Instance>, capacities: Vec<Weight>) -> Self {
        Plan::of(instance, capacities, &[])
    }

    /// The plan with `colors`, unchecked. A colour that does not exist counts as none.
    pub fn of(instance: &Arc<Instance>, capacities: Vec<Weight>, colors: &[u32]) -> Self {
        let (graph, count) = (&instance.graph, capacities.len());
        let mut plan = Plan {
            instance: instance.clone(),
            capacities,
            colors: vec![NO_COLOR; graph.vertex_count()],
            classes: vec![Vec::new(); count + 1],
            loads: vec![0; count + 1],
            places: vec![0; graph.vertex_count()],
            clash_cost: 0,
            changed: Worklist::default(),
        };
        for v in graph.vertices().filter(|&v| instance.is_placeable(v)) {
            let color = colors.get(v as usize).filter(|&&color| (color as usize) < count);
            plan.colors[v as usize] = color.copied().unwrap_or(NO_COLOR);
            plan.enter(v, plan.index(plan.color(v)));
        }
        plan.clash_cost = instance.clash_cost(&plan.colors);
        plan
    }

    /// The fixed units at their colours, and then each other unit at its one of `colors` if that
    /// keeps the rules.
    pub fn keeping(instance: &Arc<Instance>, capacities: Vec<Weight>, colors: &[u32]) -> Self {
        let mut plan = Plan::empty(instance, capacities);
        let fixed = instance.rules().filter_map(|(v, rule)| Some((v, rule.fixed_color()?)));
        fixed.for_each(|(v, color)| plan.set(v, color));
        for (v, &color) in (0..).zip(colors) {
            if color < plan.color_count() && plan.color(v) == NO_COLOR && plan.is_free(v, color) {
                plan.set(v, color);
            }
        }
        plan
    }

    #[inline]
    pub fn color_count(&self) -> u32 {
        self.capacities.len() as u32
    }

    #[inline]
    pub fn color(&self, v: Vertex) -> u32 {
        self.colors[v as usize]
    }

    #[inline]
    pub fn colors(&self) -> &[u32] {
        &self.colors
    }

    #[inline]
    pub fn weight(&self, v: Vertex) -> Weight {
        self.instance.graph.weight(v)
    }

    #[inline]
    pub fn class(&self, color: u32) -> &[Vertex] {
        &self.classes[self.index(color)]
    }

    #[inline]
    pub fn omitted(&self) -> &[Vertex] {
        self.class(NO_COLOR)
    }

    #[inline]
    pub fn load(&self, color: u32) -> Weight {
        self.loads[self.index(color)]
    }

    /// The place of `color` in a table that has one more entry, for no colour.
    #[inline]
    pub fn index(&self, color: u32) -> usize {
        (color as usize).min(self.capacities.len())
    }

    /// By how much `color` would be over its capacity with `more` weight.
    #[inline]
    pub fn excess(&self, color: u32, more: Weight) -> Weight {
        (self.load(color) + more).saturating_sub(self.capacities[color as usize])
    }

    /// The cost so far, for a plan that is still being made.
    #[inline]
    pub fn partial_cost(&self) -> Weight {
        let omitted = if self.instance.kind == Kind::Omit { self.load(NO_COLOR) } else { 0 };
        self.instance.base + self.clash_cost + omitted
    }

    /// `None` if units lack a colour that must have one.
    pub fn cost(&self) -> Option<Weight> {
        (self.instance.kind == Kind::Omit || self.omitted().is_empty()).then(|| self.partial_cost())
    }

    /// Whether it omits less than `other`, or else has cheaper clashes.
    pub fn is_better_than(&self, other: &Plan) -> bool {
        (self.shortfall(), self.clash_cost) < (other.shortfall(), other.clash_cost)
    }

    /// The weight and the number of the units that have no colour and could have one.
    #[inline]
    pub fn shortfall(&self) -> (Weight, usize) {
        (self.load(NO_COLOR), self.omitted().len())
    }

    /// Gives `v` a colour, or with [`NO_COLOR`] omits it.
    #[inline]
    pub fn set(&mut self, v: Vertex, color: u32) {
        let clashes = match self.instance.kind {
            Kind::Clash => [self.clashes(v, self.color(v)), self.clashes(v, color)],
            _ => [0, 0],
        };
        self.set_knowing(v, color, clashes);
    }

    /// As [`Plan::set`], given the costs of the clashes of `v` before and after.
    #[inline]
    pub fn set_knowing(&mut self, v: Vertex, color: u32, [before, after]: [Weight; 2]) {
        let old = self.color(v);
        self.clash_cost = self.clash_cost + after - before;
        let (index, place) = (self.index(old), self.places[v as usize]);
        self.classes[index].swap_remove(place as usize);
        if let Some(&last) = self.classes[index].get(place as usize) {
            self.places[last as usize] = place;
        }
        self.loads[index] -= self.weight(v);
        self.colors[v as usize] = color;
        self.enter(v, self.index(color));
        self.changed.push(v);
    }

    #[inline]
    fn enter(&mut self, v: Vertex, index: usize) {
        self.places[v as usize] = self.classes[index].len() as u32;
        self.classes[index].push(v);
        self.loads[index] += self.weight(v);
    }

    /// The cost of the edges from `v` into `color`.
    #[inline]
    pub fn clashes(&self, v: Vertex, color: u32) -> Weight {
        let into =
            self.instance.priced(v).map(|(u, cost)| cost * Weight::from(self.color(u) == color));
        if color == NO_COLOR { 0 } else { into.sum() }
    }

    /// The colours between those of the units that `v` must follow and precede.
    #[inline]
    pub fn window(&self, v: Vertex) -> Range<u32> {
        let Some(rule) = self.instance.rule(v) else { return 0..self.color_count() };
        let earlier = rule.earlier.iter().map(|&u| self.color(u).wrapping_add(1));
        let end = rule.later.iter().map(|&u| self.color(u)).fold(self.color_count(), u32::min);
        earlier.max().unwrap_or(0)..end
    }

    /// Whether the pins allow `v` to have `color`, with the other units where they are.
    #[inline]
    pub fn is_allowed(&self, v: Vertex, color: u32) -> bool {
        let rule = self.instance.rule(v);
        rule.is_none_or(|rule| rule.allows(color) && self.window(v).contains(&color))
    }

    /// Whether `v` can go to `color`, which is not its own, with no other change.
    #[inline]
    pub fn is_free(&self, v: Vertex, color: u32) -> bool {
        self.excess(color, self.weight(v)) == 0
            && self.is_allowed(v, color)
            && self.instance.rivals(v).iter().all(|&u| self.color(u) != color)
    }

    /// The units that would have to give way for `v` to have `color`, capacity aside. A unit may
    /// come twice.
    pub fn blockers(&self, v: Vertex, color: u32) -> impl Iterator<Item = Vertex> {
        let rivals = self.instance.rivals(v).iter().filter(move |&&u| self.color(u) == color);
        let disordered = self.instance.rule(v).into_iter().flat_map(move |rule| {
            let is_late = move |&&u: &&Vertex| (color..NO_COLOR).contains(&self.color(u));
            let too_early = rule.later.iter().filter(move |&&u| self.color(u) <= color);
            rule.earlier.iter().filter(is_late).chain(too_early)
        });
        rivals.chain(disordered).copied()
    }

    /// Begins a copy of the colours that [`Plan::copy_changes`] keeps current at little cost.
    pub fn start_copy(&mut self) -> Vec<u32> {
        self.changed.clear();
        self.colors.clone()
    }

    pub fn copy_changes(&mut self, copy: &mut [u32]) {
        while let Some(v) = self.changed.pop() {
            copy[v as usize] = self.color(v);
        }
    }

    /// Returns to the colours of that copy.
    pub fn revert_to(&mut self, copy: &[u32]) {
        let mut changed = Vec::new();
        self.changed.drain_into(&mut changed);
        changed.into_iter().for_each(|v| self.set(v, copy[v as usize]));
        self.changed.clear();
    }
}
