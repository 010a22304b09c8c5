//! Framing, ids, params and batches.

use serde_json::{Value, json};

use crate::daemon::{Daemon, Framing, nearopt, request};

fn list(id: impl Into<Value>) -> String {
    request(id, "graph/list", json!({})).to_string()
}

fn id_and_code(response: &Value) -> (Value, Value) {
    (response["id"].clone(), response["error"]["code"].clone())
}

#[test]
fn each_way_to_start_serves_both_framings() {
    for arguments in [&["serve"][..], &["--stdio"], &["serve", "--stdio"]] {
        for framing in Framing::BOTH {
            let mut daemon = Daemon::from(nearopt(arguments), framing);
            daemon.load("Zürich", [["ä", "☃"]]);
            assert_eq!(daemon.solve("Zürich", "vertexCover")["value"], 1);
        }
    }
}

#[test]
fn ids_come_back_as_written() {
    let mut daemon = Daemon::start();
    for id in ["0", "-7", "1.0", "null", r#""""#, r#""a\/b""#, "123456789012345678901234567890"] {
        daemon.send_text(format!(r#"{{"jsonrpc":"2.0","id":{id},"method":"graph\/list"}}"#));
        let expected = format!(r#"{{"jsonrpc":"2.0","id":{id},"result":{{"graphs":[]}}}}"#);
        assert_eq!(daemon.read_text().trim_end(), expected);
    }
}

#[test]
fn takes_params_as_real_clients_spell_them() {
    let mut daemon = Daemon::start();
    for params in [json!(null), json!([]), json!([null]), json!({}), json!([{}])] {
        assert_eq!(daemon.call("graph/list", params.clone()), json!({"graphs": []}));
        assert_eq!(daemon.call("initialize", params)["serverInfo"]["name"], "nearopt");
    }
    daemon.call("initialize", json!({"processId": null, "capabilities": [], "rootUri": null}));
    daemon.call("graph/load", json!([{"graph": "g", "edges": [[1.0, 2]], "format": null}]));
    let change =
        json!({"graph": "g", "ifVersion": 1.0, "changes": [{"op": "removeVertex", "id": 1}]});
    assert_eq!(daemon.call("graph/mutate", change)["vertices"], 1);
    daemon.call("graph/solve", json!({"graph": "g", "problem": "coloring", "seed": -3.0}));
}

#[test]
fn takes_headers_in_any_case_and_order() {
    let mut daemon = Daemon::framed(Framing::Headers);
    let (body, kind) = (list("a"), "Content-Type: application/vscode-jsonrpc; charset=utf8\r\n");
    let length = body.len();
    for headers in [
        format!("{kind}Content-Length: {length}\r\n\r\n"),
        format!("content-length:{length}\r\n{kind}\r\n"),
        format!("\r\nContent-Length: {length}\n\n"),
    ] {
        daemon.write(format!("{headers}{body}").as_bytes());
        assert_eq!(daemon.next()["result"], json!({"graphs": []}));
    }
}

#[test]
fn any_message_may_follow_a_byte_order_mark() {
    for framing in Framing::BOTH {
        let mut daemon = Daemon::from(nearopt(&["serve", "--max-message-bytes", "200"]), framing);
        for id in 0..2 {
            daemon.write(&["\u{feff}".as_bytes(), &framing.frame(list(id).as_bytes())].concat());
            assert_eq!(id_and_code(&daemon.next()), (json!(id), json!(null)));
            daemon.send_text(format!("\u{feff}{}", list(id)));
            assert_eq!(id_and_code(&daemon.next()), (json!(id), json!(null)));
        }
        for (rest, code) in [("oops".into(), -32700), ("x".repeat(300), -32803)] {
            daemon.send_text(format!("\u{feff}{{\"id\":7,{rest}"));
            daemon.send_text(list("next"));
            assert_eq!(id_and_code(&daemon.next()), (json!(7), json!(code)));
            assert_eq!(daemon.next()["id"], "next");
        }
    }
}

#[test]
fn a_message_may_be_split_at_every_byte() {
    for framing in Framing::BOTH {
        let mut daemon = Daemon::framed(framing);
        for byte in framing.frame(list("é").as_bytes()).repeat(2) {
            daemon.write(&[byte]);
            std::thread::sleep(std::time::Duration::from_micros(200));
        }
        assert_eq!([&daemon.next()["id"], &daemon.next()["id"]], ["é", "é"]);
    }
}

#[test]
fn a_wrong_length_costs_at_most_its_own_message() {
    let mut daemon = Daemon::framed(Framing::Headers);
    let body = list("first");
    let lengths = (body.len() - 25..body.len() + 40).chain([5000, 1 << 50]).map(|n| n.to_string());
    for length in lengths.chain(["-1".into(), "many".into()]) {
        daemon.write(format!("Content-Length: {length}\r\n\r\n{body}").as_bytes());
        let second = daemon.send("graph/list", json!({}));
        daemon.claim(|response| response["id"] == "first");
        daemon.result(second);
    }
    daemon.write(format!("Content-Length: 5000\r\n\r\n{body}").as_bytes());
    assert_eq!(daemon.next()["id"], "first");
}

#[test]
fn what_is_no_request_is_refused_with_its_id_if_it_has_one() {
    let cases: [(&[u8], Value, i32); 12] = [
        (b"{not json", json!(null), -32700),
        (br#"{"jsonrpc":"2.0","id":"x","method":"graph/list","params":{"#, json!("x"), -32700),
        (br#"{"params":{"id":4},"jsonrpc":"2.0","id":5,"method":oops}"#, json!(5), -32700),
        (b"{\"jsonrpc\":\"2.0\",\"method\":\"\xff\",\"id\":6}", json!(6), -32700),
        (b"[]", json!(null), -32600),
        (b"7", json!(null), -32600),
        (br#"{"id":1,"method":"graph/list"}"#, json!(1), -32600),
        (br#"{"jsonrpc":"2.0","id":2}"#, json!(2), -32600),
        (br#"{"jsonrpc":"2.0","method":1,"params":"bar"}"#, json!(null), -32600),
        (br#"{"jsonrpc":"2.0","id":{},"method":"graph/list"}"#, json!(null), -32600),
        (br#"{"jsonrpc":"2.0","id":3,"method":"graph/lisp"}"#, json!(3), -32601),
        (br#"{"jsonrpc":"2.0","id":4,"method":"graph/info","params":["g"]}"#, json!(4), -32602),
    ];
    for framing in Framing::BOTH {
        let mut daemon = Daemon::framed(framing);
        for (text, id, code) in &cases {
            daemon.send_text(text);
            assert_eq!(id_and_code(&daemon.next()), (id.clone(), json!(code)));
        }
    }
}

#[test]
fn a_batch_keeps_its_order_and_its_valid_calls() {
    for framing in Framing::BOTH {
        let mut daemon = Daemon::framed(framing);
        let load = json!({"graph": "g", "edges": [[1, 2], [2, 3]]});
        let batch = json!([
            {"jsonrpc": "2.0", "method": "graph/load", "params": load},
            ["2.0", "graph/list", [], 1],
            request("solve", "graph/solve", json!({"graph": "g", "problem": "vertexCover"})),
            request("unknown", "nothing", json!({})),
        ]);
        daemon.send_text(batch.to_string());
        let mut responses = daemon.next().as_array().unwrap().clone();
        responses.sort_by_key(|response| response["id"].to_string());
        assert_eq!(responses.len(), 3);
        assert_eq!(responses[0]["result"]["solution"], json!({"vertices": [2]}));
        assert_eq!(id_and_code(&responses[1]), (json!("unknown"), json!(-32601)));
        assert_eq!(id_and_code(&responses[2]), (json!(null), json!(-32600)));
    }
}

#[test]
fn notifications_are_never_answered() {
    let mut daemon = Daemon::start();
    daemon.notify("initialized", json!({}));
    daemon.notify("graph/drop", json!({"graph": "missing"}));
    daemon.notify("$/cancelRequest", json!({"id": "unknown"}));
    daemon.notify("$/cancelRequest", json!({}));
    daemon.send_text(r#"[{"jsonrpc":"2.0","method":"graph/list"}]"#);
    daemon.call("graph/list", json!({}));
    assert!(daemon.unclaimed.is_empty());
}
