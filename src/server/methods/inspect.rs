//! `graph/vertex` and `graph/pins`.

use super::solve::solving;
use super::{Call, Method, Signature};
use crate::api::{
    self, Choice, Cost, Error, Id, PinsResult, Problem, ProblemOptions, SolveOptions,
    VertexQuestion, VertexResult,
};
use crate::server::schedule::Step;

pub const VERTEX: Method = Signature::of::<VertexParams>(
    "graph/vertex",
    "Describes one vertex and, for a problem, where the current solution has it and what keeps it \
     from elsewhere.",
)
.returning::<VertexResult>()
.on_graph(vertex);

pub const PINS: Method = Signature::of::<PinsParams>(
    "graph/pins",
    "Lists the pins, as the changes that would set them.",
)
.returning::<PinsResult>()
.on_graph(pins);

problem_params!(VertexParams {
    id: Id,
    /// Solves only if there is no current solution, in the mode of `repair` last asked for.
    problem: Option<Choice<Problem>>,
});

graph_params!(PinsParams {
    /// By default, the pins of all problems.
    problem: Option<Choice<Problem>>,
});

fn vertex(call: &Call) -> Result<Step, Error> {
    let params: VertexParams = call.params()?;
    let (options, Id(name)) = (params.options(), params.id);
    let Some(Choice(problem)) = params.problem else {
        if options != ProblemOptions::default() {
            return Err(Error::invalid_param("problem", "its options were given, so give it too"));
        }
        return Ok(Step::on_document(
            name,
            |name, document| Cost::of(document.latest.work_to_inspect(name)),
            |name, request, document, _| {
                request.answer(api::vertex(document, &name));
                Ok(None)
            },
        ));
    };
    let query =
        SolveOptions { options, ..SolveOptions::new(problem) }.into_query(call.result_id())?;
    Ok(Step::on_document(
        (name, query),
        |(name, query), document| {
            document.cost_to_see_solution(query, document.latest.work_to_inspect(name))
        },
        move |(name, mut query), request, document, _| {
            // Asking about a plan that is kept stable must not change it.
            query.task.repair = document.last_repair(&query);
            query.control = request.control(None);
            let question = VertexQuestion::new(document, &name, &query)?;
            let question = match question.answer_now(document, &query) {
                Ok(result) => {
                    request.succeed(&result);
                    return Ok(None);
                }
                Err(question) => question,
            };
            Ok(Some(solving(query, |query, request, document, context| {
                let request = request.clone();
                let reply = move |outcome: Result<api::Answer, api::Failure>| {
                    let result = outcome.map(|answer| question.answer_from(&answer));
                    request.answer(result.map_err(Error::from));
                };
                document.solve(query, Box::new(reply), context);
                Ok(None)
            })))
        },
    ))
}

fn pins(call: &Call) -> Result<Step, Error> {
    let params: PinsParams = call.params()?;
    Ok(Step::on_document(
        params.problem.map(|problem| problem.0),
        |_, document| Cost::of(document.latest.pin_count()),
        |problem, request, document, _| {
            request.succeed(&PinsResult::of(document, problem));
            Ok(None)
        },
    ))
}
