//! Finds the triangles at a vertex or an edge of a graph that is being edited.

use std::ops::ControlFlow;

use super::tuning::*;
use crate::algo::tuning::LOOK_UP_WORK;
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Marks, Vertex};
use crate::problems::packing::solution::Packing;

#[derive(Clone, Default)]
pub struct TriangleFinder {
    neighbors: Vec<Vertex>,
    marked: Marks,
}

impl TriangleFinder {
    /// Visits, until `visit` breaks, the other two vertices of each triangle at `v` in which both
    /// pass `keep`.
    pub fn triangles_at(
        &mut self,
        graph: &impl Adjacency,
        v: Vertex,
        keep: impl Fn(Vertex) -> bool,
        meter: &mut Meter,
        mut visit: impl FnMut([Vertex; 2]) -> ControlFlow<()>,
    ) -> Result<(), Stopped> {
        self.list_neighbors(graph, v, keep, meter)?;
        while let Some(a) = self.neighbors.pop() {
            if self.triangles_with(graph, a, meter, &mut visit)?.is_break() {
                break;
            }
        }
        Ok(())
    }

    /// As [`Self::triangles_at`], for the triangles that at most one packed triangle blocks. That is
    /// far cheaper, since only the lists of free neighbours are scanned.
    pub fn exchanges_at(
        &mut self,
        graph: &impl Adjacency,
        v: Vertex,
        packing: &Packing,
        meter: &mut Meter,
        mut visit: impl FnMut([Vertex; 2]) -> ControlFlow<()>,
    ) -> Result<(), Stopped> {
        self.list_neighbors(graph, v, |_| true, meter)?;
        for &a in &self.neighbors {
            let mates = packing.triangle_at(a).into_iter().flat_map(|[_, b, c]| [b, c]);
            let mut adjacent = mates.filter(|&b| a < b && self.marked.contains(b));
            if adjacent.try_for_each(|b| visit([a, b])).is_break() {
                return Ok(());
            }
        }
        for i in (0..self.neighbors.len()).rev() {
            if packing.is_free(self.neighbors[i]) {
                let a = self.neighbors.swap_remove(i);
                if self.triangles_with(graph, a, meter, &mut visit)?.is_break() {
                    break;
                }
            }
        }
        Ok(())
    }

    /// The vertices that are adjacent to both `u` and `v`.
    pub fn common_neighbors(&mut self, graph: &impl Adjacency, [u, v]: [Vertex; 2]) -> &[Vertex] {
        let (low, high) = if graph.degree(u) <= graph.degree(v) { (u, v) } else { (v, u) };
        self.neighbors.clear();
        if graph.degree(high) < LOOK_UP_WORK * graph.degree(low) {
            self.marked.grow(graph.slot_count());
            self.marked.assign(graph.neighbors(low));
            self.neighbors.extend(graph.neighbors(high).filter(|&w| self.marked.contains(w)));
        } else {
            self.neighbors.extend(graph.neighbors(low).filter(|&w| graph.has_edge(high, w)));
        }
        &self.neighbors
    }

    fn list_neighbors(
        &mut self,
        graph: &impl Adjacency,
        v: Vertex,
        keep: impl Fn(Vertex) -> bool,
        meter: &mut Meter,
    ) -> Result<(), Stopped> {
        meter.charge(ROW_WORK + 2 * graph.degree(v))?;
        self.neighbors.clear();
        self.neighbors.extend(graph.neighbors(v).filter(|&u| keep(u)));
        self.marked.grow(graph.slot_count());
        self.marked.assign(self.neighbors.iter().copied());
        Ok(())
    }

    /// Visits `a`, which has just left the list of neighbours, with each adjacent vertex of that list.
    fn triangles_with(
        &mut self,
        graph: &impl Adjacency,
        a: Vertex,
        meter: &mut Meter,
        visit: &mut impl FnMut([Vertex; 2]) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Stopped> {
        self.marked.remove(a);
        let (scanning, asking) = (ROW_WORK + graph.degree(a), LOOK_UP_WORK * self.neighbors.len());
        meter.charge(scanning.min(asking))?;
        Ok(if scanning < asking {
            graph.neighbors(a).filter(|&b| self.marked.contains(b)).try_for_each(|b| visit([a, b]))
        } else {
            self.neighbors
                .iter()
                .filter(|&&b| graph.has_edge(a, b))
                .try_for_each(|&b| visit([a, b]))
        })
    }
}
