//! `nearopt solve`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;

use super::checkpoint::Checkpoints;
use super::exit::Exit;
use super::files::Files;
use super::form::{Report, WarningsSoFar};
use super::output;
use super::require;
use super::signals::{exit_after, interruptible};
use super::solution_files;
use super::summary::Summary;
use super::terminal::{Activity, print_error, warn};
use crate::api::{
    self, Control, Error, FileRole, PartialResults, Query, Settings, Snapshot, SolveOptions,
    SolveProgress, SolveResult,
};
use crate::jobs::{Form, Solve};

pub const ABOUT: &str = "\
Find a timetable, a selection or a cover, from a table or a graph file

The file lists pairs of items (vertices) that conflict or are linked (edges). --problem is one of:
  coloring                the fewest groups with no pair inside one: periods for exams
  assignment              the best use of given groups and capacities: periods with seats
  independent-set         the most items with no pair among them: unrelated samples
  clique                  the most items that are all linked: matches that agree
  vertex-cover            the fewest items that touch every pair: monitors for links
  connected-vertex-cover  the same, and linked to one another
  triangle-packing        the most separate trios whose members are all linked: teams";

#[derive(Args)]
pub struct SolveCommand {
    #[command(flatten)]
    flags: Solve,
    /// Further files of the same graph
    #[arg(value_name = "FILE")]
    more: Vec<PathBuf>,
}

impl SolveCommand {
    pub fn run(mut self, settings: &Settings) -> Result<Exit, Error> {
        self.flags.input.also.append(&mut self.more);
        self.flags.run(settings)
    }
}

