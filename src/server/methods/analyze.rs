//! `graph/analyze`.

use schemars::JsonSchema;
use serde::Serialize;

use super::{Incoming, Method, Plan, Signature};
use crate::classes::{self, Class};
use crate::control::Control;
use crate::graph::{Scale, Snapshot, Vertex};
use crate::server::job::{costing, one_pass};
use crate::server::progress::Status;
use crate::server::wire::{Amount, Choice, Id, Milliseconds, ids};
use crate::session::Pace;

pub(super) const ANALYZE: Method = Signature::of::<AnalyzeParams>(
    "graph/analyze",
    "Bounds the graph's distance k from each class, and names the vertices to blame.",
)
.returning::<AnalyzeResult>()
.on_graph(plan);

graph_params!(AnalyzeParams {
    /// All of them by default.
    classes: Option<Vec<Choice<Class>>>,
    /// Let k be a weight, rather than a number of vertices.
    weighted: Option<bool>,
    /// For all the classes together.
    time_limit_ms: Option<Milliseconds>,
});

#[derive(Serialize, JsonSchema)]
pub struct AnalyzeResult {
    version: u64,
    pub classes: Vec<ClassAnalysis>,
}

#[derive(Serialize, JsonSchema)]
pub struct ClassAnalysis {
    pub class: Choice<Class>,
    /// Whether the graph is in the class; `null` only if time ran out before that was known.
    pub member: Option<bool>,
    /// At most k.
    pub lower: Amount,
    /// At least k: the size or weight of `modulator`.
    pub upper: Amount,
    /// Deleting these vertices leaves a graph of the class.
    pub modulator: Vec<Id>,
    /// Whether `modulator` is known to have no needless vertex.
    minimal: bool,
    /// Vertices that induce a graph outside the class.
    #[serde(skip_serializing_if = "Option::is_none")]
    obstruction: Option<Vec<Id>>,
}

fn plan(call: &Incoming) -> Plan {
    let params: AnalyzeParams = call.params()?;
    let chosen = params.classes.map(|classes| classes.into_iter().map(|class| class.0).collect());
    let classes: Vec<Class> = chosen.unwrap_or_else(|| Class::ALL.into());
    let weighted = params.weighted.unwrap_or(false);
    let time_limit = params.time_limit_ms.map(Milliseconds::duration);
    Ok(costing(one_pass, move |request, place, site| {
        let head = &mut site.document(place)?.head;
        let (snapshot, version, request) = (head.snapshot(), head.version, request.clone());
        let pace = if time_limit.is_some() { Pace::Open } else { Pace::Fixed };
        site.context.workers.solve(&snapshot.clone().csr, 1, pace, move |permit| {
            let control = request.control(time_limit);
            let mut result =
                analyze(&snapshot, &classes, weighted, &control, &|class, percentage| {
                    let (message, percentage) = (class.name(), Some(percentage));
                    let news = Status { message, percentage, ..Status::default() };
                    request.ticket().update(|status| *status = Some(news));
                });
            result.version = version;
            drop(permit);
            request.succeed(&result);
        })?;
        Ok(None)
    }))
}

/// Analyses each of `classes` once, telling `begun` of each, with the percentage done before it.
pub fn analyze(
    snapshot: &Snapshot,
    classes: &[Class],
    weighted: bool,
    control: &Control,
    begun: &dyn Fn(Class, u8),
) -> AnalyzeResult {
    let mut distinct = Vec::new();
    for &class in classes {
        if !distinct.contains(&class) {
            distinct.push(class);
        }
    }
    let scale = if weighted { snapshot.scale } else { Scale::default() };
    let named = |vertices: Vec<Vertex>| ids(vertices.into_iter().map(|v| snapshot.name(v).clone()));
    let one = |(done, &class): (usize, &Class)| {
        begun(class, (100 * done / distinct.len()) as u8);
        let share = control.share(1.0 / (distinct.len() - done) as f64);
        let analysis = classes::analyze(&snapshot.csr, class, weighted, &share);
        ClassAnalysis {
            class: Choice(class),
            member: analysis.member,
            lower: Amount { units: analysis.lower, scale },
            upper: Amount { units: analysis.upper, scale },
            modulator: named(analysis.modulator),
            minimal: analysis.minimal,
            obstruction: analysis.obstruction.map(named),
        }
    };
    AnalyzeResult { version: 1, classes: distinct.iter().enumerate().map(one).collect() }
}
