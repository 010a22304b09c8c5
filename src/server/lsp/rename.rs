//! Renaming a vertex, a group or a colour in all the files of a job.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use gen_lsp_types::{RenameParams, TextDocumentPositionParams, WorkspaceEdit};
use serde_json::{Value, json};

use super::edits::Edits;
use super::files::name_of;
use super::open_job::{OpenJob, read_colors, read_graph};
use super::reading::Source;
use super::references::{sharing, sources, subject};
use super::workspace::{View, Workspace};
use crate::api::{Adjacency, Error, ErrorKind, Name, NameKind, Names, Snapshot, SourceMap};

pub fn prepare(workspace: &Workspace, params: TextDocumentPositionParams) -> Option<Value> {
    let (_, _, name, range) = subject(workspace, &params)?;
    Some(json!({"range": range, "placeholder": name.text()}))
}

fn refuse(why: impl Into<String>) -> Result<(), Error> {
    Err(Error::new(ErrorKind::Unsupported, why.into()))
}

/// Refuses unless the files then say the same, but for the name.
pub fn rename(workspace: &Workspace, params: RenameParams) -> Result<Option<WorkspaceEdit>, Error> {
    let Some((View { job, .. }, kind, old, _)) =
        subject(workspace, &params.text_document_position_params)
    else {
        return Ok(None);
    };
    let (new, sources) = (Name::from_word(&params.new_name), sources(workspace, job, kind));
    if params.new_name.trim().is_empty() || params.new_name.contains(char::is_control) {
        refuse("give a name that is not empty, on one line")?;
    }
    sharing(workspace, job, kind)
        .try_for_each(|job| check_editable(workspace, job, kind, &sources))?;
    let (mut edits, mut texts) = (Edits::default(), BTreeMap::new());
    for source in sources {
        let (content, mut renamed, mut end) = (&source.text.content, String::new(), 0);
        for mention in source.positions.mentions_of(kind, old) {
            let (span, spelt) = source.positions.respell(&mention.span, &params.new_name);
            renamed.extend([&content[end..span.start], &spelt]);
            edits.replace_span(source, &span, spelt);
            end = span.end;
        }
        texts.insert(source.path.clone(), Arc::from(renamed + &content[end..]));
    }
    match kind {
        NameKind::Color => check_color(job, [old, &new], &SourceMap::new(texts))?,
        _ => check_graph(job, kind, [old, &new], &SourceMap::new(texts))?,
    }
    Ok(Some(edits.for_editor(workspace)))
}

fn check_editable(
    workspace: &Workspace,
    job: &OpenJob,
    kind: NameKind,
    sources: &[&Source],
) -> Result<(), Error> {
    if let Some(fault) = job.first_fault() {
        refuse(format!("{} cannot be read; correct it first", name_of(&fault.place.path)))?;
    }
    let may_hold_it = |path: &&PathBuf| match kind {
        NameKind::Vertex => Some(*path) != job.colors_path(),
        NameKind::Group => job.is_graph(path),
        NameKind::Color => !job.is_graph(path),
    };
    let is_text = |path: &PathBuf| {
        workspace.files.is_blank(path) || sources.iter().any(|it| it.path == *path)
    };
    job.paths().filter(may_hold_it).find(|path| !is_text(path)).map_or(Ok(()), |path| {
        refuse(format!("{} is not plain text, so a name cannot be changed in it", name_of(path)))
    })
}

fn check_color(job: &OpenJob, [_, new]: [&Name; 2], renamed: &SourceMap) -> Result<(), Error> {
    let Some(path) = job.colors_path() else {
        return refuse("a colour can be renamed only if the job has `colors-path`");
    };
    let (palette, _) = read_colors(path, renamed, &job.definition.settings)?;
    let is_number = new.text().parse().is_ok_and(|number: usize| number < palette.count());
    match palette.find_name(&new.text()) {
        Some(_) if !is_number => Ok(()),
        _ => refuse(format!(
            "{new} could be taken for something else than this colour; give another name"
        )),
    }
}

fn check_graph(
    job: &OpenJob,
    kind: NameKind,
    [old, new]: [&Name; 2],
    renamed: &SourceMap,
) -> Result<(), Error> {
    let before = job.graph.value().expect("it has no fault");
    let earlier = names(before, kind);
    if earlier.find(old).is_none() {
        // This corrects a row of the plan that names no vertex.
        return Ok(());
    } else if earlier.find(new).is_some() && old.by_key(new).is_ne() {
        refuse(format!("the name {new} is in use, and the two would be merged; give another"))?;
    }
    let sizes = |it: &Snapshot| (it.csr.vertex_count(), it.csr.edge_count(), it.groups.size());
    let mut kept = (0..earlier.slot_count() as u32).filter_map(|slot| earlier.get(slot));
    let is_same = read_graph(&job.definition, renamed).is_ok_and(|(after, _)| {
        let has = |name| names(&after, kind).find(name).is_some();
        sizes(before) == sizes(&after)
            && kept.all(|it| has(if it.by_key(old).is_eq() { new } else { it }))
    });
    if !is_same {
        refuse(format!(
            "the files would not be read as the same graph with {old} renamed {new}; give another \
             name, or edit them by hand"
        ))?;
    }
    Ok(())
}

/// The graph's names of groups, or else of vertices.
pub fn names(graph: &Snapshot, kind: NameKind) -> &Names {
    if kind == NameKind::Group { graph.groups.names() } else { &graph.names }
}
