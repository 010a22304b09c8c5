//! The part of a graph that could hold a clique above a threshold, divided into the pieces that the
//! solver, the guarantees and the proofs each take in turn. It is found in linear time.

use petgraph::unionfind::UnionFind;

use super::{heaviest_vertex, is_dense};
use crate::algo::clique::{Earlier, Subgraph};
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, DegeneracyOrder, Vertex, Weight};
use crate::problems::cover::exact::dense::WORD;

pub struct Core {
    /// All vertices in smallest-last order. The others here are positions in it.
    pub order: Vec<Vertex>,
    /// The core itself: the vertices that have enough neighbours in it.
    pub earlier: Earlier,
    /// The components in which most pairs are edges, and which are too large for one machine word.
    pub dense: Vec<DenseComponent>,
    /// In the other components, each vertex that may be the root of a heavier clique, after a bound
    /// on that clique. They ascend by position.
    pub roots: Vec<(Weight, u32)>,
}

#[derive(Default)]
pub struct DenseComponent {
    /// Ascending.
    pub positions: Vec<u32>,
    pub roots: Vec<(Weight, u32)>,
}

impl DenseComponent {
    /// No clique in it is heavier than both this and the threshold.
    pub fn bound(&self) -> Weight {
        self.roots.iter().map(|&(bound, _)| bound).max().unwrap_or(0)
    }
}

impl Core {
    pub fn new(
        graph: &Csr,
        degeneracy: DegeneracyOrder,
        threshold: Weight,
        meter: &mut Meter,
    ) -> Result<Self, Stopped> {
        let vertices = degeneracy.core(least_degree(graph, threshold));
        let (mut earlier, mut roots) = (Earlier::default(), Vec::new());
        for (position, &v) in (0..).zip(vertices) {
            meter.charge(1 + graph.degree(v))?;
            let bound = earlier.push(graph, &degeneracy, graph.weight(v));
            roots.extend((bound > threshold).then_some((bound, position)));
        }
        let mut dense = Vec::new();
        if 2 * degeneracy.degeneracy() >= WORD {
            let components = components(&earlier, meter)?;
            let mut sizes = vec![(0, 0); vertices.len()];
            for (position, &component) in (0..).zip(&components) {
                let (vertices, edges) = &mut sizes[component as usize];
                (*vertices, *edges) = (*vertices + 1, *edges + earlier.row(position).len());
            }
            let mut places = vec![None; vertices.len()];
            for (position, &component) in (0..).zip(&components) {
                let (vertices, edges) = sizes[component as usize];
                if vertices > WORD && is_dense(vertices, edges) {
                    let place = *places[component as usize].get_or_insert_with(|| {
                        dense.push(DenseComponent::default());
                        dense.len() - 1
                    });
                    dense[place].positions.push(position);
                }
            }
            roots.retain(|&(bound, root)| {
                let place = places[components[root as usize] as usize];
                place.inspect(|&at| dense[at].roots.push((bound, root))).is_none()
            });
        }
        Ok(Core { order: degeneracy.order, earlier, dense, roots })
    }

    pub fn size(&self) -> usize {
        self.earlier.weights.len()
    }

    /// No clique is heavier than both this and the threshold.
    pub fn bound(&self) -> Weight {
        let bounds = self.roots.iter().map(|&(bound, _)| bound);
        bounds.chain(self.dense.iter().map(DenseComponent::bound)).max().unwrap_or(0)
    }

    pub fn vertices(&self, positions: impl IntoIterator<Item = u32>) -> Vec<Vertex> {
        positions.into_iter().map(|position| self.order[position as usize]).collect()
    }

    /// The complement of the subgraph on `positions`, which ascend.
    pub fn complement(&self, positions: &[u32], meter: &mut Meter) -> Result<Csr, Stopped> {
        let mut subgraph = Subgraph::default();
        subgraph.load_earlier(&self.earlier, positions.iter().copied(), meter)?;
        Ok(subgraph.complement())
    }
}

/// In a clique above `threshold`, each vertex has at least this many neighbours.
pub fn least_degree(graph: &Csr, threshold: Weight) -> usize {
    threshold.checked_div(heaviest_vertex(graph)).map_or(usize::MAX, |degree| degree as usize)
}

/// For each position, one position in its component, the same for all.
fn components(earlier: &Earlier, meter: &mut Meter) -> Result<Vec<u32>, Stopped> {
    let mut sets = UnionFind::new(earlier.weights.len());
    for v in 0..earlier.weights.len() as u32 {
        meter.charge(1 + earlier.row(v).len())?;
        let mut own = v;
        for &u in earlier.row(v) {
            if sets.find_mut(u) != own {
                sets.union(u, v);
                own = sets.find_mut(v);
            }
        }
    }
    Ok(sets.into_labeling())
}
