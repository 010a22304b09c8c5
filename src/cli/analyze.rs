//! `nearopt analyze`.

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::exit::Exit;
use super::files::{Destination, Files};
use super::output::{self, abridged};
use super::signals::{exit_after, interruptible};
use super::terminal::{Activity, warn, warnings};
use crate::api::{
    self, Adjacency, AnalyzeOptions, AnalyzeProgress, Class, ClassAnalysis, Error, FileRole,
    Guarantee, Named, Problem, Settings, Shape, Snapshot,
};
use crate::jobs::{Form, Input, choice, duration};

#[derive(Args)]
pub struct Analyze {
    /// The classes to look at [default: all]
    #[arg(short, long, value_delimiter = ',', value_parser = choice::<Class>())]
    class: Vec<Class>,
    /// Let k be a weight, rather than a number of vertices
    #[arg(long)]
    weighted: bool,
    /// Stop after this long: 500ms, 2s, 10m
    #[arg(short, long, value_name = "TIME", value_parser = duration)]
    time_limit: Option<Duration>,
    /// Print the result as the protocol gives it, in place of the table
    #[arg(long)]
    json: bool,
    /// Also write the result, or a modulator, to a file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The form of the output [default: by its extension, or else json]. A list or a table holds the
    /// modulator of the one class, and a picture the smallest modulator
    #[arg(long, value_name = "FORM")]
    output_format: Option<Form>,
    #[command(flatten)]
    input: Input,
    /// Further files of the same graph
    #[arg(value_name = "FILE")]
    more: Vec<PathBuf>,
}

impl Analyze {
    pub fn run(mut self, settings: &Settings) -> Result<Exit, Error> {
        self.input.also.append(&mut self.more);
        let output = self.output.or(self.output_format.map(|_| "-".into()));
        let mut files = Files::reading(self.input.files(), settings)?;
        let destination =
            output.map(|path| files.output("--output", path, FileRole::Output, &[])).transpose()?;
        let classes = if self.class.is_empty() { Class::all() } else { self.class };
        let has_one_class = classes.iter().all(|&class| class == classes[0]);
        let form = choose_form(self.output_format, destination.as_ref(), has_one_class)?;
        let snapshot = self.input.read(settings)?;
        form.admit(&snapshot, false)?;
        let was_directed = warnings().iter().any(|warning| warning.kind == "directed");
        if was_directed && classes.contains(&Class::Forest) {
            let message = "the file is directed, but forest is about cycles with directions ignored. \
                           It does not find the fewest vertices that break the directed cycles: it \
                           misses a cycle of two vertices, and may blame a graph that has none";
            warn("directedCycles", message);
        }
        let options = AnalyzeOptions { classes, weighted: self.weighted };
        let activity = Activity::start("analysing", self.time_limit);
        let (control, label) = (interruptible(self.time_limit), activity.label());
        let result = api::analyze(&snapshot, &options, &control, &|progress| {
            let AnalyzeProgress { class, lower, upper, .. } = progress;
            label
                .iter()
                .for_each(|label| label(format!("{}: k is {lower} to {upper}", class.name())));
        });
        drop(activity);
        let nearest = result.classes.iter().min_by_key(|class| class.upper.units);
        let nearest = nearest.expect("there is a class");
        let saved = destination.as_ref().map_or(Ok(()), |destination| {
            destination.save(|out| match form {
                Form::Json => output::json(&result, out),
                Form::List => api::write_list(nearest.modulator.iter().map(|id| &id.0), out),
                _ => form.write_marks(&snapshot, &api::mark_modulator(&snapshot, nearest), out),
            })
        });
        if !files.is_stdout_taken() {
            // A result that could not be saved is printed whole, so that a long search is not lost.
            output::print(|out| match self.json || saved.is_err() {
                true => output::json(&result, out),
                false => tabulate(&snapshot, &result.classes, self.weighted, out),
            })?;
        }
        saved.map(|()| exit_after(&control))
    }
}

