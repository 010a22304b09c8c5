//! The options for reading a file.

use std::path::PathBuf;

use super::{Condition, Format, SourceMap};
use crate::graph::BuildOptions;

/// Each comment starts with the option's name in the protocol.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ReadOptions {
    /// `format`: by default, recognised by content.
    pub format: Option<Format>,
    /// `encoding`: a WHATWG label such as `utf-16le` or `windows-1250`. By default, detected.
    pub encoding: Option<String>,
    /// `delimiter`: what separates a table's cells; a space stands for any run of blanks.
    pub delimiter: Option<char>,
    /// `header`: whether the first row of a table or edge list names its columns.
    pub header: Option<bool>,
    /// `columns`: the two columns that hold an edge's ends, by heading or by number from 1.
    pub columns: Option<[String; 2]>,
    /// `nameAttribute`: the node attribute to take vertex ids from, such as `label` or `id`.
    pub name_attribute: Option<String>,
    /// `weightAttribute`: the node attribute, or the column of the table of weights, that holds
    /// vertex weights. By default `weight`; the empty string ignores the file's weights.
    pub weight_attribute: Option<String>,
    /// `weightsPath`: a second table, with a vertex and its weight in each row.
    pub weights_path: Option<PathBuf>,
    /// `paths`, after the first: files with more of the same graph.
    pub further_paths: Vec<PathBuf>,
    /// `verticesPath`: a table of all the items, those in no pair included.
    pub vertices_path: Option<PathBuf>,
    /// `idColumn`: the ids in the tables of items and of weights, by heading or by number from 1.
    pub id_column: Option<String>,
    /// `linksByPosition`: whether node-link JSON's links give places in the node list, not ids.
    pub links_by_position: Option<bool>,
    /// `graphIndex`: which graph to take from a file that holds several, counting from 0.
    pub graph_index: Option<usize>,
    /// `layout`: by default, detected.
    pub layout: Option<Layout>,
    /// `where`: the comparisons that a row, an entry or an edge must pass to be an edge.
    pub condition: Option<Condition>,
    /// `edgeCost`: the column or attribute that holds each edge's cost.
    pub edge_cost: Option<String>,
    /// `sheet`: a workbook's sheet, by name or by number from 1.
    pub sheet: Option<String>,
    /// `literalNames`: whether cells such as `NA` and `2.0` are names.
    pub literal_names: Option<bool>,
    /// For an editor: its open files, and where to record positions. The protocol has no such option.
    pub source_map: Option<SourceMap>,
    /// The options that apply to every source.
    pub build: BuildOptions,
}

/// What the rows of a table or matrix mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// The two ends of an edge.
    Edges,
    /// A vertex, then its neighbours.
    Adjacency,
    /// A row of an adjacency matrix.
    Matrix,
    /// Vertices that are all adjacent. In a matrix, the columns with an entry in the row.
    Groups,
    /// A group, and one of its members.
    Memberships,
    /// A vertex, then the groups that it is in.
    Tags,
}

impl Layout {
    pub const ALL: [Layout; 6] = [
        Layout::Edges,
        Layout::Adjacency,
        Layout::Matrix,
        Layout::Groups,
        Layout::Memberships,
        Layout::Tags,
    ];

    /// Whether a row is a list, of any length.
    pub(super) fn has_lists(self) -> bool {
        matches!(self, Layout::Adjacency | Layout::Groups | Layout::Tags)
    }

    pub fn name(self) -> &'static str {
        ["edges", "adjacency", "matrix", "groups", "memberships", "tags"][self as usize]
    }
}
