//! Where things stand in a file's text, for an editor. Readers record this only when they are given
//! a [`SourceMap`], and then also go on past a bad row.

mod recorder;
mod source_map;
mod spelling;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub(super) use recorder::Recorder;
pub(super) use source_map::Origin;
pub use source_map::SourceMap;
pub use spelling::Syntax;

use super::without_formula_guard;
use super::words::unquoted;
use crate::graph::{Name, Names};
use crate::message::Message;

/// Bytes of [`Positions::text`].
pub type Span = Range<usize>;

/// What a name in a file can stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameKind {
    Vertex,
    Group,
    Color,
}

/// A name in the text, without its quotes.
#[derive(Clone, Debug)]
pub struct Mention {
    pub span: Span,
    pub kind: NameKind,
    /// In the file's own table of names of this kind.
    index: u32,
}

/// A row of a table that has one for each vertex, such as a plan.
#[derive(Clone, Debug)]
pub struct VertexRow {
    pub vertex: Name,
    /// Without its line end.
    pub span: Span,
    pub name: Span,
    /// With its quotes. If the row is too short to have this cell, it is empty and at the row's end.
    pub value: Span,
    /// How many separators the row lacks before its value.
    pub lacking: usize,
}

/// The header of a table that has a row for each vertex.
#[derive(Clone, Debug)]
pub struct VertexHeader {
    pub span: Span,
    pub width: usize,
    /// Of the vertex and of its value.
    pub columns: [usize; 2],
}

/// An edge, or a vertex and its group, with the offset of the row that lists them.
type Listed = (u32, u32, usize);

/// Of one vertex: its neighbours and then its groups, each with the offset of the row that lists it.
type Listings = [Vec<(u32, usize)>; 2];

#[derive(Default)]
pub struct Positions {
    /// As an editor has it: decoded, with its own line ends.
    pub text: Arc<str>,
    pub syntax: Syntax,
    /// Each bad row, or else the one place at which reading failed.
    pub faults: Vec<(Span, Message)>,
    /// The places that a warning of each kind is about.
    pub marks: Vec<(&'static str, Span)>,
    /// In the order of the text. Only tables and DOT have any.
    pub mentions: Vec<Mention>,
    pub header: Option<VertexHeader>,
    pub rows: Vec<VertexRow>,
    /// By [`NameKind`].
    names: [Names; 3],
    edges: Vec<Listed>,
    memberships: Vec<Listed>,
    /// Whether the groups are numbered by row, so that their ids mean nothing in another file.
    has_numbered_groups: bool,
    by_vertex: OnceLock<Vec<Listings>>,
}

impl Positions {
    pub fn names(&self, kind: NameKind) -> &Names {
        &self.names[kind as usize]
    }

    pub fn name(&self, mention: &Mention) -> &Name {
        self.names(mention.kind).get(mention.index).expect("each mention has its name")
    }

    fn mention(&mut self, span: Span, kind: NameKind, name: &Name) {
        let names = &mut self.names[kind as usize];
        let index = names.find(name).unwrap_or_else(|| names.insert(name.clone()));
        self.mentions.push(Mention { span, kind, index });
    }

    /// A row's value, as a reader of the table sees it.
    pub fn value(&self, row: &VertexRow) -> String {
        let written = &self.text[row.value.clone()];
        if written.starts_with('"') {
            unquoted(written).replace("\"\"", "\"")
        } else {
            written.into()
        }
    }

    /// Adds a mention for each row in whose value `find` finds a name, which must end the value.
    pub fn mention_values(&mut self, find: impl Fn(&str) -> Option<(NameKind, &str)>) {
        for index in 0..self.rows.len() {
            let (value, cell) = (self.value(&self.rows[index]), self.rows[index].value.clone());
            let Some((kind, name)) = find(without_formula_guard(&value)) else { continue };
            let quote = usize::from(self.text[cell.clone()].starts_with('"'));
            let span = cell.start + quote + value.len() - name.len()..cell.end - quote;
            self.mention(span, kind, &Name::from_word(name));
        }
        self.mentions.sort_by_key(|mention| mention.span.start);
    }

