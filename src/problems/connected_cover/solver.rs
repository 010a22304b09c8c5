//! The phases of a full solve for connected cover: find a good plain cover that holds the cut
//! vertices, connect it, and improve it by swaps. With time to spare, also search exactly.

use std::time::{Duration, Instant};

use fastrand::Rng;

use super::connect::connected_holding;
use super::exact::Exact;
use super::pins::{make_valid, pinned};
use super::{bound, epa, swaps, tuning};
use crate::algo::cut_vertices::cut_vertices;
use crate::algo::graph_size;
use crate::classes::Class;
use crate::control::{Control, Stopped};
use crate::engine::driver::{self, Solver};
use crate::engine::repair::thoroughness;
use crate::graph::{Adjacency, Csr, Pin, Pins, Vertex, Weight};
use crate::problems::cover::bound::{CliqueBound, edge_packing, quick_bound};
use crate::problems::cover::candidate::{SetCandidate, SetIncumbent};
use crate::problems::cover::search::{KernelSearch, Reductions, has_time_for_passes};
use crate::problems::cover::sets::{self, IndependentSet};
use crate::problems::{Given, Start, Task};

/// Works on a [`Restricted`](super::pins::Restricted) graph.
pub struct ConnectedCoverSolver {
    /// The number of connected pieces that each cover has.
    pieces: usize,
    /// Whether each vertex is known to be in every connected cover, and the list of the others.
    forced: Vec<bool>,
    free: Vec<Vertex>,
    seed: u64,
}

pub struct Search {
    /// The search for a plain independent set under the priced weights.
    relaxation: Option<KernelSearch>,
    evidence: Evidence,
    rng: Rng,
}

/// A bound for the weights at `price`, which edits can repair.
pub struct Evidence {
    pub cliques: CliqueBound,
    pub price: Weight,
}

impl ConnectedCoverSolver {
    pub fn prepare(incumbent: &SetIncumbent, pieces: usize) -> Self {
        let graph = incumbent.graph;
        incumbent.offer_upper_bound("connecting", graph.total_weight() - edge_packing(graph));
        let mut forced = if has_time_for_passes(graph_size(graph), &incumbent.searching) {
            cut_vertices(graph)
        } else {
            vec![false; graph.vertex_count()]
        };
        pinned(incumbent.pins, Pin::In).for_each(|v| forced[v as usize] = true);
        let free = graph.vertices().filter(|&v| !forced[v as usize]).collect();
        ConnectedCoverSolver { pieces, forced, free, seed: incumbent.seed() }
    }

    /// The weights at `price`, for the graph without its forced vertices.
    fn priced_weights(&self, graph: &Csr, price: Weight) -> Vec<Weight> {
        self.free.iter().map(|&v| bound::priced_weight(graph, v, price)).collect()
    }

    /// Offers and returns the upper bound that follows from one on the weight at `price`.
    fn offer_priced_bound(
        &self,
        incumbent: &SetIncumbent,
        price: Weight,
        priced: Weight,
    ) -> Weight {
        let upper_bound = bound::upper_bound(incumbent.graph, self.pieces, price, priced);
        incumbent.offer_upper_bound("bounding", upper_bound);
        upper_bound
    }

    /// The price that gives the best bound, which is convex in it. A rough bound chooses first. It
    /// favours high prices, so the costly bound need only try its choice and those below.
    fn best_price(&self, incumbent: &SetIncumbent, control: &Control) -> Weight {
        let graph = incumbent.graph;
        if !has_time_for_passes(graph_size(graph), &incumbent.searching) {
            return 0;
        }
        // A price gains nothing where an independent set takes far fewer edges than it may.
        let taken: i64 =
            IndependentSet::greedy(graph).members().map(|v| graph.degree(v) as i64 - 1).sum();
        let spare = bound::spare_edges(graph, self.pieces);
        if 100 * taken < tuning::MIN_PERCENT_OF_SPARE_EDGES * spare {
            return 0;
        }
        let mut relaxed = graph.induced(&self.free);
        let mut chosen = None;
        for is_rough in [true, false] {
            let (highest, mut lowest_bound) = (chosen.unwrap_or(Weight::MAX), Weight::MAX);
            let prices = tuning::PRICES.into_iter().rev().filter(|&price| price <= highest);
            for price in prices.take_while(|_| highest > 0 && !control.stopped()) {
                relaxed = relaxed.with_weights(self.priced_weights(graph, price));
                let cover_bound = match is_rough {
                    true => edge_packing(&relaxed),
                    false => quick_bound(&relaxed, &IndependentSet::greedy(&relaxed), control),
                };
                let priced = relaxed.total_weight() - cover_bound;
                let upper_bound = self.offer_priced_bound(incumbent, price, priced);
                if upper_bound > lowest_bound {
                    break;
                }
                (chosen, lowest_bound) = (Some(price), upper_bound);
            }
        }
        chosen.unwrap_or(0)
    }

