//! The phases of `auto` and `exact`, for every problem. [`solve`] has their order, and a problem's
//! [`Solver`] has their content.
//!
//! An open-ended solve first does exactly what the default solve does, and then searches on. So once
//! it has done as much work, it is never worse.

use std::time::Duration;

use super::guarantee_prover::GuaranteeProver;
use super::incumbent::{Candidate, Incumbent};
use super::portfolio::{Budget, Portfolio};
use super::search::Part;
use super::tuning::{
    AFTER_EDIT_DIVISOR, CLOSING_EDGES_PER_VERTEX, GUARANTEE_WORK, LONG_SEARCH_WORK, SETUP_NANOS,
    STAGE_SHARE,
};
use super::{Settings, Solution};
use crate::algo::graph_size;
use crate::classes::Class;
use crate::control::{Control, Stopped};
use crate::graph::{Adjacency, Csr, Pins, Weight};

/// One problem's part in a solve. The value itself is what all threads share besides the incumbent,
/// and every method hands what it finds to the incumbent.
pub trait Solver: Sync + Sized {
    type Best: Candidate;
    /// What the searches work on.
    type Part<'a>: Part
    where
        Self: 'a;
    /// What a live solution needs besides the candidate.
    type Evidence;

    /// Nanoseconds for each edge by which searches end before the deadline, so that their results
    /// are put together on time. Each vertex counts as [`CLOSING_EDGES_PER_VERTEX`] edges.
    const CLOSING_NANOS: u64 = 0;
    /// Nanoseconds for each vertex and edge by which the default search ends early to leave time for [`Solver::evidence`].
    const EVIDENCE_NANOS: u64 = 0;

    /// The searches of one thread.
    fn portfolio<'a>(
        &'a self,
        incumbent: &'a Incumbent<Self::Best>,
        seed: u64,
    ) -> Portfolio<Self::Part<'a>>;

    fn default_budget(&self, incumbent: &Incumbent<Self::Best>) -> Budget;

    /// Puts together what the searches have found on separate parts.
    fn collect(&self, _incumbent: &Incumbent<Self::Best>) {}

    /// Follows the default search, and may improve the bound.
    fn evidence(&self, incumbent: &Incumbent<Self::Best>) -> Self::Evidence;

    /// Runs the algorithm that meets the guarantee for `class`, and returns the value it reached.
    fn approximate(
        &self,
        incumbent: &Incumbent<Self::Best>,
        class: Class,
    ) -> Result<Weight, Stopped>;

    /// Last changes that make the solution no worse, such as bringing it closer to the `start`.
    /// That is the given solution, if there is one, and so may be invalid.
    fn polish(_graph: &Csr, _best: &mut Self::Best, _start: Option<&Solution>, _control: &Control) {
    }
}

pub struct Outcome<S: Solver> {
    pub best: S::Best,
    /// Knows which guarantees `best` meets.
    pub prover: GuaranteeProver,
    /// `None` if the solve was stopped while it prepared.
    pub evidence: Option<S::Evidence>,
}

