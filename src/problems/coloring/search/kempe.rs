//! Kempe interchange: freeing a colour at a vertex by swapping two colours along a chain.
//!
//! A *chain* is a connected set of vertices that have one of two colours (Kempe, 1879). Some span the
//! graph while others beside them are short. So the chains of all pairs of colours are grown under
//! one budget that doubles, and the cost follows the shortest chain that helps.

use fastrand::Rng;

use crate::control::Meter;
use crate::graph::{Adjacency, Csr, Marks, Vertex};
use crate::problems::coloring::first_fit::{UNCOLORED, least_free_color};
use crate::problems::coloring::pins::{ColorLists, ColorPins};
use crate::problems::coloring::tuning::{COLORS_TO_FREE, FIRST_CHAIN_WORK};

/// Colours `order` with `palette` colours, one vertex at a time. Where no interchange helps a
/// vertex, swaps up to `random_swaps` chains at random, and then gives up.
pub fn color_by_interchange(
    graph: &Csr,
    order: &[Vertex],
    palette: u32,
    random_swaps: usize,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Option<Vec<u32>> {
    let mut colors = vec![UNCOLORED; graph.vertex_count()];
    let (mut kempe, mut seen) = (Kempe::default(), Marks::new(0));
    let lists = ColorLists { palette: &Vec::from_iter(0..palette), pins: &ColorPins::default() };
    for (i, &v) in order.iter().enumerate() {
        graph.prefetch(order[i..].iter(), &colors);
        let mut swaps_left = random_swaps;
        colors[v as usize] = loop {
            meter.charge(1 + graph.degree(v)).ok()?;
            let free = least_free_color(graph, &colors, v, &mut seen);
            if free < palette {
                break free;
            }
            if let Some([freed, _]) = kempe.free_a_color(graph, &mut colors, v, lists, meter) {
                break freed;
            }
            swaps_left = swaps_left.checked_sub(1)?;
            kempe.swap_at_random(graph, &mut colors, v, palette, rng, meter);
        };
    }
    Some(colors)
}

#[derive(Clone, Default)]
pub struct Kempe {
    chain: Vec<Vertex>,
    in_chain: Marks,
    neighbors: Marks,
}

#[derive(PartialEq)]
enum Growth {
    Closed,
    /// The swap would give another neighbour the colour that it is meant to free.
    Blocked,
    TooLong,
}

impl Kempe {
    /// Frees a colour from its list at the uncoloured vertex `v`. Returns it, and the colour
    /// that it was swapped with.
    pub fn free_a_color(
        &mut self,
        graph: &impl Adjacency,
        colors: &mut [u32],
        v: Vertex,
        lists: ColorLists,
        meter: &mut Meter,
    ) -> Option<[u32; 2]> {
        self.in_chain.grow(graph.slot_count());
        self.neighbors.grow(graph.slot_count());
        self.neighbors.assign(graph.neighbors(v));
        let colored = graph.neighbors(v).map(|u| (colors[u as usize], u));
        let mut around: Vec<_> = colored.filter(|&(color, _)| color != UNCOLORED).collect();
        around.sort_unstable();
        let mut groups: Vec<_> = around.chunk_by(|a, b| a.0 == b.0).collect();
        groups.retain(|group| lists.pins.allows(v, group[0].0));
        groups.sort_by_cached_key(|group| group.len());
        groups.truncate(COLORS_TO_FREE);
        let mut pairs: Vec<_> = (groups.into_iter())
            .flat_map(|group| lists.palette.iter().map(move |&other| (group, other)))
            .filter(|&(group, other)| group[0].0 != other)
            .collect();
        let mut budget = FIRST_CHAIN_WORK;
        while !pairs.is_empty() {
            let mut unfinished = Vec::new();
            for (group, other) in pairs {
                let pair = [group[0].0, other];
                self.chain.clear();
                self.chain.extend(group.iter().map(|&(_, u)| u));
                match self.grow(graph, colors, pair, budget, meter) {
                    Growth::Closed if self.breaks_pin(colors, pair, lists.pins) => {}
                    Growth::Closed => {
                        self.swap(colors, pair);
                        return Some(pair);
                    }
                    _ if meter.exhausted() => return None,
                    Growth::Blocked => {}
                    Growth::TooLong => unfinished.push((group, other)),
                }
            }
            pairs = unfinished;
            budget *= 2;
        }
        None
    }

    /// The vertices that the last successful interchange recoloured.
    pub fn swapped(&self) -> &[Vertex] {
        &self.chain
    }

    fn swap_at_random(
        &mut self,
        graph: &Csr,
        colors: &mut [u32],
        v: Vertex,
        palette: u32,
        rng: &mut Rng,
        meter: &mut Meter,
    ) {
        let colored = graph.neighbors(v).filter(|&u| colors[u as usize] < palette);
        let Some(start) = rng.choice(colored.collect::<Vec<_>>()) else { return };
        let own = colors[start as usize];
        let pair = [own, (own + 1 + rng.u32(..palette.max(2) - 1)) % palette];
        self.neighbors.clear();
        self.chain.clear();
        self.chain.push(start);
        if self.grow(graph, colors, pair, usize::MAX, meter) == Growth::Closed {
            self.swap(colors, pair);
        }
    }

    /// Grows the chain from vertices of the first colour of the pair.
    fn grow(
        &mut self,
        graph: &impl Adjacency,
        colors: &[u32],
        [first, second]: [u32; 2],
        budget: usize,
        meter: &mut Meter,
    ) -> Growth {
        self.in_chain.assign(self.chain.iter().copied());
        let (mut next, mut work) = (0, 0);
        while let Some(&member) = self.chain.get(next) {
            next += 1;
            work += graph.degree(member);
            if work > budget || !meter.spend(1 + graph.degree(member)) {
                return Growth::TooLong;
            }
            let wanted = first ^ second ^ colors[member as usize];
            for u in graph.neighbors(member) {
                if colors[u as usize] == wanted && self.in_chain.insert(u) {
                    if self.neighbors.contains(u) {
                        return Growth::Blocked;
                    }
                    graph.prefetch_row(u);
                    self.chain.push(u);
                }
            }
        }
        Growth::Closed
    }

    fn breaks_pin(&self, colors: &[u32], [first, second]: [u32; 2], pins: &ColorPins) -> bool {
        self.chain.iter().any(|&v| !pins.allows(v, colors[v as usize] ^ first ^ second))
    }

    fn swap(&self, colors: &mut [u32], [first, second]: [u32; 2]) {
        self.chain.iter().for_each(|&v| colors[v as usize] ^= first ^ second);
    }
}
