//! The contract of a solution that follows its graph through edits. Vertices here are slots.

use super::{Entry, Infeasible, Summary};
use crate::control::Control;
use crate::graph::{Edit, Graph, Vertex, Weight};

/// How a solution follows its graph through edits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Repair {
    /// As good and as well proved as a fresh solve, wherever that is affordable, and among equally
    /// good solutions close to the last.
    #[default]
    Best,
    /// Bounded local work, for streams of edits.
    Quick,
    /// Moves nothing while the last solution is valid, and otherwise as few vertices as it can.
    Stable,
}

/// What is asked of one repair.
#[derive(Clone, Copy)]
pub struct RepairTask<'a> {
    pub mode: Repair,
    /// A value that is good enough. A stable repair may go as far as this to save moves.
    pub target: Option<Weight>,
    /// A repair that it stops still ends with a valid solution and a true bound.
    pub control: &'a Control,
}

impl<'a> RepairTask<'a> {
    #[cfg(any(test, feature = "internals"))]
    pub fn new(mode: Repair, control: &'a Control) -> Self {
        RepairTask { mode, target: None, control }
    }
}

/// A solution with the evidence behind its bound and guarantees.
///
/// The owner passes on every edit in order, at once or later from a log, and calls
/// [`LiveSolution::repair`] on the graph that those edits produced before it reads anything.
pub trait LiveSolution: Send + Sync {
    /// If not, its owner drops it at any change to the graph, and solves again from the last result.
    fn follows_edits(&self) -> bool {
        true
    }

    /// False if a longer search could prefer another solution even of the same value.
    fn is_settled(&self) -> bool {
        true
    }

    /// For colours, if it keeps them and no vertex lacks a colour or shares one with a neighbour:
    /// the weight of each.
    fn loads(&self) -> Option<&[Weight]> {
        None
    }

    /// Book-keeping only, in about constant time. The work left for `repair` stays bounded by the
    /// size of the graph, however many edits are recorded.
    fn record_edit(&mut self, edit: &Edit);

    /// The edits recorded since the last `repair`, as a measure of what it will cost. It is
    /// `usize::MAX` if the repair will pass over the whole graph.
    fn backlog(&self) -> usize;

    /// Makes the solution valid again, and improves it and its evidence around the edits.
    fn repair(&mut self, graph: &Graph, task: RepairTask) -> Repaired;

    fn summary(&self) -> Summary;

    /// What the solution says of the vertex in slot `v`.
    fn entry(&self, v: Vertex) -> Entry;

    /// Moves to `touched` every slot whose entry may have changed since the last call.
    fn drain_touched(&mut self, touched: &mut Vec<Vertex>);

    fn fork(&self) -> Box<dyn LiveSolution>;
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Repaired {
    /// Valid, with a true bound, and as good as the repair mode promises. Only a stable repair, or
    /// pins that the guarantees' algorithms cannot take, leave a guarantee unproved.
    Proved,
    /// Valid, with a true bound, but a full solve that starts from it is due: a guarantee is
    /// unproved, there were too many edits to improve it locally, or a better one is likely.
    NeedsSolve,
    /// Not valid. A full solve must go on from the last result.
    Lost,
    /// No solution exists until later edits end the cause.
    Infeasible(Infeasible),
}
