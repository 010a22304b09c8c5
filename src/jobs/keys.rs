//! Turns a job's keys into the flags of `solve`, and lets clap read those. So a new flag is a new
//! key, with the same values and defaults.

use std::any::TypeId;
use std::error::Error as _;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::error::{ContextKind, ErrorKind as ClapErrorKind};
use clap::{Arg, ArgAction, Args, Command, FromArgMatches};

use super::{Job, JobError, JobPath, Solve, Span};
use crate::api::{ErrorKind, Settings};

const GRAPH: &str = "graph";

pub(super) struct Entry {
    pub key: String,
    pub span: Span,
    pub value: Value,
    pub value_span: Span,
}

pub(super) enum Value {
    /// A text, a number, a date, `true` or `false`, as it would be typed after the flag.
    Word(String),
    List(Vec<(Value, Span)>),
    Table,
}

/// Where a job's paths start, and where they may lead.
#[derive(Clone, Copy)]
pub(super) struct Origin<'a> {
    pub folder: &'a Path,
    pub settings: &'a Settings,
}

impl Origin<'_> {
    fn resolve(self, given: &str) -> Result<PathBuf, String> {
        if given.is_empty() || given.contains(char::is_control) {
            return Err(format!("{given:?} is not a file's name; separate folders with /"));
        }
        if given == "-" && !self.settings.is_serving {
            return Ok(given.into());
        }
        let mut settings = self.settings.clone();
        if settings.is_serving && settings.root.is_none() {
            // The file may come from anyone, and opening its folder must be safe.
            let folder = self.folder.canonicalize();
            settings.root = Some(folder.map_err(|_| format!("there is no folder for {given}"))?);
        }
        settings.resolve(&self.folder.join(given)).map_err(|error| match &settings.root {
            Some(root) if error.kind() == ErrorKind::Forbidden => format!(
                "{given} is outside {}, the folder that nearopt may use; give a path inside it",
                root.display()
            ),
            _ => error.to_string(),
        })
    }
}

impl Job {
    /// The job that an editor's `initializationOptions` make of `document`, by default a colouring.
    /// Other paths start at `folder`, as in [`JobFile::parse`](super::JobFile::parse).
    pub fn from_options(
        options: &serde_json::Value,
        document: &Path,
        folder: &Path,
        settings: &Settings,
    ) -> Result<Job, Vec<JobError>> {
        let entry =
            |key: &str, value| Entry { key: key.into(), span: 0..0, value, value_span: 0..0 };
        // Neovim sends an empty list for an empty object.
        let is_empty = options.is_null() || options.as_array().is_some_and(Vec::is_empty);
        if !is_empty && !options.is_object() {
            let advice = r#"the options must be an object, such as {"problem": "coloring"}"#;
            return Err(vec![JobError::new(&(0..0), advice)]);
        }
        let given = options.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null());
        let mut entries: Vec<_> = given.map(|(key, value)| entry(key, of_json(value))).collect();
        if entries.iter().all(|entry| entry.key != "problem") {
            entries.push(entry("problem", Value::Word("coloring".into())));
        }
        job(&entries, 0..0, Some(document), Origin { folder, settings })
    }
}

fn of_json(value: &serde_json::Value) -> Value {
    use serde_json::Value::*;
    match value {
        String(text) => Value::Word(text.clone()),
        Bool(_) | Number(_) => Value::Word(value.to_string()),
        Array(items) => Value::List(items.iter().map(|item| (of_json(item), 0..0)).collect()),
        Object(_) | Null => Value::Table,
    }
}

