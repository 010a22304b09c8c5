//! The solutions that a solve may go on from. Vertices here are a snapshot's dense ones.

use super::Solution;
use crate::graph::{Vertex, Weight};

/// A valid solution and a true bound for the very graph being solved.
#[derive(Clone, Debug)]
pub struct Start {
    pub solution: Solution,
    pub bound: Weight,
    /// Whether only a few edits separate it from a solution that had a default solve's effort.
    pub is_after_few_edits: bool,
}

/// A solution from elsewhere, which may be invalid and may break pins.
#[derive(Clone, Debug)]
pub struct Given {
    /// Of the problem's shape. A set lists no vertex twice, and triangles share none. Colours are
    /// at most [`MAX_GIVEN_COLOR`](crate::graph::MAX_GIVEN_COLOR).
    pub solution: Solution,
    /// The vertices that it says nothing of, ascending. Placing them is no move, and their entries
    /// in a list of colours mean nothing.
    pub unknown: Vec<Vertex>,
}
