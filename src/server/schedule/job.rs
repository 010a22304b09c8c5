//! A request's work on one graph, in steps, and the events by which threads reach the main loop.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use crossbeam_channel::{Sender, TryRecvError};

use crate::api::{
    Cost, Document, Error, ErrorKind, Executor, FinishedSolve, GraphEntry, LimitExceeded, Limits,
    Snapshot, SolveJob,
};
use crate::server::daemon::Daemon;
use crate::server::request::{Request, RequestState};
use crate::server::thread::spawn;
use crate::server::waiting_snapshots::HeldSnapshot;

pub type GraphName = Arc<str>;

pub enum Event {
    Submit(GraphName, Job),
    /// A thread gives back the graph that it was lent, with what remains of its job.
    Returned(GraphName, Box<GraphEntry>, Option<Job>),
    SolveFinished(GraphName, Box<FinishedSolve>),
    /// A job of this graph may no longer be blocked.
    Wake(GraphName),
    /// A request was cancelled, which may unblock any graph.
    Cancelled,
    List(Request),
    /// This request wants progress reports.
    ReportProgress(Arc<RequestState>),
    InputEnded,
    Exit(u8),
    /// The output is closed, or the client's process has ended.
    ClientGone,
}

impl Event {
    pub fn send(self, events: &Sender<Event>) {
        // If the main loop has ended, so is the process about to.
        events.send(self).ok();
    }

    /// A callback that sends this event.
    pub fn sent_later(self, events: &Sender<Event>) -> impl FnOnce() + Send + use<> {
        let events = events.clone();
        move || self.send(&events)
    }
}

pub struct Job {
    pub request: Request,
    pub step: Step,
}

/// What follows a step. An error answers the request. A further step keeps the job's place at the
/// front of its graph's queue.
pub type Next = Result<Option<Step>, Error>;

/// A piece of work on one graph, with a function that says what it will cost.
pub struct Step(Box<dyn Work>);

trait Work: Send {
    fn cost(&mut self, document: Option<&mut Document>) -> Cost;
    fn run(
        self: Box<Self>,
        request: &Request,
        entry: &mut GraphEntry,
        context: &GraphContext,
    ) -> Next;
}

/// A state, a function for the cost, and one for the work.
impl<S: Send, C, R> Work for (S, C, R)
where
    C: FnMut(&mut S, Option<&mut Document>) -> Cost + Send,
    R: FnOnce(S, &Request, &mut GraphEntry, &GraphContext) -> Next + Send,
{
    fn cost(&mut self, document: Option<&mut Document>) -> Cost {
        self.1(&mut self.0, document)
    }

    fn run(
        self: Box<Self>,
        request: &Request,
        entry: &mut GraphEntry,
        context: &GraphContext,
    ) -> Next {
        let (state, _, run) = *self;
        run(state, request, entry, context)
    }
}

impl Step {
    /// `cost` and `run` share `state`. `cost` gets the graph, if there is one of this name.
    pub fn new<S: Send + 'static>(
        state: S,
        cost: impl FnMut(&mut S, Option<&mut Document>) -> Cost + Send + 'static,
        run: impl FnOnce(S, &Request, &mut GraphEntry, &GraphContext) -> Next + Send + 'static,
    ) -> Step {
        Step(Box::new((state, cost, run)))
    }

    pub fn light(
        run: impl FnOnce(&Request, &mut GraphEntry, &GraphContext) -> Next + Send + 'static,
    ) -> Step {
        Step::new(
            (),
            |(), _| Cost::Light,
            |(), request, entry, context| run(request, entry, context),
        )
    }

    /// A step that fails unless the graph exists.
    pub fn on_document<S: Send + 'static>(
        state: S,
        cost: impl Fn(&S, &mut Document) -> Cost + Send + 'static,
        run: impl FnOnce(S, &Request, &mut Document, &GraphContext) -> Next + Send + 'static,
    ) -> Step {
        Step::new(
            state,
            move |state, document| document.map_or(Cost::Light, |document| cost(state, document)),
            |state, request, entry, context| run(state, request, context.document(entry)?, context),
        )
    }

    /// A step that takes one pass over the graph, as a snapshot does.
    pub fn one_pass(
        run: impl FnOnce(&Request, &mut Document, &GraphContext) -> Next + Send + 'static,
    ) -> Step {
        Step::on_document(
            (),
            |(), document| Cost::of(document.latest.size()),
            |(), request, document, context| run(request, document, context),
        )
    }

    pub(super) fn cost(&mut self, entry: &mut GraphEntry) -> Cost {
        self.0.cost(entry.current.as_mut())
    }

    pub(super) fn run(
        self,
        request: &Request,
        entry: &mut GraphEntry,
        context: &GraphContext,
    ) -> Next {
        self.0.run(request, entry, context)
    }
}

