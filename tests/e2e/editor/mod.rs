//! The language server, through a scripted editor that keeps its own copy of each document.

mod assignments;
mod documents;
mod plans;
mod typing;

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde_json::{Value, json};

use crate::daemon::{Daemon, Framing, nearopt};

pub struct Editor {
    pub daemon: Daemon,
    pub folder: PathBuf,
    _outer: tempfile::TempDir,
    /// The version and text of each open file.
    open: BTreeMap<String, (i64, String)>,
}

impl Editor {
    /// An editor on a folder that holds `files`.
    pub fn on(files: &[(&str, &str)]) -> Editor {
        let edits = json!({"documentChanges": true, "resourceOperations": ["create"]});
        let capabilities =
            json!({"textDocument": {"codeLens": []}, "workspace": {"workspaceEdit": edits}});
        Editor::with(files, capabilities, json!([]))
    }

    pub fn with(files: &[(&str, &str)], capabilities: Value, options: Value) -> Editor {
        let outer = tempfile::tempdir().unwrap();
        let folder = outer.path().canonicalize().unwrap().join("my plans");
        std::fs::create_dir(&folder).unwrap();
        files.iter().for_each(|(name, text)| std::fs::write(folder.join(name), text).unwrap());
        let daemon = Daemon::from(nearopt(&["lsp", "--stdio"]), Framing::Headers);
        let mut editor = Editor { daemon, folder, _outer: outer, open: BTreeMap::new() };
        let params = json!({"rootUri": editor.uri(""), "capabilities": capabilities, "initializationOptions": options});
        editor.daemon.call("initialize", params);
        editor.daemon.notify("initialized", json!({}));
        editor
    }

    pub fn uri(&self, file: &str) -> String {
        format!("file://{}", self.folder.join(file).display()).replace(' ', "%20")
    }

    fn file_of(&self, uri: &Value) -> String {
        uri.as_str().unwrap().strip_prefix(&self.uri("")).unwrap().into()
    }

    pub fn text(&self, file: &str) -> String {
        let on_disk = || std::fs::read_to_string(self.folder.join(file)).unwrap_or_default();
        self.open.get(file).map_or_else(on_disk, |(_, text)| text.clone())
    }

    pub fn open(&mut self, file: &str) {
        let (uri, text) = (self.uri(file), self.text(file));
        let item = json!({"uri": uri, "languageId": "csv", "version": 0, "text": text});
        self.daemon.notify("textDocument/didOpen", json!({"textDocument": item}));
        self.open.insert(file.into(), (0, text));
    }

    pub fn close(&mut self, file: &str) {
        self.open.remove(file);
        self.daemon
            .notify("textDocument/didClose", json!({"textDocument": {"uri": self.uri(file)}}));
    }

    /// Replaces spans of bytes, one after the other, in one notification.
    pub fn splice(&mut self, file: &str, edits: &[(usize, usize, &str)]) {
        let (uri, (version, text)) = (self.uri(file), self.open.get_mut(file).unwrap());
        let mut changes = Vec::new();
        for &(start, end, new) in edits {
            let range = json!({"start": position(text, start), "end": position(text, end)});
            changes.push(json!({"range": range, "text": new}));
            text.replace_range(start..end, new);
        }
        *version += 1;
        let params =
            json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": changes});
        self.daemon.notify("textDocument/didChange", params);
    }

    pub fn replace(&mut self, file: &str, old: &str, new: &str) {
        let start = self.text(file).find(old).unwrap();
        self.splice(file, &[(start, start + old.len(), new)]);
    }

    /// Asks about the place of the `|` in `marked`, a piece of the file.
    pub fn params_at(&self, file: &str, marked: &str) -> Value {
        let (text, (before, after)) = (self.text(file), marked.split_once('|').unwrap());
        let at = position(&text, text.find(&[before, after].concat()).unwrap() + before.len());
        json!({
            "textDocument": {"uri": self.uri(file)}, "position": at,
            "range": {"start": at, "end": at}, "context": {"diagnostics": [], "includeDeclaration": true},
        })
    }

    pub fn ask(&mut self, method: &str, file: &str, marked: &str) -> Value {
        self.daemon.call(&format!("textDocument/{method}"), self.params_at(file, marked))
    }

    pub fn hover(&mut self, file: &str, marked: &str) -> String {
        self.ask("hover", file, marked)["contents"]["value"].as_str().unwrap_or_default().into()
    }

    pub fn completions(&mut self, file: &str, marked: &str) -> Vec<String> {
        strings(&self.ask("completion", file, marked)["items"], "/label")
    }

    /// The titles of the lenses, once the job is solved.
    pub fn lenses(&mut self, file: &str) -> Vec<String> {
        let params = json!({"textDocument": {"uri": self.uri(file)}});
        strings(&self.daemon.call("textDocument/codeLens", params), "/command/title")
    }

    pub fn hints(&mut self, file: &str) -> Vec<Value> {
        let range = json!({"start": position("", 0), "end": {"line": 1 << 20, "character": 0}});
        let params = json!({"textDocument": {"uri": self.uri(file)}, "range": range});
        serde_json::from_value(self.daemon.call("textDocument/inlayHint", params)).unwrap()
    }

