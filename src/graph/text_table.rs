//! The table from text names to slots.
//!
//! Loading a large file mostly waits for this table's memory. So short names are packed into an array
//! with linear probing, where a name takes one fetch that can be started early. The standard map
//! has no way to do that.

use std::collections::HashMap;
use std::hash::BuildHasher;

use arcstr::ArcStr;
use foldhash::fast::RandomState;

use super::prefetch::hint;
use super::{NO_VERTEX, Vertex};

/// Up to 15 bytes, then zeros, then the length.
type Key = (u64, u64);

#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed(4))]
struct Entry {
    key: Key,
    slot: Vertex,
}

const VACANT: Entry = Entry { key: (0, u64::MAX), slot: NO_VERTEX };

#[derive(Clone, Debug)]
pub(super) struct TextTable {
    /// The length is a power of two, and at least a fifth of the entries are vacant.
    short: Vec<Entry>,
    short_count: usize,
    hasher: RandomState,
    long: HashMap<ArcStr, Vertex, RandomState>,
}

impl Default for TextTable {
    fn default() -> Self {
        let (hasher, long) = Default::default();
        TextTable { short: vec![VACANT; 8], short_count: 0, hasher, long }
    }
}

impl TextTable {
    #[inline]
    pub fn get(&self, text: &str) -> Option<Vertex> {
        match key_of(text) {
            Some(key) => Some(self.short[self.place(key)].slot).filter(|&slot| slot != NO_VERTEX),
            None => self.long.get(text).copied(),
        }
    }

    /// Starts to fetch the memory that a lookup of `text` will need.
    #[inline]
    pub fn prefetch(&self, text: &str) {
        if let Some(home) = key_of(text).map(|key| self.home(key)) {
            hint(&self.short[home]);
            hint(&self.short[self.wrapped(home + 3)]);
        }
    }

    /// `text` must be new.
    pub fn insert(&mut self, text: &ArcStr, slot: Vertex) {
        let Some(key) = key_of(text) else {
            self.long.insert(text.clone(), slot);
            return;
        };
        self.short_count += 1;
        if 5 * self.short_count > 4 * self.short.len() {
            let larger = vec![VACANT; 2 * self.short.len()];
            let entries = std::mem::replace(&mut self.short, larger);
            entries.into_iter().filter(|it| it.slot != NO_VERTEX).for_each(|it| self.put(it));
        }
        self.put(Entry { key, slot });
    }

    /// `text` must be there.
    pub fn remove(&mut self, text: &str) {
        let Some(key) = key_of(text) else {
            self.long.remove(text);
            return;
        };
        let mut place = self.place(key);
        self.short[place] = VACANT;
        self.short_count -= 1;
        // A search must not stop at the gap, so the entries after it are put in again.
        loop {
            place = self.wrapped(place + 1);
            match std::mem::replace(&mut self.short[place], VACANT) {
                Entry { slot: NO_VERTEX, .. } => return,
                entry => self.put(entry),
            }
        }
    }

    /// Each slot `v` becomes `new[v]`.
    pub fn renumber(&mut self, new: &[Vertex]) {
        let short = self.short.iter_mut().map(|it| &mut it.slot).filter(|slot| **slot != NO_VERTEX);
        short.chain(self.long.values_mut()).for_each(|slot| *slot = new[*slot as usize]);
    }

    fn put(&mut self, entry: Entry) {
        let place = self.place(entry.key);
        self.short[place] = entry;
    }

    /// Where `key` is, or else the vacant entry where it belongs.
    #[inline]
    fn place(&self, key: Key) -> usize {
        let mut place = self.home(key);
        while { self.short[place].key } != key && self.short[place].slot != NO_VERTEX {
            place = self.wrapped(place + 1);
        }
        place
    }

    #[inline]
    fn home(&self, key: Key) -> usize {
        // One round of this hash leaves patterns in the low bits, which linear probing suffers from.
        self.wrapped(self.hasher.hash_one(self.hasher.hash_one(key)) as usize)
    }

    #[inline]
    fn wrapped(&self, place: usize) -> usize {
        place & (self.short.len() - 1)
    }
}

#[inline]
fn key_of(text: &str) -> Option<Key> {
    let (bytes, length) = (text.as_bytes(), text.len());
    // Two reads that overlap are much faster than a copy of unknown length.
    let (low, high) = match (bytes.first_chunk(), bytes.last_chunk()) {
        _ if length > 15 => return None,
        (Some(&first), Some(&last)) => {
            (u64::from_le_bytes(first), u64::from_le_bytes(last) >> 8 >> (8 * (15 - length)))
        }
        _ => (bytes.iter().rfold(0, |low, &byte| low << 8 | u64::from(byte)), 0),
    };
    Some((low, high | (length as u64) << 56))
}

#[test]
fn it_agrees_with_a_plain_map_on_texts_that_differ_in_one_byte_or_in_length() {
    crate::testing::random::cases(10, |rng| {
        let (mut table, mut plain) = (TextTable::default(), HashMap::new());
        for slot in 0..2000 {
            let mut bytes = vec![0; rng.usize(..20)];
            bytes.get_mut(rng.usize(..20)).into_iter().for_each(|byte| *byte = b'a');
            let text = String::from_utf8(bytes).unwrap();
            assert_eq!(table.get(&text), plain.get(&text).copied());
            if plain.remove(&text).is_some() {
                table.remove(&text);
            } else {
                table.insert(&text.as_str().into(), slot);
                plain.insert(text, slot);
            }
        }
    });
}
