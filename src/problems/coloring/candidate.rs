//! The best colouring and the best bound so far, which all the searches of one solve share.

use std::sync::{Arc, MutexGuard};

use super::bound::question::LastQuestion;
use super::first_fit::{close_gaps, color_count, extend, first_fit, trivial_bound, used_colors};
use super::pins::ColorPins;
use super::reduce::{Core, Cores};
use super::start::fit_to_pins;
use crate::control::{Control, Stopped};
use crate::engine::Solution;
use crate::engine::incumbent::{Candidate, Incumbent};
use crate::graph::{Adjacency, Csr, DegeneracyOrder, Vertex, Weight};

pub const PHASE: &str = "colouring";

#[derive(Clone)]
pub struct ColoringCandidate {
    /// Respects the pins. Without pins, only a start can have gaps.
    pub colors: Vec<u32>,
    pub value: u32,
    pub witness: Witness,
    pub clique: Vec<Vertex>,
    pub pins: Arc<ColorPins>,
    /// The valid colouring that the solve began with, if that came from a start.
    pub start: Option<Vec<u32>>,
}

/// Vertices that need `bound` colours among themselves. An edit elsewhere leaves that true.
#[derive(Clone)]
pub struct Witness {
    pub bound: u32,
    pub vertices: Vec<Vertex>,
    /// Whether they may need so many only because of their pins.
    pub uses_pins: bool,
}

impl ColoringCandidate {
    pub fn new(graph: &Csr, pins: Arc<ColorPins>, colors: Vec<u32>, bound: u32) -> Self {
        let bound = bound.max(trivial_bound(graph)).max(pins.bound());
        // A free vertex with fewer neighbours can be coloured after the others.
        let matters = |&v: &Vertex| graph.degree(v) + 1 >= bound as usize || pins.is_pinned(v);
        let vertices = graph.vertices().filter(matters).collect();
        let witness = Witness { bound, vertices, uses_pins: !pins.is_empty() };
        let value = value_of(&colors, &pins);
        ColoringCandidate { colors, value, witness, clique: Vec::new(), pins, start: None }
    }

    pub fn from_start(graph: &Csr, pins: Arc<ColorPins>, colors: Vec<u32>, bound: u32) -> Self {
        ColoringCandidate { start: Some(colors.clone()), ..Self::new(graph, pins, colors, bound) }
    }
}

/// The colours in use, or with pins the highest colour plus one.
pub fn value_of(colors: &[u32], pins: &ColorPins) -> u32 {
    if pins.is_empty() { used_colors(colors).len() as u32 } else { color_count(colors) }
}

impl Candidate for ColoringCandidate {
    fn value(&self) -> Weight {
        self.value.into()
    }

    fn bound(&self) -> Weight {
        self.witness.bound.into()
    }

    fn solution(&self) -> Solution {
        Solution::Colors(self.colors.clone())
    }

    fn restore(&mut self, earlier: Self) {
        (self.colors, self.value) = (earlier.colors, earlier.value);
    }
}

/// What every search of one solve works with, and where it hands in what it finds.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub graph: &'a Csr,
    pub degeneracy: &'a DegeneracyOrder,
    pub cores: &'a Cores,
    pub pins: &'a ColorPins,
    pub last_question: &'a LastQuestion,
    /// Stops with the solve, and also as soon as the task is answered.
    pub control: &'a Control,
    pub incumbent: &'a Incumbent<'a, ColoringCandidate>,
}

impl<'a> Context<'a> {
    pub fn best(&self) -> MutexGuard<'_, ColoringCandidate> {
        self.incumbent.best()
    }

    pub fn value(&self) -> u32 {
        self.best().value
    }

    pub fn bound(&self) -> u32 {
        self.best().witness.bound
    }

    pub fn best_clique(&self) -> Vec<Vertex> {
        self.best().clique.clone()
    }

    /// At least the number of vertices and edges in [`Self::core`], without building it.
    pub fn core_size(&self, color_count: u32) -> u64 {
        let vertices = self.degeneracy.core(color_count as usize).len();
        let edges = self.graph.edge_count().min(vertices * self.degeneracy.degeneracy());
        (vertices + edges) as u64
    }

    /// The graph that decides whether `color_count` colours will do.
    pub fn core(&self, color_count: u32) -> Result<Core<'a>, Stopped> {
        let meter = &mut self.control.unmetered();
        Core::new(self.graph, self.cores, self.pins, color_count, meter)
    }

    /// Keeps `colors` if it is better. It must be proper, and is first made to respect the pins.
    pub fn offer(&self, mut colors: Vec<u32>) {
        let pins = self.pins;
        if pins.is_empty() {
            close_gaps(&mut colors);
        } else if pins.vertices().any(|v| !pins.allows(v, colors[v as usize])) {
            if color_count(&colors) >= self.value() {
                return;
            }
            colors = fit_to_pins(self.graph, pins, colors, self.control);
        }
        let value = color_count(&colors);
        self.incumbent.update(PHASE, |best| {
            if value < best.value {
                (best.colors, best.value) = (colors, value);
            }
        });
    }

    /// Offers the first-fit extension of a colouring of the first vertices of the smallest-last order.
    pub fn offer_for_prefix(&self, prefix_colors: &[u32]) {
        let (order, mut colors) = (&self.degeneracy.order, first_fit(self.graph, &[]));
        order.iter().zip(prefix_colors).for_each(|(&v, &color)| colors[v as usize] = color);
        extend(self.graph, &mut colors, &order[prefix_colors.len()..]);
        self.offer(colors);
    }

    pub fn offer_clique(&self, clique: &[Vertex]) {
        self.offer_bound(clique.len() as u32, clique);
        self.incumbent.update(PHASE, |best| {
            if clique.len() > best.clique.len() {
                best.clique = clique.to_vec();
            }
        });
    }

    /// Takes note that `vertices` induce a graph that needs `bound` colours, even without pins.
    pub fn offer_bound(&self, bound: u32, vertices: &[Vertex]) {
        self.offer_witness(Witness { bound, vertices: vertices.to_vec(), uses_pins: false });
    }

    /// Takes note that `vertices` of `core` need `bound` colours.
    pub fn offer_core_bound(
        &self,
        core: &Core,
        bound: u32,
        vertices: impl Iterator<Item = Vertex>,
    ) {
        // A smaller bound may be due to the anchors of colours that the optimum does not reach.
        if bound > core.color_count || !core.has_anchors() {
            let (vertices, uses_pins) = (core.originals(vertices), core.has_anchors());
            self.offer_witness(Witness { bound, vertices, uses_pins });
        }
    }

    /// Of two witnesses for one bound, the smaller survives more edits.
    fn offer_witness(&self, witness: Witness) {
        let rank = |own: &Witness| (own.bound, std::cmp::Reverse(own.vertices.len()));
        self.incumbent.update(PHASE, |best| {
            if rank(&witness) > rank(&best.witness) {
                best.witness = witness;
            }
        });
    }
}
