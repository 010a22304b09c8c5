//! Annealing for plans in which the capacities leave little room.
//!
//! A step exchanges up to two units of one colour for up to two of another, or of those omitted.
//! The energy is the sum of the square roots of the colours' spare room, so the search gathers that
//! room in a few colours, where an omitted unit then fits. Most steps are refused on weights alone.

use fastrand::Rng;
use smallvec::SmallVec;

use crate::control::Meter;
use crate::engine::NO_COLOR;
use crate::graph::{Adjacency, Vertex, Weight};
use crate::problems::assignment::instance::Instance;
use crate::problems::assignment::plan::Plan;
use crate::problems::assignment::tuning::*;

type Few = SmallVec<[Vertex; 2]>;

/// Whether the weights differ, and leave less spare room in a colour than a unit weighs on average.
pub fn applies(instance: &Instance, capacities: &[Weight]) -> bool {
    let graph = &instance.graph;
    let held: f64 = capacities.iter().map(|&capacity| capacity as f64).sum();
    let total = graph.total_weight() as f64;
    let spare = (held - total) / capacities.len() as f64;
    !graph.has_equal_weights()
        && !capacities.is_empty()
        && spare < total / graph.vertex_count() as f64
}

/// Searches until nothing is omitted, and returns the colours that omitted the least.
pub fn anneal(plan: &mut Plan, rng: &mut Rng, meter: &mut Meter) -> Vec<u32> {
    let instance = plan.instance.clone();
    let (mut best, mut least) = (plan.start_copy(), plan.shortfall());
    let per_unit = best.len() as f32 / instance.graph.total_weight() as f32;
    let energy = |plan: &Plan, color: u32, load: Weight| match color {
        NO_COLOR => Some(OMISSION_ENERGY * per_unit * load as f32),
        _ => Some((per_unit * plan.capacities[color as usize].checked_sub(load)? as f32).sqrt()),
    };
    let is_full = |plan: &Plan, color| plan.excess(color, 1) > 0;
    let (mut from, mut work) = (NO_COLOR, 0);
    for step in 0u64.. {
        if least.1 == 0 || !meter.spend(std::mem::replace(&mut work, 12)) {
            break;
        } else if step.is_multiple_of(16) {
            // A colour that is full has the least to gain, so a few are drawn.
            let drawn = [(); 8].map(|()| rng.u32(..plan.color_count()));
            let roomy = drawn.into_iter().find(|&color| !is_full(plan, color));
            from = if step.is_multiple_of(128) { NO_COLOR } else { roomy.unwrap_or(drawn[0]) };
        }
        let to = rng.u32(..plan.color_count());
        let bits = rng.u64(..);
        let (leaving, coming) =
            (few(plan.class(from), bits as u32), few(plan.class(to), (bits >> 32) as u32));
        let [out, back] =
            [&leaving, &coming].map(|units| units.iter().map(|&v| plan.weight(v)).sum::<Weight>());
        let Some(own) = energy(plan, from, plan.load(from) - out + back) else { continue };
        let Some(other) = energy(plan, to, plan.load(to) + out - back) else { continue };
        let before = [from, to].map(|color| energy(plan, color, plan.load(color)).unwrap_or(0.0));
        let change = own + other - before[0] - before[1];
        if from == to || out + back == 0 || change > 0.0 && change > -PACKING_HEAT * rng.f32().ln()
        {
            continue;
        }
        let mut can_go = |units: &Few, color: u32, others: &Few| {
            units.iter().all(|&v| {
                work += 4 + instance.rivals(v).len();
                let is_bound = instance
                    .rule(v)
                    .is_some_and(|rule| rule.is_fixed || color != NO_COLOR && !rule.allows(color));
                !is_bound
                    && (color == NO_COLOR || plan.blockers(v, color).all(|u| others.contains(&u)))
            })
        };
        if !can_go(&leaving, to, &coming) || !can_go(&coming, from, &leaving) {
            continue;
        }
        let exchange = |plan: &mut Plan, [first, second]: [u32; 2]| {
            leaving.iter().for_each(|&v| plan.set(v, first));
            coming.iter().for_each(|&v| plan.set(v, second));
        };
        exchange(plan, [to, from]);
        // Units that move together may be in one another's way.
        let is_valid = |&v: &Vertex| plan.color(v) == NO_COLOR || plan.is_allowed(v, plan.color(v));
        let are_rivals = matches!(leaving[..], [u, v] if from == NO_COLOR && instance.rivals(u).binary_search(&v).is_ok());
        if are_rivals || !leaving.iter().chain(&coming).all(is_valid) {
            exchange(plan, [from, to]);
        } else if plan.shortfall() < least {
            least = plan.shortfall();
            plan.copy_changes(&mut best);
        }
        work += 30;
    }
    best
}

/// None, one or two members of `class`, as the random `bits` decide.
#[inline]
fn few(class: &[Vertex], bits: u32) -> Few {
    let member = |share: u32| class.get(((share & 0x3fff) as usize * class.len()) >> 14).copied();
    let (first, second) = (member(bits >> 4), member(bits >> 18));
    match bits & 15 {
        0..2 => Few::new(),
        2..10 => first.into_iter().collect(),
        _ => first.into_iter().chain(second.filter(|_| second != first)).collect(),
    }
}