    /// Searches for a plain independent set at `price`, with the default work over `divisor`.
    fn relax(
        &self,
        incumbent: &SetIncumbent,
        price: Weight,
        divisor: u64,
        rng: &mut Rng,
    ) -> Option<KernelSearch> {
        let SetIncumbent { graph, searching, .. } = incumbent;
        has_time_for_passes(graph_size(*graph), searching).then_some(())?;
        let relaxed = graph.induced(&self.free).with_weights(self.priced_weights(graph, price));
        let share = tuning::REDUCING_SHARE;
        let mut search =
            KernelSearch::new(&relaxed, Reductions::All, rng.u64(..), share, searching)?;
        search.round(search.default_work() / divisor, &searching.share(tuning::FIRST_ROUND_SHARE));
        Some(search)
    }

    /// Offers the bound of `relaxation`, and its cover once that is connected. Returns the latter.
    fn take_results(
        &self,
        incumbent: &SetIncumbent,
        relaxation: &KernelSearch,
        price: Weight,
    ) -> IndependentSet {
        self.offer_priced_bound(incumbent, price, relaxation.upper_bound());
        let mut set = vec![false; incumbent.graph.vertex_count()];
        relaxation.best().members().for_each(|v| set[self.free[v as usize] as usize] = true);
        let found = connected_holding(incumbent.graph, set, |v| self.forced[v as usize]);
        offer(incumbent, "connecting", found.clone());
        found
    }

    /// Anneals from `start`, or else from the best cover so far.
    fn anneal(
        &self,
        incumbent: &SetIncumbent,
        start: Option<IndependentSet>,
        work: u64,
        rng: &mut Rng,
        control: &Control,
    ) {
        if !control.stopped() {
            let (graph, (best, upper_bound)) = (incumbent.graph, incumbent.set_and_upper_bound());
            let start = start.unwrap_or(best);
            let found = swaps::anneal(graph, &start, &self.forced, upper_bound, work, rng, control);
            offer(incumbent, "improving", found);
        }
    }

    /// The bound that edits will repair. It keeps the cut vertices, since edits may change them.
    fn bound_whole_graph(&self, incumbent: &SetIncumbent, price: Weight) -> CliqueBound {
        let (graph, control) = (incumbent.graph, incumbent.control.share(tuning::BOUNDING_SHARE));
        let weights = graph.vertices().map(|v| bound::priced_weight(graph, v, price));
        if control.stopped() {
            return CliqueBound::new(weights);
        }
        let priced = graph.clone().with_weights(weights.collect());
        let meter = &mut control.meter(tuning::BOUNDING_WORK.of(graph_size(graph)));
        let (best, _) = incumbent.set_and_upper_bound();
        let cliques = CliqueBound::build(&priced, &best.set, Weight::MAX, meter);
        self.offer_priced_bound(incumbent, price, priced.total_weight() - cliques.bound());
        cliques
    }

    /// Continues the `exact` search, or starts it, for a share of `round`.
    fn search_exactly(&self, incumbent: &SetIncumbent, exact: &mut Option<Exact>, round: &Control) {
        let (graph, (mut best, upper_bound)) = (incumbent.graph, incumbent.set_and_upper_bound());
        let is_close = upper_bound - best.weight <= tuning::SMALL_GAP;
        let control = round.share(if is_close { tuning::EXACT_SHARE } else { tuning::MINOR_SHARE });
        if exact.is_none() {
            *exact = Exact::new(graph, &self.forced, &best, &mut control.unmetered());
        }
        if let Some(exact) = exact {
            let upper_bound = exact.run(graph, &mut best, &control);
            offer(incumbent, "improving", best);
            incumbent.offer_upper_bound("bounding", upper_bound);
        }
    }
}

impl Solver for ConnectedCoverSolver {
    type Best = SetCandidate;
    type Search = Search;
    type Evidence = Evidence;

    const HANDOVER_NANOS: u64 = tuning::HANDOVER_NANOS;

    fn first(graph: &Csr, pins: &Pins, task: &Task, _: &Control) -> SetCandidate {
        let is_required = |v| pins.get(&v) == Some(&Pin::In);
        let set = connected_holding(graph, IndependentSet::greedy(graph).set, is_required);
        SetCandidate::new(graph, task.problem, set)
    }

    fn resume(graph: &Csr, _: &Pins, task: &Task, start: &Start) -> SetCandidate {
        SetCandidate::resume(graph, task.problem, start)
    }

