//! The edits that make a plan say another solution, and those that pin a vertex.

use std::collections::{BTreeMap, BTreeSet};

use super::edits::Edits;
use super::files::{Files, Stamp};
use super::open_job::OpenJob;
use super::reading::Source;
use super::solution::{Entry, Solution};
use crate::api::{self, Name, Shape, Syntax, VertexRow};

/// The name of the pins of a job that had none.
const PINS_STEM: &str = "pins";

/// What a table of results has in the row of a vertex.
pub fn cell(solution: &Solution, entry: Entry) -> String {
    match (entry, solution.shape()) {
        (Entry::Color(color), _) => solution.color_name(color),
        (Entry::Triangle(place), _) => place.to_string(),
        (Entry::Chosen, _) => "1".into(),
        (Entry::Absent, Shape::Vertices) => "0".into(),
        (Entry::Absent, _) => String::new(),
    }
}

/// Changes only the cells that must change, adds the missing rows, and removes those of unknown
/// vertices and the repeats. With no plan yet, it writes a whole one.
pub fn rewrite(job: &OpenJob, new: &Solution) -> Edits {
    let (mut edits, snapshot) = (Edits::default(), &new.snapshot);
    let names = snapshot.csr.vertices().map(|v| snapshot.name(v));
    let entry = |name| new.entry(name).unwrap_or(Entry::Absent);
    let Some((source, old)) = job.plan_source().zip(job.readable_plan()) else {
        let (Some(path), Some(separator)) = (job.plan_path(), job.plan_separator()) else {
            return edits;
        };
        let heading = api::heading_of(new.shape());
        edits.fill(
            path,
            table(separator, heading, names.map(|name| (name, cell(new, entry(name))))),
        );
        return edits;
    };
    let numbers = triangle_numbers(source, new);
    let value = |name| match entry(name) {
        Entry::Triangle(place) => numbers[place].to_string(),
        entry => cell(new, entry),
    };
    let mut listed = BTreeSet::new();
    for row in &source.positions.rows {
        if !snapshot.find(&row.vertex).is_some_and(|v| listed.insert(v)) {
            edits.remove_row(source, row);
            continue;
        }
        let is_kept = match entry(&row.vertex) {
            Entry::Triangle(place) => number_in(source, row) == Some(numbers[place]),
            // An entry may come from a later row for the same vertex, if this one is empty.
            entry => {
                old.solution.entry(&row.vertex) == Some(entry)
                    && (entry == Entry::Absent || !row.value.is_empty())
            }
        };
        if !is_kept {
            edits.set_value(source, row, &value(&row.vertex));
        }
    }
    let missing = snapshot.csr.vertices().filter(|v| !listed.contains(v)).map(|v| snapshot.name(v));
    edits.add_rows(source, missing.map(|name| (name, value(name))));
    edits
}

fn number_in(source: &Source, row: &VertexRow) -> Option<u64> {
    source.text.content[row.value.clone()].trim_matches('"').trim_end_matches(".0").parse().ok()
}

/// For each of the `new` triangles: the number that it has in the plan, or else one that is free.
fn triangle_numbers(source: &Source, new: &Solution) -> Vec<u64> {
    if new.shape() != Shape::Triangles {
        return Vec::new();
    }
    let numbered =
        |row: &VertexRow| Some((new.snapshot.find(&row.vertex)?, number_in(source, row)?));
    let written: BTreeMap<_, _> = source.positions.rows.iter().filter_map(numbered).collect();
    let taken: BTreeSet<u64> = written.values().copied().collect();
    let mut free = (0..).filter(|number| !taken.contains(number));
    let number = |item: &api::Item| {
        let mut numbers = item.vertices().iter().map(|name| written.get(&new.snapshot.find(name)?));
        let first = numbers.next().flatten();
        first.filter(|_| numbers.all(|other| other == first)).copied().or_else(|| free.next())
    };
    new.items.iter().filter_map(number).collect()
}

fn table<'a>(
    separator: char,
    heading: &str,
    rows: impl Iterator<Item = (&'a Name, String)>,
) -> String {
    let spell = |text: &str| {
        if text.is_empty() { String::new() } else { Syntax::Table(separator).spell(text) }
    };
    let rows =
        rows.map(|(name, value)| format!("{}{separator}{}\n", spell(&name.text()), spell(&value)));
    format!("vertex{separator}{heading}\n{}", rows.collect::<String>())
}

/// The rows of the job's pins that are about `vertex`.
pub fn pin_rows<'a>(
    job: &'a OpenJob,
    vertex: &'a Name,
) -> impl Iterator<Item = (&'a Source, &'a VertexRow)> {
    let rows = job
        .pins_source()
        .into_iter()
        .flat_map(|it| it.positions.rows.iter().map(move |row| (it, row)));
    rows.filter(|(_, row)| row.vertex.by_key(vertex).is_eq())
}

pub fn unpin(job: &OpenJob, vertex: &Name) -> Edits {
    let mut edits = Edits::default();
    pin_rows(job, vertex).for_each(|(source, row)| edits.remove_row(source, row));
    edits
}

/// Puts `pin` in place of the vertex's pins. A job that has no file of pins is given one.
pub fn pin(job: &OpenJob, vertex: &Name, pin: String, files: &Files) -> Option<Edits> {
    if let Some(source) = job.pins_source() {
        let mut edits = unpin(job, vertex);
        edits.add_rows(source, [(vertex, pin)]);
        return Some(edits);
    }
    let mut edits = Edits::default();
    let path = match &job.flags().pins {
        // A workbook or a packed file has no source, and takes no edit.
        Some(_) if job.pins.is_some() => return None,
        Some(path) => path.clone(),
        None => {
            let (job_file, text) = (&job.definition.key.0, job.definition.text.as_ref()?);
            let header = text.line_at(job.definition.job.span.start);
            let name = |number| {
                format!(
                    "{PINS_STEM}{}.csv",
                    if number == 1 { String::new() } else { format!("-{number}") }
                )
            };
            let is_free = |name: &String| {
                let path = job_file.with_file_name(name);
                files.stamp(&path) == Stamp::Missing
                    && !path.is_symlink()
                    && !text.content.contains(name)
            };
            // A job may also be written as an inline table, in which a new line has no place.
            let name = (1..)
                .map(name)
                .find(is_free)
                .filter(|_| text.content[header.clone()].contains("[["))?;
            let key = format!("{}pins = \"{name}\"", text.line_end());
            edits.replace(job_file, text.range(&(header.end..header.end)), key);
            job_file.with_file_name(name)
        }
    };
    let separator = if path.extension().is_some_and(|it| it == "tsv") { '\t' } else { ',' };
    edits.fill(&path, table(separator, "pin", [(vertex, pin)].into_iter()));
    Some(edits)
}
