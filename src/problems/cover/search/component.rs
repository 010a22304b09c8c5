//! The search on one connected component of a kernel, in rounds.
//!
//! A round first asks whether the exact search on bitsets can finish, and gives it most of the time
//! if so. The rest is divided among the other tactics, as `tactics.rs` describes.

use std::sync::Arc;

use fastrand::Rng;

use super::anneal::anneal;
use super::budget::Budget;
use super::edge_weighting::EdgeWeighting;
use super::eigenvalue::EigenvalueSearch;
use super::focused::FocusedSearch;
use super::locality;
use super::penalties::PenaltySearch;
use super::regions::Regions;
use super::tactics::{Favor, Situation, TACTICS, Tactic};
use crate::algo::independent_set::ExactSearch;
use crate::algo::{fractional_cover, graph_size};
use crate::control::{Control, Meter};
use crate::graph::{Adjacency, Csr, Weight};
use crate::problems::cover::bound::CliqueBound;
use crate::problems::cover::exact::branch::{self, Branching};
use crate::problems::cover::exact::dense::{self, DenseSearch};
use crate::problems::cover::exact::max_sat::MaxSat;
use crate::problems::cover::sets::IndependentSet;
use crate::problems::cover::tuning::{self, shares};

pub struct ComponentSolver {
    /// Numbered in breadth-first order, which keeps neighbours close in memory.
    graph: Csr,
    best: IndependentSet,
    upper_bound: Weight,
    has_small_separators: bool,
    focused: Option<FocusedSearch>,
    edge_weighting: Option<EdgeWeighting>,
    penalties: Option<PenaltySearch>,
    regions: Regions,
    max_sat: Option<MaxSat>,
    clauses_have_paid: bool,
    branching: Option<Branching>,
    dense: Option<DenseSearch>,
    /// Whether `dense` is expected to finish before the search ends.
    dense_can_finish: bool,
    eigenvalue: Option<EigenvalueSearch>,
    /// The best clique bound that no deadline cut short.
    cliques: Option<CliqueBound>,
    favor: Favor,
    rounds: u32,
}

impl ComponentSolver {
    pub fn new(graph: Csr) -> Self {
        ComponentSolver {
            best: IndependentSet::greedy(&graph),
            upper_bound: graph.total_weight(),
            has_small_separators: locality::has_small_separators(&graph),
            graph,
            focused: None,
            edge_weighting: None,
            penalties: None,
            regions: Regions::new(),
            max_sat: None,
            clauses_have_paid: false,
            branching: None,
            dense: None,
            dense_can_finish: false,
            eigenvalue: None,
            cliques: None,
            favor: Favor::new(),
            rounds: 0,
        }
    }

    pub fn size(&self) -> u64 {
        graph_size(&self.graph)
    }

    pub fn best(&self) -> &IndependentSet {
        &self.best
    }

    pub fn upper_bound(&self) -> Weight {
        self.upper_bound
    }

    pub fn is_solved(&self) -> bool {
        self.best.weight == self.upper_bound
    }

    /// An exact search that is worth the time of further threads.
    pub fn shareable_search(&self) -> Option<Arc<dyn ExactSearch>> {
        self.dense.as_ref().filter(|_| self.dense_can_finish).map(|dense| dense.tree.clone())
    }

    pub fn round(&mut self, rng: &mut Rng, budget: &Budget) {
        if self.rounds == 0 {
            self.try_short_cuts(rng, budget);
        }
        let rest = 1.0 - self.search_bitsets(rng, budget);
        let situation = self.situation(budget);
        let mut shares = TACTICS.map(|tactic| situation.base_share(tactic) * self.favor.of(tactic));
        shares[Tactic::LearnClauses as usize] *= budget.clause_factor;
        let total: f64 = shares.iter().sum();
        let (mut left, mut yields) = (total, [0.0; TACTICS.len()]);
        for (tactic, share) in TACTICS.into_iter().zip(shares).filter(|&(_, share)| share > 0.0) {
            if self.is_solved() || budget.control.stopped() {
                break;
            }
            let (best, upper_bound) = (self.best.weight, self.upper_bound);
            self.apply_and_report(tactic, rng, &budget.part(rest * share / total, share / left));
            tracing::trace!(?tactic, size = self.size(), self.best.weight, self.upper_bound);
            if !matches!(tactic, Tactic::BoundByCliques | Tactic::BoundByEigenvalue) {
                let tightened = tuning::WORTH_OF_BOUND * (upper_bound - self.upper_bound) as f64;
                yields[tactic as usize] = ((self.best.weight - best) as f64 + tightened) / share;
            }
            left -= share;
        }
        self.update_favor(yields);
        self.rounds += 1;
    }

