//! The editor's thread, which owns the [`Workspace`]. It starts with the first message about a
//! document, so a client that sends none never hears from it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, OnceLock};

use crossbeam_channel::{Receiver, Sender};
use serde::Deserialize;
use serde_json::Value;

use super::client::{Client, REQUEST_PREFIX};
use super::workspace::Workspace;
use crate::api::Error;
use crate::server::methods::Call;
use crate::server::thread::{lock, spawn};

type Task = Box<dyn FnOnce(&mut Workspace) + Send>;

/// Sends work to the editor's thread.
#[derive(Clone)]
pub struct Tasks(Sender<Task>);

impl Tasks {
    pub fn send(&self, task: impl FnOnce(&mut Workspace) + Send + 'static) {
        // The thread lasts as long as the process.
        self.0.send(Box::new(task)).ok();
    }

    /// An error from `handler` answers the call.
    pub fn handle(
        &self,
        call: &Call,
        handler: impl FnOnce(&mut Workspace, &Call) -> Result<(), Error> + Send + 'static,
    ) {
        let call = call.clone();
        self.send(move |workspace| {
            let _in_request = call.request.span.enter();
            if !call.request.is_answered() {
                handler(workspace, &call).unwrap_or_else(|error| call.request.fail(error));
            }
        });
    }
}

#[derive(Default)]
pub struct EditorThread {
    /// The params of `initialize`, until the thread takes them.
    initialization: Mutex<Value>,
    tasks: OnceLock<Tasks>,
}

impl EditorThread {
    pub fn initialize(&self, params: &str) {
        *lock(&self.initialization) = serde_json::from_str(params).unwrap_or_default();
    }

    pub fn if_started(&self) -> Option<&Tasks> {
        self.tasks.get()
    }

    pub fn start(&self, call: &Call) -> &Tasks {
        self.tasks.get_or_init(|| {
            let (sender, inbox) = crossbeam_channel::unbounded();
            let (daemon, events) = (call.daemon.clone(), call.events.clone());
            let (params, tasks) = (lock(&self.initialization).take(), Tasks(sender.clone()));
            spawn("editor", move || {
                let client = Client::new(daemon.clone(), params);
                run(Workspace::new(daemon, events, tasks, client), &inbox);
            });
            Tasks(sender)
        })
    }

    /// Ends the solves that the server started by itself, which must not keep it from exiting.
    pub fn stop(&self) {
        self.if_started().into_iter().for_each(|tasks| tasks.send(Workspace::stop));
    }

    /// Takes `message` if it is the editor's response to a request of the server.
    pub fn takes_response(&self, message: &str) -> bool {
        #[derive(Deserialize)]
        struct Response {
            id: String,
            #[serde(default)]
            result: Value,
            error: Option<Value>,
        }
        let response = serde_json::from_str::<Response>(message).ok();
        let own = response.filter(|response| response.id.starts_with(REQUEST_PREFIX));
        let Some((tasks, Response { id, result, error })) = self.if_started().zip(own) else {
            return false;
        };
        tasks.send(move |workspace| {
            if let (Some(on_result), None) = (workspace.client.awaited.remove(&id), error) {
                on_result(workspace, result);
            }
        });
        true
    }
}

/// Changes that come while it is busy are taken together, and the files are then read once.
fn run(mut workspace: Workspace, inbox: &Receiver<Task>) {
    loop {
        let first = inbox.recv_deadline(workspace.next_check()).ok();
        let tasks = first.into_iter().chain(inbox.try_iter().take(inbox.len()));
        for task in tasks.chain([Box::new(Workspace::catch_up) as Task]) {
            // A panic drops its request, which then answers with an internal error.
            catch_unwind(AssertUnwindSafe(|| task(&mut workspace))).ok();
        }
    }
}
