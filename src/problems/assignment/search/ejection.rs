//! Searches among plans that keep all rules but may omit units.
//!
//! A step gives a unit a colour, and *ejects* the units in its way: rivals of that colour, units
//! out of order with it, and enough others to make room. It costs the unit's degree plus the number
//! of colours, and needs no table, so it suits graphs of any size.
//!
//! - [`insert_all`] looks for a plan that omits nothing. A unit's price rises each time it is
//!   ejected, as in guided ejection search (Nagata and Bräysy, 2009).
//! - [`anneal`] lowers the omitted weight, with weights as prices.

use fastrand::Rng;

use super::{affordable, slack, temperature};
use crate::control::{Control, Meter};
use crate::engine::NO_COLOR;
use crate::graph::{Adjacency, Marks, Vertex, Weight};
use crate::problems::assignment::instance::Homes;
use crate::problems::assignment::plan::Plan;
use crate::problems::assignment::tuning::*;

/// The price of a colour that the pins rule out. No sum of other prices reaches it.
const FORBIDDEN: u64 = 1 << 60;

/// What it would cost to give one unit each colour.
struct Quote {
    unit: Vertex,
    /// By colour: the price of the units in the way, capacity aside.
    prices: Vec<u64>,
    /// By colour: the weight of the rivals there.
    freed: Vec<Weight>,
    rivals: Marks,
    /// The units to eject for room, from the last [`Quote::price_of_room`].
    victims: Vec<Vertex>,
    candidates: Vec<(Vertex, Weight, u64)>,
    work: usize,
}

impl Quote {
    fn new(plan: &Plan) -> Self {
        let count = plan.color_count() as usize + 1;
        Quote {
            unit: 0,
            prices: vec![0; count],
            freed: vec![0; count],
            rivals: Marks::new(plan.colors().len()),
            victims: Vec::new(),
            candidates: Vec::new(),
            work: 0,
        }
    }

    /// `v` must be omitted.
    fn prepare(&mut self, plan: &Plan, v: Vertex, price: impl Fn(Vertex) -> u64) {
        let instance = &*plan.instance;
        let price = |u| if instance.is_fixed(u) { FORBIDDEN } else { price(u) };
        let add = |sum: &mut u64, price: u64| *sum = FORBIDDEN.min(*sum + price);
        let rule = instance.rule(v);
        let only = rule.and_then(|rule| rule.only.as_ref());
        self.unit = v;
        self.prices.fill(if only.is_some() { FORBIDDEN } else { 0 });
        only.into_iter().flatten().for_each(|&color| self.prices[plan.index(color)] = 0);
        self.freed.fill(0);
        self.rivals.clear();
        for &u in instance.rivals(v) {
            let index = plan.index(plan.color(u));
            add(&mut self.prices[index], price(u));
            self.freed[index] += plan.weight(u);
            self.rivals.insert(u);
        }
        self.work = 20 + 3 * instance.rivals(v).len() + 2 * self.prices.len();
        let Some(rule) = rule else { return };
        rule.avoid.iter().for_each(|&color| self.prices[plan.index(color)] = FORBIDDEN);
        let placed = |&&u: &&Vertex| plan.color(u) != NO_COLOR;
        for &u in rule.earlier.iter().filter(placed) {
            self.prices[..=plan.color(u) as usize].iter_mut().for_each(|sum| add(sum, price(u)));
        }
        for &u in rule.later.iter().filter(placed) {
            self.prices[plan.color(u) as usize..].iter_mut().for_each(|sum| add(sum, price(u)));
        }
        self.work += (rule.earlier.len() + rule.later.len()) * self.prices.len();
    }

    /// The whole price of `color`, if a way is found to keep it within `most`.
    fn price_within(
        &mut self,
        plan: &Plan,
        color: u32,
        most: u64,
        price: impl Fn(Vertex) -> u64,
        rng: &mut Rng,
    ) -> Option<u64> {
        let (own, weight) = (self.prices[color as usize], plan.weight(self.unit));
        let left = most.min(FORBIDDEN - 1).checked_sub(own)?;
        self.victims.clear();
        match plan.excess(color, weight).saturating_sub(self.freed[color as usize]) {
            0 => Some(own),
            _ if left == 0 || weight > plan.capacities[color as usize] => None,
            excess => Some(own + self.price_of_room(plan, color, excess, left, price, rng)?),
        }
    }

    /// Chooses victims that weigh at least `excess`, among a sample of the class: a few that are
    /// cheap for their weight, and then the cheapest one that makes up the rest.
    fn price_of_room(
        &mut self,
        plan: &Plan,
        color: u32,
        mut excess: Weight,
        mut most: u64,
        price: impl Fn(Vertex) -> u64,
        rng: &mut Rng,
    ) -> Option<u64> {
        let class = plan.class(color);
        let (head, tail) = class.split_at(rng.usize(..class.len().max(1)));
        self.candidates.clear();
        let mut sampled = 0;
        for &u in tail.iter().chain(head) {
            self.work += 3;
            if plan.weight(u) > 0 && !self.rivals.contains(u) && !plan.instance.is_fixed(u) {
                self.candidates.push((u, plan.weight(u), price(u)));
                sampled += plan.weight(u);
                if self.candidates.len() >= SAMPLED_VICTIMS && sampled >= excess {
                    break;
                }
            }
        }
        let (mut spent, mut best) = (0, None);
        loop {
            let (mut lighter, mut least_rate) = (None, f32::INFINITY);
            for (place, &(u, weight, price)) in self.candidates.iter().enumerate() {
                if spent + price > most {
                } else if weight >= excess {
                    best = Some((spent + price, self.victims.len(), u));
                    most = (spent + price).saturating_sub(1);
                } else if (price as f32) < least_rate * weight as f32 {
                    (lighter, least_rate) = (Some(place), price as f32 / weight as f32);
                }
            }
            self.work += 2 * self.candidates.len();
            let Some(place) = lighter else { break };
            let (u, weight, price) = self.candidates.swap_remove(place);
            self.victims.push(u);
            (spent, excess) = (spent + price, excess - weight);
        }
        let (total, count, last) = best?;
        self.victims.truncate(count);
        self.victims.push(last);
        Some(total)
    }

