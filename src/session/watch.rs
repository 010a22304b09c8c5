//! A client's standing interest in one problem.

use std::time::{Duration, Instant};

use super::query::{Answer, Failure, Listing, Query};
use crate::control::Control;
use crate::problems::{Summary, Task};

pub trait Watcher: Send {
    fn readiness(&self) -> Readiness;
    fn changed(&self, answer: Answer);
    fn failed(&self, version: u64, failure: Failure);
    fn ended(&self, ending: Ending);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Readiness {
    Ready,
    /// It has yet to get its first result, or to read what it was sent.
    Busy,
    /// Its first result failed or was cancelled, so the watch never began.
    Gone,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Dropped,
    Replaced,
}

pub(super) struct Watch {
    pub watcher: Box<dyn Watcher>,
    task: Task,
    /// The id of the first result and the number sent since, from which further ids are made.
    first_id: String,
    sent: u64,
    /// Whether the graph or the kept solution has changed since the last refresh began.
    pub due: bool,
    /// Whether the watcher has had its first result.
    begun: bool,
    /// The version and figures that the watcher has.
    told: Option<(u64, Summary)>,
    /// The last version that had its share of background work.
    pub improved: Option<u64>,
}

impl Watch {
    pub fn new(watcher: Box<dyn Watcher>, first: &Query) -> Self {
        let (task, first_id) = (first.task.clone(), first.result_id.clone());
        Watch {
            watcher,
            task,
            first_id,
            sent: 0,
            due: false,
            begun: false,
            told: None,
            improved: None,
        }
    }

    /// The query that brings the watcher up to date.
    pub fn query(&self) -> Query {
        let id = format!("{}.{}", self.first_id, self.sent + 1);
        Query { task: self.task.clone(), ..Query::new(self.task.problem, id) }
    }

    /// One bounded search for a better solution to a graph of `size`, to end when `control` does.
    pub fn improvement_query(&self, size: usize, control: &Control) -> Query {
        let limit = Duration::from_micros((600_000 + size as u64).min(5_000_000));
        let mut query = self.query();
        query.task.seed = query.task.seed.wrapping_add(self.improved.unwrap_or(0));
        query.time_limit = Some(limit);
        query.control = control.clone().with_deadline(Instant::now() + limit);
        query
    }

    /// Whether background work could do any good at `version`.
    pub fn wants_improvement(&self, version: u64) -> bool {
        let open =
            |(told, summary): &(u64, Summary)| *told == version && summary.value != summary.bound;
        !self.due && self.improved != Some(version) && self.told.as_ref().is_some_and(open)
    }

    pub fn begin(&mut self, first: &Answer) {
        self.begun = true;
        self.told = Some((first.version, first.summary.clone()));
    }

    /// Passes `outcome` on, unless it is no news.
    pub fn tell(&mut self, version: u64, outcome: Result<Answer, Failure>) {
        match outcome {
            _ if !self.begun => {}
            Ok(answer) => {
                let news = Some((version, answer.summary.clone()));
                let same = matches!(&answer.listing, Listing::Delta(delta) if *delta == Default::default());
                if !same || news != self.told {
                    self.told = news;
                    self.sent += 1;
                    self.watcher.changed(answer);
                }
            }
            Err(failure) => {
                self.told = None;
                self.watcher.failed(version, failure);
            }
        }
    }
}
