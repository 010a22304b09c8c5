//! Requests that wait for a solve, but never for long: an editor may be holding still for them.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use gen_lsp_types::Uri;

use super::documents::DocumentParams;
use super::workspace::Workspace;
use crate::api::{Error, ErrorKind};
use crate::server::methods::Call;
use crate::server::request::{Phase, RequestState};

pub const PATIENCE: Duration = Duration::from_secs(2);

pub type Handler = fn(&mut Workspace, &Call) -> Result<(), Error>;

pub struct Waiting {
    pub deadline: Instant,
    pub call: Call,
    pub awaited: Awaited,
    pub then: Handler,
}

pub enum Awaited {
    /// That of a document, which had this revision when the request came.
    Solution(PathBuf, u64),
    /// The solve that the request has started. It answers the request if it ends in time.
    Command(Arc<RequestState>),
}

impl Workspace {
    /// Runs `then` once the request's document has a solution to show, from its plan or a solve.
    pub fn when_shown(&mut self, call: &Call, then: Handler) -> Result<(), Error> {
        self.refresh();
        let uri = call.params::<DocumentParams>()?.text_document.uri;
        match self.view(&uri).is_some_and(|view| view.job.plan.is_some()) {
            true => then(self, call),
            false => self.when_solved(&uri, call, then),
        }
    }

    /// Runs `then` once the document's job is solved. If that takes long, it runs without the
    /// solution, and the editor is later told to ask again.
    pub fn when_solved(&mut self, uri: &Uri, call: &Call, then: Handler) -> Result<(), Error> {
        self.refresh();
        let Some(path) = self.files.path_of(uri.as_ref()).filter(|it| self.is_solving(it)) else {
            return then(self, call);
        };
        let awaited = Awaited::Solution(path.clone(), self.files.open[path].revision);
        self.waiting.push(Waiting {
            deadline: Instant::now() + PATIENCE,
            call: call.clone(),
            awaited,
            then,
        });
        Ok(())
    }

    fn is_solving(&self, path: &Path) -> bool {
        self.job_of(path).is_some_and(|job| job.stored.is_pending())
    }

    pub fn answer_waiting(&mut self) {
        for waiting in std::mem::take(&mut self.waiting) {
            let Waiting { deadline, call, awaited, then } = &waiting;
            let outcome = match awaited {
                Awaited::Command(solve) if call.request.phase() == Phase::Failed => {
                    solve.cancel();
                    Ok(())
                }
                _ if call.request.is_answered() => Ok(()),
                Awaited::Solution(path, revision)
                    if self.files.open.get(path).is_some_and(|open| open.revision != *revision) =>
                {
                    Err(Error::new(ErrorKind::StaleVersion, "the document has changed; ask again"))
                }
                Awaited::Solution(path, _) if !self.is_solving(path) => then(self, call),
                _ if *deadline <= Instant::now() || self.is_stopping => then(self, call),
                _ => {
                    self.waiting.push(waiting);
                    continue;
                }
            };
            outcome.unwrap_or_else(|error| call.request.fail(error));
        }
    }
}
