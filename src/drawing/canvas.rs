//! Writes the SVG: a caption and a legend above the graph.

use std::fmt::{self, Formatter};

use super::layout::Layout;
use super::stress::Point;
use crate::formats::{Entry, Marked, Marking, Shape, Style, Styles, xml_escaped};
use crate::graph::{Adjacency, Snapshot, Vertex};

// Lengths are in pixels.
pub const MARGIN: f64 = 28.0;
const MIN_WIDTH: f64 = 420.0;
const RADIUS: f64 = 12.0;
const LABEL_SIZE: f64 = 11.5;
/// Names up to this long, such as numbers, are written inside their vertex.
const MAX_INNER_LABEL: usize = 3;
/// Longer names are cut to this many characters.
const MAX_LABEL: usize = 22;
/// How much wider bold text is than regular text.
pub const BOLD_WIDENING: f64 = 1.12;
pub const TEXT_COLOR: &str = "#1a1a1a";
pub const SUBTITLE_COLOR: &str = "#555f6b";

pub struct Canvas<'a> {
    pub snapshot: &'a Snapshot,
    pub marks: Option<&'a Marking>,
    pub styles: Styles,
    pub labels: Labels,
    pub layout: Layout,
}

impl fmt::Display for Canvas<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let graph = &self.snapshot.csr;
        let mut counts = format!("{} vertices, {} edges", graph.vertex_count(), graph.edge_count());
        if self.styles.legend.len() > Style::DISTINCT {
            counts += &format!("; styles repeat after {} colours", Style::DISTINCT);
        }
        let caption = self.marks.map_or("Graph", |marks| &marks.caption);
        // The heading grows with the picture, so that it can be read when the whole is in view.
        let zoom = (self.layout.size[0] / 900.0).max(1.0);
        let heading_width =
            text_width(caption, 19.0 * BOLD_WIDENING).max(text_width(&counts, 13.0)).max(MIN_WIDTH);
        let inner_width = self.layout.size[0].max(heading_width * zoom);
        let (places, heading_height) = legend_places(&self.styles.legend, inner_width / zoom);
        let top = (MARGIN + heading_height) * zoom;
        let width = (inner_width + 2.0 * MARGIN * zoom).ceil();
        let height = (top + self.layout.size[1] + MARGIN * zoom).ceil();
        open_svg(f, caption, [width, height])?;
        let caption = xml_escaped(caption);
        writeln!(
            f,
            r#"<g class="legend" transform="scale({zoom:.3}) translate({MARGIN} {MARGIN})" font-size="13" fill="{TEXT_COLOR}">"#
        )?;
        writeln!(f, r#"<text y="14" font-size="19" font-weight="bold">{caption}</text>"#)?;
        writeln!(f, r#"<text y="35" fill="{SUBTITLE_COLOR}">{counts}</text>"#)?;
        for (entry, [x, y]) in self.styles.legend.iter().zip(places) {
            shape(f, entry.style, [x + 7.0, y], 7.0)?;
            writeln!(
                f,
                r#"<text x="{:.1}" y="{:.1}">{}</text>"#,
                x + 20.0,
                y + 4.5,
                xml_escaped(&legend_text(entry))
            )?;
        }
        let left = (width - self.layout.size[0]) / 2.0;
        writeln!(f, "</g>\n<g transform=\"translate({left:.1} {top:.1})\">")?;
        self.edges(f)?;
        self.triangles(f)?;
        self.vertices(f)?;
        writeln!(f, "</g>\n</svg>")
    }
}

