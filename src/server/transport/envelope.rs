//! The JSON-RPC envelope. Ids and params stay as raw text: an id goes back exactly as it came, and
//! params are parsed once, straight into their method's type.

use std::borrow::Cow;

use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::framing::Ends;
use crate::api::{LimitExceeded, json_string};
use crate::json::structure;
use crate::server::error::{RpcError, invalid_request, parse_error, to_rpc};

pub enum Message<'a> {
    Single(Result<Envelope<'a>, Refusal>),
    Batch(Vec<&'a RawValue>),
}

pub struct Envelope<'a> {
    /// `None` for a notification.
    pub id: Option<&'a RawValue>,
    pub method: Cow<'a, str>,
    /// An object, unless the client gave params by position.
    pub params: &'a str,
}

/// An error for something that is not a call, to be sent with `id`, which may be `null`.
pub struct Refusal {
    pub id: Box<str>,
    pub error: RpcError,
}

impl Refusal {
    /// Looks for an id in `text`, however broken: some clients wait for ever on a `null` one.
    pub fn of(text: &[u8], error: RpcError) -> Self {
        Refusal { id: recover_id(text).unwrap_or("null").into(), error }
    }

    pub fn of_ends([head, tail]: &Ends, error: RpcError) -> Self {
        // Members that run on to the very end of a message are the outermost object's.
        let last_members = memchr::memmem::rfind_iter(tail, b"\"id\"")
            .map(|start| [b"{", &tail[start..]].concat())
            .find(|object| serde_json::from_slice::<&RawValue>(object).is_ok());
        Refusal::of(last_members.as_deref().unwrap_or(head), error)
    }
}

#[derive(Deserialize)]
struct Members<'a> {
    #[serde(borrow)]
    jsonrpc: Option<&'a RawValue>,
    #[serde(borrow, default, deserialize_with = "even_if_null")]
    id: Option<&'a RawValue>,
    #[serde(borrow)]
    method: Option<&'a RawValue>,
    #[serde(borrow)]
    params: Option<&'a RawValue>,
}

fn even_if_null<'de, D: Deserializer<'de>>(input: D) -> Result<Option<&'de RawValue>, D::Error> {
    Deserialize::deserialize(input).map(Some)
}

pub fn parse(text: &str, nesting: u64) -> Message<'_> {
    if !text.trim_ascii_start().starts_with('[') {
        return Message::Single(parse_call(text, nesting));
    }
    let error = match serde_json::from_str::<Vec<&RawValue>>(text) {
        Ok(calls) if !calls.is_empty() => return Message::Batch(calls),
        Ok(_) => invalid_request("a batch must hold at least one request"),
        Err(error) => check_nesting(text, nesting).err().unwrap_or_else(|| not_json(&error)),
    };
    Message::Single(Err(Refusal::of(b"", error)))
}

pub fn parse_call(text: &str, nesting: u64) -> Result<Envelope<'_>, Refusal> {
    let call = check_nesting(text, nesting).and_then(|()| read_call(text));
    call.map_err(|error| Refusal::of(text.as_bytes(), error))
}

fn read_call(text: &str) -> Result<Envelope<'_>, RpcError> {
    let is_object = text.trim_ascii_start().starts_with('{');
    let Some(members) = is_object.then(|| serde_json::from_str::<Members>(text).ok()).flatten()
    else {
        serde_json::from_str::<&RawValue>(text).map_err(|error| not_json(&error))?;
        return Err(invalid_request(
            "send an object with `jsonrpc`, `method`, `params` and `id`, each at most once",
        ));
    };
    if members.jsonrpc.and_then(json_string).as_deref() != Some("2.0") {
        return Err(invalid_request("set `jsonrpc` to the string \"2.0\""));
    }
    if members.id.is_some_and(|id| !is_id(id.get())) {
        return Err(invalid_request("`id` must be a string or a number"));
    }
    let method = members.method.and_then(json_string);
    let method = method.ok_or_else(|| invalid_request("`method` must be a string"))?;
    let params = members.params.map_or(Ok("{}"), |params| by_name(params.get()))?;
    Ok(Envelope { id: members.id, method, params })
}

/// Clients spell "no params" as `[]` or `[null]`, and some wrap their one object in an array.
fn by_name(params: &str) -> Result<&str, RpcError> {
    if params.starts_with('{') {
        return Ok(params);
    } else if !params.starts_with('[') {
        return Err(invalid_request("`params` must be an object"));
    }
    Ok(match serde_json::from_str::<[Option<&RawValue>; 1]>(params) {
        Ok([Some(only)]) if only.get().starts_with('{') => only.get(),
        Ok([None]) => "{}",
        _ if params[1..].trim_ascii_start() == "]" => "{}",
        _ => params,
    })
}

fn is_id(json: &str) -> bool {
    json.starts_with(|first| matches!(first, '"' | '-' | '0'..='9' | 'n'))
}

fn not_json(error: &serde_json::Error) -> RpcError {
    parse_error(format!(
        "the message is not valid JSON: {error}; send one whole message on each line, or after a \
         Content-Length header that counts its bytes"
    ))
}

fn check_nesting(text: &str, allowed: u64) -> Result<(), RpcError> {
    if structure(text.as_bytes()).any(|(_, _, depth)| depth > allowed) {
        let what = "the message's depth of nesting";
        return Err(to_rpc(LimitExceeded { what, allowed, flag: "--max-nesting" }));
    }
    Ok(())
}

/// The value of the outermost object's `id`, if it is there whole.
fn recover_id(text: &[u8]) -> Option<&str> {
    if !text.trim_ascii_start().starts_with(b"{") {
        return None;
    }
    structure(text).filter(|&(_, byte, depth)| byte == b'"' && depth == 1).find_map(|(at, ..)| {
        let value = text[at..].strip_prefix(b"\"id\"")?.trim_ascii_start().strip_prefix(b":")?;
        let mut values = serde_json::Deserializer::from_slice(value).into_iter::<&RawValue>();
        let id = values.next()?.ok()?.get();
        // A number at the very end may have lost digits.
        (is_id(id) && (id.starts_with('"') || values.byte_offset() < value.len())).then_some(id)
    })
}
