//! Greedy plans, in near-linear time for any number of colours.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::instance::Kind;
use super::plan::Plan;
use super::tuning::MAX_RETRIED_UNITS;
use crate::control::{Control, Meter};
use crate::engine::NO_COLOR;
use crate::engine::tuning::MINOR_STAGE_SHARE;
use crate::graph::{Adjacency, DegeneracyOrder, Vertex, Weight};

/// Which of the colours that are open to a unit it takes.
#[derive(Clone, Copy, PartialEq)]
pub enum Fit {
    /// The one with the least room, which keeps room and colours for later units.
    Best,
    /// The one with the most room, which evens out the loads.
    Worst,
}

/// Gives colours to the omitted units of `plan`. Where one order and fit leaves some out, it tries
/// the others, unless the units are very many or `control` has stopped.
pub fn complete(plan: Plan, fits: &[Fit], control: &Control) -> Plan {
    let orders = orders(&plan, control);
    let passes = fits.iter().flat_map(|&fit| orders.iter().map(move |order| (fit, order)));
    let mut best: Option<Plan> = None;
    for (fit, order) in passes.take(1 + MAX_RETRIED_UNITS / orders[0].len().max(1)) {
        let mut tried = plan.clone();
        // Where clashes are allowed, only a pass that ends gives a valid plan.
        if best.is_none() && plan.instance.kind == Kind::Clash {
            Meter::run_to_end(|meter| {
                fill(&mut tried, order, fit, meter);
                Ok(())
            });
        } else {
            fill(&mut tried, order, fit, &mut control.meter_with_grace(u64::MAX));
        }
        best.take_if(|best| tried.is_better_than(best));
        if best.get_or_insert(tried).omitted().is_empty() || control.stopped() {
            break;
        }
    }
    best.unwrap_or(plan)
}

/// The omitted units: heaviest first if weights differ, and in smallest-last order. If time is
/// short they stay as they are numbered, which suits the cache.
fn orders(plan: &Plan, control: &Control) -> Vec<Vec<Vertex>> {
    let (graph, mut order) = (&plan.instance.graph, plan.omitted().to_vec());
    // A few units are not worth a pass over the graph.
    if 2 * order.len() > graph.vertex_count() {
        let ordering = control.share(MINOR_STAGE_SHARE);
        let Ok(degeneracy) = DegeneracyOrder::new(graph, &mut ordering.meter_with_grace(u64::MAX))
        else {
            return vec![order];
        };
        order = degeneracy.order;
        order.retain(|&v| plan.color(v) == NO_COLOR && plan.instance.is_placeable(v));
    }
    if graph.has_equal_weights() {
        return vec![order];
    }
    let mut by_weight = order.clone();
    by_weight.sort_by_cached_key(|&v| Reverse(graph.weight(v)));
    vec![by_weight, order]
}

/// Gives each unit of `order`, all omitted, the first colour in the order of `fit` that keeps the
/// rules and has the cheapest clashes.
pub fn fill(plan: &mut Plan, order: &[Vertex], fit: Fit, meter: &mut Meter) {
    const BLOCKED: Weight = Weight::MAX;
    let instance = plan.instance.clone();
    let key = |plan: &Plan, color: u32| (plan.capacities[color as usize] - plan.load(color), color);
    let mut by_room = BTreeSet::from_iter((0..plan.color_count()).map(|color| key(plan, color)));
    let mut costs: Vec<Weight> = vec![0; plan.color_count() as usize + 1];
    for &v in order {
        let mut work = 8 + instance.graph.degree(v);
        instance.rivals(v).iter().for_each(|&u| costs[plan.index(plan.color(u))] = BLOCKED);
        instance.priced(v).for_each(|(u, cost)| costs[plan.index(plan.color(u))] += cost);
        let mut chosen = (BLOCKED, NO_COLOR);
        let mut is_final = |&(_, color): &(Weight, u32)| {
            work += 1;
            if costs[color as usize] < chosen.0 && plan.is_allowed(v, color) {
                chosen = (costs[color as usize], color);
            }
            chosen.0 == 0
        };
        let listed = instance.rule(v).and_then(|rule| rule.only.as_ref());
        let listed = listed.map(|only| BTreeSet::from_iter(only.iter().map(|&c| key(plan, c))));
        let mut roomy = listed.as_ref().unwrap_or(&by_room).range((plan.weight(v), 0)..);
        _ = if fit == Fit::Best { roomy.any(is_final) } else { roomy.rev().any(&mut is_final) };
        instance.graph.neighbors(v).for_each(|u| costs[plan.index(plan.color(u))] = 0);
        let (cost, color) = chosen;
        if color != NO_COLOR {
            by_room.remove(&key(plan, color));
            plan.set_knowing(v, color, [0, cost]);
            by_room.insert(key(plan, color));
        }
        if !meter.spend(work) {
            return;
        }
    }
}
