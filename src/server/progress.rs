//! `$/progress` for one request: `begin`, at most ten reports a second, and `end`; and a
//! solve's partial results.

use std::sync::Arc;
use std::time::{Duration, Instant};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::request::RequestState;
use super::transport::Outbox;
use crate::api::{Amount, Answer, PartialResults, SolveResult};

pub const REPORT_INTERVAL: Duration = Duration::from_millis(100);

/// What a request last said about itself.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Status {
    pub message: &'static str,
    pub best: Option<Amount>,
    pub bound: Option<Amount>,
    pub percentage: Option<u8>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Audience {
    Program,
    /// It shows only the message, and may offer to end the work.
    Editor,
}

pub struct Reporter {
    token: Token,
    audience: Audience,
    has_begun: bool,
    /// `None` until there is something to report.
    pub status: Option<Status>,
    /// The start and length of a time limit, which give a percentage.
    pub time_limit: Option<(Instant, Duration)>,
    last: Option<(Instant, Status)>,
}

impl Reporter {
    pub fn new(token: Token, audience: Audience) -> Self {
        Reporter { token, audience, has_begun: false, status: None, time_limit: None, last: None }
    }

    pub fn begin(&mut self, title: &str, outbox: &Outbox) {
        (self.has_begun, self.last) = (true, None);
        let cancellable = (self.audience == Audience::Editor).then_some(true);
        self.send(ProgressValue::Begin { title, percentage: 0, cancellable }, outbox);
    }

    pub fn report_if_due(&mut self, outbox: &Outbox) {
        let too_soon = self.last.as_ref().is_some_and(|(sent, _)| sent.elapsed() < REPORT_INTERVAL);
        let Some(mut status) = self.status.clone().filter(|_| !too_soon && !outbox.is_behind())
        else {
            return;
        };
        if let Some((start, length)) = self.time_limit {
            let share = start.elapsed().as_secs_f64() / length.as_secs_f64();
            status.percentage = Some((100.0 * share).min(100.0) as u8);
        }
        let repeats = |(sent, last): &(Instant, Status)| {
            *last == status && sent.elapsed() < 10 * REPORT_INTERVAL
        };
        if !self.last.as_ref().is_some_and(repeats) {
            let Status { message, best, bound, percentage } = status;
            let figures = best.zip(bound).filter(|_| self.audience == Audience::Editor);
            let figures = figures.map(|(best, bound)| format!("best {best}, bound {bound}"));
            let message = figures.as_deref().unwrap_or(message);
            self.send(ProgressValue::Report { message, percentage, best, bound }, outbox);
            self.last = Some((Instant::now(), status));
        }
    }

    pub fn end(self, outbox: &Outbox) {
        self.send(ProgressValue::End, outbox);
    }

    fn send(&self, value: ProgressValue, outbox: &Outbox) {
        if self.has_begun {
            outbox.notify("$/progress", &ProgressParams { token: &self.token, value });
        }
    }
}

pub struct PartialReporter {
    pub token: Token,
    pub request: Arc<RequestState>,
}

impl PartialResults for PartialReporter {
    fn pauses(&self) -> (Duration, Duration) {
        (Duration::ZERO, REPORT_INTERVAL)
    }

    fn takes_deltas(&self) -> bool {
        true
    }

    fn is_busy(&self) -> bool {
        self.request.outbox().is_behind()
    }

    fn receive(&self, answer: Answer) {
        let params = PartialParams { token: &self.token, value: answer.into() };
        // Serialised first, so that a cancel need not wait for a large solution.
        let message = Outbox::notification("$/progress", &params);
        self.request.before_answer(|| self.request.outbox().send(message));
    }
}

/// Any string or number, to be sent back in `$/progress`.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a string or a number")]
pub enum Token {
    Number(serde_json::Number),
    Text(String),
}

#[derive(Serialize, JsonSchema)]
pub struct ProgressParams<'a> {
    token: &'a Token,
    value: ProgressValue<'a>,
}

#[derive(Serialize, JsonSchema)]
pub struct PartialParams<'a> {
    token: &'a Token,
    value: SolveResult,
}

#[derive(Serialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "camelCase")]
enum ProgressValue<'a> {
    Begin {
        /// The method's name.
        title: &'a str,
        percentage: u8,
        #[serde(skip_serializing_if = "Option::is_none")]
        #[schemars(skip)]
        cancellable: Option<bool>,
    },
    Report {
        /// What is being done, for people.
        message: &'a str,
        #[serde(skip_serializing_if = "Option::is_none")]
        percentage: Option<u8>,
        /// A solve's best value so far, or an analysis's `upper` for the class in `message`.
        #[serde(skip_serializing_if = "Option::is_none")]
        best: Option<Amount>,
        /// A solve's best bound so far, or an analysis's `lower`.
        #[serde(skip_serializing_if = "Option::is_none")]
        bound: Option<Amount>,
    },
    End,
}
