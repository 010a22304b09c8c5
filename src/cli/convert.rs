//! `nearopt convert`.

use std::path::PathBuf;

use clap::Args;

use super::exit::Exit;
use super::files::Files;
use super::output;
use crate::api::{Error, ExportFormat, FileRole, Loaded, Settings};
use crate::jobs::{Input, choice};

#[derive(Args)]
pub struct Convert {
    #[command(flatten)]
    input: Input,
    /// The file to write, packed if it ends in .gz, .bz2, .xz or .zst [default: standard output]
    #[arg(value_name = "OUTPUT")]
    destination: Option<PathBuf>,
    /// The same as OUTPUT
    #[arg(short, long, value_name = "FILE", conflicts_with = "destination")]
    output: Option<PathBuf>,
    /// The format to write [default: by the output's extension]
    #[arg(long, value_name = "FORMAT", value_parser = choice::<ExportFormat>())]
    to: Option<ExportFormat>,
}

impl Convert {
    pub fn run(self, settings: &Settings) -> Result<Exit, Error> {
        let path = self.destination.or(self.output).unwrap_or_else(|| "-".into());
        let format = self.to.or_else(|| ExportFormat::from_path(&path)).ok_or_else(|| {
            Error::invalid("--to", "the output's name tells no format, so give one")
        })?;
        let mut files = Files::reading(self.input.files(), settings)?;
        let destination = files.output("output", path, FileRole::Output, &[FileRole::Graph])?;
        let Loaded { snapshot, report, .. } = self.input.load(settings)?;
        if report.saved_results.is_some() {
            // No other format holds its pins and results.
            files.spare_graph("output", &destination)?;
        }
        destination.save(|out| output::graph(&snapshot, format, None, out))?;
        Ok(Exit::Success)
    }
}
