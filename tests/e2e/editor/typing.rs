//! Random edits to a text. After each, the document's graph is that of a fresh load of the text,
//! and each range covers the name that it should.

use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::{Value, json};

use super::{Editor, offset, offsets, position};

const NAMES: [&str; 7] = ["a", "b2", "é", "𝔵𝔶", "😀z", "17", "\"q 𝔵\""];
const LINE_ENDS: [&str; 4] = ["\n", "\r\n", "\r\n", "\r"];

/// The file's name, its options, its first text, and a row of it with `%` for each name.
fn kinds() -> [(&'static str, Value, &'static str, &'static str); 5] {
    [
        ("g.txt", json!({"header": false}), "a b2\r\n", "% %"),
        ("g.csv", json!({}), "source,target\r\na,é\r\n", "%, %"),
        (
            "m.csv",
            json!({"layout": "memberships", "header": true}),
            "student,exam\r\ns,a\r\n",
            "s,%",
        ),
        ("g.adjlist", json!({}), "a b2 é\r\n", "% % %"),
        ("g.dot", json!({}), "graph {\r\n a -- é\r\n}\r\n", "% -- {% %}"),
    ]
}

/// Mostly whole rows, so that the text is often readable; sometimes a splinter anywhere.
fn random_edit(text: &str, row: &str, rng: &mut Rng) -> (usize, usize, String) {
    let all: Vec<usize> = offsets(text).collect();
    let starts: Vec<usize> =
        all.iter().copied().filter(|&at| text[..at].ends_with(['\r', '\n'])).collect();
    let inner = &starts[..starts.len().saturating_sub(usize::from(text.starts_with("graph")))];
    if inner.is_empty() || rng.u32(..4) == 0 {
        let start = rng.usize(..all.len());
        let end = (start + rng.usize(..3)).min(all.len() - 1);
        let splinter =
            rng.choice(["", "", "𝔵", "é", "x", ",", " ", "\"", "#", "\r\n", "\n"]).unwrap();
        return (all[start], all[end], splinter.into());
    }
    let line = rng.usize(..inner.len());
    if rng.u32(..3) == 0 {
        return (inner[line], inner[(line + 1).min(inner.len() - 1)], String::new());
    }
    let filled = row
        .chars()
        .map(|c| if c == '%' { rng.choice(NAMES).unwrap().into() } else { c.to_string() });
    (inner[line], inner[line], filled.collect::<String>() + rng.choice(LINE_ENDS).unwrap())
}

fn as_text(id: &Value) -> String {
    id.as_str().map_or_else(|| id.to_string(), String::from)
}

/// Each vertex with its neighbours and groups, by name.
fn contents(editor: &mut Editor, graph: &str) -> Vec<(String, Value, Value)> {
    let export = editor.daemon.call("graph/export", json!({"graph": graph, "format": "nodelink"}));
    let export: Value = serde_json::from_str(export["text"].as_str().unwrap()).unwrap();
    let ids = export["nodes"].as_array().unwrap().iter().map(|node| &node["id"]);
    let mut described: Vec<_> = ids
        .map(|id| {
            let mut vertex = editor.daemon.call("graph/vertex", json!({"graph": graph, "id": id}));
            (as_text(id), vertex["neighbors"].take(), vertex["groups"].take())
        })
        .collect();
    described.sort_by(|a, b| a.0.cmp(&b.0));
    described
}

/// Each name that the server finds is written there, and all the vertices are found.
fn check_ranges(editor: &mut Editor, file: &str, vertices: &BTreeSet<String>) {
    let (text, uri) = (editor.text(file), editor.uri(file));
    crate::daemon::eventually("it is solved", || editor.lenses(file).pop());
    let mut found = BTreeSet::new();
    for hint in editor.hints(file) {
        let end = offset(&text, &hint["position"]);
        let inside = text[..end].char_indices().next_back().unwrap().0;
        let params = json!({"textDocument": {"uri": uri}, "position": position(&text, inside)});
        let name = editor.daemon.call("textDocument/prepareRename", params.clone());
        let written =
            editor.covered(file, &name["range"]).replace("\r\n", "\n").replace('\r', "\n");
        let name = name["placeholder"].as_str().unwrap();
        assert!(written == name || written.replace("\"\"", "\"") == name, "{name:?} in {text:?}");
        if found.insert(name.to_owned()) && !name.contains(['"', '\n']) {
            let places = editor.daemon.call("textDocument/references", params);
            for place in places.as_array().unwrap() {
                assert_eq!(editor.covered(file, &place["range"]), name, "{text:?}");
            }
        }
    }
    assert_eq!(&found, vertices, "{text:?}");
}

#[test]
fn after_any_edit_the_graph_and_the_ranges_are_those_of_the_text() {
    let rounds = std::env::var("NEAROPT_CASES").map_or(60, |count| count.parse().unwrap());
    for (seed, (file, options, first, row)) in (0..).zip(kinds()) {
        let mut editor = Editor::with(
            &[(file, first)],
            json!({"textDocument": {"codeLens": {}}}),
            options.clone(),
        );
        let (mut rng, mut outcomes, mut last_good) =
            (Rng::with_seed(seed), [0; 2], first.to_owned());
        editor.open(file);
        for round in 0..rounds {
            let mut text = editor.text(file);
            let mut edits = Vec::new();
            if round % 30 == 0 || (text != last_good && rng.bool()) {
                let earlier = if round % 30 == 0 { first.to_owned() } else { last_good.clone() };
                edits.push((0, text.len(), earlier.clone()));
                text = earlier;
            }
            for _ in 0..rng.usize(1..3) {
                let (start, end, new) = random_edit(&text, row, &mut rng);
                text.replace_range(start..end, &new);
                edits.push((start, end, new));
            }
            editor.splice(file, &Vec::from_iter(edits.iter().map(|it| (it.0, it.1, &*it.2))));
            let path = editor.folder.join(format!("fresh-{file}"));
            std::fs::write(&path, &text).unwrap();
            let mut params = options.clone();
            (params["graph"], params["path"], params["replace"]) =
                (json!("fresh"), json!(path), json!(true));
            let load = editor.daemon.send("graph/load", params);
            let is_readable = editor.daemon.response(load).get("result").is_some();
            let diagnostics = editor.diagnostics(file);
            diagnostics.iter().for_each(|it| _ = editor.covered(file, &it["range"]));
            assert_eq!(diagnostics.iter().all(|it| it["severity"] != 1), is_readable, "{text:?}");
            outcomes[usize::from(is_readable)] += 1;
            if is_readable {
                let (fresh, uri) = (contents(&mut editor, "fresh"), editor.uri(file));
                assert_eq!(contents(&mut editor, &uri), fresh, "{text:?}");
                check_ranges(&mut editor, file, &fresh.into_iter().map(|it| it.0).collect());
                last_good = text;
            }
            editor.daemon.unclaimed.clear();
        }
        assert!(outcomes[0] > 0 && outcomes[1] > rounds / 3, "{file}: {outcomes:?}");
    }
}
