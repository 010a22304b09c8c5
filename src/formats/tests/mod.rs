//! Tests through `read` and `write`, as most of what can go wrong spans detection, decoding and a reader.

mod bytes;
mod dialects;
mod fuzz;
mod refusals;
mod round_trips;

use std::collections::{BTreeMap, BTreeSet};

use super::*;
use crate::graph::Adjacency;

/// A graph by its names, free of the order of vertices.
#[derive(Clone, Debug, Default, PartialEq)]
struct Picture {
    weights: BTreeMap<String, f64>,
    edges: BTreeSet<[String; 2]>,
}

impl Picture {
    fn of(snapshot: &Snapshot) -> Self {
        let name = |v| snapshot.name(v).text().into_owned();
        let mut picture = Picture::default();
        picture
            .weights
            .extend(snapshot.csr.vertices().map(name).zip(snapshot.given_weights.clone()));
        snapshot.csr.edges().for_each(|(u, v)| picture.join(&name(u), &name(v)));
        picture
    }

    /// From a list such as `a~b|c|a=2`: an edge, a vertex and a weight.
    fn parse(list: &str) -> Self {
        let mut picture = Picture::default();
        for item in list.split_terminator('|') {
            if let Some((u, v)) = item.split_once('~') {
                picture.join(u, v);
            } else {
                let (name, weight) = item.split_once('=').unwrap_or((item, "1"));
                picture.weights.insert(name.into(), weight.parse().unwrap());
            }
        }
        picture
    }

    fn join(&mut self, u: &str, v: &str) {
        let ends = [u.min(v), u.max(v)].map(str::to_owned);
        ends.iter().for_each(|end| _ = self.weights.entry(end.clone()).or_insert(1.0));
        self.edges.insert(ends);
    }
}

fn load_with(mut bytes: &[u8], options: &ReadOptions) -> Result<Loaded, ReadError> {
    read(Source::Reader(&mut bytes), options, &Limits::default(), &Control::default())
}

fn load(bytes: impl AsRef<[u8]>) -> Result<Loaded, ReadError> {
    load_with(bytes.as_ref(), &ReadOptions::default())
}

fn exported(
    snapshot: &Snapshot,
    format: Format,
    marks: Option<&Marking>,
) -> (Vec<u8>, Vec<Warning>) {
    let mut bytes = Vec::new();
    let warnings = write(snapshot, format, marks, &mut bytes).unwrap();
    (bytes, warnings)
}

fn kinds(warnings: &[Warning]) -> String {
    warnings
        .iter()
        .map(|warning| warning.kind)
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn names_and_extensions_give_the_format() {
    assert!(Format::ALL.into_iter().all(|format| Format::from_name(format.name()) == Some(format)));
    for (path, format) in
        [("a/B.COL.GZ", Some(Format::Dimacs)), ("x.s6.bz2", Some(Format::Sparse6)), ("gml", None)]
    {
        assert_eq!(Format::from_path(Path::new(path)), format);
    }
}

#[test]
#[ignore = "needs the benchmark graphs: set NEAROPT_GRAPHS to their folder"]
fn indexed_graphs_load_with_their_counts_with_or_without_an_extension() {
    let folder = std::path::PathBuf::from(std::env::var("NEAROPT_GRAPHS").unwrap());
    let index = std::fs::read_to_string(folder.join("index.tsv")).unwrap();
    let rows: BTreeSet<Vec<_>> =
        index.lines().skip(1).map(|row| row.split('\t').take(6).collect()).collect();
    assert!(!rows.is_empty());
    for row in rows {
        let path = folder.join(row[0]);
        let by_path = read(
            Source::Path(&path),
            &ReadOptions::default(),
            &Limits::default(),
            &Control::default(),
        );
        for outcome in [by_path, load(std::fs::read(&path).unwrap())] {
            let Loaded { snapshot, format, warnings } =
                outcome.unwrap_or_else(|error| panic!("{}: {error}", row[0]));
            let (vertices, edges) = (snapshot.csr.vertex_count(), snapshot.csr.edge_count());
            let is_weighted = u8::from(snapshot.given_weights.iter().any(|&weight| weight != 1.0));
            let expected = format!("{} {} {} {}", row[1], row[2], row[3], row[5]);
            assert_eq!(
                format!("{format} {vertices} {edges} {is_weighted}"),
                expected,
                "{}",
                row[0]
            );
            println!("{}: {}", row[0], kinds(&warnings));
        }
    }
}
