//! Gains one triangle near a free vertex, or changes nothing.
//!
//! A best-first search over chains of exchanges: the free vertex takes a triangle that one packed
//! triangle blocks, and a vertex that this frees goes on, until one finds a free triangle. The duals
//! guide it, as a vertex with a high dual is one that good packings find a use for.

use std::collections::BinaryHeap;
use std::ops::ControlFlow;

use super::bound::LiveBound;
use super::triangles::TriangleFinder;
use super::tuning::*;
use crate::control::Meter;
use crate::graph::{Adjacency, Marks, Vertex, Worklist};
use crate::problems::packing::bound::ONE;
use crate::problems::packing::solution::{Blockers, Packing, Triangle};

#[derive(Clone, Default)]
pub struct Augmenter {
    finder: TriangleFinder,
    visited: Marks,
    exchanges: Vec<Exchange>,
    /// The priority of a chain, its last exchange, and the vertex that goes on.
    queue: BinaryHeap<(i64, usize, Vertex)>,
}

#[derive(Clone, Copy)]
struct Exchange {
    /// The index of the exchange before this one; past the end for the first.
    previous: usize,
    added: Triangle,
    removed: Triangle,
}

impl Augmenter {
    pub fn augment(
        &mut self,
        graph: &impl Adjacency,
        packing: &mut Packing,
        duals: &LiveBound,
        start: Vertex,
        touched: &mut Worklist,
        meter: &mut Meter,
    ) {
        if !packing.is_free(start) {
            return;
        }
        self.visited.grow(graph.slot_count());
        self.visited.assign([start]);
        self.exchanges.clear();
        self.queue.clear();
        self.queue.push((0, usize::MAX, start));
        let mut chain: Vec<Exchange> = Vec::new();
        while let Some((_, last, v)) = self.queue.pop().filter(|_| meter.spend(16)) {
            chain.clear();
            let exchange = |index: usize| self.exchanges.get(index).copied();
            chain.extend(std::iter::successors(exchange(last), |own| exchange(own.previous)));
            for exchange in chain.iter().rev() {
                packing.remove_at(exchange.removed[0]);
                packing.insert(exchange.added);
            }
            if let Some([a, b]) =
                self.look_around(graph, packing, duals, (v, last, chain.len()), meter)
            {
                packing.insert([v, a, b]);
                let moved = chain.iter().flat_map(|exchange| [exchange.added, exchange.removed]);
                return moved.chain([[v, a, b]]).flatten().for_each(|u| touched.push(u));
            }
            for exchange in &chain {
                packing.remove_at(exchange.added[0]);
                packing.insert(exchange.removed);
            }
        }
    }

    /// Free mates for `v`, which a chain of `length` exchanges has freed; or else queues its exchanges.
    fn look_around(
        &mut self,
        graph: &impl Adjacency,
        packing: &Packing,
        duals: &LiveBound,
        (v, previous, length): (Vertex, usize, usize),
        meter: &mut Meter,
    ) -> Option<[Vertex; 2]> {
        let mut free_pair = None;
        // Out of work, the search makes do with what it has seen.
        let _ = self.finder.exchanges_at(graph, v, packing, meter, |[a, b]| {
            let blockers = packing.blockers([a, b]);
            if blockers == Blockers::None {
                free_pair = Some([a, b]);
                return ControlFlow::Break(());
            }
            if blockers == Blockers::One
                && length < MAX_EXCHANGES
                && let Some(removed) = packing.triangle_at(a).or(packing.triangle_at(b))
            {
                for freed in
                    removed.into_iter().filter(|&u| u != a && u != b && self.visited.insert(u))
                {
                    let priority = i64::from(duals.of(freed))
                        - i64::from(ONE) / MAX_EXCHANGES as i64 * length as i64;
                    self.queue.push((priority, self.exchanges.len(), freed));
                    self.exchanges.push(Exchange { previous, added: [v, a, b], removed });
                }
            }
            ControlFlow::Continue(())
        });
        free_pair
    }
}
