//! A whole solution that may be invalid, such as a plan that is being typed, and questions about it.

use std::sync::Arc;

use super::vertex::{VertexQuestion, VertexResult};
use super::{Amount, SolveResult};
use crate::graph::{Adjacency, Name, Snapshot};
use crate::problems::assignment::Figures;
use crate::problems::{NO_COLOR, Problem, ProblemOptions, Shape, Summary};
use crate::session::{Answer, Item, Listing};

/// Where a solution has a vertex.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Entry {
    Absent,
    Chosen,
    Color(u32),
    /// Its place among the items.
    Triangle(usize),
}

#[derive(Clone)]
pub struct Placement {
    pub snapshot: Arc<Snapshot>,
    pub problem: Problem,
    pub options: ProblemOptions,
    /// With the names as the graph spells them.
    pub items: Vec<Item>,
    /// By vertex. The first item for a vertex counts.
    entries: Vec<Entry>,
    /// By colour.
    loads: Vec<u64>,
}

impl Placement {
    /// Items that name no vertex, or only repeat one, are left out.
    pub fn new<'a>(
        snapshot: Arc<Snapshot>,
        problem: Problem,
        options: ProblemOptions,
        given: impl IntoIterator<Item = &'a Item>,
    ) -> Self {
        let mut entries = vec![Entry::Absent; snapshot.csr.vertex_count()];
        let (mut items, mut loads) = (Vec::new(), Vec::new());
        for item in given {
            let is_free = |&v: &u32| entries[v as usize] == Entry::Absent;
            let find = |name| snapshot.find(name).filter(is_free);
            let Some(vertices) = item.vertices().iter().map(find).collect::<Option<Vec<_>>>()
            else {
                continue;
            };
            let name = |corner: usize| snapshot.name(vertices[corner]).clone();
            let (item, entry) = match *item {
                Item::Vertex(_) => (Item::Vertex(name(0)), Entry::Chosen),
                Item::Colored(_, color) => {
                    loads.resize(loads.len().max(color as usize + 1), 0);
                    loads[color as usize] += snapshot.csr.weight(vertices[0]);
                    (Item::Colored(name(0), color), Entry::Color(color))
                }
                Item::Triangle(_) => {
                    (Item::Triangle([0, 1, 2].map(name).into()), Entry::Triangle(items.len()))
                }
            };
            vertices.iter().for_each(|&v| entries[v as usize] = entry);
            items.push(item);
        }
        Placement { snapshot, problem, options, items, entries, loads }
    }

    pub fn shape(&self) -> Shape {
        self.problem.spec().shape
    }

    /// `None` if the graph has no such vertex.
    pub fn entry(&self, name: &Name) -> Option<Entry> {
        self.snapshot.find(name).map(|v| self.entries[v as usize])
    }

    /// A colour as tables show it.
    pub fn color_name(&self, color: u32) -> String {
        let names = self.options.colors.as_ref().and_then(|palette| palette.names());
        names
            .and_then(|names| names.get(color as usize))
            .map_or(color.to_string(), |it| it.to_string())
    }

    /// The colour that tables show as `name`.
    pub fn color_named(&self, name: &str) -> Option<u32> {
        self.options
            .colors
            .as_ref()
            .and_then(|palette| palette.find_name(name))
            .or(name.parse().ok())
    }

    pub fn load(&self, color: u32) -> Amount {
        Amount { units: *self.loads.get(color as usize).unwrap_or(&0), scale: self.snapshot.scale }
    }

    /// What `graph/vertex` says of a vertex in this solution.
    pub fn inspect(&self, name: &Name) -> Option<VertexResult> {
        let question =
            VertexQuestion::on_snapshot(&self.snapshot, name, self.problem, &self.options);
        Some(question.ok()?.answer_from_items(&self.items, &self.loads))
    }

    /// The colours that a vertex could have with no clash, within its pins and the capacities. Its
    /// own may be among them. If loads matter, those with the most room come first.
    pub fn free_colors(&self, name: &Name) -> Option<Vec<u32>> {
        let v = self.snapshot.find(name)?;
        let others = self.items.iter().filter(|item| item.vertices()[0] != *self.snapshot.name(v));
        let rest =
            Placement::new(self.snapshot.clone(), self.problem, self.options.clone(), others);
        // A colouring can also use the vertex's own colour again or, if nothing else fits, a new one.
        let own = if let Entry::Color(own) = self.entries[v as usize] { Some(own) } else { None };
        let new = self.loads.len() as u32;
        let may_add = self.options.max_colors.is_none_or(|most| new < most);
        let unused = own.into_iter().chain(may_add.then_some(new));
        let mut question =
            VertexQuestion::on_snapshot(&self.snapshot, name, self.problem, &self.options).ok()?;
        question.further_colors.extend(unused.filter(|_| self.options.colors.is_none()));
        let options = question.answer_from_items(&rest.items, &rest.loads).options?;
        let mut free: Vec<u32> =
            options.iter().filter(|it| it.is_free()).map(|it| it.color).collect();
        if self.options.colors.is_none() && free.len() > 1 {
            free.retain(|&color| color != new);
        }
        let room = |color: u32| {
            let capacity = self.options.capacity_of(color as usize);
            capacity.map_or(0.0, |it| it.number()) - rest.load(color).number()
        };
        if self.options.is_plan() {
            free.sort_by(|&a, &b| room(b).total_cmp(&room(a)));
        }
        Some(free)
    }

    /// As a result of this `value`, with the bound that a solve of the same graph has proved.
    pub fn as_result(&self, value: Amount, solved: &SolveResult) -> SolveResult {
        let color = |entry: &Entry| if let Entry::Color(it) = entry { *it } else { NO_COLOR };
        let colors: Vec<u32> = self.entries.iter().map(color).collect();
        let options = solved.options.clone();
        SolveResult::from(Answer {
            version: solved.version,
            result_id: solved.result_id.clone(),
            problem: self.problem,
            scale: value.scale,
            rounding: None,
            summary: Summary {
                value: value.units,
                bound: solved.bound.units,
                guarantees: Vec::new(),
            },
            listing: Listing::Whole(self.items.clone()),
            moved: None,
            modulator: None,
            modulator_ratio: None,
            figures: options.is_plan().then(|| Figures::of(&self.snapshot, &options, &colors)),
            has_equal_weights: true,
            options,
        })
    }
}
