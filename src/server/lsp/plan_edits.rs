//! The edits that make a plan say another solution.

use std::collections::{BTreeMap, BTreeSet};

use super::edits::Edits;
use super::open_job::OpenJob;
use super::reading::Source;
use crate::api::{self, Entry, Name, Placement, Shape, Syntax, VertexRow};

/// What a table of results has in the row of a vertex.
pub fn cell(solution: &Placement, entry: Entry) -> String {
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
pub fn rewrite(job: &OpenJob, new: &Placement) -> Edits {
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
    source.positions.value(row).trim_end_matches(".0").parse().ok()
}

/// For each of the `new` triangles: the number that it has in the plan, or else one that is free.
fn triangle_numbers(source: &Source, new: &Placement) -> Vec<u64> {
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

/// A whole table with a row for each vertex.
pub fn table<'a>(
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
