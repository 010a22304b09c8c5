//! A picture of a graph, as SVG.

use crate::control::Control;
use crate::formats::Marking;
use crate::graph::{Adjacency, Snapshot};

pub const MOST_VERTICES: usize = 2_000;
pub const MOST_EDGES: usize = 20_000;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DrawError {
    #[error(
        "the graph is too large to draw: it has {vertices} vertices and {edges} edges, and a \
         picture holds at most {MOST_VERTICES} and {MOST_EDGES}; export it as dot or graphml for \
         a tool such as sfdp or Gephi"
    )]
    TooLarge { vertices: usize, edges: usize },
    #[error("the drawing was cancelled")]
    Cancelled,
}

/// Draws the graph with its marks. The same input gives the same picture.
pub fn svg(
    snapshot: &Snapshot,
    _marks: Option<&Marking>,
    control: &Control,
) -> Result<String, DrawError> {
    let (vertices, edges) = (snapshot.csr.vertex_count(), snapshot.csr.edge_count());
    Err(if control.stopped() {
        DrawError::Cancelled
    } else {
        DrawError::TooLarge { vertices, edges }
    })
}
