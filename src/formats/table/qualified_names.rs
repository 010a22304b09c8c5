//! Tables in which an end's cell alone does not tell its vertex from another.

use super::families::{self, Families};
use super::header::Table;
use super::headings;
use super::origin::konect_kind;
use super::rows::Row;
use crate::formats::ReadError;
use crate::formats::context::ParseContext;

pub(super) enum Qualifier {
    /// KONECT numbers the two sides of a bipartite graph separately.
    Side,
    /// The columns of the two ends' families.
    Family([usize; 2]),
    /// In PLINK's tables, a variant with no id has a point. These are the columns of the two ends' chromosomes,
    /// which their positions follow.
    Position([usize; 2]),
}

impl Qualifier {
    pub fn find(
        ctx: &mut ParseContext,
        table: &Table,
        ends: [usize; 2],
    ) -> Result<Option<Self>, ReadError> {
        if konect_kind(ctx.text) == Some("bip") {
            let message = "the two columns are numbered separately, so their vertices are named \
                           L1, L2, ... and R1, R2, ...";
            ctx.warn("qualifiedNames", message.into());
            return Ok(Some(Qualifier::Side));
        }
        let Some(header) =
            table.header.as_ref().filter(|_| ctx.options.literal_names != Some(true))
        else {
            return Ok(None);
        };
        let is_chromosome =
            |&column: &usize| headings::plain(header.cell(column)).starts_with("chr");
        if let [Some(first), Some(second)] =
            ends.map(|end| end.checked_sub(2).filter(is_chromosome))
            && table.rows.any(ctx, |row| ends.iter().any(|&end| row.cell(end) == "."))?
        {
            ctx.warn(
                "qualifiedNames",
                "variants with the id \".\" are named CHROMOSOME:POSITION".into(),
            );
            return Ok(Some(Qualifier::Position([first, second])));
        }
        let [Some(first), Some(second)] = ends.map(|end| families::column_for(header, end)) else {
            return Ok(None);
        };
        let is_shared = Families::survey(ctx, &table.rows, &[[ends[0], first], [ends[1], second]])?;
        Ok(is_shared.then_some(Qualifier::Family([first, second])))
    }

    /// The full name of the first or second `end` of a row.
    pub fn apply(&self, row: &Row, end: usize, name: &str) -> String {
        match self {
            Qualifier::Side => format!("{}{name}", ["L", "R"][end]),
            Qualifier::Family(columns) => format!("{}:{name}", row.cell(columns[end])),
            Qualifier::Position(_) if name != "." => name.into(),
            Qualifier::Position(at) => format!("{}:{}", row.cell(at[end]), row.cell(at[end] + 1)),
        }
    }
}
