//! One call, as its method receives it.

use std::ops::Range;
use std::sync::Arc;

use crossbeam_channel::Sender;
use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use super::params::parse;
use crate::api::Error;
use crate::server::daemon::Daemon;
use crate::server::request::Request;
use crate::server::schedule::{Event, GraphContext};

/// The params stay text until the method parses them into its own type. As a tree of JSON values,
/// a million edges would take 500 MB, and long integer ids would lose digits.
#[derive(Clone)]
pub struct Call {
    pub message: Arc<String>,
    /// Where the params are in `message`; `None` stands for `{}`.
    pub params: Option<Range<usize>>,
    /// Counts the calls from 1, in the order sent.
    pub number: u64,
    pub request: Request,
    pub daemon: Arc<Daemon>,
    pub events: Sender<Event>,
}

impl jsonrpc_core::Metadata for Call {}

impl Call {
    pub(super) fn params_text(&self) -> &str {
        self.params.clone().map_or("{}", |range| &self.message[range])
    }

    pub fn params<'a, T: Deserialize<'a>>(&'a self) -> Result<T, Error> {
        parse(self.params_text(), "")
    }

    /// The params that are needed before the rest are parsed: `graph` and `workDoneToken`.
    pub fn routing_params(&self) -> Map<String, Value> {
        #[derive(Default, Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Routing<'a> {
            #[serde(borrow)]
            graph: Option<&'a RawValue>,
            #[serde(borrow)]
            work_done_token: Option<&'a RawValue>,
        }
        let routing: Routing = serde_json::from_str(self.params_text()).unwrap_or_default();
        let scalar = |(name, raw): (&str, Option<&RawValue>)| {
            let json = raw?.get();
            let value =
                (!json.starts_with(['[', '{'])).then(|| serde_json::from_str(json).ok())??;
            Some((name.to_owned(), value))
        };
        let members = [("graph", routing.graph), ("workDoneToken", routing.work_done_token)];
        members.into_iter().filter_map(scalar).collect()
    }

    pub(super) fn context(&self, graph: &str) -> GraphContext {
        GraphContext {
            graph: graph.into(),
            daemon: self.daemon.clone(),
            events: self.events.clone(),
        }
    }

    /// Numbered by the call, so that ids do not depend on which solve ends first.
    pub(super) fn result_id(&self) -> String {
        format!("r{}", self.number)
    }
}
