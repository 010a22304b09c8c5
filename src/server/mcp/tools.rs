//! The tools. Each takes its schema from its method's params, so only the advice is written here.

use std::path::Path;

use schemars::generate::SchemaSettings;
use schemars::transform::{RecursiveTransform, Transform};
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde_json::{Value, json};

use super::answers::PageParams;
use crate::api::Error;
use crate::server::methods::ALL;

pub const READ_PAGE: &str = "read_page";
/// Params that ask for the daemon's notifications. A host has its own way to ask for progress.
pub const TOKENS: [&str; 2] = ["workDoneToken", "partialResultToken"];

struct Tool {
    name: &'static str,
    method: &'static str,
    effect: Effect,
    description: &'static str,
}

#[derive(Clone, Copy, PartialEq)]
enum Effect {
    /// At most, it keeps a solution for later.
    Reads,
    /// It may replace a graph or a file, or a part of one.
    Changes,
}

const TOOLS: &[Tool] = &[
    Tool {
        name: "load_graph",
        method: "graph/load",
        effect: Effect::Changes,
        description: "Stores a graph under the name `graph`, for the other tools. Vertices are \
            items, and edges are pairs that conflict or are linked. Give one source: a file's \
            `path` (a table, a workbook or a graph format), `text`, `edges`, or `groups` whose \
            members all conflict. A table with a row for each student and exam needs layout \
            `memberships` and columns [student, exam], or it is read as pairs. Check the counts and \
            the warnings in the answer.",
    },
    Tool {
        name: "edit_graph",
        method: "graph/mutate",
        effect: Effect::Changes,
        description: "Applies `changes` to a stored graph, all or none: edges, vertices, weights, \
            group members, and pins that hold a choice fixed. No file changes. Solve again \
            afterwards; with repair `stable`, as few vertices move as possible.",
    },
    Tool {
        name: "solve",
        method: "graph/solve",
        effect: Effect::Reads,
        description: "Solves a problem on a stored graph. coloring: the fewest colours with no \
            edge inside one, such as periods for exams. assignment: the best use of the given \
            `colors`. independentSet: the heaviest items with no edge among them. vertexCover: the \
            lightest items that touch every edge. connectedVertexCover: such a cover in one piece. \
            clique: the heaviest items that are all adjacent. \
            trianglePacking: the most separate triangles. The optimum lies between `value` and the \
            proved `bound`, so call an answer best only if `optimal` is true; `timeLimitMs` \
            searches longer. `explain` says why nothing beats the bound.",
    },
    Tool {
        name: "inspect_vertex",
        method: "graph/vertex",
        effect: Effect::Reads,
        description: "Gives a vertex's weight, neighbours and groups. With `problem` and the \
            options of the solve, also its colour or side in the current solution, where else it \
            could go, and which neighbours block it.",
    },
    Tool {
        name: "verify",
        method: "graph/verify",
        effect: Effect::Reads,
        description: "Checks a whole solution from any source against the graph and its pins, and \
            lists each violation with the groups behind it.",
    },
    Tool {
        name: "analyze",
        method: "graph/analyze",
        effect: Effect::Reads,
        description: "Bounds how many vertices must go to leave a graph of an easy class, such as \
            bipartite or forest, and names such vertices as the `modulator`.",
    },
    Tool {
        name: "export",
        method: "graph/export",
        effect: Effect::Changes,
        description: "Writes the graph to `path`, replacing that file, or else returns it as \
            `text`. With `problem` and the options of the solve, the formats nodelink, graphml, \
            gml and dot hold the whole solution, and svg draws it.",
    },
    Tool {
        name: "save_session",
        method: "graph/save",
        effect: Effect::Changes,
        description: "Writes the graph with its groups, pins and last results to `path`, replacing \
            that file. load_graph reads it back.",
    },
    Tool {
        name: "drop_graph",
        method: "graph/drop",
        effect: Effect::Changes,
        description: "Forgets a stored graph, and frees its memory.",
    },
];

pub fn instructions(root: Option<&Path>) -> String {
    format!(
        "nearopt makes timetables, picks items that do not conflict, and places monitors on a \
         network, with a proof of how near to the best its answer is. Call load_graph, then solve; \
         after edit_graph, solve again. Paths start at {}, and must stay inside it.",
        root.unwrap_or(Path::new(".")).display()
    )
}

pub fn method_of(name: &str) -> Result<&'static str, Error> {
    let unknown =
        || Error::invalid_param("name", format!("there is no tool {name:?}; see tools/list"));
    TOOLS.iter().find(|tool| tool.name == name).map(|tool| tool.method).ok_or_else(unknown)
}

pub fn list() -> Vec<Value> {
    let of_method = |tool: &Tool| {
        let method = ALL.iter().find(|method| method.signature.name == tool.method);
        let params = method.expect("each tool has a method").signature.params;
        let description = format!("{} Messages call this tool {}.", tool.description, tool.method);
        describe(tool.name, &description, tool.effect, params)
    };
    let pages = "Gives more of a list or text that an answer's `shortened` names: its `entries` or \
                 `text` from `offset` on, and the `next` offset, which is null at the end.";
    let read_page = describe(READ_PAGE, pages, Effect::Reads, PageParams::json_schema);
    TOOLS.iter().map(of_method).chain([read_page]).collect()
}

fn describe(
    name: &str,
    description: &str,
    effect: Effect,
    params: fn(&mut SchemaGenerator) -> Schema,
) -> Value {
    // Many hosts follow no `$ref`, and some refuse a format such as `uint32`.
    let settings = SchemaSettings::draft2020_12().with(|it| it.inline_subschemas = true);
    let mut schema = params(&mut settings.into_generator());
    RecursiveTransform(|part: &mut Schema| {
        part.remove("format");
        if let Some(Value::String(description)) = part.get_mut("description") {
            *description = description.replace('\n', " ");
        }
        // They also refuse a list with no `items`, as a tuple is written.
        if let Some(positions) = part.get("prefixItems").cloned() {
            part.insert("items".into(), json!({"anyOf": positions}));
        }
    })
    .transform(&mut schema);
    if let Some(Value::Object(properties)) = schema.get_mut("properties") {
        properties.retain(|name, _| !TOKENS.contains(&name.as_str()));
    }
    let annotations = json!({"readOnlyHint": effect == Effect::Reads, "openWorldHint": false});
    json!({"name": name, "description": description, "inputSchema": schema, "annotations": annotations})
}
