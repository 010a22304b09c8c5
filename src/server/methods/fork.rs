//! `graph/fork`: one job in the queue of each graph, so that it is in order for both.

use super::load::{LoadResult, check_name_is_free, install};
use super::{Call, Method, Signature};
use crate::api::{Cost, Document, Error};
use crate::server::schedule::{Promise, Step};

pub const FORK: Method = Signature::of::<ForkParams>(
    "graph/fork",
    "Copies a graph with its version, solutions and result ids, but without its watches.",
)
.returning::<LoadResult>()
.on_several_graphs(fork);

graph_params!(ForkParams {
    /// The copy's name.
    #[serde(rename = "as")]
    copy: String,
    /// Take the place of a graph of that name, ending its watches.
    replace: Option<bool>,
});

fn fork(call: &Call) -> Result<(), Error> {
    let ForkParams { _graph: original, copy, replace, .. } = call.params()?;
    let target = call.context(&copy);
    let (promise, store_copy) = target.promise(move |document, request, entry, context| {
        check_name_is_free(entry, context, replace.unwrap_or(false))?;
        install(document, Default::default(), request, entry, context)
    });
    call.context(&original).submit(&call.request, copying(promise));
    target.submit(&call.request, store_copy);
    Ok(())
}

/// A step that fulfils `promise` with a fork of its graph.
pub fn copying(promise: Promise<Document>) -> Step {
    Step::new(
        promise,
        |_, document| document.map_or(Cost::Light, |document| document.cost_to_fork()),
        |promise, _, entry, context| {
            promise.fulfil(context.document(entry).map(|document| document.fork()));
            Ok(None)
        },
    )
}
