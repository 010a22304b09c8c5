//! Collects a file's positions while it is read.

use rustc_hash::FxHashSet;

use super::{Mention, NameKind, Origin, Positions, Span, Syntax, VertexHeader, VertexRow};
use crate::formats::Contents;
use crate::formats::text::BYTE_ORDER_MARK;
use crate::graph::{GraphBuilder, Name};
use crate::message::Message;

/// After this many bad rows, reading stops. The file is then more likely misread than mistyped.
const MAX_FAULTS: usize = 1000;
/// The most places that are kept for one kind of warning.
const MAX_MARKS: usize = 100;

/// Offsets are in the text that readers see, until [`Recorder::finish`].
pub(in crate::formats) struct Recorder<'a> {
    origin: &'a Origin,
    text: &'a str,
    found: Positions,
    /// How many edges, memberships and self-loops of the builder have been given their row.
    listed: (usize, usize, u64),
    mark_counts: Vec<(&'static str, usize)>,
}

impl<'a> Recorder<'a> {
    /// A recorder, if positions are wanted for `contents`. `builder` holds what other files gave.
    pub fn of(contents: &'a Contents, builder: Option<&GraphBuilder>) -> Option<Box<Self>> {
        let listed = builder.map(counts).unwrap_or_default();
        let (origin, text) = (contents.origin.as_ref()?, &*contents.text);
        let found = Positions::default();
        Some(Box::new(Recorder { origin, text, found, listed, mark_counts: Vec::new() }))
    }

    pub fn set_syntax(&mut self, syntax: Syntax, has_numbered_groups: bool) {
        (self.found.syntax, self.found.has_numbered_groups) = (syntax, has_numbered_groups);
    }

    /// Notes a fault from `offset` to the end of its line, and says whether to go on reading.
    pub fn fault(&mut self, offset: usize, message: Message) -> bool {
        self.found.faults.push((super::line_from(self.text, offset), message));
        self.found.faults.len() < MAX_FAULTS
    }

    pub fn first_fault(&self) -> Option<(usize, Message)> {
        self.found.faults.first().map(|(span, message)| (span.start, message.clone()))
    }

    /// Notes that a warning of `kind` is about the text from `offset` to the end of its line.
    pub fn mark(&mut self, kind: &'static str, offset: usize) {
        if self.has_room_for(kind) {
            self.found.marks.push((kind, super::line_from(self.text, offset)));
        }
    }

    /// Notes that a warning of `kind` is about the first mention of each of these names.
    pub fn mark_names(&mut self, kind: &'static str, of: NameKind, mut names: FxHashSet<u32>) {
        let is_first = |it: &&Mention| it.kind == of && names.remove(&it.index);
        let first = self.found.mentions.iter().filter(is_first).take(MAX_MARKS);
        self.found.marks.extend(first.map(|mention| (kind, mention.span.clone())));
    }

    fn has_room_for(&mut self, kind: &'static str) -> bool {
        let Some((_, count)) = self.mark_counts.iter_mut().find(|it| it.0 == kind) else {
            self.mark_counts.push((kind, 1));
            return true;
        };
        *count += 1;
        *count <= MAX_MARKS
    }

    /// `written` is a slice of the text, and `index` that of its vertex or group in the builder.
    pub fn mention(&mut self, written: &str, kind: NameKind, index: u32) {
        self.found.mentions.push(Mention { span: self.span_of(written), kind, index });
    }

    /// As [`Recorder::mention`], for a name that no builder has.
    pub fn mention_name(&mut self, written: &str, kind: NameKind, name: &Name) {
        self.found.mention(self.span_of(written), kind, name);
    }

    pub fn span_of(&self, piece: &str) -> Span {
        let start = piece.as_ptr().addr() - self.text.as_ptr().addr();
        start..start + piece.len()
    }

    pub fn set_header(&mut self, header: VertexHeader) {
        self.found.header = Some(header);
    }

    pub fn row(&mut self, row: VertexRow) {
        self.found.rows.push(row);
    }