    fn adopt(
        graph: &Csr,
        pins: &Pins,
        task: &Task,
        given: &Given,
        control: &Control,
    ) -> SetCandidate {
        let cover = given.solution.vertices();
        let has_no_piece = graph.edge_count() == 0 && pinned(pins, Pin::In).next().is_none();
        let allows_isolated = task.options.per_component || (has_no_piece && cover.len() == 1);
        let set = sets::complement(sets::from_members(graph.vertex_count(), cover));
        let keeps_isolated = allows_isolated && task.keeps_its_start();
        SetCandidate::new(
            graph,
            task.problem,
            make_valid(graph, pins, set, &given.unknown, keeps_isolated, control),
        )
    }

    fn search(&self, incumbent: &SetIncumbent) -> Search {
        let mut rng = Rng::with_seed(self.seed);
        let price = self.best_price(incumbent, &incumbent.control.share(tuning::PRICING_SHARE));
        let (relaxing_divisor, annealing_divisor) = match incumbent.is_touch_up() {
            true if tuning::is_sparse(incumbent.graph) => (tuning::TOUCH_UP_RELAXING_DIVISOR, 1),
            true => (tuning::TOUCH_UP_RELAXING_DIVISOR, tuning::TOUCH_UP_ANNEALING_DIVISOR),
            false => (1, 1),
        };
        let relaxation = self.relax(incumbent, price, relaxing_divisor, &mut rng);
        let relaxed = relaxation.as_ref().map(|search| self.take_results(incumbent, search, price));
        // On a large graph, annealing gains much on a newly connected cover, and little on one that
        // local repairs have worked on, even if that is the smaller.
        let start =
            (incumbent.task.start.is_some() && thoroughness(incumbent.graph) < 1.0).then(|| {
                let greedy =
                    Self::first(incumbent.graph, incumbent.pins, incumbent.task, incumbent.control)
                        .independent;
                relaxed.filter(|relaxed| relaxed.weight > greedy.weight).unwrap_or(greedy)
            });
        let work = tuning::ANNEALING_WORK.of(graph_size(incumbent.graph)) / annealing_divisor;
        self.anneal(
            incumbent,
            start,
            work,
            &mut rng,
            &incumbent.searching.share(tuning::ANNEALING_SHARE),
        );
        let cliques = self.bound_whole_graph(incumbent, price);
        Search { relaxation, evidence: Evidence { cliques, price }, rng }
    }

    fn approximate(&self, incumbent: &SetIncumbent, _: Class) -> Result<Weight, Stopped> {
        if !incumbent.pins.is_empty() {
            // The algorithm takes no pins, so the guarantee stays unproved.
            return Err(Stopped);
        }
        let cover = epa::solve(incumbent.graph, incumbent.control)?;
        let found = IndependentSet::new(incumbent.graph, sets::complement(cover));
        let value = incumbent.value_of(&found);
        offer(incumbent, "proving guarantees", found);
        Ok(value)
    }

    fn improve(&self, incumbent: &SetIncumbent, search: &mut Search) {
        let Search { relaxation, evidence: Evidence { price, .. }, rng } = search;
        let (size, mut exact) = (graph_size(incumbent.graph), None);
        let length = Duration::from_nanos(tuning::FIRST_TIMED_ROUND_NANOS.of(size));
        driver::in_rounds(&incumbent.searching, length, |round| {
            let began = Instant::now();
            if let Some(search) = relaxation.as_mut().filter(|search| !search.is_solved()) {
                let share =
                    if *price == 0 { tuning::RELAXATION_SHARE } else { tuning::MINOR_SHARE };
                search.round(u64::MAX, &round.share(share));
                self.take_results(incumbent, search, *price);
            }
            let is_long = |left| left + began.elapsed() > tuning::LONG_ROUND;
            if size <= tuning::MAX_EXACT_SIZE || round.time_left().is_some_and(is_long) {
                self.search_exactly(incumbent, &mut exact, round);
            }
            self.anneal(incumbent, None, u64::MAX, rng, round);
        });
    }

    fn help(&self, incumbent: &SetIncumbent, thread: u64) {
        let rng = &mut Rng::with_seed(driver::thread_seed(self.seed, thread));
        let nanos = tuning::FIRST_HELPER_ROUND_NANOS.of(graph_size(incumbent.graph));
        driver::in_rounds(&incumbent.searching, Duration::from_nanos(nanos), |round| {
            self.anneal(incumbent, None, u64::MAX, rng, round)
        });
    }

    fn finish(self, _: &SetIncumbent, search: Search) -> Evidence {
        search.evidence
    }
}

/// Keeps `found` if it is better. A mixture of two connected covers might not be connected.
fn offer(incumbent: &SetIncumbent, phase: &'static str, found: IndependentSet) {
    incumbent.update(phase, |best| {
        if found.weight > best.independent.weight {
            best.independent = found;
        }
    });
}
