//! A solution, and what is proved of it.

use super::Guarantee;
use crate::graph::{Snapshot, Vertex, Weight};

/// The colour of a vertex that has none.
pub const NO_COLOR: u32 = u32::MAX;

/// A solution over a snapshot's dense vertices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Solution {
    Vertices(Vec<Vertex>),
    /// Each vertex's colour, or [`NO_COLOR`] where the problem allows that.
    Colors(Vec<u32>),
    Triangles(Vec<[Vertex; 3]>),
}

/// What a solution consists of. Each is a variant of [`Solution`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Vertices,
    Colors,
    Triangles,
}

/// What a solution says of one vertex of an editable graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    /// Not in the solution, or an unused slot.
    Absent,
    Member,
    Color(u32),
    /// Ascending, and the same for all three vertices.
    Triangle([Vertex; 3]),
}

impl Entry {
    pub fn of_membership(is_member: bool) -> Self {
        if is_member { Entry::Member } else { Entry::Absent }
    }
}

/// How good a solution is, and what is proved of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Summary {
    pub value: Weight,
    pub bound: Weight,
    pub guarantees: Vec<Guarantee>,
}

impl Solution {
    /// The solution over the snapshot's dense vertices, from the entry of each slot.
    pub fn from_entries(
        shape: Shape,
        snapshot: &Snapshot,
        entry: impl Fn(Vertex) -> Entry,
    ) -> Solution {
        let (mut members, mut colors, mut triangles) = (Vec::new(), Vec::new(), Vec::new());
        let dense = |slot| snapshot.vertex_in(slot).expect("a triangle's slots are in use");
        for (v, &slot) in (0..).zip(&snapshot.slots) {
            match entry(slot) {
                Entry::Member => members.push(v),
                Entry::Color(color) => colors.push(color),
                Entry::Triangle(corners) if corners[0] == slot => {
                    triangles.push(corners.map(dense))
                }
                Entry::Absent if shape == Shape::Colors => colors.push(NO_COLOR),
                Entry::Triangle(_) | Entry::Absent => {}
            }
        }
        match shape {
            Shape::Vertices => Solution::Vertices(members),
            Shape::Colors => Solution::Colors(colors),
            Shape::Triangles => Solution::Triangles(triangles),
        }
    }

    /// This and the next two are for a solver, which is given only solutions of its own shape.
    pub fn vertices(&self) -> &[Vertex] {
        let Solution::Vertices(vertices) = self else { panic!("not a set of vertices") };
        vertices
    }

    pub fn colors(&self) -> &[u32] {
        let Solution::Colors(colors) = self else { panic!("not a colouring") };
        colors
    }

    pub fn triangles(&self) -> &[[Vertex; 3]] {
        let Solution::Triangles(triangles) = self else { panic!("not a packing") };
        triangles
    }
}
