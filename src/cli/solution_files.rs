//! The files that a command reads beside the graph: a solution, a start, colours and pins.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::output::{abridged, counted};
use super::terminal::{pass_on, warn};
use crate::api::{
    self, Contents, Error, ErrorKind, Item, NamedStart, Palette, Problem, ProblemOptions, Query,
    Settings, Snapshot, Source,
};
use crate::jobs::ProblemFlags;

/// The most characters of a list of vertices in a message.
const LIST_WIDTH: usize = 60;

pub fn at_most_one_stdin(paths: [Option<&PathBuf>; 4]) -> Result<(), Error> {
    match paths.into_iter().flatten().filter(|path| *path == Path::new("-")).count() {
        0 | 1 => Ok(()),
        _ => Err(Error::invalid_param("-", "only one file can be standard input")),
    }
}

/// Parses a file, or standard input for `-`. Errors name the file.
pub fn parse<T>(
    given: &Path,
    settings: &Settings,
    parse: impl FnOnce(&Contents) -> Result<T, Error>,
) -> Result<T, Error> {
    let path = (given != Path::new("-")).then(|| settings.resolve(given)).transpose()?;
    let mut stdin = std::io::stdin();
    let source = path.as_deref().map_or(Source::Reader(&mut stdin), Source::Path);
    let parsed = api::read_contents(source, &settings.limits).and_then(|(contents, warnings)| {
        warnings.iter().for_each(pass_on);
        parse(&contents)
    });
    parsed.map_err(|error| match error.kind() {
        // It names its file already.
        ErrorKind::Io => error,
        _ => error.at(given.display()),
    })
}

pub fn read_colors(flags: &ProblemFlags, settings: &Settings) -> Result<Option<Palette>, Error> {
    let read = |path| parse(path, settings, api::read_colors);
    let Some((palette, warnings)) = flags.colors_path.as_deref().map(read).transpose()? else {
        return Ok(None);
    };
    warnings.iter().for_each(pass_on);
    Ok(Some(palette))
}

pub fn read_pins(
    path: &Path,
    (problem, options): (Problem, &ProblemOptions),
    snapshot: &mut Snapshot,
    settings: &Settings,
) -> Result<(), Error> {
    parse(path, settings, |contents| api::read_pins(contents, problem, options, snapshot))
}

pub fn read_start(
    path: &Path,
    query: &Query,
    settings: &Settings,
) -> Result<Arc<NamedStart>, Error> {
    let read =
        |contents: &Contents| api::read_start(contents, query.task.problem, &query.task.options);
    let (start, warning) = parse(path, settings, read)?;
    warning.iter().for_each(pass_on);
    Ok(start)
}

/// Warns of the vertices in a start that are gone. If all are, it is the wrong file.
pub fn check_start(path: &Path, items: &[Item], snapshot: &Snapshot) -> Result<(), Error> {
    let names: BTreeSet<_> = items.iter().flat_map(Item::vertices).collect();
    let gone: Vec<String> =
        names.iter().filter(|name| snapshot.find(name).is_none()).map(|n| n.to_string()).collect();
    let (count, path) = (gone.len(), path.display());
    let listed = abridged(gone.into_iter(), LIST_WIDTH);
    match count {
        0 => {}
        _ if count == names.len() && count > 1 => {
            let message = format!("the graph has none of its vertices ({listed}); check the file");
            return Err(Error::new(ErrorKind::UnknownVertex, message).at(path));
        }
        _ => {
            let count = counted(count, "vertex", "vertices");
            warn(
                "unknownVertices",
                format!("{path}: ignored {count} that the graph lacks: {listed}"),
            );
        }
    }
    Ok(())
}
