//! Decides whether a table has a header, for every layout. A guess that could be wrong is warned of,
//! with the option that overrules it.

use std::collections::HashSet;

use super::comments::MARKS;
use super::ends;
use super::headings::{self, has_given_headings, is_known};
use super::origin::{has_own_header, is_bare};
use super::rows::{BLANKS, Row, Rows, SAMPLE_ROWS};
use crate::formats::context::ParseContext;
use crate::formats::error::{bail, excerpt, parse_error};
use crate::formats::words::{is_digits, is_number, is_value};
use crate::formats::{Format, Layout, ReadError};
use crate::message::message;

/// With fewer rows than this, nothing is inferred from how often names repeat.
const MIN_SAMPLE_ROWS: usize = 5;

pub(super) struct Table<'a> {
    pub header: Option<Row<'a>>,
    /// They stand at the first row of data.
    pub rows: Rows<'a>,
    /// The first few of them.
    pub sample: Vec<Row<'a>>,
}

/// What a table's first row is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum FirstRow {
    Header,
    LikelyHeader,
    Unclear,
    LikelyData,
    Data,
}

impl<'a> Table<'a> {
    /// `rows` stands below any titles.
    pub fn new(
        ctx: &mut ParseContext<'a>,
        rows: Rows<'a>,
        layout: Layout,
    ) -> Result<Self, ReadError> {
        let sample = rows.sample();
        let Some(first) = sample.first() else { return Ok(Table { header: None, rows, sample }) };
        ctx.move_to_offset(first.position)?;
        let commented = in_last_comment(ctx, &rows, first);
        let verdict = if commented.is_some() { FirstRow::Data } else { judge(ctx, &rows, layout)? };
        let cells = || excerpt(&first.cells.join(&rows.separator.to_string()));
        let data = if layout == Layout::Edges { "an edge" } else { "data" };
        match verdict {
            FirstRow::Unclear => {
                let rest = if ends::are_apart(&sample) { ends::memberships_advice() + "; or else " } else { "".into() };
                let cause = message!("no other row uses the names in {}, so it may be a header; ", cells());
                let advice = message!("set {HEADER} to true if it is, or to false if it is an edge");
                return Err(parse_error(cause + rest + advice));
            }
            FirstRow::LikelyHeader if layout == Layout::Memberships => {
                let ends = ends::given(ctx, None).ok().flatten().unwrap_or_else(|| ends::first_in_use(&sample, &[]));
                let [group, member] = ends.map(|column| excerpt(first.cell(column)));
                ctx.warn("header", message!(
                    "the first row was taken as a header, with {group} for the groups and {member} \
                     for their members; if it is data, set {HEADER} to false"
                ));
            }
            FirstRow::LikelyHeader => ctx.warn("header", message!(
                "the first row, {}, was taken as a header; if it is {data}, set {HEADER} to false", cells()
            )),
            FirstRow::LikelyData => ctx.warn("header", message!(
                "the first row, {}, was taken as {data}; if it is a header, set {HEADER} to true", cells()
            )),
            FirstRow::Data if layout == Layout::Edges && ctx.options.header.is_none() && !is_bare(ctx.text) => {
                check_for_counts(ctx, first, &rows.skipping(1))?
            }
            FirstRow::Header | FirstRow::Data => {}
        }
        ctx.mark("header");
        if !matches!(verdict, FirstRow::Header | FirstRow::LikelyHeader) {
            return Ok(Table { header: commented, rows, sample });
        }
        let (mut header, rows) = (first.clone(), rows.skipping(1));
        if has_row_names(first, &sample[1..], layout) {
            header.cells.insert(0, "".into());
            header.width += 1;
        }
        Ok(Table { header: Some(header), sample: rows.sample(), rows })
    }

    pub fn heading(&self, column: usize) -> &str {
        self.header.as_ref().map_or("", |header| header.cell(column))
    }

    /// A column for a message: by heading, or by number.
    pub fn describe(&self, column: usize) -> String {
        match self.heading(column) {
            "" => (column + 1).to_string(),
            heading => excerpt(heading),
        }
    }

    /// Whether the first column is the index of a frame from pandas or R. That may have gaps and
    /// repeats, and R's row names may be any text.
    pub fn has_index(&self) -> bool {
        self.header.as_ref().is_some_and(|header| {
            let is_unheaded = header.written.len() < header.width && !header.text.is_empty();
            is_unheaded
                || (headings::is_index(header.cell(0))
                    && self.sample.iter().all(|row| is_digits(row.cell(0))))
        })
    }

    /// Files that were joined end to end repeat their header.
    pub fn is_header_again(&self, row: &Row) -> bool {
        self.header
            .as_ref()
            .is_some_and(|it| it.cells == row.cells && it.is_quoted(0) == row.is_quoted(0))
    }
}

