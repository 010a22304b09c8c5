//! `nearopt mcp`: the Model Context Protocol, as a translator in front of the daemon.
//!
//! A tool call becomes a request for the tool's method, and the daemon's progress and response
//! become the host's. So order, limits, cancels and messages are the daemon's own.

mod answers;
mod link;
mod tools;

use std::collections::BTreeMap;
use std::io::Write;
use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::dispatch::text_of;
use super::error::{RpcError, to_rpc};
use super::methods::parse_params;
use super::request::response;
use super::thread::{lock, spawn};
use super::transport::envelope::{self, Envelope, Refusal};
use super::transport::framing::Frames;
use super::transport::stdio;
use crate::api::{Error, Settings};
use answers::{Answers, Object, raw};

/// The newest first. All but that one begin with `initialize`.
const VERSIONS: [&str; 5] = ["2026-07-28", "2025-11-25", "2025-06-18", "2025-03-26", "2024-11-05"];
const UNSUPPORTED_VERSION: i64 = -32022;

/// Serves on standard input and output until the host leaves.
pub fn serve_stdio(settings: Settings) {
    let (input, output) = stdio::open();
    let (limits, instructions) = (settings.limits, tools::instructions(settings.root.as_deref()));
    let translator = Arc::new(Mutex::new(Translator {
        output,
        instructions,
        calls: BTreeMap::new(),
        call_count: 0,
        answers: Answers::default(),
    }));
    let (to_daemon, daemon_input) = link::input();
    let from_host = translator.clone();
    spawn("mcp", move || {
        for frame in Frames::new(input, limits.message_bytes.try_into().unwrap_or(usize::MAX)) {
            let text = text_of(frame, limits.message_bytes);
            let message = match text {
                Ok(ref text) => envelope::parse_call(text, limits.nesting),
                Err(refusal) => Err(refusal),
            };
            // The lock is released first: the daemon may read on only once its answers are out.
            let request = lock(&from_host).hear_host(message);
            request.into_iter().for_each(|request| _ = to_daemon.send(request));
        }
    });
    let daemon_output = link::output(move |line| lock(&translator).hear_daemon(line));
    super::serve_client(daemon_input, daemon_output, settings, None);
}

struct Translator {
    output: Box<dyn Write + Send>,
    instructions: String,
    /// By the number that is their id and their progress token with the daemon.
    calls: BTreeMap<u64, ToolCall>,
    call_count: u64,
    answers: Answers,
}

struct ToolCall {
    id: Box<str>,
    meta: Meta,
    reports: u64,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Params<'a> {
    #[serde(rename = "_meta")]
    meta: Option<Meta>,
    protocol_version: String,
    name: String,
    #[serde(borrow)]
    arguments: Option<BTreeMap<String, &'a RawValue>>,
    request_id: Value,
}

#[derive(Default, Deserialize)]
struct Meta {
    /// Only the versions with no `initialize` have this, in every request.
    #[serde(rename = "io.modelcontextprotocol/protocolVersion")]
    version: Option<String>,
    #[serde(rename = "progressToken")]
    progress_token: Option<Value>,
}

#[derive(Deserialize)]
struct DaemonMessage<'a> {
    id: Option<u64>,
    #[serde(borrow)]
    result: Option<&'a RawValue>,
    error: Option<RpcError>,
    #[serde(default)]
    params: Value,
}

impl Translator {
    /// Answers the message, or returns what to send to the daemon for it.
    fn hear_host(&mut self, message: Result<Envelope, Refusal>) -> Option<String> {
        let (id, error) = match message {
            Ok(Envelope { id: None, method, params }) if method == "notifications/cancelled" => {
                return self.cancel(&parse_params::<Params>(params, "").ok()?.request_id);
            }
            Ok(Envelope { id, method, params }) => match self.answer(id?.get(), &method, params) {
                Ok(request) => return request,
                Err(error) => (id?.get().into(), error),
            },
            Err(Refusal { id, error }) => (id, error),
        };
        self.send(response(&id, "error", &error));
        None
    }

