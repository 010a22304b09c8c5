//! Graph files: one module per format, over one text decoder.

mod detect;
mod dimacs;
mod dot;
mod error;
mod export;
mod format;
mod gml;
mod graph6;
mod graphml;
mod intake;
mod marking;
mod markup;
mod matrix_market;
mod metis;
mod node_link;
mod nodes;
mod options;
mod pajek;
mod replace;
mod styles;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod unpack;
mod words;

use std::io::{Read, Write};
use std::path::Path;

pub use error::{ReadError, WriteError};
pub use format::Format;
pub use marking::{Marked, Marking};
pub use markup::xml_escaped;
pub use options::ReadOptions;
pub use replace::replace_file;
pub use styles::{Entry, Shape, Style, Styles};

use crate::control::Control;
use crate::graph::{Snapshot, Warning};
use crate::limits::Limits;
use export::Export;
use intake::{Collected, Intake};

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
        Format::GraphMl => graphml::read(&mut intake),
        Format::Gml => gml::read(&mut intake),
        Format::Dot => dot::read(&mut intake),
        Format::Pajek => pajek::read(&mut intake),
        Format::NodeLink => node_link::read(&mut intake),
        Format::Graph6 | Format::Sparse6 => graph6::read(&mut intake),
    };
    outcome.map_err(|error| intake.locate(error))?;
    let mut collected = intake.close()?;
    // The text is the largest thing held so far, and building the graph no longer needs it.
    drop(text);
    if let Some(path) = &options.weights_path {
        add_weights(&mut collected, path, options, limits, control)?;
    }
    collected.finish(control)
}

fn add_weights(
    collected: &mut Collected,
    path: &Path,
    options: &ReadOptions,
    limits: &Limits,
    control: &Control,
) -> Result<(), ReadError> {
    let name_the_table = |error| match error {
        ReadError::Parse { line, message } => {
            ReadError::Parse { line, message: format!("in {}: {message}", path.display()) }
        }
        other => other,
    };
    let (encoding, mut warnings) = (options.encoding.as_deref(), Vec::new());
    let text = text::load(Source::Path(path), encoding, limits, control, &mut warnings)
        .map_err(name_the_table)?;
    let options = ReadOptions { format: Some(collected.format), ..options.clone() };
    let mut intake = Intake::new(&text, collected.format, &options, limits, control, warnings);
    std::mem::swap(&mut intake.builder, &mut collected.builder);
    table::read_weights(&mut intake).map_err(|error| name_the_table(intake.locate(error)))?;
    collected.builder = intake.builder;
    collected.warnings.extend(intake.warnings);
    Ok(())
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
        Format::EdgeList => table::write_edge_list(&mut export)?,
        Format::Csv => table::write_delimited(&mut export, ",")?,
        Format::Tsv => table::write_delimited(&mut export, "\t")?,
        Format::GraphMl => graphml::write(&mut export)?,
        Format::Gml => gml::write(&mut export)?,
        Format::Dot => dot::write(&mut export)?,
        Format::Pajek => pajek::write(&mut export)?,
        Format::NodeLink => node_link::write(&mut export)?,
        Format::Graph6 | Format::Sparse6 => graph6::write(&mut export)?,
    }
    export.finish()
}
