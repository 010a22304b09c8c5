//! Local search on listed triangles, by short random walks that never end worse than they began.
//!
//! A free vertex takes a free triangle if it sees one. Otherwise it takes one that only one packed
//! triangle blocks, which frees other vertices, and the walk goes on from those. Now and then a walk
//! opens by removing two triangles for one, and is undone unless it makes up for that.

use fastrand::Rng;

use super::listing::{Listing, others};
use super::solution::{Blockers, Packing, Triangle};
use super::tuning::*;
use crate::algo::tuning::MAX_CANDIDATES;
use crate::control::Meter;
use crate::graph::Vertex;

/// Improves `packing` until it has `enough` triangles or `meter` runs out.
pub fn walk(
    listing: &Listing,
    packing: &mut Packing,
    enough: usize,
    rng: &mut Rng,
    meter: &mut Meter,
) {
    let mut walker = Walker { listing, packing, rng, front: Vec::new(), journal: Vec::new() };
    let mut free = Vec::new();
    while walker.packing.count() < enough {
        if free.is_empty() {
            let is_open = |&v: &Vertex| walker.packing.is_free(v) && !listing.at(v).is_empty();
            free.extend(listing.vertices().filter(is_open));
            meter.spend(listing.vertex_count() / 4);
            if free.is_empty() {
                return;
            }
        }
        let start = free.swap_remove(walker.rng.usize(..free.len()));
        walker.walk_from(start, meter);
        if !meter.spend(8) {
            return;
        }
    }
}

struct Walker<'a> {
    listing: &'a Listing,
    packing: &'a mut Packing,
    rng: &'a mut Rng,
    /// Vertices that this walk has freed.
    front: Vec<Vertex>,
    /// Each triangle that this walk has added (true) or removed.
    journal: Vec<(Triangle, bool)>,
}

impl Walker<'_> {
    fn walk_from(&mut self, start: Vertex, meter: &mut Meter) {
        let before = self.packing.count();
        self.journal.clear();
        self.front.clear();
        self.front.push(start);
        if !self.packing.is_free(start) {
            return;
        }
        if self.rng.u32(..KICK_RARITY) == 0 {
            let triangles = self.listing.at(start);
            let index = triangles[self.rng.usize(..triangles.len())];
            self.force(self.listing.triangle(index));
        }
        for _ in 0..STEPS_IN_A_WALK {
            if self.front.is_empty() {
                break;
            }
            let v = self.front.swap_remove(self.rng.usize(..self.front.len()));
            if self.packing.is_free(v)
                && let Some([a, b]) = self.choose(v, meter)
            {
                self.force([v, a, b]);
                meter.spend(24);
            }
        }
        if self.packing.count() < before {
            for &(triangle, added) in self.journal.iter().rev() {
                if added {
                    self.packing.remove_at(triangle[0]);
                } else {
                    self.packing.insert(triangle);
                }
            }
        }
    }

    /// Mates for `v` that cost nothing or else one triangle, and do not undo the last step.
    fn choose(&mut self, v: Vertex, meter: &mut Meter) -> Option<[Vertex; 2]> {
        let triangles = self.listing.at(v);
        let (head, tail) = triangles.split_at(self.rng.usize(..triangles.len().max(1)));
        meter.spend(4 + 2 * triangles.len().min(MAX_CANDIDATES));
        let last_removed =
            self.journal.iter().rev().find(|&&(_, added)| !added).map(|entry| entry.0);
        let (mut choice, mut options) = (None, 0);
        for &index in tail.iter().chain(head).take(MAX_CANDIDATES) {
            let triangle = self.listing.triangle(index);
            let pair = others(triangle, v);
            match self.packing.blockers(pair) {
                Blockers::None => return Some(pair),
                Blockers::One
                    if last_removed
                        .is_none_or(|last| !triangle.iter().all(|u| last.contains(u))) =>
                {
                    options += 1;
                    if options == 1 || self.rng.u32(..options) == 0 {
                        choice = Some(pair);
                    }
                }
                _ => {}
            }
        }
        choice
    }

    /// Packs `triangle`, and removes whatever is in its way.
    fn force(&mut self, triangle: Triangle) {
        for v in triangle {
            if let Some(removed) = self.packing.remove_at(v) {
                self.journal.push((removed, false));
                self.front.extend(removed.into_iter().filter(|u| !triangle.contains(u)));
            }
        }
        self.packing.insert(triangle);
        self.journal.push((triangle, true));
    }
}
