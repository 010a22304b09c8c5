//! Evens out the loads by steps that each help, and raise no cost.
//!
//! Single moves come first. Then pairs of colours exchange Kempe chains: the components of the
//! graph on two colours, each of which can swap them without changing any clash.

use super::shares::Shares;
use crate::control::Meter;
use crate::graph::{Adjacency, Marks, Vertex, Weight};
use crate::problems::assignment::plan::Plan;

/// Ends once the loads are within `tolerance` of the ideal.
pub fn descend(plan: &mut Plan, shares: &Shares, tolerance: f64, meter: &mut Meter) {
    let is_done = |plan: &Plan| shares.is_within(shares.extremes(plan), tolerance);
    let colors = 0..plan.color_count();
    let most = Vec::from_iter(colors.clone().map(|c| shares.most_load(c, shares.ideal.highest)));
    let least = Vec::from_iter(colors.map(|c| shares.least_load(c, shares.ideal.lowest)));
    for targets in [&most, &least] {
        if !is_done(plan) {
            move_singly(plan, targets, &least, &most, meter);
        }
    }
    let mut chains =
        Chains { seen: Marks::new(plan.colors().len()), members: Vec::new(), all: Vec::new() };
    let mut order: Vec<u32> = shares.colors().collect();
    // For each pair of colours that had no exchange, the time; for each colour, that of its last.
    let (mut tried, mut changed) = (rustc_hash::FxHashMap::default(), vec![0; most.len()]);
    for time in 1u64.. {
        order.sort_by_key(|&color| shares.level(color, plan.load(color)));
        if is_done(plan) || !meter.spend(4 * order.len()) {
            return;
        }
        // The fullest and the emptiest colour come first, each with partners from the other end.
        let last = order.len().saturating_sub(1);
        let pairs = (0..order.len() / 2).flat_map(|outer| {
            let inner = outer..last - outer;
            inner
                .clone()
                .map(move |low| (last - outer, low))
                .chain(inner.rev().map(move |high| (high, outer)))
        });
        let mut pairs = pairs.map(|(high, low)| (order[high], order[low]));
        let exchanged = pairs.find(|&(from, to)| {
            let since = changed[from as usize].max(changed[to as usize]);
            !meter.spend(10)
                || tried.insert((from, to), time).is_none_or(|last| last <= since)
                    && chains.exchange(plan, shares, [from, to], meter)
        });
        let Some((from, to)) = exchanged else { return };
        (changed[from as usize], changed[to as usize]) = (time, time);
    }
}

/// Moves units from the colours above their `targets` to those below, in one pass. A colour keeps at
/// least its `least` load, and takes no more than its `most`.
fn move_singly(
    plan: &mut Plan,
    targets: &[Weight],
    least: &[Weight],
    most: &[Weight],
    meter: &mut Meter,
) {
    let instance = plan.instance.clone();
    let is_short = |plan: &Plan, color: u32| plan.load(color) < targets[color as usize];
    let mut short = Vec::from_iter((0..plan.color_count()).filter(|&color| is_short(plan, color)));
    let (mut costs, mut next) = (vec![0; targets.len() + 1], 0);
    for v in instance.graph.vertices() {
        let (old, weight) = (plan.index(plan.color(v)), plan.weight(v));
        let load = plan.load(plan.color(v));
        if old == targets.len() || weight == 0 || load <= targets[old] || load - weight < least[old]
        {
            continue;
        }
        instance.rivals(v).iter().for_each(|&u| costs[plan.index(plan.color(u))] = 1);
        instance.priced(v).for_each(|(u, cost)| costs[plan.index(plan.color(u))] += cost);
        let is_open = |&place: &usize| {
            let color = short[place];
            costs[color as usize] <= costs[old]
                && plan.load(color) + weight <= most[color as usize]
                && plan.is_allowed(v, color)
        };
        // The colours take turns, so that none is left to the units that come last.
        let degree = instance.graph.degree(v);
        let found = (next..short.len()).chain(0..next).take(8 + 2 * degree).find(is_open);
        instance.graph.neighbors(v).for_each(|u| costs[plan.index(plan.color(u))] = 0);
        if let Some(place) = found {
            plan.set(v, short[place]);
            if !is_short(plan, short[place]) {
                short.swap_remove(place);
            }
            next = if place + 1 < short.len() { place + 1 } else { 0 };
        }
        if short.is_empty() || !meter.spend(4 + degree) {
            return;
        }
    }
}

