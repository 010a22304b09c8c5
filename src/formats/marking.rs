//! A solution or modulator to show on an exported graph.

use std::sync::Arc;

use crate::graph::Vertex;

#[derive(Clone, Debug, PartialEq)]
pub struct Marking {
    /// One line above the picture, such as "Vertex cover of weight 14, optimal".
    pub caption: String,
    pub marked: Marked,
    /// The vertices that show why no solution is better, ascending. A picture puts a ring round each.
    pub reason: Vec<Vertex>,
    /// For colours whose loads matter.
    pub plan: Option<PlanMarks>,
}

/// The lists but the last are by colour.
#[derive(Clone, Debug, PartialEq)]
pub struct PlanMarks {
    pub names: Option<Arc<[Arc<str>]>>,
    pub loads: Vec<f64>,
    pub capacities: Vec<Option<f64>>,
    /// The vertices that share their colour with a neighbour.
    pub clashing: Vec<Vertex>,
}

impl PlanMarks {
    pub fn title(&self, color: u32) -> String {
        match &self.names {
            _ if color as usize >= self.loads.len() => "left out".into(),
            Some(names) => names[color as usize].to_string(),
            None => format!("colour {color}"),
        }
    }
}

impl Marking {
    /// The cell of a table for a vertex whose mark is `value`.
    pub(super) fn cell(&self, value: f64) -> String {
        match self.plan.as_ref().and_then(|plan| plan.names.as_ref()) {
            Some(names) => super::as_cell(&names[value as usize]),
            None => (value as u64).to_string(),
        }
    }
}

/// All vertices are a snapshot's dense ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Marked {
    /// `title` names the set in the legend: "cover", "independent set", "modulator".
    Vertices {
        title: String,
        vertices: Vec<Vertex>,
    },
    /// Each vertex's colour, from 0, or `u32::MAX` if it has none.
    Colors(Vec<u32>),
    Triangles(Vec<[Vertex; 3]>),
}
