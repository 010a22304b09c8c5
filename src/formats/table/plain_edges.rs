//! The fast paths for lines that are just an edge's two ends, as nearly all of a large file's are.
//! Each reads lines until one needs the general reader, and returns their number.

use super::cell_names::CellNames;
use crate::formats::ReadError;
use crate::formats::context::ParseContext;
use crate::formats::words::{Lines, is_missing};

/// How many rows of text names are read ahead, so that their waits for memory overlap.
const BATCH_ROWS: usize = 32;

pub(super) fn read_numbers(
    ctx: &mut ParseContext,
    lines: &mut Lines,
    separator: u8,
) -> Result<u64, ReadError> {
    let mut count = 0;
    while let Some((u, v)) = lines.plain_pair("", separator) {
        ctx.check_cancel()?;
        let (u, v) = (ctx.builder.number(u as i64)?, ctx.builder.number(v as i64)?);
        ctx.builder.edge(u, v)?;
        count += 1;
    }
    Ok(count)
}

/// A line that starts with `heading` may repeat the header.
pub(super) fn read_words(
    ctx: &mut ParseContext,
    lines: &mut Lines,
    separator: u8,
    heading: &str,
    names: &mut CellNames,
) -> Result<u64, ReadError> {
    let (mut count, mut rows) = (0, Vec::new());
    loop {
        let mut ahead = lines.clone();
        while rows.len() < BATCH_ROWS
            && let Some([u, v]) = ahead.plain_words(separator)
            && is_plain(u)
            && is_plain(v)
            && u != heading
        {
            ctx.builder.names().prefetch(u);
            ctx.builder.names().prefetch(v);
            rows.push((u, v));
            lines.rest = ahead.rest;
        }
        if rows.is_empty() {
            return Ok(count);
        }
        ctx.charge(4 * rows.len())?;
        for (u, v) in rows.drain(..) {
            let mut end = |word| match ctx.builder.names().find_word(word) {
                Some(v) => Ok(v),
                None => ctx.builder.word(&names.spelling(word)),
            };
            let (u, v) = (end(u)?, end(v)?);
            ctx.builder.edge(u, v)?;
            count += 1;
        }
    }
}

/// Whether a word surely is a name: not a comment, in quotes, guarded or missing.
#[inline]
fn is_plain(word: &str) -> bool {
    !matches!(word.as_bytes(), [] | [b'#' | b'%' | b'/' | b'"' | b'\'', ..]) && !is_missing(word)
}
