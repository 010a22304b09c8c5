//! Tests through `read` and `write`, as most of what can go wrong spans detection, decoding and a reader.

mod bytes;
mod costs;
mod dialects;
mod fuzz;
mod layouts;
mod positions;
mod refusals;
mod round_trips;

use std::collections::BTreeSet;

use super::*;
use crate::fuzzing::named_graph::NamedGraph;
use crate::fuzzing::round_trip::{exported, kinds};
use crate::graph::Adjacency;

fn load_with(mut bytes: &[u8], options: &ReadOptions) -> Result<Loaded, ReadError> {
    read(Source::Reader(&mut bytes), options, &Limits::default(), &Control::default())
}

fn load(bytes: impl AsRef<[u8]>) -> Result<Loaded, ReadError> {
    load_with(bytes.as_ref(), &ReadOptions::default())
}

fn writable_formats() -> impl Iterator<Item = Format> {
    Format::ALL.into_iter().filter(|format| format.is_writable())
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
            let Loaded { snapshot, format, warnings, .. } =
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
