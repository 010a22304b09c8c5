//! Recognises a matrix in a table, and finds its labels.

use std::borrow::Cow;
use std::collections::HashSet;

use super::cell_names::is_fraction;
use super::rows::{Row, Rows};
use super::{ends, headings, origin};
use crate::formats::context::ParseContext;
use crate::formats::error::bail;
use crate::formats::unpack::UNCOMPUTED;
use crate::formats::words::{is_digits, is_number, is_value, spelt_number, with_plain_signs};
use crate::formats::{Layout, ReadError};
use crate::message::message;

/// Entries that differ by less are equal: a computed matrix is symmetric only up to rounding.
const TOLERANCE: f64 = 1e-9;

pub(super) struct Shape<'a> {
    /// The columns' labels, if the first row has them.
    pub labels: Option<Vec<Cow<'a, str>>>,
    pub has_row_labels: bool,
    /// The column of each row's first entry. A row's label is in the column before.
    pub start: usize,
    pub columns: usize,
    /// Whether each row stops at the diagonal or before it, with no labels above to show that.
    pub is_triangle: bool,
    /// 1 if the triangle's first row is left out, as it has neither a label nor a diagonal entry.
    pub first_row: usize,
    /// The first few rows of entries.
    pub body: Vec<Row<'a>>,
}

impl<'a> Shape<'a> {
    /// The shape of the table, if that is a matrix.
    pub fn find(
        ctx: &mut ParseContext,
        rows: &Rows<'a>,
        layout: Option<Layout>,
    ) -> Result<Option<Self>, ReadError> {
        let test = match layout {
            None if ctx.options.columns.is_none() && !origin::is_bare(ctx.text) => is_adjacency,
            Some(Layout::Groups) => is_incidence,
            Some(Layout::Matrix) => return Shape::of(ctx, rows, layout).map(Some),
            _ => return Ok(None),
        };
        let shape = Shape::of(ctx, rows, layout)?;
        Ok(test(ctx, rows, &shape)?.then_some(shape))
    }

    /// A lower triangle with no labels above it, as PLINK and PHYLIP write.
    fn of_triangle(
        ctx: &mut ParseContext,
        rows: &Rows,
        body: Vec<Row<'a>>,
    ) -> Result<Self, ReadError> {
        let has_row_labels = !is_entry(body[0].cell(0));
        // A diagonal is constant, or in a matrix of similarities has each row's greatest entry.
        let last = |row: &Row| value(row.cell(row.width - 1));
        let is_greatest = |row: &Row| row.cells.iter().all(|cell| value(cell) <= last(row));
        let has_diagonal =
            body.iter().all(|row| last(row) == last(&body[0])) || body.iter().all(is_greatest);
        if !has_row_labels {
            let with = if has_diagonal { "with" } else { "without" };
            ctx.warn("layout", message!("the rows were taken as a lower triangle {with} its diagonal; if not, save the matrix square"));
        }
        let first_row = usize::from(!has_row_labels && !has_diagonal);
        let (start, columns) =
            (has_row_labels.into(), first_row + count_rows(ctx, rows, usize::MAX)?);
        Ok(Shape {
            labels: None,
            has_row_labels,
            start,
            columns,
            is_triangle: true,
            first_row,
            body,
        })
    }

