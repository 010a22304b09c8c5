//! The option `where`: comparisons such as `abs(value) > 0.9` or `type == clash`, joined by `and`.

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
pub struct Condition(pub(super) Vec<Comparison>);

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Comparison {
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
        // In `team == R and D`, the `and` is part of the text.
        if let Ok(whole) = text.parse() {
            return Ok(Condition(vec![whole]));
        }
        let (mut parts, mut start, mut open_quote) = (Vec::new(), 0, None);
        for (at, c) in text.char_indices().filter(|&(_, c)| c == ' ' || QUOTES.contains(&c)) {
            let is_and = || text.get(at..at + 5).is_some_and(|it| it.eq_ignore_ascii_case(" and "));
            match open_quote {
                Some(quote) => open_quote = open_quote.filter(|_| c != quote),
                None if c != ' ' && !text[..at].ends_with(char::is_alphanumeric) => {
                    open_quote = Some(c)
                }
                None if at >= start && is_and() => {
                    parts.push(text[start..at].parse()?);
                    start = at + 5;
                }
                None => {}
            }
        }
        parts.push(text[start..].parse()?);
        if parts.len() > Comparisons::BITS as usize {
            return Err(format!("give at most {} comparisons", Comparisons::BITS));
        }
        Ok(Condition(parts))
    }
}

impl FromStr for Comparison {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let usage = || {
            "give a comparison such as `abs(value) > 0.9` or `type == clash`, or several joined by `and`".into()
        };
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
        Ok(Comparison { column, is_absolute: inner.is_some(), passing, operand })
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
        self.0.iter().all(Comparison::is_numeric)
    }

    pub(super) fn is_about_value(&self) -> bool {
        self.0.iter().all(Comparison::is_about_value)
    }

    pub(super) fn columns(&self) -> impl Iterator<Item = &String> {
        self.0.iter().map(|comparison| &comparison.column)
    }
}

impl Comparison {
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

/// Some of a condition's comparisons, a bit for each.
pub(super) type Comparisons = u32;

/// What the attributes of an edge that were read so far, or its defaults, say.
#[derive(Clone, Copy, Default)]
pub(super) struct Verdict {
    made: Comparisons,
    passed: Comparisons,
}

impl Verdict {
    /// `fallback` decides the comparisons that this has not made.
    pub fn or(self, fallback: Verdict) -> Verdict {
        self.either(Verdict { passed: fallback.passed & !self.made, ..fallback })
    }

    pub fn either(self, other: Verdict) -> Verdict {
        Verdict { made: self.made | other.made, passed: self.passed | other.passed }
    }
}

/// Applies a condition, if there is one, to the edges of a file. It remembers what it met, so as to
/// report a condition that cannot have been meant.
#[derive(Default)]
pub(super) struct EdgeFilter<'a> {
    pub condition: Option<&'a Condition>,
    comparisons: Vec<(&'a Comparison, Spelling)>,
    about_value: Comparisons,
    /// Those whose column or attribute the file has.
    met: Comparisons,
    has_dropped: bool,
    has_kept: bool,
    attributes: Vec<String>,
}

impl<'a> EdgeFilter<'a> {
    pub fn new(condition: Option<&'a Condition>) -> Self {
        let comparisons = condition.iter().flat_map(|it| &it.0).map(|it| (it, Spelling::default()));
        let filter =
            EdgeFilter { condition, comparisons: comparisons.collect(), ..Self::default() };
        EdgeFilter {
            about_value: filter.those(|comparison, _| comparison.is_about_value()),
            ..filter
        }
    }

    fn those(&self, test: impl Fn(&Comparison, &Spelling) -> bool) -> Comparisons {
        let all = self.comparisons.iter().enumerate();
        all.map(|(bit, (it, spelling))| Comparisons::from(test(it, spelling)) << bit).sum()
    }

    /// Whether to keep an edge with these attributes, as names and values.
    pub fn keeps(
        &mut self,
        attributes: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
    ) -> Result<bool, ReadError> {
        let mut verdict = Verdict::default();
        for (name, value) in attributes.into_iter().take(self.condition.map_or(0, |_| usize::MAX)) {
            let compared = self.comparing(name.as_ref());
            verdict = self.judge(compared, value.as_ref())?.or(verdict);
        }
        Ok(self.keeps_judged(verdict))
    }

    /// Whether to keep an entry or an edge whose only attribute is this value.
    #[inline]
    pub fn keeps_value(&mut self, value: Option<&str>) -> Result<bool, ReadError> {
        let Some(value) = value.filter(|_| self.condition.is_some()) else {
            return Ok(self.keeps_judged(Verdict::default()));
        };
        if self.attributes.is_empty() {
            self.attributes.push("value".into());
        }
        let verdict = self.judge(self.about_value, value)?;
        Ok(self.keeps_judged(verdict))
    }

    /// The comparisons that are about the edge attribute `name`.
    pub fn comparing(&mut self, name: &str) -> Comparisons {
        let compared = self.those(|it, spelling| spelling.matches(&it.column, name));
        self.met |= compared;
        let known = &mut self.attributes;
        if self.met.count_ones() < self.comparisons.len() as u32
            && known.len() <= MAX_LISTED
            && known.iter().all(|it| it != name)
        {
            known.push(name.into());
        }
        compared
    }

    /// One value passes the comparisons `made` only if it passes them all.
    pub fn judge(&mut self, made: Comparisons, value: &str) -> Result<Verdict, ReadError> {
        self.met |= made;
        let mut passed = made;
        for (bit, (comparison, _)) in self.comparisons.iter().enumerate() {
            if made >> bit & 1 == 1 && !comparison.passes(value)? {
                passed = 0;
            }
        }
        Ok(Verdict { made, passed })
    }

    /// Whether to keep an edge. A comparison that was not made has failed.
    #[inline]
    pub fn keeps_judged(&mut self, verdict: Verdict) -> bool {
        let is_kept = verdict.passed.count_ones() as usize == self.comparisons.len();
        self.has_kept |= is_kept;
        self.has_dropped |= !is_kept;
        is_kept
    }

    /// Refuses a column that no edge had. Returns a warning if a text was never matched, since it
    /// may be misspelt. `has_edges` covers the formats whose edges have nothing to compare.
    pub fn finish(&self, has_edges: bool) -> Result<Option<Message>, ReadError> {
        let Some(condition) = self.condition else { return Ok(None) };
        if let Some(unmet) = condition.0.get(self.met.trailing_ones() as usize)
            && (self.has_dropped || has_edges)
        {
            let known = self.attributes.iter().map(String::as_str);
            let refusal = unknown_column(message!("{WHERE}"), &unmet.column, known);
            return Err(ReadError::Unsupported(refusal));
        }
        let is_unmatched = self.has_dropped && !self.has_kept && !condition.is_numeric();
        Ok(is_unmatched.then(|| message!("no edge passes {WHERE}; check its spelling and case")))
    }
}
