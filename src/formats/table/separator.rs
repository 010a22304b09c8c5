//! Decides what separates the cells of a table.

use std::collections::HashSet;

use super::headings::{MAX_TITLE_ROWS, is_known};
use super::origin::is_from_networkx;
use super::rows::{BLANKS, Row, Rows};
use super::writer::BARE_EDGE_LIST;
use crate::formats::context::ParseContext;
use crate::formats::words::{content, is_number};
use crate::formats::{Format, Layout, ReadError, ReadOptions};
use crate::message::message;

/// In order of preference: a file of semicolons often holds commas too, but seldom the reverse.
pub(super) const SEPARATORS: [char; 4] = ['\t', ';', ',', '|'];
/// Rows that list vertices may have only one cell for a long while.
const SAMPLE_LISTS: usize = 2000;
/// Of each of those.
const SAMPLE_BYTES: usize = 2000;

/// Also names the table's format after its separator, unless that was given.
pub(super) fn choose(
    ctx: &mut ParseContext,
    rows: &Rows,
    layout: Option<Layout>,
) -> Result<char, ReadError> {
    let bare = ctx.text.starts_with(BARE_EDGE_LIST).then_some(BLANKS);
    let stated = ctx.options.delimiter.or(bare).or(rows.announced);
    if matches!(stated, Some('\n' | '\r' | '"')) {
        return Err(ReadError::Unsupported(message!(
            "{DELIMITER} cannot be a quote or a line end"
        )));
    }
    let is_list = layout.is_some_and(Layout::has_lists);
    let headed = by_header(rows, ctx.options);
    let separator = match stated.or(headed) {
        Some(separator) => separator,
        None if is_list => of_lists(ctx, rows),
        None => by_widths(rows),
    };
    if ctx.options.format.is_none() && ctx.format != Format::AdjacencyList {
        ctx.format = match separator {
            '\t' if ctx.format != Format::EdgeList || headed.is_some() => Format::Tsv,
            '\t' | BLANKS => Format::EdgeList,
            _ => Format::Csv,
        };
    }
    Ok(match separator {
        _ if stated.is_some() || is_list => separator,
        '\t' | BLANKS if has_empty_cells(rows) => '\t',
        '\t' if ctx.format == Format::EdgeList => BLANKS,
        _ => separator,
    })
}

/// A tab after a comma, or a separator that only ends the line, does not count.
fn is_split(row: &Row) -> bool {
    row.filled() > 1 && !row.cell(0).ends_with([',', ';'])
}

/// The separator that yields a known header.
fn by_header(rows: &Rows, options: &ReadOptions) -> Option<char> {
    SEPARATORS.into_iter().chain([BLANKS]).find(|&separator| {
        let sample = rows.parted_by(separator).sample();
        let mut top = sample.iter().take(MAX_TITLE_ROWS + 1);
        let Some(place) = top.position(|row| is_split(row) && is_known(row, options)) else {
            return false;
        };
        // The words of a title, such as `Flights from Oslo to Rome`, can pass for headings.
        separator != BLANKS || sample[place..].iter().all(|row| row.width >= sample[place].width)
    })
}

/// The separator that yields the most rows of one width.
pub(super) fn by_widths(rows: &Rows) -> char {
    let agreeing = |&separator: &char| {
        let sample = rows.parted_by(separator).sample();
        let widths = || sample.iter().filter(|row| is_split(row)).map(|row| row.width);
        let lacking_an_end = sample.iter().filter(|row| row.width > 1 && row.filled() == 1).count();
        let most = widths().map(|width| widths().filter(|&other| other == width).count()).max();
        most.filter(|_| 2 * widths().count() >= sample.len() - lacking_an_end)
    };
    let best =
        SEPARATORS.into_iter().rev().max_by_key(agreeing).filter(|it| agreeing(it).is_some());
    // In `1 2 0,5`, `a b "x, y"` and `a b {'x': 1, 'y': 2}` the commas belong to what follows the edge.
    let is_edge_and_more = |row: &Row, separator: char| {
        let third = row.cell(2);
        row.is_spaced
            && row.written.iter().take(2).all(|it| it.starts_with('"') || !it.contains(separator))
            && (third.is_empty() || is_number(third) || third.starts_with('{') || row.is_quoted(2))
            && !row.cell(1).starts_with(separator)
    };
    let spaced = rows.parted_by(BLANKS).sample();
    let is_inner =
        |&it: &char| !spaced.is_empty() && spaced.iter().all(|row| is_edge_and_more(row, it));
    best.filter(|separator| !is_inner(separator)).unwrap_or(BLANKS)
}

/// Whether two tabs in a row stand round an empty cell, rather than align the columns.
fn has_empty_cells(rows: &Rows) -> bool {
    let sample = rows.parted_by('\t').sample();
    let width = sample.first().map_or(0, |row| row.width);
    let is_used = |column| sample.iter().any(|row| !row.cell(column).is_empty());
    sample.iter().all(|row| row.width == width)
        && sample.iter().any(|row| row.filled() < width)
        && (0..width).all(is_used)
}

/// Rows that list vertices differ in width, so this is the separator that the most rows have. If
/// others have blanks, it may be part of a name: then it matters which reading makes names recur.
fn of_lists(ctx: &mut ParseContext, rows: &Rows) -> char {
    let lines = content(rows.lines.rest, &['#', '%']).take(SAMPLE_LISTS);
    let has_attributes = lines.clone().any(|line| line.contains("{'"));
    let lists = lines.map(|line| line.split_once(": ").map_or(line, |(_, neighbors)| neighbors));
    let lists: Vec<_> = lists.map(|list| list.get(..SAMPLE_BYTES).unwrap_or(list)).collect();
    let having = |mark: &char| lists.iter().filter(|list| list.contains(*mark)).count();
    let is_numeric =
        |list: &&str| list.bytes().all(|it| it.is_ascii_digit() || b" \t.-".contains(&it));
    if has_attributes || (having(&BLANKS) > 0 && lists.iter().all(is_numeric)) {
        return BLANKS;
    }
    let best = SEPARATORS.into_iter().rev().max_by_key(having).filter(|it| having(it) > 0);
    let beyond = || {
        content(rows.lines.rest, &['#', '%'])
            .find_map(|line| SEPARATORS.into_iter().find(|&it| line.contains(it)))
    };
    let Some(best) = best.or_else(beyond) else { return BLANKS };
    let distinct_share = |mark: char| {
        let names = || lists.iter().flat_map(|list| list.split(mark)).map(str::trim);
        names().collect::<HashSet<_>>().len() as f64 / names().count() as f64
    };
    let may_be_spaced = distinct_share(BLANKS) < distinct_share(best);
    if is_from_networkx(ctx.text) {
        return if may_be_spaced { BLANKS } else { best };
    }
    let (parted, whole): (Vec<&str>, Vec<_>) = lists.iter().partition(|list| list.contains(best));
    let cells: HashSet<_> =
        parted.iter().flat_map(|list| list.split(best)).map(str::trim).collect();
    let spaced: Vec<_> = whole.into_iter().filter(|list| list.contains(BLANKS)).collect();
    if !may_be_spaced || spaced.is_empty() || spaced.iter().any(|name| cells.contains(name)) {
        return best;
    }
    let (taken, other) = if spaced.len() > parted.len() { (BLANKS, best) } else { (best, BLANKS) };
    let message =
        message!("names were parted at {taken:?}; if {other:?} parts them, set {DELIMITER}");
    ctx.warn("delimiter", message);
    taken
}