/// Refuses a named form that does not suit. If only the extension asked for it, JSON stands in.
fn choose_form(
    named: Option<Form>,
    destination: Option<&Destination>,
    has_one_class: bool,
) -> Result<Form, Error> {
    let form = named.or_else(|| destination.map(|to| Form::of(&to.given))).unwrap_or(Form::Json);
    let advice = match form {
        Form::Rows | Form::Displaced => "that form is for solve; use list, csv or json",
        Form::Pace => "pace is for covers; use list, csv or json",
        Form::List | Form::Csv | Form::Tsv if !has_one_class => {
            "a list or a table holds one modulator; choose its class with --class"
        }
        _ => return Ok(form),
    };
    if named.is_some() {
        return Err(Error::invalid("--output-format", advice));
    }
    warn("writtenAsJson", format!("the output is written as JSON, because {advice}"));
    Ok(Form::Json)
}

/// A guarantee says little if its error can pass the largest value of a solution over this.
const LARGE_ERROR_DIVISOR: u64 = 10;

/// The most that any sensible solution's value can be.
fn largest_value(snapshot: &Snapshot, problem: Problem, weighted: bool) -> u64 {
    let graph = &snapshot.csr;
    match problem.spec().shape {
        Shape::Vertices if weighted => graph.total_weight(),
        Shape::Vertices => graph.vertex_count() as u64,
        Shape::Colors => graph.vertices().map(|v| graph.degree(v) as u64 + 1).max().unwrap_or(0),
        Shape::Triangles => graph.vertex_count() as u64 / 3,
    }
}

fn tabulate(
    snapshot: &Snapshot,
    rows: &[ClassAnalysis],
    weighted: bool,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let least = if weighted { "least weight" } else { "fewest vertices" };
    writeln!(out, "A graph with {}.", output::size_of(snapshot))?;
    writeln!(out, "k is the {least} whose deletion leaves a graph of the class.\n")?;
    writeln!(out, "{:<10} {:<7} {:<18} to blame", "class", "member", "k")?;
    for row in rows {
        let member = row.member.map_or("?", |member| if member { "yes" } else { "no" });
        let ClassAnalysis { lower, upper, .. } = row;
        let k = if lower == upper { lower.to_string() } else { format!("{lower} to {upper}") };
        let blamed = abridged(row.modulator.iter().map(|id| id.0.text().into()), 28);
        let line = format!("{:<10} {member:<7} {k:<18} {blamed}", row.class.0.name());
        writeln!(out, "{}", line.trim_end())?;
    }
    let has_unit_weights = snapshot.given_weights.iter().all(|&weight| weight == 1.0);
    let mut heading = "\nThe tightest guarantee of the form OPT +/- k for each problem:\n";
    let mut has_large_k = false;
    // A guarantee's k is a weight for some problems and a count for the others.
    for problem in
        Problem::ALL.iter().copied().filter(|p| has_unit_weights || p.is_weighted() == weighted)
    {
        let additive = rows.iter().filter_map(|row| {
            let guarantee = problem.guarantee(row.class.0, snapshot.csr.has_equal_weights())?;
            (guarantee.ratio_halves == 2).then_some((guarantee, row))
        });
        let error =
            |(guarantee, row): &(Guarantee, &ClassAnalysis)| guarantee.factor * row.upper.units;
        let Some(tightest @ (guarantee, row)) = additive.min_by_key(error) else { continue };
        let is_large = row.modulator.len() > 2
            && LARGE_ERROR_DIVISOR * error(&tightest) > largest_value(snapshot, problem, weighted);
        has_large_k |= is_large;
        writeln!(
            out,
            "{heading}  {:<23} {} by {}, with k at most {}{}",
            problem.spec().title,
            guarantee.formula(),
            guarantee.class.name(),
            row.upper,
            if is_large { " *" } else { "" }
        )?;
        heading = "";
    }
    if has_large_k {
        writeln!(
            out,
            "\n* This k is too large for the guarantee to say much. `nearopt solve` also"
        )?;
        writeln!(out, "  proves a bound on OPT, which is usually far closer.")?;
    }
    Ok(())
}
