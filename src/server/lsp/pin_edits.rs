//! The edits that pin a vertex, in the job's file of pins.

use std::path::PathBuf;

use super::edits::Edits;
use super::files::{Files, Stamp};
use super::open_job::OpenJob;
use super::plan_edits::table;
use super::reading::Source;
use crate::api::{self, Name, VertexRow};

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

/// Those that say where it is. An assignment's other rules stay when it is pinned or unpinned.
fn fixing_rows<'a>(
    job: &'a OpenJob,
    vertex: &'a Name,
) -> impl Iterator<Item = (&'a Source, &'a VertexRow)> {
    let palette = job.instance.as_ref().and_then(|it| it.options.options.colors.as_ref());
    pin_rows(job, vertex).filter(move |(source, row)| {
        palette.is_none_or(|palette| api::is_color_pin(&source.positions.value(row), palette))
    })
}

pub fn unpin(job: &OpenJob, vertex: &Name) -> Edits {
    let mut edits = Edits::default();
    fixing_rows(job, vertex).for_each(|(source, row)| edits.remove_row(source, row));
    edits
}

/// Puts `pin` in place of the vertex's last one, unless it is there already.
pub fn pin(job: &OpenJob, vertex: &Name, pin: String, files: &Files) -> Option<Edits> {
    if fixing_rows(job, vertex).any(|(source, row)| source.positions.value(row) == pin) {
        return None;
    }
    let mut edits = unpin(job, vertex);
    let path = match (job.pins_source(), &job.flags().pins) {
        (Some(source), _) => {
            edits.add_rows(source, [(vertex, pin)]);
            return Some(edits);
        }
        // A workbook or a packed file takes no edit.
        (None, Some(_)) if job.pins.is_some() => return None,
        (None, Some(path)) => path.clone(),
        (None, None) => add_pins_key(job, files, &mut edits)?,
    };
    let separator = if path.extension().is_some_and(|it| it == "tsv") { '\t' } else { ',' };
    edits.fill(&path, table(separator, "pin", [(vertex, pin)].into_iter()));
    Some(edits)
}

/// Gives the job a file of pins, under a name that is not in use, and returns its path.
fn add_pins_key(job: &OpenJob, files: &Files, edits: &mut Edits) -> Option<PathBuf> {
    let (job_file, text) = (&job.definition.key.0, job.definition.text.as_ref()?);
    // A job may also be written as an inline table, in which a new line has no place.
    let header = Some(text.line_at(job.definition.job.span.start));
    let header = header.filter(|line| text.content[line.clone()].contains("[["))?;
    let is_free = |name: &String| {
        let path = job_file.with_file_name(name);
        files.stamp(&path) == Stamp::Missing && !path.is_symlink() && !text.content.contains(name)
    };
    let numbered = (2..1000).map(|number| format!("pins-{number}.csv"));
    let name = ["pins.csv".into()].into_iter().chain(numbered).find(is_free)?;
    let key = format!("{}pins = \"{name}\"", text.line_end());
    edits.replace(job_file, text.range(&(header.end..header.end)), key);
    Some(job_file.with_file_name(name))
}
