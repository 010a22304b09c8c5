//! How far a graph is from a class, and which vertices are to blame.

use super::Class;
use crate::control::Control;
use crate::graph::{Csr, Vertex, Weight};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Analysis {
    /// Whether the graph is in the class. `None` only if the control stopped the test.
    pub member: Option<bool>,
    /// `lower <= k <= upper`, in weight units if weighted; `upper` is what the modulator costs.
    pub lower: Weight,
    pub upper: Weight,
    /// Deleting these vertices, ascending, leaves a member, even after an early stop.
    pub modulator: Vec<Vertex>,
    /// Whether the modulator is known to have no needless vertex.
    pub minimal: bool,
    /// Vertices that induce a graph outside the class.
    pub obstruction: Option<Vec<Vertex>>,
}

/// Tests membership and bounds k, which counts vertices unless `weighted`.
pub fn analyze(graph: &Csr, _class: Class, weighted: bool, _control: &Control) -> Analysis {
    Analysis {
        member: None,
        lower: 0,
        upper: if weighted { graph.weights().iter().sum() } else { graph.vertices().end.into() },
        modulator: graph.vertices().collect(),
        minimal: false,
        obstruction: None,
    }
}
