//! Colours in JSON: one colour, and the list of an assignment's.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::value::MapAccessDeserializer;
use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

use super::Whole;
use super::values::{inline_schema, integer_if_whole};
use crate::graph::Color;
use crate::problems::{Capacity, Palette};

/// A colour as a user gives it: a string is a name, and an integer a number.
#[derive(Clone, Debug)]
pub enum GivenColor {
    Number(u64),
    Named(Arc<str>),
}

inline_schema!(GivenColor, {"type": ["integer", "string"], "minimum": 0});

impl<'de> Deserialize<'de> for GivenColor {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        match Value::deserialize(input)? {
            Value::String(name) => Ok(GivenColor::Named(name.into())),
            number => {
                Whole::deserialize(number).map(|it| GivenColor::Number(it.0)).map_err(Error::custom)
            }
        }
    }
}

impl Serialize for GivenColor {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        match self {
            GivenColor::Number(number) => number.serialize(output),
            GivenColor::Named(name) => name.serialize(output),
        }
    }
}

impl From<&Color> for GivenColor {
    fn from(color: &Color) -> Self {
        match color {
            Color::Number(number) => GivenColor::Number((*number).into()),
            Color::Named(name) => GivenColor::Named(name.clone()),
        }
    }
}

impl GivenColor {
    /// Its number, whether or not `palette` has so many.
    pub(super) fn number(self, palette: Option<&Palette>) -> Result<u64, String> {
        match (self, palette) {
            (GivenColor::Number(number), _) => Ok(number),
            (GivenColor::Named(name), Some(palette)) => {
                palette.find(&Color::Named(name)).map(u64::from)
            }
            (GivenColor::Named(name), None) => Err(unnamed(&name)),
        }
    }
}

pub(super) fn unnamed(name: &str) -> String {
    format!("only an assignment's colours have names, such as {name:?}; give a number from 0")
}

inline_schema!(Capacity, {"type": "number", "minimum": 0});

impl<'de> Deserialize<'de> for Capacity {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        Capacity::new(f64::deserialize(input)?).map_err(Error::custom)
    }
}

impl Serialize for Capacity {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        integer_if_whole(&self.number(), output)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct NamedColor {
    name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    capacity: Option<Capacity>,
}

inline_schema!(Palette, {
    "type": ["integer", "array"],
    "minimum": 1,
    "items": {
        "type": ["string", "object"],
        "properties": {"name": {"type": "string"}, "capacity": {"type": "number", "minimum": 0}},
        "required": ["name"],
        "additionalProperties": false,
    },
});

impl<'de> Deserialize<'de> for Palette {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(PaletteVisitor)?.map_err(Error::custom)
    }
}

/// A client sends the list with each solve, so it is read with no tree of values in between.
struct PaletteVisitor;

impl<'de> Visitor<'de> for PaletteVisitor {
    type Value = Result<Palette, String>;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a number from 1, or a list of names or of {name, capacity}")
    }

    fn visit_u64<E: Error>(self, count: u64) -> Result<Self::Value, E> {
        Ok(Palette::numbered(count))
    }

    fn visit_f64<E: Error>(self, count: f64) -> Result<Self::Value, E> {
        self.visit_u64(Whole::deserialize(Value::from(count)).map_err(E::custom)?.0)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self::Value, A::Error> {
        let mut colors = Vec::new();
        while let Some(ListedColor(NamedColor { name, capacity })) = items.next_element()? {
            colors.push((name.into(), capacity));
        }
        Ok(Palette::named(colors))
    }
}

/// A name alone, or a [`NamedColor`].
struct ListedColor(NamedColor);

impl<'de> Deserialize<'de> for ListedColor {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(ColorVisitor).map(ListedColor)
    }
}

struct ColorVisitor;

impl<'de> Visitor<'de> for ColorVisitor {
    type Value = NamedColor;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a name as a string, or {name, capacity}")
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<NamedColor, E> {
        Ok(NamedColor { name: name.into(), capacity: None })
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<NamedColor, A::Error> {
        NamedColor::deserialize(MapAccessDeserializer::new(fields))
    }
}

impl Serialize for Palette {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        let Some(names) = self.names() else { return self.count().serialize(output) };
        let colors = names.iter().zip(self.capacities());
        output.collect_seq(
            colors.map(|(name, &capacity)| NamedColor { name: name.to_string(), capacity }),
        )
    }
}
