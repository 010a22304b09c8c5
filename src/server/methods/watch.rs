//! `graph/watch`, `graph/unwatch`, and what a watcher is sent.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::Serialize;

use super::solve::{default_query, reply_to, solving};
use super::{Incoming, Method, Plan, Signature};
use crate::problems::Problem;
use crate::server::Error;
use crate::server::job::{Site, light};
use crate::server::request::{Phase, Ticket};
use crate::server::wire::{Choice, Empty, SolveResult, Whole};
use crate::session::{Answer, Ending, Failure, Readiness, Watcher};

pub(super) const WATCH: Method = Signature::of::<WatchParams>(
    "graph/watch",
    "Solves a problem, and from then on sends `solution/changed` as the solution changes.",
)
.returning::<SolveResult>()
.on_graph(watch);

pub(super) const UNWATCH: Method =
    Signature::of::<UnwatchParams>("graph/unwatch", "Ends a watch, if there is one.")
        .returning::<Empty>()
        .on_graph(unwatch);

pub(super) const CHANGED: Signature = Signature::of::<Changed>(
    "solution/changed",
    "A watched solution has changed; `delta` leads on from the watch's last result.",
);

pub(super) const FAILED: Signature = Signature::of::<Failed>(
    "solution/failed",
    "A watched problem has no solution at this version. The watch goes on.",
);

pub(super) const ENDED: Signature =
    Signature::of::<Ended>("watch/ended", "A watched graph was dropped or replaced.");

graph_params!(WatchParams {
    problem: Choice<Problem>,
    /// For `connectedVertexCover`: one connected cover in each component.
    per_component: Option<bool>,
    /// 0 by default.
    seed: Option<Whole<i128>>,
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
    error: Error,
}

#[derive(Serialize, JsonSchema)]
struct Ended<'a> {
    graph: &'a str,
    problem: Choice<Problem>,
    reason: Reason,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
enum Reason {
    Dropped,
    Replaced,
}

fn watch(call: &Incoming) -> Plan {
    let WatchParams { problem, per_component, seed, .. } = call.params()?;
    let mut query = default_query(call, problem.0, per_component);
    query.task.seed = seed.unwrap_or_default().0 as u64;
    Ok(solving(query, move |query, document, request, site| {
        let watcher = Subscriber { site: site.clone(), problem, ticket: request.ticket().clone() };
        document.watch(query, reply_to(request), Box::new(watcher), site);
        Ok(None)
    }))
}

fn unwatch(call: &Incoming) -> Plan {
    let UnwatchParams { problem, .. } = call.params()?;
    Ok(light(move |request, place, site| {
        request.commit()?;
        site.document(place)?.unwatch(problem.0);
        request.succeed(&Empty {});
        Ok(None)
    }))
}

struct Subscriber {
    site: Site,
    problem: Choice<Problem>,
    /// Of the `graph/watch` request.
    ticket: Arc<Ticket>,
}

impl Subscriber {
    fn notify(&self, notification: Signature, params: &impl Serialize) {
        if self.ticket.phase() != Phase::Failed {
            self.site.context.client().notify(notification.name, params);
        }
    }
}

impl Watcher for Subscriber {
    fn readiness(&self) -> Readiness {
        let is_held_up = self.ticket.is_held_back() || self.site.context.client().is_behind();
        match self.ticket.phase() {
            Phase::Failed => Readiness::Gone,
            Phase::Succeeded if !is_held_up => Readiness::Ready,
            _ => Readiness::Busy,
        }
    }

    fn changed(&self, answer: Answer) {
        self.notify(CHANGED, &Changed { graph: &self.site.graph, result: answer.into() });
    }

    fn failed(&self, version: u64, failure: Failure) {
        let (graph, problem) = (&self.site.graph, self.problem);
        self.notify(FAILED, &Failed { graph, problem, version, error: failure.into() });
    }

    fn ended(&self, ending: Ending) {
        let reason = match ending {
            Ending::Dropped => Reason::Dropped,
            Ending::Replaced => Reason::Replaced,
        };
        self.notify(ENDED, &Ended { graph: &self.site.graph, problem: self.problem, reason });
    }
}
