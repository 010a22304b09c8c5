//! Lines, words and numbers: the pieces that the line formats share.

use std::cell::Cell;

use super::ReadError;
use super::error::{bail, excerpt};

/// The number, from 1, of the line that holds the byte at `offset`, or else of the last line.
pub(super) fn line_at(text: &[u8], offset: usize) -> u64 {
    let before = &text[..offset.min(text.len().saturating_sub(1))];
    memchr::memchr_iter(b'\n', before).count() as u64 + 1
}

/// The lines of a decoded text, without their ends.
#[derive(Clone)]
pub(super) struct Lines<'a> {
    pub rest: &'a str,
}

impl<'a> Lines<'a> {
    pub fn of(text: &'a str) -> Self {
        Lines { rest: text }
    }

    /// Takes the next line if it is just two plain numbers around one `separator`. Nearly every
    /// line of a large file is, and this reads it in one pass.
    #[inline(always)]
    pub fn plain_pair(&mut self, prefix: &str, separator: u8) -> Option<(u64, u64)> {
        // Comparing with an empty prefix still calls `memcmp`, which costs a fifth of a load.
        let bytes =
            if prefix.is_empty() { self.rest } else { self.rest.strip_prefix(prefix)? }.as_bytes();
        let (first, middle) = plain_number(bytes, 0)?;
        if bytes[middle] != separator {
            return None;
        }
        let (second, end) = plain_number(bytes, middle + 1)?;
        if bytes[end] != b'\n' {
            return None;
        }
        self.rest = &self.rest[prefix.len() + end + 1..];
        Some((first, second))
    }

    /// Takes the next line if it is just two words of visible ASCII around one `separator`.
    #[inline]
    pub fn plain_words(&mut self, separator: u8) -> Option<[&'a str; 2]> {
        let bytes = self.rest.as_bytes();
        let middle = word_end(bytes, 0, separator).filter(|&end| bytes[end] == separator)?;
        let end = word_end(bytes, middle + 1, separator).filter(|&end| bytes[end] == b'\n')?;
        let words = [&self.rest[..middle], &self.rest[middle + 1..end]];
        self.rest = &self.rest[end + 1..];
        Some(words)
    }
}

/// The index of the first byte from `start` on that is `separator` or not visible ASCII. Tests eight
/// bytes at a time, and so gives up near the end of the text.
#[inline]
fn word_end(bytes: &[u8], mut start: usize, separator: u8) -> Option<usize> {
    let each = |byte: u8| u64::from_le_bytes([byte; 8]);
    loop {
        let chunk = u64::from_le_bytes(*bytes.get(start..)?.first_chunk()?);
        // A subtraction sets the top bit of the first byte that is too small for it.
        let is_blank = chunk.wrapping_sub(each(b'!'));
        let is_separator = (chunk ^ each(separator)).wrapping_sub(each(1));
        let ends = (is_blank | is_separator | chunk) & each(0x80);
        if ends != 0 {
            return Some(start + ends.trailing_zeros() as usize / 8);
        }
        start += 8;
    }
}

/// Up to 18 digits with no leading zero, and the index of the byte that follows them.
#[inline]
fn plain_number(bytes: &[u8], start: usize) -> Option<(u64, usize)> {
    let (mut number, mut end) = (0u64, start);
    while let digit @ 0..=9 = bytes.get(end)?.wrapping_sub(b'0') {
        number = number.wrapping_mul(10).wrapping_add(digit.into());
        end += 1;
    }
    let length = end - start;
    (length == 1 || ((2..=18).contains(&length) && bytes[start] != b'0')).then_some((number, end))
}

impl<'a> Iterator for Lines<'a> {
    type Item = &'a str;

    #[inline]
    fn next(&mut self) -> Option<&'a str> {
        if self.rest.is_empty() {
            return None;
        }
        let end = memchr::memchr(b'\n', self.rest.as_bytes()).unwrap_or(self.rest.len());
        let line = &self.rest[..end];
        self.rest = &self.rest[(end + 1).min(self.rest.len())..];
        Some(line)
    }
}

/// The lines that are neither blank nor comments, trimmed.
pub(super) fn content<'a>(
    text: &'a str,
    comment_marks: &'a [char],
) -> impl Iterator<Item = &'a str> + Clone {
    Lines::of(text)
        .map(str::trim)
        .filter(move |line| !line.is_empty() && !line.starts_with(comment_marks))
}

