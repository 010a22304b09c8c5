//! Matrix Market. A square matrix is the graph with an edge for each stored entry or, in a dense
//! `array`, for each entry that is not zero. With the layout `groups`, the columns of any matrix
//! are the vertices, and those with an entry in one row are adjacent.

use std::borrow::Cow;
use std::io::Write;

use super::context::ParseContext;
use super::error::{bail, excerpt};
use super::export::{Export, WriteResult};
use super::words::{self, Lines, strip_prefix_in_any_case};
use super::{Layout, ReadError};
use crate::graph::{Adjacency, Name, Vertex};
use crate::message::message;

const COMMENT_MARKS: [char; 2] = ['%', '#'];

pub(super) fn read(ctx: &mut ParseContext) -> Result<(), ReadError> {
    let banner = banner(ctx.text).unwrap_or_default().to_ascii_lowercase();
    let says = |word| banner.split_whitespace().any(|given| given == word);
    let has_groups = match ctx.options.layout {
        None | Some(Layout::Matrix | Layout::Edges) => false,
        Some(Layout::Groups | Layout::Memberships) => true,
        Some(Layout::Adjacency | Layout::Tags) => {
            let message = message!("for Matrix Market, set {LAYOUT} to matrix or to groups");
            return Err(ReadError::Unsupported(message));
        }
    };
    let mut lines = Lines::of(ctx.text);
    let mut sizes = size_line(ctx, &mut lines, says("array"))?.into_iter();
    let rows = words::count(sizes.next(), "the number of rows")?;
    let columns = words::count(sizes.next(), "the number of columns")?;
    let is_mirrored = says("symmetric") || says("skew-symmetric") || says("hermitian");
    if rows != columns && (is_mirrored || !has_groups) {
        bail!(
            "the matrix has {rows} rows and {columns} columns; give a square one or, if columns \
             that share a row are adjacent, a general one with {LAYOUT} set to groups"
        );
    }
    let matrix = Matrix {
        last_group_number: ctx.builder.last_group_number(),
        rows,
        has_groups,
        is_mirrored,
        is_complex: says("complex"),
    };
    let listed = if says("array") {
        ctx.declare_vertices(1, columns, 0)?;
        let first_row = |column| match (says("general"), says("skew-symmetric")) {
            (true, _) => 0,
            (_, is_skew) => column + u64::from(is_skew),
        };
        matrix.read_array(ctx, lines, columns, &first_row)?
    } else {
        let promised = words::count(sizes.next(), "the number of entries")?;
        ctx.declare_vertices(1, columns, if has_groups { 0 } else { promised })?;
        let needs_value = says("real") || says("integer") || says("complex");
        let listed = matrix.read_entries(ctx, lines, needs_value)?;
        ctx.check_edge_count(promised, listed)?;
        listed
    };
    if has_groups {
        ctx.weighted_edges = 0;
    } else if says("general") {
        ctx.directed_edges = listed;
    }
    Ok(())
}

/// The numbers of rows, columns and entries. Some collections put them in the last comment, and
/// KONECT has the entries first there.
fn size_line<'a>(
    ctx: &mut ParseContext<'a>,
    lines: &mut Lines<'a>,
    is_array: bool,
) -> Result<Vec<&'a str>, ReadError> {
    let (start, split) =
        (lines.clone(), |line: &'a str| line.split_whitespace().take(4).collect::<Vec<_>>());
    let first = split(ctx.next_line(lines, &COMMENT_MARKS)?.unwrap_or_default());
    let comment = start.clone().take_while(|line| line.trim().is_empty() || line.starts_with('%'));
    let mut commented = split(
        comment
            .filter(|line| line.starts_with('%'))
            .last()
            .unwrap_or_default()
            .trim_start_matches('%'),
    );
    if is_array || commented.len() != 3 || !commented.iter().all(|word| words::is_digits(word)) {
        return Ok(first);
    }
    let count = words::content(start.rest, &COMMENT_MARKS).count();
    let is = |word: Option<&&str>, number: usize| word.is_some_and(|it| it.parse() == Ok(number));
    if is(commented.first(), count) && !is(commented.last(), count) {
        commented.rotate_left(1);
    }
    // Without the comment, the first line would have to be the size of a matrix of the same shape.
    let is_sized = first.len() == 3
        && (first[..2] == commented[..2] || first[0] == first[1])
        && is(first.last(), count - 1);
    if is_sized || (first.len() == 3 && !is(commented.last(), count)) {
        return Ok(first);
    }
    *lines = start;
    Ok(commented)
}

/// What follows `%%MatrixMarket`, with any number of `%`, among the opening comments.
pub(super) fn banner(text: &str) -> Option<&str> {
    let comments = Lines::of(text.trim_start()).take(100).map_while(|line| line.strip_prefix('%'));
    comments
        .map(|line| line.trim_start_matches(['%', ' ']))
        .find_map(|line| strip_prefix_in_any_case(line, "MatrixMarket"))
}

struct Matrix {
    rows: u64,
    has_groups: bool,
    /// The rows' groups are numbered from the next number on.
    last_group_number: i64,
    /// Whether only one triangle is stored.
    is_mirrored: bool,
    is_complex: bool,
}

