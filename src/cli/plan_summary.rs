//! The lines of a summary that describe a plan.

use super::output::{abridged, counted, printable};
use super::summary::{LIST_WIDTH, counted_and_named};
use crate::api::{Item, PlanResult, ProblemOptions, SolveResult};

/// Up to this many colours get a line each.
const MAX_LISTED_COLORS: usize = 100;
const MAX_LISTED_CLASHES: usize = 20;
/// The most characters of the list of a colour's vertices.
const MEMBERS_WIDTH: usize = 36;

/// What an assignment's value means.
pub fn value(result: &SolveResult, plan: &PlanResult) -> Option<String> {
    Some(match (plan.omitted.as_ref()?.len(), plan.clashes.as_ref().map(Vec::len)) {
        (_, Some(0)) => "0: nothing clashes".into(),
        (_, Some(count)) => {
            format!("a cost of {}, in {}", result.value, counted(count, "clash", "clashes"))
        }
        (0, None) => "0: nothing is left out".into(),
        (count, None) => format!(
            "a weight of {} left out, in {}",
            result.value,
            counted(count, "vertex", "vertices")
        ),
    })
}

/// Labelled lines: each colour's load against its capacity, and who is left out or clashes.
pub fn lines(items: &[Item], plan: &PlanResult, options: &ProblemOptions) -> Vec<(String, String)> {
    let by_units = |load: &&crate::api::Amount| load.units;
    let Some((least, most)) =
        plan.loads.iter().min_by_key(by_units).zip(plan.loads.iter().max_by_key(by_units))
    else {
        return Vec::new();
    };
    let colors = counted(plan.loads.len(), "colour", "colours");
    let mut lines = vec![("loads".into(), format!("from {least} to {most}, in {colors}"))];
    if plan.loads.len() <= MAX_LISTED_COLORS {
        lines.extend(
            colors_in_columns(items, plan, options).into_iter().map(|text| (String::new(), text)),
        );
    }
    if let Some(omitted @ [_, ..]) = plan.omitted.as_deref() {
        lines.push((
            "left out".into(),
            counted_and_named(&Vec::from_iter(omitted.iter().map(|id| &id.0))),
        ));
    }
    let clashes = plan.clashes.as_deref().unwrap_or_default();
    for (index, (u, v, cost)) in clashes.iter().take(MAX_LISTED_CLASHES).enumerate() {
        let [u, v] = [u, v].map(|id| abridged([id.0.text().into()].into_iter(), LIST_WIDTH / 2));
        lines.push((
            if index == 0 { "clashes" } else { "" }.into(),
            format!("{u} and {v}, at a cost of {cost}"),
        ));
    }
    if let more @ 1.. = clashes.len().saturating_sub(MAX_LISTED_CLASHES) {
        lines.push((String::new(), format!("and {more} more; --json lists all")));
    }
    lines
}

fn colors_in_columns(items: &[Item], plan: &PlanResult, options: &ProblemOptions) -> Vec<String> {
    let mut members = vec![Vec::new(); plan.loads.len()];
    for item in items {
        if let Item::Colored(name, color) = item {
            members[*color as usize].push(name);
        }
    }
    let cells = |color: usize| {
        let name = plan
            .color_names
            .as_ref()
            .map_or(format!("colour {color}"), |names| printable(&names[color]));
        let capacity = options.capacity_of(color).map(|most| format!(" of {}", most.number()));
        [name, plan.loads[color].to_string(), capacity.unwrap_or_default()]
    };
    let rows: Vec<[String; 3]> = (0..plan.loads.len()).map(cells).collect();
    let [first, second, third] = [0, 1, 2]
        .map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    let line = |([name, load, capacity], members): (&[String; 3], &Vec<&crate::api::Name>)| {
        let listed = abridged(members.iter().map(|name| name.text().into()), MEMBERS_WIDTH);
        format!("{name:<first$}  {load:>second$}{capacity:<third$}  {listed}").trim_end().to_owned()
    };
    rows.iter().zip(&members).map(line).collect()
}
