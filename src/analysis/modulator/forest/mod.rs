//! The least feedback vertex set, which is k for forests: its kernel and its exact search.

mod bound;
mod multigraph;
mod reducer;
mod search;
#[cfg(test)]
mod tests;

use self::multigraph::Multigraph;
use self::reducer::Reducer;
pub use self::search::BranchAndReduce;
use crate::classes::{Class, keep_quickly};
use crate::control::Meter;
use crate::graph::{Adjacency, Csr, Vertex};

/// What the reductions leave, as a simple graph. One edge of each double edge is subdivided by a
/// *link*, which stands for the lighter end and weighs as much.
pub struct Kernel {
    pub graph: Csr,
    /// The vertex of the whole graph behind each of the kernel's.
    pub names: Vec<Vertex>,
    /// With the vertices behind a feedback vertex set of the kernel, these are one of the graph.
    pub deleted: Vec<Vertex>,
}

impl Kernel {
    /// The reductions end early if `meter` does.
    pub fn new(whole: &Csr, meter: &mut Meter) -> Self {
        let mut reducer = Reducer::default();
        reducer.load(&Multigraph::new(whole));
        reducer.queue_all();
        _ = reducer.reduce(meter);
        let mut names =
            Vec::from_iter(whole.vertices().filter(|&v| !reducer.nodes[v as usize].is_gone));
        let mut index = vec![None; whole.vertex_count()];
        names.iter().zip(0..).for_each(|(&v, at)| index[v as usize] = Some(at));
        let mut edges = Vec::new();
        for a in 0..names.len() as Vertex {
            let v = names[a as usize];
            for edge in reducer.rows[v as usize].iter().filter(|edge| edge.to > v) {
                let Some(b) = index[edge.to as usize] else { continue };
                edges.push((a, b));
                if edge.is_double {
                    edges.extend([a, b].map(|end| (end, names.len() as Vertex)));
                    names.push(if whole.weight(v) <= whole.weight(edge.to) { v } else { edge.to });
                }
            }
        }
        let weights = names.iter().map(|&v| whole.weight(v)).collect();
        let graph = Csr::from_edges(names.len(), &edges).with_weights(weights);
        Kernel { graph, names, deleted: reducer.deleted }
    }

    /// A forest of the kernel that is much like the forest `kept` of the whole graph.
    pub fn forest_like(&self, kept: &[bool]) -> Vec<bool> {
        let mut order = Vec::from_iter(self.graph.vertices());
        order.sort_by_cached_key(|&v| {
            (self.graph.degree(v) > 2, !kept[self.names[v as usize] as usize])
        });
        let mut forest = vec![false; order.len()];
        Meter::run_to_end(|meter| {
            keep_quickly(&self.graph, Class::Forest, &order, &mut forest, meter)
        });
        forest
    }
}
