//! Reads a source's bytes, through any packing or binary form, within the limits.
//!
//! A size limit alone cannot refuse a decompression bomb quickly, as real files reach gigabytes.
//! So the compression ratio is limited too: graphs shrink 3 to 50 times, bombs hundreds of times.

mod binary_dimacs;
mod workbook;
mod zip_archive;
mod zstd;

use std::cell::Cell;
use std::io::{self, BufReader, ErrorKind, Read};

use infer::archive::{is_bz2, is_gz, is_xz, is_zip, is_zst};

pub use workbook::{Sheet, SheetRow, UNCOMPUTED};

use super::ReadError;
use super::error::cause;
use super::words::line_at;
use crate::control::Control;
use crate::graph::Warning;
use crate::limits::{LimitExceeded, Limits};
use crate::message::message;

/// How much is read between two checks of the limits.
const CHUNK_BYTES: usize = 1 << 18;
/// Of unpacked to packed bytes.
const MAX_RATIO: u64 = 100;
/// Up to this size, or 1/256 of the limit if that is more, any ratio is allowed.
const ALWAYS_UNPACKED_BYTES: u64 = 32 << 20;
/// What an xz or zstd decoder may take for its window: twice what their highest levels ask for.
const MAX_WINDOW_BYTES: u64 = 256 << 20;
const FLAG: &str = "--max-unpacked-bytes";

pub(super) enum Unpacked {
    File { bytes: Vec<u8>, name_in_zip: Option<String> },
    Sheet(Sheet),
}

pub(super) struct Unpacker<'a> {
    limits: &'a Limits,
    control: &'a Control,
    stats: ReadStats,
}

impl<'a> Unpacker<'a> {
    pub fn new(limits: &'a Limits, control: &'a Control) -> Self {
        Unpacker { limits, control, stats: ReadStats::default() }
    }

    /// Reads through gzip, bzip2, xz or zstd. `size` is the source's length, if known, and `label`
    /// names it in messages.
    pub fn read_all(
        &self,
        source: &mut dyn Read,
        size: u64,
        label: &str,
    ) -> Result<Vec<u8>, ReadError> {
        let mut magic = Vec::new();
        source
            .take(CHUNK_BYTES as u64)
            .read_to_end(&mut magic)
            .map_err(|error| unreadable(label, &error))?;
        let source = &mut magic.as_slice().chain(source);
        let packed =
            BufReader::new(CountingReader { source, stats: &self.stats, control: self.control });
        let window = MAX_WINDOW_BYTES.min(self.limits.store_bytes);
        let mut bytes = Vec::new();
        // A name too may start with bzip2's three letters, but a line then ends soon.
        let is_text = || {
            str::from_utf8(&magic[..magic.len().min(64)]).is_ok_and(|it| it.contains(['\n', '\r']))
        };
        let mut unpacked: Box<dyn Read> = if is_gz(&magic) {
            Box::new(flate2::bufread::MultiGzDecoder::new(packed))
        } else if is_bz2(&magic) && !is_text() {
            Box::new(bzip2::bufread::MultiBzDecoder::new(packed))
        } else if is_xz(&magic) {
            Box::new(lzma_rust2::XzReader::new_mem_limit(packed, true, (window >> 10) as u32))
        } else if is_zst(&magic) {
            Box::new(zstd::Frames::new(packed, window))
        } else if infer::doc::is_doc(&magic) {
            let message = "the file is an old or encrypted Excel workbook; save it as xlsx or CSV";
            return Err(ReadError::Unsupported(message.into()));
        } else {
            admit_size(size, self.limits)?;
            if magic.starts_with(&[0; 16]) {
                let message = "this is not text: it starts with zero bytes; check the path".into();
                return Err(ReadError::Parse { line: 1, message });
            }
            reserve(&mut bytes, size as usize + CHUNK_BYTES)?;
            Box::new(packed)
        };
        self.append(&mut unpacked, &mut bytes, 0, label)?;
        Ok(bytes)
    }

