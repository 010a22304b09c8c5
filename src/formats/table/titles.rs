//! Decides how many rows of titles stand above a table.

use super::header::{FirstRow, judge, uses};
use super::headings::{self, MAX_TITLE_ROWS, has_given_headings};
use super::origin::is_bare;
use super::rows::{BLANKS, Row, Rows};
use crate::formats::context::ParseContext;
use crate::formats::words::{is_number, is_value};
use crate::formats::{Layout, ReadError};

pub(super) fn skip(
    ctx: &mut ParseContext,
    rows: &mut Rows,
    layout: Layout,
) -> Result<(), ReadError> {
    let titles = if is_bare(ctx.text) { 0 } else { count_titles(ctx, rows, layout)? };
    ctx.warn_count("titleRows", titles as u64, "rows above the table skipped");
    if titles > 0 {
        ctx.mark_rows("titleRows", rows.sample().iter().take(titles).map(|row| row.position));
    }
    *rows = rows.skipping(titles);
    Ok(())
}

fn count_titles(ctx: &mut ParseContext, rows: &Rows, layout: Layout) -> Result<usize, ReadError> {
    let (sample, options) = (rows.sample(), ctx.options);
    let top = || sample.iter().take(MAX_TITLE_ROWS + 1);
    let labels_a_matrix = |pair: &[Row]| {
        let (labels, row) = (&pair[0], &pair[1]);
        labels.cell(0).is_empty()
            && labels.cells.len() > 2
            && !is_number(row.cell(0))
            && row.cell(0) == labels.cell(1)
            && row.cells[1..].iter().all(|cell| cell.is_empty() || is_value(cell))
    };
    let header = top().position(|row| has_given_headings(row, options));
    let header = header.or_else(|| top().position(|row| headings::sure_ends(&row.cells).is_some()));
    let header =
        header.or_else(|| sample.windows(2).take(MAX_TITLE_ROWS + 1).position(labels_a_matrix));
    // A row above is no title if it shares a name with other rows, or is the header that was promised.
    let is_no_title = |row: &Row, header: &Row| {
        (row.filled() > 1 && (0..2).any(|end| uses(&sample, row.cell(end)) > 1))
            || (options.header == Some(true) && row.filled() == header.width && !row.is_spaced)
    };
    if let Some(place) = header.filter(|_| options.header != Some(false))
        && !sample[..place].iter().any(|row| is_no_title(row, &sample[place]))
    {
        return Ok(place);
    }
    let line = |place: usize| ctx.contents.line_at(sample[place].position);
    let is_set_off = |place: usize| place < sample.len() && line(place) > line(place - 1) + 1;
    if rows.separator == BLANKS {
        // Between blanks, a title's words are cells. But they never recur, and it is set off.
        let [first, data @ ..] = &sample[..] else { return Ok(0) };
        let is_unlike = |row: &Row| {
            (layout.has_lists() || row.width != first.width)
                && !row.cells.iter().any(|it| first.cells.contains(it))
        };
        let is_title = is_set_off(1)
            && !is_set_off(2)
            && first.width > 1
            && !is_number(first.cell(0))
            && data.iter().all(is_unlike);
        return Ok(usize::from(is_title && options.header != Some(false)));
    }
    let is_table = |row: &Row| row.filled() > 1 || row.cells.iter().any(|cell| is_number(cell));
    let place = top().position(is_table).unwrap_or(0);
    if place == 0 || !layout.has_lists() {
        return Ok(place);
    }
    // A row of one cell is a list too. It is a title only above a header, or if it is a phrase that
    // is set off by an empty row and never recurs.
    let (titles, below) = (&sample[..place], rows.skipping(place));
    let is_set_off = is_set_off(place) && titles.iter().all(|row| row.cell(0).contains(' '));
    let has_title = |row: &Row| titles.iter().any(|title| row.cells.contains(&title.cells[0]));
    let are_titles =
        matches!(judge(ctx, &below, layout)?, FirstRow::Header | FirstRow::LikelyHeader)
            || (is_set_off && options.header != Some(false) && !below.any(ctx, has_title)?);
    Ok(if are_titles { place } else { 0 })
}
