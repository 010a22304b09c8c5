//! The state that every reader shares: the text, the current position in it, the graph so far, and
//! counts of what had to be dropped because the graph is simple and undirected.

use super::condition::EdgeFilter;
use super::costs::CostColumn;
use super::error::{UNKNOWN_LINE, bail, excerpt};
use super::positions::{NameKind, Recorder};
use super::table::Families;
use super::words::{self, Lines};
use super::{Contents, Format, ReadError, ReadOptions};
use crate::control::{Control, Meter, Progress};
use crate::graph::{GraphBuilder, Vertex, Warning};
use crate::limits::{LimitExceeded, Limits};
use crate::message::{Message, message};

pub(super) struct ParseContext<'a> {
    pub contents: &'a Contents<'a>,
    pub text: &'a str,
    pub format: Format,
    pub options: &'a ReadOptions,
    pub limits: &'a Limits,
    pub control: &'a Control,
    pub builder: GraphBuilder,
    /// A reader asks this about each edge that has attributes, before it adds the edge.
    pub filter: EdgeFilter<'a>,
    pub costs: CostColumn<'a>,
    /// How many edges had a direction.
    pub directed_edges: u64,
    /// How many edges had a weight.
    pub weighted_edges: u64,
    /// How many graphs the file holds.
    pub graphs: usize,
    /// Whether the reader looked for the attributes that the options name.
    pub has_attributes: bool,
    /// The count in the header, for a format whose vertices are 1, 2 and so on.
    numbered: Option<u64>,
    /// The number of edges listed, if that is exactly half of the count in the header.
    pub halved_count: Option<u64>,
    /// For a table with a header: the columns whose cells name vertices. None do in a matrix.
    pub vertex_columns: Option<Vec<usize>>,
    /// If this is set, it collects the nodes that have the attribute for weights, with its value.
    pub weighed: Option<Vec<(Vertex, f64)>>,
    /// Whether the source is a table with a row for each edge.
    pub has_pairs: bool,
    pub families: Families,
    pub warnings: Vec<Warning>,
    /// Present while a file is read for an editor.
    pub recorder: Option<Box<Recorder<'a>>>,
    offset: usize,
    meter: Meter<'a>,
}

impl<'a> ParseContext<'a> {
    pub fn new(
        contents: &'a Contents<'a>,
        format: Format,
        options: &'a ReadOptions,
        limits: &'a Limits,
        control: &'a Control,
        warnings: Vec<Warning>,
    ) -> Self {
        control.report(Progress { phase: "parsing", ..Progress::default() });
        ParseContext {
            contents,
            text: &contents.text,
            format,
            options,
            limits,
            control,
            builder: GraphBuilder::new(*limits).taking(options.build.negative_weights),
            filter: EdgeFilter::new(options.condition.as_ref()),
            costs: CostColumn::new(options.edge_cost.as_deref()),
            directed_edges: 0,
            weighted_edges: 0,
            graphs: 1,
            has_attributes: false,
            numbered: None,
            halved_count: None,
            vertex_columns: None,
            weighed: None,
            has_pairs: false,
            families: Families::default(),
            warnings,
            recorder: None,
            offset: 0,
            meter: control.unmetered(),
        }
    }

    /// Makes the byte at `offset` the position that errors report, and checks for a cancel.
    #[inline]
    pub fn move_to_offset(&mut self, offset: usize) -> Result<(), ReadError> {
        if let Some(recorder) = &mut self.recorder {
            recorder.list(&self.builder, self.offset);
        }
        self.offset = offset;
        self.check_cancel()
    }

    /// As [`ParseContext::move_to_offset`], for a slice of the text.
    #[inline]
    pub fn move_to(&mut self, piece: &str) -> Result<(), ReadError> {
        self.move_to_offset(self.offset_of(piece))
    }

    #[inline]
    pub fn offset_of(&self, piece: &str) -> usize {
        piece.as_ptr().addr() - self.text.as_ptr().addr()
    }

    pub fn offset(&self) -> usize {
        self.offset
    }

    #[inline]
    pub fn check_cancel(&mut self) -> Result<(), ReadError> {
        self.charge(4)
    }

    #[inline]
    pub fn charge(&mut self, work: usize) -> Result<(), ReadError> {
        Ok(self.meter.charge(work)?)
    }

