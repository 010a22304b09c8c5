//! Ways through JSON text that take no memory, for messages and for files.

use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

/// Each byte outside strings, and each opening quote, with its position and the depth after it.
pub fn structure(text: &[u8]) -> impl Iterator<Item = (usize, u8, u64)> {
    let (mut position, mut depth) = (0, 0u64);
    std::iter::from_fn(move || {
        let (start, byte) = (position, *text.get(position)?);
        position += 1;
        match byte {
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            b'"' => loop {
                let rest = text.get(position..).unwrap_or_default();
                let Some(offset) = memchr::memchr2(b'"', b'\\', rest) else {
                    position = text.len();
                    break;
                };
                position += offset + 1;
                if rest[offset] == b'"' {
                    break;
                }
                position += 1;
            },
            _ => {}
        }
        Some((start, byte, depth))
    })
}

/// Calls `visit` with each element of an array, until it fails. The error is `None` if `array` is
/// not an array of `T`.
pub fn for_each_element<'a, T: Deserialize<'a>, E>(
    array: &'a RawValue,
    mut visit: impl FnMut(T) -> Result<(), E>,
) -> Result<(), Option<E>> {
    let mut failure = None;
    let mut go_on = |element| visit(element).map_err(|error| failure = Some(error)).is_ok();
    array.deserialize_seq(WhileTrue(&mut go_on)).map_err(|_| failure)
}

/// As [`for_each_element`], for the members of an object. A repeated key is visited each time.
pub fn for_each_member<'a, T: Deserialize<'a>, E>(
    object: &'a RawValue,
    mut visit: impl FnMut(String, T) -> Result<(), E>,
) -> Result<(), Option<E>> {
    let mut failure = None;
    let mut go_on = |(key, value)| visit(key, value).map_err(|error| failure = Some(error)).is_ok();
    object.deserialize_map(MembersWhileTrue(&mut go_on)).map_err(|_| failure)
}

struct MembersWhileTrue<'f, T>(&'f mut dyn FnMut((String, T)) -> bool);

impl<'a, T: Deserialize<'a>> Visitor<'a> for MembersWhileTrue<'_, T> {
    type Value = ();

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut members: A) -> Result<(), A::Error> {
        while let Some(member) = members.next_entry()? {
            if !self.0(member) {
                return Err(de::Error::custom("stopped"));
            }
        }
        Ok(())
    }
}

/// Gives a function the elements of an array, and fails as soon as it returns false.
struct WhileTrue<'f, T>(&'f mut dyn FnMut(T) -> bool);

impl<'a, T: Deserialize<'a>> Visitor<'a> for WhileTrue<'_, T> {
    type Value = ();

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("an array")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut elements: A) -> Result<(), A::Error> {
        while let Some(element) = elements.next_element()? {
            if !self.0(element) {
                return Err(de::Error::custom("stopped"));
            }
        }
        Ok(())
    }
}
