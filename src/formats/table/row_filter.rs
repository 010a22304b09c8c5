//! Applies `where` and `edgeCost` to the rows of a table.

use std::collections::HashSet;

use super::header::Table;
use super::numbers::Notation;
use super::rows::Row;
use crate::formats::ReadError;
use crate::formats::condition::{Verdict, is_value_name, unknown_column};
use crate::formats::context::ParseContext;
use crate::formats::error::parse_error;
use crate::graph::Vertex;
use crate::message::{Message, message};

#[derive(Default)]
pub(super) struct RowFilter {
    /// One for each comparison, or none if the rows end in NetworkX's `{'weight': 2}`.
    columns: Vec<(usize, Option<Notation>)>,
}

impl RowFilter {
    /// Without a header, `value` means `value_column`.
    pub fn new(
        ctx: &mut ParseContext,
        table: &Table,
        value_column: usize,
    ) -> Result<Self, ReadError> {
        let mut columns = Vec::new();
        for comparison in ctx.filter.condition.into_iter().flat_map(|it| &it.0) {
            if let Some(column) =
                find_column(table, message!("{WHERE}"), &comparison.column, value_column)?
            {
                let notation = || Notation::of_columns(ctx, &table.rows, column..=column);
                columns.push((column, comparison.is_numeric().then(notation).transpose()?));
            }
        }
        Ok(RowFilter { columns })
    }

    pub fn reads(&self, column: usize) -> bool {
        self.columns.iter().any(|&(read, _)| read == column)
    }

    pub fn column_count(&self) -> usize {
        self.columns.iter().map(|(column, _)| column).collect::<HashSet<_>>().len()
    }

    pub fn keeps(&self, ctx: &mut ParseContext, row: &Row) -> Result<bool, ReadError> {
        if self.columns.is_empty() {
            return Ok(ctx.filter.condition.is_none()
                || ctx.filter.keeps(attributes(row).into_iter().flatten())?);
        }
        let mut verdict = Verdict::default();
        for (bit, (column, notation)) in self.columns.iter().enumerate() {
            let cell = row.value(*column)?;
            let cell = notation.as_ref().map_or(Ok(cell.into()), |it| it.plain(cell))?;
            verdict = verdict.either(ctx.filter.judge(1 << bit, &cell)?);
        }
        Ok(ctx.filter.keeps_judged(verdict))
    }
}

#[derive(Default)]
pub(super) struct RowCosts {
    /// `None` if there are no costs, or the rows end in NetworkX's `{'weight': 2}`.
    pub column: Option<usize>,
    notation: Notation,
}

impl RowCosts {
    /// Without a header, `value` means `value_column`.
    pub fn new(
        ctx: &mut ParseContext,
        table: &Table,
        value_column: usize,
    ) -> Result<Self, ReadError> {
        let Some(wanted) = ctx.costs.wanted else { return Ok(RowCosts::default()) };
        let Some(column) = find_column(table, message!("{EDGE_COST}"), wanted, value_column)?
        else {
            return Ok(RowCosts::default());
        };
        ctx.costs.is_met = true;
        let notation = Notation::of_columns(ctx, &table.rows, column..=column)?;
        Ok(RowCosts { column: Some(column), notation })
    }

    /// Adds the edge of `row`, with its cost.
    #[inline]
    pub fn edge(
        &self,
        ctx: &mut ParseContext,
        row: &Row,
        u: Vertex,
        v: Vertex,
    ) -> Result<(), ReadError> {
        if let Some(column) = self.column {
            return ctx.edge(u, v, Some(&self.notation.plain(row.value(column)?)?));
        }
        let attributes = ctx.costs.wanted.and_then(|_| attributes(row)).into_iter().flatten();
        let cost = attributes.filter(|(name, _)| ctx.costs.is(name)).last();
        ctx.edge(u, v, cost.map(|(_, value)| value))
    }
}

/// The column that `option` names as `wanted`, or `None` if the rows end in dictionaries.
fn find_column(
    table: &Table,
    option: Message,
    wanted: &str,
    value_column: usize,
) -> Result<Option<usize>, ReadError> {
    let (sample, header) = (&table.sample, table.header.as_ref());
    if header.is_none() && sample.iter().all(|row| attributes(row).is_some()) {
        return Ok(None);
    }
    let width = sample.iter().chain(header).map(|row| row.width).max().unwrap_or(0);
    let by_heading = header.and_then(|header| header.position_of(wanted));
    let by_number = wanted.parse::<usize>().ok().and_then(|it| it.checked_sub(1));
    let unnamed = (header.is_none() && is_value_name(wanted)).then_some(value_column);
    if let Some(column) = by_heading.or(by_number).or(unnamed).filter(|&it| it < width) {
        return Ok(Some(column));
    }
    let name = |column: usize| match table.heading(column) {
        "" => (column + 1).to_string(),
        heading => heading.into(),
    };
    let names: Vec<_> = (0..width).map(name).collect();
    Err(parse_error(unknown_column(option, wanted, names.iter().map(String::as_str))))
}

/// The names and values in the dictionary that ends a row, if it has one.
fn attributes<'r>(row: &'r Row) -> Option<impl Iterator<Item = (&'r str, &'r str)>> {
    let inside = row.cells.last()?.strip_prefix('{')?.strip_suffix('}')?;
    let mut open_quote = None;
    let is_between_items = move |c: char| {
        match open_quote {
            Some(quote) if c == quote => open_quote = None,
            None if c == '\'' || c == '"' => open_quote = Some(c),
            _ => {}
        }
        c == ',' && open_quote.is_none()
    };
    // NumPy's numbers print as `np.float64(0.5)`.
    let bare = |text: &'r str| {
        let text = text.trim();
        let number = text.strip_prefix("np.").and_then(|it| it.split(['(', ')']).nth(1));
        number.unwrap_or(text).trim_matches(['\'', '"'])
    };
    let items = inside.split(is_between_items).filter_map(|item| item.split_once(':'));
    Some(items.map(move |(name, value)| (bare(name), bare(value))))
}