/// A graph's name, and the daemon that holds it.
#[derive(Clone)]
pub struct GraphContext {
    pub graph: GraphName,
    pub daemon: Arc<Daemon>,
    pub events: Sender<Event>,
}

impl GraphContext {
    pub fn submit(&self, request: &Request, step: Step) {
        Event::Submit(self.graph.clone(), Job { request: request.clone(), step })
            .send(&self.events);
    }

    pub fn document<'a>(&self, entry: &'a mut GraphEntry) -> Result<&'a mut Document, Error> {
        entry.current.as_mut().ok_or_else(|| {
            let message = format!(
                "there is no graph {:?}; load it with graph/load, or see graph/list for the names",
                self.graph
            );
            Error::new(ErrorKind::UnknownGraph, message)
        })
    }

    /// The limits on `own`, or on a graph that replaces it, beside the other graphs in the store.
    pub fn limits(&self, own: Option<&Document>) -> Limits {
        let all = self.daemon.stored_bytes.load(Ordering::Relaxed);
        let others = all.saturating_sub(own.map_or(0, |own| own.latest.bytes()));
        self.daemon.settings.limits.beside(others)
    }

    /// Counts a snapshot of this graph while its work waits for a solver's thread.
    pub fn hold(&self, snapshot: Arc<Snapshot>) -> HeldSnapshot {
        self.daemon.waiting.hold(&self.graph, snapshot)
    }

    /// A step of this graph that is blocked until the [`Promise`] is fulfilled, and then passes its
    /// value to `then`.
    pub fn promise<T: Send + 'static>(
        &self,
        then: impl FnOnce(T, &Request, &mut GraphEntry, &GraphContext) -> Next + Send + 'static,
    ) -> (Promise<T>, Step) {
        let (sender, receiver) = crossbeam_channel::bounded(1);
        let step = Step::new(
            None,
            move |value, _| {
                match receiver.try_recv() {
                    Ok(received) => *value = Some(received),
                    Err(TryRecvError::Empty) if value.is_none() => return Cost::Blocked,
                    Err(_) => {}
                }
                Cost::Light
            },
            |value, request, entry, context| {
                then(value.unwrap_or_else(|| Err(Error::internal()))?, request, entry, context)
            },
        );
        (Promise { sender: Some(sender), context: self.clone() }, step)
    }

    /// Does `work` on a new thread without lending it the graph. The graph's later jobs wait, but
    /// its running solves can still be answered.
    pub fn in_background<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Result<T, Error> + Send + 'static,
        then: impl FnOnce(T, &Request, &mut GraphEntry, &GraphContext) -> Next + Send + 'static,
    ) -> Next {
        let (promise, step) = self.promise(then);
        spawn("background", move || promise.fulfil(work()));
        Ok(Some(step))
    }
}

impl Executor for GraphContext {
    fn start(&self, job: SolveJob) -> Result<(), LimitExceeded> {
        let (context, snapshot) = (self.clone(), self.hold(job.snapshot.clone()));
        self.daemon.solvers.run(snapshot, job.task.threads, job.kind, move |_, permit| {
            let finished = Box::new(job.run());
            drop(permit);
            Event::SolveFinished(context.graph, finished).send(&context.events);
        })
    }
}

/// The value that a blocked step is waiting for. If it is dropped instead, as by a panic, the step
/// fails with an internal error.
pub struct Promise<T> {
    sender: Option<Sender<Result<T, Error>>>,
    context: GraphContext,
}

impl<T> Promise<T> {
    pub fn fulfil(self, outcome: Result<T, Error>) {
        // The step is gone if its request was cancelled.
        self.sender.as_ref().map(|sender| sender.send(outcome));
    }
}

impl<T> Drop for Promise<T> {
    fn drop(&mut self) {
        self.sender = None;
        Event::Wake(self.context.graph.clone()).send(&self.context.events);
    }
}
