//! GML: nested lists of keys and values. Edges name nodes by `id`; a vertex takes its name from
//! `label`, as in NetworkX, where the labels differ.

use std::io::Write;

use super::ReadError;
use super::context::{ParseContext, is_edge_weight};
use super::error::{bail, excerpt};
use super::export::{Export, WriteResult};
use super::markup;
use super::nodes::{Nodes, Role};

pub(super) fn read(ctx: &mut ParseContext) -> Result<(), ReadError> {
    let mut tokens = Tokens { rest: ctx.text };
    let mut nodes = Nodes::new(ctx, Some("label"));
    let (mut open, mut fields) = (Vec::new(), Vec::new());
    let mut without_id = Vec::new();
    let (mut edges, mut is_directed) = (0, false);
    ctx.graphs = 0;
    while let Some(key) = tokens.next() {
        ctx.move_to(key)?;
        if key == "]" {
            match open.pop() {
                Some(List::Node)
                    if fields
                        .iter()
                        .any(|field: &(&str, _)| field.0.eq_ignore_ascii_case("id")) =>
                {
                    let id = field(ctx, &fields, "id")?;
                    read_node(ctx, &mut nodes, &id, &fields)?
                }
                Some(List::Node) => {
                    without_id.push(fields.clone());
                    ctx.limits.admit(without_id.len() as u64, 0)?;
                }
                Some(List::Edge) => {
                    read_edge(ctx, &mut nodes, &fields)?;
                    edges += 1;
                }
                Some(_) => continue,
                None => bail!("this `]` closes nothing; remove it"),
            }
            fields.clear();
            continue;
        }
        if key == "[" {
            // A bracket with no key is an error anyway, but a long run is reported as too deep.
            ctx.check_depth(open.len() + tokens.by_ref().take_while(|&it| it == "[").count())?;
        }
        if !key.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            bail!("expected a key, not {}; put text with blanks in double quotes", excerpt(key));
        }
        let is = |word: &str| key.eq_ignore_ascii_case(word);
        match (tokens.next(), open.last()) {
            (None | Some("]"), _) => {
                bail!(
                    "{} has no value; add one, or fetch the file again if it is cut off",
                    excerpt(key)
                )
            }
            (Some("["), parent) => {
                ctx.check_depth(open.len() + 1)?;
                ctx.graphs += usize::from(parent.is_none() && is("graph"));
                open.push(match parent {
                    None if is("graph") && ctx.graphs - 1 == ctx.wanted_graph() => List::Graph,
                    Some(List::Graph) if is("node") => List::Node,
                    Some(List::Graph) if is("edge") => List::Edge,
                    _ => List::Other,
                });
            }
            (Some(value), _) if value.starts_with('"') && !value[1..].ends_with('"') => {
                bail!(
                    "this quote is never closed; close it, or fetch the file again if it is cut off"
                )
            }
            (Some(value), Some(List::Node | List::Edge)) => fields.push((key, value)),
            (Some(value), Some(List::Graph)) if is("directed") => {
                is_directed = unquoted(value) != "0"
            }
            _ => {}
        }
    }
    ctx.move_to(tokens.rest)?;
    if !open.is_empty() {
        bail!("the file ends inside a list, so it is cut off; fetch it again");
    }
    if ctx.graphs == 0 {
        bail!("there is no `graph [`; check the path, or fetch the file again if it is cut off");
    }
    ctx.directed_edges = if is_directed { edges } else { 0 };
    nodes.require_declarations(ctx)?;
    // No edge can name these nodes, so they take the first numbers that are free.
    let mut id = 0;
    for fields in without_id {
        while ctx.builder.names().find_number(id).is_some() {
            id += 1;
        }
        read_node(ctx, &mut nodes, &id.to_string(), &fields)?;
    }
    nodes.finish(ctx)
}

enum List {
    Graph,
    Node,
    Edge,
    Other,
}

type Fields<'a> = [(&'a str, &'a str)];

fn read_node(
    ctx: &mut ParseContext,
    nodes: &mut Nodes,
    id: &str,
    fields: &Fields,
) -> Result<(), ReadError> {
    let v = ctx.builder.word(id)?;
    nodes.declare(ctx, v);
    for &(key, value) in fields {
        if let Some(role) = nodes.role_of(key) {
            ctx.move_to(value)?;
            let value =
                if role == Role::Name { unquoted(value) } else { value.trim_matches('"').into() };
            nodes.set(ctx, v, role, &value)?;
        }
    }
    Ok(())
}

