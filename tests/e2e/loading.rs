//! Data as other programs save it, and the options of a load that shape the graph.

use serde_json::{Value, json};

use crate::command_line::run;
use crate::daemon::{Daemon, nearopt};
use crate::graphs::{PROBLEMS, random};

/// A file in `cases/`, the problem with any flags, the optimum or a refusal, and part of a message.
#[rustfmt::skip]
const CASES: &[(&str, &str, Option<u64>, &str)] = &[
    ("out.konect-bipartite", "vertex-cover", Some(3), ""),
    ("pandas-default-header-0-1.csv", "vertex-cover", Some(1), ""),
    ("pandas-default-index-and-header.csv", "vertex-cover", Some(1), ""),
    ("pandas-index-no-header.csv", "coloring", Some(3), "index"),
    ("pandas-float-ids.csv", "coloring", Some(3), ""),
    ("pandas-adjacency-S1-S2.csv", "coloring", Some(3), ""),
    ("pandas-adjacency-integer-labels.csv", "coloring", Some(3), ""),
    ("numpy-matrix.txt", "coloring --layout matrix", Some(3), ""),
    ("gephi-matrix.csv", "independent-set", Some(2), ""),
    ("correlations.csv", "independent-set --where abs(value)>0.9", Some(2), ""),
    ("r-missing-value-NA.csv", "vertex-cover", Some(1), "\"NA\""),
    ("isolated-vertex-blank-target.csv", "independent-set", Some(2), ""),
    ("networkx.adjlist", "independent-set", Some(2), ""),
    ("cytoscape-triangle.sif", "coloring", Some(3), ""),
    ("yed-triangle.tgf", "independent-set", Some(1), ""),
    ("ucinet.dl", "vertex-cover", Some(1), ""),
    ("pace2025-hitting-set.hgr", "vertex-cover", None, "hitting set"),
    ("king.kin0", "independent-set", Some(2), ""),
    ("king-header-only.kin0", "vertex-cover", Some(0), ""),
    ("plink2-fid-equals-iid.kin0", "vertex-cover", Some(1), ""),
    ("plink2-fid-equals-iid.kin0", "vertex-cover --columns IID1,IID2", Some(1), ""),
    ("kinship-needs-threshold.tsv", "independent-set --where kin>=0.125", Some(2), ""),
    ("enrolments.csv", "coloring --layout memberships", Some(3), "header"),
    ("jacobian-tridiagonal.mtx", "coloring --layout groups", Some(3), ""),
    ("jacobian-rectangular.mtx", "coloring --layout groups", Some(2), ""),
    ("explicit-zero.mtx", "coloring", Some(3), "stored zeros"),
    ("explicit-zero.mtx", "coloring --where value!=0", Some(2), ""),
    ("networkrepository-commented-size.mtx", "coloring", Some(3), ""),
    ("clique-triangle-with-tail.txt", "independent-set --complement", Some(3), ""),
    ("selfloop-cover.txt", "vertex-cover --self-loops cover", Some(2), ""),
    ("selfloop-cover.txt", "vertex-cover", Some(1), "--self-loops"),
    ("selfloop-independent-set.txt", "independent-set --self-loops cover", Some(2), ""),
    ("gephi.gexf", "coloring", Some(3), ""),
    ("networkx-cytoscape.json", "coloring", Some(3), ""),
    ("networkx-adjacency.json", "coloring", Some(3), ""),
    ("dimacs-binary.col.b", "coloring", Some(3), ""),
    ("edges.xlsx", "vertex-cover", Some(1), ""),
    ("edges.txt.xz", "coloring", Some(3), ""),
    ("edges.txt.zst", "coloring", Some(3), ""),
    ("edges.zip", "coloring", Some(3), ""),
    ("partition_first.paj", "vertex-cover", Some(1), ""),
    ("title_first.net", "vertex-cover", Some(1), ""),
    ("unknown_section.net", "vertex-cover", Some(1), ""),
    ("dimacs10_multi.graph", "vertex-cover", Some(1), ""),
    ("subgraph_scope.dot", "coloring", Some(2), ""),
    ("backslash.dot", "vertex-cover", Some(2), ""),
    ("no_id.gml", "independent-set", Some(2), ""),
    ("int_spelling.gml", "vertex-cover", Some(1), ""),
    ("enrolments.csv", "coloring --header true", Some(2), "--layout to memberships"),
    ("../../../examples/enrolments.csv", "coloring", None, "--layout to memberships"),
    ("percent-name-row.csv", "vertex-cover --where r>0.9 --header true", Some(1), "--literal-names"),
    ("percent-name-graph.csv", "vertex-cover --pins percent-name-pins.csv", Some(2), ""),
    ("spaced-header-comma-note.txt", "coloring", Some(3), ""),
    ("plink-minus-inf.king", "vertex-cover --layout matrix --where value>0.1", Some(1), ""),
    ("plink-dot-ids.vcor", "vertex-cover", Some(2), "CHROMOSOME:POSITION"),
    ("plink-triangle.king", "independent-set --layout matrix --where value>0.1", Some(3), "without its diagonal"),
    ("networkx-source-target.adjlist", "coloring", Some(3), ""),
    ("networkx-bar-in-name.adjlist", "coloring", Some(3), ""),
    ("networkx-node-NA.adjlist", "coloring", Some(3), ""),
    ("networkx-edge-attribute-Id.json", "coloring", Some(2), ""),
    ("cytoscape-node-with-source.json", "vertex-cover", Some(1), ""),
    ("formulas-never-computed.xlsx", "vertex-cover --where share>0.5", None, "line 2: column 4 has a formula"),
    ("formulas-never-computed.xlsx", "vertex-cover --where n>8", Some(1), ""),
    ("merged-groups.xlsx", "coloring --layout memberships --columns student,exam", Some(3), ""),
    ("error-cells.xlsx", "vertex-cover", Some(0), "missing"),
    ("only-hidden-cells.xlsx", "vertex-cover", Some(1), "--sheet"),
    ("backslash-parts.xlsx", "vertex-cover", Some(1), ""),
    ("r-text-row-names.txt", "coloring", Some(3), ""),
    ("r-scientific-id.csv", "coloring", Some(3), "1e+05"),
    ("pandas-exploded-index.csv", "coloring --layout memberships", Some(2), ""),
    ("gephi-labels-differ-in-case.dl", "vertex-cover", Some(2), ""),
    ("dl-square-nr-nc.dl", "coloring", Some(3), ""),
    ("gexf-dynamic-weight.gexf", "vertex-cover --where weight>5", Some(1), ""),
    ("bzip2-method.zip", "vertex-cover", None, "unpack it first"),
    ("long-window.zst", "vertex-cover", None, "unpack it first"),
    ("districts.gal", "coloring", Some(4), ""),
    ("square.phylip", "independent-set --where value>=95", Some(3), ""),
];

