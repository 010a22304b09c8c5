//! Every place of a name in a job's files.

use gen_lsp_types::{Location, Range, TextDocumentPositionParams};

use super::open_job::OpenJob;
use super::reading::Source;
use super::workspace::{View, Workspace};
use crate::api::{Name, NameKind};

/// The name at a position.
pub fn subject<'a>(
    workspace: &'a Workspace,
    params: &TextDocumentPositionParams,
) -> Option<(View<'a>, NameKind, &'a Name, Range)> {
    let view = workspace.view(&params.text_document.uri)?;
    let (source, mention) = view.mention_at(params.position)?;
    Some((view, mention.kind, source.positions.name(mention), source.text.range(&mention.span)))
}

/// The open jobs in which names of this `kind` mean what they do in `job`, itself included.
pub fn sharing<'a>(
    workspace: &'a Workspace,
    job: &'a OpenJob,
    kind: NameKind,
) -> impl Iterator<Item = &'a OpenJob> {
    workspace.jobs.values().filter(move |other| match kind {
        NameKind::Color if job.colors.is_none() => other.definition.key == job.definition.key,
        NameKind::Color => other.colors_path() == job.colors_path(),
        _ => other.graph.paths().any(|path| job.is_graph(path)),
    })
}

pub fn sources<'a>(workspace: &'a Workspace, job: &'a OpenJob, kind: NameKind) -> Vec<&'a Source> {
    let mut sources: Vec<&Source> = job.sources().collect();
    for source in sharing(workspace, job, kind).flat_map(OpenJob::sources) {
        if sources.iter().all(|known| known.path != source.path) {
            sources.push(source);
        }
    }
    sources
}

pub fn references(workspace: &Workspace, params: TextDocumentPositionParams) -> Vec<Location> {
    let Some((view, kind, name, _)) = subject(workspace, &params) else { return Vec::new() };
    let mut locations = Vec::new();
    for source in sources(workspace, view.job, kind) {
        let uri = workspace.files.uri_of(&source.path);
        let ranges = source.positions.mentions_of(kind, name).map(|it| source.text.range(&it.span));
        locations.extend(ranges.map(|range| Location { uri: uri.clone(), range }));
    }
    locations
}
