//! `nearopt verify`.

use std::io::Read;
use std::path::{Path, PathBuf};

use clap::Args;
use serde::Deserialize;

use super::Exit;
use super::arguments::choice;
use super::input::Input;
use super::output;
use crate::graph::Name;
use crate::limits::Limits;
use crate::problems::Problem;
use crate::server::Error;
use crate::server::methods::export::title;
use crate::server::methods::verify::verify;
use crate::server::wire::{Choice, GivenSolution};
use crate::session::Proposal;

#[derive(Args)]
pub struct Verify {
    #[command(flatten)]
    input: Input,
    /// What `solve --json` prints, its `solution` alone, or a cover in PACE format; - reads
    /// standard input
    solution: PathBuf,
    /// What the solution is meant to be [default: what the solution says]
    #[arg(short, long, value_parser = choice::<Problem>())]
    problem: Option<Problem>,
    /// For connected-vertex-cover: it need only be connected within each component
    #[arg(long)]
    per_component: bool,
    /// Print the result as the protocol gives it
    #[arg(long)]
    json: bool,
}

impl Verify {
    pub fn run(self, limits: &Limits) -> Result<Exit, Error> {
        if self.solution == Path::new("-") && self.input.file == self.solution {
            return Err(Error::invalid_param("SOLUTION", "only one file can be standard input"));
        }
        let (problem, proposal) = read_solution(&self.solution, self.problem, limits)
            .map_err(|error| error.at(self.solution.display()))?;
        let result = verify(&self.input.read(limits)?, problem, self.per_component, &proposal)?;
        let name = title(problem).to_lowercase();
        output::print(|out| match &result.violation {
            _ if self.json => output::json(&result, out),
            None => Ok(writeln!(out, "A valid {name}, of value {}.", result.value)?),
            Some(violation) => Ok(writeln!(out, "Not a valid {name}: {}.", violation.message)?),
        })?;
        Ok(if result.valid { Exit::Success } else { Exit::Negative })
    }
}

#[derive(Deserialize)]
struct SavedResult {
    problem: Option<Choice<Problem>>,
    solution: Option<GivenSolution>,
}

fn read_solution(
    path: &Path,
    problem: Option<Problem>,
    limits: &Limits,
) -> Result<(Problem, Proposal), Error> {
    let text = read_text(path, limits.unpacked_bytes).map_err(|error| {
        Error::failed(
            "io",
            format!("cannot read it: {error}; check the path, and that it is UTF-8"),
        )
    })?;
    let text = text.trim_start_matches('\u{feff}');
    let (stated, solution) = if text.trim_start().starts_with('{') {
        let malformed = |error| Error::failed("parse", format!("not a solution: {error}"));
        let saved: SavedResult = serde_json::from_str(text).map_err(malformed)?;
        let solution = saved.solution.map_or_else(|| serde_json::from_str(text), Ok);
        (saved.problem.map(|problem| problem.0), solution.map_err(malformed)?)
    } else {
        (Some(Problem::VertexCover), GivenSolution::of_vertices(read_pace(text)?))
    };
    let unsaid = || Error::invalid_param("--problem", "the solution does not say, so give it");
    let problem = problem.or(stated).ok_or_else(unsaid)?;
    Ok((problem, solution.for_problem(problem)?))
}

fn read_text(path: &Path, most_bytes: u64) -> std::io::Result<String> {
    let source: Box<dyn Read> = match path.to_str() {
        Some("-") => Box::new(std::io::stdin()),
        _ => Box::new(std::fs::File::open(path)?),
    };
    let text = std::io::read_to_string(source.take(most_bytes.saturating_add(1)))?;
    if text.len() as u64 > most_bytes {
        Err(std::io::ErrorKind::FileTooLarge.into())
    } else {
        Ok(text)
    }
}

/// `s vc VERTICES SIZE`, then a vertex on each line; lines that start with `c` are comments.
fn read_pace(text: &str) -> Result<Vec<Name>, Error> {
    let (mut declared, mut cover) = (None, Vec::new());
    let lines = text.split(if text.contains('\n') { '\n' } else { '\r' });
    for (number, line) in (1..).zip(lines) {
        match (&line.split_whitespace().collect::<Vec<_>>()[..], &declared) {
            ([] | ["c", ..], _) => {}
            (["s", "vc", _, size], None) => declared = Some((number, size.parse::<usize>().ok())),
            ([vertex], Some(_)) => cover.push(Name::from_word(vertex)),
            _ => {
                return Err(not_pace(
                    number,
                    "expected JSON, or `s vc N K` and then a vertex a line",
                ));
            }
        }
    }
    match declared {
        Some((_, size)) if size == Some(cover.len()) => Ok(cover),
        Some((number, _)) => Err(not_pace(number, "the size is not the number of vertices listed")),
        None => Err(not_pace(1, "the file holds no solution")),
    }
}

fn not_pace(line: u64, fault: &str) -> Error {
    Error::failed("parse", format!("line {line}: {fault}"))
}