impl Canvas<'_> {
    fn position(&self, v: Vertex) -> Point {
        let [x, y] = self.layout.centers[v as usize];
        [x, if self.labels.are_inside { y } else { y - LABEL_SIZE / 2.0 }]
    }

    fn edges(&self, f: &mut Formatter) -> fmt::Result {
        let graph = &self.snapshot.csr;
        // The denser the graph, the fainter its edges.
        let opacity =
            (2.0 * graph.vertex_count() as f64 / graph.edge_count().max(1) as f64).clamp(0.15, 0.7);
        writeln!(
            f,
            r##"<g class="edges" stroke="#7b8794" stroke-width="1.2" stroke-opacity="{opacity:.2}">"##
        )?;
        for (u, v) in graph.edges() {
            let ([x1, y1], [x2, y2]) = (self.position(u), self.position(v));
            writeln!(f, r#"<line x1="{x1:.1}" y1="{y1:.1}" x2="{x2:.1}" y2="{y2:.1}"/>"#)?;
        }
        writeln!(f, "</g>")
    }

    fn triangles(&self, f: &mut Formatter) -> fmt::Result {
        let Some(Marked::Triangles(triangles)) = self.marks.map(|marks| &marks.marked) else {
            return Ok(());
        };
        let color = Style::CHOSEN.fill;
        writeln!(
            f,
            r#"<g class="triangles" fill="{color}" fill-opacity="0.16" stroke="{color}" stroke-width="2.5" stroke-linejoin="round">"#
        )?;
        for triangle in triangles {
            writeln!(
                f,
                r#"<polygon points="{}"/>"#,
                point_list(triangle.iter().map(|&v| self.position(v)))
            )?;
        }
        writeln!(f, "</g>")
    }

    fn vertices(&self, f: &mut Formatter) -> fmt::Result {
        let size = if self.labels.are_inside { LABEL_SIZE - 1.0 } else { LABEL_SIZE };
        writeln!(f, r#"<g class="vertices" font-size="{size}" text-anchor="middle">"#)?;
        for v in self.snapshot.csr.vertices() {
            let entry = self.styles.entry_of(v);
            let style = entry.map_or(Style::PLAIN, |entry| entry.style);
            let mut tooltip = self.snapshot.name(v).text().into_owned();
            let weight = self.snapshot.given_weights[v as usize];
            if weight != 1.0 {
                tooltip += &format!(", weight {weight}");
            }
            tooltip.extend(entry.map(|entry| format!(" ({})", entry.title)));
            write!(f, "<g><title>{}</title>", xml_escaped(&tooltip))?;
            let ([x, y], label) = (self.position(v), xml_escaped(&self.labels.texts[v as usize]));
            if self.styles.is_ringed(v) {
                write!(
                    f,
                    r#"<circle class="reason" cx="{x:.1}" cy="{y:.1}" r="{:.1}" fill="none" stroke="{TEXT_COLOR}" stroke-width="2"/>"#,
                    self.labels.radius() + 4.0
                )?;
            }
            shape(f, style, [x, y], self.labels.radius())?;
            if self.labels.are_inside {
                write!(
                    f,
                    r#"<text x="{x:.1}" y="{:.1}" fill="{}">{label}</text>"#,
                    y + 3.7,
                    style.ink
                )?;
            } else {
                // A white outline under the text keeps edges from striking it through.
                let y = y + self.labels.radius() + LABEL_SIZE + 1.0;
                write!(
                    f,
                    r#"<text x="{x:.1}" y="{y:.1}" fill="{TEXT_COLOR}" stroke="white" stroke-width="3" stroke-linejoin="round" paint-order="stroke">{label}</text>"#
                )?;
            }
            writeln!(f, "</g>")?;
        }
        writeln!(f, "</g>")
    }
}

/// What is written at each vertex. The whole name is in its tooltip.
pub struct Labels {
    texts: Vec<String>,
    are_inside: bool,
}

impl Labels {
    pub fn of(snapshot: &Snapshot) -> Self {
        let texts: Vec<String> =
            snapshot.csr.vertices().map(|v| shortened(&snapshot.name(v).text())).collect();
        let are_inside = texts.iter().all(|text| text.chars().count() <= MAX_INNER_LABEL);
        Labels { texts, are_inside }
    }

    fn radius(&self) -> f64 {
        if self.are_inside { RADIUS } else { 0.75 * RADIUS }
    }

    /// The width and height of a vertex with its label and padding.
    pub fn footprint(&self, v: Vertex) -> Point {
        let side = 2.0 * self.radius() + 8.0;
        match self.are_inside {
            true => [side, side],
            false => {
                [side.max(text_width(&self.texts[v as usize], LABEL_SIZE) + 4.0), side + LABEL_SIZE]
            }
        }
    }
}

pub fn open_svg(f: &mut Formatter, title: &str, [width, height]: Point) -> fmt::Result {
    writeln!(
        f,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif" role="img">"#
    )?;
    writeln!(f, "<title>{}</title>", xml_escaped(title))?;
    writeln!(f, r#"<rect width="100%" height="100%" fill="white"/>"#)
}

pub fn shortened(name: &str) -> String {
    match name.chars().nth(MAX_LABEL) {
        Some(_) => name.chars().take(MAX_LABEL - 1).chain(['…']).collect(),
        None => name.into(),
    }
}

/// An estimate on the wide side, as the viewer picks the font.
pub fn text_width(text: &str, size: f64) -> f64 {
    let share = |c: char| match c {
        '\u{2e80}'.. | 'm' | 'w' | 'M' | 'W' => 1.0,
        _ if c.is_uppercase() => 0.72,
        _ => 0.56,
    };
    size * text.chars().map(share).sum::<f64>()
}

fn legend_text(entry: &Entry) -> String {
    format!("{} ({})", entry.title, entry.count)
}

/// Where each entry starts, in columns of one width, and the height of the whole heading.
fn legend_places(legend: &[Entry], width: f64) -> (Vec<Point>, f64) {
    let pitch =
        legend.iter().map(|entry| text_width(&legend_text(entry), 13.0)).fold(0.0, f64::max) + 26.0;
    let columns = ((width / pitch) as usize).max(1);
    let place = |index| [(index % columns) as f64 * pitch, 58.0 + (index / columns) as f64 * 22.0];
    ((0..legend.len()).map(place).collect(), 56.0 + legend.len().div_ceil(columns) as f64 * 22.0)
}

fn shape(f: &mut Formatter, style: Style, [x, y]: Point, radius: f64) -> fmt::Result {
    // Corners, the first one's angle from the top in turns, and a scale that evens out the areas.
    let (corners, first, scale) = match style.shape {
        Shape::Circle => (0, 0.0, 1.0),
        Shape::Square => (4, 0.125, 1.28),
        Shape::Diamond => (4, 0.0, 1.28),
        Shape::Hexagon => (6, 0.25, 1.15),
        Shape::Triangle => (3, 0.0, 1.45),
        Shape::Pentagon => (5, 0.0, 1.2),
        Shape::InvertedTriangle => (3, 0.5, 1.45),
    };
    let corner = |index| {
        let (sin, cos) =
            ((first + f64::from(index) / f64::from(corners)) * std::f64::consts::TAU).sin_cos();
        [x + radius * scale * sin, y - radius * scale * cos]
    };
    match corners {
        0 => write!(f, r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}""#)?,
        _ => write!(f, r#"<polygon points="{}""#, point_list((0..corners).map(corner)))?,
    }
    write!(f, r##" fill="{}" stroke="#323f4b" stroke-width="1.1"/>"##, style.fill)
}

fn point_list(points: impl Iterator<Item = Point>) -> String {
    points.map(|[x, y]| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ")
}