    fn of(
        ctx: &mut ParseContext,
        rows: &Rows<'a>,
        layout: Option<Layout>,
    ) -> Result<Self, ReadError> {
        let mut body = rows.sample();
        let grows =
            body.len() > 1 && body.windows(2).all(|pair| pair[1].width == pair[0].width + 1);
        if layout == Some(Layout::Matrix)
            && grows
            && body[0].cells[1..].iter().all(|it| is_entry(it))
            && body[0].width < 3
        {
            return Shape::of_triangle(ctx, rows, body);
        }
        let indent = |row: &Row| row.cells.iter().take_while(|cell| cell.is_empty()).count();
        let margin = body.iter().map(indent).min().unwrap_or(0);
        let first =
            body.first().and_then(|row| row.cells.get(margin..)).unwrap_or_default().to_vec();
        let below = body.get(1..).unwrap_or_default();
        let width = body.iter().map(|row| row.cells.len() - margin).max().unwrap_or(0);
        let starts = || below.iter().map(|row| row.cell(margin));
        let (corner, others) =
            first.split_first().map_or(("", &[][..]), |(it, rest)| (&**it, rest));

        // R writes no cell above the rows' labels, and between blanks an empty one cannot be seen.
        let lacks_corner = !below.is_empty()
            && below.iter().all(|row| {
                row.width == body[0].width + 1 && row.cells.len() > margin + first.len()
            });
        // A lower triangle has no row that is wider than the labels, but for its last.
        let repeats_labels =
            layout == Some(Layout::Matrix) && !is_entry(corner) && starts().next() == Some(corner);
        let lacks_corner = lacks_corner || repeats_labels;
        let is_cornered = headings::is_index(corner) && starts().all(|cell| !cell.is_empty())
            || (!is_entry(corner)
                && !below.is_empty()
                && starts().all(|cell| others.iter().any(|it| it == cell)));
        // Where labels are numbers, only the counts of rows and columns can show them.
        let must_be_square = layout != Some(Layout::Groups);
        let count = if width > 1 { count_rows(ctx, rows, width + 2)? } else { 0 };
        let is_first_text = !others.iter().all(|it| is_entry(it));
        let entries = &body[usize::from(is_first_text).min(body.len())..];
        let has_numbered_rows = ends::is_index(entries)
            && match must_be_square {
                true => count + 1 == width && (width > 3 || layout.is_some()),
                false => (is_first_text || width > 3) && marks_with_bits(entries),
            };
        let has_numbered_columns = (width > 2 || below.len() == 2)
            && if headings::are_column_numbers(&first) {
                count > width
            } else {
                must_be_square
                    && count == width + 1
                    && first.iter().all(|it| is_digits(it))
                    && HashSet::<_>::from_iter(&first).len() == width
            };
        let has_row_labels =
            lacks_corner || is_cornered || has_numbered_rows || !starts().all(is_entry);
        let has_labels = ctx.options.header.unwrap_or(
            lacks_corner
                || is_cornered
                || is_first_text
                || (has_numbered_columns && !has_numbered_rows),
        );
        let skipped = usize::from(has_row_labels && !(has_labels && lacks_corner)).min(first.len());
        let labels = (has_labels && !body.is_empty()).then(|| first[skipped..].to_vec());
        body.drain(..usize::from(labels.is_some()));
        let start = margin + usize::from(has_row_labels);
        let widest = body.iter().map(|row| row.cells.len().saturating_sub(start)).max();
        let columns = labels.as_ref().map_or(widest.unwrap_or(0), Vec::len);
        Ok(Shape { labels, has_row_labels, start, columns, is_triangle: false, first_row: 0, body })
    }

    pub fn row_label<'r>(&self, row: &'r Row) -> Option<&'r str> {
        self.has_row_labels.then(|| row.cell(self.start - 1))
    }

    fn entries(&self) -> impl Iterator<Item = &str> {
        self.body.iter().flat_map(|row| row.cells.iter().skip(self.start)).map(|cell| &**cell)
    }

    /// Whether each sampled row has the label of a column.
    fn do_labels_match(&self) -> bool {
        let Some(labels) = self.labels.as_ref().filter(|_| self.has_row_labels) else {
            return false;
        };
        let mut unused: HashSet<_> = labels.iter().map(|label| &**label).collect();
        self.body.iter().zip(labels.iter().cycle()).all(|(row, across)| {
            let label = row.cell(self.start - 1);
            unused.remove(label) || is_same_label(label, across)
        })
    }

    /// Whether the sampled entries are all 0 or 1, have a zero diagonal, or are symmetric. A list
    /// of three weighted edges can be symmetric by chance, so there the diagonal must be constant.
    fn is_typical(&self) -> bool {
        let size = self.body.len().min(self.columns);
        let at = |i: usize, j: usize| value(self.body[i].cell(self.start + j));
        let is_mirrored = |i| (0..i).all(|j| (at(i, j) - at(j, i)).abs() < TOLERANCE);
        let is_constant = (0..size).all(|i| (at(i, i) - at(0, 0)).abs() < TOLERANCE);
        self.entries().all(is_bit)
            || (0..size).all(|i| at(i, i) == 0.0)
            || ((0..size).all(is_mirrored) && (size > 3 || is_constant))
    }
}

/// PHYLIP puts a matrix under a line with its size. Passes that line, and returns the layout.
pub(super) fn skip_size(
    ctx: &mut ParseContext,
    rows: &mut Rows,
    layout: Option<Layout>,
) -> Result<Option<Layout>, ReadError> {
    let (sample, below) = (rows.sample(), rows.skipping(1));
    let ([first, .., last], None | Some(Layout::Matrix)) = (&sample[..], layout) else {
        return Ok(layout);
    };
    let Some(size) = first.cells.concat().parse::<usize>().ok().filter(|_| first.filled() == 1)
    else {
        return Ok(layout);
    };
    let is_labelled = !is_entry(last.cell(0)) && last.width > 2;
    let is_square = last.width == size && (size > 3 || layout.is_some());
    if (is_labelled || is_square)
        && last.cells[1..].iter().all(|cell| is_entry(cell))
        && count_rows(ctx, &below, usize::MAX)? == size
    {
        *rows = below;
        return Ok(Some(Layout::Matrix));
    }
    Ok(layout)
}

