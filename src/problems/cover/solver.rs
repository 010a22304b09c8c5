//! The phases of a full solve for vertex cover and independent set.

use std::time::Duration;

use fastrand::Rng;

use super::bound::{CliqueBound, edge_packing};
use super::candidate::{SetCandidate, SetIncumbent};
use super::search::anneal::anneal;
use super::search::edge_weighting::EdgeWeighting;
use super::search::least_degree::least_degree_set;
use super::search::shared::Shared;
use super::search::{KernelSearch, Reductions};
use super::sets::{self, IndependentSet};
use super::{epa, tuning};
use crate::algo::graph_size;
use crate::classes::Class;
use crate::control::{Control, Stopped};
use crate::engine::driver::{self, Solver};
use crate::graph::{Adjacency, Csr, Pins, Weight};
use crate::problems::{Given, Solution, Start, Task};

pub struct CoverSolver {
    seed: u64,
    shared: Shared,
}

impl CoverSolver {
    pub fn prepare(incumbent: &SetIncumbent) -> Self {
        let graph = incumbent.graph;
        incumbent.offer_upper_bound("reducing", graph.total_weight() - edge_packing(graph));
        CoverSolver { seed: incumbent.seed(), shared: Shared::new(&incumbent.searching) }
    }

    fn search_in_rounds(&self, incumbent: &SetIncumbent, mut search: KernelSearch, thread: u64) {
        let length = tuning::FIRST_TIMED_ROUND_NANOS.of(search.default_work());
        driver::in_rounds(&incumbent.searching, Duration::from_nanos(length), |round| {
            if incumbent.threads() == 1 {
                search.round(u64::MAX, round);
                return take_results(incumbent, &search);
            }
            let (best, upper_bound) = incumbent.set_and_upper_bound();
            self.shared.report(best.weight, upper_bound);
            if thread == 0 {
                *self.shared.exact_search() = search.shareable_search();
            } else {
                let exact_search = self.shared.exact_search().clone();
                // The main thread collects the result.
                let _ = exact_search.map(|search| search.run(&mut round.unmetered()));
            }
            let factor = tuning::clause_factor(thread);
            search.parallel_round(&self.shared, factor, round);
            take_results(incumbent, &search);
        });
    }

    /// Needs no set-up, and so makes the most of a short time limit.
    fn anneal_unreduced(&self, incumbent: &SetIncumbent, control: &Control) {
        if !control.stopped() {
            let (start, upper_bound) = incumbent.set_and_upper_bound();
            let rng = &mut Rng::with_seed(self.seed);
            let found = anneal(incumbent.graph, &start, upper_bound, u64::MAX, rng, control);
            offer(incumbent, "searching", IndependentSet::new(incumbent.graph, found));
        }
    }

    /// Local search on the graph itself. Unlike that on a kernel, it can go on from the last set.
    fn search_from_start(&self, incumbent: &SetIncumbent) {
        let SetIncumbent { graph, searching, .. } = incumbent;
        let (mut best, upper_bound) = incumbent.set_and_upper_bound();
        let work = tuning::TOUCH_UP_WORK.of(graph_size(*graph));
        let rng = &mut Rng::with_seed(self.seed);
        if graph.has_equal_weights() {
            let meter = &mut searching.meter(work);
            EdgeWeighting::new(graph, &best).run(graph, &mut best, upper_bound, rng, meter);
        } else {
            best =
                IndependentSet::new(graph, anneal(graph, &best, upper_bound, work, rng, searching));
        }
        offer(incumbent, "searching", best);
    }
}

impl Solver for CoverSolver {
    type Best = SetCandidate;
    type Search = (Option<KernelSearch>, CliqueBound);
    type Evidence = CliqueBound;

    const HANDOVER_NANOS: u64 = tuning::HANDOVER_NANOS;

    fn first(graph: &Csr, _: &Pins, task: &Task, _: &Control) -> SetCandidate {
        SetCandidate::new(graph, task.problem, IndependentSet::greedy(graph))
    }

    fn resume(graph: &Csr, _: &Pins, task: &Task, start: &Start) -> SetCandidate {
        SetCandidate::resume(graph, task.problem, start)
    }

    fn adopt(graph: &Csr, _: &Pins, task: &Task, given: &Given, control: &Control) -> SetCandidate {
        SetCandidate::adopt(graph, task.problem, given, control)
    }

