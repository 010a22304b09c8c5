//! `graph/load`.

mod inline;

use std::path::PathBuf;
use std::sync::Arc;

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::value::RawValue;

use super::{Call, Method, Signature};
use crate::api::{
    self, BuildOptions, Choice, Condition, Control, Cost, Document, Error, ErrorKind, Format,
    GraphBuilder, GraphEntry, GraphSize, GroupRules, Id, LIGHT_WORK, Layout, LoadReport, Loaded,
    ReadOptions, SelfLoops, Settings, Source, Warning, WeighBy, Whole,
};
use crate::server::progress::Status;
use crate::server::request::Request;
use crate::server::schedule::{GraphContext, Next, Step};
use crate::server::thread::spawn;
use inline::{GivenGroups, VertexEntry};

pub const LOAD: Method = Signature::of::<LoadParams>(
    "graph/load",
    "Stores a graph under a name, from a `path`, from a `text`, or from `edges` and `groups`.",
)
.returning::<LoadResult>()
.on_graph(plan);

graph_params!(LoadParams {
    /// A file, plain or packed with gzip, bzip2, xz, zstd or zip.
    path: Option<PathBuf>,
    /// Several such files, read as one graph.
    paths: Option<Vec<PathBuf>>,
    /// What such a file would hold.
    text: Option<String>,
    /// Pairs of vertex ids.
    #[schemars(with = "Option<Vec<[Id; 2]>>")]
    edges: Option<Box<RawValue>>,
    /// Lists of vertex ids, by name or else numbered from 1. All members of a list are adjacent.
    #[schemars(with = "Option<GivenGroups>")]
    groups: Option<Box<RawValue>>,
    /// With `edges`, `groups` or `text`: isolated vertices, and weights.
    #[schemars(with = "Option<Vec<VertexEntry>>")]
    vertices: Option<Box<RawValue>>,
    /// Take the place of a graph of this name, ending its watches.
    replace: Option<bool>,
    /// Make the graph of this name what the source says, as one batch of edits. Its solutions, its
    /// watches and the pins of the vertices that survive stay.
    update: Option<bool>,
    /// By default, recognised by content.
    format: Option<Choice<Format>>,
    /// The file's encoding, such as `utf-16le` or `windows-1250`. By default, detected.
    encoding: Option<String>,
    /// What separates a table's cells; a space stands for any run of blanks.
    delimiter: Option<char>,
    /// Whether the first row of a table or edge list names its columns.
    header: Option<bool>,
    /// The two columns that hold an edge's ends, by heading or by number from 1.
    columns: Option<[Id; 2]>,
    /// The node attribute to take vertex ids from, such as `label`.
    name_attribute: Option<String>,
    /// The node attribute, or column of `weightsPath`, that holds vertex weights. By default
    /// `weight`; the empty string ignores the file's weights.
    weight_attribute: Option<String>,
    /// A second table, with a vertex and its weight in each row.
    weights_path: Option<PathBuf>,
    /// A table of all the items, those in no pair included.
    vertices_path: Option<PathBuf>,
    /// The ids in `verticesPath` and `weightsPath`, by heading or by number from 1.
    id_column: Option<Id>,
    /// `refuse` by default. With `exclude`, a vertex with a negative weight weighs 0, and is pinned
    /// into both covers and out of the other sets.
    negative_weights: Option<Choice<api::NegativeWeights>>,
    /// Which graph to take from a file that holds several, counting from 0.
    graph_index: Option<Whole<u32>>,
    /// Whether the links of node-link JSON give positions in the list of nodes, rather than ids.
    links_by_position: Option<bool>,
    /// What the rows of a table or matrix mean. `groups`, `memberships` and `tags` are never detected.
    layout: Option<Choice<Layout>>,
    /// Comparisons, joined by `and`, that a row, entry or edge must pass to be an edge, such as
    /// `abs(value) > 0.9` or `type == clash`.
    #[serde(rename = "where")]
    #[schemars(with = "Option<String>")]
    condition: Option<Condition>,
    /// The column or attribute, as for `where`, that holds each edge's cost.
    edge_cost: Option<String>,
    /// A vertex weighs as many as the groups that it is in, also after edits.
    weigh_by: Option<Choice<WeighBy>>,
    /// A group with more members is set aside for as long as it has them, and a warning names it.
    max_group_size: Option<Whole<u32>>,
    /// The sheet of a workbook, by name or by number from 1. By default, the first with any cells.
    sheet: Option<Id>,
    /// Whether cells such as `NA` and `2.0` are names, rather than a missing value and an integer.
    literal_names: Option<bool>,
    /// Load the graph that has exactly the edges that the source lacks.
    complement: Option<bool>,
    /// `drop` by default. `cover` pins each vertex with a self-loop into both covers, and out of
    /// the independent set.
    self_loops: Option<Choice<SelfLoops>>,
});