    /// The last diagnostics of `file`, after all that was sent before has been handled.
    pub fn diagnostics(&mut self, file: &str) -> Vec<Value> {
        self.daemon.call("graph/list", json!({}));
        let (uri, version) = (self.uri(file), self.open.get(file).map(|open| open.0));
        let last = self.daemon.unclaimed.iter().rfind(|message| message["params"]["uri"] == uri);
        let params = &last.expect("each version gets diagnostics")["params"];
        assert_eq!(params["version"].as_i64(), version);
        params["diagnostics"].as_array().unwrap().clone()
    }

    /// Each diagnostic's code, and the text that it underlines.
    pub fn underlined(&mut self, file: &str) -> Vec<String> {
        let diagnostics = self.diagnostics(file);
        let shown = |it: &Value| {
            format!("{}: {}", it["code"].as_str().unwrap(), self.covered(file, &it["range"]))
        };
        diagnostics.iter().map(shown).collect()
    }

    pub fn covered(&self, file: &str, range: &Value) -> String {
        let text = self.text(file);
        text[offset(&text, &range["start"])..offset(&text, &range["end"])].into()
    }

    pub fn located(&self, location: &Value) -> String {
        let file = self.file_of(&location["uri"]);
        format!("{file}: {}", self.covered(&file, &location["range"]))
    }

    /// Opens the files of a workspace edit, and makes its changes.
    pub fn apply(&mut self, edit: &Value) {
        for change in edit["documentChanges"].as_array().unwrap() {
            if change["kind"] == "create" {
                std::fs::File::create_new(self.folder.join(self.file_of(&change["uri"]))).unwrap();
                continue;
            }
            let file = self.file_of(&change["textDocument"]["uri"]);
            assert_eq!(
                change["textDocument"]["version"].as_i64(),
                self.open.get(&file).map(|it| it.0)
            );
            if !self.open.contains_key(&file) {
                self.open(&file);
            }
            let (text, edits) = (self.text(&file), change["edits"].as_array().unwrap());
            let at = |edit: &Value, end: &str| offset(&text, &edit["range"][end]);
            let mut spans: Vec<_> = edits
                .iter()
                .map(|it| (at(it, "start"), at(it, "end"), it["newText"].as_str().unwrap()))
                .collect();
            spans.sort_by_key(|span| span.0);
            assert!(spans.is_sorted_by(|a, b| a.1 <= b.0), "edits overlap: {spans:?}");
            spans.reverse();
            self.splice(&file, &spans);
        }
    }

    /// Takes the first code action whose title starts with `title`.
    #[track_caller]
    pub fn act(&mut self, file: &str, marked: &str, title: &str) {
        let actions = self.ask("codeAction", file, marked);
        let is_wanted = |action: &&Value| action["title"].as_str().unwrap().starts_with(title);
        let action = actions.as_array().unwrap().iter().find(is_wanted);
        let action = action.unwrap_or_else(|| panic!("{:?}", strings(&actions, "/title")));
        if action["command"].is_null() {
            return self.apply(&action["edit"]);
        }
        self.daemon.call("workspace/executeCommand", action["command"].clone());
        let params = self.grant("workspace/applyEdit", json!({"applied": true}));
        self.apply(&params["edit"]);
    }

    /// Answers the server's next request of this method, and returns its params.
    pub fn grant(&mut self, method: &str, result: Value) -> Value {
        let mut request = self.daemon.claim(|message| message["method"] == method);
        self.daemon.send_text(
            json!({"jsonrpc": "2.0", "id": request["id"], "result": result}).to_string(),
        );
        request["params"].take()
    }
}

pub fn strings(list: &Value, pointer: &str) -> Vec<String> {
    let string = |item: &Value| item.pointer(pointer).unwrap().as_str().unwrap().into();
    list.as_array().unwrap().iter().map(string).collect()
}

pub fn position(text: &str, offset: usize) -> Value {
    let before = text[..offset].replace("\r\n", "\n").replace('\r', "\n");
    let last = before.rsplit('\n').next().unwrap();
    json!({"line": before.matches('\n').count(), "character": last.encode_utf16().count()})
}

/// The places at which a cursor can stand.
pub fn offsets(text: &str) -> impl Iterator<Item = usize> {
    let is_in_line_end = |at: usize| text[..at].ends_with('\r') && text[at..].starts_with('\n');
    (0..=text.len()).filter(move |&at| text.is_char_boundary(at) && !is_in_line_end(at))
}

pub fn offset(text: &str, wanted: &Value) -> usize {
    let key = |it: &Value| (it["line"].as_u64(), it["character"].as_u64());
    let all: Vec<usize> = offsets(text).collect();
    let found = all.binary_search_by_key(&key(wanted), |&at| key(&position(text, at)));
    all[found.unwrap_or_else(|_| panic!("{wanted} is no place in {text:?}"))]
}
