//! The contract of a solution that follows its graph through edits. Vertices here are slots.

use std::collections::hash_map;

use rustc_hash::FxHashMap;

use super::{Entry, Infeasible, Summary};
use crate::graph::{Adjacency, Csr, Edit, Graph, Vertex};

/// How a solution follows its graph through edits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Repair {
    /// As good and as well proved as a fresh solve, wherever that is affordable, and among equally
    /// good solutions close to the last.
    #[default]
    Best,
    /// Bounded local work, for streams of edits.
    Quick,
    /// Moves nothing while the last solution is valid, and otherwise as few vertices as it can.
    Stable,
}

/// A solution with the evidence behind its bound and guarantees.
///
/// The owner passes on every edit in order, at once or later from a log, and calls
/// [`LiveSolution::repair`] on the graph that those edits produced before it reads anything.
pub trait LiveSolution: Send + Sync {
    /// Book-keeping only, in about constant time. The work left for `repair` stays bounded by the
    /// size of the graph, however many edits are recorded.
    fn record_edit(&mut self, edit: &Edit);

    /// The edits recorded since the last `repair`, as a measure of what it will cost. It is
    /// `usize::MAX` if the repair will pass over the whole graph.
    fn backlog(&self) -> usize;

    /// Makes the solution valid again, and improves it and its evidence around the edits.
    fn repair(&mut self, graph: &Graph, mode: Repair) -> Repaired;

    fn summary(&self) -> Summary;

    /// What the solution says of the vertex in slot `v`.
    fn entry(&self, v: Vertex) -> Entry;

    /// Moves to `touched` every slot whose entry may have changed since the last call.
    fn drain_touched(&mut self, touched: &mut Vec<Vertex>);

    fn fork(&self) -> Box<dyn LiveSolution>;
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Repaired {
    /// Valid, with a true bound, and as good as the repair mode promises. Only a stable repair, or
    /// pins that the guarantees' algorithms cannot take, leave a guarantee unproved.
    Proved,
    /// Valid, with a true bound, but a full solve that starts from it is due: a guarantee is
    /// unproved, there were too many edits to improve it locally, or a better one is likely.
    NeedsSolve,
    /// No solution exists until later edits end the cause.
    Infeasible(Infeasible),
}

impl Repaired {
    /// The outcome of a repair that left a valid solution. `is_proved` says that its guarantees
    /// stand, and `is_due` that a full solve is worth its cost.
    pub fn after(mode: Repair, is_proved: bool, is_due: bool) -> Self {
        let needs_solve = match mode {
            Repair::Best => !is_proved || is_due,
            Repair::Quick => !is_proved,
            Repair::Stable => false,
        };
        if needs_solve { Repaired::NeedsSolve } else { Repaired::Proved }
    }
}

/// Beyond this many edits, a full solve costs less than repairing after each.
pub fn repairable_edits(graph: &impl Adjacency) -> usize {
    1000 + (graph.vertex_count() + graph.edge_count()) / 20
}

/// The components that hold `seeds`, with the slot of each vertex, unless together they have more
/// than `size` vertices and edges. The seeds come first.
pub fn small_components(
    graph: &impl Adjacency,
    seeds: &[Vertex],
    size: usize,
) -> Option<(Csr, Vec<Vertex>)> {
    let (mut slots, mut index) = (Vec::new(), FxHashMap::default());
    let mut room = 2 * size;
    let mut reach = |v: Vertex, slots: &mut Vec<Vertex>| {
        if let hash_map::Entry::Vacant(vacant) = index.entry(v) {
            room = room.checked_sub(2 + graph.degree(v))?;
            vacant.insert(slots.len() as Vertex);
            slots.push(v);
        }
        Some(())
    };
    seeds.iter().try_for_each(|&v| reach(v, &mut slots))?;
    let mut next = 0;
    while let Some(&v) = slots.get(next) {
        graph.neighbors(v).try_for_each(|u| reach(u, &mut slots))?;
        next += 1;
    }
    let part = Csr::from_rows(
        slots.iter().map(|&v| (graph.weight(v), graph.neighbors(v).map(|u| index[&u]))),
    );
    Some((part, slots))
}
