//! The bound of a live packing: shares that cover every triangle, kept low around the edits.
//!
//! A new triangle is covered at once. The vertices of a triangle that needed that, or that had
//! nothing to spare and is gone, wait until there is work to spare for solving their region again.

use super::around::common_neighbors;
use super::region::Region;
use crate::control::Meter;
use crate::graph::{Adjacency, Graph, Vertex};
use crate::problems::live::Worklist;
use crate::problems::packing::fractional::{
    COARSE_STEP, Share, WHOLE, bound_of, cover, held, total,
};
use crate::problems::packing::mates::Packing;

#[derive(Clone)]
pub struct Shares {
    shares: Vec<Share>,
    total: u64,
    /// Triangles of simplicial twins, which some optimal packing takes. Their vertices have a whole
    /// share each, so that nothing else need cover their triangles, but the three count as one.
    twins: Packing,
    doubtful: Worklist,
    region: Region,
}

impl Shares {
    pub fn new(shares: Vec<Share>, twins: Packing) -> Self {
        Shares {
            total: total(&shares),
            shares,
            twins,
            doubtful: Worklist::default(),
            region: Region::default(),
        }
    }

    pub fn grow(&mut self, slots: usize) {
        self.shares.resize(self.shares.len().max(slots), 0);
        self.twins.grow(slots);
    }

    pub fn bound(&self) -> usize {
        bound_of(self.total) - 2 * self.twins.count()
    }

    pub fn of(&self, v: Vertex) -> Share {
        self.shares[v as usize]
    }

    pub fn set(&mut self, v: Vertex, share: Share) {
        self.total = self.total - u64::from(self.of(v)) + u64::from(share);
        self.shares[v as usize] = share;
    }

    /// Notes that the neighbourhood of `v` has changed, so that it may be no twin any more.
    pub fn disturb(&mut self, v: Vertex) {
        self.twins.remove_at(v).into_iter().flatten().for_each(|twin| self.doubtful.push(twin));
    }

    /// Covers the triangles on a new edge, and says whether there are any.
    pub fn gain_edge(&mut self, graph: &Graph, [u, v]: [Vertex; 2]) -> bool {
        let mut any = false;
        for w in common_neighbors(graph, [u, v], |_| true) {
            any = true;
            let lack = cover(&mut self.shares, [u, v, w], |x| graph.degree(x));
            self.total += u64::from(lack);
            if lack > 0 {
                [u, v, w].into_iter().for_each(|x| self.doubtful.push(x));
            }
        }
        any
    }

    pub fn lose_edge(&mut self, graph: &Graph, [u, v]: [Vertex; 2]) {
        // An end that has lost several edges at once hides which triangles they were in.
        if graph.degree(u).min(graph.degree(v)) == 0 {
            return [u, v].into_iter().for_each(|x| self.doubtful.push(x));
        }
        let was_tight = |w| held(&self.shares, [u, v, w]) <= WHOLE + COARSE_STEP;
        let thirds: Vec<Vertex> =
            common_neighbors(graph, [u, v], |w| was_tight(w) || !self.twins.is_free(w)).collect();
        for w in thirds {
            self.disturb(w);
            [u, v, w].into_iter().for_each(|x| self.doubtful.push(x));
        }
    }

    /// Solves the regions of doubtful vertices, and lists in `risen` those whose share went up.
    pub fn relax(&mut self, graph: &Graph, risen: &mut impl FnMut(Vertex), meter: &mut Meter) {
        while !meter.exhausted()
            && let Some(seed) = self.doubtful.pop()
        {
            if self.of(seed) == 0 || !self.twins.is_free(seed) {
                continue;
            }
            for (v, share) in self.region.relax(graph, &self.shares, &self.twins, seed, meter) {
                if share > self.of(v) {
                    self.doubtful.push(v);
                    risen(v);
                }
                self.set(v, share);
            }
        }
    }
}
