//! The part of the checker for plans: capacities, and an assignment's colours and pins.

use std::collections::BTreeMap;

use super::checker::Findings;
use crate::graph::{Adjacency, Color, Name, Rules, Snapshot, Vertex, Weight};
use crate::problems::{Palette, ProblemOptions};

/// Each vertex's colour, if the solution gives it one.
type Colors = [Option<u64>];

/// Finds the faults of an assignment, other than its loads and pins, and returns its value.
pub(super) fn assignment(
    graph: &Snapshot,
    options: &ProblemOptions,
    colors: &Colors,
    found: &mut Findings,
) -> Weight {
    let (csr, count) = (&graph.csr, options.colors.as_ref().map_or(0, Palette::count) as u64);
    let mut omitted = 0;
    for (v, &color) in csr.vertices().zip(colors) {
        match color {
            None if options.allows_clashes() => found.vertex("uncoloredVertex", v, "has no colour"),
            None => omitted += csr.weight(v),
            Some(color) if color >= count => {
                let fault = format!(
                    "has colour {color}, and the colours are numbered from 0 to {}",
                    count - 1
                );
                found.vertex("unknownColor", v, &fault);
            }
            Some(_) => {}
        }
    }
    let shared = |&(u, v): &(Vertex, Vertex)| {
        colors[u as usize].filter(|&own| colors[v as usize] == Some(own))
    };
    let clashes = csr.edges().filter_map(|ends| Some((ends, shared(&ends)?)));
    if !options.allows_clashes() {
        for (ends, color) in clashes {
            found.pair(
                "sameColor",
                ends,
                &format!("are adjacent, and both have colour {}", spelt(options, color)),
            );
        }
        return omitted;
    }
    let scale = graph.units().of_costs().unwrap_or_default().0;
    let cost = |(u, v)| graph.groups.cost(graph.slots[u as usize], graph.slots[v as usize]);
    clashes.map(|(ends, _)| scale.units(cost(ends))).fold(0, Weight::saturating_add)
}

pub(super) fn overfull_colors(
    graph: &Snapshot,
    options: &ProblemOptions,
    colors: &Colors,
    found: &mut Findings,
) {
    let mut classes: BTreeMap<u64, Vec<Vertex>> = BTreeMap::new();
    for (v, color) in (0..).zip(colors).filter_map(|(v, color)| Some((v, (*color)?))) {
        classes.entry(color).or_default().push(v);
    }
    for (color, members) in classes {
        let load = graph.scale.number(members.iter().map(|&v| graph.csr.weight(v)).sum());
        let capacity = options.capacity_of(color as usize).map_or(f64::INFINITY, |it| it.number());
        if load > capacity {
            let color = spelt(options, color);
            found.set("overCapacity", &members, || {
                format!("colour {color} has a load of {load}, over its capacity of {capacity}")
            });
        }
    }
}

/// Fails if the rules of `v` name a colour that does not exist.
pub(super) fn broken_rules(
    graph: &Snapshot,
    options: &ProblemOptions,
    colors: &Colors,
    (v, rules): (Vertex, &Rules),
    found: &mut Findings,
) -> Result<(), String> {
    let Some(palette) = &options.colors else { return Ok(()) };
    let own = colors[v as usize];
    let has_one_of = |listed: &[Color]| {
        listed.iter().try_fold(false, |has, color| match color {
            Color::Number(number) => Ok(has || own == Some((*number).into())),
            Color::Named(_) => palette.find(color).map(|number| has || own == Some(number.into())),
        })
    };
    let has = |color: Option<u64>| {
        color.map_or("has no colour".into(), |own| format!("has colour {}", spelt(options, own)))
    };
    if let Some(color) = &rules.color
        && !has_one_of(std::slice::from_ref(color))?
    {
        found.vertex("brokenPin", v, &format!("is pinned to colour {color}, but {}", has(own)));
    }
    let is_listed = rules.only.as_deref().map_or(Ok(true), has_one_of)?;
    if (has_one_of(&rules.avoid)? || !is_listed) && own.is_some() {
        found.vertex("brokenPin", v, &format!("{}, which its pin does not allow", has(own)));
    }
    let mut check = |names: &[Name], place: &str, holds: fn(Option<u64>, Option<u64>) -> bool| {
        for u in names
            .iter()
            .filter_map(|name| graph.find(name))
            .filter(|&u| !holds(own, colors[u as usize]))
        {
            let (name, other) = (graph.name(v), graph.name(u));
            found.set("brokenPin", &[v, u], || {
                format!(
                    "vertex {name} is pinned {place} {other}, but it {} and {other} {}",
                    has(own),
                    has(colors[u as usize])
                )
            });
        }
    };
    check(&rules.with, "with", |own, other| own == other);
    check(&rules.after, "after", |own, other| {
        own.zip(other).is_none_or(|(own, other)| own > other)
    });
    Ok(())
}

fn spelt(options: &ProblemOptions, color: u64) -> String {
    u32::try_from(color).map_or(color.to_string(), |number| options.color(number).to_string())
}
