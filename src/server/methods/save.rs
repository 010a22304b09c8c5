//! `graph/save`.

use std::path::PathBuf;

use super::export::after_checking_output;
use super::{Call, Method, Signature};
use crate::api::{self, Cost, Error, FileRole, GraphSize};
use crate::server::schedule::Step;

pub const SAVE: Method = Signature::of::<SaveParams>(
    "graph/save",
    "Writes a graph with its groups, costs, pins and last results, for `graph/load` to read.",
)
.returning::<GraphSize>()
.on_graph(plan);

graph_params!(SaveParams {
    /// Replaced whole or not at all. It is packed if it ends in `.gz`, `.bz2`, `.xz` or `.zst`.
    path: PathBuf,
});

fn plan(call: &Call) -> Result<Step, Error> {
    let SaveParams { path, .. } = call.params()?;
    let step = Step::on_document(
        path.clone(),
        |_, document| match document.owes_result() || document.has_pending_notification() {
            true => Cost::Blocked,
            false => Cost::of(document.latest.size()),
        },
        |given, request, document, context| {
            let (snapshot, results) = (document.latest.snapshot(), document.last_results());
            let (size, request) = (GraphSize::of(document), request.clone());
            let daemon = context.daemon.clone();
            let work = move || {
                api::replace_file(&daemon.settings.resolve(&given)?, |out| {
                    api::save(&snapshot, &results, &request.control(None), out)?;
                    request.commit()
                })
                .map_err(|error| error.at(given.display()))?;
                request.succeed(&size);
                Ok(())
            };
            context.in_background(work, |(), _, _, _| Ok(None))
        },
    );
    Ok(after_checking_output(Some(path), &[FileRole::Session], step))
}
