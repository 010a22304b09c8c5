//! What is checked of a file to write, before any long work that a refusal would waste.

use std::path::Path;

use super::{Error, FileRole, FilesInUse};
use crate::formats;

/// Refuses a `path` that cannot be written, or that is in use in any role but those it
/// `may_replace`. `option` is the flag or param that gave it.
pub fn check_output(
    path: &Path,
    option: &str,
    in_use: &FilesInUse,
    may_replace: &[FileRole],
) -> Result<(), Error> {
    if let Some(role) = in_use.roles_of(path).find(|role| !may_replace.contains(role)) {
        let used = role.description();
        let advice = format!("it would overwrite the file that {used}; give another file");
        return Err(Error::invalid(option, advice));
    }
    Ok(formats::check_replaceable(path)?)
}
