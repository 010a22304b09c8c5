//! The layouts whose rows are lists, of any length: `adjacency`, `groups` and `tags`.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::cell_names::CellNames;
use super::header::Table;
use super::origin::is_from_networkx;
use super::row_filter::RowFilter;
use super::rows::{BLANKS, Row, Rows, SAMPLE_ROWS};
use super::{ends, separator};
use crate::control::Control;
use crate::formats::arcs::Arcs;
use crate::formats::context::ParseContext;
use crate::formats::error::bail;
use crate::formats::{Contents, Format, Layout, NameKind, ReadError, words};
use crate::graph::{Name, Vertex};
use crate::message::message;

/// Each row is a vertex, then its neighbours. An edge may be listed from one end or from both.
/// Under `tags`, a vertex's groups stand in place of its neighbours.
pub(super) fn read_adjacency<'a>(
    ctx: &mut ParseContext<'a>,
    mut table: Table<'a>,
) -> Result<(), ReadError> {
    let has_tags = ctx.options.layout == Some(Layout::Tags);
    if !has_tags {
        ctx.builder.allows_both_directions = true;
        ends::refuse_lgl(ctx.text, &table.sample)?;
        if ends::is_multiline_adjacency(&table.sample) {
            return read_counted(ctx, table.rows, false).map(drop);
        }
    }
    let mut lists = Lists::new(ctx, &table)?;
    let (data, start) = (&table.sample, lists.start);
    let has_colons =
        data.iter().all(|row| row.cell(start).contains(": ") || row.cell(start).ends_with(':'));
    // In `a,"b, c"` or `a,b;c`, the second cell is the list.
    let inner_separator = [';', ',', '|'].into_iter().find(|&mark| {
        !is_from_networkx(ctx.text)
            && data
                .iter()
                .all(|row| row.cells.len() <= start + 2 && !row.cell(start).contains(mark))
            && data.iter().any(|row| row.cell(start + 1).contains(mark))
    });
    table.rows.for_each(ctx, |ctx, row, _| {
        if let Some(mark) = inner_separator {
            split_cell(row, start + 1, |cell| cell.split(mark).collect());
        }
        if has_colons {
            split_cell(row, start, |cell| match cell.split_once(": ") {
                Some((vertex, neighbor)) => vec![vertex, neighbor],
                None => vec![cell.strip_suffix(':').unwrap_or(cell)],
            });
        }
        let Some(u) = lists.names.vertex(ctx, row, start)? else {
            bail!("the row must start with its vertex; add it")
        };
        if has_tags {
            lists.for_each_name(ctx, row, 1, |ctx, tag, column, is_kept| {
                if is_kept {
                    let group = ctx.builder.group(Name::from_word(tag))?;
                    ctx.mention(NameKind::Group, group, || row.unquoted(column));
                    ctx.builder.member(group, u)?;
                }
                Ok(())
            })
        } else {
            lists.for_each(ctx, row, 1, |ctx, v| Ok(ctx.builder.edge(u, v)?))
        }
    })?;
    lists.names.warn(ctx);
    Ok(())
}

/// Each row is a group.
pub(super) fn read_groups<'a>(
    ctx: &mut ParseContext<'a>,
    mut table: Table<'a>,
) -> Result<(), ReadError> {
    let mut lists = Lists::new(ctx, &table)?;
    table.rows.for_each(ctx, |ctx, row, _| {
        let group = ctx.builder.unnamed_group()?;
        lists.for_each(ctx, row, 0, |ctx, v| Ok(ctx.builder.member(group, v)?))
    })?;
    lists.names.warn(ctx);
    Ok(())
}

