//! A request in flight. Every response goes through here, which is why each is sent exactly once:
//! the first answer wins, and a request that is dropped unanswered gets an internal error.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use serde::Serialize;

use super::error::{RpcError, to_rpc};
use super::progress::{Audience, Reporter, Status, Token};
use super::thread::lock;
use super::transport::Outbox;
use crate::api::{Control, Error, LimitExceeded};

/// A handle that can answer a request. When its last clone is dropped, the request is answered.
#[derive(Clone)]
pub struct Request(Arc<AnswerOnDrop>);

struct AnswerOnDrop(Arc<RequestState>);

/// A request's state. Holding this, unlike a [`Request`], carries no duty to answer.
pub struct RequestState {
    pub span: tracing::Span,
    /// As JSON; `None` for a notification.
    id: Option<Box<str>>,
    key: Key,
    bytes: usize,
    arrived: Instant,
    control: Control,
    /// Set by `$/finishRequest`.
    finished: Arc<AtomicBool>,
    registry: Arc<Registry>,
    batch: Option<Arc<Batch>>,
    state: Mutex<(Phase, Option<Reporter>)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    Open,
    /// It is taking effect, so a cancel comes too late.
    Committed,
    Succeeded,
    Failed,
}

/// An id and the order of arrival, since a client may reuse an id.
type Key = (Box<str>, u64);

/// The unanswered requests.
pub struct Registry {
    pub outbox: Outbox,
    requests: Mutex<BTreeMap<Key, Arc<RequestState>>>,
    arrivals: AtomicU64,
    bytes: AtomicUsize,
}

impl Registry {
    pub fn new(outbox: Outbox) -> Self {
        Registry { outbox, requests: Mutex::default(), arrivals: 0.into(), bytes: 0.into() }
    }

    /// Registers a request of `bytes`, which belongs to the current tracing span.
    pub fn open(
        self: &Arc<Self>,
        id: Option<&str>,
        bytes: usize,
        arrived: Instant,
        batch: Option<&Arc<Batch>>,
    ) -> Request {
        let key = (id.map(same_for_equal_ids), self.arrivals.fetch_add(1, Ordering::Relaxed));
        let request = Arc::new(RequestState {
            span: tracing::Span::current(),
            id: id.map(Box::from),
            key: (key.0.unwrap_or_default(), key.1),
            bytes,
            arrived,
            control: Control::default(),
            finished: Arc::default(),
            registry: self.clone(),
            batch: batch.filter(|_| id.is_some()).map(Batch::join),
            state: Mutex::new((Phase::Open, None)),
        });
        self.bytes.fetch_add(bytes, Ordering::Relaxed);
        lock(&self.requests).insert(request.key.clone(), request.clone());
        Request(Arc::new(AnswerOnDrop(request)))
    }

    fn with_id(&self, id: &str) -> Vec<Arc<RequestState>> {
        let id = same_for_equal_ids(id);
        let range = (id.clone(), 0)..=(id, u64::MAX);
        lock(&self.requests).range(range).map(|(_, request)| request.clone()).collect()
    }

    pub fn cancel(&self, id: &str) {
        self.with_id(id).iter().for_each(|request| request.cancel());
    }

    pub fn finish(&self, id: &str) {
        self.with_id(id).iter().for_each(|request| request.finish());
    }

    pub fn cancel_all(&self) {
        let requests: Vec<_> = lock(&self.requests).values().cloned().collect();
        requests.iter().for_each(|request| request.cancel());
    }

    /// How many requests are unanswered, and the bytes they took.
    pub fn unanswered(&self) -> (usize, usize) {
        (lock(&self.requests).len(), self.bytes.load(Ordering::Relaxed))
    }
}

/// One spelling for `1` and `1.0`, and for strings however they are escaped.
fn same_for_equal_ids(id: &str) -> Box<str> {
    let respelt = if id.starts_with('"') {
        serde_json::from_str::<String>(id).ok().map(|text| format!("\"{text}"))
    } else if id.contains(['.', 'e', 'E']) {
        id.parse::<f64>().ok().map(|number| number.to_string())
    } else {
        None
    };
    respelt.map_or_else(|| id.into(), String::into_boxed_str)
}

