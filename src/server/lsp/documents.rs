//! Opening, changing and closing documents. Each only notes the change; reading comes later.

use std::path::PathBuf;

use gen_lsp_types::{
    DidChangeWorkspaceFoldersParams, PublishDiagnosticsParams, Range, TextDocumentIdentifier, Uri,
    VersionedTextDocumentIdentifier,
};
use serde::Deserialize;

use super::files::{OpenDocument, file_path};
use super::text::Text;
use super::workspace::Workspace;
use crate::api::Error;
use crate::server::methods::Call;

/// Any params about one document.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DocumentParams<T = TextDocumentIdentifier> {
    pub text_document: T,
}

pub fn open(workspace: &mut Workspace, call: &Call) -> Result<(), Error> {
    #[derive(Deserialize)]
    struct Item {
        uri: Uri,
        version: i32,
        text: String,
    }
    let Item { uri, version, text } = call.params::<DocumentParams<Item>>()?.text_document;
    let revision = workspace.next_number();
    let files = &mut workspace.files;
    // A document that is no file, or a file that is open under another URI, goes by its URI.
    let path = (files.path_of(uri.as_ref()).cloned())
        .or(file_path(uri.as_ref()).filter(|path| !files.open.contains_key(path)))
        .unwrap_or_else(|| PathBuf::from(uri.as_ref()));
    let (text, published) = (Text::new(text.into()), None);
    let document = OpenDocument { uri, version, text, revision, is_out_of_step: false, published };
    files.open.insert(path, document);
    noted(workspace, call)
}

pub fn change(workspace: &mut Workspace, call: &Call) -> Result<(), Error> {
    // The crate's type would take a change with a faulty range for the whole text.
    #[derive(Deserialize)]
    struct Change {
        range: Option<Range>,
        text: String,
    }
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Params {
        text_document: VersionedTextDocumentIdentifier,
        content_changes: Vec<Change>,
    }
    let uri = call.params::<DocumentParams>()?.text_document.uri;
    let revision = workspace.next_number();
    if let Some(open) = workspace.files.open.values_mut().find(|open| open.uri == uri) {
        (open.revision, open.published) = (revision, None);
        let Ok(Params { text_document, content_changes }) = call.params() else {
            open.is_out_of_step = true;
            return noted(workspace, call);
        };
        open.version = text_document.version;
        for Change { range, text } in content_changes {
            open.is_out_of_step &= range.is_some();
            open.text = match range {
                Some(range) => open.text.edited(range, &text),
                None => Text::new(text.into()),
            };
        }
    }
    noted(workspace, call)
}

pub fn close(workspace: &mut Workspace, call: &Call) -> Result<(), Error> {
    let uri = call.params::<DocumentParams>()?.text_document.uri;
    if let Some(path) = workspace.files.path_of(uri.as_ref()).cloned() {
        workspace.files.open.remove(&path);
        let params = PublishDiagnosticsParams { uri, version: None, diagnostics: Vec::new() };
        workspace.client.notify("textDocument/publishDiagnostics", &params);
    }
    noted(workspace, call)
}

pub fn change_folders(workspace: &mut Workspace, call: &Call) -> Result<(), Error> {
    let DidChangeWorkspaceFoldersParams { event } = call.params()?;
    let [added, removed] = [event.added, event.removed].map(|folders| {
        Vec::from_iter(folders.iter().filter_map(|folder| file_path(folder.uri.as_ref())))
    });
    workspace.client.folders.retain(|folder| !removed.contains(folder));
    workspace.client.folders.extend(added);
    noted(workspace, call)
}

/// Has the files looked at before the notification counts as handled.
pub fn noted(workspace: &mut Workspace, call: &Call) -> Result<(), Error> {
    workspace.has_changed = true;
    workspace.notifications.push(call.request.clone());
    Ok(())
}
