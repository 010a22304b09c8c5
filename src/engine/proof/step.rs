//! The steps of a certificate. `protocol/certificates.md` defines each, and says why it is sound.

use serde::Serialize;

use crate::graph::{Vertex, Weight};

/// It serialises to the certificate's JSON. A vertex is the snapshot's dense one, or a higher number
/// that a struction has introduced.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Step {
    /// A vertex, then in turn a neighbour to swap in and the vertex that this forces.
    Exclude(Vec<Vertex>),
    /// The centre, and each new vertex followed by the neighbours that it stands for.
    Struction(Vertex, Vec<Vec<Vertex>>),
    /// The first vertex is merged into the second.
    Twin(Vertex, Vertex),
    /// A vertex's worth, and the price of each edge beyond its first.
    Price(Weight, Weight),
    Connect(()),
    Split(Vec<Vertex>),
    /// On one vertex, or on the corners of a triangle.
    Branch(Vec<Vertex>),
    Cliques(Vec<Piece>),
    /// Vertices that go one by one, each bounded by its remaining neighbours.
    Peel(Vec<Vertex>),
    /// Vertices that go together, once the complement around them is bounded.
    Complement(Vec<Vertex>),
    /// The number that stands for one, and each vertex's dual.
    Duals(u32, Vec<(Vertex, u32)>),
    Clique(Vec<Vertex>),
    /// The apex, and each vertex with its shadow.
    Mycielski(Vertex, Vec<[Vertex; 2]>),
    Join(()),
    Independence(Vec<Vertex>),
    Refute(Refutation),
    RefutePinned(Refutation),
    /// The weight below which a vertex counts for nothing towards the colours that a capacity needs.
    Weights(Weight),
    TotalCapacity(()),
    /// Cliques with more vertices than there are colours.
    Overfull(Vec<Vec<Vertex>>),
}

/// An amount, and the sets of vertices that it is charged to: a clique, a conflict or an obstruction.
pub type Piece = (Weight, Vec<Vec<Vertex>>);

/// A clause proof that `colors` are too few.
#[derive(Clone, Debug, Serialize)]
pub struct Refutation {
    pub colors: u32,
    /// Its vertices are given the first colours, in order.
    pub clique: Vec<Vertex>,
    /// The literal `v * colors + c + 1` says that the vertex `v` has the colour `c`.
    pub clauses: Vec<(Vec<i64>, Source)>,
}

/// Why a clause holds.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub enum Source {
    /// The ends of an edge do not both have one colour.
    Edge,
    /// This vertex has a colour.
    Vertex(Vertex),
    /// With all its literals false, unit propagation on these earlier clauses ends in a conflict.
    Propagation(Vec<u32>),
}

impl Step {
    /// About how many numbers it holds.
    pub fn size(&self) -> usize {
        let total = |lists: &Vec<Vec<Vertex>>| lists.iter().map(Vec::len).sum::<usize>();
        2 + match self {
            Step::Exclude(list)
            | Step::Split(list)
            | Step::Branch(list)
            | Step::Clique(list)
            | Step::Peel(list)
            | Step::Complement(list)
            | Step::Independence(list) => list.len(),
            Step::Struction(_, sets) | Step::Overfull(sets) => total(sets),
            Step::Cliques(pieces) => pieces.iter().map(|piece| 2 + total(&piece.1)).sum(),
            Step::Duals(_, duals) => 2 * duals.len(),
            Step::Mycielski(_, shadows) => 2 * shadows.len(),
            Step::Refute(proof) | Step::RefutePinned(proof) => 4 * proof.clauses.len(),
            Step::Weights(_) | Step::TotalCapacity(()) => 0,
            Step::Twin(..) | Step::Price(..) | Step::Connect(()) | Step::Join(()) => 0,
        }
    }
}
