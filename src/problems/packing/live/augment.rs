//! Gains one triangle near a free vertex, or changes nothing.
//!
//! A depth-first search over exchanges: the free vertex takes a triangle that one packed triangle
//! blocks, and the vertices that this frees go on, until one of them finds a free triangle.

use std::ops::ControlFlow;

use smallvec::SmallVec;

use super::around::Around;
use crate::control::Meter;
use crate::graph::{Adjacency, Graph, Marks, Vertex};
use crate::problems::live::Worklist;
use crate::problems::packing::mates::{Blockers, Packing};

const MOST_EXCHANGES: usize = 6;
const MOST_OPTIONS: usize = 8;

#[derive(Clone)]
pub struct Augmenter {
    around: Around,
    visited: Marks,
}

impl Default for Augmenter {
    fn default() -> Self {
        Augmenter { around: Around::default(), visited: Marks::new(0) }
    }
}

impl Augmenter {
    pub fn augment(
        &mut self,
        graph: &Graph,
        packing: &mut Packing,
        v: Vertex,
        touched: &mut Worklist,
        meter: &mut Meter,
    ) -> bool {
        self.visited.grow(graph.slot_count());
        self.visited.assign([v]);
        packing.is_free(v) && self.search(graph, packing, v, MOST_EXCHANGES, touched, meter)
    }

    fn search(
        &mut self,
        graph: &Graph,
        packing: &mut Packing,
        v: Vertex,
        exchanges: usize,
        touched: &mut Worklist,
        meter: &mut Meter,
    ) -> bool {
        let mut free_pair = None;
        let mut options = SmallVec::<[[Vertex; 2]; MOST_OPTIONS]>::new();
        // Out of work, the search makes do with what it has seen.
        let _ = self.around.triangles_at(
            graph,
            v,
            |_| true,
            meter,
            |pair| {
                match packing.blockers(pair) {
                    Blockers::None => free_pair = Some(pair),
                    Blockers::One if exchanges > 0 && options.len() < MOST_OPTIONS => {
                        options.push(pair)
                    }
                    _ => {}
                }
                if free_pair.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            },
        );
        if let Some([a, b]) = free_pair {
            packing.insert([v, a, b]);
            [v, a, b].into_iter().for_each(|u| touched.push(u));
            return true;
        }
        for [a, b] in options {
            let Some(blocker) = packing.remove_at(a).or_else(|| packing.remove_at(b)) else {
                continue;
            };
            packing.insert([v, a, b]);
            for freed in blocker {
                if packing.is_free(freed)
                    && self.visited.insert(freed)
                    && self.search(graph, packing, freed, exchanges - 1, touched, meter)
                {
                    blocker.into_iter().chain([v, a, b]).for_each(|u| touched.push(u));
                    return true;
                }
            }
            packing.remove_at(v);
            packing.insert(blocker);
        }
        false
    }
}
