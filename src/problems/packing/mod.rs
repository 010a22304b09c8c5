//! The largest set of vertex-disjoint triangles.
//!
//! `solver.rs` has the order of a full solve: list the triangles, reduce, and then on each component
//! run the table of `searches.rs`. `repair/` follows edits, and
//! `epa/` has the algorithms behind the guarantees.

mod bound;
mod candidate;
mod component;
mod epa;
mod exact;
mod listing;
mod oriented;
pub mod proof;
pub mod reason;
mod reduce;
mod repair;
mod searches;
mod solution;
mod solver;
#[cfg(test)]
mod tests;
mod tuning;
mod walk;

use super::{Problem, Solution, SolveError, Solved, Summary, Task, deletion};
use crate::classes::Class;
use crate::control::{Control, Meter, Stopped};
use crate::engine::driver;
use crate::engine::incumbent::Candidate;
use crate::engine::repair::Live;
use crate::graph::{Adjacency, Csr, Snapshot};
use candidate::PackingCandidate;
use oriented::Oriented;
use repair::LivePacking;
use solution::Packing;
use tuning::{MAX_TRIANGLES, OBSTRUCTION_WORK};

pub fn solve(snapshot: &Snapshot, task: &Task, control: &Control) -> Result<Solved, SolveError> {
    deletion::solve(snapshot, task, control, solve_by_class, solve_fully)
}

/// `triangles`, and as many more as fit without moving any.
pub fn filled(
    graph: &Csr,
    triangles: impl IntoIterator<Item = solution::Triangle>,
    meter: &mut Meter,
) -> Result<Vec<solution::Triangle>, Stopped> {
    let mut packing = Packing::of(graph.vertex_count(), triangles);
    Oriented::new(graph, meter)?.fill(&mut packing, meter)?;
    Ok(packing.triangles().collect())
}

fn solve_by_class(graph: &Csr, class: Class, control: &Control) -> Solved {
    let mut best = PackingCandidate::new(graph, Packing::of(graph.vertex_count(), []), usize::MAX);
    let meter = &mut control.unmetered();
    let proved = Oriented::new(graph, meter).and_then(|oriented| {
        epa::pack(class, graph, &oriented, &mut best.packing, meter)?;
        best.count_vertices_in_triangles(graph, &oriented, control);
        Ok(())
    });
    let guarantees = Problem::TrianglePacking.guarantee(class, true).filter(|_| proved.is_ok());
    let (value, bound) = (best.packing.count() as u64, best.bound as u64);
    let summary = Summary { value, bound, guarantees: guarantees.into_iter().collect() };
    let solution = Solution::Triangles(best.packing.triangles().collect());
    Solved::once(solution, summary)
}

fn solve_fully(
    snapshot: &Snapshot,
    task: &Task,
    control: &Control,
) -> (Solution, Live<LivePacking>) {
    let graph = &snapshot.csr;
    let driver::Outcome { best, mut prover, .. } =
        solver::solve(graph, task, MAX_TRIANGLES, control);
    // A credit weakens with each edit, so pack the obstructions now, and not in the first repair.
    let needed = (best.bound - best.packing.count()) as u64;
    for guarantee in Problem::TrianglePacking.guarantees(true) {
        let mut meter = control.meter(OBSTRUCTION_WORK.of(graph.edge_count() as u64));
        prover.distance().raise(graph, guarantee.class, needed, &mut meter);
    }
    (best.solution(), LivePacking::new(snapshot, &best, prover, task))
}
