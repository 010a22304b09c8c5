//! `workspace/executeCommand`. Each command takes one argument: the URI of an open document.

use std::sync::Arc;

use gen_lsp_types::{Command, MessageType, Uri};
use serde::Deserialize;
use serde_json::json;

use super::files::name_of;
use super::open_job::{Instance, OpenJob};
use super::workspace::{View, Workspace};
use super::{lens, replan};
use crate::api::{self, Control, Error, ErrorKind, ExportFormat, Snapshot, SolveKind, SolveResult};
use crate::server::methods::Call;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Explain,
    Mend,
    Solve,
    Picture,
    Status,
}

impl Action {
    pub const ALL: [Action; 5] =
        [Self::Explain, Self::Mend, Self::Solve, Self::Picture, Self::Status];

    pub fn name(self) -> &'static str {
        ["nearopt.explain", "nearopt.mend", "nearopt.solve", "nearopt.picture", "nearopt.status"]
            [self as usize]
    }

    pub fn command(self, title: String, uri: &Uri) -> Command {
        Command {
            title,
            command: self.name().into(),
            arguments: Some(vec![json!(uri)]),
            tooltip: None,
        }
    }

    /// Those that can change the plan of `job` now, with their titles.
    pub fn for_plan(job: &OpenJob) -> impl Iterator<Item = (Action, String)> {
        let path = job.plan_path().filter(|_| job.instance.is_some());
        let plan = job.readable_plan().filter(|_| job.plan_source().is_some());
        let mend = plan
            .filter(|plan| plan.fault_count > 0)
            .map(|_| "Mend the plan with the fewest moves".into());
        let solve = match (path, &job.plan) {
            (Some(path), None) => Some(format!("Solve, and write {}", name_of(path))),
            _ => plan.map(|_| "Solve again".into()),
        };
        [(Action::Mend, mend), (Action::Solve, solve)]
            .into_iter()
            .filter_map(|(action, title)| Some((action, title?)))
    }
}

fn parse(call: &Call) -> Result<(Action, Uri), Error> {
    #[derive(Deserialize)]
    struct Params {
        command: String,
        arguments: [Uri; 1],
    }
    let Params { command, arguments: [uri] } = call.params()?;
    let action =
        Action::ALL.into_iter().find(|action| action.name() == command).ok_or_else(|| {
            Error::invalid_param(
                "command",
                format!("use one of: {}", Action::ALL.map(Action::name).join(", ")),
            )
        })?;
    Ok((action, uri))
}

pub fn execute(workspace: &mut Workspace, call: &Call) -> Result<(), Error> {
    match parse(call)? {
        (action @ (Action::Mend | Action::Solve), uri) => {
            replan::start(workspace, call, action, &uri)
        }
        (_, uri) => workspace.when_solved(&uri, call, describe),
    }
}

pub fn readable<'a>(
    workspace: &'a Workspace,
    uri: &Uri,
) -> Result<(View<'a>, &'a Instance), Error> {
    let view = workspace.view(uri).ok_or_else(|| {
        Error::new(
            ErrorKind::UnknownGraph,
            format!("{uri} is not open as a file of a graph; open it first"),
        )
    })?;
    match (&view.job.instance, view.job.error(view.path)) {
        (Some(instance), _) => Ok((view, instance)),
        (None, error) => Err(error.unwrap_or_else(Error::internal)),
    }
}

/// The commands that tell of the solution.
fn describe(workspace: &mut Workspace, call: &Call) -> Result<(), Error> {
    let (action, uri) = parse(call)?;
    let (view, _) = readable(workspace, &uri)?;
    let (stored, summary) = (&view.job.stored, lens::summary(view));
    if action == Action::Status {
        let result = stored.solved().map(|solved| &*solved.result);
        call.request.succeed(&Status { graph: stored.names.first(), summary, result });
        return Ok(());
    }
    let solved = stored.solved().ok_or_else(|| {
        let why =
            stored.findings.first().map_or("the solve has yet to end; try again", |it| &it.message);
        Error::new(ErrorKind::Unsupported, why)
    })?;
    let (result, snapshot) = match view.job.readable_plan().filter(|_| action == Action::Picture) {
        Some(plan) if plan.fault_count > 0 => {
            return Err(Error::new(ErrorKind::Unsupported, "the plan has faults; mend it first"));
        }
        Some(plan) => {
            (plan.solution.as_result(plan.value, &solved.result).into(), &plan.solution.snapshot)
        }
        None => (solved.result.clone(), &solved.solution.snapshot),
    };
    let (request, tasks) = (call.request.clone(), workspace.tasks.clone());
    let held = workspace.context(uri.as_ref()).hold(snapshot.clone());
    Ok(workspace.daemon.solvers.run(held, 1, SolveKind::FixedWork, move |snapshot, _permit| {
        let control = request.control(None);
        if action == Action::Picture {
            return request.answer(picture(&snapshot, &result, &control));
        }
        let mut result = Arc::unwrap_or_clone(result);
        api::explain(&snapshot, &mut result, &control);
        let reason = result.reason.map(|reason| reason.message).unwrap_or_default();
        let message = format!("{}. {reason}", summary.unwrap_or_default());
        tasks.send(move |workspace| {
            request.before_answer(|| workspace.client.show(MessageType::Info, message.clone()));
            request.succeed(&message);
        });
    })?)
}

fn picture(snapshot: &Snapshot, result: &SolveResult, control: &Control) -> Result<String, Error> {
    let (marks, mut svg) = (api::mark_solution(snapshot, result), Vec::new());
    api::export(snapshot, ExportFormat::Svg, Some(&marks), control, &mut svg)?;
    String::from_utf8(svg).map_err(|_| Error::internal())
}

#[derive(serde::Serialize)]
struct Status<'a> {
    graph: Option<&'a String>,
    summary: Option<String>,
    result: Option<&'a SolveResult>,
}
