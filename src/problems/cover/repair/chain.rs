//! Improves an independent set near an edit by chains of swaps. Each chain costs a fixed amount of
//! work at most.
//!
//! This is variable-depth search (Lin and Kernighan, Operations Research, 1973) with the move that
//! puts one vertex into the set and evicts its neighbours. A chain keeps making the best move on
//! offer, even one that gains nothing or loses a little, and brings back a vertex that it evicted
//! only for a net gain. A chain that ends with no gain is undone, so only changes that pay are seen.

use super::tuning;
use crate::algo::tuning::MAX_CANDIDATES;
use crate::control::Meter;
use crate::graph::{Adjacency, Marks, Vertex};
use crate::problems::cover::dynamic_set::DynamicIndependentSet;

#[derive(Clone, Debug)]
pub struct Chain {
    /// Vertices of the cover that may be worth bringing into the set, oldest first.
    offers: Vec<Vertex>,
    /// A buffer for the offers from which chains start.
    starts: Vec<Vertex>,
    /// The vertices that the current chain has taken out of the set.
    evicted: Marks,
    /// Vertices that a chain has brought in already, and so are no new start.
    tried: Marks,
    /// The vertices that changed sides since the last gain, in order.
    moves: Vec<Vertex>,
}

impl Chain {
    pub fn new() -> Self {
        Chain {
            offers: Vec::new(),
            starts: Vec::new(),
            evicted: Marks::new(0),
            tried: Marks::new(0),
            moves: Vec::new(),
        }
    }

    /// Makes the set independent at `v`, and lists the moves that this opens.
    pub fn restore(&mut self, graph: &impl Adjacency, set: &mut DynamicIndependentSet, v: Vertex) {
        let is_promising = set.refresh(graph, v);
        let state = *set.state(v);
        if set.contains(v) && state.tightness > 0 {
            let rivals = || graph.neighbors(v).filter(|&u| set.contains(u));
            let losers: Vec<Vertex> = if state.gain() > 0 { rivals().collect() } else { vec![v] };
            for loser in losers {
                set.commit_side(graph, loser, false);
                self.offers.push(loser);
                self.offers.extend(
                    graph
                        .neighbors(loser)
                        .filter(|&u| !set.contains(u) && set.state(u).gain() >= 0),
                );
            }
        }
        match (is_promising, set.contains(v)) {
            (true, true) => self.offer_neighbors(graph, set, v),
            (true, false) => self.offers.push(v),
            (false, _) => {}
        }
    }

    /// Makes every listed move that gains by itself, and those that it opens.
    pub fn take_gains(&mut self, graph: &impl Adjacency, set: &mut DynamicIndependentSet) {
        self.evicted.grow(set.slot_count());
        self.tried.grow(set.slot_count());
        let mut next = 0;
        while let Some(&v) = self.offers.get(next) {
            next += 1;
            let state = set.state(v);
            if !set.contains(v) && (state.gain() > 0 || state.tightness == 0) {
                self.insert(graph, set, v);
                self.moves.drain(..).for_each(|moved| set.touched.push(moved));
            }
        }
    }

    /// Lists `v` as the start of a chain.
    pub fn offer(&mut self, v: Vertex) {
        self.offers.push(v);
    }

    /// Follows one chain of `reach` steps from each vertex listed, until the set weighs `enough` or
    /// `meter` ends.
    pub fn explore(
        &mut self,
        graph: &impl Adjacency,
        set: &mut DynamicIndependentSet,
        enough: u64,
        reach: u64,
        meter: &mut Meter,
    ) {
        let mut starts = std::mem::take(&mut self.starts);
        starts.append(&mut self.offers);
        self.tried.clear();
        for start in starts.drain(..) {
            let state = set.state(start);
            let is_plausible = !set.contains(start)
                && state.neighbor_weight <= tuning::MAX_LOSS_FACTOR * state.weight
                && graph.degree(start) as u64 <= reach;
            if is_plausible
                && set.weight() < enough
                && !meter.exhausted()
                && !self.tried.contains(start)
            {
                meter.lend(reach, |local| self.follow(graph, set, start, local));
            }
        }
        self.starts = starts;
    }

    /// Follows one chain from `start`, and keeps it only if it gains.
    fn follow(
        &mut self,
        graph: &impl Adjacency,
        set: &mut DynamicIndependentSet,
        start: Vertex,
        meter: &mut Meter,
    ) {
        self.evicted.clear();
        let best = set.weight();
        let mut next = Some(start);
        while let Some(v) = next {
            self.tried.insert(v);
            let work = self.insert(graph, set, v);
            if set.weight() > best {
                self.moves.drain(..).for_each(|moved| set.touched.push(moved));
                break;
            }
            next = self.best_offer(graph, set, best, meter.left()).filter(|_| meter.spend(work));
        }
        while let Some(v) = self.moves.pop() {
            set.set_side(graph, v, !set.contains(v));
        }
        self.take_gains(graph, set);
        self.offers.clear();
    }

    pub fn forget_offers(&mut self) {
        self.offers.clear();
    }

    /// Lists the neighbours of `v` that have few others in the set.
    pub fn offer_neighbors(
        &mut self,
        graph: &impl Adjacency,
        set: &DynamicIndependentSet,
        v: Vertex,
    ) {
        self.offers.extend(graph.neighbors(v).filter(|&u| is_worth_offering(set, u)));
    }

    /// The best move, and the oldest among equals, that leaves hope of passing the weight `best`.
    fn best_offer(
        &mut self,
        graph: &impl Adjacency,
        set: &DynamicIndependentSet,
        best: u64,
        work_left: u64,
    ) -> Option<Vertex> {
        let behind = (best - set.weight()) as i64;
        self.offers.retain(|&v| {
            !set.contains(v) && (!self.evicted.contains(v) || set.state(v).gain() > behind)
        });
        let is_hopeful = |v: Vertex| {
            let state = set.state(v);
            let affordable = graph.degree(v) as u64 <= work_left;
            state.gain() > behind
                || (affordable
                    && (state.gain() >= 0 || behind - state.gain() <= state.weight as i64))
        };
        let seen =
            self.offers.iter().take(MAX_CANDIDATES).enumerate().filter(|&(_, &v)| is_hopeful(v));
        let (position, _) = seen.min_by_key(|&(_, &v)| -set.state(v).gain())?;
        Some(self.offers.remove(position))
    }

    /// Puts `v` in and its neighbours out. Returns the work done.
    fn insert(
        &mut self,
        graph: &impl Adjacency,
        set: &mut DynamicIndependentSet,
        v: Vertex,
    ) -> usize {
        set.set_side(graph, v, true);
        self.moves.push(v);
        let mut work = 4 + graph.degree(v);
        let mut neighbors = graph.neighbors(v);
        while set.state(v).tightness > 0 {
            let rival =
                neighbors.find(|&u| set.contains(u)).expect("the count of tightness is right");
            set.set_side(graph, rival, false);
            self.moves.push(rival);
            self.evicted.insert(rival);
            self.offer_neighbors(graph, set, rival);
            work += graph.degree(rival);
        }
        work
    }
}

fn is_worth_offering(set: &DynamicIndependentSet, v: Vertex) -> bool {
    let state = set.state(v);
    !set.contains(v)
        && (state.tightness <= 1 || state.neighbor_weight <= tuning::MAX_LOSS_FACTOR * state.weight)
}
