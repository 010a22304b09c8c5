//! One graph's queue: what it does next, and whether that runs here or on another thread.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use super::job::{Event, GraphContext, Job};
use crate::api::{Control, Cost, Document, FinishedSolve, GraphEntry, GraphSize};
use crate::server::thread::spawn;

/// How long one graph may keep the main loop to itself.
const TIME_SLICE: Duration = Duration::from_millis(2);
/// How soon to look again at something that is held up by the client or by other solves.
const RETRY_INTERVAL: Duration = Duration::from_millis(20);
/// The least time between two rounds of notifications to watchers. Edits within it are merged.
const NOTIFICATION_INTERVAL: Duration = Duration::from_millis(2);
/// How long after the last edit a background search begins.
const IDLE_DELAY: Duration = Duration::from_millis(150);

pub struct GraphQueue {
    context: GraphContext,
    /// `None` while another thread has it.
    entry: Option<Box<GraphEntry>>,
    jobs: VecDeque<Job>,
    finished_solves: VecDeque<Box<FinishedSolve>>,
    /// As of the last action.
    pub size: Option<GraphSize>,
    stored_bytes: u64,
    /// Whether the action under way is [`Action::Notify`].
    is_notifying: bool,
    next_notification: Instant,
    idle_from: Instant,
    /// Stops the background search, if there is one.
    background: Control,
}

/// In the order of their priority.
enum Action {
    Finish(Box<FinishedSolve>),
    Maintain,
    Notify,
    Run(Job),
    Improve(Control),
}

impl GraphQueue {
    pub fn new(context: GraphContext) -> Self {
        GraphQueue {
            context,
            entry: Some(Box::default()),
            jobs: VecDeque::new(),
            finished_solves: VecDeque::new(),
            size: None,
            stored_bytes: 0,
            is_notifying: false,
            next_notification: Instant::now(),
            idle_from: Instant::now(),
            background: Control::default(),
        }
    }

    pub fn push_job(&mut self, job: Job) {
        if self.entry.is_none() {
            self.background.cancel();
        }
        self.jobs.push_back(job);
    }

    pub fn push_finished(&mut self, finished: Box<FinishedSolve>) {
        self.finished_solves.push_back(finished);
    }

    /// Takes the graph back after an action, with what remains of that action's job.
    pub fn take_back(&mut self, entry: Box<GraphEntry>, rest: Option<Job>) {
        let size = entry.current.as_ref().map(GraphSize::of);
        if size != self.size {
            let bytes = entry.current.as_ref().map_or(0, |document| document.latest.bytes());
            let growth = bytes.wrapping_sub(std::mem::replace(&mut self.stored_bytes, bytes));
            self.context.daemon.stored_bytes.fetch_add(growth, Ordering::Relaxed);
            self.size = size;
            self.idle_from = Instant::now() + IDLE_DELAY;
            self.background.cancel();
        }
        if std::mem::take(&mut self.is_notifying)
            && !entry.current.as_ref().is_some_and(Document::has_watcher_to_notify)
        {
            let pause = if self.jobs.is_empty() { NOTIFICATION_INTERVAL } else { RETRY_INTERVAL };
            self.next_notification = Instant::now() + pause;
        }
        self.entry = Some(entry);
        if let Some(job) = rest {
            self.jobs.push_front(job);
        }
    }

    /// Whether requests that were sent to it have yet to take effect.
    pub fn is_busy(&self) -> bool {
        self.entry.is_none() || !self.jobs.is_empty()
    }

    pub fn is_empty(&self) -> bool {
        !self.is_busy() && self.entry.as_ref().is_some_and(|entry| entry.is_empty())
    }

    /// Whether a watcher may not have been told of the last edit yet.
    pub fn has_pending_notification(&self) -> bool {
        let Some(entry) = &self.entry else { return true };
        entry.current.as_ref().is_some_and(Document::has_pending_notification)
    }

