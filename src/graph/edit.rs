//! What a user asks to change ([`Change`]), and the elementary steps that result ([`Edit`]).

use std::sync::Arc;

use super::{GraphError, Name, Pin, PinGroup, Snapshot, Vertex, Weight};

#[derive(Clone, Debug)]
pub enum Change {
    AddEdge(Name, Name),
    /// An edge that is there already only takes the cost.
    AddEdgeWithCost(Name, Name, f64),
    RemoveEdge(Name, Name),
    /// A vertex that is there already only takes the weight, if one is given.
    AddVertex(Name, Option<f64>),
    RemoveVertex(Name),
    SetWeight(Name, f64),
    /// `None` frees the vertex.
    SetPin(PinGroup, Name, Option<Pin>),
    AddMember {
        group: Name,
        vertex: Name,
    },
    RemoveMember {
        group: Name,
        vertex: Name,
    },
    RemoveGroup(Name),
    /// The graph takes the whole state of `target`, by the fewest edits. Vertices are matched by
    /// name. With `keeps_pins`, those that survive keep each pin that `target` does not replace.
    Become {
        target: Arc<Snapshot>,
        keeps_pins: bool,
    },
}

/// One step in terms of slots. It carries all that a solution needs to record it later, when the
/// graph has changed again and the slots may hold other vertices.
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
    /// Follows a `PinSet` for each of its pins, and an `EdgeRemoved` for each of its edges.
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
    /// `old` and `new` differ. A solution is given only the pins of its own problem.
    PinSet {
        group: PinGroup,
        v: Vertex,
        old: Option<Pin>,
        new: Option<Pin>,
    },
    /// The weight unit changes. Comes first in its batch: the weights in the rest of that batch, and
    /// all weights recorded before it, mean nothing any more.
    Rescaled,
}

/// Why a batch was refused, and the position of the change at fault.
#[derive(Clone, Debug, PartialEq)]
pub struct RefusedChange {
    pub index: usize,
    pub error: GraphError,
}
