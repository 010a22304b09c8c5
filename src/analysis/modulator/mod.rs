//! How far a graph is from a class: a light modulator, and a lower bound on the lightest.
//!
//! `greedy.rs` has the cheap first passes. Then `searches.rs` narrows each bracket by annealing, by
//! branch and cut, by the solver for vertex covers, and for forests by branch and reduce. Without a
//! deadline that work is fixed; with one it goes on until the brackets close. Below this file, the
//! cost of deleting a vertex is its weight.

mod anneal;
mod bracket;
mod branch;
mod by_cover;
mod cluster_ratio;
mod cuts;
mod forest;
mod greedy;
mod pieces;
mod ratio;
mod reduce;
mod relaxation;
mod searches;
#[cfg(test)]
mod tests;
mod tuning;
mod two_copies;

use std::borrow::Cow;
use std::cell::{Cell, RefCell};

pub use self::bracket::Bracket;
use self::bracket::deleted_weight;
use self::greedy::Findings;
use crate::classes::Class;
use crate::control::Control;
use crate::engine::tuning::{MINOR_STAGE_SHARE, STAGE_SHARE};
use crate::graph::{Adjacency, Csr, Vertex, Weight};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Analysis {
    /// Whether the graph is in the class. `None` only if the control stopped the test.
    pub member: Option<bool>,
    /// `lower <= k <= upper`, in weight units if weighted; `upper` is what the modulator costs.
    pub lower: Weight,
    pub upper: Weight,
    /// Deleting these vertices, ascending, leaves a member, even after an early stop.
    pub modulator: Vec<Vertex>,
    /// Whether the modulator is known to have no needless vertex.
    pub minimal: bool,
    /// Vertices that induce a graph outside the class.
    pub obstruction: Option<Vec<Vertex>>,
}

/// Told the class that is being worked on, and its bracket.
type Report<'a> = &'a dyn Fn(Class, &Bracket);

/// Tests membership and bounds k for each of the distinct `classes`. k counts vertices unless
/// `weighted`. `report` is told each class as it is worked on, its bracket, and the percentage done.
pub fn analyze(
    graph: &Csr,
    classes: &[Class],
    weighted: bool,
    control: &Control,
    report: &dyn Fn(Class, &Bracket, u8),
) -> Vec<Analysis> {
    let graph = with_costs(graph, weighted);
    let found = search(&graph, classes, control.is_timed(), control, report);
    found.into_iter().map(Analysis::from).collect()
}

/// An analysis of fixed work, whose bounds are within the factor that is promised for `class`
/// unless `control` stops it. The algorithm with that promise runs only if they are not already.
pub fn approximate(graph: &Csr, class: Class, weighted: bool, control: &Control) -> Analysis {
    let graph = with_costs(graph, weighted);
    let mut found =
        search(&graph, &[class], false, &control.share(STAGE_SHARE), &|_, _, _| {}).remove(0);
    if let Some(factor) = ratio::promised(class)
        && found.best.upper > factor * found.best.lower
        && let Ok(kept) = ratio::approximate(&graph, class, &mut control.unmetered())
    {
        found.offer(&kept, false);
        found.best.raise(deleted_weight(&graph, &kept).div_ceil(factor));
        found.make_minimal(control);
    }
    found.into()
}

fn with_costs(graph: &Csr, weighted: bool) -> Cow<'_, Csr> {
    if weighted || graph.weights().iter().all(|&weight| weight == 1) {
        return Cow::Borrowed(graph);
    }
    Cow::Owned(graph.clone().with_weights(vec![1; graph.vertex_count()]))
}

fn search<'a>(
    graph: &'a Csr,
    classes: &[Class],
    until_deadline: bool,
    control: &Control,
    report: &dyn Fn(Class, &Bracket, u8),
) -> Vec<Findings<'a>> {
    let mut all: Vec<Findings> = classes.iter().map(|&class| Findings::new(graph, class)).collect();
    let needs_cluster = classes.contains(&Class::P3k1Free) && !classes.contains(&Class::Cluster);
    all.extend(needs_cluster.then(|| Findings::new(graph, Class::Cluster)));
    // The other classes come after those that they learn from.
    all.sort_by_cached_key(|found| found.class);
    // Each of the four stages below counts as a quarter of the work.
    let (stage, percentage) = (Cell::new(0), Cell::new(0));
    let report = &|class, best: &Bracket| {
        if classes.contains(&class) {
            let done = classes.iter().filter(|&&other| other < class).count();
            percentage.set(percentage.get().max(25 * stage.get() + 25 * done / classes.len()));
            report(class, best, percentage.get() as u8);
        }
    };
    // What has been found is true wherever a step is stopped, so no step's outcome matters.
    in_turn(&mut all, control, report, |found, control| _ = found.begin(control));
    stage.set(1);
    in_turn(&mut all, &control.share(MINOR_STAGE_SHARE), report, |found, control| {
        if !found.best.is_closed() && !control.stopped() {
            _ = found.pack(control);
        }
    });
    stage.set(2);
    let shared = Vec::from_iter(all.into_iter().map(RefCell::new));
    _ = searches::narrow(
        graph,
        &shared,
        until_deadline,
        &control.share(1.0 - MINOR_STAGE_SHARE),
        report,
    );
    let mut all = Vec::from_iter(shared.into_iter().map(RefCell::into_inner));
    stage.set(3);
    all.sort_by_cached_key(|found| greedy::needs_tests(found.class));
    in_turn(&mut all, control, report, Findings::make_minimal);
    all.retain(|found| classes.contains(&found.class));
    all.sort_by_cached_key(|found| classes.iter().position(|&class| class == found.class));
    all
}

/// Takes `step` for each class, with an equal share of the time that is left.
fn in_turn<'a>(
    all: &mut [Findings<'a>],
    control: &Control,
    report: Report,
    step: impl Fn(&mut Findings<'a>, &Control),
) {
    let count = all.len();
    for (done, found) in all.iter_mut().enumerate() {
        report(found.class, &found.best);
        step(found, &control.share(1.0 / (count - done) as f64));
        let Bracket { lower, upper, .. } = found.best;
        tracing::debug!(class = found.class.name(), lower, upper, "bracketed k");
    }
}

impl From<Findings<'_>> for Analysis {
    fn from(found: Findings) -> Self {
        let Bracket { lower, upper, ref kept } = found.best;
        let modulator = found.graph.vertices().filter(|&v| !kept[v as usize]).collect();
        let (member, minimal) = (found.member, found.is_minimal());
        Analysis { member, lower, upper, modulator, minimal, obstruction: found.obstruction }
    }
}
