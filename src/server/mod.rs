//! The JSON-RPC daemon.
//!
//! A reader thread turns frames into jobs, the main loop runs each graph's jobs in order, workers
//! take whatever is slow, and a writer thread sends what any of them has to say.

mod client;
mod context;
mod dispatch;
pub mod envelope;
mod error;
pub mod framing;
#[cfg(test)]
mod fuzz;
mod job;
mod lifeline;
mod main_loop;
pub mod methods;
mod openrpc;
mod paths;
mod progress;
mod request;
mod stdio;
mod strand;
#[cfg(test)]
mod tests;
pub mod wire;
mod workers;

use std::io::Write;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub use error::Error;
pub use workers::default_threads;

use crate::limits::Limits;
use context::{Context, Event};
use framing::Input;
use methods::Method;

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub limits: Limits,
    /// The folder that paths are confined to, in canonical form.
    pub root: Option<PathBuf>,
}

/// Serves on standard input and output, and returns the exit code.
pub fn serve_stdio(settings: Settings) -> u8 {
    workers::tune_allocator();
    let (input, output) = stdio::open();
    serve(input, output, settings, methods::ALL, lifeline::watch_output)
}

fn serve(
    input: Box<dyn Input>,
    output: Box<dyn Write + Send>,
    settings: Settings,
    methods: &'static [Method],
    on_start: fn(&Arc<Context>),
) -> u8 {
    let (events, inbox) = crossbeam_channel::unbounded();
    let closed = events.clone();
    let client = client::Client::new(output, move || drop(closed.send(Event::Abandoned)));
    let context = Arc::new(Context::new(settings, client, events));
    on_start(&context);
    let reader_context = context.clone();
    workers::spawn("reader", move || dispatch::read_requests(input, methods, &reader_context));
    main_loop::run(&inbox, &context)
}

/// Locks, whether or not another holder panicked: each lock here guards only simple book-keeping.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
