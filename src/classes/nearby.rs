//! Searches for a small obstruction at one vertex, within a budget. A failure proves nothing. Fixed
//! patterns are matched by backtracking; cycles and holes are found by breadth-first search.

use rustc_hash::FxHashMap;

use super::tuning::{DENSE_DEGREE, FAN_OUT_DIVISOR};
use super::{Class, is_planar};
use crate::control::Meter;
use crate::graph::{Adjacency, Csr, Marks, Vertex};

/// For each vertex of an induced subgraph, the earlier ones that it is adjacent to, as bits.
pub type Pattern = &'static [u8];

const P3: Pattern = &[0, 1, 2];
const P3_FROM_CENTRE: Pattern = &[0, 1, 1];
const P4: Pattern = &[0, 1, 2, 4];
const P4_FROM_INSIDE: Pattern = &[0, 1, 1, 2];
pub const P5: Pattern = &[0, 1, 2, 4, 8];
const CO_P3: Pattern = &[0, 1, 0];
const TWO_K2: Pattern = &[0, 1, 0, 4];
pub const C4: Pattern = &[0, 1, 2, 5];
pub const C5: Pattern = &[0, 1, 2, 4, 9];
const P3_K1: Pattern = &[0, 1, 2, 0];
const LONG_CLAW: Pattern = &[0, 1, 1, 1, 2, 4, 8];
const LONG_CLAW_FROM_END: Pattern = &[0, 1, 2, 4, 4, 8, 16];
const NET: Pattern = &[0, 1, 3, 1, 2, 4];

/// The fixed obstructions of `class` that are worth a search.
pub fn patterns(class: Class) -> &'static [Pattern] {
    match class {
        Class::Cluster => &[P3, P3_FROM_CENTRE],
        Class::Cocluster => &[CO_P3],
        Class::Cograph => &[P4, P4_FROM_INSIDE],
        Class::Cochordal | Class::Split => &[TWO_K2, C4, C5],
        Class::Interval => &[LONG_CLAW, LONG_CLAW_FROM_END, NET],
        Class::P3k1Free => &[P3_K1],
        Class::Forest | Class::Bipartite | Class::Chordal | Class::Planar => &[],
    }
}

/// Where to search: around `seed`, among the vertices that are `usable`.
pub struct Site<'a, G> {
    pub graph: &'a G,
    pub usable: &'a dyn Fn(Vertex) -> bool,
    pub seed: Vertex,
}

impl<G: Adjacency> Site<'_, G> {
    /// The seed, and each of its neighbours in turn that is adjacent to all those taken before.
    pub fn greedy_clique(&self, meter: &mut Meter) -> Vec<Vertex> {
        let mut clique = vec![self.seed];
        for v in self.graph.neighbors(self.seed) {
            if !meter.spend(1) {
                break;
            }
            if (self.usable)(v)
                && clique[1..].iter().all(|&u| meter.spend(1) && self.graph.has_edge(u, v))
            {
                clique.push(v);
            }
        }
        clique
    }
}

#[derive(Clone, Debug, Default)]
pub struct Finder {
    /// The next slot to try for a vertex of a pattern that may lie anywhere. It wraps around.
    cursor: Vertex,
    /// Two sets of neighbours.
    seen: [Marks; 2],
    tree: Vec<Node>,
    index: FxHashMap<Vertex, u32>,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    vertex: Vertex,
    parent: u32,
    depth: u32,
    /// The neighbour of the seed that this node descends from.
    branch: Vertex,
}

impl Finder {
    /// Vertices that induce a graph outside `class`.
    pub fn obstruction(
        &mut self,
        site: &Site<impl Adjacency>,
        class: Class,
        meter: &mut Meter,
    ) -> Option<Vec<Vertex>> {
        let listed = patterns(class).iter().filter(|&&p| class != Class::Cochordal || p != C4);
        let share = meter.left() / (patterns(class).len() as u64 + 1);
        for pattern in listed {
            if let Some(found) = meter.part(share, |meter| self.pattern(site, pattern, meter)) {
                return Some(found);
            }
        }
        match class {
            Class::Forest | Class::Bipartite => self.cycle(site, class, meter),
            Class::Chordal | Class::Interval => self.hole(site, meter),
            Class::Planar => self.non_planar_ball(site, meter),
            _ => None,
        }
    }

