//! Tests whether some vertices are still connected, at a cost that follows the smaller side.
//!
//! A search starts from each seed. The one that has done least goes next, and searches that meet
//! become one. A search that runs dry has found a piece that is cut off from the rest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Marks, Vertex};

#[derive(Clone, Debug)]
pub struct Connectivity {
    reached: Marks,
    reached_by: Vec<u32>,
    /// Kept between calls for their buffers.
    searches: Vec<Search>,
    turns: BinaryHeap<Reverse<(usize, u32)>>,
}

#[derive(Clone, Debug, Default)]
struct Search {
    merged_into: u32,
    visited: Vec<Vertex>,
    frontier: std::collections::VecDeque<Vertex>,
}

impl Connectivity {
    pub fn new() -> Self {
        Connectivity {
            reached: Marks::new(0),
            reached_by: Vec::new(),
            searches: Vec::new(),
            turns: BinaryHeap::new(),
        }
    }

    /// Among the `passable` vertices, the components of the `seeds`, all but one and `most` at most.
    pub fn cut_off(
        &mut self,
        graph: &impl Adjacency,
        passable: impl Fn(Vertex) -> bool,
        seeds: impl Iterator<Item = Vertex>,
        most: usize,
        meter: &mut Meter,
    ) -> Result<Vec<Vec<Vertex>>, Stopped> {
        let mut running = self.start(graph, seeds);
        let mut pieces = Vec::new();
        while running > 1 && pieces.len() < most {
            let Reverse((work, id)) = self.turns.pop().expect("each running search has a turn");
            if self.searches[id as usize].merged_into != id {
                continue;
            }
            let Some(v) = self.searches[id as usize].frontier.pop_front() else {
                pieces.push(self.searches[id as usize].visited.clone());
                running -= 1;
                continue;
            };
            meter.charge(6 + graph.degree(v))?;
            self.searches[id as usize].visited.push(v);
            for u in graph.neighbors(v).filter(|&u| passable(u)) {
                if self.reached.insert(u) {
                    graph.prefetch_row(u);
                    self.reached_by[u as usize] = id;
                    self.searches[id as usize].frontier.push_back(u);
                } else if self.absorb(id, self.reached_by[u as usize]) {
                    running -= 1;
                }
            }
            let next =
                self.searches[id as usize].frontier.front().map_or(0, |&u| 1 + graph.degree(u));
            self.turns.push(Reverse((work + next, id)));
        }
        Ok(pieces)
    }

    fn start(&mut self, graph: &impl Adjacency, seeds: impl Iterator<Item = Vertex>) -> usize {
        self.reached.grow(graph.slot_count());
        self.reached_by.resize(graph.slot_count(), 0);
        self.reached.clear();
        self.turns.clear();
        for (id, seed) in (0..).zip(seeds.filter(|&seed| self.reached.insert(seed))) {
            self.searches.resize_with(self.searches.len().max(id as usize + 1), Search::default);
            let search = &mut self.searches[id as usize];
            search.merged_into = id;
            search.visited.clear();
            search.frontier.clear();
            search.frontier.push_back(seed);
            self.reached_by[seed as usize] = id;
            self.turns.push(Reverse((graph.degree(seed), id)));
        }
        self.turns.len()
    }

    /// Merges the search that `other` is now part of into `id`. Says whether they were two.
    #[inline]
    fn absorb(&mut self, id: u32, mut other: u32) -> bool {
        while self.searches[other as usize].merged_into != other {
            let above = self.searches[other as usize].merged_into;
            self.searches[other as usize].merged_into = self.searches[above as usize].merged_into;
            other = above;
        }
        let Ok([kept, ended]) = self.searches.get_disjoint_mut([id as usize, other as usize])
        else {
            return false;
        };
        ended.merged_into = id;
        if kept.visited.len() + kept.frontier.len() < ended.visited.len() + ended.frontier.len() {
            std::mem::swap(&mut kept.visited, &mut ended.visited);
            std::mem::swap(&mut kept.frontier, &mut ended.frontier);
        }
        kept.visited.append(&mut ended.visited);
        kept.frontier.append(&mut ended.frontier);
        true
    }
}
