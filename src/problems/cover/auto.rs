//! `auto` and `exact` for cover and independent set: search, prove the guarantees, search on.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::certificate::Certificate;
use super::search::{Role, Search, size_of};
use super::sets::{self, Best};
use super::{Objective, epa};
use crate::control::{Control, Meter, Progress};
use crate::graph::{Adjacency, Csr, Weight};
use crate::problems::ledger::Ledger;
use crate::problems::{Algorithm, Solution, Task};

pub struct Outcome {
    pub best: Best,
    /// No independent set is heavier.
    pub ceiling: Weight,
    pub certificate: Certificate,
    pub ledger: Ledger,
}

pub fn solve(graph: &Csr, task: &Task, control: &Control) -> Outcome {
    let objective = Objective::new(task.problem, graph);
    let incumbent = Incumbent::new(graph, task, objective, control);
    let searching = incumbent.searching.clone();
    let keeps_going = control.is_timed() || task.algorithm == Algorithm::Exact;
    // A second search from the same start should not retrace the first.
    let seed = task.seed ^ task.start.as_ref().map_or(0, |_| incumbent.best().weight << 16);
    let mut ledger = Ledger::new(task.problem);
    let certificate = std::thread::scope(|scope| {
        for scout in 1..if keeps_going && size_of(graph) > 200 { task.threads as u64 } else { 1 } {
            let (incumbent, searching) = (&incumbent, &searching);
            scope.spawn(move || {
                if let Some(search) =
                    Search::new(graph, Role::Scout, seed.wrapping_add(scout << 48), searching)
                {
                    incumbent.improve(search);
                }
            });
        }
        // Ends the scouts on a panic too.
        let _stop = CancelOnDrop(&searching);
        let mut search = Search::new(graph, Role::Complete, seed, &searching);
        if let Some(search) = &mut search {
            search.round(
                search.default_work() / if keeps_going { 4 } else { 1 },
                &searching.share(0.5),
            );
            incumbent.offer(search.best(), search.ceiling(), "searching");
        }
        let t = Instant::now();
        let certificate = incumbent.certify(&control.share(0.25));
        tracing::debug!("certificate {} {:?}", certificate.bound(), t.elapsed());
        incumbent.prove(&mut ledger, control);
        tracing::debug!("proved {:?}", t.elapsed());
        if let Some(search) = search.filter(|_| keeps_going) {
            incumbent.improve(search);
        }
        certificate
    });
    let (mut best, ceiling) =
        incumbent.state.into_inner().expect("a panic has ended the solve by now");
    best.extend(graph, graph.vertices());
    let (value, bound) = objective.of(best.weight, ceiling);
    ledger.settle(graph, value, bound, &mut Meter::of(20_000));
    Outcome { best, ceiling, certificate, ledger }
}

struct CancelOnDrop<'a>(&'a Control);

impl Drop for CancelOnDrop<'_> {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// The best set and ceiling of all threads.
struct Incumbent<'a> {
    graph: &'a Csr,
    objective: Objective,
    state: Mutex<(Best, Weight)>,
    /// Ends once the set is proved optimal, and early enough to hand the answer over in time.
    searching: Control,
}

impl<'a> Incumbent<'a> {
    fn new(graph: &'a Csr, task: &Task, objective: Objective, control: &Control) -> Self {
        let mut searching = control.branch();
        if let Some(left) = control.time_left() {
            let handover = Duration::from_nanos(30 * size_of(graph));
            searching = searching.with_deadline(Instant::now() + left.saturating_sub(handover));
        }
        let (best, ceiling) = match task.start.as_ref().map(|start| (&start.solution, start.bound))
        {
            Some((Solution::Vertices(listed), bound)) => {
                let set = objective.flip(sets::from_members(graph.vertex_count(), listed));
                (Best::new(graph, set), objective.convert(bound))
            }
            _ => (Best::greedy(graph), graph.total_weight()),
        };
        let ceiling = ceiling.min(graph.total_weight() - edge_packing(graph));
        let incumbent =
            Incumbent { graph, objective, state: Mutex::new((best, ceiling)), searching };
        incumbent.update("reducing", |_, _| ());
        incumbent
    }

