//! The value and the bound above a file, and the solution beside its names.

use gen_lsp_types::{CodeLens, InlayHint, InlayHintParams, Label, Position, Range};

use super::commands::Action;
use super::documents::DocumentParams;
use super::files::name_of;
use super::reading::Source;
use super::words::{counted, label, load};
use super::workspace::{View, Workspace};
use crate::api::NameKind;

/// Some editors ask for the hints of a whole file at each keystroke.
const MAX_HINTS: usize = 100_000;

/// The job's figures on one line. There are none while one of its files cannot be read.
pub fn summary(View { job, path, .. }: View) -> Option<String> {
    let solved = job.stored.solved().map(|solved| {
        let (title, result) = (job.problem().spec().title, &solved.result);
        let verdict = if result.optimal { ", optimal" } else { "" };
        format!("{title}: value {}, bound {}{verdict}", result.value, result.bound)
    });
    let plan =
        job.readable_plan().zip(job.plan_path()).map(|(plan, path)| match plan.fault_count {
            0 => format!("{}: valid, value {}", name_of(path), plan.value),
            count => format!("{}: {}", name_of(path), counted(count, "fault", "faults")),
        });
    match (job.is_plan(path), solved, plan) {
        (true, _, None) if job.plan.is_some() => None,
        (true, Some(solved), Some(plan)) => Some(format!("{plan} · {solved}")),
        (false, Some(solved), Some(plan)) => Some(format!("{solved} · {plan}")),
        (_, solved, plan) => solved.or(plan),
    }
}

pub fn lenses(workspace: &Workspace, params: DocumentParams) -> Vec<CodeLens> {
    let uri = params.text_document.uri;
    let Some(view) = workspace.view(&uri) else { return Vec::new() };
    let explain = summary(view).map(|title| Action::Explain.command(title, &uri));
    let on_plan = Action::for_plan(view.job)
        .filter(|_| view.job.is_plan(view.path) || view.job.plan.is_none());
    let commands =
        explain.into_iter().chain(on_plan.map(|(action, title)| action.command(title, &uri)));
    let lens = |command| CodeLens { range: Range::default(), command: Some(command), data: None };
    commands.map(lens).collect()
}

pub fn hints(workspace: &Workspace, params: InlayHintParams) -> Vec<InlayHint> {
    let Some(view) = workspace.view(&params.text_document.uri) else { return Vec::new() };
    let (text, span, mut hints) = (view.text, view.text.span(params.range), Vec::new());
    let is_within =
        |position: &Position| (params.range.start..=params.range.end).contains(position);
    if let Some((Source { positions, .. }, solution)) = view.source.zip(view.job.shown()) {
        let is_graph = view.job.is_graph(view.path);
        for mention in positions.mentions_in(&span).iter().take(MAX_HINTS) {
            let (name, end) = (positions.name(mention), mention.span.end);
            let label = match mention.kind {
                NameKind::Vertex if is_graph => solution.entry(name).map(|it| label(solution, it)),
                NameKind::Color => {
                    solution.color_named(&name.text()).and_then(|it| load(solution, it))
                }
                _ => None,
            };
            let position = text.position(end + usize::from(positions.is_quoted(&mention.span)));
            hints.extend(label.filter(|_| is_within(&position)).map(|label| hint(position, label)));
        }
    }
    let top = text.position(text.line_at(0).end);
    if !workspace.client.can("/textDocument/codeLens") && is_within(&top) {
        let place = hints.partition_point(|hint| hint.position <= top);
        hints.splice(place..place, summary(view).map(|summary| hint(top, summary)));
    }
    hints
}

fn hint(position: Position, label: String) -> InlayHint {
    InlayHint {
        position,
        label: Label::String(label),
        padding_left: Some(true),
        kind: None,
        text_edits: None,
        tooltip: None,
        padding_right: None,
        data: None,
    }
}
