//! The graph that a Rust program edits and solves.

use std::fmt;
use std::path::Path;

use petgraph::visit::{EdgeRef, IntoEdgeReferences, IntoNodeIdentifiers, NodeIndexable};

use super::{Solution, SolveOptions, VertexId};
use crate::api::{
    self, Change, Control, Document, Error, FileRole, GraphBuilder, Limits, Loaded, Pin, Problem,
    ReadOptions, Settings, Source, Warning,
};

/// A simple undirected graph with vertex weights, and the solutions found for it so far.
///
/// After an edit, a solve repairs the last solution of its problem instead of starting again. A
/// clone takes those solutions with it, and is independent from then on.
///
/// ```
/// use nearopt::{Graph, Problem};
///
/// let mut graph = Graph::from_edges([("a", "b"), ("b", "c")])?;
/// assert_eq!(graph.solve(Problem::Coloring)?.value(), 2.0);
///
/// let mut what_if = graph.clone();
/// what_if.add_edge("a", "c")?;
/// assert_eq!(what_if.solve(Problem::Coloring)?.value(), 3.0);
/// assert_eq!(graph.solve(Problem::Coloring)?.value(), 2.0);
/// # Ok::<(), nearopt::Error>(())
/// ```
pub struct Graph {
    document: Document,
    warnings: Vec<String>,
}

impl Graph {
    /// A graph with no vertices.
    pub fn new() -> Self {
        Graph::build([], []).expect("an empty graph is within every limit")
    }

    /// The graph of these edges. Every vertex weighs 1. Repeated edges are merged and self-loops
    /// dropped, with a [warning](Graph::warnings).
    ///
    /// ```
    /// let graph = nearopt::Graph::from_edges([(1, 2), (2, 3), (2, 1)])?;
    /// assert_eq!((graph.vertex_count(), graph.edge_count()), (3, 2));
    /// assert_eq!(graph.warnings().len(), 1);
    /// # Ok::<(), nearopt::Error>(())
    /// ```
    pub fn from_edges<U, V>(edges: impl IntoIterator<Item = (U, V)>) -> Result<Self, Error>
    where
        U: Into<VertexId>,
        V: Into<VertexId>,
    {
        Graph::build([], edges.into_iter().map(|(u, v)| (u.into(), v.into())))
    }

    /// A copy of any graph of petgraph 0.8. Each vertex's id is its node's index, and it weighs 1.
    /// The directions of edges are ignored.
    ///
    /// ```
    /// use nearopt::{Graph, Problem};
    /// use petgraph::graph::{NodeIndex, UnGraph};
    ///
    /// let star = UnGraph::<(), ()>::from_edges([(0, 1), (0, 2), (0, 3)]);
    /// let cover = Graph::from_petgraph(&star)?.solve(Problem::VertexCover)?;
    /// assert!(cover.vertices().eq([NodeIndex::<u32>::new(0).into()]));
    /// # Ok::<(), nearopt::Error>(())
    /// ```
    pub fn from_petgraph<G>(graph: G) -> Result<Self, Error>
    where
        G: IntoNodeIdentifiers + IntoEdgeReferences + NodeIndexable,
    {
        let id = |node| VertexId::from(graph.to_index(node));
        let edges = graph.edge_references().map(|edge| (id(edge.source()), id(edge.target())));
        Graph::build(graph.node_identifiers().map(id), edges)
    }

