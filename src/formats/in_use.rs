//! The files that a task reads or writes, so that no output replaces one of them by mistake.

use std::path::{Path, PathBuf};

use super::replace;

/// What a file is used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileRole {
    Graph,
    PartOfGraph,
    Items,
    Weights,
    Colors,
    Pins,
    Start,
    Output,
    Certificate,
    Session,
}

impl FileRole {
    /// Completes "the file that".
    pub fn description(self) -> &'static str {
        match self {
            FileRole::Graph => "the graph is read from",
            FileRole::PartOfGraph => "part of the graph is read from",
            FileRole::Items => "the items are read from",
            FileRole::Weights => "the weights are read from",
            FileRole::Colors => "the colours are read from",
            FileRole::Pins => "the pins are read from",
            FileRole::Start => "the start is read from",
            FileRole::Output => "the result is written to",
            FileRole::Certificate => "the certificate is written to",
            FileRole::Session => "the session is saved in",
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct FilesInUse(Vec<(FileRole, PathBuf)>);

impl FilesInUse {
    pub fn add(&mut self, role: FileRole, path: PathBuf) {
        self.0.push((role, path));
    }

    /// Notes that the graph's file turned out to be a saved session.
    pub fn mark_graph_as_session(&mut self) {
        for (role, _) in self.0.iter_mut().filter(|(role, _)| *role == FileRole::Graph) {
            *role = FileRole::Session;
        }
    }

    /// Each use of the file at `path`, however that is spelt or linked.
    pub fn roles_of(&self, path: &Path) -> impl Iterator<Item = FileRole> {
        self.0.iter().filter(|(_, used)| is_same_file(path, used)).map(|&(role, _)| role)
    }
}

/// A device or a pipe has no contents to lose, so it never counts.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    match [one, other].map(|path| path.metadata().map(|metadata| metadata.is_file())) {
        [Ok(true), Ok(true)] => same_file::is_same_file(one, other).unwrap_or(false),
        [Err(_), Err(_)] => place_of(one).is_some_and(|place| Some(place) == place_of(other)),
        _ => false,
    }
}

/// The canonical path that a file will have once it is written.
fn place_of(path: &Path) -> Option<PathBuf> {
    let target = replace::links_from(path).last()?;
    Some(replace::folder_of(&target).canonicalize().ok()?.join(target.file_name()?))
}
