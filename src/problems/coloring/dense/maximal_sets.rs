//! Lists all maximal independent sets of a graph that has few.
//!
//! This is Bron and Kerbosch's search in the complement, on bitsets, with the pivot of Tomita, Tanaka
//! and Takahashi (Theor. Comput. Sci. 2006). It gives up once the sets so far suggest too many.

use smallvec::SmallVec;

use crate::algo::bit_graph::{BitGraph, members};
use crate::algo::tuning::MAX_DEPTH;
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Vertex};
use crate::problems::coloring::tuning::{EARLY_SETS_FACTOR, MAX_LISTED_SETS};

pub type Set = SmallVec<[Vertex; 6]>;

/// Each set is ascending.
pub fn maximal_sets(graph: &Csr, meter: &mut Meter) -> Result<Vec<Set>, Stopped> {
    meter.charge(graph.edge_count())?;
    let (count, mut bits) = (graph.vertex_count(), BitGraph::of(graph));
    // With a loop at each vertex, a member rules itself out along with its neighbours.
    (0..count).for_each(|v| bits.link(v, v));
    let mut candidates = bits.everyone();
    let mut excluded = vec![0; candidates.len()];
    let mut search = Search { bits, set: Set::new(), sets: Vec::new(), max_sets: 0 };
    for v in 0..count {
        let share = MAX_LISTED_SETS * EARLY_SETS_FACTOR * (v + 1) / count;
        search.max_sets = MAX_LISTED_SETS.min(share);
        search.branch(v, &mut candidates, &mut excluded, meter)?;
    }
    Ok(search.sets)
}

struct Search {
    bits: BitGraph,
    set: Set,
    sets: Vec<Set>,
    max_sets: usize,
}

impl Search {
    /// Lists the sets that add `v` and some `candidates`, and that no vertex of `excluded` could join.
    /// Then excludes `v`. The recursion is at most [`MAX_DEPTH`] deep.
    fn branch(
        &mut self,
        v: usize,
        candidates: &mut [u64],
        excluded: &mut [u64],
        meter: &mut Meter,
    ) -> Result<(), Stopped> {
        if self.set.len() == MAX_DEPTH || self.sets.len() > self.max_sets {
            return Err(Stopped);
        }
        let row = self.bits.row(v);
        let apart =
            |set: &[u64]| Words::from_iter(set.iter().zip(row).map(|(own, row)| own & !row));
        let (mut next_candidates, mut next_excluded) = (apart(candidates), apart(excluded));
        candidates[v / 64] ^= 1 << (v % 64);
        excluded[v / 64] ^= 1 << (v % 64);

        // A maximal set holds the pivot or one of its neighbours.
        let beside = |u: usize| next_candidates.iter().zip(self.bits.row(u)).map(|(a, b)| a & b);
        let pivots = || members(&next_candidates).chain(members(&next_excluded));
        meter.charge(8 + row.len() * (1 + pivots().count() / 2))?;
        let pivot = pivots().min_by_key(|&u| beside(u).map(u64::count_ones).sum::<u32>());
        let branches = pivot.map(|pivot| Words::from_iter(beside(pivot)));
        self.set.push(v as Vertex);
        match branches {
            Some(branches) => members(&branches).try_for_each(|u| {
                self.branch(u, &mut next_candidates, &mut next_excluded, meter)
            })?,
            None => {
                let mut set = self.set.clone();
                set.sort_unstable();
                self.sets.push(set);
            }
        }
        self.set.pop();
        Ok(())
    }
}

type Words = SmallVec<[u64; 16]>;
