//! Graphviz's DOT, with chains, subgraphs as ends of edges, ports and default attributes. Open
//! subgraphs are kept on an explicit stack, so deep nesting cannot overflow the call stack.

mod scope;
mod tokens;
mod writer;

use std::borrow::Cow;
use std::collections::HashMap;

pub(super) use tokens::as_id;
pub(super) use writer::write;

use super::context::{ParseContext, is_edge_weight};
use super::error::{bail, excerpt};
use super::nodes::{Nodes, Role};
use super::words::unquoted;
use super::{NameKind, ReadError, Syntax};
use crate::graph::Vertex;
use scope::{Attributes, Scope, Subgraph};
use tokens::{Token, Tokens};

pub(super) fn read(ctx: &mut ParseContext) -> Result<(), ReadError> {
    if let Some(recorder) = &mut ctx.recorder {
        recorder.set_syntax(Syntax::Dot, false);
    }
    let text = ctx.text;
    let mut parser = Parser {
        tokens: Tokens { rest: ctx.text, halves_backslashes: writer::is_own_export(ctx.text) },
        nodes: Nodes::new(ctx, None),
        ctx,
        token: Token::End,
        written: "",
        last_id: &text[..0],
        scope: Scope::default(),
        enclosing: Vec::new(),
        named_subgraphs: HashMap::new(),
        edges: 0,
        scopes: 0,
    };
    parser.advance()?;
    parser.ctx.graphs = 0;
    while parser.ctx.graphs == 0 || parser.token != Token::End {
        parser.graph()?;
        parser.ctx.graphs += 1;
    }
    parser.nodes.finish(parser.ctx)
}

/// Whether the text opens as a graph does, up to its `{` or as far as it goes.
pub(super) fn is_start(text: &str) -> bool {
    let mut tokens = Tokens { rest: text, halves_backslashes: false };
    let start: Vec<_> = (0..4).map_while(|_| tokens.next().ok()).collect();
    match start.strip_prefix(&[Token::Fixed("strict")]).unwrap_or(&start) {
        [Token::Fixed("graph" | "digraph"), rest @ ..] => matches!(
            rest,
            [Token::Fixed("{") | Token::End, ..]
                | [Token::Id(_), Token::Fixed("{") | Token::End, ..]
        ),
        _ => text.trim_start().starts_with("/*"),
    }
}

struct Parser<'p, 'a> {
    ctx: &'p mut ParseContext<'a>,
    tokens: Tokens<'a>,
    token: Token<'a>,
    /// The token as it stands in the text, and the last id before it.
    written: &'a str,
    last_id: &'a str,
    nodes: Nodes<'a>,
    scope: Scope<'a>,
    enclosing: Vec<Scope<'a>>,
    /// By the id of the parent, within which alone a subgraph's name holds.
    named_subgraphs: HashMap<(usize, Cow<'a, str>), Subgraph<'a>>,
    edges: u64,
    /// How many graphs and subgraphs have been opened.
    scopes: usize,
}

impl<'a> Parser<'_, 'a> {
    fn graph(&mut self) -> Result<(), ReadError> {
        self.accept("strict")?;
        let sign = if self.accept("digraph")? {
            "->"
        } else {
            self.expect("graph")?;
            "--"
        };
        self.optional_id()?;
        self.expect("{")?;
        self.scope = Scope { id: self.new_scope_id(), ..Scope::default() };
        loop {
            let is_within_edge = self.scope.tails.is_some();
            match self.token {
                Token::Id(_) => self.node_list_or_setting(sign)?,
                Token::Fixed("subgraph" | "{") => self.open_subgraph()?,
                _ if is_within_edge => return self.unexpected("the edge's other end"),
                Token::Fixed("}") => {
                    self.advance()?;
                    match self.enclosing.pop() {
                        Some(parent) => self.close_subgraph(parent, sign)?,
                        None => return self.accept(";").map(drop),
                    }
                }
                Token::Fixed(kind @ ("node" | "edge" | "graph")) => {
                    self.advance()?;
                    if self.token != Token::Fixed("[") {
                        return self.unexpected("`[` (a vertex named like a keyword needs quotes)");
                    }
                    let given = self.attributes(kind == "edge")?;
                    let defaults = &mut self.scope.defaults;
                    defaults.has_edge_weight |= kind == "edge" && given.has_edge_weight;
                    defaults.compared = given.compared.or(defaults.compared);
                    defaults.cost = given.cost.or(defaults.cost.take());
                    if kind == "node" {
                        defaults.weight = given.weight.or(defaults.weight.take());
                    }
                }
                Token::Fixed(";" | ",") => self.advance()?,
                _ => return self.unexpected("a statement or `}`"),
            }
        }
    }

