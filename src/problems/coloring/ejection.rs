//! Completes a partial colouring by letting vertices eject one another.
//!
//! A waiting vertex takes the colour whose holders among its neighbours are cheapest, and those wait
//! in turn. A vertex grows dearer each time it is ejected, so the hard ones settle and the easy ones
//! make room. This is the conflict optimiser of Crombez, da Fonseca, Gerard and Gonzalez-Lorenzo. A
//! step costs one look at each neighbour and needs no table, so it serves both the largest cores and
//! the repair of a single edit.

use std::collections::VecDeque;

use fastrand::Rng;

use super::first_fit::UNCOLORED;
use crate::control::Meter;
use crate::graph::{Adjacency, Vertex};

/// The price of a vertex that was never ejected.
pub const BASE_PRICE: u32 = 8;

#[derive(Clone, Default)]
pub struct Ejection {
    waiting: VecDeque<Vertex>,
    /// What each vertex costs beyond the base price: not zero once it has moved.
    prices: Vec<u32>,
    /// Each vertex that has moved, with the colour that it had at first.
    moved: Vec<(Vertex, u32)>,
    costs: Vec<u64>,
}

impl Ejection {
    /// Takes the colour from `v`, and queues it.
    #[inline]
    pub fn eject(&mut self, colors: &mut [u32], v: Vertex) {
        if self.prices.len() < colors.len() {
            self.prices.resize(colors.len(), 0);
        }
        let price = &mut self.prices[v as usize];
        if *price == 0 {
            self.moved.push((v, colors[v as usize]));
        }
        *price = price.saturating_add(BASE_PRICE);
        colors[v as usize] = UNCOLORED;
        self.waiting.push_back(v);
    }

    /// Goes on until every waiting vertex has a colour below `palette`, and says whether it got
    /// there. `surcharge` makes some vertices dearer to eject.
    pub fn run(
        &mut self,
        graph: &impl Adjacency,
        colors: &mut [u32],
        palette: u32,
        surcharge: impl Fn(Vertex) -> u32,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> bool {
        while let Some(&v) = self.waiting.front() {
            if palette == 0 || !meter.spend(8 + 2 * graph.degree(v) + palette as usize) {
                return false;
            }
            self.waiting.pop_front();
            self.costs.clear();
            self.costs.resize(palette as usize + 1, 0);
            for u in graph.neighbors(v) {
                let price =
                    u64::from(self.prices[u as usize]) + u64::from(BASE_PRICE + surcharge(u));
                self.costs[colors[u as usize].min(palette) as usize] += price;
            }
            let offset = rng.u32(..palette);
            let rotated = (offset..palette).chain(0..offset);
            let color = rotated.min_by_key(|&color| self.costs[color as usize]).unwrap_or(0);
            colors[v as usize] = color;
            if self.costs[color as usize] > 0 {
                for u in graph.neighbors(v) {
                    if colors[u as usize] == color {
                        self.eject(colors, u);
                    }
                }
            }
        }
        true
    }

    /// Ends the search, and lists each vertex that it moved with the colour that it had before.
    pub fn finish(&mut self) -> Vec<(Vertex, u32)> {
        self.waiting.clear();
        self.moved.iter().for_each(|&(v, _)| self.prices[v as usize] = 0);
        std::mem::take(&mut self.moved)
    }
}