    fn update_favor(&mut self, yields: [f64; TACTICS.len()]) {
        // The first round's gains are over the greedy set, and tell nothing.
        if self.rounds > 0 {
            self.favor.follow(yields);
        }
        // A proof shows no yield until it is complete, so other signs decide for these.
        let behind = |search: &MaxSat| search.upper_bound().saturating_sub(self.upper_bound);
        if self.max_sat.as_ref().is_some_and(|search| {
            self.in_vertices(behind(search)) <= tuning::CLAUSES_CLOSE_VERTICES
        }) {
            self.favor.set(Tactic::LearnClauses, tuning::CLAUSES_CLOSE_FAVOR);
        }
        let has_stalled = self.eigenvalue.as_ref().is_some_and(|search| !search.is_promising);
        self.favor
            .set(Tactic::BoundByEigenvalue, if has_stalled { tuning::MIN_FAVOR } else { 1.0 });
        self.favor.set(Tactic::BranchAndReduce, 1.0);
    }

    /// Solves tiny and bipartite components outright.
    fn try_short_cuts(&mut self, rng: &mut Rng, budget: &Budget) {
        let ComponentSolver { graph, best, .. } = self;
        if graph.vertex_count() <= tuning::TINY_COMPONENT {
            let meter = &mut budget.control.meter(tuning::TINY_COMPONENT_WORK);
            if dense::search(graph, best, meter).is_ok() {
                self.upper_bound = best.weight;
            }
        } else if let Some(optimum) = solve_bipartite(graph, &budget.control) {
            (self.upper_bound, self.best) = (optimum.weight, optimum);
        } else if self.may_use_bitsets() {
            // The size of the exact search can only be judged from a good set.
            let mut brief = budget.part(shares::FIRST_ANNEAL, shares::FIRST_ANNEAL);
            brief.work = brief.work.min(tuning::FIRST_ANNEAL_WORK.of(self.size()));
            self.apply(Tactic::Anneal, rng, &brief);
        }
    }

    fn may_use_bitsets(&self) -> bool {
        let n = self.graph.vertex_count();
        branch::suits_bitsets(&self.graph)
            || n <= tuning::SMALL_COMPONENT
            || (self.rounds > 0 && n <= tuning::MAX_EARLY_BRANCHING_VERTICES)
    }

    /// Runs the exact search on bitsets if it can finish, and returns its share of the round.
    fn search_bitsets(&mut self, rng: &mut Rng, budget: &Budget) -> f64 {
        if self.is_solved() || !self.may_use_bitsets() || budget.control.stopped() {
            return 0.0;
        }
        let ComponentSolver { graph, best, .. } = self;
        let dense = self.dense.get_or_insert_with(|| DenseSearch::new(graph));
        let estimating = (budget.expected_work() * shares::ESTIMATE) as u64;
        let meter = &mut budget.control.meter(estimating.min(tuning::MAX_ESTIMATING_WORK));
        let needed = dense.work_left(best.weight, rng, meter);
        let affordable = tuning::ESTIMATE_TOLERANCE * budget.work_until_the_end();
        self.dense_can_finish = needed <= affordable.max(tuning::ALWAYS_TRIED_WORK);
        let share = if !self.dense_can_finish {
            return 0.0;
        } else if needed <= tuning::BITSET_ROUNDS * budget.expected_work() {
            shares::BITSETS_SOON
        } else {
            shares::BITSETS_LATER
        };
        let mut part = budget.part(share, share);
        if budget.whole_search.is_timed() && needed <= tuning::SHORT_PROOF_WORK {
            part.work = part.work.max((tuning::ESTIMATE_TOLERANCE * needed) as u64);
        }
        let _ = dense.run(graph, best, &mut part.control.meter(part.work));
        self.upper_bound = dense.tree.upper_bound().max(best.weight).min(self.upper_bound);
        tracing::trace!(needed, share, self.best.weight, self.upper_bound, "search on bitsets");
        share
    }