    fn search(&self, incumbent: &SetIncumbent) -> Self::Search {
        let SetIncumbent { graph, searching, control, .. } = incumbent;
        let time_to_reduce = Duration::from_nanos(tuning::REDUCING_NANOS * graph_size(*graph));
        if searching.time_left().is_some_and(|left| left < time_to_reduce) {
            // This may use the time kept for the handover, as it gains more than a bound would.
            let greedy = control.share(tuning::LEAST_DEGREE_SHARE);
            if !searching.is_cancelled() && !greedy.stopped() {
                let mut found =
                    IndependentSet::new(graph, least_degree_set(graph, &mut greedy.unmetered()));
                found.extend(graph, graph.vertices());
                offer(incumbent, "searching", found);
            }
            self.anneal_unreduced(incumbent, &searching.share(tuning::EARLY_ANNEALING_SHARE));
        }
        let mut saving = 1;
        if incumbent.is_touch_up() {
            self.search_from_start(incumbent);
            let is_sparse = tuning::is_sparse(*graph);
            saving =
                if is_sparse { tuning::SPARSE_TOUCH_UP_DIVISOR } else { tuning::TOUCH_UP_DIVISOR };
        }
        let mut search =
            KernelSearch::new(graph, Reductions::All, self.seed, tuning::REDUCING_SHARE, searching);
        if let Some(search) = &mut search {
            let divisor =
                if incumbent.is_open_ended() { tuning::FIRST_ROUND_DIVISOR } else { saving };
            let first_round = searching.share(tuning::FIRST_ROUND_SHARE);
            search.round(search.default_work() / divisor, &first_round);
            take_results(incumbent, search);
            *self.shared.exact_search() = search.shareable_search();
        } else {
            self.anneal_unreduced(incumbent, searching);
        }
        (search, bound_whole_graph(incumbent, saving, &control.share(tuning::BOUNDING_SHARE)))
    }

    fn approximate(&self, incumbent: &SetIncumbent, class: Class) -> Result<Weight, Stopped> {
        let cover = epa::solve(incumbent.graph, class, incumbent.control)?;
        let found = IndependentSet::new(incumbent.graph, sets::complement(cover));
        let value = incumbent.value_of(&found);
        offer(incumbent, "proving guarantees", found);
        Ok(value)
    }

    fn improve(&self, incumbent: &SetIncumbent, (search, _): &mut Self::Search) {
        if let Some(search) = search.take() {
            self.search_in_rounds(incumbent, search, 0);
        }
    }

    /// A helper reduces less, so that it starts sooner and searches a different kernel.
    fn help(&self, incumbent: &SetIncumbent, thread: u64) {
        let SetIncumbent { graph, searching, .. } = incumbent;
        let (seed, share) = (driver::thread_seed(self.seed, thread), tuning::HELPER_REDUCING_SHARE);
        if let Some(search) = KernelSearch::new(graph, Reductions::Gentle, seed, share, searching) {
            self.search_in_rounds(incumbent, search, thread);
        }
    }

    fn finish(self, _: &SetIncumbent, (_, cliques): Self::Search) -> CliqueBound {
        cliques
    }

    fn polish(graph: &Csr, best: &mut SetCandidate, _: Option<&Solution>, _: &Control) {
        best.independent.extend(graph, graph.vertices());
    }
}

fn take_results(incumbent: &SetIncumbent, search: &KernelSearch) {
    incumbent.offer_upper_bound("searching", search.upper_bound());
    offer(incumbent, "searching", search.best());
}

/// Gives the incumbent the best parts of `found`.
fn offer(incumbent: &SetIncumbent, phase: &'static str, found: IndependentSet) {
    incumbent.update(phase, |best| {
        // With an optimal set, the merge reaches the optimum without its minimum cut.
        let work = if found.weight == best.upper_bound { 0 } else { u64::MAX };
        best.independent.merge(incumbent.graph, &found.set, &mut incumbent.searching.meter(work));
    });
}

/// A bound on the graph itself, rather than on its kernel, because edits can repair that one.
fn bound_whole_graph(incumbent: &SetIncumbent, divisor: u64, control: &Control) -> CliqueBound {
    let (graph, (best, _)) = (incumbent.graph, incumbent.set_and_upper_bound());
    let (size, total) = (graph_size(graph), graph.total_weight());
    // While a better set may exist, a short time limit is better spent on the search.
    let spare = control.time_left().filter(|_| !incumbent.searching.stopped());
    let affordable =
        spare.map_or(u64::MAX, |left| tuning::BOUNDING_WORK_PER_MICRO * left.as_micros() as u64);
    // On a dense graph, the later rounds of an open-ended solve find better bounds than cliques.
    let is_enough = tuning::is_dense(graph) && incumbent.is_open_ended();
    let wanted = if is_enough { tuning::DENSE_BOUNDING_WORK } else { tuning::BOUNDING_WORK };
    let work = tuning::GREEDY_BOUND_WORK.of(size) + affordable.min(wanted.of(size) / divisor);
    let cliques =
        CliqueBound::build(graph, &best.set, total - best.weight, &mut control.meter(work));
    incumbent.offer_upper_bound("bounding", total - cliques.bound());
    cliques
}