/// GeoDa's GAL has the number of vertices, alone or as in `0 6 districts CODE`. Then for each vertex
/// it has a row with its id and its degree, and a row of that many neighbours.
pub(super) fn is_gal(sample: &[Row]) -> bool {
    let mut rows = sample.iter().skip(1);
    let has_degrees = || {
        while let Some(row) = rows.next() {
            match row.cell(1).parse() {
                Ok(0) if row.width == 2 => {}
                Ok(degree) if row.width == 2 && rows.next().is_none_or(|it| it.width == degree) => {
                }
                _ => return false,
            }
        }
        sample[1..].iter().any(|row| row.width != 2) || sample[0].width == 4
    };
    sample.len() > 2 && gal_size(&sample[0]).is_some() && { has_degrees }()
}

fn gal_size(row: &Row) -> Option<usize> {
    let is_long = row.width == 4 && row.cell(0) == "0" && !words::is_number(row.cell(3));
    row.cell(usize::from(is_long))
        .parse()
        .ok()
        .filter(|_| row.is_spaced && (is_long || row.width == 1))
}

pub(super) fn read_gal<'a>(ctx: &mut ParseContext<'a>, rows: Rows<'a>) -> Result<(), ReadError> {
    ctx.builder.allows_both_directions = true;
    if Some(read_counted(ctx, rows.skipping(1), true)?) != gal_size(&rows.sample()[0]) {
        bail!(
            "this GAL file's first row gives another number of vertices, so it may be cut off; fetch it again"
        );
    }
    Ok(())
}

/// Reads rows with a vertex and its degree, and returns their number. After each come its
/// neighbours: `in_one_row`, or as NetworkX writes them, each in a row with its attributes.
fn read_counted<'a>(
    ctx: &mut ParseContext<'a>,
    mut rows: Rows<'a>,
    in_one_row: bool,
) -> Result<usize, ReadError> {
    let (mut row, mut count) = (Row::default(), 0);
    while rows.advance(ctx, &mut row)? {
        let (u, degree) = (
            ctx.builder.word(row.cell(0))?,
            words::count(Some(row.cell(1)), "the number of neighbours")?,
        );
        ctx.mention(NameKind::Vertex, u, || row.unquoted(0));
        for place in 0..degree as usize {
            let column = if in_one_row { place } else { 0 };
            if (column == 0 && !rows.advance(ctx, &mut row)?) || column >= row.cells.len() {
                bail!(
                    "a vertex lacks some of its neighbours, so the file is cut off; fetch it again"
                );
            }
            let v = ctx.builder.word(row.cell(column))?;
            ctx.mention(NameKind::Vertex, v, || row.unquoted(column));
            if !in_one_row {
                // Blanks may have split the attributes.
                row.cells = vec![row.cells[1..].join(" ").into()];
            }
            if RowFilter::default().keeps(ctx, &row)? {
                ctx.builder.edge(u, v)?;
            }
        }
        count += 1;
    }
    Ok(count)
}

/// Puts the pieces of a cell in its place.
fn split_cell(row: &mut Row, column: usize, split: impl Fn(&str) -> Vec<&str>) {
    let Some(cell) = row.cells.get(column) else { return };
    let pieces: Vec<_> = split(cell).iter().map(|piece| Cow::Owned(piece.trim().into())).collect();
    if let Some(&written) = row.written.get(column) {
        let mut rest = row.unquoted(column);
        let slices = pieces.iter().map(|piece: &Cow<str>| {
            let Some(start) = rest.find(&**piece) else { return written };
            let slice;
            (slice, rest) = rest[start..].split_at(piece.len());
            // The cell's quotes are what makes `NA` a name.
            if words::is_missing(piece) && written.starts_with('"') { written } else { slice }
        });
        row.written.splice(column..=column, slices);
    }
    row.cells.splice(column..=column, pieces);
}

struct Lists {
    names: CellNames,
    filter: RowFilter,
    /// The first column of a list, which is 1 after a frame's index.
    start: usize,
}

