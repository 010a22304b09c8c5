//! Solutions in files: a saved solve result, a table or list of vertices, an export with its
//! solution, and the PACE challenge's format for covers.

use std::collections::BTreeMap;
use std::io::Write;
use std::sync::Arc;

use serde::Deserialize;

use super::pins_table::color_in;
use super::{Choice, Error, ErrorKind, GivenColor, GivenSolution, Id, SolveResult, Warning};
use crate::formats::{self, Contents, Marking, Source, VertexTable};
use crate::graph::{self, Name, Snapshot};
use crate::limits::Limits;
use crate::problems::{Capacity, Palette, Problem, ProblemOptions, Shape};
use crate::session::{GONE_COLOR, Item, NamedStart};

#[derive(Deserialize)]
struct SavedResult {
    problem: Option<Choice<Problem>>,
    solution: Option<GivenSolution>,
    #[serde(rename = "colorNames")]
    color_names: Option<Vec<String>>,
    omitted: Option<Vec<Id>>,
}

/// A file, unpacked and decoded as a graph's is.
pub fn read_contents<'a>(
    source: Source<'a>,
    limits: &Limits,
) -> Result<(Contents<'a>, Vec<Warning>), Error> {
    let mut warnings: Vec<graph::Warning> = Vec::new();
    let contents = formats::read_contents(source, None, limits, &mut warnings)?;
    Ok((contents, Warning::list(warnings)))
}

/// The colours in a table of names and capacities.
pub fn read_colors(contents: &Contents) -> Result<(Palette, Vec<Warning>), Error> {
    let mut warnings = Vec::new();
    let checked =
        |(name, capacity): (_, Option<f64>)| Ok((name, capacity.map(Capacity::new).transpose()?));
    let colors = formats::read_colors(contents, &mut warnings)?.into_iter().map(checked);
    let palette = colors.collect::<Result<_, String>>().and_then(Palette::named);
    Ok((palette.map_err(|fault| Error::new(ErrorKind::Parse, fault))?, Warning::list(warnings)))
}

/// The solution in a file, as a start. A vertex whose colour is no longer among an assignment's is
/// placed anew, with a warning.
pub fn read_start(
    contents: &Contents,
    problem: Problem,
    options: &ProblemOptions,
) -> Result<(Arc<NamedStart>, Option<Warning>), Error> {
    let (stated, mut solution) = read_any(contents, Some(problem), options.colors.as_ref(), true)?;
    // One cover is a fair start for another, but not for its complement.
    let kind = |problem: Problem| (problem.maximizes(), problem == Problem::Clique);
    if let Some(stated) = stated.filter(|&stated| kind(stated) != kind(problem)) {
        return Err(Error::invalid(
            "--start",
            format!("it solves {}, not {}", stated.name(), problem.name()),
        ));
    }
    let (mut first_fault, mut count) = (None, 0);
    for (_, color) in solution.colors.iter_mut().flatten() {
        if let Err(fault) = color.clone().number(options.colors.as_ref()) {
            (first_fault, count) = (first_fault.or(Some(fault)), count + 1);
            *color = GivenColor::Number(GONE_COLOR.into());
        }
    }
    let warning = first_fault.map(|fault| {
        let message = format!(
            "vertices that the start gives an unknown colour are placed anew: {count} ({fault})"
        );
        Warning { kind: "unknownColors", message: message.into(), count: Some(count) }
    });
    Ok((solution.into_start(problem, options)?, warning))
}

/// The solution in a file, and its problem if the file says. A bare list of vertices could be
/// anything, so it is read only for an `expected` problem.
pub fn read_solution(
    contents: &Contents,
    expected: Option<Problem>,
    options: &ProblemOptions,
) -> Result<(Option<Problem>, GivenSolution), Error> {
    read_any(contents, expected, options.colors.as_ref(), false)
}