/// The graph is `document` if that is given, and otherwise the key `graph`.
pub(super) fn job(
    entries: &[Entry],
    span: Span,
    document: Option<&Path>,
    origin: Origin,
) -> Result<Job, Vec<JobError>> {
    let mut command =
        Solve::augment_args(Command::new("job").no_binary_name(true).disable_help_flag(true));
    command.build();
    let (mut errors, mut files) = (Vec::new(), Vec::new());
    // For each entry: how clap's errors spell its flag, and its arguments.
    let mut flags: Vec<(&Entry, String, Vec<OsString>)> = Vec::new();
    for entry in entries {
        let is_named = |flag: &&Arg| {
            let aliases = flag.get_all_aliases().into_iter().flatten();
            aliases.chain(flag.get_long()).any(|name| name == entry.key)
        };
        let outcome = match command.get_arguments().find(is_named) {
            Some(flag) => entry
                .arguments(flag, origin, &mut files)
                .map(|arguments| flags.push((entry, flag.to_string(), arguments))),
            None if entry.key == GRAPH && document.is_none() => {
                entry.paths(GRAPH, true, origin).map(|paths| files.extend(paths))
            }
            None => Err(unknown_key(entry, &command)),
        };
        errors.extend(outcome.err());
    }
    let parts = files.iter().filter(|file| file.key == GRAPH).map(|file| file.path.clone());
    let mut graph: Vec<PathBuf> = document.map(Path::to_owned).into_iter().chain(parts).collect();
    if graph.is_empty() && errors.is_empty() {
        errors.push(JobError::new(&span, r#"the job has no graph; add graph = "FILE""#));
    }
    // clap stops at its first error, so each faulty key is dropped in turn to find the others.
    let mut solve = loop {
        let arguments = flags.iter().flat_map(|(_, _, arguments)| arguments.clone());
        let matches = command.try_get_matches_from_mut(arguments.chain([GRAPH.into()]));
        let error = match matches.and_then(|matches| Solve::from_arg_matches(&matches)) {
            Ok(solve) if errors.is_empty() => break solve,
            Ok(_) => return Err(errors),
            Err(error) => error,
        };
        let blamed =
            error.get(ContextKind::InvalidArg).map(ToString::to_string).unwrap_or_default();
        if let Some(position) = flags.iter().position(|(_, flag, _)| *flag == blamed) {
            errors.push(flags.remove(position).0.invalid(&advice(&error)));
            continue;
        }
        // After another error, the key that seems missing may be the faulty one.
        if errors.is_empty() {
            let missing = key_of(&blamed);
            errors.push(JobError::new(&span, format!("the job also needs the key `{missing}`")));
        }
        return Err(errors);
    };
    solve.input.file = graph.remove(0);
    solve.input.also.splice(0..0, graph);
    let keys = entries.iter().map(|entry| (entry.key.clone(), entry.span.clone())).collect();
    Ok(Job { flags: solve, files, span, keys })
}

impl Entry {
    fn invalid(&self, advice: &str) -> JobError {
        JobError::new(&self.value_span, format!("invalid `{}`: {advice}", self.key))
    }

    fn words(&self, may_be_list: bool) -> Result<Vec<(&str, &Span)>, JobError> {
        let advice = match may_be_list {
            true => "give a text or a number, or a list of them",
            false => "give one value, not a list or a table",
        };
        let items = match &self.value {
            Value::List(items) if may_be_list => {
                items.iter().map(|(item, at)| (item, at)).collect()
            }
            value => vec![(value, &self.value_span)],
        };
        (items.into_iter())
            .map(|(item, span)| match item {
                Value::Word(word) => Ok((word.as_str(), span)),
                _ => Err(self.invalid(advice)),
            })
            .collect()
    }

    fn paths(
        &self,
        key: &str,
        may_be_list: bool,
        origin: Origin,
    ) -> Result<Vec<JobPath>, JobError> {
        let path = |(word, span): (&str, &Span)| match origin.resolve(word) {
            Ok(path) => Ok(JobPath { key: key.into(), path, span: span.clone() }),
            Err(advice) => Err(JobError { span: span.clone(), ..self.invalid(&advice) }),
        };
        self.words(may_be_list)?.into_iter().map(path).collect()
    }

    /// The command line that says the same. The files that it names are added to `files`.
    fn arguments(
        &self,
        flag: &Arg,
        origin: Origin,
        files: &mut Vec<JobPath>,
    ) -> Result<Vec<OsString>, JobError> {
        let name = flag.get_long().unwrap_or_default();
        let with = |value: OsString| OsString::from_iter([format!("--{name}=").into(), value]);
        let repeats = matches!(flag.get_action(), ArgAction::Append);
        if flag.get_value_parser().type_id() == TypeId::of::<PathBuf>() {
            let paths = self.paths(name, repeats, origin)?;
            files.extend_from_slice(&paths);
            return Ok(paths.into_iter().map(|file| with(file.path.into())).collect());
        }
        let has_commas = flag.get_value_delimiter().is_some()
            || flag.get_value_names().into_iter().flatten().any(|name| name.contains(','));
        let words: Vec<&str> =
            self.words(repeats || has_commas)?.into_iter().map(|(word, _)| word).collect();
        let is_list = matches!(self.value, Value::List(_));
        match words[..] {
            ["true"] if !flag.get_action().takes_values() => Ok(vec![format!("--{name}").into()]),
            ["false"] if !flag.get_action().takes_values() => Ok(vec![]),
            _ if !flag.get_action().takes_values() => Err(self.invalid("give true or false")),
            _ if is_list && has_commas && words.iter().any(|word| word.contains(',')) => {
                Err(self.invalid("an item of this list cannot hold a comma"))
            }
            _ if repeats => Ok(words.into_iter().map(|word| with(word.into())).collect()),
            _ => Ok(vec![with(words.join(",").into())]),
        }
    }
}

fn unknown_key(entry: &Entry, command: &Command) -> JobError {
    let guess = command.clone().try_get_matches_from([format!("--{}", entry.key.to_lowercase())]);
    let similar = guess.err().and_then(|error| match error.kind() {
        ClapErrorKind::UnknownArgument => Some(error.get(ContextKind::SuggestedArg)?.to_string()),
        // The key is a flag but for its case.
        _ => command
            .get_arguments()
            .filter_map(Arg::get_long)
            .find(|name| name.eq_ignore_ascii_case(&entry.key))
            .map(String::from),
    });
    let advice = match similar {
        Some(flag) => format!("did you mean `{}`?", key_of(&flag)),
        None => "the keys are the long flags that `nearopt solve --help` lists".into(),
    };
    JobError::new(&entry.span, format!("unknown key `{}`; {advice}", entry.key.escape_debug()))
}

/// `problem`, of `--problem <PROBLEM>`.
fn key_of(flag: &str) -> &str {
    flag.trim_start_matches('-').split(' ').next().unwrap_or_default()
}

fn advice(error: &clap::Error) -> String {
    match (error.source(), error.get(ContextKind::ValidValue).map(ToString::to_string)) {
        (Some(cause), _) if cause.is::<std::num::ParseIntError>() => "give a whole number".into(),
        (Some(cause), _) => cause.to_string(),
        (None, Some(values)) if !values.is_empty() => format!("give one of {values}"),
        _ if error.kind() == ClapErrorKind::ArgumentConflict => {
            "another key sets this too, or cannot go with it; remove one".into()
        }
        _ => error.kind().to_string(),
    }
}
