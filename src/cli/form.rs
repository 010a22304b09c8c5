//! The forms in which `solve` writes a solution, and `analyze` a modulator.

use std::io::Write;
use std::path::Path;

use serde::{Serialize, Serializer};

use super::output;
use super::terminal::{self, pass_on, warn};
use crate::api::{
    self, Adjacency, Control, Error, ErrorKind, ExportFormat, Format, Item, Marking, Problem,
    Shape, Snapshot, SolveResult,
};
use crate::jobs::Form;

/// The protocol's solve result, and what a workflow needs to know about the run.
#[derive(Serialize)]
pub struct Report<'a> {
    #[serde(flatten)]
    pub result: &'a SolveResult,
    pub seed: i128,
    pub interrupted: bool,
    pub warnings: WarningsSoFar,
}

/// Serialises as the warnings printed by then, which include those about an earlier output.
pub struct WarningsSoFar;

impl Serialize for WarningsSoFar {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        terminal::warnings().serialize(output)
    }
}

impl Form {
    /// The form that the extension asks for.
    pub fn of(path: &Path) -> Form {
        match api::plain_extension(path).unwrap_or_default().as_str() {
            "svg" => Form::Svg,
            "dot" | "gv" => Form::Dot,
            "csv" => Form::Csv,
            "tsv" => Form::Tsv,
            "vc" | "sol" => Form::Pace,
            binary @ ("xlsx" | "xls" | "ods" | "zip" | "png" | "pdf") => {
                let message = format!(
                    "the output is written as JSON, because there is no form for .{binary}; for a \
                     table use .csv, and for a picture .svg"
                );
                warn("writtenAsJson", message);
                Form::Json
            }
            _ => Form::Json,
        }
    }

    /// Refuses a graph that no result could be written for, before the work on one.
    pub fn admit(self, snapshot: &Snapshot, is_plan: bool) -> Result<(), Error> {
        let graph = &snapshot.csr;
        let is_word = |v| snapshot.name(v).text().parse::<u64>().is_err();
        match self {
            Form::Svg => ExportFormat::Svg
                .admit(graph.vertex_count(), if is_plan { 0 } else { graph.edge_count() }),
            Form::Pace if graph.edges().any(|(u, v)| is_word(u) && is_word(v)) => {
                let message = "the PACE format needs vertices that are numbers; use json";
                Err(Error::new(ErrorKind::Unsupported, message))
            }
            _ => Ok(()),
        }
    }

    pub fn check_suits(self, problem: Problem, has_items: bool) -> Result<(), Error> {
        let advice = match self {
            Form::Pace if !problem.spec().is_vertex_cover => "pace is for covers; use json",
            Form::Rows if !has_items => {
                "rows come from the table of items; give it with --vertices"
            }
            Form::Displaced if problem != Problem::IndependentSet => {
                "displaced is for independent-set; use csv"
            }
            Form::List if problem.spec().shape == Shape::Colors => {
                "a colouring has no chosen vertices to list; use csv or tsv"
            }
            _ => return Ok(()),
        };
        Err(Error::invalid("--output-format", advice))
    }

    pub fn write(
        self,
        snapshot: &Snapshot,
        items: Option<&api::ItemTable>,
        report: &Report,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        let result = report.result;
        let marks = || api::mark_solution(snapshot, result);
        match self {
            Form::Json => output::json(report, out),
            Form::List => api::write_list(result.items().iter().flat_map(Item::vertices), out),
            Form::Pace => api::write_pace(snapshot, result, out),
            Form::Rows => {
                api::write_rows(items.ok_or_else(Error::internal)?, snapshot, &marks(), out)
            }
            Form::Displaced => api::write_displaced(snapshot, &marks(), out),
            _ => self.write_marks(snapshot, &marks(), out),
        }
    }

    /// Writes a table or a picture.
    pub fn write_marks(
        self,
        snapshot: &Snapshot,
        marks: &Marking,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        let export = |format, out: &mut dyn Write| {
            api::export(snapshot, format, Some(marks), &Control::default(), out)
        };
        let warnings = match self {
            Form::Csv => api::write_table(snapshot, marks, ',', out)?,
            Form::Tsv => api::write_table(snapshot, marks, '\t', out)?,
            Form::Svg => export(ExportFormat::Svg, out)?,
            Form::Dot => export(ExportFormat::File(Format::Dot), out)?,
            _ => unreachable!("the other forms are not written from marks alone"),
        };
        // Pins and costs are the solve's input, and not expected in its output.
        let losses =
            warnings.iter().filter(|it| !matches!(it.kind, "pinsDropped" | "costsDropped"));
        losses.for_each(pass_on);
        Ok(())
    }
}
