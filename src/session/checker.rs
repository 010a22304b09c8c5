//! Checks a solution straight from the definitions. It shares no logic with the solvers.

use std::collections::BTreeSet;

use crate::graph::{Adjacency, Name, Snapshot, Vertex, Weight};
use crate::problems::Problem;

/// A solution as a user gives it.
pub enum Proposal {
    Vertices(Vec<Name>),
    Colors(Vec<(Name, u64)>),
    Triangles(Vec<[Name; 3]>),
}

pub struct Verdict {
    /// In weight units for a weighted problem.
    pub value: Weight,
    pub violation: Option<Violation>,
}

/// The first fault found.
pub struct Violation {
    pub kind: &'static str,
    pub message: String,
    pub vertices: Vec<Name>,
}

/// Judges `proposal`, which has the shape of `problem`, or returns a name that the graph lacks.
pub fn check(
    graph: &Snapshot,
    problem: Problem,
    per_component: bool,
    proposal: &Proposal,
) -> Result<Verdict, Name> {
    let listed: Vec<&Name> = match proposal {
        Proposal::Vertices(names) => names.iter().collect(),
        Proposal::Colors(pairs) => pairs.iter().map(|(name, _)| name).collect(),
        Proposal::Triangles(triangles) => triangles.iter().flatten().collect(),
    };
    let find = |name: &Name| graph.find(name).ok_or_else(|| name.clone());
    let listed: Vec<Vertex> = listed.into_iter().map(find).collect::<Result<_, _>>()?;
    let mut checker = Checker { graph, inside: vec![false; graph.csr.vertex_count()] };
    let mut repeated = None;
    for &v in &listed {
        if std::mem::replace(&mut checker.inside[v as usize], true) {
            repeated = repeated.or_else(|| checker.vertex("repeatedVertex", v, "is listed twice"));
        }
    }
    let (value, violation) = match proposal {
        Proposal::Vertices(_) => checker.vertex_set(problem, per_component),
        Proposal::Colors(pairs) => checker.coloring(&listed, pairs),
        Proposal::Triangles(triangles) => (triangles.len() as Weight, checker.packing(&listed)),
    };
    Ok(Verdict { value, violation: repeated.or(violation) })
}

struct Checker<'a> {
    graph: &'a Snapshot,
    /// Whether the solution mentions each vertex.
    inside: Vec<bool>,
}

impl Checker<'_> {
    fn vertex_set(&self, problem: Problem, per_component: bool) -> (Weight, Option<Violation>) {
        let csr = &self.graph.csr;
        let members = csr.vertices().filter(|&v| self.has(v));
        let value = members.map(|v| if problem.is_weighted() { csr.weight(v) } else { 1 }).sum();
        let edge_with_both = |inside: bool| {
            csr.edges().find(|&(u, v)| self.has(u) == inside && self.has(v) == inside)
        };
        let violation = if problem == Problem::IndependentSet {
            let edge = edge_with_both(true);
            edge.and_then(|ends| {
                self.pair("adjacentVertices", ends, "are both in the set, and adjacent")
            })
        } else if let Some(ends) = edge_with_both(false) {
            self.pair("uncoveredEdge", ends, "share an edge, and neither is in the cover")
        } else if problem == Problem::ConnectedVertexCover {
            let apart = self.members_apart(per_component);
            apart.and_then(|ends| {
                self.pair("disconnected", ends, "are joined by no path within the cover")
            })
        } else {
            None
        };
        (value, violation)
    }

    /// Two members of a cover that should be joined within it, and are not.
    fn members_apart(&self, per_component: bool) -> Option<(Vertex, Vertex)> {
        let csr = &self.graph.csr;
        // Each member's piece of the cover, named by the piece's first vertex.
        let mut piece: Vec<Option<Vertex>> = vec![None; csr.vertex_count()];
        for root in csr.vertices().filter(|&v| self.has(v)) {
            let mut stack = vec![root];
            while let Some(v) = stack.pop() {
                if piece[v as usize].is_none() {
                    piece[v as usize] = Some(root);
                    stack.extend(csr.neighbors(v).filter(|&u| self.has(u)));
                }
            }
        }
        let two_pieces = |vertices: &mut dyn Iterator<Item = Vertex>| {
            let mut pieces = vertices.filter_map(|v| piece[v as usize]);
            let first = pieces.next()?;
            Some((first, pieces.find(|&other| other != first)?))
        };
        if per_component {
            // Every edge has an end in the cover, so pieces of one component meet at an outsider.
            csr.vertices().find_map(|v| two_pieces(&mut csr.neighbors(v)))
        } else {
            two_pieces(&mut csr.vertices())
        }
    }

    fn coloring(&self, listed: &[Vertex], pairs: &[(Name, u64)]) -> (Weight, Option<Violation>) {
        let csr = &self.graph.csr;
        let mut colors = vec![0; csr.vertex_count()];
        for (&v, &(_, color)) in listed.iter().zip(pairs) {
            colors[v as usize] = color;
        }
        let violation = match csr.vertices().find(|&v| !self.has(v)) {
            Some(v) => self.vertex("uncoloredVertex", v, "has no colour"),
            None => csr.edges().find(|&(u, v)| colors[u as usize] == colors[v as usize]).and_then(
                |ends| self.pair("sameColor", ends, "are adjacent, and have the same colour"),
            ),
        };
        let used: BTreeSet<u64> = pairs.iter().map(|&(_, color)| color).collect();
        (used.len() as Weight, violation)
    }

    fn packing(&self, corners: &[Vertex]) -> Option<Violation> {
        let mut sides = corners.chunks(3).flat_map(|t| [(t[0], t[1]), (t[1], t[2]), (t[0], t[2])]);
        let missing = sides.find(|&(u, v)| !self.graph.csr.has_edge(u, v))?;
        self.pair("missingEdge", missing, "are in one triangle, but share no edge")
    }

    fn has(&self, v: Vertex) -> bool {
        self.inside[v as usize]
    }

    fn vertex(&self, kind: &'static str, v: Vertex, fault: &str) -> Option<Violation> {
        let name = self.graph.name(v).clone();
        Some(Violation { kind, message: format!("vertex {name} {fault}"), vertices: vec![name] })
    }

    fn pair(&self, kind: &'static str, ends: (Vertex, Vertex), fault: &str) -> Option<Violation> {
        let (u, v) = (self.graph.name(ends.0).clone(), self.graph.name(ends.1).clone());
        Some(Violation {
            kind,
            message: format!("vertices {u} and {v} {fault}"),
            vertices: vec![u, v],
        })
    }
}
