//! The start of the smallest-last order, with each vertex's earlier neighbours and a first-fit
//! colouring. A vertex is named by its position in the order.

use crate::graph::{Csr, DegeneracyOrder, Weight};

#[derive(Default)]
pub struct Earlier {
    /// Where each vertex's earlier neighbours lie in `rows`.
    spans: Vec<[u32; 2]>,
    rows: Vec<u32>,
    pub weights: Vec<Weight>,
    pub colors: Vec<u32>,
    /// For each colour, the last vertex that saw it among its neighbours, and the most that it saw
    /// one of them weigh.
    seen: Vec<(u32, Weight)>,
}

impl Earlier {
    /// Adds the next vertex of the order, and returns a weight that no clique with it as the root
    /// exceeds. Such a clique has at most one neighbour of each colour.
    pub fn push(&mut self, graph: &Csr, degeneracy: &DegeneracyOrder, weight: Weight) -> Weight {
        let (own, start) = (self.spans.len() as u32, self.rows.len());
        let rest = &degeneracy.order[own as usize..];
        graph.prefetch(rest.iter(), &degeneracy.position);
        // Every neighbour is written down, as a branch would be mispredicted.
        let (row, mut end) = (graph.row(rest[0]), start);
        self.rows.resize(start + row.len(), 0);
        for &u in row {
            self.rows[end] = degeneracy.position[u as usize];
            end += usize::from(self.rows[end] < own);
        }
        self.rows.truncate(end);
        let mut bound = weight;
        for &u in &self.rows[start..] {
            let (seen_by, most) = &mut self.seen[self.colors[u as usize] as usize];
            let before = if *seen_by == own { *most } else { 0 };
            (*seen_by, *most) = (own, before.max(self.weights[u as usize]));
            bound += *most - before;
        }
        let free = self.seen.iter().position(|&(seen_by, _)| seen_by != own);
        self.colors.push(free.unwrap_or(self.seen.len()) as u32);
        self.seen.extend(free.is_none().then_some((own, 0)));
        self.spans.push([start as u32, self.rows.len() as u32]);
        self.weights.push(weight);
        bound
    }

    #[inline]
    pub fn row(&self, v: u32) -> &[u32] {
        let [start, end] = self.spans[v as usize];
        &self.rows[start as usize..end as usize]
    }
}
