//! The record of reductions, and its replay backwards to turn a kernel's solution into the graph's.

use std::ops::Range;

use super::Kernel;
use crate::algo::bits::ones;
use crate::engine::proof::step::Step as ProofStep;
use crate::graph::{Csr, Vertex, Weight};

#[derive(Default)]
pub(super) struct History {
    /// Whether exclusions are recorded too. Lifting does not need them, but a certificate does.
    pub is_complete: bool,
    steps: Vec<Step>,
    neighbors: Vec<Vertex>,
    /// A struction's new vertices, each with the set of the centre's neighbours that it stands for.
    stand_ins: Vec<(Vertex, u64)>,
}

enum Step {
    Include(Vertex),
    /// A range of `neighbors`: the vertex, and the chain that shows it to be unconfined.
    Exclude(Range<u32>),
    Twin {
        follower: Vertex,
        leader: Vertex,
    },
    Struction {
        center: Vertex,
        first_neighbor: u32,
        stand_ins: Range<u32>,
    },
}

pub(super) type Position = [usize; 3];

impl History {
    pub fn record_include(&mut self, v: Vertex) {
        self.steps.push(Step::Include(v));
    }

    pub fn record_exclude(&mut self, chain: &[Vertex]) {
        if self.is_complete {
            let first = self.neighbors.len() as u32;
            self.neighbors.extend_from_slice(chain);
            self.steps.push(Step::Exclude(first..self.neighbors.len() as u32));
        }
    }

    pub fn record_twin(&mut self, follower: Vertex, leader: Vertex) {
        self.steps.push(Step::Twin { follower, leader });
    }

    pub fn record_struction(
        &mut self,
        center: Vertex,
        neighbors: &[Vertex],
        stand_ins: impl Iterator<Item = (Vertex, u64)>,
    ) {
        let (first_neighbor, first) = (self.neighbors.len() as u32, self.stand_ins.len() as u32);
        self.neighbors.extend_from_slice(neighbors);
        self.stand_ins.extend(stand_ins);
        self.steps.push(Step::Struction {
            center,
            first_neighbor,
            stand_ins: first..self.stand_ins.len() as u32,
        });
    }

    pub fn position(&self) -> Position {
        [self.steps.len(), self.neighbors.len(), self.stand_ins.len()]
    }

    pub fn truncate(&mut self, [steps, neighbors, stand_ins]: Position) {
        self.steps.truncate(steps);
        self.neighbors.truncate(neighbors);
        self.stand_ins.truncate(stand_ins);
    }

    fn replay(
        &self,
        chosen: impl IntoIterator<Item = Vertex>,
        slot_count: usize,
        original_count: usize,
    ) -> Vec<bool> {
        let mut set = vec![false; slot_count];
        chosen.into_iter().for_each(|v| set[v as usize] = true);
        for step in self.steps.iter().rev() {
            match *step {
                Step::Include(v) => set[v as usize] = true,
                Step::Exclude(_) => {}
                Step::Twin { follower, leader } => set[follower as usize] = set[leader as usize],
                Step::Struction { center, first_neighbor, ref stand_ins } => {
                    let stand_ins =
                        &self.stand_ins[stand_ins.start as usize..stand_ins.end as usize];
                    match stand_ins.iter().find(|&&(v, _)| set[v as usize]) {
                        None => set[center as usize] = true,
                        Some(&(stand_in, members)) => {
                            set[stand_in as usize] = false;
                            let neighbors = &self.neighbors[first_neighbor as usize..];
                            ones(members).for_each(|i| set[neighbors[i] as usize] = true);
                        }
                    }
                }
            }
        }
        set.truncate(original_count);
        set
    }
}

impl Kernel {
    /// A kernel that can give its [`Kernel::proof_steps`]. Only the local rules may be applied to it.
    pub fn for_proof(graph: &Csr) -> Self {
        let mut kernel = Kernel::new(graph);
        kernel.history.is_complete = true;
        kernel
    }

    /// The reductions so far, with each vertex `v` as `label(v)`.
    pub fn proof_steps(&self, label: impl Fn(Vertex) -> Vertex) -> Vec<ProofStep> {
        let History { steps, neighbors, stand_ins: all_stand_ins, .. } = &self.history;
        let convert = |step: &Step| match *step {
            Step::Include(v) => ProofStep::Struction(label(v), Vec::new()),
            Step::Exclude(Range { start, end }) => {
                ProofStep::Exclude((start..end).map(|i| label(neighbors[i as usize])).collect())
            }
            Step::Twin { follower, leader } => ProofStep::Twin(label(follower), label(leader)),
            Step::Struction { center, first_neighbor, ref stand_ins } => {
                let set = |i: u32| {
                    let (v, members) = all_stand_ins[i as usize];
                    let members = ones(members).map(|i| neighbors[first_neighbor as usize + i]);
                    [v].into_iter().chain(members).map(&label).collect()
                };
                ProofStep::Struction(label(center), stand_ins.clone().map(set).collect())
            }
        };
        steps.iter().map(convert).collect()
    }

    /// The independent set of the original graph that `chosen`, one of the kernel, stands for. It is
    /// heavier by [`Kernel::secured`].
    pub fn lift(&self, chosen: impl IntoIterator<Item = Vertex>) -> Vec<bool> {
        self.history.replay(chosen, self.alive.len(), self.original_count)
    }

    /// Frees the graph, which takes most of a kernel's memory.
    pub fn into_lifting(self) -> Lifting {
        let Kernel { history, alive, original_count, totals, .. } = self;
        Lifting { secured: totals.secured, history, slot_count: alive.len(), original_count }
    }
}

/// What [`Kernel::lift`] needs of a kernel.
pub struct Lifting {
    pub secured: Weight,
    history: History,
    slot_count: usize,
    original_count: usize,
}

impl Lifting {
    pub fn lift(&self, chosen: impl IntoIterator<Item = Vertex>) -> Vec<bool> {
        self.history.replay(chosen, self.slot_count, self.original_count)
    }
}
