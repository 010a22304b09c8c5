//! Results as tables and lists, and the tables that `verify`, `--start` and `--pins` read.

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::command_line::{Ran, run, run_in};
use crate::daemon::Daemon;

const TRIANGLE_WITH_TAIL: &str = "a b\nb c\na c\nc d\n";

fn folder_with(files: &[(&str, &[u8])]) -> TempDir {
    let folder = TempDir::new().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    folder
}

fn printed(ran: &Ran) -> Value {
    serde_json::from_str(&ran.out).unwrap_or_else(|_| panic!("{}", ran.err))
}

#[test]
fn a_table_has_a_row_for_each_vertex() {
    for (flags, graph, expected) in [
        ("-p vertex-cover --output-format csv", "a b\nb c\n", "vertex,chosen\na,0\nb,1\nc,0\n"),
        ("-p independent-set --output-format list", "a b\nb c\n", "a\nc\n"),
        (
            "-p triangle-packing --output-format tsv",
            TRIANGLE_WITH_TAIL,
            "vertex\ttriangle\na\t0\nb\t0\nc\t0\nd\t\n",
        ),
    ] {
        assert_eq!(run(&format!("solve - {flags}"), graph).out, expected);
    }
    let refused = run("solve - -p coloring --output-format list", TRIANGLE_WITH_TAIL);
    assert!(refused.code == 2 && refused.err.contains("csv"), "{}", refused.err);
}

#[test]
fn awkward_names_stay_text_and_are_read_back() {
    let names = [
        "=1+1",
        "@x",
        "'=y",
        "-3",
        "007",
        "a,b",
        "x;=z",
        " padded ",
        "say \"hi\"",
        "two\nlines",
        "tab\there",
        "# note",
        "// note",
        "vertex",
        "NA",
        "Zoë",
        "",
    ];
    let nodes: Vec<Value> = names.iter().map(|name| json!({"id": name})).collect();
    let pairs =
        names.iter().flat_map(|u| names.iter().filter(move |v| u < *v).map(move |v| (u, v)));
    let links: Vec<Value> = pairs.map(|(u, v)| json!({"source": u, "target": v})).collect();
    let graph = json!({"nodes": nodes, "links": links}).to_string();
    let folder = folder_with(&[("g.json", graph.as_bytes())]);
    for problem in ["coloring", "vertex-cover", "triangle-packing"] {
        for file in ["out.csv", "out.TSV"] {
            let first = run_in(&folder, &format!("solve g.json -p {problem} --json -o {file}"), "");
            assert!(first.err.contains("apostrophe"), "{}", first.err);
            let table = std::fs::read_to_string(folder.path().join(file)).unwrap();
            let starts = |text| table.lines().any(|line| line.starts_with(text));
            assert!(
                ["'=1+1", "'@x", "-3", "007", "Zoë", "\"x;=z\""].into_iter().all(starts),
                "{table}"
            );
            assert_eq!(run_in(&folder, &format!("verify g.json {file} -p {problem}"), "").code, 0);
            let line = format!("solve g.json -p {problem} --json --start {file} --repair stable");
            let again = run_in(&folder, &line, "");
            assert_eq!(printed(&again)["solution"], printed(&first)["solution"]);
            assert_eq!((&printed(&again)["moved"], &*again.err), (&json!(0), ""));
        }
    }
}

#[test]
fn our_own_lists_and_exports_are_read_back() {
    let (graph, mut daemon) = ("{a} b\n{a} c\nb c\n{a} d\n", Daemon::start());
    daemon.call("graph/load", json!({"graph": "g", "text": graph}));
    for (problem, flag) in [
        ("coloring", "coloring"),
        ("vertexCover", "vertex-cover"),
        ("trianglePacking", "triangle-packing"),
    ] {
        let first = daemon.solve("g", problem);
        for format in ["nodelink", "graphml", "gml"] {
            let params = json!({"graph": "g", "format": format, "problem": problem});
            let export = daemon.call("graph/export", params);
            let folder = folder_with(&[("t", export["text"].as_str().unwrap().as_bytes())]);
            let line = format!("solve - -p {flag} --json --start t --repair stable");
            let again = printed(&run_in(&folder, &line, graph));
            assert_eq!((&again["solution"], &again["moved"]), (&first["solution"], &json!(0)));
        }
    }
    let folder = folder_with(&[("t.txt", b"{a}\n")]);
    assert_eq!(run_in(&folder, "verify - t.txt -p vertex-cover", "{a} b\n").code, 0);
}

