//! OPT + k, where k is the distance from a cluster graph (Theorem 8, `thm:vc-cvd`).
//!
//! The paper takes its local-ratio steps from an O(n^4) routine. Here a step is simpler. Colour the
//! neighbours N of a vertex v first-fit with q colours, and put weight c = |N| - q + 1 on v and 1 on
//! each of N. No independent set there outweighs c, a modulator weighs at least c - 1, and a minimal
//! cover omits weight 1 or more. Weights are scaled so that all that rounding drops is less than one
//! unit. In smallest-last order N is within the degeneracy d, and colouring is on bit rows: O(m d).

use crate::algo::tuning::LOOK_UP_WORK;
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, DegeneracyOrder, NO_VERTEX, Vertex};
use crate::problems::cover::sets::IndependentSet;
use crate::problems::cover::tuning::MAX_WINDOW_FACTOR;

/// Rounding drops less than one scaled unit for each edge and vertex, and those are fewer than 2^34.
const SCALING_BITS: u32 = 34;

pub fn solve(graph: &Csr, meter: &mut Meter) -> Result<Vec<bool>, Stopped> {
    let degeneracy = DegeneracyOrder::new(graph, meter)?;
    let mut window = Window::new(graph, degeneracy.degeneracy());
    let mut weights: Vec<u128> =
        graph.weights().iter().map(|&w| u128::from(w) << SCALING_BITS).collect();
    let mut spent: Vec<Vertex> = graph.vertices().filter(|&v| graph.weight(v) == 0).collect();
    let mut around = Vec::new();
    for &v in degeneracy.order.iter().rev() {
        meter.charge(1 + graph.degree(v))?;
        around.clear();
        around.extend(graph.neighbors(v));
        loop {
            around.retain(|&u| weights[u as usize] > 0);
            let least = around.iter().map(|&u| weights[u as usize]).min();
            let Some(least) = least.filter(|_| weights[v as usize] > 0) else { break };
            let center_weight =
                (around.len() - window.first_fit_colors(&around, meter)? + 1) as u128;
            let affordable = weights[v as usize] / center_weight;
            let amount = least.min(affordable);
            let left = weights[v as usize] - amount * center_weight;
            debug_assert_eq!(
                amount == affordable,
                left < center_weight,
                "only a remainder is dropped"
            );
            weights[v as usize] = if amount == affordable { 0 } else { left };
            around.iter().for_each(|&u| weights[u as usize] -= amount);
            spent.extend(around.iter().chain([&v]).filter(|&&u| weights[u as usize] == 0));
        }
    }
    let mut best = IndependentSet::new(graph, weights.iter().map(|&weight| weight > 0).collect());
    best.extend(graph, spent.into_iter().rev());
    Ok(best.set)
}

/// The adjacency matrix of recent neighbourhoods, which overlap where the graph is dense.
struct Window<'a> {
    graph: &'a Csr,
    members: Vec<Vertex>,
    index: Vec<u32>,
    stride: usize,
    rows: Vec<u64>,
}

impl<'a> Window<'a> {
    fn new(graph: &'a Csr, degeneracy: usize) -> Self {
        let stride = (MAX_WINDOW_FACTOR * degeneracy).min(graph.vertex_count()).div_ceil(64);
        let index = vec![NO_VERTEX; graph.vertex_count()];
        Window { graph, members: Vec::new(), index, stride, rows: Vec::new() }
    }

    fn first_fit_colors(&mut self, set: &[Vertex], meter: &mut Meter) -> Result<usize, Stopped> {
        let missing = set.iter().filter(|&&v| self.index[v as usize] == NO_VERTEX).count();
        if self.members.len() + missing > MAX_WINDOW_FACTOR * set.len() || missing == set.len() {
            self.members.drain(..).for_each(|v| self.index[v as usize] = NO_VERTEX);
            self.rows.clear();
        }
        let mut uncolored = vec![0u64; self.stride];
        for &v in set {
            if self.index[v as usize] == NO_VERTEX {
                meter.charge(self.members.len())?;
                self.admit(v);
            }
            uncolored[self.index[v as usize] as usize / 64] |= 1 << (self.index[v as usize] % 64);
        }
        uncolored.truncate(self.members.len().div_ceil(64));
        meter.charge(set.len() * uncolored.len())?;
        let (mut colors, mut left, mut open) = (0, set.len(), uncolored.clone());
        while left > 0 {
            colors += 1;
            open.copy_from_slice(&uncolored);
            for word in 0..open.len() {
                while open[word] != 0 {
                    let bit = open[word].trailing_zeros() as usize;
                    uncolored[word] ^= 1 << bit;
                    open[word] ^= 1 << bit;
                    left -= 1;
                    let row = &self.rows[(64 * word + bit) * self.stride..];
                    open.iter_mut().zip(row).for_each(|(open, row)| *open &= !row);
                }
            }
        }
        Ok(colors)
    }

    fn admit(&mut self, v: Vertex) {
        let Window { graph, members, index, stride, rows } = self;
        let own = members.len();
        rows.resize((own + 1) * *stride, 0);
        // Colouring goes in the order of admission, so a row needs only the later neighbours.
        let link = |other: usize| rows[other * *stride + own / 64] |= 1 << (own % 64);
        if graph.degree(v) < LOOK_UP_WORK * own {
            graph
                .neighbors(v)
                .map(|u| index[u as usize] as usize)
                .filter(|&at| at < own)
                .for_each(link);
        } else {
            (0..own).filter(|&at| graph.has_edge(members[at], v)).for_each(link);
        }
        index[v as usize] = own as u32;
        members.push(v);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problems::coloring::first_fit::{color_count, first_fit};
    use crate::testing::random;

    /// Too few colours would make a step that the guarantee does not allow for.
    #[test]
    fn a_window_of_several_words_colors_as_plain_first_fit_does() {
        random::cases(20, |rng| {
            let density = rng.f64();
            let graph = random::gnp(rng, 200, density);
            let mut window = Window::new(&graph, 200);
            for _ in 0..10 {
                let share = rng.f64();
                let mut set = Vec::from_iter(graph.vertices().filter(|_| rng.f64() < share));
                let count = window.first_fit_colors(&set, &mut Meter::of(u64::MAX)).unwrap();
                set.sort_by_cached_key(|&v| window.index[v as usize]);
                let part = graph.induced(&set);
                let plain = first_fit(&part, &Vec::from_iter(part.vertices()));
                assert_eq!(count, color_count(&plain) as usize);
            }
        });
    }
}
