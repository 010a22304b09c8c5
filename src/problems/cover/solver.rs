//! The phases of a full solve for vertex cover and independent set.

use std::time::Duration;

use fastrand::Rng;

use super::bound::{CliqueBound, edge_packing};
use super::candidate::{SetCandidate, SetIncumbent};
use super::density::Density;
use super::exact::branch::suits_bitsets;
use super::search::anneal::anneal;
use super::search::component::Component;
use super::search::edge_weighting::EdgeWeighting;
use super::search::least_degree::least_degree_set;
use super::search::reduced::Reduced;
use super::sets::{self, IndependentSet};
use super::{epa, tuning};
use crate::algo::graph_size;
use crate::classes::Class;
use crate::control::{Control, Stopped};
use crate::engine::driver::{self, Outcome, Solver};
use crate::engine::portfolio::{Budget, Portfolio};
use crate::engine::tuning::{AFTER_EDIT_DIVISOR, BOUNDING_NANOS, MINOR_STAGE_SHARE, STAGE_SHARE};
use crate::graph::{Adjacency, Csr, Pins, Snapshot, Weight};
use crate::problems::{Solution, Task};

pub struct CoverSolver {
    /// `None` if there was no time to reduce.
    reduced: Option<Reduced>,
    /// The default work is divided by this.
    divisor: u64,
    from_groups: Option<CliqueBound>,
}

pub fn solve(snapshot: &Snapshot, task: &Task, control: &Control) -> Outcome<CoverSolver> {
    let graph = &snapshot.csr;
    let first = match (&task.given, &task.start) {
        (Some(given), _) => SetCandidate::adopt(graph, task.problem, given, control),
        (None, Some(start)) => SetCandidate::resume(graph, task.problem, start),
        (None, None) => SetCandidate::new(graph, task.problem, IndependentSet::greedy(graph)),
    };
    let settings = first.settings(task);
    driver::solve(graph, &Pins::new(), settings, first, control, |own, _| {
        Ok(prepare(snapshot, own))
    })
}

fn prepare(snapshot: &Snapshot, incumbent: &SetIncumbent) -> CoverSolver {
    let SetIncumbent { graph, searching, control, .. } = incumbent;
    let divisor = incumbent.work_divisor();
    incumbent.offer_upper_bound("reducing", graph.total_weight() - edge_packing(graph));
    let vertex_in = |slot| snapshot.vertex_in(slot);
    let from_groups = CliqueBound::from_groups(graph, &snapshot.groups, vertex_in, searching);
    if let Some(cliques) = &from_groups {
        incumbent.offer_upper_bound("reducing", graph.total_weight() - cliques.bound());
    }
    let time_to_reduce = Duration::from_nanos(tuning::REDUCING_NANOS * graph_size(*graph));
    if searching.time_left().is_some_and(|left| left < time_to_reduce) {
        // This may use the time kept for closing the solve, as it gains more than a bound would.
        let greedy = control.share(1.0 - MINOR_STAGE_SHARE);
        if !searching.is_cancelled() && !greedy.stopped() {
            let mut found =
                IndependentSet::new(graph, least_degree_set(graph, &mut greedy.unmetered()));
            found.extend(graph, graph.vertices());
            offer(incumbent, "searching", found);
        }
        anneal_unreduced(incumbent, u64::MAX, &searching.share(MINOR_STAGE_SHARE));
    }
    if divisor > 1 {
        search_from_start(incumbent);
    }
    let reduced = Reduced::new(graph, searching);
    if reduced.is_none() {
        anneal_unreduced(incumbent, u64::MAX, searching);
    }
    CoverSolver { reduced, divisor, from_groups }
}

/// Needs no set-up, and so makes the most of a short time limit.
fn anneal_unreduced(incumbent: &SetIncumbent, work: u64, control: &Control) {
    if !control.stopped() {
        let (start, upper_bound) = incumbent.set_and_upper_bound();
        let rng = &mut Rng::with_seed(incumbent.settings.seed);
        let found = anneal(incumbent.graph, &start, upper_bound, work, rng, control);
        offer(incumbent, "searching", IndependentSet::new(incumbent.graph, found));
    }
}