impl std::ops::Deref for Request {
    type Target = RequestState;

    fn deref(&self) -> &RequestState {
        &self.0.0
    }
}

impl Request {
    pub fn state(&self) -> Arc<RequestState> {
        self.0.0.clone()
    }

    pub fn succeed(&self, result: &impl Serialize) {
        self.settle(Phase::Succeeded, self.response("result", result));
    }

    pub fn fail(&self, error: Error) {
        self.fail_with(&to_rpc(error));
    }

    pub fn fail_with(&self, error: &RpcError) {
        tracing::debug!(parent: &self.span, error = error.message, "failed");
        self.settle(Phase::Failed, self.response("error", error));
    }

    pub fn answer(&self, outcome: Result<impl Serialize, Error>) {
        match outcome {
            Ok(result) => self.succeed(&result),
            Err(error) => self.fail(error),
        }
    }

    /// Call before taking effect. Fails if a cancel came first; otherwise no cancel will succeed.
    pub fn commit(&self) -> Result<(), Error> {
        let phase = &mut lock(&self.state).0;
        if *phase == Phase::Failed {
            return Err(Error::cancelled());
        }
        *phase = Phase::Committed;
        Ok(())
    }

    /// Stops at a cancel, or when `time_limit` has passed since the request arrived.
    pub fn control(&self, time_limit: Option<Duration>) -> Control {
        if let Some(reporter) = &mut lock(&self.state).1 {
            reporter.time_limit = time_limit.map(|limit| (self.arrived, limit));
        }
        let deadline = time_limit.map(|limit| self.arrived + limit);
        deadline.into_iter().fold(self.control.clone(), Control::with_deadline)
    }

    /// As [`Request::control`], for a search, which `$/finishRequest` also stops.
    pub fn search_control(&self, time_limit: Option<Duration>) -> Control {
        self.control(time_limit).finishing_on(self.finished.clone())
    }

    pub fn begin_progress(&self, token: Token, title: &str) {
        lock(&self.state).1 = Some(Reporter::new(token, Audience::Program));
        self.show_progress(title);
    }

    /// Keeps track of progress for an editor, which sees none until [`RequestState::show_progress`].
    pub fn prepare_progress(&self, token: Token) {
        lock(&self.state).1 = Some(Reporter::new(token, Audience::Editor));
    }

    pub fn wants_progress(&self) -> bool {
        lock(&self.state).1.is_some()
    }
}

impl Drop for AnswerOnDrop {
    fn drop(&mut self) {
        if !self.0.is_answered() {
            self.0.settle(Phase::Failed, self.0.response("error", &to_rpc(Error::internal())));
        }
    }
}

impl RequestState {
    pub fn phase(&self) -> Phase {
        lock(&self.state).0
    }

    pub fn is_answered(&self) -> bool {
        matches!(self.phase(), Phase::Succeeded | Phase::Failed)
    }

    /// Whether its response still waits for the rest of its batch.
    pub fn waits_for_batch(&self) -> bool {
        self.batch.as_ref().is_some_and(|batch| !batch.sent.load(Ordering::SeqCst))
    }

    /// Sends a progress report if one is due, with `status` or else the last status.
    pub fn report_progress(&self, status: Option<Status>) {
        if let Some(reporter) = &mut lock(&self.state).1 {
            reporter.status = status.or(reporter.status.take());
            reporter.report_if_due(&self.registry.outbox);
        }
    }

    pub fn outbox(&self) -> &Outbox {
        &self.registry.outbox
    }

    /// Runs `notify` unless the request is answered, so that what it sends precedes the response.
    pub fn before_answer(&self, notify: impl FnOnce()) {
        let state = lock(&self.state);
        if matches!(state.0, Phase::Open | Phase::Committed) {
            notify();
        }
    }

