//! Keeps a long answer out of a model's context: it gets a summary, and asks for pages of the rest.
//!
//! Values stay raw JSON throughout, so that no bound or id is rounded on its way.

use std::collections::{BTreeMap, VecDeque};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::json;
use serde_json::value::RawValue;

use crate::api::{Error, Whole};

/// An answer of this size is sent whole.
const MAX_WHOLE_BYTES: usize = 6000;
/// What a summary keeps of each list, and of each text.
const SUMMARY_ENTRIES: usize = 20;
const SUMMARY_CHARACTERS: usize = 2000;
/// A page ends with the entry that passes this size.
const PAGE_BYTES: usize = 16_000;
/// The newest answer is kept whatever its size.
const MAX_KEPT_BYTES: usize = 32 << 20;

pub type Object = BTreeMap<String, Box<RawValue>>;

pub fn raw(value: &impl Serialize) -> Box<RawValue> {
    serde_json::value::to_raw_value(value).expect("wire types always serialise")
}

pub fn members(value: &RawValue) -> Option<Object> {
    serde_json::from_str(value.get()).ok()
}

fn entries(value: &RawValue) -> Option<Vec<&RawValue>> {
    serde_json::from_str(value.get()).ok()
}

fn text(value: &RawValue) -> Option<String> {
    serde_json::from_str(value.get()).ok()
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PageParams {
    /// The summary's `shortened.answer`.
    answer: Whole<u32>,
    /// A key of its `shortened.lengths`, such as `/solution/colors`.
    pointer: String,
    /// The first entry or character to return, counting from 0. Give the last page's `next`.
    offset: Option<Whole<u32>>,
}

#[derive(Default)]
pub struct Answers {
    /// With their numbers, the oldest first.
    kept: VecDeque<(u32, Box<RawValue>)>,
    bytes: usize,
}

impl Answers {
    pub fn summary(&mut self, answer: &RawValue) -> Box<RawValue> {
        if answer.get().len() <= MAX_WHOLE_BYTES {
            return answer.to_owned();
        }
        let mut lengths = BTreeMap::new();
        let summary = members(&shorten(answer, "", &mut lengths));
        let Some(mut summary) = summary.filter(|_| !lengths.is_empty()) else {
            return answer.to_owned();
        };
        let number = self.kept.back().map_or(1, |(last, _)| last + 1);
        self.bytes += answer.get().len();
        while self.bytes > MAX_KEPT_BYTES
            && let Some((_, oldest)) = self.kept.pop_front()
        {
            self.bytes -= oldest.get().len();
        }
        self.kept.push_back((number, answer.to_owned()));
        let note = "Only the start of these is shown. read_page gives the rest, and export with a \
                    path writes a whole solution to a file.";
        let shortened = json!({"answer": number, "lengths": lengths, "note": note});
        summary.insert("shortened".into(), raw(&shortened));
        raw(&summary)
    }

    pub fn page(&self, params: PageParams) -> Result<Box<RawValue>, Error> {
        let kept = self.kept.iter().find(|(number, _)| *number == params.answer.0);
        let (_, answer) = kept.ok_or_else(|| {
            Error::invalid_param("answer", "no such answer is kept; call its tool again")
        })?;
        let child = |parent: Box<RawValue>, key: &str| match entries(&parent) {
            Some(entries) => Some((*entries.get(key.parse::<usize>().ok()?)?).to_owned()),
            None => members(&parent)?.remove(key),
        };
        let unknown = || Error::invalid_param("pointer", "give a key of `shortened.lengths`");
        let whole = params.pointer.split('/').skip(1).try_fold(answer.clone(), child);
        let whole = whole.ok_or_else(unknown)?;
        let offset = params.offset.map_or(0, |offset| offset.0 as usize);
        let (member, page, count, length) = if let Some(text) = text(&whole) {
            let page: String = text.chars().skip(offset).take(PAGE_BYTES).collect();
            ("text", raw(&page), page.chars().count(), text.chars().count())
        } else {
            let (all, mut bytes) = (entries(&whole).ok_or_else(unknown)?, 0);
            let has_room = |entry: &&&RawValue| {
                let before = bytes;
                bytes += entry.get().len() + 1;
                before < PAGE_BYTES
            };
            let page: Vec<_> = all.iter().skip(offset).take_while(has_room).collect();
            ("entries", raw(&page), page.len(), all.len())
        };
        let next = Some(offset + count).filter(|&next| next < length);
        Ok(raw(&BTreeMap::from([(member, page), ("length", raw(&length)), ("next", raw(&next))])))
    }
}

/// Cuts each long list and text, and records its full length under its JSON pointer.
fn shorten(
    value: &RawValue,
    pointer: &str,
    lengths: &mut BTreeMap<String, usize>,
) -> Box<RawValue> {
    if let Some(mut members) = members(value) {
        for (key, member) in &mut members {
            *member = shorten(member, &format!("{pointer}/{key}"), lengths);
        }
        raw(&members)
    } else if let Some(entries) = entries(value) {
        if entries.len() > SUMMARY_ENTRIES {
            lengths.insert(pointer.into(), entries.len());
        }
        let first = entries.iter().take(SUMMARY_ENTRIES).enumerate();
        let first = first.map(|(at, entry)| shorten(entry, &format!("{pointer}/{at}"), lengths));
        raw(&first.collect::<Vec<_>>())
    } else if let Some(text) = text(value)
        && let Some((end, _)) = text.char_indices().nth(SUMMARY_CHARACTERS)
    {
        lengths.insert(pointer.into(), text.chars().count());
        raw(&&text[..end])
    } else {
        value.to_owned()
    }
}
