//! The second table: a vertex and its weight in each row.

use super::headings::{self, MAX_TITLE_ROWS};
use super::ids::{self, Ids, is_vertex};
use super::numbers::Notation;
use super::rows::{Row, Rows};
use crate::formats::context::ParseContext;
use crate::formats::error::{bail, excerpt};
use crate::formats::words::is_number;
use crate::formats::{NameKind, ReadError};

/// `ctx` has the table and the graph's builder. A list of edges cannot name isolated vertices, so its
/// table of weights `may_add` them.
pub fn read(ctx: &mut ParseContext, may_add: bool) -> Result<(), ReadError> {
    let mut rows = super::open(ctx, None)?;
    let Some((first, is_header, [id, weight])) = find_columns(ctx, &mut rows)? else {
        let ids = Ids::new(ctx, &rows, None, 0, None)?;
        return read_rows(ctx, rows, &ids, 1, 2, may_add);
    };
    let ids = Ids::new(ctx, &rows, is_header.then_some(&first), id, None)?;
    read_rows(ctx, rows, &ids, weight, first.width, may_add)
}

pub(super) fn read_rows<'a>(
    ctx: &mut ParseContext<'a>,
    mut rows: Rows<'a>,
    ids: &Ids,
    weight_column: usize,
    width: usize,
    may_add: bool,
) -> Result<(), ReadError> {
    let notation = Notation::of_columns(ctx, &rows, weight_column..=weight_column)?;
    let known = ctx.builder.names().count();
    let mut weights = vec![None; known];
    rows.for_each(ctx, |ctx, row, _| {
        let Some(id) = ids.of(ctx, row)? else { return Ok(()) };
        let (id, cell) = (&*id, row.value(weight_column)?);
        if id.is_empty() || row.cells.len() > width || row.width <= weight_column {
            bail!("expected {width} cells, with a vertex and its weight; correct the row");
        }
        let is_known = is_vertex(ctx, id);
        if !is_known && notation.weight(cell).is_ok_and(|weight| is_total(id, weight, &weights)) {
            ctx.warn_count("totalRows", 1, "rows that sum up the weights above them skipped");
            ctx.mark("totalRows");
            return Ok(());
        }
        if !is_known && !may_add {
            bail!(
                "the graph has no vertex {}; correct the row, or set {ID_COLUMN} or {NAME_ATTRIBUTE}",
                excerpt(id)
            );
        }
        let v = ctx.builder.word(id)?;
        ctx.mention(NameKind::Vertex, v, || row.unquoted(ids.column));
        if !is_known {
            ctx.mark("addedVertices");
        }
        weights.resize(weights.len().max(v as usize + 1), None);
        if cell.is_empty() {
            return Ok(());
        }
        let weight = notation.weight(cell)?;
        ctx.builder.set_weight(v, weight)?;
        if weights[v as usize].replace(weight).is_some_and(|earlier| earlier != weight) {
            bail!("{} has a different weight in an earlier row; keep one", excerpt(id));
        }
        Ok(())
    })?;
    if known > 0 && weights[..known].iter().all(Option::is_none) {
        bail!("no row weighs a vertex of the graph; check its ids, or set {ID_COLUMN}");
    }
    let unweighted = weights.iter().filter(|weight| weight.is_none()).count();
    ctx.warn_count("missingWeights", unweighted as u64, "vertices with no weight given weight 1");
    let added = "vertices that only the table of weights names, added with no edges";
    ctx.warn_count("addedVertices", (weights.len() - known) as u64, added);
    Ok(())
}

fn is_total(id: &str, weight: f64, weights: &[Option<f64>]) -> bool {
    headings::is_total(id) && (weights.iter().flatten().sum::<f64>() / weight - 1.0).abs() < 1e-6
}

/// The first row, whether it is a header, and the columns of the id and the weight. Leaves `rows` at
/// the first data.
fn find_columns<'a>(
    ctx: &mut ParseContext<'a>,
    rows: &mut Rows<'a>,
) -> Result<Option<(Row<'a>, bool, [usize; 2])>, ReadError> {
    let sample = rows.sample();
    let given = ctx.options.weight_attribute.as_deref().filter(|name| !name.is_empty());
    let top = || sample.iter().take(MAX_TITLE_ROWS + 1).filter(|row| row.filled() > 1);
    let has_number = |row: &Row| row.cells.iter().any(|cell| is_number(cell));
    let headed = top()
        .take_while(|row| given.is_some() || !has_number(row))
        .find_map(|row| Some((row, row.position_of(given.unwrap_or("weight"))?)));
    let Some(first) = headed.map(|(row, _)| row).or(top().next()) else { return Ok(None) };
    ctx.move_to_offset(first.position)?;
    *rows = rows.skipping(sample.partition_point(|row| row.position < first.position));
    let id = match ids::given(ctx, first) {
        // The heading may be meant for the table of items alone.
        Err(_) if ctx.options.vertices_path.is_some() => None,
        given => given?,
    };
    let naming = ids::naming_vertices(ctx, &sample);
    let columns = match (headed, given) {
        (Some((header, weight)), _) => {
            let id = id.or(ids::headed(header)).filter(|&id| id != weight).or(naming);
            [id.unwrap_or(usize::from(weight == 0)), weight]
        }
        (None, Some(given)) => {
            bail!("there is no column {}; check {WEIGHT_ATTRIBUTE}", excerpt(given))
        }
        (None, None) if first.cells.len() > 2 => {
            bail!(
                "it is unclear which column holds the weights; head it `weight`, or set {WEIGHT_ATTRIBUTE}"
            )
        }
        (None, None) if id.or(naming) == Some(1) => [1, 0],
        (None, None) => [0, 1],
    };
    let [id, weight] = columns.map(|column| first.cell(column));
    let is_header = headed.is_some() || !(is_vertex(ctx, id) || is_number(weight));
    *rows = rows.skipping(is_header.into());
    Ok(Some((first.clone(), is_header, columns)))
}
