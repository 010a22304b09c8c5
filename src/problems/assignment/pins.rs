//! From a snapshot and its pins to an [`Instance`], or else to the few pins that cannot all hold.

use std::cmp::Reverse;
use std::sync::Arc;

use petgraph::unionfind::UnionFind;

use super::instance::{Instance, Kind, Rule, Units};
use super::plan::Plan;
use crate::engine::{Cause, Infeasible, NO_COLOR};
use crate::graph::{Adjacency, Color, Csr, NO_VERTEX, Pin, Pins, Rules, Snapshot, Vertex, Weight};
use crate::problems::{Palette, Problem, SolveError};

/// The instance of an assignment. `costs` are by the snapshot's arcs, if clashes are allowed.
pub fn of_assignment(
    snapshot: &Snapshot,
    palette: &Palette,
    capacities: &[Weight],
    costs: Option<Vec<Weight>>,
) -> Result<Arc<Instance>, SolveError> {
    let pins = snapshot.pins.of(Problem::Assignment).iter();
    let pins: Vec<(Vertex, &Rules)> =
        pins.filter_map(|(&v, pin)| Some((v, pin.rules()?))).collect();
    let find = |name| snapshot.find(name).expect("pins name only vertices");
    let together = pins.iter().flat_map(|&(v, rules)| rules.with.iter().map(move |u| (v, find(u))));
    let mut instance = contract(&snapshot.csr, costs, together.collect());
    for (v, rules) in pins {
        let unit = instance.units.of(v);
        restrict(instance.rule_mut(unit), rules, palette).map_err(|fault| {
            let name = snapshot.name(v);
            SolveError::BadPin(format!("the pin of vertex {name} cannot be used: {fault}"))
        })?;
        for earlier in
            rules.after.iter().map(|name| instance.units.of(find(name))).collect::<Vec<_>>()
        {
            if earlier == unit {
                instance.rule_mut(unit).only = Some(Vec::new());
            } else {
                instance.rule_mut(unit).earlier.push(earlier);
                instance.rule_mut(earlier).later.push(unit);
            }
        }
    }
    let units = instance.units.clone();
    checked(instance, capacities).map_err(|Infeasible { cause, vertices }| {
        SolveError::Infeasible(Infeasible { cause, vertices: units.members(&vertices) })
    })
}

/// The instance of a colouring in which each colour has `capacity`.
pub fn of_coloring(
    graph: &Csr,
    pins: &Pins,
    capacity: Weight,
) -> Result<Arc<Instance>, Infeasible> {
    let mut instance = Instance::new(Kind::Proper, graph.clone(), Units::default());
    let mut highest_fixed = 0;
    for (&v, pin) in pins {
        let rule = instance.rule_mut(v);
        match pin {
            Pin::Color(color) => (rule.only, rule.is_fixed) = (Some(vec![*color]), true),
            Pin::Avoid(colors) => rule.avoid = colors.to_vec(),
            _ => {}
        }
        highest_fixed = highest_fixed.max(rule.fixed_color().unwrap_or(0));
    }
    if let Some(v) = graph.vertices().find(|&v| graph.weight(v) > capacity) {
        return Err(Infeasible { cause: Cause::TooHeavy, vertices: vec![v] });
    }
    let instance = Arc::new(instance);
    if !pins.is_empty() {
        fixed_units(&instance, vec![capacity; highest_fixed as usize + 1])?;
    }
    Ok(instance)
}

/// Makes one unit of the vertices that `pairs` join.
fn contract(graph: &Csr, costs: Option<Vec<Weight>>, pairs: Vec<(Vertex, Vertex)>) -> Instance {
    let kind = if costs.is_some() { Kind::Clash } else { Kind::Omit };
    if pairs.is_empty() {
        let mut instance = Instance::new(kind, graph.clone(), Units::default());
        instance.costs = costs.unwrap_or_default();
        return instance;
    }
    let mut sets = UnionFind::new(graph.vertex_count());
    pairs.into_iter().for_each(|(u, v)| _ = sets.union(u, v));
    let (mut unit_of, mut members) = (vec![NO_VERTEX; graph.vertex_count()], Vec::<Vec<_>>::new());
    for v in graph.vertices() {
        let root = sets.find_mut(v) as usize;
        if unit_of[root] == NO_VERTEX {
            unit_of[root] = members.len() as Vertex;
            members.push(Vec::new());
        }
        unit_of[v as usize] = unit_of[root];
        members[unit_of[root] as usize].push(v);
    }
    let (mut merged_costs, mut inner, mut arcs) = (Vec::new(), Vec::new(), Vec::new());
    let rows = (0..).zip(&members).map(|(unit, members)| {
        arcs.clear();
        for &v in members {
            let cost = |arc: usize| costs.as_ref().map_or(0, |costs| costs[arc]);
            let ends = graph.neighbors(v).map(|u| unit_of[u as usize]);
            arcs.extend(ends.zip(graph.arcs(v).map(cost)));
        }
        // This sort is quick on a list that is nearly in order.
        arcs.sort_by_key(|&(other, _)| other);
        let mut row = Vec::with_capacity(arcs.len());
        for parallel in arcs.chunk_by(|a, b| a.0 == b.0) {
            let cost: Weight = parallel.iter().map(|&(_, cost)| cost).sum();
            if parallel[0].0 == unit {
                inner.push((unit, cost / 2));
            } else {
                row.push(parallel[0].0);
                merged_costs.extend(costs.is_some().then_some(cost));
            }
        }
        (members.iter().map(|&v| graph.weight(v)).sum(), row)
    });
    let merged = Csr::from_rows(rows);
    let mut instance = Instance::new(kind, merged, Units::new(unit_of));
    instance.costs = merged_costs;
    for (unit, cost) in inner {
        instance.base += cost;
        if kind == Kind::Omit {
            instance.rule_mut(unit).only = Some(Vec::new());
        }
    }
    instance
}

