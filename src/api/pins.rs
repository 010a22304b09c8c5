//! Pins: which ones a problem takes, and reading them from a table.

use super::{Error, ErrorKind};
use crate::formats::{Contents, VertexTable};
use crate::graph::{MAX_GIVEN_COLOR, Pin, Pins, Snapshot};
use crate::problems::{Problem, Shape};

/// `pin` in the form that a graph stores, or else why `problem` cannot take it. Avoiding no colour
/// is no pin.
pub fn checked_pin(problem: Problem, pin: Pin) -> Result<Option<Pin>, String> {
    let takes = |what| Err(format!("for {}, a pin {what}", problem.name()));
    match (problem.spec().shape, pin) {
        (Shape::Vertices, pin @ (Pin::In | Pin::Out)) | (Shape::Triangles, pin @ Pin::Out) => {
            Ok(Some(pin))
        }
        (Shape::Colors, Pin::Color(color)) => Ok(Some(Pin::Color(checked_color(color.into())?))),
        (Shape::Colors, Pin::Avoid(colors)) => {
            let colors = colors.iter().map(|&color| checked_color(color.into()));
            let mut colors = colors.collect::<Result<Vec<u32>, _>>()?;
            colors.sort_unstable();
            colors.dedup();
            Ok((!colors.is_empty()).then(|| Pin::Avoid(colors.into())))
        }
        (Shape::Vertices, _) => takes("puts a vertex in or out, and has no colour"),
        (Shape::Colors, _) => takes("gives a colour, or colours to avoid"),
        (Shape::Triangles, _) => takes("can only keep a vertex out of every triangle"),
    }
}

pub(super) fn checked_color(color: u64) -> Result<u32, String> {
    u32::try_from(color).ok().filter(|&color| color <= MAX_GIVEN_COLOR).ok_or_else(|| {
        format!("the colour {color} is too large; number the colours from 0 to {MAX_GIVEN_COLOR}")
    })
}

/// Pins the vertices of `snapshot` as a file says: a table headed `vertex,pin`.
pub fn read_pins(
    contents: &Contents,
    problem: Problem,
    snapshot: &mut Snapshot,
) -> Result<(), Error> {
    let Some(table) = VertexTable::find(contents, &["pin"]) else {
        let message = "line 1: expected the header `vertex,pin`, and under it pins such as `in`, \
                       `out`, `2` or `not 0 4`";
        return Err(Error::new(ErrorKind::Parse, message));
    };
    let mut pins = Pins::new();
    table.read(|name, cell| {
        let Some(pin) = checked_pin(problem, parse_pin(cell)?)? else { return Ok(()) };
        let unknown = || format!("the graph has no vertex {name}; correct the row, or remove it");
        match pins.insert(snapshot.find(&name).ok_or_else(unknown)?, pin.clone()) {
            Some(earlier) if earlier != pin => {
                Err(format!("vertex {name} has another pin in an earlier row; keep one"))
            }
            _ => Ok(()),
        }
    })?;
    for (v, pin) in pins {
        snapshot.pins.set(problem, v, Some(pin));
    }
    Ok(())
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
