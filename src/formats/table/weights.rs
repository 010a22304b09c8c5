//! The second table: a vertex and its weight in each row.

use super::cell_names::as_integer;
use super::headings::{self, MAX_TITLE_ROWS};
use super::numbers::Notation;
use super::rows::{Row, Rows};
use super::writer::without_formula_guard;
use crate::formats::ReadError;
use crate::formats::context::ParseContext;
use crate::formats::error::{bail, excerpt};
use crate::formats::words::is_number;

const ID_HEADINGS: [&str; 5] = ["id", "vertex", "node", "name", "label"];

/// `ctx` has the table and the graph's builder. A list of edges cannot name isolated vertices, so its
/// table of weights `may_add` them.
pub fn read(ctx: &mut ParseContext, may_add: bool) -> Result<(), ReadError> {
    let mut rows = super::open(ctx, None)?;
    let ([id_column, weight_column], width) = find_columns(ctx, &mut rows)?;
    let notation = Notation::of_columns(ctx, &rows, weight_column..=weight_column)?;
    let known = ctx.builder.names().count();
    let mut weights = vec![None; known];
    let mut row = Row::default();
    while rows.advance(ctx, &mut row)? {
        let (id, cell) = (without_formula_guard(row.value(id_column)?), row.value(weight_column)?);
        if id.is_empty() || row.cells.len() > width || row.width <= weight_column {
            bail!("expected {width} cells, with a vertex and its weight; correct the row");
        }
        let is_vertex = |name: &str| ctx.builder.names().find_word(name).is_some();
        let plain = as_integer(id).filter(|plain| is_vertex(plain) && !is_vertex(id));
        let id = plain.as_deref().unwrap_or(id);
        let is_known = is_vertex(id);
        if !is_known && notation.weight(cell).is_ok_and(|weight| is_total(id, weight, &weights)) {
            ctx.warn_count("totalRows", 1, "rows that sum up the weights above them skipped");
            continue;
        }
        if !is_known && !may_add {
            bail!(
                "the graph has no vertex {}; correct the row, or set {NAME_ATTRIBUTE}",
                excerpt(id)
            );
        }
        let v = ctx.builder.word(id)?;
        weights.resize(weights.len().max(v as usize + 1), None);
        if cell.is_empty() {
            continue;
        }
        let weight = notation.weight(cell)?;
        ctx.builder.set_weight(v, weight)?;
        if weights[v as usize].replace(weight).is_some_and(|earlier| earlier != weight) {
            bail!("{} has a different weight in an earlier row; keep one", excerpt(id));
        }
    }
    if known > 0 && weights[..known].iter().all(Option::is_none) {
        bail!("no row weighs a vertex of the graph; check the ids in the table");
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

/// The columns of the id and the weight, and the table's width. Leaves `rows` at the first data.
fn find_columns<'a>(
    ctx: &mut ParseContext<'a>,
    rows: &mut Rows<'a>,
) -> Result<([usize; 2], usize), ReadError> {
    let sample = rows.sample();
    let given = ctx.options.weight_attribute.as_deref().filter(|name| !name.is_empty());
    let top = || sample.iter().take(MAX_TITLE_ROWS + 1).filter(|row| row.filled() > 1);
    let has_number = |row: &Row| row.cells.iter().any(|cell| is_number(cell));
    let headed = top()
        .take_while(|row| given.is_some() || !has_number(row))
        .find_map(|row| Some((row, row.position_of(given.unwrap_or("weight"))?)));
    let Some(first) = headed.map(|(row, _)| row).or(top().next()) else { return Ok(([0, 1], 2)) };
    ctx.move_to_offset(first.position)?;
    *rows = rows.skipping(sample.partition_point(|row| row.position < first.position));
    let columns = match (headed, given) {
        (Some((header, weight)), _) => {
            let id = ID_HEADINGS.iter().find_map(|heading| header.position_of(heading));
            [id.filter(|&id| id != weight).unwrap_or(usize::from(weight == 0)), weight]
        }
        (None, Some(given)) => {
            bail!("there is no column {}; check {WEIGHT_ATTRIBUTE}", excerpt(given))
        }
        (None, None) if first.cells.len() > 2 => {
            bail!(
                "it is unclear which column holds the weights; head it `weight`, or set {WEIGHT_ATTRIBUTE}"
            )
        }
        (None, None) => [0, 1],
    };
    let is_vertex = ctx.builder.names().find_word(first.cell(0)).is_some();
    if headed.is_some() || !(is_vertex || is_number(first.cell(1))) {
        rows.read(&mut Row::default())?;
    }
    Ok((columns, first.width))
}
