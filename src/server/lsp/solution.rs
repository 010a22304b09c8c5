//! A solution to show, from the solver or from a plan: where it has each vertex, and in which words.

use std::sync::Arc;

use crate::api::{
    Adjacency, ColorOption, Document, Item, Name, Problem, ProblemOptions, Shape, Snapshot,
    VertexQuestion, VertexResult,
};

/// Where a solution has a vertex.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Entry {
    Absent,
    Chosen,
    Color(u32),
    /// Its place among the items.
    Triangle(usize),
}

pub struct Solution {
    pub snapshot: Arc<Snapshot>,
    pub problem: Problem,
    #[expect(dead_code)]
    pub options: ProblemOptions,
    pub items: Arc<[Item]>,
    /// By vertex. The first item for a vertex counts.
    entries: Vec<Entry>,
}

impl Solution {
    pub fn new(
        snapshot: Arc<Snapshot>,
        problem: Problem,
        options: ProblemOptions,
        items: Arc<[Item]>,
    ) -> Self {
        let mut entries = vec![Entry::Absent; snapshot.csr.vertex_count()];
        for (place, item) in items.iter().enumerate().rev() {
            for v in item.vertices().iter().filter_map(|name| snapshot.find(name)) {
                entries[v as usize] = match item {
                    Item::Vertex(_) => Entry::Chosen,
                    Item::Colored(_, color) => Entry::Color(*color),
                    Item::Triangle(_) => Entry::Triangle(place),
                };
            }
        }
        Solution { snapshot, problem, options, items, entries }
    }

    pub fn shape(&self) -> Shape {
        self.problem.spec().shape
    }

    /// `None` if the graph has no such vertex.
    pub fn entry(&self, name: &Name) -> Option<Entry> {
        self.snapshot.find(name).map(|v| self.entries[v as usize])
    }

    /// What `graph/vertex` says of a vertex in this solution.
    pub fn inspect(&self, name: &Name) -> Option<VertexResult> {
        let mut document = Document::new(Snapshot::clone(&self.snapshot));
        let question = VertexQuestion::new(
            &mut document,
            name,
            &crate::api::Query::new(self.problem, String::new()),
        )
        .ok()?;
        Some(question.answer_from_items(&self.items, &[]))
    }

    /// The colours that a vertex could have, with no clash and within its pins.
    pub fn free_colors(&self, name: &Name) -> Option<Vec<u32>> {
        let options = self.inspect(name)?.options?;
        Some(options.iter().filter(|option| is_free(option)).map(|option| option.color).collect())
    }

    /// A colour as tables show it.
    pub fn color_name(&self, color: u32) -> String {
        color.to_string()
    }

    /// A word or two, for a hint beside the vertex's name.
    pub fn label(&self, entry: Entry) -> String {
        match (entry, self.shape()) {
            (Entry::Color(color), _) => self.color_name(color),
            (Entry::Chosen, _) => "in".into(),
            (Entry::Triangle(place), _) => format!("triangle {place}"),
            (Entry::Absent, Shape::Colors) => "no colour".into(),
            (Entry::Absent, _) => "out".into(),
        }
    }

    /// Completes a sentence that starts with the vertex's name.
    pub fn description(&self, entry: Entry) -> String {
        let noun = self.problem.spec().noun;
        match (entry, self.shape()) {
            (Entry::Color(color), _) => format!("has colour {}", self.color_name(color)),
            (Entry::Chosen, _) => format!("is in the {noun}"),
            (Entry::Triangle(place), _) => {
                format!("is in the triangle {}", listed(self.items[place].vertices()))
            }
            (Entry::Absent, Shape::Colors) => "has no colour".into(),
            (Entry::Absent, Shape::Vertices) => format!("is not in the {noun}"),
            (Entry::Absent, Shape::Triangles) => "is in no triangle".into(),
        }
    }
}

pub fn is_free(option: &ColorOption) -> bool {
    option.fits && option.blocked_by.is_empty()
}

/// A name on one line, for a title or a label.
pub fn shown(name: &Name) -> String {
    name.text().replace(char::is_control, " ")
}

/// The first few names, and how many more there are.
pub fn listed<'a>(names: impl IntoIterator<Item = &'a Name>) -> String {
    abridged(names.into_iter().map(shown))
}

pub fn abridged(mut texts: impl Iterator<Item = String>) -> String {
    const MAX_LISTED: usize = 12;
    let first = texts.by_ref().take(MAX_LISTED).collect::<Vec<_>>().join(", ");
    match texts.count() {
        0 => first,
        more => format!("{first} and {more} more"),
    }
}

pub fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}
