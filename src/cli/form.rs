//! The forms in which `solve` writes a solution, and `analyze` a modulator.

use std::io::Write;
use std::path::Path;

use clap::ValueEnum;

use super::output;
use super::terminal::warn;
use crate::api::{
    self, Control, Error, ExportFormat, Format, Item, Marking, Problem, Shape, Snapshot,
    SolveResult,
};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Form {
    /// The result as the protocol gives it
    Json,
    /// A table with a row for each vertex (.csv)
    Csv,
    /// The same table, with tabs (.tsv)
    Tsv,
    /// The chosen vertices, one a line
    List,
    /// The PACE challenge's format for covers (.vc, .sol)
    Pace,
    /// A picture with the solution marked (.svg)
    Svg,
    /// The graph with the solution marked, for Graphviz (.dot, .gv)
    Dot,
}

impl Form {
    /// The form that the extension asks for.
    pub fn of(path: &Path) -> Form {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        match (ExportFormat::from_path(path), extension.to_str()) {
            (Some(ExportFormat::Svg), _) => Form::Svg,
            (Some(ExportFormat::File(Format::Dot)), _) => Form::Dot,
            (_, Some("csv")) => Form::Csv,
            (_, Some("tsv")) => Form::Tsv,
            (_, Some("vc" | "sol")) => Form::Pace,
            _ => Form::Json,
        }
    }

    pub fn check_suits(self, problem: Problem) -> Result<(), Error> {
        let advice = match self {
            Form::Pace if !problem.spec().is_vertex_cover => "pace is for covers; use json",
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
        result: &SolveResult,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        match self {
            Form::Json => output::json(result, out),
            Form::List => api::write_list(result.items().iter().flat_map(Item::vertices), out),
            Form::Pace => api::write_pace(snapshot, result, out),
            _ => self.write_marks(snapshot, &api::mark_solution(snapshot, result), out),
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
            Form::Json | Form::List | Form::Pace => unreachable!("these forms hold no marks"),
        };
        // The pins came from a file of their own, so they are not lost.
        let losses = warnings.iter().filter(|warning| warning.kind != "pinsDropped");
        losses.for_each(|warning| warn(&warning.message));
        Ok(())
    }
}
