//! The reader thread: from frames to calls, and through jsonrpc-core's table to their methods.
//!
//! jsonrpc-core gets each call only after `envelope` has parsed it. Given raw input, it refuses
//! negative ids, leaves `[]` unanswered, and loses the valid calls of a batch with one bad member.

use std::future::{Ready, pending, ready};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::Sender;
use jsonrpc_core::futures_util::FutureExt;
use jsonrpc_core::futures_util::future::Either;
use jsonrpc_core::{
    self as rpc, ErrorCode, MetaIoHandler, MethodCall, Middleware, Output, Params, Version,
};
use serde_json::value::RawValue;

use super::daemon::Daemon;
use super::error::{RpcError, invalid_request, parse_error, to_rpc};
use super::lsp;
use super::methods::{Call, Method};
use super::request::Batch;
use super::schedule::Event;
use super::transport::envelope::{self, Envelope, Message, Refusal};
use super::transport::framing::{Frame, Frames, Input};
use crate::api::{Error, LimitExceeded};

/// With more requests unanswered than this, the next is not read yet.
const MAX_UNANSWERED: usize = 1 << 14;
/// Unanswered requests may hold this many bytes, or as many as one message may if that is more.
const MAX_UNANSWERED_BYTES: usize = 64 << 20;

pub struct Dispatcher {
    table: MetaIoHandler<Call, ShutdownGate>,
    daemon: Arc<Daemon>,
    events: Sender<Event>,
    call_count: u64,
}

impl Dispatcher {
    pub fn new(methods: &'static [Method], daemon: Arc<Daemon>, events: Sender<Event>) -> Self {
        let mut table = MetaIoHandler::with_middleware(ShutdownGate);
        for method in methods.iter().chain(lsp::METHODS) {
            table.add_method_with_meta(method.signature.name, move |params, call| {
                match method.invoke(params, &call).map_err(to_rpc).transpose() {
                    Some(outcome) => Either::Left(ready(outcome)),
                    // The call was queued, and its job will answer.
                    None => Either::Right(pending()),
                }
            });
        }
        Dispatcher { table, daemon, events, call_count: 0 }
    }

    pub fn read_all(mut self, input: Box<dyn Input>) {
        let limit =
            usize::try_from(self.daemon.settings.limits.message_bytes).unwrap_or(usize::MAX);
        let frames = Frames::new(input, limit);
        tracing::info!(framing = ?frames.framing, "serving");
        self.daemon.outbox().set_framing(frames.framing);
        for frame in frames {
            self.receive(frame);
            self.wait_for_room(limit.max(MAX_UNANSWERED_BYTES));
        }
        self.daemon.editor.stop();
        Event::InputEnded.send(&self.events);
    }

    /// Holds back a client that sends faster than the daemon works, or than it reads the answers.
    fn wait_for_room(&self, max_bytes: usize) {
        let mut pause = Duration::from_micros(500);
        while let (count, bytes) = self.daemon.requests.unanswered()
            && (count > MAX_UNANSWERED || bytes > max_bytes || self.daemon.outbox().is_congested())
        {
            std::thread::sleep(pause);
            pause = (2 * pause).min(Duration::from_millis(50));
        }
    }

    fn receive(&mut self, frame: Frame) {
        let (arrived, limits) = (Instant::now(), self.daemon.settings.limits);
        let message = match text_of(frame, limits.message_bytes) {
            Ok(text) => Arc::new(text),
            Err(refusal) => return self.accept(Err(refusal), &Arc::default(), arrived, None),
        };
        match envelope::parse(&message, limits.nesting) {
            Message::Single(Err(_)) if self.daemon.editor.takes_response(&message) => {}
            Message::Single(call) => self.accept(call, &message, arrived, None),
            Message::Batch(members) => {
                let batch = Batch::new(limits.message_bytes);
                for member in members {
                    let call = envelope::parse_call(member.get(), limits.nesting);
                    self.accept(call, &message, arrived, Some(&batch));
                }
                batch.leave(None, self.daemon.outbox());
            }
        }
    }

