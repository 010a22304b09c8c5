//! The immutable graph that full solves run on: sorted neighbour lists in one array.

use fixedbitset::FixedBitSet;

use super::{Adjacency, NO_VERTEX, Vertex, Weight, hint};
use crate::control::{Meter, Stopped};

/// A graph also keeps its adjacency matrix if that takes no more bits than this for each edge, which
/// is what the lists take.
const MATRIX_BITS_PER_EDGE: usize = 64;
/// With a mean degree below this, a search of a list is as quick as the matrix.
const MATRIX_MIN_DEGREE: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Csr {
    pub(super) offsets: Vec<u32>,
    targets: Vec<Vertex>,
    /// Bit `u * n + v` says whether uv is an edge. Only a dense graph has it.
    matrix: Option<FixedBitSet>,
    weights: Vec<Weight>,
    total_weight: Weight,
    equal_weights: bool,
}

impl Csr {
    /// A graph with unit weights. Repeats are merged and self-loops dropped.
    pub fn from_edges(n: usize, edges: &[(Vertex, Vertex)]) -> Self {
        Meter::run_to_end(|meter| Csr::try_from_edges(n, edges, meter))
    }

    /// As [`Csr::from_edges`], unless `meter` ends first.
    pub fn try_from_edges(
        n: usize,
        edges: &[(Vertex, Vertex)],
        meter: &mut Meter,
    ) -> Result<Self, Stopped> {
        let mut ends = vec![0u32; n + 1];
        for_each_proper(edges, meter, |u, v| {
            ends[u as usize + 1] += 1;
            ends[v as usize + 1] += 1;
        })?;
        for v in 0..n {
            ends[v + 1] += ends[v];
        }
        let mut targets = vec![0; ends[n] as usize];
        for_each_proper(edges, meter, |u, v| {
            for (from, to) in [(u, v), (v, u)] {
                targets[ends[from as usize] as usize] = to;
                ends[from as usize] += 1;
            }
        })?;
        let mut offsets = Vec::with_capacity(n + 1);
        offsets.push(0);
        let (mut start, mut kept) = (0, 0);
        for &end in &ends[..n] {
            meter.charge(end as usize - start)?;
            targets[start..end as usize].sort_unstable();
            let mut previous = NO_VERTEX;
            for i in start..end as usize {
                if targets[i] != previous {
                    previous = targets[i];
                    targets[kept] = previous;
                    kept += 1;
                }
            }
            start = end as usize;
            offsets.push(kept as u32);
        }
        targets.truncate(kept);
        targets.shrink_to_fit();
        Ok(Csr::assemble(offsets, targets, vec![1; n]))
    }

    fn assemble(offsets: Vec<u32>, targets: Vec<Vertex>, weights: Vec<Weight>) -> Self {
        let (n, m) = (offsets.len() - 1, targets.len() / 2);
        let is_dense = 2 * m > MATRIX_MIN_DEGREE * n && n * n <= MATRIX_BITS_PER_EDGE * m;
        let matrix = is_dense.then(|| {
            let mut matrix = FixedBitSet::with_capacity(n * n);
            for (u, ends) in offsets.windows(2).enumerate() {
                let row = &targets[ends[0] as usize..ends[1] as usize];
                row.iter().for_each(|&v| matrix.insert(u * n + v as usize));
            }
            matrix
        });
        Csr { offsets, targets, matrix, weights: Vec::new(), total_weight: 0, equal_weights: true }
            .with_weights(weights)
    }

    /// A graph from each vertex's weight and neighbours, which must be symmetric and free of repeats.
    pub fn from_rows<Row: IntoIterator<Item = Vertex>>(
        rows: impl IntoIterator<Item = (Weight, Row)>,
    ) -> Self {
        let (mut offsets, mut targets, mut weights) = (vec![0], Vec::new(), Vec::new());
        for (weight, row) in rows {
            let start = targets.len();
            targets.extend(row);
            targets[start..].sort_unstable();
            offsets.push(targets.len() as u32);
            weights.push(weight);
        }
        Csr::assemble(offsets, targets, weights)
    }

    pub fn with_weights(mut self, weights: Vec<Weight>) -> Self {
        assert_eq!(weights.len(), self.vertex_count());
        self.total_weight = weights.iter().sum();
        self.equal_weights = weights.windows(2).all(|pair| pair[0] == pair[1]);
        self.weights = weights;
        self
    }

    pub fn vertices(&self) -> std::ops::Range<Vertex> {
        0..self.vertex_count() as Vertex
    }

    /// The neighbours of `v`, ascending.
    #[inline]
    pub fn row(&self, v: Vertex) -> &[Vertex] {
        &self.targets[self.arcs(v)]
    }

    /// Where the row of `v` lies among all 2m arcs, for data kept per arc.
    #[inline]
    pub fn arcs(&self, v: Vertex) -> std::ops::Range<usize> {
        self.offsets[v as usize] as usize..self.offsets[v as usize + 1] as usize
    }

