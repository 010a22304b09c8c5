//! The algorithms of Kratsch and Kunz (*Efficient parameterized approximation*, 2025; "the paper")
//! for weighted vertex cover, one for each class. Each returns the complement of its cover.

mod chordal;
pub mod clique_peeling;
mod cluster;
mod cocluster;
mod cograph;
mod forest;
mod interval;
pub mod local_ratio;
pub mod on_members;
mod ring;
mod split;
#[cfg(test)]
mod tests;
mod tight_cover;

use super::sets::{self, IndependentSet};
use crate::classes::Class;
use crate::control::{Control, Stopped};
use crate::graph::{Adjacency, Csr, Vertex};

/// A cover (true = in it) that meets the guarantee for `class`, and has no needless vertex.
pub fn solve(graph: &Csr, class: Class, control: &Control) -> Result<Vec<bool>, Stopped> {
    let meter = &mut control.unmetered();
    meter.charge(1)?;
    let independent = match class {
        Class::Cograph => cograph::solve(graph, meter),
        Class::Interval => interval::solve(graph, meter),
        Class::Cluster => cluster::solve(graph, meter),
        Class::Cocluster => cocluster::solve(graph, meter),
        Class::Forest => forest::solve(graph, meter),
        Class::Chordal => chordal::solve(graph, meter),
        Class::Split => split::solve(graph, meter),
        _ => unreachable!("cover has no guarantee for {class:?}, and the task was checked"),
    }?;
    Ok(sets::complement(maximal(graph, independent)))
}

/// Makes an independent set maximal, trying vertices by falling weight over degree plus one.
pub fn maximal(graph: &Csr, independent: Vec<bool>) -> Vec<bool> {
    let merit = |v: Vertex| (graph.weight(v) as f32 / (graph.degree(v) + 1) as f32).to_bits();
    let mut order: Vec<_> =
        graph.vertices().filter(|&v| !independent[v as usize]).map(|v| (!merit(v), v)).collect();
    order.sort_unstable();
    let mut best = IndependentSet::new(graph, independent);
    best.extend(graph, order.into_iter().map(|(_, v)| v));
    best.set
}

/// Carries a set of the subgraph on `vertices` over to the whole `graph`.
pub fn lifted(graph: &Csr, vertices: &[Vertex], set: &[bool]) -> Vec<bool> {
    let members: Vec<Vertex> = sets::members(set).map(|v| vertices[v as usize]).collect();
    sets::from_members(graph.vertex_count(), &members)
}
