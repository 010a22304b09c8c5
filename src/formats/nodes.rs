//! Bookkeeping for the formats that declare nodes with attributes: GraphML, GML, DOT, Pajek and
//! node-link JSON. Edges may come before their nodes, so the checks wait until the end.

use super::ReadError;
use super::error::{refuse, shown};
use super::intake::Intake;
use super::words;
use crate::graph::{Name, Vertex};

#[derive(Default)]
pub(super) struct Nodes<'a> {
    nodes: Vec<Node>,
    weight_attribute: Option<&'a str>,
    name_attribute: Option<&'a str>,
    repeated: u64,
}

struct Node {
    first_offset: usize,
    is_declared: bool,
    is_weighed: bool,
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
    pub fn new(intake: &mut Intake<'a>, usual_name: Option<&'a str>) -> Self {
        intake.has_attributes = true;
        let options = intake.options;
        let weight_attribute = options.weight_attribute.as_deref().unwrap_or("weight");
        Nodes {
            nodes: Vec::new(),
            weight_attribute: (!intake.ignores_weights()).then_some(weight_attribute),
            name_attribute: options.name_attribute.as_deref().or(usual_name),
            repeated: 0,
        }
    }

    pub fn role_of(&self, attribute: &str) -> Option<Role> {
        let is = |wanted: Option<&str>| wanted.is_some_and(|it| it.eq_ignore_ascii_case(attribute));
        is(self.weight_attribute)
            .then_some(Role::Weight)
            .or(is(self.name_attribute).then_some(Role::Name))
    }

    /// Notes a vertex that the builder has just found or made.
    pub fn mention(&mut self, intake: &Intake, v: Vertex) -> Vertex {
        while self.nodes.len() <= v as usize {
            let first_offset = intake.offset();
            self.nodes.push(Node {
                first_offset,
                is_declared: false,
                is_weighed: false,
                label: None,
            });
        }
        v
    }

    /// The vertex that an edge names.
    pub fn end(&mut self, intake: &mut Intake, id: &str) -> Result<Vertex, ReadError> {
        let v = intake.builder.word(id)?;
        Ok(self.mention(intake, v))
    }

    pub fn declare(&mut self, intake: &Intake, v: Vertex) {
        self.mention(intake, v);
        self.repeated +=
            u64::from(std::mem::replace(&mut self.nodes[v as usize].is_declared, true));
    }

    pub fn set(
        &mut self,
        intake: &mut Intake,
        v: Vertex,
        role: Role,
        value: &str,
    ) -> Result<(), ReadError> {
        match role {
            Role::Name => self.name(v, Name::from_word(value)),
            Role::Weight if value.trim().is_empty() => {}
            Role::Weight => self.weigh(intake, v, words::weight(value)?)?,
        }
        Ok(())
    }

    pub fn weigh(&mut self, intake: &mut Intake, v: Vertex, weight: f64) -> Result<(), ReadError> {
        self.nodes[v as usize].is_weighed = true;
        Ok(intake.builder.set_weight(v, weight)?)
    }

    pub fn name(&mut self, v: Vertex, name: Name) {
        self.nodes[v as usize].label = Some(name);
    }

    /// Refuses an edge to a node that is never declared.
    pub fn require_declarations(&self, intake: &mut Intake) -> Result<(), ReadError> {
        let Some(v) = self.nodes.iter().position(|node| !node.is_declared) else { return Ok(()) };
        intake.reach_offset(self.nodes[v].first_offset)?;
        let id = id_of(intake, v);
        refuse!(
            "an edge ends at {}, which is not a node; declare it or correct the edge",
            shown(&id.text())
        )
    }

    pub fn finish(mut self, intake: &mut Intake) -> Result<(), ReadError> {
        intake.warn_of("repeatedVertices", self.repeated, "nodes declared again merged");
        let unweighed = self.nodes.iter().filter(|node| !node.is_weighed).count();
        if unweighed < self.nodes.len() {
            intake.warn_of(
                "missingWeights",
                unweighed as u64,
                "vertices with no weight given weight 1",
            );
        } else if let (Some(attribute), Some(_)) =
            (self.weight_attribute, &intake.options.weight_attribute)
            && unweighed > 0
        {
            return Err(absent(attribute, "weightAttribute"));
        }
        self.rename(intake)
    }

    /// Labels become the ids only if they tell the vertices apart.
    fn rename(&mut self, intake: &mut Intake) -> Result<(), ReadError> {
        let asked = intake.options.name_attribute.as_deref().filter(|it| !["", "id"].contains(it));
        if self.nodes.iter().all(|node| node.label.is_none()) {
            return match asked {
                Some(attribute) if !self.nodes.is_empty() => {
                    Err(absent(attribute, "nameAttribute"))
                }
                _ => Ok(()),
            };
        }
        let labels = self.nodes.iter_mut().enumerate();
        let names =
            labels.map(|(v, node)| node.label.take().unwrap_or_else(|| id_of(intake, v))).collect();
        let Err(shared) = intake.builder.rename(names) else { return Ok(()) };
        let clash = format!("two nodes are named {}", shown(&shared.text()));
        if asked.is_some() {
            return Err(ReadError::Unsupported(format!("{clash}; choose another `nameAttribute`")));
        }
        intake.warn("labelsIgnored", format!("{clash}, so vertices go by their ids"));
        Ok(())
    }
}

fn id_of(intake: &Intake, v: usize) -> Name {
    intake.builder.names().get(v as Vertex).expect("every node is in the builder").clone()
}

fn absent(attribute: &str, option: &str) -> ReadError {
    ReadError::Unsupported(format!(
        "no node has the attribute {}; check `{option}`",
        shown(attribute)
    ))
}
