//! The OpenRPC document, generated from the method table and the wire types.

use schemars::generate::SchemaSettings;
use serde_json::{Map, Value, json};

use super::method::{Method, Signature};

pub const PROTOCOL_VERSION: &str = "1.0";

pub fn document(table: &[Method], notifications: &[Signature]) -> Value {
    let settings = SchemaSettings::draft07().with(|settings| {
        settings.definitions_path = "/components/schemas".into();
    });
    // An optional member may be `null` on the way in; on the way out it is left out instead.
    let mut incoming = settings.clone().for_deserialize().into_generator();
    let mut outgoing = settings.for_serialize().into_generator();
    let mut methods = Vec::new();
    for Signature { name, summary, params, result } in table.iter().map(|method| method.signature) {
        let mut method = describe(name, summary, params(&mut incoming).to_value());
        if let Some(result) = result {
            method["result"] = json!({"name": "result", "schema": result(&mut outgoing)});
        }
        methods.push(method);
    }
    let notifications: Vec<Value> = notifications
        .iter()
        .map(|sent| describe(sent.name, sent.summary, (sent.params)(&mut outgoing).to_value()))
        .collect();
    let mut schemas = incoming.take_definitions(false);
    schemas.extend(outgoing.take_definitions(false));
    let mut document = json!({
        "openrpc": "1.3.2",
        "info": {
            "title": "nearopt",
            "version": PROTOCOL_VERSION,
            "description": env!("CARGO_PKG_DESCRIPTION"),
        },
        "methods": methods,
        "x-notifications": notifications,
        "components": {"schemas": schemas},
    });
    tidy(&mut document);
    document
}

/// A method whose params are the properties of `schema`, the required ones first.
fn describe(name: &str, summary: &str, schema: Value) -> Value {
    let required = schema["required"].as_array().cloned().unwrap_or_default();
    let properties = schema["properties"].as_object().cloned().unwrap_or_default();
    let mut params: Vec<Value> = Vec::new();
    for (name, mut schema) in properties {
        let description = schema.as_object_mut().and_then(|schema| schema.remove("description"));
        let is_required = required.contains(&json!(name));
        let mut param = json!({"name": name, "required": is_required, "schema": schema});
        if let Some(description) = description {
            param["description"] = description;
        }
        params.push(param);
    }
    params.sort_by_cached_key(|param| param["required"] == false);
    json!({"name": name, "summary": summary, "paramStructure": "by-name", "params": params})
}

/// Removes the traces of Rust: line breaks from doc comments, and formats such as `uint64`.
fn tidy(value: &mut Value) {
    match value {
        Value::Array(elements) => elements.iter_mut().for_each(tidy),
        Value::Object(members) => {
            tidy_schema(members);
            members.values_mut().for_each(tidy);
        }
        _ => {}
    }
}

fn tidy_schema(schema: &mut Map<String, Value>) {
    if let Some(Value::String(description)) = schema.get_mut("description") {
        *description = description.replace('\n', " ");
    }
    if schema.get("format").is_some_and(Value::is_string) {
        schema.remove("format");
    }
    // Draft 7, which OpenRPC uses, spells a tuple as a list of `items`.
    if let Some(items) = schema.remove("prefixItems") {
        schema.insert("items".into(), items);
    }
}
