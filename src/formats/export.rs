//! The state that every writer shares: the graph, the output, and warnings of what was dropped.

use std::borrow::Cow;
use std::collections::HashSet;
use std::io::{BufWriter, Write};

use super::{Format, Marked, Marking, Styles, WriteError};
use crate::graph::{Adjacency, Name, Snapshot, Vertex, Warning};
use crate::message::message;

pub(super) type WriteResult = Result<(), WriteError>;

pub(super) struct Export<'a> {
    pub graph: &'a Snapshot,
    pub format: Format,
    /// A writer that can show the marks takes them from here.
    pub marks: Option<&'a Marking>,
    pub out: BufWriter<&'a mut dyn Write>,
    warnings: Vec<Warning>,
}

impl<'a> Export<'a> {
    pub fn new(
        graph: &'a Snapshot,
        format: Format,
        marks: Option<&'a Marking>,
        out: &'a mut dyn Write,
    ) -> Self {
        let out = BufWriter::with_capacity(1 << 16, out);
        Export { graph, format, marks, out, warnings: Vec::new() }
    }

    pub fn is_weighted(&self) -> bool {
        self.graph.given_weights.iter().any(|&weight| weight != 1.0)
    }

    pub fn weight(&self, v: Vertex) -> f64 {
        self.graph.given_weights[v as usize]
    }

    /// Warns of something that happened `count` times, unless that is never.
    pub fn warn_count(&mut self, kind: &'static str, count: usize, what: &str) {
        self.warnings.extend(Warning::counted(kind, count as u64, what));
    }

    pub fn warn_dropped(&mut self, kind: &'static str, count: usize, what: &str) {
        self.warn_count(kind, count, &format!("{} cannot hold {what} (nodelink can)", self.format));
    }

    pub fn warn_weights_dropped(&mut self) {
        let count = self.graph.given_weights.iter().filter(|&&weight| weight != 1.0).count();
        self.warn_dropped("weightsDropped", count, "these vertex weights, which were left out");
    }

    /// Each vertex's number, from `first`: its own id if the ids are just those numbers, else its
    /// place in the graph.
    pub fn numbers(&mut self, first: u32) -> Vec<u32> {
        let range = first..first + self.graph.csr.vertex_count() as u32;
        let own = |v| match self.graph.name(v) {
            Name::Number(number) => u32::try_from(*number).ok(),
            name => name.text().parse().ok().filter(|id: &u32| id.to_string() == name.text()),
        };
        let vertices = self.graph.csr.vertices();
        let kept = vertices.clone().map(|v| own(v).filter(|id| range.contains(id))).collect();
        if let Some(numbers) = kept {
            return numbers;
        }
        let renamed = vertices.filter(|&v| own(v) != Some(v + first)).count();
        let what = format!("these vertex names, which became numbers from {first} in order");
        self.warn_dropped("namesDropped", renamed, &what);
        range.collect()
    }

    /// Each vertex's name after `repair`. A changed name gets a suffix if another vertex has it.
    pub fn sanitized_names(&mut self, repair: &dyn Fn(&str) -> String) -> Vec<Cow<'a, str>> {
        let graph = self.graph;
        let mut made = HashSet::new();
        let spell = |v| {
            let Name::Text(name) = graph.name(v) else { return graph.name(v).text() };
            let mut repaired = repair(name);
            if repaired == **name {
                return Cow::Borrowed(&**name);
            }
            while graph.names.find_word(&repaired).is_some() || !made.insert(repaired.clone()) {
                repaired += &format!("_{v}");
            }
            repaired.into()
        };
        let names = graph.csr.vertices().map(spell).collect();
        self.warn_dropped(
            "namesChanged",
            made.len(),
            "some characters in these names, which now have `_`",
        );
        names
    }

    /// The weights, unless all are 1, and the marks, for a format whose nodes have attributes.
    pub fn attributes(&mut self) -> Vec<Attribute> {
        let graph = self.graph;
        let attribute = |name, value: &dyn Fn(Vertex) -> Option<f64>| Attribute {
            name,
            values: graph.csr.vertices().map(value).collect(),
        };
        let weights = self.is_weighted().then(|| attribute("weight", &|v| Some(self.weight(v))));
        let marks = self.marks.take().map(|marks| {
            let styles = Styles::new(&graph.csr, Some(marks));
            match &marks.marked {
                Marked::Vertices { .. } => {
                    attribute("chosen", &|v| Some(u8::from(styles.is_chosen(v)).into()))
                }
                Marked::Colors(colors) => attribute("color", &|v| {
                    Some(colors[v as usize]).filter(|&color| color != u32::MAX).map(f64::from)
                }),
                Marked::Triangles(_) => {
                    attribute("triangle", &|v| styles.triangle_of(v).map(f64::from))
                }
            }
        });
        weights.into_iter().chain(marks).collect()
    }

    /// Writes `prefix`, two numbers and a line end.
    pub fn pair(&mut self, prefix: &str, u: u32, v: u32) -> WriteResult {
        let (mut first, mut second) = (itoa::Buffer::new(), itoa::Buffer::new());
        self.put(&[prefix, first.format(u), " ", second.format(v), "\n"])
    }

    pub fn put(&mut self, pieces: &[&str]) -> WriteResult {
        Ok(pieces.iter().try_for_each(|piece| self.out.write_all(piece.as_bytes()))?)
    }

    pub fn finish(mut self) -> Result<Vec<Warning>, WriteError> {
        self.out.flush()?;
        if self.marks.is_some() {
            let message = message!(
                "{} cannot hold the solution, which was left out; svg, dot, graphml, gml and \
                 nodelink show it",
                self.format
            );
            self.warnings.push(Warning { kind: "marksDropped", message, count: None });
        }
        Ok(self.warnings)
    }
}

/// A number that some or all vertices have.
pub(super) struct Attribute {
    pub name: &'static str,
    pub values: Vec<Option<f64>>,
}

impl Attribute {
    pub fn of(&self, v: usize) -> Option<(&'static str, f64)> {
        Some((self.name, self.values[v]?))
    }
}

/// The vertices in the order of their `numbers`.
pub(super) fn in_order_of(numbers: &[u32]) -> Vec<Vertex> {
    let mut order: Vec<Vertex> = (0..numbers.len() as Vertex).collect();
    order.sort_unstable_by_key(|&v| numbers[v as usize]);
    order
}