impl Solve {
    pub fn run(self, settings: &Settings) -> Result<Exit, Error> {
        solution_files::at_most_one_stdin([
            Some(&self.input.file),
            self.pins.as_ref(),
            self.start.as_ref(),
            self.problem_flags.colors_path.as_ref(),
        ])?;
        let options = self.options(solution_files::read_colors(&self.problem_flags, settings)?);
        let mut query = options.clone().into_query("r1".into())?;
        if let Some(path) = &self.start {
            let start = Some(solution_files::read_start(path, &query, settings)?);
            query = SolveOptions { start, ..options }.into_query("r1".into())?;
        }
        self.require.iter().try_for_each(|requirement| requirement.check_suits(&query))?;
        let pins = self.pins.iter().map(|path| (FileRole::Pins, path));
        let start = self.start.iter().map(|path| (FileRole::Start, path));
        let colors = self.problem_flags.colors_path.iter().map(|path| (FileRole::Colors, path));
        let mut files =
            Files::reading(self.input.files().chain(colors).chain(pins).chain(start), settings)?;
        let destination = (self.output.or(self.output_format.map(|_| "-".into())))
            .map(|path| files.output("--output", path, FileRole::Output, &[FileRole::Start]))
            .transpose()?;
        let certificate = (self.certificate)
            .map(|path| files.output("--certificate", path, FileRole::Certificate, &[]))
            .transpose()?;
        let session = (self.save)
            .map(|path| files.output("--save", path, FileRole::Session, &[FileRole::Graph]))
            .transpose()?;
        let saving =
            destination.map(|to| (self.output_format.unwrap_or_else(|| Form::of(&to.given)), to));
        if let Some((form, _)) = &saving {
            form.check_suits(self.problem, self.input.vertices.is_some())?;
        }
        let api::Loaded { mut snapshot, report, items } = self.input.load(settings)?;
        if let (Some(session), None) = (&session, &report.saved_results) {
            files.spare_graph("--save", session)?;
        }
        let mut last_results = report.saved_results.unwrap_or_default();
        let is_from_pairs = report.is_from_pairs;
        if let Some((form, _)) = &saving {
            form.admit(&snapshot, query.task.options.is_plan())?;
        }
        if let Some(path) = &self.pins {
            solution_files::read_pins(
                path,
                (self.problem, &query.task.options),
                &mut snapshot,
                settings,
            )?;
        }
        if let Some((path, start)) = self.start.as_ref().zip(query.start.as_ref()) {
            solution_files::check_start(path, &start.items, &snapshot)?;
        }
        let options = &query.task.options;
        let last = last_results
            .extract_if(.., |it| {
                it.is_for(self.problem, options) || it.precedes(self.problem, options)
            })
            .last();
        if query.start.is_none() && query.uses_cache() {
            query.start = last.map(|last| last.as_start(options).into());
        }
        let control = interruptible(None);
        let within = |limit: Option<Duration>| {
            limit
                .iter()
                .fold(control.clone(), |own, &limit| own.with_deadline(Instant::now() + limit))
        };
        query.fit_threads(snapshot.bytes(), &settings.limits);
        query.control = within(query.time_limit);
        let rewritten =
            saving.as_ref().filter(|(_, to)| query.time_limit.is_some() && to.is_regular_file());
        let checkpoints = rewritten.map(|(form, destination)| {
            Checkpoints(|result: &SolveResult| {
                let report =
                    Report { result, seed: self.seed, interrupted: true, warnings: WarningsSoFar };
                destination.save(|out| form.write(&snapshot, items.as_ref(), &report, out))
            })
        });
        let receiver = checkpoints.as_ref().map(|it| it as &dyn PartialResults);
        let mut result = solve_showing_progress(&mut query, &snapshot, receiver)?;
        if self.explain {
            let _activity = Activity::start("explaining", None);
            api::explain(&snapshot, &mut result, &control);
        }
        let certified = certificate.as_ref().map_or(Ok(()), |destination| {
            let _activity = Activity::start("certifying", self.certificate_time_limit);
            let proving = within(self.certificate_time_limit);
            let certificate = api::certify(&snapshot, &result, &proving);
            destination.save(|out| certificate.write(out, &settings.limits, &control))?;
            result.certified_bound = Some(certificate.bound);
            Ok(())
        });
        if let Some(note) = result.note.take() {
            warn("weightsIgnored", note.command_line().to_owned());
        }
        if let Some(cause) = require::incompleteness(&result, &query) {
            warn("incomplete", cause);
        }
        let interrupted = control.is_cancelled();
        let report =
            Report { result: &result, seed: self.seed, interrupted, warnings: WarningsSoFar };
        let saved = saving.as_ref().map_or(Ok(()), |(form, destination)| {
            destination.save(|out| form.write(&snapshot, items.as_ref(), &report, out))
        });
        let saved = saved.and(session.map_or(Ok(()), |destination| {
            last_results.push(api::last_result(&snapshot, &result));
            // A signal has ended the search, and must not end the saving of what it found.
            destination.save(|out| api::save(&snapshot, &last_results, &Control::default(), out))
        }));
        if !files.is_stdout_taken() {
            let summary = Summary {
                snapshot: &snapshot,
                result: &result,
                query: &query,
                is_from_pairs,
                saved_to: saving.as_ref().map(|(_, destination)| &*destination.given),
                lists_guarantees: self.guarantees,
            };
            // A result that could not be saved is printed whole, so that a long solve is not lost.
            output::print(|out| match self.json || saved.is_err() {
                true => output::json(&report, out),
                false => Ok(summary.write(out)?),
            })?;
        }
        saved.and(certified)?;
        let shortfalls: Vec<_> =
            self.require.iter().filter_map(|wanted| wanted.shortfall(&result, &query)).collect();
        shortfalls.iter().for_each(|shortfall| print_error(shortfall));
        Ok(match exit_after(&control) {
            Exit::Success if !shortfalls.is_empty() => Exit::Unmet,
            exit => exit,
        })
    }
}

fn solve_showing_progress(
    query: &mut Query,
    snapshot: &Snapshot,
    receiver: Option<&dyn PartialResults>,
) -> Result<SolveResult, Error> {
    let activity = Activity::start("solving", query.time_limit);
    if let Some(label) = activity.label() {
        api::report_progress(
            query,
            snapshot.units(),
            move |SolveProgress { phase, best, bound }| {
                label(format!("best {best}, bound {bound} ({phase})"));
            },
        );
    }
    api::solve_once(query, snapshot, receiver)
}
