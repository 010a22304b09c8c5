//! Gives vertices their old colours back, as far as the colouring can stay proper.
//!
//! This is the heuristic for repairs that are too long for [`super::fewest_moves`]. A vertex is
//! *moved* while it lacks its old colour. Like NuMVC for covers (Cai, Su, Luo and Sattar, JAIR 2013),
//! the search always aims one below its record: it restores a moved vertex, which ejects the
//! neighbours that have its colour, and places those as `search/ejection.rs`
//! does, at a surcharge for moving further vertices. Half of the runs that are long enough to
//! place them again first restore all vertices, and so look for another repair altogether. A step costs
//! one look at each neighbour, and a run costs only what it changes.

use std::collections::VecDeque;

use fastrand::Rng;

use super::tuning::{RESTORING_RUN_STEPS, RESTORING_SAMPLE};
use crate::algo::tuning::CACHED_VERTICES;
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, NO_VERTEX, Vertex, Worklist};
use crate::problems::coloring::first_fit::UNCOLORED;
use crate::problems::coloring::pins::ColorLists;

/// Scratch space by slot, so that a search costs only what it reaches.
#[derive(Clone, Default)]
pub struct Restorer {
    states: Vec<State>,
    /// The vertices whose state is in use, each with its colour at the call.
    reached: Vec<(Vertex, u32)>,
    /// The vertices that may lack their best colour, and those whose price this run has raised.
    unsaved: Worklist,
    ejected: Worklist,
    moved: Vec<Vertex>,
    waiting: VecDeque<Vertex>,
    costs: Vec<u64>,
}

#[derive(Clone, Copy, Default)]
struct State {
    /// One more than the number of ejections in this run, or zero if the vertex is not reached.
    price: u32,
    /// [`UNCOLORED`] if any colour is as good as another.
    old_color: u32,
    place_in_moved: u32,
    best_color: u32,
}

/// What one search works on.
pub struct Restoring<'a, G> {
    pub graph: &'a G,
    /// Proper, and within the lists.
    pub colors: &'a mut [u32],
    pub lists: ColorLists<'a>,
    pub rng: &'a mut Rng,
}

impl Restorer {
    /// `old_colors` has each vertex whose old colour is not its present one; a vertex's first entry
    /// counts. Searches until only `enough` are moved. Returns the vertices that it may have changed,
    /// with their colours at the call.
    pub fn run<G: Adjacency>(
        &mut self,
        mut on: Restoring<G>,
        old_colors: &[(Vertex, u32)],
        enough: usize,
        meter: &mut Meter,
    ) -> Vec<(Vertex, u32)> {
        self.moved.clear();
        self.states.resize(on.colors.len(), State::default());
        for &(v, old) in old_colors {
            let ColorLists { palette, pins } = on.lists;
            let holds_it = |u: Vertex| pins.is_fixed(u) && on.colors[u as usize] == old;
            let is_possible = palette.binary_search(&old).is_ok()
                && pins.allows(v, old)
                && !on.graph.neighbors(v).any(holds_it);
            self.reach(v, on.colors[v as usize], if is_possible { old } else { UNCOLORED });
            let color = on.colors[v as usize];
            self.paint(&mut on, v, color);
        }
        for v in self.moved.clone() {
            let old = self.states[v as usize].old_color;
            if on.graph.neighbors(v).all(|u| on.colors[u as usize] != old) {
                self.paint(&mut on, v, old);
            }
        }
        self.save(&on);
        let mut runs = 0u64;
        while self.moved.len() > enough && meter.spend(self.visit_work()) {
            runs += 1;
            let steps = RESTORING_RUN_STEPS << runs.trailing_zeros();
            let record = self.moved.len();
            if self.moved.len() as u64 <= steps && on.rng.bool() {
                self.restore_all(&mut on, meter);
            }
            // Whatever ends a run, the next begins from the best colouring.
            let _ = self.search(&mut on, steps, record, enough, meter);
            self.waiting.clear();
            while let Some(v) = self.unsaved.pop() {
                self.paint(&mut on, v, self.states[v as usize].best_color);
            }
            while let Some(v) = self.ejected.pop() {
                self.states[v as usize].price = 1;
            }
        }
        self.reached.iter().for_each(|&(v, _)| self.states[v as usize].price = 0);
        std::mem::take(&mut self.reached)
    }

    /// How many vertices the last run left moved.
    pub fn moved_count(&self) -> usize {
        self.moved.len()
    }

    /// What a visit to a random vertex costs besides its neighbours, which is most of it in a sparse
    /// graph. Among many vertices it misses the cache several times.
    fn visit_work(&self) -> usize {
        if self.reached.len() > CACHED_VERTICES { 128 } else { 16 }
    }

    /// Gives every moved vertex its old colour, which ejects an end of each conflict.
    fn restore_all<G: Adjacency>(&mut self, on: &mut Restoring<G>, meter: &mut Meter) {
        let mut moved = self.moved.clone();
        on.rng.shuffle(&mut moved);
        for v in moved {
            meter.spend(self.visit_work() + on.graph.degree(v));
            self.take(on, v, self.states[v as usize].old_color);
        }
    }

