//! The documents in `protocol/` are those of this daemon.

use serde_json::{Value, json};

use crate::daemon::Daemon;

const REFERENCE: &str = include_str!("../../protocol/README.md");
const OPENRPC_PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/protocol/openrpc.json");

#[test]
fn the_openrpc_document_is_the_one_served() {
    let served = Daemon::start().call("rpc.discover", json!(null));
    if std::env::var_os("NEAROPT_BLESS").is_some() {
        std::fs::write(OPENRPC_PATH, format!("{served:#}\n")).unwrap();
    }
    let saved: Value = serde_json::from_slice(&std::fs::read(OPENRPC_PATH).unwrap()).unwrap();
    assert!(saved == served, "stale: run `NEAROPT_BLESS=1 cargo test --test e2e reference`");
    for reference in served.to_string().split(r##""$ref":"#"##).skip(1) {
        let pointer = reference.split('"').next().unwrap();
        assert!(served.pointer(pointer).is_some(), "{pointer} leads nowhere");
    }
}

#[test]
fn the_reference_mentions_every_method_and_param() {
    let document = Daemon::start().call("rpc.discover", json!(null));
    let lists = [&document["methods"], &document["x-notifications"]];
    for method in lists.into_iter().flat_map(|list| list.as_array().unwrap()) {
        for part in method["params"].as_array().unwrap().iter().chain([method]) {
            let name = part["name"].as_str().unwrap();
            assert!(REFERENCE.contains(&format!("`{name}")), "{name} of {}", method["name"]);
        }
    }
}

#[test]
fn the_worked_exchange_is_what_happens() {
    let (mut daemon, mut received) = (Daemon::start(), 0);
    for line in REFERENCE.lines() {
        if let Some(request) = line.strip_prefix("--> ") {
            daemon.send_text(request);
        } else if let Some(expected) = line.strip_prefix("<-- ") {
            let actual = daemon.read_text();
            let matches = match expected.split_once("...") {
                Some((start, end)) => actual.starts_with(start) && actual.trim_end().ends_with(end),
                None => actual.trim_end() == expected,
            };
            assert!(matches, "the reference has\n{expected}\nbut the daemon sent\n{actual}");
            received += 1;
        }
    }
    assert!(received >= 10);
}
