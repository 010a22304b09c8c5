//! `nearopt solve`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueEnum};

use super::Exit;
use super::arguments::{choice, duration};
use super::input::Input;
use super::output::{self, abridged, counted};
use super::terminal::{Activity, exit_after, interruptible};
use crate::classes::Class;
use crate::formats::Format;
use crate::graph::{Name, Snapshot};
use crate::limits::Limits;
use crate::problems::Problem;
use crate::server::Error;
use crate::server::methods::export::{Target, mark_solution, title};
use crate::server::methods::solve::{AlgorithmName, Record, SolveOptions};
use crate::server::wire::{Amount, Outcome, SolveResult};
use crate::session::{Answer, Item, Query};

#[derive(Args)]
pub struct Solve {
    /// What to find
    #[arg(short, long, value_parser = choice::<Problem>())]
    problem: Problem,
    /// Keep improving for this long, or until optimal: 500ms, 2s, 10m [default: a fixed amount of
    /// work, with the same answer on any machine]
    #[arg(short, long, value_name = "TIME", value_parser = duration)]
    time_limit: Option<Duration>,
    /// auto has every guarantee at once; epa is the algorithm for one class alone; exact searches
    /// until it has a proof
    #[arg(short, long, default_value = "auto", value_parser = choice::<AlgorithmName>())]
    algorithm: AlgorithmName,
    /// The class for epa and structural-rounding
    #[arg(short, long, value_parser = choice::<Class>())]
    class: Option<Class>,
    /// For structural-rounding: vertices whose deletion leaves a graph of the class
    #[arg(long, value_name = "ID,...", value_delimiter = ',')]
    modulator: Option<Vec<String>>,
    /// For connected-vertex-cover: one connected cover in each component
    #[arg(long)]
    per_component: bool,
    /// For coloring: stop as soon as it is known whether this many colours will do
    #[arg(long, value_name = "N")]
    max_colors: Option<u32>,
    /// Varies the search
    #[arg(long, default_value_t = 0, allow_negative_numbers = true)]
    seed: i128,
    /// For timed and exact solves [default: the number of cores, up to 4]
    #[arg(long, value_name = "N")]
    threads: Option<u32>,
    /// Print the result as the protocol gives it, in place of the summary
    #[arg(long)]
    json: bool,
    /// Write the solution to this file; - is standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The form of the output [default: by its extension, or else json]
    #[arg(long, value_name = "FORM")]
    output_format: Option<Form>,
    #[command(flatten)]
    input: Input,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Form {
    /// The result as the protocol gives it
    Json,
    /// The PACE challenge's format for covers (.vc, .sol)
    Pace,
    /// A picture with the solution marked (.svg)
    Svg,
    /// The graph with the solution marked, for Graphviz (.dot, .gv)
    Dot,
}

impl Form {
    fn of(path: &Path) -> Form {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        match output::target_of(path) {
            Some(Target::Svg) => Form::Svg,
            Some(Target::File(Format::Dot)) => Form::Dot,
            _ if extension == "vc" || extension == "sol" => Form::Pace,
            _ => Form::Json,
        }
    }
}

impl Solve {
    pub fn run(self, limits: &Limits) -> Result<Exit, Error> {
        let options = SolveOptions {
            problem: self.problem,
            algorithm: self.algorithm,
            class: self.class,
            modulator: self.modulator.map(|ids| {
                ids.iter().filter(|id| !id.is_empty()).map(|id| Name::from_word(id)).collect()
            }),
            time_limit: self.time_limit,
            seed: self.seed as u64,
            per_component: self.per_component,
            max_colors: self.max_colors,
            threads: self.threads,
        };
        let mut query = options.into_query("r1".into())?;
        let path = self.output.or(self.output_format.map(|_| "-".into()));
        let saving = path.map(|path| (self.output_format.unwrap_or_else(|| Form::of(&path)), path));
        let is_cover = matches!(self.problem, Problem::VertexCover | Problem::ConnectedVertexCover);
        if matches!(saving, Some((Form::Pace, _))) && !is_cover {
            return Err(Error::invalid_param("--output-format", "pace is for covers; use json"));
        }
        let snapshot = self.input.read(limits)?;
        let answer = solve_showing_progress(&mut query, &snapshot)?;
        // The answer is printed even if it cannot be saved, so that a long solve is not lost.
        let saved = saving.as_ref().map_or(Ok(()), |(form, path)| {
            output::save(path, |out| write_as(*form, &snapshot, &answer, out))
        });
        if !saving.is_some_and(|(_, path)| output::is_stdout(&path)) {
            output::print(|out| match self.json {
                true => output::json(&SolveResult::from(answer), out),
                false => summarize(&snapshot, &answer, &query, out),
            })?;
        }
        saved.map(|()| exit_after(&query.control))
    }
}

fn solve_showing_progress(query: &mut Query, snapshot: &Snapshot) -> Result<Answer, Error> {
    let activity = Activity::start("solving", query.time_limit);
    query.control = interruptible(query.time_limit);
    if let Some(label) = activity.label() {
        let (record, scale) = (Record::new(query.task.problem), query.unit(snapshot.scale));
        query.control = query.control.clone().with_sink(move |progress| {
            let so_far = record.update(progress);
            let [best, bound] = [so_far.best, so_far.bound]
                .map(|units| units.map_or("?".into(), |units| Amount { units, scale }.to_string()));
            label(format!("best {best}, bound {bound} ({})", so_far.phase));
        });
    }
    Ok(query.solve_once(snapshot)?)
}

fn write_as(
    form: Form,
    snapshot: &Snapshot,
    answer: &Answer,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let target = match form {
        Form::Json => return output::json(&SolveResult::from(answer.clone()), out),
        Form::Pace => return write_pace(snapshot, answer.items(), out),
        Form::Svg => Target::Svg,
        Form::Dot => Target::File(Format::Dot),
    };
    output::graph(snapshot, target, Some(&mark_solution(snapshot, answer)), out)
}

fn write_pace(snapshot: &Snapshot, cover: &[Item], out: &mut dyn Write) -> Result<(), Error> {
    let number = |item: &Item| match item {
        Item::Vertex(name) => {
            name.text().parse::<u64>().ok().filter(|n| n.to_string() == name.text())
        }
        _ => None,
    };
    let numbers: Vec<u64> = cover.iter().map(number).collect::<Option<_>>().ok_or_else(|| {
        Error::failed("unsupported", "the PACE format needs vertices that are numbers; use json")
    })?;
    writeln!(out, "s vc {} {}", snapshot.slots.len(), numbers.len())?;
    Ok(numbers.iter().try_for_each(|number| writeln!(out, "{number}"))?)
}

fn summarize(
    snapshot: &Snapshot,
    answer: &Answer,
    query: &Query,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let (problem, summary, items) = (answer.problem, &answer.summary, answer.items());
    let amount = |units| Amount { units, scale: answer.scale };
    let is_weight =
        problem.is_weighted() && snapshot.given_weights.iter().any(|&weight| weight != 1.0);
    let vertices = counted(items.len(), "vertex", "vertices");
    let value = match problem {
        Problem::Coloring => counted(summary.value as usize, "colour", "colours"),
        Problem::TrianglePacking => counted(items.len(), "triangle", "triangles"),
        _ if is_weight => format!("weight {}, {vertices}", amount(summary.value)),
        _ => vertices,
    };
    let interrupted = if query.control.is_cancelled() { " (interrupted: best so far)" } else { "" };
    writeln!(out, "{} of a graph with {}{interrupted}", title(problem), output::size_of(snapshot))?;
    writeln!(out, "  value       {value}")?;
    writeln!(out, "  bound       {} (proved: no solution does better)", amount(summary.bound))?;
    match summary.value.abs_diff(summary.bound) {
        0 => writeln!(out, "  gap         0, so this is optimal")?,
        gap => {
            let percent = 100.0 * gap as f64 / summary.value.max(summary.bound) as f64;
            writeln!(
                out,
                "  gap         at most {} from the optimum ({percent:.2}%)",
                amount(gap)
            )?;
        }
    }
    if let Some(most) = answer.max_colors {
        let verdict = match Outcome::of(summary, most) {
            Outcome::Found => "will do",
            Outcome::Impossible => "cannot do: that is proved impossible",
            Outcome::NotFound => "might do, but no such colouring was found; allow more time",
        };
        writeln!(out, "  answer      {} {verdict}", counted(most as usize, "colour", "colours"))?;
    }
    writeln!(out, "  solution    {}", abridged(items.iter().map(spell), 60))?;
    if let Some(modulator) = &answer.modulator {
        writeln!(
            out,
            "  modulator   {}",
            abridged(modulator.iter().map(|id| id.text().into()), 60)
        )?;
    }
    if summary.guarantees.is_empty() {
        return Ok(writeln!(out, "  guarantees  none beyond the bound")?);
    }
    let (limit, least) = (
        if problem.maximizes() { "least" } else { "most" },
        if is_weight { "least weight" } else { "fewest vertices" },
    );
    writeln!(
        out,
        "  guarantees  with OPT the optimum, and k the {least} to delete to reach a class:"
    )?;
    for row in &summary.guarantees {
        writeln!(out, "                {:<10} at {limit} {}", row.class.name(), row.formula())?;
    }
    Ok(())
}

fn spell(item: &Item) -> String {
    match item {
        Item::Vertex(name) => name.text().into(),
        Item::Colored(name, color) => format!("{}: {color}", name.text()),
        Item::Triangle(corners) => format!("({})", corners.each_ref().map(Name::text).join(" ")),
    }
}