    /// Gives all that `builder` has gained since the last call to the row at `offset`.
    pub fn list(&mut self, builder: &GraphBuilder, offset: usize) {
        let (edges, memberships, loops) = std::mem::replace(&mut self.listed, counts(builder));
        self.found.edges.extend(builder.edges()[edges..].iter().map(|&(u, v)| (u, v, offset)));
        let members = builder.memberships()[memberships..].iter();
        self.found.memberships.extend(members.map(|&(group, v)| (v, group, offset)));
        if self.listed.2 > loops {
            self.mark("selfLoops", offset);
        }
    }

    /// Hands the positions over to the source map. `builder` has the names that were mentioned.
    pub fn finish(mut self, builder: Option<&GraphBuilder>) {
        if let Some(builder) = builder {
            self.mark_repeats(builder.allows_both_directions);
            self.found.names[NameKind::Vertex as usize] = builder.names().clone();
            self.found.names[NameKind::Group as usize] = builder.group_names().clone();
        }
        let Recorder { origin, text, mut found, .. } = self;
        if !found.mentions.is_sorted_by_key(|mention| mention.span.start) {
            found.mentions.sort_by_key(|mention| mention.span.start);
        }
        // The table of items is read twice if it also has the weights.
        found.mentions.dedup_by_key(|mention| mention.span.start);
        if text.len() != origin.text.len() {
            restore_offsets(&mut found, &line_starts(text, &origin.text));
        }
        origin.add(Positions { text: origin.text.clone(), ..found });
    }

    /// Marks the rows that list an edge again, as it was or turned round.
    fn mark_repeats(&mut self, allows_both_directions: bool) {
        let mut seen = FxHashSet::default();
        for index in 0..self.found.edges.len() {
            let (u, v, offset) = self.found.edges[index];
            if !seen.insert((u, v)) {
                self.mark("repeatedEdges", offset);
            } else if !allows_both_directions && seen.contains(&(v, u)) {
                self.mark("reversedEdges", offset);
            }
        }
    }
}

fn counts(builder: &GraphBuilder) -> (usize, usize, u64) {
    (builder.edges().len(), builder.memberships().len(), builder.self_loop_count())
}

/// Where each line starts in `plain`, and in the `original` of which `text::normalize` made that.
fn line_starts(plain: &str, original: &str) -> Vec<(usize, usize)> {
    let (mut starts, mut at) = (Vec::new(), (0, 0));
    for line in plain.split('\n') {
        let marks = |text: &str| text.len() - text.trim_start_matches(BYTE_ORDER_MARK).len();
        at.1 += marks(&original[at.1..]) - marks(line);
        starts.push(at);
        let line_end = match original.as_bytes()[at.1 + line.len()..] {
            [b'\r', b'\r', b'\n', ..] => 3,
            [b'\r', b'\n', ..] => 2,
            _ => 1,
        };
        at = (at.0 + line.len() + 1, at.1 + line.len() + line_end);
    }
    starts
}

fn restore_offsets(found: &mut Positions, starts: &[(usize, usize)]) {
    // Each list is in the order of the text, or nearly, so the line is seldom far from the last.
    let mut line = 0;
    let mut restore = |offset: &mut usize| {
        if starts[line].0 > *offset {
            line = starts.partition_point(|start| start.0 <= *offset) - 1;
        }
        while starts.get(line + 1).is_some_and(|next| next.0 <= *offset) {
            line += 1;
        }
        *offset += starts[line].1 - starts[line].0;
    };
    let spans = (found.faults.iter_mut().map(|(span, _)| span))
        .chain(found.marks.iter_mut().map(|(_, span)| span))
        .chain(found.mentions.iter_mut().map(|mention| &mut mention.span))
        .chain(found.header.iter_mut().map(|header| &mut header.span))
        .chain(
            found.rows.iter_mut().flat_map(|row| [&mut row.span, &mut row.name, &mut row.value]),
        );
    spans.flat_map(|span| [&mut span.start, &mut span.end]).for_each(&mut restore);
    found.edges.iter_mut().chain(&mut found.memberships).for_each(|listed| restore(&mut listed.2));
}