/// Goes on from the valid solution `first`. `prepare` runs the cheap passes and builds the solver.
/// Wherever `control` stops the solve, the outcome is valid and its claims are true.
///
/// A stable solve searches as any other does, because a good solution helps to prove a good bound,
/// and then returns to `first`.
pub fn solve<S: Solver>(
    graph: &Csr,
    pins: &Pins,
    settings: Settings,
    first: S::Best,
    control: &Control,
    prepare: impl FnOnce(&Incumbent<S::Best>, &mut GuaranteeProver) -> Result<S, Stopped>,
) -> Outcome<S> {
    let kept = settings.is_stable.then(|| first.clone());
    let mut incumbent = Incumbent::new(graph, pins, settings, first, control);
    let nanos = |per_size| Duration::from_nanos(per_size * graph_size(graph));
    let edges = graph.edge_count() + CLOSING_EDGES_PER_VERTEX * graph.vertex_count();
    let closing = Duration::from_nanos(S::CLOSING_NANOS * edges as u64);
    incumbent.searching = incumbent.searching.sooner(|_| closing);
    let mut prover = GuaranteeProver::new(settings.objective);
    let polish = |best: &mut S::Best| S::polish(graph, best, settings.start, control);

    incumbent.log("preparing");
    let evidence = prepare(&incumbent, &mut prover).ok().map(|solver| {
        incumbent.log("searching");
        let mut portfolio = solver.portfolio(&incumbent, settings.seed);
        let searching = incumbent
            .searching
            .sooner(|left| nanos(S::EVIDENCE_NANOS).min(left.mul_f64(1.0 - STAGE_SHARE)));
        portfolio.run(solver.default_budget(&incumbent), &searching);
        solver.collect(&incumbent);
        incumbent.log("bounding");
        let evidence = solver.evidence(&incumbent);
        incumbent.log("proving the guarantees");
        prove_guarantees(&solver, &incumbent, &mut prover);
        if incumbent.is_open_ended() && !incumbent.searching.stopped() {
            incumbent.update("searching on", polish);
            incumbent.log("searching until stopped");
            search_on_all_threads(&solver, &incumbent, portfolio);
        }
        evidence
    });
    // The obstructions that were packed for the best solution count for the kept one too.
    let further_work = GUARANTEE_WORK.of(graph_size(graph) / AFTER_EDIT_DIVISOR);
    let mut meter = match kept {
        Some(_) if !control.stopped() => control.meter(further_work),
        _ => control.meter_with_grace(LONG_SEARCH_WORK),
    };
    incumbent.update("finishing", |best| match kept {
        Some(kept) => best.restore(kept),
        None => polish(best),
    });
    incumbent.log("finished");

    let best = incumbent.into_best();
    prover.prove(graph, best.value(), best.bound(), &mut meter);
    Outcome { best, prover, evidence }
}

/// Whether there is time to set a search up, which takes a few passes that cannot be stopped.
pub fn has_time_for_passes(size: u64, control: &Control) -> bool {
    let needed = Duration::from_nanos(SETUP_NANOS * size);
    !control.stopped() && control.time_left().is_none_or(|left| left > needed)
}

/// Continues `portfolio` on this thread, beside a new one on each further thread.
fn search_on_all_threads<'a, S: Solver>(
    solver: &'a S,
    incumbent: &'a Incumbent<S::Best>,
    portfolio: Portfolio<S::Part<'a>>,
) {
    struct CancelOnDrop<'a>(&'a Control);
    impl Drop for CancelOnDrop<'_> {
        fn drop(&mut self) {
            self.0.cancel();
        }
    }
    let (Settings { threads, seed, .. }, span) = (incumbent.settings, &tracing::Span::current());
    let search = move |mut portfolio: Portfolio<S::Part<'a>>, thread| {
        portfolio.assign_to(thread, threads);
        portfolio.run_until_stopped(&incumbent.searching, || solver.collect(incumbent));
    };
    std::thread::scope(|scope| {
        // Without this, a panic here would wait for the other threads for ever.
        let _cancel = CancelOnDrop(&incumbent.searching);
        for thread in 1..threads {
            let seed = seed ^ (thread as u64) << 48;
            scope
                .spawn(move || span.in_scope(|| search(solver.portfolio(incumbent, seed), thread)));
        }
        search(portfolio, 0);
    });
}

/// Proves each guarantee from the bound and a packing of obstructions, or else runs its algorithm.
fn prove_guarantees<S: Solver>(
    solver: &S,
    incumbent: &Incumbent<S::Best>,
    prover: &mut GuaranteeProver,
) {
    let Incumbent { graph, control, .. } = *incumbent;
    let mut work = GUARANTEE_WORK.of(graph_size(graph));
    loop {
        incumbent.update("proving guarantees", |_| ());
        let (value, bound) = incumbent.value_and_bound();
        let unproved = prover.prove(graph, value, bound, &mut control.meter(work));
        let has_time = has_time_for_passes(graph_size(graph), control);
        let Some(&guarantee) = unproved.first().filter(|_| has_time) else { return };
        tracing::debug!(class = guarantee.class.name(), "running a guarantee's own algorithm");
        let Ok(reached) = solver.approximate(incumbent, guarantee.class) else { return };
        prover.credit(guarantee, reached);
        work /= 2;
    }
}
