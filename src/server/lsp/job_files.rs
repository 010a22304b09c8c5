//! Which jobs a document belongs to: those of the nearest `nearopt.toml`, or else one of its own.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use gen_lsp_types::Range;

use super::client::Client;
use super::files::{Files, Stamp};
use super::findings::{Finding, Place};
use super::reading::Reading;
use super::text::Text;
use crate::api::{self, Error, ErrorKind, Palette, Settings};
use crate::jobs::{FILE_NAME, Job, JobError, JobFile};

/// A job's file and its number there or, for a document in no job, that document and 0.
pub type JobKey = (PathBuf, usize);

/// A job, and where it comes from.
pub struct Definition {
    pub key: JobKey,
    pub job: Job,
    /// Confined to the workspace.
    pub settings: Settings,
    /// The text of its job file, if it has one.
    pub text: Option<Rc<Text>>,
}

impl Definition {
    /// Whether `path` is one of its files, read or written.
    pub fn names(&self, path: &Path) -> bool {
        self.job.flags.input.file == path || self.job.files.iter().any(|file| file.path == path)
    }
}

/// The jobs of a job file, or the one job of a document that is in none.
#[derive(Default)]
struct Jobs {
    definitions: Vec<Rc<Definition>>,
    errors: Vec<Finding>,
}

/// What jobs were made from: the stamp of their file, if they have one, and their root.
type Inputs = (Option<Stamp>, Option<PathBuf>);

#[derive(Default)]
pub struct JobFiles {
    /// By job file or by document.
    known: BTreeMap<PathBuf, (Inputs, Rc<Jobs>)>,
}

/// What the open documents belong to.
#[derive(Default)]
pub struct Membership {
    /// In the order of their files.
    pub definitions: BTreeMap<JobKey, Rc<Definition>>,
    /// The errors in job files, and in the documents whose job they leave unknown.
    pub findings: Vec<Finding>,
}

impl JobFiles {
    pub fn membership(
        &mut self,
        files: &Files,
        client: &Client,
        settings: &Settings,
    ) -> Membership {
        let (mut membership, mut earlier) =
            (Membership::default(), std::mem::take(&mut self.known));
        let mut jobs_of =
            |path: &Path, stamp, root: Option<PathBuf>, make: &dyn Fn(&Settings) -> Jobs| {
                let known = self.known.remove(path).or(earlier.remove(path));
                let jobs = match known.filter(|known| known.0 == (stamp, root.clone())) {
                    Some((.., jobs)) => jobs,
                    None => {
                        let folder = root.clone().or(path.parent().map(Path::to_owned));
                        Rc::new(make(&Settings { root: folder, ..settings.clone() }))
                    }
                };
                self.known.insert(path.into(), ((stamp, root), jobs.clone()));
                jobs
            };
        for (path, open) in &files.open {
            let root = root_for(path, client, settings);
            let top =
                || Place { path: path.clone(), range: open.text.range(&open.text.line_at(0)) };
            let folders = path.ancestors().skip(1).filter(|_| path.is_absolute());
            let nearest = folders
                .take_while(|folder| root.as_ref().is_none_or(|root| folder.starts_with(root)))
                .map(|folder| folder.join(FILE_NAME))
                .map(|file| (files.stamp(&file), file))
                .find(|(stamp, _)| matches!(stamp, Stamp::Open(_) | Stamp::OnDisk(..)));
            let mut jobs = Rc::default();
            if let Some((stamp, file)) = &nearest {
                jobs = jobs_of(file, Some(*stamp), root.clone(), &|it| read(file, files, it));
            }
            let is_in_a_job = jobs.definitions.iter().any(|definition| definition.names(path));
            // An editor that sends the job file may send other TOML files too.
            if path.extension().is_some_and(|extension| extension == "toml") {
                membership
                    .findings
                    .extend(jobs.errors.iter().filter(|it| it.place.path == *path).cloned());
                continue;
            } else if let Some(error) = jobs.errors.first().filter(|_| !is_in_a_job) {
                membership.findings.push(error.seen_from(top()));
                continue;
            } else if !is_in_a_job {
                jobs = jobs_of(path, None, root, &|it| of_options(path, client, it));
                let at_top = |error: &Finding| Finding { place: top(), ..error.clone() };
                membership.findings.extend(jobs.errors.iter().map(at_top));
            }
            let own = jobs.definitions.iter().filter(|definition| definition.names(path));
            membership.definitions.extend(own.map(|it| (it.key.clone(), it.clone())));
        }
        membership
    }
}

