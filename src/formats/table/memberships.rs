//! The layout `memberships`: each row names a group and one of its members.

use super::cell_names::CellNames;
use super::header::Table;
use super::row_filter::RowFilter;
use super::{ends, similar_names};
use crate::formats::context::ParseContext;
use crate::formats::error::{bail, excerpt};
use crate::formats::{NameKind, ReadError};
use crate::graph::Name;
use crate::message::message;

pub(super) fn read<'a>(ctx: &mut ParseContext<'a>, table: Table<'a>) -> Result<(), ReadError> {
    let (columns @ [group_column, member_column], are_known) = ends::of_memberships(ctx, &table)?;
    ctx.vertex_columns = table.header.is_some().then(|| vec![member_column]);
    let last_column = group_column.max(member_column);
    let filter = RowFilter::new(ctx, &table, last_column.saturating_add(1))?;
    let mut names = CellNames::new(ctx, false, &table.sample, |column| columns.contains(&column));
    let width = table.header.as_ref().or(table.sample.first()).map_or(0, |row| row.width);
    let read_columns = 2 + filter.column_count() + usize::from(columns == [1, 2]);
    let (mut incomplete, mut rows_with_more) = (0, 0);
    table.rows.clone().for_each(ctx, |ctx, row, _| {
        if table.is_header_again(row) {
            return Ok(());
        }
        if row.width <= last_column || (row.cells.len() > width && !are_known) {
            bail!(
                "expected {} cells, with a group and a member, not {}; correct the row, put quotes \
                 round a name that holds a blank or the separator, or set {COLUMNS}",
                width.max(2),
                excerpt(&row.cells.join(" "))
            );
        }
        rows_with_more += u64::from(row.filled() > read_columns && !are_known);
        match (names.name(row, group_column)?, names.vertex(ctx, row, member_column)?) {
            (Some(group), Some(v)) if filter.keeps(ctx, row)? => {
                let group = ctx.builder.group(Name::from_word(&group))?;
                ctx.mention(NameKind::Group, group, || row.unquoted(group_column));
                ctx.builder.member(group, v)?;
            }
            (Some(_), Some(_)) => {}
            _ => {
                incomplete += 1;
                ctx.mark("missingEnds");
            }
        }
        Ok(())
    })?;
    let [group, member] = columns.map(|column| table.describe(column));
    let what = message!(
        "rows whose further cells were ignored (column {group} is the group and {member} the member; {COLUMNS} picks others)"
    );
    ctx.warn_count("extraColumns", rows_with_more, what);
    ctx.warn_count("missingEnds", incomplete, "rows that lack a group or a member");
    similar_names::warn(ctx, NameKind::Group)?;
    names.warn(ctx);
    Ok(())
}
