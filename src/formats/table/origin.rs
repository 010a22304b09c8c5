//! Tables whose first lines show which program wrote them, so that less has to be guessed.

use super::writer::BARE_EDGE_LIST;
use crate::formats::words::Lines;

/// Whether a table starts as an exported CSV or TSV does.
pub(super) fn has_own_header(text: &str) -> bool {
    text.starts_with("Source,Target\n") || text.starts_with("Source\tTarget\n")
}

/// The word with which KONECT opens a file: `sym`, `asym` or `bip`.
pub(super) fn konect_kind(text: &str) -> Option<&str> {
    let first = text.trim_start().strip_prefix('%')?.split_whitespace().next()?;
    ["sym", "asym", "bip"].contains(&first).then_some(first)
}

/// Whether the text opens with the comments that NetworkX puts above an adjacency list.
pub(in crate::formats) fn is_from_networkx(text: &str) -> bool {
    text.starts_with('#') && Lines::of(text).nth(1).is_some_and(|it| it.starts_with("# GMT "))
}

/// Whether the text says that it is a table of edges: one that we wrote, or one of KONECT's.
pub(in crate::formats) fn is_announced(text: &str) -> bool {
    text.starts_with(BARE_EDGE_LIST) || has_own_header(text) || konect_kind(text).is_some()
}

/// Whether the file promises that it has no title and no header.
pub(super) fn is_bare(text: &str) -> bool {
    text.starts_with(BARE_EDGE_LIST) || konect_kind(text).is_some() || is_from_networkx(text)
}