    /// What `bytes` hold, if they are a zip, a workbook or binary DIMACS; else the bytes themselves.
    pub fn open(
        &self,
        bytes: Vec<u8>,
        sheet: Option<&str>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Unpacked, ReadError> {
        let (mut bytes, mut name_in_zip) = (bytes, None);
        if is_zip(&bytes) {
            let mut archive = zip_archive::open(&bytes)?;
            if zip_archive::is_workbook(&archive) {
                zip_archive::admit_all(&mut archive, self)?;
                return workbook::sheet(&bytes, sheet, self, warnings).map(Unpacked::Sheet);
            }
            let (name, inner) = zip_archive::only_file(&mut archive, self)?;
            (bytes, name_in_zip) = (inner, Some(name));
        }
        let bytes = binary_dimacs::as_text(&bytes, self.limits, self.control)?.unwrap_or(bytes);
        Ok(Unpacked::File { bytes, name_in_zip })
    }

    /// Appends all of `source` to `bytes`. The limits also count the `earlier` bytes.
    fn append(
        &self,
        source: &mut dyn Read,
        bytes: &mut Vec<u8>,
        earlier: u64,
        label: &str,
    ) -> Result<(), ReadError> {
        loop {
            reserve(bytes, CHUNK_BYTES)?;
            let outcome = source.take(CHUNK_BYTES as u64).read_to_end(bytes);
            self.admit(earlier + bytes.len() as u64)?;
            match outcome {
                Ok(0) => return Ok(()),
                Ok(_) => {}
                Err(error) if self.stats.failed.get() => return Err(unreadable(label, &error)),
                Err(error)
                    if matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::OutOfMemory) =>
                {
                    return Err(unsupported(&error));
                }
                Err(error) => return Err(damaged(&error, line_at(bytes, bytes.len()))),
            }
        }
    }

    /// Whether to go on, now that the source has given `unpacked` bytes.
    fn admit(&self, unpacked: u64) -> Result<(), ReadError> {
        self.admit_held(unpacked)?;
        admit_ratio(unpacked, self.stats.bytes.get(), self.limits)
    }

    /// Whether to go on, now that what was read takes this much memory.
    fn admit_held(&self, bytes: u64) -> Result<(), ReadError> {
        if self.control.stopped() {
            return Err(ReadError::Cancelled);
        }
        Ok(admit_size(bytes, self.limits)?)
    }
}

fn damaged(error: &dyn std::fmt::Display, line: u64) -> ReadError {
    let cause = cause(error);
    let message = message!("the packed data is cut off or damaged ({cause}); fetch the file again");
    ReadError::Parse { line, message }
}

/// The data may be intact, but takes a method or more memory than the decoder has.
fn unsupported(error: &dyn std::fmt::Display) -> ReadError {
    ReadError::Unsupported(message!(
        "nearopt cannot unpack this file ({}); unpack it first",
        cause(error)
    ))
}

pub(super) fn unreadable(label: &str, error: &io::Error) -> ReadError {
    ReadError::Io(format!("cannot read {label}: {error}; check the path and its permissions"))
}

pub(super) fn admit_size(size: u64, limits: &Limits) -> Result<(), LimitExceeded> {
    let allowed = limits.unpacked_bytes;
    if size > allowed {
        return Err(LimitExceeded {
            what: "the file's unpacked size in bytes",
            allowed,
            flag: FLAG,
        });
    }
    Ok(())
}

fn admit_ratio(unpacked: u64, packed: u64, limits: &Limits) -> Result<(), ReadError> {
    let allowed = ALWAYS_UNPACKED_BYTES.max(limits.unpacked_bytes / 256);
    if unpacked > allowed && unpacked / MAX_RATIO > packed {
        return Err(ReadError::Limit(message!(
            "the file unpacks to over {MAX_RATIO} times its size, and past the limit of \
             {allowed} bytes for such files; if it is a real graph, unpack it first, or start \
             nearopt with a larger {FLAG}"
        )));
    }
    Ok(())
}

/// Makes room without aborting the process when there is none.
pub(super) fn reserve(bytes: &mut Vec<u8>, more: usize) -> Result<(), ReadError> {
    bytes.try_reserve(more).map_err(|_| {
        ReadError::Limit("the file is too large for the memory available; allow more".into())
    })
}

#[derive(Default)]
struct ReadStats {
    bytes: Cell<u64>,
    /// Whether the source itself failed, which is an I/O error and not damaged data.
    failed: Cell<bool>,
}

struct CountingReader<'a> {
    source: &'a mut dyn Read,
    stats: &'a ReadStats,
    control: &'a Control,
}

impl Read for CountingReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // A decoder may read empty members for a long time without yielding a byte.
        if self.control.is_cancelled() {
            return Err(io::Error::other("cancelled"));
        }
        let outcome = self.source.read(buffer);
        match &outcome {
            Ok(count) => self.stats.bytes.set(self.stats.bytes.get() + *count as u64),
            Err(error) => self.stats.failed.set(error.kind() != ErrorKind::Interrupted),
        }
        outcome
    }
}
