//! The option `where`: one comparison, such as `abs(value) > 0.9` or `type == clash`.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::str::FromStr;

use super::ReadError;
use super::error::{bail, excerpt};
use super::words::{self, Spelling, is_missing, spelt_number};
use crate::message::{Message, message};

/// Each operator, with the orderings that pass it. An operator comes before its prefixes.
const OPERATORS: [(&str, &[Ordering]); 7] = [
    ("<=", &[Less, Equal]),
    (">=", &[Greater, Equal]),
    ("==", &[Equal]),
    ("!=", &[Less, Greater]),
    ("<", &[Less]),
    (">", &[Greater]),
    ("=", &[Equal]),
];
const QUOTES: [char; 3] = ['"', '\'', '`'];
/// How many columns or attributes a message lists.
pub(super) const MAX_LISTED: usize = 25;

#[derive(Clone, Debug, PartialEq, serde::Deserialize)]
#[serde(try_from = "String")]
pub struct Condition {
    /// The column or attribute that is compared.
    pub(super) column: String,
    is_absolute: bool,
    passing: &'static [Ordering],
    operand: Operand,
}

#[derive(Clone, Debug, PartialEq)]
enum Operand {
    Number(f64),
    Text(String),
}

impl FromStr for Condition {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let usage = || "give one comparison, such as `abs(value) > 0.9` or `type == clash`".into();
        let text = text.trim();
        let after_quotes = text.strip_prefix(QUOTES).and_then(|rest| rest.find(QUOTES));
        let start = after_quotes.unwrap_or(0);
        let at = text[start..].find(['<', '>', '=', '!']).ok_or_else(usage)?;
        let (column, rest) = text.split_at(start + at);
        let (sign, passing) =
            OPERATORS.into_iter().find(|(sign, _)| rest.starts_with(sign)).ok_or_else(usage)?;
        let (column, operand) = (column.trim(), rest[sign.len()..].trim());
        let is_quoted = unquoted(operand) != operand;
        if column.is_empty()
            || operand.is_empty()
            || (operand.contains(['<', '>', '=']) && !is_quoted)
        {
            return Err(usage());
        }
        let inner =
            words::strip_prefix_in_any_case(column, "abs(").and_then(|it| it.strip_suffix(')'));
        let is_about_equality = passing.contains(&Less) == passing.contains(&Greater);
        let operand = match words::number(operand) {
            Ok(Some(number)) if !number.is_nan() => Operand::Number(number),
            Ok(_) if is_about_equality && inner.is_none() => {
                Operand::Text(unquoted(operand).into())
            }
            _ => return Err(format!("{} must be a number, such as 0.5 or 1250", excerpt(operand))),
        };
        let column = unquoted(inner.unwrap_or(column).trim()).into();
        Ok(Condition { column, is_absolute: inner.is_some(), passing, operand })
    }
}

impl TryFrom<String> for Condition {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

fn unquoted(text: &str) -> &str {
    let inside = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    QUOTES.into_iter().find_map(inside).filter(|it| !it.contains(&text[..1])).unwrap_or(text)
}

impl Condition {
    pub(super) fn is_numeric(&self) -> bool {
        matches!(self.operand, Operand::Number(_))
    }

    /// Whether it is about the one number that an entry or an edge has, where that has no name.
    pub(super) fn is_about_value(&self) -> bool {
        is_value_name(&self.column)
    }

    /// A missing value fails every comparison, unless it is the very text that is asked for.
    fn passes(&self, value: &str) -> Result<bool, ReadError> {
        let value = value.trim();
        let ordering = match &self.operand {
            Operand::Text(text) if is_same_text(text, value) => Some(Equal),
            _ if value.is_empty() || is_missing(value) => None,
            Operand::Text(_) => Some(Less),
            Operand::Number(operand) => {
                match words::number(spelt_number(value).unwrap_or(value))? {
                    Some(number) if self.is_absolute => number.abs().partial_cmp(operand),
                    Some(number) => number.partial_cmp(operand),
                    None => bail!(
                        "{WHERE} compares numbers, and {} is not one; correct it, or quote the number \
                     to compare text",
                        excerpt(value)
                    ),
                }
            }
        };
        Ok(ordering.is_some_and(|ordering| self.passing.contains(&ordering)))
    }
}

/// Whether `name` stands for the one number that an entry or an edge has, where that has no name.
pub(super) fn is_value_name(name: &str) -> bool {
    ["value", "weight"].iter().any(|known| name.eq_ignore_ascii_case(known))
}

/// The refusal of `option`, which names `column`, for a source that has only those `known`.
pub(super) fn unknown_column<'k>(
    option: Message,
    column: &str,
    known: impl Iterator<Item = &'k str>,
) -> Message {
    let mut listed: Vec<_> = known.take(MAX_LISTED + 1).map(excerpt).collect();
    if let Some(beyond) = listed.get_mut(MAX_LISTED) {
        *beyond = "and more".into();
    }
    let cause = option + format!(" names {}, but the edges have ", excerpt(column));
    match listed[..] {
        [] => cause + "no columns or attributes; leave it out",
        _ => cause + format!("only these columns or attributes: {}", listed.join(", ")),
    }
}