    /// An induced copy of `pattern` that starts at the seed.
    pub fn pattern(
        &mut self,
        site: &Site<impl Adjacency>,
        pattern: Pattern,
        meter: &mut Meter,
    ) -> Option<Vec<Vertex>> {
        let mut chosen = Vec::with_capacity(pattern.len());
        chosen.push(site.seed);
        self.extend(site, pattern, &mut chosen, meter).then_some(chosen)
    }

    fn extend(
        &mut self,
        site: &Site<impl Adjacency>,
        pattern: Pattern,
        chosen: &mut Vec<Vertex>,
        meter: &mut Meter,
    ) -> bool {
        let Some(&wanted) = pattern.get(chosen.len()) else { return true };
        let graph = site.graph;
        let anchor = chosen.get(wanted.trailing_zeros() as usize).copied();
        let mut row = anchor.map(|anchor| graph.neighbors(anchor));
        for _ in 0..(graph.slot_count() as u64).min(meter.left() / 2 + 1) {
            let v = match row.as_mut().map(Iterator::next) {
                Some(None) => break,
                Some(Some(v)) => v,
                None => {
                    self.cursor = self.cursor.wrapping_add(1) % graph.slot_count() as Vertex;
                    self.cursor
                }
            };
            if !meter.spend(1) {
                break;
            }
            let fits = |(i, &u): (usize, &Vertex)| {
                Some(u) == anchor
                    || (meter.spend(1) && graph.has_edge(u, v) == (wanted >> i & 1 == 1))
            };
            if (site.usable)(v)
                && !chosen.contains(&v)
                && (anchor.is_some() || graph.contains(v))
                && chosen.iter().enumerate().rev().all(fits)
            {
                chosen.push(v);
                if self.extend(site, pattern, chosen, meter) {
                    return true;
                }
                chosen.pop();
            }
        }
        false
    }

    /// A cycle as [`Finder::cycle`] gives it for `Chordal`.
    pub fn hole(&mut self, site: &Site<impl Adjacency>, meter: &mut Meter) -> Option<Vec<Vertex>> {
        // A breadth-first search closes no hole until it has left the seed's neighbours.
        let degree = site.graph.degree(site.seed) as u64;
        if degree >= DENSE_DEGREE && 8 * degree <= meter.left() {
            self.seen.iter_mut().for_each(|marks| marks.grow(site.graph.slot_count()));
            let found = (meter.part(meter.left() / 2, |part| self.walk(site, part)))
                .or_else(|| meter.part(meter.left() / 2, |part| self.square(site, part)));
            if found.is_some() {
                return found;
            }
        }
        self.cycle(site, Class::Chordal, meter)
    }

    /// Grows one induced path from the seed, through vertices of high degree, until it can be closed
    /// to a hole. That costs only the degrees along the path.
    fn walk(&mut self, site: &Site<impl Adjacency>, meter: &mut Meter) -> Option<Vec<Vertex>> {
        let &Site { graph, usable, seed } = site;
        let mut may_leave =
            |v| graph.degree(v) as u64 >= DENSE_DEGREE && meter.charge(2 * graph.degree(v)).is_ok();
        may_leave(seed).then_some(())?;
        // The second set has the neighbours of the path's inner vertices, which would make chords.
        let [by_seed, by_inner] = &mut self.seen;
        by_seed.assign(graph.neighbors(seed));
        by_inner.assign([seed]);
        let mut path = vec![seed];
        let mut choices: Vec<Vertex> = graph.neighbors(seed).filter(|&v| usable(v)).collect();
        loop {
            // An odd multiplier spreads successive choices over the list.
            self.cursor = self.cursor.wrapping_add(1);
            let choice = self.cursor.wrapping_mul(0x9e37_79b1) as usize;
            let last = choices[choice.checked_rem(choices.len())?];
            by_inner.insert(last);
            path.push(last);
            may_leave(last).then_some(())?;
            choices = graph.neighbors(last).filter(|&v| by_inner.insert(v) && usable(v)).collect();
            // A neighbour of the seed closes a hole, except after one step, when it closes a triangle.
            if path.len() > 2
                && let Some(&end) = choices.iter().find(|&&v| by_seed.contains(v))
            {
                path.push(end);
                return Some(path);
            }
            choices.retain(|&v| !by_seed.contains(v));
        }
    }

