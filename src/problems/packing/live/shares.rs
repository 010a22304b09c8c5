//! The bound of a live packing: shares that cover every triangle, kept low around the edits.

use std::ops::ControlFlow;

use super::around::{Around, common_neighbors};
use crate::control::Meter;
use crate::graph::{Adjacency, Graph, Vertex};
use crate::problems::packing::fractional::{Share, WHOLE, bound_of, cover, slack, total};

#[derive(Clone)]
pub struct Shares {
    shares: Vec<Share>,
    total: u64,
    around: Around,
}

impl Shares {
    pub fn new(shares: Vec<Share>) -> Self {
        Shares { total: total(&shares), shares, around: Around::default() }
    }

    pub fn grow(&mut self, slots: usize) {
        self.shares.resize(self.shares.len().max(slots), 0);
    }

    pub fn bound(&self) -> usize {
        bound_of(self.total)
    }

    pub fn of(&self, v: Vertex) -> Share {
        self.shares[v as usize]
    }

    pub fn set(&mut self, v: Vertex, share: Share) {
        self.total = self.total - u64::from(self.of(v)) + u64::from(share);
        self.shares[v as usize] = share;
    }

    /// Covers the triangles on a new edge, and says whether there are any.
    pub fn cover_edge(&mut self, graph: &Graph, [u, v]: [Vertex; 2]) -> bool {
        let thirds: Vec<Vertex> = common_neighbors(graph, [u, v], |_| true).collect();
        for &w in &thirds {
            self.total += u64::from(cover(&mut self.shares, [u, v, w], |x| graph.degree(x)));
        }
        !thirds.is_empty()
    }

    pub fn lower(&mut self, graph: &Graph, v: Vertex, meter: &mut Meter) {
        let mut spare = self.of(v);
        if spare == 0 {
            return;
        }
        let shares = &self.shares;
        let seen_all = self.around.triangles_at(
            graph,
            v,
            |u| shares[u as usize] < WHOLE,
            meter,
            |[a, b]| {
                spare = spare.min(slack(shares, [v, a, b]));
                if spare == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            },
        );
        if seen_all.is_ok() {
            self.set(v, self.of(v) - spare);
        }
    }
}
