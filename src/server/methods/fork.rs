//! `graph/fork`: one job in the queue of each graph, so that it is in order for both.

use super::load::{LoadResult, check_name_is_free, install};
use super::{Call, Method, Signature};
use crate::api::{Cost, Error};
use crate::server::schedule::Step;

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
    let make_copy = Step::new(
        promise,
        |_, document| document.map_or(Cost::Light, |document| document.cost_to_fork()),
        |promise, _, entry, context| {
            promise.fulfil(context.document(entry).map(|document| document.fork()));
            Ok(None)
        },
    );
    call.context(&original).submit(&call.request, make_copy);
    target.submit(&call.request, store_copy);
    Ok(())
}
