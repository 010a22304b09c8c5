//! The values that several results hold. They are read as leniently as real clients need: `1.0` is
//! the integer 1.

use std::borrow::Cow;
use std::fmt;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::value::RawValue;

use crate::classes::Class;
use crate::formats::{Format, Layout};
use crate::graph::{self, Name, NegativeWeights, Rounding, Scale, SelfLoops, WeighBy};
use crate::message::Message;
use crate::problems::{Overflow, Problem, Repair};

/// Gives a type a schema that is written out in place.
macro_rules! inline_schema {
    ($type:ty, $($schema:tt)*) => {
        impl JsonSchema for $type {
            fn inline_schema() -> bool {
                true
            }

            fn schema_name() -> Cow<'static, str> {
                stringify!($type).into()
            }

            fn json_schema(_: &mut SchemaGenerator) -> Schema {
                json_schema!($($schema)*)
            }
        }
    };
}

pub(super) use inline_schema;

/// The largest integer that every JSON library holds exactly.
const MAX_EXACT: f64 = (1u64 << 53) as f64;

/// A vertex id.
#[derive(Clone, Debug)]
pub struct Id(pub Name);

inline_schema!(Id, {"type": ["string", "integer"]});

pub fn ids(names: impl IntoIterator<Item = Name>) -> Vec<Id> {
    names.into_iter().map(Id).collect()
}

impl Id {
    pub fn from_json(raw: &RawValue) -> Option<Id> {
        let json = raw.get();
        let is_integer = || json.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit());
        Some(Id(match json.parse() {
            Ok(number) => Name::Number(number),
            Err(_) if json.starts_with('"') => Name::Text(json_string(raw)?.into()),
            Err(_) if is_integer() => Name::BigNumber(json.into()),
            Err(_) => Name::Number(whole(json.parse().ok()?)?),
        }))
    }
}

/// The text of a JSON string; `None` for any other value.
pub fn json_string(raw: &RawValue) -> Option<Cow<'_, str>> {
    let plain = serde_json::from_str::<&str>(raw.get()).map(Cow::Borrowed);
    plain.or_else(|_| serde_json::from_str::<String>(raw.get()).map(Cow::Owned)).ok()
}

fn whole(number: f64) -> Option<i64> {
    (number.fract() == 0.0 && number.abs() <= MAX_EXACT).then_some(number as i64)
}

impl<'de> Deserialize<'de> for Id {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        Id::from_json(Deserialize::deserialize(input)?)
            .ok_or_else(|| Error::custom("a vertex id must be a string or an integer"))
    }
}

impl Serialize for Id {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        IdRef(&self.0).serialize(output)
    }
}

pub(super) struct IdRef<'a>(pub &'a Name);

impl Serialize for IdRef<'_> {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Name::Number(number) => output.serialize_i64(*number),
            Name::Text(text) => output.serialize_str(text),
            Name::BigNumber(digits) => match serde_json::from_str::<&RawValue>(digits) {
                Ok(number) => number.serialize(output),
                Err(_) => output.serialize_str(digits),
            },
        }
    }
}

/// An integer within the range of `T`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Whole<T>(pub T);

inline_schema!(Whole<u32>, {"type": "integer", "minimum": 0, "maximum": u32::MAX});
inline_schema!(Whole<u64>, {"type": "integer", "minimum": 0});
inline_schema!(Whole<i128>, {"type": "integer"});

impl<'de, T: TryFrom<i128>> Deserialize<'de> for Whole<T> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let number = serde_json::Number::deserialize(input)?;
        let integer = number.as_i128().or_else(|| whole(number.as_f64()?).map(i128::from));
        let integer =
            integer.ok_or_else(|| Error::custom(format!("{number} is not an integer")))?;
        let advice = if integer < 0 { "must not be negative" } else { "is too large" };
        T::try_from(integer).map(Whole).map_err(|_| Error::custom(format!("{number} {advice}")))
    }
}

/// A count or a weight, written as an integer whenever it is one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Amount {
    pub units: u64,
    pub scale: Scale,
}

inline_schema!(Amount, {"type": "number"});

impl Amount {
    pub fn number(self) -> f64 {
        self.scale.number(self.units)
    }
}

impl Serialize for Amount {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        integer_if_whole(&self.number(), output)
    }
}

pub(super) fn integer_if_whole<S: Serializer>(number: &f64, output: S) -> Result<S::Ok, S::Error> {
    match whole(*number) {
        Some(integer) => output.serialize_i64(integer),
        None => output.serialize_f64(*number),
    }
}

