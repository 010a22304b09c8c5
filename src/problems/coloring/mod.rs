//! Colouring with the fewest colours.
//!
//! `solver.rs` has the order of a full solve, and its table of searches. They find colourings in `search/`, and bounds in
//! `bound/` and `exact/`, on the core that `reduce.rs` builds. `dense/` finds both on dense cores.
//! `repair/` follows edits, and `epa/` has the algorithms behind the guarantees.

mod bipartition;
mod bound;
mod candidate;
mod dense;
pub mod epa;
mod exact;
pub mod first_fit;
mod part;
mod pins;
pub mod proof;
mod reduce;
mod renaming;
mod repair;
mod search;
mod solver;
mod stable;
mod start;
#[cfg(test)]
mod tests;
mod tuning;

use self::bound::clique::quick_clique;
use super::{Algorithm, Problem, Solution, SolveError, Solved, Summary, Task};
use crate::classes::Class;
use crate::control::Control;
use crate::engine::driver;
use crate::graph::{Adjacency, Csr, DegeneracyOrder, Pins, Snapshot};
use first_fit::{color_count, first_fit, trivial_bound};
use pins::ColorPins;
use repair::LiveColoring;

pub fn solve(snapshot: &Snapshot, task: &Task, control: &Control) -> Result<Solved, SolveError> {
    let (graph, pins) = (&snapshot.csr, snapshot.pins.of(Problem::Coloring));
    if let Algorithm::Epa(class) = task.algorithm {
        if !pins.is_empty() {
            let reason = "its guarantees are for a free choice of colours";
            return Err(SolveError::pins_unsupported("epa", reason));
        }
        return Ok(solve_by_class(graph, class, task.seed, control));
    }
    let feasible = ColorPins::new(pins).check_vertices(graph, pins.keys().copied());
    feasible.map_err(SolveError::Infeasible)?;
    let stable_task = task.keeps_its_start().then(|| Task {
        start: stable::closest_start(graph, pins, task, control),
        given: None,
        ..task.clone()
    });
    let task = stable_task.as_ref().unwrap_or(task);
    let clique = bound::clique::largest_group(snapshot, control);
    let driver::Outcome { best, prover, .. } = solver::solve(graph, pins, &clique, task, control);
    let live = LiveColoring::new(snapshot, &best, prover, task);
    Ok(Solved::from_live(Solution::Colors(best.colors), live))
}

/// The default search for a colouring of at most `most` colours: the best that it finds, and a
/// number of colours that are needed.
pub fn color_within(graph: &Csr, most: u32, seed: u64, control: &Control) -> (Vec<u32>, u32) {
    let mut task = Task { seed, ..Task::new(Problem::Coloring, Algorithm::Auto) };
    task.options.max_colors = Some(most);
    let best =
        solver::solve(graph, &Pins::new(), &[], &task, &control.clone().with_sink(|_| ())).best;
    (best.colors, best.witness.bound)
}

fn solve_by_class(graph: &Csr, class: Class, seed: u64, control: &Control) -> Solved {
    let mut bound = trivial_bound(graph);
    let proved = DegeneracyOrder::new(graph, &mut control.unmetered()).and_then(|degeneracy| {
        bound = bound.max(quick_clique(graph, &degeneracy, usize::MAX, control).len() as u32);
        epa::color(class, &epa::Input { graph, degeneracy: &degeneracy, bound, seed, control })
    });
    let guarantees = Problem::Coloring
        .guarantee(class, true)
        .filter(|own| proved.is_ok() && (own.constant >= 0 || graph.vertex_count() > 0));
    let colors = proved.unwrap_or_else(|_| first_fit(graph, &Vec::from_iter(graph.vertices())));
    let (value, bound) = (color_count(&colors).into(), bound.into());
    let summary = Summary { value, bound, guarantees: guarantees.into_iter().collect() };
    Solved::once(Solution::Colors(colors), summary)
}
