//! Branch and reduce (Akiba and Iwata, Theoretical Computer Science, 2016): exact search for sparse
//! graphs, in exponential time.
//!
//! Each node applies the reductions, solves all components but the largest apart, prunes by a clique
//! bound, and branches on a vertex of highest degree. Small or dense remainders go to the
//! bitset search. Only the smaller components recurse, so the depth is logarithmic.

use super::dense;
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, NO_VERTEX, Vertex};
use crate::problems::cover::bound::CliqueBound;
use crate::problems::cover::reduce::{Checkpoint, Kernel, Strength};
use crate::problems::cover::sets::IndependentSet;
use crate::problems::cover::tuning;

/// A search that can be stopped and taken up again.
pub struct Branching {
    kernel: Kernel,
    /// The vertices left out on the way to this node, each of which has yet to be tried in the set.
    untried: Vec<(Checkpoint, Vertex)>,
}

impl Branching {
    pub fn new(graph: &Csr) -> Self {
        Branching { kernel: Kernel::new(graph), untried: Vec::new() }
    }

    /// Raises `best` to the optimum, unless stopped.
    pub fn run(&mut self, best: &mut IndependentSet, meter: &mut Meter) -> Result<(), Stopped> {
        loop {
            if let Some(v) = explore(&mut self.kernel, best, meter)? {
                self.untried.push((self.kernel.checkpoint(), v));
                self.kernel.exclude(v);
            } else {
                let Some((checkpoint, v)) = self.untried.pop() else { return Ok(()) };
                self.kernel.roll_back(checkpoint);
                self.kernel.include(v);
            }
        }
    }
}

/// Raises `best` to the optimum in one go, unless stopped.
pub fn branch_and_reduce(
    graph: &Csr,
    best: &mut IndependentSet,
    meter: &mut Meter,
) -> Result<(), Stopped> {
    meter.charge(4 * (graph.vertex_count() + graph.edge_count()))?;
    Branching::new(graph).run(best, meter)
}

/// As [`branch_and_reduce`], for a graph that is reduced already.
pub fn search(graph: &Csr, best: &mut IndependentSet, meter: &mut Meter) -> Result<(), Stopped> {
    if suits_bitsets(graph) {
        dense::search(graph, best, meter)
    } else {
        branch_and_reduce(graph, best, meter)
    }
}

pub fn suits_bitsets(graph: &Csr) -> bool {
    let n = graph.vertex_count();
    let sparsest = match graph.has_equal_weights() {
        true => tuning::BITSET_SPARSITY,
        false => tuning::WEIGHTED_BITSET_SPARSITY,
    };
    n <= dense::WORD || (n <= dense::MAX_VERTICES && 2 * graph.edge_count() * sparsest >= n * n)
}

/// Works on one node, and returns the vertex to branch on if that does not settle it.
fn explore(
    kernel: &mut Kernel,
    best: &mut IndependentSet,
    meter: &mut Meter,
) -> Result<Option<Vertex>, Stopped> {
    kernel.reduce(Strength::Full, meter);
    meter.charge(best.set.len() + 16 * (kernel.vertex_count() + kernel.edge_count()))?;
    let (mut rest, mut kept) = kernel.remainder();
    let mut components = rest.components();
    if components.len() > 1 {
        components.sort_by_cached_key(Vec::len);
        let largest = components.pop().expect("there are several");
        let mut index = vec![NO_VERTEX; kept.len()];
        for component in components {
            let part = rest.induced_with(&component, &mut index);
            let mut found = IndependentSet::greedy(&part);
            search(&part, &mut found, meter)?;
            found.members().for_each(|i| kernel.include(kept[component[i as usize] as usize]));
            component.iter().for_each(|&v| kernel.exclude(kept[v as usize]));
        }
        (rest, kept) =
            (rest.induced(&largest), largest.iter().map(|&v| kept[v as usize]).collect());
    }
    let needed = best.weight.saturating_sub(kernel.secured());
    if suits_bitsets(&rest) {
        let mut found = IndependentSet { weight: needed, ..IndependentSet::empty(&rest) };
        let outcome = dense::search(&rest, &mut found, meter);
        if kernel.secured() + found.weight > best.weight {
            let set = kernel.lift(found.members().map(|v| kept[v as usize]));
            *best = IndependentSet { set, weight: kernel.secured() + found.weight };
        }
        return outcome.map(|()| None);
    }
    let enough = rest.total_weight().saturating_sub(needed);
    if needed > 0
        && CliqueBound::build(&rest, &IndependentSet::greedy(&rest).set, enough, meter).bound()
            >= enough
    {
        return Ok(None);
    }
    let hub = rest.vertices().max_by_key(|&v| (rest.degree(v), rest.weight(v)));
    Ok(hub.map(|v| kept[v as usize]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problems::{Problem, Solution};
    use crate::testing::optimum::{optimum, value_of};
    use crate::testing::random;

    fn value(
        graph: &Csr,
        solver: fn(&Csr, &mut IndependentSet, &mut Meter) -> Result<(), Stopped>,
    ) -> u64 {
        let mut best = IndependentSet::empty(graph);
        solver(graph, &mut best, &mut Meter::of(u64::MAX)).unwrap();
        assert_eq!(
            best.weight,
            value_of(graph, Problem::IndependentSet, &Solution::Vertices(best.members().collect()))
        );
        best.weight
    }

    #[test]
    fn both_searches_match_brute_force() {
        random::cases(300, |rng| {
            let graph = random::graph(rng, 22);
            let graph = random::weighted(rng, graph);
            let best = optimum(&graph, Problem::IndependentSet);
            assert_eq!(
                (value(&graph, dense::search), value(&graph, branch_and_reduce)),
                (best, best)
            );
        });
    }

    #[test]
    fn branching_matches_bitsets_beyond_brute_force() {
        random::cases(12, |rng| {
            let graph = random::gnp(rng, 90, 0.11);
            let graph = random::weighted(rng, graph);
            let best = value(&graph, dense::search);
            assert_eq!(value(&graph, branch_and_reduce), best);
            let twice: Vec<_> =
                graph.edges().flat_map(|(u, v)| [(u, v), (u + 90, v + 90)]).collect();
            let doubled = Csr::from_edges(180, &twice).with_weights(graph.weights().repeat(2));
            assert_eq!(value(&doubled, branch_and_reduce), 2 * best);
        });
    }
}
