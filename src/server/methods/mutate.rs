//! `graph/mutate`.

use std::borrow::Cow;
use std::sync::Arc;

use schemars::JsonSchema;
use serde::Deserialize;

use super::params::NotNegative;
use super::{Call, Method, Signature};
use crate::api::{
    self, Change, Choice, Cost, EditResult, Error, ErrorKind, GivenColor, Id, ListedPin, Pin,
    Problem, Whole,
};
use crate::server::schedule::Step;

pub const MUTATE: Method = Signature::of::<MutateParams>(
    "graph/mutate",
    "Applies a batch of changes, whole or not at all, and raises the version by one.",
)
.returning::<EditResult>()
.on_graph(plan);

graph_params!(MutateParams {
    changes: Vec<GivenChange>,
    /// Refuse with -32801 unless the graph is at this version.
    if_version: Option<Whole<u64>>,
});

/// `addEdge` and `removeEdge` take `u` and `v`, and `addEdge` may take `cost`; `addMember` and
/// `removeMember` take `group` and `id`; `removeGroup` takes `group`;
/// `addVertex` takes `id` and may take `weight`;
/// `removeVertex` takes `id`; `setWeight` takes `id` and `weight`; `pin` takes `problem`, `id`, and
/// one of `in`, `color` and `avoid`, or for an assignment any of `color`, `only`, `avoid`, `with` and
/// `after`; `unpin` takes `problem` and `id`.
#[derive(Deserialize, JsonSchema)]
#[serde(rename = "Change", deny_unknown_fields)]
struct GivenChange {
    op: Operation,
    u: Option<Id>,
    v: Option<Id>,
    id: Option<Id>,
    group: Option<Id>,
    weight: Option<NotNegative>,
    /// By default an edge costs as many as the groups that hold both of its ends, and at least 1.
    cost: Option<NotNegative>,
    problem: Option<Choice<Problem>>,
    /// Whether the vertex is in the set. For a packing, only `false`.
    #[serde(rename = "in")]
    is_in: Option<bool>,
    /// The vertex's colour. For an assignment, a string is a colour's name.
    color: Option<GivenColor>,
    /// Colours that the vertex must not have.
    avoid: Option<Vec<GivenColor>>,
    /// If the vertex has a colour, it is one of these.
    only: Option<Vec<GivenColor>>,
    /// It has the same colour as these vertices, or all are omitted.
    with: Option<Vec<Id>>,
    /// Its colour is later than theirs, where both have one.
    after: Option<Vec<Id>>,
}

#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
enum Operation {
    AddEdge,
    RemoveEdge,
    AddVertex,
    RemoveVertex,
    SetWeight,
    Pin,
    Unpin,
    AddMember,
    RemoveMember,
    RemoveGroup,
}

/// The field at fault, and what is wrong with it.
type Fault = (&'static str, Cow<'static, str>);

const MISSING: Cow<str> = Cow::Borrowed("this `op` requires it");

impl GivenChange {
    fn checked(mut self) -> Result<Change, Fault> {
        let take = |id: &mut Option<Id>, field| id.take().map(|id| id.0).ok_or((field, MISSING));
        let change = match self.op {
            Operation::AddEdge => {
                let (u, v) = (take(&mut self.u, "u")?, take(&mut self.v, "v")?);
                match self.cost.take() {
                    Some(cost) => Change::AddEdgeWithCost(u, v, cost.0),
                    None => Change::AddEdge(u, v),
                }
            }
            Operation::AddMember => Change::AddMember {
                group: take(&mut self.group, "group")?,
                vertex: take(&mut self.id, "id")?,
            },
            Operation::RemoveMember => Change::RemoveMember {
                group: take(&mut self.group, "group")?,
                vertex: take(&mut self.id, "id")?,
            },
            Operation::RemoveGroup => Change::RemoveGroup(take(&mut self.group, "group")?),
            Operation::RemoveEdge => {
                Change::RemoveEdge(take(&mut self.u, "u")?, take(&mut self.v, "v")?)
            }
            Operation::AddVertex => {
                Change::AddVertex(take(&mut self.id, "id")?, self.weight.take().map(|w| w.0))
            }
            Operation::RemoveVertex => Change::RemoveVertex(take(&mut self.id, "id")?),
            Operation::SetWeight => {
                let id = take(&mut self.id, "id")?;
                Change::SetWeight(id, self.weight.take().ok_or(("weight", MISSING))?.0)
            }
            Operation::Pin | Operation::Unpin => {
                let Choice(problem) = self.problem.take().ok_or(("problem", MISSING))?;
                let id = take(&mut self.id, "id")?;
                let is_pin = matches!(self.op, Operation::Pin);
                Change::SetPin(problem.into(), id, if is_pin { self.pin(problem)? } else { None })
            }
        };
        let left = [
            ("u", self.u.is_some()),
            ("v", self.v.is_some()),
            ("id", self.id.is_some()),
            ("group", self.group.is_some()),
            ("cost", self.cost.is_some()),
            ("weight", self.weight.is_some()),
            ("problem", self.problem.is_some()),
            ("in", self.is_in.is_some()),
            ("color", self.color.is_some()),
            ("avoid", self.avoid.is_some()),
            ("only", self.only.is_some()),
            ("with", self.with.is_some()),
            ("after", self.after.is_some()),
        ];
        match left.into_iter().find(|&(_, is_given)| is_given) {
            Some((field, _)) => Err((field, "this `op` does not take it".into())),
            None => Ok(change),
        }
    }

    fn pin(&mut self, problem: Problem) -> Result<Option<Pin>, Fault> {
        let pin = ListedPin {
            is_in: self.is_in.take(),
            color: self.color.take(),
            avoid: self.avoid.take(),
            only: self.only.take(),
            with: self.with.take(),
            after: self.after.take(),
        };
        pin.checked(problem).map_err(|(field, advice)| (field, advice.into()))
    }
}

fn plan(call: &Call) -> Result<Step, Error> {
    let MutateParams { changes, if_version, .. } = call.params()?;
    let checked = changes.into_iter().enumerate().map(|(index, change)| {
        let invalid = |(field, fault): Fault| {
            Error::invalid_param(&format!("changes[{index}].{field}"), &*fault)
        };
        change.checked().map_err(invalid)
    });
    Ok(Step::on_document(
        checked.collect::<Result<Arc<[Change]>, _>>()?,
        |changes, document| Cost::of(document.latest.work_to_apply(changes)),
        move |changes, request, document, context| {
            let version = document.latest.version;
            if let Some(Whole(expected)) = if_version.filter(|expected| expected.0 != version) {
                return Err(stale(expected, version));
            }
            request.commit()?;
            let limits = context.limits(Some(document));
            request.answer(api::edit(document, changes, limits));
            Ok(None)
        },
    ))
}

fn stale(expected: u64, version: u64) -> Error {
    let message = format!(
        "the graph is at version {version}, not at `ifVersion` {expected}, so nothing was changed; \
         catch up with the edits since, and send the changes again"
    );
    Error::new(ErrorKind::StaleVersion, message).with(|data| data.version = Some(version))
}
