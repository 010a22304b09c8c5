//! `$/progress` for one request: `begin`, at most ten reports a second, and `end`.

use std::time::{Duration, Instant};

use super::client::Client;
use super::wire::{Amount, ProgressParams, ProgressValue, Token};

pub const REPORT_INTERVAL: Duration = Duration::from_millis(100);

/// What a request last said about itself.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Status {
    pub message: &'static str,
    pub best: Option<Amount>,
    pub bound: Option<Amount>,
    pub percentage: Option<u8>,
}

pub struct Reporter {
    token: Token,
    /// `None` until there is something to report.
    pub status: Option<Status>,
    /// The start and length of a time limit, which give a percentage.
    pub span: Option<(Instant, Duration)>,
    last: Option<(Instant, Status)>,
}

impl Reporter {
    pub fn begin(token: Token, title: &str, client: &Client) -> Self {
        let reporter = Reporter { token, status: None, span: None, last: None };
        reporter.send(ProgressValue::Begin { title, percentage: 0 }, client);
        reporter
    }

    pub fn report_if_due(&mut self, client: &Client) {
        let too_soon = self.last.as_ref().is_some_and(|(sent, _)| sent.elapsed() < REPORT_INTERVAL);
        let Some(mut status) = self.status.clone().filter(|_| !too_soon && !client.is_behind())
        else {
            return;
        };
        if let Some((start, length)) = self.span {
            let share = start.elapsed().as_secs_f64() / length.as_secs_f64();
            status.percentage = Some((100.0 * share).min(100.0) as u8);
        }
        let repeats = |(sent, last): &(Instant, Status)| {
            *last == status && sent.elapsed() < 10 * REPORT_INTERVAL
        };
        if !self.last.as_ref().is_some_and(repeats) {
            let Status { message, best, bound, percentage } = status;
            self.send(ProgressValue::Report { message, percentage, best, bound }, client);
            self.last = Some((Instant::now(), status));
        }
    }

    pub fn end(self, client: &Client) {
        self.send(ProgressValue::End, client);
    }

    fn send(&self, value: ProgressValue, client: &Client) {
        client.notify("$/progress", &ProgressParams { token: &self.token, value });
    }
}
