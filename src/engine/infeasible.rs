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
}

impl Infeasible {
    pub fn disconnected(vertices: Vec<Vertex>) -> Self {
        Infeasible { cause: Cause::Disconnected, vertices }
    }
}
