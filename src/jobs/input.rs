//! The flags that say how a graph is read.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::values::{choice, delimiter};
use crate::api::{
    self, BuildOptions, Condition, Format, GroupRules, Layout, ReadOptions, SelfLoops, WeighBy,
};

const HEADING: &str = "Reading the graph";

#[derive(Args, Clone)]
pub struct Input {
    /// The graph, plain or packed with gzip, bzip2, xz, zstd or zip; - reads standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// A further file of the same graph; may be repeated
    #[arg(long, help_heading = HEADING, value_name = "FILE")]
    pub also: Vec<PathBuf>,
    /// A table of all the items, those in no pair included
    #[arg(long, help_heading = HEADING, value_name = "FILE", alias = "vertices-path")]
    pub vertices: Option<PathBuf>,
    /// The ids in the tables of items and of weights, by heading or by number from 1
    #[arg(long, help_heading = HEADING, value_name = "COLUMN")]
    id_column: Option<String>,
    /// exclude keeps a vertex with a negative weight out of an independent set [default: refuse]
    #[arg(long, help_heading = HEADING, value_name = "ACTION")]
    #[arg(value_parser = choice::<api::NegativeWeights>())]
    negative_weights: Option<api::NegativeWeights>,
    /// The file's format [default: recognised by content]
    #[arg(long, help_heading = HEADING, value_parser = choice::<Format>())]
    format: Option<Format>,
    /// What the rows of a table or matrix mean [default: detected, but never groups, memberships or tags]
    #[arg(long, help_heading = HEADING, value_parser = choice::<Layout>())]
    layout: Option<Layout>,
    /// Comparisons, joined by and, that an edge must pass, such as 'abs(value) > 0.9' or 'type == clash'
    #[arg(long = "where", help_heading = HEADING, value_name = "COMPARISON")]
    condition: Option<Condition>,
    /// The column or attribute, as for --where, that holds each edge's cost
    #[arg(long, help_heading = HEADING, value_name = "NAME")]
    edge_cost: Option<String>,
    /// Let a vertex weigh as many as the groups that it is in
    #[arg(long, help_heading = HEADING, value_name = "WHAT", value_parser = choice::<WeighBy>())]
    weigh_by: Option<WeighBy>,
    /// Set aside the groups that have more members
    #[arg(long, help_heading = HEADING, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    max_group_size: Option<u32>,
    /// Load the complement: the graph with exactly the pairs that the file lacks
    #[arg(long, help_heading = HEADING)]
    complement: bool,
    /// What to do with self-loops; cover forces their vertices into each cover [default: drop]
    #[arg(long, help_heading = HEADING, value_name = "ACTION", value_parser = choice::<SelfLoops>())]
    self_loops: Option<SelfLoops>,
    /// The sheet of a workbook, by name or by number from 1 [default: the first with any cells]
    #[arg(long, help_heading = HEADING)]
    sheet: Option<String>,
    /// The file's encoding, such as utf-16le or windows-1250 [default: detected]
    #[arg(long, help_heading = HEADING)]
    encoding: Option<String>,
    /// What separates a table's cells: one character, tab or space
    #[arg(long, help_heading = HEADING, value_parser = delimiter)]
    delimiter: Option<char>,
    /// Whether the first row of a table names its columns
    #[arg(long, help_heading = HEADING, value_name = "BOOL")]
    header: Option<bool>,
    /// The two columns that hold an edge's ends, by heading or by number from 1
    #[arg(long, help_heading = HEADING, value_name = "A,B", value_parser = two_columns)]
    columns: Option<[String; 2]>,
    /// Whether cells such as NA, 2.0 and "# a" are names, not a missing value, an integer and a comment
    #[arg(long, help_heading = HEADING, value_name = "BOOL")]
    literal_names: Option<bool>,
    /// The node attribute to take vertex ids from, such as label
    #[arg(long, help_heading = HEADING, value_name = "NAME")]
    name_attribute: Option<String>,
    /// The node attribute or column that holds vertex weights; "" ignores them [default: weight]
    #[arg(long, help_heading = HEADING, value_name = "NAME")]
    weight_attribute: Option<String>,
    /// A second table, with a vertex and its weight in each row
    #[arg(long, help_heading = HEADING, value_name = "FILE")]
    weights_path: Option<PathBuf>,
    /// Which graph to take from a file that holds several, counting from 0
    #[arg(long, help_heading = HEADING, value_name = "N")]
    graph_index: Option<usize>,
    /// Whether the links of node-link JSON give positions in the list of nodes, rather than ids
    #[arg(long, help_heading = HEADING, value_name = "BOOL")]
    links_by_position: Option<bool>,
}

fn two_columns(text: &str) -> Result<[String; 2], &'static str> {
    let (first, second) = text.split_once(',').ok_or("give two columns, as in from,to or 2,3")?;
    Ok([first.into(), second.into()])
}

impl Input {
    /// Every file that is read, so that no output overwrites one.
    pub fn files(&self) -> impl Iterator<Item = (api::FileRole, &PathBuf)> {
        let weights = self.weights_path.iter().map(|path| (api::FileRole::Weights, path));
        let items = self.vertices.iter().map(|path| (api::FileRole::Items, path));
        let parts = self.also.iter().map(|path| (api::FileRole::PartOfGraph, path));
        [(api::FileRole::Graph, &self.file)].into_iter().chain(parts).chain(items).chain(weights)
    }

    pub fn read_options(&self) -> ReadOptions {
        ReadOptions {
            format: self.format,
            encoding: self.encoding.clone(),
            delimiter: self.delimiter,
            header: self.header,
            columns: self.columns.clone(),
            name_attribute: self.name_attribute.clone(),
            weight_attribute: self.weight_attribute.clone(),
            weights_path: self.weights_path.clone(),
            further_paths: self.also.clone(),
            vertices_path: self.vertices.clone(),
            id_column: self.id_column.clone(),
            graph_index: self.graph_index,
            links_by_position: self.links_by_position,
            layout: self.layout,
            condition: self.condition.clone(),
            edge_cost: self.edge_cost.clone(),
            sheet: self.sheet.clone(),
            literal_names: self.literal_names,
            source_map: None,
            build: BuildOptions {
                negative_weights: self.negative_weights.unwrap_or_default(),
                complement: self.complement,
                self_loops: self.self_loops,
                groups: GroupRules {
                    weigh_by_groups: self.weigh_by.is_some(),
                    max_size: self.max_group_size.map(|size| size as usize),
                },
            },
        }
    }
}
