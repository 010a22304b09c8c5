//! The incumbent of vertex cover, independent set and connected cover. All three search for a heavy
//! independent set, whose complement is the cover, and for an upper bound on its weight.

use super::carried::Carried;
use super::fewest_moves::independent_subset;
use super::sets::{self, IndependentSet};
use crate::control::Control;
use crate::engine::Settings;
use crate::engine::incumbent::{Candidate, Incumbent};
use crate::engine::tuning::{AFTER_EDIT_DIVISOR, SMALL_GAP};
use crate::graph::{Adjacency, Csr, Weight};
use crate::problems::{Given, Problem, Solution, Start, Task};

/// Translates between independent sets and the problem that was asked.
#[derive(Clone, Copy)]
pub struct Side {
    is_cover: bool,
    total_weight: Weight,
}

impl Side {
    pub fn new(problem: Problem, graph: &impl Adjacency) -> Self {
        Side::with_total(problem, graph.total_weight())
    }

    pub fn with_total(problem: Problem, total_weight: Weight) -> Self {
        Side { is_cover: !problem.maximizes(), total_weight }
    }

    /// From an independent set's weight to the problem's value, or back. Bounds convert alike.
    pub fn convert(self, weight: Weight) -> Weight {
        if self.is_cover { self.total_weight - weight } else { weight }
    }

    /// From an independent set to the problem's set, or back.
    pub fn convert_set(self, set: Vec<bool>) -> Vec<bool> {
        if self.is_cover { sets::complement(set) } else { set }
    }

    pub fn solution(self, independent: Vec<bool>) -> Solution {
        Solution::Vertices(sets::members(&self.convert_set(independent)).collect())
    }
}

#[derive(Clone)]
pub struct SetCandidate {
    pub independent: IndependentSet,
    /// No independent set that the problem allows is heavier.
    pub upper_bound: Weight,
    side: Side,
}

impl SetCandidate {
    pub fn new(graph: &Csr, problem: Problem, independent: IndependentSet) -> Self {
        let side = Side::new(problem, graph);
        SetCandidate { independent, upper_bound: graph.total_weight(), side }
    }

    pub fn resume(graph: &Csr, problem: Problem, start: &Start) -> Self {
        let side = Side::new(problem, graph);
        let listed = sets::from_members(graph.vertex_count(), start.solution.vertices());
        let independent = IndependentSet::new(graph, side.convert_set(listed));
        SetCandidate { independent, upper_bound: side.convert(start.bound), side }
    }

    pub fn adopt(graph: &Csr, problem: Problem, given: &Given, control: &Control) -> Self {
        let listed = sets::from_members(graph.vertex_count(), given.solution.vertices());
        let set = Side::new(problem, graph).convert_set(listed);
        let independent = independent_subset(graph, set, &given.unknown, control);
        SetCandidate::new(graph, problem, IndependentSet::new(graph, independent))
    }

    /// The settings for going on from this candidate. A start varies the seed, so that a second
    /// search does not retrace the first.
    pub fn settings<'a>(&self, task: &'a Task) -> Settings<'a> {
        let varied = task.start.as_ref().map_or(0, |_| self.independent.weight << 16);
        Settings { seed: task.seed ^ varied, ..task.settings() }
    }

    /// What a live solution carries on from this result of `task`.
    pub fn carried(&self, task: &Task) -> Carried {
        let bound = self.side.total_weight - self.upper_bound;
        let cover_weight = self.side.total_weight - self.independent.weight;
        Carried { bound, target: if task.keeps_its_start() { bound } else { cover_weight } }
    }
}

impl Candidate for SetCandidate {
    fn value(&self) -> Weight {
        self.side.convert(self.independent.weight)
    }

    fn bound(&self) -> Weight {
        self.side.convert(self.upper_bound)
    }

    fn solution(&self) -> Solution {
        self.side.solution(self.independent.set.clone())
    }

    fn restore(&mut self, earlier: Self) {
        self.independent = earlier.independent;
    }
}

pub type SetIncumbent<'a> = Incumbent<'a, SetCandidate>;

impl SetIncumbent<'_> {
    /// What the default work is divided by. After a few edits, a part of it makes up
    /// for them, unless the gap is so small that the whole of it may find a proof.
    pub fn work_divisor(&self) -> u64 {
        if !self.settings.is_after_few_edits || self.is_open_ended() {
            return 1;
        }
        let SetCandidate { independent, upper_bound, .. } = &*self.best();
        let mean_weight = independent.weight / independent.members().count().max(1) as Weight;
        let is_provable = upper_bound - independent.weight <= SMALL_GAP * mean_weight;
        if is_provable { 1 } else { AFTER_EDIT_DIVISOR }
    }

    pub fn set_and_upper_bound(&self) -> (IndependentSet, Weight) {
        let best = self.best();
        (best.independent.clone(), best.upper_bound)
    }

    pub fn offer_upper_bound(&self, phase: &'static str, found: Weight) {
        self.update(phase, |best| best.upper_bound = found.min(best.upper_bound));
    }

    /// The problem's value for `set`.
    pub fn value_of(&self, set: &IndependentSet) -> Weight {
        self.best().side.convert(set.weight)
    }
}