#[test]
fn each_saved_file_gives_its_optimum() {
    for &(file, arguments, value, message) in CASES {
        let words: Vec<_> =
            ["solve", file, "--json", "-p"].into_iter().chain(arguments.split(' ')).collect();
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/e2e/cases");
        let output = nearopt(&words).current_dir(folder).output().unwrap();
        let result: Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
        let said = String::from_utf8(output.stderr).unwrap();
        assert_eq!(result["value"].as_u64(), value, "{file} {arguments}: {said}");
        assert!(said.contains(message), "{file}: {said}");
    }
}

#[test]
fn groups_and_complements_are_ordinary_graphs() {
    let mut daemon = Daemon::start();
    let groups = json!([["a", "b", 3], ["b", "3", "d"], ["e"], []]);
    let params = json!({"graph": "g", "groups": groups, "edges": [["a", "b"], ["d", "f"]], "vertices": ["g"]});
    let loaded = daemon.call("graph/load", params);
    assert_eq!(json!([loaded["vertices"], loaded["edges"], loaded["warnings"]]), json!([7, 6, []]));
    assert_eq!(daemon.solve("g", "coloring")["value"], 3);
    daemon.mutate("g", json!([{"op": "removeEdge", "u": "b", "v": 3}]));
    assert_eq!(daemon.solve("g", "coloring")["value"], 2);

    let loaded =
        daemon.call("graph/load", json!({"graph": "c", "groups": groups, "complement": true}));
    assert_eq!(loaded["edges"], 5);
    assert_eq!(daemon.solve("c", "independentSet")["value"], 3);
}

