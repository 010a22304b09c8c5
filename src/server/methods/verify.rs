//! `graph/verify`.

use super::{Call, Method, Signature};
use crate::api::{self, Choice, Cost, Error, GivenSolution, Problem, VerifyResult};
use crate::server::schedule::Step;

pub const VERIFY: Method = Signature::of::<VerifyParams>(
    "graph/verify",
    "Checks a solution from any source, with a checker that shares no logic with the solvers.",
)
.returning::<VerifyResult>()
.on_graph(plan);

problem_params!(VerifyParams {
    problem: Choice<Problem>,
    solution: GivenSolution,
});

fn plan(call: &Call) -> Result<Step, Error> {
    let params: VerifyParams = call.params()?;
    let (problem, options) = (params.problem.0, params.options());
    // An id takes about eight bytes.
    let listed = call.params_text().len() / 8;
    Ok(Step::on_document(
        params.solution.for_problem(problem, &options)?,
        move |_, document| Cost::of(document.latest.size() + listed),
        move |solution, request, document, _| {
            let snapshot = document.latest.snapshot();
            request.answer(api::verify(&snapshot, problem, options, &solution));
            Ok(None)
        },
    ))
}
