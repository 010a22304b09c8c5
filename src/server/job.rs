//! A request's work on one graph, in steps that the main loop can take itself or hand to a worker.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use crossbeam_channel::{Receiver, Sender, TryRecvError};

use super::Error;
use super::context::{Context, Event, GraphName};
use super::request::Request;
use super::workers::spawn;
use crate::limits::{LimitExceeded, Limits, graph_bytes};
use crate::session::{Cost, Document, Host, Place, Work};

pub struct Job {
    pub request: Request,
    pub step: Box<dyn Step>,
}

/// An error answers the request. A further step keeps the job's place in the graph's queue.
pub type Outcome = Result<Option<Box<dyn Step>>, Error>;

pub trait Step: Send {
    fn cost(&mut self, _place: &mut Place) -> Cost {
        Cost::Light
    }

    fn run(self: Box<Self>, request: &Request, place: &mut Place, site: &Site) -> Outcome;
}

/// A closure is a light step.
impl<F: FnOnce(&Request, &mut Place, &Site) -> Outcome + Send> Step for F {
    fn run(self: Box<Self>, request: &Request, place: &mut Place, site: &Site) -> Outcome {
        self(request, place, site)
    }
}

/// Boxes a closure as a light step.
pub fn light(
    step: impl FnOnce(&Request, &mut Place, &Site) -> Outcome + Send + 'static,
) -> Box<dyn Step> {
    Box::new(step)
}

/// A step that costs what `cost` says of the graph, or nothing if there is none.
pub fn costing(
    cost: impl FnMut(&mut Document) -> Cost + Send + 'static,
    step: impl FnOnce(&Request, &mut Place, &Site) -> Outcome + Send + 'static,
) -> Box<dyn Step> {
    struct Costing<C>(C, Box<dyn Step>);
    impl<C: FnMut(&mut Document) -> Cost + Send> Step for Costing<C> {
        fn cost(&mut self, place: &mut Place) -> Cost {
            place.current.as_mut().map_or(Cost::Light, &mut self.0)
        }

        fn run(self: Box<Self>, request: &Request, place: &mut Place, site: &Site) -> Outcome {
            self.1.run(request, place, site)
        }
    }
    Box::new(Costing(cost, Box::new(step)))
}

/// The cost of a step that takes a snapshot.
pub fn one_pass(document: &mut Document) -> Cost {
    Cost::of(document.head.size())
}

/// A graph's name, and the daemon that it is in.
#[derive(Clone)]
pub struct Site {
    pub graph: GraphName,
    pub context: Arc<Context>,
}

impl Site {
    pub fn document<'a>(&self, place: &'a mut Place) -> Result<&'a mut Document, Error> {
        place.current.as_mut().ok_or_else(|| Error::unknown_graph(&self.graph))
    }

    /// The limits on the graph in `place`, or on one that takes its place.
    pub fn limits(&self, place: &Place) -> Limits {
        let (vertices, edges) = place.current.as_ref().map_or((0, 0), |own| own.head.counts());
        let all = self.context.stored_bytes.load(Ordering::Relaxed);
        let others = all.saturating_sub(graph_bytes(vertices as u64, edges as u64));
        self.context.settings.limits.beside(others)
    }

    /// A step of this graph that is blocked until the giver has spoken, and then calls `then`.
    pub fn awaiting<T: Send + 'static>(
        &self,
        then: impl FnOnce(T, &Request, &mut Place, &Site) -> Outcome + Send + 'static,
    ) -> (Giver<T>, Box<dyn Step>) {
        let (sender, receiver) = crossbeam_channel::bounded(1);
        let giver = Giver { sender: Some(sender), site: self.clone() };
        (giver, Box::new(Awaiting { receiver, given: None, then: Box::new(then) }))
    }

    /// Does `work` on a thread of its own. The graph's later requests wait, but its solves return.
    pub fn detached<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Result<T, Error> + Send + 'static,
        then: impl FnOnce(T, &Request, &mut Place, &Site) -> Outcome + Send + 'static,
    ) -> Outcome {
        let (giver, step) = self.awaiting(then);
        spawn("detached", move || giver.give(work()));
        Ok(Some(step))
    }
}

impl Host for Site {
    fn launch(&self, work: Work) -> Result<(), LimitExceeded> {
        let (site, snapshot) = (self.clone(), work.snapshot.clone());
        self.context.workers.solve(&snapshot.csr, work.task.threads, work.pace, move |permit| {
            let finished = work.perform();
            drop(permit);
            site.context.post(Event::Finished(site.graph.clone(), Box::new(finished)));
        })
    }
}

/// Unblocks its step when it gives, and when it is dropped.
pub struct Giver<T> {
    sender: Option<Sender<Result<T, Error>>>,
    site: Site,
}

impl<T> Giver<T> {
    pub fn give(self, outcome: Result<T, Error>) {
        // The step is gone if its request was cancelled.
        self.sender.as_ref().map(|sender| sender.send(outcome));
    }
}

impl<T> Drop for Giver<T> {
    fn drop(&mut self) {
        self.sender = None;
        self.site.context.post(Event::Wake(self.site.graph.clone()));
    }
}

type Then<T> = Box<dyn FnOnce(T, &Request, &mut Place, &Site) -> Outcome + Send>;

struct Awaiting<T> {
    receiver: Receiver<Result<T, Error>>,
    given: Option<Result<T, Error>>,
    then: Then<T>,
}

impl<T: Send> Step for Awaiting<T> {
    fn cost(&mut self, _: &mut Place) -> Cost {
        match self.receiver.try_recv() {
            Ok(given) => self.given = Some(given),
            Err(TryRecvError::Empty) if self.given.is_none() => return Cost::Blocked,
            Err(_) => {}
        }
        Cost::Light
    }

    fn run(self: Box<Self>, request: &Request, place: &mut Place, site: &Site) -> Outcome {
        (self.then)(self.given.unwrap_or_else(|| Err(Error::internal()))?, request, place, site)
    }
}
