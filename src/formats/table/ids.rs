//! The ids in a table that has a row for each vertex: the table of items, or that of weights.

use std::borrow::Cow;

use super::cell_names::as_integer;
use super::families::{self, Families};
use super::rows::{Row, Rows};
use super::writer::without_formula_guard;
use crate::formats::ReadError;
use crate::formats::context::ParseContext;
use crate::formats::error::{bail, excerpt};
use crate::formats::words::is_number;

const HEADINGS: [&str; 6] = ["iid", "id", "vertex", "node", "name", "label"];

pub(super) struct Ids {
    pub column: usize,
    /// Files that were joined end to end repeat their header.
    header: Option<Vec<String>>,
    /// Set if samples are named with their families.
    family: Option<usize>,
    /// The columns of the chromosome and the position, which name a variant whose id is a point.
    locus: Option<[usize; 2]>,
}

impl Ids {
    /// `rows` stands at the first data. `family` is the column of families, if no header says.
    pub fn new(
        ctx: &mut ParseContext,
        rows: &Rows,
        header: Option<&Row>,
        column: usize,
        family: Option<usize>,
    ) -> Result<Self, ReadError> {
        let headings = header.map(|it| it.cells.iter().map(|cell| cell.to_string()).collect());
        let header = header.filter(|_| ctx.options.literal_names != Some(true));
        let family = family.or(header.and_then(|header| families::column_for(header, column)));
        let mut ids = Ids { column, header: headings, family: None, locus: None };
        if let Some(family) = family.filter(|_| ctx.options.literal_names != Some(true))
            && Families::survey(ctx, rows, &[[column, family]])?
        {
            ctx.families.qualify(&mut ctx.builder)?;
            ids.family = Some(family);
        }
        ids.locus = header.and_then(|it| Some([it.position_of("chrom")?, it.position_of("pos")?]));
        Ok(ids)
    }

    /// The row's id, as the graph spells it. It is empty if the cell is. A header has none.
    pub fn of<'r>(
        &self,
        ctx: &ParseContext,
        row: &'r Row,
    ) -> Result<Option<Cow<'r, str>>, ReadError> {
        if self.header.as_ref().is_some_and(|header| row.cells == *header) {
            return Ok(None);
        }
        let id = without_formula_guard(row.value(self.column)?);
        Ok(Some(match (self.family, self.locus) {
            _ if id.is_empty() => id.into(),
            (Some(family), _) => format!("{}:{id}", row.cell(family)).into(),
            (_, Some([chromosome, position])) if id == "." => {
                format!("{}:{}", row.cell(chromosome), row.cell(position)).into()
            }
            _ => (as_integer(id).filter(|plain| is_vertex(ctx, plain) && !is_vertex(ctx, id)))
                .unwrap_or(id.into()),
        }))
    }
}

pub(super) fn is_vertex(ctx: &ParseContext, cell: &str) -> bool {
    ctx.builder.names().find_word(cell).is_some()
}

/// The column that `idColumn` names, by a heading in `header` or by its number.
pub(super) fn given(ctx: &ParseContext, header: &Row) -> Result<Option<usize>, ReadError> {
    let Some(given) = &ctx.options.id_column else { return Ok(None) };
    let by_number = given.parse().ok().filter(|number| (1..=header.width).contains(number));
    let Some(column) = by_number.map(|number| number - 1).or(header.position_of(given)) else {
        bail!(
            "there is no column {} in {}; set {ID_COLUMN} to a heading, or to a number from 1",
            excerpt(given),
            excerpt(&header.cells.join(","))
        )
    };
    Ok(Some(column))
}

/// The column whose heading is a usual one for ids.
pub(super) fn headed(header: &Row) -> Option<usize> {
    HEADINGS.iter().find_map(|heading| header.position_of(heading))
}

/// The first column in which `rows` name a vertex. A number may be one by chance, so none counts.
pub(super) fn naming_vertices(ctx: &ParseContext, rows: &[Row]) -> Option<usize> {
    let names_one = |cell: &Cow<str>| !is_number(cell) && is_vertex(ctx, cell);
    rows.iter().filter_map(|row| row.cells.iter().position(names_one)).min()
}
