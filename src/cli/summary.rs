//! A solve's result, in words for people.

use std::io::{self, Write};

use super::output::{self, abridged, counted};
use crate::api::{Amount, Item, Name, Outcome, Query, Shape, Snapshot, SolveResult};

/// The most characters of a list of vertices on one line.
const LIST_WIDTH: usize = 60;
/// The most characters of running text on one line, after its label.
const TEXT_WIDTH: usize = 66;

pub fn write(
    snapshot: &Snapshot,
    result: &SolveResult,
    query: &Query,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (problem, items) = (result.problem.0, result.items());
    let is_weight =
        problem.is_weighted() && snapshot.given_weights.iter().any(|&weight| weight != 1.0);
    let interrupted = if query.control.is_cancelled() { " (interrupted: best so far)" } else { "" };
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
    line("value", value)?;
    line("bound", format!("{} (proved: no solution does better)", result.bound))?;
    line("gap", gap(result))?;
    if let Some(reason) = &result.reason {
        for (index, text) in wrapped(&reason.message).into_iter().enumerate() {
            line(if index == 0 { "reason" } else { "" }, text)?;
        }
    }
    if let Some(bound) = result.certified_bound {
        let weaker = if bound == result.bound { "" } else { ", which is weaker than the bound" };
        line("certified", format!("{bound}{weaker}"))?;
    }
    if let Some(rounding) = result.rounding {
        let (places, error) = (rounding.decimals, rounding.max_error);
        line(
            "rounding",
            format!("weights to {places} places, which can change value and bound by {error:e}"),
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
    line("solution", abridged(items.iter().map(spell), LIST_WIDTH))?;
    if let count @ 1.. = snapshot.pins.of(problem).len() {
        line("pins", format!("{count}; the bound is about the solutions that respect them"))?;
    }
    match result.moved.as_deref() {
        None => {}
        Some([]) => line("moved", "nothing".into())?,
        Some(moved) => {
            let names = abridged(moved.iter().map(|name| name.text().into()), LIST_WIDTH);
            line("moved", format!("{}: {names}", counted(moved.len(), "vertex", "vertices")))?
        }
    }
    if let Some(modulator) = &result.modulator {
        line("modulator", abridged(modulator.iter().map(|id| id.0.text().into()), LIST_WIDTH))?;
    }
    if let Some(ratio) = result.modulator_ratio {
        line("", format!("at most {ratio} times the least modulator"))?;
    }

    if result.guarantees.is_empty() {
        return line("guarantees", "none beyond the bound".into());
    }
    let limit = if problem.maximizes() { "least" } else { "most" };
    let least = if is_weight { "least weight" } else { "fewest vertices" };
    line(
        "guarantees",
        format!("with OPT the optimum, and k the {least} to delete to reach a class:"),
    )?;
    result.guarantees.iter().try_for_each(|guarantee| {
        line("", format!("  {:<10} at {limit} {}", guarantee.class.0.name(), guarantee.formula))
    })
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

fn gap(SolveResult { value, bound, .. }: &SolveResult) -> String {
    match value.units.abs_diff(bound.units) {
        0 => "0, so this is optimal".into(),
        units => {
            let percent = 100.0 * units as f64 / value.units.max(bound.units) as f64;
            format!("at most {} from the optimum ({percent:.2}%)", Amount { units, ..*value })
        }
    }
}

fn spell(item: &Item) -> String {
    match item {
        Item::Vertex(name) => name.text().into(),
        Item::Colored(name, color) => format!("{}: {color}", name.text()),
        Item::Triangle(corners) => format!("({})", corners.each_ref().map(Name::text).join(" ")),
    }
}