    fn situation(&self, budget: &Budget) -> Situation<'_> {
        Situation {
            graph: &self.graph,
            rounds: self.rounds,
            has_small_separators: self.has_small_separators,
            has_clique_bound: self.cliques.is_some(),
            clauses_have_paid: self.clauses_have_paid,
            suits_bitsets: branch::suits_bitsets(&self.graph),
            work_left: budget.work_until_the_end(),
            set_size: self.in_vertices(self.best.weight),
            gap: self.in_vertices(self.upper_bound - self.best.weight),
        }
    }

    /// `weight` in terms of the set's average vertex.
    fn in_vertices(&self, weight: Weight) -> f64 {
        weight as f64 / self.best.weight as f64 * self.best.members().count() as f64
    }

    /// Beside other threads, a local search runs in slices, so that they soon hear of its gains.
    fn apply_and_report(&mut self, tactic: Tactic, rng: &mut Rng, budget: &Budget) {
        use Tactic::*;
        let Some(report) = budget.report else {
            self.apply(tactic, rng, budget);
            return;
        };
        let is_sliced =
            matches!(tactic, PenalizeVertices | FillCliques | WeighEdges | SolveRegions);
        let work =
            if is_sliced { tuning::WORK_BETWEEN_REPORTS.of(self.size()) } else { budget.work };
        let slice = Budget { work, control: budget.control.clone(), ..*budget };
        loop {
            let has_more = self.apply(tactic, rng, &slice);
            report(self.best.weight, self.upper_bound);
            if !has_more || !is_sliced || slice.control.stopped() {
                return;
            }
        }
    }

    /// Says whether the tactic used up its meter.
    fn apply(&mut self, tactic: Tactic, rng: &mut Rng, budget: &Budget) -> bool {
        let (work, control) = (budget.work, &budget.control);
        let meter = &mut control.meter(work);
        let ComponentSolver { graph, best, upper_bound, .. } = self;
        match tactic {
            Tactic::Anneal => {
                let cooling = control.share(shares::COOLING);
                let found = anneal(graph, best, *upper_bound, work, rng, &cooling);
                best.merge(graph, &found, &mut control.unmetered());
            }
            Tactic::BoundByCliques => self.bound_by_cliques(rng, budget),
            Tactic::BoundByEigenvalue => {
                let search =
                    self.eigenvalue.get_or_insert_with(|| EigenvalueSearch::new(graph, rng));
                if let Some(bound) = search.run(graph, *upper_bound, rng, budget) {
                    *upper_bound = bound.min(*upper_bound);
                }
            }
            Tactic::PenalizeVertices => {
                let search = self.penalties.get_or_insert_with(|| PenaltySearch::new(graph));
                search.run(graph, best, *upper_bound, rng, meter);
            }
            Tactic::FillCliques => {
                if let Some(cliques) = &self.cliques {
                    let search = self
                        .focused
                        .get_or_insert_with(|| FocusedSearch::new(graph, cliques, best));
                    search.run(graph, best, *upper_bound, rng, meter);
                }
            }
            Tactic::WeighEdges => {
                let search =
                    self.edge_weighting.get_or_insert_with(|| EdgeWeighting::new(graph, best));
                search.run(graph, best, *upper_bound, rng, meter);
            }
            Tactic::SolveRegions => self.regions.run(graph, best, *upper_bound, rng, meter),
            Tactic::LearnClauses => {
                if let (None, Some(cliques)) = (&self.max_sat, &self.cliques) {
                    // Set-up that is cut short is lost, and takes little time at this size.
                    self.max_sat =
                        Meter::run_to_end(|meter| Ok(MaxSat::new(graph, cliques, meter)));
                }
                if let Some(search) = &mut self.max_sat {
                    search.run(graph, best, control, budget.report.unwrap_or(&|_, _| ()));
                    self.clauses_have_paid |= search.upper_bound() < *upper_bound;
                    *upper_bound = search.upper_bound().min(*upper_bound);
                }
            }
            Tactic::BranchAndReduce => {
                let search = self.branching.get_or_insert_with(|| Branching::new(graph));
                if search.run(best, meter).is_ok() {
                    *upper_bound = best.weight;
                }
            }
        }
        meter.exhausted()
    }

    fn bound_by_cliques(&mut self, rng: &mut Rng, budget: &Budget) {
        let (least, most) = tuning::clique_bound_work(self.size(), self.rounds);
        let meter = &mut budget.control.meter(budget.work.clamp(least, most));
        let (graph, total) = (&self.graph, self.graph.total_weight());
        let cliques = CliqueBound::build_with_care(
            graph,
            &self.best.set,
            total - self.best.weight,
            rng,
            meter,
        );
        self.upper_bound = (total - cliques.bound()).min(self.upper_bound);
        let is_better = self.cliques.as_ref().is_none_or(|old| old.bound() < cliques.bound());
        if is_better && !meter.interrupted() {
            self.cliques = Some(cliques);
        }
    }
}

/// The optimum from the linear relaxation, if `graph`, numbered breadth-first, is bipartite.
fn solve_bipartite(graph: &Csr, control: &Control) -> Option<IndependentSet> {
    let mut odd = vec![false; graph.vertex_count()];
    for v in graph.vertices().skip(1) {
        odd[v as usize] = !odd[graph.row(v)[0] as usize];
    }
    graph.edges().all(|(u, v)| odd[u as usize] != odd[v as usize]).then_some(())?;
    let halves = fractional_cover::half_integral(graph, &mut control.unmetered()).ok()?;
    let set = halves.iter().zip(odd).map(|(&value, odd)| value == 0 || (value == 1 && odd));
    Some(IndependentSet::new(graph, set.collect()))
}
