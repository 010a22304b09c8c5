//! What a job may ask of its result: a form, and goals to meet.

use std::str::FromStr;

use clap::ValueEnum;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Form {
    /// The whole result, as --json prints it
    Json,
    /// A table with a row for each vertex (.csv)
    Csv,
    /// The same table, with tabs (.tsv)
    Tsv,
    /// The chosen vertices, one a line
    List,
    /// The table of items: a set's rows, or all rows with one more column
    Rows,
    /// A table of what an independent set leaves out, and the kept neighbour that displaced each
    Displaced,
    /// The PACE challenge's format for covers (.vc, .sol)
    Pace,
    /// A picture with the solution marked (.svg)
    Svg,
    /// The graph with the solution marked, for Graphviz (.dot, .gv)
    Dot,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Requirement {
    Optimal,
    /// The answer fits within the colours that were allowed.
    Complete,
    /// The greatest gap, in percent.
    Gap(f64),
}

impl FromStr for Requirement {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let percent = || text.strip_prefix("gap=")?.strip_suffix('%')?.parse().ok();
        match text {
            "optimal" => Ok(Requirement::Optimal),
            "complete" => Ok(Requirement::Complete),
            _ => (percent().filter(|percent| (0.0..=100.0).contains(percent)))
                .map(Requirement::Gap)
                .ok_or("give optimal, complete, or a gap in percent, such as gap=1%"),
        }
    }
}
