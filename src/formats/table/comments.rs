//! Decides whether lines such as `% urban,density` are comments or rows. pandas and spreadsheets put
//! no quotes round such a name.

use super::headings::{self, is_known};
use super::origin::is_bare;
use super::rows::{BLANKS, Likeness, Row, Rows, SAMPLE_ROWS};
use crate::formats::ReadError;
use crate::formats::context::ParseContext;
use crate::formats::error::excerpt;
use crate::formats::words::is_number;
use crate::message::message;

pub(super) const MARKS: [char; 4] = ['#', '%', '/', ' '];
const MAX_COUNTED: usize = 10_000;

/// Only a line that has the cells of a row is in doubt. Unless `literalNames` says, such lines are
/// rows if their names recur. Otherwise they are too, unless they may be prose, or taking the mark
/// away leaves a number or the name of a vertex.
pub(super) fn settle<'a>(ctx: &mut ParseContext<'a>, rows: &mut Rows<'a>) -> Result<(), ReadError> {
    let sample = rows.sample();
    let (Some(first), Some(last), false) = (sample.first(), sample.last(), is_bare(ctx.text))
    else {
        return Ok(());
    };
    let is_heading =
        |row: &Row| is_known(row, ctx.options) || headings::likely_ends(&row.cells).is_some();
    if rows.separator == BLANKS && !sample.iter().any(|row| row.text.contains('\t')) {
        let is_edge = |row: &Row| {
            row.width == 2 && row.text[1..].starts_with(char::is_alphanumeric) && !is_heading(row)
        };
        let lines = marked_lines(ctx, rows, is_edge)?;
        ctx.mark_rows("commentedRows", lines.iter().map(|row| row.position));
        let what =
            "lines such as `#a b` skipped as comments (a name that starts with # needs quotes)";
        ctx.warn_count("commentedRows", lines.len() as u64, what);
        return Ok(());
    }
    let is_even = sample[sample.len() / 2..].iter().all(|row| row.width == last.width);
    let widths = if is_even && last.width > 1 { last.width..last.width + 1 } else { 2..usize::MAX };
    let is_padded = sample[sample.len() / 2..].iter().any(|row| row.is_padded(rows.separator));
    let likeness = Likeness { widths, is_padded };
    // Of the opening comments, only the last could be the table's first row.
    let could_be_first = |row: &Row| {
        row.position + row.text.len() + 1 == first.position
            && !is_heading(row)
            && !is_known(first, ctx.options)
            && !is_number(first.cell(0))
    };
    let doubtful = marked_lines(ctx, rows, |row| {
        !row.is_spaced
            && likeness.fits(row, rows.separator)
            && (row.position > first.position || could_be_first(row))
    })?;
    let Some(example) = doubtful.first() else { return Ok(()) };
    let mut with_marked = rows.clone();
    with_marked.marked_rows = Some(likeness);
    with_marked.lines.rest = &ctx.text[example.position.min(first.position)..];
    // Such a line may also lie within a quoted cell.
    if !with_marked.any(ctx, |row| rows.is_marked(row.text))? {
        return Ok(());
    }
    let mut is_used = |names: Vec<&str>| {
        let is_vertex = names.iter().any(|name| ctx.builder.names().find_word(name).is_some());
        let has_one =
            |row: &Row| row.cells.iter().any(|it| !it.is_empty() && names.contains(&&**it));
        Ok::<_, ReadError>(is_vertex || rows.any(ctx, has_one)?)
    };
    let some = || doubtful.iter().take(SAMPLE_ROWS);
    let unmarked: Vec<_> =
        some().map(|row| rows.split(row.text.trim_start_matches(MARKS))).collect();
    let are_comments = !is_used(some().map(|row| row.cell(0)).collect())?
        && (is_padded
            || doubtful.iter().all(|row| row.position < first.position)
            || unmarked.iter().all(|row| is_number(row.cell(0)))
            || is_used(unmarked.iter().map(|row| row.cell(0)).collect())?);
    if ctx.options.literal_names.is_none() {
        let [taken, other] = if are_comments { ["comments", "rows"] } else { ["rows", "comments"] };
        let message = message!(
            "lines such as {} were taken as {taken}; if they are {other}, set {LITERAL_NAMES} to \
             {are_comments}",
            excerpt(example.text)
        );
        ctx.warn("commentedRows", message);
        ctx.mark_rows("commentedRows", doubtful.iter().map(|row| row.position));
    }
    if ctx.options.literal_names.unwrap_or(!are_comments) {
        *rows = with_marked;
    }
    Ok(())
}

/// The first lines that start like a comment and, cut into cells, pass `test`.
fn marked_lines<'a>(
    ctx: &ParseContext<'a>,
    rows: &Rows<'a>,
    test: impl Fn(&Row) -> bool,
) -> Result<Vec<Row<'a>>, ReadError> {
    let (text, mut found, mut meter) = (ctx.text, Vec::new(), ctx.control.unmetered());
    for position in memchr::memchr3_iter(b'#', b'%', b'/', text.as_bytes()) {
        meter.charge(4)?;
        let starts_line = position == 0 || text.as_bytes()[position - 1] == b'\n';
        let line = starts_line.then(|| text[position..].lines().next()).flatten();
        if let Some(line) = line.filter(|line| rows.is_marked(line) && found.len() < MAX_COUNTED) {
            found.extend(Some(Row { position, ..rows.split(line) }).filter(&test));
        }
    }
    Ok(found)
}
