//! `graph/solve`.

use std::sync::Arc;

use serde::Serialize;

use super::params::NotNegative;
use super::{Call, Method, Signature};
use crate::api::{
    self, AlgorithmName, Answer, Choice, Class, Document, Error, Failure, GivenSolution, Id,
    Problem, Query, Repair, Reply, Settings, Snapshot, SolveKind, SolveOptions, SolveProgress,
    SolveResult, Whole,
};
use crate::server::progress::{PartialReporter, Status, Token};
use crate::server::request::Request;
use crate::server::schedule::{GraphContext, Next, Step};

pub const SOLVE: Method = Signature::of::<SolveParams>(
    "graph/solve",
    "Solves a problem for the graph's present version, with a proven bound and guarantees.",
)
.returning::<SolveResult>()
.on_graph(plan);

problem_params!(SolveParams {
    problem: Choice<Problem>,
    /// `auto` by default.
    algorithm: Option<Choice<AlgorithmName>>,
    /// For `epa` and `structuralRounding`.
    class: Option<Choice<Class>>,
    /// For `structuralRounding`: vertices whose deletion leaves a graph of `class`.
    modulator: Option<Vec<Id>>,
    /// Keep improving until this long after the request arrived, or until optimal. Without it,
    /// `auto` does a fixed amount of work, and the same requests give the same answer.
    time_limit_ms: Option<NotNegative>,
    /// 0 by default.
    seed: Option<Whole<i128>>,
    /// Ignore earlier solutions.
    fresh: Option<bool>,
    /// How the last result follows the edits since. `best` by default.
    repair: Option<Choice<Repair>>,
    /// A solution to go on from, in place of the last result. It may be invalid or incomplete.
    start: Option<GivenSolution>,
    /// Answer with a `delta` from that result, unless it is forgotten.
    previous_result_id: Option<String>,
    /// Add a `reason`: why no solution beats the bound.
    explain: Option<bool>,
    /// For timed and `exact` solves. By default the number of cores, up to 4.
    threads: Option<Whole<u32>>,
    /// Asks for each better solution in `$/progress`: a solve result, with `delta` after the first.
    partial_result_token: Option<Token>,
});

fn plan(call: &Call) -> Result<Step, Error> {
    let params: SolveParams = call.params()?;
    let options = params.options();
    let options = SolveOptions {
        problem: params.problem.0,
        algorithm: params.algorithm.map_or(AlgorithmName::Auto, |algorithm| algorithm.0),
        class: params.class.map(|class| class.0),
        modulator: params.modulator.map(|ids| ids.into_iter().map(|id| id.0).collect()),
        time_limit: params.time_limit_ms.map(NotNegative::as_milliseconds),
        seed: params.seed.unwrap_or_default().0 as u64,
        fresh: params.fresh.unwrap_or(false),
        repair: params.repair.map_or(Repair::Best, |repair| repair.0),
        start: params
            .start
            .map(|start| start.into_start(params.problem.0, &options))
            .transpose()?,
        previous_result_id: params.previous_result_id,
        threads: params.threads.map(|threads| threads.0),
        options,
    };
    let mut query = options.into_query(call.result_id())?;
    if let Some(token) = params.partial_result_token {
        query.partial_results =
            Some(Arc::new(PartialReporter { token, request: call.request.state() }));
    }
    if params.explain == Some(true) {
        return Ok(solving_then(
            query,
            |_, _| {},
            |snapshot, mut result, request, _| {
                api::explain(snapshot, &mut result, &request.control(None));
                Ok(result)
            },
        ));
    }
    Ok(solving(query, |query, request, document, context| {
        document.solve(query, reply_to(request), context);
        Ok(None)
    }))
}

/// A step that lets `prepare` adjust the query, solves, and then answers with what `finish` makes
/// of the result and its version of the graph. That runs on a solver's thread, and delays no edit.
pub fn solving_then<T: Serialize>(
    mut query: Query,
    prepare: impl FnOnce(&mut Query, &Document) + Send + 'static,
    finish: impl FnOnce(&Snapshot, SolveResult, &Request, &Settings) -> Result<T, Error>
    + Send
    + 'static,
) -> Step {
    Step::one_pass(move |_, document, context| {
        prepare(&mut query, document);
        let snapshot = context.hold(document.latest.snapshot());
        Ok(Some(solving(query, move |query, request, document, context| {
            let (request, daemon) = (request.clone(), context.daemon.clone());
            let reply = move |outcome: Result<Answer, Failure>| {
                let (answer, pool) = match outcome {
                    Ok(answer) => (answer, daemon.solvers.clone()),
                    Err(failure) => return request.fail(failure.into()),
                };
                let started =
                    pool.run(snapshot, 1, SolveKind::FixedWork, move |snapshot, permit| {
                        let _in_request = request.span.enter();
                        let outcome = finish(&snapshot, answer.into(), &request, &daemon.settings);
                        drop(permit);
                        request.answer(outcome);
                    });
                started.expect("fixed work waits its turn, and is never refused");
            };
            document.solve(query, Box::new(reply), context);
            Ok(None)
        })))
    })
}

pub fn reply_to(request: &Request) -> Reply {
    let request = request.clone();
    Box::new(move |outcome| request.answer(outcome.map(SolveResult::from).map_err(Error::from)))
}

/// A step that ties `query` to its request's cancel, deadline and progress, and calls `submit`.
pub fn solving(
    mut query: Query,
    submit: impl FnOnce(Query, &Request, &mut Document, &GraphContext) -> Next + Send + 'static,
) -> Step {
    let cost = |query: &Query, document: &mut Document| document.cost_to_solve(query);
    let run =
        |mut query: Query, request: &Request, document: &mut Document, context: &GraphContext| {
            query.fit_threads(document.latest.bytes(), &context.daemon.settings.limits);
            if request.wants_progress() {
                report_progress(&mut query, document.latest.units(), request);
            }
            submit(query, request, document, context)
        };
    // Finding the cost may take a repair, which is part of the request.
    Step::light(move |request, _, _| {
        query.control = request.search_control(query.time_limit);
        Ok(Some(Step::on_document(query, cost, run)))
    })
}

/// Has `query`, on a graph whose weights are in `units`, report through `request`.
pub fn report_progress(query: &mut Query, units: api::Units, request: &Request) {
    let request = request.state();
    api::report_progress(query, units, move |SolveProgress { phase, best, bound }| {
        let (best, bound) = (Some(best), Some(bound));
        request.report_progress(Some(Status { message: phase, best, bound, percentage: None }));
    });
}
