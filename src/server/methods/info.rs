//! `graph/info` and `graph/drop`, which take only a name.

use schemars::JsonSchema;
use serde::Serialize;

use super::{Incoming, Method, Plan, Signature};
use crate::problems::Problem;
use crate::server::job::light;
use crate::server::wire::{Amount, Choice, Empty, GraphSize};
use crate::session::Ending;

pub(super) const INFO: Method = Signature::of::<GraphParams>("graph/info", "Describes one graph.")
    .returning::<InfoResult>()
    .on_graph(info);

pub(super) const DROP: Method = Signature::of::<GraphParams>(
    "graph/drop",
    "Forgets a graph and ends its watches. Solves that were sent before are still answered.",
)
.returning::<Empty>()
.on_graph(drop_graph);

graph_params!(GraphParams {});

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct InfoResult<'a> {
    graph: &'a str,
    #[serde(flatten)]
    size: GraphSize,
    /// Whether any vertex weighs other than 1.
    weighted: bool,
    total_weight: Amount,
    watched: Vec<Choice<Problem>>,
}

fn info(call: &Incoming) -> Plan {
    call.params::<GraphParams>()?;
    Ok(light(|request, place, site| {
        let document = site.document(place)?;
        let (size, scale) = (GraphSize::of(document), document.head.scale());
        let (units, all_equal) = document.head.weights();
        request.succeed(&InfoResult {
            graph: &site.graph,
            size,
            weighted: !all_equal || scale.number(units) != size.vertices as f64,
            total_weight: Amount { units, scale },
            watched: document.watched().map(Choice).collect(),
        });
        Ok(None)
    }))
}

fn drop_graph(call: &Incoming) -> Plan {
    call.params::<GraphParams>()?;
    Ok(light(|request, place, site| {
        site.document(place)?;
        request.commit()?;
        place.retire(Ending::Dropped);
        request.succeed(&Empty {});
        Ok(None)
    }))
}