/// Adds what `rules` say of colours.
fn restrict(rule: &mut Rule, rules: &Rules, palette: &Palette) -> Result<(), String> {
    let numbers = |colors: &[Color]| {
        let mut numbers = colors.iter().map(|c| palette.find(c)).collect::<Result<Vec<_>, _>>()?;
        numbers.sort_unstable();
        numbers.dedup();
        Ok::<_, String>(numbers)
    };
    for listed in
        rules.only.as_deref().into_iter().chain(rules.color.iter().map(std::slice::from_ref))
    {
        let mut only = numbers(listed)?;
        only.retain(|&color| rule.allows(color));
        (rule.only, rule.avoid) = (Some(only), Vec::new());
    }
    rule.is_fixed |= rules.color.is_some();
    // To avoid a number beyond the last colour asks nothing, but an unknown name may be misspelt.
    let matters = |color: &&Color| matches!(color, Color::Named(_)) || palette.find(color).is_ok();
    let avoided = numbers(&rules.avoid.iter().filter(matters).cloned().collect::<Vec<_>>())?;
    if let Some(only) = &mut rule.only {
        only.retain(|color| avoided.binary_search(color).is_err());
    } else {
        rule.avoid.extend(avoided);
        rule.avoid.sort_unstable();
        rule.avoid.dedup();
    }
    Ok(())
}

/// Sets aside the units that fit no colour, or fails if one of them must have one.
fn checked(instance: Instance, capacities: &[Weight]) -> Result<Arc<Instance>, Infeasible> {
    let mut instance = Arc::new(instance);
    let plan = fixed_units(&instance, capacities.to_vec())?;
    let largest = capacities.iter().copied().max().unwrap_or(0);
    let room = (0..plan.color_count()).map(|c| capacities[c as usize] - plan.load(c)).max();
    let has_pins = instance.rules().next().is_some();
    let is_stuck = |&v: &Vertex| match instance.rule(v) {
        Some(Rule { is_fixed: true, .. }) => false,
        Some(Rule { only: Some(only), .. }) => !only.iter().any(|&color| plan.is_free(v, color)),
        _ if Some(plan.weight(v)) > room => true,
        _ => has_pins && !(0..plan.color_count()).any(|color| plan.is_free(v, color)),
    };
    let stuck: Vec<Vertex> = instance.graph.vertices().filter(is_stuck).collect();
    if instance.kind == Kind::Clash {
        if let Some(&v) = stuck.first() {
            let cause = if plan.weight(v) > largest { Cause::TooHeavy } else { Cause::NoColorLeft };
            return Err(Infeasible { cause, vertices: with_blockers(&plan, v, cause) });
        }
        let total: u128 = capacities.iter().map(|&capacity| u128::from(capacity)).sum();
        if u128::from(instance.graph.total_weight()) > total {
            return Err(Infeasible { cause: Cause::TooLittleCapacity, vertices: Vec::new() });
        }
        check_lists(&instance, capacities)?;
        earliest_colors(&instance, plan.color_count())?;
    }
    drop(plan);
    let own = Arc::get_mut(&mut instance).expect("the plan is gone");
    for v in stuck {
        own.rule_mut(v).only = Some(Vec::new());
        own.base += own.graph.weight(v);
    }
    Ok(instance)
}

