//! DOT's tokens.

use std::borrow::Cow;

use crate::formats::ReadError;
use crate::formats::error::{bail, excerpt};
use crate::formats::words::is_digits;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Id(Cow<'a, str>),
    /// One of [`KEYWORDS`] or [`SIGNS`].
    Fixed(&'static str),
    End,
}

const KEYWORDS: [&str; 6] = ["strict", "graph", "digraph", "subgraph", "node", "edge"];
const SIGNS: [&str; 10] = ["--", "->", ";", "{", "}", "[", "]", ",", "=", ":"];

pub(super) struct Tokens<'a> {
    pub rest: &'a str,
    /// Graphviz leaves `\\` in a name as it is, and only shows it as one backslash.
    pub halves_backslashes: bool,
}

impl<'a> Tokens<'a> {
    /// Moves to the start of the next token, past blanks and comments.
    pub fn skip_blanks(&mut self) -> Result<(), ReadError> {
        loop {
            self.rest = self.rest.trim_start();
            if self.rest.starts_with('#') || self.rest.starts_with("//") {
                self.take(self.rest.find('\n'));
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                let Some((_, rest)) = comment.split_once("*/") else {
                    return never_closed("comment");
                };
                self.rest = rest;
            } else {
                return Ok(());
            }
        }
    }

    pub fn next(&mut self) -> Result<Token<'a>, ReadError> {
        self.skip_blanks()?;
        if let Some(sign) = SIGNS.into_iter().find(|sign| self.rest.starts_with(sign)) {
            self.take(Some(sign.len()));
            return Ok(Token::Fixed(sign));
        }
        let is_letter = |c: char| {
            c.is_ascii_alphanumeric() || c == '_' || (!c.is_ascii() && !c.is_whitespace())
        };
        match self.rest.chars().next() {
            None => Ok(Token::End),
            Some('"') => self.joined_strings().map(Token::Id),
            Some('<') => self.html().map(|text| Token::Id(text.into())),
            Some('0'..='9' | '.' | '-') => {
                let word = self
                    .take(self.rest[1..].find(|c| !is_letter(c) && c != '.').map(|end| end + 1));
                if word.starts_with('-') && word.parse::<f64>().is_err() {
                    bail!(
                        "unexpected {}; an edge is `--` or `->`, and other names need quotes",
                        excerpt(word)
                    );
                }
                Ok(Token::Id(word.into()))
            }
            Some(first) if is_letter(first) => {
                let word = self.take(self.rest.find(|c| !is_letter(c)));
                if self.rest.starts_with('.')
                    || self.rest.starts_with('#')
                    || self.starts_negative_number()
                {
                    bail!("the name that starts {} needs double quotes; add them", excerpt(word));
                }
                let keyword =
                    KEYWORDS.into_iter().find(|keyword| keyword.eq_ignore_ascii_case(word));
                Ok(keyword.map_or(Token::Id(word.into()), Token::Fixed))
            }
            Some(other) => {
                bail!("unexpected {other:?}; put a name that holds it in double quotes")
            }
        }
    }

    fn starts_negative_number(&self) -> bool {
        matches!(self.rest.as_bytes(), [b'-', b'0'..=b'9', ..])
    }

    fn take(&mut self, length: Option<usize>) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length.unwrap_or(self.rest.len()));
        taken
    }

    /// `"a" + "b"` is one name.
    fn joined_strings(&mut self) -> Result<Cow<'a, str>, ReadError> {
        let mut text = self.string()?;
        loop {
            let end = self.rest;
            self.skip_blanks()?;
            let Some(rest) = self.rest.strip_prefix('+') else {
                self.rest = end;
                return Ok(text);
            };
            self.rest = rest;
            self.skip_blanks()?;
            if !self.rest.starts_with('"') {
                bail!("`+` joins two quoted strings; add the second");
            }
            text.to_mut().push_str(&self.string()?);
        }
    }

    fn string(&mut self) -> Result<Cow<'a, str>, ReadError> {
        let mut text = Cow::Borrowed("");
        self.take(Some(1));
        loop {
            text += self.take(memchr::memchr2(b'"', b'\\', self.rest.as_bytes()));
            let (length, meaning) = match self.rest.as_bytes() {
                [] => return never_closed("quote"),
                [b'"', ..] => {
                    self.take(Some(1));
                    return Ok(text);
                }
                [_, b'"', ..] => (2, "\""),
                [_, b'\\', ..] => (2, if self.halves_backslashes { "\\" } else { "\\\\" }),
                [_, b'\n', ..] => (2, ""),
                _ => (1, "\\"),
            };
            self.take(Some(length));
            text += meaning;
        }
    }

    fn html(&mut self) -> Result<&'a str, ReadError> {
        let mut depth = 0;
        let closes = |&at: &usize| {
            depth += if self.rest.as_bytes()[at] == b'<' { 1 } else { -1i64 };
            depth == 0
        };
        let Some(end) = memchr::memchr2_iter(b'<', b'>', self.rest.as_bytes()).find(closes) else {
            return never_closed("`<`");
        };
        Ok(&self.take(Some(end + 1))[1..end])
    }
}

/// `name`, in quotes unless it is one plain word or number.
pub(in crate::formats) fn as_id(name: &str) -> String {
    let is_word = name.chars().all(|c| c.is_alphanumeric() || c == '_')
        && name.starts_with(|c: char| !c.is_ascii_digit())
        && !KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(name));
    match is_word || is_digits(name) {
        true => name.into(),
        false => format!("\"{}\"", name.replace('"', "\\\"")),
    }
}

fn never_closed<T>(what: &str) -> Result<T, ReadError> {
    bail!("this {what} is never closed; close it, or fetch the file again if it is cut off")
}
