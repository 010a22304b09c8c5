//! Editing a stored graph, and describing it.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::Serialize;

use super::{Amount, Choice, Error, RoundingNote, Warning};
use crate::graph::{Change, RefusedChange, Rounding, Snapshot, set_aside_warning};
use crate::limits::Limits;
use crate::problems::Problem;
use crate::session::Document;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
pub struct GraphSize {
    /// 1 when first loaded; each accepted `graph/mutate`, and each update, adds one. A replacement
    /// or a revert adds at least one.
    pub version: u64,
    /// The number of vertices.
    pub vertices: u64,
    /// The number of edges.
    pub edges: u64,
}

impl GraphSize {
    pub fn of(document: &Document) -> Self {
        let (version, (vertices, edges)) = (document.latest.version, document.latest.counts());
        GraphSize { version, vertices: vertices as u64, edges: edges as u64 }
    }
}

#[derive(Serialize, JsonSchema)]
pub struct EditResult {
    #[serde(flatten)]
    pub size: GraphSize,
    /// Present if the changes made a weight less precise than it was given.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<Warning>,
}

/// Applies all of `changes` and raises the version by one, or does neither.
pub fn edit(
    document: &mut Document,
    changes: Arc<[Change]>,
    limits: Limits,
) -> Result<EditResult, Error> {
    let old_scale = document.latest.scale();
    document.edit(&changes, limits).map_err(|RefusedChange { index, error }| {
        let op = name_of(&changes[index]);
        Error::from(error)
            .at(format!("changes[{index}] ({op}) is refused, so nothing was changed"))
            .with(|data| data.index = Some(index))
    })?;
    let is_from_this_batch = |Rounding { scale, .. }: &Rounding| {
        let gives_rounded_weight = |change: &Change| match *change {
            Change::AddVertex(_, Some(weight)) | Change::SetWeight(_, weight) => {
                !scale.holds(weight)
            }
            _ => false,
        };
        *scale < old_scale || changes.iter().any(gives_rounded_weight)
    };
    let warning = document.latest.rounding().filter(is_from_this_batch).map(Rounding::warning);
    let groups = document.latest.groups();
    let grown = changes.iter().filter_map(|change| match change {
        Change::AddMember { group, .. } => groups.names().find(group),
        _ => None,
    });
    let warnings = Warning::list(warning.into_iter().chain(set_aside_warning(groups, grown)));
    Ok(EditResult { size: GraphSize::of(document), warnings })
}

/// Gives the graph the whole state of `target` as one batch of edits, or changes nothing. With
/// `keeps_pins`, the vertices that survive keep each pin that `target` does not replace.
pub fn turn_into(
    document: &mut Document,
    target: Arc<Snapshot>,
    keeps_pins: bool,
    limits: Limits,
) -> Result<(), Error> {
    let changes = Arc::from([Change::Become { target, keeps_pins }]);
    document.edit(&changes, limits).map_err(|refusal| refusal.error.into())
}

/// The change's `op` in the protocol.
fn name_of(change: &Change) -> &'static str {
    match change {
        Change::AddEdge(..) | Change::AddEdgeWithCost(..) => "addEdge",
        Change::RemoveEdge(..) => "removeEdge",
        Change::AddVertex(..) => "addVertex",
        Change::RemoveVertex(_) => "removeVertex",
        Change::SetWeight(..) => "setWeight",
        Change::SetPin(.., Some(_)) => "pin",
        Change::SetPin(.., None) => "unpin",
        Change::AddMember { .. } => "addMember",
        Change::RemoveMember { .. } => "removeMember",
        Change::RemoveGroup(_) => "removeGroup",
        Change::Become { .. } => "update",
    }
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct GraphInfo {
    #[serde(flatten)]
    size: GraphSize,
    /// Whether any vertex weighs other than 1.
    weighted: bool,
    total_weight: Amount,
    #[serde(skip_serializing_if = "Option::is_none")]
    rounding: Option<RoundingNote>,
    watched: Vec<Choice<Problem>>,
    /// The number of pins, of all problems together. Absent if there are none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pins: Option<u64>,
    /// The number of groups. Absent if there are none.
    #[serde(skip_serializing_if = "Option::is_none")]
    groups: Option<u64>,
}

impl GraphInfo {
    pub fn of(document: &Document) -> Self {
        let (size, scale) = (GraphSize::of(document), document.latest.scale());
        let (units, all_equal) = document.latest.weights();
        GraphInfo {
            size,
            weighted: !all_equal || scale.number(units) != size.vertices as f64,
            total_weight: Amount { units, scale },
            rounding: document.latest.rounding().map(RoundingNote::from),
            watched: document.watched().map(Choice).collect(),
            pins: Some(document.latest.pin_count() as u64).filter(|&count| count > 0),
            groups: Some(document.latest.groups().count() as u64).filter(|&count| count > 0),
        }
    }
}
