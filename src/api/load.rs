//! Making a graph: from a file or text, or from vertices and edges given one by one.

use super::{Error, ErrorKind, Id, Settings, Warning};
use crate::control::Control;
use crate::formats::{self, Format, ReadOptions, Source};
use crate::graph::{Adjacency, BuildOptions, Built, GraphBuilder, SelfLoops, Snapshot};
use crate::message::message;
use crate::problems::Problem;

pub struct Loaded {
    pub snapshot: Snapshot,
    /// The format that was read, as given or as recognised.
    pub format: Option<Format>,
    pub warnings: Vec<Warning>,
}

/// Reads one graph, from paths that `settings` allows.
pub fn read(
    source: Source,
    mut options: ReadOptions,
    settings: &Settings,
    control: &Control,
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
    options.weights_path = options.weights_path.map(|path| settings.resolve(&path)).transpose()?;
    let formats::Loaded { snapshot, warnings, looped, format } =
        formats::read(source, &options, &settings.limits, control)?;
    Loaded::new(Built { snapshot, warnings, looped }, Some(format), options.build)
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
        let Built { mut snapshot, warnings, looped } = built;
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
        Ok(Loaded { snapshot, format, warnings: Warning::list(warnings) })
    }
}
