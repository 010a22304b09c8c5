//! GML: nested lists of keys and values. Edges name nodes by `id`; a vertex takes its name from
//! `label`, as in NetworkX, where the labels differ.

use std::io::{self, Write};

use super::ReadError;
use super::error::{refuse, shown};
use super::export::Export;
use super::intake::{Intake, is_edge_weight};
use super::markup;
use super::nodes::{Nodes, Role};

pub(super) fn read(intake: &mut Intake) -> Result<(), ReadError> {
    let mut tokens = Tokens { rest: intake.text };
    let mut nodes = Nodes::new(intake, Some("label"));
    let (mut open, mut fields) = (Vec::new(), Vec::new());
    let (mut edges, mut is_directed) = (0, false);
    intake.graphs = 0;
    while let Some(key) = tokens.next() {
        intake.reach(key)?;
        if key == "]" {
            match open.pop() {
                Some(List::Node) => read_node(intake, &mut nodes, &fields)?,
                Some(List::Edge) => {
                    read_edge(intake, &mut nodes, &fields)?;
                    edges += 1;
                }
                Some(_) => continue,
                None => refuse!("this `]` closes nothing; remove it"),
            }
            fields.clear();
            continue;
        }
        if key == "[" {
            // Brackets with no keys are broken either way, but a bomb should be named as one.
            intake.admit_depth(open.len() + tokens.by_ref().take_while(|&it| it == "[").count())?;
        }
        if !key.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            refuse!("expected a key, not {}; put text with blanks in double quotes", shown(key));
        }
        let is = |word: &str| key.eq_ignore_ascii_case(word);
        match (tokens.next(), open.last()) {
            (None | Some("]"), _) => {
                refuse!(
                    "{} has no value; add one, or fetch the file again if it is cut off",
                    shown(key)
                )
            }
            (Some("["), parent) => {
                intake.admit_depth(open.len() + 1)?;
                intake.graphs += usize::from(parent.is_none() && is("graph"));
                open.push(match parent {
                    None if is("graph") && intake.graphs - 1 == intake.wanted_graph() => {
                        List::Graph
                    }
                    Some(List::Graph) if is("node") => List::Node,
                    Some(List::Graph) if is("edge") => List::Edge,
                    _ => List::Other,
                });
            }
            (Some(value), _) if value.starts_with('"') && !value[1..].ends_with('"') => {
                refuse!(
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
    intake.reach(tokens.rest)?;
    if !open.is_empty() {
        refuse!("the file ends inside a list, so it is cut off; fetch it again");
    }
    if intake.graphs == 0 {
        refuse!("there is no `graph [`; check the path, or fetch the file again if it is cut off");
    }
    intake.directed_edges = if is_directed { edges } else { 0 };
    nodes.require_declarations(intake)?;
    nodes.finish(intake)
}

enum List {
    Graph,
    Node,
    Edge,
    Other,
}

type Fields<'a> = [(&'a str, &'a str)];

fn read_node(intake: &mut Intake, nodes: &mut Nodes, fields: &Fields) -> Result<(), ReadError> {
    let id = field(intake, fields, "id")?;
    let v = intake.builder.word(&id)?;
    nodes.declare(intake, v);
    for &(key, value) in fields {
        if let Some(role) = nodes.role_of(key) {
            intake.reach(value)?;
            let value =
                if role == Role::Name { unquoted(value) } else { value.trim_matches('"').into() };
            nodes.set(intake, v, role, &value)?;
        }
    }
    Ok(())
}

fn read_edge(intake: &mut Intake, nodes: &mut Nodes, fields: &Fields) -> Result<(), ReadError> {
    let mut end = |key| {
        let id = field(intake, fields, key)?;
        nodes.end(intake, &id)
    };
    let (u, v) = (end("source")?, end("target")?);
    intake.weighted_edges += u64::from(fields.iter().any(|(key, _)| is_edge_weight(key)));
    Ok(intake.builder.edge(u, v)?)
}

fn field<'a>(
    intake: &mut Intake,
    fields: &Fields<'a>,
    wanted: &str,
) -> Result<std::borrow::Cow<'a, str>, ReadError> {
    let mut found = fields.iter().filter(|(key, _)| key.eq_ignore_ascii_case(wanted));
    let (Some(&(_, value)), None) = (found.next(), found.next()) else {
        refuse!("the list that ends here needs exactly one `{wanted}`; correct it")
    };
    intake.reach(value)?;
    Ok(unquoted(value))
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

pub(super) fn write(export: &mut Export) -> io::Result<()> {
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
    writeln!(export.out, "]")
}
