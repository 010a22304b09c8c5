//! A colouring's pins: a fixed colour for some vertices, and colours to avoid for others.

use std::collections::{BTreeMap, BTreeSet};

use fixedbitset::FixedBitSet;

use crate::graph::{Adjacency, Pin, Pins, Vertex};
use crate::problems::{Cause, Infeasible};

#[derive(Clone, Default)]
pub struct ColorPins {
    pins: Pins,
    fixed: FixedBitSet,
    /// For each colour, the number of pins that allow no lower one.
    least_allowed: BTreeMap<u32, usize>,
}

impl ColorPins {
    pub fn new(pins: &Pins) -> Self {
        let mut all = ColorPins::default();
        pins.iter().for_each(|(&v, pin)| all.set(v, Some(pin)));
        all
    }

    /// Pins `v`, or with `None` frees it.
    pub fn set(&mut self, v: Vertex, pin: Option<&Pin>) {
        if let Some(old) = self.pins.remove(&v) {
            let color = least_allowed(&old);
            match self.least_allowed[&color] {
                1 => self.least_allowed.remove(&color),
                count => self.least_allowed.insert(color, count - 1),
            };
        }
        if let Some(pin) = pin {
            *self.least_allowed.entry(least_allowed(pin)).or_default() += 1;
            self.pins.insert(v, pin.clone());
        }
        self.fixed.grow(v as usize + 1);
        self.fixed.set(v as usize, matches!(pin, Some(Pin::Color(_))));
    }

    /// The same pins, after each vertex `v` has become `renumber(v)`.
    pub fn renumbered(&self, renumber: impl Fn(Vertex) -> Vertex) -> Self {
        ColorPins::new(&self.pins.iter().map(|(&v, pin)| (renumber(v), pin.clone())).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.pins.is_empty()
    }

    pub fn is_pinned(&self, v: Vertex) -> bool {
        self.pins.contains_key(&v)
    }

    pub fn vertices(&self) -> impl Iterator<Item = Vertex> {
        self.pins.keys().copied()
    }

    #[inline]
    pub fn is_fixed(&self, v: Vertex) -> bool {
        self.fixed.contains(v as usize)
    }

    pub fn fixed_color(&self, v: Vertex) -> Option<u32> {
        match self.pins.get(&v)? {
            Pin::Color(color) => Some(*color),
            _ => None,
        }
    }

    /// Each vertex that has a fixed colour, with that colour.
    pub fn fixed_colors(&self) -> impl Iterator<Item = (Vertex, u32)> {
        self.vertices().filter_map(|v| Some((v, self.fixed_color(v)?)))
    }

    #[inline]
    pub fn avoided(&self, v: Vertex) -> &[u32] {
        match self.pins.get(&v) {
            Some(Pin::Avoid(colors)) => colors,
            _ => &[],
        }
    }

    #[inline]
    pub fn allows(&self, v: Vertex, color: u32) -> bool {
        match self.pins.get(&v) {
            Some(Pin::Color(fixed)) => color == *fixed,
            Some(Pin::Avoid(colors)) => colors.binary_search(&color).is_err(),
            _ => true,
        }
    }

    /// The colours that some pin mentions. All others are interchangeable.
    pub fn named_colors(&self) -> BTreeSet<u32> {
        let avoided = self.vertices().flat_map(|v| self.avoided(v)).copied();
        avoided.chain(self.fixed_colors().map(|(_, color)| color)).collect()
    }

    /// The number of colours that the pins alone require.
    pub fn bound(&self) -> u32 {
        self.least_allowed.last_key_value().map_or(0, |(color, _)| color + 1)
    }

    /// Fails if the ends of one of `edges` have the same fixed colour. Nothing else makes pins
    /// infeasible, as a vertex can always take a new colour.
    pub fn check_edges(
        &self,
        graph: &impl Adjacency,
        edges: impl IntoIterator<Item = [Vertex; 2]>,
    ) -> Result<(), Infeasible> {
        let clashes = |&[u, v]: &[Vertex; 2]| {
            self.is_fixed(u)
                && self.is_fixed(v)
                && self.fixed_color(u) == self.fixed_color(v)
                && graph.has_edge(u, v)
        };
        match edges.into_iter().find(clashes) {
            Some(ends) => Err(Infeasible { cause: Cause::AdjacentPins, vertices: ends.into() }),
            None => Ok(()),
        }
    }

    /// As [`ColorPins::check_edges`], for all edges at `vertices`.
    pub fn check_vertices(
        &self,
        graph: &impl Adjacency,
        vertices: impl IntoIterator<Item = Vertex>,
    ) -> Result<(), Infeasible> {
        let fixed = vertices.into_iter().filter(|&v| self.is_fixed(v));
        self.check_edges(graph, fixed.flat_map(|v| graph.neighbors(v).map(move |u| [v, u])))
    }
}

pub fn least_allowed(pin: &Pin) -> u32 {
    match pin {
        Pin::Color(color) => *color,
        Pin::Avoid(colors) => colors.iter().zip(0..).take_while(|&(&a, b)| a == b).count() as u32,
        Pin::In | Pin::Out | Pin::Rules(_) => 0,
    }
}

/// The cost of a colour that a pin rules out. No sum of other costs reaches it.
pub const FORBIDDEN: u64 = 1 << 40;

/// The colours that a local search may give to each vertex.
#[derive(Clone, Copy)]
pub struct ColorLists<'a> {
    /// Ascending.
    pub palette: &'a [u32],
    pub pins: &'a ColorPins,
}

impl ColorLists<'_> {
    /// Sets `costs[c]`, for each colour of the palette, to the total `price` of the neighbours of
    /// `v` that have it, or to at least [`FORBIDDEN`]. `v` must not be fixed.
    #[inline]
    pub fn price_colors(
        &self,
        graph: &impl Adjacency,
        colors: &[u32],
        v: Vertex,
        price: impl Fn(Vertex) -> u64,
        costs: &mut Vec<u64>,
    ) {
        let beyond = self.palette.last().map_or(0, |last| last + 1);
        costs.resize(beyond as usize + 1, 0);
        if self.palette.len() == beyond as usize {
            costs.fill(0);
        } else {
            self.palette.iter().for_each(|&color| costs[color as usize] = 0);
        }
        // The cells of colours outside the palette are never reset, and never read.
        let mut add = |color: u32, price: u64| {
            let cost = &mut costs[color.min(beyond) as usize];
            *cost = cost.wrapping_add(price);
        };
        graph.neighbors(v).for_each(|u| add(colors[u as usize], price(u)));
        if !self.pins.is_empty() {
            let fixed = graph.neighbors(v).filter(|&u| self.pins.is_fixed(u));
            let taken = fixed.map(|u| colors[u as usize]);
            taken
                .chain(self.pins.avoided(v).iter().copied())
                .for_each(|color| add(color, FORBIDDEN));
        }
    }

    /// The colour of the least cost, with ties broken at random, unless all are forbidden.
    #[inline]
    pub fn cheapest(&self, costs: &[u64], rng: &mut fastrand::Rng) -> Option<u32> {
        let (head, tail) = self.palette.split_at(rng.usize(..self.palette.len().max(1)));
        let cheapest = tail.iter().chain(head).min_by_key(|&&color| costs[color as usize]);
        cheapest.copied().filter(|&color| costs[color as usize] < FORBIDDEN)
    }

    /// The work of pricing the colours of `v` and choosing one.
    #[inline]
    pub fn work_at(&self, graph: &impl Adjacency, v: Vertex) -> usize {
        8 + 2 * graph.degree(v) + self.palette.len()
    }
}