/// A header that starts with `#` is a comment to the reader of rows. It counts if it stands right
/// above the data, has as many cells, and has headings that are known or were given.
fn in_last_comment<'a>(ctx: &ParseContext<'a>, rows: &Rows<'a>, first: &Row) -> Option<Row<'a>> {
    let line = ctx.text.get(..first.position)?.trim_end().rsplit('\n').next()?;
    let header = rows.split(line.strip_prefix(['#', '%'])?.trim_start_matches(MARKS));
    let is_paired = header.width > 2 && headings::likely_ends(&header.cells).is_some();
    let counts = match ctx.options.header {
        Some(given) => given && has_given_headings(&header, ctx.options),
        None => is_paired || is_known(&header, ctx.options),
    };
    let fits = header.width == first.width && !is_known(first, ctx.options) && !is_bare(ctx.text);
    (counts && fits).then_some(header)
}

/// R writes no heading for its column of row names. Without quotes, text ends or an indented
/// header, that column could hold first ends, and the last one be unheaded.
fn has_row_names(header: &Row, data: &[Row], layout: Layout) -> bool {
    let is_indented = |row: &Row| row.text.starts_with([' ', '\t']);
    let has_name = |row: &Row| {
        let [first, second] = [1, 2].map(|column| is_number(row.cell(column)));
        let is_set_apart =
            row.is_quoted(0) || !(first || second) || (is_indented(header) && !is_indented(row));
        let is_like_r =
            row.is_quoted(0) && header.is_quoted(0) && first == second && !layout.has_lists();
        row.width == header.width + 1 && (is_like_r || (is_set_apart && is_digits(row.cell(0))))
    };
    header.width > 1 && data.iter().all(has_name) && ends::are_distinct(data)
}

/// Weighs the evidence about the first of `rows`, the strongest first.
pub(super) fn judge(
    ctx: &mut ParseContext,
    rows: &Rows,
    layout: Layout,
) -> Result<FirstRow, ReadError> {
    use FirstRow::*;
    let (sample, below) = (rows.sample(), rows.skipping(1));
    let Some((first, data)) = sample.split_first() else { return Ok(Data) };
    if let Some(given) = ctx.options.header.or(is_bare(ctx.text).then_some(false)) {
        return Ok(if given { Header } else { Data });
    } else if has_given_headings(first, ctx.options) || has_own_header(ctx.text) {
        return Ok(Header);
    }
    let (is_edges, is_list) = (layout == Layout::Edges, layout.has_lists());
    let known = headings::sure_ends(&first.cells);
    let ends = ends::given(ctx, None)
        .ok()
        .flatten()
        .or(known)
        .unwrap_or_else(|| ends::first_in_use(&sample, &[]));
    let (named, others): (Vec<_>, Vec<_>) =
        (0..first.cells.len()).partition(|it| is_list || ends.contains(it));
    let names: HashSet<_> =
        named.iter().map(|&it| first.cell(it)).filter(|it| !it.is_empty()).collect();
    let shares_a_name = |row: &Row| match is_list {
        true => row.cells.iter().any(|cell| names.contains(&**cell)),
        false => ends.iter().any(|&column| names.contains(row.cell(column))),
    };
    if known.is_some() {
        return Ok(match data.iter().any(|row| row.cells != first.cells && shares_a_name(row)) {
            true if ctx.format == Format::AdjacencyList => Data,
            true => LikelyHeader,
            false => Header,
        });
    }
    let is_indexed = headings::is_index(first.cell(0))
        && !data.is_empty()
        && data.iter().all(|row| is_digits(row.cell(0)));
    if (is_indexed && first.cells.len() > 2) || has_row_names(first, data, layout) {
        return Ok(if is_list { LikelyHeader } else { Header });
    } else if headings::are_column_numbers(&first.cells) && !data.is_empty() {
        return judge_column_numbers(ctx, &sample, &below, layout);
    }
    let numbers = names.iter().filter(|name| is_number(name)).count();
    if numbers > usize::from(layout == Layout::Memberships)
        || (is_edges && ends::has_relation_in_the_middle(&sample))
        || (is_list && (first.filled() == 1 && !is_indexed || first.cell(0).contains(": ")))
    {
        return Ok(Data);
    }
    let is_word_above_numbers = |&column: &usize| {
        let (heading, is_name) = (headings::plain(first.cell(column)), named.contains(&column));
        !["", "none", "null"].contains(&heading.as_str())
            && !is_value(first.cell(column))
            && (data.len() > 1 || heading == "weight" || (is_list && !data.is_empty()))
            && data.iter().map(|row| row.cell(column)).all(if is_name {
                is_number
            } else {
                is_value
            })
    };
    let is_indented = first.cell(0).is_empty() && data.iter().any(|row| !row.cell(0).is_empty());
    if (is_edges && is_indented) || others.iter().any(is_word_above_numbers) {
        return Ok(LikelyHeader);
    } else if below.any(ctx, shares_a_name)? {
        return Ok(Data);
    }
    // `gene1,gene2` is a pair of headings, unless the other rows are pairs of that kind too.
    let is_delimited = rows.separator != BLANKS;
    let is_pair = headings::likely_ends(&first.cells).is_some_and(|[column, _]| match data {
        [] => !is_list && (is_delimited || first.cells.len() > 2),
        _ => {
            !data.iter().any(|row| is_alike(first.cell(column), row.cell(column)))
                && !data.iter().all(|row| headings::likely_ends(&row.cells).is_some())
        }
    });
    let has_mark = |row: &Row| row.cells.iter().any(|cell| cell.starts_with('#'));
    let is_marked =
        is_edges && first.text.starts_with('#') && !data.is_empty() && !data.iter().any(has_mark);
    let is_linked = |row: &Row| (0..2).any(|end| uses(data, row.cell(end)) > 1);
    // An isolated edge is unusual if the table is long, or if all its other edges touch.
    let stands_out = is_edges
        && (sample.len() == SAMPLE_ROWS
            || (data.len() >= MIN_SAMPLE_ROWS && data.iter().all(is_linked)));
    let is_doubtful =
        is_delimited && (data.len() > 1 || data.iter().any(|row| is_number(row.cell(0))));
    Ok(
        if is_pair
            || is_marked
            || is_indexed
            || layout == Layout::Memberships
            || named.iter().take(2).any(is_word_above_numbers)
        {
            LikelyHeader
        } else if stands_out && is_delimited {
            Unclear
        } else if stands_out || is_doubtful {
            LikelyData
        } else {
            Data
        },
    )
}

