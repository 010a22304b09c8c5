//! The best packing and the best bound so far, for the whole graph.

use std::ops::ControlFlow;

use super::bound::{Dual, ONE, bound_of, total};
use super::oriented::Oriented;
use super::solution::{Packing, Triangle};
use super::tuning::*;
use crate::control::Control;
use crate::engine::Solution;
use crate::engine::incumbent::Candidate;
use crate::graph::{Adjacency, Csr, Vertex, Weight};

#[derive(Clone)]
pub struct PackingCandidate {
    pub packing: Packing,
    pub bound: usize,
    /// They cover every triangle of the graph. A live packing goes on from these.
    pub duals: Vec<Dual>,
    /// Triangles of simplicial twins. Their vertices have a dual of one each, but count as one.
    pub twins: Vec<Triangle>,
}

impl PackingCandidate {
    pub fn new(graph: &Csr, packing: Packing, bound: usize) -> Self {
        let third = |v| if graph.degree(v) >= 2 { ONE / 3 } else { 0 };
        let duals: Vec<Dual> = graph.vertices().map(third).collect();
        PackingCandidate {
            packing,
            bound: bound.min(bound_of(total(&duals))),
            duals,
            twins: Vec::new(),
        }
    }

    /// Keeps `duals` if their total is lower.
    pub fn offer_duals(&mut self, duals: Vec<Dual>, twins: &[Triangle]) {
        let net = |duals: &[Dual], twins: &[Triangle]| {
            total(duals) - 2 * u64::from(ONE) * twins.len() as u64
        };
        if net(&duals, twins) <= net(&self.duals, &self.twins) {
            self.bound = self.bound.min(bound_of(net(&duals, twins)));
            (self.duals, self.twins) = (duals, twins.to_vec());
        }
    }

    /// Lowers the bound by rounding down in each component by itself.
    pub fn round_components(&mut self, graph: &Csr) {
        let dual = |&v: &Vertex| u64::from(self.duals[v as usize]);
        let bound = |members: &Vec<Vertex>| bound_of(members.iter().map(dual).sum());
        self.bound = self.bound.min(graph.components().iter().map(bound).sum());
    }

    /// The cheapest useful bound: a third for each vertex that is in a triangle.
    pub fn count_vertices_in_triangles(
        &mut self,
        graph: &Csr,
        oriented: &Oriented,
        control: &Control,
    ) {
        let mut duals = vec![0; graph.vertex_count()];
        let mut meter = control.meter(QUICK_BOUND_WORK.of(graph.edge_count() as u64));
        let listed = oriented.for_each_triangle(&mut meter, |triangle| {
            triangle.iter().for_each(|&v| duals[v as usize] = ONE / 3);
            ControlFlow::Continue(())
        });
        if listed.is_ok() {
            self.offer_duals(duals, &[]);
        }
        self.round_components(graph);
    }

    pub fn is_optimal(&self) -> bool {
        self.packing.count() == self.bound
    }
}

impl Candidate for PackingCandidate {
    fn value(&self) -> Weight {
        self.packing.count() as Weight
    }

    fn bound(&self) -> Weight {
        self.bound as Weight
    }

    fn solution(&self) -> Solution {
        Solution::Triangles(self.packing.triangles().collect())
    }

    fn restore(&mut self, earlier: Self) {
        self.packing = earlier.packing;
    }
}
