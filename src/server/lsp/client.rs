//! The editor: what it can do, and the messages that the server sends it unasked.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use gen_lsp_types::{MessageType, ShowMessageParams};
use serde::Serialize;
use serde_json::Value;

use super::files::file_path;
use super::workspace::Workspace;
use crate::server::daemon::Daemon;

/// Starts the id of each request that the server sends.
pub const REQUEST_PREFIX: &str = "nearopt-";

/// Takes a request's `result`.
pub type OnResult = Box<dyn FnOnce(&mut Workspace, Value)>;

pub struct Client {
    daemon: Arc<Daemon>,
    /// The params of `initialize`. They stay JSON, since Neovim writes an empty object as `[]`.
    params: Value,
    /// The folders of the workspace.
    pub folders: Vec<PathBuf>,
    request_count: u64,
    pub awaited: BTreeMap<String, OnResult>,
}

impl Client {
    pub fn new(daemon: Arc<Daemon>, params: Value) -> Self {
        let listed = params["workspaceFolders"].as_array().into_iter().flatten();
        let uris = listed.map(|folder| &folder["uri"]).chain([&params["rootUri"]]);
        let folders = uris.filter_map(|uri| file_path(uri.as_str()?)).collect();
        Client { daemon, params, folders, request_count: 0, awaited: BTreeMap::new() }
    }

    pub fn options(&self) -> &Value {
        &self.params["initializationOptions"]
    }

    /// The capability at a JSON pointer, such as `/window/workDoneProgress`.
    pub fn capability(&self, pointer: &str) -> &Value {
        self.params["capabilities"].pointer(pointer).unwrap_or(&Value::Null)
    }

    pub fn can(&self, pointer: &str) -> bool {
        !matches!(self.capability(pointer), Value::Null | Value::Bool(false))
    }

    pub fn notify(&self, method: &str, params: &impl Serialize) {
        self.daemon.outbox().notify(method, params);
    }

    pub fn show(&self, kind: MessageType, message: String) {
        self.notify("window/showMessage", &ShowMessageParams { kind, message });
    }

    /// `on_result` is not called if the editor answers with an error.
    pub fn request(&mut self, method: &str, params: Option<Value>, on_result: Option<OnResult>) {
        self.request_count += 1;
        let id = format!("{REQUEST_PREFIX}{}", self.request_count);
        let params = params.map_or(String::new(), |params| format!(r#","params":{params}"#));
        let message = format!(r#"{{"jsonrpc":"2.0","id":"{id}","method":"{method}"{params}}}"#);
        self.awaited.extend(on_result.map(|on_result| (id, on_result)));
        self.daemon.outbox().send(message.into_bytes());
    }

    /// Has the editor ask again for the hints and lenses that it shows.
    pub fn refresh_views(&mut self) {
        for view in ["inlayHint", "codeLens"] {
            if self.can(&format!("/workspace/{view}/refreshSupport")) {
                self.request(&format!("workspace/{view}/refresh"), None, None);
            }
        }
    }
}