    /// The next line that is neither blank nor starts with one of `comment_marks`, trimmed.
    pub fn next_line(
        &mut self,
        lines: &mut Lines<'a>,
        comment_marks: &[char],
    ) -> Result<Option<&'a str>, ReadError> {
        for line in lines {
            self.move_to(line)?;
            let line = line.trim();
            if !line.is_empty() && !line.starts_with(comment_marks) {
                return Ok(Some(line));
            }
        }
        Ok(None)
    }

    /// Runs a reader, and gives its error a line.
    pub fn read_with<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        self.recorder = Recorder::of(self.contents, Some(&self.builder));
        let mut outcome = read(self).map_err(|error| self.locate(error));
        let Some(mut recorder) = self.recorder.take() else { return outcome };
        if let Some((offset, message)) = recorder.first_fault() {
            outcome = Err(ReadError::Parse { line: self.contents.line_at(offset), message });
        } else if let Err(ReadError::Parse { line, message }) = &outcome
            && *line == self.contents.line_at(self.offset)
        {
            recorder.fault(self.offset, message.clone());
        }
        recorder.list(&self.builder, self.offset);
        recorder.finish(Some(&self.builder));
        outcome
    }

    /// Passes on the outcome of one row. For an editor, a bad row is recorded instead.
    #[inline]
    pub fn recover(&mut self, outcome: Result<(), ReadError>) -> Result<(), ReadError> {
        if let (Err(ReadError::Parse { message, .. }), Some(recorder)) =
            (&outcome, &mut self.recorder)
            && recorder.fault(self.offset, message.clone())
        {
            return Ok(());
        }
        outcome
    }

    /// For an editor: `written`, a slice of the text, names this vertex or group.
    #[inline]
    pub fn mention<'w>(&mut self, kind: NameKind, index: u32, written: impl FnOnce() -> &'w str) {
        if let Some(recorder) = &mut self.recorder {
            recorder.mention(written(), kind, index);
        }
    }

    /// For an editor: the warning of this `kind` is about the current position.
    pub fn mark(&mut self, kind: &'static str) {
        if let Some(recorder) = &mut self.recorder {
            recorder.mark(kind, self.offset);
        }
    }

    /// For an editor: the warning of this `kind` is about the rows at these offsets.
    pub fn mark_rows(&mut self, kind: &'static str, offsets: impl IntoIterator<Item = usize>) {
        if let Some(recorder) = &mut self.recorder {
            offsets.into_iter().for_each(|offset| recorder.mark(kind, offset));
        }
    }

    /// Gives a parse error the line number of the current position.
    fn locate(&self, error: ReadError) -> ReadError {
        match error {
            ReadError::Parse { line: UNKNOWN_LINE, mut message } => {
                if self.options.format.is_none() {
                    message = message
                        + message!(" (read as {}; if it is not, set {FORMAT})", self.format);
                }
                ReadError::Parse { line: self.contents.line_at(self.offset), message }
            }
            other => other,
        }
    }

    pub fn warn(&mut self, kind: &'static str, message: Message) {
        self.warnings.push(Warning { kind, message, count: None });
    }

    /// Warns of something that happened `count` times, unless that is never.
    pub fn warn_count(&mut self, kind: &'static str, count: u64, what: impl Into<Message>) {
        self.warnings.extend(Warning::counted(kind, count, what));
    }

    pub fn check_depth(&self, depth: usize) -> Result<(), LimitExceeded> {
        let allowed = self.limits.nesting;
        if depth as u64 > allowed {
            return Err(LimitExceeded {
                what: "the file's nesting",
                allowed,
                flag: "--max-nesting",
            });
        }
        Ok(())
    }

    pub fn wanted_graph(&self) -> usize {
        self.options.graph_index.unwrap_or(0)
    }

    /// Makes the vertices `first`, `first + 1` and so on that a header promises.
    pub fn declare_vertices(
        &mut self,
        first: i64,
        vertices: u64,
        edges: u64,
    ) -> Result<(), ReadError> {
        // A header may count each edge twice.
        self.limits.admit(vertices, edges / 2)?;
        self.numbered = Some(vertices);
        for number in (first..).take(vertices as usize) {
            self.check_cancel()?;
            self.builder.number(number)?;
        }
        Ok(())
    }

    /// The declared vertex whose number, from 1, is `word`.
    #[inline]
    pub fn numbered_word(&self, word: Option<&str>) -> Result<Vertex, ReadError> {
        self.numbered_vertex(words::count(word, "a vertex number")?)
    }

    #[inline]
    pub fn numbered_vertex(&self, number: u64) -> Result<Vertex, ReadError> {
        let count = self.numbered.unwrap_or(0);
        if !(1..=count).contains(&number) {
            bail!(
                "vertex {number} is outside the header's range, 1 to {count}; correct the header \
                 or this line"
            );
        }
        Ok(number as Vertex - 1)
    }

    /// The fast path: reads and counts lines that are just `prefix` and two vertex numbers.
    pub fn plain_edges(&mut self, lines: &mut Lines, prefix: &str) -> Result<u64, ReadError> {
        let mut listed = 0;
        loop {
            let line = lines.rest;
            let Some((u, v)) = lines.plain_pair(prefix, b' ') else { return Ok(listed) };
            self.move_to(line)?;
            self.valued_edge(self.numbered_vertex(u)?, self.numbered_vertex(v)?, None)?;
            listed += 1;
        }
    }

    /// Adds an edge whose only attribute is its `value`, if that passes the filter.
    #[inline]
    pub fn valued_edge(
        &mut self,
        u: Vertex,
        v: Vertex,
        value: Option<&str>,
    ) -> Result<(), ReadError> {
        self.weighted_edges += u64::from(value.is_some());
        let cost = self.costs.of_value(value);
        if self.filter.keeps_value(value)? {
            self.edge(u, v, cost)?;
        }
        Ok(())
    }

    /// Whether a dense matrix's entry counts: it passes the filter or, with no filter, is not zero.
    pub fn is_entry(&mut self, word: &str) -> Result<bool, ReadError> {
        if self.filter.condition.is_some() {
            return self.filter.keeps_value(Some(word));
        }
        let Some(value) = words::number(word)?.filter(|value| !value.is_nan()) else {
            bail!("the entry {} is not a number; correct it", excerpt(word))
        };
        self.weighted_edges += u64::from(value != 0.0 && value != 1.0);
        Ok(value != 0.0)
    }

    /// Adds the edge for an entry that counts. A similarity matrix passes any threshold on its
    /// diagonal, so with a filter that holds self-loops only if the user said what to do with them.
    pub fn matrix_edge(
        &mut self,
        row: Vertex,
        column: Vertex,
        entry: Option<&str>,
    ) -> Result<(), ReadError> {
        let cost = self.costs.of_value(entry);
        if row != column
            || self.filter.condition.is_none()
            || self.options.build.self_loops.is_some()
        {
            self.edge(row, column, cost)?;
        }
        Ok(())
    }

    pub fn ignores_weights(&self) -> bool {
        self.options.weight_attribute.as_deref() == Some("") || self.options.weights_path.is_some()
    }

    pub fn set_weight(&mut self, v: Vertex, word: &str) -> Result<(), ReadError> {
        if !self.ignores_weights() {
            self.builder.set_weight(v, words::weight(word)?)?;
        }
        Ok(())
    }

    /// Compares the edges that a header promised with the number that the file lists.
    pub fn check_edge_count(&mut self, promised: u64, listed: u64) -> Result<(), ReadError> {
        if promised == listed {
            return Ok(());
        }
        let mismatch = format!("the header promises {promised} edges and the file lists {listed}");
        if promised == 2 * listed {
            self.halved_count = Some(listed);
            self.warn(
                "edgeCount",
                message!("{mismatch}; taken to count each edge twice, unless it is cut off"),
            );
        } else if promised < listed {
            self.warn("edgeCount", message!("{mismatch}; all were read"));
        } else {
            self.offset = self.text.len();
            bail!("{mismatch}, so it is cut off; fetch it again, or correct the header");
        }
        Ok(())
    }
}

/// Whether an edge's attribute of this name is a weight, whose loss is warned of.
pub(super) fn is_edge_weight(name: &str) -> bool {
    let names = ["weight", "weights", "value", "cost", "length", "distance", "capacity", "w"];
    names.iter().any(|known| known.eq_ignore_ascii_case(name))
}
