//! `edgeCost` in each kind of format.

use crate::control::Control;
use crate::formats::{self, ReadError, ReadOptions, Source};
use crate::graph::{Change, Graph, Name, Snapshot};
use crate::limits::Limits;

fn read(text: &str, column: &str) -> Result<Snapshot, ReadError> {
    let options = ReadOptions { edge_cost: Some(column.into()), ..ReadOptions::default() };
    let (limits, control) = (Limits::default(), Control::default());
    Ok(formats::read(Source::Text(text), &options, &limits, &control)?.snapshot)
}

fn costs(snapshot: &Snapshot) -> Vec<f64> {
    snapshot.csr.edges().map(|(u, v)| snapshot.groups.cost(u, v)).collect()
}

#[test]
fn every_format_with_edge_values_gives_costs() {
    let graphml = r#"<graphml><key id="k" for="edge" attr.name="n"><default>1</default></key>
        <graph><node id="1"/><node id="2"/><node id="3"/>
        <edge source="1" target="2"><data key="k">2.5</data></edge><edge source="2" target="3"/>
        </graph></graphml>"#;
    let gexf = r#"<gexf><graph><nodes><node id="1"/><node id="2"/><node id="3"/></nodes><edges>
        <edge source="1" target="2" weight="2.5"/><edge source="2" target="3"/></edges></graph></gexf>"#;
    let gml = "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 n 2.5 ] \
               edge [ source 2 target 3 ] ]";
    let json = r#"{"nodes": [{"id": 1}, {"id": 2}, {"id": 3}],
        "links": [{"source": 1, "target": 2, "n": 2.5}, {"source": 2, "target": 3}]}"#;
    for (text, column) in [
        ("from,to,n\n1,2,2.5\n2,3,\n", "n"),
        ("n;a;b\n2,5;1;2\n1;2;3\n", "n"),
        ("1 2 2.5\n2 1 2\n2 3 1\n", "value"),
        ("1 2 {'n': 2.5}\n2 3 {}\n", "n"),
        (",a,b,c\na,0,2.5,0\nb,2.5,0,1\nc,0,1,0\n", "value"),
        ("%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 2.5\n3 2 1\n", "value"),
        ("*Vertices 3\n*Edges\n1 2 2.5\n2 3\n", "weight"),
        ("graph { 1 -- 2 [n=2.5]; 2 -- 3 }", "n"),
        (graphml, "n"),
        (gexf, "weight"),
        (gml, "n"),
        (json, "n"),
    ] {
        let snapshot = read(text, column).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(costs(&snapshot), [2.5, 1.0], "{text}");
        let misspelt = read(text, "price").unwrap_err().to_string();
        assert!(misspelt.contains("`edgeCost` names"), "{text}: {misspelt}");
    }
    for bad in ["-1", "high"] {
        let refusal = read(&format!("from,to,n\n1,2,{bad}\n"), "n").unwrap_err().to_string();
        assert!(refusal.contains("cost") && refusal.contains(bad), "{refusal}");
    }
}

#[test]
fn an_edge_keeps_its_own_cost_until_it_is_removed() {
    let mut graph = Graph::new(&read("from,to,n\n1,2,5\n", "n").unwrap());
    let id = Name::Number;
    let member = |group, v| Change::AddMember { group: id(group), vertex: id(v) };
    for (changes, cost) in [
        (vec![member(1, 1), member(1, 2), member(2, 1), member(2, 2)], 5.0),
        (vec![Change::AddEdge(id(1), id(2))], 5.0),
        (vec![Change::RemoveEdge(id(1), id(2)), Change::AddEdge(id(1), id(2))], 2.0),
        (vec![Change::RemoveGroup(id(1)), Change::RemoveGroup(id(2))], 1.0),
        (vec![Change::AddEdgeWithCost(id(2), id(1), 0.0)], 0.0),
    ] {
        graph.apply(&changes, &Limits::default()).unwrap();
        assert_eq!(costs(&graph.snapshot()), [cost], "{changes:?}");
    }
}
