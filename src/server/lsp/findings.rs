//! What is wrong in which file, and sending that as diagnostics.

use std::path::PathBuf;

use gen_lsp_types::{
    Code, Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, Message, Range,
};

use super::files::{Files, name_of};
use crate::api::ErrorKind;

#[derive(Clone, PartialEq)]
pub struct Place {
    pub path: PathBuf,
    pub range: Range,
}

impl Place {
    pub fn location(&self, files: &Files) -> Location {
        Location { uri: files.uri_of(&self.path), range: self.range }
    }
}

#[derive(Clone, PartialEq)]
pub struct Finding {
    pub place: Place,
    pub severity: DiagnosticSeverity,
    /// The `kind` of the error, warning or violation.
    pub code: String,
    pub message: String,
    /// The rows that cause it.
    pub related: Vec<(Place, String)>,
}

impl Finding {
    pub fn new(
        place: Place,
        severity: DiagnosticSeverity,
        code: &str,
        message: impl Into<String>,
    ) -> Self {
        Finding { place, severity, code: code.into(), message: message.into(), related: Vec::new() }
    }

    pub fn of_error(place: Place, kind: ErrorKind, message: impl Into<String>) -> Self {
        let code = serde_json::json!(kind);
        Finding::new(place, DiagnosticSeverity::Error, code.as_str().unwrap_or_default(), message)
    }

    /// The same, told at `place` in a file that depends on its own.
    pub fn seen_from(&self, place: Place) -> Finding {
        let (file, line) = (name_of(&self.place.path), self.place.range.start.line + 1);
        let at = if self.place.range == Range::default() { "" } else { &format!(", line {line}") };
        let message = format!("{file}{at}: {}", self.message);
        let related = vec![(self.place.clone(), self.message.clone())];
        Finding { place, message, related, ..self.clone() }
    }

    pub fn diagnostic(&self, files: &Files) -> Diagnostic {
        let related = self.related.iter().map(|(place, message)| DiagnosticRelatedInformation {
            location: place.location(files),
            message: message.clone(),
        });
        Diagnostic {
            range: self.place.range,
            severity: Some(self.severity),
            code: Some(Code::String(self.code.clone())),
            source: Some("nearopt".into()),
            message: Message::String(self.message.clone()),
            related_information: (!self.related.is_empty()).then(|| related.collect()),
            ..Diagnostic::default()
        }
    }
}
