//! The methods, each with its params, its result and what it does.

/// Declares the params of a method on one graph, adding the two that the dispatcher reads.
macro_rules! graph_params {
    ($name:ident { $($fields:tt)* }) => {
        #[derive(serde::Deserialize, schemars::JsonSchema)]
        #[serde(rename_all = "camelCase", deny_unknown_fields)]
        struct $name {
            /// The graph's name, chosen by the client.
            #[serde(rename = "graph")]
            _graph: String,
            $($fields)*
            /// Asks for `$/progress` notifications.
            #[serde(rename = "workDoneToken")]
            _token: Option<crate::server::wire::Token>,
        }
    };
}

pub mod analyze;
pub mod export;
mod fork;
mod info;
mod life_cycle;
pub(super) mod list;
mod load;
mod mutate;
pub mod solve;
pub mod verify;
mod watch;

use std::sync::Arc;

use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::Deserialize;

use super::Error;
use super::context::Context;
use super::job::Step;
use super::request::Request;
use super::wire::Token;

pub(super) const ALL: &[Method] = &[
    life_cycle::INITIALIZE,
    life_cycle::SHUTDOWN,
    life_cycle::EXIT,
    life_cycle::CANCEL,
    life_cycle::DISCOVER,
    load::LOAD,
    mutate::MUTATE,
    solve::SOLVE,
    verify::VERIFY,
    analyze::ANALYZE,
    watch::WATCH,
    watch::UNWATCH,
    fork::FORK,
    export::EXPORT,
    list::LIST,
    info::INFO,
    info::DROP,
];

/// What the daemon sends unasked.
pub(super) const NOTIFICATIONS: &[Signature] = &[
    Signature::of::<super::wire::ProgressParams>(
        "$/progress",
        "Tells how a request with a `workDoneToken` is getting on.",
    ),
    watch::CHANGED,
    watch::FAILED,
    watch::ENDED,
];

#[derive(Clone, Copy)]
pub(super) struct Method {
    pub signature: Signature,
    pub handler: Handler,
}

/// What the OpenRPC document says of a method.
#[derive(Clone, Copy)]
pub(super) struct Signature {
    pub name: &'static str,
    pub summary: &'static str,
    pub params: fn(&mut SchemaGenerator) -> Schema,
    /// `None` for a notification.
    pub result: Option<fn(&mut SchemaGenerator) -> Schema>,
}

impl Signature {
    pub const fn of<Params: JsonSchema>(name: &'static str, summary: &'static str) -> Self {
        Signature { name, summary, params: Params::json_schema, result: None }
    }

    pub const fn returning<Result: JsonSchema>(self) -> Self {
        Signature { result: Some(SchemaGenerator::subschema_for::<Result>), ..self }
    }

    pub const fn direct(self, handle: fn(&Incoming) -> Result<(), Error>) -> Method {
        Method { signature: self, handler: Handler::Direct(handle) }
    }

    pub const fn on_graph(self, plan: fn(&Incoming) -> Plan) -> Method {
        Method { signature: self, handler: Handler::OnGraph(plan) }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Handler {
    /// Runs on the reader thread.
    Direct(fn(&Incoming) -> Result<(), Error>),
    /// Makes a step for the queue of the graph that the params name.
    OnGraph(fn(&Incoming) -> Plan),
}

pub(super) type Plan = Result<Box<dyn Step>, Error>;

pub(super) struct Incoming<'a> {
    pub params: &'a str,
    /// Counts the calls from 1, in the order sent.
    pub number: u64,
    pub request: &'a Request,
    pub context: &'a Arc<Context>,
}

impl<'a> Incoming<'a> {
    fn params<T: Deserialize<'a>>(&self) -> Result<T, Error> {
        parse(self.params, "")
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct NoParams {
    #[serde(rename = "workDoneToken")]
    #[schemars(skip)]
    _token: Option<Token>,
}

/// Reads `json`, which is the param called `place`, or all of them if that is empty.
pub fn parse<'a, T: Deserialize<'a>>(json: &'a str, place: &str) -> Result<T, Error> {
    let mut input = serde_json::Deserializer::from_str(json);
    serde_path_to_error::deserialize(&mut input)
        .map_err(|error| invalid(place, &error.path().to_string(), error.inner()))
}

fn invalid(place: &str, path: &str, error: &serde_json::Error) -> Error {
    let text = error.to_string();
    // The position is within the params, which the client never saw on their own.
    let text = text.rsplit_once(" at line ").map_or(&*text, |(problem, _)| problem);
    let missing = text.strip_prefix("missing field `").and_then(|rest| rest.strip_suffix('`'));
    let parts = [place, path.trim_start_matches('.'), missing.unwrap_or_default()];
    let field = parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(".");
    let field = if field.is_empty() { "params".into() } else { field.replace(".[", "[") };
    Error::invalid_param(&field, if missing.is_some() { "it is required" } else { text })
}
