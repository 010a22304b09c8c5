//! Why no solution exists.

use crate::graph::Vertex;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Infeasible {
    pub cause: Cause,
    /// A few vertices that show it, as each cause says.
    pub vertices: Vec<Vertex>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// Edges lie in several components, so no cover is connected. Two vertices with edges in
    /// different components, or none if finding them would take a pass over the graph.
    Disconnected,
    /// The pins of two adjacent vertices cannot both hold.
    AdjacentPins,
    /// Two vertices that are pinned into a clique share no edge.
    NonAdjacentPins,
    /// Vertices pinned out of a connected cover separate two vertices that it must hold.
    SeparatingPins,
    /// A vertex pinned into a connected cover has no path to the rest of it.
    UnreachablePin,
    /// The pins of these vertices leave one of them no colour, and it must have one.
    NoColorLeft,
    /// These vertices cannot have colours in the order that their pins ask for.
    Disordered,
    /// These vertices are pinned to colours that cannot hold them all.
    Overfull,
    /// These vertices must have one colour, and no colour can hold them.
    TooHeavy,
    /// All vertices must have colours, and together they weigh more than the colours hold.
    TooLittleCapacity,
    /// A search shows that the capacities cannot be kept, with the pins of these vertices.
    NoPacking,
    /// A solution may exist, but none that keeps the capacities and the pins was found.
    NotFound,
}

impl Infeasible {
    pub fn disconnected(vertices: Vec<Vertex>) -> Self {
        Infeasible { cause: Cause::Disconnected, vertices }
    }
}
