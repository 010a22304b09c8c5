//! The last step for split graphs: a slightly smaller cover, if the bound could need one.
//!
//! If a cover that is only `gain` smaller than the union of the cliques misses OPT + k, then an
//! optimum omits a vertex from every clique and adds none from outside, with at most `slack` (two or
//! fewer) exceptions in all. Every superset of a cover is one, connected if it is. So it is enough to
//! make the optimum's choices in `gain + slack + 1` cliques, at most three, and any will do: those
//! with the fewest choices. Polynomial, and nearly always a few passes over the graph.

use petgraph::unionfind::UnionFind;

use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Vertex};
use crate::problems::cover::sets;

pub struct Search<'a> {
    graph: &'a Csr,
    /// Whether each vertex is in none of the cliques.
    outside: &'a [bool],
    /// Given if the cover must be connected.
    cut_vertices: Option<&'a [bool]>,
    /// How many cliques may be kept whole, and outside vertices added, in all.
    slack: usize,
}

/// A vertex to omit, and its neighbours outside the cliques, which must then be added.
type Omission = (Vertex, Vec<Vertex>);

/// The choices made so far, as changes to the union of the cliques.
#[derive(Clone, Default)]
struct PartialCover {
    omitted: Vec<Vertex>,
    added: Vec<Vertex>,
    cliques_kept_whole: usize,
}

impl<'a> Search<'a> {
    pub fn new(
        graph: &'a Csr,
        outside: &'a [bool],
        cut_vertices: Option<&'a [bool]>,
        slack: usize,
    ) -> Self {
        Search { graph, outside, cut_vertices, slack }
    }

    /// The independent set beside a cover that gains more than `gain`.
    pub fn beat(
        &self,
        cliques: &[Vec<Vertex>],
        gain: usize,
        meter: &mut Meter,
    ) -> Result<Option<Vec<bool>>, Stopped> {
        let choice = |&v: &Vertex| {
            let added = self.graph.neighbors(v).filter(|&u| self.outside[u as usize]);
            let added: Vec<Vertex> = added.take(self.slack + 1).collect();
            let is_forced = self.cut_vertices.is_some_and(|cut| cut[v as usize]);
            (added.len() <= self.slack && !is_forced).then_some((v, added))
        };
        let mut choices: Vec<Vec<Omission>> =
            cliques.iter().map(|clique| clique.iter().filter_map(choice).collect()).collect();
        choices.sort_by_cached_key(Vec::len);
        self.choose(&choices[..gain + self.slack + 1], &PartialCover::default(), meter)
    }

    /// Tries each choice in the first of `cliques`. The recursion is at most three deep.
    fn choose(
        &self,
        cliques: &[Vec<Omission>],
        so_far: &PartialCover,
        meter: &mut Meter,
    ) -> Result<Option<Vec<bool>>, Stopped> {
        meter.charge(1 + 8 * cliques.iter().map(Vec::len).sum::<usize>())?;
        let spent = so_far.added.len() + so_far.cliques_kept_whole;
        let stuck = cliques
            .iter()
            .filter(|choices| choices.iter().all(|c| self.after(so_far, c).is_none()));
        let Some(spare) = self.slack.checked_sub(spent + stuck.count()) else { return Ok(None) };
        let Some(set) = self.completed(so_far, spare, meter)? else { return Ok(None) };
        let Some((choices, later)) = cliques.split_first() else { return Ok(Some(set)) };
        let whole =
            PartialCover { cliques_kept_whole: so_far.cliques_kept_whole + 1, ..so_far.clone() };
        for next in choices.iter().filter_map(|choice| self.after(so_far, choice)).chain([whole]) {
            if let Some(set) = self.choose(later, &next, meter)? {
                return Ok(Some(set));
            }
        }
        Ok(None)
    }

