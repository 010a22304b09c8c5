//! The JSON-RPC daemon, which translates the protocol to `api`.
//!
//! `transport` reads and writes messages, `dispatch` finds each call's method in `methods`, and
//! `schedule` decides when and on which thread the method's work runs. Start at `schedule/mod.rs`.

mod daemon;
mod dispatch;
pub mod error;
#[cfg(test)]
mod fuzz;
mod lsp;
pub mod mcp;
mod methods;
mod progress;
mod request;
mod schedule;
mod solver_pool;
#[cfg(test)]
mod tests;
mod thread;
pub mod transport;
mod waiting_snapshots;

use std::io::Write;
use std::sync::Arc;

use crossbeam_channel::Sender;

use crate::api::Settings;
use daemon::Daemon;
use methods::Method;
use schedule::Event;
use transport::framing::Input;
use transport::{Outbox, stdio, watchdog};

/// Serves on standard input and output, and returns the exit code. The daemon also ends when
/// `client_process` does, if that is running now.
pub fn serve_stdio(settings: Settings, client_process: Option<i32>) -> u8 {
    let (input, output) = stdio::open();
    serve_client(input, output, settings, client_process)
}

/// As [`serve_stdio`], on streams that lead there.
fn serve_client(
    input: Box<dyn Input>,
    output: Box<dyn Write + Send>,
    settings: Settings,
    client_process: Option<i32>,
) -> u8 {
    thread::tune_allocator();
    serve(input, output, Settings { is_serving: true, ..settings }, methods::ALL, |events| {
        watchdog::watch_output(Event::ClientGone.sent_later(events));
        if let Some(id) = client_process.filter(|&id| id > 0 && watchdog::is_running(id)) {
            watchdog::watch_process(id, Event::ClientGone.sent_later(events));
        }
    })
}

fn serve(
    input: Box<dyn Input>,
    output: Box<dyn Write + Send>,
    settings: Settings,
    methods: &'static [Method],
    on_start: impl FnOnce(&Sender<Event>),
) -> u8 {
    let (events, inbox) = crossbeam_channel::unbounded();
    let outbox = Outbox::new(output, Event::ClientGone.sent_later(&events));
    let daemon = Arc::new(Daemon::new(settings, outbox));
    on_start(&events);
    let dispatcher = dispatch::Dispatcher::new(methods, daemon.clone(), events.clone());
    thread::spawn("reader", move || dispatcher.read_all(input));
    schedule::run(&inbox, events, daemon)
}
