//! What a solve returns.

use super::VertexId;
use crate::api::{Item, SolveResult};

/// A valid solution, with proof of how near it is to the optimum.
///
/// It serialises to the JSON of the protocol's solve result, which `nearopt verify` reads.
///
/// ```
/// use nearopt::{Graph, Problem};
///
/// let mut path = Graph::from_edges([("a", "b"), ("b", "c")])?;
/// let set = path.solve(Problem::IndependentSet)?;
/// assert_eq!((set.value(), set.bound(), set.is_optimal()), (2.0, 2.0, true));
/// assert!(set.vertices().eq(["a".into(), "c".into()]));
/// assert!(set.guarantees().any(|g| (g.class, g.formula) == ("forest", "OPT - k")));
/// # Ok::<(), nearopt::Error>(())
/// ```
#[derive(Clone, Debug, serde::Serialize)]
#[serde(transparent)]
pub struct Solution(pub(super) SolveResult);

/// A proved limit on a solution's value, in terms of the optimum OPT and of k, the fewest vertices
/// (or the least weight) whose deletion leaves a graph of the class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Guarantee<'a> {
    /// The class, as the protocol names it, such as `forest`.
    pub class: &'a str,
    /// The limit, such as `OPT + 2k`.
    pub formula: &'a str,
}

/// Why no solution beats a bound, in a form that a person can check.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reason<'a> {
    /// The kind of argument, as the protocol names it, such as `clique`.
    pub kind: &'a str,
    /// The argument, in words.
    pub message: &'a str,
    /// All the vertices that it needs.
    pub vertices: Vec<VertexId>,
    /// The bound that they show, which may be weaker than the solution's.
    pub bound: f64,
}

impl Solution {
    /// The solution's weight, or its number of vertices, colours or triangles.
    pub fn value(&self) -> f64 {
        self.0.value.number()
    }

    /// A proved limit on the optimum: a lower one when minimising, an upper one when maximising.
    pub fn bound(&self) -> f64 {
        self.0.bound.number()
    }

    /// Whether the bound equals the value.
    pub fn is_optimal(&self) -> bool {
        self.0.optimal
    }

    /// `None` if every weight is exact. Otherwise the value and bound are about rounded weights,
    /// and this is the most that rounding can have changed either.
    pub fn rounding_error(&self) -> Option<f64> {
        self.0.rounding.map(|rounding| rounding.max_error)
    }

    /// After a stable repair, how many vertices have another colour, side or triangle than in the
    /// last solution.
    pub fn moved(&self) -> Option<usize> {
        self.0.moved.as_ref().map(Vec::len)
    }

    /// The guarantees that are proved for this solution.
    pub fn guarantees(&self) -> impl Iterator<Item = Guarantee<'_>> {
        self.0.guarantees.iter().map(|g| Guarantee { class: g.class.0.name(), formula: &g.formula })
    }

    /// Present if the solve was asked to [explain](crate::SolveOptions::explain).
    pub fn reason(&self) -> Option<Reason<'_>> {
        self.0.reason.as_ref().map(|reason| Reason {
            kind: reason.kind,
            message: &reason.message,
            vertices: reason.vertices.iter().map(|id| VertexId::of(&id.0)).collect(),
            bound: reason.bound.number(),
        })
    }

    /// The vertices of a cover or an independent set. Empty for the other problems.
    pub fn vertices(&self) -> impl Iterator<Item = VertexId> {
        self.0.items().iter().filter_map(|item| match item {
            Item::Vertex(name) => Some(VertexId::of(name)),
            _ => None,
        })
    }

    /// Each vertex with its colour, counted from 0. Empty for the other problems.
    ///
    /// ```
    /// use std::collections::HashMap;
    /// use nearopt::{Graph, Problem};
    ///
    /// let coloring = Graph::from_edges([("Latin", "Algebra")])?.solve(Problem::Coloring)?;
    /// let day: HashMap<_, _> = coloring.colors().collect();
    /// assert_ne!(day[&"Latin".into()], day[&"Algebra".into()]);
    /// # Ok::<(), nearopt::Error>(())
    /// ```
    pub fn colors(&self) -> impl Iterator<Item = (VertexId, u32)> {
        self.0.items().iter().filter_map(|item| match item {
            Item::Colored(name, color) => Some((VertexId::of(name), *color)),
            _ => None,
        })
    }

    /// For an assignment, or with a capacity or balance: the weight of each colour.
    pub fn loads(&self) -> impl Iterator<Item = f64> {
        self.0.plan.iter().flat_map(|plan| &plan.loads).map(|load| load.number())
    }

    /// The vertices that an assignment leaves with no colour.
    pub fn omitted(&self) -> impl Iterator<Item = VertexId> {
        self.0.plan.iter().flat_map(|plan| &plan.omitted).flatten().map(|id| VertexId::of(&id.0))
    }

    /// The edges that lie within a colour of an assignment, each with its cost.
    pub fn clashes(&self) -> impl Iterator<Item = (VertexId, VertexId, f64)> {
        let clashes = self.0.plan.iter().flat_map(|plan| &plan.clashes).flatten();
        clashes.map(|(u, v, cost)| (VertexId::of(&u.0), VertexId::of(&v.0), cost.number()))
    }

    /// The triangles of a packing. Empty for the other problems.
    ///
    /// ```
    /// use nearopt::{Graph, Problem};
    ///
    /// let mut graph = Graph::from_edges([(1, 2), (2, 3), (1, 3), (3, 4)])?;
    /// let packing = graph.solve(Problem::TrianglePacking)?;
    /// assert!(packing.triangles().eq([[1.into(), 2.into(), 3.into()]]));
    /// # Ok::<(), nearopt::Error>(())
    /// ```
    pub fn triangles(&self) -> impl Iterator<Item = [VertexId; 3]> {
        self.0.items().iter().filter_map(|item| match item {
            Item::Triangle(corners) => Some(corners.each_ref().map(VertexId::of)),
            _ => None,
        })
    }
}
