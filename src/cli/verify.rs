//! `nearopt verify`.

use std::path::PathBuf;

use clap::Args;

use super::exit::Exit;
use super::{output, solution_files};
use crate::api::{self, Error, Problem, Settings};
use crate::jobs::{Input, ProblemFlags, choice};

/// The most violations that are printed for a person.
const MAX_PRINTED: usize = 20;

#[derive(Args)]
pub struct Verify {
    #[command(flatten)]
    input: Input,
    /// What `solve --json` prints, its `solution` alone, a table or list that `solve` wrote, or a
    /// cover in PACE format; - reads standard input
    solution: PathBuf,
    /// What the solution is meant to be [default: what the solution says]
    #[arg(short, long, value_parser = choice::<Problem>())]
    problem: Option<Problem>,
    /// Check these pins too: a table headed vertex,pin
    #[arg(long, value_name = "FILE")]
    pins: Option<PathBuf>,
    /// Print the result as the protocol gives it
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    problem_flags: ProblemFlags,
}

impl Verify {
    pub fn run(self, settings: &Settings) -> Result<Exit, Error> {
        let files = [
            Some(&self.input.file),
            Some(&self.solution),
            self.pins.as_ref(),
            self.problem_flags.colors_path.as_ref(),
        ];
        solution_files::at_most_one_stdin(files)?;
        let options =
            self.problem_flags.options(solution_files::read_colors(&self.problem_flags, settings)?);
        let expected = self.problem.or(options.colors.as_ref().map(|_| Problem::Assignment));
        let (problem, solution) = solution_files::parse(&self.solution, settings, |text| {
            let (stated, solution) = api::read_solution(text, expected, &options)?;
            let unsaid = || Error::invalid("--problem", "the solution does not say, so give it");
            let problem = expected.or(stated).ok_or_else(unsaid)?;
            Ok((problem, solution.for_problem(problem, &options)?))
        })?;
        let mut snapshot = self.input.read(settings)?;
        if let Some(path) = &self.pins {
            solution_files::read_pins(path, (problem, &options), &mut snapshot, settings)?;
        }
        let result = api::verify(&snapshot, problem, options, &solution)?;
        let name = problem.spec().title.to_lowercase();
        output::print(|out| match &result.violation {
            _ if self.json => output::json(&result, out),
            None => Ok(writeln!(out, "A valid {name}, of value {}.", result.value)?),
            Some(first) => {
                writeln!(out, "Not a valid {name}: {}.", first.message)?;
                let shown = &result.violations[..result.violations.len().min(MAX_PRINTED)];
                for violation in &shown[1..] {
                    writeln!(out, "Also, {}.", violation.message)?;
                }
                match result.violation_count - shown.len() as u64 {
                    0 => Ok(()),
                    more => Ok(writeln!(out, "And {more} more; --json lists up to 10,000.")?),
                }
            }
        })?;
        Ok(if result.valid { Exit::Success } else { Exit::Negative })
    }
}
