//! How marks look, in DOT and in SVG.
//!
//! The fills are Okabe and Ito's palette for colour-blind readers, with grey for black. After every
//! eight colours the shape changes, so 56 colours differ in one or the other.

use super::{Marked, Marking};
use crate::graph::{Adjacency, Csr, NO_VERTEX, Vertex};

/// The legend, and each vertex's entry in it.
pub struct Styles {
    pub legend: Vec<Entry>,
    entries: Vec<u32>,
    triangles: Vec<u32>,
    ringed: Vec<Vertex>,
}

pub struct Entry {
    pub title: String,
    pub style: Style,
    pub count: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Style {
    pub fill: &'static str,
    /// For text on the fill.
    pub ink: &'static str,
    pub shape: Shape,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Circle,
    Square,
    Diamond,
    Hexagon,
    Triangle,
    Pentagon,
    InvertedTriangle,
}

const DARK: &str = "#1a1a1a";
const LIGHT: &str = "#ffffff";
const FILLS_AND_INKS: [(&str, &str); 8] = [
    ("#0072b2", LIGHT),
    ("#e69f00", DARK),
    ("#009e73", LIGHT),
    ("#f0e442", DARK),
    ("#cc79a7", DARK),
    ("#56b4e9", DARK),
    ("#d55e00", LIGHT),
    ("#555555", LIGHT),
];
const SHAPES: [Shape; 7] = [
    Shape::Circle,
    Shape::Square,
    Shape::Diamond,
    Shape::Hexagon,
    Shape::Triangle,
    Shape::Pentagon,
    Shape::InvertedTriangle,
];

impl Styles {
    pub fn new(graph: &Csr, marks: Option<&Marking>) -> Self {
        let ringed = marks.map_or_else(Vec::new, |marks| marks.reason.clone());
        let mut styles =
            Styles { legend: Vec::new(), entries: Vec::new(), triangles: Vec::new(), ringed };
        let mut choose = |title: &str, chosen: &[Vertex]| {
            styles.entries = vec![1; graph.vertex_count()];
            chosen.iter().for_each(|&v| styles.entries[v as usize] = 0);
            vec![(title.to_owned(), Style::CHOSEN), ("other vertices".to_owned(), Style::PLAIN)]
        };
        let classes = match marks.map(|marks| &marks.marked) {
            None => Vec::new(),
            Some(Marked::Vertices { title, vertices }) => choose(title, vertices),
            Some(Marked::Triangles(triangles)) => {
                let classes = choose("in a triangle", triangles.as_flattened());
                styles.triangles = vec![NO_VERTEX; graph.vertex_count()];
                for (number, triangle) in (0..).zip(triangles) {
                    triangle.iter().for_each(|&v| styles.triangles[v as usize] = number);
                }
                classes
            }
            Some(Marked::Colors(colors)) => {
                // Pins and stable repairs leave some colours unused.
                let mut used = colors.clone();
                used.sort_unstable();
                used.dedup();
                let entry = |color| used.partition_point(|other| other < color) as u32;
                styles.entries = colors.iter().map(entry).collect();
                let plan = marks.and_then(|marks| marks.plan.as_ref());
                let style = |(index, color)| {
                    let title =
                        plan.map_or_else(|| format!("colour {color}"), |plan| plan.title(color));
                    (title, if color == u32::MAX { Style::PLAIN } else { Style::of_color(index) })
                };
                used.into_iter().enumerate().map(style).collect()
            }
        };
        styles.legend =
            classes.into_iter().map(|(title, style)| Entry { title, style, count: 0 }).collect();
        styles.entries.iter().for_each(|&entry| styles.legend[entry as usize].count += 1);
        styles
    }

    pub fn entry_of(&self, v: Vertex) -> Option<&Entry> {
        self.entries.get(v as usize).map(|&entry| &self.legend[entry as usize])
    }

    /// Whether `v` is in the marked set.
    pub(super) fn is_chosen(&self, v: Vertex) -> bool {
        self.entries[v as usize] == 0
    }

    /// The number of the packed triangle that holds `v`.
    pub fn triangle_of(&self, v: Vertex) -> Option<u32> {
        self.triangles.get(v as usize).copied().filter(|&number| number != NO_VERTEX)
    }

    /// Whether `v` is part of the reason for the bound.
    pub fn is_ringed(&self, v: Vertex) -> bool {
        self.ringed.binary_search(&v).is_ok()
    }

    pub fn is_marked_edge(&self, u: Vertex, v: Vertex) -> bool {
        self.triangle_of(u).is_some() && self.triangle_of(u) == self.triangle_of(v)
    }
}

impl Style {
    pub const CHOSEN: Style = Style { fill: FILLS_AND_INKS[0].0, ink: LIGHT, shape: Shape::Circle };
    pub const PLAIN: Style = Style { fill: LIGHT, ink: DARK, shape: Shape::Circle };
    /// How many colours get a style of their own.
    pub const DISTINCT: usize = FILLS_AND_INKS.len() * SHAPES.len();

    fn of_color(color: usize) -> Style {
        let (fill, ink) = FILLS_AND_INKS[color % FILLS_AND_INKS.len()];
        Style { fill, ink, shape: SHAPES[color / FILLS_AND_INKS.len() % SHAPES.len()] }
    }
}

impl Shape {
    pub(super) fn dot_name(self) -> &'static str {
        match self {
            Shape::Circle => "ellipse",
            Shape::Square => "box",
            Shape::Diamond => "diamond",
            Shape::Hexagon => "hexagon",
            Shape::Triangle => "triangle",
            Shape::Pentagon => "pentagon",
            Shape::InvertedTriangle => "invtriangle",
        }
    }
}