/// With `keeps_unknown`, a name that `palette` lacks is no fault of its row.
fn read_any(
    contents: &Contents,
    expected: Option<Problem>,
    palette: Option<&Palette>,
    keeps_unknown: bool,
) -> Result<(Option<Problem>, GivenSolution), Error> {
    let (text, none) = (&*contents.text, GivenSolution::default);
    for attribute in ["color", "chosen", "triangle"].into_iter().filter(|it| text.contains(it)) {
        let Some(nodes) = formats::read_attribute(contents, attribute) else { continue };
        if nodes.iter().all(|(_, value)| value.fract() == 0.0) {
            return of_numbers(
                attribute,
                nodes.into_iter().map(|(name, value)| (value as u64, Id(name))).collect(),
            );
        }
    }
    // A name in a list may start with a brace too.
    let keys =
        ["\"problem\"", "\"solution\"", "\"vertices\"", "\"colors\"", "\"triangles\"", "\"nodes\""];
    let may_be_list = expected.is_some_and(|problem| problem.spec().shape != Shape::Colors);
    if text.trim_start().starts_with('{')
        && (!may_be_list || keys.iter().any(|key| text.contains(key)))
    {
        let malformed = |error| Error::new(ErrorKind::Parse, format!("not a solution: {error}"));
        let saved: SavedResult = serde_json::from_str(text).map_err(malformed)?;
        let solution = saved.solution.map_or_else(|| serde_json::from_str(text), Ok);
        let mut solution = solution.map_err(malformed)?;
        solution.omitted = saved.omitted.map(|ids| ids.into_iter().map(|id| id.0).collect());
        let names = saved.color_names.filter(|_| palette.and_then(Palette::names).is_some());
        for (_, color) in solution.colors.iter_mut().flatten() {
            if let GivenColor::Number(number) = *color
                && let Some(name) = names.as_ref().and_then(|names| names.get(number as usize))
            {
                *color = GivenColor::Named(name.as_str().into());
            }
        }
        return Ok((saved.problem.map(|problem| problem.0), solution));
    }
    let is_color = |cell: &str| match palette {
        Some(palette) => color_in(cell, palette).is_ok(),
        None => VertexTable::whole_number(cell).is_some(),
    };
    let has_colors = expected.is_some_and(|problem| problem.spec().shape == Shape::Colors);
    let table = VertexTable::find(contents, &["color", "colour", "chosen", "triangle"]);
    match (
        table.or_else(|| VertexTable::of_colors(contents, is_color).filter(|_| has_colors)),
        palette,
    ) {
        (Some(table), Some(palette)) if table.heading.starts_with("col") => {
            return Ok((Some(Problem::Assignment), read_plan(table, palette, keeps_unknown)?));
        }
        (Some(table), _) => return read_table(table),
        (None, Some(_)) => {
            let message = "line 1: expected a saved result, or a table with a column of vertices and one of their colours; check that these are among the colours given";
            return Err(Error::new(ErrorKind::Parse, message));
        }
        (None, None) => {}
    }
    let is_pace = text.lines().any(|line| line.split_whitespace().take(2).eq(["s", "vc"]));
    let names = contents.items().map(|line| Id(Name::from_word(line)));
    match expected
        .filter(|_| !is_pace && contents.items().any(|it| !it.trim().is_empty()))
        .map(|p| p.spec().shape)
    {
        Some(Shape::Vertices) => {
            Ok((None, GivenSolution { vertices: Some(names.collect()), ..none() }))
        }
        Some(Shape::Triangles) => {
            let triples = (0..).map(|index| index / 3).zip(names);
            Ok((None, GivenSolution { triangles: Some(triangles(triples)?), ..none() }))
        }
        Some(Shape::Colors) | None => {
            let cover = GivenSolution { vertices: Some(read_pace(text)?), ..none() };
            Ok((Some(Problem::VertexCover), cover))
        }
    }
}

/// A row with no colour lists an omitted vertex.
fn read_plan(
    table: VertexTable,
    palette: &Palette,
    keeps_unknown: bool,
) -> Result<GivenSolution, Error> {
    let (mut colors, mut omitted) = (Vec::new(), Vec::new());
    table.read_all(|name, cell| {
        match color_in(cell, palette) {
            Ok(color) => colors.push((Id(name), (&color).into())),
            Err(_) if matches!(cell, "" | "NA") => omitted.push(name),
            Err(_) if keeps_unknown => colors.push((Id(name), GivenColor::Named(cell.into()))),
            Err(fault) => return Err(fault),
        }
        Ok(())
    })?;
    Ok(GivenSolution { colors: Some(colors), omitted: Some(omitted), ..GivenSolution::default() })
}

fn read_table(table: VertexTable) -> Result<(Option<Problem>, GivenSolution), Error> {
    let (heading, mut rows) = (table.heading, Vec::new());
    table.read(|name, cell| {
        let number = match (heading, &*cell.to_lowercase()) {
            ("chosen", "true" | "yes") => Some(1),
            ("chosen", "false" | "no") => Some(0),
            ("chosen", _) => VertexTable::whole_number(cell).filter(|&number| number <= 1),
            _ => VertexTable::whole_number(cell),
        };
        let wanted = if heading == "chosen" { "1 or 0" } else { "a whole number from 0" };
        let fault = || format!("the column `{heading}` has {cell:?}; write {wanted}");
        rows.push((number.ok_or_else(fault)?, Id(name)));
        Ok(())
    })?;
    of_numbers(heading, rows)
}

