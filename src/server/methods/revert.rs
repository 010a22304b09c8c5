//! `graph/revert`: a fork of `to` takes the graph's place, and takes over its watches.

use super::fork::copying;
use super::load::admit;
use super::{Call, Method, Signature};
use crate::api::{Cost, Document, Error, GraphSize};
use crate::server::schedule::Step;

pub const REVERT: Method = Signature::of::<RevertParams>(
    "graph/revert",
    "Gives a graph the state of another, with its pins and last results. Its watches go on.",
)
.returning::<GraphSize>()
.on_several_graphs(revert);

graph_params!(RevertParams {
    /// The other graph, such as an earlier fork. It stays as it is.
    to: String,
});

fn revert(call: &Call) -> Result<(), Error> {
    let RevertParams { _graph: graph, to, .. } = call.params()?;
    let target = call.context(&graph);
    let (promise, wait_for_copy) = target.promise(|copy, _, _, _| Ok(Some(taking_over(copy))));
    call.context(&to).submit(&call.request, copying(promise));
    target.submit(&call.request, wait_for_copy);
    Ok(())
}

fn taking_over(copy: Document) -> Step {
    Step::new(
        copy,
        |copy, document| match document {
            Some(document) if document.owes_result() => Cost::Blocked,
            Some(document) => Cost::of(document.latest.size() + copy.latest.size()),
            None => Cost::of(copy.latest.size()),
        },
        |mut copy, request, entry, context| {
            admit(&copy, entry, context)?;
            let document = context.document(entry)?;
            request.commit()?;
            copy.take_over_from(document);
            let size = GraphSize::of(&copy);
            entry.install(copy, context);
            request.succeed(&size);
            Ok(None)
        },
    )
}
