//! A connected component of a kernel, and what the searches know of it.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock};

use super::locality;
use crate::algo::graph_size;
use crate::algo::independent_set::ExactSearch;
use crate::control::Control;
use crate::engine::incumbent::lock;
use crate::engine::search::Part;
use crate::engine::tuning::{NARROW_GAP, SMALL_COMPONENT};
use crate::graph::{Adjacency, Csr, Weight};
use crate::problems::cover::bound::CliqueBound;
use crate::problems::cover::density::Density;
use crate::problems::cover::sets::IndependentSet;
use crate::problems::cover::tuning;

/// What all threads have in common.
pub struct SharedComponent {
    /// Numbered in breadth-first order, which keeps neighbours close in memory.
    pub graph: Csr,
    pub has_small_separators: bool,
    pub wants_structions: bool,
    /// The exact search on bitsets, whose tree the threads divide.
    pub tree: OnceLock<Arc<dyn ExactSearch>>,
    known: Mutex<Known>,
}

#[derive(Clone)]
pub struct Known {
    pub best: IndependentSet,
    pub upper_bound: Weight,
}

impl SharedComponent {
    pub fn new(graph: Csr, best: IndependentSet, wants_structions: bool) -> Self {
        SharedComponent {
            has_small_separators: locality::has_small_separators(&graph),
            wants_structions,
            tree: OnceLock::new(),
            known: Mutex::new(Known { best, upper_bound: graph.total_weight() }),
            graph,
        }
    }

    pub fn known(&self) -> MutexGuard<'_, Known> {
        lock(&self.known)
    }
}

/// One thread's view of a component.
pub struct Component {
    pub shared: Arc<SharedComponent>,
    pub best: IndependentSet,
    pub upper_bound: Weight,
    /// The best clique bound. Several searches start from its cliques.
    pub cliques: Option<CliqueBound>,
    /// The number of vertices in `best`, and its weight, at the last exchange.
    set_size: usize,
    exchanged_weight: Weight,
}

impl Component {
    pub fn new(shared: &Arc<SharedComponent>) -> Self {
        let Known { best, upper_bound } = shared.known().clone();
        let (set_size, exchanged_weight) = (best.members().count(), best.weight);
        let shared = shared.clone();
        Component { shared, best, upper_bound, cliques: None, set_size, exchanged_weight }
    }

    pub fn graph(&self) -> &Csr {
        &self.shared.graph
    }

    pub fn is_dense(&self) -> bool {
        Density::of(self.graph()) == Density::Dense
    }

    /// Whether an exact search often finishes.
    pub fn is_small(&self) -> bool {
        self.graph().vertex_count() <= SMALL_COMPONENT
    }

    pub fn set_size(&self) -> usize {
        self.set_size
    }

    /// `weight` in terms of the set's average vertex.
    pub fn in_vertices(&self, weight: Weight) -> f64 {
        weight as f64 / self.best.weight as f64 * self.set_size as f64
    }

    /// Whether the clique bound is known, and the gap is at most `vertices` beyond the share of the
    /// set that local search usually leaves.
    pub fn has_gap_within(&self, vertices: f64) -> bool {
        let usual = NARROW_GAP * self.set_size as f64;
        self.cliques.is_some() && self.gap() <= vertices + usual
    }

    /// Whether the gap is narrow, and also few enough vertices for clause learning to close.
    pub fn is_nearly_solved(&self) -> bool {
        self.has_gap_within(0.0) && self.gap() <= tuning::MAX_SAT_GAP
    }

    /// Whether the clique bound is known, and explains the graph badly.
    pub fn has_wide_gap(&self) -> bool {
        self.cliques.is_some() && self.gap() > tuning::WIDE_GAP_SHARE * self.set_size as f64
    }

    fn gap(&self) -> f64 {
        self.in_vertices(self.upper_bound - self.best.weight)
    }

    pub fn offer_upper_bound(&mut self, found: Weight) {
        self.upper_bound = self.upper_bound.min(found);
    }
}

impl Part for Component {
    fn size(&self) -> u64 {
        graph_size(self.graph())
    }

    fn value_and_bound(&self) -> (Weight, Weight) {
        (self.best.weight, self.upper_bound)
    }

    fn exchange(&mut self, control: &Control) {
        let mut known = self.shared.known();
        if known.best.weight > self.exchanged_weight {
            self.best.merge(&self.shared.graph, &known.best.set, &mut control.unmetered());
        }
        if self.best.weight > known.best.weight {
            known.best.clone_from(&self.best);
        }
        if self.best.weight > self.exchanged_weight {
            (self.set_size, self.exchanged_weight) =
                (self.best.members().count(), self.best.weight);
        }
        self.upper_bound = self.upper_bound.min(known.upper_bound);
        known.upper_bound = self.upper_bound;
    }
}
