//! What all threads of the daemon share, and the events by which they reach the main loop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use crossbeam_channel::Sender;

use super::Settings;
use super::client::Client;
use super::job::Job;
use super::request::{Registry, Request, Ticket};
use super::workers::Workers;
use crate::session::{Finished, Place};

pub type GraphName = Arc<str>;

pub enum Event {
    Submit(GraphName, Job),
    /// A worker gives back what it was lent, with the job that is to come next.
    Returned(GraphName, Box<Place>, Option<Job>),
    Finished(GraphName, Box<Finished>),
    /// A job of this graph may no longer be blocked.
    Wake(GraphName),
    /// A request was cancelled, which may unblock any graph.
    Cancelled,
    List(Request),
    /// This request wants progress reports.
    Reporting(Arc<Ticket>),
    InputEnded,
    Exit(u8),
    /// The output is closed, or the client's process has ended.
    Abandoned,
}

pub struct Context {
    pub settings: Settings,
    pub requests: Arc<Registry>,
    pub workers: Arc<Workers>,
    /// The estimated memory of all graphs, kept up to date by the main loop.
    pub stored_bytes: AtomicU64,
    pub watches_process: AtomicBool,
    pub is_shut_down: AtomicBool,
    events: Sender<Event>,
}

impl Context {
    pub fn new(settings: Settings, client: Client, events: Sender<Event>) -> Self {
        Context {
            workers: Arc::new(Workers::new(&settings.limits)),
            settings,
            requests: Arc::new(Registry::new(client)),
            stored_bytes: 0.into(),
            watches_process: false.into(),
            is_shut_down: false.into(),
            events,
        }
    }

    pub fn client(&self) -> &Client {
        &self.requests.client
    }

    pub fn post(&self, event: Event) {
        // If the main loop has ended, so is the process about to.
        self.events.send(event).ok();
    }

    pub fn is_shut_down(&self) -> bool {
        self.is_shut_down.load(Ordering::Relaxed)
    }
}
