//! Reads and writes graph files. `format.rs` lists the formats, each of which has a module.

mod arcs;
mod condition;
mod context;
mod detect;
mod dimacs;
mod dot;
mod error;
mod export;
mod format;
mod gexf;
mod gml;
mod graph6;
mod graphml;
mod in_use;
mod marking;
mod markup;
mod matrix_market;
mod metis;
mod node_link;
mod nodes;
mod options;
mod pajek;
mod parsed;
mod replace;
mod sif;
mod styles;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod tgf;
mod ucinet;
mod unpack;
mod words;
mod xml;

use std::io::{Read, Write};
use std::path::Path;

pub use condition::Condition;
pub use error::{ReadError, WriteError};
pub use format::Format;
pub use in_use::{FileRole, FilesInUse};
pub use marking::{Marked, Marking};
pub use markup::xml_escaped;
pub use options::{Layout, ReadOptions};
pub use replace::{check_replaceable, descriptor_of, plain_extension, remove_drafts, replace_file};
pub use styles::{Entry, Shape, Style, Styles};
pub use table::by_vertex::{VertexTable, write_vertex_table};

use crate::control::Control;
use crate::graph::{Snapshot, Vertex, Warning};
use crate::limits::Limits;
use crate::message::message;
use context::ParseContext;
use export::Export;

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
    /// The vertices that had a self-loop.
    pub looped: Vec<Vertex>,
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
    let text::Decoded { text, suggested, is_workbook, warnings } =
        text::load(source, options, limits, control)?;
    let format = match options.format {
        _ if is_workbook => Format::Xlsx,
        Some(format) => format,
        None => detect::format_of(&text, suggested, options, control)?,
    };
    if !is_workbook && (format == Format::Xlsx || options.sheet.is_some()) {
        let message = message!("the file is not a workbook; leave out {SHEET} and {FORMAT}");
        return Err(ReadError::Unsupported(message));
    }
    dimacs::refuse_hitting_set(&text)?;
    if options.layout.is_some() && !format.is_table() && format != Format::MatrixMarket {
        return Err(ReadError::Unsupported(message!(
            "{LAYOUT} is for tables and matrices, and this is {format}; leave it out, or set {FORMAT}"
        )));
    }
    let mut ctx = ParseContext::new(&text, format, options, limits, control, warnings);
    (format.spec().read)(&mut ctx).map_err(|error| ctx.locate(error))?;
    let parsed = ctx.close()?;
    // The text is the largest thing held so far, and building the graph does not need it.
    drop(text);
    parsed.finish(options, limits, control)
}

/// The text of a file that is no graph, such as a solution.
pub fn read_text(
    source: Source,
    limits: &Limits,
    warnings: &mut Vec<Warning>,
) -> Result<String, ReadError> {
    let decoded = text::load(source, &ReadOptions::default(), limits, &Control::default())?;
    warnings.extend(decoded.warnings);
    Ok(decoded.text.into_owned())
}

/// Writes a graph, and says what the format could not hold. Buffers and flushes `out` itself.
pub fn write(
    snapshot: &Snapshot,
    format: Format,
    marks: Option<&Marking>,
    out: &mut dyn Write,
) -> Result<Vec<Warning>, WriteError> {
    let Some(write) = format.spec().write else {
        return Err(WriteError::Unsupported(format!("{format} can be read, but not written")));
    };
    let mut export = Export::new(snapshot, format, marks, out);
    write(&mut export)?;
    export.finish()
}
