//! Cuts a table into rows of cells, from a text or from a sheet.
//!
//! Quoting follows RFC 4180. The `csv` crate is not used as it closes an open quote at the end of a
//! file in silence, and takes neither a run of blanks nor a letter beyond ASCII as a separator.

use std::borrow::Cow;
use std::ops::Range;

use crate::formats::context::ParseContext;
use crate::formats::error::bail;
use crate::formats::unpack::{SheetRow, UNCOMPUTED};
use crate::formats::words::{Lines, is_number, unquoted};
use crate::formats::{Contents, ReadError};

/// As a separator, any run of blanks; or, in a line that has tabs, any run of tabs.
pub const BLANKS: char = ' ';
/// How many rows are looked at to decide a table's shape.
pub(super) const SAMPLE_ROWS: usize = 50;
/// Samples are taken many times and cannot be cancelled, so each must be short.
const SAMPLE_BYTES: usize = 1 << 18;
/// Per row. A row may list all the neighbours of a vertex.
const MAX_CELLS: usize = 1 << 20;

#[derive(Clone)]
pub(super) struct Rows<'a> {
    contents: &'a Contents<'a>,
    /// What is left to read: of a text, and of a sheet.
    pub lines: Lines<'a>,
    sheet: &'a [SheetRow],
    /// The separator in Excel's first line `sep=;`.
    pub announced: Option<char>,
    pub separator: char,
    /// A line that starts like a comment is a row if it looks like this.
    pub marked_rows: Option<Likeness>,
    /// Of the row last read, or of the one that could not be.
    pub position: usize,
}

#[derive(Clone, Default)]
pub(super) struct Row<'a> {
    /// In the [`Contents`].
    pub position: usize,
    /// The row as it was written, without its line end. Empty in a sheet.
    pub text: &'a str,
    /// Each cell as it was written, with its quotes: a slice of `text`.
    pub written: Vec<&'a str>,
    /// Trimmed, and without the empty ones at the end.
    pub cells: Vec<Cow<'a, str>>,
    /// With the empty cells at the end.
    pub width: usize,
    /// Whether only spaces separated the cells, so that they may be the words of one name.
    pub is_spaced: bool,
}

/// What tells a table's rows from prose that holds the separator.
#[derive(Clone)]
pub(super) struct Likeness {
    pub widths: Range<usize>,
    /// Whether a space may follow the separator.
    pub is_padded: bool,
}

impl Likeness {
    pub fn fits(&self, row: &Row, separator: char) -> bool {
        self.widths.contains(&row.width) && (self.is_padded || !row.is_padded(separator))
    }
}

impl<'a> Row<'a> {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// A cell on which the graph depends.
    pub fn value(&self, column: usize) -> Result<&str, ReadError> {
        if self.cell(column) == UNCOMPUTED {
            bail!(
                "column {} has a formula with no stored result; open the workbook in a spreadsheet \
                 and save it, or write values",
                column + 1
            );
        }
        Ok(self.cell(column))
    }

    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    /// The column with this heading, in any letter case and perhaps after a `#`.
    pub fn position_of(&self, heading: &str) -> Option<usize> {
        let plain = |text: &str| text.trim_start_matches('#').trim_start().to_lowercase();
        let (exact, wanted) = (self.cells.iter().position(|cell| cell == heading), plain(heading));
        exact.or_else(|| self.cells.iter().position(|cell| plain(cell) == wanted))
    }

    /// The space or tab that comes first.
    pub fn first_blank(&self) -> Option<u8> {
        self.text.bytes().find(u8::is_ascii_whitespace)
    }

    pub fn is_padded(&self, separator: char) -> bool {
        let after = self.text.split_once(separator).map_or("", |(_, after)| after);
        separator != BLANKS && after.starts_with(' ')
    }

    pub fn is_quoted(&self, column: usize) -> bool {
        self.written.get(column).is_some_and(|cell| cell.starts_with('"'))
    }

    /// A cell's slice of the text, without its quotes. If there is no such cell, the row's end.
    pub fn unquoted(&self, column: usize) -> &'a str {
        unquoted(self.as_written(column))
    }

    /// The same, with its quotes.
    pub fn as_written(&self, column: usize) -> &'a str {
        self.written.get(column).copied().unwrap_or(&self.text[self.text.len()..])
    }

    fn push(&mut self, cell: Cow<'a, str>, written: &'a str) -> Result<(), ReadError> {
        if self.cells.len() == MAX_CELLS {
            bail!("the row has over {MAX_CELLS} cells; put each edge on a line of its own");
        }
        self.cells.push(cell);
        self.written.push(written);
        Ok(())
    }
}