/// Programs differ in the letter case of true and false.
fn is_same_text(text: &str, value: &str) -> bool {
    let are_both = |word: &str| text.eq_ignore_ascii_case(word) && value.eq_ignore_ascii_case(word);
    text == value || are_both("true") || are_both("false")
}

/// Applies a condition, if there is one, to the edges of a file. It remembers what it met, so as to
/// report a condition that cannot have been meant.
#[derive(Default)]
pub(super) struct EdgeFilter<'a> {
    pub condition: Option<&'a Condition>,
    name: Spelling,
    has_met_column: bool,
    has_dropped: bool,
    has_kept: bool,
    other_attributes: Vec<String>,
}

impl<'a> EdgeFilter<'a> {
    pub fn new(condition: Option<&'a Condition>) -> Self {
        EdgeFilter { condition, ..EdgeFilter::default() }
    }

    /// Whether to keep an edge with these attributes, as names and values.
    pub fn keeps<'v>(
        &mut self,
        attributes: impl IntoIterator<Item = (&'v str, &'v str)>,
    ) -> Result<bool, ReadError> {
        if self.condition.is_none() {
            return Ok(true);
        }
        let compared = attributes.into_iter().filter(|(name, _)| self.compares(name)).last();
        self.keeps_compared(compared.map(|(_, value)| value))
    }

    /// Whether to keep an entry or an edge whose only attribute is this value.
    #[inline]
    pub fn keeps_value(&mut self, value: Option<&str>) -> Result<bool, ReadError> {
        let Some(condition) = self.condition else { return Ok(true) };
        let name = if condition.is_about_value() { &condition.column } else { "value" };
        self.keeps(value.map(|value| (name, value)))
    }

    /// Whether the edge attribute `name` is the one that is compared.
    pub fn compares(&mut self, name: &str) -> bool {
        let Some(condition) = self.condition else { return false };
        let is_compared = self.name.matches(&condition.column, name);
        self.has_met_column |= is_compared;
        let others = &mut self.other_attributes;
        if !self.has_met_column && others.len() <= MAX_LISTED && others.iter().all(|it| it != name)
        {
            others.push(name.into());
        }
        is_compared
    }

    /// Whether to keep an edge, given the value of the compared attribute if it has that.
    pub fn keeps_compared(&mut self, value: Option<&str>) -> Result<bool, ReadError> {
        let Some(condition) = self.condition else { return Ok(true) };
        let is_kept = value.map_or(Ok(false), |value| condition.passes(value))?;
        self.has_met_column |= value.is_some();
        self.has_kept |= is_kept;
        self.has_dropped |= !is_kept;
        Ok(is_kept)
    }

    /// Refuses a column that no edge had. Returns a warning if a text was never matched, since it
    /// may be misspelt. `has_edges` covers the formats whose edges have nothing to compare.
    pub fn finish(&self, has_edges: bool) -> Result<Option<Message>, ReadError> {
        let Some(condition) = self.condition else { return Ok(None) };
        if !self.has_met_column && (self.has_dropped || has_edges) {
            let known = self.other_attributes.iter().map(String::as_str);
            return Err(ReadError::Unsupported(unknown_column(
                message!("{WHERE}"),
                &condition.column,
                known,
            )));
        }
        let is_unmatched = self.has_dropped && !self.has_kept && !condition.is_numeric();
        Ok(is_unmatched.then(|| message!("no edge passes {WHERE}; check its spelling and case")))
    }
}
