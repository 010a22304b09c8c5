//! The solve loop of `auto` and `exact`, for every problem. [`solve`] has the order of the phases,
//! and a problem's [`Solver`] has their content.

use std::time::{Duration, Instant};

use super::guarantee_prover::GuaranteeProver;
use super::incumbent::{Candidate, Incumbent};
use super::{Given, Solution, Start};
use crate::algo::graph_size;
use crate::classes::Class;
use crate::control::{Control, Stopped};
use crate::graph::{Csr, Pins, Weight};
use crate::problems::Task;

/// Steps for packing obstructions before a guarantee's own algorithm is run instead: a fixed part,
/// and a part for each vertex and edge.
const PROVING_WORK: u64 = 1_000_000;
const PROVING_WORK_PER_SIZE: u64 = 40;
/// Steps for the last look at the guarantees, which even a stopped solve takes.
const FINAL_PROVING_WORK: u64 = 20_000;
/// Each timed round is this many times as long as the one before, up to the longest.
const ROUND_GROWTH: u32 = 3;
const LONGEST_ROUND: Duration = Duration::from_secs(3600);

/// One problem's part in a solve. The value itself is what all threads share besides the incumbent,
/// and every method hands what it finds to the incumbent.
pub trait Solver: Sync + Sized {
    type Best: Candidate;
    /// What the main thread carries from one phase to the next.
    type Search;
    /// What a live solution needs besides the candidate.
    type Evidence;

    /// Nanoseconds for each vertex and edge by which searches end before the deadline, so that the
    /// answer is ready on time.
    const HANDOVER_NANOS: u64 = 0;

    /// Any valid solution, in linear time. This is the answer if the solve is stopped at once.
    fn first(graph: &Csr, pins: &Pins, task: &Task, control: &Control) -> Self::Best;

    /// The solution and the bound of `start`, unchanged.
    fn resume(graph: &Csr, pins: &Pins, task: &Task, start: &Start) -> Self::Best;

    /// A valid solution that differs from `given` in as few vertices as it can.
    fn adopt(graph: &Csr, pins: &Pins, task: &Task, given: &Given, control: &Control)
    -> Self::Best;

    /// The search of fixed work, which an open-ended solve may shorten or skip.
    fn search(&self, incumbent: &Incumbent<Self::Best>) -> Self::Search;

    /// Runs the algorithm that meets the guarantee for `class`, and returns the value it reached.
    fn approximate(
        &self,
        incumbent: &Incumbent<Self::Best>,
        class: Class,
    ) -> Result<Weight, Stopped>;

    /// Searches on the main thread until `incumbent.searching` stops.
    fn improve(&self, incumbent: &Incumbent<Self::Best>, search: &mut Self::Search);

    /// Searches on a further thread, numbered from 1, until `incumbent.searching` stops.
    fn help(&self, incumbent: &Incumbent<Self::Best>, thread: u64);

    /// Collects the results once all threads have ended.
    fn finish(self, incumbent: &Incumbent<Self::Best>, search: Self::Search) -> Self::Evidence;

