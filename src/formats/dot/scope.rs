//! What the parser keeps about a graph or subgraph.

use std::borrow::Cow;

use crate::formats::condition::Verdict;
use crate::graph::Vertex;

/// What a subgraph keeps if it is opened again under its name.
pub(super) struct Subgraph<'a> {
    pub id: usize,
    pub members: Vec<Vertex>,
    /// The defaults that were set within it.
    pub defaults: Attributes<'a>,
}

/// A graph or subgraph that is open.
#[derive(Default)]
pub(super) struct Scope<'a> {
    pub id: usize,
    pub name: Option<Cow<'a, str>>,
    pub members: Vec<Vertex>,
    /// The defaults that were set within it.
    pub defaults: Attributes<'a>,
    /// The vertices before an edge sign whose other side is being read.
    pub tails: Option<Vec<Vertex>>,
    /// The edges of the statement being read, whose attributes come last.
    pub pending: Vec<(Vertex, Vertex)>,
}

/// Those that matter here.
#[derive(Default)]
pub(super) struct Attributes<'a> {
    pub weight: Option<Cow<'a, str>>,
    pub name: Option<Cow<'a, str>>,
    pub has_edge_weight: bool,
    /// What `where` makes of them.
    pub compared: Verdict,
    pub cost: Option<Cow<'a, str>>,
}
