//! `initialize`, `shutdown`, `exit`, `$/cancelRequest` and `rpc.discover`.

use std::sync::atomic::Ordering;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::export::Target;
use super::solve::AlgorithmName;
use super::{Incoming, Method, NoParams, Signature};
use crate::classes::Class;
use crate::formats::Format;
use crate::problems::Problem;
use crate::server::context::Event;
use crate::server::openrpc::{self, PROTOCOL_VERSION};
use crate::server::wire::{Choice, Named, Token, Whole};
use crate::server::{Error, lifeline};

pub(super) const INITIALIZE: Method = Signature::of::<InitializeParams>(
    "initialize",
    "Optional. Says what this daemon can do, and ties its life to the client's.",
)
.returning::<InitializeResult>()
.direct(initialize);

pub(super) const SHUTDOWN: Method =
    Signature::of::<NoParams>("shutdown", "Refuses every later request but `exit`.")
        .returning::<()>()
        .direct(shutdown);

pub(super) const EXIT: Method = Signature::of::<NoParams>(
    "exit",
    "Ends the daemon: with code 0 after `shutdown`, and otherwise with 1.",
)
.direct(exit);

pub(super) const CANCEL: Method = Signature::of::<CancelParams>(
    "$/cancelRequest",
    "Has a request answered at once with -32800, unless it is already taking effect.",
)
.direct(cancel);

pub(super) const DISCOVER: Method =
    Signature::of::<NoParams>("rpc.discover", "Returns this document.")
        .returning::<serde_json::Value>()
        .direct(discover);

/// Other members, such as an editor's own capabilities, are ignored.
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
    /// Those that `graph/load` reads.
    formats: Vec<Choice<Format>>,
    /// Those that `graph/export` writes.
    export_formats: Vec<Choice<Target>>,
    limits: Limits,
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

fn initialize(call: &Incoming) -> Result<(), Error> {
    fn all<T: Named>() -> Vec<Choice<T>> {
        T::all().into_iter().map(Choice).collect()
    }
    let InitializeParams { process_id } = call.params()?;
    if let Some(id @ 1..) = process_id.and_then(|id| i32::try_from(id.0).ok())
        && !call.context.watches_process.swap(true, Ordering::Relaxed)
    {
        lifeline::watch_process(id, call.context);
    }
    let limits = &call.context.settings.limits;
    call.request.succeed(&InitializeResult {
        server_info: ServerInfo { name: "nearopt", version: env!("CARGO_PKG_VERSION") },
        protocol_version: PROTOCOL_VERSION,
        capabilities: Capabilities {
            problems: all(),
            algorithms: all(),
            classes: all(),
            formats: all(),
            export_formats: all(),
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
    });
    Ok(())
}

fn shutdown(call: &Incoming) -> Result<(), Error> {
    call.params::<NoParams>()?;
    call.context.is_shut_down.store(true, Ordering::Relaxed);
    call.request.succeed(&());
    Ok(())
}

fn exit(call: &Incoming) -> Result<(), Error> {
    call.request.succeed(&());
    call.context.post(Event::Exit(u8::from(!call.context.is_shut_down())));
    Ok(())
}

fn cancel(call: &Incoming) -> Result<(), Error> {
    let CancelParams { id } = call.params()?;
    call.request.commit()?;
    call.context.requests.cancel(id.get());
    call.context.post(Event::Cancelled);
    call.request.succeed(&());
    Ok(())
}

fn discover(call: &Incoming) -> Result<(), Error> {
    call.params::<NoParams>()?;
    call.request.succeed(&openrpc::document());
    Ok(())
}
