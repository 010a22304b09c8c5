//! The few vertices that could extend a clique, as a bit matrix. One value serves many searches in
//! turn, and so seldom allocates.

use std::sync::Arc;

use multiversion::multiversion;

use super::Earlier;
use crate::algo::bit_graph::{BitGraph, members};
use crate::algo::independent_set::{ExactSearch, MAX_VERTICES, exact_search_on};
use crate::algo::tuning::LOOK_UP_WORK;
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, NO_VERTEX, Vertex, Weight, hint};

#[derive(Clone, Default)]
pub struct Subgraph {
    /// The caller's name for each of its vertices. Those in dense surroundings should come first.
    pub vertices: Vec<Vertex>,
    weights: Vec<Weight>,
    bits: BitGraph,
    /// The inverse of `vertices` during a load, and otherwise all [`NO_VERTEX`].
    index: Vec<u32>,
    /// Scratch space.
    unpaid: Vec<Weight>,
    sets: Vec<u64>,
    class: Vec<usize>,
}

pub struct Searched {
    /// A clique above the threshold, by the caller's names.
    pub heavier: Option<Vec<Vertex>>,
    /// No clique is heavier than both this and the threshold.
    pub bound: Weight,
}

impl Subgraph {
    /// Becomes the subgraph of `earlier` on `vertices`, and returns a weight that no clique exceeds.
    pub fn load_earlier(
        &mut self,
        earlier: &Earlier,
        vertices: impl IntoIterator<Item = u32>,
        meter: &mut Meter,
    ) -> Result<Weight, Stopped> {
        self.vertices.clear();
        self.vertices.extend(vertices);
        self.vertices.sort_unstable();
        self.vertices.iter().filter_map(|&v| earlier.row(v).first()).for_each(hint);
        self.reset(earlier.weights.len(), |v| earlier.weights[v as usize]);
        let Subgraph { vertices, weights, bits, index, class: inside, .. } = self;
        inside.resize(vertices.len() + 1, 0);
        let mut bound = 0;
        let loaded = vertices.iter().enumerate().try_for_each(|(i, &v)| {
            index[v as usize] = i as u32;
            // Every neighbour is written down, as a branch would be mispredicted.
            let mut count = 0;
            for &u in earlier.row(v) {
                inside[count] = index[u as usize] as usize;
                count += usize::from(index[u as usize] != NO_VERTEX);
            }
            let mut with_earlier = weights[i];
            for &j in &inside[..count] {
                bits.link(i, j);
                with_earlier += weights[j];
            }
            bound = bound.max(with_earlier);
            meter.charge(4 + earlier.row(v).len())
        });
        vertices.iter().for_each(|&v| index[v as usize] = NO_VERTEX);
        loaded.map(|()| bound)
    }

    /// Becomes the subgraph of `graph` on `vertices`, unless that is more work than `meter` has left.
    pub fn load(
        &mut self,
        graph: &impl Adjacency,
        vertices: Vec<Vertex>,
        weight: impl Fn(Vertex) -> Weight,
        meter: &mut Meter,
    ) -> Result<(), Stopped> {
        // Each edge is found from its later end, by a scan or by look-ups, whichever is cheaper.
        let work_at = |(i, &v): (usize, &Vertex)| graph.degree(v).min(LOOK_UP_WORK * i);
        let work: usize = vertices.iter().enumerate().map(work_at).sum();
        if work as u64 >= meter.left() || vertices.len() > MAX_VERTICES {
            return Err(Stopped);
        }
        meter.charge(work)?;
        self.vertices = vertices;
        self.reset(graph.slot_count(), weight);
        let Subgraph { vertices, bits, index, .. } = self;
        for (i, &v) in vertices.iter().enumerate() {
            if graph.degree(v) < LOOK_UP_WORK * i {
                let before = graph.neighbors(v).map(|u| index[u as usize]);
                before.filter(|&j| j != NO_VERTEX).for_each(|j| bits.link(i, j as usize));
            } else {
                (0..i).filter(|&j| graph.has_edge(v, vertices[j])).for_each(|j| bits.link(i, j));
            }
            index[v as usize] = i as u32;
        }
        vertices.iter().for_each(|&v| index[v as usize] = NO_VERTEX);
        Ok(())
    }

