//! Weighted vertex cover and its complement, independent set. The searches here all look for a
//! heavy independent set; its complement is a light cover.

pub mod bound;
pub mod candidate;
pub mod carried;
pub mod density;
pub mod dynamic_set;
pub mod epa;
pub mod exact;
pub mod fewest_moves;
pub mod proof;
pub mod reason;
mod reduce;
mod repair;
pub mod search;
pub mod sets;
mod solver;
#[cfg(test)]
mod tests;
pub mod tuning;

use self::bound::quick_bound;
use self::candidate::Side;
use self::repair::LiveCover;
use self::sets::IndependentSet;
use super::{Problem, Solution, SolveError, Solved, Summary, Task, deletion};
use crate::classes::Class;
use crate::control::Control;
use crate::engine::incumbent::Candidate;
use crate::engine::repair::Live;
use crate::graph::{Adjacency, Csr, Snapshot};

pub fn solve(snapshot: &Snapshot, task: &Task, control: &Control) -> Result<Solved, SolveError> {
    let by_class =
        |graph: &Csr, class, control: &Control| solve_by_class(graph, task.problem, class, control);
    deletion::solve(snapshot, task, control, by_class, solve_fully)
}

fn solve_fully(snapshot: &Snapshot, task: &Task, control: &Control) -> (Solution, Live<LiveCover>) {
    let outcome = solver::solve(snapshot, task, control);
    (outcome.best.solution(), LiveCover::new(snapshot, task, outcome))
}

/// Runs the algorithm for one guarantee alone. If it is stopped, a greedy set stands in.
fn solve_by_class(graph: &Csr, problem: Problem, class: Class, control: &Control) -> Solved {
    let (best, guarantee) = match epa::solve(graph, class, control) {
        Ok(cover) => (
            IndependentSet::new(graph, sets::complement(cover)),
            problem.guarantee(class, graph.has_equal_weights()),
        ),
        Err(_) => (IndependentSet::greedy(graph), None),
    };
    let side = Side::new(problem, graph);
    let upper_bound = graph.total_weight() - quick_bound(graph, &best, control);
    let (value, bound) = (side.convert(best.weight), side.convert(upper_bound));
    let summary = Summary { value, bound, guarantees: guarantee.into_iter().collect() };
    Solved::once(side.solution(best.set), summary)
}