/// The folder that the jobs of `path` are confined to. With none, that is their own folder.
fn root_for(path: &Path, client: &Client, settings: &Settings) -> Option<PathBuf> {
    let is_allowed = |folder: &Path| settings.root.as_ref().is_none_or(|it| folder.starts_with(it));
    let holds = |folder: &&PathBuf| !path.is_absolute() || path.starts_with(folder);
    let folders = client.folders.iter().filter(holds).filter(|folder| is_allowed(folder));
    folders.min().or(settings.root.as_ref()).cloned()
}

fn read(path: &PathBuf, files: &Files, settings: &Settings) -> Jobs {
    let reading = Reading::new([path], files, settings, |_| {
        let text = match files.open.get(path) {
            Some(open) => open.text.content.clone(),
            None => api::read_contents(api::Source::Path(path), &settings.limits)?.0.text.into(),
        };
        Ok((Rc::new(Text::new(text)), Vec::new()))
    });
    let Ok(text) = reading.outcome else {
        return Jobs { errors: reading.findings, ..Jobs::default() };
    };
    let folder = path.parent().expect("it was joined to a folder");
    let JobFile { jobs, mut errors } = JobFile::parse(&text.content, folder, settings);
    let mut definitions = Vec::new();
    for (number, job) in jobs.into_iter().enumerate() {
        match misfit(&job) {
            Some(error) => errors.push(JobError {
                span: job.span_of(&error),
                message: error.message().for_job_file(),
            }),
            None => {
                let (key, settings, text) =
                    ((path.clone(), number), settings.clone(), Some(text.clone()));
                definitions.push(Rc::new(Definition { key, job, settings, text }));
            }
        }
    }
    let finding = |JobError { span, message }| {
        let place = Place { path: path.clone(), range: text.range(&span) };
        Finding::of_error(place, ErrorKind::InvalidArgument, message)
    };
    Jobs { definitions, errors: errors.into_iter().map(finding).collect() }
}

/// Why the job's options do not go together.
fn misfit(job: &Job) -> Option<Error> {
    let any_colors = job.flags.problem_flags.colors_path.as_ref().and(Palette::numbered(1).ok());
    job.flags.options(any_colors).into_query(String::new()).err()
}

/// Relative paths start at the workspace's folder.
fn of_options(path: &Path, client: &Client, settings: &Settings) -> Jobs {
    let folder = settings.root.as_deref().unwrap_or(Path::new(""));
    let checked = |job| match misfit(&job) {
        Some(error) => Err(vec![JobError { span: 0..0, message: error.message().for_job_file() }]),
        None => Ok(job),
    };
    match Job::from_options(client.options(), path, folder, settings).and_then(checked) {
        // The options may name this document as the pins or the plan of the others.
        Ok(job) if job.files.iter().any(|file| file.path == path) => Jobs::default(),
        Ok(job) => {
            let (key, settings) = ((path.into(), 0), settings.clone());
            let definitions = vec![Rc::new(Definition { key, job, settings, text: None })];
            Jobs { definitions, errors: Vec::new() }
        }
        Err(errors) => {
            let finding = |error: JobError| {
                let place = Place { path: path.into(), range: Range::default() };
                let message = format!("initializationOptions: {}", error.message);
                Finding::of_error(place, ErrorKind::InvalidArgument, message)
            };
            Jobs { errors: errors.into_iter().map(finding).collect(), ..Jobs::default() }
        }
    }
}
