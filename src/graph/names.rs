//! The ids that users give to vertices, and the table between ids and slots.

use std::collections::HashMap;
use std::fmt;

use arcstr::ArcStr;
use foldhash::fast::RandomState;

use super::text_table::TextTable;
use super::{NO_VERTEX, Vertex};

/// A vertex id in the form it was given. `Number(7)` and `Text("7")` name one vertex in [`Names`].
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Name {
    Number(i64),
    Text(ArcStr),
    /// The digits of an integer too large for `Number`.
    BigNumber(ArcStr),
}

impl Name {
    /// The id that a word in a file stands for: a number if it is written as one, so not `007`.
    pub fn from_word(word: &str) -> Name {
        plain_integer(word).map_or_else(|| Name::Text(word.into()), Name::Number)
    }

    /// The number that the name spells, or else its text.
    pub(super) fn key(&self) -> Result<i64, &ArcStr> {
        match self {
            Name::Number(number) => Ok(*number),
            Name::Text(text) | Name::BigNumber(text) => plain_integer(text).ok_or(text),
        }
    }

    /// Numbers in order, then texts.
    pub fn by_key(&self, other: &Name) -> std::cmp::Ordering {
        self.key().cmp(&other.key())
    }

    pub(super) fn text_bytes(&self) -> u64 {
        match self {
            Name::Number(_) => 0,
            Name::Text(text) | Name::BigNumber(text) => text.len() as u64,
        }
    }

    /// The id as a file would spell it, with no quotes.
    pub fn text(&self) -> std::borrow::Cow<'_, str> {
        match self {
            Name::Number(number) => number.to_string().into(),
            Name::Text(text) | Name::BigNumber(text) => (&**text).into(),
        }
    }
}

/// For messages: text is quoted.
impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Name::Text(text) => write!(f, "{text:?}"),
            _ => f.write_str(&self.text()),
        }
    }
}

/// The integer that prints as exactly `word`.
#[inline]
fn plain_integer(word: &str) -> Option<i64> {
    match word.as_bytes() {
        [b'0'] | [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..] => word.parse().ok(),
        _ => None,
    }
}

#[derive(Clone, Debug, Default)]
pub struct Names {
    by_slot: Vec<Option<Name>>,
    free_slots: Vec<Vertex>,
    /// Small numbers, the usual ids, index this table directly.
    small_numbers: Vec<Vertex>,
    other_numbers: HashMap<i64, Vertex, RandomState>,
    texts: TextTable,
    text_bytes: u64,
}

impl Names {
    pub fn slot_count(&self) -> usize {
        self.by_slot.len()
    }

    pub fn count(&self) -> usize {
        self.by_slot.len() - self.free_slots.len()
    }

    /// The total length of the names that are held as text.
    pub fn text_bytes(&self) -> u64 {
        self.text_bytes
    }

    /// The name in `slot`, if the slot is in use.
    #[inline]
    pub fn get(&self, slot: Vertex) -> Option<&Name> {
        self.by_slot.get(slot as usize)?.as_ref()
    }

    pub fn find(&self, name: &Name) -> Option<Vertex> {
        match name.key() {
            Ok(number) => self.find_number(number),
            Err(text) => self.texts.get(text),
        }
    }

    #[inline]
    pub fn find_word(&self, word: &str) -> Option<Vertex> {
        match plain_integer(word) {
            Some(number) => self.find_number(number),
            None => self.texts.get(word),
        }
    }

    /// Starts to fetch the memory that [`Names::find_word`] will need for a text.
    #[inline]
    pub fn prefetch(&self, text: &str) {
        self.texts.prefetch(text);
    }

    #[inline]
    pub fn find_number(&self, number: i64) -> Option<Vertex> {
        match usize::try_from(number).ok().and_then(|i| self.small_numbers.get(i)) {
            Some(&slot) if slot != NO_VERTEX => Some(slot),
            _ => self.other_numbers.get(&number).copied(),
        }
    }

    /// Gives a slot, the one freed last if any, to a name that has none.
    pub fn insert(&mut self, name: Name) -> Vertex {
        let slot = self.free_slots.pop().unwrap_or_else(|| {
            self.by_slot.push(None);
            self.by_slot.len() as Vertex - 1
        });
        let table_limit = (8 * self.by_slot.len() + (1 << 20)) as i64;
        match name.key() {
            Ok(number) if (0..table_limit).contains(&number) => {
                if self.small_numbers.len() <= number as usize {
                    self.small_numbers.resize(number as usize + 1, NO_VERTEX);
                }
                self.small_numbers[number as usize] = slot;
            }
            Ok(number) => drop(self.other_numbers.insert(number, slot)),
            Err(text) => self.texts.insert(text, slot),
        }
        self.text_bytes += name.text_bytes();
        self.by_slot[slot as usize] = Some(name);
        slot
    }

    /// Moves the name in slot `order[i]` to slot `i`. `new` is the inverse of `order`.
    pub(super) fn renumber(&mut self, order: &[Vertex], new: &[Vertex]) {
        self.by_slot = order.iter().map(|&slot| self.by_slot[slot as usize].take()).collect();
        let small = self.small_numbers.iter_mut().filter(|slot| **slot != NO_VERTEX);
        let slots = small.chain(self.other_numbers.values_mut());
        slots.for_each(|slot| *slot = new[*slot as usize]);
        self.texts.renumber(new);
    }

    /// Forgets the slots from `first` on, which must be free.
    pub(super) fn drop_slots_from(&mut self, first: usize) {
        self.by_slot.truncate(first);
        self.free_slots.retain(|&slot| (slot as usize) < first);
    }

    pub(super) fn remove(&mut self, slot: Vertex) -> Name {
        let name = self.by_slot[slot as usize].take().expect("the slot is in use");
        match name.key() {
            Ok(number) => {
                if self.other_numbers.remove(&number).is_none() {
                    self.small_numbers[number as usize] = NO_VERTEX;
                }
            }
            Err(text) => self.texts.remove(text),
        }
        self.text_bytes -= name.text_bytes();
        self.free_slots.push(slot);
        name
    }
}
