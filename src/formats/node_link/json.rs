//! Cuts JSON into members and items that still point into the text, so errors can name their line.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::formats::ReadError;
use crate::formats::context::ParseContext;
use crate::formats::error::parse_error;
use crate::json;

/// Checks the nesting, and blanks out the `NaN` and `Infinity` that Python writes, in equal length.
pub(super) fn standard<'a>(ctx: &mut ParseContext<'a>) -> Result<Cow<'a, str>, ReadError> {
    let mut text = Cow::Borrowed(ctx.text);
    for (at, byte, depth) in json::structure(ctx.text.as_bytes()) {
        ctx.charge(1)?;
        ctx.check_depth(depth as usize)?;
        if matches!(byte, b'N' | b'I' | b'-')
            && let Some(word) =
                ["NaN", "Infinity", "-Infinity"].iter().find(|it| text[at..].starts_with(*it))
        {
            let blank = format!("[{}]", " ".repeat(word.len() - 2));
            text.to_mut().replace_range(at..at + word.len(), &blank);
        }
    }
    Ok(text)
}

/// The elements of all the lists under these keys, or `None` if there is no such list.
pub(super) fn elements<'a>(
    ctx: &mut ParseContext,
    members: &Members<'a>,
    keys: &[&str],
) -> Result<Option<Vec<&'a RawValue>>, ReadError> {
    let mut all = None::<Vec<_>>;
    for (key, list) in
        members.0.iter().filter(|it| keys.iter().any(|key| it.0.eq_ignore_ascii_case(key)))
    {
        let all = all.get_or_insert_default();
        let outcome = json::for_each_element(list, |element| {
            all.push(element);
            // Each node or link takes memory before it is parsed.
            ctx.limits.admit(0, all.len() as u64 / 2)?;
            ctx.charge(8)
        });
        let not_a_list = || parse_error(format!("`{key}` must be a list; correct it"));
        outcome.map_err(|error| error.unwrap_or_else(not_a_list))?;
    }
    Ok(all)
}

/// An object's members in order.
#[derive(Default)]
pub(super) struct Members<'a>(pub Vec<(Cow<'a, str>, &'a RawValue)>);

impl<'a> Members<'a> {
    /// No members, unless `value` is an object.
    pub fn own(value: &'a RawValue) -> Self {
        let is_object = value.get().starts_with('{');
        is_object.then(|| serde_json::from_str(value.get()).ok()).flatten().unwrap_or_default()
    }

    /// Those under `data` or `attributes` count too.
    pub fn of(value: &'a RawValue) -> Self {
        let mut members = Members::own(value);
        if let Some(inner) = members.first_of(&["data", "attributes"]) {
            members.0.extend(Members::own(inner).0);
        }
        members
    }

    /// A key counts in another letter case only if it is not there as it is given.
    pub fn first_of(&self, keys: &[&str]) -> Option<&'a RawValue> {
        let find = |key: &&str| {
            let exact = self.0.iter().find(|member| member.0 == *key);
            exact.or_else(|| self.0.iter().find(|member| member.0.eq_ignore_ascii_case(key)))
        };
        keys.iter().find_map(find).map(|member| member.1)
    }
}

impl<'a> Deserialize<'a> for Members<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Members::default())
    }
}

impl<'a> Visitor<'a> for Members<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(mut self, mut map: M) -> Result<Self, M::Error> {
        /// Unlike a bare `Cow`, this borrows where it can.
        #[derive(serde::Deserialize)]
        struct Key<'a>(#[serde(borrow)] Cow<'a, str>);
        while let Some((Key(key), value)) = map.next_entry()? {
            self.0.push((key, value));
        }
        Ok(self)
    }
}
