//! For an editor: tables read with their positions, and a solution in a table that is being typed.

use std::path::Path;
use std::sync::Arc;

use super::pins_table::split_rule;
use super::{Error, ErrorKind, VerifyResult, Violation, Warning, read_solution, verify};
use crate::formats::{self, Contents, NameKind, Positions, Source, SourceMap, VertexTable};
use crate::graph::{Name, Snapshot};
use crate::limits::Limits;
use crate::problems::{Overflow, Palette, Problem, ProblemOptions, Shape};
use crate::session::NamedStart;

/// A file that is no graph, as `map` has it. Reading a table from it records its positions there.
pub fn read_mapped<'a>(
    path: &'a Path,
    map: &SourceMap,
    limits: &Limits,
) -> Result<(Contents<'a>, Vec<Warning>), Error> {
    let (mut warnings, map) = (Vec::new(), Some(map.clone()));
    let contents = formats::read_contents(Source::Path(path), map, limits, &mut warnings)?;
    Ok((contents, Warning::list(warnings)))
}

/// Adds the names that stand among the values of an assignment's plan or pins: its colours, and the
/// vertices after `with` and `after`.
pub fn mention_values(positions: &mut Positions, palette: &Palette) {
    positions.mention_values(|cell| match split_rule(cell, palette) {
        ("with" | "after", vertex) => Some((NameKind::Vertex, vertex)),
        (_, color) => {
            let is_number = palette.names().is_none() && color.parse::<u32>().is_ok();
            (is_number || palette.find_name(color).is_some()).then_some((NameKind::Color, color))
        }
    });
}

/// Whether a cell of an assignment's pins gives the vertex its colour, rather than a rule.
pub fn is_color_pin(cell: &str, palette: &Palette) -> bool {
    split_rule(cell, palette).0.is_empty()
}

/// The heading of the column in which a table of results has a solution of this shape.
pub fn heading_of(shape: Shape) -> &'static str {
    match shape {
        Shape::Vertices => "chosen",
        Shape::Colors => "color",
        Shape::Triangles => "triangle",
    }
}

pub struct CheckedPlan {
    pub start: Arc<NamedStart>,
    pub verdict: VerifyResult,
    /// The clashes that `overflow` allows, told as the violations that they would otherwise be.
    pub allowed_clashes: Vec<Violation>,
}

/// Reads and checks a table with a row for each vertex. Rows that name no vertex of the graph are
/// passed over.
pub fn check_plan(
    contents: &Contents,
    snapshot: &Snapshot,
    problem: Problem,
    options: &ProblemOptions,
) -> Result<CheckedPlan, Error> {
    let heading = heading_of(problem.spec().shape);
    let is_number = |cell: &str| VertexTable::whole_number(cell).is_some();
    let is_table = match problem.spec().shape {
        Shape::Colors if options.colors.is_some() => true,
        Shape::Colors => {
            let headed = VertexTable::find(contents, &[heading, "colour"]);
            headed.or_else(|| VertexTable::of_colors(contents, is_number)).is_some()
        }
        _ => VertexTable::find(contents, &[heading]).is_some(),
    };
    if !is_table {
        let message = format!("expected a header with the columns `vertex` and `{heading}`");
        return Err(Error::new(ErrorKind::Parse, message));
    }
    let (_, mut given) = read_solution(contents, Some(problem), options)?;
    let is_known = |name: &Name| snapshot.find(name).is_some();
    given.vertices.iter_mut().for_each(|all| all.retain(|id| is_known(&id.0)));
    given.colors.iter_mut().for_each(|all| all.retain(|(id, _)| is_known(&id.0)));
    given
        .triangles
        .iter_mut()
        .for_each(|all| all.retain(|ids| ids.iter().all(|id| is_known(&id.0))));
    let solution = given.clone().for_problem(problem, options)?;
    let mut allowed_clashes = Vec::new();
    if options.allows_clashes() {
        let strict = ProblemOptions { overflow: Some(Overflow::Omit), ..options.clone() };
        allowed_clashes = verify(snapshot, problem, strict, &solution)?.violations;
        allowed_clashes.retain(|violation| violation.kind == "sameColor");
    }
    let verdict = verify(snapshot, problem, options.clone(), &solution)?;
    Ok(CheckedPlan { start: given.into_start(problem, options)?, verdict, allowed_clashes })
}
