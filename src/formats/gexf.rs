//! GEXF, the format of Gephi. Nested nodes are flattened, and a graph that changes over time is read
//! with every node and edge that it ever has.

use std::collections::HashMap;

use quick_xml::events::BytesStart;

use super::ReadError;
use super::condition::{Comparisons, Verdict};
use super::context::{ParseContext, is_edge_weight};
use super::error::{bail, excerpt};
use super::nodes::{Nodes, Role};
use super::xml::{self, Handler, attribute, required};
use crate::graph::Vertex;

pub(super) fn read(ctx: &mut ParseContext) -> Result<(), ReadError> {
    let mut document = Document { nodes: Nodes::new(ctx, None), ..Document::default() };
    xml::walk(ctx, &mut document)?;
    if !document.has_graph {
        bail!("there is no <graph> inside <gexf>; check the path");
    }
    ctx.warn_count(
        "furtherWeights",
        document.further_weights,
        "dynamic vertex weights replaced by the last",
    );
    document.nodes.require_declarations(ctx)?;
    document.nodes.finish(ctx)
}

pub(super) fn is_start(text: &str) -> bool {
    xml::root_name(text).is_some_and(|name| name == "gexf")
}

#[derive(Default)]
struct Document<'a> {
    nodes: Nodes<'a>,
    has_graph: bool,
    is_directed: bool,
    /// The titles of the declared attributes, by their class and id.
    titles: HashMap<(Class, String), String>,
    default_weight: Option<String>,
    /// The attributes that `where` compares: their titles, their defaults, what the open edge's tag says,
    /// and their values there, which are several if they change over time.
    compared_titles: HashMap<String, Comparisons>,
    compared_default: Verdict,
    compared_in_tag: Verdict,
    compared: Verdict,
    /// The title of the attribute that is being declared.
    declared: String,
    /// For `edgeCost`: the default, and the open edge's last value.
    default_cost: Option<String>,
    cost: Option<String>,
    last_weighed: Option<Vertex>,
    further_weights: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Class {
    Node,
    Edge,
}

#[derive(Clone, Copy)]
enum Element {
    Root,
    /// The graph, or a list of nodes or edges.
    Container,
    Declarations(Class),
    /// The declaration of the vertex weight, or of an edge attribute that an option names.
    Declaration(Class),
    Default(Class),
    Node(Vertex),
    NodeValues(Vertex),
    Edge(Vertex, Vertex),
    EdgeValues,
    Ignored,
}

