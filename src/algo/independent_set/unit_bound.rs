//! The bound for equal weights: finds many candidates that hold no independent set of more than k.
//!
//! It starts with k greedy cliques, of each of which an independent set meets one vertex at most.
//! Each further vertex is then tested by unit propagation (Li and Quan, AAAI, 2010). Suppose that a
//! set holds the vertex and meets all cliques. Its neighbours are ruled out, a clique with one vertex
//! left forces that vertex, and so on. If a clique loses all its vertices, then the vertex and the
//! cliques that took part cannot all be met, and the vertex is *absorbed* at no cost to the bound.
//!
//! Those cliques, with the vertex as a clique of its own, become a *group* of which one is missed.
//! The group stays useful: once a propagation has emptied as many of its cliques as must be missed,
//! the others force vertices again. This is the relaxation of Li, Jiang and Manyà, with a counter in
//! place of their new variables. A propagation costs O(n) operations on bitsets.

use super::matrix::Matrix;
use crate::algo::bits::Bits;
use crate::algo::tuning;

pub struct UnitBound<const WORDS: usize> {
    cliques: Vec<Clique<WORDS>>,
    /// Indexed like `cliques`: a group has the index of its latest clique.
    groups: Vec<Group<WORDS>>,
    clique_of: Vec<usize>,
    /// The greedy cliques that have one vertex.
    singletons: Vec<usize>,
    /// The candidates, in the order in which they are covered and absorbed.
    order: Vec<usize>,
    degrees: Vec<usize>,
    /// The forced vertices of a propagation, each with its clique, and what each one ruled out.
    forced: Vec<(usize, usize)>,
    ruled_out: Vec<Bits<WORDS>>,
    /// The groups in which the propagation has emptied a clique.
    touched: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Clique<const WORDS: usize> {
    vertices: Bits<WORDS>,
    group: usize,
}

#[derive(Clone, Copy)]
struct Group<const WORDS: usize> {
    cliques: Bits<WORDS>,
    /// Every independent set misses this many of the cliques.
    misses: u32,
    /// The misses that the propagation has yet to use, and the vertices of the cliques it emptied.
    misses_left: u32,
    emptied: Bits<WORDS>,
}

impl<const WORDS: usize> UnitBound<WORDS> {
    pub fn new(vertex_count: usize) -> Self {
        UnitBound {
            cliques: Vec::with_capacity(vertex_count),
            groups: Vec::with_capacity(vertex_count),
            clique_of: vec![0; vertex_count],
            singletons: Vec::new(),
            order: Vec::with_capacity(vertex_count),
            degrees: vec![0; vertex_count],
            forced: Vec::new(),
            ruled_out: Vec::new(),
            touched: Vec::new(),
        }
    }

    /// Candidates without which the others hold no independent set of more than `k` vertices.
    #[inline(always)]
    pub fn branches(
        &mut self,
        matrix: &Matrix<WORDS>,
        candidates: Bits<WORDS>,
        k: usize,
        steps: &mut usize,
    ) -> Bits<WORDS> {
        self.cliques.clear();
        self.order.clear();
        let rows = &matrix.rows[..];
        let mut rest = if matrix.density < tuning::STRONG_BOUND_DENSITY {
            *steps += 4 * candidates.len();
            self.cover_by_degree(rows, candidates, k)
        } else {
            *steps += candidates.len();
            self.cover_in_order(rows, candidates, k)
        };
        if rest.is_empty() || k == 0 {
            return rest;
        }
        self.groups.clear();
        self.singletons.clear();
        for (i, clique) in self.cliques.iter().enumerate() {
            let (cliques, emptied) = (Bits::single(i), Bits::EMPTY);
            self.groups.push(Group { cliques, misses: 0, misses_left: 0, emptied });
            if clique.vertices.len() == 1 {
                self.singletons.push(i);
            }
        }
        let mut failures = 0;
        for i in 0..self.order.len() {
            let v = self.order[i];
            if !rest.contains(v) {
                continue;
            }
            if self.absorb(rows, v, candidates.without(&rest), steps) {
                rest.remove(v);
            } else {
                failures += 1;
                if failures == tuning::MAX_FAILED_PROPAGATIONS {
                    break;
                }
            }
        }
        rest
    }

    /// Builds `k` cliques first-fit, and returns the vertices that they leave uncovered.
    #[inline(always)]
    fn cover_in_order(
        &mut self,
        rows: &[Bits<WORDS>],
        mut rest: Bits<WORDS>,
        k: usize,
    ) -> Bits<WORDS> {
        while self.cliques.len() < k && !rest.is_empty() {
            let (mut common, mut vertices, index) = (rest, Bits::EMPTY, self.cliques.len());
            while let Some(v) = common.first() {
                vertices.insert(v);
                self.clique_of[v] = index;
                common = common.and(&rows[v]);
            }
            rest = rest.without(&vertices);
            self.cliques.push(Clique { vertices, group: index });
        }
        rest.for_each(|v| self.order.push(v));
        rest
    }

