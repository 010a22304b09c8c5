//! A client's subscription to one problem's solution.

use std::time::{Duration, Instant};

use super::query::{Answer, Failure, Listing, Query};
use crate::control::Control;
use crate::problems::Summary;

/// A background search gets this long, and a microsecond more for each vertex and edge.
const IMPROVEMENT_TIME: Duration = Duration::from_millis(600);
const MAX_IMPROVEMENT_TIME: Duration = Duration::from_secs(5);

pub trait Watcher: Send {
    fn readiness(&self) -> Readiness;
    fn changed(&self, answer: Answer);
    fn failed(&self, version: u64, failure: Failure);
    fn ended(&self, reason: EndReason);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Readiness {
    Ready,
    /// It has yet to get its first result, or to read what it was sent.
    Busy,
    /// Its first result failed or was cancelled, so the watch never began.
    Gone,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, schemars::JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum EndReason {
    Dropped,
    Replaced,
}

pub(super) struct Watch {
    pub watcher: Box<dyn Watcher>,
    /// The query of the first result. Later ones are made from it.
    first: Query,
    notifications_sent: u64,
    /// Whether the graph or the cached solution has changed since the watcher was last notified.
    pub is_outdated: bool,
    has_first_result: bool,
    /// The version and figures that the watcher has.
    last_sent: Option<(u64, Summary)>,
    /// The last version that had a background search.
    pub improved_version: Option<u64>,
}

impl Watch {
    pub fn new(watcher: Box<dyn Watcher>, first: &Query) -> Self {
        Watch {
            watcher,
            first: Query { control: Control::default(), start: None, ..first.clone() },
            notifications_sent: 0,
            is_outdated: false,
            has_first_result: false,
            last_sent: None,
            improved_version: None,
        }
    }

    /// The query that brings the watcher up to date.
    pub fn query(&self) -> Query {
        let result_id = format!("{}.{}", self.first.result_id, self.notifications_sent + 1);
        Query { result_id, ..self.first.clone() }
    }

    /// A short search for a better solution to a graph of `size`, which `control` may stop sooner.
    pub fn improvement_query(&self, size: usize, control: &Control) -> Query {
        let limit =
            (IMPROVEMENT_TIME + Duration::from_micros(size as u64)).min(MAX_IMPROVEMENT_TIME);
        let mut query = self.query();
        query.task.seed = query.task.seed.wrapping_add(self.improved_version.unwrap_or(0));
        query.time_limit = Some(limit);
        query.control = control.clone().with_deadline(Instant::now() + limit);
        query
    }

    /// Whether the watcher has had a result for `version`.
    pub fn knows(&self, version: u64) -> bool {
        self.last_sent.as_ref().is_some_and(|(sent, _)| *sent == version)
    }

    /// Whether a background search could do any good at `version`.
    pub fn wants_improvement(&self, version: u64) -> bool {
        let has_gap =
            |(sent, summary): &(u64, Summary)| *sent == version && summary.value != summary.bound;
        !self.is_outdated
            && self.improved_version != Some(version)
            && self.last_sent.as_ref().is_some_and(has_gap)
    }

    pub fn begin(&mut self, first: &Answer) {
        self.has_first_result = true;
        self.last_sent = Some((first.version, first.summary.clone()));
    }

    /// Passes `outcome` on, unless it says nothing new.
    pub fn notify(&mut self, version: u64, outcome: Result<Answer, Failure>) {
        match outcome {
            _ if !self.has_first_result => {}
            Ok(answer) => {
                let figures = Some((version, answer.summary.clone()));
                let same = matches!(&answer.listing, Listing::Delta(delta) if *delta == Default::default());
                if !same || figures != self.last_sent {
                    self.last_sent = figures;
                    self.notifications_sent += 1;
                    self.watcher.changed(answer);
                }
            }
            Err(failure) => {
                self.last_sent = None;
                self.watcher.failed(version, failure);
            }
        }
    }
}
