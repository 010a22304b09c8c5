//! All that the editor's thread knows, and bringing it up to date with the files.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::Sender;
use gen_lsp_types::{Position, PublishDiagnosticsParams, Uri};

use super::client::Client;
use super::files::Files;
use super::findings::{Finding, Place};
use super::job_files::{JobFiles, JobKey};
use super::open_job::OpenJob;
use super::progress::Announcement;
use super::reading::Source;
use super::text::Text;
use super::thread::Tasks;
use super::waiting::Waiting;
use crate::api::{Mention, VertexRow};
use crate::server::daemon::Daemon;
use crate::server::request::Request;
use crate::server::schedule::{Event, GraphContext};

/// How often the files on disk are looked at. Not every editor can watch them for us.
const POLL_INTERVAL: Duration = Duration::from_millis(500);

pub struct Workspace {
    pub daemon: Arc<Daemon>,
    pub events: Sender<Event>,
    pub tasks: Tasks,
    pub client: Client,
    pub files: Files,
    job_files: JobFiles,
    /// The errors in job files and options.
    job_errors: Vec<Finding>,
    pub jobs: BTreeMap<JobKey, OpenJob>,
    /// The graphs that it has put in the store.
    pub graph_names: BTreeSet<String>,
    pub solves: Vec<Announcement>,
    pub waiting: Vec<Waiting>,
    /// Notifications count as unanswered until their diagnostics are out, which holds up an exit.
    pub notifications: Vec<Request>,
    /// Whether diagnostics, hints or lenses may be out of date.
    pub has_changed: bool,
    pub is_stopping: bool,
    last_number: u64,
}

/// An open document, in the job that says how it is read.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub path: &'a PathBuf,
    pub text: &'a Text,
    pub job: &'a OpenJob,
    /// Absent if reading did not get as far as this file.
    pub source: Option<&'a Source>,
}

impl<'a> View<'a> {
    pub fn mention_at(&self, position: Position) -> Option<(&'a Source, &'a Mention)> {
        let (source, offset) = self.source.zip(self.text.exact_offset(position))?;
        Some((source, source.positions.mention_at(offset)?))
    }

    /// In a table with a row for each vertex.
    pub fn row_at(&self, offset: usize) -> Option<&'a VertexRow> {
        self.source?
            .positions
            .rows
            .iter()
            .find(|row| row.span.start <= offset && offset <= row.span.end)
    }
}

impl Workspace {
    pub fn new(daemon: Arc<Daemon>, events: Sender<Event>, tasks: Tasks, client: Client) -> Self {
        Workspace {
            daemon,
            events,
            tasks,
            client,
            files: Files::default(),
            job_files: JobFiles::default(),
            job_errors: Vec::new(),
            jobs: BTreeMap::new(),
            graph_names: BTreeSet::new(),
            solves: Vec::new(),
            waiting: Vec::new(),
            notifications: Vec::new(),
            has_changed: false,
            is_stopping: false,
            last_number: 0,
        }
    }

    pub fn next_number(&mut self) -> u64 {
        self.last_number += 1;
        self.last_number
    }

    /// A request of the server's own, through which its work is queued, cancelled and reported.
    pub fn own_request(&self) -> Request {
        self.daemon.requests.open(None, 0, Instant::now(), None)
    }

    pub fn context(&self, graph: &str) -> GraphContext {
        GraphContext {
            graph: graph.into(),
            daemon: self.daemon.clone(),
            events: self.events.clone(),
        }
    }

    /// The first job that reads `path`.
    pub fn job_of(&self, path: &Path) -> Option<&OpenJob> {
        self.jobs.values().find(|job| job.paths().any(|own| own == path))
    }