impl Matrix {
    /// `row` counts from 0.
    fn add(
        &self,
        ctx: &mut ParseContext,
        row: u64,
        column: Vertex,
        entry: Option<&str>,
    ) -> Result<(), ReadError> {
        if !self.has_groups {
            return ctx.matrix_edge(row as Vertex, column, entry);
        }
        let mut add_member = |row: u64, v| {
            let number = self.last_group_number.wrapping_add_unsigned(row).wrapping_add(1);
            let group = ctx.builder.group(Name::Number(number))?;
            ctx.builder.member(group, v)
        };
        if self.is_mirrored {
            add_member(column.into(), row as Vertex)?;
        }
        Ok(add_member(row, column)?)
    }

    /// The value that `words` give. That of a complex number is its modulus.
    fn value<'w>(
        &self,
        mut words: impl Iterator<Item = &'w str>,
    ) -> Result<Option<f64>, ReadError> {
        let Some(real) = words.next().map(number).transpose()? else { return Ok(None) };
        let imaginary = words.next().filter(|_| self.is_complex).map(number).transpose()?;
        Ok(Some(imaginary.map_or(real, |imaginary| real.hypot(imaginary))))
    }

    fn read_entries<'a>(
        &self,
        ctx: &mut ParseContext<'a>,
        mut lines: Lines<'a>,
        needs_value: bool,
    ) -> Result<u64, ReadError> {
        let (mut listed, mut zeros) = (0, 0);
        let has_filter = ctx.filter.condition.is_some();
        loop {
            if ctx.weighted_edges == 0 && !self.has_groups && !has_filter {
                listed += ctx.plain_edges(&mut lines, "")?;
            }
            let Some(line) = ctx.next_line(&mut lines, &COMMENT_MARKS)? else { break };
            let mut words = line.split_ascii_whitespace();
            let row = words::count(words.next(), "the row's number")?;
            if !(1..=self.rows).contains(&row) {
                bail!(
                    "row {row} is outside the header's range, 1 to {}; correct the header or this line",
                    self.rows
                );
            }
            let column = ctx.numbered_word(words.next())?;
            let value = self.value(words)?;
            if value.is_none() && needs_value && ctx.weighted_edges > 0 {
                bail!("the entry has no value; add it, or fetch the file again if it is cut off");
            }
            ctx.weighted_edges += u64::from(value.is_some());
            zeros += u64::from(value == Some(0.0) && !has_filter);
            // Every entry of a pattern is 1.
            if !has_filter || ctx.filter.keeps_value(Some(&value.unwrap_or(1.0).to_string()))? {
                let entry = ctx.costs.wanted.and(value).map(|value| value.to_string());
                self.add(ctx, row - 1, column, entry.as_deref())?;
            }
            listed += 1;
        }
        let what =
            message!("stored zeros read as entries (to drop them, set {WHERE} to `value != 0`)");
        ctx.warn_count("storedZeros", zeros, what);
        Ok(listed)
    }

    fn read_array<'a>(
        &self,
        ctx: &mut ParseContext<'a>,
        mut lines: Lines<'a>,
        columns: u64,
        first_row: &dyn Fn(u64) -> u64,
    ) -> Result<u64, ReadError> {
        let mut listed = 0;
        for column in 0..columns {
            for row in first_row(column)..self.rows {
                let Some(line) = ctx.next_line(&mut lines, &COMMENT_MARKS)? else {
                    bail!(
                        "the matrix ends in column {}, so it is cut off; fetch it again",
                        column + 1
                    )
                };
                let entry = match line.parse::<f64>() {
                    Ok(_) => Cow::Borrowed(line),
                    Err(_) => {
                        self.value(line.split_whitespace())?.unwrap_or(0.0).to_string().into()
                    }
                };
                if ctx.is_entry(&entry)? {
                    self.add(ctx, row, column as Vertex, Some(&entry))?;
                    listed += 1;
                }
            }
        }
        if ctx.next_line(&mut lines, &COMMENT_MARKS)?.is_some() {
            bail!("more entries than the matrix has room for; correct its size or its banner");
        }
        Ok(listed)
    }
}

/// Fortran writes an exponent with `D`.
fn number(word: &str) -> Result<f64, ReadError> {
    match word.parse().or_else(|_| word.replace(['D', 'd'], "e").replace(',', ".").parse()) {
        Ok(value) => Ok(value),
        Err(_) => bail!("the value {} is not a number; correct the line", excerpt(word)),
    }
}

pub(super) fn write(export: &mut Export) -> WriteResult {
    let graph = &export.graph.csr;
    let size = graph.vertex_count();
    writeln!(export.out, "%%MatrixMarket matrix coordinate pattern symmetric")?;
    writeln!(export.out, "{size} {size} {}", graph.edge_count())?;
    export.warn_weights_dropped();
    let numbers = export.numbers(1);
    for (u, v) in graph.edges() {
        let (u, v) = (numbers[u as usize], numbers[v as usize]);
        export.pair("", u.max(v), u.min(v))?;
    }
    Ok(())
}
