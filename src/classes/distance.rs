//! Lower bounds on k, the distance from each class, that survive edits.

use super::Class;
use crate::control::Meter;
use crate::graph::{Adjacency, Edit, Snapshot, Weight};

/// Packings of obstructions, grown only as far as callers need.
#[derive(Clone, Debug)]
pub struct Distance {
    weighted: bool,
}

impl Distance {
    /// With `weighted` false, k counts vertices.
    pub fn new(weighted: bool) -> Self {
        Distance { weighted }
    }

    /// A proven lower bound on k, raised toward `target` as far as `meter` allows. Takes constant
    /// time when the target is met already, and otherwise resumes where the last search stopped.
    pub fn raise(
        &mut self,
        _graph: &impl Adjacency,
        _class: Class,
        _target: Weight,
        _meter: &mut Meter,
    ) -> Weight {
        0
    }

    /// Drops what `edit` may have destroyed.
    pub fn note(&mut self, _edit: &Edit) {}

    /// Moves from the snapshot's dense vertices to the slots of the graph it was taken from.
    pub fn move_to_slots(&mut self, _snapshot: &Snapshot) {}
}
