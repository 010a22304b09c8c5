//! Progress in the editor for the solves that the server starts by itself, once one takes long.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use serde_json::json;

use super::files::name_of;
use super::workspace::Workspace;
use crate::server::progress::Token;
use crate::server::request::{Request, RequestState};
use crate::server::schedule::Event;

/// A shorter solve shows no progress, which would only flicker.
const QUIET_TIME: Duration = Duration::from_millis(300);

pub struct Announcement {
    request: Arc<RequestState>,
    token: String,
    title: String,
    /// `None` once the editor has been told.
    pub due: Option<Instant>,
}

impl Workspace {
    /// Call this before the solve of `request` starts.
    pub fn announce(&mut self, request: &Request, file: &Path) {
        let (token, title) =
            (format!("nearopt-solve-{}", self.next_number()), format!("Solving {}", name_of(file)));
        request.prepare_progress(Token::Text(token.clone()));
        let due = self.client.can("/window/workDoneProgress").then(|| Instant::now() + QUIET_TIME);
        self.solves.push(Announcement { request: request.state(), token, title, due });
    }

    pub fn announce_long_solves(&mut self) {
        self.solves.retain(|solve| !solve.request.is_answered());
        for solve in &mut self.solves {
            if solve.due.take_if(|due| *due <= Instant::now()).is_some() {
                let (request, title) = (solve.request.clone(), solve.title.clone());
                let begin = move |workspace: &mut Workspace, _| {
                    request.show_progress(&title);
                    Event::ReportProgress(request).send(&workspace.events);
                };
                let params = json!({"token": solve.token});
                self.client.request(
                    "window/workDoneProgress/create",
                    Some(params),
                    Some(Box::new(begin)),
                );
            }
        }
    }

    /// The user has seen enough: the solve ends with its best so far.
    pub fn finish_solve(&self, token: &str) {
        self.solves.iter().filter(|solve| solve.token == token).for_each(|it| it.request.finish());
    }

    pub fn cancel_solves(&mut self) {
        self.solves.drain(..).for_each(|solve| solve.request.cancel());
    }
}
