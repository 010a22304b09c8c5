//! Graph files: one module per format, over one text decoder.

mod detect;
mod dimacs;
mod error;
mod export;
mod format;
mod intake;
mod marking;
mod matrix_market;
mod metis;
mod options;
mod replace;
mod table;
mod text;
mod unpack;
mod words;

use std::io::{Read, Write};
use std::path::Path;

pub use error::{ReadError, WriteError};
pub use format::Format;
pub use marking::{Marked, Marking};
pub use options::ReadOptions;
pub use replace::replace_file;

use crate::control::Control;
use crate::graph::{Snapshot, Warning};
use crate::limits::Limits;
use export::Export;
use intake::Intake;

/// Where a graph's text comes from. A path or a reader may be compressed, in any encoding.
pub enum Source<'a> {
    Path(&'a Path),
    Text(&'a str),
    Reader(&'a mut dyn Read),
}

#[derive(Debug)]
pub struct Loaded {
    pub snapshot: Snapshot,
    pub warnings: Vec<Warning>,
    /// As given, or as recognised.
    pub format: Format,
}

/// Reads one graph. Opens no file but the source and [`ReadOptions::weights_path`].
pub fn read(
    source: Source,
    options: &ReadOptions,
    limits: &Limits,
    control: &Control,
) -> Result<Loaded, ReadError> {
    let by_extension = match source {
        Source::Path(path) => Format::from_path(path),
        _ => None,
    };
    let mut warnings = Vec::new();
    let text = text::load(source, options.encoding.as_deref(), limits, control, &mut warnings)?;
    let format = match options.format {
        Some(format) => format,
        None => detect::format_of(&text, by_extension, options, control)?,
    };
    let mut intake = Intake::new(&text, format, options, limits, control, warnings);
    let outcome = match format {
        Format::Dimacs | Format::Pace => dimacs::read(&mut intake),
        Format::Metis => metis::read(&mut intake),
        Format::MatrixMarket => matrix_market::read(&mut intake),
        Format::EdgeList | Format::Csv | Format::Tsv => table::read(&mut intake),
        _ => Err(ReadError::Unsupported(format!("{format} cannot be read yet"))),
    };
    outcome.map_err(|error| intake.locate(error))?;
    let collected = intake.close()?;
    // The text is the largest thing held so far, and building the graph no longer needs it.
    drop(text);
    collected.finish()
}

/// Writes a graph, and says what the format could not hold. Buffers and flushes `out` itself.
pub fn write(
    snapshot: &Snapshot,
    format: Format,
    marks: Option<&Marking>,
    out: &mut dyn Write,
) -> Result<Vec<Warning>, WriteError> {
    let mut export = Export::new(snapshot, format, marks, out);
    match format {
        Format::Dimacs => dimacs::write(&mut export)?,
        Format::Pace => dimacs::write_pace(&mut export)?,
        Format::Metis => metis::write(&mut export)?,
        Format::MatrixMarket => matrix_market::write(&mut export)?,
        _ => return Err(WriteError::Unsupported(format!("{format} cannot be written yet"))),
    }
    export.finish()
}