/// Local search on the graph itself. Unlike that on a kernel, it can go on from the last set.
fn search_from_start(incumbent: &SetIncumbent) {
    let SetIncumbent { graph, searching, .. } = incumbent;
    let work = tuning::DEFAULT_WORK.of(graph_size(*graph)) / AFTER_EDIT_DIVISOR;
    if !graph.has_equal_weights() {
        return anneal_unreduced(incumbent, work, searching);
    }
    let (mut best, upper_bound) = incumbent.set_and_upper_bound();
    let (rng, meter) = (&mut Rng::with_seed(incumbent.settings.seed), &mut searching.meter(work));
    EdgeWeighting::new(graph, &best).run(graph, &mut best, upper_bound, rng, meter);
    offer(incumbent, "searching", best);
}

impl Solver for CoverSolver {
    type Best = SetCandidate;
    type Part<'a> = Component;
    type Evidence = CliqueBound;

    const CLOSING_NANOS: u64 = tuning::CLOSING_NANOS;
    const EVIDENCE_NANOS: u64 = BOUNDING_NANOS;

    fn portfolio(&self, _: &SetIncumbent, seed: u64) -> Portfolio<Component> {
        let empty = || Portfolio::new(Vec::new(), [], seed);
        self.reduced.as_ref().map_or_else(empty, |reduced| reduced.portfolio(seed))
    }

    fn default_budget(&self, _: &SetIncumbent) -> Budget {
        self.reduced.as_ref().map_or(Budget::whole(0), |own| own.default_budget(self.divisor))
    }

    fn collect(&self, incumbent: &SetIncumbent) {
        if let Some((found, upper_bound)) = self.reduced.as_ref().map(Reduced::result) {
            incumbent.offer_upper_bound("searching", upper_bound);
            offer(incumbent, "searching", found);
        }
    }

    /// A bound on the graph itself, rather than on its kernel, because edits can repair that one.
    fn evidence(&self, incumbent: &SetIncumbent) -> CliqueBound {
        let (graph, (best, _)) = (incumbent.graph, incumbent.set_and_upper_bound());
        let (size, total) = (graph_size(graph), graph.total_weight());
        // Where most pairs are edges and weigh alike, more work than the greedy pass gains little.
        let is_dense = suits_bitsets(graph)
            && graph.has_equal_weights()
            && Density::of(graph) == Density::Dense;
        let quick = tuning::QUICK_BOUND_WORK.of(size);
        let work = if is_dense {
            quick
        } else {
            quick.max(tuning::WHOLE_BOUND_WORK.of(size) / self.divisor)
        };
        let control = incumbent.control.share(STAGE_SHARE);
        let enough = total - best.weight;
        let mut cliques = CliqueBound::build(graph, &best.set, enough, &mut control.meter(work));
        if let Some(better) = self.from_groups.as_ref().filter(|it| it.bound() > cliques.bound()) {
            cliques = better.clone();
            cliques.tighten(graph, &best.set, enough, &mut control.meter(work));
        }
        incumbent.offer_upper_bound("bounding", total - cliques.bound());
        cliques
    }

    fn approximate(&self, incumbent: &SetIncumbent, class: Class) -> Result<Weight, Stopped> {
        let cover = epa::solve(incumbent.graph, class, incumbent.control)?;
        let found = IndependentSet::new(incumbent.graph, sets::complement(cover));
        let value = incumbent.value_of(&found);
        offer(incumbent, "proving guarantees", found);
        Ok(value)
    }

    fn polish(graph: &Csr, best: &mut SetCandidate, _: Option<&Solution>, _: &Control) {
        best.independent.extend(graph, graph.vertices());
    }
}

/// Gives the incumbent the best parts of `found`.
fn offer(incumbent: &SetIncumbent, phase: &'static str, found: IndependentSet) {
    let is_late = incumbent.searching.time_left().is_some_and(|left| left.is_zero());
    incumbent.update(phase, |best| {
        // A merge takes several passes. Late, it is worth them only to stay close to a start.
        if is_late && incumbent.settings.start.is_none() {
            if found.weight > best.independent.weight {
                best.independent = found;
            }
            return;
        }
        // With an optimal set, the merge reaches the optimum without its minimum cut.
        let work = if found.weight == best.upper_bound { 0 } else { u64::MAX };
        best.independent.merge(incumbent.graph, &found.set, &mut incumbent.searching.meter(work));
    });
}
