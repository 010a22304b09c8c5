//! Decides which two columns of a table hold an edge's ends, or a group and its member.

use std::collections::HashSet;

use super::cell_names::is_fraction;
use super::header::Table;
use super::headings;
use super::rows::{Row, SAMPLE_ROWS};
use super::writer::BARE_EDGE_LIST;
use crate::formats::context::{ParseContext, is_edge_weight};
use crate::formats::error::{bail, excerpt};
use crate::formats::words::{Lines, is_digits, is_number, is_value};
use crate::formats::{Layout, ReadError};
use crate::message::{Message, message};

/// The ends, and whether they were given or recognised.
pub(super) fn of_edges(
    ctx: &mut ParseContext,
    table: &Table,
) -> Result<([usize; 2], bool), ReadError> {
    match (given(ctx, table.header.as_ref())?, &table.header) {
        (Some(ends), _) => Ok((ends, true)),
        (None, Some(header)) => Ok((headed(ctx, table, header)?, false)),
        (None, None) if ctx.text.starts_with(BARE_EDGE_LIST) || table.sample.is_empty() => {
            Ok(([0, 1], false))
        }
        (None, None) => unheaded(ctx, &table.sample),
    }
}

/// The columns of the group and the member, and whether they were given or recognised.
pub(super) fn of_memberships(
    ctx: &mut ParseContext,
    table: &Table,
) -> Result<([usize; 2], bool), ReadError> {
    let is_numbered = headings::is_row_number(table.heading(0)) && is_index(&table.sample);
    match (given(ctx, table.header.as_ref())?, &table.header) {
        (Some(ends), _) => Ok((ends, true)),
        (None, Some(header)) => Ok((first_headed(ctx, table, header, is_numbered)?, false)),
        (None, None) if has_index(ctx, &table.sample) => Ok(([1, 2], true)),
        (None, None) => Ok((first_in_use(&table.sample, &[]), false)),
    }
}

/// The two columns that the option `columns` names, if it is set.
pub(super) fn given(
    ctx: &ParseContext,
    header: Option<&Row>,
) -> Result<Option<[usize; 2]>, ReadError> {
    let Some([first, second]) = &ctx.options.columns else { return Ok(None) };
    let column = |name: &str| {
        let by_heading = header.and_then(|header| header.position_of(name));
        match by_heading.or_else(|| name.parse::<usize>().ok()?.checked_sub(1)) {
            Some(column) => Ok(column),
            None => bail!(
                "there is no column {} in {}; give {COLUMNS} headings, or numbers from 1",
                excerpt(name),
                header
                    .map_or("a table with no header".into(), |row| excerpt(&row.cells.join(", ")))
            ),
        }
    };
    let ends = [column(first)?, column(second)?];
    if ends[0] == ends[1] {
        return Err(ReadError::Unsupported(message!("{COLUMNS} names one column twice; name two")));
    }
    Ok(Some(ends))
}

fn headed(ctx: &mut ParseContext, table: &Table, header: &Row) -> Result<[usize; 2], ReadError> {
    let data = &table.sample[..];
    let may_be_named = |(number, row): (u32, &Row)| {
        let is_unlike_ends =
            !is_number(row.cell(0)) && is_digits(row.cell(1)) && is_digits(row.cell(2));
        row.width == header.width + 1 && (is_unlike_ends || row.cell(0) == number.to_string())
    };
    if data.len() > 1 && (1..).zip(data).all(may_be_named) && are_distinct(data) {
        bail!(
            "the header has one cell fewer than the rows, which may start with their number or \
             name; set {COLUMNS} to 2,3 if they do, or else to 1,2"
        );
    }
    if let Some(ends) = headings::sure_ends(&header.cells) {
        return Ok(ends);
    }
    refuse_matrix(ctx, data)?;
    let ends_in_a_heading = |row: &Row| {
        row.cells.last().is_some_and(|last| !is_number(last) && header.cells.contains(last))
    };
    if data.len() > 1 && data.iter().all(|row| is_number(row.cell(0)) && ends_in_a_heading(row)) {
        bail!(
            "this looks like a matrix with its rows' labels on the right; move them to the left, or set {COLUMNS}"
        );
    }
    headings::likely_ends(&header.cells).map_or_else(|| first_headed(ctx, table, header, false), Ok)
}