    /// A hole of four vertices: an edge at the seed, and an edge between a private neighbour of
    /// each end. One try costs the two degrees, however few pairs of vertices are not adjacent.
    fn square(&mut self, site: &Site<impl Adjacency>, meter: &mut Meter) -> Option<Vec<Vertex>> {
        let &Site { graph, usable, seed } = site;
        meter.charge(graph.degree(seed)).ok()?;
        let around: Vec<Vertex> = graph.neighbors(seed).filter(|&v| usable(v)).collect();
        let [by_seed, by_other] = &mut self.seen;
        by_seed.assign(around.iter().copied().chain([seed]));
        for _ in 0..around.len() {
            // Neighbours that failed before would otherwise be the first to be tried each time.
            self.cursor = self.cursor.wrapping_add(1);
            let other = around[self.cursor as usize % around.len()];
            meter.charge(graph.degree(other) + around.len()).ok()?;
            by_other.assign(graph.neighbors(other).chain([other]));
            let near: Vec<Vertex> =
                around.iter().copied().filter(|&v| !by_other.contains(v)).collect();
            for far in graph.neighbors(other).filter(|&v| !by_seed.contains(v) && usable(v)) {
                meter.charge(near.len()).ok()?;
                if let Some(&last) = near.iter().find(|&&v| graph.has_edge(v, far)) {
                    return Some(vec![seed, other, far, last]);
                }
            }
        }
        None
    }

    /// A cycle in order: any for `Forest`, an odd one for `Bipartite`. For `Chordal` it starts at
    /// the seed, has no chord there, and the seed's two neighbours on it are not adjacent.
    pub fn cycle(
        &mut self,
        site: &Site<impl Adjacency>,
        class: Class,
        meter: &mut Meter,
    ) -> Option<Vec<Vertex>> {
        let &Site { graph, usable, seed } = site;
        let fan_out = (meter.left() / FAN_OUT_DIVISOR) as usize;
        let seed_is_cut_short = class == Class::Chordal && graph.degree(seed) > fan_out;
        self.start_tree(seed);
        let mut at = 0;
        while let Some(&node) = self.tree.get(at as usize) {
            for v in graph.neighbors(node.vertex).take(fan_out) {
                if !meter.spend(1) {
                    return None;
                }
                if !usable(v) {
                    continue;
                }
                let seen = self.index.get(&v).copied();
                let meets_seed =
                    seen.is_none() && at > 0 && seed_is_cut_short && graph.has_edge(seed, v);
                let other =
                    seen.unwrap_or_else(|| self.add_node(v, if meets_seed { 0 } else { at }));
                let Node { depth, branch, .. } = self.tree[other as usize];
                let closes = match class {
                    _ if (seen.is_none() && !meets_seed) || other == node.parent => false,
                    Class::Forest => self.tree[other as usize].parent != at,
                    Class::Bipartite => depth == node.depth,
                    _ => {
                        at != 0
                            && other != 0
                            && branch != node.branch
                            && !graph.has_edge(branch, node.branch)
                    }
                };
                if closes {
                    return Some(self.close(at, other));
                }
            }
            at += 1;
        }
        None
    }

