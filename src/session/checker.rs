//! Checks a solution straight from the definitions. It shares no logic with the solvers.

use std::collections::BTreeSet;

use super::plan_checker;
use crate::graph::{Adjacency, Name, Pin, Pins, Snapshot, Vertex, Weight};
use crate::problems::{Problem, ProblemOptions};

const MAX_VIOLATIONS: usize = 10_000;

/// A solution as a user gives it.
pub enum NamedSolution {
    Vertices(Vec<Name>),
    Colors(Vec<(Name, u64)>),
    Triangles(Vec<[Name; 3]>),
}

pub struct Verdict {
    /// In weight units for a weighted problem.
    pub value: Weight,
    /// The first [`MAX_VIOLATIONS`].
    pub violations: Vec<Violation>,
    pub violation_count: u64,
}

pub struct Violation {
    pub kind: &'static str,
    pub message: String,
    pub vertices: Vec<Vertex>,
    /// Whether it is about the edge between its two vertices.
    pub is_about_edge: bool,
}

/// Why a solution cannot be judged.
#[derive(Debug)]
pub enum Unusable {
    UnknownVertex(Name),
    BadPin(String),
}

/// Judges `solution`, which has the shape of `problem`.
pub fn check(
    graph: &Snapshot,
    problem: Problem,
    options: &ProblemOptions,
    solution: &NamedSolution,
) -> Result<Verdict, Unusable> {
    let ProblemOptions { per_component, max_colors, .. } = *options;
    let listed: Vec<&Name> = match solution {
        NamedSolution::Vertices(names) => names.iter().collect(),
        NamedSolution::Colors(pairs) => pairs.iter().map(|(name, _)| name).collect(),
        NamedSolution::Triangles(triangles) => triangles.iter().flatten().collect(),
    };
    let find = |name: &Name| graph.find(name).ok_or_else(|| Unusable::UnknownVertex(name.clone()));
    let listed: Vec<Vertex> = listed.into_iter().map(find).collect::<Result<_, _>>()?;
    let (pins, inside) = (graph.pins.of(problem), vec![false; graph.csr.vertex_count()]);
    let mut checker = Checker { graph, pins, inside, colors: Vec::new() };
    let mut found = Findings { graph, violations: Vec::new(), count: 0 };
    for &v in &listed {
        if std::mem::replace(&mut checker.inside[v as usize], true) {
            found.vertex("repeatedVertex", v, "is listed twice");
        }
    }
    if let NamedSolution::Colors(pairs) = solution {
        checker.colors = vec![None; graph.csr.vertex_count()];
        listed.iter().zip(pairs).for_each(|(&v, pair)| checker.colors[v as usize] = Some(pair.1));
    }
    let value = match problem {
        Problem::Assignment => {
            plan_checker::assignment(graph, options, &checker.colors, &mut found)
        }
        Problem::VertexCover => {
            checker.uncovered_edges(&mut found);
            checker.weight()
        }
        Problem::IndependentSet => {
            checker.adjacent_members(&mut found);
            checker.weight()
        }
        Problem::Clique => {
            checker.members_without_edge(&mut found);
            checker.weight()
        }
        Problem::ConnectedVertexCover => {
            checker.uncovered_edges(&mut found);
            if let Some(ends) = checker.members_apart(per_component) {
                found.pair("disconnected", ends, "are joined by no path within the cover");
            }
            checker.members().count() as Weight
        }
        Problem::Coloring => checker.coloring(&mut found),
        Problem::TrianglePacking => checker.packing(&listed, &mut found),
    };
    checker.broken_pins(&mut found);
    if options.is_plan() {
        plan_checker::overfull_colors(graph, options, &checker.colors, &mut found);
    }
    for (v, rules) in pins.iter().filter_map(|(&v, pin)| Some((v, pin.rules()?))) {
        plan_checker::broken_rules(graph, options, &checker.colors, (v, rules), &mut found)
            .map_err(|fault| {
                Unusable::BadPin(format!(
                    "the pin of vertex {} cannot be used: {fault}",
                    graph.name(v)
                ))
            })?;
    }
    if let Some(most) = max_colors.filter(|&most| value > most.into()) {
        let message = || format!("it has {value} colours, and at most {most} are allowed");
        found.set("tooManyColors", &[], message);
    }
    Ok(Verdict { value, violations: found.violations, violation_count: found.count })
}

pub(super) struct Findings<'a> {
    graph: &'a Snapshot,
    violations: Vec<Violation>,
    count: u64,
}