#[test]
fn a_table_says_which_columns_named_vertices_and_takes_more() {
    let mut daemon = Daemon::start();
    let params = json!({
        "graph": "g", "text": "n,to,from\n1,a,b\n", "groups": [["b", "c"]],
        "vertices": [{"id": "b", "weight": 5}],
    });
    assert_eq!(daemon.call("graph/load", params)["vertexColumns"], json!([3, 2]));
    assert_eq!(daemon.solve("g", "vertexCover")["solution"], json!({"vertices": ["a", "c"]}));
}

#[test]
fn a_graph_that_would_grow_past_the_limits_is_refused() {
    let mut daemon = Daemon::start();
    let ids: Vec<_> = (0..100_000).collect();
    let row = ids.iter().map(|id| format!("{id} ")).collect::<String>();
    for (cause, params) in [
        ("group", json!({"graph": "g", "groups": [ids]})),
        ("complement", json!({"graph": "g", "vertices": ids, "complement": true})),
        ("group", json!({"graph": "g", "text": row, "layout": "groups"})),
        ("no flag", json!({"graph": "g", "text": "p edge 4000000000 1\n"})),
    ] {
        let error = daemon.failure("limit", "graph/load", params);
        assert!(error["message"].as_str().unwrap().contains(cause), "{error}");
    }
    // Only distinct edges count: these are 3, and then 5.
    let command = "--max-edges 4 solve - --layout groups -p coloring";
    assert_eq!(run(command, "a b c\nc b a\na b c\n").code, 0);
    assert_eq!(run(command, "a b c\nb c d\n").code, 5);
}

#[test]
fn a_self_loop_is_dropped_or_refused_by_name() {
    let mut daemon = Daemon::start();
    let edges = json!([["z", "a"], ["z", "z"]]);
    let loaded = daemon.call("graph/load", json!({"graph": "g", "edges": edges}));
    let message = loaded["warnings"][0]["message"].as_str().unwrap();
    assert!(message.contains("\"z\"") && message.contains("`selfLoops`"), "{message}");
    for params in [
        json!({"graph": "h", "edges": edges, "selfLoops": "refuse"}),
        json!({"graph": "h", "text": "z a\nz z\n", "selfLoops": "refuse"}),
    ] {
        assert_eq!(daemon.failure("selfLoop", "graph/load", params)["data"]["vertex"], "z");
    }
}

#[test]
fn a_bad_option_or_group_is_named() {
    let mut daemon = Daemon::start();
    for (field, params) in [
        ("groups[1]", json!({"graph": "g", "groups": [[1], [null]]})),
        ("groups[0]", json!({"graph": "g", "groups": [1]})),
        ("where", json!({"graph": "g", "text": "", "where": "a > b"})),
        ("layout", json!({"graph": "g", "text": "", "layout": "cliques"})),
        ("edges", json!({"graph": "g", "edges": [], "where": "a > 1"})),
    ] {
        assert_eq!(daemon.error("graph/load", params)["data"]["field"], field);
    }
}

#[test]
fn the_order_of_rows_and_ends_does_not_change_an_answer() {
    let (mut daemon, mut rng) = (Daemon::start(), fastrand::Rng::with_seed(1));
    let name = |v| {
        [format!("{v}"), format!("s{v}"), format!("a long shared prefix {v}")][v as usize % 3]
            .clone()
    };
    let mut edges: Vec<_> =
        random(60, 200, 1).into_iter().map(|[u, v]| [name(u), name(v)]).collect();
    let mut answers = |graph: &str| {
        rng.shuffle(&mut edges);
        edges.iter_mut().for_each(|ends| rng.shuffle(ends));
        daemon.call("graph/load", json!({"graph": graph, "edges": edges}));
        PROBLEMS.map(|problem| daemon.solve(graph, problem)["solution"].take())
    };
    assert_eq!(answers("one"), answers("other"));
}
