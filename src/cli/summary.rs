//! A solve's result, in words for people.

use std::borrow::Borrow;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use rustc_hash::FxHashSet;

use super::output::{self, abridged, counted};
use super::{guarantees, plan_summary};
use crate::api::{Amount, Item, Name, Outcome, Problem, Query, Shape, Snapshot, SolveResult};

/// The most characters of a list of vertices on one line.
pub const LIST_WIDTH: usize = 60;
/// The most characters of running text on one line, after its label.
const TEXT_WIDTH: usize = 66;
/// Up to this many colours get a line each.
const MAX_LISTED_COLORS: usize = 8;

pub struct Summary<'a> {
    pub snapshot: &'a Snapshot,
    pub result: &'a SolveResult,
    pub query: &'a Query,
    pub is_from_pairs: bool,
    pub saved_to: Option<&'a Path>,
    pub lists_guarantees: bool,
}

impl Summary<'_> {
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let Summary { snapshot, result, query, .. } = *self;
        let (problem, items) = (result.problem.0, result.items());
        let is_weight =
            problem.is_weighted() && snapshot.given_weights.iter().any(|&weight| weight != 1.0);
        let interrupted =
            if query.control.is_cancelled() { " (interrupted: best so far)" } else { "" };
        let (title, size) = (problem.spec().title, output::size_of(snapshot));
        writeln!(out, "{title} of a graph with {size}{interrupted}")?;
        let mut line = |label: &str, text: String| writeln!(out, "  {label:<12}{text}");

        let vertices = counted(items.len(), "vertex", "vertices");
        let value = match problem.spec().shape {
            Shape::Colors => counted(result.value.units as usize, "colour", "colours"),
            Shape::Triangles => counted(items.len(), "triangle", "triangles"),
            Shape::Vertices if is_weight => format!("weight {}, {vertices}", result.value),
            Shape::Vertices => vertices,
        };
        let of_plan = result.plan.as_ref().and_then(|plan| plan_summary::value(result, plan));
        line("value", of_plan.unwrap_or(value))?;
        line("bound", format!("{} (proved: no solution does better)", result.bound))?;
        line("gap", gap(result))?;
        if let Some(reason) = &result.reason {
            for (index, text) in wrapped(&reason.message).into_iter().enumerate() {
                line(if index == 0 { "reason" } else { "" }, text)?;
            }
        }
        if let Some(bound) = result.certified_bound {
            let weaker =
                if bound == result.bound { "" } else { ", which is weaker than the bound" };
            line("certified", format!("{bound}{weaker}"))?;
        }
        if let Some(rounding) = result.rounding {
            let (places, error) = (rounding.decimals, rounding.max_error);
            line(
                "rounding",
                format!(
                    "weights to {places} places, which can change value and bound by {error:e}"
                ),
            )?;
        }
        if let Some((most, outcome)) = query.task.options.max_colors.zip(result.outcome) {
            let verdict = match outcome {
                Outcome::Found => "will do",
                Outcome::Impossible => "cannot do: that is proved impossible",
                Outcome::NotFound => "might do, but no such colouring was found; allow more time",
            };
            line("answer", format!("{} {verdict}", counted(most as usize, "colour", "colours")))?;
        }
        for (label, text) in self.solution() {
            line(&label, text)?;
        }
        if self.is_from_pairs && problem == Problem::IndependentSet {
            line("note", "items in no pair are not counted; list them all with --vertices".into())?;
        }
        if let count @ 1.. = snapshot.pins.of(problem).len() {
            line("pins", format!("{count}; the bound is about the solutions that respect them"))?;
        }
        match result.moved.as_deref() {
            None => {}
            Some([]) => line("moved", "nothing".into())?,
            Some(moved) => line("moved", counted_and_named(moved))?,
        }
        if let Some(modulator) = &result.modulator {
            line("modulator", abridged(modulator.iter().map(|id| id.0.text().into()), LIST_WIDTH))?;
        }
        if let Some(ratio) = result.modulator_ratio {
            line("", format!("at most {ratio} times the least modulator"))?;
        }
        let guarantees = match self.lists_guarantees && !result.guarantees.is_empty() {
            true => guarantees::in_full(result, is_weight),
            false => vec![guarantees::in_brief(snapshot, result, query)],
        };
        let has_any = problem.guarantees(true).next().is_some();
        for (index, text) in guarantees.into_iter().enumerate().filter(|_| has_any) {
            line(if index == 0 { "guarantees" } else { "" }, text)?;
        }
        line(
            "solution",
            match self.saved_to {
                Some(path) => format!("written to {}", output::printable(&path.to_string_lossy())),
                None => "add --output FILE.csv to write all of it".into(),
            },
        )
    }

    /// Labelled lines: each colour's size, or who is chosen and who is not.
    fn solution(&self) -> Vec<(String, String)> {
        let items = self.result.items();
        if let Some(plan) = &self.result.plan {
            return plan_summary::lines(items, plan, &self.result.options);
        }
        let (taken, rest) = match self.result.problem.0.spec().shape {
            Shape::Colors => return colors(items),
            Shape::Vertices => ("chosen", "left out"),
            Shape::Triangles => ("triangles", "left over"),
        };
        let used: FxHashSet<&Name> = items.iter().flat_map(Item::vertices).collect();
        let names = self.snapshot.csr.vertices().map(|v| self.snapshot.name(v));
        let unused: Vec<_> = names.filter(|name| !used.contains(name)).collect();
        let listed = if items.is_empty() {
            "none".into()
        } else {
            abridged(items.iter().map(spell), LIST_WIDTH)
        };
        vec![(taken.into(), listed), (rest.into(), counted_and_named(&unused))]
    }
}

