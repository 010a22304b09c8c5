//! Bookkeeping for the formats that declare nodes with attributes: GraphML, GML, DOT, Pajek and
//! node-link JSON. Edges may come before their nodes, so the checks wait until the end.

use super::ReadError;
use super::context::ParseContext;
use super::error::{bail, excerpt};
use super::words::{self, Spelling};
use crate::graph::{Name, Vertex};
use crate::message::{Message, message};

#[derive(Default)]
pub(super) struct Nodes<'a> {
    nodes: Vec<Node>,
    weight_attribute: Option<&'a str>,
    name_attribute: Option<&'a str>,
    /// Of those two.
    spellings: [Spelling; 2],
    repeated: u64,
}

struct Node {
    first_offset: usize,
    is_declared: bool,
    has_weight: bool,
    label: Option<Name>,
}

/// The attributes that matter here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Weight,
    Name,
}

impl<'a> Nodes<'a> {
    /// `usual_name` is the attribute, if any, in which the format keeps a vertex's name.
    pub fn new(ctx: &mut ParseContext<'a>, usual_name: Option<&'a str>) -> Self {
        ctx.has_attributes = true;
        let options = ctx.options;
        let weight_attribute = options.weight_attribute.as_deref().unwrap_or("weight");
        Nodes {
            weight_attribute: (!ctx.ignores_weights()).then_some(weight_attribute),
            name_attribute: options.name_attribute.as_deref().or(usual_name),
            ..Nodes::default()
        }
    }

    pub fn role_of(&self, attribute: &str) -> Option<Role> {
        let mut roles =
            [(Role::Weight, self.weight_attribute), (Role::Name, self.name_attribute)].into_iter();
        let is_named = |&(role, name): &(Role, Option<&str>)| {
            name.is_some_and(|it| self.spellings[role as usize].matches(it, attribute))
        };
        roles.find(is_named).map(|(role, _)| role)
    }

    /// Records where a vertex first appears, for the error if it is never declared.
    pub fn mention(&mut self, ctx: &ParseContext, v: Vertex) -> Vertex {
        while self.nodes.len() <= v as usize {
            let first_offset = ctx.offset();
            self.nodes.push(Node {
                first_offset,
                is_declared: false,
                has_weight: false,
                label: None,
            });
        }
        v
    }

    /// The vertex that an edge names.
    pub fn end(&mut self, ctx: &mut ParseContext, id: &str) -> Result<Vertex, ReadError> {
        let v = ctx.builder.word(id)?;
        Ok(self.mention(ctx, v))
    }

    pub fn declare(&mut self, ctx: &mut ParseContext, v: Vertex) {
        self.mention(ctx, v);
        if std::mem::replace(&mut self.nodes[v as usize].is_declared, true) {
            self.repeated += 1;
            ctx.mark("repeatedVertices");
        }
    }

    pub fn set(
        &mut self,
        ctx: &mut ParseContext,
        v: Vertex,
        role: Role,
        value: &str,
    ) -> Result<(), ReadError> {
        match role {
            Role::Name => self.name(v, Name::from_word(value)),
            Role::Weight if value.trim().is_empty() => {}
            Role::Weight => self.set_weight(ctx, v, words::weight(value)?)?,
        }
        Ok(())
    }

    pub fn set_weight(
        &mut self,
        ctx: &mut ParseContext,
        v: Vertex,
        weight: f64,
    ) -> Result<(), ReadError> {
        self.nodes[v as usize].has_weight = true;
        ctx.weighed.iter_mut().for_each(|all| all.push((v, weight)));
        Ok(ctx.builder.set_weight(v, weight)?)
    }

    pub fn name(&mut self, v: Vertex, name: Name) {
        self.nodes[v as usize].label = Some(name);
    }

    /// Refuses an edge to a node that is never declared.
    pub fn require_declarations(&self, ctx: &mut ParseContext) -> Result<(), ReadError> {
        let Some(v) = self.nodes.iter().position(|node| !node.is_declared) else { return Ok(()) };
        ctx.move_to_offset(self.nodes[v].first_offset)?;
        let id = id_of(ctx, v);
        bail!(
            "an edge ends at {}, which is not a node; declare it or correct the edge",
            excerpt(&id.text())
        )
    }

    pub fn finish(mut self, ctx: &mut ParseContext) -> Result<(), ReadError> {
        ctx.warn_count("repeatedVertices", self.repeated, "nodes declared again merged");
        let unweighted = self.nodes.iter().filter(|node| !node.has_weight).count();
        if unweighted < self.nodes.len() {
            ctx.warn_count(
                "missingWeights",
                unweighted as u64,
                "vertices with no weight given weight 1",
            );
        } else if let (Some(attribute), Some(_)) =
            (self.weight_attribute, &ctx.options.weight_attribute)
            && unweighted > 0
        {
            return Err(absent(attribute, message!("{WEIGHT_ATTRIBUTE}")));
        }
        self.rename(ctx)
    }

    /// Labels become the ids only if they tell the vertices apart.
    fn rename(&mut self, ctx: &mut ParseContext) -> Result<(), ReadError> {
        let asked = ctx.options.name_attribute.as_deref().filter(|it| !["", "id"].contains(it));
        if self.nodes.iter().all(|node| node.label.is_none()) {
            return match asked {
                Some(attribute) if !self.nodes.is_empty() => {
                    Err(absent(attribute, message!("{NAME_ATTRIBUTE}")))
                }
                _ => Ok(()),
            };
        }
        let labels = self.nodes.iter_mut().enumerate();
        let names =
            labels.map(|(v, node)| node.label.take().unwrap_or_else(|| id_of(ctx, v))).collect();
        let Err(shared) = ctx.builder.rename(names) else { return Ok(()) };
        let clash = format!("two nodes are named {}", excerpt(&shared.text()));
        if asked.is_some() {
            return Err(ReadError::Unsupported(message!(
                "{clash}; choose another {NAME_ATTRIBUTE}"
            )));
        }
        ctx.warn("labelsIgnored", message!("{clash}, so vertices go by their ids"));
        Ok(())
    }
}

fn id_of(ctx: &ParseContext, v: usize) -> Name {
    ctx.builder.names().get(v as Vertex).expect("every node is in the builder").clone()
}

fn absent(attribute: &str, option: Message) -> ReadError {
    ReadError::Unsupported(
        message!("no node has the attribute {}; check ", excerpt(attribute)) + option,
    )
}