    /// Last changes that make the solution no worse, such as bringing it closer to the `start`.
    /// That is the task's given solution, if it has one, and so may be invalid.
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

/// Solves `task`. `prepare` runs the cheap passes and builds the solver. Wherever `control` stops
/// the solve, the outcome is valid and its claims are true.
///
/// A stable solve searches as any other does, because a good solution helps to prove a good bound,
/// and then returns to the solution that it began with.
pub fn solve<S: Solver>(
    graph: &Csr,
    pins: &Pins,
    task: &Task,
    control: &Control,
    prepare: impl FnOnce(&Incumbent<S::Best>, &mut GuaranteeProver) -> Result<S, Stopped>,
) -> Outcome<S> {
    let first = match (&task.given, &task.start) {
        (Some(given), _) => S::adopt(graph, pins, task, given, control),
        (None, Some(start)) => S::resume(graph, pins, task, start),
        (None, None) => S::first(graph, pins, task, control),
    };
    let kept = task.keeps_its_start().then(|| first.clone());
    let mut incumbent = Incumbent::new(graph, pins, task, first, control);
    if let Some(left) = control.time_left() {
        let handover = Duration::from_nanos(S::HANDOVER_NANOS * graph_size(graph));
        let deadline = Instant::now() + left.saturating_sub(handover);
        incumbent.searching = incumbent.searching.with_deadline(deadline);
    }
    let log = |phase| {
        let (value, bound) = incumbent.value_and_bound();
        tracing::debug!(value, bound, "{phase}");
    };
    let mut prover = GuaranteeProver::new(task.problem.objective());

    log("preparing");
    let evidence = prepare(&incumbent, &mut prover).ok().map(|solver| {
        let search = with_helpers(&solver, &incumbent, || {
            log("searching");
            let mut search = solver.search(&incumbent);
            log("proving the guarantees");
            prove_guarantees(&solver, &incumbent, &mut prover);
            if incumbent.is_open_ended() {
                log("searching until stopped");
                solver.improve(&incumbent, &mut search);
            }
            search
        });
        solver.finish(&incumbent, search)
    });
    let start = task.start.as_ref().map(|start| &start.solution);
    let start = task.given.as_ref().map(|given| &given.solution).or(start);
    let mut meter = match kept {
        Some(_) if !control.stopped() => control.meter(proving_work(graph)),
        _ => control.meter_with_grace(FINAL_PROVING_WORK),
    };
    incumbent.update("finishing", |best| match kept {
        Some(kept) => best.restore(kept),
        None => S::polish(graph, best, start, control),
    });
    log("finished");

    let best = incumbent.into_best();
    prover.prove(graph, best.value(), best.bound(), &mut meter);
    Outcome { best, prover, evidence }
}

/// Runs `main` on this thread, and [`Solver::help`] on each further one until `main` ends.
fn with_helpers<S: Solver, T>(
    solver: &S,
    incumbent: &Incumbent<S::Best>,
    main: impl FnOnce() -> T,
) -> T {
    struct CancelOnDrop<'a>(&'a Control);
    impl Drop for CancelOnDrop<'_> {
        fn drop(&mut self) {
            self.0.cancel();
        }
    }
    let span = &tracing::Span::current();
    std::thread::scope(|scope| {
        // Without this, a panic in `main` would wait for the helpers for ever.
        let _cancel = CancelOnDrop(&incumbent.searching);
        for thread in 1..incumbent.threads() as u64 {
            scope.spawn(move || span.in_scope(|| solver.help(incumbent, thread)));
        }
        main()
    })
}

/// Proves each guarantee from the bound and a packing of obstructions, or else runs its algorithm.
fn prove_guarantees<S: Solver>(
    solver: &S,
    incumbent: &Incumbent<S::Best>,
    prover: &mut GuaranteeProver,
) {
    let Incumbent { graph, control, .. } = *incumbent;
    let mut work = proving_work(graph);
    loop {
        incumbent.update("proving guarantees", |_| ());
        let (value, bound) = incumbent.value_and_bound();
        let unproved = prover.prove(graph, value, bound, &mut control.meter(work));
        let Some(&guarantee) = unproved.first().filter(|_| !control.stopped()) else { return };
        tracing::debug!(class = guarantee.class.name(), "running a guarantee's own algorithm");
        let Ok(reached) = solver.approximate(incumbent, guarantee.class) else { return };
        prover.credit(guarantee, reached);
        work /= 2;
    }
}

fn proving_work(graph: &Csr) -> u64 {
    PROVING_WORK + PROVING_WORK_PER_SIZE * graph_size(graph)
}

/// Calls `round` with ever more time until `searching` stops. The last round ends at the deadline.
pub fn in_rounds(searching: &Control, mut length: Duration, mut round: impl FnMut(&Control)) {
    while !searching.stopped() {
        let is_last = searching.time_left().is_some_and(|left| left < length * ROUND_GROWTH);
        let control = searching.clone();
        round(&if is_last { control } else { control.with_deadline(Instant::now() + length) });
        length = LONGEST_ROUND.min(length * ROUND_GROWTH);
    }
}

/// A different seed for each thread.
pub fn thread_seed(seed: u64, thread: u64) -> u64 {
    seed ^ thread << 48
}
