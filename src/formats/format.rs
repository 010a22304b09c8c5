//! The table of formats. To add one, write its module and give it an entry here.

use std::fmt;
use std::path::Path;

use super::context::ParseContext;
use super::export::{Export, WriteResult};
use super::*;

type Writer = fn(&mut Export) -> WriteResult;

pub(super) struct Spec {
    name: &'static str,
    extensions: &'static [&'static str],
    pub read: fn(&mut ParseContext) -> Result<(), ReadError>,
    pub write: Option<Writer>,
}

/// Defines [`Format`] from entries of the form `Variant: name, extensions, reader, writer;`.
macro_rules! formats {
    ($($variant:ident: $name:literal, $extensions:expr, $read:expr, $write:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Format {
            $($variant),*
        }

        impl Format {
            pub const ALL: [Format; [$($name),*].len()] = [$(Format::$variant),*];
        }

        const SPECS: &[Spec] =
            &[$(Spec { name: $name, extensions: &$extensions, read: $read, write: $write }),*];
    };
}

formats! {
    Dimacs: "dimacs", ["dimacs", "col", "clq", "mis", "mwvc", "wclq"], dimacs::read, Some(dimacs::write);
    Pace: "pace", ["gr", "pace"], dimacs::read, Some(dimacs::write_pace);
    Metis: "metis", ["graph", "metis"], metis::read, Some(metis::write);
    MatrixMarket: "mtx", ["mtx", "mm"], matrix_market::read, Some(matrix_market::write);
    EdgeList: "edgelist", ["txt", "edges", "edgelist", "el"], table::read, Some(table::write_edge_list);
    Csv: "csv", ["csv"], table::read, Some(table::write_delimited);
    Tsv: "tsv", ["tsv", "tab"], table::read, Some(table::write_delimited);
    GraphMl: "graphml", ["graphml", "graphmlz", "xml"], graphml::read, Some(graphml::write);
    Gml: "gml", ["gml"], gml::read, Some(gml::write);
    Dot: "dot", ["dot", "gv"], dot::read, Some(dot::write);
    Pajek: "pajek", ["net", "paj", "pajek"], pajek::read, Some(pajek::write);
    NodeLink: "nodelink", ["json", "nodelink", "cyjs"], node_link::read, Some(node_link::write);
    Graph6: "graph6", ["g6", "graph6"], graph6::read, Some(graph6::write);
    Sparse6: "sparse6", ["s6", "sparse6"], graph6::read, Some(graph6::write);
    Xlsx: "xlsx", ["xlsx", "xlsm"], table::read, None;
    AdjacencyList: "adjlist", ["adjlist"], table::read, None;
    Gexf: "gexf", ["gexf"], gexf::read, None;
    Sif: "sif", ["sif"], sif::read, None;
    Tgf: "tgf", ["tgf"], tgf::read, None;
    Ucinet: "dl", ["dl"], ucinet::read, None;
}

impl Format {
    pub(super) fn spec(self) -> &'static Spec {
        &SPECS[self as usize]
    }

    /// The name in the protocol and on the command line.
    pub fn name(self) -> &'static str {
        self.spec().name
    }

    pub fn is_writable(self) -> bool {
        self.spec().write.is_some()
    }

    /// Whether it is rows of cells, which may have any [`Layout`].
    pub(super) fn is_table(self) -> bool {
        use Format::*;
        matches!(self, EdgeList | Csv | Tsv | Xlsx | AdjacencyList)
    }

    #[cfg(any(test, feature = "fuzz"))]
    pub fn from_name(name: &str) -> Option<Format> {
        Format::ALL.into_iter().find(|format| format.name().eq_ignore_ascii_case(name))
    }

    /// The format that a file's extension suggests, in any letter case and under that of a packing.
    pub fn from_path(path: &Path) -> Option<Format> {
        let extension = plain_extension(path)?;
        Format::ALL.into_iter().find(|format| format.spec().extensions.contains(&&*extension))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
