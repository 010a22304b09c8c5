//! Reading a command's graph.

use super::terminal::{Activity, pass_on};
use crate::api::{self, Control, Error, ErrorKind, Settings, Snapshot, Source};
use crate::jobs::Input;

impl Input {
    pub fn read(self, settings: &Settings) -> Result<Snapshot, Error> {
        Ok(self.load(settings)?.snapshot)
    }

    /// Reads the graph, and prints its warnings.
    /// With the table of items, and the results of a saved session.
    pub fn load(self, settings: &Settings) -> Result<api::Loaded, Error> {
        let mut stdin = std::io::stdin();
        let (source, activity) = match self.file.to_str() {
            // A spinner would overwrite what a person types.
            Some("-") => (Source::Reader(&mut stdin), None),
            _ => (Source::Path(&self.file), Some(Activity::start("reading", None))),
        };
        let loaded = api::read(source, self.read_options(), settings, &Control::default());
        drop(activity);
        let loaded = loaded.map_err(|error| match error.kind() {
            // These name their file already.
            ErrorKind::Io | ErrorKind::Forbidden => error,
            _ if error.details().path.is_some() => error,
            _ => error.at(self.file.display()),
        })?;
        loaded.report.warnings.iter().for_each(pass_on);
        Ok(loaded)
    }
}
