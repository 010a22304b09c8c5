//! The choices that a user holds fixed. Each problem has pins of its own.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Rules, Vertex};

/// The highest colour that a user may name. Solvers keep tables indexed by colour.
pub const MAX_GIVEN_COLOR: u32 = 65_535;

/// A choice that every solution must respect.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pin {
    /// The vertex is in the set.
    In,
    /// The vertex is not in the set, or is in no triangle.
    Out,
    /// The vertex has this colour.
    Color(u32),
    /// The vertex has none of these colours. A graph keeps them ascending and distinct.
    Avoid(Arc<[u32]>),
    /// The form in which a graph keeps any pin of an assignment.
    #[doc(hidden)]
    Rules(Arc<Rules>),
}

impl Pin {
    pub(crate) fn rules(&self) -> Option<&Rules> {
        if let Pin::Rules(rules) = self { Some(rules) } else { None }
    }
}

/// The pins of one problem.
pub type Pins = BTreeMap<Vertex, Pin>;

/// The problem that a pin belongs to. A graph knows problems only by number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PinGroup(pub u8);

/// The pins of all problems.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PinTable(BTreeMap<PinGroup, Pins>);

impl PinTable {
    pub fn of(&self, problem: impl Into<PinGroup>) -> &Pins {
        static NONE: Pins = Pins::new();
        self.0.get(&problem.into()).unwrap_or(&NONE)
    }

    pub fn count(&self) -> usize {
        self.0.values().map(Pins::len).sum()
    }

    /// Pins `v`, or with `None` frees it, and returns its earlier pin.
    pub fn set(
        &mut self,
        problem: impl Into<PinGroup>,
        v: Vertex,
        pin: Option<Pin>,
    ) -> Option<Pin> {
        let pins = self.0.entry(problem.into()).or_default();
        match pin {
            Some(pin) => pins.insert(v, pin),
            None => pins.remove(&v),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (PinGroup, Vertex, &Pin)> {
        self.0.iter().flat_map(|(&group, pins)| pins.iter().map(move |(&v, pin)| (group, v, pin)))
    }

    /// The pins that may name other vertices. The other problems' pins cost it nothing.
    pub fn rules(&self) -> impl Iterator<Item = (PinGroup, Vertex, &Rules)> {
        self.0.iter().flat_map(|(&group, pins)| {
            pins.iter().map_while(move |(&v, pin)| Some((group, v, pin.rules()?)))
        })
    }

    /// A problem for which `v` is pinned.
    pub(super) fn any_group_of(&self, v: Vertex) -> Option<PinGroup> {
        self.0.iter().find(|(_, pins)| pins.contains_key(&v)).map(|(&group, _)| group)
    }

    /// The same pins, after each vertex `v` has become `renumber(v)`.
    pub(super) fn renumbered(&self, renumber: impl Fn(Vertex) -> Vertex) -> PinTable {
        let renumbered =
            |pins: &Pins| pins.iter().map(|(&v, pin)| (renumber(v), pin.clone())).collect();
        PinTable(self.0.iter().map(|(&group, pins)| (group, renumbered(pins))).collect())
    }
}
