//! The part of a DL file before `data:`.

use super::Words;
use crate::formats::ReadError;
use crate::formats::context::ParseContext;
use crate::formats::error::{bail, excerpt};
use crate::formats::words;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Body {
    #[default]
    FullMatrix,
    UpperHalf,
    LowerHalf,
    EdgeList,
    NodeList,
}

#[derive(Default)]
pub(super) struct Header<'a> {
    pub body: Body,
    /// Rows and columns, here and in the other pairs.
    pub sizes: [u64; 2],
    pub labels: [Vec<&'a str>; 2],
    /// Whether the labels stand in the data.
    pub are_embedded: [bool; 2],
    /// Whether the rows and the columns are different vertices.
    pub has_two_modes: bool,
    /// The digit that ends the name of a format, as in `edgelist1`.
    stated_modes: Option<u32>,
    pub lacks_diagonal: bool,
    pub matrices: u64,
}

/// The words that end a list of labels which is shorter than the size.
const KEYWORDS: [&str; 10] =
    ["data", "format", "labels", "row", "col", "column", "matrix", "level", "diagonal", "nm"];

impl<'a> Header<'a> {
    /// Leaves `words` at the data.
    pub fn read(ctx: &mut ParseContext, words: &mut Words<'a>) -> Result<Self, ReadError> {
        if !words.accept("dl") {
            bail!("a UCINET file starts with `DL`; add it");
        }
        let (mut header, mut sizes) = (Header { matrices: 1, ..Header::default() }, [None; 2]);
        // What the next `labels` is about: rows, columns, both or neither.
        let mut sides = 0..2;
        loop {
            let Some(word) = words.next() else {
                bail!("there is no `data:`; add it, or fetch the file again if it is cut off")
            };
            ctx.move_to(word)?;
            let mut count = || words::count(words.next(), "the size").map(Some);
            match &*word.trim_end_matches(':').to_ascii_lowercase() {
                "data" => break,
                "" => {}
                "n" => sizes = [count()?; 2],
                "nr" => (sizes[0], header.has_two_modes) = (count()?, true),
                "nc" => (sizes[1], header.has_two_modes) = (count()?, true),
                "nm" => header.matrices = count()?.unwrap_or(1),
                "format" => header.read_format(words.next().unwrap_or_default())?,
                "diagonal" => {
                    header.lacks_diagonal = words.accept("absent") || !words.accept("present")
                }
                "row" => sides = 0..1,
                "col" | "column" => sides = 1..2,
                "matrix" | "level" => sides = 0..0,
                "embedded" => header.are_embedded = [true; 2],
                "labels" | "label" => {
                    let sides = std::mem::replace(&mut sides, 0..2);
                    if words.accept("embedded") {
                        header.are_embedded[sides].fill(true);
                    } else {
                        let size =
                            sides.clone().next().map_or(Some(header.matrices), |it| sizes[it]);
                        header.labels[sides].fill(labels(ctx, words, size.unwrap_or(u64::MAX))?);
                    }
                }
                _ => header.read_format(word)?,
            }
        }
        words.accept("");
        let [Some(rows), Some(columns)] = sizes else {
            bail!("the size is missing; add `n=` before `data:`")
        };
        ctx.limits.admit(rows.max(columns), 0)?;
        header.sizes = [rows, columns];
        // UCINET also gives `nr` and `nc` for a square matrix whose two sides are the same vertices.
        let [down, across] = &header.labels;
        let are_same = down == across && (!down.is_empty() || header.stated_modes == Some(1));
        header.has_two_modes |= header.stated_modes == Some(2);
        header.has_two_modes &= rows != columns || !are_same;
        Ok(header)
    }

    fn read_format(&mut self, word: &str) -> Result<(), ReadError> {
        let name = word.to_ascii_lowercase();
        self.stated_modes = name.chars().last().and_then(|last| last.to_digit(3));
        self.body = match name.trim_end_matches(['1', '2']) {
            "fullmatrix" | "fm" => Body::FullMatrix,
            "upperhalf" | "uh" => Body::UpperHalf,
            "lowerhalf" | "lh" => Body::LowerHalf,
            "edgelist" | "el" => Body::EdgeList,
            "nodelist" | "nl" => Body::NodeList,
            _ => bail!(
                "{} is not a UCINET keyword or format that nearopt reads; export the data as \
                 edgelist1 or fullmatrix",
                excerpt(word)
            ),
        };
        Ok(())
    }
}

fn labels<'a>(
    ctx: &mut ParseContext,
    words: &mut Words<'a>,
    size: u64,
) -> Result<Vec<&'a str>, ReadError> {
    words.accept("");
    let mut labels = Vec::new();
    while (labels.len() as u64) < size {
        // A label may be a keyword, so a short list ends only at one with its `:` or `=`.
        let mut ahead = words.clone();
        let is_keyword = KEYWORDS.iter().any(|keyword| ahead.accept(keyword));
        let line =
            words.rest.trim_start().lines().next().filter(|_| is_keyword).unwrap_or_default();
        let Some(label) = words.clone().next().filter(|_| !line.contains([':', '='])) else {
            break;
        };
        ctx.move_to(label)?;
        words.next();
        labels.push(label);
    }
    Ok(labels)
}
