//! What a name stands for. All of it is plain text, so that no name is taken for Markdown.

use gen_lsp_types::{Contents, Hover, MarkupContent, MarkupKind, TextDocumentPositionParams};

use super::lens;
use super::pin_edits::pin_rows;
use super::words::{abridged, counted, description, label, listed, load, shown};
use super::workspace::{View, Workspace};
use crate::api::{
    self, ColorOption, Entry, Id, Item, Name, NameKind, Placement, Snapshot, VertexResult,
};

/// Those with the fewest neighbours in the way are shown.
const MAX_BLOCKED_COLORS: usize = 5;

pub fn hover(workspace: &Workspace, params: TextDocumentPositionParams) -> Option<Hover> {
    let view = workspace.view(&params.text_document.uri)?;
    let offset = view.text.exact_offset(params.position)?;
    let snapshot = &view.job.instance.as_ref()?.snapshot;
    if view.job.is_plan(view.path) && view.job.shown().is_none() {
        return None;
    }
    let (span, lines) = match (view.mention_at(params.position), view.row_at(offset)) {
        (Some((source, mention)), _) => {
            let name = source.positions.name(mention);
            let lines = match mention.kind {
                NameKind::Vertex => vertex(view, snapshot, name)?,
                NameKind::Group => group(view, snapshot, name)?,
                NameKind::Color => color(view.job.shown()?, name)?,
            };
            (mention.span.clone(), lines)
        }
        (None, Some(row)) => (row.span.clone(), vertex(view, snapshot, &row.vertex)?),
        (None, None) if params.position.line == 0 => {
            (view.text.line_at(0), vec![lens::summary(view)?])
        }
        (None, None) => return None,
    };
    let contents = MarkupContent { kind: MarkupKind::PlainText, value: lines.join("\n") };
    Some(Hover { contents: Contents::MarkupContent(contents), range: Some(view.text.range(&span)) })
}

fn names(ids: &[Id]) -> String {
    listed(ids.iter().map(|id| &id.0))
}

fn vertex(View { job, .. }: View, snapshot: &Snapshot, name: &Name) -> Option<Vec<String>> {
    let placed = job.shown().and_then(|solution| Some((solution, solution.entry(name)?)));
    let (facts, mut lines) = match placed {
        Some((solution, entry)) => (
            solution.inspect(name)?,
            vec![format!("{} {}", shown(name), description(solution, entry))],
        ),
        None => (api::vertex_in(snapshot, name).ok()?, vec![shown(name)]),
    };
    let VertexResult { weight, neighbors, groups, options, blocked_by, .. } = &facts;
    if weight.number() != 1.0 {
        lines.push(format!("Weight: {weight}"));
    }
    lines.push(match neighbors.len() {
        0 => "No neighbours".into(),
        count => format!("{}: {}", counted(count, "neighbour", "neighbours"), names(neighbors)),
    });
    if !groups.is_empty() {
        lines.push(format!("In {}: {}", counted(groups.len(), "group", "groups"), names(groups)));
    }
    let pins = pin_rows(job, name).map(|(source, row)| source.positions.value(row));
    lines
        .extend(Some(abridged(pins)).filter(|it| !it.is_empty()).map(|it| format!("Pinned: {it}")));
    let Some((solution, entry)) = placed else { return Some(lines) };
    if let Some(options) = options {
        let color = |option: &ColorOption| solution.color_name(option.color);
        let free = abridged(options.iter().filter(|option| option.is_free()).map(color));
        lines.push(match free.is_empty() {
            true => "No other colour is free".into(),
            false => format!("Could move to: {free}"),
        });
        let mut blocked: Vec<_> = options.iter().filter(|it| it.fits && !it.is_free()).collect();
        blocked.sort_by_key(|option| option.blocked_by.len());
        let by = |option: &&ColorOption| {
            format!("Kept from {} by: {}", color(option), names(&option.blocked_by))
        };
        lines.extend(blocked.iter().take(MAX_BLOCKED_COLORS).map(by));
    }
    let is_independent = (entry == Entry::Chosen) == solution.problem.maximizes();
    if let Some(blockers @ [_, ..]) = blocked_by.as_deref() {
        let verb = match (is_independent, entry) {
            (true, _) => "Clashes with",
            (false, Entry::Chosen) => "Kept in by",
            (false, _) => "Kept out by",
        };
        lines.push(format!("{verb}: {}", names(blockers)));
    }
    Some(lines)
}

fn color(solution: &Placement, name: &Name) -> Option<Vec<String>> {
    let color = solution.color_named(&name.text())?;
    let has_it = |item: &&Item| matches!(item, Item::Colored(_, own) if *own == color);
    let members: Vec<&Name> =
        solution.items.iter().filter(has_it).flat_map(Item::vertices).collect();
    let (load, count) = (load(solution, color)?, counted(members.len(), "vertex", "vertices"));
    let members = if members.is_empty() { count } else { format!("{count}: {}", listed(members)) };
    Some(vec![format!("The colour {} has {load}", shown(name)), members])
}

fn group(View { job, .. }: View, snapshot: &Snapshot, name: &Name) -> Option<Vec<String>> {
    let slots = snapshot.groups.members(snapshot.groups.names().find(name)?);
    let members = slots.iter().map(|&slot| {
        let member = snapshot.name(snapshot.member(slot));
        let label = job.shown().and_then(|solution| Some(label(solution, solution.entry(member)?)));
        shown(member) + &label.map_or(String::new(), |label| format!(" ({label})"))
    });
    let count = counted(slots.len(), "member", "members");
    Some(vec![format!("{} is a group", shown(name)), format!("{count}: {}", abridged(members))])
}
