//! Tables with a row for each vertex: the results that we write, and the solutions and pins that
//! users bring back, perhaps by way of a spreadsheet.

use std::borrow::Cow;
use std::io::Write;

use super::colors::is_color_heading;
use super::headings::MAX_TITLE_ROWS;
use super::rows::{BLANKS, Likeness, Row, Rows};
use super::separator::SEPARATORS;
use super::writer::{guard_formulas, in_quotes, without_formula_guard};
use crate::formats::error::{bail, parse_error};
use crate::formats::export::Export;
use crate::formats::positions::{Recorder, VertexHeader};
use crate::formats::{
    Contents, Format, Marking, NameKind, ReadError, Syntax, VertexRow, WriteError,
};
use crate::graph::{Name, Snapshot, Warning};

/// Writes the header `vertex` and `color`, `chosen` or `triangle`, and a row for each vertex.
pub fn write_vertex_table(
    snapshot: &Snapshot,
    marks: &Marking,
    separator: char,
    out: &mut dyn Write,
) -> Result<Vec<Warning>, WriteError> {
    let mut export = Export::new(snapshot, Format::Csv, Some(marks), out);
    let column = export.attributes().pop().expect("the marks are the last attribute");
    let mut names: Vec<Cow<str>> =
        snapshot.csr.vertices().map(|v| snapshot.name(v).text()).collect();
    guard_formulas(&mut export, &mut names);
    writeln!(export.out, "vertex{separator}{}", column.name)?;
    for (name, value) in names.iter().zip(column.values) {
        let value = value.map_or(String::new(), |value| marks.cell(value));
        writeln!(export.out, "{}{separator}{value}", quoted_if_needed(name))?;
    }
    export.finish()
}

/// Quotes any name that some reader would split, trim or take for a comment.
pub(super) fn quoted_if_needed(name: &str) -> Cow<'_, str> {
    let is_plain = !name.is_empty()
        && name.trim() == name
        && !name.starts_with(['%', '/'])
        && !name.contains(|c: char| c.is_control() || "\",;|#".contains(c));
    if is_plain { name.into() } else { in_quotes(name).into() }
}

/// A table with a column `vertex` and a column of values. Other columns are ignored.
pub struct VertexTable<'a> {
    /// The heading of the values.
    pub heading: &'static str,
    contents: &'a Contents<'a>,
    header: &'a str,
    rows: Rows<'a>,
    columns: [usize; 2],
    width: usize,
}