/// Where the headings do not say: the first two columns, but for an index and what `where` compares.
fn first_headed(
    ctx: &mut ParseContext,
    table: &Table,
    header: &Row,
    is_numbered: bool,
) -> Result<[usize; 2], ReadError> {
    let index = (table.has_index() || is_numbered).then_some(0);
    let compared = ctx.filter.condition.into_iter().flat_map(|condition| condition.columns());
    let named = compared.map(String::as_str).chain(ctx.costs.wanted);
    let mut except = Vec::from_iter(index);
    for column in named.filter_map(|heading| header.position_of(heading)) {
        if !except.contains(&column) {
            except.push(column);
        }
    }
    except.truncate(header.cells.len().saturating_sub(2));
    let ends = first_in_use(&[&table.sample[..], std::slice::from_ref(header)].concat(), &except);
    let mut others = (ends[1] + 1..header.cells.len()).filter(|it| !except.contains(it)).peekable();
    let may_be_a_group =
        ctx.options.layout == Some(Layout::Memberships) && !header.cell(ends[0]).is_empty();
    if others.peek().is_some() && headings::is_row_number(header.cell(ends[0])) && !may_be_a_group {
        bail!(
            "the header does not say which two columns to read; set {COLUMNS} or {LAYOUT}, or head \
             an edge's ends Source and Target"
        );
    }
    let all = |column, test: fn(&str) -> bool| {
        table.sample.iter().map(|row| row.cell(column)).all(|it| it.is_empty() || test(it))
    };
    let are_text = ends.iter().all(|&end| !all(end, is_number));
    let is_like_an_end = |it| {
        !is_edge_weight(header.cell(it))
            && (!all(it, is_value) || (!are_text && all(it, is_digits)))
    };
    if others.any(is_like_an_end) && !table.sample.is_empty() {
        let [first, second] = ends.map(|column| table.describe(column));
        ctx.warn(
            "columns",
            message!(
                "the columns {first} and {second} were read; if others are meant, set {COLUMNS}"
            ),
        );
    }
    Ok(ends)
}

/// Whether no name stands in both of the first two columns.
pub(super) fn are_apart(rows: &[Row]) -> bool {
    rows.iter().all(|row| rows.iter().all(|other| other.cell(1) != row.cell(0)))
}

pub(super) fn memberships_advice() -> Message {
    message!(
        "the two columns share no name, so if each row is a group and one of its members, set {LAYOUT} to memberships"
    )
}

fn unheaded(ctx: &mut ParseContext, data: &[Row]) -> Result<([usize; 2], bool), ReadError> {
    refuse_matrix(ctx, data)?;
    refuse_lgl(ctx.text, data)?;
    if is_multiline_adjacency(data) {
        bail!(
            "this looks like a list of each vertex's neighbours, one on a line; set {LAYOUT} to \
             adjacency if it is, or {COLUMNS} if it is a list of edges"
        );
    }
    let is_punctuated = |row: &Row| {
        let (u, v) = (row.cell(0), row.cell(1));
        (u.starts_with(['(', '[']) && !u.contains([')', ']']))
            || u.ends_with(':')
            || v.ends_with([';', ','])
    };
    if data.iter().all(|row| row.cell(0).ends_with(':')) && ctx.options.layout.is_none() {
        bail!(
            "this punctuation suggests a vertex and then its neighbours; if so, set {LAYOUT} to adjacency"
        );
    } else if data.iter().all(is_punctuated) {
        bail!(
            "brackets or punctuation would become part of the names; remove them, or set \
             {COLUMNS} to keep them"
        );
    }
    if has_index(ctx, data) {
        return Ok(([1, 2], true));
    }
    if has_relation_in_the_middle(data) {
        let message = message!(
            "the middle column was taken as a relation between the other two; if not, set {COLUMNS}"
        );
        ctx.warn("columns", message);
        return Ok(([0, 2], true));
    }
    Ok((first_in_use(data, &[]), false))
}

/// Whether a table with no header starts with an index. Among numbers, that looks like a list of
/// weighted edges, which is assumed, with a warning, unless it would have a self-loop.
fn has_index(ctx: &mut ParseContext, data: &[Row]) -> bool {
    let all = |test: &dyn Fn(&Row) -> bool| data.len() > 1 && data.iter().all(test);
    let is_text = |cell: &str| !cell.is_empty() && !is_number(cell) && !cell.starts_with('{');
    let has_texts =
        all(&|row| is_text(row.cell(1)) && is_text(row.cell(2)) && row.width == data[0].width);
    let counts_rows = (0u64..).zip(data).all(|(number, row)| row.cell(0).parse() == Ok(number))
        && all(&|row| is_digits(row.cell(2)))
        && !all(&|row| row.cell(2) == data[0].cell(2));
    let would_loop =
        data.iter().any(|row| row.cell(0) == row.cell(1)) && all(&|row| row.cell(1) != row.cell(2));
    let is_short_edge_list = data.len() < 5 && all(&|row| row.first_blank() == Some(b' '));
    let has_index = (has_texts && is_index(data)) || (counts_rows && would_loop);
    if has_index {
        ctx.warn("columns", message!("the first column was taken as an index of the rows; if it holds ends, set {COLUMNS} to 1,2"));
    } else if counts_rows && !is_short_edge_list {
        ctx.warn("columns", message!("the first column was taken as ends; if it is an index of the rows, set {COLUMNS} to 2,3"));
    }
    has_index
}

