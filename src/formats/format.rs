//! The names and file extensions of the formats.

use std::fmt;
use std::path::Path;

/// Twelve formats, two of which have a dialect that an export can ask for by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    Dimacs,
    Pace,
    Metis,
    MatrixMarket,
    EdgeList,
    Csv,
    /// CSV with tabs.
    Tsv,
    GraphMl,
    Gml,
    Dot,
    Pajek,
    NodeLink,
    Graph6,
    /// Read as graph6 is; written in the form that suits sparse graphs.
    Sparse6,
}

impl Format {
    pub const ALL: [Format; 14] = [
        Format::Dimacs,
        Format::Pace,
        Format::Metis,
        Format::MatrixMarket,
        Format::EdgeList,
        Format::Csv,
        Format::Tsv,
        Format::GraphMl,
        Format::Gml,
        Format::Dot,
        Format::Pajek,
        Format::NodeLink,
        Format::Graph6,
        Format::Sparse6,
    ];

    /// The name in the protocol and on the command line.
    pub fn name(self) -> &'static str {
        self.name_and_extensions().0
    }

    fn name_and_extensions(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Format::Dimacs => ("dimacs", &["dimacs", "col", "clq", "mis", "mwvc", "wclq"]),
            Format::Pace => ("pace", &["gr", "pace"]),
            Format::Metis => ("metis", &["graph", "metis"]),
            Format::MatrixMarket => ("mtx", &["mtx", "mm"]),
            Format::EdgeList => ("edgelist", &["txt", "edges", "edgelist", "el"]),
            Format::Csv => ("csv", &["csv"]),
            Format::Tsv => ("tsv", &["tsv", "tab"]),
            Format::GraphMl => ("graphml", &["graphml", "graphmlz", "xml"]),
            Format::Gml => ("gml", &["gml"]),
            Format::Dot => ("dot", &["dot", "gv"]),
            Format::Pajek => ("pajek", &["net", "paj", "pajek"]),
            Format::NodeLink => ("nodelink", &["json", "nodelink"]),
            Format::Graph6 => ("graph6", &["g6", "graph6"]),
            Format::Sparse6 => ("sparse6", &["s6", "sparse6"]),
        }
    }

    #[cfg(any(test, feature = "fuzz"))]
    pub fn from_name(name: &str) -> Option<Format> {
        Format::ALL.into_iter().find(|format| format.name().eq_ignore_ascii_case(name))
    }

    /// The format that a file's extension suggests, in any letter case and under `.gz` or `.bz2`.
    pub fn from_path(path: &Path) -> Option<Format> {
        let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
        let plain = name.strip_suffix(".gz").or(name.strip_suffix(".bz2")).unwrap_or(&name);
        let (_, extension) = plain.rsplit_once('.')?;
        Format::ALL.into_iter().find(|format| format.name_and_extensions().1.contains(&extension))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
