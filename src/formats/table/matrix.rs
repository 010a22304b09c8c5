//! A matrix in a table. Its columns are the vertices, named by their labels or numbered from 1.

use std::borrow::Cow;

use fixedbitset::FixedBitSet;

use super::cell_names::CellNames;
use super::matrix_shape::{Shape, is_blank, is_same_label};
use super::numbers::Notation;
use super::rows::{Row, Rows};
use crate::formats::ReadError;
use crate::formats::context::ParseContext;
use crate::formats::error::{bail, excerpt};
use crate::formats::words::{is_missing, spelt_number};
use crate::graph::{Name, Vertex};

/// The layout `matrix`. With labelled rows, one triangle is enough.
pub(super) fn read_adjacency<'a>(
    ctx: &mut ParseContext<'a>,
    rows: Rows<'a>,
    shape: Shape<'a>,
) -> Result<(), ReadError> {
    ctx.builder.allows_both_directions = true;
    let mut matrix = Matrix::open(ctx, rows, shape)?;
    let size = matrix.shape.columns;
    let mut seen = FixedBitSet::with_capacity(size);
    // The names that the rows give, where the columns have none or R has changed them.
    let mut names: Vec<_> =
        (0..size as Vertex).filter_map(|v| ctx.builder.names().get(v).cloned()).collect();
    let mut count = matrix.shape.first_row;
    matrix.rows.clone().for_each(ctx, |ctx, row, _| {
        let place = count;
        count += 1;
        if place >= size {
            bail!(
                "the matrix has more rows than its {size} columns; remove the others or, if \
                 columns that share a row are adjacent, set {LAYOUT} to groups"
            );
        }
        let u = matrix.vertex_of(ctx, row, place, &mut names)?;
        if seen.put(u as usize) {
            bail!("an earlier row has the same label; correct one of them");
        }
        let listed = row.width.saturating_sub(matrix.shape.start);
        let is_triangle = (matrix.shape.has_row_labels || matrix.shape.is_triangle)
            && (place..=place + 1).contains(&listed);
        if listed < size && !is_triangle {
            bail!(
                "the row has {listed} entries, not {size}; complete it, label the rows if it is a \
                 triangle, or fetch the file again if it is cut off"
            );
        }
        matrix.for_each_entry(ctx, row, |ctx, v, entry| ctx.matrix_edge(u, v, Some(entry)))
    })?;
    if count < size {
        bail!(
            "the matrix has {count} rows and {size} columns, so it is cut off or not square; fetch \
             it again or, if columns that share a row are adjacent, set {LAYOUT} to groups"
        );
    }
    if let Err(shared) = ctx.builder.rename(names) {
        bail!("two rows have the label {shared}; correct one of them");
    }
    matrix.finish(ctx);
    Ok(())
}

/// The layout `groups`: the columns with an entry in a row are a group.
pub(super) fn read_groups<'a>(
    ctx: &mut ParseContext<'a>,
    rows: Rows<'a>,
    shape: Shape<'a>,
) -> Result<(), ReadError> {
    let mut matrix = Matrix::open(ctx, rows, shape)?;
    matrix.rows.clone().for_each(ctx, |ctx, row, _| {
        let group = ctx.builder.unnamed_group()?;
        matrix.for_each_entry(ctx, row, |ctx, v, _| Ok(ctx.builder.member(group, v)?))
    })?;
    ctx.weighted_edges = 0;
    matrix.finish(ctx);
    Ok(())
}

struct Matrix<'a> {
    shape: Shape<'a>,
    rows: Rows<'a>,
    names: CellNames,
    notation: Notation,
    missing_entries: u64,
}

impl<'a> Matrix<'a> {
    /// Makes a vertex for each column, and moves to the first row of entries.
    fn open(
        ctx: &mut ParseContext<'a>,
        mut rows: Rows<'a>,
        shape: Shape<'a>,
    ) -> Result<Self, ReadError> {
        ctx.vertex_columns = shape.labels.is_some().then(Vec::new);
        let labels = shape.labels.as_deref().unwrap_or_default();
        let mut names = CellNames::new(ctx, true, &[], |_| true);
        if shape.labels.is_some() {
            rows.advance(ctx, &mut Row::default())?;
        } else {
            ctx.declare_vertices(1, shape.columns as u64, 0)?;
        }
        for (column, label) in labels.iter().enumerate() {
            let name = names.spelling(label);
            if name.is_empty() || ctx.builder.word(&name)? as usize != column {
                bail!(
                    "the label {} is empty or repeated; give each column its own",
                    excerpt(label)
                );
            }
        }
        let notation = Notation::of_columns(ctx, &rows, shape.start..=usize::MAX)?;
        Ok(Matrix { shape, rows, names, notation, missing_entries: 0 })
    }

    /// The vertex of the row at `place`. If the row has a better name for it, that goes in `names`.
    fn vertex_of(
        &mut self,
        ctx: &ParseContext,
        row: &Row,
        place: usize,
        names: &mut [Name],
    ) -> Result<Vertex, ReadError> {
        let Some(label) = self.shape.row_label(row) else { return Ok(place as Vertex) };
        let name = self.names.spelling(label);
        match (&self.shape.labels, ctx.builder.names().find_word(&name)) {
            (Some(_), Some(v)) => return Ok(v),
            (Some(labels), None) if !is_same_label(label, &labels[place]) => {
                // The rows of a frame may be merely numbered.
                if !label.parse().is_ok_and(|number: usize| number == place || number == place + 1)
                {
                    bail!(
                        "no column has the label {}; correct it or, if columns that share a row \
                         are adjacent, set {LAYOUT} to groups",
                        excerpt(label)
                    );
                }
            }
            _ => names[place] = Name::from_word(&name),
        }
        Ok(place as Vertex)
    }

    /// Calls `visit` with the column of each entry that counts.
    fn for_each_entry(
        &mut self,
        ctx: &mut ParseContext,
        row: &Row,
        mut visit: impl FnMut(&mut ParseContext, Vertex, &str) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        let entries = row.cells.get(self.shape.start..).unwrap_or_default();
        if entries.len() > self.shape.columns {
            bail!("the row has {} entries, not {}; correct it", entries.len(), self.shape.columns);
        }
        ctx.charge(4 * entries.len())?;
        let is_numeric = ctx.filter.condition.is_none_or(|condition| condition.is_numeric());
        for (column, cell) in (0..).zip(entries).filter(|(_, cell)| !is_blank(cell)) {
            if is_missing(row.value(self.shape.start + column as usize)?) {
                self.missing_entries += 1;
                continue;
            }
            let entry = match is_numeric {
                true => self.notation.plain(spelt_number(cell).unwrap_or(cell))?,
                false => Cow::Borrowed(&**cell),
            };
            if ctx.is_entry(&entry)? {
                visit(ctx, column, &entry)?;
            }
        }
        Ok(())
    }

    fn finish(self, ctx: &mut ParseContext) {
        ctx.warn_count("missingValues", self.missing_entries, "missing entries read as no edge");
    }
}
