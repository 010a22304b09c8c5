//! GraphML. Nested graphs (yEd's groups) are flattened into their parent. No entity, DTD or locator
//! is ever followed.

use std::collections::HashMap;
use std::io::Write;

use quick_xml::events::BytesStart;

use super::ReadError;
use super::condition::{Comparisons, Verdict};
use super::context::ParseContext;
use super::error::{bail, excerpt};
use super::export::{Export, WriteResult};
use super::markup::{self, xml_escaped};
use super::nodes::{Nodes, Role};
use super::words;
use super::xml::{self, Handler, attribute};
use crate::graph::Vertex;

pub(super) fn read(ctx: &mut ParseContext) -> Result<(), ReadError> {
    let mut document = Document { nodes: Nodes::new(ctx, None), ..Document::default() };
    ctx.graphs = 0;
    xml::walk(ctx, &mut document)?;
    if ctx.graphs == 0 {
        bail!("there is no <graph> inside <graphml>; check the path");
    }
    document.nodes.require_declarations(ctx)?;
    ctx.warn_count(
        "nestedGraphs",
        document.nested_graphs,
        "nested graphs merged into their parent",
    );
    document.nodes.finish(ctx)
}

#[derive(Default)]
struct Document<'a> {
    nodes: Nodes<'a>,
    /// The name and the domain of each key, by its id.
    keys: HashMap<String, (String, String)>,
    default_weight: Option<f64>,
    /// What `where` makes of the defaults, and of the values on the open edge.
    compared_default: Verdict,
    compared: Verdict,
    /// For `edgeCost`: the default, and the value on the open edge.
    default_cost: Option<String>,
    cost: Option<String>,
    nested_graphs: u64,
}

#[derive(Clone, Copy, Default)]
struct Key {
    role: Option<Role>,
    is_edge_weight: bool,
    compared: Comparisons,
    is_cost: bool,
}

#[derive(Clone, Copy)]
enum Element {
    Root,
    Key(Key),
    Default(Key),
    Graph {
        is_directed: bool,
    },
    Node(Vertex),
    Edge(Vertex, Vertex),
    EdgeValue(Key),
    Value(Vertex, Role),
    /// Within a node's data, where yEd keeps the label.
    Graphics(Vertex),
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
        let required = |name| xml::required(tag, name);
        Ok(match (parent, tag.local_name().into_inner()) {
            (None, "graphml") => Element::Root,
            (None, other) => {
                bail!(
                    "this XML is {}, not GraphML or GEXF; export it as one of them",
                    excerpt(other)
                )
            }
            (Some(Element::Root), "key") => {
                let id = required("id")?;
                let name = attribute(tag, "attr.name")?.unwrap_or(id.clone());
                let domain = attribute(tag, "for")?.unwrap_or("all".into());
                let key = self.key(ctx, &name, &domain);
                self.keys.insert(id.into_owned(), (name.into(), domain.into()));
                Element::Key(key)
            }
            (Some(Element::Key(key)), "default")
                if key.role == Some(Role::Weight) || key.compared != 0 || key.is_cost =>
            {
                Element::Default(key)
            }
            (Some(parent @ (Element::Root | Element::Node(_) | Element::Edge(..))), "graph") => {
                if matches!(parent, Element::Root) {
                    ctx.graphs += 1;
                    if ctx.graphs - 1 != ctx.wanted_graph() {
                        return Ok(Element::Ignored);
                    }
                } else {
                    self.nested_graphs += 1;
                }
                let is_directed = attribute(tag, "edgedefault")?.is_some_and(|it| it == "directed");
                Element::Graph { is_directed }
            }
            (Some(Element::Graph { .. }), "node") => {
                let v = ctx.builder.word(&required("id")?)?;
                self.nodes.declare(ctx, v);
                if let Some(weight) = self.default_weight {
                    self.nodes.set_weight(ctx, v, weight)?;
                }
                Element::Node(v)
            }
            (Some(Element::Graph { is_directed }), "edge") => {
                let u = self.nodes.end(ctx, &required("source")?)?;
                let v = self.nodes.end(ctx, &required("target")?)?;
                let own = attribute(tag, "directed")?.map(|it| it == "true" || it == "1");
                ctx.directed_edges += u64::from(own.unwrap_or(is_directed));
                Element::Edge(u, v)
            }
            (Some(Element::Root), "node" | "edge") => {
                bail!("this lies outside <graph>; move it inside")
            }
            (Some(Element::Graph { .. }), "hyperedge") => {
                bail!("a hyperedge has no place in a simple graph; replace it with edges")
            }
            (Some(Element::Graph { .. } | Element::Node(_)), "locator") => {
                bail!("a locator is never followed; put the graph itself in the file")
            }
            (Some(parent @ (Element::Node(_) | Element::Edge(..))), "data") => {
                let id = required("key")?;
                let (name, domain) = self.keys.get(&*id).map_or((&*id, "all"), |it| (&it.0, &it.1));
                let key = self.key(ctx, name, domain);
                match (parent, key.role) {
                    (Element::Node(v), Some(role)) => Element::Value(v, role),
                    (Element::Node(v), None) => Element::Graphics(v),
                    _ => {
                        ctx.weighted_edges += u64::from(key.is_edge_weight);
                        if key.compared != 0 || key.is_cost {
                            Element::EdgeValue(key)
                        } else {
                            Element::Ignored
                        }
                    }
                }
            }
            (Some(Element::Graphics(v)), "NodeLabel")
                if self.nodes.role_of("label") == Some(Role::Name) =>
            {
                Element::Value(v, Role::Name)
            }
            (Some(Element::Graphics(v)), _) => Element::Graphics(v),
            _ => Element::Ignored,
        })
    }

    fn has_text(element: Element) -> bool {
        matches!(element, Element::Value(..) | Element::Default(_) | Element::EdgeValue(_))
    }

    fn end(
        &mut self,
        ctx: &mut ParseContext,
        element: Element,
        text: &str,
    ) -> Result<(), ReadError> {
        match element {
            Element::Edge(u, v) => {
                let (own, cost) = (std::mem::take(&mut self.compared), self.cost.take());
                if ctx.filter.keeps_judged(own.or(self.compared_default)) {
                    ctx.edge(u, v, cost.as_deref().or(self.default_cost.as_deref()))?;
                }
            }
            _ if text.is_empty() => {}
            Element::Value(v, role) => self.nodes.set(ctx, v, role, text)?,
            Element::EdgeValue(key) => {
                self.compared = ctx.filter.judge(key.compared, text)?.or(self.compared);
                if key.is_cost {
                    self.cost = Some(text.into());
                }
            }
            Element::Default(key) => {
                self.compared_default =
                    ctx.filter.judge(key.compared, text)?.or(self.compared_default);
                if key.is_cost {
                    self.default_cost = Some(text.into());
                }
                if key.role == Some(Role::Weight) {
                    self.default_weight = Some(words::weight(text)?);
                }
            }
            _ => {}
        }
        Ok(())
    }
}