    fn update<T>(
        &self,
        phase: &'static str,
        change: impl FnOnce(&mut Best, &mut Weight) -> T,
    ) -> T {
        let mut state = self.state.lock().expect("no thread has panicked");
        let (best, ceiling) = &mut *state;
        let result = change(best, ceiling);
        assert!(best.weight <= *ceiling, "a bound was false");
        let (value, bound) = self.objective.of(best.weight, *ceiling);
        self.searching.report(Progress { phase, best: Some(value), bound: Some(bound) });
        if value == bound {
            self.searching.cancel();
        }
        result
    }

    fn best(&self) -> Best {
        self.state.lock().expect("no thread has panicked").0.clone()
    }

    fn offer(&self, found: Best, found_ceiling: Weight, phase: &'static str) {
        self.update(phase, |best, ceiling| {
            *ceiling = found_ceiling.min(*ceiling);
            // An optimal set needs no cut to be mixed well.
            let work = if found.weight == *ceiling { 0 } else { u64::MAX };
            best.merge(self.graph, &found.set, &mut self.searching.meter(work));
        });
    }

    /// Rounds of growing length, the last stretched to end with the time.
    fn improve(&self, mut search: Search) {
        const GROWTH: u32 = 3;
        // Annealing needs some dozens of sweeps to be of any use.
        let mut length = Duration::from_nanos(2_000_000 + search.default_work() * 2);
        while !self.searching.stopped() {
            let is_last = self.searching.time_left().is_some_and(|left| left < length * GROWTH);
            let round = self.searching.clone();
            search.round(
                u64::MAX,
                &if is_last { round } else { round.with_deadline(Instant::now() + length) },
            );
            self.offer(search.best(), search.ceiling(), "improving");
            length = (length * GROWTH).min(Duration::from_secs(3600));
        }
    }

    /// The bound on the graph itself, rather than on its kernel, is the one that edits can repair.
    fn certify(&self, control: &Control) -> Certificate {
        let (best, total) = (self.best(), self.graph.total_weight());
        let mut meter = control
            .meter(2_000_000 + super::anneal::tune("CERT", 20.0) as u64 * size_of(self.graph));
        tracing::trace!("ORIG");
        let certificate =
            Certificate::build(self.graph, &best.set, total - best.weight, &mut meter);
        self.update("bounding", |_, ceiling| {
            *ceiling = (total - certificate.bound()).min(*ceiling)
        });
        certificate
    }

    /// Settles each guarantee by packing obstructions or, failing that, by running its algorithm.
    fn prove(&self, ledger: &mut Ledger, control: &Control) {
        let mut work = 1_000_000 + 40 * size_of(self.graph);
        loop {
            let (value, bound) = self.update("proving guarantees", |best, ceiling| {
                self.objective.of(best.weight, *ceiling)
            });
            let open = ledger.settle(self.graph, value, bound, &mut control.meter(work));
            let Some(&row) = open.first() else { return };
            tracing::debug!(class = row.class.name(), "running the algorithm of an open row");
            let Ok(cover) = epa::solve(self.graph, row.class, control) else { return };
            let found = Best::new(self.graph, sets::complement(cover));
            ledger.credit(row, self.objective.convert(found.weight));
            self.offer(found, Weight::MAX, "proving guarantees");
            work /= 2;
        }
    }
}

/// A bound on the cover in one pass, for when there is time for no other.
pub fn edge_packing(graph: &Csr) -> Weight {
    let mut slack = graph.weights().to_vec();
    let mut bound = 0;
    for v in graph.vertices().rev() {
        for u in graph.row(v).iter().rev().map(|&u| u as usize) {
            if slack[v as usize] == 0 {
                break;
            }
            let amount = slack[u].min(slack[v as usize]);
            slack[u] -= amount;
            slack[v as usize] -= amount;
            bound += amount;
        }
    }
    bound
}