    fn answer(&mut self, id: &str, method: &str, params: &str) -> Result<Option<String>, RpcError> {
        let mut params: Params = parse_params(params, "").map_err(to_rpc)?;
        let meta = params.meta.take().unwrap_or_default();
        if let Some(version) = meta.version.as_deref().filter(|it| !VERSIONS.contains(it)) {
            return Err(RpcError {
                code: UNSUPPORTED_VERSION.into(),
                message: format!("unknown protocol version; use one of {}", VERSIONS.join(", ")),
                data: Some(json!({"supported": VERSIONS, "requested": version})),
            });
        }
        let call = ToolCall { id: id.into(), meta, reports: 0 };
        let result = match method {
            "initialize" => json!({
                "protocolVersion": VERSIONS[1..].iter()
                    .find(|&&known| known == params.protocol_version).unwrap_or(&VERSIONS[1]),
                "serverInfo": server_info(),
                "capabilities": {"tools": {}},
                "instructions": self.instructions,
            }),
            "server/discover" => json!({
                "supportedVersions": VERSIONS,
                "capabilities": {"tools": {}},
                "instructions": self.instructions,
                "cacheScope": "private",
                "ttlMs": 0,
            }),
            "ping" => json!({}),
            "tools/list" => json!({"tools": tools::list(), "cacheScope": "public", "ttlMs": 0}),
            "tools/call" => return self.call_tool(call, params),
            _ => {
                let message = format!("there is no method {method:?}; nearopt offers only tools");
                return Err(RpcError { message, ..RpcError::method_not_found() });
            }
        };
        self.succeed(&call, &result);
        Ok(None)
    }

    fn call_tool(&mut self, call: ToolCall, params: Params) -> Result<Option<String>, RpcError> {
        let mut arguments = params.arguments.unwrap_or_default();
        if params.name == tools::READ_PAGE {
            let page = parse_params(raw(&arguments).get(), "").and_then(|it| self.answers.page(it));
            self.finish(&call, page.map_err(to_rpc));
            return Ok(None);
        }
        let method = tools::method_of(&params.name).map_err(to_rpc)?;
        self.call_count += 1;
        let (number, token) = (self.call_count, raw(&self.call_count));
        arguments.retain(|name, _| !tools::TOKENS.contains(&name.as_str()));
        if call.meta.progress_token.is_some() {
            arguments.insert("workDoneToken".into(), &token);
        }
        self.calls.insert(number, call);
        let params = raw(&arguments);
        Ok(Some(format!(
            r#"{{"jsonrpc":"2.0","id":{number},"method":"{method}","params":{params}}}"#
        )))
    }

    /// A cancelled call gets no response.
    fn cancel(&mut self, id: &Value) -> Option<String> {
        let has_id =
            |call: &ToolCall| serde_json::from_str::<Value>(&call.id).is_ok_and(|it| it == *id);
        let (&number, _) = self.calls.iter().find(|(_, call)| has_id(call))?;
        self.calls.remove(&number);
        let params = json!({"id": number});
        Some(json!({"jsonrpc": "2.0", "method": "$/cancelRequest", "params": params}).to_string())
    }

    fn hear_daemon(&mut self, line: &[u8]) -> Option<()> {
        let DaemonMessage { id, result, error, params } = serde_json::from_slice(line).ok()?;
        let Some(number) = id else { return self.report(&params) };
        let call = self.calls.remove(&number)?;
        let outcome = match result {
            Some(result) => Ok(self.answers.summary(result)),
            None => Err(error.unwrap_or_else(|| to_rpc(Error::internal()))),
        };
        self.finish(&call, outcome);
        Some(())
    }

    fn report(&mut self, params: &Value) -> Option<()> {
        let (call, value) = (self.calls.get_mut(&params["token"].as_u64()?)?, &params["value"]);
        let mut message = value["message"].as_str()?.to_owned();
        for figure in ["best", "bound", "percentage"] {
            message.extend(value.get(figure).map(|amount| format!(", {figure} {amount}")));
        }
        // It must rise with every report, which a percentage does not.
        call.reports += 1;
        let token = &call.meta.progress_token;
        let params = json!({"progressToken": token, "progress": call.reports, "message": message});
        self.send(super::transport::Outbox::notification("notifications/progress", &params));
        Some(())
    }

    /// A refusal is a result too, so that the model reads it.
    fn finish(&mut self, call: &ToolCall, outcome: Result<Box<RawValue>, RpcError>) {
        let (text, content) = match &outcome {
            Ok(content) => (content.get(), content.clone()),
            Err(error) => (&*error.message, raw(error)),
        };
        let result = Object::from([
            ("content".into(), raw(&json!([{"type": "text", "text": text}]))),
            ("structuredContent".into(), content),
            ("isError".into(), raw(&outcome.is_err())),
        ]);
        self.succeed(call, &result);
    }

    fn succeed(&mut self, call: &ToolCall, result: &impl Serialize) {
        let mut result = answers::members(&raw(result)).unwrap_or_default();
        if call.meta.version.is_some() {
            let meta = json!({"io.modelcontextprotocol/serverInfo": server_info()});
            result.extend([("resultType".into(), raw(&"complete")), ("_meta".into(), raw(&meta))]);
        }
        self.send(response(&call.id, "result", &result));
    }

    fn send(&mut self, mut message: Vec<u8>) {
        message.push(b'\n');
        // The daemon's watchdog notices a closed output.
        self.output.write_all(&message).and_then(|()| self.output.flush()).ok();
    }
}

fn server_info() -> Value {
    json!({"name": "nearopt", "version": env!("CARGO_PKG_VERSION")})
}
