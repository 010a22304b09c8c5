//! `graph/watch`, `graph/unwatch`, and what a watcher is sent.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::Serialize;

use super::params::Empty;
use super::solve::{reply_to, solving};
use super::{Call, Method, Signature};
use crate::api::{
    Answer, Choice, EndReason, Error, Failure, GivenSolution, Problem, Readiness, Repair,
    SolveOptions, SolveResult, Watcher, Whole,
};
use crate::server::error::{RpcError, to_rpc};
use crate::server::request::{Phase, RequestState};
use crate::server::schedule::{GraphContext, Step};

pub const WATCH: Method = Signature::of::<WatchParams>(
    "graph/watch",
    "Solves a problem, and from then on sends `solution/changed` as the solution changes.",
)
.returning::<SolveResult>()
.on_graph(watch);

pub const UNWATCH: Method =
    Signature::of::<UnwatchParams>("graph/unwatch", "Ends a watch, if there is one.")
        .returning::<Empty>()
        .on_graph(unwatch);

pub const CHANGED: Signature = Signature::of::<Changed>(
    "solution/changed",
    "A watched solution has changed; `delta` leads on from the watch's last result.",
);

pub const FAILED: Signature = Signature::of::<Failed>(
    "solution/failed",
    "A watched problem has no solution at this version. The watch goes on.",
);

pub const ENDED: Signature =
    Signature::of::<Ended>("watch/ended", "A watched graph was dropped or replaced.");

problem_params!(WatchParams {
    problem: Choice<Problem>,
    /// 0 by default.
    seed: Option<Whole<i128>>,
    /// How the solution follows the edits. `best` by default.
    repair: Option<Choice<Repair>>,
    /// A solution to go on from, in place of the last result. It may be invalid or incomplete.
    start: Option<GivenSolution>,
});

graph_params!(UnwatchParams { problem: Choice<Problem>, });

#[derive(Serialize, JsonSchema)]
struct Changed<'a> {
    graph: &'a str,
    #[serde(flatten)]
    result: SolveResult,
}

#[derive(Serialize, JsonSchema)]
struct Failed<'a> {
    graph: &'a str,
    problem: Choice<Problem>,
    version: u64,
    /// The error that `graph/solve` would give: `code`, `message` and `data`.
    #[schemars(with = "serde_json::Map<String, serde_json::Value>")]
    error: RpcError,
}

#[derive(Serialize, JsonSchema)]
struct Ended<'a> {
    graph: &'a str,
    problem: Choice<Problem>,
    reason: EndReason,
}

fn watch(call: &Call) -> Result<Step, Error> {
    let params: WatchParams = call.params()?;
    let options = params.options();
    let WatchParams { problem, seed, repair, start, .. } = params;
    let options = SolveOptions {
        seed: seed.unwrap_or_default().0 as u64,
        repair: repair.map_or(Repair::Best, |repair| repair.0),
        start: start.map(|start| start.into_start(problem.0, &options)).transpose()?,
        options,
        ..SolveOptions::new(problem.0)
    };
    Ok(solving(options.into_query(call.result_id())?, move |query, request, document, context| {
        let watcher = Subscriber { context: context.clone(), problem, request: request.state() };
        document.watch(query, reply_to(request), Box::new(watcher), context);
        Ok(None)
    }))
}

fn unwatch(call: &Call) -> Result<Step, Error> {
    let UnwatchParams { problem, .. } = call.params()?;
    Ok(Step::light(move |request, entry, context| {
        request.commit()?;
        context.document(entry)?.unwatch(problem.0);
        request.succeed(&Empty {});
        Ok(None)
    }))
}

struct Subscriber {
    context: GraphContext,
    problem: Choice<Problem>,
    /// The `graph/watch` request. No notification may come before its response.
    request: Arc<RequestState>,
}

impl Subscriber {
    fn notify(&self, notification: Signature, params: &impl Serialize) {
        if self.request.phase() != Phase::Failed {
            self.context.daemon.outbox().notify(notification.name, params);
        }
    }
}

impl Watcher for Subscriber {
    fn readiness(&self) -> Readiness {
        let is_held_up = self.request.waits_for_batch() || self.context.daemon.outbox().is_behind();
        match self.request.phase() {
            Phase::Failed => Readiness::Gone,
            Phase::Succeeded if !is_held_up => Readiness::Ready,
            _ => Readiness::Busy,
        }
    }

    fn changed(&self, answer: Answer) {
        self.notify(CHANGED, &Changed { graph: &self.context.graph, result: answer.into() });
    }

    fn failed(&self, version: u64, failure: Failure) {
        let (graph, problem) = (&self.context.graph, self.problem);
        self.notify(FAILED, &Failed { graph, problem, version, error: to_rpc(failure) });
    }

    fn ended(&self, reason: EndReason) {
        self.notify(ENDED, &Ended { graph: &self.context.graph, problem: self.problem, reason });
    }
}
