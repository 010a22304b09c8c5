//! A file's text, and the protocol's positions in it: lines, and units of UTF-16 within a line.

use std::cell::OnceCell;
use std::sync::Arc;

use gen_lsp_types::{Position, Range};

use crate::api::Span;

pub struct Text {
    pub content: Arc<str>,
    index: OnceCell<Index>,
}

struct Index {
    line_starts: Vec<usize>,
    /// For each character beyond ASCII: where it ends, and by how much bytes then outnumber units.
    surplus: Vec<(usize, usize)>,
}

impl Text {
    pub fn new(content: Arc<str>) -> Self {
        Text { content, index: OnceCell::new() }
    }

    /// The text with `new` in place of `range`.
    pub fn edited(&self, range: Range, new: &str) -> Text {
        let Span { start, end } = self.span(range);
        Text::new([&self.content[..start], new, &self.content[end..]].concat().into())
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let bytes = self.content.as_bytes();
            let ends = memchr::memchr2_iter(b'\r', b'\n', bytes)
                .filter(|&at| !bytes[at..].starts_with(b"\r\n"));
            let line_starts = [0].into_iter().chain(ends.map(|at| at + 1)).collect();
            let (mut surplus, mut total) = (Vec::new(), 0);
            let searched = if self.content.is_ascii() { "" } else { &self.content };
            for (at, letter) in searched.char_indices().filter(|(_, letter)| !letter.is_ascii()) {
                total += letter.len_utf8() - letter.len_utf16();
                surplus.push((at + letter.len_utf8(), total));
            }
            Index { line_starts, surplus }
        })
    }

    /// Without its line end. `None` past the end of the text.
    pub fn line(&self, number: u32) -> Option<Span> {
        let starts = self.index().line_starts.get(number as usize..)?;
        let (&start, end) = (starts.first()?, starts.get(1).map_or(self.content.len(), |&it| it));
        Some(start..start + self.content[start..end].trim_end_matches(['\r', '\n']).len())
    }

    /// The line that holds `offset`, without its line end.
    pub fn line_at(&self, offset: usize) -> Span {
        self.line(self.position(offset).line).unwrap_or_default()
    }

    /// The line end that the text uses.
    pub fn line_end(&self) -> &str {
        let first = self.line(0).zip(self.line(1));
        first.map_or("\n", |(first, second)| &self.content[first.end..second.start])
    }

    /// `None` past the end of the line or of the text.
    pub fn exact_offset(&self, position: Position) -> Option<usize> {
        let offset = self.offset(position);
        let reached = self.position(self.line(position.line)?.end);
        (position.character <= reached.character).then_some(offset)
    }

    /// A position past the end of its line, or of the text, stands for that end.
    pub fn offset(&self, position: Position) -> usize {
        let Some(line) = self.line(position.line) else { return self.content.len() };
        let mut units = 0;
        let is_reached = |(_, letter): &(usize, char)| {
            units += letter.len_utf16();
            units > position.character as usize
        };
        let found = self.content[line.clone()].char_indices().find(is_reached);
        found.map_or(line.end, |(at, _)| line.start + at)
    }

    pub fn span(&self, range: Range) -> Span {
        let [start, end] = [range.start, range.end].map(|position| self.offset(position));
        start.min(end)..start.max(end)
    }

    pub fn position(&self, offset: usize) -> Position {
        let Index { line_starts, surplus } = self.index();
        let units = |offset: usize| {
            let before = &surplus[..surplus.partition_point(|&(end, _)| end <= offset)];
            offset - before.last().map_or(0, |&(_, total)| total)
        };
        let line = line_starts.partition_point(|&start| start <= offset) - 1;
        Position { line: line as u32, character: (units(offset) - units(line_starts[line])) as u32 }
    }

    pub fn range(&self, span: &Span) -> Range {
        Range { start: self.position(span.start), end: self.position(span.end) }
    }
}