    fn node_list_or_setting(&mut self, sign: &'static str) -> Result<(), ReadError> {
        let mut listed = Vec::new();
        while let Some(id) = self.optional_id()? {
            let written = self.last_id;
            if self.scope.tails.is_none() && listed.is_empty() && self.accept("=")? {
                return self.id().map(drop);
            }
            while self.accept(":")? {
                self.id()?;
            }
            if self.ctx.graphs == self.ctx.wanted_graph() {
                let known = self.ctx.builder.names().count();
                let v = self.nodes.end(self.ctx, &id)?;
                self.ctx.mention(NameKind::Vertex, v, || unquoted(written));
                let weight = self.defaults().find_map(|defaults| defaults.weight.clone());
                if let Some(weight) = weight.filter(|_| v as usize == known) {
                    self.nodes.set(self.ctx, v, Role::Weight, &weight)?;
                }
                listed.push(v);
            }
            if !self.accept(",")? {
                break;
            }
        }
        if !self.enclosing.is_empty() {
            self.scope.members.extend(&listed);
        }
        self.after_operand(listed, sign)
    }

    fn new_scope_id(&mut self) -> usize {
        self.scopes += 1;
        self.scopes
    }

    /// The defaults in force, from the innermost scope outwards.
    fn defaults(&self) -> impl Iterator<Item = &Attributes<'a>> {
        self.enclosing.iter().chain([&self.scope]).rev().map(|scope| &scope.defaults)
    }

    fn open_subgraph(&mut self) -> Result<(), ReadError> {
        self.ctx.check_depth(self.enclosing.len() + 2)?;
        let name = if self.accept("subgraph")? { self.optional_id()? } else { None };
        self.expect("{")?;
        let earlier =
            name.clone().and_then(|it| self.named_subgraphs.get_mut(&(self.scope.id, it)));
        let (id, defaults) = match earlier {
            Some(subgraph) => (subgraph.id, std::mem::take(&mut subgraph.defaults)),
            None => (self.new_scope_id(), Attributes::default()),
        };
        let inner = Scope { id, name, defaults, ..Scope::default() };
        self.enclosing.push(std::mem::replace(&mut self.scope, inner));
        Ok(())
    }

    fn close_subgraph(&mut self, parent: Scope<'a>, sign: &'static str) -> Result<(), ReadError> {
        let Scope { id, name, mut members, defaults, .. } =
            std::mem::replace(&mut self.scope, parent);
        let is_end_of_edge =
            self.scope.tails.is_some() || matches!(self.token, Token::Fixed("--" | "->"));
        if let Some(name) = name {
            let new = || Subgraph { id, members: Vec::new(), defaults: Attributes::default() };
            let subgraph = self.named_subgraphs.entry((self.scope.id, name)).or_insert_with(new);
            subgraph.defaults = defaults;
            subgraph.members.extend(&members);
            if is_end_of_edge {
                members.clone_from(&subgraph.members);
            }
        }
        self.ctx.charge(members.len())?;
        members.sort_unstable();
        members.dedup();
        if !self.enclosing.is_empty() {
            self.scope.members.extend(&members);
        }
        self.after_operand(if is_end_of_edge { members } else { Vec::new() }, sign)
    }

    /// Joins `heads` to what came before an edge sign, then goes on with the chain or ends it.
    fn after_operand(&mut self, heads: Vec<Vertex>, sign: &'static str) -> Result<(), ReadError> {
        let tails = self.scope.tails.take();
        if let Some(tails) = &tails {
            let count = tails.len() as u64 * heads.len() as u64;
            self.edges += count;
            self.ctx.limits.admit(0, self.edges)?;
            self.ctx.directed_edges += if sign == "->" { count } else { 0 };
            for (&u, &v) in tails.iter().flat_map(|u| heads.iter().map(move |v| (u, v))) {
                self.ctx.check_cancel()?;
                self.scope.pending.push((u, v));
            }
        }
        if self.accept(sign)? {
            self.scope.tails = Some(heads);
            return Ok(());
        }
        if matches!(self.token, Token::Fixed("--" | "->")) {
            bail!("edges are `--` in a graph and `->` in a digraph; write `{sign}` here");
        }
        let (start, last_end) = (self.ctx.offset(), self.ctx.offset_of(self.last_id));
        let given = self.attributes(!self.scope.pending.is_empty())?;
        if !self.scope.pending.is_empty() {
            // The next token may be on a later line than the edge.
            let resume = self.ctx.offset();
            self.ctx.move_to_offset(last_end)?;
            self.add_pending_edges(&given)?;
            self.ctx.move_to_offset(resume)?;
        }
        if tails.is_none() {
            let resume = self.ctx.offset();
            self.ctx.move_to_offset(start)?;
            for (role, value) in [(Role::Weight, given.weight), (Role::Name, given.name)] {
                let Some(value) = value.filter(|value| value != "\\N") else { continue };
                heads.iter().try_for_each(|&v| self.nodes.set(self.ctx, v, role, &value))?;
            }
            self.ctx.move_to_offset(resume)?;
        }
        Ok(())
    }

    fn add_pending_edges(&mut self, given: &Attributes<'a>) -> Result<(), ReadError> {
        if given.has_edge_weight || self.defaults().any(|defaults| defaults.has_edge_weight) {
            self.ctx.weighted_edges += self.scope.pending.len() as u64;
        }
        let compared = self.defaults().fold(given.compared, |own, outer| own.or(outer.compared));
        if self.ctx.filter.keeps_judged(compared) {
            let by_default = || self.defaults().find_map(|defaults| defaults.cost.clone());
            let cost = given.cost.clone().or_else(by_default);
            self.scope
                .pending
                .iter()
                .try_for_each(|&(u, v)| self.ctx.edge(u, v, cost.as_deref()))?;
        }
        self.scope.pending.clear();
        Ok(())
    }

    fn attributes(&mut self, are_of_edges: bool) -> Result<Attributes<'a>, ReadError> {
        let mut given = Attributes::default();
        while self.accept("[")? {
            while !self.accept("]")? {
                let key = self.id()?;
                let value = if self.accept("=")? { Some(self.id()?) } else { None };
                given.has_edge_weight |= is_edge_weight(&key);
                if are_of_edges && self.ctx.costs.is(&key) {
                    given.cost.clone_from(&value);
                }
                if are_of_edges {
                    let compared = self.ctx.filter.comparing(&key);
                    let verdict =
                        self.ctx.filter.judge(compared, value.as_deref().unwrap_or(""))?;
                    given.compared = verdict.or(given.compared);
                }
                match (!are_of_edges).then(|| self.nodes.role_of(&key)).flatten() {
                    Some(Role::Weight) => given.weight = value,
                    Some(Role::Name) => given.name = value,
                    None => {}
                }
                while self.accept(",")? || self.accept(";")? {}
            }
        }
        Ok(given)
    }

    fn advance(&mut self) -> Result<(), ReadError> {
        let skipped = self.tokens.skip_blanks();
        self.ctx.move_to(self.tokens.rest)?;
        skipped?;
        let start = self.tokens.rest;
        self.token = self.tokens.next()?;
        self.written = &start[..start.len() - self.tokens.rest.len()];
        Ok(())
    }

    fn accept(&mut self, fixed: &'static str) -> Result<bool, ReadError> {
        let is_next = self.token == Token::Fixed(fixed);
        if is_next {
            self.advance()?;
        }
        Ok(is_next)
    }

    fn expect(&mut self, fixed: &'static str) -> Result<(), ReadError> {
        if self.accept(fixed)? { Ok(()) } else { self.unexpected(&format!("`{fixed}`")) }
    }

    fn optional_id(&mut self) -> Result<Option<Cow<'a, str>>, ReadError> {
        let Token::Id(id) = &mut self.token else { return Ok(None) };
        let id = std::mem::take(id);
        self.last_id = self.written;
        self.advance()?;
        Ok(Some(id))
    }

    fn id(&mut self) -> Result<Cow<'a, str>, ReadError> {
        self.optional_id()?.map_or_else(|| self.unexpected("a name or a value"), Ok)
    }

    fn unexpected<T>(&self, wanted: &str) -> Result<T, ReadError> {
        match &self.token {
            Token::End => {
                bail!("the file ends before {wanted}, so it is cut off; fetch it again")
            }
            Token::Id(found) => {
                bail!("expected {wanted}, not {}; correct the line", excerpt(found))
            }
            Token::Fixed(found) => bail!("expected {wanted}, not `{found}`; correct the line"),
        }
    }
}
