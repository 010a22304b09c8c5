//! The solution that stays with a graph between requests, and what is proved of it.

use std::cmp::Ordering;

use super::query::Failure;
use super::versioned_graph::VersionedGraph;
use crate::graph::{Edit, Snapshot, Vertex};
use crate::problems::{
    LiveSolution, Problem, Repair, RepairTask, Repaired, Solution, Start, Summary,
};

/// After edits at more vertices than this, a full solve searches the whole graph alike.
const MAX_EDITED: usize = 64;

pub struct CachedSolution {
    pub live: Box<dyn LiveSolution>,
    problem: Problem,
    /// `None` if edits have been recorded since the last repair.
    state: Option<Repaired>,
    /// Whether `state` comes from a stable repair or solve, which leaves work to the other modes.
    is_stable: bool,
    /// Whether any repair has changed it since its solve.
    is_repaired: bool,
    /// What other solves, which found nothing better, proved for this same version.
    inherited: Option<Summary>,
    /// Whether at least the work of a default solve has gone into it, and only `Best` repairs since.
    pub had_default_effort: bool,
    /// The slots that edits have touched since it was last as good as a default solve's answer.
    edited: Option<Vec<Vertex>>,
    /// Whether only stable repairs separate it from the last result given out.
    pub follows_last_result: bool,
}

impl CachedSolution {
    pub fn new(
        live: Box<dyn LiveSolution>,
        problem: Problem,
        state: Repaired,
        is_stable: bool,
        had_default_effort: bool,
    ) -> Self {
        CachedSolution {
            live,
            problem,
            state: Some(state),
            is_stable,
            is_repaired: false,
            inherited: None,
            had_default_effort,
            edited: had_default_effort.then(Vec::new),
            follows_last_result: false,
        }
    }

    pub fn fork(&self) -> Self {
        CachedSolution {
            live: self.live.fork(),
            inherited: self.inherited.clone(),
            state: self.state.clone(),
            edited: self.edited.clone(),
            ..*self
        }
    }

    pub fn record_edits(&mut self, edits: &[Edit]) {
        for edit in edits {
            match *edit {
                Edit::PinSet { group, .. } if group != self.problem.into() => continue,
                Edit::EdgeAdded { u, v, .. } | Edit::EdgeRemoved { u, v, .. } => {
                    self.mark_edited(&[u, v])
                }
                Edit::VertexAdded { v, .. }
                | Edit::VertexRemoved { v, .. }
                | Edit::WeightSet { v, .. }
                | Edit::PinSet { v, .. } => self.mark_edited(&[v]),
                Edit::Rescaled => self.edited = None,
            }
            self.live.record_edit(edit);
            self.state = None;
            self.inherited = None;
        }
    }

    fn mark_edited(&mut self, slots: &[Vertex]) {
        if let Some(edited) = &mut self.edited {
            for slot in slots {
                if !edited.contains(slot) {
                    edited.push(*slot);
                }
            }
        }
        self.edited.take_if(|edited| edited.len() > MAX_EDITED);
    }

    /// The number of edits that the next [`CachedSolution::repair`] has to deal with.
    pub fn backlog(&self) -> usize {
        if self.state.is_some() { 0 } else { self.live.backlog() }
    }

    /// Makes the solution valid for `graph`, unless no solution exists.
    pub fn repair(&mut self, graph: &mut VersionedGraph, task: RepairTask) -> Result<(), Failure> {
        let mode = task.mode;
        if self.state.is_none() || (self.is_stable && mode != Repair::Stable) {
            (self.is_stable, self.is_repaired) = (mode == Repair::Stable, true);
            let state = self.live.repair(graph.editable(), task);
            let is_feasible = !matches!(state, Repaired::Infeasible(_));
            // After a cancel nobody gets this repair, which may have been cut short.
            let is_whole = !task.control.is_cancelled();
            self.follows_last_result &= self.is_stable && is_feasible && is_whole;
            self.had_default_effort &= mode == Repair::Best && !task.control.stopped();
            if self.had_default_effort && state == Repaired::Proved {
                self.edited.get_or_insert_default().clear();
            }
            self.state = Some(state);
        }
        match &self.state {
            Some(Repaired::Infeasible(why)) => {
                Err(Failure::infeasible(self.problem, why, |slot| graph.names().get(slot)))
            }
            _ => Ok(()),
        }
    }

    /// Whether, once repaired, it is the answer to a stable query.
    pub fn is_stable_answer(&self) -> bool {
        self.follows_last_result && !self.needs_solve()
    }

    /// Whether it is still the very solution that its solve found.
    pub fn is_as_solved(&self) -> bool {
        !self.is_repaired
    }

    pub fn is_lost(&self) -> bool {
        self.state == Some(Repaired::Lost)
    }

    pub fn needs_solve(&self) -> bool {
        self.state != Some(Repaired::Proved)
    }

    pub fn summary(&self) -> Summary {
        let mut summary = self.live.summary();
        self.inherited.iter().for_each(|other| strengthen(self.problem, &mut summary, other));
        summary
    }

    /// Takes over what `other` proves about the same version.
    pub fn inherit(&mut self, other: &Summary) {
        let mut summary = self.summary();
        strengthen(self.problem, &mut summary, other);
        self.inherited = Some(summary);
    }

    /// Takes over the bound and guarantees of a solution that is no better. Both must be repaired.
    pub fn inherit_proofs(&mut self, other: &CachedSolution) {
        self.inherit(&other.summary());
        if !other.needs_solve() && !self.is_lost() {
            self.state = Some(Repaired::Proved);
        }
    }

    /// The repaired solution in terms of `snapshot`, which is of the same version.
    pub fn start(&self, snapshot: &Snapshot) -> Start {
        let solution = Solution::from_entries(self.problem.spec().shape, snapshot, |slot| {
            self.live.entry(slot)
        });
        Start { solution, bound: self.summary().bound, is_after_few_edits: self.edited.is_some() }
    }
}

/// Gives `own` the tighter bound of the two, and the guarantees of `other` if that is no better.
pub fn strengthen(problem: Problem, own: &mut Summary, other: &Summary) {
    let (bound, is_no_worse) = match problem.maximizes() {
        true => (own.bound.min(other.bound), own.value >= other.value),
        false => (own.bound.max(other.bound), own.value <= other.value),
    };
    own.bound = bound;
    if is_no_worse && other.guarantees.len() > own.guarantees.len() {
        own.guarantees.clone_from(&other.guarantees);
    }
}

/// Whether `a` is better (`Greater`) than `b`: by value, then by guarantees, then by bound.
pub fn compare(problem: Problem, a: &Summary, b: &Summary) -> Ordering {
    let larger_wins = |order: Ordering| if problem.maximizes() { order } else { order.reverse() };
    larger_wins(a.value.cmp(&b.value))
        .then(a.guarantees.len().cmp(&b.guarantees.len()))
        .then(larger_wins(b.bound.cmp(&a.bound)))
}
