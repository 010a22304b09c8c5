//! Local search with penalties on vertices, for small sets in dense graphs with equal weights.
//!
//! This is DLS-MC (Pullan and Hoos, Journal of Artificial Intelligence Research, 2006). It adds free
//! vertices, and then swaps, always taking the vertex with the least penalty. When it is stuck, each
//! vertex of the set gets a penalty, and it starts again from the last vertex. That leads it to sets
//! hidden among vertices of high degree, which the other searches avoid. The paper tunes by hand how
//! fast penalties fade; here that follows the share of vertices that have one. A step costs O(n / 64).

use fastrand::Rng;
use multiversion::multiversion;

use super::component::Component;
use crate::algo::bit_graph::BitGraph;
use crate::algo::bits::ones;
use crate::control::Meter;
use crate::engine::search::{Outlook, Prospect, Search, Turn, share_if};
use crate::engine::tuning::shares;
use crate::graph::{Adjacency, Csr, Vertex, Weight};
use crate::problems::cover::exact::branch::suits_bitsets;
use crate::problems::cover::sets::{IndependentSet, from_members};
use crate::problems::cover::tuning;

/// The binary digits of a vertex's number of neighbours in the set. They limit the set's size.
const DIGITS: usize = 7;

pub struct PenaltySearch {
    matrix: BitGraph,
    set: Vec<usize>,
    /// For every 64 vertices, each binary digit of their numbers of neighbours in the set.
    tightness: Vec<[u64; DIGITS]>,
    /// The vertices that have not been in the set since the last restart.
    unused: Vec<u64>,
    penalties: Vec<u32>,
    /// All penalties fall by one after this many restarts, of which `restarts` have passed.
    delay: u32,
    restarts: u32,
}

impl PenaltySearch {
    pub fn new(graph: &Csr) -> Self {
        let matrix = BitGraph::of(graph);
        let unused = matrix.everyone();
        let (tightness, penalties) =
            (vec![[0; DIGITS]; unused.len()], vec![0; graph.vertex_count()]);
        PenaltySearch {
            matrix,
            set: Vec::new(),
            tightness,
            unused,
            penalties,
            delay: 1,
            restarts: 0,
        }
    }

    /// Continues, and raises `best`, until that weighs `enough` or `meter` ends.
    pub fn run(
        &mut self,
        graph: &Csr,
        best: &mut IndependentSet,
        enough: Weight,
        rng: &mut Rng,
        meter: &mut Meter,
    ) {
        while best.weight < enough {
            let steps = climb(self, rng);
            if self.set.len() as Weight * graph.weight(0) > best.weight {
                let members: Vec<Vertex> = self.set.iter().map(|&v| v as Vertex).collect();
                *best = IndependentSet::new(graph, from_members(graph.vertex_count(), &members));
            }
            self.restart();
            if !meter.spend((1 + steps) * (8 + 3 * self.unused.len())) {
                return;
            }
        }
    }

    fn restart(&mut self) {
        self.set.iter().for_each(|&v| self.penalties[v] += 1);
        self.restarts += 1;
        if self.restarts >= self.delay {
            self.penalties.iter_mut().for_each(|penalty| *penalty = penalty.saturating_sub(1));
            let penalized = self.penalties.iter().filter(|&&penalty| penalty > 0).count();
            let too_few =
                (penalized as f64) < tuning::PENALIZED_SHARE * self.penalties.len() as f64;
            self.delay = if too_few { self.delay + 1 } else { (self.delay - 1).max(1) };
            self.restarts = 0;
        }
        let last = self.set.pop();
        self.set.clear();
        self.tightness.fill([0; DIGITS]);
        self.unused = self.matrix.everyone();
        last.into_iter().for_each(|v| self.add(v));
    }

