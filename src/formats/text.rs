//! Turns any source into a workbook's cells, or into UTF-8 with `\n` line ends and no byte-order mark.

use std::borrow::Cow;
use std::fs::File;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::excerpt;
use super::positions::Origin;
use super::unpack::{self, Sheet, Unpacked, Unpacker};
use super::words::line_at;
use super::{Format, ReadError, ReadOptions, Source, xml};
use crate::control::Control;
use crate::graph::Warning;
use crate::limits::Limits;
use crate::message::message;

pub(super) const BYTE_ORDER_MARK: char = '\u{feff}';
/// What DOS programs put at the end of a file.
const END_OF_FILE: char = '\u{1a}';

/// What a file holds. A position in it is a byte's offset in the text, or a row's index in the sheet.
#[derive(Default)]
pub struct Contents<'a> {
    /// Empty for a workbook.
    pub text: Cow<'a, str>,
    pub(super) sheet: Option<Sheet>,
    /// The format that the extension suggests: the file's own, or that of the file in a zip.
    pub(super) suggested: Option<Format>,
    /// What `text` has lost, so that rows can be written back as they came.
    pub(super) had_crlf: bool,
    pub(super) had_byte_order_mark: bool,
    /// Present if an editor wants the positions of what is read.
    pub(super) origin: Option<Origin>,
}

impl Contents<'_> {
    pub(super) fn line_at(&self, position: usize) -> u64 {
        match self.sheet {
            Some(_) => position as u64 + 1,
            None => line_at(self.text.as_bytes(), position),
        }
    }

    /// The lines of a text, or the cells of a sheet, without the empty ones.
    pub fn items(&self) -> impl Iterator<Item = &str> {
        let rows = self.sheet.iter().flat_map(|sheet| &sheet.rows);
        let cells = rows.flat_map(|row| &row.cells).map(|(_, cell)| cell.as_str());
        self.text.lines().filter(|line| !line.is_empty()).chain(cells)
    }
}

pub(super) fn load<'a>(
    source: Source<'a>,
    options: &ReadOptions,
    limits: &Limits,
    control: &Control,
    warnings: &mut Vec<Warning>,
) -> Result<Contents<'a>, ReadError> {
    let encoding = options.encoding.as_deref().map(encoding_named).transpose()?;
    let unpacker = Unpacker::new(limits, control);
    let mut mapped = None;
    let (bytes, suggested) = match source {
        Source::Text(text) => {
            unpack::admit_size(text.len() as u64, limits)?;
            return Ok(Contents { text: normalize(text.into(), control)?, ..Contents::default() });
        }
        Source::Reader(reader) => (unpacker.read_all(reader, 0, "the input")?, None),
        Source::Path(path) => {
            let map = options.source_map.as_ref();
            if let Some((map, text)) = map.and_then(|map| Some((map, map.open_text(path)?))) {
                unpack::admit_size(text.len() as u64, limits)?;
                return Ok(Contents {
                    text: normalize(String::from(&**text).into(), control)?,
                    suggested: Format::from_path(path),
                    origin: map.origin(path, text.clone()),
                    ..Contents::default()
                });
            }
            let label = path.display().to_string();
            let mut file = File::open(path).map_err(|error| unpack::unreadable(&label, &error))?;
            let size = file.metadata().map_or(0, |metadata| metadata.len());
            mapped = map.map(|map| (map, path, size));
            (unpacker.read_all(&mut file, size, &label)?, Format::from_path(path))
        }
    };
    Ok(match unpacker.open(bytes, options.sheet.as_deref(), warnings)? {
        Unpacked::Sheet(sheet) => Contents { sheet: Some(sheet), ..Contents::default() },
        Unpacked::File { bytes, name_in_zip } => {
            // A place in a packed file is of no use to an editor, and neither is a byte-order mark.
            let mapped = mapped.filter(|&(.., size)| size == bytes.len() as u64);
            let text = decode(bytes, encoding, limits, warnings)?;
            let shown = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&text);
            Contents {
                origin: mapped.and_then(|(map, path, _)| map.origin(path, shown)),
                had_crlf: text.split_once('\n').is_some_and(|(line, _)| line.ends_with('\r')),
                had_byte_order_mark: text.starts_with(BYTE_ORDER_MARK),
                text: normalize(text.into(), control)?,
                sheet: None,
                suggested: name_in_zip.map_or(suggested, |name| Format::from_path(name.as_ref())),
            }
        }
    })
}

