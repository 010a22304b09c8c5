//! One reading of some files: what came of it, where things stand in them, and what is wrong.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use gen_lsp_types::{DiagnosticSeverity, Position, Range};

use super::files::{Files, Stamp, name_of};
use super::findings::{Finding, Place};
use super::text::Text;
use crate::api::{self, Error, ErrorKind, Palette, Positions, Settings, SourceMap, Span, Warning};

/// A file as it was read.
pub struct Source {
    pub path: PathBuf,
    pub positions: Positions,
    pub text: Text,
}

impl Source {
    pub fn place(&self, span: &Span) -> Place {
        Place { path: self.path.clone(), range: self.text.range(span) }
    }
}

pub struct Reading<T> {
    /// The first is the main file.
    stamps: Vec<(PathBuf, Stamp)>,
    pub sources: Vec<Source>,
    pub outcome: Result<T, Error>,
    pub findings: Vec<Finding>,
}

impl<T> Reading<T> {
    /// Lets `read` read the files at `paths`, unless `settings` forbid one that is not open.
    pub fn new<'p>(
        paths: impl IntoIterator<Item = &'p PathBuf>,
        files: &Files,
        settings: &Settings,
        read: impl FnOnce(&SourceMap) -> Result<(T, Vec<Warning>), Error>,
    ) -> Self {
        let stamps: Vec<_> = paths.into_iter().map(|it| (it.clone(), files.stamp(it))).collect();
        let map = files.source_map();
        let allowed =
            stamps.iter().try_for_each(|(path, stamp)| check(path, *stamp, files, settings));
        // A bug in a reader is then told once, and holds up no other file.
        let read_safely = || {
            catch_unwind(AssertUnwindSafe(|| read(&map))).unwrap_or_else(|_| Err(Error::internal()))
        };
        let (outcome, warnings) = match allowed.and_then(|()| read_safely()) {
            Ok((value, warnings)) => (Ok(value), warnings),
            Err(error) => (Err(error), Vec::new()),
        };
        let source = |(path, positions): (_, Positions)| Source {
            path,
            text: Text::new(positions.text.clone()),
            positions,
        };
        let sources = map.take().into_iter().map(source).collect();
        let mut reading = Reading { stamps, sources, outcome, findings: Vec::new() };
        reading.findings = match &reading.outcome {
            Ok(_) => warnings.iter().flat_map(|warning| reading.locate_warning(warning)).collect(),
            Err(error) => reading.locate_error(error),
        };
        reading
    }

    /// For the pins or the plan of an assignment, whose cells name colours and vertices.
    pub fn mention_values(&mut self, palette: Option<&Palette>) {
        if let Some((source, palette)) = self.sources.first_mut().zip(palette) {
            api::mention_values(&mut source.positions, palette);
        }
    }

    pub fn value(&self) -> Option<&T> {
        self.outcome.as_ref().ok()
    }

    /// Its error, which names the file at fault unless that is `asker`.
    pub fn error(&self, asker: &Path) -> Option<Error> {
        let (error, main) = (self.outcome.as_ref().err()?.clone(), &self.stamps[0].0);
        let is_named = main == asker || error.details().path.is_some();
        Some(if is_named { error } else { error.at(name_of(main)) })
    }

    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.stamps.iter().map(|(path, _)| path)
    }

    pub fn is_stale(&self, files: &Files) -> bool {
        self.stamps.iter().any(|(path, stamp)| files.stamp(path) != *stamp)
    }

    fn locate_error(&self, error: &Error) -> Vec<Finding> {
        let faults = self.sources.iter().flat_map(|source| {
            let finding = |(span, message): &(Span, api::Message)| {
                Finding::of_error(source.place(span), error.kind(), message.for_job_file())
            };
            source.positions.faults.iter().map(finding)
        });
        let mut findings: Vec<_> = faults.collect();
        if findings.is_empty() {
            let (details, mut message) = (error.details(), error.message().for_job_file());
            let path = details.path.as_ref().map_or(self.stamps[0].0.clone(), PathBuf::from);
            let line = details.line.unwrap_or(1);
            for prefix in [format!("{}: ", path.display()), format!("line {line}: ")] {
                message = message.strip_prefix(&prefix).unwrap_or(&message).into();
            }
            findings.push(Finding::of_error(
                self.line(&path, line.saturating_sub(1) as u32),
                error.kind(),
                message,
            ));
        }
        findings
    }

    /// A warning that has no rows of its own is about the whole file, and stands at its top.
    fn locate_warning(&self, warning: &Warning) -> Vec<Finding> {
        let message = warning.message.for_job_file();
        let named = self.paths().find_map(|path| {
            Some((path, message.strip_prefix(&*name_of(path))?.strip_prefix(": ")?))
        });
        let sources =
            self.sources.iter().filter(|it| named.is_none_or(|(path, _)| it.path == *path));
        let marked = sources.flat_map(|source| {
            let marks = source.positions.marks.iter().filter(|(kind, _)| *kind == warning.kind);
            marks.map(|(_, span)| source.place(span))
        });
        let (path, message) = named.unwrap_or((&self.stamps[0].0, &message));
        let mut places: Vec<_> = marked.collect();
        if places.is_empty() {
            places.push(self.line(path, 0));
        }
        let finding =
            |place| Finding::new(place, DiagnosticSeverity::Warning, warning.kind, message);
        places.into_iter().map(finding).collect()
    }

    /// A line of a file, counted from 0.
    pub fn line(&self, path: &Path, line: u32) -> Place {
        let source = self.sources.iter().find(|source| source.path == path);
        source.and_then(|it| Some(it.place(&it.text.line(line)?))).unwrap_or_else(|| {
            let start = Position { line, character: 0 };
            Place { path: path.into(), range: Range { start, end: start } }
        })
    }
}

/// A link may have changed since the job's paths were checked.
fn check(path: &Path, stamp: Stamp, files: &Files, settings: &Settings) -> Result<(), Error> {
    let refusal = |kind, why: &str| {
        let error = Error::new(kind, why).at(path.display());
        Err(error.with(|data| data.path = Some(path.display().to_string())))
    };
    match (stamp, files.open.get(path)) {
        (_, Some(open)) if open.is_out_of_step => refusal(
            ErrorKind::Parse,
            "the editor sent a change that was not valid; close the file, and open it again",
        ),
        (_, Some(_)) => Ok(()),
        _ if settings.resolve(path).is_err() => refusal(
            ErrorKind::Forbidden,
            "this file is outside the folder that nearopt may use; give a path inside it",
        ),
        (Stamp::Missing, _) => {
            refusal(ErrorKind::Io, "there is no such file; make it, or correct its path in the job")
        }
        (Stamp::NotAFile, _) => {
            refusal(ErrorKind::Io, "this is not a regular file; correct its path in the job")
        }
        _ => Ok(()),
    }
}
