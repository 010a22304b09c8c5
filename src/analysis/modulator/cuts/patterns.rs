//! Small induced subgraphs whose x is less than the number of vertices that they must lose, found by
//! backtracking from one vertex.

use fastrand::Rng;

use crate::analysis::modulator::relaxation::Relaxation;
use crate::analysis::modulator::tuning::TOLERANCE;
use crate::classes::Class;
use crate::classes::nearby::{self, C4, C5, Pattern};
use crate::control::Meter;
use crate::graph::{Adjacency, Csr, Vertex};

/// The patterns for `class`, each with the number of its vertices that a modulator must hold.
pub fn of(class: Class) -> impl Iterator<Item = (Pattern, u32)> {
    let others: &[(Pattern, u32)] = match class {
        Class::Cluster => &[(C4, 2), (C5, 2)],
        Class::Cograph => &[(C5, 2)],
        // In a dense graph the search for holes runs out of work among the first neighbours.
        Class::Chordal | Class::Interval => &[(C4, 1)],
        _ => &[],
    };
    // The complement of C4 is no hole.
    let obstructions =
        nearby::patterns(class).iter().filter(move |&&p| class != Class::Cochordal || p != C4);
    obstructions.map(|&pattern| (pattern, 1)).chain(others.iter().copied())
}

/// Of the copies of `pattern` at `seed` with x below `demand`, the lightest that it meets.
pub fn lightest(
    graph: &Csr,
    seed: Vertex,
    pattern: Pattern,
    demand: u32,
    lp: &Relaxation,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Option<Vec<Vertex>> {
    let limit = f64::from(demand) - TOLERANCE;
    let mut search = Search { graph, pattern, lp, rng, chosen: vec![seed], limit, best: None };
    search.extend(lp.x(seed), meter);
    search.best
}

struct Search<'a> {
    graph: &'a Csr,
    pattern: Pattern,
    lp: &'a Relaxation,
    rng: &'a mut Rng,
    chosen: Vec<Vertex>,
    /// Only copies with less x than this are still of interest.
    limit: f64,
    best: Option<Vec<Vertex>>,
}

impl Search<'_> {
    fn extend(&mut self, sum: f64, meter: &mut Meter) {
        let Some(&wanted) = self.pattern.get(self.chosen.len()) else {
            (self.best, self.limit) = (Some(self.chosen.clone()), sum - TOLERANCE);
            return;
        };
        let graph = self.graph;
        // The next vertex is a neighbour of an earlier one, unless the pattern has no such edge.
        let row = self.chosen.get(wanted.trailing_zeros() as usize).map(|&v| graph.row(v));
        let count = row.map_or(graph.vertex_count(), <[Vertex]>::len);
        let first = self.rng.usize(..count.max(1));
        for at in (first..count).chain(0..first) {
            if sum >= self.limit || !meter.spend(1) {
                return;
            }
            let v = row.map_or(at as Vertex, |row| row[at]);
            let fits = |(i, &u): (usize, &Vertex)| {
                meter.spend(2) && u != v && graph.has_edge(u, v) == (wanted >> i & 1 == 1)
            };
            let longer = sum + self.lp.x(v);
            if longer < self.limit && self.chosen.iter().enumerate().all(fits) {
                self.chosen.push(v);
                self.extend(longer, meter);
                self.chosen.pop();
            }
        }
    }
}
