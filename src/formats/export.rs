//! What every writer works on: the graph, the output, and a list of what the format cannot hold.

use std::io::{self, BufWriter, Write};

use super::{Format, Marking, WriteError};
use crate::graph::{Adjacency, Name, Snapshot, Vertex, Warning};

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

    /// Warns that the format cannot hold `what`, of which there are `count`, unless that is none.
    pub fn lose(&mut self, kind: &'static str, count: usize, what: &str) {
        if count > 0 {
            let message =
                format!("{} cannot hold {what}: {count}; nodelink keeps them", self.format);
            self.warnings.push(Warning { kind, message, count: Some(count as u64) });
        }
    }

    pub fn lose_weights(&mut self) {
        let count = self.graph.given_weights.iter().filter(|&&weight| weight != 1.0).count();
        self.lose("weightsDropped", count, "these vertex weights, which were left out");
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
        self.lose("namesDropped", renamed, &what);
        range.collect()
    }

    /// Writes `prefix`, two numbers and a line end.
    pub fn pair(&mut self, prefix: &str, u: u32, v: u32) -> io::Result<()> {
        let (mut first, mut second) = (itoa::Buffer::new(), itoa::Buffer::new());
        self.put(&[prefix, first.format(u), " ", second.format(v), "\n"])
    }

    pub fn put(&mut self, pieces: &[&str]) -> io::Result<()> {
        pieces.iter().try_for_each(|piece| self.out.write_all(piece.as_bytes()))
    }

    pub fn finish(mut self) -> Result<Vec<Warning>, WriteError> {
        self.out.flush()?;
        if self.marks.is_some() {
            let message = format!(
                "{} cannot hold the solution, which was left out; svg, dot, graphml, gml and \
                 nodelink show it",
                self.format
            );
            self.warnings.push(Warning { kind: "marksDropped", message, count: None });
        }
        Ok(self.warnings)
    }
}

/// The vertices in the order of their `numbers`.
pub(super) fn in_order_of(numbers: &[u32]) -> Vec<Vertex> {
    let mut order: Vec<Vertex> = (0..numbers.len() as Vertex).collect();
    order.sort_unstable_by_key(|&v| numbers[v as usize]);
    order
}
