//! Applies `where` to the rows of a table.

use super::header::Table;
use super::numbers::Notation;
use super::rows::Row;
use crate::formats::ReadError;
use crate::formats::context::ParseContext;
use crate::formats::error::parse_error;

#[derive(Default)]
pub(super) struct RowFilter {
    /// `None` if there is no condition, or the rows end in NetworkX's `{'weight': 2}`.
    pub column: Option<usize>,
    notation: Notation,
}

impl RowFilter {
    /// Without a header, `value` means `value_column`.
    pub fn new(
        ctx: &mut ParseContext,
        table: &Table,
        value_column: usize,
    ) -> Result<Self, ReadError> {
        let Some(condition) = ctx.filter.condition else { return Ok(RowFilter::default()) };
        let (sample, header) = (&table.sample, table.header.as_ref());
        if header.is_none() && sample.iter().all(|row| attributes(row).is_some()) {
            return Ok(RowFilter::default());
        }
        let width = sample.iter().chain(header).map(|row| row.width).max().unwrap_or(0);
        let by_heading = header.and_then(|header| header.position_of(&condition.column));
        let by_number = condition.column.parse::<usize>().ok().and_then(|it| it.checked_sub(1));
        let unnamed = (header.is_none() && condition.is_about_value()).then_some(value_column);
        let Some(column) = by_heading.or(by_number).or(unnamed).filter(|&it| it < width) else {
            let name = |column: usize| match table.heading(column) {
                "" => (column + 1).to_string(),
                heading => heading.into(),
            };
            let names: Vec<_> = (0..width).map(name).collect();
            return Err(parse_error(condition.unknown_column(names.iter().map(String::as_str))));
        };
        let notation = match condition.is_numeric() {
            true => Notation::of_columns(ctx, &table.rows, column..=column)?,
            false => Notation::default(),
        };
        Ok(RowFilter { column: Some(column), notation })
    }

    pub fn keeps(&self, ctx: &mut ParseContext, row: &Row) -> Result<bool, ReadError> {
        let Some(condition) = ctx.filter.condition else { return Ok(true) };
        match self.column.map(|column| row.value(column)).transpose()? {
            Some(cell) if condition.is_numeric() => {
                ctx.filter.keeps_compared(Some(&self.notation.plain(cell)?))
            }
            Some(cell) => ctx.filter.keeps_compared(Some(cell)),
            None => ctx.filter.keeps(attributes(row).into_iter().flatten()),
        }
    }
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