#[derive(Serialize, JsonSchema)]
pub struct LoadResult {
    graph: String,
    #[serde(flatten)]
    size: GraphSize,
    /// The format that was read, for `path` and `text`.
    #[serde(skip_serializing_if = "Option::is_none")]
    format: Option<Choice<Format>>,
    /// For a table with a header: the columns, from 1, whose cells named vertices. For a matrix none.
    #[serde(rename = "vertexColumns", skip_serializing_if = "Option::is_none")]
    vertex_columns: Option<Vec<usize>>,
    warnings: Vec<Warning>,
}

impl LoadResult {
    fn new(size: GraphSize, report: LoadReport, context: &GraphContext) -> Self {
        let LoadReport { format, vertex_columns, warnings, .. } = report;
        let (graph, format) = (context.graph.to_string(), format.map(Choice));
        LoadResult { graph, size, format, vertex_columns, warnings }
    }
}

fn plan(call: &Call) -> Result<Step, Error> {
    let params: LoadParams = call.params()?;
    params.check()?;
    let is_inline = params.first_path().is_none() && params.text.is_none();
    let may_grow = params.groups.is_some() || params.complement == Some(true);
    let is_small = is_inline && !may_grow && call.params_text().len() <= 2 * LIGHT_WORK;
    Ok(Step::light(move |request, entry, context| {
        let updates = params.update == Some(true) && entry.current.is_some();
        check_name_is_free(entry, context, updates || params.replace == Some(true))?;
        let then = if updates { update } else { store };
        let limits = context.limits(entry.current.as_ref());
        let settings = Settings { limits, ..context.daemon.settings.clone() };
        let control = request.control(None);
        let read = move || {
            let (mut sources, loaded) =
                (params.sources(&settings)?, params.read(&settings, &control)?);
            if loaded.report.saved_results.is_some() {
                sources.mark_graph_as_session();
            }
            Ok((sources, loaded))
        };
        request.report_progress(Some(Status { message: "reading", ..Status::default() }));
        if is_small {
            then(read()?, request, entry, context)
        } else {
            context.in_background(read, then)
        }
    }))
}

pub fn check_name_is_free(
    entry: &GraphEntry,
    context: &GraphContext,
    replace: bool,
) -> Result<(), Error> {
    if entry.current.is_some() && !replace {
        let message = format!(
            "there is already a graph {:?}; choose another name, or set `replace`",
            context.graph
        );
        return Err(Error::new(ErrorKind::GraphExists, message));
    }
    Ok(())
}

fn store(
    (sources, mut loaded): (api::FilesInUse, Loaded),
    request: &Request,
    entry: &mut GraphEntry,
    context: &GraphContext,
) -> Next {
    let mut document = Document::new(loaded.snapshot);
    document.sources = sources;
    document.restore(loaded.report.saved_results.take().unwrap_or_default());
    let preparation = document.latest.preparation();
    install(document, loaded.report, request, entry, context)?;
    preparation.into_iter().for_each(|work| spawn("prepare", work));
    Ok(None)
}

fn update(
    (sources, Loaded { snapshot, report, .. }): (api::FilesInUse, Loaded),
    _: &Request,
    _: &mut GraphEntry,
    _: &GraphContext,
) -> Next {
    let size = snapshot.size();
    Ok(Some(Step::on_document(
        Arc::new(snapshot),
        move |_, document| Cost::of(document.latest.size() + size),
        |target, request, document, context| {
            request.commit()?;
            api::turn_into(document, target, true, context.limits(Some(document)))?;
            document.sources = sources;
            request.succeed(&LoadResult::new(GraphSize::of(document), report, context));
            Ok(None)
        },
    )))
}

/// Puts `document` in `entry` if the store has room for it, and answers.
pub fn install(
    mut document: Document,
    report: LoadReport,
    request: &Request,
    entry: &mut GraphEntry,
    context: &GraphContext,
) -> Next {
    if let Some(replaced) = &entry.current {
        // An `ifVersion` meant for the old graph must not pass on the new one.
        document.skip_to_version(replaced.latest.version + 1);
    }
    let size = GraphSize::of(&document);
    admit(&document, entry, context)?;
    request.commit()?;
    entry.install(document, context);
    request.succeed(&LoadResult::new(size, report, context));
    Ok(None)
}

/// Fails unless the store has room for `document`, in place of what `entry` holds.
pub fn admit(document: &Document, entry: &GraphEntry, context: &GraphContext) -> Result<(), Error> {
    let limits = context.limits(entry.current.as_ref()).beside(document.latest.extra_bytes());
    let GraphSize { vertices, edges, .. } = GraphSize::of(document);
    Ok(limits.admit(vertices, edges)?)
}

