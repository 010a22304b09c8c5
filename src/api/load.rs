//! Making a graph: from a file or text, or from vertices and edges given one by one.

use super::{Error, ErrorKind, Id, Settings, Warning, saved};
use crate::control::Control;
use crate::formats::{self, Format, ReadOptions, Source};
use crate::graph::{Adjacency, BuildOptions, Built, GraphBuilder, Pin, SelfLoops, Snapshot};
use crate::message::message;
use crate::problems::{Problem, Shape};
use crate::session::LastResult;

pub struct Loaded {
    pub snapshot: Snapshot,
    pub report: LoadReport,
    pub items: Option<formats::ItemTable>,
}

/// How a graph was read.
#[derive(Default)]
pub struct LoadReport {
    /// As given or as recognised.
    pub format: Option<Format>,
    /// For a table with a header: the columns, from 1, whose cells named vertices.
    pub vertex_columns: Option<Vec<usize>>,
    pub warnings: Vec<Warning>,
    /// Whether only a table of pairs named the vertices, so that items in no pair are absent.
    pub is_from_pairs: bool,
    /// Present if the source is a saved session.
    pub saved_results: Option<Vec<LastResult>>,
}

/// Reads one graph, from paths that `settings` allows.
pub fn read(
    source: Source,
    options: ReadOptions,
    settings: &Settings,
    control: &Control,
) -> Result<Loaded, Error> {
    read_adding(source, options, settings, control, |_| Ok(()))
}

/// As [`read`], and lets `add` put more into the graph.
pub fn read_adding(
    source: Source,
    mut options: ReadOptions,
    settings: &Settings,
    control: &Control,
    add: impl FnOnce(&mut GraphBuilder) -> Result<(), Error>,
) -> Result<Loaded, Error> {
    let resolved;
    let source = match source {
        Source::Path(given) => {
            resolved = settings.resolve(given)?;
            Source::Path(&resolved)
        }
        Source::Text(text) => Source::Text(text),
        Source::Reader(reader) => Source::Reader(reader),
    };
    let tables = options.weights_path.iter_mut().chain(&mut options.vertices_path);
    for path in tables.chain(&mut options.further_paths) {
        *path = settings.resolve(path)?;
    }
    let one_of_several = match source {
        Source::Path(path) if !options.further_paths.is_empty() => Some(path),
        _ => None,
    };
    let located = |error| one_of_several.into_iter().fold(error, formats::ReadError::in_file);
    let opened = formats::open(source, &options, &settings.limits, control).map_err(located)?;
    if saved::is_saved_session(&opened.0.text) {
        let mut added = GraphBuilder::new(settings.limits);
        add(&mut added)?;
        let options = ReadOptions { source_map: None, ..options };
        if options != ReadOptions::default() || added.names().count() > 0 {
            let message = "this is a saved session, which is read as it was saved; leave out the \
                           options for reading, and any further vertices or groups";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        return saved::read(&opened.0.text, &settings.limits, control);
    }
    let mut parsed =
        formats::parse(opened, &options, &settings.limits, control).map_err(located)?;
    add(&mut parsed.builder)?;
    let has_pairs = parsed.has_pairs;
    let columns = parsed.vertex_columns.take();
    let formats::Loaded { snapshot, warnings, looped, excluded, items, format } =
        parsed.finish(&options, &settings.limits, control)?;
    let mut loaded =
        Loaded::new(Built { snapshot, warnings, looped, excluded }, Some(format), options.build)?;
    loaded.report.is_from_pairs = has_pairs && items.is_none() && options.weights_path.is_none();
    loaded.items = items;
    loaded.report.vertex_columns =
        columns.map(|all| all.iter().map(|column| column.saturating_add(1)).collect());
    Ok(loaded)
}

/// The graph of the vertices, edges and groups in `builder`.
pub fn build(
    builder: GraphBuilder,
    options: BuildOptions,
    control: &Control,
) -> Result<Loaded, Error> {
    Loaded::new(builder.finish_with(options, control)?, None, options)
}

impl Loaded {
    fn new(built: Built, format: Option<Format>, options: BuildOptions) -> Result<Self, Error> {
        let Built { mut snapshot, warnings, looped, excluded } = built;
        for &problem in Problem::ALL.iter().filter(|it| it.spec().shape == Shape::Vertices) {
            let pin = problem.spec().self_loop_pin.unwrap_or(&Pin::Out);
            for &v in &excluded {
                snapshot.pins.set(problem, v, Some(pin.clone()));
            }
        }
        for v in looped {
            match options.self_loops {
                None | Some(SelfLoops::Drop) => break,
                Some(SelfLoops::Refuse) => {
                    let name = snapshot.name(v);
                    let message = message!(
                        "vertex {name} has a self-loop; remove it, or set {SELF_LOOPS} to drop or \
                         to cover"
                    );
                    let error = Error::new(ErrorKind::SelfLoop, message);
                    return Err(error.with(|data| data.vertex = Some(Id(name.clone()))));
                }
                Some(SelfLoops::Cover) => {
                    for &problem in Problem::ALL {
                        if let Some(pin) = problem.spec().self_loop_pin {
                            snapshot.pins.set(problem, v, Some(pin.clone()));
                        }
                    }
                }
            }
        }
        let (vertices, edges) = (snapshot.csr.vertex_count(), snapshot.csr.edge_count());
        tracing::info!(vertices, edges, format = format.map(Format::name), "loaded");
        let report =
            LoadReport { format, warnings: Warning::list(warnings), ..LoadReport::default() };
        Ok(Loaded { snapshot, report, items: None })
    }
}
