//! The best solution and bound that a solve has so far, shared by all of its threads.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::algo::graph_size;
use crate::control::{Control, Progress};
use crate::graph::{Csr, Pins, Vertex, Weight};
use crate::problems::{Algorithm, Task};

/// A graph with no more vertices and edges than this is not worth a second thread.
const MAX_SINGLE_THREAD_SIZE: u64 = 100;

/// A valid solution and a true bound on the optimum, with any evidence that repairs will need.
pub trait Candidate: Clone + Send {
    fn value(&self) -> Weight;
    fn bound(&self) -> Weight;

    /// Takes over the solution of `earlier`, and keeps its own bound and evidence.
    fn restore(&mut self, earlier: Self);
}

pub struct Incumbent<'a, C> {
    pub graph: &'a Csr,
    pub pins: &'a Pins,
    pub task: &'a Task,
    /// The caller's control.
    pub control: &'a Control,
    /// The control for searches. It stops with the caller's, and also once the task is answered.
    pub searching: Control,
    best: Mutex<C>,
    /// The value that a stable solve will answer with, whatever its search finds.
    kept_value: Option<Weight>,
}

impl<'a, C: Candidate> Incumbent<'a, C> {
    pub fn new(
        graph: &'a Csr,
        pins: &'a Pins,
        task: &'a Task,
        first: C,
        control: &'a Control,
    ) -> Self {
        let kept_value = task.keeps_its_start().then(|| first.value());
        let (searching, best) = (control.branch(), Mutex::new(first));
        Incumbent { graph, pins, task, control, searching, best, kept_value }
    }

    /// The vertices edited since a default solve, if this one need only make up for those edits.
    pub fn edited(&self) -> Option<&'a [Vertex]> {
        self.task.start.as_ref()?.edited.as_deref().filter(|_| !self.is_open_ended())
    }

    /// Whether the search goes on until it is stopped, rather than for a fixed amount of work.
    pub fn is_open_ended(&self) -> bool {
        self.control.is_timed() || self.task.algorithm == Algorithm::Exact
    }

    /// A search of fixed work has one thread, so that its answer is reproducible.
    pub fn threads(&self) -> usize {
        let is_large = graph_size(self.graph) > MAX_SINGLE_THREAD_SIZE;
        if self.is_open_ended() && is_large { self.task.threads } else { 1 }
    }

    /// Locks the candidate, for reading. Changes go through [`Incumbent::update`].
    pub fn best(&self) -> MutexGuard<'_, C> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn into_best(self) -> C {
        self.best.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn value_and_bound(&self) -> (Weight, Weight) {
        let best = self.best();
        (best.value(), best.bound())
    }

    /// Applies `change`, reports progress, and stops the searches if the task is now answered.
    pub fn update<T>(&self, phase: &'static str, change: impl FnOnce(&mut C) -> T) -> T {
        let mut best = self.best();
        let result = change(&mut best);
        let (value, bound) = (best.value(), best.bound());
        let is_true = if self.task.problem.maximizes() { value <= bound } else { bound <= value };
        assert!(is_true, "the bound {bound} is false: a solution has the value {value}");
        self.control.report(Progress {
            phase,
            best: self.kept_value.or(Some(value)),
            bound: Some(bound),
        });
        if value == bound || self.task.options.is_target_reachable(value, bound).is_some() {
            self.searching.cancel();
        }
        result
    }
}