    /// Each edge once, smaller end first.
    pub fn edges(&self) -> impl Iterator<Item = (Vertex, Vertex)> + '_ {
        self.vertices()
            .flat_map(|u| self.row(u).iter().filter(move |&&v| u < v).map(move |&v| (u, v)))
    }

    pub fn weights(&self) -> &[Weight] {
        &self.weights
    }

    /// The subgraph on `kept`, whose vertex `i` is `kept[i]`. Takes a pass over all vertices.
    pub fn induced(&self, kept: &[Vertex]) -> Csr {
        self.induced_with(kept, &mut vec![NO_VERTEX; self.vertex_count()])
    }

    /// As [`Csr::induced`], for many small subgraphs: `index` is all [`NO_VERTEX`] before and after.
    pub fn induced_with(&self, kept: &[Vertex], index: &mut [Vertex]) -> Csr {
        for (i, &v) in kept.iter().enumerate() {
            index[v as usize] = i as Vertex;
        }
        let renamed =
            |v: Vertex| self.neighbors(v).map(|u| index[u as usize]).filter(|&u| u != NO_VERTEX);
        let subgraph = Csr::from_rows(kept.iter().enumerate().map(|(i, &v)| {
            self.prefetch(kept[i..].iter(), index);
            (self.weight(v), renamed(v))
        }));
        for &v in kept {
            index[v as usize] = NO_VERTEX;
        }
        subgraph
    }

    /// For each vertex, one vertex of its component, the same for all. Reads the graph in sequence,
    /// and so is several times faster than [`Csr::components`].
    pub fn representatives(&self) -> Vec<Vertex> {
        let mut sets = petgraph::unionfind::UnionFind::new(self.vertex_count());
        self.edges().for_each(|(u, v)| _ = sets.union(u, v));
        sets.into_labeling()
    }

    /// The vertices of each connected component that has an edge, in breadth-first order.
    pub fn components(&self) -> Vec<Vec<Vertex>> {
        self.components_from(self.vertices())
    }

    /// Those of [`Self::components`] that hold one of `roots`, each searched from its first one.
    pub fn components_from(&self, roots: impl Iterator<Item = Vertex>) -> Vec<Vec<Vertex>> {
        let mut seen = vec![false; self.vertex_count()];
        let mut components = Vec::new();
        for root in roots.filter(|&v| self.degree(v) > 0) {
            if std::mem::replace(&mut seen[root as usize], true) {
                continue;
            }
            let mut members = vec![root];
            let mut next = 0;
            while let Some(&v) = members.get(next) {
                self.prefetch(members[next..].iter(), &seen);
                members.extend(
                    self.neighbors(v).filter(|&u| !std::mem::replace(&mut seen[u as usize], true)),
                );
                next += 1;
            }
            components.push(members);
        }
        components
    }
}

/// Visits each edge that is no self-loop, unless `meter` ends first.
pub(super) fn for_each_proper(
    edges: &[(Vertex, Vertex)],
    meter: &mut Meter,
    mut visit: impl FnMut(Vertex, Vertex),
) -> Result<(), Stopped> {
    for chunk in edges.chunks(1 << 12) {
        meter.charge(chunk.len())?;
        chunk.iter().filter(|(u, v)| u != v).for_each(|&(u, v)| visit(u, v));
    }
    Ok(())
}

impl Adjacency for Csr {
    #[inline]
    fn slot_count(&self) -> usize {
        self.offsets.len() - 1
    }
    #[inline]
    fn vertex_count(&self) -> usize {
        self.offsets.len() - 1
    }
    #[inline]
    fn edge_count(&self) -> usize {
        self.targets.len() / 2
    }
    #[inline]
    fn contains(&self, v: Vertex) -> bool {
        (v as usize) < self.vertex_count()
    }
    #[inline]
    fn neighbors(&self, v: Vertex) -> impl Iterator<Item = Vertex> + Clone {
        self.row(v).iter().copied()
    }
    #[inline]
    fn degree(&self, v: Vertex) -> usize {
        (self.offsets[v as usize + 1] - self.offsets[v as usize]) as usize
    }
    #[inline]
    fn has_edge(&self, u: Vertex, v: Vertex) -> bool {
        if let Some(matrix) = &self.matrix {
            return matrix.contains(u as usize * self.vertex_count() + v as usize);
        }
        let (low, high) = if self.degree(u) <= self.degree(v) { (u, v) } else { (v, u) };
        self.row(low).binary_search(&high).is_ok()
    }
    #[inline]
    fn weight(&self, v: Vertex) -> Weight {
        self.weights[v as usize]
    }
    fn total_weight(&self) -> Weight {
        self.total_weight
    }
    fn has_equal_weights(&self) -> bool {
        self.equal_weights
    }
    #[inline]
    fn prefetch_row(&self, v: Vertex) {
        self.targets.get(self.offsets[v as usize] as usize).inspect(|&first| hint(first));
    }
}