impl<'a> Rows<'a> {
    /// The rows after the opening blank lines and plain comments, however many, parted by commas.
    pub fn of(contents: &'a Contents<'a>) -> Self {
        let mut lines = Lines::of(&contents.text);
        while ["\n", "# ", "% "].iter().any(|start| lines.rest.starts_with(start)) {
            lines.next();
        }
        let stated = lines.clone().next().and_then(|line| line.strip_prefix("sep="));
        let announced = stated.and_then(|it| it.parse().ok()).inspect(|_| _ = lines.next());
        let sheet = contents.sheet.as_ref().map_or(&[][..], |sheet| &sheet.rows);
        Rows { contents, lines, sheet, announced, separator: ',', marked_rows: None, position: 0 }
    }

    pub fn parted_by(&self, separator: char) -> Self {
        Rows { separator, ..self.clone() }
    }

    /// The cells of one line, which need not be a row.
    pub fn split(&self, line: &'a str) -> Row<'a> {
        let lines = Lines::of(line);
        let marked_rows = Some(Likeness { widths: 0..usize::MAX, is_padded: true });
        Rows { lines, marked_rows, ..self.clone() }.first().unwrap_or_default()
    }

    /// Reads the next row that is not empty or a comment, if there is one.
    pub fn read(&mut self, row: &mut Row<'a>) -> Result<bool, ReadError> {
        row.cells.clear();
        if let Some((stored, sheet)) =
            self.sheet.split_off_first().zip(self.contents.sheet.as_ref())
        {
            (self.position, row.position, row.width) = (stored.index, stored.index, sheet.width);
            for (column, cell) in &stored.cells {
                row.cells.resize(*column, Cow::Borrowed(""));
                row.cells.push(cell.into());
            }
        }
        while row.cells.is_empty() {
            let start = self.lines.rest;
            let Some(line) = self.lines.next() else { return Ok(false) };
            self.position = self.contents.text.len() - start.len();
            let is_marked = self.is_marked(line);
            if is_marked && self.marked_rows.is_none() {
                continue;
            }
            row.written.clear();
            (row.position, row.text) = (self.position, line);
            let end = match self.separator {
                BLANKS => split_at_blanks(line.trim(), row).map(|()| line.len()),
                separator => split_at_separator(start, separator, row),
            };
            row.width = row.cells.len();
            let fits = |like: &Likeness| end.is_ok() && like.fits(row, self.separator);
            if is_marked && !self.marked_rows.as_ref().is_some_and(fits) {
                row.cells.clear();
                continue;
            }
            row.text = &start[..end?];
            self.lines.rest = start.get(row.text.len() + 1..).unwrap_or_default();
            while row.cells.pop_if(|cell| cell.is_empty()).is_some() {}
        }
        Ok(true)
    }

    /// As [`Rows::read`], and makes that row the place of any error.
    pub fn advance(
        &mut self,
        ctx: &mut ParseContext,
        row: &mut Row<'a>,
    ) -> Result<bool, ReadError> {
        let outcome = self.read(row);
        ctx.move_to_offset(self.position)?;
        outcome
    }

    /// Lets `read` work on each further row, which is then the place of any error.
    pub fn for_each<'c>(
        &mut self,
        ctx: &mut ParseContext<'c>,
        mut read: impl FnMut(&mut ParseContext<'c>, &mut Row<'a>, &mut Self) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        let mut row = Row::default();
        loop {
            let outcome = match self.advance(ctx, &mut row) {
                Ok(true) => read(ctx, &mut row, self),
                Ok(false) => return Ok(()),
                Err(error) => Err(error),
            };
            ctx.recover(outcome)?;
        }
    }

