//! A job: how a graph is read, what is solved, and where the result goes.
//!
//! [`Solve`] is the one definition. The command line fills it from flags, [`JobFile`] from a
//! `nearopt.toml`, and [`Job::from_options`] from an editor's settings. Nothing here opens a file.

mod file;
mod input;
mod keys;
mod output;
mod problem;
mod solve;
#[cfg(test)]
mod tests;
mod values;

use std::ops::Range;
use std::path::{Path, PathBuf};

pub use file::{FILE_NAME, JobFile};
pub use input::Input;
pub use output::{Form, Requirement};
pub use problem::ProblemFlags;
pub use solve::Solve;
pub use values::{choice, duration, size};

use crate::api::Error;

/// Bytes of a job file's text. It is empty where there is no text, as for an editor's settings.
pub type Span = Range<usize>;

#[derive(Clone)]
pub struct Job {
    /// Its paths are ready to open: they include the job's folder, and the settings allow them.
    pub flags: Solve,
    /// Every file that the job names, whatever the key.
    pub files: Vec<JobPath>,
    /// Its `[[job]]`.
    pub span: Span,
    keys: Vec<(String, Span)>,
}

#[derive(Clone, Debug)]
pub struct JobPath {
    /// `graph`, or the flag's long name.
    pub key: String,
    pub path: PathBuf,
    pub span: Span,
}

impl JobPath {
    pub fn is_written(&self) -> bool {
        matches!(&*self.key, "output" | "certificate" | "save")
    }

    pub fn is_standard_stream(&self) -> bool {
        self.path == Path::new("-")
    }
}

/// What is wrong with a job, and where.
#[derive(Clone, Debug, PartialEq)]
pub struct JobError {
    pub span: Span,
    pub message: String,
}

impl JobError {
    fn new(span: &Span, message: impl Into<String>) -> Self {
        JobError { span: span.clone(), message: message.into() }
    }
}

impl Job {
    /// The key that an error from running the job calls invalid, or else the whole job.
    pub fn span_of(&self, error: &Error) -> Span {
        let message = error.message().command_line();
        let is_blamed = |key: &str| message.contains(&format!("invalid --{key}:"));
        self.keys
            .iter()
            .find(|(key, _)| is_blamed(key))
            .map_or(&self.span, |(_, span)| span)
            .clone()
    }
}
