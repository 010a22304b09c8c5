//! `graph/certify`.

use std::path::PathBuf;
use std::time::Instant;

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::value::RawValue;

use super::export::after_checking_output;
use super::params::NotNegative;
use super::solve::solving_then;
use super::{Call, Method, Signature};
use crate::api::{self, Amount, Choice, Control, Error, ListedGuarantee, Problem, SolveOptions};
use crate::server::schedule::Step;

pub const CERTIFY: Method = Signature::of::<CertifyParams>(
    "graph/certify",
    "Writes the solution, with steps that prove a bound, for `protocol/check.py` to check.",
)
.returning::<CertifyResult>()
.on_graph(plan);

problem_params!(CertifyParams {
    /// The solution is the one that `graph/solve` would give, with the `repair` last used.
    problem: Choice<Problem>,
    /// For finding the steps, once the solution is there. By default the work is fixed.
    time_limit_ms: Option<NotNegative>,
    /// Replace this file, whole or not at all, rather than return `certificate`.
    path: Option<PathBuf>,
});

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct CertifyResult {
    version: u64,
    value: Amount,
    /// The bound that the certificate proves, which may be weaker than a solve's.
    certified_bound: Amount,
    /// Those that the certificate proves.
    guarantees: Vec<ListedGuarantee>,
    /// Absent if written to `path`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<serde_json::Map<String, serde_json::Value>>")]
    certificate: Option<Box<RawValue>>,
}

fn plan(call: &Call) -> Result<Step, Error> {
    let params: CertifyParams = call.params()?;
    let options = SolveOptions { options: params.options(), ..SolveOptions::new(params.problem.0) };
    let query = options.into_query(call.result_id())?;
    let CertifyParams { time_limit_ms, path, .. } = params;
    let output = path.clone();
    let step = solving_then(
        query,
        |query, document| query.task.repair = document.last_repair(query),
        move |snapshot, result, request, settings| {
            let file = path.as_ref().map(|given| settings.resolve(given)).transpose()?;
            let (control, limits) = (&request.control(None), &settings.limits);
            let deadline = time_limit_ms.map(|limit| Instant::now() + limit.as_milliseconds());
            let proving =
                deadline.into_iter().fold(request.search_control(None), Control::with_deadline);
            let certificate = api::certify(snapshot, &result, &proving);
            let mut text = Vec::new();
            match path.as_ref().zip(file) {
                None => certificate.write(&mut text, limits, control)?,
                Some((given, file)) => api::replace_file(&file, |out| {
                    certificate.write(out, limits, control).and_then(|()| request.commit())
                })
                .map_err(|error| error.at(given.display()))?,
            }
            let inline = path.is_none().then(|| serde_json::from_slice(&text)).transpose();
            Ok(CertifyResult {
                version: result.version,
                value: certificate.value,
                certified_bound: certificate.bound,
                guarantees: certificate.guarantees(),
                certificate: inline.map_err(|_| Error::internal())?,
            })
        },
    );
    Ok(after_checking_output(output, &[], step))
}