    /// As [`Self::cover_in_order`], but low degrees first, and a triangle rather than an edge.
    #[inline(always)]
    fn cover_by_degree(
        &mut self,
        rows: &[Bits<WORDS>],
        mut rest: Bits<WORDS>,
        k: usize,
    ) -> Bits<WORDS> {
        self.sort_by_degree(rows, rest);
        let mut next = 0;
        while self.cliques.len() < k && !rest.is_empty() {
            while !rest.contains(self.order[next]) {
                next += 1;
            }
            let (mut common, mut vertices, index) = (rest, Bits::EMPTY, self.cliques.len());
            let mut v = self.order[next];
            loop {
                vertices.insert(v);
                self.clique_of[v] = index;
                common = common.and(&rows[v]);
                if common.is_empty() {
                    break;
                }
                // Three fields in one number, so that the minimum needs no branch.
                let mut least = usize::MAX;
                common.for_each(|u| {
                    let ends_clique = usize::from(rows[u].and(&common).is_empty());
                    least = least.min(ends_clique << 24 | self.degrees[u] << 12 | u);
                });
                v = least % (1 << 12);
            }
            rest = rest.without(&vertices);
            self.cliques.push(Clique { vertices, group: index });
        }
        rest
    }

    /// A counting sort, in which the highest degrees share a bucket.
    #[inline(always)]
    fn sort_by_degree(&mut self, rows: &[Bits<WORDS>], candidates: Bits<WORDS>) {
        const BUCKETS: usize = 64;
        let mut starts = [0u16; BUCKETS];
        let mut listed = [[0u16; 64]; WORDS];
        let (listed, mut count) = (listed.as_flattened_mut(), 0);
        candidates.for_each(|v| {
            listed[count] = v as u16;
            count += 1;
        });
        for v in listed[..count].iter().map(|&v| usize::from(v)) {
            self.degrees[v] = rows[v].and(&candidates).len();
            starts[self.degrees[v].min(BUCKETS - 1)] += 1;
        }
        let mut total = 0;
        starts.iter_mut().for_each(|start| total += std::mem::replace(start, total));
        self.order.resize(count, 0);
        for v in listed[..count].iter().map(|&v| usize::from(v)) {
            let start = &mut starts[self.degrees[v].min(BUCKETS - 1)];
            self.order[usize::from(*start)] = v;
            *start += 1;
        }
    }

    /// Tries to add `v` to the `covered` vertices without raising their bound.
    #[inline(always)]
    fn absorb(
        &mut self,
        rows: &[Bits<WORDS>],
        v: usize,
        covered: Bits<WORDS>,
        steps: &mut usize,
    ) -> bool {
        let emptied = self.propagate(rows, v, covered, steps);
        let involved = match emptied {
            Some(clique) => self.involved_groups(clique),
            None => Bits::EMPTY,
        };
        for group in self.touched.drain(..) {
            let group = &mut self.groups[group];
            (group.misses_left, group.emptied) = (group.misses, Bits::EMPTY);
        }
        if emptied.is_none() {
            return false;
        }
        let index = self.cliques.len();
        let (mut cliques, mut misses) = (Bits::single(index), 1);
        involved.for_each(|group| {
            cliques = cliques.or(&self.groups[group].cliques);
            misses += self.groups[group].misses;
        });
        self.clique_of[v] = index;
        self.cliques.push(Clique { vertices: Bits::single(v), group: index });
        self.groups.push(Group { cliques, misses, misses_left: misses, emptied: Bits::EMPTY });
        cliques.for_each(|clique| self.cliques[clique].group = index);
        true
    }

    /// Takes `v` and all that it forces. Returns a clique that is one miss too many for its group.
    #[inline(always)]
    fn propagate(
        &mut self,
        rows: &[Bits<WORDS>],
        v: usize,
        mut alive: Bits<WORDS>,
        steps: &mut usize,
    ) -> Option<usize> {
        let UnitBound { cliques, groups, clique_of, forced, ruled_out, .. } = self;
        let (cliques, groups, clique_of) = (&cliques[..], &mut groups[..], &clique_of[..]);
        forced.clear();
        ruled_out.clear();
        forced.push((v, usize::MAX));
        for &i in self.singletons.iter().filter(|&&i| cliques[i].group == i) {
            forced.extend(cliques[i].vertices.first().map(|u| (u, i)));
        }
        while let Some(&(u, _)) = forced.get(ruled_out.len()) {
            let mut lost = alive.and(&rows[u]);
            ruled_out.push(lost);
            alive = alive.without(&lost);
            while let Some(x) = lost.first() {
                *steps += 2;
                let (i, clique) = (clique_of[x], &cliques[clique_of[x]]);
                lost = lost.without(&clique.vertices);
                let (left, group) = (clique.vertices.and(&alive), &mut groups[clique.group]);
                let count = left.len();
                if (count == 1) & (group.misses_left == 0) {
                    forced.extend(left.first().map(|last| (last, i)));
                } else if count == 0 {
                    if group.misses_left == 0 {
                        return Some(i);
                    }
                    group.misses_left -= 1;
                    group.emptied = group.emptied.or(&clique.vertices);
                    self.touched.push(clique.group);
                    if group.misses_left == 0 {
                        group.cliques.for_each(|other| {
                            let left = cliques[other].vertices.and(&alive);
                            if left.len() == 1 {
                                forced.extend(left.first().map(|last| (last, other)));
                            }
                        });
                    }
                }
            }
        }
        None
    }

    /// The groups whose cliques had a part in emptying the clique `last`.
    #[inline(always)]
    fn involved_groups(&self, last: usize) -> Bits<WORDS> {
        let Clique { vertices, group } = self.cliques[last];
        let mut involved = Bits::single(group);
        // The vertices whose loss was needed.
        let mut needed = vertices.or(&self.groups[group].emptied);
        for step in (1..self.ruled_out.len()).rev() {
            if !self.ruled_out[step].and(&needed).is_empty() {
                let Clique { vertices, group } = &self.cliques[self.forced[step].1];
                involved.insert(*group);
                needed = needed.or(vertices).or(&self.groups[*group].emptied);
            }
        }
        involved
    }
}