fn colors(items: &[Item]) -> Vec<(String, String)> {
    let mut classes: BTreeMap<u32, Vec<&Name>> = BTreeMap::new();
    for item in items {
        if let Item::Colored(name, color) = item {
            classes.entry(*color).or_default().push(name);
        }
    }
    if classes.len() > MAX_LISTED_COLORS {
        let sizes = || classes.values().map(Vec::len);
        let (least, most) = (sizes().min().unwrap_or(0), sizes().max().unwrap_or(0));
        let listed = abridged(sizes().map(|size| size.to_string()), LIST_WIDTH);
        return vec![("sizes".into(), format!("from {least} to {most}: {listed}"))];
    }
    let line = |(color, names): (_, Vec<_>)| (format!("colour {color}"), counted_and_named(&names));
    classes.into_iter().map(line).collect()
}

pub fn counted_and_named(names: &[impl Borrow<Name>]) -> String {
    if names.is_empty() {
        return "none".into();
    }
    let listed = abridged(names.iter().map(|name| name.borrow().text().into()), LIST_WIDTH);
    format!("{}: {listed}", counted(names.len(), "vertex", "vertices"))
}

fn wrapped(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ').map(output::printable) {
        match lines.last_mut().filter(|line| line.len() + word.len() < TEXT_WIDTH) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word),
        }
    }
    lines
}

/// The distance between value and bound, as a share of the larger.
pub fn gap_percent(SolveResult { value, bound, .. }: &SolveResult) -> f64 {
    100.0 * value.units.abs_diff(bound.units) as f64 / value.units.max(bound.units).max(1) as f64
}

fn gap(result: &SolveResult) -> String {
    match result.value.units.abs_diff(result.bound.units) {
        0 => "0, so this is optimal".into(),
        units => {
            let (gap, percent) = (Amount { units, ..result.value }, gap_percent(result));
            format!("at most {gap} from the optimum ({percent:.2}%)")
        }
    }
}

/// A vertex, or a triangle in brackets.
fn spell(item: &Item) -> String {
    match item {
        Item::Vertex(name) | Item::Colored(name, _) => name.text().into(),
        Item::Triangle(corners) => format!("({})", corners.each_ref().map(Name::text).join(" ")),
    }
}
