//! Checks a solution straight from the definitions. It shares no logic with the solvers.

use std::collections::BTreeSet;

use crate::graph::{Adjacency, Name, Pin, Pins, Snapshot, Vertex, Weight};
use crate::problems::{Problem, ProblemOptions};

/// A solution as a user gives it.
pub enum NamedSolution {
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

/// Judges `solution`, which has the shape of `problem`, or returns a name that the graph lacks.
pub fn check(
    graph: &Snapshot,
    problem: Problem,
    options: &ProblemOptions,
    solution: &NamedSolution,
) -> Result<Verdict, Name> {
    let ProblemOptions { per_component, max_colors } = *options;
    let listed: Vec<&Name> = match solution {
        NamedSolution::Vertices(names) => names.iter().collect(),
        NamedSolution::Colors(pairs) => pairs.iter().map(|(name, _)| name).collect(),
        NamedSolution::Triangles(triangles) => triangles.iter().flatten().collect(),
    };
    let find = |name: &Name| graph.find(name).ok_or_else(|| name.clone());
    let listed: Vec<Vertex> = listed.into_iter().map(find).collect::<Result<_, _>>()?;
    let (pins, inside) = (graph.pins.of(problem), vec![false; graph.csr.vertex_count()]);
    let mut checker = Checker { graph, pins, inside, colors: Vec::new() };
    let mut repeated = None;
    for &v in &listed {
        if std::mem::replace(&mut checker.inside[v as usize], true) {
            repeated = repeated.or_else(|| checker.vertex("repeatedVertex", v, "is listed twice"));
        }
    }
    let size = checker.members().count() as Weight;
    let (value, violation) = match problem {
        Problem::VertexCover => (checker.weight(), checker.uncovered_edge()),
        Problem::IndependentSet => (checker.weight(), checker.adjacent_members()),
        Problem::ConnectedVertexCover => {
            (size, checker.uncovered_edge().or_else(|| checker.disconnection(per_component)))
        }
        Problem::Coloring => checker.coloring(&listed, solution),
        Problem::TrianglePacking => (listed.len() as Weight / 3, checker.packing(&listed)),
    };
    let excess = max_colors.filter(|&most| value > most.into()).map(|most| Violation {
        kind: "tooManyColors",
        message: format!("it has {value} colours, and at most {most} are allowed"),
        vertices: Vec::new(),
    });
    let violation = repeated.or(violation).or_else(|| checker.broken_pin()).or(excess);
    Ok(Verdict { value, violation })
}

struct Checker<'a> {
    graph: &'a Snapshot,
    /// Whether the solution mentions each vertex.
    inside: Vec<bool>,
    /// Each vertex's colour, if the solution is a colouring.
    colors: Vec<u64>,
    pins: &'a Pins,
}

impl Checker<'_> {
    fn members(&self) -> impl Iterator<Item = Vertex> {
        self.graph.csr.vertices().filter(|&v| self.has(v))
    }

    fn weight(&self) -> Weight {
        self.members().map(|v| self.graph.csr.weight(v)).sum()
    }

    fn uncovered_edge(&self) -> Option<Violation> {
        let ends = self.graph.csr.edges().find(|&(u, v)| !self.has(u) && !self.has(v))?;
        self.pair("uncoveredEdge", ends, "share an edge, and neither is in the cover")
    }

    fn adjacent_members(&self) -> Option<Violation> {
        let ends = self.graph.csr.edges().find(|&(u, v)| self.has(u) && self.has(v))?;
        self.pair("adjacentVertices", ends, "are both in the set, and adjacent")
    }

    fn disconnection(&self, per_component: bool) -> Option<Violation> {
        let ends = self.members_apart(per_component)?;
        self.pair("disconnected", ends, "are joined by no path within the cover")
    }

    /// Two members of a cover that should be joined within it, and are not.
    fn members_apart(&self, per_component: bool) -> Option<(Vertex, Vertex)> {
        let csr = &self.graph.csr;
        // Each member's piece of the cover, named by the piece's first vertex.
        let mut piece: Vec<Option<Vertex>> = vec![None; csr.vertex_count()];
        for root in self.members() {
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
            // Every edge has an end in the cover, so pieces of one component meet at a vertex outside it.
            csr.vertices().find_map(|v| two_pieces(&mut csr.neighbors(v)))
        } else {
            two_pieces(&mut csr.vertices())
        }
    }

    fn coloring(
        &mut self,
        listed: &[Vertex],
        solution: &NamedSolution,
    ) -> (Weight, Option<Violation>) {
        let NamedSolution::Colors(pairs) = solution else {
            panic!("the shape must suit the problem")
        };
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
        self.colors = colors;
        // Pins give the colours a meaning, so the unused ones below the highest count too.
        match used.last() {
            Some(highest) if !self.pins.is_empty() => (highest.saturating_add(1), violation),
            _ => (used.len() as Weight, violation),
        }
    }

    fn broken_pin(&self) -> Option<Violation> {
        self.pins.iter().find_map(|(&v, pin)| {
            let color = self.colors.get(v as usize).copied().unwrap_or_default();
            let fault = match pin {
                Pin::In if !self.has(v) => "is pinned in, but is not in the solution".into(),
                Pin::Out if self.has(v) => "is pinned out, but is in the solution".into(),
                Pin::Color(pinned) if color != u64::from(*pinned) => {
                    format!("is pinned to colour {pinned}, but has colour {color}")
                }
                Pin::Avoid(avoided) if avoided.iter().any(|&c| u64::from(c) == color) => {
                    format!("has colour {color}, which it is pinned to avoid")
                }
                _ => return None,
            };
            self.vertex("brokenPin", v, &fault)
        })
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