impl Handler for Document<'_> {
    type Element = Element;

    fn start(
        &mut self,
        ctx: &mut ParseContext,
        parent: Option<Element>,
        tag: &BytesStart,
    ) -> Result<Element, ReadError> {
        let name = tag.local_name().into_inner();
        let Some(parent) = parent else {
            if name != "gexf" {
                bail!("this XML is {}, not GEXF; check the path", excerpt(name));
            }
            return Ok(Element::Root);
        };
        Ok(match (parent, name) {
            (Element::Root, "graph") => {
                self.has_graph = true;
                self.is_directed =
                    attribute(tag, "defaultedgetype")?.is_some_and(|it| it == "directed");
                Element::Container
            }
            (Element::Container | Element::Node(_), "nodes" | "edges") => Element::Container,
            (Element::Container, "attributes") => {
                let is_of_edges = attribute(tag, "class")?.is_some_and(|class| class == "edge");
                Element::Declarations(if is_of_edges { Class::Edge } else { Class::Node })
            }
            (Element::Declarations(class), "attribute") => {
                let id = required(tag, "id")?;
                let title = attribute(tag, "title")?.unwrap_or(id.clone());
                let compared = if class == Class::Edge { ctx.filter.comparing(&title) } else { 0 };
                if compared != 0 {
                    self.compared_titles.insert(title.to_string(), compared);
                }
                let matters = match class {
                    Class::Node => self.nodes.role_of(&title) == Some(Role::Weight),
                    Class::Edge => ctx.costs.is(&title) || compared != 0,
                };
                self.declared = title.to_string();
                self.titles.insert((class, id.into()), title.into());
                if matters { Element::Declaration(class) } else { Element::Ignored }
            }
            (Element::Declaration(class), "default") => Element::Default(class),
            (Element::Container | Element::Node(_), "node") => self.node(ctx, tag)?,
            (Element::Container, "edge") => self.edge(ctx, tag)?,
            (Element::Node(v), "attvalues") => Element::NodeValues(v),
            (Element::Edge(..), "attvalues") => Element::EdgeValues,
            (Element::NodeValues(v), "attvalue") => {
                if let Some(role) = self.nodes.role_of(&self.title(Class::Node, tag)?) {
                    self.further_weights +=
                        u64::from(role == Role::Weight && self.last_weighed.replace(v) == Some(v));
                    self.nodes.set(ctx, v, role, &required(tag, "value")?)?;
                }
                Element::Ignored
            }
            (Element::EdgeValues, "attvalue") => {
                let title = self.title(Class::Edge, tag)?;
                ctx.weighted_edges += u64::from(is_edge_weight(&title));
                if ctx.costs.is(&title) {
                    self.cost = Some(required(tag, "value")?.into());
                }
                let declared = self.compared_titles.get(&title).copied();
                if let compared @ 1.. = declared.unwrap_or_else(|| ctx.filter.comparing(&title)) {
                    let verdict = ctx.filter.judge(compared, &required(tag, "value")?)?;
                    self.compared = self.compared.either(verdict);
                }
                Element::Ignored
            }
            _ => Element::Ignored,
        })
    }

    fn has_text(element: Element) -> bool {
        matches!(element, Element::Default(_))
    }

    fn end(
        &mut self,
        ctx: &mut ParseContext,
        element: Element,
        text: &str,
    ) -> Result<(), ReadError> {
        match element {
            Element::Default(Class::Node) => self.default_weight = Some(text.into()),
            Element::Default(Class::Edge) => {
                if let Some(&compared) = self.compared_titles.get(&self.declared) {
                    self.compared_default =
                        ctx.filter.judge(compared, text)?.or(self.compared_default);
                }
                if ctx.costs.is(&self.declared) {
                    self.default_cost = Some(text.into());
                }
            }
            Element::Edge(u, v) => {
                let fixed = std::mem::take(&mut self.compared_in_tag).or(self.compared_default);
                let is_kept = ctx.filter.keeps_judged(std::mem::take(&mut self.compared).or(fixed));
                let cost = self.cost.take();
                if is_kept {
                    ctx.edge(u, v, cost.as_deref().or(self.default_cost.as_deref()))?;
                }
            }
            _ => {}
        }
        Ok(())
    }
}

impl Document<'_> {
    fn node(&mut self, ctx: &mut ParseContext, tag: &BytesStart) -> Result<Element, ReadError> {
        let v = ctx.builder.word(&required(tag, "id")?)?;
        self.nodes.declare(ctx, v);
        if let Some(weight) = &self.default_weight {
            self.nodes.set(ctx, v, Role::Weight, weight)?;
        }
        if let Some(role) = self.nodes.role_of("label")
            && let Some(label) = attribute(tag, "label")?
        {
            self.nodes.set(ctx, v, role, &label)?;
        }
        Ok(Element::Node(v))
    }

    fn edge(&mut self, ctx: &mut ParseContext, tag: &BytesStart) -> Result<Element, ReadError> {
        let u = self.nodes.end(ctx, &required(tag, "source")?)?;
        let v = self.nodes.end(ctx, &required(tag, "target")?)?;
        let is_directed = attribute(tag, "type")?.map_or(self.is_directed, |it| it == "directed");
        ctx.directed_edges += u64::from(is_directed);
        for name in ["weight", "label", "kind", "type"] {
            let value = attribute(tag, name)?;
            ctx.weighted_edges += u64::from(name == "weight" && value.is_some());
            // Gephi leaves out a weight of 1.
            let value = value.or((name == "weight").then_some("1".into()));
            if let Some(value) = value.as_deref().filter(|_| ctx.costs.is(name)) {
                self.cost = Some(value.into());
            }
            if let Some(value) = value {
                let compared = ctx.filter.comparing(name);
                self.compared_in_tag = ctx.filter.judge(compared, &value)?.or(self.compared_in_tag);
            }
        }
        Ok(Element::Edge(u, v))
    }

    /// The title of the attribute that an `attvalue` is for. Version 1.0 has `id` in place of `for`.
    fn title(&self, class: Class, tag: &BytesStart) -> Result<String, ReadError> {
        let key = (class, attribute(tag, "for")?.map_or_else(|| required(tag, "id"), Ok)?.into());
        Ok(self.titles.get(&key).cloned().unwrap_or(key.1))
    }
}