    pub fn view(&self, uri: &Uri) -> Option<View<'_>> {
        let path = self.files.path_of(uri.as_ref())?;
        let job = self.job_of(path)?;
        let source = job.sources().find(|source| source.path == *path);
        Some(View { path, text: &self.files.open[path].text, job, source })
    }

    /// When [`Workspace::catch_up`] is due, if no message comes first.
    pub fn next_check(&self) -> Instant {
        let solves = self.solves.iter().filter_map(|solve| solve.due);
        let waiting = self.waiting.iter().map(|waiting| waiting.deadline);
        solves.chain(waiting).fold(Instant::now() + POLL_INTERVAL, Instant::min)
    }

    pub fn catch_up(&mut self) {
        let notifications = std::mem::take(&mut self.notifications);
        self.refresh();
        notifications.iter().for_each(|notification| notification.succeed(&()));
        self.announce_long_solves();
        self.answer_waiting();
    }

    pub fn stop(&mut self) {
        self.is_stopping = true;
        self.catch_up();
        self.cancel_solves();
    }

    /// Reads what has changed, sends the diagnostics, and then starts on the solves.
    pub fn refresh(&mut self) {
        let membership =
            self.job_files.membership(&self.files, &self.client, &self.daemon.settings);
        self.has_changed |= membership.findings != self.job_errors;
        self.job_errors = membership.findings;
        let mut earlier = std::mem::take(&mut self.jobs);
        for (key, definition) in membership.definitions {
            let (is_new, mut job) = match earlier.remove(&key) {
                Some(mut job) if Rc::ptr_eq(&job.definition, &definition) => {
                    (job.refresh(&self.files), job)
                }
                redefined => {
                    let stored = redefined.map(|job| job.stored).unwrap_or_default();
                    (true, OpenJob::new(definition, stored, &self.files))
                }
            };
            if is_new {
                (job.revision, self.has_changed) = (self.next_number(), true);
            }
            self.jobs.insert(key, job);
        }
        for mut closed in earlier.into_values() {
            closed.stored.end_solve();
            closed.command.inspect(|solve| solve.cancel());
            self.has_changed = true;
        }
        if std::mem::take(&mut self.has_changed) {
            self.publish();
            self.update_store();
            if !self.is_stopping && !self.files.open.is_empty() {
                self.client.refresh_views();
            }
        }
    }

    fn publish(&mut self) {
        let mut paths: Vec<PathBuf> = self.files.open.keys().cloned().collect();
        // The document that is being typed in comes first.
        paths.sort_by_key(|path| self.files.open[path].published.is_some());
        for path in paths {
            let diagnostics =
                self.findings_in(&path).iter().map(|it| it.diagnostic(&self.files)).collect();
            let open = self.files.open.get_mut(&path).expect("it was listed above");
            if open.published.as_ref() != Some(&diagnostics) {
                let (uri, version) = (open.uri.clone(), Some(open.version));
                let params = PublishDiagnosticsParams { uri, version, diagnostics };
                self.client.notify("textDocument/publishDiagnostics", &params);
                open.published = Some(params.diagnostics);
            }
        }
    }

    fn findings_in(&self, path: &Path) -> Vec<Finding> {
        let is_here = |finding: &&Finding| finding.place.path == path;
        let mut findings: Vec<Finding> = self.job_errors.iter().filter(is_here).cloned().collect();
        let text = &self.files.open[path].text;
        for job in self.jobs.values() {
            // Two jobs that read a file alike find the same in it.
            let known = findings.len();
            for finding in job.findings().filter(is_here) {
                if !findings[..known].contains(finding) {
                    findings.push(finding.clone());
                }
            }
            // What is wrong with a closed file shows in the job's open ones.
            let is_closed = |it: &&Finding| !self.files.open.contains_key(&it.place.path);
            let Some(fault) = job.first_fault().or(job.stored.findings.last()).filter(is_closed)
            else {
                continue;
            };
            let span = match job.definition.job.files.iter().find(|it| it.path == fault.place.path)
            {
                Some(named) if job.definition.text.is_some() && job.definition.key.0 == path => {
                    named.span.clone()
                }
                _ if job.paths().any(|own| own == path) => text.line_at(0),
                _ => continue,
            };
            findings.push(fault.seen_from(Place { path: path.into(), range: text.range(&span) }));
        }
        findings
    }
}
