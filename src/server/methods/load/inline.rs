//! The params `vertices`, `edges` and `groups`. Each goes from JSON text into the builder in one
//! pass, with no list of ids in between.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::value::RawValue;

use crate::api::{Control, Error, GraphBuilder, Id, Name, Vertex};
use crate::json::{for_each_element, for_each_member};
use crate::server::methods::params::{NotNegative, parse};

#[derive(JsonSchema)]
#[serde(untagged)]
pub enum VertexEntry {
    Plain(Id),
    Weighted(WeightedVertex),
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct WeightedVertex {
    id: Id,
    /// 1 by default.
    weight: Option<NotNegative>,
}

/// Only its schema is used.
#[derive(JsonSchema)]
#[serde(untagged)]
#[expect(dead_code)]
pub enum GivenGroups {
    Numbered(Vec<Vec<Id>>),
    Named(BTreeMap<String, Vec<Id>>),
}

type Array = Option<Box<RawValue>>;

pub fn add_vertices(
    array: Array,
    builder: &mut GraphBuilder,
    control: &Control,
) -> Result<(), Error> {
    let advice = "give an id, or {id, weight}";
    for_each_in(&array, "vertices", advice, control, |entry: &RawValue, index| {
        let entry = if entry.get().starts_with('{') {
            VertexEntry::Weighted(parse(entry.get(), &format!("vertices[{index}]"))?)
        } else {
            VertexEntry::Plain(Id::from_json(entry).ok_or(Refusal::Malformed)?)
        };
        let (VertexEntry::Plain(id) | VertexEntry::Weighted(WeightedVertex { id, .. })) = &entry;
        let v = builder.vertex(id.0.clone())?;
        if let VertexEntry::Weighted(WeightedVertex { weight: Some(weight), .. }) = entry {
            builder.set_weight(v, weight.0)?;
        }
        Ok(())
    })
}

pub fn add_edges(array: Array, builder: &mut GraphBuilder, control: &Control) -> Result<(), Error> {
    let advice = "an edge is a pair [u, v] of vertex ids, each a string or an integer";
    for_each_in(&array, "edges", advice, control, |[u, v]: [&RawValue; 2], _| {
        let (u, v) = (vertex(u, builder)?, vertex(v, builder)?);
        Ok(builder.edge(u, v)?)
    })
}

pub fn add_groups(
    array: Array,
    builder: &mut GraphBuilder,
    control: &Control,
) -> Result<(), Error> {
    let advice = "a group is a list of vertex ids, each a string or an integer";
    let mut add = |name: Option<&str>, members: &RawValue| {
        let group = match name {
            Some(name) => builder.group(Name::Text(name.into()))?,
            None => builder.unnamed_group()?,
        };
        let added = for_each_element(members, |id| {
            let v = vertex(id, builder)?;
            Ok(builder.member(group, v)?)
        });
        added.map_err(|refusal| refusal.unwrap_or(Refusal::Malformed))
    };
    let Some(named) = array.as_deref().filter(|json| json.get().starts_with('{')) else {
        return for_each_in(&array, "groups", advice, control, |members, _| add(None, members));
    };
    let outcome = for_each_member(named, |name, members| match add(Some(&name), members) {
        Err(Refusal::Malformed) => Err(Error::invalid_param(&format!("groups.{name}"), advice)),
        Err(Refusal::Other(error)) => Err(error),
        Ok(()) if control.is_cancelled() => Err(Error::cancelled()),
        Ok(()) => Ok(()),
    });
    outcome.map_err(|error| {
        error.unwrap_or_else(|| Error::invalid_param("groups", "a group's name must be valid text"))
    })
}

fn vertex(id: &RawValue, builder: &mut GraphBuilder) -> Result<Vertex, Refusal> {
    // A string with no escapes is looked up where it stands.
    let string = id.get().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    Ok(match string.filter(|text| !text.contains('\\')) {
        Some(text) => builder.text(text)?,
        None => builder.vertex(Id::from_json(id).ok_or(Refusal::Malformed)?.0)?,
    })
}

/// Why an array was not read to its end.
enum Refusal {
    /// An element has the wrong shape.
    Malformed,
    Other(Error),
}

impl<E: Into<Error>> From<E> for Refusal {
    fn from(error: E) -> Self {
        Refusal::Other(error.into())
    }
}

/// Calls `visit` with each element of the param `name`, and its position. `advice` says what an
/// element must look like.
fn for_each_in<'a, T: Deserialize<'a>>(
    array: &'a Array,
    name: &str,
    advice: &str,
    control: &Control,
    mut visit: impl FnMut(T, usize) -> Result<(), Refusal>,
) -> Result<(), Error> {
    let Some(array) = array.as_deref() else { return Ok(()) };
    let mut index = 0;
    let outcome = for_each_element(array, |element| {
        visit(element, index)?;
        index += 1;
        if control.is_cancelled() { Err(Error::cancelled().into()) } else { Ok(()) }
    });
    outcome.map_err(|refusal| match refusal {
        Some(Refusal::Other(error)) => error,
        _ if array.get().starts_with('[') => {
            Error::invalid_param(&format!("{name}[{index}]"), advice)
        }
        _ => Error::invalid_param(name, "give an array"),
    })
}