impl Document<'_> {
    fn key(&self, ctx: &mut ParseContext, name: &str, domain: &str) -> Key {
        Key {
            role: (domain == "node" || domain == "all").then(|| self.nodes.role_of(name)).flatten(),
            is_edge_weight: super::context::is_edge_weight(name),
            compared: if domain == "edge" || domain == "all" {
                ctx.filter.comparing(name)
            } else {
                0
            },
            is_cost: (domain == "edge" || domain == "all") && ctx.costs.is(name),
        }
    }
}

pub(super) fn write(export: &mut Export) -> WriteResult {
    let graph = export.graph;
    let names =
        export.sanitized_names(&|name| name.replace(|c| !markup::is_allowed_in_xml(c), "_"));
    let names: Vec<_> = names.iter().map(|name| xml_escaped(name)).collect();
    let attributes = export.attributes();
    writeln!(export.out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(export.out, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    for attribute in &attributes {
        let name = attribute.name;
        let are_whole = attribute.values.iter().flatten().all(|value| value.fract() == 0.0);
        let kind = if are_whole { "long" } else { "double" };
        writeln!(
            export.out,
            r#"  <key id="{name}" for="node" attr.name="{name}" attr.type="{kind}"/>"#
        )?;
    }
    writeln!(export.out, r#"  <graph id="G" edgedefault="undirected">"#)?;
    for (v, name) in names.iter().enumerate() {
        write!(export.out, r#"    <node id="{name}">"#)?;
        for (key, value) in attributes.iter().filter_map(|attribute| attribute.of(v)) {
            write!(export.out, r#"<data key="{key}">{value}</data>"#)?;
        }
        writeln!(export.out, "</node>")?;
    }
    for (u, v) in graph.csr.edges() {
        let (source, target) = (&names[u as usize], &names[v as usize]);
        export.put(&["    <edge source=\"", source, "\" target=\"", target, "\"/>\n"])?;
    }
    Ok(writeln!(export.out, "  </graph>\n</graphml>")?)
}
