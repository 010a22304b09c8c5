//! Pins: which ones a problem takes, listing them, and reading them from a table.

use schemars::JsonSchema;
use serde::Serialize;

use super::{Choice, Error, ErrorKind, Id};
use crate::formats::{Contents, VertexTable};
use crate::graph::{MAX_GIVEN_COLOR, Pin, Pins, Snapshot};
use crate::problems::{Problem, Shape};
use crate::session::Document;

/// A pin, in the fields of the change that sets it.
#[derive(Default, Serialize, JsonSchema)]
#[serde(rename = "Pin")]
pub(super) struct ListedPin {
    #[serde(rename = "in", skip_serializing_if = "Option::is_none")]
    is_in: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    color: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    avoid: Option<Vec<u32>>,
}

impl From<&Pin> for ListedPin {
    fn from(pin: &Pin) -> Self {
        let none = ListedPin::default();
        match pin {
            Pin::In | Pin::Out => ListedPin { is_in: Some(*pin == Pin::In), ..none },
            Pin::Color(color) => ListedPin { color: Some(*color), ..none },
            Pin::Avoid(colors) => ListedPin { avoid: Some(colors.to_vec()), ..none },
        }
    }
}

#[derive(Serialize, JsonSchema)]
pub struct PinsResult {
    version: u64,
    /// By problem, and then by id.
    pins: Vec<PinChange>,
}

#[derive(Serialize, JsonSchema)]
struct PinChange {
    /// Always `pin`.
    op: &'static str,
    problem: Choice<Problem>,
    id: Id,
    #[serde(flatten)]
    pin: ListedPin,
}

impl PinsResult {
    /// The pins of one problem, or else of all.
    pub fn of(document: &Document, only: Option<Problem>) -> Self {
        let (graph, mut pins) = (&document.latest, Vec::new());
        for &problem in Problem::ALL.iter().filter(|&&it| only.is_none_or(|only| only == it)) {
            for (name, pin) in graph.named_pins(problem.into()) {
                let (problem, id) = (Choice(problem), Id(name.clone()));
                pins.push(PinChange { op: "pin", problem, id, pin: pin.into() });
            }
        }
        PinsResult { version: graph.version, pins }
    }
}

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
