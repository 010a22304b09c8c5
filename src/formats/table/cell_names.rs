//! Reads the cells that name vertices. `NA` is a missing value and `2.0` is the integer 2, except in
//! a table that we may have written, whose names must come back as they were.

use std::borrow::Cow;

use super::rows::Row;
use super::writer::without_formula_guard;
use crate::formats::context::ParseContext;
use crate::formats::error::excerpt;
use crate::formats::words::{could_group_thousands, is_digits, is_missing};
use crate::formats::{Format, NameKind, ReadError};
use crate::graph::Vertex;
use crate::message::message;

pub(super) struct CellNames {
    is_literal: bool,
    /// An edge list is not for spreadsheets, and so has no guards against formulas.
    may_be_guarded: bool,
    /// Among names such as `1.1`, `2.0` is a name too.
    has_fractions: bool,
    missing: Tally,
    floats: Tally,
    /// Cells that look like either of those, but were taken as they stand.
    kept: Tally,
    /// Of the row last read.
    position: usize,
}

/// The most rows that a tally keeps the positions of.
const MAX_POSITIONS: usize = 100;

#[derive(Default)]
struct Tally {
    count: u64,
    example: String,
    positions: Vec<usize>,
}

impl Tally {
    fn add(&mut self, cell: &str, position: usize) {
        if self.count == 0 {
            self.example = excerpt(cell);
        }
        self.count += 1;
        if self.positions.len() < MAX_POSITIONS && self.positions.last() != Some(&position) {
            self.positions.push(position);
        }
    }
}

impl CellNames {
    /// `has_names` says which columns of the `sample` will be read.
    pub fn new(
        ctx: &ParseContext,
        may_be_own: bool,
        sample: &[Row],
        has_names: impl Fn(usize) -> bool,
    ) -> Self {
        let mut cells = sample.iter().flat_map(|row| row.cells.iter().enumerate());
        CellNames {
            is_literal: ctx.options.literal_names.unwrap_or(may_be_own),
            may_be_guarded: ctx.format != Format::EdgeList,
            has_fractions: cells.any(|(column, cell)| has_names(column) && is_fraction(cell)),
            missing: Tally::default(),
            floats: Tally::default(),
            kept: Tally::default(),
            position: ctx.offset(),
        }
    }

    /// The name in a cell, unless it is empty or missing.
    pub fn name<'r>(
        &mut self,
        row: &'r Row,
        column: usize,
    ) -> Result<Option<Cow<'r, str>>, ReadError> {
        let cell = row.value(column)?;
        self.position = row.position;
        // R puts every text in quotes, but not a missing value.
        if is_missing(cell) && !self.is_literal && !row.is_quoted(column) {
            self.missing.add(cell, self.position);
            return Ok(None);
        }
        Ok((!cell.is_empty()).then(|| self.spelling(cell)))
    }

    /// The name in a cell that cannot be missing, such as a matrix's label.
    pub fn spelling<'c>(&mut self, cell: &'c str) -> Cow<'c, str> {
        match as_integer(cell).filter(|_| !self.has_fractions) {
            Some(integer) if !self.is_literal => {
                self.floats.add(cell, self.position);
                return integer;
            }
            // PLINK, SAS and Stata write a point for a missing value.
            None if !is_missing(cell) && cell != "." => {}
            _ => self.kept.add(cell, self.position),
        }
        Cow::Borrowed(if self.may_be_guarded { without_formula_guard(cell) } else { cell })
    }

    pub fn vertex(
        &mut self,
        ctx: &mut ParseContext,
        row: &Row,
        column: usize,
    ) -> Result<Option<Vertex>, ReadError> {
        let v = self.name(row, column)?.map(|name| ctx.builder.word(&name)).transpose()?;
        Ok(v.inspect(|&v| ctx.mention(NameKind::Vertex, v, || row.unquoted(column))))
    }

    pub fn warn(self, ctx: &mut ParseContext) {
        if ctx.options.literal_names.is_some() {
            return;
        }
        let Tally { count, example, positions } = self.missing;
        ctx.mark_rows("missingValues", positions);
        let what = message!(
            "cells such as {example} taken as missing (if they are names, set {LITERAL_NAMES} to true)"
        );
        ctx.warn_count("missingValues", count, what);
        let Tally { count, example, positions } = self.floats;
        ctx.mark_rows("floatNames", positions);
        let what = message!(
            "names such as {example} read as integers (to keep them, set {LITERAL_NAMES} to true)"
        );
        ctx.warn_count("floatNames", count, what);
        let Tally { count, example, positions } = self.kept;
        ctx.mark_rows("literalNames", positions);
        let advice = match self.is_literal {
            true => {
                message!("if they are missing values or integers, set {LITERAL_NAMES} to false")
            }
            false => message!("if they are missing values, empty them"),
        };
        let what = message!("cells such as {example} taken as names (") + advice + ")";
        ctx.warn_count("literalNames", count, what);
    }
}

/// The integer in a cell such as `2.0`, or R's `1e+05`. Not `2.000`, which may be two thousand.
#[inline]
pub(super) fn as_integer(cell: &str) -> Option<Cow<'_, str>> {
    if let [.., b'e', b'+', _, _] = cell.as_bytes() {
        let number = cell.parse::<f64>().ok().filter(|it| it.fract() == 0.0 && it.abs() < 1e15)?;
        return Some(number.to_string().into());
    }
    let whole = cell.strip_suffix('0')?.trim_end_matches('0').strip_suffix('.')?;
    let digits = whole.strip_prefix('-').unwrap_or(whole);
    let is_plain = is_digits(digits) && (whole == "0" || !digits.starts_with('0'));
    (is_plain && !could_group_thousands(cell, '.')).then_some(whole.into())
}

pub(super) fn is_fraction(cell: &str) -> bool {
    cell.parse().is_ok_and(|number: f64| number.is_finite() && number.fract() != 0.0)
}
