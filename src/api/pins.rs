//! Pins: their fields in JSON, which ones a problem takes, and listing them.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::colors::unnamed;
use super::values::ids;
use super::{Choice, GivenColor, Id};
use crate::graph::{Color, MAX_GIVEN_COLOR, Name, Pin, Rules};
use crate::problems::{Problem, Shape};
use crate::session::Document;

/// A pin, in the fields of the change that sets it.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename = "Pin", deny_unknown_fields)]
pub struct ListedPin {
    #[serde(rename = "in", skip_serializing_if = "Option::is_none")]
    pub is_in: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub color: Option<GivenColor>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub avoid: Option<Vec<GivenColor>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub only: Option<Vec<GivenColor>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub with: Option<Vec<Id>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub after: Option<Vec<Id>>,
}

impl From<&Pin> for ListedPin {
    fn from(pin: &Pin) -> Self {
        let (none, number) =
            (ListedPin::default(), |&color: &u32| GivenColor::Number(color.into()));
        let colors = |colors: &[Color]| colors.iter().map(GivenColor::from).collect();
        let vertices = |names: &[Name]| (!names.is_empty()).then(|| ids(names.to_vec()));
        match pin {
            Pin::In | Pin::Out => ListedPin { is_in: Some(*pin == Pin::In), ..none },
            Pin::Color(color) => ListedPin { color: Some(number(color)), ..none },
            Pin::Avoid(colors) => {
                ListedPin { avoid: Some(colors.iter().map(number).collect()), ..none }
            }
            Pin::Rules(rules) => ListedPin {
                is_in: None,
                color: rules.color.as_ref().map(GivenColor::from),
                avoid: (!rules.avoid.is_empty()).then(|| colors(&rules.avoid)),
                only: rules.only.as_deref().map(colors),
                with: vertices(&rules.with),
                after: vertices(&rules.after),
            },
        }
    }
}

/// The field at fault, and what is wrong with it.
type Fault = (&'static str, String);

impl ListedPin {
    /// As [`checked_pin`].
    pub fn checked(self, problem: Problem) -> Result<Option<Pin>, Fault> {
        let ListedPin { is_in, color, avoid, only, with, after } = self;
        let side = is_in.map(|is_in| ("in", Ok(if is_in { Pin::In } else { Pin::Out })));
        let of_assignment =
            [("only", only.is_some()), ("with", with.is_some()), ("after", after.is_some())];
        let further = of_assignment.into_iter().find(|&(_, is_given)| is_given);
        if problem.may_omit() && side.is_none() {
            if color.is_none() && avoid.is_none() && further.is_none() {
                return Err((
                    "color",
                    "give it, or any of `only`, `avoid`, `with` and `after`".into(),
                ));
            }
            let colors = |field, given: Vec<GivenColor>| {
                given
                    .into_iter()
                    .map(stored)
                    .collect::<Result<Vec<_>, _>>()
                    .map_err(|fault| (field, fault))
            };
            let names =
                |given: Option<Vec<Id>>| given.into_iter().flatten().map(|id| id.0).collect();
            let rules = Rules {
                color: color.map(stored).transpose().map_err(|fault| ("color", fault))?,
                only: only.map(|only| colors("only", only)).transpose()?,
                avoid: colors("avoid", avoid.unwrap_or_default())?,
                with: names(with),
                after: names(after),
            };
            return Ok(rules.into_pin());
        } else if let Some((field, _)) = further.filter(|_| !problem.may_omit()) {
            return Err((field, "it needs the problem assignment".into()));
        }
        let number = |color| match stored(color)? {
            Color::Number(number) => Ok(number),
            Color::Named(name) => Err(unnamed(&name)),
        };
        let given = [
            side,
            color.map(|color| ("color", number(color).map(Pin::Color))),
            avoid.map(|all| {
                ("avoid", all.into_iter().map(number).collect::<Result<_, _>>().map(Pin::Avoid))
            }),
        ];
        let checked = given.into_iter().flatten().map(|(field, pin)| {
            pin.and_then(|pin| checked_pin(problem, pin)).map_err(|advice| (field, advice))
        });
        match checked.collect::<Result<Vec<_>, Fault>>()?.as_mut_slice() {
            [pin] => Ok(pin.take()),
            [] if problem.spec().shape == Shape::Colors => {
                Err(("color", "give either it or `avoid`".into()))
            }
            [] => Err(("in", "this `op` requires it".into())),
            _ => Err(("avoid", "give either it or `color`".into())),
        }
    }
}

fn stored(color: GivenColor) -> Result<Color, String> {
    match color {
        GivenColor::Number(number) => checked_color(number).map(Color::Number),
        GivenColor::Named(name) => Ok(Color::Named(name)),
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
        (_, pin @ (Pin::Color(_) | Pin::Avoid(_) | Pin::Rules(_))) if problem.may_omit() => {
            ListedPin::from(&pin).checked(problem).map_err(|(_, advice)| advice)
        }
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
