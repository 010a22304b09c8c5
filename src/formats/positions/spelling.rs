//! Writing a name into a text, in the syntax of the file.

use super::{Positions, Span};
use crate::formats::table::{BLANKS, as_cell};
use crate::formats::{dot, words};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Syntax {
    /// Cells, with this separator. A space stands for any run of blanks.
    Table(char),
    Dot,
    #[default]
    Other,
}

impl Syntax {
    /// `name`, in quotes if it needs them.
    pub fn spell(self, name: &str) -> String {
        let Syntax::Table(separator) = self else { return dot::as_id(name) };
        let cell = as_cell(name);
        let is_split = |c: char| c == separator || (separator == BLANKS && c.is_whitespace());
        match !cell.starts_with('"') && (cell.contains(is_split) || words::is_missing(name)) {
            true => format!("\"{cell}\""),
            false => cell,
        }
    }
}

impl Positions {
    /// The span to replace and its new text, so that `name` takes the place of the one at `span`.
    pub fn respell(&self, span: &Span, name: &str) -> (Span, String) {
        // In a pin such as `after Theory`, any quotes go round the whole cell.
        let row = self.rows.get(self.rows.partition_point(|row| row.span.end < span.end));
        if let Some(cell) = row.map(|row| &row.value).filter(|cell| cell.contains(&span.start)) {
            let word = self.text[cell.start..span.start].trim_start_matches(['"', '\'']);
            return (cell.clone(), self.syntax.spell(&format!("{word}{name}")));
        }
        let spelt = self.syntax.spell(name);
        (span.clone(), if self.is_quoted(span) { words::unquoted(&spelt).into() } else { spelt })
    }

    pub fn is_quoted(&self, span: &Span) -> bool {
        self.text[..span.start].ends_with('"') && self.text[span.end..].starts_with('"')
    }
}