    fn reset(&mut self, names: usize, weight: impl Fn(Vertex) -> Weight) {
        self.index.resize(names.max(self.index.len()), NO_VERTEX);
        self.bits.reset(self.vertices.len());
        self.weights.clear();
        self.weights.extend(self.vertices.iter().map(|&v| weight(v)));
    }

    /// Looks for a clique above `threshold` that has this `root`, with `effort` for the search itself.
    pub fn search_root(
        &mut self,
        earlier: &Earlier,
        root: u32,
        threshold: Weight,
        effort: u64,
        meter: &mut Meter,
    ) -> Result<Searched, Stopped> {
        let own = earlier.weights[root as usize];
        let bound = own + self.load_earlier(earlier, earlier.row(root).iter().copied(), meter)?;
        if bound <= threshold {
            return Ok(Searched { heavier: None, bound });
        }
        Ok(self.extend(&[root], own, threshold, effort, meter))
    }

    /// Looks for a clique above `threshold` that extends `base`, which has this `weight` and is
    /// adjacent to the whole subgraph.
    pub fn extend(
        &mut self,
        base: &[Vertex],
        weight: Weight,
        threshold: Weight,
        effort: u64,
        meter: &mut Meter,
    ) -> Searched {
        let mut bound = self.color(meter, |_, _| ());
        let mut heavier = (weight > threshold).then(|| base.to_vec());
        let spare = threshold.saturating_sub(weight);
        if bound > spare && self.vertices.len() <= MAX_VERTICES && !meter.exhausted() {
            let search = self.exact_search(spare, meter);
            let _ = meter.part(effort, |part| search.run(part));
            bound = bound.min(search.upper_bound());
            let named = |found: Vec<Vertex>| found.into_iter().map(|i| self.vertices[i as usize]);
            heavier = search.best().map(|it| named(it).chain(base.to_vec()).collect()).or(heavier);
        }
        Searched { heavier, bound: weight + bound }
    }

    /// A search for cliques above `threshold`, which names vertices by their place in `vertices`.
    pub fn exact_search(&self, threshold: Weight, meter: &mut Meter) -> Arc<dyn ExactSearch> {
        meter.spend(256 + self.vertices.len().pow(2));
        exact_search_on(&self.bits.complement(), &self.weights, threshold)
    }

    /// Divides the weights among independent sets, first fit, and shows each set to `visit` with its
    /// amount. A clique collects each amount once at most, so their sum, which is returned, bounds it.
    pub fn color(&mut self, meter: &mut Meter, mut visit: impl FnMut(Weight, &[usize])) -> Weight {
        color(self, meter, &mut visit)
    }

    pub fn complement(&self) -> Csr {
        let bits = self.bits.complement();
        let row = |i| members(bits.row(i)).map(|j| j as Vertex);
        Csr::from_rows(self.weights.iter().enumerate().map(|(i, &weight)| (weight, row(i))))
    }
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn color(
    subgraph: &mut Subgraph,
    meter: &mut Meter,
    visit: &mut dyn FnMut(Weight, &[usize]),
) -> Weight {
    let Subgraph { weights, bits, unpaid, sets, class, .. } = subgraph;
    let words = weights.len().div_ceil(64);
    unpaid.clone_from(weights);
    sets.clear();
    sets.resize(2 * words, 0);
    let (left, free) = sets.split_at_mut(words);
    (0..weights.len()).for_each(|v| left[v / 64] |= u64::from(weights[v] > 0) << (v % 64));
    let mut total = 0;
    while left.iter().any(|&word| word != 0) {
        free.copy_from_slice(left);
        class.clear();
        let mut amount = Weight::MAX;
        for word in 0..words {
            while free[word] != 0 {
                let v = 64 * word + free[word].trailing_zeros() as usize;
                free[word] &= free[word] - 1;
                free[word..]
                    .iter_mut()
                    .zip(&bits.row(v)[word..])
                    .for_each(|(own, row)| *own &= !row);
                amount = amount.min(unpaid[v]);
                class.push(v);
            }
        }
        for &v in &*class {
            unpaid[v] -= amount;
            left[v / 64] ^= u64::from(unpaid[v] == 0) << (v % 64);
        }
        meter.spend(class.len() * (3 + words / 4));
        visit(amount, class);
        total += amount;
    }
    total
}
