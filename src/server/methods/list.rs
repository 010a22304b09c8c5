//! `graph/list`. It waits a moment for the requests sent before it, but not for a long load.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use schemars::JsonSchema;
use serde::Serialize;

use super::{Incoming, Method, NoParams, Signature};
use crate::server::context::{Event, GraphName};
use crate::server::job::{Job, light};
use crate::server::request::Request;
use crate::server::wire::GraphSize;
use crate::server::{Error, lock};

pub(super) const LIST: Method =
    Signature::of::<NoParams>("graph/list", "Lists the stored graphs by name.")
        .returning::<ListResult>()
        .direct(list);

#[derive(Serialize, JsonSchema)]
struct ListResult<'a> {
    graphs: Vec<ListedGraph<'a>>,
}

#[derive(Serialize, JsonSchema)]
struct ListedGraph<'a> {
    graph: &'a str,
    #[serde(flatten)]
    size: GraphSize,
}

fn list(call: &Incoming) -> Result<(), Error> {
    call.params::<NoParams>()?;
    call.context.post(Event::List(call.request.clone()));
    Ok(())
}

type Sizes = BTreeMap<GraphName, Option<GraphSize>>;

/// A list in the making.
pub struct Roll {
    request: Request,
    /// With the number of busy graphs that have yet to report.
    sizes: Mutex<(Sizes, usize)>,
}

impl Roll {
    pub fn open(request: Request, sizes: Sizes, busy: usize) -> Arc<Self> {
        let roll = Arc::new(Roll { request, sizes: Mutex::new((sizes, busy)) });
        if busy == 0 {
            roll.answer();
        }
        roll
    }

    /// The job by which a busy graph reports.
    pub fn job(self: &Arc<Self>) -> Job {
        let roll = self.clone();
        let step = light(move |_, place, site| {
            let mut state = lock(&roll.sizes);
            state.0.insert(site.graph.clone(), place.current.as_ref().map(GraphSize::of));
            state.1 -= 1;
            if state.1 == 0 {
                drop(state);
                roll.answer();
            }
            Ok(None)
        });
        Job { request: self.request.clone(), step }
    }

    pub fn answer(&self) {
        let (sizes, _) = &*lock(&self.sizes);
        let graphs =
            sizes.iter().filter_map(|(graph, size)| Some(ListedGraph { graph, size: (*size)? }));
        self.request.succeed(&ListResult { graphs: graphs.collect() });
    }
}
