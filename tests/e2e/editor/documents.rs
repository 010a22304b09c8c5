//! One document at a time, the job file, and the life of the server.

use serde_json::{Value, json};

use super::{Editor, offset, strings};
use crate::daemon::{Daemon, eventually};

const WARDS: &str = "graph {\n  // a -- z\n  a -- b -- \"*c* d\" -- a\n  e -- a\n}\n";

#[test]
fn a_document_is_solved_and_shown() {
    let mut editor = Editor::on(&[("w.dot", WARDS)]);
    editor.open("w.dot");
    assert_eq!(editor.diagnostics("w.dot"), [Value::Null; 0]);
    let title = "Colouring: value 3, bound 3, optimal";
    assert_eq!(eventually("it is solved", || editor.lenses("w.dot").pop()), title);
    let graph = editor.uri("w.dot");
    let colors = editor.daemon.solve(&graph, "coloring")["solution"]["colors"].take();
    let color = |name: &str| {
        colors.as_array().unwrap().iter().find(|it| it[0] == name).unwrap()[1].to_string()
    };
    let hints = editor.hints("w.dot");
    assert_eq!(strings(&json!(hints), "/label"), ["a", "b", "*c* d", "a", "e", "a"].map(color));
    assert!(WARDS[..offset(WARDS, &hints[2]["position"])].ends_with("d\""));

    let hover = editor.ask("hover", "w.dot", "|e --");
    let text = hover["contents"]["value"].as_str().unwrap();
    assert_eq!(hover["contents"]["kind"], "plaintext");
    assert!(
        text.starts_with(&format!("e has colour {}\n1 neighbour: a\nCould move to: ", color("e"))),
        "{text}"
    );
    assert!(text.ends_with(&format!("Kept from {} by: a", color("a"))), "{text}");
    assert_eq!(editor.hover("w.dot", "|graph"), title);
    assert_eq!(editor.hover("w.dot", "-- |z"), "");

    let command = |name| json!({"command": name, "arguments": [graph]});
    let reason = editor.daemon.call("workspace/executeCommand", command("nearopt.explain"));
    assert!(reason.as_str().unwrap().contains("These 3 vertices are all adjacent"), "{reason}");
    assert_eq!(editor.daemon.notification("window/showMessage")["message"], reason);
    let picture = editor.daemon.call("workspace/executeCommand", command("nearopt.picture"));
    assert!(picture.as_str().unwrap().contains("<svg"));
    let status = editor.daemon.call("workspace/executeCommand", command("nearopt.status"));
    assert_eq!((&status["graph"], &status["result"]["value"]), (&json!(graph), &json!(3)));
}

#[test]
fn an_editor_with_no_lenses_gets_the_figures_as_a_hint_and_an_action() {
    let mut editor =
        Editor::with(&[("g.txt", "a b\nb c\n")], json!({}), json!({"problem": "vertexCover"}));
    editor.open("g.txt");
    let title = eventually("it is solved", || editor.lenses("g.txt").pop());
    assert_eq!(title, "Vertex cover: value 1, bound 1, optimal");
    assert_eq!(
        strings(&json!(editor.hints("g.txt")), "/label"),
        ["out", "in", &title, "in", "out"]
    );
    assert_eq!(
        strings(&editor.ask("codeAction", "g.txt", "|b c"), "/title"),
        [format!("Explain: {title}")]
    );
    assert_eq!(
        editor.hover("g.txt", "|b c"),
        "b is in the cover\n2 neighbours: a, c\nKept in by: a, c"
    );
}

#[test]
fn nothing_is_claimed_of_a_document_that_cannot_be_read() {
    let mut editor = Editor::on(&[("g.csv", "from,to\nAnna,Ben\nBen,Cleo\nBen,Ben\n")]);
    editor.open("g.csv");
    assert_eq!(editor.underlined("g.csv"), ["selfLoops: Ben,Ben"]);
    editor.replace("g.csv", "Ben,Cleo\n", "Dora\nBen,Cleo\nAn\n");
    assert_eq!(editor.underlined("g.csv"), ["parse: Dora", "parse: An"]);
    assert_eq!((editor.lenses("g.csv"), editor.hints("g.csv")), (vec![], vec![]));
    assert_eq!(editor.hover("g.csv", "|Anna"), "");
    assert_eq!(editor.completions("g.csv", "An|\n"), ["Anna"]);
    let graph = json!({"graph": editor.uri("g.csv")});
    assert_eq!(editor.daemon.failure("parse", "graph/info", graph.clone())["data"]["line"], 3);
    editor.replace("g.csv", "Dora\nBen,Cleo\nAn\n", "");
    assert_eq!(editor.daemon.call("graph/info", graph.clone())["edges"], 1);
    editor.close("g.csv");
    assert!(editor.diagnostics("g.csv").is_empty());
    editor.daemon.failure("unknownGraph", "graph/info", graph);
}

