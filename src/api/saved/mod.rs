//! A saved session: a graph with its groups, costs and pins, and each problem's last result.
//! `protocol/sessions.md` defines the format, of which [`Record`] is one line.

mod read;
mod write;

use std::marker::PhantomData;

use serde::de::{self, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

pub(super) use read::{is_saved_session, read};
pub use write::save;

use super::options::SavedOptions;
use super::{Choice, Id, ListedPin, SolveResult, checked_pin};
use crate::graph::{Pin, Snapshot, Vertex};
use crate::problems::{Given, Problem};
use crate::session::{self, LastResult};

/// The newest version of the format, and the one that is written.
const VERSION: u64 = 1;

/// The most items in one list, which bounds the memory and the time that a line can take.
const MAX_ITEMS: usize = 1 << 16;

/// Vertices are numbered from 0, in the order listed.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
enum Record {
    NearoptSession(u64),
    WeighByGroups(bool),
    MaxGroupSize(usize),
    Vertices(List<Id>),
    Weights(List<(Vertex, f64)>),
    /// Each is a vertex, and then neighbours of it.
    Edges(List<List<Vertex>>),
    Costs(List<(Vertex, Vertex, f64)>),
    Groups(List<(Id, List<Vertex>)>),
    RemovedEdges(List<(Vertex, Vertex)>),
    Pins(Choice<Problem>, List<(Vertex, SavedPin)>),
    /// Begins a result, to which the next four add.
    Result(Choice<Problem>, SavedOptions),
    Chosen(List<Vertex>),
    Colors(List<(Vertex, u32)>),
    Triangles(List<[Vertex; 3]>),
    Newer(List<Vertex>),
    Crc32(u32),
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
enum SavedPin {
    In,
    Out,
    Color(u32),
    Avoid(List<u32>),
    Rules(Box<ListedPin>),
}

impl From<&Pin> for SavedPin {
    fn from(pin: &Pin) -> Self {
        match pin {
            Pin::In => SavedPin::In,
            Pin::Out => SavedPin::Out,
            Pin::Color(color) => SavedPin::Color(*color),
            Pin::Avoid(colors) => SavedPin::Avoid(List(colors.to_vec())),
            Pin::Rules(_) => SavedPin::Rules(Box::new(pin.into())),
        }
    }
}

impl SavedPin {
    fn checked(self, problem: Problem) -> Result<Option<Pin>, String> {
        let pin = match self {
            SavedPin::In => Pin::In,
            SavedPin::Out => Pin::Out,
            SavedPin::Color(color) => Pin::Color(color),
            SavedPin::Avoid(colors) => Pin::Avoid(colors.0.into()),
            SavedPin::Rules(fields) => {
                return fields.checked(problem).map_err(|(_, advice)| advice);
            }
        };
        checked_pin(problem, pin)
    }
}

/// At most [`MAX_ITEMS`].
#[derive(Serialize)]
struct List<T>(Vec<T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for List<T> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        struct Items<T>(PhantomData<T>);

        impl<'de, T: Deserialize<'de>> Visitor<'de> for Items<T> {
            type Value = List<T>;

            fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                write!(f, "a list of at most {MAX_ITEMS} items")
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut input: A) -> Result<List<T>, A::Error> {
                // Enough for most vertices' neighbours, which then take one allocation.
                let mut items = Vec::with_capacity(16);
                while let Some(item) = input.next_element()? {
                    if items.len() == MAX_ITEMS {
                        return Err(de::Error::invalid_length(MAX_ITEMS + 1, &self));
                    }
                    items.push(item);
                }
                Ok(List(items))
            }
        }

        input.deserialize_seq(Items(PhantomData))
    }
}

/// What a session keeps of `result`, which is a whole solution for `snapshot`.
pub fn last_result(snapshot: &Snapshot, result: &SolveResult) -> LastResult {
    let problem = result.problem.0;
    let solution = session::solution_of(result.items(), problem, snapshot);
    LastResult::new(problem, &result.options, snapshot, &Given { solution, unknown: Vec::new() })
}
