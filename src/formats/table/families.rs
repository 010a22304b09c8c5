//! In PLINK's and KING's tables, a sample's id need be unique only within its family. If any table
//! of a graph has an id in two families, all of them name their samples FAMILY:SAMPLE.

use std::collections::HashMap;

use super::rows::{Row, Rows};
use crate::formats::ReadError;
use crate::formats::context::ParseContext;
use crate::formats::error::{excerpt, parse_error};
use crate::graph::{GraphBuilder, Name, Vertex};
use crate::message::message;

#[derive(Default)]
pub(in crate::formats) struct Families {
    /// The family of each sample that was met before the first shared id.
    of_sample: HashMap<String, String>,
    has_shared_id: bool,
}

impl Families {
    /// Notes the families of `rows`, in `columns` that are each a sample's and its family's.
    /// Returns whether samples are named with their families.
    pub(super) fn survey(
        ctx: &mut ParseContext,
        rows: &Rows,
        columns: &[[usize; 2]],
    ) -> Result<bool, ReadError> {
        if ctx.families.has_shared_id {
            return Ok(true);
        }
        let (mut of_sample, mut shared) = (std::mem::take(&mut ctx.families.of_sample), None);
        let has_shared_id = rows.any(ctx, |row| {
            for [sample, family] in columns.iter().map(|pair| pair.map(|it| row.cell(it))) {
                match of_sample.get(sample) {
                    Some(known) if known != family => shared = Some(excerpt(sample)),
                    Some(_) => {}
                    None => drop(of_sample.insert(sample.into(), family.into())),
                }
            }
            shared.is_some()
        })?;
        ctx.families = Families { of_sample, has_shared_id };
        if let Some(shared) = shared {
            let message = message!(
                "two families have a sample {shared}, so vertices are named FAMILY:SAMPLE; if it \
                 is one sample, set {LITERAL_NAMES} to true"
            );
            ctx.warn("qualifiedNames", message);
        }
        Ok(has_shared_id)
    }

    /// If the last table brought the first shared id, renames the samples of the `earlier` ones.
    pub fn qualify(&mut self, earlier: &mut GraphBuilder) -> Result<(), ReadError> {
        if !self.has_shared_id || self.of_sample.is_empty() {
            return Ok(());
        }
        let of_sample = std::mem::take(&mut self.of_sample);
        let qualified = |name: &Name| match of_sample.get(&*name.text()) {
            Some(family) => Name::from_word(&format!("{family}:{}", name.text())),
            None => name.clone(),
        };
        let names = earlier.names();
        let names = (0..names.count() as Vertex).filter_map(|v| names.get(v)).map(qualified);
        earlier.rename(names.collect()).map_err(|name| {
            parse_error(format!("with their families, two samples are named {name}; rename one"))
        })
    }
}

/// The column of the families of the samples in `column`.
pub(super) fn column_for(header: &Row, column: usize) -> Option<usize> {
    let heading = header.cell(column).to_ascii_uppercase();
    let number = heading.strip_prefix("IID").or(heading.strip_prefix("ID"))?;
    header.position_of(&format!("FID{number}")).or(header.position_of("FID"))
}
