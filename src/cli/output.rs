//! Printing results.

use std::io::{self, BufWriter, ErrorKind, Write};

use serde::Serialize;

use super::terminal::pass_on;
use crate::api::{self, Adjacency, Control, Error, ExportFormat, Marking, Snapshot};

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
    fn record_closing<T>(&mut self, outcome: io::Result<T>) -> io::Result<T> {
        outcome.inspect_err(|error| self.is_closed |= error.kind() == ErrorKind::BrokenPipe)
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.record_closing(io::stdout().write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.record_closing(io::stdout().flush())
    }
}

pub fn json(value: &impl Serialize, out: &mut dyn Write) -> Result<(), Error> {
    serde_json::to_writer(&mut *out, value).map_err(io::Error::from)?;
    Ok(writeln!(out)?)
}

/// Writes the graph, and prints what the format could not hold.
pub fn graph(
    snapshot: &Snapshot,
    format: ExportFormat,
    marks: Option<&Marking>,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let warnings = api::export(snapshot, format, marks, &Control::default(), out)?;
    warnings.iter().for_each(pass_on);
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
        line += &printable(&item);
    }
    line
}

/// A name from a file must not send control codes to the terminal.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}
