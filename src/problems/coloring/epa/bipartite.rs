//! 2 + k colours, where k is the distance from a bipartite graph (Corollary 18,
//! `cor:col-bounded-c`).
//!
//! Starts from first-fit, and colours any three classes that induce a bipartite graph with two: see
//! [`super::bounded_chromatic`] for the argument and the departure from the paper. O(n + m) when
//! disjoint odd cycles prove the bound, and O(q² (n + m)) for each colour saved otherwise, with q
//! colours. A breadth-first search stops at the first odd cycle, so most triples cost far less.

use super::Input;
use super::bounded_chromatic::{Bounded, merge_classes};
use crate::classes::Class;
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Marks, Vertex};
use crate::problems::coloring::bipartition::{Bipartition, Bipartitioner};
use crate::problems::coloring::first_fit::first_fit;

pub fn color(input: &Input) -> Result<Vec<u32>, Stopped> {
    let start = first_fit(input.graph, &input.degeneracy.order);
    merge_classes(input, start, TwoColors::new(input.graph))
}

pub(super) struct TwoColors<'a> {
    graph: &'a Csr,
    search: Bipartitioner,
    inside: Marks,
}

impl<'a> TwoColors<'a> {
    pub fn new(graph: &'a Csr) -> Self {
        let inside = Marks::new(graph.vertex_count());
        TwoColors { graph, search: Bipartitioner::new(graph), inside }
    }

    fn split(&mut self, chosen: &[&[Vertex]], meter: &mut Meter) -> Result<Bipartition, Stopped> {
        // An odd cycle passes through all three classes, so the smallest is the place to look.
        let mut classes = chosen.to_vec();
        classes.sort_by_cached_key(|class| class.len());
        let roots = classes.concat();
        meter.charge(roots.len())?;
        self.inside.assign(roots.iter().copied());
        self.search.split(self.graph, roots, |v| self.inside.contains(v), meter)
    }
}

impl Bounded for TwoColors<'_> {
    const CLASS: Class = Class::Bipartite;
    const PALETTE: usize = 2;

    fn evident_distance(&self) -> usize {
        0
    }

    fn is_member(&mut self, chosen: &[&[Vertex]], meter: &mut Meter) -> Result<bool, Stopped> {
        Ok(matches!(self.split(chosen, meter)?, Bipartition::Sides(_)))
    }

    fn recolor(
        &mut self,
        chosen: &[&[Vertex]],
        meter: &mut Meter,
    ) -> Result<Vec<(Vertex, u32)>, Stopped> {
        match self.split(chosen, meter)? {
            Bipartition::Sides(sides) => Ok(sides),
            Bipartition::OddCycle(_) => unreachable!("the classes induce a bipartite graph"),
        }
    }
}