impl<'a> VertexTable<'a> {
    /// The table in a file, if its header has `vertex` and one of `headings`.
    pub fn find(contents: &'a Contents<'a>, headings: &[&'static str]) -> Option<Self> {
        let all = Rows::of(contents);
        SEPARATORS.into_iter().chain([BLANKS]).find_map(|separator| {
            let sample = all.parted_by(separator).sample();
            sample.iter().take(MAX_TITLE_ROWS + 1).enumerate().find_map(|(titles, header)| {
                let (heading, values) =
                    headings.iter().find_map(|&it| Some((it, header.position_of(it)?)))?;
                let (columns, width) = ([header.position_of("vertex")?, values], header.width);
                let mut rows = all.parted_by(separator).skipping(titles + 1);
                rows.marked_rows = Some(Likeness { widths: width..width + 1, is_padded: true });
                Some(VertexTable { heading, contents, header: header.text, rows, columns, width })
            })
        })
    }

    /// A table under the user's own headings, such as `exam,period`, or under none.
    /// The values are in the column that mostly has what `is_color` accepts, and the vertices in the
    /// first of the others.
    pub fn of_colors(contents: &'a Contents<'a>, is_color: impl Fn(&str) -> bool) -> Option<Self> {
        let all = Rows::of(contents);
        SEPARATORS.into_iter().chain([BLANKS]).find_map(|separator| {
            let sample = all.parted_by(separator).sample();
            let titles = sample.iter().take(MAX_TITLE_ROWS + 1).position(|row| row.filled() > 1)?;
            let (first, sample) = (&sample[titles], &sample[titles..]);
            // Among further columns, numbers could be anything.
            let is_color = |cell: &str| {
                is_color(cell) && (first.filled() == 2 || Self::whole_number(cell).is_none())
            };
            let score = |column| {
                let colors = sample.iter().filter(|row| is_color(row.cell(column))).count();
                let filled = sample.iter().filter(|row| !row.cell(column).is_empty()).count();
                (
                    colors > 0 && 2 * colors + 1 >= filled,
                    is_color_heading(first.cell(column)),
                    column,
                )
            };
            let headed = || (0..first.width).filter(|&column| !first.cell(column).is_empty());
            let (has_colors, _, values) = headed().map(score).max()?;
            let is_headed = !is_color(first.cell(values));
            let mut rows =
                all.parted_by(separator).skipping(if is_headed { titles + 1 } else { 0 });
            rows.marked_rows =
                Some(Likeness { widths: first.width..first.width + 1, is_padded: true });
            let header = if is_headed { first.text } else { first.text.split_at(0).0 };
            let (columns, width) =
                ([headed().find(|&column| column != values)?, values], first.width);
            has_colors.then_some(VertexTable {
                heading: "color",
                contents,
                header,
                rows,
                columns,
                width,
            })
        })
    }

    /// Calls `take` with each vertex that has a value. Its error gets the row's line. A row that
    /// starts like a comment is one if `take` refuses it.
    pub fn read(
        self,
        mut take: impl FnMut(Name, &str) -> Result<(), String>,
    ) -> Result<(), ReadError> {
        // `NA` is what R writes for an empty cell.
        self.read_all(
            |name, cell| if matches!(cell, "" | "NA") { Ok(()) } else { take(name, cell) },
        )
    }

    /// As [`VertexTable::read`], with the rows that have no value too.
    pub fn read_all(
        mut self,
        mut take: impl FnMut(Name, &str) -> Result<(), String>,
    ) -> Result<(), ReadError> {
        let (mut row, mut first_fault) = (Row::default(), None);
        let mut recorder = Recorder::of(self.contents, None);
        loop {
            let outcome = match self.rows.read(&mut row) {
                Ok(true) => self.take_row(&row, &mut take, recorder.as_deref_mut()),
                Ok(false) => break,
                Err(error) => Err(error),
            };
            let Err(ReadError::Parse { message, .. }) = outcome else {
                outcome?;
                continue;
            };
            first_fault.get_or_insert((self.rows.position, message.clone()));
            if !recorder.as_mut().is_some_and(|it| it.fault(self.rows.position, message)) {
                break;
            }
        }
        if let Some(mut recorder) = recorder {
            let (span, width) = (recorder.span_of(self.header), self.width);
            recorder.set_header(VertexHeader { span, width, columns: self.columns });
            recorder.set_syntax(Syntax::Table(self.rows.separator), false);
            recorder.finish(None);
        }
        first_fault.map_or(Ok(()), |(position, message)| {
            Err(ReadError::Parse { line: self.contents.line_at(position), message })
        })
    }

    fn take_row(
        &self,
        row: &Row,
        take: &mut impl FnMut(Name, &str) -> Result<(), String>,
        recorder: Option<&mut Recorder>,
    ) -> Result<(), ReadError> {
        if row.cells.len() > self.width {
            bail!(
                "the row has more cells than the header; put a cell that holds the separator in quotes"
            );
        }
        let [names, values] = self.columns;
        let (name, value) = (row.value(names)?, row.value(values)?);
        let vertex = Name::from_word(without_formula_guard(name));
        let outcome = take(vertex.clone(), value);
        if outcome.is_err() && self.rows.is_marked(row.text) {
            return Ok(());
        }
        if let Some(recorder) = recorder {
            recorder.mention_name(row.unquoted(names), NameKind::Vertex, &vertex);
            let pieces = [row.text, row.unquoted(names), row.as_written(values)];
            let [span, name, value] = pieces.map(|piece| recorder.span_of(piece));
            let lacking = (values + 1).saturating_sub(row.width);
            recorder.row(VertexRow { vertex, span, name, value, lacking });
        }
        outcome.map_err(parse_error)
    }

    /// Also reads `2.0`, which pandas writes in a column that has empty cells.
    pub fn whole_number(cell: &str) -> Option<u64> {
        cell.strip_suffix(".0").unwrap_or(cell).parse().ok()
    }
}