/// The solution in which each vertex has a number, whose meaning `heading` gives.
fn of_numbers(
    heading: &str,
    rows: Vec<(u64, Id)>,
) -> Result<(Option<Problem>, GivenSolution), Error> {
    let (rows, mut solution) = (rows.into_iter(), GivenSolution::default());
    let problem = match heading {
        "chosen" => {
            solution.vertices = Some(rows.filter(|row| row.0 == 1).map(|row| row.1).collect());
            None
        }
        "triangle" => {
            solution.triangles = Some(triangles(rows)?);
            Some(Problem::TrianglePacking)
        }
        _ => {
            solution.colors =
                Some(rows.map(|(color, id)| (id, GivenColor::Number(color))).collect());
            Some(Problem::Coloring)
        }
    };
    Ok((problem, solution))
}

/// Groups vertices by the numbers of their triangles.
fn triangles(vertices: impl Iterator<Item = (u64, Id)>) -> Result<Vec<[Id; 3]>, Error> {
    let mut by_number: BTreeMap<u64, Vec<Id>> = BTreeMap::new();
    vertices.for_each(|(number, id)| by_number.entry(number).or_default().push(id));
    let triple = |(number, corners): (u64, Vec<Id>)| {
        let message = format!("triangle {number} needs 3 vertices, and has {}", corners.len());
        corners.try_into().map_err(|_| Error::new(ErrorKind::Parse, message))
    };
    by_number.into_iter().map(triple).collect()
}

/// Writes a row for each vertex, and says which names had to be guarded.
pub fn write_table(
    snapshot: &Snapshot,
    marks: &Marking,
    separator: char,
    out: &mut dyn Write,
) -> Result<Vec<Warning>, Error> {
    Ok(Warning::list(formats::write_vertex_table(snapshot, marks, separator, out)?))
}

/// Writes one name on each line, exactly as it is spelt.
pub fn write_list<'a>(
    names: impl Iterator<Item = &'a Name> + Clone,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let is_no_line = |text: &str| text.is_empty() || text.contains(['\n', '\r']);
    if let Some(name) = names.clone().find(|name| is_no_line(&name.text())) {
        let message = format!("a list cannot hold the name {name} on one line; use csv");
        return Err(Error::new(ErrorKind::Unsupported, message));
    }
    Ok(names.into_iter().try_for_each(|name| writeln!(out, "{}", name.text()))?)
}

/// `s vc VERTICES SIZE`, then a vertex on each line; lines that start with `c` are comments.
fn read_pace(text: &str) -> Result<Vec<Id>, Error> {
    let fault = |line: u64, what| Err(Error::new(ErrorKind::Parse, format!("line {line}: {what}")));
    let (mut declared, mut cover) = (None, Vec::new());
    for (number, line) in (1..).zip(text.lines()) {
        match (&line.split_whitespace().collect::<Vec<_>>()[..], &declared) {
            ([] | ["c", ..], _) => {}
            (["s", "vc", _, size], None) => declared = Some((number, size.parse::<usize>().ok())),
            ([vertex], Some(_)) => cover.push(Id(Name::from_word(vertex))),
            _ => {
                let forms = "expected JSON; a table headed `vertex` and `color`, `chosen` or \
                             `triangle`; or `s vc N K` and then a vertex a line. A bare list of \
                             vertices needs its problem";
                return fault(number, forms);
            }
        }
    }
    match declared {
        Some((_, size)) if size == Some(cover.len()) => Ok(cover),
        Some((number, _)) => fault(number, "the size is not the number of vertices listed"),
        None => fault(1, "the file holds no solution"),
    }
}

pub fn write_pace(
    snapshot: &Snapshot,
    cover: &SolveResult,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let number = |item: &Item| match item {
        Item::Vertex(name) => {
            name.text().parse::<u64>().ok().filter(|n| n.to_string() == name.text())
        }
        _ => None,
    };
    let Some(numbers) = cover.items().iter().map(number).collect::<Option<Vec<u64>>>() else {
        let message = "the PACE format needs vertices that are numbers; use json";
        return Err(Error::new(ErrorKind::Unsupported, message));
    };
    writeln!(out, "s vc {} {}", snapshot.slots.len(), numbers.len())?;
    Ok(numbers.iter().try_for_each(|number| writeln!(out, "{number}"))?)
}
