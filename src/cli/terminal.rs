//! What a person sees while a command works: warnings and a progress bar.

use std::io::{IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressState, ProgressStyle};

use crate::api::{Message, Warning};

/// Those printed so far, in the command line's words.
static WARNINGS: Mutex<Vec<Warning>> = Mutex::new(Vec::new());

/// Prints a warning, and keeps it for `--json`.
pub fn pass_on(warning: &Warning) {
    let text = warning.message.command_line();
    let mut printed = warnings();
    // An output that is written several times has the same warnings each time.
    if printed.iter().all(|earlier| earlier.message.command_line() != text) {
        writeln!(std::io::stderr(), "warning: {text}").ok();
        printed.push(Warning { message: text.into(), ..*warning });
    }
}

pub fn warn(kind: &'static str, message: impl Into<Message>) {
    pass_on(&Warning { kind, message: message.into(), count: None });
}

pub fn warnings() -> MutexGuard<'static, Vec<Warning>> {
    WARNINGS.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn print_error(text: &str) {
    writeln!(std::io::stderr(), "error: {text}").ok();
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