    /// Reads a file in any format that the `nearopt` command recognises by content, or a session
    /// that [`Graph::save`] wrote.
    ///
    /// ```
    /// let graph = nearopt::Graph::read("examples/exams.txt")?;
    /// assert_eq!(graph.vertex_count(), 15);
    /// # Ok::<(), nearopt::Error>(())
    /// ```
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (source, options) = (Source::Path(path.as_ref()), ReadOptions::default());
        let loaded = api::read(source, options, &Settings::default(), &Control::default())?;
        let is_session = loaded.report.saved_results.is_some();
        let mut graph = Graph::loaded(loaded);
        let role = if is_session { FileRole::Session } else { FileRole::Graph };
        graph.document.sources.add(role, path.as_ref().into());
        Ok(graph)
    }

    /// Writes the graph with its pins and each problem's last solution, for [`Graph::read`]. The
    /// file is replaced whole or not at all.
    ///
    /// ```
    /// use nearopt::{Graph, Problem, Repair, SolveOptions};
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let path = folder.path().join("plan.nearopt");
    ///
    /// let mut graph = Graph::from_edges([("a", "b"), ("b", "c")])?;
    /// let before = graph.solve(Problem::VertexCover)?;
    /// graph.save(&path)?;
    /// let stable = SolveOptions::new(Problem::VertexCover).repair(Repair::Stable);
    /// assert!(Graph::read(&path)?.solve_with(&stable)?.vertices().eq(before.vertices()));
    /// # Ok::<(), nearopt::Error>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let (path, results) = (path.as_ref(), self.document.last_results());
        let snapshot = self.document.latest.clone().snapshot();
        api::check_output(path, "`path`", &self.document.sources, &[FileRole::Session])
            .and_then(|()| {
                api::replace_file(path, |out| {
                    api::save(&snapshot, &results, &Control::default(), out)
                })
            })
            .map_err(|error| error.at(path.display()))
    }

    fn build(
        vertices: impl IntoIterator<Item = VertexId>,
        edges: impl IntoIterator<Item = (VertexId, VertexId)>,
    ) -> Result<Self, Error> {
        let mut builder = GraphBuilder::new(Limits::default());
        for id in vertices {
            builder.vertex(id.0)?;
        }
        for (u, v) in edges {
            let (u, v) = (builder.vertex(u.0)?, builder.vertex(v.0)?);
            builder.edge(u, v)?;
        }
        api::build(builder, api::BuildOptions::default(), &Control::default()).map(Graph::loaded)
    }

    fn loaded(loaded: Loaded) -> Self {
        let mut document = Document::new(loaded.snapshot);
        document.restore(loaded.report.saved_results.unwrap_or_default());
        Graph { document, warnings: messages(loaded.report.warnings) }
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.document.latest.counts().0
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.document.latest.counts().1
    }

    /// What the last load or edit merged, dropped or rounded, as messages for people.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Adds an edge, and any end that is missing. Does nothing if the edge is there, and fails if
    /// its ends are the same.
    pub fn add_edge(
        &mut self,
        u: impl Into<VertexId>,
        v: impl Into<VertexId>,
    ) -> Result<(), Error> {
        self.edit(Change::AddEdge(u.into().0, v.into().0))
    }

    /// Removes an edge. Like every edit that fails, it then leaves the graph as it was.
    ///
    /// ```
    /// use nearopt::{ErrorKind, Graph};
    ///
    /// let mut graph = Graph::from_edges([(1, 2), (2, 3)])?;
    /// graph.remove_edge(2, 1)?;
    /// assert_eq!(graph.remove_edge(1, 3).unwrap_err().kind(), ErrorKind::UnknownEdge);
    /// assert_eq!(graph.edge_count(), 1);
    /// # Ok::<(), nearopt::Error>(())
    /// ```
    pub fn remove_edge(
        &mut self,
        u: impl Into<VertexId>,
        v: impl Into<VertexId>,
    ) -> Result<(), Error> {
        self.edit(Change::RemoveEdge(u.into().0, v.into().0))
    }

    /// Adds a vertex of weight 1. Does nothing if it is there.
    pub fn add_vertex(&mut self, id: impl Into<VertexId>) -> Result<(), Error> {
        self.edit(Change::AddVertex(id.into().0, None))
    }

    /// Removes a vertex with its edges. Fails if there is no such vertex.
    pub fn remove_vertex(&mut self, id: impl Into<VertexId>) -> Result<(), Error> {
        self.edit(Change::RemoveVertex(id.into().0))
    }

    /// Puts a vertex in a group, all of whose members are adjacent. Adds the group and the vertex if
    /// they are missing. Groups have ids of the same kind as vertices.
    ///
    /// ```
    /// let mut graph = nearopt::Graph::new();
    /// for student in ["ann", "bob"] {
    ///     graph.add_member(student, "Algebra")?;
    ///     graph.add_member(student, "Physics")?;
    /// }
    /// graph.remove_member("ann", "Physics")?; // Bob still takes both.
    /// assert_eq!(graph.edge_count(), 1);
    /// graph.remove_group("bob")?;
    /// assert_eq!(graph.edge_count(), 0);
    /// # Ok::<(), nearopt::Error>(())
    /// ```
    pub fn add_member(
        &mut self,
        group: impl Into<VertexId>,
        id: impl Into<VertexId>,
    ) -> Result<(), Error> {
        self.edit(Change::AddMember { group: group.into().0, vertex: id.into().0 })
    }

    /// Takes a vertex out of a group, with those of the group's edges at it that no other group
    /// needs and that were not also added as edges. Fails if it is no member.
    pub fn remove_member(
        &mut self,
        group: impl Into<VertexId>,
        id: impl Into<VertexId>,
    ) -> Result<(), Error> {
        self.edit(Change::RemoveMember { group: group.into().0, vertex: id.into().0 })
    }

    /// Removes a group, as [`Graph::remove_member`] would each member. Fails if there is none.
    pub fn remove_group(&mut self, group: impl Into<VertexId>) -> Result<(), Error> {
        self.edit(Change::RemoveGroup(group.into().0))
    }

    /// Sets a vertex's weight, which must be finite and not negative. Only vertex cover and
    /// independent set use weights.
    ///
    /// ```
    /// use nearopt::{Graph, Problem};
    ///
    /// let mut graph = Graph::from_edges([("hub", "a"), ("hub", "b")])?;
    /// graph.set_weight("hub", 2.5)?;
    /// assert_eq!(graph.solve(Problem::VertexCover)?.value(), 2.0);
    /// assert_eq!(graph.solve(Problem::IndependentSet)?.value(), 2.5);
    /// # Ok::<(), nearopt::Error>(())
    /// ```
    pub fn set_weight(&mut self, id: impl Into<VertexId>, weight: f64) -> Result<(), Error> {
        self.edit(Change::SetWeight(id.into().0, weight))
    }

    /// Holds a choice fixed for `problem`, in place of any earlier pin of that vertex. Value and
    /// bound are then about the solutions that respect the pins; if there are none, a solve fails
    /// as [`Infeasible`](crate::ErrorKind::Infeasible).
    ///
    /// ```
    /// use nearopt::{Graph, Pin, Problem};
    ///
    /// let mut star = Graph::from_edges([("hub", "a"), ("hub", "b")])?;
    /// star.pin(Problem::VertexCover, "hub", Pin::Out)?;
    /// assert_eq!(star.solve(Problem::VertexCover)?.value(), 2.0);
    /// star.unpin(Problem::VertexCover, "hub")?;
    /// assert_eq!(star.solve(Problem::VertexCover)?.value(), 1.0);
    /// # Ok::<(), nearopt::Error>(())
    /// ```
    pub fn pin(
        &mut self,
        problem: Problem,
        id: impl Into<VertexId>,
        pin: Pin,
    ) -> Result<(), Error> {
        let pin = api::checked_pin(problem, pin).map_err(|why| Error::invalid_param("pin", why))?;
        self.edit(Change::SetPin(problem.into(), id.into().0, pin))
    }

    /// Frees a vertex again. Does nothing if it has no pin for `problem`.
    pub fn unpin(&mut self, problem: Problem, id: impl Into<VertexId>) -> Result<(), Error> {
        self.edit(Change::SetPin(problem.into(), id.into().0, None))
    }

    fn edit(&mut self, change: Change) -> Result<(), Error> {
        let result = api::edit(&mut self.document, [change].into(), Limits::default())?;
        self.warnings = messages(result.warnings);
        Ok(())
    }

    /// The default solve: a fixed amount of work, with the same answer on any machine.
    pub fn solve(&mut self, problem: Problem) -> Result<Solution, Error> {
        self.solve_with(&SolveOptions::new(problem))
    }

    /// Solves on this thread. After a time limit or a cancel, it returns the best solution so far.
    pub fn solve_with(&mut self, options: &SolveOptions) -> Result<Solution, Error> {
        options.solve(&mut self.document).map(Solution)
    }
}

fn messages(warnings: Vec<Warning>) -> Vec<String> {
    warnings.iter().map(|warning| warning.message.to_string()).collect()
}

impl Default for Graph {
    fn default() -> Self {
        Graph::new()
    }
}

impl Clone for Graph {
    fn clone(&self) -> Self {
        Graph { document: self.document.fork(), warnings: self.warnings.clone() }
    }
}

impl fmt::Debug for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Graph {{ vertices: {}, edges: {} }}", self.vertex_count(), self.edge_count())
    }
}