/// Matches an attribute's name in any letter case, until the file shows that it has the exact one.
/// So of several attributes that match, the last counts.
#[derive(Default)]
pub(super) struct Spelling {
    has_exact: Cell<bool>,
}

impl Spelling {
    pub fn matches(&self, wanted: &str, name: &str) -> bool {
        self.has_exact.set(self.has_exact.get() || name == wanted);
        name == wanted || (!self.has_exact.get() && name.eq_ignore_ascii_case(wanted))
    }
}

/// A cell or an id as it was written, without the quotes round it.
pub(super) fn unquoted(written: &str) -> &str {
    written.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(written)
}

pub(super) fn is_digits(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether `word` is a number, with a decimal point, a decimal comma or neither.
pub(super) fn is_number(word: &str) -> bool {
    is_digits(word)
        || (word.bytes().any(|byte| byte.is_ascii_digit())
            && (word.parse::<f64>().is_ok() || with_plain_signs(word).parse::<f64>().is_ok()))
}

/// A whole number that is not negative. One too large for 64 bits becomes `u64::MAX`.
#[inline]
pub(super) fn count(word: Option<&str>, what: &str) -> Result<u64, ReadError> {
    let Some(word) = word else {
        bail!("{what} is missing; complete the line, or fetch the file again if it is cut off")
    };
    match word.parse() {
        Ok(number) => Ok(number),
        Err(_) if is_digits(word) => Ok(u64::MAX),
        Err(_) => bail!("{what} must be a whole number, not {}; correct the line", excerpt(word)),
    }
}

pub(super) fn strip_prefix_in_any_case<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix).then_some(rest)
}

/// Whether `word` is how R, pandas, a spreadsheet or a database writes a missing value.
#[inline]
pub(super) fn is_missing(word: &str) -> bool {
    matches!(word, "NA" | "NaN" | "nan" | "-nan" | "<NA>" | "N/A" | "n/a" | "NULL" | "\\N")
        || matches!(word, "#N/A" | "#REF!" | "#DIV/0!" | "#VALUE!" | "#NAME?" | "#NUM!" | "#NULL!")
}

/// Whether `word` is a number or an infinity.
pub(super) fn is_measure(word: &str) -> bool {
    is_number(word) || word.parse().is_ok_and(f64::is_infinite)
}

/// Whether `word` can stand in a column of numbers.
pub(super) fn is_value(word: &str) -> bool {
    is_measure(word) || is_missing(word)
}

/// `word` as a number, with a decimal point or a decimal comma. `1,250` could be either of two.
pub(super) fn number(word: &str) -> Result<Option<f64>, ReadError> {
    if let Ok(number) = word.parse() {
        return Ok(Some(number));
    }
    if could_group_thousands(word.trim_start_matches(['-', '+', '−']), ',') {
        bail!(
            "the comma in {} may mark decimals or thousands; write it with a decimal point and no \
             grouping",
            excerpt(word)
        );
    }
    Ok(with_plain_signs(word).parse().ok())
}

/// The number that a word stands for: `x` and TRUE are 1, and FALSE is 0.
pub(super) fn spelt_number(cell: &str) -> Option<&'static str> {
    match cell {
        "x" | "X" | "true" | "True" | "TRUE" => Some("1"),
        "false" | "False" | "FALSE" => Some("0"),
        _ => None,
    }
}

/// `word` with a decimal point and an ASCII minus.
pub(super) fn with_plain_signs(word: &str) -> String {
    word.replace(',', ".").replace('−', "-")
}

/// A vertex weight.
pub(super) fn weight(word: &str) -> Result<f64, ReadError> {
    match number(word.trim())? {
        Some(weight) => Ok(weight),
        None => bail!(
            "the weight {} is not a number; correct it, or choose another {WEIGHT_ATTRIBUTE}",
            excerpt(word.trim())
        ),
    }
}

pub(super) fn could_group_thousands(word: &str, mark: char) -> bool {
    word.split_once(mark).is_some_and(|(high, low)| {
        is_digits(high)
            && high.len() <= 3
            && !high.starts_with('0')
            && is_digits(low)
            && low.len() == 3
    })
}
