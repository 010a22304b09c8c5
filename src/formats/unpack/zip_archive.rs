//! Zip archives: those of one file, and workbooks. The sizes that an archive states are not trusted.

use std::io::{Cursor, ErrorKind};

use zip::result::ZipError;

use super::{Unpacker, damaged, unsupported};
use crate::formats::ReadError;
use crate::formats::error::excerpt;
use crate::message::message;

type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

/// Some programs name the parts with backslashes.
pub(super) fn is_workbook(archive: &Archive) -> bool {
    let names = [b"xl/workbook.xml", b"xl\\workbook.xml"];
    archive.file_names_raw().any(|name| names.iter().any(|it| name.eq_ignore_ascii_case(*it)))
}

pub(super) fn open(bytes: &[u8]) -> Result<Archive<'_>, ReadError> {
    Archive::new(Cursor::new(bytes)).map_err(refusal)
}

/// The name and bytes of the one file, leaving aside folders and what macOS adds.
pub(super) fn only_file(
    archive: &mut Archive,
    unpacker: &Unpacker,
) -> Result<(String, Vec<u8>), ReadError> {
    let is_clutter = |name: &str| {
        name.ends_with('/') || name.starts_with("__MACOSX/") || name.ends_with(".DS_Store")
    };
    let names = archive.file_names_raw().map(|name| String::from_utf8_lossy(name).into_owned());
    let files: Vec<_> = names.enumerate().filter(|(_, name)| !is_clutter(name)).collect();
    let [(index, name)] = &files[..] else {
        let some: Vec<_> = files.iter().take(5).map(|(_, name)| excerpt(name)).collect();
        return Err(ReadError::Unsupported(message!(
            "the zip archive holds {} files, not one ({}); unpack the one with the graph or, if \
             this is a spreadsheet, save it as xlsx or CSV",
            files.len(),
            some.join(", ")
        )));
    };
    let mut bytes = Vec::new();
    unpacker.append(&mut archive.by_index(*index).map_err(refusal)?, &mut bytes, 0, name)?;
    Ok((name.clone(), bytes))
}

/// Unpacks every file, to see that together they are within the limits.
pub(super) fn admit_all(archive: &mut Archive, unpacker: &Unpacker) -> Result<(), ReadError> {
    let (mut total, mut bytes) = (0, Vec::new());
    for index in 0..archive.len() {
        bytes.clear();
        let mut file = archive.by_index(index).map_err(refusal)?;
        unpacker.append(&mut file, &mut bytes, total, "the workbook")?;
        total += bytes.len() as u64;
    }
    Ok(())
}

fn refusal(error: ZipError) -> ReadError {
    match error {
        ZipError::Io(io) if io.kind() == ErrorKind::Unsupported => unsupported(&io),
        ZipError::Io(_) | ZipError::InvalidArchive(_) => damaged(&error, 1),
        _ => unsupported(&error),
    }
}
