//! Text inside XML, SVG, GML and Pajek: escapes on the way out, entities on the way in.

use std::borrow::Cow;
use std::fmt::Write;

use html_escape::decode_html_entities;

/// `text` as XML content or attribute value. What XML forbids even when escaped becomes U+FFFD.
pub fn xml_escaped(text: &str) -> String {
    let allowed = text.replace(|c| !is_allowed_in_xml(c), "\u{fffd}");
    escaped(&allowed, |c| "<>&\"'".contains(c) || c.is_control() || c == '\u{feff}')
}

pub(super) fn is_allowed_in_xml(c: char) -> bool {
    !matches!(c, '\0'..='\u{8}' | '\u{b}' | '\u{c}' | '\u{e}'..='\u{1f}' | '\u{fffe}' | '\u{ffff}')
}

pub(super) fn escaped(text: &str, needs_escape: impl Fn(char) -> bool) -> String {
    let named = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;")];
    with_entities(text, needs_escape, &named)
}

/// As [`escaped`], for Pajek, which knows entities only by number.
pub(super) fn numbered(text: &str, needs_escape: impl Fn(char) -> bool) -> String {
    with_entities(text, needs_escape, &[])
}

fn with_entities(
    text: &str,
    needs_escape: impl Fn(char) -> bool,
    named: &[(char, &str)],
) -> String {
    let mut result = String::with_capacity(text.len());
    for c in text.chars() {
        if !needs_escape(c) {
            result.push(c);
        } else if let Some((_, entity)) = named.iter().find(|pair| pair.0 == c) {
            result += entity;
        } else {
            write!(result, "&#{};", u32::from(c)).expect("a string takes any text");
        }
    }
    result
}

/// Replaces each entity that HTML knows. An `&` that starts none stays.
pub(super) fn unescaped(text: &str) -> Cow<'_, str> {
    // HTML forbids control characters even by number, but GML and Pajek write them so.
    let Some((start, rest)) = text.split_once("&#") else { return decode_html_entities(text) };
    let numbered = |piece: &str| {
        let code =
            piece.split_once(';').and_then(|(digits, rest)| Some((digits.parse().ok()?, rest)));
        match code.and_then(|(code, rest)| Some((char::from_u32(code)?, rest))) {
            Some((c, rest)) => format!("{c}{}", decode_html_entities(rest)),
            None => decode_html_entities(&format!("&#{piece}")).into(),
        }
    };
    (decode_html_entities(start).into_owned() + &String::from_iter(rest.split("&#").map(numbered)))
        .into()
}
