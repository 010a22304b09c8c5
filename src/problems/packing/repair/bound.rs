//! The bound of a live packing: duals that cover every triangle, kept low around the edits.
//!
//! A new triangle is covered at once. The vertices of a triangle that needed that, or that had
//! no slack and is gone, are queued, and the duals around them are solved again as work allows.

use super::region::Region;
use crate::control::Meter;
use crate::graph::{Adjacency, Vertex, Worklist};
use crate::problems::packing::bound::{COARSE_STEP, Dual, ONE, bound_of, cover, dual_sum, total};
use crate::problems::packing::solution::Packing;

#[derive(Clone)]
pub struct LiveBound {
    duals: Vec<Dual>,
    total: u64,
    /// Triangles of simplicial twins, which some optimal packing takes. Their vertices have a dual
    /// of one each, so that nothing else need cover their triangles, but the three count as one.
    twins: Packing,
    queue: Worklist,
    region: Region,
}

impl LiveBound {
    pub fn new(duals: Vec<Dual>, twins: Packing) -> Self {
        LiveBound {
            total: total(&duals),
            duals,
            twins,
            queue: Worklist::default(),
            region: Region::default(),
        }
    }

    pub fn grow(&mut self, slots: usize) {
        self.duals.resize(self.duals.len().max(slots), 0);
        self.twins.grow(slots);
    }

    pub fn bound(&self) -> usize {
        bound_of(self.total) - 2 * self.twins.count()
    }

    pub fn of(&self, v: Vertex) -> Dual {
        self.duals[v as usize]
    }

    pub fn set(&mut self, v: Vertex, dual: Dual) {
        self.total = self.total - u64::from(self.of(v)) + u64::from(dual);
        self.duals[v as usize] = dual;
    }

    /// Notes that the neighbourhood of `v` has changed, so that it may be no twin any more.
    pub fn forget_twins(&mut self, v: Vertex) {
        self.twins.remove_at(v).into_iter().flatten().for_each(|twin| self.queue.push(twin));
    }

    /// Covers the triangles that a new edge makes with `thirds`.
    pub fn gain_edge(&mut self, graph: &impl Adjacency, [u, v]: [Vertex; 2], thirds: &[Vertex]) {
        for &w in thirds {
            let lack = cover(&mut self.duals, [u, v, w], |x| graph.degree(x));
            self.total += u64::from(lack);
            if lack > 0 {
                [u, v, w].into_iter().for_each(|x| self.queue.push(x));
            }
        }
    }

    /// Forgets the twins that were adjacent to both ends of a lost edge. If `relaxes`, also queues
    /// the vertices of its triangles that had no slack.
    pub fn lose_edge(&mut self, graph: &impl Adjacency, mut ends: [Vertex; 2], relaxes: bool) {
        ends.sort_by_cached_key(|&end| graph.degree(end));
        let [u, v] = ends;
        // An end that has lost several edges at once hides which triangles they were in.
        if graph.degree(u) == 0 {
            return ends.into_iter().for_each(|end| self.queue.push(end));
        }
        for w in graph.neighbors(u) {
            let was_tight = || dual_sum(&self.duals, [u, v, w]) <= ONE + COARSE_STEP;
            if (!self.twins.is_free(w) || relaxes && was_tight()) && graph.has_edge(v, w) {
                self.forget_twins(w);
                [u, v, w].into_iter().for_each(|x| self.queue.push(x));
            }
        }
    }

    /// Solves the regions of queued vertices, and lists in `risen` those whose dual went up.
    pub fn relax(
        &mut self,
        graph: &impl Adjacency,
        risen: &mut impl FnMut(Vertex),
        meter: &mut Meter,
    ) {
        while !meter.exhausted()
            && let Some(seed) = self.queue.pop()
        {
            if self.of(seed) == 0 || !self.twins.is_free(seed) {
                continue;
            }
            for (v, dual) in self.region.relax(graph, &self.duals, &self.twins, seed, meter) {
                if dual > self.of(v) {
                    self.queue.push(v);
                    risen(v);
                }
                self.set(v, dual);
            }
        }
    }
}