    /// Takes the actions that it can, and says when to call again if no event comes first.
    pub fn advance(&mut self) -> Option<Instant> {
        let start = Instant::now();
        let mut now = start;
        while now < start + TIME_SLICE {
            let mut entry = self.entry.take()?;
            let choice = catch_unwind(AssertUnwindSafe(|| self.next_action(&mut entry, now)));
            match choice.unwrap_or(Err(Some(now + RETRY_INTERVAL))) {
                Ok((action, Cost::Light)) => {
                    let rest = action.take(&mut entry, &self.context);
                    self.take_back(entry, rest);
                }
                Ok((action, _)) => {
                    let context = self.context.clone();
                    spawn("graph", move || {
                        let rest = action.take(&mut entry, &context);
                        Event::Returned(context.graph, entry, rest).send(&context.events);
                    });
                }
                Err(retry_at) => {
                    self.entry = Some(entry);
                    return retry_at;
                }
            }
            now = Instant::now();
        }
        Some(now)
    }

    /// The next action and its cost or, if there is none now, when there may be one.
    fn next_action(
        &mut self,
        entry: &mut GraphEntry,
        now: Instant,
    ) -> Result<(Action, Cost), Option<Instant>> {
        if let Some(finished) = self.finished_solves.pop_front() {
            let cost = entry.cost_to_finish(&finished);
            return Ok((Action::Finish(finished), cost));
        }
        if self.context.daemon.outbox().is_congested() {
            return Err(Some(now + RETRY_INTERVAL));
        }
        if let Some(cost) = entry.cost_to_maintain() {
            return Ok((Action::Maintain, cost));
        }
        let mut retry_at = None;
        if let Some(document) = entry.current.as_mut().filter(|d| d.has_watcher_to_notify()) {
            match (now >= self.next_notification).then(|| document.cost_to_notify()) {
                None => retry_at = Some(self.next_notification),
                Some(Some(Cost::Blocked)) => retry_at = Some(now + RETRY_INTERVAL),
                Some(Some(cost)) => {
                    self.is_notifying = true;
                    return Ok((Action::Notify, cost));
                }
                Some(None) => {}
            }
        }
        while let Some(mut job) = self.jobs.pop_front() {
            if !job.request.is_answered() {
                if self.context.daemon.waiting.holds_up(&self.context.graph) {
                    self.jobs.push_front(job);
                    return Err(Some(retry_at.unwrap_or(now + RETRY_INTERVAL)));
                }
                let cost = job.request.span.in_scope(|| job.step.cost(entry));
                if cost != Cost::Blocked {
                    return Ok((Action::Run(job), cost));
                }
                self.jobs.push_front(job);
                return Err(retry_at);
            }
        }
        match &entry.current {
            Some(document) if retry_at.is_none() && document.wants_improvement() => {
                if now < self.idle_from {
                    return Err(Some(self.idle_from));
                }
                self.idle_from = now + IDLE_DELAY;
                let control = self.context.daemon.solvers.background_control();
                self.background = control.ok_or(Some(self.idle_from))?;
                Ok((Action::Improve(self.background.clone()), Cost::of(document.latest.size())))
            }
            _ => Err(retry_at),
        }
    }
}

impl Action {
    /// Returns what remains of its job. A panic drops the request, which answers with an error.
    fn take(self, entry: &mut GraphEntry, context: &GraphContext) -> Option<Job> {
        catch_unwind(AssertUnwindSafe(|| {
            match self {
                Action::Finish(finished) => entry.finish(*finished),
                Action::Maintain => entry.maintain(context),
                Action::Notify => entry.current.as_mut()?.notify_watcher(context),
                Action::Improve(control) => entry.current.as_mut()?.improve(&control, context),
                Action::Run(Job { request, step }) => {
                    match request.span.in_scope(|| step.run(&request, entry, context)) {
                        Ok(next) => return next.map(|step| Job { request, step }),
                        Err(error) => request.fail(error),
                    }
                }
            }
            None
        }))
        .unwrap_or_default()
    }
}
