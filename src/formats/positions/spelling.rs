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
    /// The text with which `name` takes the place of the name at `span`.
    pub fn respell(&self, span: &Span, name: &str) -> String {
        let spelt = self.syntax.spell(name);
        let is_quoted =
            self.text[..span.start].ends_with('"') && self.text[span.end..].starts_with('"');
        if is_quoted { words::unquoted(&spelt).into() } else { spelt }
    }
}
