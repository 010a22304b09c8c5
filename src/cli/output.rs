//! Where a command's results go.

use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

use serde::Serialize;

use super::terminal::warn;
use crate::control::Control;
use crate::formats::{self, Format, Marking};
use crate::graph::{Adjacency, Snapshot};
use crate::server::Error;
use crate::server::methods::export::Target;

/// Writes to standard output. A reader that has left is no error: it had all that it wanted.
pub fn print(fill: impl FnOnce(&mut dyn Write) -> Result<(), Error>) -> Result<(), Error> {
    let mut out = BufWriter::with_capacity(1 << 16, Stdout { is_closed: false });
    let outcome = fill(&mut out).and_then(|()| Ok(out.flush()?));
    if out.get_ref().is_closed { Ok(()) } else { outcome }
}

struct Stdout {
    is_closed: bool,
}

impl Stdout {
    fn noting<T>(&mut self, outcome: io::Result<T>) -> io::Result<T> {
        outcome.inspect_err(|error| self.is_closed |= error.kind() == ErrorKind::BrokenPipe)
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.noting(io::stdout().write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.noting(io::stdout().flush())
    }
}

pub fn is_stdout(path: &Path) -> bool {
    path == Path::new("-")
}

/// Replaces the file at `path`, whole or not at all; `-` is standard output.
pub fn save(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
) -> Result<(), Error> {
    if is_stdout(path) {
        return print(fill);
    }
    formats::replace_file(path, fill).map_err(|error| error.at(path.display()))
}

pub fn json(value: &impl Serialize, out: &mut dyn Write) -> Result<(), Error> {
    serde_json::to_writer(&mut *out, value).map_err(io::Error::from)?;
    Ok(writeln!(out)?)
}

/// The format or picture that a file's extension asks for.
pub fn target_of(path: &Path) -> Option<Target> {
    let is_svg = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg"));
    if is_svg { Some(Target::Svg) } else { Format::from_path(path).map(Target::File) }
}

/// Writes the graph, and prints what the format could not hold.
pub fn graph(
    snapshot: &Snapshot,
    target: Target,
    marks: Option<&Marking>,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let warnings = target.write(snapshot, marks, &Control::default(), out)?;
    warnings.iter().for_each(|warning| warn(&warning.message));
    Ok(())
}

pub fn counted(count: usize, one: &str, several: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { several })
}

pub fn size_of(snapshot: &Snapshot) -> String {
    let vertices = counted(snapshot.csr.vertex_count(), "vertex", "vertices");
    format!("{vertices}, {}", counted(snapshot.csr.edge_count(), "edge", "edges"))
}

/// The first few of `items`, as many as fit on a line, and how many more there are.
pub fn abridged(items: impl ExactSizeIterator<Item = String>, width: usize) -> String {
    let (total, mut line) = (items.len(), String::new());
    for (shown, item) in items.enumerate() {
        if shown > 0 && line.len() + item.len() > width {
            return format!("{line} and {} more", total - shown);
        }
        line += if shown > 0 { ", " } else { "" };
        // A name from a file must not steer the terminal.
        line.extend(
            item.chars().map(|letter| if letter.is_control() { '\u{fffd}' } else { letter }),
        );
    }
    line
}
