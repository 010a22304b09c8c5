//! UCINET's DL: a header of keywords, then `data:` and a matrix, half a matrix, or lists of edges or
//! of neighbours. A value of zero is no edge. Vertices are named by their labels, or else by their
//! numbers from 1; with two modes, the columns are numbered after the rows.

mod header;

use std::collections::{HashMap, HashSet};

use super::ReadError;
use super::context::ParseContext;
use super::error::{bail, excerpt};
use super::words::{self, Lines};
use crate::graph::{Name, Vertex};
use crate::message::message;
use header::{Body, Header};

pub(super) fn read(ctx: &mut ParseContext) -> Result<(), ReadError> {
    let mut words = Words { rest: ctx.text };
    let header = Header::read(ctx, &mut words)?;
    let [rows, columns] = header.sizes;
    ctx.declare_vertices(1, if header.has_two_modes { rows + columns } else { rows }, 0)?;
    ctx.builder.allows_both_directions = true;
    ctx.graphs = header.matrices as usize;
    let heeds_case = heeds_case(ctx, &header, &words)?;
    let mut network =
        Network { header, heeds_case, vertices: Default::default(), labels: Vec::new() };
    for side in 0..2 {
        for (place, label) in (0..).zip(std::mem::take(&mut network.header.labels[side])) {
            network.label(side, place, label);
        }
    }
    match network.header.body {
        Body::EdgeList | Body::NodeList => network.read_lists(ctx, Lines::of(words.rest))?,
        _ => network.read_matrices(ctx, words)?,
    }
    network.rename(ctx);
    Ok(())
}

pub(super) fn is_start(text: &str) -> bool {
    let mut words = Words { rest: text };
    let is_size = |(key, value): (&str, &str)| {
        ["n", "nr", "nc"].iter().any(|it| it.eq_ignore_ascii_case(key)) && words::is_digits(value)
    };
    let has_data =
        || words::content(text, &[]).any(|line| line.to_ascii_lowercase().contains("data"));
    words.accept("dl") && words.clone().zip(words.skip(1)).take(12).any(is_size) && has_data()
}

/// UCINET ignores the letter case of labels, and Gephi does not. It is heeded if that is what makes
/// the labels as many as the header says.
fn heeds_case(ctx: &mut ParseContext, header: &Header, data: &Words) -> Result<bool, ReadError> {
    let size = header.sizes[0] as usize;
    let mut labels: HashSet<_> = header.labels[0].iter().copied().collect();
    if labels.is_empty() && header.are_embedded[0] && !header.has_two_modes {
        let (lines, per_line) = match header.body {
            Body::EdgeList => (usize::MAX, 2),
            Body::NodeList => (usize::MAX, usize::MAX),
            _ => (1, size),
        };
        for line in words::content(data.rest, &['!']).take(lines) {
            ctx.charge(line.len())?;
            if (Words { rest: line })
                .take(per_line)
                .any(|it| labels.insert(it) && labels.len() > size)
            {
                return Ok(false);
            }
        }
    }
    let folded: HashSet<_> = labels.iter().map(|label| label.to_uppercase()).collect();
    Ok(labels.len() == size && folded.len() < size)
}

fn key(label: &str, heeds_case: bool) -> String {
    if heeds_case { label.into() } else { label.to_uppercase() }
}

struct Network<'a> {
    header: Header<'a>,
    heeds_case: bool,
    /// For each mode, the vertices by label.
    vertices: [HashMap<String, Vertex>; 2],
    labels: Vec<(Vertex, &'a str)>,
}

impl<'a> Network<'a> {
    /// The mode of the rows (side 0) or columns (side 1), and its first vertex.
    fn mode(&self, side: usize) -> (usize, Vertex) {
        if self.header.has_two_modes && side == 1 {
            (1, self.header.sizes[0] as Vertex)
        } else {
            (0, 0)
        }
    }

    fn label(&mut self, side: usize, place: Vertex, label: &'a str) -> Vertex {
        let (mode, first) = self.mode(side);
        if u64::from(place) < self.header.sizes[side] {
            self.vertices[mode].entry(key(label, self.heeds_case)).or_insert(first + place);
            self.labels.push((first + place, label));
        }
        first + place
    }

    /// The vertex that a word in the data names: by label if they are embedded, else by number.
    fn vertex(&mut self, side: usize, word: &'a str) -> Result<Vertex, ReadError> {
        let ((mode, first), size) = (self.mode(side), self.header.sizes[side]);
        if !self.header.are_embedded[side] && words::is_digits(word) {
            return match words::count(Some(word), "a vertex number")? {
                number if (1..=size).contains(&number) => Ok(first + number as Vertex - 1),
                _ => bail!(
                    "vertex {} is outside the header's range, 1 to {size}; correct the header or this line",
                    excerpt(word)
                ),
            };
        }
        let known = self.vertices[mode].len();
        match self.vertices[mode].get(&key(word, self.heeds_case)) {
            Some(&v) => Ok(v),
            None if self.header.are_embedded[side] && (known as u64) < size => {
                Ok(self.label(side, known as Vertex, word))
            }
            None => bail!(
                "{} is not among the header's {size} vertices; correct the size, or add `labels embedded`",
                excerpt(word)
            ),
        }
    }