fn read_edge(ctx: &mut ParseContext, nodes: &mut Nodes, fields: &Fields) -> Result<(), ReadError> {
    let mut end = |key| {
        let id = field(ctx, fields, key)?;
        nodes.end(ctx, &id)
    };
    let (u, v) = (end("source")?, end("target")?);
    ctx.weighted_edges += u64::from(fields.iter().any(|(key, _)| is_edge_weight(key)));
    let cost = fields.iter().filter(|(key, _)| ctx.costs.is(key)).last();
    if ctx.filter.keeps(fields.iter().map(|(key, value)| (key, unquoted(value))))? {
        ctx.edge(u, v, cost.map(|(_, value)| unquoted(value)).as_deref())?;
    }
    Ok(())
}

/// The id under the key `wanted`. Without quotes, `+1` and `01` are the integer 1.
fn field<'a>(
    ctx: &mut ParseContext,
    fields: &Fields<'a>,
    wanted: &str,
) -> Result<std::borrow::Cow<'a, str>, ReadError> {
    let has_exact = fields.iter().any(|(key, _)| *key == wanted);
    let mut found = fields
        .iter()
        .filter(|(key, _)| *key == wanted || (!has_exact && key.eq_ignore_ascii_case(wanted)));
    let (Some(&(_, value)), None) = (found.next(), found.next()) else {
        bail!("the list that ends here needs exactly one `{wanted}`; correct it")
    };
    ctx.move_to(value)?;
    let is_padded = value.len() > 1 && (value.starts_with(['+', '0']) || value.starts_with("-0"));
    let integer = value.parse::<i64>().ok().filter(|_| is_padded);
    Ok(integer.map_or_else(|| unquoted(value), |integer| integer.to_string().into()))
}

fn unquoted(value: &str) -> std::borrow::Cow<'_, str> {
    markup::unescaped(value.trim_matches('"'))
}

/// Whether the text opens with `graph [`, perhaps after a few other keys.
pub(super) fn is_start(text: &str) -> bool {
    let tokens: Vec<_> = Tokens { rest: text }.take(40).collect();
    matches!(tokens[..], ["Creator", creator, ..] if creator.starts_with('"'))
        || tokens.windows(2).any(|pair| pair[0].eq_ignore_ascii_case("graph") && pair[1] == "[")
            && !tokens
                .iter()
                .take_while(|&&token| token != "[")
                .any(|token| token.contains('{') && !token.starts_with('"'))
}

/// Brackets, words, and strings with their quotes.
struct Tokens<'a> {
    rest: &'a str,
}

impl<'a> Iterator for Tokens<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('#') {
            self.rest = self.rest[self.rest.find('\n').unwrap_or(self.rest.len())..].trim_start();
        }
        let length = match self.rest.as_bytes().first()? {
            b'[' | b']' => Some(1),
            b'"' => self.rest[1..].find('"').map(|end| end + 2),
            _ => self.rest.find(|c: char| c.is_whitespace() || matches!(c, '[' | ']' | '"')),
        };
        let token;
        (token, self.rest) = self.rest.split_at(length.unwrap_or(self.rest.len()));
        Some(token)
    }
}

pub(super) fn write(export: &mut Export) -> WriteResult {
    let graph = export.graph;
    let attributes = export.attributes();
    writeln!(export.out, "graph [\n  directed 0")?;
    for v in graph.csr.vertices() {
        let is_special = |c: char| c == '"' || c == '&' || !(' '..='~').contains(&c);
        let label = markup::escaped(&graph.name(v).text(), is_special);
        writeln!(export.out, "  node [\n    id {v}\n    label \"{label}\"")?;
        for (key, value) in attributes.iter().filter_map(|attribute| attribute.of(v as usize)) {
            // GML's integers have 32 bits.
            let point = if value.fract() == 0.0 && value > i32::MAX.into() { ".0" } else { "" };
            writeln!(export.out, "    {key} {value}{point}")?;
        }
        writeln!(export.out, "  ]")?;
    }
    for (u, v) in graph.csr.edges() {
        writeln!(export.out, "  edge [\n    source {u}\n    target {v}\n  ]")?;
    }
    Ok(writeln!(export.out, "]")?)
}
