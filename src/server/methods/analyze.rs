//! `graph/analyze`.

use super::params::NotNegative;
use super::{Call, Method, Signature};
use crate::api::{
    self, AnalyzeOptions, AnalyzeProgress, AnalyzeResult, Choice, Class, Error, Named, SolveKind,
};
use crate::server::progress::Status;
use crate::server::schedule::Step;

pub const ANALYZE: Method = Signature::of::<AnalyzeParams>(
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
    time_limit_ms: Option<NotNegative>,
});

fn plan(call: &Call) -> Result<Step, Error> {
    let params: AnalyzeParams = call.params()?;
    let chosen = params.classes.map(|classes| classes.into_iter().map(|class| class.0).collect());
    let weighted = params.weighted.unwrap_or(false);
    let options = AnalyzeOptions { classes: chosen.unwrap_or_else(Class::all), weighted };
    let time_limit = params.time_limit_ms.map(NotNegative::as_milliseconds);
    Ok(Step::one_pass(move |request, document, context| {
        let (snapshot, version) = (document.latest.snapshot(), document.latest.version);
        let kind = if time_limit.is_some() { SolveKind::OpenEnded } else { SolveKind::FixedWork };
        let request = request.clone();
        context.daemon.solvers.run(context.hold(snapshot), 1, kind, move |snapshot, permit| {
            let _in_request = request.span.enter();
            let control = request.search_control(time_limit);
            let result = api::analyze(&snapshot, &options, &control, &|progress| {
                let AnalyzeProgress { class, lower, upper, percentage } = progress;
                let (message, best, bound) = (class.name(), Some(upper), Some(lower));
                let percentage = Some(percentage);
                request.report_progress(Some(Status { message, best, bound, percentage }));
            });
            drop(permit);
            request.succeed(&AnalyzeResult { version, ..result });
        })?;
        Ok(None)
    }))
}
