//! Changes to files, which go to the editor as one edit that can be undone. The server writes nothing.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use gen_lsp_types::{
    CreateFile, CreateFileOptions, DocumentChange, Edit, OptionalVersionedTextDocumentIdentifier,
    Range, TextDocumentEdit, TextDocumentIdentifier, TextEdit, WorkspaceEdit,
};

use super::files::Stamp;
use super::reading::Source;
use super::text::Text;
use super::workspace::Workspace;
use crate::api::{Name, Span, Syntax, VertexRow};

#[derive(Default)]
pub struct Edits(BTreeMap<PathBuf, Vec<TextEdit>>);

impl Edits {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn replace(&mut self, path: &Path, range: Range, new_text: String) {
        self.0.entry(path.into()).or_default().push(TextEdit { range, new_text });
    }

    pub fn replace_span(&mut self, source: &Source, span: &Span, new_text: String) {
        self.replace(&source.path, source.text.range(span), new_text);
    }

    /// Gives a row of a table of vertices another value, which may be empty.
    pub fn set_value(&mut self, source: &Source, row: &VertexRow, value: &str) {
        let cell = separator(source).repeat(row.lacking) + &cell(source, value);
        self.replace_span(source, &row.value, cell);
    }

    pub fn remove_row(&mut self, source: &Source, row: &VertexRow) {
        let next_line = source.text.line(source.text.position(row.span.end).line + 1);
        let end = next_line.map_or(row.span.end, |line| line.start);
        self.replace_span(source, &(row.span.start..end), String::new());
    }

    /// Adds a row for each vertex and its value, at the end of a table of vertices.
    pub fn add_rows<'a>(
        &mut self,
        source: &Source,
        rows: impl IntoIterator<Item = (&'a Name, String)>,
    ) {
        let Some(header) = &source.positions.header else { return };
        let (Text { content, .. }, line_end) = (&source.text, source.text.line_end());
        let mut added = String::new();
        for (vertex, value) in rows {
            let mut cells = vec![cell(source, ""); header.width];
            cells[header.columns[0]] = source.positions.syntax.spell(&vertex.text());
            cells[header.columns[1]] = cell(source, &value);
            added += &(cells.join(&separator(source)) + line_end);
        }
        if added.is_empty() {
            return;
        }
        let end = source.text.position(content.len());
        let is_last_removed =
            |edit: &TextEdit| edit.range.end == end && edit.range.start.character == 0;
        let is_ended = end.character == 0
            || self.0.get(&source.path).is_some_and(|it| it.iter().any(is_last_removed));
        self.replace(
            &source.path,
            Range { start: end, end },
            if is_ended { added } else { line_end.to_owned() + &added },
        );
    }

    /// Makes `content` the whole of a file that is missing, or holds only blanks.
    pub fn fill(&mut self, path: &Path, content: String) {
        self.replace(path, Range::default(), content);
    }

    pub fn for_editor(self, Workspace { client, files, .. }: &Workspace) -> WorkspaceEdit {
        if !client.can("/workspace/workspaceEdit/documentChanges") {
            let changes = self.0.into_iter().map(|(path, edits)| (files.uri_of(&path), edits));
            return WorkspaceEdit { changes: Some(changes.collect()), ..WorkspaceEdit::default() };
        }
        let operations = client.capability("/workspace/workspaceEdit/resourceOperations");
        let can_create = operations.as_array().is_some_and(|all| all.contains(&"create".into()));
        let mut changes = Vec::new();
        for (path, edits) in self.0 {
            let uri = files.uri_of(&path);
            if can_create && files.stamp(&path) == Stamp::Missing {
                let options =
                    Some(CreateFileOptions { overwrite: None, ignore_if_exists: Some(true) });
                let create = CreateFile { uri: uri.clone(), options, annotation_id: None };
                changes.push(DocumentChange::CreateFile(create));
            }
            let text_document = OptionalVersionedTextDocumentIdentifier {
                version: files.open.get(&path).map(|open| open.version),
                text_document_identifier: TextDocumentIdentifier { uri },
            };
            let edits = edits.into_iter().map(Edit::TextEdit).collect();
            changes
                .push(DocumentChange::TextDocumentEdit(TextDocumentEdit { text_document, edits }));
        }
        WorkspaceEdit { document_changes: Some(changes), ..WorkspaceEdit::default() }
    }
}

fn separator(source: &Source) -> String {
    match source.positions.syntax {
        Syntax::Table(separator) => separator.into(),
        _ => ",".into(),
    }
}

/// Between blanks an empty cell cannot be seen, so it is written as R writes it.
fn cell(source: &Source, value: &str) -> String {
    match (value, source.positions.syntax) {
        ("", Syntax::Table(' ')) => "NA".into(),
        ("", _) => String::new(),
        (_, syntax) => syntax.spell(value),
    }
}