impl Lists {
    fn new(ctx: &mut ParseContext, table: &Table) -> Result<Self, ReadError> {
        if ctx.options.columns.is_some() {
            let message =
                message!("with this {LAYOUT}, every cell of a row is read; leave out {COLUMNS}");
            return Err(ReadError::Unsupported(message));
        }
        let (filter, start) = (RowFilter::new(ctx, table, usize::MAX)?, table.has_index().into());
        let has_names = |column| column >= start && !filter.reads(column);
        let count = if ctx.options.layout == Some(Layout::Tags) { 1 } else { usize::MAX };
        let columns =
            |header: &Row| (0..header.width).filter(|&it| has_names(it)).take(count).collect();
        ctx.vertex_columns = table.header.as_ref().map(columns);
        // NetworkX writes no missing values.
        let is_literal = is_from_networkx(ctx.text)
            || (ctx.format == Format::AdjacencyList && table.rows.separator == BLANKS);
        Ok(Lists {
            names: CellNames::new(ctx, is_literal, &table.sample, has_names),
            filter,
            start,
        })
    }

    /// Makes the vertices of a list, from its cell `first` on, and visits them if the row passes.
    fn for_each(
        &mut self,
        ctx: &mut ParseContext,
        row: &Row,
        first: usize,
        mut visit: impl FnMut(&mut ParseContext, Vertex) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        self.for_each_name(ctx, row, first, |ctx, name, column, is_kept| {
            let v = ctx.builder.word(name)?;
            ctx.mention(NameKind::Vertex, v, || row.unquoted(column));
            if is_kept { visit(ctx, v) } else { Ok(()) }
        })
    }

    /// Visits the names in a list, from its cell `first` on, with their columns and whether the row
    /// passes.
    fn for_each_name(
        &mut self,
        ctx: &mut ParseContext,
        row: &Row,
        first: usize,
        mut visit: impl FnMut(&mut ParseContext, &str, usize, bool) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        let is_kept = self.filter.keeps(ctx, row)?;
        for column in (self.start + first..row.cells.len()).filter(|&it| !self.filter.reads(it)) {
            ctx.check_cancel()?;
            if row.is_spaced && row.cell(column) == "#" {
                break;
            } else if row.is_spaced && row.cell(column).starts_with('{') {
                bail!("attributes in braces follow an edge, not a list; set {LAYOUT} to edges");
            }
            if let Some(name) = self.names.name(row, column)? {
                visit(ctx, &name, column, is_kept)?;
            }
        }
        Ok(())
    }
}

/// Whether a table can only be an adjacency list: each name starts exactly one row, and the rows are
/// too long or too short to be edges with weights.
pub(in crate::formats) fn is_adjacency_list(contents: &Contents, control: &Control) -> bool {
    let mut rows = Rows::of(contents);
    rows.separator = separator::by_widths(&rows);
    let (mut row, mut meter) = (Row::default(), control.unmetered());
    let (mut heads, mut narrowest, mut widest) = (HashMap::new(), usize::MAX, 0);
    let start = rows.clone();
    while let Ok(true) = rows.read(&mut row) {
        (narrowest, widest) = (narrowest.min(row.cells.len()), widest.max(row.cells.len()));
        let is_repeated = heads.insert(row.cells[0].clone(), heads.len() as u64).is_some();
        if is_repeated || !meter.spend(row.width) || (widest < 3 && heads.len() > SAMPLE_ROWS) {
            return false;
        }
    }
    let (mut rows, mut arcs) = (start, Arcs::default());
    while let Ok(true) = rows.read(&mut row) {
        let listed: Option<Vec<_>> =
            row.cells.iter().map(|cell| heads.get(cell).copied()).collect();
        let Some(listed) = listed.filter(|_| meter.spend(row.width)) else { return false };
        if listed.iter().collect::<HashSet<_>>().len() < listed.len() {
            return false;
        }
        listed[1..].iter().for_each(|&v| arcs.add(listed[0], v));
    }
    widest > 2 && (narrowest == 1 || (widest > 3 && narrowest < widest) || arcs.is_symmetric())
}