    /// Gives the unit `color`. `victims` make room, and are joined by the other ejected units.
    fn carry_out(&self, plan: &mut Plan, color: u32, victims: &mut Vec<Vertex>) {
        victims.extend(plan.blockers(self.unit, color));
        victims.iter().for_each(|&u| plan.set(u, NO_COLOR));
        plan.set(self.unit, color);
    }
}

/// The colours, from a random one on and round again, so that ties fall evenly.
fn shuffled_colors(plan: &Plan, rng: &mut Rng) -> impl Iterator<Item = u32> + use<> {
    let first = rng.u32(..plan.color_count().max(1));
    (first..plan.color_count()).chain(0..first)
}

/// Searches until at most `enough` weight is omitted, or with `None` no unit at all, and returns
/// the colours that omitted the least. With `homes`, it prefers to leave units there.
pub fn insert_all(
    plan: &mut Plan,
    enough: Option<Weight>,
    homes: Option<&Homes>,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Vec<u32> {
    let (mut best, mut least) = (plan.start_copy(), plan.shortfall());
    let (mut quote, mut victims) = (Quote::new(plan), Vec::new());
    let mut ejections = vec![1u32; best.len()];
    let mut work = best.len() / 8;
    while least.1 > 0 && enough.is_none_or(|enough| least.0 > enough) && meter.spend(work) {
        let v = plan.omitted()[rng.usize(..plan.omitted().len())];
        let away = |u, color| homes.map_or(0, |homes| u64::from(homes.moves_to(u, color)));
        let price = |u: Vertex| {
            let moves = away(u, NO_COLOR).saturating_sub(away(u, plan.color(u)));
            u64::from(ejections[u as usize]) + MOVE_PRICE * moves
        };
        quote.prepare(plan, v, price);
        let mut cheapest = (FORBIDDEN, NO_COLOR);
        for color in shuffled_colors(plan, rng) {
            let own = MOVE_PRICE * away(v, color);
            if let Some(most) = cheapest.0.checked_sub(own + 1)
                && let Some(total) = quote.price_within(plan, color, most, price, rng)
            {
                cheapest = (total + own, color);
                victims.clone_from(&quote.victims);
            }
        }
        work = quote.work;
        if cheapest.1 != NO_COLOR {
            quote.carry_out(plan, cheapest.1, &mut victims);
            victims.iter().for_each(|&u| ejections[u as usize] += 1);
        }
        if plan.shortfall() < least {
            least = plan.shortfall();
            plan.copy_changes(&mut best);
        }
    }
    best
}

/// Anneals until at most `enough` weight is omitted, and leaves `plan` at the best that it met.
pub fn anneal(
    plan: &mut Plan,
    enough: Weight,
    rng: &mut Rng,
    control: &Control,
    meter: &mut Meter,
) {
    let instance = plan.instance.clone();
    let graph = &instance.graph;
    let (mut best, mut least) = (plan.start_copy(), plan.shortfall());
    let (mut quote, mut victims) = (Quote::new(plan), Vec::new());
    let price = |u| graph.weight(u).max(1);
    let typical = (graph.total_weight() as f64 / graph.vertex_count() as f64).max(1.0);
    let range = affordable([HOT_INSERTION * typical, COLD_INSERTION * typical], plan, meter);
    let progress = control.progress_gauge(meter.left());
    let mut heat = 0.0;
    for step in 0u64.. {
        if least.1 == 0 || (enough > 0 && least.0 <= enough) || !meter.spend(quote.work) {
            break;
        } else if step.is_multiple_of(256) {
            heat = temperature(range, progress(meter));
        }
        let omitted = plan.omitted();
        let v = if rng.bool() {
            omitted[rng.usize(..omitted.len())]
        } else {
            rng.u32(graph.vertices())
        };
        if instance.is_fixed(v) || !instance.is_placeable(v) {
            quote.work = 4;
            continue;
        }
        let old = plan.color(v);
        let most = slack(heat, rng) + if old == NO_COLOR { price(v) } else { 0 };
        plan.set(v, NO_COLOR);
        quote.prepare(plan, v, price);
        let is_affordable = |&color: &u32| {
            color != old && quote.price_within(plan, color, most, price, rng).is_some()
        };
        match shuffled_colors(plan, &mut Rng::with_seed(step)).find(is_affordable) {
            Some(color) => {
                victims.clone_from(&quote.victims);
                quote.carry_out(plan, color, &mut victims);
            }
            None => plan.set(v, old),
        }
        if plan.shortfall() < least {
            least = plan.shortfall();
            plan.copy_changes(&mut best);
        }
    }
    plan.revert_to(&best);
}