    /// Looks for a colouring with fewer moved vertices than `record`.
    fn search<G: Adjacency>(
        &mut self,
        on: &mut Restoring<G>,
        steps: u64,
        mut record: usize,
        enough: usize,
        meter: &mut Meter,
    ) -> Result<(), Stopped> {
        let mut steps_left = steps;
        while steps_left > 0 && record > enough {
            steps_left -= 1;
            if self.moved.len() >= record {
                let v = self.cheapest_to_restore(on, meter)?;
                self.take(on, v, self.states[v as usize].old_color);
            } else if let Some(v) = self.waiting.pop_front() {
                if on.colors[v as usize] == UNCOLORED {
                    meter.charge(self.visit_work() + 2 * on.lists.work_at(on.graph, v))?;
                    let color = self.cheapest_color(on, v).ok_or(Stopped)?;
                    self.take(on, v, color);
                }
            } else {
                (record, steps_left) = (self.moved.len(), steps);
                self.save(on);
            }
        }
        Ok(())
    }

    /// The price of ejecting `v`, which is one more if that would move it.
    #[inline]
    fn price(&self, v: Vertex) -> u64 {
        match self.states[v as usize] {
            State { price: 0, .. } => 2,
            State { price, old_color, place_in_moved, .. } => {
                let would_move = old_color != UNCOLORED && place_in_moved == NO_VERTEX;
                u64::from(price) + u64::from(would_move)
            }
        }
    }

    fn cheapest_color<G: Adjacency>(&mut self, on: &mut Restoring<G>, v: Vertex) -> Option<u32> {
        let mut costs = std::mem::take(&mut self.costs);
        on.lists.price_colors(on.graph, on.colors, v, |u| self.price(u), &mut costs);
        if let Some(cost) = costs.get_mut(self.states[v as usize].old_color as usize) {
            *cost = cost.saturating_sub(1);
        }
        self.costs = costs;
        on.lists.cheapest(&self.costs, on.rng)
    }

    /// Of a sample of the moved vertices, the one whose old colour is cheapest to take.
    fn cheapest_to_restore<G: Adjacency>(
        &self,
        on: &mut Restoring<G>,
        meter: &mut Meter,
    ) -> Result<Vertex, Stopped> {
        let mut cheapest = None;
        for _ in 0..RESTORING_SAMPLE {
            let v = self.moved[on.rng.usize(..self.moved.len())];
            meter.charge(self.visit_work() + on.graph.degree(v))?;
            let old = self.states[v as usize].old_color;
            let holders = on.graph.neighbors(v).filter(|&u| on.colors[u as usize] == old);
            let cost: u64 = holders.map(|u| self.price(u)).sum();
            if cheapest.is_none_or(|(least, _)| cost < least) {
                cheapest = Some((cost, v));
            }
        }
        cheapest.map(|(_, v)| v).ok_or(Stopped)
    }

    /// Gives `color` to `v`, and ejects the neighbours that have it.
    fn take<G: Adjacency>(&mut self, on: &mut Restoring<G>, v: Vertex, color: u32) {
        self.paint(on, v, color);
        let graph = on.graph;
        for u in graph.neighbors(v) {
            if on.colors[u as usize] == color {
                self.reach(u, color, color);
                self.states[u as usize].price += 1;
                self.paint(on, u, UNCOLORED);
                self.waiting.push_back(u);
                self.ejected.push(u);
            }
        }
    }

    fn reach(&mut self, v: Vertex, color: u32, old_color: u32) {
        if self.states[v as usize].price == 0 {
            self.states[v as usize] =
                State { price: 1, old_color, place_in_moved: NO_VERTEX, best_color: color };
            self.reached.push((v, color));
        }
    }

    /// Sets the colour of a reached vertex, and keeps `moved` and `unsaved` current.
    fn paint<G>(&mut self, on: &mut Restoring<G>, v: Vertex, color: u32) {
        on.colors[v as usize] = color;
        let State { old_color, place_in_moved: place, best_color, .. } = self.states[v as usize];
        if color != best_color {
            self.unsaved.push(v);
        }
        let is_moved = old_color != UNCOLORED && color != old_color;
        if is_moved && place == NO_VERTEX {
            self.states[v as usize].place_in_moved = self.moved.len() as u32;
            self.moved.push(v);
        } else if !is_moved && place != NO_VERTEX {
            self.moved.swap_remove(place as usize);
            if let Some(&filler) = self.moved.get(place as usize) {
                self.states[filler as usize].place_in_moved = place;
            }
            self.states[v as usize].place_in_moved = NO_VERTEX;
        }
    }

    fn save<G>(&mut self, on: &Restoring<G>) {
        while let Some(v) = self.unsaved.pop() {
            self.states[v as usize].best_color = on.colors[v as usize];
        }
    }
}
