//! The table of an assignment's colours: a name in each row, and perhaps a capacity.

use std::sync::Arc;

use super::headings::{self, MAX_TITLE_ROWS};
use super::numbers::Notation;
use super::rows::{BLANKS, Row, Rows};
use super::writer::without_formula_guard;
use crate::formats::context::ParseContext;
use crate::formats::error::{bail, excerpt};
use crate::formats::words::is_number;
use crate::formats::{NameKind, ReadError};
use crate::graph::Name;

/// A name, with its capacity if it has one.
pub type ListedColor = (Arc<str>, Option<f64>);

/// What people call a colour. The plural ends in a further `s` or `es`.
const HEADINGS: [&str; 16] = [
    "name", "color", "colour", "period", "slot", "timeslot", "session", "sitting", "day", "shift",
    "batch", "bin", "group", "register", "channel", "id",
];

pub(super) fn is_color_heading(cell: &str) -> bool {
    let plain = headings::plain(cell);
    let rest = |heading| plain.strip_prefix(heading);
    HEADINGS.into_iter().filter_map(rest).any(|rest| ["", "s", "es", "name", "id"].contains(&rest))
}

pub fn read(ctx: &mut ParseContext) -> Result<Vec<ListedColor>, ReadError> {
    let mut rows = super::open(ctx, None)?;
    let ends_in_number = |row: &Row| row.width == 2 && is_number(row.cell(1));
    let sample = rows.sample();
    let is_headed =
        sample.first().is_some_and(|row| row.width == 2 && is_color_heading(row.cell(0)));
    // `Mon AM` and `Day 1` are names, so blanks part a name from a capacity only under a header.
    if rows.separator == BLANKS
        && !(is_headed && !ends_in_number(&sample[0]) && sample[1..].iter().all(ends_in_number))
    {
        rows = rows.parted_by(',');
    }
    let [names, capacities] = skip_header(&mut rows);
    let has_capacities = rows.sample().iter().any(|row| !row.cell(capacities).is_empty());
    let notation = Notation::of_columns(ctx, &rows, capacities..=capacities)?;
    let (mut colors, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
    rows.for_each(ctx, |ctx, row, _| {
        let (name, cell) = (without_formula_guard(row.value(names)?), row.value(capacities)?);
        if name.is_empty() {
            bail!("the colour has no name; give it one, or remove the row");
        } else if has_capacities && row.width <= capacities && !row.text.is_empty() {
            bail!("the row has no cell for a capacity; remove it if it is no colour, or add an empty cell for no limit");
        } else if names + capacities == 1
            && row.filled() > 2
            && is_number(&format!("{cell}.{}", row.cell(2)))
        {
            bail!("the row has two numbers; write one capacity, with no separator in it");
        }
        let capacity = (!matches!(cell, "" | "NA")).then(|| notation.weight(cell)).transpose();
        let Ok(capacity @ (None | Some(0.0..=f64::MAX))) = capacity else {
            bail!(
                "{} is no capacity; write a number from 0, or leave the cell empty",
                excerpt(cell)
            );
        };
        let sum = || colors.iter().map(|&(_, capacity)| capacity).sum::<Option<f64>>();
        if headings::is_total(name) && capacity.is_some() && capacity == sum() {
            ctx.warn_count("totalRows", 1, "rows that sum up the capacities above them skipped");
            ctx.mark("totalRows");
        } else if seen.insert(name.to_owned()) {
            colors.push((name.into(), capacity));
            if let Some(recorder) = &mut ctx.recorder {
                recorder.mention_name(row.unquoted(names), NameKind::Color, &Name::from_word(name));
            }
        } else {
            bail!(
                "an earlier row has the colour {} too; give each a name of its own",
                excerpt(name)
            );
        }
        Ok(())
    })?;
    let unlimited =
        colors.iter().filter(|(_, capacity)| has_capacities && capacity.is_none()).count();
    ctx.warn_count(
        "missingCapacities",
        unlimited as u64,
        "colours with no capacity taken to hold any load",
    );
    Ok(colors)
}

/// Leaves `rows` at the first colour, and returns the columns of the names and of the capacities.
fn skip_header(rows: &mut Rows) -> [usize; 2] {
    let sample = rows.sample();
    let has_digit = |cell: &str| cell.contains(|letter: char| letter.is_ascii_digit());
    let is_header = |row: &Row| match row.filled() {
        1 => is_color_heading(row.cell(0)),
        _ => {
            row.position_of("capacity").is_some() || !has_digit(row.cell(1)) && row.cell(1) != "NA"
        }
    };
    // A title stands alone in its row.
    let mut top = sample.iter().take(MAX_TITLE_ROWS + 1);
    let first_full = top.clone().position(|row| row.filled() > 1).unwrap_or(0);
    let Some(header) = top.nth(first_full).filter(|row| is_header(row)) else { return [0, 1] };
    *rows = rows.skipping(first_full + 1);
    let capacities = header.position_of("capacity").or(header.position_of("seats"));
    let others = || (0..header.width).filter(|&column| Some(column) != capacities);
    let named = header
        .position_of("name")
        .or(others().find(|&column| is_color_heading(header.cell(column))));
    let names = named.or(others().find(|&column| !header.cell(column).is_empty())).unwrap_or(0);
    [names, capacities.unwrap_or(names + 1)]
}
