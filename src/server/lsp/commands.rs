//! `workspace/executeCommand`. Each command takes one argument: the URI of an open document.

use std::sync::Arc;
use std::time::Instant;

use gen_lsp_types::{ApplyWorkspaceEditParams, Command, MessageType, Uri};
use serde::Deserialize;
use serde_json::json;

use super::files::name_of;
use super::job_files::JobKey;
use super::open_job::{Instance, OpenJob};
use super::solution::{Solution, counted};
use super::waiting::{PATIENCE, Waiting};
use super::workspace::{View, Workspace};
use super::{lens, plan_edits};
use crate::api::{
    self, AlgorithmName, Error, ErrorKind, ExportFormat, Item, Repair, Snapshot, SolveKind,
    SolveOptions, SolveResult,
};
use crate::server::methods::{Call, report_progress};
use crate::server::request::{Phase, Request};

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
        (Action::Mend | Action::Solve, _) => solve(workspace, call),
        (_, uri) => workspace.when_solved(&uri, call, describe),
    }
}

fn readable<'a>(workspace: &'a Workspace, uri: &Uri) -> Result<(View<'a>, &'a Instance), Error> {
    let view = workspace.view(uri).ok_or_else(|| {
        Error::new(
            ErrorKind::UnknownGraph,
            format!("{uri} is not open as a file of a graph; open it first"),
        )
    })?;
    match (&view.job.instance, view.job.error()) {
        (Some(instance), _) => Ok((view, instance)),
        (None, error) => Err(error.cloned().unwrap_or_else(Error::internal)),
    }
}

/// The commands that tell of the solver's solution.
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
    let (result, request, tasks) =
        (solved.result.clone(), call.request.clone(), workspace.tasks.clone());
    let snapshot = workspace.context(uri.as_ref()).hold(solved.solution.snapshot.clone());
    Ok(workspace.daemon.solvers.run(
        snapshot,
        1,
        SolveKind::FixedWork,
        move |snapshot, _permit| {
            let (mut result, control) = (Arc::unwrap_or_clone(result), request.control(None));
            if action == Action::Picture {
                let (marks, mut svg) = (api::mark_solution(&snapshot, &result), Vec::new());
                let drawn =
                    api::export(&snapshot, ExportFormat::Svg, Some(&marks), &control, &mut svg);
                return request.answer(drawn.map(|_| String::from_utf8_lossy(&svg)));
            }
            api::explain(&snapshot, &mut result, &control);
            let reason = result.reason.map(|reason| reason.message).unwrap_or_default();
            let message = format!("{}. {reason}", summary.unwrap_or_default());
            tasks.send(move |workspace| {
                workspace.client.show(MessageType::Info, message.clone());
                request.succeed(&message);
            });
        },
    )?)
}

#[derive(serde::Serialize)]
struct Status<'a> {
    graph: Option<&'a String>,
    summary: Option<String>,
    result: Option<&'a SolveResult>,
}

/// Solves on a thread of its own, and then asks the editor to change the plan.
fn solve(workspace: &mut Workspace, call: &Call) -> Result<(), Error> {
    workspace.refresh();
    let (action, uri) = parse(call)?;
    let (View { job, .. }, Instance { snapshot, options }) = readable(workspace, &uri)?;
    let (Some(path), true) = (
        job.plan_path().cloned(),
        job.plan.is_some() == job.plan_source().is_some()
            && (job.plan.is_some() || action == Action::Solve),
    ) else {
        let advice =
            "there is no plan to edit; give the job an `output` that ends in .csv, and solve it";
        return Err(Error::new(ErrorKind::Unsupported, advice));
    };
    let plan =
        job.plan.as_ref().map(|plan| plan.outcome.as_ref().map_err(Error::clone)).transpose()?;
    let start = plan.map(|plan| {
        Arc::new(api::NamedStart { items: plan.solution.items.to_vec(), omitted: None })
    });
    let options = match (action, options.algorithm) {
        (Action::Mend, _) => SolveOptions {
            start,
            repair: Repair::Stable,
            options: options.options.clone(),
            seed: options.seed,
            ..SolveOptions::new(options.problem)
        },
        (_, AlgorithmName::Auto | AlgorithmName::Exact) if start.is_some() => {
            SolveOptions { start, repair: Repair::Best, ..options.clone() }
        }
        _ => SolveOptions { start: job.read_start(&workspace.files)?, ..options.clone() },
    };
    let (key, revision, snapshot) = (job.definition.key.clone(), job.revision, snapshot.clone());
    let (mut query, own) = (options.into_query("editor".into())?, workspace.own_request());
    workspace.announce(&own, &path);
    query.control = own.search_control(query.time_limit);
    query.fit_threads(snapshot.bytes(), &workspace.daemon.settings.limits);
    report_progress(&mut query, snapshot.units(), &own);
    let job = workspace.jobs.get_mut(&key).expect("it was found above");
    job.command.replace(own.state()).inspect(|earlier| earlier.cancel());
    let (request, tasks, held) = (
        call.request.clone(),
        workspace.tasks.clone(),
        workspace.context(uri.as_ref()).hold(snapshot),
    );
    workspace.daemon.solvers.run(
        held,
        query.task.threads,
        query.kind(),
        move |snapshot, permit| {
            let outcome = api::solve_once(&query, &snapshot, None);
            drop(permit);
            tasks.send(move |workspace| {
                let outcome = workspace.apply(&key, revision, snapshot, outcome, [&request, &own]);
                own.succeed(&());
                match outcome {
                    Err(error) if request.phase() == Phase::Succeeded => {
                        workspace.client.show(MessageType::Error, error.message().for_job_file());
                    }
                    outcome => request.answer(outcome),
                }
            });
        },
    )?;
    // An editor may give up on a request that takes long, so the edit then follows the response.
    let then = |_: &mut Workspace, call: &Call| Ok(call.request.succeed(&()));
    workspace.waiting.push(Waiting {
        deadline: Instant::now() + PATIENCE,
        call: call.clone(),
        document: None,
        then,
    });
    Ok(())
}

impl Workspace {
    fn apply(
        &mut self,
        key: &JobKey,
        revision: u64,
        snapshot: Arc<Snapshot>,
        outcome: Result<SolveResult, Error>,
        requests: [&Request; 2],
    ) -> Result<(), Error> {
        self.refresh();
        let Some(job) = self.jobs.get(key).filter(|job| job.revision == revision) else {
            let message =
                "the files changed during the solve, so the plan was left as it is; try again";
            return Err(Error::new(ErrorKind::Unsupported, message));
        };
        if requests.iter().any(|request| request.phase() == Phase::Failed) {
            return Err(Error::cancelled());
        }
        let (result, instance) = (outcome?, job.instance.as_ref().expect("nothing has changed"));
        let items: Arc<[Item]> = result.items().into();
        let solution =
            Solution::new(snapshot, job.problem(), instance.options.options.clone(), items);
        let edits = plan_edits::rewrite(job, &solution);
        if edits.is_empty() {
            let message = format!(
                "The plan stays as it is, with value {} and bound {}.",
                result.value, result.bound
            );
            self.client.show(MessageType::Info, message);
            return Ok(());
        }
        let label = result.moved.map_or("Write the plan".into(), |moved| {
            format!("Move {}", counted(moved.len(), "vertex", "vertices"))
        });
        let params = ApplyWorkspaceEditParams {
            label: Some(label),
            edit: edits.for_editor(self),
            metadata: None,
        };
        self.client.request("workspace/applyEdit", Some(json!(params)), None);
        Ok(())
    }
}