    fn accept(
        &mut self,
        envelope: Result<Envelope, Refusal>,
        message: &Arc<String>,
        arrived: Instant,
        batch: Option<&Arc<Batch>>,
    ) {
        let requests = &self.daemon.requests;
        let Envelope { id, method, params } = match envelope {
            Ok(envelope) => envelope,
            Err(Refusal { id, error }) => {
                return requests.open(Some(&id), 0, arrived, batch).fail_with(&error);
            }
        };
        let id = id.map(RawValue::get);
        // At the highest level, so that it is part of every log line, whatever the filter.
        let span = tracing::error_span!("request", id = id.map(tracing::field::display), %method);
        let _in_request = span.enter();
        tracing::debug!("received");
        let request = requests.open(id, params.len(), arrived, batch);
        self.call_count += 1;
        let start = (params != "{}").then(|| params.as_ptr().addr() - message.as_ptr().addr());
        let call = Call {
            message: message.clone(),
            params: start.map(|start| start..start + params.len()),
            number: self.call_count,
            request: request.clone(),
            daemon: self.daemon.clone(),
            events: self.events.clone(),
        };
        let method_call = rpc::Call::MethodCall(MethodCall {
            jsonrpc: Some(Version::V2),
            method: method.to_string(),
            params: Params::Map(call.routing_params()),
            id: id.map_or(rpc::Id::Null, rpc_id),
        });
        let handle = || self.table.handle_call(method_call, call).now_or_never().flatten();
        match catch_unwind(AssertUnwindSafe(handle)) {
            Ok(None) => {}
            Ok(Some(Output::Success(success))) => request.succeed(&success.result),
            Ok(Some(Output::Failure(failure))) => {
                request.fail_with(&self.with_advice(failure.error, &method));
            }
            Err(_) => request.fail(Error::internal()),
        }
    }

    fn with_advice(&self, mut error: RpcError, method: &str) -> RpcError {
        if error.code == ErrorCode::MethodNotFound {
            let mut known: Vec<&str> = self.table.iter().map(|(name, _)| &**name).collect();
            known.retain(|name| lsp::METHODS.iter().all(|method| method.signature.name != *name));
            known.sort_unstable();
            error.message =
                format!("there is no method {method:?}; use one of: {}", known.join(", "));
        }
        error
    }
}

/// jsonrpc-core has no negative or fractional ids. The response gets the id as the client wrote it.
fn rpc_id(json: &str) -> rpc::Id {
    serde_json::from_str(json).unwrap_or_else(|_| rpc::Id::Str(json.into()))
}

/// After `shutdown`, refuses every call but `exit` and those that end a request.
struct ShutdownGate;

impl Middleware<Call> for ShutdownGate {
    type Future = rpc::middleware::NoopFuture;
    type CallFuture = Ready<Option<Output>>;

    fn on_call<F, X>(&self, call: rpc::Call, meta: Call, next: F) -> Either<Self::CallFuture, X>
    where
        F: Fn(rpc::Call, Call) -> X + Send + Sync,
        X: Future<Output = Option<Output>> + Send + 'static,
    {
        match call {
            rpc::Call::MethodCall(MethodCall { method, id, jsonrpc, .. })
                if meta.daemon.is_shut_down()
                    && !matches!(&*method, "exit" | "$/cancelRequest" | "$/finishRequest") =>
            {
                let refusal = Err(invalid_request("after shutdown, send only exit"));
                Either::Left(ready(Some(Output::from(refusal, id, jsonrpc))))
            }
            call => Either::Right(next(call, meta)),
        }
    }
}

pub fn text_of(frame: Frame, allowed: u64) -> Result<String, Refusal> {
    match frame {
        Frame::Message(bytes) => String::from_utf8(bytes).map_err(|error| {
            let message =
                format!("the message is not UTF-8: {}; send it as UTF-8", error.utf8_error());
            Refusal::of(error.as_bytes(), parse_error(message))
        }),
        Frame::TooLarge(ends) => {
            let (what, flag) = ("the message's size in bytes", "--max-message-bytes");
            Err(Refusal::of_ends(&ends, to_rpc(LimitExceeded { what, allowed, flag })))
        }
        Frame::Unframed(ends) => {
            let message = "the message has no valid Content-Length header; the first message had \
                           headers, so every message needs one";
            Err(Refusal::of_ends(&ends, parse_error(message.into())))
        }
    }
}
