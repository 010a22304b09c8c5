//! Partial results: the best solution so far, passed on while its solve goes on.
//!
//! The solver only leaves each better solution in a slot. A thread of its own names the vertices
//! and hands the answer over, so a slow receiver never holds up the search.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use crossbeam_channel::{RecvTimeoutError, bounded, select_biased};

use super::changes::summarize;
use super::history::History;
use super::query::{Answer, Listing, Query};
use crate::engine::incumbent::lock;
use crate::graph::Snapshot;
use crate::problems::{Improvement, Observer, Summary, Task};

/// The receiver of a solve's partial results.
pub trait PartialResults: Send + Sync {
    /// How long to wait before the first result, and after each.
    fn pauses(&self) -> (Duration, Duration);

    /// Whether each result after the first is a delta from the one before.
    fn takes_deltas(&self) -> bool {
        false
    }

    /// While it is busy, a better solution takes the place of the one that waits.
    fn is_busy(&self) -> bool {
        false
    }

    fn receive(&self, answer: Answer);
}

/// Runs `solve` on `task`, and gives `receiver` the better solutions that it finds, as answers to
/// `query` at `version`. None comes after this returns.
pub(super) fn reporting<T>(
    receiver: &dyn PartialResults,
    (query, version): (&Query, u64),
    (snapshot, task): (&Snapshot, &Task),
    solve: impl FnOnce(&Task) -> T,
) -> T {
    let newest = Arc::new(Mutex::new(None));
    let ((announce, news), (running, ended)) = (bounded(1), bounded::<()>(0));
    let slot = newest.clone();
    let observer = Observer(Arc::new(move |improvement| {
        *lock(&slot) = Some(improvement);
        announce.try_send(()).ok();
    }));
    let task = Task { observer: Some(observer), ..task.clone() };
    let send_improvements = || {
        let (mut sent, mut count) = (History::default(), 0);
        let (first_pause, pause) = receiver.pauses();
        let still_runs_after = |pause| ended.recv_timeout(pause) == Err(RecvTimeoutError::Timeout);
        let has_news = || select_biased!(recv(news) -> _ => true, recv(ended) -> _ => false);
        let mut goes_on = first_pause.is_zero() || still_runs_after(first_pause);
        while goes_on {
            let taken = (!receiver.is_busy() && has_news()).then(|| lock(&newest).take());
            if let Some(improvement) = taken.flatten() {
                count += 1;
                if !receiver.takes_deltas() {
                    sent = History::default();
                }
                let answer = answer(query, version, snapshot, improvement, &mut sent);
                let result_id = format!("{}.{count}", query.result_id);
                receiver.receive(Answer { result_id, ..answer });
            }
            goes_on = still_runs_after(pause);
        }
    };
    std::thread::scope(|scope| {
        // Dropped when the solve ends, even by a panic.
        let _running = running;
        // If the system has no thread to spare, the solve still has its final answer.
        std::thread::Builder::new()
            .name("partial".into())
            .spawn_scoped(scope, send_improvements)
            .ok();
        solve(&task)
    })
}

/// Whole, or as a delta from the last of the results `sent`. It claims no guarantees.
fn answer(
    query: &Query,
    version: u64,
    snapshot: &Snapshot,
    Improvement { solution, value, bound }: Improvement,
    sent: &mut History,
) -> Answer {
    sent.record_other(String::new(), snapshot, &solution);
    let (delta, moved) = sent.last_changes().map(summarize).unzip();
    let since_start = query
        .start
        .as_ref()
        .map(|old| old.moved(query.task.problem, sent.items(), &snapshot.names));
    let moved = since_start.or(moved);
    let listing = delta.map_or_else(|| Listing::Whole(sent.to_items()), Listing::Delta);
    let summary = Summary { value, bound, guarantees: Vec::new() };
    let figures = query.figures(snapshot, &solution);
    Answer { figures, ..query.answer(version, snapshot.units(), summary, (listing, moved)) }
}
