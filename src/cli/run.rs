//! `nearopt run`.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;

use super::exit::Exit;
use super::output::printable;
use super::{signals, solution_files, terminal};
use crate::api::{Error, ErrorKind, Settings, is_same_file};
use crate::jobs::{FILE_NAME, Job, JobError, JobFile, JobPath, Span};

#[derive(Args)]
pub struct Run {
    /// Each [[job]] in it has a graph, and any long flags of solve as keys
    #[arg(default_value = FILE_NAME)]
    file: PathBuf,
}

impl Run {
    pub fn run(self, settings: &Settings) -> Result<Exit, Error> {
        let text = solution_files::parse(&self.file, settings, |it| Ok(it.text.to_string()))?;
        let place = |span: &Span| {
            let line = text[..span.start].matches('\n').count() + 1;
            format!("{}: line {line}", self.file.display())
        };
        let folder = self.file.parent().unwrap_or(Path::new(""));
        let JobFile { jobs, mut errors } = JobFile::parse(&text, folder, settings);
        errors.extend(overwritten(&jobs, &settings.resolve(&self.file)?));
        for JobError { span, message } in &errors {
            terminal::print_error(&format!("{}: {}", place(span), printable(message)));
        }
        if !errors.is_empty() {
            return Ok(Exit::BadInput);
        }
        if jobs.is_empty() {
            let advice = "there is no job; add a line [[job]], then its `graph` and `problem`";
            return Err(Error::new(ErrorKind::Parse, advice).at(self.file.display()));
        }
        let mut exit = Exit::Success;
        for (number, job) in (1..).zip(&jobs) {
            if jobs.len() > 1 {
                let graph = job.flags.input.file.display();
                writeln!(std::io::stderr(), "job {number} of {}: {graph}", jobs.len()).ok();
            }
            let mut flags = job.flags.clone();
            // A job that goes on from its own output has nothing to go on from at its first run.
            let output = flags.output.as_deref();
            flags.start.take_if(|start| {
                !start.exists() && output.is_some_and(|it| is_same_file(it, start))
            });
            let outcome = flags.run(settings).map_err(|error| {
                let span = job.span_of(&error);
                error.at(place(&span))
            })?;
            if signals::end_search() {
                return Ok(Exit::Interrupted);
            }
            if let Exit::Unmet = outcome {
                exit = outcome;
            }
            terminal::warnings().clear();
        }
        Ok(exit)
    }
}

/// The outputs that would replace the job file, or a file of an earlier job. One that its own job
/// also reads is a step of a chain, which `solve` allows or refuses.
fn overwritten(jobs: &[Job], job_file: &Path) -> Vec<JobError> {
    let mut errors = Vec::new();
    for (position, job) in jobs.iter().enumerate() {
        for output in job.files.iter().filter(|it| it.is_written() && !it.is_standard_stream()) {
            let is_same = |other: &&JobPath| is_same_file(&other.path, &output.path);
            let is_read = job.files.iter().filter(is_same).any(|own| !own.is_written());
            let earlier = (1..).zip(&jobs[..position]).find_map(|(number, other)| {
                let used = other.files.iter().find(is_same).filter(|_| !is_read)?;
                Some(format!("the `{}` of job {number}", used.key))
            });
            let itself = is_same_file(job_file, &output.path).then(|| "this job file".into());
            errors.extend(itself.or(earlier).map(|victim| JobError {
                span: output.span.clone(),
                message: format!("`{}` would overwrite {victim}; give another file", output.key),
            }));
        }
    }
    errors
}
