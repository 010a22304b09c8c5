//! A [`Csr`] from which vertices are deleted, each in time proportional to its degree.

use super::{Adjacency, Csr, Vertex, Weight};

/// Rows hold only the remaining neighbours, in no order. Weights may be lowered.
pub struct Shrinking<'a> {
    whole: &'a Csr,
    targets: Vec<Vertex>,
    /// For each arc, where the opposite one lies.
    opposite: Vec<u32>,
    degrees: Vec<u32>,
    present: Vec<bool>,
    pub weights: Vec<Weight>,
}

impl<'a> Shrinking<'a> {
    pub fn new(whole: &'a Csr) -> Self {
        let targets: Vec<Vertex> = whole.vertices().flat_map(|v| whole.neighbors(v)).collect();
        let mut next: Vec<u32> = whole.vertices().map(|v| whole.arcs(v).start as u32).collect();
        let opposite = targets.iter().map(|&u| {
            next[u as usize] += 1;
            next[u as usize] - 1
        });
        Shrinking {
            whole,
            opposite: opposite.collect(),
            targets,
            degrees: whole.vertices().map(|v| whole.degree(v) as u32).collect(),
            present: vec![true; whole.vertex_count()],
            weights: whole.weights().to_vec(),
        }
    }

    pub fn row(&self, v: Vertex) -> &[Vertex] {
        &self.targets[self.whole.arcs(v).start..][..self.degree(v)]
    }

    pub fn vertices(&self) -> impl Iterator<Item = Vertex> + '_ {
        self.whole.vertices().filter(|&v| self.contains(v))
    }

    pub fn remove(&mut self, v: Vertex) {
        self.present[v as usize] = false;
        let degree = std::mem::take(&mut self.degrees[v as usize]) as usize;
        for arc in self.whole.arcs(v).take(degree) {
            let (u, gap) = (self.targets[arc], self.opposite[arc] as usize);
            self.degrees[u as usize] -= 1;
            let last = self.whole.arcs(u).start + self.degree(u);
            let moved = self.opposite[last];
            (self.targets[gap], self.opposite[gap]) = (self.targets[last], moved);
            self.opposite[moved as usize] = gap as u32;
        }
    }

    /// As [`Csr::induced_with`], with the current weights.
    pub fn induced_with(&self, kept: &[Vertex], index: &mut [Vertex]) -> Csr {
        let weights = kept.iter().map(|&v| self.weight(v)).collect();
        self.whole.induced_with(kept, index).with_weights(weights)
    }
}

/// The counts and totals take a pass over the vertices.
impl Adjacency for Shrinking<'_> {
    fn slot_count(&self) -> usize {
        self.present.len()
    }
    fn vertex_count(&self) -> usize {
        self.vertices().count()
    }
    fn edge_count(&self) -> usize {
        self.vertices().map(|v| self.degree(v)).sum::<usize>() / 2
    }
    fn contains(&self, v: Vertex) -> bool {
        self.present[v as usize]
    }
    fn neighbors(&self, v: Vertex) -> impl Iterator<Item = Vertex> + Clone {
        self.row(v).iter().copied()
    }
    fn degree(&self, v: Vertex) -> usize {
        self.degrees[v as usize] as usize
    }
    fn has_edge(&self, u: Vertex, v: Vertex) -> bool {
        self.contains(u) && self.contains(v) && self.whole.has_edge(u, v)
    }
    fn weight(&self, v: Vertex) -> Weight {
        if self.contains(v) { self.weights[v as usize] } else { 0 }
    }
    fn total_weight(&self) -> Weight {
        self.vertices().map(|v| self.weight(v)).sum()
    }
    fn has_equal_weights(&self) -> bool {
        let first = self.vertices().next().map(|v| self.weight(v));
        self.vertices().all(|v| Some(self.weight(v)) == first)
    }
}
