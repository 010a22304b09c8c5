//! A solution in terms of the user's items.

use std::io::Write;

use super::{Adjacency, Error, ItemTable, Marking, Snapshot};
use crate::formats::{self, Marked};

/// Writes the rows of a set's items, or else all rows with their colours or triangles.
pub fn write_rows(
    items: &ItemTable,
    snapshot: &Snapshot,
    marks: &Marking,
    out: &mut dyn Write,
) -> Result<(), Error> {
    Ok(items.write(snapshot, marks, out)?)
}

/// Writes a table of the vertices that a set leaves out, each with its heaviest neighbour in the set.
pub fn write_displaced(
    snapshot: &Snapshot,
    marks: &Marking,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let Marked::Vertices { vertices, .. } = &marks.marked else { return Err(Error::internal()) };
    let graph = &snapshot.csr;
    let mut is_kept = vec![false; graph.vertex_count()];
    vertices.iter().for_each(|&v| is_kept[v as usize] = true);
    let cell = |v| formats::as_cell(&snapshot.name(v).text());
    writeln!(out, "vertex,displaced_by")?;
    for v in graph.vertices().filter(|&v| !is_kept[v as usize]) {
        let kept = graph.neighbors(v).filter(|&u| is_kept[u as usize]);
        let heaviest = kept.min_by_key(|&u| std::cmp::Reverse(graph.weight(u)));
        writeln!(out, "{},{}", cell(v), heaviest.map(cell).unwrap_or_default())?;
    }
    Ok(())
}