#[test]
fn a_table_is_read_as_spreadsheets_and_data_frames_save_it() {
    let utf16 = "\u{feff}Vertex\tColour\r\na\t0\r\nb\t1\r\nc\t5\r\n".encode_utf16();
    let utf16: Vec<u8> = utf16.flat_map(u16::to_le_bytes).collect();
    for table in [
        &b"vertex;color;room\r\na;0;Hall\r\nb;1;\r\nc;5;Lab\r\nd;;\r\n"[..],
        b",vertex,color\n0,a,0.0\n1,b,1.0\n2,c,5.0\n3,d,\n",
        b"\"\",\"vertex\",\"color\"\n\"1\",\"a\",0\n\"2\",\"b\",1\n\"3\",\"c\",5\n\"4\",\"d\",NA\n",
        &utf16,
    ] {
        let folder = folder_with(&[("old.csv", table)]);
        let line = "solve - -p coloring --start old.csv --repair stable --output-format csv";
        let ran = run_in(&folder, line, TRIANGLE_WITH_TAIL);
        assert!(ran.out.starts_with("vertex,color\na,0\nb,1\nc,5\nd,"), "{}{}", ran.out, ran.err);
    }
}

#[test]
fn a_planner_pins_resumes_and_is_told_what_moved() {
    let folder = folder_with(&[
        ("days.csv", b"vertex,color\na,0\nb,1\nc,2\nd,0\ngone,1\n"),
        ("pins.csv", b"vertex,pin\na,0\nb,\nc,not 0 1\n"),
    ]);
    let graph = format!("{TRIANGLE_WITH_TAIL}a d\n");
    let flags = "--start days.csv --pins pins.csv --repair stable -o days.csv";
    let ran = run_in(&folder, &format!("solve - -p coloring {flags}"), &graph);
    assert!(
        ran.out.contains("1 vertex: d") && ran.err.contains("\"gone\""),
        "{}{}",
        ran.out,
        ran.err
    );
    assert_eq!(run_in(&folder, "verify - days.csv --pins pins.csv", &graph).code, 0);
    std::fs::write(folder.path().join("pins.csv"), "vertex,pin\nd,not 1\n").unwrap();
    let ran = run_in(&folder, "verify - days.csv --pins pins.csv", &graph);
    assert!(ran.code == 1 && ran.out.contains("pinned to avoid"), "{}", ran.out);
}

#[test]
fn a_bad_table_is_refused_with_its_file_and_line() {
    for (flags, table, code, words) in [
        ("-p coloring --pins", "a,2\n", 3, "vertex,pin"),
        ("-p coloring --pins", "vertex,pin\na,1\nb,Monday\n", 3, "line 3"),
        ("-p coloring --pins", "vertex,pin\na,-1\n", 3, "no pin"),
        ("-p coloring --pins", "vertex,pin\na,in\n", 3, "gives a colour"),
        ("-p coloring --pins", "vertex,pin\na,not 0,4\n", 3, "more cells"),
        ("-p coloring --pins", "vertex,pin\na,1\na,2\n", 3, "earlier row"),
        ("-p vertex-cover --pins", "vertex,pin\nz,in\n", 3, "no vertex \"z\""),
        ("-p coloring --start", "vertex,color\na,red\n", 3, "line 2"),
        ("-p coloring --start", "vertex,chosen\na,1\n", 2, "`colors`"),
        ("-p vertex-cover --start", "x\ny\n", 3, "none of its vertices"),
        ("-p independent-set --start", "s vc 4 1\n1\n", 2, "vertexCover"),
        ("-p triangle-packing --start", "vertex,triangle\na,0\nb,0\n", 3, "needs 3"),
    ] {
        let folder = folder_with(&[("t.csv", table.as_bytes())]);
        let ran = run_in(&folder, &format!("solve - {flags} t.csv"), TRIANGLE_WITH_TAIL);
        assert!(ran.code == code && ran.err.contains(words), "{table}: {}", ran.err);
        assert!(ran.err.contains("t.csv"), "{}", ran.err);
    }
}

#[test]
fn a_modulator_is_written_as_a_list_or_a_table() {
    let bow_tie = "a b\nb c\na c\nc d\nd e\nc e\n";
    assert_eq!(run("analyze - --class forest --output-format list", bow_tie).out, "c\n");
    let table = run("analyze - --class forest --output-format csv", bow_tie).out;
    assert_eq!(table, "vertex,chosen\na,0\nb,0\nc,1\nd,0\ne,0\n");
    let refused = run("analyze - --output-format list", bow_tie);
    assert!(refused.code == 2 && refused.err.contains("--class"), "{}", refused.err);

    assert!(!run("analyze -", bow_tie).out.contains("too large"));
    let pentagons: String = (0..50).map(|v| format!("{v} {}\n", v / 5 * 5 + (v + 1) % 5)).collect();
    assert!(run("analyze -", &pentagons).out.contains("`nearopt solve`"));
}
