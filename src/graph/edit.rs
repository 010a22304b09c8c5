//! What a user asks to change ([`Change`]), and the elementary steps that result ([`Edit`]).

use super::{GraphError, Name, Vertex, Weight};

#[derive(Clone, Debug, PartialEq)]
pub enum Change {
    AddEdge(Name, Name),
    RemoveEdge(Name, Name),
    /// A vertex that is there already only takes the weight, if one is given.
    AddVertex(Name, Option<f64>),
    RemoveVertex(Name),
    SetWeight(Name, f64),
}

/// One step in terms of slots. It carries all that a solution needs to take note of it later, when
/// the graph has moved on and the slots may hold other vertices.
#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    /// `lighter` is the smaller weight of the two ends.
    EdgeAdded {
        u: Vertex,
        v: Vertex,
        lighter: Weight,
    },
    EdgeRemoved {
        u: Vertex,
        v: Vertex,
        lighter: Weight,
    },
    /// The vertex has no edges yet.
    VertexAdded {
        v: Vertex,
        weight: Weight,
    },
    /// Follows an `EdgeRemoved` for each of its edges.
    VertexRemoved {
        v: Vertex,
        weight: Weight,
        name: Name,
    },
    WeightSet {
        v: Vertex,
        old: Weight,
        new: Weight,
    },
    /// The weight unit changes. Comes first in its batch: the weights in the rest of that batch, and
    /// all weights noted before it, mean nothing any more.
    Rescaled,
}

/// Why a batch was refused, and the position of the change at fault.
#[derive(Clone, Debug, PartialEq)]
pub struct RefusedChange {
    pub index: usize,
    pub error: GraphError,
}