fn encoding_named(label: &str) -> Result<&'static Encoding, ReadError> {
    let known = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    known(label).or_else(|| known(&label.replace(['-', '_'], ""))).ok_or_else(|| {
        ReadError::Unsupported(message!(
            "{} is not a known {ENCODING}; try utf-8, utf-16le or windows-1252",
            excerpt(label)
        ))
    })
}

fn decode(
    bytes: Vec<u8>,
    given: Option<&'static Encoding>,
    limits: &Limits,
    warnings: &mut Vec<Warning>,
) -> Result<String, ReadError> {
    let stated = given.or_else(|| unmarked_utf16(&bytes));
    let bytes = match stated {
        Some(encoding) if encoding != UTF_8 => bytes,
        _ => match String::from_utf8(bytes) {
            Ok(text) => return Ok(text),
            Err(error) => error.into_bytes(),
        },
    };
    // The decoder takes room for three bytes of text from each byte.
    unpack::admit_size(3 * bytes.len() as u64, limits)?;
    let stated = stated.or_else(|| xml::declared_encoding(&bytes));
    let (text, used, is_malformed) = stated.unwrap_or(WINDOWS_1252).decode(&bytes);
    if is_malformed {
        let message = message!(
            "these bytes are not {}: the file is cut off or mixes encodings; save it as UTF-8, or \
             set {ENCODING}",
            used.name()
        );
        let line = line_at(text.as_bytes(), text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0));
        return Err(ReadError::Parse { line, message });
    }
    if stated.is_none() && used == WINDOWS_1252 {
        let message = message!(
            "line {} is not UTF-8, so the file was read as Windows-1252; if names look wrong, set \
             {ENCODING}",
            line_at(&bytes, Encoding::utf8_valid_up_to(&bytes))
        );
        warnings.push(Warning { kind: "encoding", message, count: None });
    }
    Ok(text.into_owned())
}

/// In UTF-16, each blank and line end has a zero byte, always on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |side| bytes.iter().take(4096).skip(side).step_by(2).filter(|&&it| it == 0).count();
    let prevails = |side: usize| zeros(side) > 2.max(4 * zeros(1 - side));
    prevails(0).then_some(UTF_16BE).or(prevails(1).then_some(UTF_16LE))
}

fn normalize<'a>(mut text: Cow<'a, str>, control: &Control) -> Result<Cow<'a, str>, ReadError> {
    if text.contains('\r') {
        text = with_plain_line_ends(text.into_owned(), control)?.into();
    }
    if let Some(at) = memchr::memchr(0, text.as_bytes()) {
        let message = message!(
            "a zero byte: this is not text; if it is an archive, unpack it, and if it is in UTF-32 \
             or another wide encoding, save it as UTF-8"
        );
        return Err(ReadError::Parse { line: line_at(text.as_bytes(), at), message });
    }
    // Files that were joined end to end have a byte-order mark at the start of each part.
    if memchr::memmem::find(text.as_bytes(), "\n\u{feff}".as_bytes()).is_some() {
        text = text.replace("\n\u{feff}", "\n").into();
    }
    let inner = text.trim_start_matches(BYTE_ORDER_MARK).trim_end_matches(END_OF_FILE);
    Ok(if inner.len() < text.len() { inner.to_owned().into() } else { text })
}

/// Turns CR, CRLF, and the CRCRLF of a file converted twice, into LF, in place.
fn with_plain_line_ends(text: String, control: &Control) -> Result<String, ReadError> {
    let mut bytes = text.into_bytes();
    let mut meter = control.unmetered();
    let (mut read, mut kept) = (0, 0);
    while let Some(length) = memchr::memchr(b'\r', &bytes[read..]) {
        meter.charge(length + 1)?;
        bytes.copy_within(read..read + length, kept);
        read += length;
        kept += length + 1;
        read += match bytes[read..] {
            [_, b'\r', b'\n', ..] => 3,
            [_, b'\n', ..] => 2,
            _ => 1,
        };
        bytes[kept - 1] = b'\n';
    }
    bytes.drain(kept..read);
    Ok(String::from_utf8(bytes).expect("only ASCII bytes were changed"))
}