/// Whether the first column could number the rows. A frame that was filtered has gaps there.
pub(super) fn is_index(data: &[Row]) -> bool {
    are_distinct(data) && data.iter().all(|row| is_digits(row.cell(0)))
}

/// Whether there are rows, and their first cells all differ.
pub(super) fn are_distinct(data: &[Row]) -> bool {
    let firsts: HashSet<_> = data.iter().map(|row| row.cell(0)).collect();
    !data.is_empty() && firsts.len() == data.len()
}

/// Whether rows such as `a likes b` have one middle word, or share names only between the outer
/// columns.
pub(super) fn has_relation_in_the_middle(rows: &[Row]) -> bool {
    let is_in = |column: usize, name: &str| rows.iter().any(|row| row.cell(column) == name);
    let is_triple = |row: &Row| {
        let relation = row.cell(1);
        row.cells.len() == 3
            && !relation.is_empty()
            && !is_number(relation)
            && !is_in(0, relation)
            && !is_in(2, relation)
    };
    let is_linked = |row: &Row| is_in(2, row.cell(0)) || is_in(0, row.cell(2));
    let has_common_relation =
        |first: &Row| rows[1..].iter().any(|row| row.cell(1) == first.cell(1));
    let is_like_first = |row: &Row| {
        row.cell(1) == rows[0].cell(1) && is_number(row.cell(0)) == is_number(row.cell(2))
    };
    let has_links =
        || rows.iter().any(is_linked) && (is_linked(&rows[0]) || has_common_relation(&rows[0]));
    rows.len() > 1 && rows.iter().all(is_triple) && (has_links() || rows.iter().all(is_like_first))
}

/// A square matrix has been recognised before this. Any other must not pass for a list of edges.
fn refuse_matrix(ctx: &ParseContext, data: &[Row]) -> Result<(), ReadError> {
    let is_bit = |cell: &str| cell.parse().is_ok_and(|value: f64| value == 0.0 || value == 1.0);
    let is_bits = |row: &Row| row.cells.len() > 3 && row.cells[1..].iter().all(|cell| is_bit(cell));
    let is_numeric =
        |row: &Row| row.cells.len() > 3 && row.cells[1..].iter().all(|cell| is_number(cell));
    let is_matrix = data.iter().all(is_bits)
        || (data.iter().all(is_numeric) && data.iter().any(|row| is_fraction(row.cell(1))));
    if is_matrix && data.len() > 1 && ctx.options.layout != Some(Layout::Edges) {
        bail!(
            "this looks like a matrix that is cut off or not square; set {LAYOUT} to groups if \
             columns that share a row are adjacent, or to edges if each row is an edge"
        );
    }
    Ok(())
}

/// NetworkX can put a vertex and its degree on one line (`a 1`), then each neighbour (`b {}`).
pub(super) fn is_multiline_adjacency(sample: &[Row]) -> bool {
    let has_attributes = |row: &Row| row.cell(1) == "{}" || row.cell(1).starts_with("{'");
    sample.windows(2).any(|pair| is_digits(pair[0].cell(1)) && has_attributes(&pair[1]))
}

/// LGL puts a vertex in a comment (`# a`), then each neighbour with a weight (`b 0.5`).
pub(super) fn refuse_lgl(text: &str, sample: &[Row]) -> Result<(), ReadError> {
    let lines: Vec<_> = Lines::of(text).take(SAMPLE_ROWS).collect();
    let heads_its_neighbors = |pair: &&[&str]| {
        pair[0].strip_prefix("# ").is_some_and(|name| {
            sample.iter().any(|row| row.cell(0) == name)
                && !pair[1].split_whitespace().any(|word| word == name || word == "#")
        })
    };
    let is_lgl = text.starts_with("# ")
        && sample
            .iter()
            .all(|row| row.cells.len() == 1 || (row.cells.len() == 2 && is_number(row.cell(1))))
        && lines.windows(2).filter(heads_its_neighbors).count() > 1;
    if is_lgl {
        bail!(
            "this looks like LGL, which lists a vertex's neighbours under a comment; list its edges"
        );
    }
    Ok(())
}

/// People leave columns empty to indent a table or to space it out.
pub(super) fn first_in_use(rows: &[Row], except: &[usize]) -> [usize; 2] {
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let is_used = |column: &usize| rows.iter().any(|row| !row.cell(*column).is_empty());
    let mut used = (0..width).filter(|column| !except.contains(column)).filter(is_used);
    let first = used.next().unwrap_or(0);
    [first, used.next().unwrap_or(first + 1)]
}
