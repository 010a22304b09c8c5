//! `nearopt convert`.

use std::path::PathBuf;

use clap::Args;

use super::arguments::choice;
use super::input::Input;
use super::{Exit, output};
use crate::limits::Limits;
use crate::server::Error;
use crate::server::methods::export::Target;

#[derive(Args)]
pub struct Convert {
    #[command(flatten)]
    input: Input,
    /// The file to write, packed if it ends in .gz or .bz2 [default: standard output]
    #[arg(value_name = "OUTPUT")]
    destination: Option<PathBuf>,
    /// The same as OUTPUT
    #[arg(short, long, value_name = "FILE", conflicts_with = "destination")]
    output: Option<PathBuf>,
    /// The format to write [default: by the output's extension]
    #[arg(long, value_name = "FORMAT", value_parser = choice::<Target>())]
    to: Option<Target>,
}

impl Convert {
    pub fn run(self, limits: &Limits) -> Result<Exit, Error> {
        let path = self.destination.or(self.output).unwrap_or_else(|| "-".into());
        let target = self.to.or_else(|| output::target_of(&path)).ok_or_else(|| {
            Error::invalid_param("--to", "the output's name tells no format, so give one")
        })?;
        let snapshot = self.input.read(limits)?;
        output::save(&path, |out| output::graph(&snapshot, target, None, out))?;
        Ok(Exit::Success)
    }
}
