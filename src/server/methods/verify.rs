//! `graph/verify`.

use schemars::JsonSchema;
use serde::Serialize;

use super::{Incoming, Method, Plan, Signature};
use crate::graph::{GraphError, Scale, Snapshot};
use crate::problems::Problem;
use crate::server::Error;
use crate::server::job::costing;
use crate::server::wire::{Amount, Choice, GivenSolution, Id, ids};
use crate::session::{self, Cost, Proposal};

pub(super) const VERIFY: Method = Signature::of::<VerifyParams>(
    "graph/verify",
    "Checks a solution from any source, with a checker that shares no logic with the solvers.",
)
.returning::<VerifyResult>()
.on_graph(plan);

graph_params!(VerifyParams {
    problem: Choice<Problem>,
    solution: GivenSolution,
    /// For `connectedVertexCover`: the cover need only be connected within each component.
    per_component: Option<bool>,
});

#[derive(Serialize, JsonSchema)]
pub struct VerifyResult {
    pub valid: bool,
    /// What the solution weighs or counts, valid or not.
    pub value: Amount,
    /// The first fault found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub violation: Option<Violation>,
}

#[derive(Serialize, JsonSchema)]
pub struct Violation {
    /// `uncoveredEdge`, `adjacentVertices`, `disconnected`, `sameColor`, `uncoloredVertex`,
    /// `missingEdge` or `repeatedVertex`.
    kind: &'static str,
    pub message: String,
    /// The one or two vertices at fault.
    vertices: Vec<Id>,
}

fn plan(call: &Incoming) -> Plan {
    let VerifyParams { problem: Choice(problem), solution, per_component, .. } = call.params()?;
    let (proposal, length) = (solution.for_problem(problem)?, call.params.len());
    Ok(costing(
        move |document| Cost::of(document.head.size() + length / 8),
        move |request, place, site| {
            let snapshot = site.document(place)?.head.snapshot();
            request.answer(verify(&snapshot, problem, per_component == Some(true), &proposal));
            Ok(None)
        },
    ))
}

pub fn verify(
    snapshot: &Snapshot,
    problem: Problem,
    per_component: bool,
    proposal: &Proposal,
) -> Result<VerifyResult, Error> {
    let verdict = session::check(snapshot, problem, per_component, proposal)
        .map_err(GraphError::UnknownVertex)?;
    let scale = if problem.is_weighted() { snapshot.scale } else { Scale::default() };
    Ok(VerifyResult {
        valid: verdict.violation.is_none(),
        value: Amount { units: verdict.value, scale },
        violation: verdict.violation.map(|fault| Violation {
            kind: fault.kind,
            message: fault.message,
            vertices: ids(fault.vertices),
        }),
    })
}
