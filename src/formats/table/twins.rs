//! Finds names that were probably meant as one. They stay apart, as only the user can tell.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use unicode_normalization::UnicodeNormalization;

use super::amounts::ungrouped;
use crate::formats::ReadError;
use crate::formats::error::shown;
use crate::formats::intake::Intake;
use crate::graph::{Name, Vertex};

/// Shorter names, such as `x` and `X`, differ in letter case on purpose.
const SHORTEST_WORD: usize = 3;

pub(super) fn warn(intake: &mut Intake) -> Result<(), ReadError> {
    let (mut pairs, mut hashed) = (Vec::new(), Vec::new());
    let mut usual = String::new();
    for v in 0..intake.builder.names().count() as Vertex {
        intake.poll()?;
        let names = intake.builder.names();
        let Some(Name::Text(text)) = names.get(v) else { continue };
        if let Some(twin) = integer_meant(text).and_then(|number| names.find_number(number)) {
            pairs.push((twin, v));
        } else {
            spell_as_usual(text, &mut usual);
            hashed.push((FxBuildHasher.hash_one(&usual), v));
        }
    }
    hashed.sort_unstable();
    let name = |v| intake.builder.names().get(v).map(Name::text).unwrap_or_default();
    let mut other = String::new();
    for pair in hashed.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        spell_as_usual(&name(pair[0].1), &mut usual);
        spell_as_usual(&name(pair[1].1), &mut other);
        pairs.extend((usual == other).then_some((pair[0].1, pair[1].1)));
    }
    if let Some(&(u, v)) = pairs.iter().min() {
        let (u, v) = (shown(&name(u)), shown(&name(v)));
        let what =
            format!("names kept apart from another that is nearly the same, such as {v} from {u}");
        intake.warn_of("similarNames", pairs.len() as u64, &what);
    }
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
fn spell_as_usual(text: &str, usual: &mut String) {
    usual.clear();
    let text = text.trim();
    let is_word = text.chars().filter(|c| c.is_alphabetic()).nth(SHORTEST_WORD - 1).is_some();
    let text = if is_word { text.trim_end_matches('.') } else { text };
    if text.is_ascii() {
        usual.push_str(text);
    } else {
        usual.extend(text.nfkc());
    }
    if is_word && usual.is_ascii() {
        usual.make_ascii_lowercase();
    } else if is_word {
        *usual = usual.to_lowercase();
    }
}
