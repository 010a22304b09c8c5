//! Finds names that were probably meant as one. They are not merged, only warned of.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use unicode_normalization::UnicodeNormalization;

use super::numbers::ungrouped;
use crate::formats::context::ParseContext;
use crate::formats::error::excerpt;
use crate::formats::{NameKind, ReadError};
use crate::graph::{Name, Vertex, Warning};

/// Names with fewer letters, such as `x` and `X`, are assumed to differ in case on purpose.
const MIN_WORD_LETTERS: usize = 3;

pub(super) fn warn(ctx: &mut ParseContext, kind: NameKind) -> Result<(), ReadError> {
    let names =
        if kind == NameKind::Group { ctx.builder.group_names() } else { ctx.builder.names() };
    let mut meter = ctx.control.unmetered();
    let (mut pairs, mut hashed) = (Vec::new(), Vec::new());
    let mut normalized = String::new();
    for v in 0..names.count() as Vertex {
        meter.charge(4)?;
        let Some(Name::Text(text)) = names.get(v) else { continue };
        if let Some(twin) = integer_meant(text).and_then(|number| names.find_number(number)) {
            pairs.push((twin, v));
        } else {
            normalize(text, &mut normalized);
            hashed.push((FxBuildHasher.hash_one(&normalized), v));
        }
    }
    hashed.sort_unstable_by_key(|&(hash, _)| hash);
    let name = |v| names.get(v).map(Name::text).unwrap_or_default();
    let mut other = String::new();
    for pair in hashed.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        normalize(&name(pair[0].1), &mut normalized);
        normalize(&name(pair[1].1), &mut other);
        pairs.extend((normalized == other).then_some((pair[0].1, pair[1].1)));
    }
    if let Some(recorder) = ctx.recorder.as_mut().filter(|_| !pairs.is_empty()) {
        recorder.mark_names("similarNames", kind, pairs.iter().map(|&(u, v)| u.max(v)).collect());
    }
    ctx.warnings.extend(pairs.iter().min().and_then(|&(u, v)| {
        let (u, v) = (excerpt(&name(u)), excerpt(&name(v)));
        let what =
            format!("names kept apart from another that is nearly the same, such as {v} from {u}");
        Warning::counted("similarNames", pairs.len() as u64, what)
    }));
    Ok(())
}

/// A column that passed through floating point or a spreadsheet has `7.0`, `1,200` or `1E+03`.
fn integer_meant(text: &str) -> Option<i64> {
    if !text.starts_with(|c: char| c.is_numeric() || c == '-') {
        return None;
    }
    let plain: String = text.nfkc().collect();
    let is_formatted = plain.contains('.') || plain.contains("E+") || !text.is_ascii();
    let grouped = [',', '.', ' '].into_iter().find_map(|mark| ungrouped(&plain, mark));
    let number: f64 = grouped.or(is_formatted.then_some(plain))?.parse().ok()?;
    (number.fract() == 0.0).then_some(number as i64)
}

/// Typed or pasted text differs in letter case, blanks, a full stop, or how a letter is encoded.
fn normalize(text: &str, normalized: &mut String) {
    normalized.clear();
    let text = text.trim();
    let is_word = text.chars().filter(|c| c.is_alphabetic()).nth(MIN_WORD_LETTERS - 1).is_some();
    let text = if is_word { text.trim_end_matches('.') } else { text };
    if text.is_ascii() {
        normalized.push_str(text);
    } else {
        normalized.extend(text.nfkc());
    }
    if is_word && normalized.is_ascii() {
        normalized.make_ascii_lowercase();
    } else if is_word {
        *normalized = normalized.to_lowercase();
    }
}