impl Findings<'_> {
    pub fn set(
        &mut self,
        kind: &'static str,
        vertices: &[Vertex],
        message: impl FnOnce() -> String,
    ) {
        self.add(kind, vertices, false, message);
    }

    fn add(
        &mut self,
        kind: &'static str,
        vertices: &[Vertex],
        is_about_edge: bool,
        message: impl FnOnce() -> String,
    ) {
        self.count += 1;
        if self.violations.len() < MAX_VIOLATIONS {
            let (message, vertices) = (message(), vertices.to_vec());
            self.violations.push(Violation { kind, message, vertices, is_about_edge });
        }
    }

    pub fn vertex(&mut self, kind: &'static str, v: Vertex, fault: &str) {
        let graph = self.graph;
        self.set(kind, &[v], || format!("vertex {} {fault}", graph.name(v)));
    }

    pub fn pair(&mut self, kind: &'static str, (u, v): (Vertex, Vertex), fault: &str) {
        let graph = self.graph;
        self.add(kind, &[u, v], graph.csr.has_edge(u, v), || {
            format!("vertices {} and {} {fault}", graph.name(u), graph.name(v))
        });
    }
}

struct Checker<'a> {
    graph: &'a Snapshot,
    /// Whether the solution mentions each vertex.
    inside: Vec<bool>,
    /// Each vertex's colour, if the solution is a colouring.
    colors: Vec<Option<u64>>,
    pins: &'a Pins,
}

impl Checker<'_> {
    fn members(&self) -> impl Iterator<Item = Vertex> {
        self.graph.csr.vertices().filter(|&v| self.has(v))
    }

    fn weight(&self) -> Weight {
        self.members().map(|v| self.graph.csr.weight(v)).sum()
    }

    fn uncovered_edges(&self, found: &mut Findings) {
        for ends in self.graph.csr.edges().filter(|&(u, v)| !self.has(u) && !self.has(v)) {
            found.pair("uncoveredEdge", ends, "share an edge, and neither is in the cover");
        }
    }

    fn adjacent_members(&self, found: &mut Findings) {
        for ends in self.graph.csr.edges().filter(|&(u, v)| self.has(u) && self.has(v)) {
            found.pair("adjacentVertices", ends, "are both in the set, and adjacent");
        }
    }

    /// A large set can lack a quadratic number of edges, so those that are not listed are counted.
    fn members_without_edge(&self, found: &mut Findings) {
        let (csr, members) = (&self.graph.csr, Vec::from_iter(self.members()));
        for (i, &u) in members.iter().enumerate() {
            let later = &members[i + 1..];
            if found.violations.len() == MAX_VIOLATIONS {
                let adjacent = csr.neighbors(u).filter(|&v| u < v && self.has(v)).count();
                found.count += (later.len() - adjacent) as u64;
                continue;
            }
            for &v in later.iter().filter(|&&v| !csr.has_edge(u, v)) {
                found.pair("missingEdge", (u, v), "are both in the clique, but share no edge");
            }
        }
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

    fn coloring(&self, found: &mut Findings) -> Weight {
        let (csr, colors) = (&self.graph.csr, &self.colors);
        for v in csr.vertices().filter(|&v| !self.has(v)) {
            found.vertex("uncoloredVertex", v, "has no colour");
        }
        for (u, v) in csr.edges() {
            if self.has(u) && colors[u as usize] == colors[v as usize] {
                found.pair("sameColor", (u, v), "are adjacent, and have the same colour");
            }
        }
        let used: BTreeSet<u64> = colors.iter().flatten().copied().collect();
        // Pins give the colours a meaning, so the unused ones below the highest count too.
        match used.last() {
            Some(highest) if !self.pins.is_empty() => highest.saturating_add(1),
            _ => used.len() as Weight,
        }
    }

    fn broken_pins(&self, found: &mut Findings) {
        for (&v, pin) in self.pins {
            let fault = match (pin, self.colors.get(v as usize).copied().flatten()) {
                (Pin::In, _) if !self.has(v) => "is pinned in, but is not in the solution".into(),
                (Pin::Out, _) if self.has(v) => "is pinned out, but is in the solution".into(),
                (Pin::Color(pinned), Some(color)) if color != u64::from(*pinned) => {
                    format!("is pinned to colour {pinned}, but has colour {color}")
                }
                (Pin::Avoid(avoided), Some(color))
                    if avoided.iter().any(|&c| u64::from(c) == color) =>
                {
                    format!("has colour {color}, which it is pinned to avoid")
                }
                _ => continue,
            };
            found.vertex("brokenPin", v, &fault);
        }
    }

    fn packing(&self, corners: &[Vertex], found: &mut Findings) -> Weight {
        let sides = corners.chunks(3).flat_map(|t| [(t[0], t[1]), (t[1], t[2]), (t[0], t[2])]);
        for missing in sides.filter(|&(u, v)| !self.graph.csr.has_edge(u, v)) {
            found.pair("missingEdge", missing, "are in one triangle, but share no edge");
        }
        corners.len() as Weight / 3
    }

    fn has(&self, v: Vertex) -> bool {
        self.inside[v as usize]
    }
}
