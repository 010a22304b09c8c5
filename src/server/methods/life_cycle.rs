//! `initialize`, `shutdown`, `exit`, `$/cancelRequest` and `$/finishRequest`.

use std::sync::atomic::Ordering;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::openrpc::PROTOCOL_VERSION;
use super::params::NoParams;
use super::{Call, Method, Signature};
use crate::api::{
    AlgorithmName, Choice, Class, Error, ExportFormat, Format, Named, Problem, Whole,
};
use crate::server::lsp;
use crate::server::progress::Token;
use crate::server::schedule::Event;
use crate::server::transport::watchdog;

pub const INITIALIZE: Method = Signature::of::<InitializeParams>(
    "initialize",
    "Optional. Says what this daemon can do, and ties its life to the client's.",
)
.returning::<InitializeResult>()
.immediate(initialize);

pub const SHUTDOWN: Method =
    Signature::of::<NoParams>("shutdown", "Refuses every later request but `exit`.")
        .returning::<()>()
        .immediate(shutdown);

pub const EXIT: Method = Signature::of::<NoParams>(
    "exit",
    "Ends the daemon: with code 0 after `shutdown`, and otherwise with 1.",
)
.immediate(exit);

pub const CANCEL: Method = Signature::of::<CancelParams>(
    "$/cancelRequest",
    "Has a request answered at once with -32800, unless it is already taking effect.",
)
.immediate(cancel);

pub const FINISH: Method = Signature::of::<CancelParams>(
    "$/finishRequest",
    "Has a solve, an analysis or a certificate end now, and be answered normally with its best.",
)
.immediate(finish);

/// Other members count only once a document is opened: see docs/editors.md.
#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct InitializeParams {
    /// The daemon exits when this process ends.
    process_id: Option<Whole<u32>>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct InitializeResult {
    server_info: ServerInfo,
    protocol_version: &'static str,
    capabilities: Capabilities,
}

#[derive(Serialize, JsonSchema)]
struct ServerInfo {
    name: &'static str,
    version: &'static str,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Capabilities {
    problems: Vec<Choice<Problem>>,
    algorithms: Vec<Choice<AlgorithmName>>,
    classes: Vec<Choice<Class>>,
    /// Those that `graph/load` reads and `graph/export` writes.
    formats: Vec<Choice<Format>>,
    /// Those that `graph/load` reads besides.
    read_only_formats: Vec<Choice<Format>>,
    /// Those that `graph/export` writes.
    export_formats: Vec<Choice<ExportFormat>>,
    limits: Limits,
    #[serde(flatten)]
    #[schemars(skip)]
    for_editors: Value,
}

/// Past one of these, a request is refused as `limit`.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Limits {
    message_bytes: u64,
    nesting: u64,
    vertices: u64,
    edges: u64,
    unpacked_bytes: u64,
    store_bytes: u64,
    solves_in_flight: u64,
}

#[derive(Deserialize, JsonSchema)]
struct CancelParams<'a> {
    /// The request's id. One that is not in flight is ignored.
    #[serde(borrow)]
    #[schemars(with = "Token")]
    id: &'a RawValue,
}

fn initialize(call: &Call) -> Result<Value, Error> {
    fn all<T: Named>() -> Vec<Choice<T>> {
        T::all().into_iter().map(Choice).collect()
    }
    let InitializeParams { process_id } = call.params()?;
    if let Some(id @ 1..) = process_id.and_then(|id| i32::try_from(id.0).ok())
        && !call.daemon.watches_process.swap(true, Ordering::Relaxed)
    {
        watchdog::watch_process(id, Event::ClientGone.sent_later(&call.events));
    }
    call.daemon.editor.initialize(call.params_text());
    let limits = &call.daemon.settings.limits;
    Ok(json!(InitializeResult {
        server_info: ServerInfo { name: "nearopt", version: env!("CARGO_PKG_VERSION") },
        protocol_version: PROTOCOL_VERSION,
        capabilities: Capabilities {
            problems: all(),
            algorithms: all(),
            classes: all(),
            formats: all::<Format>().into_iter().filter(|it| it.0.is_writable()).collect(),
            read_only_formats: all::<Format>()
                .into_iter()
                .filter(|it| !it.0.is_writable())
                .collect(),
            export_formats: all(),
            for_editors: lsp::capabilities(),
            limits: Limits {
                message_bytes: limits.message_bytes,
                nesting: limits.nesting,
                vertices: limits.vertices,
                edges: limits.edges,
                unpacked_bytes: limits.unpacked_bytes,
                store_bytes: limits.store_bytes,
                solves_in_flight: limits.solves_in_flight,
            },
        },
    }))
}

fn shutdown(call: &Call) -> Result<Value, Error> {
    call.params::<NoParams>()?;
    call.daemon.is_shut_down.store(true, Ordering::Relaxed);
    call.daemon.editor.stop();
    Ok(Value::Null)
}

fn exit(call: &Call) -> Result<Value, Error> {
    call.daemon.editor.stop();
    Event::Exit(u8::from(!call.daemon.is_shut_down())).send(&call.events);
    Ok(Value::Null)
}

fn cancel(call: &Call) -> Result<Value, Error> {
    let CancelParams { id } = call.params()?;
    call.request.commit()?;
    call.daemon.requests.cancel(id.get());
    Event::Cancelled.send(&call.events);
    Ok(Value::Null)
}

fn finish(call: &Call) -> Result<Value, Error> {
    let CancelParams { id } = call.params()?;
    call.daemon.requests.finish(id.get());
    Ok(Value::Null)
}
