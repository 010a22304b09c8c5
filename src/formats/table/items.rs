//! The table of all the items, those in no pair included, and writing its rows back.

use std::borrow::Cow;
use std::io::Write;

use fixedbitset::FixedBitSet;

use super::header::is_alike;
use super::headings::{self, MAX_TITLE_ROWS};
use super::ids::{self, Ids, is_vertex};
use super::rows::{BLANKS, Row, Rows};
use super::weights;
use super::writer::as_cell;
use crate::formats::context::ParseContext;
use crate::formats::error::{bail, excerpt};
use crate::formats::export::Export;
use crate::formats::words::{is_digits, is_number};
use crate::formats::{Format, Marked, Marking, NameKind, ReadError, WriteError};
use crate::graph::{Name, Names, Snapshot, Vertex};
use crate::message::message;

/// The rows as they were written. A sheet's become CSV.
#[derive(Debug, Default)]
pub struct ItemTable {
    /// The byte-order mark, comments and titles.
    opening: String,
    header: Option<(String, Vec<String>)>,
    /// All the rows, end to end.
    text: String,
    /// Of each row: where it ends in `text`, and how many cells it lacks.
    rows: Vec<(usize, usize)>,
    /// Of each row: its vertex in the builder, and then that vertex's final name.
    vertices: Vec<Vertex>,
    names: Vec<Name>,
    separator: char,
    line_end: &'static str,
}

/// Adds the items to the graph in `ctx`, all of whose vertices must be among them. `extension` tells
/// PLINK's tables that have no header.
pub fn read(
    ctx: &mut ParseContext,
    extension: &str,
    has_weights: bool,
) -> Result<ItemTable, ReadError> {
    let mut rows = super::open(ctx, None)?;
    let is_list = is_list(ctx, &rows);
    if is_list {
        rows.separator = '\t';
    }
    let (header, column) = find_ids(ctx, &mut rows, extension)?;
    let ids = Ids::new(ctx, &rows, header.as_ref(), column, (extension == "fam").then_some(0))?;
    let (data, sample) = (rows.clone(), rows.sample());
    let top = header.as_ref().or(sample.first());
    let width = top.map_or(0, |row| row.width);
    let mut table = ItemTable::above(ctx, top);
    table.header = header
        .as_ref()
        .map(|it| (written(it).into(), it.cells.iter().map(|cell| cell.to_lowercase()).collect()));
    table.separator = match rows.separator {
        _ if is_list && !ctx.text.contains(',') => ',',
        BLANKS if top.is_some_and(|row| row.text.contains('\t')) => '\t',
        separator => separator,
    };
    let paired = ctx.builder.names().count();
    let mut listed = FixedBitSet::with_capacity(paired);
    rows.for_each(ctx, |ctx, row, rows| {
        let Some(id) = ids.of(ctx, row)? else { return Ok(()) };
        if id.is_empty() || row.cells.len() > width || (row.width == 1 && width > 1) {
            bail!(
                "expected {width} cells, with an id in column {}; correct or remove the row, or \
                 set {ID_COLUMN}",
                column + 1
            );
        }
        let is_last = || rows.lines.rest.trim_start().is_empty() && rows.sample().is_empty();
        if is_last() && width > 1 && headings::is_total(&id) && !is_vertex(ctx, &id) {
            ctx.warn_count("totalRows", 1, "rows of totals skipped");
            ctx.mark("totalRows");
            return Ok(());
        }
        let v = ctx.builder.word(&id)?;
        ctx.mention(NameKind::Vertex, v, || row.unquoted(column));
        listed.grow(v as usize + 1);
        if listed.put(v as usize) {
            bail!(
                "an earlier row has the id {} too; give each item its own, or set {ID_COLUMN}",
                excerpt(&id)
            );
        }
        table.text += &written(row);
        table.rows.push((table.text.len(), width.saturating_sub(row.width)));
        table.vertices.push(v);
        Ok(())
    })?;
    if let Some(name) = listed.zeroes().next().and_then(|v| ctx.builder.names().get(v as Vertex)) {
        return Err(ReadError::Unsupported(message!(
            "the graph names {name}, but column {} has no such item ({} missing in all); add what \
             is missing, or set {ID_COLUMN}",
            column + 1,
            listed.count_zeroes(..)
        )));
    }
    if let Some(name) = ctx.options.weight_attribute.as_deref().filter(|_| has_weights) {
        let by_number = name.parse().ok().filter(|it| (1..=width).contains(it)).map(|it| it - 1);
        let Some(column) = header.and_then(|header| header.position_of(name)).or(by_number) else {
            let message =
                message!("there is no column {}; check {WEIGHT_ATTRIBUTE}", excerpt(name));
            return Err(ReadError::Unsupported(message));
        };
        weights::read_rows(ctx, data, &ids, column, width, false)?;
    }
    Ok(table)
}