    /// A line `!` ends one network's list.
    fn read_lists(
        &mut self,
        ctx: &mut ParseContext<'a>,
        mut lines: Lines<'a>,
    ) -> Result<(), ReadError> {
        let mut graph = 0;
        while let Some(line) = ctx.next_line(&mut lines, &[])? {
            graph += usize::from(line == "!");
            let mut words = Words { rest: line };
            let Some(first) = words.next().filter(|_| line != "!") else { continue };
            let u = self.vertex(0, first)?;
            while let Some(word) = words.next() {
                ctx.check_cancel()?;
                let v = self.vertex(1, word)?;
                let is_edge_list = self.header.body == Body::EdgeList;
                let value = if is_edge_list { words.next() } else { None };
                if graph == ctx.wanted_graph() && ctx.is_entry(value.unwrap_or("1"))? {
                    let cost = ctx.costs.of_value(value);
                    ctx.edge(u, v, cost)?;
                }
                if is_edge_list {
                    break;
                }
            }
        }
        ctx.graphs = ctx.graphs.max(graph);
        Ok(())
    }

    fn read_matrices(
        &mut self,
        ctx: &mut ParseContext,
        mut words: Words<'a>,
    ) -> Result<(), ReadError> {
        let Header { body, sizes: [rows, columns], are_embedded, lacks_diagonal, matrices, .. } =
            self.header;
        let mut next = |ctx: &mut ParseContext| match words.next() {
            Some(word) => ctx.move_to(word).map(|()| word),
            None => bail!("the matrix lacks entries, so it is cut off; fetch the file again"),
        };
        // The header could promise endless matrices of no entries.
        let has_entries = rows.min(columns) > u64::from(lacks_diagonal);
        for graph in 0..if has_entries { matrices as usize } else { 1 } {
            let mut heads = Vec::new();
            for column in 0..columns as Vertex {
                heads.push(if are_embedded[1] {
                    self.vertex(1, next(ctx)?)?
                } else {
                    self.mode(1).1 + column
                });
            }
            for row in 0..rows as usize {
                let u = if are_embedded[0] { self.vertex(0, next(ctx)?)? } else { row as Vertex };
                let stored = match body {
                    Body::UpperHalf => row..heads.len(),
                    Body::LowerHalf => 0..heads.len().min(row + 1),
                    _ => 0..heads.len(),
                };
                for column in stored.filter(|&column| column != row || !lacks_diagonal) {
                    let word = next(ctx)?;
                    if graph == ctx.wanted_graph() && ctx.is_entry(word)? {
                        ctx.matrix_edge(u, heads[column], Some(word))?;
                    }
                }
            }
        }
        if next(ctx).is_ok() {
            bail!("more entries than the matrix has room for; correct its size or its format");
        }
        Ok(())
    }

    fn rename(self, ctx: &mut ParseContext) {
        if self.labels.is_empty() {
            return;
        }
        let mut names: Vec<_> =
            (1..=ctx.builder.names().count() as i64).map(Name::Number).collect();
        self.labels.iter().for_each(|&(v, label)| names[v as usize] = Name::from_word(label));
        if let Err(shared) = ctx.builder.rename(names) {
            ctx.warn(
                "labelsIgnored",
                message!("two nodes are named {shared}, so vertices go by their numbers"),
            );
        }
    }
}

/// Words between blanks, commas and equal signs. Quotes hold a word together, and a keyword's colon
/// ends it.
#[derive(Clone)]
struct Words<'a> {
    rest: &'a str,
}

impl Words<'_> {
    /// Takes the next word if it is `keyword`, in any case and perhaps with a colon.
    fn accept(&mut self, keyword: &str) -> bool {
        let mut ahead = self.clone();
        let is_next = ahead.next().is_some_and(|word| {
            !word.is_empty() && word.trim_end_matches(':').eq_ignore_ascii_case(keyword)
        });
        if is_next {
            *self = ahead;
        }
        is_next
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let is_between = |c: char| c.is_whitespace() || matches!(c, ',' | '=');
        let text = self.rest.trim_start_matches(is_between);
        let quoted = text.strip_prefix('"').and_then(|inside| inside.split_once('"'));
        let glued = ["labels:", "data:"]
            .into_iter()
            .find(|it| words::strip_prefix_in_any_case(text, it).is_some());
        let end = || glued.map(str::len).or_else(|| text.find(is_between)).unwrap_or(text.len());
        let word;
        (word, self.rest) = quoted.unwrap_or_else(|| text.split_at(end()));
        (!text.is_empty()).then_some(word)
    }
}
