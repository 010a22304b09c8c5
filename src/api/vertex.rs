//! What there is to know about one vertex: its surroundings, and its place in a solution.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use schemars::JsonSchema;
use serde::Serialize;

use super::pins::ListedPin;
use super::values::ids;
use super::{Amount, Error, Id};
use crate::graph::{
    Adjacency, Color, GraphError, Groups, Name, Names, Pin, Pins, Snapshot, Vertex, Weight,
};
use crate::problems::{Entry, Palette, Problem, ProblemOptions, Shape};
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
    /// For colours, unless the vertex is omitted.
    #[serde(skip_serializing_if = "Option::is_none")]
    color: Option<u32>,
    /// For colours: each of the others.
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
    /// The colour's name, if it has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    /// The neighbours that have this colour.
    pub blocked_by: Vec<Id>,
    /// Whether the pins and the colour's capacity allow the vertex to move there alone.
    pub fits: bool,
}

impl ColorOption {
    pub fn is_free(&self) -> bool {
        self.fits && self.blocked_by.is_empty()
    }
}

/// A [`VertexResult`] that lacks only what a solution says.
pub struct VertexQuestion {
    result: VertexResult,
    problem: Problem,
    pin: Option<Pin>,
    /// Pins give the colours a meaning, so the unused ones below the highest count too.
    has_pins: bool,
    options: ProblemOptions,
    /// The vertices that the pins keep with it, before it and after it.
    related: [Vec<Name>; 3],
    /// Colours to give options for, whether or not any vertex has them.
    pub(super) further_colors: Vec<u32>,
}

/// The vertex `name` of the latest version, with no regard to any problem.
pub fn vertex(document: &mut Document, name: &Name) -> Result<VertexResult, Error> {
    let version = document.latest.version;
    let graph = document.latest.editable();
    let v = find(graph.names(), name)?;
    let weight = Amount { units: graph.weight(v), scale: graph.scale() };
    Ok(surroundings(version, v, weight, graph.neighbors(v), graph.names(), graph.groups()))
}

/// The same, for a graph that is not stored.
pub fn vertex_in(snapshot: &Snapshot, name: &Name) -> Result<VertexResult, Error> {
    let Snapshot { csr, slots, names, groups, .. } = snapshot;
    let slot = find(names, name)?;
    let v = snapshot.member(slot);
    let weight = Amount { units: csr.weight(v), scale: snapshot.scale };
    Ok(surroundings(1, slot, weight, csr.neighbors(v).map(|u| slots[u as usize]), names, groups))
}

/// Vertices are slots here.
fn surroundings(
    version: u64,
    v: Vertex,
    weight: Amount,
    neighbors: impl Iterator<Item = Vertex>,
    names: &Names,
    groups: &Groups,
) -> VertexResult {
    let name_of = |v| names.get(v).expect("it is a vertex").clone();
    let mut neighbors: Vec<Name> = neighbors.map(name_of).collect();
    neighbors.sort_unstable_by(Name::by_key);
    VertexResult {
        version,
        id: Id(name_of(v)),
        weight,
        neighbors: ids(neighbors),
        groups: ids(groups.sorted_names(groups.of(v))),
        pin: None,
        color: None,
        options: None,
        chosen: None,
        blocked_by: None,
    }
}

fn find(names: &Names, name: &Name) -> Result<Vertex, GraphError> {
    names.find(name).ok_or_else(|| GraphError::UnknownVertex(name.clone()))
}

impl VertexQuestion {
    pub fn new(document: &mut Document, name: &Name, query: &Query) -> Result<Self, Error> {
        let (problem, options) = (query.task.problem, query.task.options.clone());
        let result = vertex(document, name)?;
        let graph = document.latest.editable();
        VertexQuestion::about(result, problem, options, graph.pins.of(problem), graph.names())
    }

    pub(super) fn on_snapshot(
        snapshot: &Snapshot,
        name: &Name,
        problem: Problem,
        options: &ProblemOptions,
    ) -> Result<Self, Error> {
        let pins = snapshot.pins.of(problem).iter();
        let pins = pins.map(|(&v, pin)| (snapshot.slots[v as usize], pin.clone())).collect();
        VertexQuestion::about(
            vertex_in(snapshot, name)?,
            problem,
            options.clone(),
            &pins,
            &snapshot.names,
        )
    }

