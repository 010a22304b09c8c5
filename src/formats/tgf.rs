//! The Trivial Graph Format of yEd: a line `ID [LABEL]` for each node, a line `#`, and then a line
//! `ID ID [LABEL]` for each edge.

use std::collections::HashSet;

use super::ReadError;
use super::context::ParseContext;
use super::error::bail;
use super::nodes::Nodes;
use super::words::{self, Lines};

pub(super) fn read(ctx: &mut ParseContext) -> Result<(), ReadError> {
    let mut nodes = Nodes::new(ctx, Some("label"));
    let mut lines = Lines::of(ctx.text);
    loop {
        let (id, label) = match ctx.next_line(&mut lines, &[])? {
            Some("#") => break,
            Some(line) => first_word(line),
            None => bail!(
                "TGF needs a line `#` after its nodes; add it, or fetch the file again if it is cut off"
            ),
        };
        let v = ctx.builder.word(id)?;
        nodes.declare(ctx, v);
        if let Some(role) = nodes.role_of("label").filter(|_| !label.is_empty()) {
            nodes.set(ctx, v, role, label)?;
        }
    }
    while let Some(line) = ctx.next_line(&mut lines, &[])? {
        let (source, rest) = first_word(line);
        let (target, label) = first_word(rest);
        if target.is_empty() {
            bail!("an edge needs two ends; complete it, or fetch the file again if it is cut off");
        }
        let (u, v) = (nodes.end(ctx, source)?, nodes.end(ctx, target)?);
        if ctx.filter.keeps([("label", label), ("value", label)])? {
            let is_cost = ctx.costs.is("label") || ctx.costs.is("value");
            ctx.edge(u, v, is_cost.then_some(label))?;
        }
    }
    nodes.require_declarations(ctx)?;
    nodes.finish(ctx)
}

/// Whether distinct nodes stand above a line `#`, and edges between them below. In an edge list,
/// that line would be an empty comment.
pub(super) fn is_whole_file(text: &str) -> bool {
    let Some(at) = memchr::memmem::find(text.as_bytes(), b"\n#") else { return false };
    let mut below = words::content(&text[at..], &[]);
    let mut ids = HashSet::new();
    let is_new_node = |line| !str::starts_with(line, ['#', '%']) && ids.insert(first_word(line).0);
    if below.next() != Some("#") || !words::content(&text[..at], &[]).all(is_new_node) {
        return false;
    }
    let mut edges = below.peekable();
    match edges.peek() {
        Some(_) => edges
            .all(|line| line.split_whitespace().take(2).filter(|it| ids.contains(it)).count() == 2),
        None => (1..=ids.len()).all(|number| ids.contains(&*number.to_string())),
    }
}

/// The first word, and the rest.
fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace)
        .map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}
