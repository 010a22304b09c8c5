//! The Language Server Protocol, translated to `api` and the store. `docs/editors.md` says what a
//! user gets.
//!
//! One `thread` owns the `workspace`, and takes the editor's messages in order. A change to a
//! document is only noted. Before the next request, or when no message waits, each `open_job` reads
//! those of its files that have changed, the diagnostics go out, and the graph goes to the `store`,
//! where its solution is repaired. No solve runs on this thread.

mod actions;
mod client;
mod commands;
mod completion;
mod documents;
mod edits;
mod faults;
mod files;
mod findings;
mod hover;
mod job_files;
mod lens;
mod open_job;
mod pin_edits;
mod plan;
mod plan_edits;
mod progress;
mod reading;
mod references;
mod rename;
mod replan;
mod store;
mod text;
mod thread;
mod vertices;
mod waiting;
mod words;
mod workspace;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

pub use thread::EditorThread;
pub use waiting::Handler;
use workspace::Workspace;

use super::methods::{Call, Method, Signature};
use crate::api::Error;

const fn method(name: &'static str, handler: Handler) -> Method {
    Signature::of::<()>(name, "").in_editor(handler)
}

/// The OpenRPC document leaves these to the specification of the LSP.
pub static METHODS: &[Method] = &[
    method("textDocument/didOpen", documents::open),
    method("textDocument/didChange", documents::change),
    method("textDocument/didClose", documents::close),
    method("workspace/didChangeWatchedFiles", documents::noted),
    method("workspace/didChangeWorkspaceFolders", documents::change_folders),
    method("textDocument/hover", |it, call| {
        it.when_shown(call, |it, call| it.answer(call, hover::hover))
    }),
    method("textDocument/inlayHint", |it, call| {
        it.when_shown(call, |it, call| it.answer(call, lens::hints))
    }),
    method("textDocument/codeAction", |it, call| {
        it.when_shown(call, |it, call| it.answer(call, actions::actions))
    }),
    method("textDocument/codeLens", |it, call| {
        let uri = call.params::<documents::DocumentParams>()?.text_document.uri;
        it.when_solved(&uri, call, |it, call| it.answer(call, lens::lenses))
    }),
    method("textDocument/completion", |it, call| it.answer(call, completion::complete)),
    method("textDocument/references", |it, call| it.answer(call, references::references)),
    method("textDocument/prepareRename", |it, call| it.answer(call, rename::prepare)),
    method("textDocument/rename", |it, call| {
        it.refresh();
        call.request.answer(rename::rename(it, call.params()?));
        Ok(())
    }),
    method("nearopt/vertices", vertices::vertices),
    method("workspace/executeCommand", commands::execute),
    method("window/workDoneProgress/cancel", |it, call| {
        #[derive(Deserialize)]
        struct Params {
            token: String,
        }
        it.finish_solve(&call.params::<Params>()?.token);
        call.request.succeed(&());
        Ok(())
    }),
];

/// The members that `initialize` adds to `capabilities`.
pub fn capabilities() -> Value {
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": {"openClose": true, "change": 2},
        "hoverProvider": true,
        "referencesProvider": true,
        "renameProvider": {"prepareProvider": true},
        "completionProvider": {"triggerCharacters": [",", ";", "\t"]},
        "inlayHintProvider": true,
        "codeLensProvider": {"resolveProvider": false},
        "codeActionProvider": {"codeActionKinds": ["quickfix", "refactor", "refactor.rewrite"]},
        "executeCommandProvider": {"commands": commands::Action::ALL.map(commands::Action::name)},
        "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
    })
}

impl Workspace {
    fn answer<P: DeserializeOwned, R: Serialize>(
        &mut self,
        call: &Call,
        answer: fn(&Workspace, P) -> R,
    ) -> Result<(), Error> {
        self.refresh();
        call.request.succeed(&answer(self, call.params()?));
        Ok(())
    }
}
