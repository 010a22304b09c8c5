//! What a reader produced, and the steps from there to a graph.

use super::context::ParseContext;
use super::error::excerpt;
use super::table::Families;
use super::{Format, ItemTable, Loaded, ReadError, ReadOptions};
use crate::control::{Control, Progress};
use crate::graph::{Built, GraphBuilder, GraphError, Warning};
use crate::limits::Limits;
use crate::message::message;

/// It does not borrow the text, which can thus be freed before the graph is built.
pub struct ParsedGraph {
    pub builder: GraphBuilder,
    /// For a table with a header: the columns whose cells name vertices.
    pub vertex_columns: Option<Vec<usize>>,
    /// Whether the source is a table with a row for each edge.
    pub has_pairs: bool,
    pub(super) warnings: Vec<Warning>,
    pub(super) format: Format,
    pub(super) families: Families,
    pub(super) items: Option<ItemTable>,
    /// Whether the format gives its vertices attributes.
    pub(super) has_attributes: bool,
    /// The number of edges listed and the last line, if the header promised twice as many.
    pub(super) halved_count: Option<(u64, u64)>,
}

impl ParseContext<'_> {
    /// Ends the work on the text, and warns of what was left out.
    pub fn close(mut self) -> Result<ParsedGraph, ReadError> {
        let (wanted, graphs) = (self.wanted_graph(), self.graphs);
        if wanted >= graphs {
            return Err(ReadError::Unsupported(message!(
                "{GRAPH_INDEX} is {wanted}, but the file's graphs count from 0 to {}; choose one",
                graphs.saturating_sub(1)
            )));
        }
        self.refuse_unused_attributes()?;
        let others = message!("further graphs in the file not read ({GRAPH_INDEX} picks one)");
        self.warn_count("furtherGraphs", graphs as u64 - 1, others);
        self.warn_count("directed", self.directed_edges, "directed edges read as undirected");
        self.costs
            .finish(!self.builder.edges().is_empty() || self.builder.group_names().count() > 0)?;
        if let Some(unmatched) = self.filter.finish(!self.builder.edges().is_empty())? {
            self.warn("noMatch", unmatched);
        } else if self.filter.condition.is_none() && self.costs.wanted.is_none() {
            let what = message!("edge weights ignored ({WHERE} chooses edges by their values)");
            self.warn_count("edgeWeights", self.weighted_edges, what);
        }
        self.control.report(Progress { phase: "building", ..Progress::default() });
        let last_line = || self.contents.line_at(self.text.len());
        Ok(ParsedGraph {
            halved_count: self.halved_count.map(|listed| (listed, last_line())),
            builder: self.builder,
            vertex_columns: self.vertex_columns,
            warnings: self.warnings,
            format: self.format,
            families: self.families,
            items: None,
            has_pairs: self.has_pairs,
            has_attributes: self.has_attributes,
        })
    }

    fn refuse_unused_attributes(&self) -> Result<(), ReadError> {
        let options = self.options;
        let has_table = options.weights_path.is_some() || options.vertices_path.is_some();
        let weight = options.weight_attribute.as_deref().filter(|_| !has_table);
        let name = options.name_attribute.as_deref();
        let (given, option) = match (weight, name) {
            _ if self.has_attributes => return Ok(()),
            (Some(it), _) if !["", "weight"].contains(&it) => (it, message!("{WEIGHT_ATTRIBUTE}")),
            (_, Some(it)) if !["", "id"].contains(&it) => (it, message!("{NAME_ATTRIBUTE}")),
            _ => return Ok(()),
        };
        let cause = message!("{} has no vertex attribute {}", self.format, excerpt(given));
        let hint = message!(" ({WEIGHTS_PATH} takes weights from a second table)");
        Err(ReadError::Unsupported(cause + "; leave out " + option + hint))
    }
}

impl ParsedGraph {
    pub fn finish(
        mut self,
        options: &ReadOptions,
        limits: &Limits,
        control: &Control,
    ) -> Result<Loaded, ReadError> {
        let weights_path = self.add_tables(options, limits, control)?;
        let built = self.builder.finish_with(options.build, control);
        let Built { snapshot, warnings, looped, excluded } =
            built.map_err(|error| match weights_path {
                Some(path) if matches!(error, GraphError::WeightRange { .. }) => {
                    ReadError::from(error).in_file(path)
                }
                _ => error.into(),
            })?;
        // A file that lists edges both ways has counted them twice already.
        if let Some((listed, line)) = self.halved_count
            && warnings.iter().any(|warning| warning.kind == "reversedEdges")
        {
            let message = message!(
                "the header promises {} edges and the file lists {listed}, so it is cut off; fetch \
                 it again, or correct the header",
                2 * listed
            );
            return Err(ReadError::Parse { line, message });
        }
        self.warnings.extend(warnings);
        Ok(Loaded {
            snapshot,
            warnings: self.warnings,
            looped,
            excluded,
            items: self.items,
            format: self.format,
        })
    }
}
