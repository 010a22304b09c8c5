//! Every place of a name in a job's files, and renaming it there.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use gen_lsp_types::{Location, Range, RenameParams, TextDocumentPositionParams, WorkspaceEdit};

use super::edits::Edits;
use super::files::name_of;
use super::open_job::{OpenJob, read_graph};
use super::reading::Source;
use super::workspace::{View, Workspace};
use crate::api::{Adjacency, Error, ErrorKind, Name, NameKind, Names, Snapshot, SourceMap};

/// The name at a position.
fn subject<'a>(
    workspace: &'a Workspace,
    params: &TextDocumentPositionParams,
) -> Option<(View<'a>, NameKind, &'a Name, Range)> {
    let view = workspace.view(&params.text_document.uri)?;
    let (source, mention) = view.mention_at(params.position)?;
    Some((view, mention.kind, source.positions.name(mention), source.text.range(&mention.span)))
}

/// The open jobs that read the same graph as `job`.
fn sharing<'a>(workspace: &'a Workspace, job: &'a OpenJob) -> impl Iterator<Item = &'a OpenJob> {
    workspace.jobs.values().filter(|other| other.graph.paths().any(|path| job.is_graph(path)))
}

fn sources<'a>(workspace: &'a Workspace, job: &'a OpenJob) -> Vec<&'a Source> {
    let mut sources: Vec<&Source> = job.sources().collect();
    for source in sharing(workspace, job).flat_map(OpenJob::sources) {
        if sources.iter().all(|known| known.path != source.path) {
            sources.push(source);
        }
    }
    sources
}

pub fn references(workspace: &Workspace, params: TextDocumentPositionParams) -> Vec<Location> {
    let Some((view, kind, name, _)) = subject(workspace, &params) else { return Vec::new() };
    let mut locations = Vec::new();
    for source in sources(workspace, view.job) {
        let uri = workspace.files.uri_of(&source.path);
        let ranges = source.positions.mentions_of(kind, name).map(|it| source.text.range(&it.span));
        locations.extend(ranges.map(|range| Location { uri: uri.clone(), range }));
    }
    locations
}

pub fn prepare_rename(
    workspace: &Workspace,
    params: TextDocumentPositionParams,
) -> Option<serde_json::Value> {
    let (_, _, name, range) = subject(workspace, &params)?;
    Some(serde_json::json!({"range": range, "placeholder": name.text()}))
}

/// Refuses unless the graph then reads as the same graph, but for the name.
pub fn rename(workspace: &Workspace, params: RenameParams) -> Result<Option<WorkspaceEdit>, Error> {
    let Some((View { job, .. }, kind, old, _)) =
        subject(workspace, &params.text_document_position_params)
    else {
        return Ok(None);
    };
    let refusal = |why: String| Err(Error::new(ErrorKind::Unsupported, why));
    let (new, sources) = (Name::from_word(&params.new_name), sources(workspace, job));
    if params.new_name.trim().is_empty() || params.new_name.contains(char::is_control) {
        return refusal("give a name that is not empty, on one line".into());
    }
    for job in sharing(workspace, job) {
        if let Some(fault) = job.first_fault() {
            return refusal(format!(
                "{} cannot be read; correct it first",
                name_of(&fault.place.path)
            ));
        }
        let is_editable = |path: &&PathBuf| {
            workspace.files.is_blank(path) || sources.iter().any(|it| it.path == **path)
        };
        if let Some(path) = job.paths().find(|path| !is_editable(path)) {
            return refusal(format!(
                "{} is not plain text, so a name cannot be changed in it",
                name_of(path)
            ));
        }
    }
    let graph = job.graph.value().expect("it has no fault");
    let [has_old, has_new] = [old, &new].map(|name| names(graph, kind).find(name).is_some());
    if has_old && has_new && old.by_key(&new).is_ne() {
        return refusal(format!(
            "the name {new} is in use, and the two would be merged; give another"
        ));
    }
    let (mut edits, mut texts) = (Edits::default(), BTreeMap::new());
    for source in sources {
        let (content, mut renamed, mut end) = (&source.text.content, String::new(), 0);
        for span in source.positions.mentions_of(kind, old).map(|mention| &mention.span) {
            let spelt = source.positions.respell(span, &params.new_name);
            renamed.extend([&content[end..span.start], &spelt]);
            edits.replace_span(source, span, spelt);
            end = span.end;
        }
        texts.insert(source.path.clone(), Arc::from(renamed + &content[end..]));
    }
    let reread = read_graph(&job.definition, &SourceMap::new(texts));
    if has_old && !reread.is_ok_and(|(after, _)| is_renamed(graph, &after, kind, [old, &new])) {
        return refusal(format!(
            "the files would not be read as the same graph with {old} renamed {new}; give another \
             name, or edit them by hand"
        ));
    }
    Ok(Some(edits.for_editor(workspace)))
}

pub fn names(graph: &Snapshot, kind: NameKind) -> &Names {
    match kind {
        NameKind::Vertex => &graph.names,
        NameKind::Group => graph.groups.names(),
    }
}

fn is_renamed(before: &Snapshot, after: &Snapshot, kind: NameKind, [old, new]: [&Name; 2]) -> bool {
    let sizes = |it: &Snapshot| (it.csr.vertex_count(), it.csr.edge_count(), it.groups.size());
    let (earlier, later) = (names(before, kind), names(after, kind));
    let mut kept = (0..earlier.slot_count() as u32).filter_map(|slot| earlier.get(slot));
    sizes(before) == sizes(after)
        && kept.all(|name| later.find(if name.by_key(old).is_eq() { new } else { name }).is_some())
}
