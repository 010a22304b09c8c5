//! What the searches of several threads tell each other while their rounds run.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::algo::independent_set::ExactSearch;
use crate::control::Control;
use crate::graph::Weight;

/// Only decides who searches what, and when to stop. Sets and bounds go to the incumbent.
pub struct Shared {
    /// The weight of the heaviest set that any thread has, and the lowest upper bound.
    weights: Mutex<(Weight, Weight)>,
    /// The main thread's exact search, while it is worth the time of the helpers.
    exact_search: Mutex<Option<Arc<dyn ExactSearch>>>,
    searching: Control,
}

impl Shared {
    pub fn new(searching: &Control) -> Self {
        let weights = Mutex::new((0, Weight::MAX));
        Shared { weights, exact_search: Mutex::default(), searching: searching.clone() }
    }

    /// Stops all searches once one thread's set meets another's bound. The caller must hand both
    /// to the incumbent when its round ends.
    pub fn report(&self, weight: Weight, upper_bound: Weight) {
        let mut known = self.weights.lock().unwrap_or_else(PoisonError::into_inner);
        *known = (known.0.max(weight), known.1.min(upper_bound));
        if known.0 >= known.1 {
            self.searching.cancel();
        }
    }

    pub fn exact_search(&self) -> MutexGuard<'_, Option<Arc<dyn ExactSearch>>> {
        self.exact_search.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