/// pandas heads its columns 0, 1 and so on by default, and many an edge list starts that way too.
fn judge_column_numbers(
    ctx: &mut ParseContext,
    sample: &[Row],
    below: &Rows,
    layout: Layout,
) -> Result<FirstRow, ReadError> {
    let (first, data) = (&sample[0], &sample[1..]);
    let has_no_id = |column| {
        let is_id =
            |cell: &str| cell.is_empty() || is_digits(cell) || (column < 2 && is_number(cell));
        data.iter().all(|row| !is_id(row.cell(column)))
    };
    let unlike_ends = (0..2).filter(|&column| has_no_id(column)).count();
    // Pairs with a space between them may be an export, which must be read whole.
    let is_spaced = below.separator == BLANKS && first.first_blank() == Some(b' ');
    if unlike_ends == 2
        || (unlike_ends == 1 && data.len() > 1)
        || (2..first.cells.len()).any(has_no_id)
    {
        return Ok(if is_spaced && first.cells.len() == 2 {
            FirstRow::LikelyData
        } else {
            FirstRow::LikelyHeader
        });
    }
    // Edge lists often start with `0 1`, but then the vertex 0 usually has other edges too.
    let is_odd = below.separator != BLANKS
        && layout != Layout::Memberships
        && data.iter().all(|row| row.cells != first.cells);
    let has_zero = |row: &Row| row.cell(0) == "0" || row.cell(1) == "0";
    let is_doubtful = data.iter().all(|row| row.width == first.width)
        && (is_odd || (!is_spaced && first.position == 0 && !below.any(ctx, has_zero)?));
    Ok(if is_doubtful { FirstRow::LikelyData } else { FirstRow::Data })
}

/// How many of `rows` have `name` in one of their first two cells.
pub(super) fn uses(rows: &[Row], name: &str) -> usize {
    let has_name = |row: &&Row| row.cell(0) == name || row.cell(1) == name;
    if name.is_empty() { 0 } else { rows.iter().filter(has_name).count() }
}

/// Whether two cells look like names of one series: `v1` and `v7`, or `u` and `w`.
pub(super) fn is_alike(one: &str, other: &str) -> bool {
    let series = |name: &str| name.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
    let but_last = |name: &str| name.char_indices().last().map(|(end, _)| name[..end].to_owned());
    !is_number(other) && (series(one) == series(other) || but_last(one) == but_last(other))
}

/// Many edge lists open with their numbers of vertices and edges, which look just like an edge.
fn check_for_counts(ctx: &mut ParseContext, first: &Row, below: &Rows) -> Result<(), ReadError> {
    let counts = (first.cell(0).parse::<u64>(), first.cell(1).parse::<u64>(), first.cells.len());
    let (Ok(vertices), Ok(edges @ 3..), 2) = counts else { return Ok(()) };
    let mut listed = 0;
    let breaks_the_counts = |row: &Row| {
        listed += 1;
        listed > edges || !(0..2).all(|end| row.cell(end).parse().is_ok_and(|v: u64| v <= vertices))
    };
    if below.any(ctx, breaks_the_counts)? {
        return Ok(());
    }
    let doubt = "the first row may give the numbers of vertices and edges";
    if listed == edges && edges > vertices {
        bail!("{doubt}; set {HEADER} to true if it does, or to false if it is an edge");
    } else if listed == edges {
        ctx.warn(
            "header",
            message!("{doubt}, but was taken as an edge; if not, set {HEADER} to true"),
        );
    }
    Ok(())
}
