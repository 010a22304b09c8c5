//! Lowers the duals near one vertex, by solving the fractional packing of a small region.
//!
//! The region grows along triangles that have little slack. A vertex is *opened* when all its
//! triangles have been listed, and only then may its dual fall; the others' can only rise.

use std::ops::ControlFlow;

use super::triangles::TriangleFinder;
use super::tuning::*;
use crate::algo::tuning::PASSES_IN_A_ROUND;
use crate::control::Meter;
use crate::engine::repair::tuning::MAX_REGION_DEGREE;
use crate::engine::tuning::{MEDIUM_SEARCH_WORK, SHORT_SEARCH_WORK};
use crate::graph::{Adjacency, NO_VERTEX, Vertex};
use crate::problems::packing::bound::{
    COARSE_STEP, Dual, Iterate, ONE, Term, cover, dual_sum, slack,
};
use crate::problems::packing::solution::{Packing, Triangle};

#[derive(Clone, Default)]
pub struct Region {
    finder: TriangleFinder,
    /// The slots in the region, and each slot's index among them.
    vertices: Vec<Vertex>,
    indices: Vec<u32>,
    /// By index: the least that each dual may become.
    lower_limits: Vec<Dual>,
    /// By index: the dual, which starts as it is.
    duals: Vec<Dual>,
    triangles: Vec<Triangle>,
    found: Vec<[Vertex; 2]>,
    terms: Vec<Term>,
    iterate: Iterate,
}

impl Region {
    /// Vertices near `seed`, each with a new dual, that have a lower total and still cover all.
    pub fn relax(
        &mut self,
        graph: &impl Adjacency,
        duals: &[Dual],
        twins: &Packing,
        seed: Vertex,
        meter: &mut Meter,
    ) -> Vec<(Vertex, Dual)> {
        self.indices.resize(graph.slot_count(), NO_VERTEX);
        self.explore(graph, duals, twins, seed, meter);
        let before: Dual = self.duals.iter().sum();
        self.solve(graph, meter);
        let is_lower = self.duals.iter().sum::<Dual>() < before;
        self.vertices.iter().for_each(|&v| self.indices[v as usize] = NO_VERTEX);
        self.lower_limits.clear();
        self.triangles.clear();
        let all = self.vertices.drain(..).zip(self.duals.drain(..));
        all.filter(|&(v, dual)| is_lower && dual != duals[v as usize]).collect()
    }

    fn explore(
        &mut self,
        graph: &impl Adjacency,
        duals: &[Dual],
        twins: &Packing,
        seed: Vertex,
        meter: &mut Meter,
    ) {
        let is_cheap = |v| graph.degree(v) <= MAX_REGION_DEGREE;
        let mut queue = vec![seed];
        let mut next = 0;
        while let Some(&v) = queue.get(next).filter(|_| self.triangles.len() < MAX_REGION_TRIANGLES)
        {
            let work = if next == 0 { MEDIUM_SEARCH_WORK } else { SHORT_SEARCH_WORK };
            next += 1;
            if ROW_WORK as u64 * graph.degree(v) as u64 > work {
                continue;
            }
            self.found.clear();
            let list = |pair| {
                self.found.push(pair);
                ControlFlow::Continue(())
            };
            let is_free = |u| twins.is_free(u);
            let listed =
                meter.lend(work, |own| self.finder.triangles_at(graph, v, is_free, own, list));
            meter.spend(4 * self.found.len());
            if listed.is_err() {
                continue;
            }
            let opened = self.index(v, duals);
            self.lower_limits[opened as usize] = 0;
            for i in 0..self.found.len() {
                let [a, b] = self.found[i];
                let triangle = [opened, self.index(a, duals), self.index(b, duals)];
                // A triangle with an opened vertex was listed from there.
                if triangle[1..]
                    .iter()
                    .all(|&u| self.lower_limits[u as usize] == self.duals[u as usize])
                {
                    self.triangles.push(triangle);
                }
                // If the seed has just risen, what it has made needless lies in triangles with slack.
                let is_tight = slack(duals, [v, a, b]) <= COARSE_STEP;
                for u in [a, b] {
                    let matters = is_tight || v == seed && duals[u as usize] > 0;
                    if matters
                        && queue.len() < MAX_REGION_VERTICES
                        && is_cheap(u)
                        && !queue.contains(&u)
                    {
                        queue.push(u);
                    }
                }
            }
        }
    }

    fn index(&mut self, v: Vertex, duals: &[Dual]) -> u32 {
        if self.indices[v as usize] == NO_VERTEX {
            self.indices[v as usize] = self.vertices.len() as u32;
            self.vertices.push(v);
            self.lower_limits.push(duals[v as usize]);
            self.duals.push(duals[v as usize]);
        }
        self.indices[v as usize]
    }

    fn solve(&mut self, graph: &impl Adjacency, meter: &mut Meter) {
        self.triangles.retain(|&triangle| dual_sum(&self.lower_limits, triangle) < ONE);
        self.terms.clear();
        self.terms.extend(self.triangles.iter().map(|&triangle| {
            let demand = (ONE - dual_sum(&self.lower_limits, triangle)) as f32 / ONE as f32;
            Term { triangle, demand, amount: 0.0 }
        }));
        let before: Dual = self.duals.iter().sum();
        let old = self.duals.clone();
        meter.spend(PASSES_IN_A_ROUND * (2 * self.terms.len() + self.duals.len() / 4));
        self.iterate
            .restart(self.duals.iter().zip(&self.lower_limits).map(|(dual, limit)| dual - limit));
        (0..PASSES_IN_A_ROUND).for_each(|_| self.iterate.pass(&mut self.terms));
        for ((dual, limit), above) in
            self.duals.iter_mut().zip(&self.lower_limits).zip(self.iterate.rounded(COARSE_STEP))
        {
            *dual = limit + above;
        }
        for &triangle in &self.triangles {
            cover(&mut self.duals, triangle, |u| graph.degree(self.vertices[u as usize]));
        }
        self.lower_each(meter);
        if self.duals.iter().sum::<Dual>() >= before {
            self.duals = old;
            self.lower_each(meter);
        }
    }

    fn lower_each(&mut self, meter: &mut Meter) {
        for u in 0..self.duals.len() {
            let above = self.duals[u] - self.lower_limits[u];
            if above > 0 {
                meter.spend(self.triangles.len() / 2);
                let own = self.triangles.iter().filter(|triangle| triangle.contains(&(u as u32)));
                self.duals[u] -=
                    own.map(|&triangle| slack(&self.duals, triangle)).fold(above, Dual::min);
            }
        }
    }
}