#[test]
fn requests_out_of_place_get_empty_answers() {
    let mut editor = Editor::on(&[("g.txt", "a b\n"), ("closed.txt", "a b\n")]);
    editor.open("g.txt");
    for (file, line, character) in [("g.txt", 7, 0), ("g.txt", 0, 99), ("closed.txt", 0, 0)] {
        let mut params = editor.params_at(file, "|a");
        params["position"] = json!({"line": line, "character": character});
        params["newName"] = json!("x");
        for method in ["hover", "references", "prepareRename", "rename", "completion"] {
            let answer = editor.daemon.call(&format!("textDocument/{method}"), params.clone());
            assert!(
                answer.is_null() || answer == json!([]) || answer["items"] == json!([]),
                "{answer}"
            );
        }
    }
    assert_eq!(editor.daemon.error("textDocument/hover", json!({}))["code"], -32602);
    let command = json!({"command": "nearopt.mend", "arguments": [editor.uri("closed.txt")]});
    editor.daemon.failure("unknownGraph", "workspace/executeCommand", command);
    let faulty = json!({"textDocument": {"uri": editor.uri("g.txt"), "version": 0}, "contentChanges": [{"range": 1, "text": ""}]});
    editor.daemon.notify("textDocument/didChange", faulty);
    assert!(editor.diagnostics("g.txt")[0]["message"].as_str().unwrap().contains("open it again"));
}

#[test]
fn a_name_is_found_and_renamed_in_every_file_of_its_job() {
    let job = "[[job]]\ngraph = ['a.csv', 'b.csv']\nlayout = 'memberships'\nproblem = 'coloring'\n\
               pins = 'pins.csv'\noutput = 'plan.csv'\n";
    let mut editor = Editor::on(&[
        ("nearopt.toml", job),
        ("a.csv", "student,exam\nArt,Art\nArt,Music\n"),
        ("b.csv", "\u{feff}student,exam\r\nBo,\"Art\"\r\nBo,Artistry\r\n"),
        ("pins.csv", "vertex,pin\nArt,0\n"),
        ("plan.csv", "vertex,color\nArt,0\nArtistry,1\nMusic,1\n"),
    ]);
    editor.open("a.csv");
    std::fs::write(editor.folder.join("b.csv"), editor.text("b.csv").replace('\u{feff}', ""))
        .unwrap();
    let found = editor.ask("references", "a.csv", ",|Art");
    let found: Vec<_> = found.as_array().unwrap().iter().map(|it| editor.located(it)).collect();
    assert_eq!(found, ["a.csv: Art", "b.csv: Art", "pins.csv: Art", "plan.csv: Art"]);
    assert_eq!(
        editor.hover("a.csv", "|Art,Music"),
        "Art is a group\n2 members: Art (0), Music (1)"
    );
    assert_eq!(editor.completions("a.csv", "\n|Art,Music"), ["Art", "Bo"]);
    let mut params = editor.params_at("a.csv", ",|Art");
    for (name, cause) in [("Music", "merged"), ("", "empty"), ("2.0", "same graph")] {
        params["newName"] = json!(name);
        let error = editor.daemon.failure("unsupported", "textDocument/rename", params.clone());
        assert!(error["message"].as_str().unwrap().contains(cause), "{error}");
    }
    params["newName"] = json!("Art, \"fine\"");
    let edit = editor.daemon.call("textDocument/rename", params);
    editor.apply(&edit);
    assert_eq!(editor.text("a.csv"), "student,exam\nArt,\"Art, \"\"fine\"\"\"\nArt,Music\n");
    assert_eq!(editor.text("b.csv"), "student,exam\r\nBo,\"Art, \"\"fine\"\"\"\r\nBo,Artistry\r\n");
    assert!(editor.diagnostics("plan.csv").is_empty() && editor.diagnostics("pins.csv").is_empty());
}

