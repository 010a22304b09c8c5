//! Pins for the problems in which a pin only deletes vertices: vertex cover, independent set and
//! triangle packing.
//!
//! A pinned vertex is decided, and so are the neighbours of one that is pinned into the independent
//! set or out of the cover. What is left is the same problem, without pins, on the other vertices.
//! Deleting vertices raises no distance from a class, so its guarantees hold for the whole graph.
//! The problem's own solver and live solution never see a pin.

mod decided;
mod live;
mod view;

use std::sync::Arc;

use self::decided::Decided;
use self::live::Pinned;
pub use self::live::Unpinned;
use super::{Algorithm, Given, Improvement, Observer, Solution, SolveError, Solved, Start, Task};
use crate::classes::Class;
use crate::control::{Control, Progress};
use crate::engine::repair::Live;
use crate::graph::{Adjacency, Csr, NO_VERTEX, PinTable, Snapshot, Vertex, Weight};

/// Solves `task` on the undecided vertices, with `solve_by_class` for `epa` and otherwise with
/// `solve_fully`. To the latter, a deleted vertex's slot looks unused.
pub fn solve<L: Unpinned>(
    snapshot: &Snapshot,
    task: &Task,
    control: &Control,
    solve_by_class: impl FnOnce(&Csr, Class, &Control) -> Solved,
    solve_fully: impl FnOnce(&Snapshot, &Task, &Control) -> (Solution, Live<L>),
) -> Result<Solved, SolveError> {
    let (graph, pins) = (&snapshot.csr, snapshot.pins.of(task.problem));
    let mut decided = Decided::new(task.problem, graph, pins).map_err(SolveError::Infeasible)?;
    let offset = decided.member_weight();
    let rest = (!pins.is_empty()).then(|| Rest::new(snapshot, &decided));
    let restricted_task = rest.as_ref().map(|rest| rest.task(task, offset));
    let rest_task = restricted_task.as_ref().unwrap_or(task);
    let rest_snapshot = rest.as_ref().map_or(snapshot, |rest| &rest.snapshot);
    let control = &with_offset(control, offset);
    let lift = |solution| match &rest {
        Some(rest) => rest.lifting.lift(solution),
        None => solution,
    };
    if let Algorithm::Epa(class) = task.algorithm {
        let solved = solve_by_class(&rest_snapshot.csr, class, control);
        let summary = decided.lift_summary(solved.summary, graph.has_equal_weights());
        return Ok(Solved::once(lift(solved.solution), summary));
    }
    let (solution, live) = solve_fully(rest_snapshot, rest_task, control);
    let solution = lift(solution);
    decided.move_to_slots(snapshot);
    Ok(Solved::from_live(solution, Pinned::new(live, decided, graph.has_equal_weights())))
}

/// A control that adds `offset` to the values that it reports.
fn with_offset(control: &Control, offset: Weight) -> Control {
    let outer = control.clone();
    control.clone().with_sink(move |progress| {
        let [best, bound] = [progress.best, progress.bound].map(|value| Some(value? + offset));
        outer.report(Progress { best, bound, ..progress });
    })
}

/// The graph on the undecided vertices.
struct Rest {
    snapshot: Snapshot,
    lifting: Arc<Lifting>,
    /// The inverse of [`Lifting::kept`], with [`NO_VERTEX`] for a deleted vertex.
    index: Vec<Vertex>,
}

/// The way from a solution on the undecided vertices to one on the whole graph.
struct Lifting {
    /// The whole graph's vertex behind each undecided one.
    kept: Vec<Vertex>,
    /// The vertices that pins put in the solution.
    members: Vec<Vertex>,
}

impl Rest {
    fn new(whole: &Snapshot, decided: &Decided) -> Self {
        let kept: Vec<Vertex> = whole.csr.vertices().filter(|&v| !decided.is_deleted(v)).collect();
        let mut index = vec![NO_VERTEX; whole.csr.vertex_count()];
        (0..).zip(&kept).for_each(|(i, &v)| index[v as usize] = i);
        let snapshot = Snapshot {
            csr: whole.csr.induced(&kept),
            slots: kept.iter().map(|&v| whole.slots[v as usize]).collect(),
            given_weights: kept.iter().map(|&v| whole.given_weights[v as usize]).collect(),
            names: whole.names.clone(),
            groups: whole.groups.clone(),
            pins: PinTable::default(),
            ..*whole
        };
        let members = whole.csr.vertices().filter(|&v| decided.is_member(v)).collect();
        Rest { snapshot, lifting: Arc::new(Lifting { kept, members }), index }
    }

    /// `task` in terms of this graph, whose values are lower by `offset`.
    fn task(&self, task: &Task, offset: Weight) -> Task {
        let start = task.start.as_ref().map(|start| Start {
            solution: self.restrict(&start.solution),
            bound: start.bound.saturating_sub(offset),
            ..*start
        });
        let given = task.given.as_ref().map(|given| Given {
            solution: self.restrict(&given.solution),
            unknown: self.restrict_vertices(&given.unknown),
        });
        let observer = task.observer.clone().map(|outer| {
            let lifting = self.lifting.clone();
            Observer(Arc::new(move |Improvement { solution, value, bound }| {
                let solution = lifting.lift(solution);
                outer.0(Improvement { solution, value: value + offset, bound: bound + offset });
            }))
        });
        Task {
            start,
            given,
            observer,
            options: task.options.clone(),
            algorithm: task.algorithm.clone(),
            ..*task
        }
    }

    fn restrict_vertices(&self, vertices: &[Vertex]) -> Vec<Vertex> {
        vertices.iter().map(|&v| self.index[v as usize]).filter(|&v| v != NO_VERTEX).collect()
    }

    fn restrict(&self, solution: &Solution) -> Solution {
        let Solution::Triangles(triangles) = solution else {
            return Solution::Vertices(self.restrict_vertices(solution.vertices()));
        };
        let renumbered = triangles.iter().map(|corners| corners.map(|v| self.index[v as usize]));
        Solution::Triangles(renumbered.filter(|corners| !corners.contains(&NO_VERTEX)).collect())
    }
}

impl Lifting {
    fn lift(&self, solution: Solution) -> Solution {
        let original = |v: Vertex| self.kept[v as usize];
        if let Solution::Triangles(triangles) = solution {
            return Solution::Triangles(triangles.iter().map(|t| t.map(original)).collect());
        }
        let mut members: Vec<Vertex> = solution.vertices().iter().map(|&v| original(v)).collect();
        members.extend(&self.members);
        members.sort_unstable();
        Solution::Vertices(members)
    }
}
