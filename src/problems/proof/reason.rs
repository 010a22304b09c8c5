//! An argument for a bound, in a form that a person can check.

use crate::graph::{Vertex, Weight};

pub struct Reason {
    pub argument: Argument,
    /// The bound that the argument shows, which may be weaker than the one that it was to explain.
    pub bound: Weight,
    /// All that the argument needs.
    pub vertices: Vec<Vertex>,
    /// Sets of those vertices, as each argument says.
    pub groups: Vec<Vec<Vertex>>,
}

pub enum Argument {
    /// For the problems about a cover or its complement. Every cover holds the vertices that `pins`
    /// force and the `cut_vertices`, and needs `weight` more of the rest.
    Cover { pins: Vec<Vertex>, cut_vertices: Vec<Vertex>, rest: CoverArgument, weight: Weight },
    /// The vertices are all adjacent.
    Clique,
    /// The vertices are a cycle of odd length, in order.
    OddCycle,
    /// The one vertex is pinned to the highest colour.
    PinnedColor,
    /// The one vertex is pinned to avoid all colours below the highest.
    AvoidedColors,
    /// A search shows that the vertices need that many colours. The one group is a clique of them.
    ColoringSearch { uses_pins: bool },
    /// A heavier clique would need this `degree` beside the vertices that are pinned in, and so lie
    /// among the vertices. The groups, if any, colour those. With no degree, even all are too light.
    CliqueLimit { pinned_in: Vec<Vertex>, degree: Option<usize> },
    /// Each triangle has one of the `hubs`, or lies within one group.
    Triangles { hubs: Vec<Vertex> },
}

pub enum CoverArgument {
    /// The groups are cliques, each with a share of its vertices' weight.
    Cliques { shares: Vec<Weight> },
    /// A search shows it, for the one group.
    Search,
}
