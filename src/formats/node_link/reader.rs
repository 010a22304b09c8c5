//! Turns the items of the JSON lists into vertices and edges.

use std::collections::HashSet;

use serde_json::value::RawValue;

use super::json::Members;
use crate::formats::ReadError;
use crate::formats::context::{ParseContext, is_edge_weight};
use crate::formats::error::{bail, excerpt};
use crate::formats::nodes::{Nodes, Role};
use crate::formats::words::is_digits;
use crate::graph::{Name, Vertex};
use crate::message::message;

pub(super) struct Reader<'r, 'a> {
    pub ctx: &'r mut ParseContext<'a>,
    pub text: &'r str,
    pub nodes: Nodes<'a>,
    /// The vertex at each place in the node list.
    pub by_position: Vec<Vertex>,
}

impl<'r> Reader<'r, '_> {
    fn move_to(&mut self, value: &RawValue) -> Result<(), ReadError> {
        self.ctx.move_to_offset(value.get().as_ptr().addr() - self.text.as_ptr().addr())
    }

    /// Each node's id. Nodes with no `id` go by a name if theirs differ, and else by position.
    pub fn ids(&mut self, listed: &[&RawValue]) -> Result<(Vec<Name>, bool), ReadError> {
        let (mut ids, mut are_real) = (Vec::new(), true);
        for &node in listed {
            self.move_to(node)?;
            let members = Members::of(node);
            let real = members.first_of(&["id", "key"]).or(Some(node).filter(|_| !is_object(node)));
            are_real &= real.is_some();
            ids.extend(real.or(members.first_of(&["name", "label"])).map(name).transpose()?);
        }
        if !are_real && ids.iter().map(Name::text).collect::<HashSet<_>>().len() < listed.len() {
            if !ids.is_empty() {
                let message = "not every node has a name of its own, so vertices go by position";
                self.ctx.warn("labelsIgnored", message.into());
            }
            ids = (0..listed.len() as i64).map(Name::Number).collect();
        }
        Ok((ids, are_real))
    }

    pub fn node(&mut self, node: &RawValue, id: Name) -> Result<(), ReadError> {
        self.move_to(node)?;
        let v = self.ctx.builder.vertex(id)?;
        self.nodes.declare(self.ctx, v);
        self.by_position.push(v);
        for (key, value) in Members::of(node).0.iter().filter(|member| member.1.get() != "null") {
            let Some(role) = self.nodes.role_of(key) else { continue };
            self.move_to(value)?;
            match role {
                Role::Name => self.nodes.name(v, name(value)?),
                Role::Weight => {
                    // The file's own text, as `NaN` is blanked out in `value`.
                    let written = &self.ctx.text[self.ctx.offset()..][..value.get().len()];
                    self.nodes.set(self.ctx, v, role, written.trim_matches('"'))?
                }
            }
        }
        Ok(())
    }

    /// Adds the links, and returns their number.
    pub fn links(
        &mut self,
        links: Vec<&'r RawValue>,
        has_ids: bool,
        are_by_id: bool,
    ) -> Result<u64, ReadError> {
        let ends = links.iter().map(|link| self.link(link)).collect::<Result<Vec<_>, _>>()?;
        let is_by_position = match self.ctx.options.links_by_position {
            Some(given) => given,
            None => !are_by_id && self.are_by_position(&ends, has_ids)?,
        };
        for (link, [source, target]) in links.iter().zip(ends) {
            let (u, v) = (self.end(source, is_by_position)?, self.end(target, is_by_position)?);
            self.edge(u, v, link)?;
        }
        Ok(links.len() as u64)
    }

    /// Adds the edges to each node's neighbours, and returns their number.
    pub fn adjacency(&mut self, lists: Vec<&RawValue>) -> Result<u64, ReadError> {
        if lists.len() != self.by_position.len() {
            bail!(
                "`adjacency` needs one list for each of the {} nodes; correct it",
                self.by_position.len()
            );
        }
        self.ctx.builder.allows_both_directions = true;
        let mut count = 0;
        for (place, list) in lists.into_iter().enumerate() {
            self.move_to(list)?;
            let Ok(neighbors) = serde_json::from_str::<Vec<&RawValue>>(list.get()) else {
                bail!("a node's neighbours must be a list; correct it")
            };
            for neighbor in neighbors {
                let members = Members::of(neighbor);
                self.ctx.weighted_edges +=
                    u64::from(members.0.iter().any(|(key, _)| is_edge_weight(key)));
                let v = self.end(members.first_of(&["id"]).unwrap_or(neighbor), false)?;
                self.edge(self.by_position[place], v, neighbor)?;
                count += 1;
            }
        }
        Ok(count)
    }

    /// Adds an edge, if the attributes in `link` pass the filter.
    fn edge(&mut self, u: Vertex, v: Vertex, link: &RawValue) -> Result<(), ReadError> {
        let mut cost = None;
        if self.ctx.filter.condition.is_some() || self.ctx.costs.wanted.is_some() {
            let mut members = Members::of(link);
            // In `[u, v, x]`, the third item is a value or holds the attributes.
            if let Ok((_, _, third)) =
                serde_json::from_str::<(&RawValue, &RawValue, &RawValue)>(link.get())
            {
                members = Members::of(third);
                members.0.extend(
                    ["value", "weight"]
                        .map(|key| (key.into(), third))
                        .into_iter()
                        .filter(|_| !is_object(third)),
                );
            }
            let text = |(_, value): &(_, &RawValue)| match value.get() {
                json if json == "null" || json.starts_with('[') => String::new(),
                json => serde_json::from_str(json).unwrap_or_else(|_| json.into()),
            };
            cost = members.0.iter().filter(|(key, _)| self.ctx.costs.is(key)).last().map(text);
            if !self.ctx.filter.keeps(members.0.iter().map(|member| (&member.0, text(member))))? {
                return Ok(());
            }
        }
        self.ctx.edge(u, v, cost.as_deref())
    }

    fn link(&mut self, link: &'r RawValue) -> Result<[&'r RawValue; 2], ReadError> {
        self.move_to(link)?;
        let members = Members::of(link);
        let (source, target, is_weighted) = if is_object(link) {
            let is_weighted = members.0.iter().any(|(key, _)| is_edge_weight(key));
            (
                members.first_of(&["source", "from", "u"]),
                members.first_of(&["target", "to", "v"]),
                is_weighted,
            )
        } else {
            let items: Vec<&RawValue> = serde_json::from_str(link.get()).unwrap_or_default();
            (items.first().copied(), items.get(1).copied(), items.len() > 2)
        };
        let (Some(source), Some(target)) = (source, target) else {
            bail!("a link needs a `source` and a `target`; add them")
        };
        self.ctx.weighted_edges += u64::from(is_weighted);
        // After a simulation, D3 has put the nodes themselves in place of their ids.
        Ok([source, target]
            .map(|end| Members::of(end).first_of(&["id", "name", "index"]).unwrap_or(end)))
    }

    fn at_position(&self, end: &RawValue) -> Option<Vertex> {
        self.by_position.get(end.get().parse::<usize>().ok()?).copied()
    }

    /// Ids win where they fit, as they have since NetworkX 2; older files give positions.
    fn are_by_position(
        &mut self,
        links: &[[&RawValue; 2]],
        has_ids: bool,
    ) -> Result<bool, ReadError> {
        let (mut some_id, mut all_ids, mut agree, mut same_type) = (false, true, true, true);
        for &end in links.as_flattened() {
            self.move_to(end)?;
            let Some(by_position) = self.at_position(end) else { return Ok(false) };
            let names = self.ctx.builder.names();
            let by_id = names.find_word(end.get());
            some_id |= by_id.is_some();
            all_ids &= by_id.is_some();
            agree &= by_id == Some(by_position);
            same_type &= matches!(by_id.and_then(|v| names.get(v)), Some(Name::Number(_)));
        }
        if agree || (has_ids && all_ids && same_type) {
            return Ok(false);
        }
        if has_ids && all_ids {
            bail!(
                "the links' numbers could be ids or places in the node list; set {LINKS_BY_POSITION}"
            );
        }
        if some_id {
            let message = message!(
                "the links' numbers were taken as places in the node list; if they are \
                           ids, set {LINKS_BY_POSITION} to false"
            );
            self.ctx.warn("linksByPosition", message);
        }
        Ok(true)
    }

    fn end(&mut self, end: &RawValue, is_by_position: bool) -> Result<Vertex, ReadError> {
        self.move_to(end)?;
        if !is_by_position {
            let v = self.ctx.builder.vertex(name(end)?)?;
            return Ok(self.nodes.mention(self.ctx, v));
        }
        let Some(v) = self.at_position(end) else {
            bail!(
                "{} is not a place in the node list; correct it, or {LINKS_BY_POSITION}",
                excerpt(end.get())
            )
        };
        Ok(v)
    }
}

fn is_object(value: &RawValue) -> bool {
    value.get().starts_with('{')
}

fn name(value: &RawValue) -> Result<Name, ReadError> {
    let text = value.get();
    Ok(match text.as_bytes()[0] {
        b'"' => match serde_json::from_str::<String>(text) {
            Ok(string) => Name::Text(string.into()),
            Err(_) => bail!("the id {} is not valid Unicode; correct it", excerpt(text)),
        },
        b'n' | b'{' => bail!("{} cannot be an id; give a string or an integer", excerpt(text)),
        // NetworkX writes a tuple as a list. Writing it anew evens out its spacing.
        b'[' => {
            let list = serde_json::from_str::<serde_json::Value>(text);
            Name::Text(list.map_or(text.into(), |list| list.to_string().into()))
        }
        _ => match Name::from_word(text.strip_suffix(".0").unwrap_or(text)) {
            Name::Text(digits) if digits.len() > 2 && is_digits(digits.trim_start_matches('-')) => {
                Name::BigNumber(digits)
            }
            name => name,
        },
    })
}
