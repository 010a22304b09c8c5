//! The heaviest clique.
//!
//! `pins.rs` leaves a graph with no pins, and `core.rs` the part of it that could hold a heavier
//! clique than a greedy one. `roots.rs` searches that part one neighbourhood at a time. Only a
//! component in which most pairs are edges is complemented, for the searches for independent
//! sets to work on it too. `solver.rs` has the order of a solve.

mod core;
mod epa;
mod fewest_moves;
mod pins;
pub mod proof;
pub mod reason;
mod repair;
mod roots;
mod searches;
mod solver;
#[cfg(test)]
mod tests;
mod tuning;

use std::cmp::Reverse;

use self::pins::Free;
use self::repair::LiveClique;
use super::{Algorithm, Problem, Solution, SolveError, Solved, Summary, Task};
use crate::classes::Class;
use crate::control::Control;
use crate::engine::driver::Outcome;
use crate::engine::incumbent::Candidate;
use crate::graph::{Adjacency, Csr, Snapshot, Vertex, Weight};

pub fn solve(snapshot: &Snapshot, task: &Task, control: &Control) -> Result<Solved, SolveError> {
    let (graph, pins) = (&snapshot.csr, snapshot.pins.of(Problem::Clique));
    let free = &Free::new(graph, pins).map_err(SolveError::Infeasible)?;
    if let Algorithm::Epa(class) = task.algorithm {
        return Ok(solve_by_class(graph, free, class, control));
    }
    let Outcome { best, prover, .. } = solver::solve(graph, pins, free, task, control);
    Ok(Solved::from_live(best.solution(), LiveClique::new(snapshot, &best, prover, task)))
}

/// Runs the algorithm for one guarantee alone. If it is stopped, a greedy clique stands in.
fn solve_by_class(graph: &Csr, free: &Free, class: Class, control: &Control) -> Solved {
    let mut best = Clique::greedy(&free.graph, control);
    let outcome = epa::solve(&free.graph, class, &mut best, control);
    let guarantee = Problem::Clique.guarantee(class, graph.has_equal_weights());
    let bound = free.secured + outcome.unwrap_or_else(|_| bound_by_degrees(&free.graph));
    let Clique { members, weight: value } = free.lift(&best);
    let guarantees = guarantee.filter(|_| outcome.is_ok()).into_iter().collect();
    Solved::once(Solution::Vertices(members), Summary { value, bound, guarantees })
}

#[derive(Clone, Debug, Default)]
pub struct Clique {
    pub members: Vec<Vertex>,
    pub weight: Weight,
}

impl Clique {
    pub fn new(graph: &impl Adjacency, members: Vec<Vertex>) -> Self {
        Clique { weight: weight_of(graph, &members), members }
    }

    /// Starts at the vertex with the highest weight times degree, and goes on in that order.
    fn greedy(graph: &Csr, control: &Control) -> Self {
        let merit = |&v: &Vertex| u128::from(graph.weight(v)) * (graph.degree(v) as u128 + 1);
        let Some(first) = graph.vertices().max_by_key(merit) else { return Clique::default() };
        let mut order = [&[first], graph.row(first)].concat();
        order[1..].sort_unstable_by_key(|v| Reverse(merit(v)));
        Clique::new(graph, graph.clique_among(&order, &mut control.meter_with_grace(u64::MAX)))
    }

    /// Becomes the clique of `members`, if that is heavier.
    pub fn offer(&mut self, graph: &impl Adjacency, members: Vec<Vertex>) {
        let found = Clique::new(graph, members);
        if found.weight > self.weight {
            *self = found;
        }
    }
}

fn weight_of(graph: &impl Adjacency, vertices: &[Vertex]) -> Weight {
    vertices.iter().map(|&v| graph.weight(v)).sum()
}

fn heaviest_vertex(graph: &Csr) -> Weight {
    graph.weights().iter().copied().max().unwrap_or(0)
}

/// A bound that needs no look at an edge.
fn bound_by_degrees(graph: &Csr) -> Weight {
    let size = graph.vertices().map(|v| graph.degree(v) + 1).max().unwrap_or(0);
    heaviest_vertex(graph).saturating_mul(size as Weight).min(graph.total_weight())
}

/// Whether most pairs are edges, so that the complement is no larger than the graph.
fn is_dense(vertices: usize, edges: usize) -> bool {
    4 * edges >= vertices * vertices.saturating_sub(1)
}
