//! OPT + k for plain and connected covers with equal weights, where k is the distance from a split
//! graph (Theorems 13 and 16, `thm:vc-split` and `thm:cvc-split`).
//!
//! Remove t cliques, none of which a swap of one vertex for two enlarges, until no edge is left.
//! Their union is a cover, within t of the optimum. At most two of them miss the modulator: the
//! first leaves at most one vertex of the split graph's clique, and the second takes that. For a
//! connected cover each clique must touch those before it, and a third may be needed to reach that
//! clique. So a cover two (or three) smaller than the union meets the bound; `tight_cover` finds
//! one, or shows that none is needed. O(m d) for degeneracy d, unless many swaps scan one hub.

use std::collections::VecDeque;

use super::tight_cover::Search;
use crate::algo::tuning::LOOK_UP_WORK;
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Marks, Shrinking, Vertex};
use crate::problems::cover::sets;

/// The independent set that the cover leaves out. With `cut_vertices` the graph must be connected,
/// and so is the cover. `prune` enlarges such a set.
pub fn solve(
    graph: &Csr,
    cut_vertices: Option<&[bool]>,
    prune: &dyn Fn(Vec<bool>) -> Vec<bool>,
    meter: &mut Meter,
) -> Result<Vec<bool>, Stopped> {
    let cliques = Peeler::new(graph, cut_vertices.is_some()).peel(meter)?;
    let outside = sets::complement(sets::from_members(graph.vertex_count(), &cliques.concat()));
    let enough = cliques.len().min(if cut_vertices.is_some() { 3 } else { 2 });
    let mut best = prune(outside.clone());
    loop {
        meter.charge(graph.vertex_count() + graph.edge_count())?;
        let gain = sets::members(&best).count() - sets::members(&outside).count();
        if gain >= enough {
            return Ok(best);
        }
        match Search::new(graph, &outside, cut_vertices, enough - gain - 1)
            .beat(&cliques, gain, meter)?
        {
            Some(better) => best = prune(better),
            None => return Ok(best),
        }
    }
}

/// Removes the cliques, one after another.
struct Peeler<'a> {
    rest: Shrinking<'a>,
    /// Whether a vertex touches an earlier clique, or need not. Each clique keeps one such vertex.
    anchored: Vec<bool>,
    is_connected: bool,
    clique: Vec<Vertex>,
    /// For each vertex, how many neighbours it has in the clique, and the XOR of their numbers.
    clique_neighbors: Vec<(u32, Vertex)>,
    /// The vertices of `clique`.
    members: Marks,
    /// A buffer for the vertices that are adjacent to all of the clique but the same one member.
    group: Marks,
}

impl<'a> Peeler<'a> {
    fn new(graph: &'a Csr, is_connected: bool) -> Self {
        let n = graph.vertex_count();
        Peeler {
            rest: Shrinking::new(graph),
            anchored: vec![true; n],
            is_connected,
            clique: Vec::new(),
            clique_neighbors: vec![(0, 0); n],
            members: Marks::new(n),
            group: Marks::new(n),
        }
    }

    fn peel(mut self, meter: &mut Meter) -> Result<Vec<Vec<Vertex>>, Stopped> {
        let mut starts: Vec<Vertex> = self.rest.vertices().collect();
        starts.sort_by_cached_key(|&v| self.rest.degree(v));
        let (mut starts, mut cliques) = (VecDeque::from(starts), Vec::new());
        while let Some(start) = starts.pop_front() {
            if self.rest.degree(start) == 0 {
                continue;
            }
            self.toggle(start, meter)?;
            self.extend(meter)?;
            while let Some(swap) = self.swap(meter)? {
                swap.into_iter().try_for_each(|v| self.toggle(v, meter))?;
                self.extend(meter)?;
            }
            if self.is_connected && cliques.is_empty() {
                self.anchored.fill(false);
                starts.clear();
            }
            starts.extend(self.anchored[start as usize].then_some(start));
            let clique = std::mem::take(&mut self.clique);
            for &v in &clique {
                for u in self.rest.neighbors(v) {
                    self.clique_neighbors[u as usize] = (0, 0);
                    if !std::mem::replace(&mut self.anchored[u as usize], true) {
                        starts.push_back(u);
                    }
                }
                self.rest.remove(v);
            }
            cliques.push(clique);
        }
        Ok(cliques)
    }

    /// Puts `v` into the clique, or takes it out.
    fn toggle(&mut self, v: Vertex, meter: &mut Meter) -> Result<(), Stopped> {
        let joins = self.members.insert(v);
        if joins {
            self.clique.push(v);
        } else {
            self.members.remove(v);
            self.clique.retain(|&u| u != v);
        }
        for u in self.rest.neighbors(v) {
            let (count, which) = &mut self.clique_neighbors[u as usize];
            (*count, *which) = (if joins { *count + 1 } else { *count - 1 }, *which ^ v);
        }
        meter.charge(2 * self.rest.degree(v))
    }

    /// Makes the clique maximal.
    fn extend(&mut self, meter: &mut Meter) -> Result<(), Stopped> {
        loop {
            let newest = self.clique[self.clique.len() - 1];
            let fitting = self
                .rest
                .neighbors(newest)
                .filter(|&u| self.clique_neighbors[u as usize].0 as usize == self.clique.len());
            match fitting.max_by_key(|&u| self.rest.degree(u)) {
                Some(u) => self.toggle(u, meter)?,
                None => return Ok(()),
            }
        }
    }

    /// A member, and two adjacent vertices that are adjacent to all the other members.
    fn swap(&mut self, meter: &mut Meter) -> Result<Option<[Vertex; 3]>, Stopped> {
        let Peeler { rest, anchored, clique, clique_neighbors, members, group, .. } = self;
        let all = clique.iter().fold(0, |all, v| all ^ v);
        let mut near: Vec<(Vertex, Vertex)> = (rest
            .neighbors(clique[0])
            .chain(rest.neighbors(clique[1])))
        .filter(|&u| {
            clique_neighbors[u as usize].0 as usize + 1 == clique.len() && !members.contains(u)
        })
        .map(|u| (clique_neighbors[u as usize].1 ^ all, u))
        .collect();
        near.sort_unstable();
        near.dedup();
        meter.charge(clique.len() + 8 * near.len())?;
        let anchors = clique.iter().filter(|&&v| anchored[v as usize]).count();
        for alike in near.chunk_by(|a, b| a.0 == b.0) {
            let missed = alike[0].0;
            let stays_anchored = anchors > usize::from(anchored[missed as usize]);
            group.assign(alike.iter().map(|&(_, u)| u));
            for &(_, a) in alike.iter().filter(|&&(_, a)| stays_anchored || anchored[a as usize]) {
                meter.charge(rest.degree(a).min(LOOK_UP_WORK * alike.len()))?;
                let partner = if rest.degree(a) < LOOK_UP_WORK * alike.len() {
                    rest.neighbors(a).find(|&b| group.contains(b))
                } else {
                    alike.iter().map(|&(_, b)| b).find(|&b| rest.has_edge(a, b))
                };
                if let Some(b) = partner {
                    return Ok(Some([missed, a, b]));
                }
            }
        }
        Ok(None)
    }
}
