//! The words with which people head the columns of an edge table.

use std::borrow::Cow;

use super::rows::Row;
use crate::formats::ReadOptions;
use crate::formats::words::is_digits;

/// How many rows of titles may stand above a header.
pub(super) const MAX_TITLE_ROWS: usize = 10;

/// Headings of the two ends that are too unlikely as the names of two adjacent vertices.
const SURE: [&[&str]; 2] =
    [&["source", "src", "from", "origin"], &["target", "tgt", "dst", "dest", "destination", "to"]];

/// Headings that could also be vertices.
const LIKELY: [[&str; 2]; 19] = [
    ["start", "end"],
    ["source", "sink"],
    ["head", "tail"],
    ["parent", "child"],
    ["left", "right"],
    ["first", "second"],
    ["sender", "receiver"],
    ["sender", "recipient"],
    ["caller", "callee"],
    ["follower", "followee"],
    ["ego", "alter"],
    ["person", "friend"],
    ["user", "friend"],
    ["", "friend"],
    ["", "neighbor"],
    ["", "neighbour"],
    ["", "neighbors"],
    ["", "neighbours"],
    ["u", "v"],
];

/// The same, but only beside a third column, for a value or a relation.
const LIKELY_OF_THREE: [[&str; 2]; 4] =
    [["subject", "object"], ["row", "col"], ["row", "column"], ["i", "j"]];

/// In PLINK's and KING's tables of pairs, these are the samples or variants. The other pairs of
/// columns there are their families or positions.
const GENETIC: [[&str; 2]; 4] =
    [["iid1", "iid2"], ["id1", "id2"], ["snpa", "snpb"], ["ida", "idb"]];
const GENETIC_CONTEXT: [&str; 7] = ["fid", "fid1", "kinship", "nsnp", "pihat", "chra", "chroma"];
/// Only so many columns are searched for known headings.
const MAX_COLUMNS: usize = 200;

/// In lower case, with letters and digits only.
pub(super) fn plain(heading: &str) -> String {
    heading.chars().filter(|c| c.is_alphanumeric()).take(100).flat_map(char::to_lowercase).collect()
}

/// `FromNodeId` and `source_name` become `from` and `source`.
fn stem(heading: &str) -> String {
    let mut stem = plain(heading);
    for filler in ["id", "name", "label", "index", "node", "vertex"] {
        stem.truncate(stem.strip_suffix(filler).unwrap_or(&stem).len());
    }
    stem.strip_prefix("node")
        .or(stem.strip_prefix("id"))
        .filter(|rest| rest.len() > 1)
        .unwrap_or(&stem)
        .to_owned()
}

/// Whether `row` has a heading that `columns` or `where` names.
pub(super) fn has_given_headings(row: &Row, options: &ReadOptions) -> bool {
    let compared = options.condition.iter().flat_map(|condition| condition.columns());
    let mut given = options.columns.iter().flatten().chain(compared);
    given.any(|name| !is_digits(name) && row.position_of(name).is_some())
}

pub(super) fn is_known(row: &Row, options: &ReadOptions) -> bool {
    has_given_headings(row, options) || sure_ends(&row.cells).is_some()
}

/// The columns of an edge's ends, if the cells are surely a header.
pub(super) fn sure_ends(cells: &[Cow<str>]) -> Option<[usize; 2]> {
    let cells = &cells[..cells.len().min(MAX_COLUMNS)];
    let column = |words: &[&str]| {
        let exact = cells.iter().position(|cell| cell.eq_ignore_ascii_case(words[0]));
        exact.or_else(|| cells.iter().position(|cell| words.contains(&stem(cell).as_str())))
    };
    column(SURE[0])
        .and_then(|first| Some([first, column(SURE[1])?]))
        .or_else(|| genetic_ends(cells))
}

fn genetic_ends(cells: &[Cow<str>]) -> Option<[usize; 2]> {
    let headings: Vec<_> = cells.iter().map(|cell| plain(cell)).collect();
    let column = |wanted: &str| headings.iter().position(|heading| heading == wanted);
    GENETIC_CONTEXT.into_iter().find_map(column)?;
    GENETIC.into_iter().find_map(|[first, second]| Some([column(first)?, column(second)?]))
}

/// Two columns headed as a pair: `start` and `end`, `gene1` and `gene2`, `Team A` and `Team B`.
pub(super) fn likely_ends(cells: &[Cow<str>]) -> Option<[usize; 2]> {
    let cells = &cells[..cells.len().min(30)];
    let stems: Vec<_> = cells.iter().map(|cell| (stem(cell), plain(cell))).collect();
    let are_paired = |&[left, right]: &[usize; 2]| {
        let ((first, whole_first), (second, whole_second)) = (&stems[left], &stems[right]);
        let share_a_word = |(one, other): (&str, &str)| {
            let word = first.strip_suffix(one).or(whole_first.strip_suffix(one));
            word.is_some_and(|word| word.contains(char::is_alphabetic))
                && word == second.strip_suffix(other).or(whole_second.strip_suffix(other))
        };
        let is_listed = LIKELY.contains(&[first, second])
            || LIKELY.contains(&[second, first])
            || (cells.len() > 2 && LIKELY_OF_THREE.contains(&[first, second]));
        (is_listed && !whole_first.is_empty())
            || [whole_first, whole_second] == ["level0", "level1"]
            || [("1", "2"), ("a", "b"), ("u", "v"), ("i", "j"), ("one", "two")]
                .into_iter()
                .any(share_a_word)
    };
    (0..cells.len()).flat_map(|right| (0..right).map(move |left| [left, right])).find(are_paired)
}

/// Whether a column numbers the rows.
pub(super) fn is_row_number(heading: &str) -> bool {
    ["", "id", "index", "edge", "edgeid", "no", "row", "unnamed0"]
        .contains(&plain(heading).as_str())
}

/// Whether this is how pandas or R heads the index of a frame.
pub(super) fn is_index(heading: &str) -> bool {
    ["", "Unnamed: 0", "...1"].contains(&heading)
}

/// Whether these are pandas' default headings: 0, 1 and so on.
pub(super) fn are_column_numbers(cells: &[Cow<str>]) -> bool {
    cells.len() > 1 && (0u64..).zip(cells).all(|(number, cell)| *cell == number.to_string())
}

/// Whether a cell opens a row of totals.
pub(super) fn is_total(cell: &str) -> bool {
    ["total", "grandtotal", "sum"].contains(&plain(cell).as_str())
}
