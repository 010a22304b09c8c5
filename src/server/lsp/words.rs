//! Names, lists and solutions in words, for hovers, hints and titles.

use crate::api::{Entry, Name, Placement, Shape};

/// A word or two, for a hint beside a vertex's name.
pub fn label(solution: &Placement, entry: Entry) -> String {
    match (entry, solution.shape()) {
        (Entry::Color(color), _) => solution.color_name(color),
        (Entry::Chosen, _) => "in".into(),
        (Entry::Triangle(place), _) => format!("triangle {place}"),
        (Entry::Absent, Shape::Colors) => "no colour".into(),
        (Entry::Absent, _) => "out".into(),
    }
}

/// Completes a sentence that starts with a vertex's name.
pub fn description(solution: &Placement, entry: Entry) -> String {
    let noun = solution.problem.spec().noun;
    match (entry, solution.shape()) {
        (Entry::Color(color), _) => format!("has colour {}", solution.color_name(color)),
        (Entry::Chosen, _) => format!("is in the {noun}"),
        (Entry::Triangle(place), _) => {
            format!("is in the triangle {}", listed(solution.items[place].vertices()))
        }
        (Entry::Absent, Shape::Colors) => "has no colour".into(),
        (Entry::Absent, Shape::Vertices) => format!("is not in the {noun}"),
        (Entry::Absent, Shape::Triangles) => "is in no triangle".into(),
    }
}

/// As in "load 312 of 802", if loads matter.
pub fn load(solution: &Placement, color: u32) -> Option<String> {
    let capacity = solution.options.capacity_of(color as usize);
    let most = capacity.map_or(String::new(), |capacity| format!(" of {}", capacity.number()));
    solution.options.is_plan().then(|| format!("load {}{most}", solution.load(color)))
}

/// A name on one line.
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
