//! Pins only delete vertices: those that are pinned, and those that are not adjacent to every vertex
//! that is pinned in. Deleting vertices raises no distance from a class, so the guarantees for the
//! rest hold for the whole graph.

use std::borrow::Cow;

use super::{Clique, weight_of};
use crate::graph::{Adjacency, Csr, Pin, Pins, Vertex, Weight};
use crate::problems::{Cause, Infeasible};

/// The graph on the vertices that the pins leave undecided.
pub struct Free<'a> {
    pub graph: Cow<'a, Csr>,
    /// The whole graph's vertex behind each of its own, ascending, unless they are the same.
    labels: Option<Vec<Vertex>>,
    pub pinned_in: Vec<Vertex>,
    /// The weight of those.
    pub secured: Weight,
}

impl<'a> Free<'a> {
    pub fn new(whole: &'a Csr, pins: &Pins) -> Result<Self, Infeasible> {
        let pinned_in = pinned_in(pins);
        check_adjacent(whole, &pinned_in)?;
        let is_free = |v: &Vertex| {
            !pins.contains_key(v) && pinned_in.iter().all(|&pinned| whole.has_edge(pinned, *v))
        };
        let labels = (!pins.is_empty()).then(|| Vec::from_iter(whole.vertices().filter(is_free)));
        let graph =
            labels.as_ref().map_or(Cow::Borrowed(whole), |it| Cow::Owned(whole.induced(it)));
        Ok(Free { graph, labels, secured: weight_of(whole, &pinned_in), pinned_in })
    }

    pub fn label(&self, v: Vertex) -> Vertex {
        self.labels.as_ref().map_or(v, |labels| labels[v as usize])
    }

    /// The clique of the whole graph, ascending, that `clique` makes with the pins.
    pub fn lift(&self, clique: &Clique) -> Clique {
        let mut members = Vec::from_iter(clique.members.iter().map(|&v| self.label(v)));
        members.extend(&self.pinned_in);
        members.sort_unstable();
        Clique { members, weight: self.secured + clique.weight }
    }

    /// Those of the whole graph's `vertices` that are free, by their numbers here.
    pub fn restrict(&self, vertices: &[Vertex]) -> Vec<Vertex> {
        let Some(labels) = &self.labels else { return vertices.to_vec() };
        vertices.iter().filter_map(|v| Some(labels.binary_search(v).ok()? as Vertex)).collect()
    }
}

pub fn pinned_in(pins: &Pins) -> Vec<Vertex> {
    pins.iter().filter(|(_, pin)| **pin == Pin::In).map(|(&v, _)| v).collect()
}

pub fn check_adjacent(graph: &impl Adjacency, pinned_in: &[Vertex]) -> Result<(), Infeasible> {
    for (i, &v) in pinned_in.iter().enumerate() {
        if let Some(&u) = pinned_in[..i].iter().find(|&&u| !graph.has_edge(u, v)) {
            return Err(Infeasible { cause: Cause::NonAdjacentPins, vertices: vec![u, v] });
        }
    }
    Ok(())
}
