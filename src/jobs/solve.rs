//! The flags of `solve`. Each is also a key of a job, and one that takes a `PathBuf` is a file
//! that starts at the job's folder.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::{Form, Input, ProblemFlags, Requirement, choice, duration};
use crate::api::{AlgorithmName, Class, Name, Palette, Problem, Repair, SolveOptions};

const RESULT: &str = "The result";
const CHANGES: &str = "When plans change";
const SEARCH: &str = "The search";

#[derive(Args, Clone)]
pub struct Solve {
    /// What to find
    #[arg(short, long, value_parser = choice::<Problem>())]
    pub problem: Problem,
    /// Keep improving for this long, or until optimal: 500ms, 2s, 10m [default: a fixed amount of
    /// work, with the same answer on any machine]
    #[arg(short, long, value_name = "TIME", value_parser = duration)]
    pub time_limit: Option<Duration>,
    /// Write the solution to this file; - is standard output
    #[arg(short, long, help_heading = RESULT, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The form of the output [default: by its extension, or else json]
    #[arg(long, help_heading = RESULT, value_name = "FORM")]
    pub output_format: Option<Form>,
    /// Print the whole result as JSON, in place of the summary
    #[arg(long, help_heading = RESULT)]
    pub json: bool,
    /// Exit with 6 unless the answer is optimal, complete (within --max-colors, or with nothing left out and no clash), or as near as gap=1%
    #[arg(long, help_heading = RESULT, value_name = "GOAL", value_delimiter = ',')]
    pub require: Vec<Requirement>,
    /// Say why no solution beats the bound
    #[arg(long, help_heading = RESULT)]
    pub explain: bool,
    /// List every guarantee in the summary
    #[arg(long, help_heading = RESULT)]
    pub guarantees: bool,
    /// Write a proof of the bound to this file, for protocol/check.py to check
    #[arg(long, help_heading = RESULT, value_name = "FILE")]
    pub certificate: Option<PathBuf>,
    /// How long to search for that proof [default: a fixed amount of work]
    #[arg(long, help_heading = RESULT, value_name = "TIME", value_parser = duration)]
    #[arg(requires = "certificate")]
    pub certificate_time_limit: Option<Duration>,
    /// Choices to hold fixed: a table headed vertex,pin, whose pins read in, out, 2 or not 0 4; for
    /// assignment, as in Mon, only Mon, not Mon, with Physics or after Theory
    #[arg(long, help_heading = CHANGES, value_name = "FILE")]
    pub pins: Option<PathBuf>,
    /// Go on from an earlier solution, which may be invalid or incomplete by now: a saved result,
    /// a table or a list
    #[arg(long, help_heading = CHANGES, value_name = "FILE")]
    pub start: Option<PathBuf>,
    /// Save the graph with its groups, its pins and this result, as a session that every command
    /// reads in place of a graph. It may replace the session that is read
    #[arg(long, help_heading = CHANGES, value_name = "FILE")]
    pub save: Option<PathBuf>,
    /// How to treat the start. stable moves as few vertices as it can; the others improve it
    #[arg(long, help_heading = CHANGES, default_value = "best", value_parser = choice::<Repair>())]
    pub repair: Repair,
    /// auto has every guarantee at once; epa is the algorithm for one class alone; exact searches
    /// until it has a proof
    #[arg(short, long, help_heading = SEARCH, default_value = "auto")]
    #[arg(value_parser = choice::<AlgorithmName>())]
    pub algorithm: AlgorithmName,
    /// The class for epa and structural-rounding
    #[arg(short, long, help_heading = SEARCH, value_parser = choice::<Class>())]
    pub class: Option<Class>,
    /// For structural-rounding: vertices whose deletion leaves a graph of the class
    #[arg(long, help_heading = SEARCH, value_name = "ID,...", value_delimiter = ',')]
    pub modulator: Option<Vec<String>>,
    /// Varies the search
    #[arg(long, help_heading = SEARCH, default_value_t = 0, allow_negative_numbers = true)]
    pub seed: i128,
    /// For timed and exact solves [default: the number of cores, up to 4]
    #[arg(long, help_heading = SEARCH, value_name = "N")]
    pub threads: Option<u32>,
    #[command(flatten)]
    pub problem_flags: ProblemFlags,
    #[command(flatten)]
    pub input: Input,
}

impl Solve {
    /// Without the start, which is in a file. `colors` are those of `--colors-path`.
    pub fn options(&self, colors: Option<Palette>) -> SolveOptions {
        SolveOptions {
            repair: self.repair,
            algorithm: self.algorithm,
            class: self.class,
            modulator: self.modulator.as_ref().map(|ids| {
                ids.iter().filter(|id| !id.is_empty()).map(|id| Name::from_word(id)).collect()
            }),
            time_limit: self.time_limit,
            seed: self.seed as u64,
            options: self.problem_flags.options(colors),
            threads: self.threads,
            ..SolveOptions::new(self.problem)
        }
    }
}
