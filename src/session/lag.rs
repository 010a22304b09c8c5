//! Queries that wait for an earlier solve, while the graph's edits go on without them.
//!
//! A lag pins the version at which its first query was sent. When the solve returns, it replays the
//! later batches on that copy, answering each query in its place, exactly as if the client had waited
//! for every response. However many queries wait, the graph is copied once.

use std::collections::VecDeque;
use std::sync::Arc;

use super::run::Ask;
use super::view::View;
use crate::graph::{Change, Edit};
use crate::limits::Limits;

pub struct Batch {
    pub changes: Vec<Change>,
    pub limits: Limits,
    /// `None` if it was refused. It is replayed all the same, since undoing reorders neighbours.
    pub edits: Option<Vec<Edit>>,
}

pub enum Step {
    Ask(Box<Ask>),
    Batch(Arc<Batch>),
}

pub struct Lag {
    pub view: View,
    steps: VecDeque<Step>,
    asks: usize,
}

impl Lag {
    pub fn new(view: View) -> Self {
        Lag { view, steps: VecDeque::new(), asks: 0 }
    }

    pub fn push(&mut self, step: Step) {
        self.asks += usize::from(matches!(step, Step::Ask(_)));
        self.steps.push_back(step);
    }

    /// The version reached, and the step to take from it while any query is still waiting.
    pub fn next_step(&mut self) -> (&mut View, Option<&Step>) {
        (&mut self.view, self.steps.front().filter(|_| self.asks > 0))
    }

    pub fn pop(&mut self) -> Option<Step> {
        let step = self.steps.pop_front()?;
        self.asks -= usize::from(matches!(step, Step::Ask(_)));
        Some(step)
    }

    pub fn has_asks(&self) -> bool {
        self.asks > 0
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    pub fn fork(&self) -> Lag {
        let mut fork = Lag::new(self.view.clone());
        for step in &self.steps {
            match step {
                Step::Ask(ask) if ask.query.control.is_cancelled() => {}
                Step::Ask(ask) => fork.push(Step::Ask(Box::new(Ask::muted(&ask.query)))),
                Step::Batch(batch) => fork.push(Step::Batch(batch.clone())),
            }
        }
        fork
    }
}
