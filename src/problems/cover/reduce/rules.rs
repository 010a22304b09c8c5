//! The reduction rules, cheapest first: a costlier tier runs only when those before it are done.

use super::Kernel;
use super::struction::Allowance;
use crate::algo::fractional_cover::half_integral_if_promising;
use crate::algo::tuning::HUB_DEGREE;
use crate::control::Meter;
use crate::engine::tuning::{REVIEW_WORK, STALL_DIVISOR};
use crate::graph::{Vertex, Weight};
use crate::problems::cover::tuning;

pub(super) const TIERS: usize = 3;
pub(super) const ALL_TIERS: u8 = (1 << TIERS) - 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strength {
    /// Keeps equal weights equal and adds no edges on balance, which local search likes.
    Gentle,
    /// Also twins, and every struction that leaves fewer vertices.
    Full,
}

impl Kernel {
    /// Applies the local rules until none applies or `meter` runs out.
    pub fn reduce(&mut self, strength: Strength, meter: &mut Meter) {
        let mut tiers = if strength == Strength::Full { TIERS } else { TIERS - 1 };
        let (mut stretch_work, mut tried, mut stretch_start) = (0, 0, self.vertex_count());
        while let Some((tier, v)) =
            (0..tiers).find_map(|tier| Some((tier, self.queues[tier].pop_front()?)))
        {
            self.queued[v as usize] &= !(1 << tier);
            if !self.alive[v as usize] {
                continue;
            }
            let work = match tier {
                0 => self.reduce_low_degree(v),
                1 => self.reduce_outweighing(v) + self.reduce_unconfined(v),
                _ => self.reduce_twins(v) + self.try_struction(v, Allowance::SHRINKING).1,
            };
            if !meter.spend(work + 2) {
                return;
            }
            if tier > 0 {
                stretch_work += work;
                tried += 1;
            }
            if stretch_work as u64 > REVIEW_WORK {
                // Where the graph hardly reduces, the time is better spent on search.
                let removed = stretch_start - self.vertex_count();
                let is_slow = removed * tuning::MAX_TRIES_PER_REMOVAL < tried
                    || removed * tuning::MAX_VERTICES_PER_REMOVAL < self.vertex_count();
                if removed == 0 || is_slow && self.size() > tuning::LARGE_SIZE {
                    tiers = 1;
                }
                (stretch_work, tried, stretch_start) = (0, 0, self.vertex_count());
            }
        }
    }

    /// Fixes the vertices that the linear relaxation decides. Says whether there were any.
    pub fn reduce_by_lp(&mut self, meter: &mut Meter) -> bool {
        if !meter.spend(self.alive.len() + 4 * self.edge_count()) {
            return false;
        }
        let (graph, kept) = self.remainder();
        let patience = meter.left() / STALL_DIVISOR;
        let Ok(halves) = half_integral_if_promising(&graph, patience, meter) else { return false };
        kept.iter()
            .zip(&halves)
            .filter(|&(_, &value)| value == 0)
            .for_each(|(&v, _)| self.include(v));
        halves.contains(&0)
    }

    /// Isolated and pendant vertices, triangles and folding are all small structions.
    pub(super) fn reduce_low_degree(&mut self, v: Vertex) -> usize {
        match (self.weights[v as usize], self.degrees[v as usize]) {
            (_, 0) => self.include(v),
            (0, _) => {
                self.history.record_exclude(&[v]);
                self.exclude(v);
            }
            (_, 1 | 2) => return self.try_struction(v, Allowance::FOLDING).1,
            _ => {}
        }
        1
    }

    /// Takes a vertex that weighs as much as all its neighbours.
    pub(super) fn reduce_outweighing(&mut self, v: Vertex) -> usize {
        self.tidy(v);
        let left = self.neighbors(v).try_fold(self.weights[v as usize], |left, u| {
            left.checked_sub(self.weights[u as usize])
        });
        if left.is_some() {
            self.include(v);
        }
        2
    }

