//! Mending a plan, and solving it again: a solve on a thread of its own, and then an edit.

use std::time::Instant;

use gen_lsp_types::{ApplyWorkspaceEditParams, MessageType, Uri};
use serde_json::json;

use super::commands::{Action, readable};
use super::files::Files;
use super::job_files::JobKey;
use super::open_job::OpenJob;
use super::plan_edits;
use super::waiting::{Awaited, PATIENCE, Waiting};
use super::words::counted;
use super::workspace::{View, Workspace};
use crate::api::{self, AlgorithmName, Error, ErrorKind, Repair, SolveOptions, SolveResult};
use crate::server::methods::{Call, report_progress};
use crate::server::request::Phase;

pub fn start(
    workspace: &mut Workspace,
    call: &Call,
    action: Action,
    uri: &Uri,
) -> Result<(), Error> {
    workspace.refresh();
    let (View { job, .. }, instance) = readable(workspace, uri)?;
    let options = options_for(action, job, &instance.options, &workspace.files)?;
    let (mut query, own) = (options.into_query("editor".into())?, workspace.own_request());
    let (key, revision) = (job.definition.key.clone(), job.revision);
    let (snapshot, file) = (instance.snapshot.clone(), job.flags().input.file.clone());
    workspace.announce(&own, &file);
    query.control = own.search_control(query.time_limit);
    query.fit_threads(snapshot.bytes(), &workspace.daemon.settings.limits);
    report_progress(&mut query, snapshot.units(), &own);
    let job = workspace.jobs.get_mut(&key).expect("it was found above");
    job.command.replace(own.state()).inspect(|earlier| earlier.cancel());
    workspace.waiting.push(Waiting {
        deadline: Instant::now() + PATIENCE,
        call: call.clone(),
        awaited: Awaited::Command(own.state()),
        // An editor may give up on a request that takes long, so the edit then follows the response.
        then: |workspace, call| workspace.answer(call, |_, _: serde::de::IgnoredAny| ()),
    });
    let (request, tasks) = (call.request.clone(), workspace.tasks.clone());
    let held = workspace.context(uri.as_ref()).hold(snapshot);
    let (threads, kind) = (query.task.threads, query.kind());
    Ok(workspace.daemon.solvers.run(held, threads, kind, move |snapshot, permit| {
        let outcome = api::solve_once(&query, &snapshot, None);
        drop(permit);
        tasks.send(move |workspace| {
            let outcome = match [own.phase(), request.phase()].contains(&Phase::Failed) {
                true => Err(Error::cancelled()),
                false => outcome.and_then(|result| workspace.offer(&key, revision, &result)),
            };
            own.succeed(&());
            match outcome {
                Err(error) if request.is_answered() && error.kind() != ErrorKind::Cancelled => {
                    workspace.client.show(MessageType::Error, error.message().for_job_file());
                }
                outcome => request.answer(outcome),
            }
        });
    })?)
}

fn options_for(
    action: Action,
    job: &OpenJob,
    own: &SolveOptions,
    files: &Files,
) -> Result<SolveOptions, Error> {
    let plan =
        job.plan.as_ref().map(|plan| plan.outcome.as_ref().map_err(Error::clone)).transpose()?;
    let is_editable = match plan {
        Some(_) => job.plan_source().is_some(),
        None => job.plan_path().is_some() && action == Action::Solve,
    };
    if !is_editable {
        let advice =
            "there is no plan to edit; give the job an `output` that ends in .csv, and solve it";
        return Err(Error::new(ErrorKind::Unsupported, advice));
    }
    let start = plan.map(|plan| plan.start.clone());
    Ok(match (action, own.algorithm) {
        (Action::Mend, _) => SolveOptions {
            start,
            repair: Repair::Stable,
            options: own.options.clone(),
            seed: own.seed,
            ..SolveOptions::new(own.problem)
        },
        (_, AlgorithmName::Auto | AlgorithmName::Exact) if start.is_some() => {
            SolveOptions { start, repair: Repair::Best, ..own.clone() }
        }
        _ => SolveOptions { start: job.read_start(own, files)?, ..own.clone() },
    })
}

impl Workspace {
    /// Asks the editor to make the plan say `result`, if the job is still at `revision`.
    fn offer(&mut self, key: &JobKey, revision: u64, result: &SolveResult) -> Result<(), Error> {
        self.refresh();
        let job = self.jobs.get(key).filter(|job| job.revision == revision);
        let Some((job, instance)) = job.and_then(|job| Some((job, job.instance.as_ref()?))) else {
            let message =
                "the files changed during the solve, so the plan was left as it is; try again";
            return Err(Error::new(ErrorKind::Unsupported, message));
        };
        let edits = plan_edits::rewrite(job, &instance.placement(result.items()));
        if edits.is_empty() {
            let SolveResult { value, bound, .. } = result;
            let message = format!("The plan stays as it is, with value {value} and bound {bound}.");
            self.client.show(MessageType::Info, message);
            return Ok(());
        }
        let moved = result.moved.as_ref().map(|moved| counted(moved.len(), "vertex", "vertices"));
        let label = Some(moved.map_or("Write the plan".into(), |moved| format!("Move {moved}")));
        let params =
            ApplyWorkspaceEditParams { label, edit: edits.for_editor(self), metadata: None };
        self.client.request("workspace/applyEdit", Some(json!(params)), None);
        Ok(())
    }
}
