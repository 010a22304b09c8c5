//! Two colours or an odd cycle, by breadth-first search.

use super::first_fit::UNCOLORED;
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Vertex};

pub enum Bipartition {
    /// Each vertex that was reached, with its colour.
    Sides(Vec<(Vertex, u32)>),
    OddCycle(Vec<Vertex>),
}

/// Scratch space, so that a search costs only what it reaches.
pub struct Bipartitioner {
    depths: Vec<u32>,
}

impl Bipartitioner {
    pub fn new(graph: &Csr) -> Self {
        Bipartitioner { depths: vec![UNCOLORED; graph.vertex_count()] }
    }

    /// Splits the subgraph on the vertices that are `inside`, all of which `roots` must list.
    pub fn split(
        &mut self,
        graph: &Csr,
        roots: impl IntoIterator<Item = Vertex>,
        inside: impl Fn(Vertex) -> bool,
        meter: &mut Meter,
    ) -> Result<Bipartition, Stopped> {
        let mut reached = Vec::new();
        let mut clash = Ok(None);
        for root in roots {
            if self.depths[root as usize] == UNCOLORED {
                clash = self.explore(graph, root, &inside, &mut reached, meter);
                if clash != Ok(None) {
                    break;
                }
            }
        }
        let outcome = clash.map(|clash| match clash {
            Some(ends) => Bipartition::OddCycle(self.cycle_through(graph, ends)),
            None => Bipartition::Sides(
                reached.iter().map(|&v| (v, self.depths[v as usize] % 2)).collect(),
            ),
        });
        reached.iter().for_each(|&v| self.depths[v as usize] = UNCOLORED);
        outcome
    }

    /// Searches one component, as far as an edge between two vertices of one depth.
    fn explore(
        &mut self,
        graph: &Csr,
        root: Vertex,
        inside: impl Fn(Vertex) -> bool,
        reached: &mut Vec<Vertex>,
        meter: &mut Meter,
    ) -> Result<Option<[Vertex; 2]>, Stopped> {
        let mut next = reached.len();
        self.depths[root as usize] = 0;
        reached.push(root);
        while let Some(&v) = reached.get(next) {
            next += 1;
            meter.charge(1 + graph.degree(v))?;
            let depth = self.depths[v as usize];
            for u in graph.neighbors(v).filter(|&u| inside(u)) {
                if self.depths[u as usize] == depth {
                    return Ok(Some([u, v]));
                } else if self.depths[u as usize] == UNCOLORED {
                    self.depths[u as usize] = depth + 1;
                    reached.push(u);
                }
            }
        }
        Ok(None)
    }

    fn cycle_through(&self, graph: &Csr, mut ends: [Vertex; 2]) -> Vec<Vertex> {
        let parent = |v: Vertex| {
            let above =
                graph.neighbors(v).find(|&u| self.depths[u as usize] < self.depths[v as usize]);
            above.expect("only the root has no parent")
        };
        let mut members = Vec::new();
        while ends[0] != ends[1] {
            members.extend(ends);
            ends = ends.map(parent);
        }
        members.push(ends[0]);
        members
    }
}
