//! The files of one command: name each input, then ask for each output.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::output::print;
use crate::api::{self, Error, FileRole, FilesInUse, Settings};

pub struct Files<'a> {
    settings: &'a Settings,
    in_use: FilesInUse,
    /// What goes to standard output.
    printed: Option<FileRole>,
}

impl<'a> Files<'a> {
    /// `-` is standard input, which the shell may have opened on a file.
    pub fn reading<'p>(
        inputs: impl IntoIterator<Item = (FileRole, &'p PathBuf)>,
        settings: &'a Settings,
    ) -> Result<Self, Error> {
        let mut in_use = FilesInUse::default();
        for (role, given) in inputs {
            let is_stdin = given == Path::new("-");
            in_use.add(role, if is_stdin { "/dev/stdin".into() } else { settings.resolve(given)? });
        }
        Ok(Files { settings, in_use, printed: None })
    }

    /// The output that `flag` names, where `-` is standard output. It must be writable, and be no
    /// input or earlier output, except in the roles that it `may_replace`.
    pub fn output(
        &mut self,
        flag: &str,
        given: PathBuf,
        role: FileRole,
        may_replace: &[FileRole],
    ) -> Result<Destination, Error> {
        let file = (given != Path::new("-")).then(|| self.settings.resolve(&given)).transpose()?;
        let file = file.filter(|file| api::descriptor_of(file) != Some(1));
        if file.is_none()
            && let Some(earlier) = self.printed.replace(role)
        {
            let advice = format!("{} standard output too; give a file", earlier.description());
            return Err(Error::invalid(flag, advice));
        }
        // Where it has a name, standard output may be a file that is in use.
        let stdout = || Some(PathBuf::from("/dev/stdout")).filter(|stdout| stdout.is_file());
        if let Some(path) = file.clone().or_else(stdout) {
            api::check_output(&path, flag, &self.in_use, may_replace)
                .map_err(|error| error.at(given.display()))?;
            self.in_use.add(role, path);
        }
        Ok(Destination { given, file, role })
    }

    /// Withdraws the leave of the output that `flag` names to replace the graph's file. Only reading
    /// that file tells whether it is a saved session.
    pub fn spare_graph(&self, flag: &str, output: &Destination) -> Result<(), Error> {
        let path = output.file.as_deref().unwrap_or(Path::new("/dev/stdout"));
        api::check_output(path, flag, &self.in_use, &[output.role])
            .map_err(|error| error.at(output.given.display()))
    }

    pub fn is_stdout_taken(&self) -> bool {
        self.printed.is_some()
    }
}

/// A file to write, or standard output.
pub struct Destination {
    pub given: PathBuf,
    /// `None` for standard output.
    file: Option<PathBuf>,
    role: FileRole,
}

impl Destination {
    /// Whether saving again replaces what was saved before, rather than adding to it.
    pub fn is_regular_file(&self) -> bool {
        self.file.as_ref().is_some_and(|file| !api::is_stream(file))
    }

    /// Replaces the file, whole or not at all.
    pub fn save(
        &self,
        fill: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Some(file) = &self.file else { return print(fill) };
        api::replace_file(file, fill).map_err(|error| error.at(self.given.display()))
    }
}