impl LoadParams {
    fn check(&self) -> Result<(), Error> {
        let has_more = self.groups.is_some() || self.vertices.is_some();
        let is_inline = self.edges.is_some() || (has_more && self.text.is_none());
        let sources = [self.path.is_some(), self.paths.is_some(), self.text.is_some(), is_inline];
        if sources.into_iter().filter(|&given| given).count() != 1 {
            let advice = "give exactly one of `path`, `paths`, `text` and `edges`; `groups` and `vertices` \
                          go with `edges` or `text`, or alone";
            return Err(Error::invalid_param("params", advice));
        }
        if self.max_group_size.is_some_and(|size| size.0 == 0) {
            return Err(Error::invalid_param("maxGroupSize", "give at least 1"));
        }
        if self.paths.as_ref().is_some_and(Vec::is_empty) {
            return Err(Error::invalid_param("paths", "give at least one file"));
        }
        if self.update == Some(true) && self.replace == Some(true) {
            return Err(Error::invalid_param("update", "give either it or `replace`"));
        }
        if self.text.is_some() && self.format.is_some_and(|format| format.0 == Format::Xlsx) {
            return Err(Error::invalid_param("format", "a workbook is not text; give its `path`"));
        }
        let for_files = ReadOptions { format: None, build: Default::default(), ..self.options() };
        if is_inline && for_files != ReadOptions::default() {
            let advice = "`layout`, `where`, `weightsPath` and the other options for reading files \
                          go with `path` or `text`; give weights in `vertices`";
            return Err(Error::invalid_param("edges", advice));
        }
        Ok(())
    }

    fn first_path(&self) -> Option<&PathBuf> {
        self.path.iter().chain(self.paths.iter().flatten()).next()
    }

    fn options(&self) -> ReadOptions {
        ReadOptions {
            format: self.format.map(|format| format.0),
            encoding: self.encoding.clone(),
            delimiter: self.delimiter,
            header: self.header,
            columns: self.columns.as_ref().map(|ids| ids.each_ref().map(|id| id.0.text().into())),
            name_attribute: self.name_attribute.clone(),
            weight_attribute: self.weight_attribute.clone(),
            weights_path: self.weights_path.clone(),
            further_paths: self.paths.iter().flatten().skip(1).cloned().collect(),
            vertices_path: self.vertices_path.clone(),
            id_column: self.id_column.as_ref().map(|id| id.0.text().into()),
            graph_index: self.graph_index.map(|index| index.0 as usize),
            links_by_position: self.links_by_position,
            layout: self.layout.map(|layout| layout.0),
            condition: self.condition.clone(),
            edge_cost: self.edge_cost.clone(),
            sheet: self.sheet.as_ref().map(|id| id.0.text().into()),
            literal_names: self.literal_names,
            source_map: None,
            build: BuildOptions {
                negative_weights: self.negative_weights.map(|it| it.0).unwrap_or_default(),
                complement: self.complement.unwrap_or(false),
                self_loops: self.self_loops.map(|choice| choice.0),
                groups: GroupRules {
                    weigh_by_groups: self.weigh_by.is_some(),
                    max_size: self.max_group_size.map(|size| size.0 as usize),
                },
            },
        }
    }

    fn sources(&self, settings: &Settings) -> Result<api::FilesInUse, Error> {
        use api::FileRole::{Graph, Items, PartOfGraph, Weights};
        let mut sources = api::FilesInUse::default();
        for (role, path) in
            [(Graph, &self.path), (Items, &self.vertices_path), (Weights, &self.weights_path)]
        {
            if let Some(path) = path {
                sources.add(role, settings.resolve(path)?);
            }
        }
        for path in self.paths.iter().flatten() {
            sources.add(PartOfGraph, settings.resolve(path)?);
        }
        Ok(sources)
    }

    fn read(self, settings: &Settings, control: &Control) -> Result<Loaded, Error> {
        let (options, path) = (self.options(), self.first_path().cloned());
        let add = |builder: &mut GraphBuilder| {
            inline::add_vertices(self.vertices, builder, control)?;
            inline::add_edges(self.edges, builder, control)?;
            inline::add_groups(self.groups, builder, control)
        };
        match path.as_deref().map(Source::Path).or(self.text.as_deref().map(Source::Text)) {
            Some(source) => api::read_adding(source, options, settings, control, add),
            None => {
                let mut builder =
                    GraphBuilder::new(settings.limits).taking(options.build.negative_weights);
                add(&mut builder)?;
                api::build(builder, options.build, control)
            }
        }
    }
}
