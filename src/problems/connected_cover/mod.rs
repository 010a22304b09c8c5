//! Connected vertex cover, with unit weights. Everything here finds one connected cover in each
//! component; without `perComponent`, more than one component with edges is refused.
//!
//! As for plain covers, a solution is held as the independent set that it leaves out.

mod bound;
mod connect;
pub mod epa;
mod exact;
mod pins;
pub mod proof;
mod repair;
mod search;
mod solver;
mod swaps;
#[cfg(test)]
mod tests;
mod tuning;

pub use self::connect::connected;
use self::pins::Restricted;
use self::repair::LiveConnectedCover;
use super::cover::bound::quick_bound;
use super::cover::sets::{self, IndependentSet};
use super::{Algorithm, Solution, SolveError, Solved, Summary, Task};
use crate::control::Control;
use crate::engine::incumbent::Candidate;
use crate::graph::{Adjacency, Csr, Snapshot, Weight};

pub fn solve(snapshot: &Snapshot, task: &Task, control: &Control) -> Result<Solved, SolveError> {
    let (whole, pins) = (&snapshot.csr, snapshot.pins.of(task.problem));
    let is_epa = matches!(task.algorithm, Algorithm::Epa(_));
    if is_epa && !pins.is_empty() {
        let reason = "its guarantee is proved only for a connected cover without them";
        return Err(SolveError::pins_unsupported("epa", reason));
    }
    let representatives = whole.representatives();
    let restricted =
        Restricted::new(whole, &representatives, pins).map_err(SolveError::Infeasible)?;
    if !task.options.per_component {
        pins::check_one_piece(whole, &representatives, pins).map_err(SolveError::Infeasible)?;
    }
    if is_epa {
        return Ok(solve_by_class(&restricted.graph, task, control));
    }
    let outcome = solver::solve(&restricted, task, control);
    let solution = outcome.best.solution();
    let live = LiveConnectedCover::new(snapshot, &restricted, &representatives, task, outcome);
    Ok(Solved::from_live(solution, live))
}

fn solve_by_class(graph: &Csr, task: &Task, control: &Control) -> Solved {
    let (best, guarantees) = match epa::solve(graph, control) {
        Ok(cover) => (
            IndependentSet::new(graph, sets::complement(cover)),
            task.problem.guarantees(true).collect(),
        ),
        Err(_) => (connect::connected(graph, IndependentSet::greedy(graph).set), Vec::new()),
    };
    let bound = quick_bound(graph, &best, control);
    let summary =
        Summary { value: graph.vertex_count() as Weight - best.weight, bound, guarantees };
    Solved::once(solution(best.set), summary)
}

fn solution(independent: Vec<bool>) -> Solution {
    Solution::Vertices(sets::members(&sets::complement(independent)).collect())
}
