//! Tables in which an end's cell alone does not tell its vertex from another.

use std::collections::HashMap;

use super::header::Table;
use super::headings;
use super::origin::konect_kind;
use super::rows::Row;
use crate::formats::ReadError;
use crate::formats::context::ParseContext;
use crate::formats::error::excerpt;
use crate::message::message;

pub(super) enum Qualifier {
    /// KONECT numbers the two sides of a bipartite graph separately.
    Side,
    /// In PLINK's and KING's tables, a sample's id need be unique only within its family. These are
    /// the columns of the two ends' families.
    Family([usize; 2]),
    /// There, a variant with no id has a point. These are the columns of the two ends' chromosomes,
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
        let Some(families) = family_columns(header, ends) else { return Ok(None) };
        let (mut family_of, mut shared) = (HashMap::new(), String::new());
        let is_shared = table.rows.any(ctx, |row| {
            ends.into_iter().zip(families).any(|(sample, family)| {
                let [sample, family] =
                    [sample, family].map(|it| row.cells.get(it).cloned().unwrap_or_default());
                let differs =
                    *family_of.entry(sample.clone()).or_insert_with(|| family.clone()) != family;
                if differs {
                    shared = excerpt(&sample);
                }
                differs
            })
        })?;
        if is_shared {
            let message = message!(
                "two families have a sample {shared}, so vertices are named FAMILY:SAMPLE; if it \
                 is one sample, set {LITERAL_NAMES} to true"
            );
            ctx.warn("qualifiedNames", message);
        }
        Ok(is_shared.then_some(Qualifier::Family(families)))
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

fn family_columns(header: &Row, ends: [usize; 2]) -> Option<[usize; 2]> {
    let family = |end: usize| {
        let heading = header.cell(end).to_ascii_uppercase();
        let number = heading.strip_prefix("IID").or(heading.strip_prefix("ID"))?;
        header.position_of(&format!("FID{number}")).or(header.position_of("FID"))
    };
    Some([family(ends[0])?, family(ends[1])?])
}