/// Whether a table with no `layout` is an adjacency matrix.
fn is_adjacency(ctx: &mut ParseContext, rows: &Rows, shape: &Shape) -> Result<bool, ReadError> {
    let size = shape.columns;
    let labels = shape.labels.as_deref().unwrap_or_default();
    // With such labels it is a matrix, and its reader will name any entry that is not a number.
    let is_plainly_labelled = size > 2
        && shape.body.len() > 2
        && shape.do_labels_match()
        && !headings::are_column_numbers(labels);
    if size < 2 || shape.body.is_empty() || !(is_plainly_labelled || shape.entries().all(is_entry))
    {
        return Ok(false);
    }
    let is_square =
        count_rows(ctx, &rows.skipping(usize::from(shape.labels.is_some())), size + 1)? == size;
    if shape.do_labels_match() {
        if size > 3 || !labels.iter().all(|label| is_digits(label)) {
            // One that is cut off is a matrix too, and its reader will say so.
            return Ok(is_square || shape.body.len() > 1);
        }
        // A few edges under pandas' default headings and index look just like this.
        let has_ids =
            shape.body.iter().all(|row| (0..2).all(|end| is_digits(row.cell(shape.start + end))));
        let is_matrix = shape.is_typical() || !has_ids;
        if is_square && !is_matrix {
            let message = message!(
                "the rows were taken as edges; if they are a matrix, set {LAYOUT} to matrix"
            );
            ctx.warn("layout", message);
        }
        return Ok(is_square && is_matrix);
    }
    if size < 3 || !is_square || !shape.is_typical() || headings::sure_ends(labels).is_some() {
        return Ok(false);
    }
    // Three edges with an index and a weight have this shape too.
    if size == 3
        && shape.body.iter().all(|row| shape.row_label(row).is_some_and(is_digits))
        && labels.is_empty()
        && !shape.entries().all(is_bit)
    {
        return Ok(false);
    }
    if size == 3 && !shape.has_row_labels && labels.iter().all(|label| is_number(label)) {
        ctx.move_to_offset(shape.body[0].position)?;
        bail!("this could be a matrix or three weighted edges; set {LAYOUT} to matrix or to edges");
    }
    Ok(true)
}

/// With the layout `groups`: whether a row marks its members' columns, rather than lists them.
fn is_incidence(ctx: &mut ParseContext, _: &Rows, shape: &Shape) -> Result<bool, ReadError> {
    let width = shape.body.first().map_or(0, |row| row.width);
    let is_rectangular = shape.body.iter().all(|row| row.width == width);
    if shape.columns < 2
        || !is_rectangular
        || shape.entries().next().is_none()
        || !shape.entries().all(is_entry)
    {
        return Ok(false);
    }
    let is_labelled = shape.labels.is_some() || shape.has_row_labels;
    let has_zeros =
        |row: &Row| row.cells.iter().skip(shape.start).filter(|cell| *cell == "0").count() > 1;
    if let Some(condition) = ctx.filter.condition {
        return Ok(condition.is_about_value());
    }
    if (shape.entries().all(is_bit) && (shape.columns > 2 || is_labelled))
        || shape.entries().any(is_fraction)
    {
        return Ok(true);
    }
    if let Some(row) = shape.body.iter().find(|row| has_zeros(row)) {
        ctx.move_to_offset(row.position)?;
        bail!(
            "these numbers could be ids, or entries that mark columns; for entries, set {WHERE} to \
             `value != 0`, and for ids, remove the repeated zeros"
        );
    }
    Ok(false)
}

/// R makes headings into identifiers, so that the row `7 up` has the column `X7.up`.
pub(super) fn is_same_label(row: &str, column: &str) -> bool {
    let (row, column) = (headings::plain(row), headings::plain(column));
    !row.is_empty() && (row == column || column.strip_prefix('x') == Some(&row))
}

pub(super) fn is_blank(cell: &str) -> bool {
    cell.is_empty() || cell == "-"
}

fn is_entry(cell: &str) -> bool {
    is_blank(cell) || is_value(cell) || cell == UNCOMPUTED || spelt_number(cell).is_some()
}

fn value(cell: &str) -> f64 {
    let number = with_plain_signs(spelt_number(cell).unwrap_or(cell)).parse().ok();
    number.filter(|it: &f64| it.is_finite()).unwrap_or(0.0)
}

fn is_bit(cell: &str) -> bool {
    [0.0, 1.0].contains(&value(cell))
}

/// Whether all cells are 0 or 1, except in the first column.
fn marks_with_bits(rows: &[Row]) -> bool {
    rows.iter().all(|row| {
        row.cells.len() > 2 && row.cells[1..].iter().all(|cell| is_entry(cell) && is_bit(cell))
    }) && !rows.iter().all(|row| is_bit(row.cell(0)))
}

/// The number of rows, or `at_most` if there are more.
fn count_rows(ctx: &mut ParseContext, rows: &Rows, at_most: usize) -> Result<usize, ReadError> {
    let mut count = 0;
    rows.any(ctx, |_| {
        count += 1;
        count == at_most
    })?;
    Ok(count)
}
