//! Tables: edge lists, CSV, TSV and a workbook's sheets. They differ only in what separates the
//! cells, and each may have any [`Layout`].
//!
//! A table's shape is decided once, in this order: its `separator`, its `comments`, its `titles` and
//! `header`, and the columns of the `ends`. In each, an option outranks a known header, which
//! outranks any statistic.

pub mod by_vertex;
mod cell_names;
pub mod colors;
mod comments;
mod edges;
mod ends;
mod families;
mod header;
mod headings;
mod ids;
mod items;
mod lists;
mod matrix;
mod matrix_shape;
mod memberships;
mod numbers;
mod origin;
mod plain_edges;
mod qualified_names;
mod row_filter;
mod rows;
mod separator;
mod similar_names;
mod titles;
mod weights;
mod writer;

pub(super) use families::Families;
pub use items::ItemTable;
pub(super) use items::read as read_items;
pub(super) use lists::is_adjacency_list;
pub(super) use origin::{is_announced, is_from_networkx};
pub(super) use rows::BLANKS;
pub(super) use weights::read as read_weights;
pub use writer::{as_cell, without_formula_guard};
pub(super) use writer::{write_delimited, write_edge_list};

use super::context::ParseContext;
use super::{Format, Layout, NameKind, ReadError, Syntax};
use header::Table;
use matrix_shape::Shape;
use rows::Rows;

pub(super) fn read(ctx: &mut ParseContext) -> Result<(), ReadError> {
    let implied = (ctx.format == Format::AdjacencyList).then_some(Layout::Adjacency);
    let layout = ctx.options.layout.or(implied);
    let mut rows = open(ctx, layout)?;
    if matches!(layout, None | Some(Layout::Adjacency)) && lists::is_gal(&rows.sample()) {
        return lists::read_gal(ctx, rows);
    }
    let layout = matrix_shape::skip_size(ctx, &mut rows, layout)?;
    titles::skip(ctx, &mut rows, layout.unwrap_or(Layout::Edges))?;
    match (Shape::find(ctx, &rows, layout)?, layout.unwrap_or(Layout::Edges)) {
        (Some(shape), Layout::Groups) => matrix::read_groups(ctx, rows, shape)?,
        (Some(shape), _) => matrix::read_adjacency(ctx, rows, shape)?,
        (None, layout) => {
            let read = match layout {
                Layout::Adjacency | Layout::Tags => lists::read_adjacency,
                Layout::Groups => lists::read_groups,
                Layout::Memberships => memberships::read,
                Layout::Edges | Layout::Matrix => edges::read,
            };
            let table = Table::new(ctx, rows, layout)?;
            read(ctx, table)?
        }
    }
    if ctx.options.literal_names != Some(true) {
        similar_names::warn(ctx, NameKind::Vertex)?;
    }
    Ok(())
}

/// The rows of the file, with its separator and its comments decided.
fn open<'a>(ctx: &mut ParseContext<'a>, layout: Option<Layout>) -> Result<Rows<'a>, ReadError> {
    let mut rows = Rows::of(ctx.contents);
    if ctx.contents.sheet.is_none() {
        rows.separator = separator::choose(ctx, &rows, layout)?;
        comments::settle(ctx, &mut rows)?;
    }
    if let Some(recorder) = &mut ctx.recorder {
        recorder.set_syntax(Syntax::Table(rows.separator), layout == Some(Layout::Groups));
    }
    Ok(rows)
}
