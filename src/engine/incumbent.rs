//! The best solution and bound that a solve has so far, shared by all of its threads.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{Improvement, Settings, Solution};
use crate::control::{Control, Progress};
use crate::graph::{Csr, Pins, Weight};

/// A valid solution and a true bound on the optimum, with any evidence that repairs will need.
pub trait Candidate: Clone + Send {
    fn value(&self) -> Weight;
    fn bound(&self) -> Weight;
    fn solution(&self) -> Solution;

    /// Takes over the solution of `earlier`, and keeps its own bound and evidence.
    fn restore(&mut self, earlier: Self);
}

pub struct Incumbent<'a, C> {
    pub graph: &'a Csr,
    pub pins: &'a Pins,
    pub settings: Settings<'a>,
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
        settings: Settings<'a>,
        first: C,
        control: &'a Control,
    ) -> Self {
        let kept_value = settings.is_stable.then(|| first.value());
        show(&first, settings);
        let (searching, best) = (control.branch(), Mutex::new(first));
        Incumbent { graph, pins, settings, control, searching, best, kept_value }
    }

    /// Whether the search goes on until it is stopped, rather than for a fixed amount of work.
    pub fn is_open_ended(&self) -> bool {
        self.control.is_timed() || self.settings.is_exact
    }

    /// Locks the candidate, for reading. Changes go through [`Incumbent::update`].
    pub fn best(&self) -> MutexGuard<'_, C> {
        lock(&self.best)
    }

    pub fn into_best(self) -> C {
        self.best.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn value_and_bound(&self) -> (Weight, Weight) {
        let best = self.best();
        (best.value(), best.bound())
    }

    pub fn log(&self, phase: &str) {
        let (value, bound) = self.value_and_bound();
        tracing::debug!(value, bound, "{phase}");
    }

    /// Applies `change`, reports progress, and stops the searches if the task is now answered.
    pub fn update<T>(&self, phase: &'static str, change: impl FnOnce(&mut C) -> T) -> T {
        let mut best = self.best();
        let before = best.value();
        let result = change(&mut best);
        let (value, bound) = (best.value(), best.bound());
        let maximizes = self.settings.objective.maximizes();
        let is_true = if maximizes { value <= bound } else { bound <= value };
        assert!(is_true, "the bound {bound} is false: a solution has the value {value}");
        let is_better = if maximizes { value > before } else { value < before };
        if is_better && self.kept_value.is_none() {
            show(&*best, self.settings);
        }
        self.control.report(Progress {
            phase,
            best: self.kept_value.or(Some(value)),
            bound: Some(bound),
        });
        let is_decided = |target| !(bound..value).contains(&target);
        if value == bound || self.settings.target.is_some_and(is_decided) {
            self.searching.cancel();
        }
        result
    }
}

/// Gives `best` to the solve's observer, if it has one.
fn show(best: &impl Candidate, settings: Settings) {
    if let Some(observer) = settings.observer {
        let (solution, value, bound) = (best.solution(), best.value(), best.bound());
        observer.0(Improvement { solution, value, bound });
    }
}

/// Locks what the threads of a solve share. A panic in one of them ends the solve in any case.
pub fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
