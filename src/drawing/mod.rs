//! A picture of a graph, as SVG.

mod canvas;
mod clearance;
mod columns;
mod layout;
mod stress;
#[cfg(test)]
mod tests;

use crate::control::{Control, Stopped};
use crate::formats::{Marked, Marking, Styles};
use crate::graph::{Adjacency, Snapshot};
use canvas::{Canvas, Labels};

pub const MAX_VERTICES: usize = 2_000;
pub const MAX_EDGES: usize = 20_000;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DrawError {
    #[error(
        "the graph is too large to draw: it has {vertices} vertices and {edges} edges, and a \
         picture holds at most {MAX_VERTICES} and {MAX_EDGES}; export it as dot or graphml for \
         a tool such as sfdp or Gephi"
    )]
    TooLarge { vertices: usize, edges: usize },
    #[error("the drawing was cancelled")]
    Cancelled,
}

/// The picture of a plan has no edges.
pub fn admit(vertices: usize, edges: usize) -> Result<(), DrawError> {
    if vertices > MAX_VERTICES || edges > MAX_EDGES {
        return Err(DrawError::TooLarge { vertices, edges });
    }
    Ok(())
}

/// Draws the graph with its marks. The same input gives the same picture.
pub fn svg(
    snapshot: &Snapshot,
    marks: Option<&Marking>,
    control: &Control,
) -> Result<String, DrawError> {
    let graph = &snapshot.csr;
    if let Some(marks @ Marking { marked: Marked::Colors(colors), plan: Some(plan), .. }) = marks {
        admit(graph.vertex_count(), 0)?;
        return Ok(columns::Columns::new(snapshot, marks, colors, plan).to_string());
    }
    admit(graph.vertex_count(), graph.edge_count())?;
    let labels = Labels::of(snapshot);
    let footprints: Vec<_> = graph.vertices().map(|v| labels.footprint(v)).collect();
    let layout = layout::arrange(graph, &footprints, &mut control.unmetered())
        .map_err(|Stopped| DrawError::Cancelled)?;
    let styles = Styles::new(graph, marks);
    Ok(Canvas { snapshot, marks, styles, labels, layout }.to_string())
}
