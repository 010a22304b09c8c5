//! Reads and writes graph files. `format.rs` lists the formats, each of which has a module.

mod arcs;
mod condition;
mod context;
mod costs;
mod detect;
mod dimacs;
mod dot;
mod error;
mod export;
mod format;
mod further_files;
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
mod positions;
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
pub use error::{ReadError, WriteError, cause};
pub use format::Format;
pub use in_use::{FileRole, FilesInUse, is_same_file};
pub use marking::{Marked, Marking, PlanMarks};
pub use markup::xml_escaped;
pub use options::{Layout, ReadOptions};
pub use parsed::ParsedGraph;
pub use positions::{Mention, NameKind, Positions, SourceMap, Span, Syntax, VertexRow};
pub use replace::{
    check_replaceable, descriptor_of, is_stream, plain_extension, remove_drafts, replace_file,
};
pub use styles::{Entry, Shape, Style, Styles};
pub use table::by_vertex::{VertexTable, write_vertex_table};
pub use table::{ItemTable, as_cell, without_formula_guard};
pub use text::Contents;

use crate::control::Control;
use crate::graph::{GraphBuilder, Name, Snapshot, Vertex, Warning};
use crate::limits::Limits;
use crate::message::message;
use context::ParseContext;
use export::Export;
use table::Families;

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
    /// The vertices that had a negative weight.
    pub excluded: Vec<Vertex>,
    pub items: Option<ItemTable>,
    /// As given, or as recognised.
    pub format: Format,
}

/// Reads one graph. Opens no file but the source and those that `options` names.
pub fn read(
    source: Source,
    options: &ReadOptions,
    limits: &Limits,
    control: &Control,
) -> Result<Loaded, ReadError> {
    let opened = open(source, options, limits, control)?;
    parse(opened, options, limits, control)?.finish(options, limits, control)
}

/// The first step of [`read`]: what the source holds, unpacked and decoded, with any warnings.
pub fn open<'a>(
    source: Source<'a>,
    options: &ReadOptions,
    limits: &Limits,
    control: &Control,
) -> Result<(Contents<'a>, Vec<Warning>), ReadError> {
    let mut warnings = Vec::new();
    Ok((text::load(source, options, limits, control, &mut warnings)?, warnings))
}

/// The second step, after which the file's text is freed and more can be added.
pub fn parse(
    opened: (Contents, Vec<Warning>),
    options: &ReadOptions,
    limits: &Limits,
    control: &Control,
) -> Result<ParsedGraph, ReadError> {
    if options.id_column.is_some()
        && options.vertices_path.is_none()
        && options.weights_path.is_none()
    {
        let message = message!(
            "{ID_COLUMN} is for {VERTICES_PATH} or {WEIGHTS_PATH}; for the ends of edges, set {COLUMNS}"
        );
        return Err(ReadError::Unsupported(message));
    }
    let mut parsed = parse_one(opened, options, limits, control, Families::default())?;
    // Its samples have their final names, so there are no earlier ones to rename.
    parsed.families.qualify(&mut GraphBuilder::new(*limits))?;
    parsed.add_graphs(options, limits, control)?;
    Ok(parsed)
}

fn parse_one(
    (contents, warnings): (Contents, Vec<Warning>),
    options: &ReadOptions,
    limits: &Limits,
    control: &Control,
    families: Families,
) -> Result<ParsedGraph, ReadError> {
    let is_workbook = contents.sheet.is_some();
    let format = match options.format {
        _ if is_workbook => Format::Xlsx,
        Some(format) => format,
        None => detect::format_of(&contents, options, control)?,
    };
    if !is_workbook && (format == Format::Xlsx || options.sheet.is_some()) {
        let message = message!("the file is not a workbook; leave out {SHEET} and {FORMAT}");
        return Err(ReadError::Unsupported(message));
    }
    dimacs::refuse_hitting_set(&contents.text)?;
    if options.layout.is_some() && !format.is_table() && format != Format::MatrixMarket {
        return Err(ReadError::Unsupported(message!(
            "{LAYOUT} is for tables and matrices, and this is {format}; leave it out, or set {FORMAT}"
        )));
    }
    let mut ctx = ParseContext::new(&contents, format, options, limits, control, warnings);
    ctx.families = families;
    ctx.read_with(format.spec().read)?;
    ctx.close()
}

/// What a file holds that is no graph, such as a solution.
pub fn read_contents<'a>(
    source: Source<'a>,
    source_map: Option<SourceMap>,
    limits: &Limits,
    warnings: &mut Vec<Warning>,
) -> Result<Contents<'a>, ReadError> {
    let options = ReadOptions { source_map, ..ReadOptions::default() };
    text::load(source, &options, limits, &Control::default(), warnings)
}

pub fn read_colors(
    contents: &Contents,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<table::colors::ListedColor>, ReadError> {
    // No option could change the format, so errors must not advise that.
    let options = ReadOptions { format: Some(Format::Csv), ..ReadOptions::default() };
    let (limits, control) = (Limits::default(), Control::default());
    let mut ctx = ParseContext::new(contents, Format::Csv, &options, &limits, &control, Vec::new());
    let colors = ctx.read_with(table::colors::read)?;
    warnings.append(&mut ctx.warnings);
    Ok(colors)
}

/// The nodes that have a number as their `attribute`, if `contents` is an export that can hold a
/// solution and some do.
pub fn read_attribute(contents: &Contents, attribute: &str) -> Option<Vec<(Name, f64)>> {
    let options =
        ReadOptions { weight_attribute: Some(attribute.into()), ..ReadOptions::default() };
    let (limits, control) = (Limits::default(), Control::default());
    let formats = [Format::NodeLink, Format::GraphMl, Format::Gml];
    let format =
        detect::format_of(contents, &options, &control).ok().filter(|it| formats.contains(it))?;
    let mut ctx = ParseContext::new(contents, format, &options, &limits, &control, Vec::new());
    ctx.weighed = Some(Vec::new());
    (format.spec().read)(&mut ctx).ok()?;
    let named = |(v, value)| Some((ctx.builder.names().get(v)?.clone(), value));
    ctx.weighed.filter(|all| !all.is_empty())?.into_iter().map(named).collect()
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
