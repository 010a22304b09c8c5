//! The problems with pins, by exhaustive search, for graphs of about ten vertices.

use std::collections::BTreeSet;

use super::optimum::{is_connected_per_component, is_independent, masks, members, optimum, reach};
use crate::graph::{Adjacency, Csr, Pin, Pins, Vertex, Weight};
use crate::problems::{Problem, Shape, Solution};

/// A problem on a graph, with everything that decides which solutions are valid.
#[derive(Debug)]
pub struct Instance<'a> {
    pub graph: &'a Csr,
    pub problem: Problem,
    pub pins: &'a Pins,
    pub per_component: bool,
}

impl Instance<'_> {
    /// OPT, or `None` if no solution respects the pins.
    pub fn optimum(&self) -> Option<Weight> {
        let Instance { graph, problem, pins, .. } = *self;
        match problem.spec().shape {
            Shape::Vertices => {
                let values = self.valid_sets().map(|set| self.set_value(set));
                if problem.maximizes() { values.max() } else { values.min() }
            }
            Shape::Colors if pins.is_empty() => Some(optimum(graph, problem)),
            Shape::Colors => self.fewest_colors(),
            Shape::Triangles => {
                let free: Vec<Vertex> =
                    graph.vertices().filter(|v| !pins.contains_key(v)).collect();
                Some(optimum(&graph.induced(&free), problem))
            }
        }
    }

    /// The value of `solution`, or `None` if it is not valid. Colours may have gaps.
    pub fn value_of(&self, solution: &Solution) -> Option<Weight> {
        let Instance { graph, pins, .. } = *self;
        match solution {
            Solution::Vertices(vertices) => {
                let set = distinct(vertices)?;
                self.is_valid_set(&masks(graph), set).then(|| self.set_value(set))
            }
            Solution::Colors(colors) => {
                let is_valid = colors.len() == graph.vertex_count()
                    && graph.edges().all(|(u, v)| colors[u as usize] != colors[v as usize])
                    && graph.vertices().all(|v| self.allows(v, colors[v as usize]));
                let used: BTreeSet<u32> = colors.iter().copied().collect();
                let highest = used.last().filter(|_| !pins.is_empty());
                is_valid.then(|| highest.map_or(used.len() as Weight, |&c| Weight::from(c) + 1))
            }
            Solution::Triangles(triangles) => {
                distinct(triangles.as_flattened())?;
                let is_allowed = |&[a, b, c]: &[Vertex; 3]| {
                    let sides = [(a, b), (b, c), (c, a)];
                    sides.iter().all(|(u, v)| graph.has_edge(*u, *v) && !pins.contains_key(u))
                };
                triangles.iter().all(is_allowed).then_some(triangles.len() as Weight)
            }
        }
    }

    /// For a problem whose solution is a set: the fewest of the `known` vertices that must change
    /// sides to make `set` valid. Both are bit masks.
    pub fn fewest_moves(&self, set: u64, known: u64) -> Option<u32> {
        self.valid_sets().map(|valid| ((valid ^ set) & known).count_ones()).min()
    }

    fn valid_sets(&self) -> impl Iterator<Item = u64> {
        let rows = masks(self.graph);
        (0..1 << rows.len()).filter(move |&set| self.is_valid_set(&rows, set))
    }

    fn is_valid_set(&self, rows: &[u64], set: u64) -> bool {
        let others = ((1 << rows.len()) - 1) & !set;
        let is_connected = || match self.per_component {
            true => is_connected_per_component(rows, set),
            false => members(set).next().is_none_or(|v| reach(rows, v, set) == set),
        };
        let suits_edges = match self.problem {
            Problem::Clique => members(set).all(|v| set & !rows[v] == 1 << v),
            Problem::IndependentSet => is_independent(rows, set),
            _ => is_independent(rows, others),
        };
        suits_edges
            && self.pins.iter().all(|(&v, pin)| (set >> v & 1 == 1) == (*pin == Pin::In))
            && (self.problem != Problem::ConnectedVertexCover || is_connected())
    }

    fn set_value(&self, set: u64) -> Weight {
        let weight =
            |v| if self.problem.is_weighted() { self.graph.weight(v as Vertex) } else { 1 };
        members(set).map(weight).sum()
    }

    fn allows(&self, v: Vertex, color: u32) -> bool {
        match self.pins.get(&v) {
            Some(Pin::Color(fixed)) => color == *fixed,
            Some(Pin::Avoid(avoided)) => !avoided.contains(&color),
            _ => true,
        }
    }

    fn fewest_colors(&self) -> Option<Weight> {
        let fixed = |v| self.pins.get(&v).filter(|pin| matches!(pin, Pin::Color(_)));
        if self.graph.edges().any(|(u, v)| fixed(u).is_some() && fixed(u) == fixed(v)) {
            return None;
        }
        let highest_named = self.pins.values().filter_map(|pin| match pin {
            Pin::Color(color) => Some(*color),
            Pin::Avoid(avoided) => avoided.last().copied(),
            Pin::In | Pin::Out | Pin::Rules(_) => None,
        });
        let named = highest_named.max().map_or(0, |color| color + 1);
        let mut order: Vec<Vertex> = self.graph.vertices().collect();
        order.sort_by_key(|&v| (fixed(v).is_none(), !self.graph.degree(v)));
        let least = optimum(self.graph, Problem::Coloring) as u32;
        let suffices = |&palette: &u32| self.extends(&order, &mut Vec::new(), named, palette);
        (least..).find(suffices).map(Weight::from)
    }

    /// Whether `colors`, for the first vertices of `order`, extend to all. The colours from
    /// `unused` on are interchangeable, so only the first of them is tried.
    fn extends(&self, order: &[Vertex], colors: &mut Vec<u32>, unused: u32, palette: u32) -> bool {
        let Some(&v) = order.get(colors.len()) else { return true };
        (0..palette.min(unused + 1)).filter(|&color| self.allows(v, color)).any(|color| {
            if order.iter().zip(&*colors).any(|(&u, &c)| c == color && self.graph.has_edge(u, v)) {
                return false;
            }
            colors.push(color);
            let found = self.extends(order, colors, unused.max(color + 1), palette);
            colors.pop();
            found
        })
    }
}

/// `vertices` as a bit mask, unless one is listed twice.
pub fn distinct(vertices: &[Vertex]) -> Option<u64> {
    let set = vertices.iter().fold(0u64, |set, v| set | 1 << v);
    (set.count_ones() as usize == vertices.len()).then_some(set)
}