    /// Removes `v` if it is unconfined (Xiao and Nagamochi), as a dominated vertex is.
    ///
    /// Suppose that every optimum holds `v`, and so a set S that starts as {v}. Swapping a neighbour
    /// u of S in must then lose weight. If it cannot lose, the supposition is false. If it loses only
    /// when some other neighbour of u is in the optimum too, that neighbour joins S.
    pub(super) fn reduce_unconfined(&mut self, v: Vertex) -> usize {
        if !self.alive[v as usize] {
            return 0;
        }
        self.inner_marks.clear();
        self.marks.clear();
        let mut set = [v; tuning::MAX_CONFINING_SET];
        // The vertex, then each neighbour that was swapped in and the member that it forced.
        let mut chain = [v; 2 * tuning::MAX_CONFINING_SET];
        let mut work = 0;
        for size in 1..=tuning::MAX_CONFINING_SET {
            let newest = set[size - 1];
            self.tidy(newest);
            self.inner_marks.insert(newest);
            for &u in &self.lists[newest as usize] {
                self.marks.insert(u);
            }
            let mut forced = None;
            for &u in set[..size].iter().flat_map(|&member| &self.lists[member as usize]) {
                match self.swap_in(
                    u,
                    self.weights[v as usize].min(self.weights[newest as usize]),
                    &mut work,
                ) {
                    Swap::NeverLoses => {
                        chain[2 * size - 1] = u;
                        self.history.record_exclude(&chain[..2 * size]);
                        self.exclude(v);
                        return work;
                    }
                    Swap::LosesOnlyTo(other) => forced = forced.or(Some((u, other))),
                    Swap::MayLose => {}
                }
            }
            match forced {
                Some((u, other)) if size < tuning::MAX_CONFINING_SET => {
                    (set[size], chain[2 * size - 1], chain[2 * size]) = (other, u, other);
                }
                _ => break,
            }
        }
        work
    }

    /// The worst that swapping `u` in can do, with S in `inner_marks` and its neighbours in `marks`.
    #[inline]
    fn swap_in(&self, u: Vertex, least_useful: Weight, work: &mut usize) -> Swap {
        let weight = self.weights[u as usize];
        *work += 2;
        if weight < least_useful {
            return Swap::MayLose;
        }
        let (mut at_stake, mut heaviest, mut heaviest_weight) = (0, u, 0);
        for &x in &self.lists[u as usize] {
            *work += 1;
            if self.marks.contains(x) || !self.alive[x as usize] {
                continue;
            }
            let x_weight = self.weights[x as usize];
            at_stake += x_weight;
            if x_weight > heaviest_weight && !self.inner_marks.contains(x) {
                (heaviest, heaviest_weight) = (x, x_weight);
            }
            if at_stake - heaviest_weight > weight {
                return Swap::MayLose;
            }
        }
        if at_stake <= weight { Swap::NeverLoses } else { Swap::LosesOnlyTo(heaviest) }
    }

    /// Merges into `v` the vertices that have exactly its neighbours.
    pub(super) fn reduce_twins(&mut self, v: Vertex) -> usize {
        let degree = |u: Vertex| self.degrees[u as usize];
        let Some(pivot) = self
            .neighbors(v)
            .min_by_key(|&u| degree(u))
            .filter(|&u| degree(u) <= HUB_DEGREE as u32)
        else {
            return degree(v) as usize;
        };
        let mut work = (degree(v) + degree(pivot)) as usize;
        self.marks.assign(self.lists[v as usize].iter().copied());
        for i in 0..self.lists[pivot as usize].len() {
            let twin = self.lists[pivot as usize][i];
            let alike = twin != v
                && self.alive[twin as usize]
                && self.degrees[twin as usize] == self.degrees[v as usize];
            if alike && self.neighbors(twin).inspect(|_| work += 1).all(|u| self.marks.contains(u))
            {
                self.history.record_twin(twin, v);
                self.exclude(twin);
                self.reweigh(v, self.weights[v as usize] + self.weights[twin as usize]);
            }
        }
        work
    }
}

enum Swap {
    NeverLoses,
    LosesOnlyTo(Vertex),
    MayLose,
}
