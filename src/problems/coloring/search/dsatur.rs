//! DSATUR (Brélaz, CACM 1979): always colour the vertex whose neighbours have the most different
//! colours. A sort, and then near-linear. Ties go by degree in the whole graph, not in its uncoloured
//! part.

use fixedbitset::FixedBitSet;

use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr};
use crate::problems::coloring::first_fit::UNCOLORED;

/// A colouring with at most `palette` colours, if this one pass finds it.
pub fn dsatur(graph: &Csr, palette: u32, meter: &mut Meter) -> Result<Option<Vec<u32>>, Stopped> {
    let (n, palette) = (graph.vertex_count(), palette as usize);
    let mut colors = vec![UNCOLORED; n];
    let mut sees = FixedBitSet::with_capacity(n * palette);
    let mut by_degree = Vec::from_iter(graph.vertices());
    by_degree.sort_by_cached_key(|&v| graph.degree(v) as u32);
    // For each saturation, the uncoloured vertices that have it, as their ranks by degree.
    let mut waiting = Vec::from_iter((0..=palette).map(|_| RankSet::new(n)));
    // The rank and the saturation of each uncoloured vertex.
    let mut states = vec![None; n];
    for (rank, &v) in (0u32..).zip(&by_degree) {
        states[v as usize] = Some((rank, 0u32));
        waiting[0].insert(rank);
    }
    let mut level = 0;
    for _ in 0..n {
        let rank = loop {
            match waiting[level].max() {
                Some(rank) => break rank,
                None => level -= 1,
            }
        };
        waiting[level].remove(rank);
        let v = by_degree[rank as usize];
        meter.charge(4 + 2 * graph.degree(v))?;
        let Some(color) = (0..palette).find(|color| !sees[v as usize * palette + color]) else {
            return Ok(None);
        };
        (colors[v as usize], states[v as usize]) = (color as u32, None);
        for u in graph.neighbors(v) {
            if let Some((rank, saturation)) = &mut states[u as usize]
                && !sees.put(u as usize * palette + color)
            {
                waiting[*saturation as usize].remove(*rank);
                graph.prefetch_row(u);
                *saturation += 1;
                waiting[*saturation as usize].insert(*rank);
                level = level.max(*saturation as usize);
            }
        }
    }
    Ok(Some(colors))
}

/// A bitset that finds its largest member fast. Each bit of a layer says whether a word of the layer
/// before it has any.
struct RankSet([Vec<u64>; 3]);

impl RankSet {
    fn new(capacity: usize) -> Self {
        RankSet([6, 12, 18].map(|shift| vec![0; 1 + (capacity >> shift)]))
    }

    #[inline]
    fn insert(&mut self, mut bit: u32) {
        for layer in &mut self.0 {
            layer[bit as usize / 64] |= 1 << (bit % 64);
            bit /= 64;
        }
    }

    #[inline]
    fn remove(&mut self, mut bit: u32) {
        let mut is_cleared = true;
        for layer in &mut self.0 {
            let word = &mut layer[bit as usize / 64];
            *word &= !(u64::from(is_cleared) << (bit % 64));
            (is_cleared, bit) = (*word == 0, bit / 64);
        }
    }

    fn max(&self) -> Option<u32> {
        let top = self.0[2].iter().rposition(|&word| word != 0)? as u32;
        Some(self.0.iter().rev().fold(top, |word, layer| 64 * word + layer[word as usize].ilog2()))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::testing::random;

    #[test]
    fn colors_as_the_definition_does() {
        random::cases(40, |rng| {
            let graph = random::graph(rng, 90);
            let mut colors = vec![UNCOLORED; graph.vertex_count()];
            for _ in graph.vertices() {
                let around = |v| graph.neighbors(v).map(|u| colors[u as usize]);
                let seen = |v| BTreeSet::from_iter(around(v).filter(|&color| color != UNCOLORED));
                let left = graph.vertices().filter(|&v| colors[v as usize] == UNCOLORED);
                let v = left.max_by_key(|&v| (seen(v).len(), graph.degree(v))).unwrap();
                colors[v as usize] = (0..).find(|color| !seen(v).contains(color)).unwrap();
            }
            assert_eq!(dsatur(&graph, 90, &mut Meter::of(u64::MAX)), Ok(Some(colors)));
        });
    }

    #[test]
    fn a_rank_set_knows_its_largest_member_in_every_layer() {
        random::cases(100, |rng| {
            let capacity = 1 << rng.u32(..21);
            let (mut set, mut plain) = (RankSet::new(capacity as usize), BTreeSet::new());
            for _ in 0..200 {
                let rank = plain.last().copied().filter(|_| rng.u32(..3) == 0);
                let rank = rank.unwrap_or_else(|| rng.u32(..capacity));
                if plain.insert(rank) {
                    set.insert(rank);
                } else {
                    plain.remove(&rank);
                    set.remove(rank);
                }
                assert_eq!(set.max(), plain.last().copied());
            }
        });
    }
}