/// Whether each line is one id, which may hold spaces.
fn is_list(ctx: &ParseContext, rows: &Rows) -> bool {
    let sample = rows.sample();
    let is_whole = |row: &Row| row.width == 1 || is_vertex(ctx, row.text.trim());
    ctx.contents.sheet.is_none() && rows.separator == BLANKS && sample.iter().any(is_whole)
}

/// The header and the column of ids. Leaves `rows` at the first item.
fn find_ids<'a>(
    ctx: &mut ParseContext<'a>,
    rows: &mut Rows<'a>,
    extension: &str,
) -> Result<(Option<Row<'a>>, usize), ReadError> {
    let sample = rows.sample();
    let is_wide = sample.iter().filter(|row| row.filled() > 1).count() * 2 > sample.len();
    let is_title = |row: &&Row| is_wide && row.filled() == 1 && !is_vertex(ctx, row.cell(0));
    let named = ctx.options.id_column.as_deref().filter(|given| !is_digits(given));
    let is_header = |ctx: &ParseContext, row: &Row| match named {
        Some(heading) => row.position_of(heading).is_some(),
        None => ids::headed(row).is_some_and(|column| !is_vertex(ctx, row.cell(column))),
    };
    let titles = sample.iter().take(MAX_TITLE_ROWS).take_while(is_title).count();
    let Some((first, data)) = sample[titles..].split_first() else { return Ok((None, 0)) };
    ctx.move_to_offset(first.position)?;
    *rows = rows.skipping(titles);
    // With spaces between its cells, PLINK's `#FID IID` is a comment to the reader of rows.
    let above = ctx.text.get(..first.position).and_then(|it| it.strip_suffix('\n'));
    let commented = above.and_then(|it| it.rsplit('\n').next()).filter(|it| it.starts_with('#'));
    let commented = commented.map(|it| Row { position: ctx.offset_of(it), ..rows.split(it) });
    let commented = commented.filter(|it| it.width == first.width && is_header(ctx, it));
    let mut header = commented.clone().unwrap_or(first.clone());
    // R writes no heading for its column of row names.
    if header.is_quoted(0) && !data.is_empty() && data.iter().all(|it| it.width == header.width + 1)
    {
        header.cells.insert(0, "".into());
        header.width += 1;
    }
    let is_plinks = matches!(extension, "fam" | "bim") && !is_header(ctx, &header);
    let column = (ids::given(ctx, &header)?.or(is_plinks.then_some(1)))
        .or(ids::headed(&header).filter(|_| is_header(ctx, &header)))
        .or(ids::naming_vertices(ctx, &sample));
    if column.is_none() && header.width > 1 {
        ctx.warn(
            "idColumn",
            message!("ids taken from the first column ({ID_COLUMN} picks another)"),
        );
    }
    let column = column.unwrap_or(0);
    let id = header.cell(column);
    let heads_numbers = |place: usize| {
        header.cell(place).contains(char::is_alphabetic)
            && !is_number(header.cell(place))
            && !data.is_empty()
            && data.iter().all(|row| is_number(row.cell(place)))
    };
    let is_sure = is_header(ctx, &header) || id.is_empty();
    if !is_sure && (is_plinks || is_vertex(ctx, id) || is_number(id)) {
        return Ok((None, column));
    } else if !is_sure && !(0..header.width).any(heads_numbers) {
        let is_item = data.iter().any(|row| id.len() > 1 && is_alike(id, row.cell(column)));
        let is_item = is_item || id.contains(|c: char| c.is_ascii_digit()) || id.len() == 1;
        let (id, taken) = (excerpt(id), if is_item { "an item" } else { "a heading" });
        ctx.warn("header", message!(
            "{id} was taken as {taken}; if it is a heading, set {ID_COLUMN} to it, and if it is an \
             item, add a header with `id`"
        ));
        if is_item {
            return Ok((None, column));
        }
    }
    if commented.is_some() {
        ctx.warnings.retain(|it| (it.kind, it.count) != ("commentedRows", Some(1)));
    }
    *rows = rows.skipping(usize::from(commented.is_none()));
    Ok((Some(header), column))
}

