//! The code actions: those on one vertex, which are ready as edits, and the commands.

use gen_lsp_types::{CodeAction, CodeActionKind, Range, TextDocumentIdentifier};
use serde::Deserialize;

use super::commands::Action;
use super::edits::Edits;
use super::open_job::OpenJob;
use super::words::{load, shown};
use super::workspace::{View, Workspace};
use super::{lens, pin_edits, plan_edits};
use crate::api::{Entry, Name, NameKind, Shape};

/// The most colours that are offered for one vertex. Completion has them all.
const MAX_MOVES: usize = 5;
/// The most vertices, of a selection or a row, that get actions.
const MAX_VERTICES: usize = 2;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    text_document: TextDocumentIdentifier,
    range: Range,
    #[serde(default)]
    context: serde_json::Value,
}

pub fn actions(
    workspace: &Workspace,
    Params { text_document, range, context }: Params,
) -> Vec<CodeAction> {
    let Some(view) = workspace.view(&text_document.uri) else { return Vec::new() };
    let (job, mut actions) = (view.job, Vec::new());
    let mut add = |kind, title: String, edits: Edits| {
        let edit = Some(edits.for_editor(workspace));
        actions.push(CodeAction { title, kind: Some(kind), edit, ..CodeAction::default() });
    };
    let vertices = vertices_at(view, range);
    for vertex in &vertices {
        let is_at_fault = job.readable_plan().is_some_and(|plan| {
            plan.solution.entry(vertex).is_none_or(|entry| {
                entry == Entry::Absent && plan.solution.shape() == Shape::Colors
            }) || plan.culprits.iter().any(|it| it.by_key(vertex).is_eq())
        });
        let kind =
            if is_at_fault { CodeActionKind::QuickFix } else { CodeActionKind::RefactorRewrite };
        moves(job, vertex)
            .into_iter()
            .flatten()
            .for_each(|(title, edits)| add(kind.clone(), title, edits));
    }
    for vertex in &vertices {
        pins(workspace, job, vertex)
            .for_each(|(title, edits)| add(CodeActionKind::Refactor, title, edits));
    }
    let explain =
        lens::summary(view).map(|summary| (Action::Explain, format!("Explain: {summary}")));
    for (action, title) in Action::for_plan(job).chain(explain) {
        let is_mend = action == Action::Mend;
        actions.insert(
            // The one action that mends everything comes first.
            if is_mend { 0 } else { actions.len() },
            CodeAction {
                command: Some(action.command(title.clone(), &text_document.uri)),
                kind: Some(if is_mend {
                    CodeActionKind::QuickFix
                } else {
                    CodeActionKind::Refactor
                }),
                is_preferred: is_mend.then_some(true),
                title,
                ..CodeAction::default()
            },
        );
    }
    if let Some(only @ [_, ..]) = context["only"].as_array().map(Vec::as_slice) {
        actions.retain(|action| {
            let kind = serde_json::json!(action.kind);
            let kind = kind.as_str().unwrap_or_default();
            only.iter().filter_map(|it| it.as_str()).any(|wanted| kind.starts_with(wanted))
        });
    }
    actions
}

/// The vertex under the cursor, or else those of its line.
fn vertices_at<'a>(view: View<'a>, range: Range) -> Vec<&'a Name> {
    let (Some(source), Some(line)) = (view.source, view.text.line(range.start.line)) else {
        return Vec::new();
    };
    if let Some(row) = view.row_at(view.text.offset(range.start)) {
        return vec![&row.vertex];
    }
    let vertices = |span| {
        let mentions =
            source.positions.mentions_in(&span).iter().filter(|it| it.kind == NameKind::Vertex);
        Vec::from_iter(mentions.take(MAX_VERTICES).map(|mention| source.positions.name(mention)))
    };
    Some(vertices(view.text.span(range)))
        .filter(|found| !found.is_empty())
        .unwrap_or_else(|| vertices(line))
}

/// The changes to the plan's row for `vertex`.
fn moves(job: &OpenJob, vertex: &Name) -> Option<Vec<(String, Edits)>> {
    let (source, solution) = (job.plan_source()?, &job.readable_plan()?.solution);
    let (name, mut rows) = (shown(vertex), source.positions.rows.iter());
    let row = rows.find(|row| row.vertex.by_key(vertex).is_eq());
    let Some(own) = solution.entry(vertex) else {
        let mut edits = Edits::default();
        edits.remove_row(source, row?);
        return Some(vec![(format!("Remove the row of {name}"), edits)]);
    };
    let noun = solution.problem.spec().noun;
    let targets = match (solution.shape(), own) {
        (Shape::Colors, _) => {
            let colors =
                solution.free_colors(vertex)?.into_iter().filter(|&it| own != Entry::Color(it));
            let title = |color| {
                let load = load(solution, color).map_or(String::new(), |load| format!(" ({load})"));
                format!("Move {name} to colour {}{load}", solution.color_name(color))
            };
            colors.take(MAX_MOVES).map(|color| (title(color), Entry::Color(color))).collect()
        }
        (Shape::Vertices, Entry::Absent) => {
            vec![(format!("Put {name} in the {noun}"), Entry::Chosen)]
        }
        (Shape::Vertices, _) => vec![(format!("Take {name} out of the {noun}"), Entry::Absent)],
        (Shape::Triangles, _) => Vec::new(),
    };
    let edited = |(title, entry)| {
        let (mut edits, value) = (Edits::default(), plan_edits::cell(solution, entry));
        match row {
            Some(row) => edits.set_value(source, row, &value),
            None => edits.add_rows(source, [(vertex, value)]),
        }
        (title, edits)
    };
    Some(targets.into_iter().map(edited).collect())
}

fn pins(
    workspace: &Workspace,
    job: &OpenJob,
    vertex: &Name,
) -> impl Iterator<Item = (String, Edits)> {
    let name = shown(vertex);
    let pin = job.shown().and_then(|solution| {
        let (place, pin) = match (solution.entry(vertex)?, solution.shape()) {
            (Entry::Color(color), _) => {
                (format!("to colour {}", solution.color_name(color)), solution.color_name(color))
            }
            (Entry::Chosen, _) => ("in".into(), "in".into()),
            (Entry::Absent, Shape::Vertices | Shape::Triangles) => ("out".into(), "out".into()),
            _ => return None,
        };
        let edits = pin_edits::pin(job, vertex, pin, &workspace.files)?;
        Some((format!("Pin {name} {place}"), edits))
    });
    let unpin = Some(pin_edits::unpin(job, vertex)).filter(|edits| !edits.is_empty());
    pin.into_iter().chain(unpin.map(|edits| (format!("Unpin {name}"), edits)))
}
