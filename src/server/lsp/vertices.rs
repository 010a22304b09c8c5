//! `nearopt/vertices`: where the vertices stand, for a client that draws a solution itself.

use gen_lsp_types::InlayHintParams;
use serde_json::json;

use super::commands::readable;
use super::workspace::Workspace;
use crate::api::{Error, NameKind};
use crate::server::methods::Call;

pub fn vertices(workspace: &mut Workspace, call: &Call) -> Result<(), Error> {
    workspace.refresh();
    let InlayHintParams { text_document, range, .. } = call.params()?;
    let (view, _) = readable(workspace, &text_document.uri)?;
    let span = view.text.span(range);
    let found = view.source.into_iter().flat_map(|source| {
        let mentions = source.positions.mentions_in(&span).iter();
        mentions.filter(|it| it.kind == NameKind::Vertex && it.span.start < span.end).map(|it| {
            json!({"name": source.positions.name(it).text(), "range": view.text.range(&it.span)})
        })
    });
    call.request.succeed(&found.collect::<Vec<_>>());
    Ok(())
}
