//! Exact search: the MaxSAT search for an independent set, with connectivity as lazy constraints.
//!
//! When a model leaves a piece of the cover cut off, the vertices between that piece and the rest
//! are a separator, and a new clause says that not all of them can stay out of the cover.

use super::connect::connected_holding;
use crate::algo::graph_size;
use crate::control::{Control, Meter};
use crate::graph::{Adjacency, Csr, NO_VERTEX, Vertex, Weight};
use crate::problems::cover::bound::CliqueBound;
use crate::problems::cover::exact::max_sat::MaxSat;
use crate::problems::cover::sets::{IndependentSet, members};

pub struct Exact {
    search: MaxSat,
    forced: Vec<bool>,
}

impl Exact {
    /// `None` if `meter` ends first. The `forced` vertices are in every connected cover.
    pub fn new(
        graph: &Csr,
        forced: &[bool],
        best: &IndependentSet,
        meter: &mut Meter,
    ) -> Option<Self> {
        let free = graph
            .clone()
            .with_weights(forced.iter().map(|&forced| Weight::from(!forced)).collect());
        let cliques = CliqueBound::build(&free, &best.set, Weight::MAX, meter);
        let mut search = MaxSat::new(&free, &cliques, meter)?;
        members(forced).for_each(|v| search.forbid(&[v]));
        Some(Exact { search, forced: forced.to_vec() })
    }

    /// Raises `best`, and returns an upper bound on it: its own size unless `meter` ended.
    pub fn run(
        &mut self,
        graph: &Csr,
        best: &mut IndependentSet,
        control: &Control,
        meter: &mut Meter,
    ) -> Weight {
        while let Some(model) = self.search.next_model(best.weight, control, meter) {
            meter.spend(8 * graph_size(graph) as usize);
            let separators = separators(graph, &model);
            separators.iter().for_each(|separator| self.search.forbid(separator));
            let found = connected_holding(graph, model, |v| self.forced[v as usize]);
            if found.weight > best.weight {
                *best = found;
            }
            if separators.is_empty() && !self.search.relax_cores(best.weight) {
                break;
            }
        }
        self.search.upper_bound()
    }
}

/// For each piece of the cover, the vertices of the `independent` set that join it to another.
fn separators(graph: &Csr, independent: &[bool]) -> Vec<Vec<Vertex>> {
    let mut piece_of = vec![NO_VERTEX; graph.vertex_count()];
    let mut separators = Vec::new();
    for root in graph.vertices().filter(|&v| !independent[v as usize]) {
        if piece_of[root as usize] != NO_VERTEX {
            continue;
        }
        piece_of[root as usize] = separators.len() as Vertex;
        let mut stack = vec![root];
        while let Some(v) = stack.pop() {
            for u in graph.neighbors(v).filter(|&u| !independent[u as usize]) {
                if std::mem::replace(&mut piece_of[u as usize], separators.len() as Vertex)
                    == NO_VERTEX
                {
                    stack.push(u);
                }
            }
        }
        separators.push(Vec::new());
    }
    for v in members(independent) {
        let mut pieces: Vec<Vertex> = graph.neighbors(v).map(|u| piece_of[u as usize]).collect();
        pieces.sort_unstable();
        pieces.dedup();
        if pieces.len() > 1 {
            pieces.into_iter().for_each(|piece| separators[piece as usize].push(v));
        }
    }
    separators.retain(|separator| !separator.is_empty());
    separators
}
