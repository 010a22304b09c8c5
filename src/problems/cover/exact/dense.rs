//! The exact search on bitsets, for small or dense graphs, applied to an [`IndependentSet`].

pub use crate::algo::independent_set::MAX_VERTICES;
use crate::algo::independent_set::{ExactSearch, exact_search};
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr};
use crate::problems::cover::sets::{IndependentSet, from_members};

/// The vertices that fit one machine word. On so few, this search beats every other.
pub const WORD: usize = 64;

/// Raises `best` to the optimum, unless stopped. `best.weight` may be above what its set weighs, to
/// ask only for something heavier than that.
pub fn search(graph: &Csr, best: &mut IndependentSet, meter: &mut Meter) -> Result<(), Stopped> {
    meter.charge(setup_work(graph))?;
    resume(&*exact_search(graph, 0), graph, best, meter)
}

pub fn setup_work(graph: &Csr) -> usize {
    graph.vertex_count().pow(2) / 4 + graph.edge_count()
}

/// As [`search`], from where the last call on `tree` stopped.
pub fn resume(
    tree: &dyn ExactSearch,
    graph: &Csr,
    best: &mut IndependentSet,
    meter: &mut Meter,
) -> Result<(), Stopped> {
    tree.raise_threshold(best.weight);
    let outcome = tree.run(meter);
    if let Some(members) = tree.best() {
        let found = IndependentSet::new(graph, from_members(graph.vertex_count(), &members));
        if found.weight > best.weight {
            *best = found;
        }
    }
    outcome
}
