//! What there is to know about one vertex: its surroundings, and its place in a solution.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use schemars::JsonSchema;
use serde::Serialize;

use super::pins::ListedPin;
use super::values::ids;
use super::{Amount, Error, Id};
use crate::graph::{Adjacency, Graph, GraphError, Name, Pin, Vertex};
use crate::problems::{Entry, Problem, Shape};
use crate::session::{Answer, Document, Item, Listing, Query};

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct VertexResult {
    /// The version of the graph that this answers for.
    version: u64,
    id: Id,
    pub weight: Amount,
    pub neighbors: Vec<Id>,
    /// The groups that it is in, but for those set aside.
    pub groups: Vec<Id>,
    /// Its pin for `problem`, if it has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pin: Option<ListedPin>,
    /// For a colouring.
    #[serde(skip_serializing_if = "Option::is_none")]
    color: Option<u32>,
    /// For a colouring: each of its other colours.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub options: Option<Vec<ColorOption>>,
    /// Whether it is in the set, or in a triangle.
    #[serde(skip_serializing_if = "Option::is_none")]
    chosen: Option<bool>,
    /// For a set: the neighbours that keep it out of an independent set, or in a cover. For a
    /// clique, the members that it is not adjacent to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub blocked_by: Option<Vec<Id>>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ColorOption {
    pub color: u32,
    /// The neighbours that have this colour.
    pub blocked_by: Vec<Id>,
    /// Whether the vertex's pin allows this colour.
    pub fits: bool,
}

/// A [`VertexResult`] that lacks only what a solution says.
pub struct VertexQuestion {
    result: VertexResult,
    problem: Problem,
    pin: Option<Pin>,
    /// Pins give the colours a meaning, so the unused ones below the highest count too.
    has_pins: bool,
}

/// The vertex `name` of the latest version, with no regard to any problem.
pub fn vertex(document: &mut Document, name: &Name) -> Result<VertexResult, Error> {
    let version = document.latest.version;
    let graph = document.latest.editable();
    let v = find(graph, name)?;
    let name_of = |v| graph.names().get(v).expect("it is a vertex").clone();
    let mut neighbors: Vec<Name> = graph.neighbors(v).map(name_of).collect();
    neighbors.sort_unstable_by(Name::by_key);
    Ok(VertexResult {
        version,
        id: Id(name_of(v)),
        weight: Amount { units: graph.weight(v), scale: graph.scale() },
        neighbors: ids(neighbors),
        groups: ids(graph.groups().sorted_names(graph.groups().of(v))),
        pin: None,
        color: None,
        options: None,
        chosen: None,
        blocked_by: None,
    })
}

fn find(graph: &Graph, name: &Name) -> Result<Vertex, GraphError> {
    graph.names().find(name).ok_or_else(|| GraphError::UnknownVertex(name.clone()))
}

impl VertexQuestion {
    pub fn new(document: &mut Document, name: &Name, problem: Problem) -> Result<Self, Error> {
        let result = vertex(document, name)?;
        let graph = document.latest.editable();
        let pins = graph.pins.of(problem);
        let pin = pins.get(&find(graph, name)?).cloned();
        Ok(VertexQuestion { result, problem, pin, has_pins: !pins.is_empty() })
    }

    /// Answers from the current solution for `query`, or returns itself if there is none.
    pub fn answer_now(
        self,
        document: &mut Document,
        query: &Query,
    ) -> Result<VertexResult, Box<Self>> {
        let Some((graph, entries)) = document.current_solution(query) else {
            return Err(self.into());
        };
        let entry = |name: &Name| graph.names().find(name).map_or(Entry::Absent, &entries);
        let listed = graph.vertices().filter_map(|v| Some((graph.names().get(v)?, entries(v))));
        Ok(self.answer(entry, listed))
    }

    /// Answers from a whole solution of the same version.
    pub fn answer_from(self, answer: &Answer) -> VertexResult {
        let Listing::Whole(items) = &answer.listing else { panic!("no delta was asked for") };
        self.answer_from_items(items)
    }

    pub fn answer_from_items(self, items: &[Item]) -> VertexResult {
        let mut entries = FxHashMap::default();
        for item in items {
            let entry =
                if let Item::Colored(_, c) = item { Entry::Color(*c) } else { Entry::Member };
            entries.extend(item.vertices().iter().map(|name| (name, entry)));
        }
        let entry = |name: &Name| entries.get(name).copied().unwrap_or(Entry::Absent);
        self.answer(entry, entries.iter().map(|(&name, &entry)| (name, entry)))
    }

    fn answer<'a>(
        self,
        entry: impl Fn(&Name) -> Entry,
        all_entries: impl Iterator<Item = (&'a Name, Entry)>,
    ) -> VertexResult {
        let VertexQuestion { mut result, problem, pin, has_pins } = self;
        result.pin = pin.as_ref().map(ListedPin::from);
        let (own, neighbors) = (entry(&result.id.0), result.neighbors.iter());
        if let Entry::Color(own) = own {
            let color_of = |entry| if let Entry::Color(color) = entry { Some(color) } else { None };
            let mut colors = BTreeSet::new();
            colors.extend(all_entries.filter_map(|(_, entry)| color_of(entry)));
            if has_pins {
                colors.extend(0..colors.last().copied().unwrap_or(0));
            }
            let mut blockers: FxHashMap<_, Vec<Id>> = FxHashMap::default();
            for id in neighbors {
                blockers.entry(color_of(entry(&id.0))).or_default().push(id.clone());
            }
            let option = |color| ColorOption {
                color,
                blocked_by: blockers.remove(&Some(color)).unwrap_or_default(),
                fits: match &pin {
                    Some(Pin::Color(pinned)) => *pinned == color,
                    Some(Pin::Avoid(avoided)) => avoided.binary_search(&color).is_err(),
                    _ => true,
                },
            };
            colors.remove(&own);
            result.color = Some(own);
            result.options = Some(colors.into_iter().map(option).collect());
            return result;
        }
        result.chosen = Some(own != Entry::Absent);
        if problem == Problem::Clique {
            let near: FxHashSet<&Name> = neighbors.chain([&result.id]).map(|id| &id.0).collect();
            let far = all_entries.filter(|it| it.1 == Entry::Member && !near.contains(it.0));
            let mut names = Vec::from_iter(far.map(|(name, _)| name.clone()));
            names.sort_unstable_by(Name::by_key);
            result.blocked_by = Some(ids(names));
        } else if problem.spec().shape == Shape::Vertices {
            let is_independent = |id: &&Id| (entry(&id.0) != Entry::Absent) == problem.maximizes();
            result.blocked_by = Some(neighbors.filter(is_independent).cloned().collect());
        }
        result
    }
}
