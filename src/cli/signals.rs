//! Signals that stop a command. A search prints and writes its best answer first; anything else
//! ends at once. Neither leaves a half-written file behind.

use std::sync::atomic::{AtomicBool, AtomicI32, Ordering};
use std::sync::{LazyLock, Once};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::low_level;

use super::exit::Exit;
use crate::api::{self, Control};

/// What a signal cancels, once `IS_SEARCHING` is set.
static SEARCH: LazyLock<Control> = LazyLock::new(Control::default);
static IS_SEARCHING: AtomicBool = AtomicBool::new(false);
static HAD_CTRL_C: AtomicBool = AtomicBool::new(false);
/// The signal that the process must end by, or 0.
static PENDING_SIGNAL: AtomicI32 = AtomicI32::new(0);

/// A control that stops after `time_limit`, or at Ctrl-C, SIGTERM or SIGHUP.
pub fn interruptible(time_limit: Option<Duration>) -> Control {
    IS_SEARCHING.store(true, Ordering::Relaxed);
    tracing::debug!("from now on, a signal keeps the best answer so far");
    let deadline = time_limit.map(|limit| Instant::now() + limit);
    deadline.into_iter().fold(SEARCH.clone(), Control::with_deadline)
}

/// Lets a signal end the process at once again. Returns whether one has come already.
pub fn end_search() -> bool {
    IS_SEARCHING.store(false, Ordering::Relaxed);
    SEARCH.is_cancelled()
}

pub fn exit_after(control: &Control) -> Exit {
    if control.is_cancelled() { Exit::Interrupted } else { Exit::Success }
}

/// Takes over the signals. One that cannot be taken over just ends the process as usual.
pub fn listen() {
    static LISTENING: Once = Once::new();
    LISTENING.call_once(install_handlers);
}

/// Removes what other threads are still writing. If SIGTERM or SIGHUP came, ends the process by
/// it, as whoever sent it expects.
pub fn finish() {
    let _no_writers = api::remove_drafts();
    if let signal @ 1.. = PENDING_SIGNAL.load(Ordering::Relaxed) {
        low_level::emulate_default_handler(signal).ok();
    }
}

/// Takes locks, so it must run on a thread of its own.
fn respond_to(signal: i32) {
    if !IS_SEARCHING.load(Ordering::Relaxed) {
        let _no_writers = api::remove_drafts();
        low_level::emulate_default_handler(signal).ok();
    } else if signal != SIGINT {
        // Unlike a second Ctrl-C, a repeat changes nothing: `timeout` and shells send these twice.
        PENDING_SIGNAL.store(signal, Ordering::Relaxed);
    } else if HAD_CTRL_C.swap(true, Ordering::Relaxed) {
        let _no_writers = api::remove_drafts();
        low_level::exit(Exit::Interrupted as i32);
    }
    SEARCH.cancel();
}

#[cfg(unix)]
fn install_handlers() {
    // A file that may grow no larger is then an error to report, instead of the end of the process.
    // SAFETY: ignoring a signal installs no handler.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
    // Under `nohup`, SIGHUP stays ignored. A shell's background job ignores SIGINT, but `kill -INT`
    // must still reach its search.
    let ignores_ctrl_c = is_ignored(SIGINT);
    let wanted = [SIGTERM, libc::SIGHUP].into_iter().filter(|&signal| !is_ignored(signal));
    // The handlers are installed only once the thread exists, and before the command begins.
    let (ready, wait) = std::sync::mpsc::channel::<()>();
    let listener = move || {
        let signals = signal_hook::iterator::Signals::new(wanted.chain([SIGINT]));
        drop(ready);
        let Ok(mut signals) = signals else { return };
        let counts = |&signal: &i32| {
            signal != SIGINT || !ignores_ctrl_c || IS_SEARCHING.load(Ordering::Relaxed)
        };
        signals.forever().filter(counts).for_each(respond_to);
    };
    std::thread::Builder::new().name("signals".into()).stack_size(1 << 16).spawn(listener).ok();
    wait.recv().ok();
}

#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with a null action the call only fills it in.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current);
        current.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn install_handlers() {
    for signal in [SIGINT, SIGTERM] {
        // SAFETY: Windows runs the handler on a new thread, and interrupts no other.
        unsafe { low_level::register(signal, move || respond_to(signal)) }.ok();
    }
}