    /// The name that holds `offset`, or ends there.
    pub fn mention_at(&self, offset: usize) -> Option<&Mention> {
        let after = self.mentions.partition_point(|mention| mention.span.start <= offset);
        self.mentions[..after].last().filter(|mention| offset <= mention.span.end)
    }

    /// The names that start or end within `span`.
    pub fn mentions_in(&self, span: &Span) -> &[Mention] {
        let first = self.mentions.partition_point(|mention| mention.span.end < span.start);
        let rest = &self.mentions[first..];
        &rest[..rest.partition_point(|mention| mention.span.start <= span.end)]
    }

    pub fn mentions_of(&self, kind: NameKind, name: &Name) -> impl Iterator<Item = &Mention> {
        let index = self.names(kind).find(name);
        let candidates = if index.is_some() { &self.mentions[..] } else { &[] };
        candidates.iter().filter(move |it| Some(it.index) == index && it.kind == kind)
    }

    /// The first row that lists an edge or a group of `vertex`.
    pub fn first_row_of(&self, vertex: &Name) -> Option<Span> {
        let offsets = self.listings(vertex)?.iter().filter_map(|listed| listed.first());
        Some(self.line_from(offsets.map(|&(_, offset)| offset).min()?))
    }

    /// The rows that list the edge between `u` and `v`.
    pub fn rows_of_edge(&self, u: &Name, v: &Name) -> impl Iterator<Item = Span> {
        let other = self.names(NameKind::Vertex).find(v);
        let listed = self.listings(u).into_iter().flat_map(|[edges, _]| edges);
        listed.filter(move |it| Some(it.0) == other).map(|&(_, offset)| self.line_from(offset))
    }

    /// The row that puts `vertex` in `group`, which also holds `fellow`.
    pub fn row_of_member(&self, group: &Name, vertex: &Name, fellow: &Name) -> Option<Span> {
        let groups_of = |name| self.listings(name).into_iter().flat_map(|[_, groups]| groups);
        let named = self.names(NameKind::Group).find(group);
        let &(_, offset) = match self.has_numbered_groups {
            false => groups_of(vertex).find(|it| Some(it.0) == named)?,
            true => {
                let others: Vec<_> = groups_of(fellow).collect();
                let is_shared = |it: &&(u32, usize)| others.binary_search(it).is_ok();
                let shared = groups_of(vertex).filter(is_shared);
                shared.min_by_key(|it| Some(it.0) != named)?
            }
        };
        Some(self.line_from(offset))
    }

    fn listings(&self, vertex: &Name) -> Option<&Listings> {
        let names = self.names(NameKind::Vertex);
        let all = self.by_vertex.get_or_init(|| {
            let mut all = vec![[Vec::new(), Vec::new()]; names.slot_count()];
            for &(u, v, offset) in &self.edges {
                all[u as usize][0].push((v, offset));
                all[v as usize][0].push((u, offset));
            }
            for &(v, group, offset) in &self.memberships {
                all[v as usize][1].push((group, offset));
            }
            all
        });
        all.get(names.find(vertex)? as usize)
    }

    fn line_from(&self, offset: usize) -> Span {
        line_from(&self.text, offset)
    }
}

/// From `offset` to the end of its line or, if nothing is left there, the last line with any text.
fn line_from(text: &str, offset: usize) -> Span {
    let (before, rest) = text.split_at_checked(offset).unwrap_or((text, ""));
    let length = memchr::memchr2(b'\r', b'\n', rest.as_bytes()).unwrap_or(rest.len());
    let line = rest[..length].trim_end();
    if !line.is_empty() {
        return offset..offset + line.len();
    }
    let before = before.trim_end();
    before.rfind(['\r', '\n']).map_or(0, |end| end + 1)..before.len()
}
