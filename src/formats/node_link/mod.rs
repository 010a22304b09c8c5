//! Node-link JSON, as NetworkX and D3 write it: `nodes`, and `links` or `edges` whose ends are ids or
//! places in the node list. Also NetworkX's `adjacency` in place of the links, and Cytoscape's
//! `elements`, which hold both lists.

mod json;
mod reader;
mod writer;

use serde_json::value::RawValue;

pub(super) use writer::write;

use super::ReadError;
use super::context::ParseContext;
use super::error::{bail, cause};
use super::nodes::Nodes;
use super::words::line_at;
use crate::message::message;
use json::{Members, elements};
use reader::Reader;

pub(super) fn read(ctx: &mut ParseContext) -> Result<(), ReadError> {
    let text = json::standard(ctx)?;
    let Some(document) = wanted_document(ctx, &text)? else { return Ok(()) };
    let members = Members::own(document);
    let mut links = elements(ctx, &members, &["links", "edges"])?;
    let is_list = |value: &&RawValue| value.get().starts_with('[');
    let cytoscape = members
        .first_of(&["elements"])
        .or(Some(document).filter(is_list))
        .filter(|_| links.is_none());
    let mut listed = elements(ctx, &members, &["nodes", "vertices"])?.unwrap_or_default();
    if let Some(all) = cytoscape {
        let parts =
            if is_list(&all) { Members(vec![("edges".into(), all)]) } else { Members::own(all) };
        listed = elements(ctx, &parts, &["nodes"])?.unwrap_or_default();
        let links = links.insert(elements(ctx, &parts, &["edges"])?.unwrap_or_default());
        // Cytoscape also lists nodes and edges together.
        listed.extend(
            links.extract_if(.., |it| is_list(&all) && !ctx.control.is_cancelled() && is_node(it)),
        );
    }
    let adjacency = elements(ctx, &members, &["adjacency"])?;
    if links.is_none() && adjacency.is_none() {
        bail!(
            "the object has no `links`, `edges`, `adjacency` or `elements`; export the graph as node-link JSON"
        )
    }
    let nodes = Nodes::new(ctx, None);
    let mut reader = Reader { ctx, text: &text, nodes, by_position: Vec::new() };
    let (ids, has_ids) = reader.ids(&listed)?;
    listed.iter().zip(ids).try_for_each(|(node, id)| reader.node(node, id))?;
    let edges = match (links, adjacency) {
        (Some(links), _) => reader.links(links, has_ids, cytoscape.is_some())?,
        (None, lists) => reader.adjacency(lists.unwrap_or_default())?,
    };
    let is_directed = members.first_of(&["directed"]).is_some_and(|it| it.get() == "true");
    reader.ctx.directed_edges = if is_directed { edges } else { 0 };
    if !listed.is_empty() {
        reader.nodes.require_declarations(reader.ctx)?;
    }
    reader.nodes.finish(reader.ctx)
}

pub(super) fn is_start(text: &str) -> bool {
    let mut signs = text.chars().filter(|c| !c.is_whitespace());
    matches!(
        (signs.next(), signs.next()),
        (Some('{' | '['), None | Some('"' | '{' | '[' | '}' | ']'))
    )
}

/// Cytoscape's `group` says what an element is. Without it, an edge is what has two ends.
fn is_node(element: &RawValue) -> bool {
    let members = Members::of(element);
    let has = |keys| members.first_of(keys).is_some();
    match members.first_of(&["group"]).map(RawValue::get) {
        Some(group @ (r#""nodes""# | r#""edges""#)) => group == r#""nodes""#,
        _ => has(&["id"]) && !(has(&["source", "from"]) && has(&["target", "to"])),
    }
}

/// A file may hold several objects, one after another.
fn wanted_document<'a>(
    ctx: &mut ParseContext,
    text: &'a str,
) -> Result<Option<&'a RawValue>, ReadError> {
    let mut wanted = None;
    ctx.graphs = 0;
    for document in serde_json::Deserializer::from_str(text).into_iter::<&RawValue>() {
        ctx.check_cancel()?;
        let document = document.map_err(|error| {
            let advice =
                if error.is_eof() { "it is cut off; fetch it again" } else { "correct it" };
            ReadError::Parse {
                line: (error.line() as u64).clamp(1, line_at(text.as_bytes(), text.len())),
                message: message!("this is not node-link JSON ({}): {advice}", cause(&error)),
            }
        })?;
        wanted = wanted.or((ctx.graphs == ctx.wanted_graph()).then_some(document));
        ctx.graphs += 1;
    }
    if ctx.graphs == 0 {
        bail!("the file is empty; check the path, or fetch it again");
    }
    Ok(wanted)
}