    /// The tree paths from the common ancestor down to `a`, and from `b` back up.
    fn close(&self, mut a: u32, mut b: u32) -> Vec<Vertex> {
        let (mut down, mut up) = (Vec::new(), Vec::new());
        while a != b {
            let (later, path) = if a > b { (&mut a, &mut down) } else { (&mut b, &mut up) };
            path.push(self.tree[*later as usize].vertex);
            *later = self.tree[*later as usize].parent;
        }
        down.push(self.tree[a as usize].vertex);
        down.into_iter().rev().chain(up).collect()
    }

    fn non_planar_ball(
        &mut self,
        site: &Site<impl Adjacency>,
        meter: &mut Meter,
    ) -> Option<Vec<Vertex>> {
        let (mut edges, mut at, mut tested) = (Vec::new(), 0, 8);
        let fan_out = (meter.left() / FAN_OUT_DIVISOR) as usize;
        self.start_tree(site.seed);
        while let Some(&node) = self.tree.get(at as usize) {
            for v in site.graph.neighbors(node.vertex).take(fan_out).filter(|&v| (site.usable)(v)) {
                edges.push((
                    at,
                    self.index.get(&v).copied().unwrap_or_else(|| self.add_node(v, at)),
                ));
            }
            at += 1;
            let affordable = meter.spend(4 * site.graph.degree(node.vertex).min(fan_out));
            if edges.len() > 2 * tested || !affordable || at as usize == self.tree.len() {
                tested = edges.len();
                let ball = Csr::from_edges(self.tree.len(), &edges);
                if !is_planar(&ball) {
                    let inner = ball.vertices().filter(|&v| ball.degree(v) > 1);
                    return Some(inner.map(|v| self.tree[v as usize].vertex).collect());
                }
            }
            if !affordable {
                break;
            }
        }
        None
    }

    fn start_tree(&mut self, seed: Vertex) {
        // Clearing costs the capacity, which one long search may have left large.
        self.index.clear();
        self.index.shrink_to(4 * self.tree.len() + 256);
        self.index.insert(seed, 0);
        self.tree.clear();
        self.tree.push(Node { vertex: seed, parent: 0, depth: 0, branch: seed });
    }

    fn add_node(&mut self, vertex: Vertex, parent: u32) -> u32 {
        let above = self.tree[parent as usize];
        let branch = if parent == 0 { vertex } else { above.branch };
        self.index.insert(vertex, self.tree.len() as u32);
        self.tree.push(Node { vertex, parent, depth: above.depth + 1, branch });
        self.tree.len() as u32 - 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::random;

    /// Small graphs never reach the searches for high degrees.
    #[test]
    fn a_walk_and_a_square_are_holes_of_usable_vertices() {
        let mut lengths = [0; 2];
        random::cases(60, |rng| {
            let (reach, noise) = (rng.u32(35..110), rng.f64().powi(8));
            let near = (0..300).flat_map(|v| (1..=reach).map(move |step| (v, (v + step) % 300)));
            let edges = Vec::from_iter(near.chain(random::gnp(rng, 300, noise).edges()));
            let (graph, mut finder) = (&Csr::from_edges(300, &edges), Finder::default());
            finder.seen = [Marks::new(300), Marks::new(300)];
            for seed in 1..7 {
                let (site, meter) =
                    (Site { graph, usable: &|v| v % 7 > 0, seed }, &mut Meter::of(20_000));
                for hole in
                    [finder.walk(&site, meter), finder.square(&site, meter)].iter().flatten()
                {
                    assert!(hole.len() >= 4 && hole[0] == seed && hole.iter().all(|v| v % 7 > 0));
                    for (i, j) in (0..hole.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
                        let is_side = j - i == 1 || j - i == hole.len() - 1;
                        assert!(hole[i] != hole[j] && graph.has_edge(hole[i], hole[j]) == is_side);
                    }
                    lengths[usize::from(hole.len() > 4)] += 1;
                }
            }
        });
        assert!(lengths.iter().all(|&count| count > 30), "{lengths:?}");
    }
}