/// Fails if the units that have one list of colours weigh more than those colours hold.
fn check_lists(instance: &Instance, capacities: &[Weight]) -> Result<(), Infeasible> {
    let listed = instance.rules().filter_map(|(v, rule)| Some((rule.only.as_ref()?, v)));
    let mut listed: Vec<_> = listed.collect();
    listed.sort_by_key(|&(only, v)| (only, Reverse(instance.graph.weight(v))));
    for alike in listed.chunk_by(|a, b| a.0 == b.0) {
        let held = alike[0].0.iter().map(|&color| capacities[color as usize]);
        let mut room = Some(held.fold(0, Weight::saturating_add));
        let overflows = |&(_, v): &(_, Vertex)| {
            room = room.and_then(|room| room.checked_sub(instance.graph.weight(v)));
            room.is_none()
        };
        if let Some(last) = alike.iter().position(overflows) {
            let vertices = alike[..=last].iter().map(|&(_, v)| v).collect();
            return Err(Infeasible { cause: Cause::Overfull, vertices });
        }
    }
    Ok(())
}

/// `v`, and the fixed units that keep it from the colours that its own pins allow.
fn with_blockers(plan: &Plan, v: Vertex, cause: Cause) -> Vec<Vertex> {
    let mut culprits = vec![v];
    let is_allowed = |&color: &u32| plan.instance.rule(v).is_none_or(|rule| rule.allows(color));
    for color in (0..plan.color_count()).filter(is_allowed).filter(|_| cause != Cause::TooHeavy) {
        match plan.blockers(v, color).next() {
            Some(u) => culprits.push(u),
            None => culprits.extend(crowding(plan, v, color)),
        }
    }
    culprits
}

/// The fewest units of `color` that leave no room for `v`.
fn crowding(plan: &Plan, v: Vertex, color: u32) -> Vec<Vertex> {
    let mut members = plan.class(color).to_vec();
    members.sort_by_key(|&u| Reverse(plan.weight(u)));
    let (mut load, capacity) = (plan.weight(v), plan.capacities[color as usize]);
    members.retain(|&u| {
        load += plan.weight(u);
        load - plan.weight(u) <= capacity
    });
    members
}

/// The plan of the fixed units alone.
fn fixed_units(instance: &Arc<Instance>, capacities: Vec<Weight>) -> Result<Plan, Infeasible> {
    let mut plan = Plan::empty(instance, capacities);
    for (v, rule) in instance.rules().filter(|(_, rule)| rule.is_fixed) {
        let fail = |cause, others: Vec<Vertex>| {
            Err(Infeasible { cause, vertices: [others, vec![v]].concat() })
        };
        let Some(color) = rule.fixed_color() else { return fail(Cause::NoColorLeft, Vec::new()) };
        if let Some(u) = plan.blockers(v, color).next() {
            let is_rival = plan.color(u) == color && instance.rivals(v).contains(&u);
            return fail(if is_rival { Cause::AdjacentPins } else { Cause::Disordered }, vec![u]);
        } else if plan.excess(color, plan.weight(v)) > 0 {
            return fail(Cause::Overfull, crowding(&plan, v, color));
        }
        plan.set(v, color);
    }
    Ok(plan)
}

/// For each unit that has a place in an order, the lowest colour that the pins allow if all units
/// have one; [`NO_COLOR`] for the others. Together these keep all the pins.
pub fn earliest_colors(instance: &Instance, color_count: u32) -> Result<Vec<u32>, Infeasible> {
    let count = instance.graph.vertex_count();
    let (mut colors, mut waiting) = (vec![NO_COLOR; count], vec![0; count]);
    let ordered = || instance.rules().filter(|(_, rule)| rule.has_order());
    ordered().for_each(|(v, rule)| waiting[v as usize] = rule.earlier.len());
    let mut ready: Vec<_> = ordered().filter(|(_, rule)| rule.earlier.is_empty()).collect();
    let latest_before = |colors: &[u32], v: Vertex| {
        instance.rule(v)?.earlier.iter().copied().max_by_key(|&u| colors[u as usize])
    };
    let disordered = |vertices| Err(Infeasible { cause: Cause::Disordered, vertices });
    while let Some((v, rule)) = ready.pop() {
        let first = latest_before(&colors, v).map_or(0, |u| colors[u as usize] + 1);
        let Some(color) = (first..color_count).find(|&color| rule.allows(color)) else {
            let chain = std::iter::successors(Some(v), |&u| latest_before(&colors, u));
            return disordered(chain.collect());
        };
        colors[v as usize] = color;
        for &u in &rule.later {
            waiting[u as usize] -= 1;
            ready.extend(instance.rule(u).filter(|_| waiting[u as usize] == 0).map(|own| (u, own)));
        }
    }
    // Each unit that still waits has an earlier one that waits too, so a long walk ends in a cycle.
    let Some((waits, _)) = ordered().find(|&(v, _)| waiting[v as usize] > 0) else {
        return Ok(colors);
    };
    let walk = |from| std::iter::successors(Some(from), |&u| latest_before(&colors, u));
    let on_cycle = walk(waits).nth(count).unwrap_or(waits);
    disordered(walk(on_cycle).skip(1).take_while(|&u| u != on_cycle).chain([on_cycle]).collect())
}