impl fmt::Display for Amount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.number() {
            tiny if 0.0 < tiny && tiny < 1e-9 => fmt::LowerExp::fmt(&tiny, f),
            number => number.fmt(f),
        }
    }
}

/// Present while the graph's weights are rounded. Values and bounds are then about the rounded ones.
#[derive(Clone, Copy, Debug, Serialize, JsonSchema)]
#[serde(rename = "Rounding", rename_all = "camelCase")]
pub struct RoundingNote {
    /// The decimal places that are kept.
    pub decimals: u16,
    /// The most that rounding can have changed a value or a bound.
    pub max_error: f64,
}

impl From<Rounding> for RoundingNote {
    fn from(rounding: Rounding) -> Self {
        RoundingNote { decimals: rounding.scale.decimals(), max_error: rounding.max_error() }
    }
}

/// Something that was merged, dropped or rounded.
#[derive(Serialize, JsonSchema)]
pub struct Warning {
    pub kind: &'static str,
    #[serde(serialize_with = "for_the_protocol")]
    #[schemars(with = "String")]
    pub message: Message,
    /// How many times, where that can be counted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count: Option<u64>,
}

fn for_the_protocol<S: Serializer>(message: &Message, output: S) -> Result<S::Ok, S::Error> {
    output.serialize_str(message)
}

impl Warning {
    pub(super) fn list(warnings: impl IntoIterator<Item = graph::Warning>) -> Vec<Warning> {
        let convert = |graph::Warning { kind, message, count }| Warning { kind, message, count };
        warnings.into_iter().map(convert).collect()
    }
}

/// One of a fixed list of names.
pub trait Named: Copy + Send + Sync + 'static {
    /// The name of its schema.
    const TYPE_NAME: &'static str;
    fn all() -> Vec<Self>;
    fn name(self) -> &'static str;

    fn names() -> Vec<&'static str> {
        Self::all().into_iter().map(Self::name).collect()
    }

    /// What the command line accepts, with the usual form first: `p3k1-free`, then `p3k1Free`.
    fn spellings(self) -> Vec<String> {
        let dashed = |letter: char| {
            let dash = letter.is_ascii_uppercase().then_some('-');
            dash.into_iter().chain([letter.to_ascii_lowercase()])
        };
        let mut spellings =
            vec![self.name().chars().flat_map(dashed).collect(), self.name().into()];
        spellings.dedup();
        spellings
    }
}

/// Implements [`Named`] for a type that has `ALL` and `name`.
macro_rules! named {
    ($type:ident $(, $more:item)*) => {
        impl Named for $type {
            const TYPE_NAME: &'static str = stringify!($type);

            fn all() -> Vec<Self> {
                $type::ALL.to_vec()
            }

            fn name(self) -> &'static str {
                $type::name(self)
            }

            $($more)*
        }
    };
}

named!(Class);
named!(Format);
named!(Layout);
named!(Overflow);
named!(SelfLoops);
named!(WeighBy);
named!(NegativeWeights);
named!(
    Problem,
    fn spellings(self) -> Vec<String> {
        self.spec().spellings.iter().map(|&spelling| spelling.into()).collect()
    }
);

impl Named for Repair {
    const TYPE_NAME: &'static str = "Repair";

    fn all() -> Vec<Self> {
        vec![Repair::Best, Repair::Quick, Repair::Stable]
    }

    fn name(self) -> &'static str {
        match self {
            Repair::Best => "best",
            Repair::Quick => "quick",
            Repair::Stable => "stable",
        }
    }
}

/// A [`Named`] value, which is a string in JSON.
#[derive(Clone, Copy, Debug)]
pub struct Choice<T>(pub T);

impl<'de, T: Named> Deserialize<'de> for Choice<T> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let name = String::deserialize(input)?;
        T::all().into_iter().find(|choice| choice.name() == name).map(Choice).ok_or_else(|| {
            Error::custom(format!("{name:?} is not known; use one of: {}", T::names().join(", ")))
        })
    }
}

impl<T: Named> Serialize for Choice<T> {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        output.serialize_str(self.0.name())
    }
}

impl<T: Named> JsonSchema for Choice<T> {
    fn schema_name() -> Cow<'static, str> {
        T::TYPE_NAME.into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"type": "string", "enum": T::names()})
    }
}
