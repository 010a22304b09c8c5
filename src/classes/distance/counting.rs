//! A bound on k for classes with at most s edges for each vertex: 1 for forests, 3 for planar
//! graphs.
//!
//! Within any vertex set, here a core, a modulator must remove the *surplus* m - s n, and deleting
//! a vertex of degree d removes at most its *gain* d - s. For any rate r > 0, a vertex's gain is r
//! times its cost plus an excess. So k >= (surplus - the sum of the positive excesses) / r.
//! Counting takes linear time, and an edit changes two terms of the sum.

use rustc_hash::FxHashMap;

use super::cost;
use crate::classes::Class;
use crate::classes::tuning::VERTICES_PER_RECOUNT_EDIT;
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Edit, Vertex, Weight};

#[derive(Clone, Debug)]
pub struct EdgeCount {
    class: Class,
    /// `None` outside the core.
    terms: Vec<Option<Term>>,
    surplus: i64,
    rate: Term,
    /// The sum of gains above the rate, times the rate's cost.
    excess: i128,
    edits: usize,
}

#[derive(Clone, Copy, Debug)]
struct Term {
    gain: i32,
    cost: Weight,
}

impl EdgeCount {
    pub fn new(
        graph: &impl Adjacency,
        class: Class,
        weighted: bool,
        meter: &mut Meter,
    ) -> Result<Self, Stopped> {
        meter.charge(graph.slot_count())?;
        let allowed = edges_per_vertex(class);
        let slots = 0..graph.slot_count() as Vertex;
        let term =
            |v| Term { gain: graph.degree(v) as i32 - allowed, cost: cost(graph, weighted, v) };
        let mut terms: Vec<_> = slots.clone().map(|v| Some(term(v))).collect();
        let mut peeled: Vec<Vertex> = slots.filter(|&v| term(v).gain <= 0).collect();
        while let Some(v) = peeled.pop() {
            meter.charge(graph.degree(v))?;
            terms[v as usize] = None;
            for u in graph.neighbors(v) {
                if let Some(term) = &mut terms[u as usize] {
                    term.gain -= 1;
                    peeled.extend((term.gain == 0).then_some(u));
                }
            }
        }
        let surplus =
            terms.iter().flatten().map(|term| i64::from(term.gain - allowed)).sum::<i64>() / 2;
        let rate = best_rate(&terms, surplus);
        let excess = terms.iter().flatten().map(|term| term.above(rate)).sum();
        Ok(EdgeCount { class, terms, surplus, rate, excess, edits: 0 })
    }

    pub fn class(&self) -> Class {
        self.class
    }

    pub fn bound(&self) -> Weight {
        let unpaid = i128::from(self.surplus) * i128::from(self.rate.cost) - self.excess;
        u128::try_from(unpaid).map_or(0, |unpaid| unpaid.div_ceil(self.rate.gain as u128) as Weight)
    }

    /// Whether there have been enough edits to be worth counting again.
    pub fn is_stale(&self) -> bool {
        self.edits > self.terms.len() / VERTICES_PER_RECOUNT_EDIT
    }

    pub fn record_edit(&mut self, edit: &Edit) {
        self.edits += 1;
        let inside = |v: Vertex| matches!(self.terms.get(v as usize), Some(Some(_)));
        match *edit {
            Edit::EdgeAdded { u, v, .. } | Edit::EdgeRemoved { u, v, .. }
                if inside(u) && inside(v) =>
            {
                let step = if matches!(edit, Edit::EdgeAdded { .. }) { 1 } else { -1 };
                self.surplus += i64::from(step);
                for end in [u, v] {
                    self.update(end, |term| Some(Term { gain: term.gain + step, ..term }));
                }
            }
            Edit::VertexRemoved { v, .. } if inside(v) => {
                self.surplus += i64::from(edges_per_vertex(self.class));
                self.update(v, |_| None);
            }
            Edit::WeightSet { v, new, .. } if inside(v) => {
                self.update(v, |term| Some(Term { cost: new, ..term }))
            }
            _ => {}
        }
    }

    fn update(&mut self, v: Vertex, change: impl Fn(Term) -> Option<Term>) {
        let term = &mut self.terms[v as usize];
        self.excess -= term.map_or(0, |term| term.above(self.rate));
        *term = term.and_then(change);
        self.excess += term.map_or(0, |term| term.above(self.rate));
    }

    pub fn move_to(&mut self, slots: &[Vertex]) {
        let mut terms = vec![None; slots.last().map_or(0, |&last| last as usize + 1)];
        slots.iter().zip(&self.terms).for_each(|(&slot, &term)| terms[slot as usize] = term);
        self.terms = terms;
    }
}

impl Term {
    fn above(self, rate: Term) -> i128 {
        let product = |a: Term, b: Term| i128::from(a.gain) * i128::from(b.cost);
        (product(self, rate) - product(rate, self)).max(0)
    }
}

fn edges_per_vertex(class: Class) -> i32 {
    class.edges_per_vertex().expect("only such classes are counted") as i32
}

/// Roughly the best rate: that of the last vertex needed to remove the surplus, taking those with
/// the most gain for their cost first. Any rate gives a true bound.
fn best_rate(terms: &[Option<Term>], mut surplus: i64) -> Term {
    let mut bands: FxHashMap<u32, (i64, Term)> = FxHashMap::default();
    for &term in terms.iter().flatten() {
        let band = (term.gain as f32 / term.cost as f32).to_bits() >> 17;
        bands.entry(band).or_insert((0, term)).0 += i64::from(term.gain);
    }
    let mut bands: Vec<_> = bands.into_iter().collect();
    bands.sort_by_cached_key(|&(band, _)| std::cmp::Reverse(band));
    let last_needed = bands.into_iter().find_map(|(_, (gain, term))| {
        surplus -= gain;
        (surplus <= 0).then_some(term)
    });
    last_needed.unwrap_or(Term { gain: 1, cost: 1 })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Graph;
    use crate::limits::Limits;
    use crate::testing::random;

    #[test]
    fn the_sums_follow_the_edits() {
        random::cases(100, |rng| {
            let class = [Class::Forest, Class::Planar][rng.usize(..2)];
            let mut graph = Graph::new(&random::snapshot(&random::gnp(rng, 12, 0.6)));
            let mut count = EdgeCount::new(&graph, class, true, &mut Meter::of(u64::MAX)).unwrap();
            for _ in 0..30 {
                let change = random::change(rng, &graph, 14, true);
                for edit in graph.apply(&[change], &Limits::default()).unwrap() {
                    if edit == Edit::Rescaled {
                        return;
                    }
                    count.record_edit(&edit);
                }
                let term = |v: Vertex| count.terms.get(v as usize).copied().flatten();
                let (mut twice_surplus, mut excess, allowed) = (0, 0, edges_per_vertex(class));
                for (v, own) in (0..14).filter_map(|v| Some((v, term(v)?))) {
                    let degree = graph.neighbors(v).filter_map(term).count() as i32;
                    assert_eq!((own.gain, own.cost), (degree - allowed, graph.weight(v)));
                    twice_surplus += i64::from(degree - 2 * allowed);
                    excess += own.above(count.rate);
                }
                assert_eq!((2 * count.surplus, count.excess), (twice_surplus, excess));
            }
        });
    }
}