    /// An unused vertex of least penalty that has `tightness` neighbours in the set, 0 or 1.
    #[inline(always)]
    fn pick(&self, tightness: u64, rng: &mut Rng) -> Option<usize> {
        // A key holds the penalty, a random number to break ties, and the vertex.
        let (mut least, salt) = (u64::MAX, rng.u32(..) | 1);
        for (word, (digits, unused)) in self.tightness.iter().zip(&self.unused).enumerate() {
            let lowest_differs = digits[0] ^ tightness.wrapping_neg();
            let differs = digits[1..].iter().fold(lowest_differs, |any, digit| any | digit);
            for v in ones(unused & !differs).map(|bit| 64 * word + bit) {
                let random = u64::from((v as u32 + 1).wrapping_mul(salt) >> 16);
                least = least.min(u64::from(self.penalties[v]) << 32 | random << 16 | v as u64);
            }
        }
        (least != u64::MAX).then_some(usize::from(least as u16))
    }

    #[inline(always)]
    fn add(&mut self, v: usize) {
        self.set.push(v);
        self.unused[v / 64] &= !(1 << (v % 64));
        for (digits, mut carry) in self.tightness.iter_mut().zip(self.matrix.row(v).iter().copied())
        {
            for digit in digits {
                (*digit, carry) = (*digit ^ carry, *digit & carry);
            }
        }
    }

    /// Removes the one neighbour that `v` has in the set.
    #[inline(always)]
    fn evict_neighbor(&mut self, v: usize) {
        let row = self.matrix.row(v);
        let position = self.set.iter().position(|&u| row[u / 64] >> (u % 64) & 1 == 1);
        let u = self.set.swap_remove(position.expect("the tightness is 1"));
        for (digits, mut borrow) in
            self.tightness.iter_mut().zip(self.matrix.row(u).iter().copied())
        {
            for digit in digits {
                (*digit, borrow) = (*digit ^ borrow, !*digit & borrow);
            }
        }
    }
}

/// Adds and swaps until it is stuck, or has made a swap for each vertex. Returns the steps taken.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2"))]
fn climb(search: &mut PenaltySearch, rng: &mut Rng) -> usize {
    let mut swaps = 0;
    while search.set.len() < (1 << DIGITS) - 1 {
        if let Some(v) = search.pick(0, rng) {
            search.add(v);
        } else if let Some(v) = search.pick(1, rng).filter(|_| swaps < search.set.len()) {
            search.evict_neighbor(v);
            search.add(v);
            swaps += 1;
        } else {
            break;
        }
    }
    search.set.len() + 2 * swaps
}

impl Search<Component> for Option<PenaltySearch> {
    fn share(&self, part: &Component, _: Outlook) -> f64 {
        let graph = part.graph();
        let suits = graph.has_equal_weights() && suits_bitsets(graph) && part.has_wide_gap();
        share_if(suits && part.set_size() <= tuning::MAX_SET_FOR_PENALTIES, shares::MAJOR)
    }

    fn run(&mut self, part: &mut Component, turn: &mut Turn) -> Prospect {
        let Component { shared, best, upper_bound, .. } = part;
        let search = self.get_or_insert_with(|| PenaltySearch::new(&shared.graph));
        turn.metered(|rng, meter| search.run(&shared.graph, best, *upper_bound, rng, meter));
        Prospect::Unknown
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problems::{Problem, Solution};
    use crate::testing::optimum::{optimum, value_of};
    use crate::testing::random;

    #[test]
    fn nearly_always_reaches_the_optimum_of_small_graphs_with_valid_sets() {
        let (mut runs, mut misses) = (0, 0);
        random::cases(100, |rng| {
            let graph = random::graph(rng, 20);
            let enough = optimum(&graph, Problem::IndependentSet);
            let mut best = IndependentSet::empty(&graph);
            PenaltySearch::new(&graph).run(&graph, &mut best, enough, rng, &mut Meter::of(500_000));
            let solution = Solution::Vertices(best.members().collect());
            assert_eq!(value_of(&graph, Problem::IndependentSet, &solution), best.weight);
            runs += 1;
            misses += u32::from(best.weight < enough);
        });
        assert!(100 * misses < runs, "{misses} of {runs}");
    }
}