    /// `pins` are by slot.
    fn about(
        result: VertexResult,
        problem: Problem,
        options: ProblemOptions,
        pins: &Pins,
        names: &Names,
    ) -> Result<Self, Error> {
        let name = &result.id.0;
        let pin = pins.get(&find(names, name)?).cloned();
        let (is_own, mut related) =
            (|other: &Name| other.by_key(name).is_eq(), <[Vec<Name>; 3]>::default());
        for (v, rules) in pins.iter().map_while(|(&v, pin)| Some((v, pin.rules()?))) {
            let other = names.get(v).expect("only vertices are pinned");
            if is_own(other) {
                related[0].extend(rules.with.iter().filter(|name| !is_own(name)).cloned());
                related[1].extend(rules.after.iter().cloned());
            } else {
                related[0].extend(rules.with.iter().any(is_own).then(|| other.clone()));
                related[2].extend(rules.after.iter().any(is_own).then(|| other.clone()));
            }
        }
        // A pin may spell the id 7 as "7".
        for name in related.iter_mut().flatten() {
            *name = names.get(find(names, name)?).expect("it is a vertex").clone();
        }
        let (has_pins, further_colors) = (!pins.is_empty(), Vec::new());
        Ok(VertexQuestion { result, problem, pin, has_pins, options, related, further_colors })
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
        let mut loads = Vec::new();
        for v in graph.vertices().filter(|_| self.options.is_plan()) {
            if let Entry::Color(color) = entries(v) {
                loads.resize(loads.len().max(color as usize + 1), 0);
                loads[color as usize] += graph.weight(v);
            }
        }
        let listed = graph.vertices().filter_map(|v| Some((graph.names().get(v)?, entries(v))));
        Ok(self.answer(entry, listed, &loads))
    }

    /// Answers from a whole solution of the same version.
    pub fn answer_from(self, answer: &Answer) -> VertexResult {
        let Listing::Whole(items) = &answer.listing else { panic!("no delta was asked for") };
        self.answer_from_items(items, answer.figures.as_ref().map_or(&[], |it| &it.loads))
    }

    pub(super) fn answer_from_items(self, items: &[Item], loads: &[Weight]) -> VertexResult {
        let mut entries = FxHashMap::default();
        for item in items {
            let entry =
                if let Item::Colored(_, c) = item { Entry::Color(*c) } else { Entry::Member };
            entries.extend(item.vertices().iter().map(|name| (name, entry)));
        }
        let entry = |name: &Name| entries.get(name).copied().unwrap_or(Entry::Absent);
        self.answer(entry, entries.iter().map(|(&name, &entry)| (name, entry)), loads)
    }

    fn answer<'a>(
        self,
        entry: impl Fn(&Name) -> Entry,
        all_entries: impl Iterator<Item = (&'a Name, Entry)>,
        loads: &[Weight],
    ) -> VertexResult {
        let VertexQuestion { mut result, problem, pin, has_pins, options, related, further_colors } =
            self;
        result.pin = pin.as_ref().map(ListedPin::from);
        let (own, neighbors) = (entry(&result.id.0), result.neighbors.iter());
        if problem.spec().shape == Shape::Colors {
            let color_of = |entry| if let Entry::Color(color) = entry { Some(color) } else { None };
            let mut colors = BTreeSet::from_iter(further_colors);
            colors.extend(all_entries.filter_map(|(_, entry)| color_of(entry)));
            colors.extend(0..options.colors.as_ref().map_or(0, Palette::count) as u32);
            if has_pins {
                colors.extend(0..colors.last().copied().unwrap_or(0));
            }
            let mut blockers: FxHashMap<_, Vec<Id>> = FxHashMap::default();
            for id in neighbors {
                blockers.entry(color_of(entry(&id.0))).or_default().push(id.clone());
            }
            let Amount { units: weight, scale } = result.weight;
            let has_room = |color: u32| {
                let load = scale.number(loads.get(color as usize).unwrap_or(&0) + weight);
                options.capacity_of(color as usize).is_none_or(|most| load <= most.number())
            };
            let [with, earlier, later] = &related;
            let colors_of = |names: &[Name]| {
                Vec::from_iter(names.iter().filter_map(|name| color_of(entry(name))))
            };
            let first = colors_of(earlier).into_iter().max().map_or(0, |color| color + 1);
            let window = first..colors_of(later).into_iter().min().unwrap_or(u32::MAX);
            let is_stuck =
                !with.is_empty() || earlier.iter().any(|name| name.by_key(&result.id.0).is_eq());
            let option = |color| ColorOption {
                color,
                name: options
                    .colors
                    .as_ref()
                    .and_then(|it| Some(it.names()?.get(color as usize)?.to_string())),
                blocked_by: blockers.remove(&Some(color)).unwrap_or_default(),
                fits: has_room(color)
                    && !is_stuck
                    && window.contains(&color)
                    && match &pin {
                        Some(Pin::Color(pinned)) => *pinned == color,
                        Some(Pin::Avoid(avoided)) => avoided.binary_search(&color).is_err(),
                        Some(Pin::Rules(rules)) => {
                            let is_it = |named: &Color| {
                                *named == Color::Number(color) || *named == options.color(color)
                            };
                            rules.color.iter().all(is_it)
                                && rules.only.as_ref().is_none_or(|only| only.iter().any(is_it))
                                && !rules.avoid.iter().any(is_it)
                        }
                        _ => true,
                    },
            };
            let others = colors.into_iter().filter(|&color| Entry::Color(color) != own);
            (result.color, result.options) = (color_of(own), Some(others.map(option).collect()));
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