    /// Whether any further row passes `test`.
    pub fn any(
        &self,
        ctx: &mut ParseContext,
        mut test: impl FnMut(&Row<'a>) -> bool,
    ) -> Result<bool, ReadError> {
        let (mut rows, mut row) = (self.clone(), Row::default());
        while rows.read(&mut row).unwrap_or(false) {
            ctx.charge(4 * row.width)?;
            if test(&row) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The same rows without the next `count`.
    pub fn skipping(&self, count: usize) -> Self {
        let mut rows = self.clone();
        (0..count).for_each(|_| _ = rows.first());
        rows
    }

    /// The next few rows, as far as they can be read.
    pub fn sample(&self) -> Vec<Row<'a>> {
        let (mut rows, start) = (self.clone(), self.lines.rest.len());
        let next = |_| (start - rows.lines.rest.len() <= SAMPLE_BYTES).then(|| rows.first())?;
        (0..SAMPLE_ROWS).map_while(next).collect()
    }

    fn first(&mut self) -> Option<Row<'a>> {
        let mut row = Row::default();
        self.read(&mut row).is_ok_and(|is_read| is_read).then_some(row)
    }

    /// Whether a line starts like a comment. Between other separators than blanks, `#go` does not.
    pub fn is_marked(&self, line: &str) -> bool {
        let line = line.trim_start();
        line.strip_prefix(['#', '%']).or(line.strip_prefix("//")).is_some_and(|rest| {
            let is_glued = rest.starts_with(|c: char| c.is_alphanumeric() || c == self.separator);
            self.separator == BLANKS || !is_glued || !line.contains(self.separator)
        })
    }
}

fn split_at_blanks<'a>(line: &'a str, row: &mut Row<'a>) -> Result<(), ReadError> {
    let is_remark =
        |word: &str| word == "#" || word == "%" || word == "//" || word.starts_with('{');
    let words = line.split_whitespace().enumerate();
    let mut data = words.take_while(|&(place, word)| place < 2 || !is_remark(word));
    row.is_spaced = !line.contains('\t') || data.all(|(_, word)| is_number(word));
    let is_spaced = row.is_spaced;
    let mut rest = line;
    while !(rest.is_empty() || row.cells.len() >= 2 && rest.starts_with(['#', '%'])) {
        let (cell, length) = if row.cells.len() >= 2 && rest.starts_with('{') {
            // NetworkX writes an edge's attributes as a dictionary.
            if !rest.contains('}') {
                bail!("a `{{` is never closed; close it, or fetch the file again if it is cut off");
            }
            (rest.into(), rest.len())
        } else if rest.starts_with('"') {
            quoted(rest)?
        } else {
            let end = rest.find(|c: char| c == '\t' || (is_spaced && c.is_whitespace()));
            let word = rest[..end.unwrap_or(rest.len())].trim_end();
            (word.into(), word.len())
        };
        row.push(cell, &rest[..length])?;
        rest = rest[length..].trim_start();
    }
    Ok(())
}

/// Returns the length of the row, which a quoted line end makes longer than a line.
fn split_at_separator<'a>(
    text: &'a str,
    separator: char,
    row: &mut Row<'a>,
) -> Result<usize, ReadError> {
    let mut rest = text;
    loop {
        rest = rest.trim_start_matches(' ');
        let quoted = rest.starts_with('"').then(|| quoted(rest)).transpose()?;
        let after = &rest[quoted.as_ref().map_or(0, |(_, length)| *length)..];
        let (plain, after) = after.split_at(after.find([separator, '\n']).unwrap_or(after.len()));
        match (quoted, plain.trim()) {
            (Some((cell, length)), "") => row.push(cell, &rest[..length])?,
            (Some(_), _) => bail!(
                "text follows a closing quote; double the quotes inside a cell, or set {DELIMITER}"
            ),
            (None, plain) => row.push(plain.into(), plain)?,
        }
        match after.strip_prefix(separator) {
            Some(next) => rest = next,
            None => return Ok(text.len() - after.len()),
        }
    }
}

/// The cell that starts at a quote, and the length that it has as written.
fn quoted(text: &str) -> Result<(Cow<'_, str>, usize), ReadError> {
    let (mut cell, mut rest) = (Cow::Borrowed(""), &text[1..]);
    loop {
        let Some((piece, after)) = rest.split_once('"') else {
            bail!("a quote is never closed; close it, or fetch the file again if it is cut off")
        };
        cell += piece;
        let Some(next) = after.strip_prefix('"') else {
            return Ok((cell, text.len() - after.len()));
        };
        cell += "\"";
        rest = next;
    }
}
