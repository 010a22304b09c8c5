//! For an editor: tables read with their positions, and a solution in a table that is being typed.

use std::path::Path;
use std::sync::Arc;

use super::{Error, ErrorKind, VerifyResult, Warning, read_solution, verify};
use crate::formats::{self, Contents, Source, SourceMap, VertexTable};
use crate::graph::{Name, Snapshot};
use crate::limits::Limits;
use crate::problems::{Problem, ProblemOptions, Shape};
use crate::session::Item;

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

/// The heading of the column in which a table of results has a solution of this shape.
pub fn heading_of(shape: Shape) -> &'static str {
    match shape {
        Shape::Vertices => "chosen",
        Shape::Colors => "color",
        Shape::Triangles => "triangle",
    }
}

/// The solution in a table with a row for each vertex, and the checker's verdict on it. Rows that
/// name no vertex of the graph are passed over.
pub fn check_plan(
    contents: &Contents,
    snapshot: &Snapshot,
    problem: Problem,
    options: ProblemOptions,
) -> Result<(Arc<[Item]>, VerifyResult), Error> {
    let heading = heading_of(problem.spec().shape);
    let other_spelling = if heading == "color" { "colour" } else { heading };
    if VertexTable::find(contents, &[heading, other_spelling]).is_none() {
        let message = format!("expected a header with the columns `vertex` and `{heading}`");
        return Err(Error::new(ErrorKind::Parse, message));
    }
    let (_, mut solution) = read_solution(contents, Some(problem), &options)?;
    let is_known = |name: &Name| snapshot.find(name).is_some();
    solution.vertices.iter_mut().for_each(|all| all.retain(|id| is_known(&id.0)));
    solution.colors.iter_mut().for_each(|all| all.retain(|(id, _)| is_known(&id.0)));
    solution
        .triangles
        .iter_mut()
        .for_each(|all| all.retain(|ids| ids.iter().all(|id| is_known(&id.0))));
    let verdict = verify(
        snapshot,
        problem,
        options.clone(),
        &solution.clone().for_problem(problem, &options)?,
    )?;
    Ok((solution.into_start(problem, &options)?.items[..].into(), verdict))
}