fn written<'a>(row: &Row<'a>) -> Cow<'a, str> {
    if !row.text.is_empty() {
        return row.text.into();
    }
    let cell = |column| Some(row.cell(column)).filter(|it| !it.is_empty()).map(as_cell);
    (0..row.width)
        .map(|column| cell(column).unwrap_or_default())
        .collect::<Vec<_>>()
        .join(",")
        .into()
}

impl ItemTable {
    /// A table with only what stands above its `top` row.
    fn above(ctx: &ParseContext, top: Option<&Row>) -> Self {
        let line_end = if ctx.contents.had_crlf { "\r\n" } else { "\n" };
        let mark = if ctx.contents.had_byte_order_mark { "\u{feff}" } else { "" };
        let above = top.and_then(|row| ctx.text.get(..row.position)).unwrap_or_default();
        let opening = mark.to_owned() + &above.replace('\n', line_end);
        ItemTable { opening, line_end, ..ItemTable::default() }
    }

    /// Notes the names of the rows' vertices, before the graph is built and renumbers them.
    pub(in crate::formats) fn take_names(&mut self, names: &Names) {
        let vertices = std::mem::take(&mut self.vertices);
        self.names = vertices.into_iter().filter_map(|v| names.get(v).cloned()).collect();
    }

    /// Writes the rows of a set's vertices, or else all rows with one more column.
    pub fn write(
        &self,
        snapshot: &Snapshot,
        marks: &Marking,
        out: &mut dyn Write,
    ) -> Result<(), WriteError> {
        let mut export = Export::new(snapshot, Format::Csv, Some(marks), out);
        let column = export.attributes().pop().expect("the marks are the last attribute");
        let is_set = matches!(marks.marked, Marked::Vertices { .. });
        let separator = &self.separator.to_string();
        export.put(&[&self.opening])?;
        if let Some((header, headings)) = &self.header {
            let mut added = column.name.to_owned();
            while headings.contains(&added) {
                added.push('_');
            }
            let added = if is_set { String::new() } else { format!("{separator}{added}") };
            export.put(&[header, &added, self.line_end])?;
        }
        let mut start = 0;
        for (&(end, lacking), name) in self.rows.iter().zip(&self.names) {
            let text = &self.text[std::mem::replace(&mut start, end)..end];
            let v = snapshot.names.find(name).expect("each item is a vertex");
            match column.values[v as usize] {
                Some(1.0) if is_set => export.put(&[text, self.line_end])?,
                _ if is_set => {}
                value => {
                    let none = if self.separator == BLANKS { "NA" } else { "" };
                    let mut value = value.map_or(none.into(), |value| marks.cell(value));
                    if self.separator == BLANKS && value.contains(BLANKS) && !value.starts_with('"')
                    {
                        value = super::writer::in_quotes(&value);
                    }
                    export.put(&[text, &separator.repeat(lacking + 1), &value, self.line_end])?;
                }
            }
        }
        export.finish().map(drop)
    }
}