    /// Ends its searches, after which it answers with its best.
    pub fn finish(&self) {
        self.finished.store(true, Ordering::Relaxed);
    }

    /// Begins the progress that was prepared, unless the request is answered by now.
    pub fn show_progress(&self, title: &str) {
        if let Some(reporter) = &mut lock(&self.state).1 {
            reporter.begin(title, &self.registry.outbox);
        }
    }

    pub fn cancel(&self) {
        let response = self.response("error", &to_rpc(Error::cancelled()));
        let mut state = lock(&self.state);
        if state.0 == Phase::Open {
            self.control.cancel();
            self.settle_locked(&mut state, Phase::Failed, response);
        }
    }

    fn response(&self, member: &str, body: &impl Serialize) -> Option<Vec<u8>> {
        Some(response(self.id.as_deref()?, member, body))
    }

    fn settle(&self, outcome: Phase, response: Option<Vec<u8>>) {
        let mut state = lock(&self.state);
        if matches!(state.0, Phase::Open | Phase::Committed) {
            self.settle_locked(&mut state, outcome, response);
        }
    }

    fn settle_locked(
        &self,
        state: &mut (Phase, Option<Reporter>),
        outcome: Phase,
        response: Option<Vec<u8>>,
    ) {
        let Registry { outbox, requests, bytes, .. } = &*self.registry;
        if let Some(reporter) = state.1.take() {
            reporter.end(outbox);
        }
        state.0 = outcome;
        match (response, &self.batch, &self.id) {
            (Some(response), Some(batch), Some(id)) => batch.leave(Some((id, response)), outbox),
            (Some(response), ..) => outbox.send(response),
            (None, ..) => {}
        }
        tracing::debug!(parent: &self.span, elapsed = ?self.arrived.elapsed(), ?outcome, "answered");
        bytes.fetch_sub(self.bytes, Ordering::Relaxed);
        lock(requests).remove(&self.key);
    }
}

pub fn response(id: &str, member: &str, body: &impl Serialize) -> Vec<u8> {
    let mut message = Vec::with_capacity(1024);
    for part in [r#"{"jsonrpc":"2.0","id":"#, id, r#",""#, member, r#"":"#] {
        message.extend_from_slice(part.as_bytes());
    }
    serde_json::to_writer(&mut message, body).expect("wire types always serialise");
    message.push(b'}');
    message.shrink_to_fit();
    message
}

/// The responses to one batch, which are sent together.
pub struct Batch {
    /// The members yet to answer, and the array so far.
    gathered: Mutex<(usize, Vec<u8>)>,
    max_bytes: u64,
    sent: AtomicBool,
}

impl Batch {
    /// Its creator counts as a member, and leaves when all the others have joined.
    pub fn new(max_bytes: u64) -> Arc<Self> {
        Arc::new(Batch { gathered: Mutex::new((1, Vec::new())), max_bytes, sent: false.into() })
    }

    fn join(self: &Arc<Self>) -> Arc<Self> {
        lock(&self.gathered).0 += 1;
        self.clone()
    }

    pub fn leave(&self, answer: Option<(&str, Vec<u8>)>, outbox: &Outbox) {
        let (members, array) = &mut *lock(&self.gathered);
        if let Some((id, mut message)) = answer {
            // Only solutions and exports are this long, so no edit that took effect goes unreported.
            if message.len() > 1 << 12 && (array.len() + message.len()) as u64 > self.max_bytes {
                let (what, flag) = ("the size of a batch's responses", "--max-message-bytes");
                let limit = LimitExceeded { what, allowed: self.max_bytes, flag };
                message = response(id, "error", &to_rpc(limit));
            }
            array.push(if array.is_empty() { b'[' } else { b',' });
            array.append(&mut message);
        }
        *members -= 1;
        if *members == 0 && !array.is_empty() {
            array.push(b']');
            outbox.send(std::mem::take(array));
            self.sent.store(true, Ordering::SeqCst);
        }
    }
}
