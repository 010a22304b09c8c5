//! `graph/fork`: one job in the queue of each graph, so that it is in order for both.

use super::load::{LoadResult, check_vacancy, install};
use super::{Incoming, Method, Signature};
use crate::server::Error;
use crate::server::context::Event;
use crate::server::job::{Job, Site, costing};

pub(super) const FORK: Method = Signature::of::<ForkParams>(
    "graph/fork",
    "Copies a graph with its version, solutions and result ids, but without its watches.",
)
.returning::<LoadResult>()
.direct(fork);

graph_params!(ForkParams {
    /// The copy's name.
    #[serde(rename = "as")]
    copy: String,
    /// Take the place of a graph of that name, ending its watches.
    replace: Option<bool>,
});

fn fork(call: &Incoming) -> Result<(), Error> {
    let ForkParams { _graph: original, copy, replace, .. } = call.params()?;
    let target = Site { graph: copy.into(), context: call.context.clone() };
    let (giver, take) = target.awaiting(move |document, request, place, site| {
        check_vacancy(place, site, replace.unwrap_or(false))?;
        install(document, None, Vec::new(), request, place, site)
    });
    let give = costing(
        |document| document.cost_to_fork(),
        move |_, place, site| {
            giver.give(site.document(place).map(|document| document.fork()));
            Ok(None)
        },
    );
    for (graph, step) in [(original.into(), give), (target.graph, take)] {
        call.context.post(Event::Submit(graph, Job { request: call.request.clone(), step }));
    }
    Ok(())
}