    /// `so_far` with one more omission, unless that uncovers an edge or exceeds the slack.
    fn after(&self, so_far: &PartialCover, (v, added): &Omission) -> Option<PartialCover> {
        if so_far.omitted.iter().any(|&u| self.graph.has_edge(u, *v)) {
            return None;
        }
        let mut next = so_far.clone();
        next.omitted.push(*v);
        next.added.extend(added.iter().filter(|u| !so_far.added.contains(u)));
        (next.added.len() + next.cliques_kept_whole <= self.slack).then_some(next)
    }

    /// The set that `partial` leaves out, less at most `spare` vertices that connect its cover.
    fn completed(
        &self,
        partial: &PartialCover,
        spare: usize,
        meter: &mut Meter,
    ) -> Result<Option<Vec<bool>>, Stopped> {
        let mut set = self.outside.to_vec();
        partial.omitted.iter().for_each(|&v| set[v as usize] = true);
        partial.added.iter().for_each(|&v| set[v as usize] = false);
        meter.charge(set.len())?;
        if self.cut_vertices.is_none() {
            return Ok(Some(set));
        }
        let connectors = self.connectors(&set, spare, meter)?;
        Ok(connectors.map(|connectors| {
            connectors.into_iter().for_each(|v| set[v as usize] = false);
            set
        }))
    }

    /// At most `spare` vertices of `set`, which is two at most, that make the cover connected.
    fn connectors(
        &self,
        set: &[bool],
        spare: usize,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Vertex>>, Stopped> {
        let graph = self.graph;
        let mut pieces = UnionFind::<Vertex>::new(set.len());
        let mut count = set.iter().filter(|&&inside| !inside).count();
        for (u, v) in graph.edges().filter(|&(u, v)| !set[u as usize] && !set[v as usize]) {
            meter.charge(1)?;
            count -= usize::from(pieces.union(u, v));
        }
        if count <= 1 || spare == 0 {
            return Ok((count <= 1).then(Vec::new));
        }
        let mut reaches = Vec::new();
        for v in sets::members(set).filter(|&v| self.outside[v as usize]) {
            meter.charge(4 * graph.degree(v))?;
            let mut reach: Vec<Vertex> = graph.neighbors(v).map(|u| pieces.find_mut(u)).collect();
            reach.sort_unstable();
            reach.dedup();
            if reach.len() == count {
                return Ok(Some(vec![v]));
            }
            reaches.extend((spare > 1 && reach.len() > 1).then_some((reach, v)));
        }
        reaches.sort_unstable();
        reaches.dedup_by(|a, b| a.0 == b.0);
        for (first, a) in reaches.iter().filter(|(reach, _)| 2 * reach.len() > count) {
            for (second, b) in &reaches {
                meter.charge(second.len())?;
                let new = second.iter().filter(|piece| first.binary_search(piece).is_err()).count();
                if first.len() + new == count && new < second.len() {
                    return Ok(Some(vec![*a, *b]));
                }
            }
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::random;

    #[test]
    fn up_to_two_connectors_are_found_whenever_they_exist() {
        let mut pairs = 0;
        random::cases(1000, |rng| {
            // Five vertices of the cover with no edge between them, and five of the set.
            let across = (0..5).flat_map(|u| (5..10).map(move |v| (u, v)));
            let graph = &Csr::from_edges(10, &Vec::from_iter(across.filter(|_| rng.u32(..5) < 2)));
            let set = &Vec::from_iter(graph.vertices().map(|v| v >= 5));
            let connects = |added: &[Vertex]| {
                let cover =
                    Vec::from_iter(graph.vertices().filter(|v| *v < 5 || added.contains(v)));
                graph.induced(&cover).representatives()[..5].windows(2).all(|two| two[0] == two[1])
            };
            let search = Search::new(graph, set, None, 2);
            let found = search.connectors(set, 2, &mut Meter::of(u64::MAX)).unwrap();
            assert_eq!(found.is_some(), (5..10).any(|a| (5..10).any(|b| connects(&[a, b]))));
            assert!(found.as_deref().is_none_or(connects));
            pairs += u32::from(found.is_some_and(|found| found.len() == 2));
        });
        assert!(pairs > 100, "{pairs}");
    }
}
