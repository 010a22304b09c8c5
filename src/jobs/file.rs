//! `nearopt.toml`, as `docs/jobs.md` defines it.

use std::path::Path;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::keys::{self, Entry, Origin, Value};
use super::{Job, JobError};
use crate::api::Settings;

pub const FILE_NAME: &str = "nearopt.toml";
const VERSION: &str = "1";

#[derive(Clone, Default)]
pub struct JobFile {
    /// Those that have no error.
    pub jobs: Vec<Job>,
    /// In the order of the text.
    pub errors: Vec<JobError>,
}

impl JobFile {
    /// Paths start at `folder`, and must lie inside the root of `settings`. For a server with no
    /// root, they must lie inside `folder`, which is then absolute.
    pub fn parse(text: &str, folder: &Path, settings: &Settings) -> JobFile {
        let mut file = JobFile::default();
        if let Err(error) = file.add_jobs(text, Origin { folder, settings }) {
            file.errors.push(error);
        }
        file.errors.sort_by_key(|error| error.span.start);
        file
    }

    fn add_jobs(&mut self, text: &str, origin: Origin) -> Result<(), JobError> {
        let top = DeTable::parse(text).map_err(|error| syntax_error(&error, text))?;
        let top = top.get_ref();
        if let Some(version) = top.get("version").filter(|it| &text[it.span()] != VERSION) {
            let message = format!(
                "this nearopt reads job files of version = {VERSION}; a later version needs a \
                 newer nearopt"
            );
            return Err(JobError::new(&version.span(), message));
        }
        for key in top.keys().filter(|key| !matches!(&**key.get_ref(), "version" | "job")) {
            let name = key.get_ref().escape_debug();
            let message = format!("unknown key `{name}`; a job's keys go under a line [[job]]");
            self.errors.push(JobError::new(&key.span(), message));
        }
        let Some(jobs) = top.get("job") else { return Ok(()) };
        let misshapen = || JobError::new(&jobs.span(), "start each job with a line [[job]]");
        for job in jobs.get_ref().as_array().ok_or_else(misshapen)? {
            let table = job.get_ref().as_table().ok_or_else(misshapen)?;
            let mut entries: Vec<Entry> = (table.iter())
                .map(|(key, given)| Entry {
                    key: key.get_ref().to_string(),
                    span: key.span(),
                    value: value(given, text),
                    value_span: given.span(),
                })
                .collect();
            entries.sort_by_key(|entry| entry.span.start);
            match keys::job(&entries, job.span(), None, origin) {
                Ok(job) => self.jobs.push(job),
                Err(errors) => self.errors.extend(errors),
            }
        }
        Ok(())
    }
}

fn syntax_error(error: &toml::de::Error, text: &str) -> JobError {
    let span = error.span().unwrap_or_default();
    // Text from a word processor or a web page has characters that only look right.
    let cause = match text.get(span.start..).and_then(|rest| rest.chars().next()) {
        Some('“' | '”' | '„' | '‘' | '’') => "use straight quotes",
        Some(blank) if blank.is_whitespace() && !blank.is_ascii() => {
            "it has a special space, such as a no-break space; use a plain one"
        }
        _ => error.message(),
    };
    JobError::new(&span, format!("this is not valid TOML: {cause}"))
}

fn value(given: &Spanned<DeValue>, text: &str) -> Value {
    match given.get_ref() {
        DeValue::String(word) => Value::Word(word.to_string()),
        DeValue::Integer(number) => Value::Word(
            i128::from_str_radix(number.as_str(), number.radix())
                .map_or_else(|_| number.to_string(), |number| number.to_string()),
        ),
        DeValue::Float(number) => Value::Word(number.to_string()),
        DeValue::Boolean(_) | DeValue::Datetime(_) => Value::Word(text[given.span()].into()),
        DeValue::Array(items) => {
            Value::List(items.iter().map(|item| (value(item, text), item.span())).collect())
        }
        DeValue::Table(_) => Value::Table,
    }
}
