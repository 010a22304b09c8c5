//! Writing a graph as a file or a picture, with a solution or a modulator marked on it.

use std::io::Write;
use std::path::Path;

use super::{ClassAnalysis, Error, Named, SolveResult, Warning};
use crate::control::Control;
use crate::drawing;
use crate::formats::{self, Format, Marked, Marking, PlanMarks};
use crate::graph::{Name, Snapshot, Vertex};
use crate::problems::{NO_COLOR, Shape};
use crate::session::Item;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExportFormat {
    File(Format),
    Svg,
}

impl Named for ExportFormat {
    const TYPE_NAME: &'static str = "ExportFormat";

    fn all() -> Vec<Self> {
        let writable = Format::all().into_iter().filter(|format| format.is_writable());
        writable.map(ExportFormat::File).chain([ExportFormat::Svg]).collect()
    }

    fn name(self) -> &'static str {
        match self {
            ExportFormat::File(format) => format.name(),
            ExportFormat::Svg => "svg",
        }
    }
}

impl ExportFormat {
    /// The format that a file's extension asks for.
    pub fn from_path(path: &Path) -> Option<Self> {
        if formats::plain_extension(path).is_some_and(|extension| extension == "svg") {
            return Some(ExportFormat::Svg);
        }
        Format::from_path(path).map(ExportFormat::File).filter(|own| Self::all().contains(own))
    }

    /// Refuses a graph that is too large for the format, before any work on what is to be marked.
    pub fn admit(self, vertices: usize, edges: usize) -> Result<(), Error> {
        match self {
            ExportFormat::Svg => Ok(drawing::admit(vertices, edges)?),
            ExportFormat::File(_) => Ok(()),
        }
    }
}

/// Writes the graph, and says what the format could not hold.
pub fn export(
    snapshot: &Snapshot,
    format: ExportFormat,
    marks: Option<&Marking>,
    control: &Control,
    out: &mut dyn Write,
) -> Result<Vec<Warning>, Error> {
    let mut warnings = match format {
        ExportFormat::File(format) => Warning::list(formats::write(snapshot, format, marks, out)?),
        ExportFormat::Svg => {
            out.write_all(drawing::svg(snapshot, marks, control)?.as_bytes())?;
            Vec::new()
        }
    };
    // A picture is not expected to hold costs.
    let costs = if format == ExportFormat::Svg { 0 } else { snapshot.groups.own_costs().count() };
    let losses =
        [("pinsDropped", "pins", snapshot.pins.count()), ("costsDropped", "edge costs", costs)];
    for (kind, what, count) in losses.into_iter().filter(|&(.., count)| count > 0) {
        let message = format!("{} cannot hold {what}, which were left out: {count}", format.name());
        warnings.push(Warning { kind, message: message.into(), count: Some(count as u64) });
    }
    Ok(warnings)
}

/// The marks for a whole solution of the version in `snapshot`.
pub fn mark_solution(snapshot: &Snapshot, result: &SolveResult) -> Marking {
    let find = |name: &Name| vertex_named(snapshot, name);
    let (mut vertices, mut triangles) = (Vec::new(), Vec::new());
    let mut colors = vec![NO_COLOR; snapshot.slots.len()];
    for item in result.items() {
        match item {
            Item::Vertex(name) => vertices.push(find(name)),
            Item::Colored(name, color) => colors[find(name) as usize] = *color,
            Item::Triangle(corners) => triangles.push(corners.each_ref().map(find)),
        }
    }
    let spec = result.problem.0.spec();
    let marked = match spec.shape {
        Shape::Vertices => Marked::Vertices { title: spec.noun.into(), vertices },
        Shape::Colors => Marked::Colors(colors),
        Shape::Triangles => Marked::Triangles(triangles),
    };
    let proof = if result.optimal { "optimal".into() } else { format!("bound {}", result.bound) };
    let mut reason: Vec<Vertex> =
        result.reason.iter().flat_map(|reason| &reason.vertices).map(|id| find(&id.0)).collect();
    reason.sort_unstable();
    let rings = if reason.is_empty() {
        ""
    } else if result.plan.is_some() {
        "; the marked vertices show why"
    } else {
        "; the ringed vertices show why"
    };
    let what = match result.plan.as_ref().map(|plan| (&plan.omitted, &plan.clashes)) {
        Some((_, Some(_))) => "cost of clashes ",
        Some((Some(_), None)) => "weight left out ",
        _ => "",
    };
    let plan = result.plan.as_ref().map(|plan| PlanMarks {
        names: plan.color_names.clone(),
        loads: plan.loads.iter().map(|load| load.number()).collect(),
        capacities: (0..plan.loads.len())
            .map(|color| Some(result.options.capacity_of(color)?.number()))
            .collect(),
        clashing: plan
            .clashes
            .iter()
            .flatten()
            .flat_map(|(u, v, _)| [find(&u.0), find(&v.0)])
            .collect(),
    });
    Marking {
        caption: format!("{}: {what}{} ({proof}{rings})", spec.title, result.value),
        marked,
        reason,
        plan,
    }
}

/// The marks for a modulator of the version in `snapshot`.
pub fn mark_modulator(snapshot: &Snapshot, analysis: &ClassAnalysis) -> Marking {
    let ClassAnalysis { class, modulator, .. } = analysis;
    let vertices = modulator.iter().map(|id| vertex_named(snapshot, &id.0)).collect();
    Marking {
        caption: format!("Modulator to the class {}: size {}", class.0.name(), modulator.len()),
        marked: Marked::Vertices { title: "modulator".into(), vertices },
        reason: Vec::new(),
        plan: None,
    }
}

fn vertex_named(snapshot: &Snapshot, name: &Name) -> Vertex {
    snapshot.find(name).expect("the result is of this version")
}
