//! What a problem's prover is given, and where it puts its steps.

use super::step::Step;
use super::tuning::MAX_PROOF_SIZE;
use crate::control::{Control, Meter, Stopped};
use crate::graph::{Adjacency, Csr, NO_VERTEX, Pins, Snapshot, Vertex, Weight};

/// A bound that a solver has proved, and that is to be proved again or explained.
pub struct Claim<'a> {
    pub graph: &'a Csr,
    /// Its groups are candidate cliques. Its vertices are those of `graph`.
    pub snapshot: &'a Snapshot,
    pub pins: &'a Pins,
    pub maximizes: bool,
    pub bound: Weight,
}

/// The steps so far, and the budget for more.
pub struct Prover<'a> {
    pub control: &'a Control,
    /// For searches. A first bound in near-linear time is always found, unless `control` stops it.
    pub meter: Meter<'a>,
    steps: Vec<Step>,
    size: usize,
}

/// A place in the steps, to go back to.
#[derive(Clone, Copy)]
pub struct Mark(usize);

impl<'a> Prover<'a> {
    pub fn new(control: &'a Control, work: u64) -> Self {
        Prover { control, meter: control.meter(work), steps: Vec::new(), size: 0 }
    }

    pub fn push(&mut self, step: Step) {
        self.size += step.size();
        self.steps.push(step);
    }

    pub fn extend(&mut self, steps: impl IntoIterator<Item = Step>) {
        steps.into_iter().for_each(|step| self.push(step));
    }

    /// Charges a node of a search, which fails when the budget or the room for steps is used up.
    pub fn charge(&mut self, work: u64) -> Result<(), Stopped> {
        self.meter.charge(work as usize)?;
        if self.has_room() { Ok(()) } else { Err(Stopped) }
    }

    pub fn has_room(&self) -> bool {
        self.size <= MAX_PROOF_SIZE
    }

    pub fn mark(&self) -> Mark {
        Mark(self.steps.len())
    }

    /// Removes the steps since `mark`, and returns them.
    pub fn take_since(&mut self, mark: Mark) -> Vec<Step> {
        let taken = self.steps.split_off(mark.0);
        self.size -= taken.iter().map(Step::size).sum::<usize>();
        taken
    }

    /// The steps since `mark` prove `upper_bound`. Replaces them by those of `search`, if it ends
    /// with a lower one, and returns the bound that then stands.
    pub fn improve(
        &mut self,
        mark: Mark,
        upper_bound: Weight,
        search: impl FnOnce(&mut Self) -> Result<Weight, Stopped>,
    ) -> Weight {
        // Setting a search up can take a pass over the graph.
        if self.control.stopped() {
            return upper_bound;
        }
        let old = self.take_since(mark);
        match search(self) {
            Ok(lower) if lower < upper_bound => lower,
            _ => {
                self.take_since(mark);
                self.extend(old);
                upper_bound
            }
        }
    }

    /// Runs `search` with at most `work` of the budget.
    pub fn within<T>(&mut self, work: u64, search: impl FnOnce(&mut Self) -> T) -> T {
        let (left, granted) = (self.meter.left(), work.min(self.meter.left()));
        self.meter = self.control.meter(granted);
        let result = search(self);
        self.meter = self.control.meter(left - (granted - self.meter.left()));
        result
    }

    pub fn into_steps(self) -> Vec<Step> {
        self.steps
    }
}

/// A graph, with the number that each of its vertices has in the steps.
#[derive(Clone)]
pub struct Labelled {
    pub graph: Csr,
    pub labels: Vec<Vertex>,
}

impl Labelled {
    pub fn whole(graph: Csr) -> Self {
        Labelled { labels: graph.vertices().collect(), graph }
    }

    pub fn labels_of(&self, vertices: &[Vertex]) -> Vec<Vertex> {
        vertices.iter().map(|&v| self.labels[v as usize]).collect()
    }

    pub fn induced(&self, kept: &[Vertex]) -> Labelled {
        Labelled { graph: self.graph.induced(kept), labels: self.labels_of(kept) }
    }

    pub fn filter(&self, keep: impl Fn(Vertex) -> bool) -> Labelled {
        self.induced(&self.graph.vertices().filter(|&v| keep(v)).collect::<Vec<_>>())
    }

    /// The components that have an edge, smallest first, and the weight of the other vertices.
    pub fn components(&self) -> (Vec<Labelled>, Weight) {
        let mut index = vec![NO_VERTEX; self.labels.len()];
        let mut components = self.graph.components();
        components.sort_by_cached_key(Vec::len);
        let part = |kept: Vec<Vertex>| Labelled {
            graph: self.graph.induced_with(&kept, &mut index),
            labels: self.labels_of(&kept),
        };
        let isolated = self.graph.vertices().filter(|&v| self.graph.degree(v) == 0);
        (components.into_iter().map(part).collect(), isolated.map(|v| self.graph.weight(v)).sum())
    }
}
