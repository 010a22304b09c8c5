//! Notices that the client is gone, even while there is nothing to write to it.

use std::time::Duration;

use sysinfo::{Pid, ProcessRefreshKind, ProcessStatus, ProcessesToUpdate, System};

use crate::server::thread::spawn;

const POLL_INTERVAL: Duration = Duration::from_millis(400);

/// Calls `on_closed` when the other end of standard output is closed.
pub fn watch_output(on_closed: impl FnOnce() + Send + 'static) {
    watch("output-watchdog", super::stdio::is_output_closed, on_closed);
}

/// Calls `on_ended` when the process `id` ends.
pub fn watch_process(id: i32, on_ended: impl FnOnce() + Send + 'static) {
    // Where not even this process can be seen, as without /proc, a missing one proves nothing.
    let has_ended = move || !is_running(id) && is_running(std::process::id() as i32);
    watch("process-watchdog", has_ended, on_ended);
}

fn watch(
    name: &'static str,
    is_gone: impl Fn() -> bool + Send + 'static,
    on_gone: impl FnOnce() + Send + 'static,
) {
    spawn(name, move || {
        loop {
            std::thread::sleep(POLL_INTERVAL);
            if is_gone() {
                tracing::info!(name, "the client is gone");
                return on_gone();
            }
        }
    });
}

pub fn is_running(id: i32) -> bool {
    let (id, mut system) = (Pid::from_u32(id as u32), System::new());
    let nothing = ProcessRefreshKind::nothing().without_tasks();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[id]), true, nothing);
    // A process that has ended goes on existing until its own parent collects it.
    system.process(id).is_some_and(|process| process.status() != ProcessStatus::Zombie)
}
