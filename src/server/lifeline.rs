//! Notices that the client is gone, even while there is nothing to write to it.

use std::sync::Arc;

use super::context::Context;
#[cfg(unix)]
use super::{context::Event, stdio::poll, workers::spawn};

/// Ends the daemon when the other end of standard output is closed.
#[cfg(unix)]
pub fn watch_output(context: &Arc<Context>) {
    let context = context.clone();
    spawn("output-watch", move || {
        if poll(1, 0, -1) & (libc::POLLERR | libc::POLLHUP) != 0 {
            context.post(Event::Abandoned);
        }
    });
}

/// Ends the daemon when the process `id` ends.
#[cfg(unix)]
pub fn watch_process(id: i32, context: &Arc<Context>) {
    let context = context.clone();
    spawn("parent-watch", move || {
        loop {
            std::thread::sleep(std::time::Duration::from_millis(400));
            if !is_running(id) {
                tracing::info!(id, "the client's process has ended");
                return context.post(Event::Abandoned);
            }
        }
    });
}

#[cfg(unix)]
fn is_running(id: i32) -> bool {
    // SAFETY: signal 0 only asks whether the process exists.
    let exists = unsafe { libc::kill(id, 0) } == 0
        || std::io::Error::last_os_error().raw_os_error() == Some(libc::EPERM);
    // A process that has ended goes on existing until its own parent collects it.
    let is_zombie = |status: String| status.rsplit_once(") ").is_some_and(|s| s.1.starts_with('Z'));
    exists && !std::fs::read_to_string(format!("/proc/{id}/stat")).is_ok_and(is_zombie)
}

#[cfg(not(unix))]
pub fn watch_output(_: &Arc<Context>) {}

#[cfg(not(unix))]
pub fn watch_process(_: i32, _: &Arc<Context>) {}
