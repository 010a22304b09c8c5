//! Reading pins from a table.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::pins::{checked_color, checked_pin};
use super::{Error, ErrorKind};
use crate::formats::{Contents, VertexTable};
use crate::graph::{Color, Name, Pin, Pins, Rules, Snapshot, Vertex};
use crate::problems::{Palette, Problem, ProblemOptions};

/// Pins the vertices of `snapshot` as a file says: a table headed `vertex,pin`.
pub fn read_pins(
    contents: &Contents,
    problem: Problem,
    options: &ProblemOptions,
    snapshot: &mut Snapshot,
) -> Result<(), Error> {
    let palette = options.colors.as_ref();
    let Some(table) = VertexTable::find(contents, &["pin"]) else {
        let examples = match palette {
            Some(_) => "`Mon`, `not Mon`, `only Mon`, `with Physics` or `after Theory`",
            None => "`in`, `out`, `2` or `not 0 4`",
        };
        let message = format!(
            "line 1: expected the header `vertex,pin`, and under it pins such as {examples}"
        );
        return Err(Error::new(ErrorKind::Parse, message));
    };
    let pins = match palette {
        Some(palette) => read_rules(table, palette, snapshot)?,
        None => read_single_pins(table, problem, snapshot)?,
    };
    for (v, pin) in pins {
        snapshot.pins.set(problem, v, Some(pin));
    }
    Ok(())
}

fn find(snapshot: &Snapshot, name: &Name) -> Result<Vertex, String> {
    snapshot
        .find(name)
        .ok_or_else(|| format!("the graph has no vertex {name}; correct the row, or remove it"))
}

fn read_single_pins(
    table: VertexTable,
    problem: Problem,
    snapshot: &Snapshot,
) -> Result<Pins, Error> {
    let mut pins = Pins::new();
    table.read(|name, cell| {
        let Some(pin) = checked_pin(problem, parse_pin(cell)?)? else { return Ok(()) };
        match pins.insert(find(snapshot, &name)?, pin.clone()) {
            Some(earlier) if earlier != pin => {
                Err(format!("vertex {name} has another pin in an earlier row; keep one"))
            }
            _ => Ok(()),
        }
    })?;
    Ok(pins)
}

fn parse_pin(cell: &str) -> Result<Pin, String> {
    let text = cell.to_lowercase();
    let words: Vec<&str> = text.split([' ', ',', ';']).filter(|word| !word.is_empty()).collect();
    let unclear = || format!("{cell:?} is no pin; write `in`, `out`, a colour, or as in `not 0 4`");
    let color = |word: &&str| checked_color(VertexTable::whole_number(word).ok_or_else(unclear)?);
    match &words[..] {
        ["in"] => Ok(Pin::In),
        ["out"] => Ok(Pin::Out),
        [word] => color(word).map(Pin::Color),
        ["not", words @ ..] => words.iter().map(color).collect::<Result<_, _>>().map(Pin::Avoid),
        _ => Err(unclear()),
    }
}

/// For an assignment, a row names one colour or vertex, and a vertex's rows add up.
fn read_rules(table: VertexTable, palette: &Palette, snapshot: &Snapshot) -> Result<Pins, Error> {
    let mut all: BTreeMap<Vertex, Rules> = BTreeMap::new();
    table.read(|name, cell| {
        let v = find(snapshot, &name)?;
        let ((word, rest), mut rules) = (split_rule(cell, palette), Rules::default());
        let other = || find(snapshot, &Name::from_word(rest)).map(|u| snapshot.name(u).clone());
        match word {
            "only" => rules.only = Some(vec![color_in(rest, palette)?]),
            "not" => rules.avoid.push(color_in(rest, palette)?),
            "with" => rules.with.push(other()?),
            "after" => rules.after.push(other()?),
            _ => {
                let advice = ". A pin is a colour, or starts with `only`, `not`, `with` or `after`";
                rules.color = Some(color_in(cell, palette).map_err(|fault| fault + advice)?);
            }
        }
        let own = all.entry(v).or_default();
        let numbers = [&own.color, &rules.color].map(|color| color.as_ref().map(|it| palette.find(it)));
        if matches!(&numbers, [Some(earlier), Some(later)] if earlier != later) {
            return Err(format!("vertex {name} has another colour in an earlier row; keep one, or write `only` before each"));
        }
        own.color = rules.color.or(own.color.take());
        rules.only.into_iter().for_each(|only| own.only.get_or_insert_default().extend(only));
        own.avoid.extend(rules.avoid);
        own.with.extend(rules.with);
        own.after.extend(rules.after);
        Ok(())
    })?;
    Ok(all.into_iter().map(|(v, rules)| (v, Pin::Rules(Arc::new(rules)))).collect())
}

/// The word that starts a rule, and the colour or vertex after it. A plain colour has no such word.
pub(super) fn split_rule<'a>(cell: &'a str, palette: &Palette) -> (&'static str, &'a str) {
    let (first, rest) = cell.split_once(char::is_whitespace).unwrap_or((cell, ""));
    let word =
        ["only", "not", "with", "after"].into_iter().find(|word| word.eq_ignore_ascii_case(first));
    word.filter(|_| palette.find_name(cell).is_none())
        .map_or(("", cell), |word| (word, rest.trim_start()))
}

/// The colour that a cell names. It is a name if a colour has that name, and otherwise a number.
pub(super) fn color_in(cell: &str, palette: &Palette) -> Result<Color, String> {
    let number = VertexTable::whole_number(cell).and_then(|number| number.try_into().ok());
    let color = match (palette.find_name(cell), number) {
        (None, Some(number)) => Color::Number(number),
        _ => Color::Named(crate::formats::without_formula_guard(cell).into()),
    };
    palette.find(&color).map(|_| color)
}
