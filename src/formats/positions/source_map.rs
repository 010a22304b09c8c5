//! The files that are open in an editor, and the positions found in each file that was read.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::Positions;

/// Positions take several times the memory of the text, and no editor is at home in a larger file.
const MAX_TEXT_BYTES: usize = 64 << 20;

/// Clones share what was found.
#[derive(Clone)]
pub struct SourceMap {
    open: Arc<BTreeMap<PathBuf, Arc<str>>>,
    found: Arc<Mutex<Vec<(PathBuf, Positions)>>>,
}

impl SourceMap {
    /// Each text in `open` is read in place of the file at its path.
    pub fn new(open: BTreeMap<PathBuf, Arc<str>>) -> Self {
        SourceMap { open: Arc::new(open), found: Arc::default() }
    }

    /// The files read since the last call, in order. Packed files and workbooks are not among them.
    pub fn take(&self) -> Vec<(PathBuf, Positions)> {
        std::mem::take(&mut self.found.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub(in crate::formats) fn open_text(&self, path: &Path) -> Option<&Arc<str>> {
        self.open.get(path)
    }

    pub(in crate::formats) fn origin(
        &self,
        path: &Path,
        text: impl AsRef<str> + Into<Arc<str>>,
    ) -> Option<Origin> {
        let is_small = text.as_ref().len() <= MAX_TEXT_BYTES;
        is_small.then(|| Origin { map: self.clone(), path: path.into(), text: text.into() })
    }
}

impl PartialEq for SourceMap {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.found, &other.found)
    }
}

impl std::fmt::Debug for SourceMap {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_set().entries(self.open.keys()).finish()
    }
}

/// A file whose positions are wanted.
pub(in crate::formats) struct Origin {
    map: SourceMap,
    path: PathBuf,
    /// Before its line ends were made plain.
    pub(super) text: Arc<str>,
}

impl Origin {
    pub(super) fn add(&self, positions: Positions) {
        let mut found = self.map.found.lock().unwrap_or_else(PoisonError::into_inner);
        found.retain(|(path, _)| *path != self.path);
        found.push((self.path.clone(), positions));
    }
}
