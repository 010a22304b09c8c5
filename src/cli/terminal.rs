//! What a person sees and does while a command works: warnings, a progress bar, Ctrl-C.

use std::io::{IsTerminal, Write};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressState, ProgressStyle};

use super::Exit;
use super::arguments::with_flag_names;
use crate::control::Control;

pub fn warn(message: &str) {
    writeln!(std::io::stderr(), "warning: {}", with_flag_names(message)).ok();
}

/// A bar for work with a time limit, and otherwise a spinner; nothing unless on a terminal.
pub struct Activity(ProgressBar);

const BAR_WIDTH: usize = 24;

impl Activity {
    pub fn start(message: &'static str, time_limit: Option<Duration>) -> Self {
        if !std::io::stderr().is_terminal() {
            return Activity(ProgressBar::hidden());
        }
        let gauge = move |state: &ProgressState, out: &mut dyn std::fmt::Write| {
            if let Some(limit) = time_limit {
                let share = state.elapsed().div_duration_f64(limit).min(1.0);
                let filled = "#".repeat((share * BAR_WIDTH as f64) as usize);
                write!(out, "[{filled:-<BAR_WIDTH$}] ").ok();
            }
        };
        let style = ProgressStyle::with_template("{spinner} {gauge}{elapsed} {wide_msg}");
        let style = style.expect("the template is valid").with_key("gauge", gauge);
        let bar = ProgressBar::new_spinner().with_style(style).with_message(message);
        bar.enable_steady_tick(Duration::from_millis(100));
        Activity(bar)
    }

    /// A way for any thread to say what is going on, if anyone would see it.
    pub fn label(&self) -> Option<impl Fn(String) + Send + Sync + use<>> {
        let bar = self.0.clone();
        (!bar.is_hidden()).then_some(move |message| bar.set_message(message))
    }
}

impl Drop for Activity {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

/// A control that stops after `time_limit` or at Ctrl-C. A second Ctrl-C ends the process.
pub fn interruptible(time_limit: Option<Duration>) -> Control {
    let control = Control::default();
    let interrupted = control.clone();
    let handler = move || {
        if interrupted.is_cancelled() {
            signal_hook::low_level::exit(Exit::Interrupted as i32);
        }
        interrupted.cancel();
    };
    // SAFETY: the handler only reads and sets an atomic flag, and calls `_exit`.
    // Should it not be installed, Ctrl-C just ends the process as usual.
    unsafe { signal_hook::low_level::register(signal_hook::consts::SIGINT, handler) }.ok();
    time_limit.map(|limit| Instant::now() + limit).into_iter().fold(control, Control::with_deadline)
}

pub fn exit_after(control: &Control) -> Exit {
    if control.is_cancelled() { Exit::Interrupted } else { Exit::Success }
}