struct Chains {
    seen: Marks,
    members: Vec<Vertex>,
    all: Vec<Chain>,
}

#[derive(Clone, Copy)]
struct Chain {
    /// The weight that swapping it takes from the fuller colour to the other.
    shift: i64,
    /// Its part of `members`.
    start: usize,
    end: usize,
}

impl Chains {
    /// Swaps chains so that both colours end below the level that `from` has, if it finds a way.
    fn exchange(
        &mut self,
        plan: &mut Plan,
        shares: &Shares,
        [from, to]: [u32; 2],
        meter: &mut Meter,
    ) -> bool {
        let (fuller, emptier) = (plan.load(from), plan.load(to));
        let before = shares.level(from, fuller);
        let (own, other) = (shares.factor(from), shares.factor(to));
        let wanted = (fuller as f64 * own - emptier as f64 * other) / (own + other);
        if wanted <= 0.5 {
            return false;
        }
        self.find(plan, [from, to], meter);
        let chosen = self.choose(wanted);
        let shift: i64 = chosen.iter().map(|chain| chain.shift).sum();
        if shift <= 0
            || shares.level(to, emptier + shift as Weight) >= before
            || plan.excess(to, shift as Weight) > 0
        {
            return false;
        }
        let members = || chosen.iter().flat_map(|chain| &self.members[chain.start..chain.end]);
        members().for_each(|&v| plan.set(v, from + to - plan.color(v)));
        let is_in_order = members().all(|&v| plan.is_allowed(v, plan.color(v)));
        if !is_in_order {
            members().for_each(|&v| plan.set(v, from + to - plan.color(v)));
        }
        is_in_order
    }

    /// Lists the chains that shift weight and that the pins let swap, by falling size of the shift.
    fn find(&mut self, plan: &Plan, [from, to]: [u32; 2], meter: &mut Meter) {
        let instance = &plan.instance;
        self.seen.clear();
        self.members.clear();
        self.all.clear();
        for &root in plan.class(from).iter().chain(plan.class(to)) {
            if !self.seen.insert(root) {
                continue;
            }
            let mut chain = Chain { shift: 0, start: self.members.len(), end: self.members.len() };
            let mut may_swap = true;
            self.members.push(root);
            while let Some(&v) = self.members.get(chain.end) {
                let (color, weight) = (plan.color(v), plan.weight(v) as i64);
                chain.shift += if color == from { weight } else { -weight };
                may_swap &= plan.is_allowed(v, from + to - color);
                let is_linked = |&u: &Vertex| plan.color(u) == from || plan.color(u) == to;
                let linked = instance.graph.neighbors(v).filter(is_linked);
                self.members.extend(linked.filter(|&u| self.seen.insert(u)));
                chain.end += 1;
                if !meter.spend(8 + instance.graph.degree(v)) {
                    return self.all.clear();
                }
            }
            self.all.extend((may_swap && chain.shift != 0).then_some(chain));
        }
        self.all
            .sort_by_key(|chain| (std::cmp::Reverse(chain.shift.abs()), chain.end - chain.start));
    }

    /// Chains whose shifts add up to about `wanted`. It chooses greedily, and if that falls short,
    /// also after each of the first few chains that overshoot, for others to make up.
    fn choose(&self, wanted: f64) -> Vec<Chain> {
        let greedy = |first: Option<usize>| {
            let mut chosen = Vec::from_iter(first.map(|place| self.all[place]));
            let mut left = wanted - chosen.first().map_or(0.0, |chain| chain.shift as f64);
            for (place, chain) in self.all.iter().enumerate() {
                if Some(place) != first && (left - chain.shift as f64).abs() < left.abs() {
                    left -= chain.shift as f64;
                    chosen.push(*chain);
                }
            }
            (left.abs(), chosen)
        };
        let mut best = greedy(None);
        let overshooting =
            self.all.iter().enumerate().filter(|(_, chain)| chain.shift as f64 > wanted);
        for (place, _) in overshooting.rev().take(4) {
            if best.0 > 0.5 {
                best = std::cmp::min_by(best, greedy(Some(place)), |a, b| a.0.total_cmp(&b.0));
            }
        }
        best.1
    }
}