#[test]
fn errors_of_a_job_stand_in_their_own_files() {
    let job = "[[job]]\ngraph = 'g.txt'\nproblem = 'coloring'\npins = 'pins.csv'\n";
    let pins = "vertex,pin\nz,1\na,0\nb,blue\n";
    let mut editor = Editor::on(&[("nearopt.toml", job), ("g.txt", "a b\n"), ("pins.csv", pins)]);
    ["g.txt", "nearopt.toml"].into_iter().for_each(|file| editor.open(file));
    assert_eq!(editor.underlined("nearopt.toml"), ["parse: 'pins.csv'"]);
    let message = editor.diagnostics("g.txt")[0]["message"].take();
    assert!(
        message.as_str().unwrap().starts_with("pins.csv, line 2: the graph has no vertex"),
        "{message}"
    );
    let error = editor.daemon.failure("parse", "graph/info", json!({"graph": editor.uri("g.txt")}));
    assert!(error["message"].as_str().unwrap().starts_with("pins.csv: line 2: "), "{error}");
    editor.open("pins.csv");
    assert_eq!(editor.underlined("pins.csv"), ["parse: z,1", "parse: b,blue"]);
    assert!(editor.diagnostics("g.txt").is_empty() && editor.lenses("g.txt").is_empty());
    editor.replace("pins.csv", "z,1\na,0\nb,blue", "a,0\nb,0");
    let clash = eventually("the solve fails", || {
        Some(editor.underlined("pins.csv")).filter(|it| !it.is_empty())
    });
    assert_eq!(clash, ["infeasible: a,0", "infeasible: b,0"]);

    editor.replace("nearopt.toml", "pins =", "pin =");
    assert_eq!(editor.underlined("nearopt.toml"), ["invalidArgument: pin"]);
    assert!(
        editor.diagnostics("g.txt")[0]["message"]
            .as_str()
            .unwrap()
            .starts_with("nearopt.toml, line 4")
    );
    std::fs::write(editor.folder.join("../outside.csv"), "vertex,pin\nsecret,1\n").unwrap();
    editor.replace("nearopt.toml", "pin = 'pins.csv'", "pins = '../outside.csv'");
    assert_eq!(editor.underlined("nearopt.toml"), ["invalidArgument: '../outside.csv'"]);
    assert!(!format!("{:?}", editor.daemon.unclaimed).contains("secret"));
}

#[test]
fn a_long_solve_reports_progress_and_delays_nothing() {
    let mut rng = fastrand::Rng::with_seed(1);
    let pairs = (0..150).flat_map(|u| (0..u).map(move |v| format!("{u} {v}\n")));
    let text: String = pairs.filter(|_| rng.bool()).collect();
    let capabilities = json!({"window": {"workDoneProgress": true}});
    let mut editor = Editor::with(&[("g.txt", &text)], capabilities, json!({"time-limit": "1h"}));
    editor.open("g.txt");
    // The first solve is of fixed work, and may also take long enough to report.
    let token = loop {
        let message = editor.daemon.next();
        if message["method"] == "window/workDoneProgress/create" {
            editor.daemon.send_text(
                json!({"jsonrpc": "2.0", "id": message["id"], "result": null}).to_string(),
            );
        }
        let report = &message["params"]["value"];
        if report["percentage"] == 0
            && report["message"].as_str().is_some_and(|it| it.starts_with("best "))
        {
            break message["params"]["token"].clone();
        }
    };
    assert!(editor.lenses("g.txt")[0].starts_with("Colouring: value"));
    editor.splice("g.txt", &[(text.len(), text.len(), "lone\n")]);
    assert_eq!(editor.diagnostics("g.txt").len(), 1);
    editor
        .daemon
        .claim(|it| it["params"]["token"] == token && it["params"]["value"]["kind"] == "end");
    // The daemon must exit at the end of its input, though this starts the hour again.
    editor.replace("g.txt", "lone\n", "");
    eventually("it is solved", || editor.lenses("g.txt").pop());
}

#[test]
fn a_client_that_opens_no_document_is_sent_nothing_unasked() {
    let mut daemon = Daemon::start();
    let refreshes = json!({"refreshSupport": true});
    let capabilities = json!({"window": {"workDoneProgress": true}, "workspace": {"inlayHint": refreshes, "codeLens": refreshes}});
    let result =
        daemon.call("initialize", json!({"capabilities": capabilities, "rootUri": "file:///"}));
    assert_eq!(
        (&result["capabilities"]["hoverProvider"], &result["capabilities"]["problems"][0]),
        (&json!(true), &json!("vertexCover"))
    );
    daemon.notify("initialized", json!({}));
    daemon.notify("workspace/didChangeWatchedFiles", json!({"changes": []}));
    daemon.load("file:///g.txt", [[1, 2], [2, 3]]);
    daemon.solve("file:///g.txt", "coloring");
    daemon.call("shutdown", json!(null));
    assert_eq!(daemon.unclaimed, [Value::Null; 0]);
    daemon.notify("exit", json!(null));
    assert_eq!(daemon.next_within(std::time::Duration::from_secs(60)), None);
}
