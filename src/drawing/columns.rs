//! Draws a plan: a column for each colour, with its load and its vertices.

use std::fmt::{self, Formatter};

use super::canvas::{
    BOLD_WIDENING, MARGIN, SUBTITLE_COLOR, TEXT_COLOR, open_svg, shortened, text_width,
};
use crate::formats::{Marking, PlanMarks, Style, xml_escaped};
use crate::graph::{Snapshot, Vertex};

// Lengths are in pixels.
const TEXT_SIZE: f64 = 12.0;
const LINE: f64 = 16.0;
/// From a column's top to its first vertex.
const HEAD: f64 = 62.0;
const GAP: f64 = 12.0;
/// Further columns go into a band below.
const MAX_WIDTH: f64 = 1400.0;
const ALERT_COLOR: &str = "#c2410c";

pub struct Columns<'a> {
    snapshot: &'a Snapshot,
    marks: &'a Marking,
    /// The colours in order, and then the omitted vertices if there are any.
    columns: Vec<Column>,
    is_clashing: Vec<bool>,
}

struct Column {
    title: String,
    load: String,
    /// How full it is, from 0 to 1; `None` for the omitted vertices.
    fullness: Option<f64>,
    members: Vec<Vertex>,
}

impl<'a> Columns<'a> {
    pub fn new(
        snapshot: &'a Snapshot,
        marks: &'a Marking,
        colors: &[u32],
        plan: &PlanMarks,
    ) -> Self {
        let greatest = plan.loads.iter().copied().fold(0.0, f64::max);
        let column = |(color, &load): (usize, &f64)| Column {
            title: plan.title(color as u32),
            load: plan.capacities[color]
                .map_or(format!("load {load}"), |most| format!("{load} of {most}")),
            fullness: Some(
                load / plan.capacities[color].unwrap_or(greatest).max(f64::MIN_POSITIVE),
            ),
            members: Vec::new(),
        };
        let mut columns: Vec<Column> = plan.loads.iter().enumerate().map(column).collect();
        let mut omitted = Vec::new();
        for (v, &color) in (0..).zip(colors) {
            columns
                .get_mut(color as usize)
                .map_or(&mut omitted, |column| &mut column.members)
                .push(v);
        }
        if !omitted.is_empty() {
            let load = format!("{} in all", omitted.len());
            columns.push(Column {
                title: "left out".into(),
                load,
                fullness: None,
                members: omitted,
            });
        }
        let mut is_clashing = vec![false; colors.len()];
        plan.clashing.iter().for_each(|&v| is_clashing[v as usize] = true);
        Columns { snapshot, marks, columns, is_clashing }
    }

    fn label(&self, v: Vertex) -> String {
        let mark = if self.is_clashing[v as usize] { " (clash)" } else { "" };
        shortened(&self.snapshot.name(v).text()) + mark
    }

    fn column(&self, f: &mut Formatter, column: &Column, [width, height]: [f64; 2]) -> fmt::Result {
        let ink = if column.fullness.is_some() { TEXT_COLOR } else { ALERT_COLOR };
        let (title, short) = (xml_escaped(&column.title), shortened(&column.title));
        writeln!(f, r##"<rect width="{width:.1}" height="{height:.1}" rx="4" fill="#f3f5f7"/>"##)?;
        writeln!(
            f,
            r#"<text x="8" y="18" font-weight="bold" fill="{ink}"><title>{title}</title>{}</text>"#,
            xml_escaped(&short)
        )?;
        writeln!(f, r#"<text x="8" y="34" fill="{SUBTITLE_COLOR}">{}</text>"#, column.load)?;
        let bars =
            column.fullness.map(|fullness| [(1.0, "#d3d9df"), (fullness, Style::CHOSEN.fill)]);
        for (share, fill) in bars.into_iter().flatten() {
            writeln!(
                f,
                r#"<rect x="8" y="40" width="{:.1}" height="5" fill="{fill}"/>"#,
                share * (width - 16.0)
            )?;
        }
        for (line, &v) in column.members.iter().enumerate() {
            let ink = if self.is_clashing[v as usize] { ALERT_COLOR } else { ink };
            let is_reason = self.marks.reason.binary_search(&v).is_ok();
            let style =
                if is_reason { r#" class="reason" text-decoration="underline""# } else { "" };
            writeln!(
                f,
                r#"<text x="8" y="{:.1}" fill="{ink}"{style}><title>{}, weight {}</title>{}</text>"#,
                HEAD + LINE * line as f64,
                xml_escaped(&self.snapshot.name(v).text()),
                self.snapshot.given_weights[v as usize],
                xml_escaped(&self.label(v))
            )?;
        }
        Ok(())
    }
}

impl fmt::Display for Columns<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let heads =
            self.columns.iter().flat_map(|column| [shortened(&column.title), column.load.clone()]);
        let texts = heads.chain(self.snapshot.csr.vertices().map(|v| self.label(v)));
        let width = 16.0
            + texts.map(|text| text_width(&text, TEXT_SIZE * BOLD_WIDENING)).fold(40.0, f64::max);
        let across = ((MAX_WIDTH / (width + GAP)) as usize).min(self.columns.len()).max(1);
        let height = |band: &[Column]| {
            HEAD + LINE * band.iter().map(|it| it.members.len()).max().unwrap_or(0) as f64 - 6.0
        };
        let (caption, mut top) = (&self.marks.caption, MARGIN + 32.0);
        let inner =
            (across as f64 * (width + GAP) - GAP).max(text_width(caption, 19.0 * BOLD_WIDENING));
        let bands: f64 = self.columns.chunks(across).map(|band| height(band) + GAP).sum();
        open_svg(f, caption, [(inner + 2.0 * MARGIN).ceil(), (top + bands - GAP + MARGIN).ceil()])?;
        writeln!(
            f,
            r#"<text x="{MARGIN}" y="{}" font-size="19" font-weight="bold" fill="{TEXT_COLOR}">{}</text>"#,
            MARGIN + 14.0,
            xml_escaped(caption)
        )?;
        for band in self.columns.chunks(across) {
            for (place, column) in band.iter().enumerate() {
                let left = MARGIN + place as f64 * (width + GAP);
                writeln!(
                    f,
                    r#"<g class="column" transform="translate({left:.1} {top:.1})" font-size="{TEXT_SIZE}">"#
                )?;
                self.column(f, column, [width, height(band)])?;
                writeln!(f, "</g>")?;
            }
            top += height(band) + GAP;
        }
        writeln!(f, "</svg>")
    }
}
