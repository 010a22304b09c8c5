//! The documents that are open, their paths, and telling whether a file has changed.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use gen_lsp_types::{Diagnostic, Uri};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use super::text::Text;
use crate::api::SourceMap;

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b':');

pub struct OpenDocument {
    pub uri: Uri,
    pub version: i32,
    pub text: Text,
    /// Counts the changes to all documents, as of the last to this one.
    pub revision: u64,
    /// Whether a change could not be read, so that `text` is no longer what the editor has.
    pub is_out_of_step: bool,
    /// What was last sent for this version.
    pub published: Option<Vec<Diagnostic>>,
}

/// Differs whenever the contents of a file may.
#[derive(Clone, Copy, PartialEq)]
pub enum Stamp {
    Open(u64),
    OnDisk(u64, Option<SystemTime>),
    Missing,
    /// A folder, a device or a pipe. Reading one could block for ever.
    NotAFile,
}

#[derive(Default)]
pub struct Files {
    pub open: BTreeMap<PathBuf, OpenDocument>,
}

impl Files {
    pub fn path_of(&self, uri: &str) -> Option<&PathBuf> {
        self.open.iter().find(|(_, open)| open.uri.as_ref() == uri).map(|(path, _)| path)
    }

    pub fn uri_of(&self, path: &Path) -> Uri {
        self.open.get(path).map_or_else(|| file_uri(path), |open| open.uri.clone())
    }

    pub fn stamp(&self, path: &Path) -> Stamp {
        match self.open.get(path).ok_or_else(|| path.metadata()) {
            Ok(open) => Stamp::Open(open.revision),
            Err(Ok(file)) if file.is_file() => Stamp::OnDisk(file.len(), file.modified().ok()),
            Err(Ok(_)) => Stamp::NotAFile,
            Err(Err(_)) => Stamp::Missing,
        }
    }

    /// Whether a file has nothing in it, as when an editor has just made it.
    pub fn is_blank(&self, path: &Path) -> bool {
        match self.open.get(path) {
            Some(open) => open.text.content.trim().is_empty(),
            None => matches!(self.stamp(path), Stamp::Missing | Stamp::OnDisk(0, _)),
        }
    }

    /// Has readers take the open documents in place of their files.
    pub fn source_map(&self) -> SourceMap {
        let texts = self.open.iter().map(|(path, open)| (path.clone(), open.text.content.clone()));
        SourceMap::new(texts.collect())
    }
}

/// The path of a `file:` URI, with links followed as far as it exists, as a job's paths are.
pub fn file_path(uri: &str) -> Option<PathBuf> {
    let rest = uri.strip_prefix("file:")?;
    let rest = rest.strip_prefix("//localhost").or(rest.strip_prefix("//")).unwrap_or(rest);
    let decoded = percent_decode_str(rest.strip_prefix('/').and(Some(rest))?).decode_utf8().ok()?;
    let path = Path::new(if cfg!(windows) { &decoded[1..] } else { &decoded });
    path.ancestors().find_map(|existing| {
        let mut real = existing.canonicalize().ok()?;
        real.extend(path.strip_prefix(existing).ok()?);
        Some(real)
    })
}

fn file_uri(path: &Path) -> Uri {
    let path = path.to_string_lossy();
    let path = match cfg!(windows) {
        true => format!("/{}", path.trim_start_matches(r"\\?\").replace('\\', "/")).into(),
        false => path,
    };
    format!("file://{}", utf8_percent_encode(&path, ESCAPED)).into()
}

/// A file's name, for a message.
pub fn name_of(path: &Path) -> std::borrow::Cow<'_, str> {
    path.file_name().unwrap_or_default().to_string_lossy()
}
