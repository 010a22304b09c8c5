//! A vertex's pin for an assignment.

use std::fmt;
use std::sync::Arc;

use super::{Name, Pin};

/// A colour as a user refers to it. A name means nothing until a solve is given its colours.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Color {
    Number(u32),
    Named(Arc<str>),
}

/// For messages: a name is quoted.
impl fmt::Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Color::Number(number) => number.fmt(f),
            Color::Named(name) => write!(f, "{name:?}"),
        }
    }
}

/// All of these must hold.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rules {
    /// The vertex has this colour, and is not omitted.
    pub(crate) color: Option<Color>,
    /// If it has a colour, that is one of these.
    pub(crate) only: Option<Vec<Color>>,
    /// If it has a colour, that is none of these.
    pub(crate) avoid: Vec<Color>,
    /// It has the same colour as these vertices, or all are omitted.
    pub(crate) with: Vec<Name>,
    /// Its colour is later than theirs, where both have one.
    pub(crate) after: Vec<Name>,
}

impl Rules {
    /// Rules that ask nothing are no pin.
    pub(crate) fn into_pin(self) -> Option<Pin> {
        (self != Rules::default()).then(|| Pin::Rules(Arc::new(self)))
    }

    /// The other vertices that it names.
    pub(crate) fn vertices(&self) -> impl Iterator<Item = &Name> {
        self.with.iter().chain(&self.after)
    }

    /// The same rules, about only the vertices that are `kept`.
    pub(super) fn among(&self, kept: impl Fn(&Name) -> bool) -> Rules {
        let filtered = |names: &[Name]| names.iter().filter(|name| kept(name)).cloned().collect();
        Rules { with: filtered(&self.with), after: filtered(&self.after), ..self.clone() }
    }
}
