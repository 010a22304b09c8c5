//! The bound of a live colouring: a clique, and the witness of the last full solve's bound.
//!
//! When an edge inside either goes, it loses one end and one colour: the end could have a colour of
//! its own. The clique recovers in two ways. Each new edge is searched for a larger one. And a loss
//! starts a sweep, a little at each edit, over the highest classes: a clique of more than b vertices
//! has a vertex whose colour is b or above, and those classes are small.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;

use super::classes::ColorClasses;
use crate::algo::clique::Subgraph;
use crate::algo::tuning::{HUB_DEGREE, LOOK_UP_WORK};
use crate::control::Meter;
use crate::engine::tuning::LONG_SEARCH_WORK;
use crate::graph::{Adjacency, Graph, Marks, Snapshot, Vertex, Weight};
use crate::problems::coloring::candidate::ColoringCandidate;
use crate::problems::coloring::pins::ColorPins;

#[derive(Clone)]
pub struct LiveBound {
    clique: Vec<Vertex>,
    /// These vertices need `witness_bound` colours among themselves.
    witness: FixedBitSet,
    witness_bound: u32,
    witness_uses_pins: bool,
    /// The next vertex of the sweep, as a colour and the number of that class still to visit.
    sweep: Option<(u32, usize)>,
    /// Scratch space.
    subgraph: Subgraph,
    marks: Marks,
}

impl LiveBound {
    pub fn new(snapshot: &Snapshot, best: &ColoringCandidate) -> Self {
        let slot = |v: &Vertex| snapshot.slots[*v as usize];
        LiveBound {
            clique: best.clique.iter().map(slot).collect(),
            witness: best.witness.vertices.iter().map(|v| slot(v) as usize).collect(),
            witness_bound: best.witness.bound,
            witness_uses_pins: best.witness.uses_pins,
            sweep: None,
            subgraph: Subgraph::default(),
            marks: Marks::default(),
        }
    }

    pub fn bound(&self) -> u32 {
        self.witness_bound.max(self.clique.len() as u32)
    }

    pub fn clique_size(&self) -> usize {
        self.clique.len()
    }

    /// Notes that the edge from `u` to `v` is gone; or, if they are equal, the vertex.
    pub fn lose_edge(&mut self, u: Vertex, v: Vertex, pins: &ColorPins, classes: &ColorClasses) {
        if self.witness.contains(u as usize) && self.witness.contains(v as usize) {
            // A pinned vertex may be unable to take the next colour.
            match [u, v].into_iter().find(|&end| !self.witness_uses_pins || !pins.is_pinned(end)) {
                Some(end) => {
                    self.witness.remove(end as usize);
                    self.witness_bound = self.witness_bound.saturating_sub(1);
                }
                None => self.witness_bound = 0,
            }
        }
        if self.clique.contains(&u) && self.clique.contains(&v) {
            self.clique.retain(|&member| member != u);
            self.sweep = Some((classes.span(), usize::MAX));
        }
    }

    /// Notes that the pin of `v` is gone or replaced, which can save any number of colours.
    pub fn lose_pin(&mut self, v: Vertex, classes: &ColorClasses) {
        if self.witness_uses_pins && self.witness.contains(v as usize) {
            self.witness_bound = 0;
            self.sweep = Some((classes.span(), usize::MAX));
        }
    }

    /// Looks for a larger clique on the edge from `u` to `v`.
    pub fn search_edge(
        &mut self,
        graph: &Graph,
        classes: &ColorClasses,
        ends: [Vertex; 2],
        meter: &mut Meter,
    ) {
        let [u, v] =
            if graph.degree(ends[0]) <= graph.degree(ends[1]) { ends } else { [ends[1], ends[0]] };
        // A scan of both lists is far quicker than look-ups, unless one is a hub's.
        let (by_scan, by_look_ups) =
            (graph.degree(u) + graph.degree(v), LOOK_UP_WORK * graph.degree(u));
        if !self.could_join(graph, u) || !meter.spend(by_scan.min(by_look_ups)) {
            return;
        }
        let mut common: Vec<Vertex> = if by_scan < by_look_ups {
            self.marks.grow(graph.slot_count());
            self.marks.assign(graph.neighbors(u));
            graph.neighbors(v).filter(|&w| self.marks.contains(w)).collect()
        } else {
            graph.neighbors(u).filter(|&w| graph.has_edge(v, w)).collect()
        };
        common.retain(|&w| self.could_join(graph, w));
        self.search(graph, classes, &ends, common, meter);
    }

    /// Goes on with the sweep, from the highest colour down.
    pub fn sweep(&mut self, graph: &Graph, classes: &ColorClasses, meter: &mut Meter) {
        while let Some((color, left)) = self.sweep.filter(|_| meter.spend(16)) {
            let class = classes.class(color);
            if (color as usize) < self.clique.len() {
                self.sweep = None;
            } else if let Some(next) = left.min(class.len()).checked_sub(1) {
                self.sweep = Some((color, next));
                let root = class[next];
                meter.spend(LOOK_UP_WORK * graph.degree(root));
                let below =
                    |&u: &Vertex| classes.colors[u as usize] < color && self.could_join(graph, u);
                self.search(
                    graph,
                    classes,
                    &[root],
                    graph.neighbors(root).filter(below).collect(),
                    meter,
                );
            } else {
                let lower = color.min(classes.span()).checked_sub(1);
                self.sweep = lower.map(|lower| (lower, usize::MAX));
            }
        }
    }

    fn could_join(&self, graph: &Graph, v: Vertex) -> bool {
        graph.degree(v) >= self.clique.len()
    }

    /// Extends the clique `base` by `candidates`, which are adjacent to all of it.
    fn search(
        &mut self,
        graph: &Graph,
        classes: &ColorClasses,
        base: &[Vertex],
        mut candidates: Vec<Vertex>,
        meter: &mut Meter,
    ) {
        if base.len() > self.clique.len() {
            self.clique = base.to_vec();
        }
        let to_beat = self.clique.len() - base.len();
        if candidates.len() <= to_beat {
            return;
        }
        // A clique has at most one vertex of each colour. Vertices with none count as one class.
        let color = |v: Vertex| classes.colors[v as usize].min(classes.span());
        self.marks.grow(classes.span() as usize + 1);
        self.marks.clear();
        if candidates.iter().filter(|&&v| self.marks.insert(color(v))).count() <= to_beat {
            return;
        }
        candidates.sort_by_cached_key(|&v| Reverse(graph.degree(v)));
        candidates.truncate(HUB_DEGREE.max(to_beat + 1));
        let [own, size] = [base.len(), self.clique.len()].map(|count| count as Weight);
        // A search that has begun may overdraw, as half of one is of no use.
        let found = meter.lend(u64::MAX, |meter| {
            self.subgraph.load(graph, candidates, |_| 1, meter).ok()?;
            self.subgraph.extend(base, own, size, LONG_SEARCH_WORK, meter).heavier
        });
        if let Some(larger) = found {
            self.clique = larger;
        }
    }
}
