//! The extended weighted struction (Gellner, Lamm, Schulz, Strash and Zaválnij, 2021).
//!
//! An optimum holds either a vertex, the *centre*, or a heavier independent set of its neighbours.
//! So secure the centre's weight, and replace it and its neighbours by a clique with one *stand-in*
//! for each such set, which weighs the difference and has the set's other neighbours.
//!
//! Unlike in the source, a stand-in takes over its member of highest degree where it can, so that a
//! hub's edges are not copied.

use super::Kernel;
use crate::algo::bits::ones;
use crate::graph::{NO_VERTEX, Vertex, Weight};
use crate::problems::cover::tuning::MAX_STRUCTION_WORK;

/// How much a struction may add.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    /// The most by which the number of vertices may grow.
    pub growth: isize,
    /// At most 63, as a set of neighbours is one word.
    pub largest_degree: u32,
    /// Whether a neighbour may be a member of several sets, which copies its edges.
    pub copies: bool,
}

impl Allowance {
    pub const FOLDING: Allowance = Allowance { growth: -1, largest_degree: 2, copies: false };
    pub const SHRINKING: Allowance = Allowance { growth: -1, largest_degree: 63, copies: true };
}

/// Stand-ins can weigh more in total than what they replace; this keeps every sum within 64 bits.
const TOTAL_WEIGHT_LIMIT: u128 = 1 << 60;

#[derive(Default)]
pub(super) struct Scratch {
    /// By descending degree. Bit `i` of a set means `neighbors[i]`.
    neighbors: Vec<Vertex>,
    positions: Vec<u8>,
    adjacent: Vec<u64>,
    sets: Vec<StandIn>,
    stack: Vec<(u64, u64, Weight)>,
    /// The new edges, as an index into `sets` and a vertex beyond the neighbourhood.
    links: Vec<(usize, Vertex)>,
}

struct StandIn {
    members: u64,
    weight: Weight,
    /// The member that it takes over, as a set of one or none.
    host: u64,
    vertex: Vertex,
}

impl Kernel {
    /// Applies the struction at `center` if `allowance` permits. Returns whether, and the work done.
    pub(super) fn try_struction(&mut self, center: Vertex, allowance: Allowance) -> (bool, usize) {
        if !self.alive[center as usize] || self.degrees[center as usize] > allowance.largest_degree
        {
            return (false, 1);
        }
        let mut scratch = std::mem::take(&mut self.scratch);
        let mut work = 4;
        let fits = self.read_neighborhood(center, &mut scratch, &mut work)
            && self.list_heavier_sets(center, allowance, &mut scratch, &mut work);
        if fits {
            self.plan_links(center, &mut scratch, &mut work);
            self.replace_neighborhood(center, &mut scratch);
            work += 4 * scratch.links.len() + 2 * scratch.sets.len().pow(2);
        }
        self.scratch = scratch;
        (fits, work)
    }

    fn read_neighborhood(
        &mut self,
        center: Vertex,
        scratch: &mut Scratch,
        work: &mut usize,
    ) -> bool {
        self.tidy(center);
        let Scratch { neighbors, positions, adjacent, .. } = scratch;
        neighbors.clear();
        neighbors.extend_from_slice(&self.lists[center as usize]);
        neighbors.sort_unstable_by_key(|&u| (std::cmp::Reverse(self.degrees[u as usize]), u));
        // Each edge has an end other than the largest neighbour, whose list need not be read.
        let scan: usize =
            neighbors.iter().skip(1).map(|&u| self.degrees[u as usize] as usize).sum();
        *work += neighbors.len();
        if scan > MAX_STRUCTION_WORK {
            return false;
        }
        *work += scan;
        positions.resize(positions.len().max(self.alive.len()), 0);
        (1..).zip(&*neighbors).for_each(|(position, &u)| positions[u as usize] = position);
        adjacent.clear();
        adjacent.resize(neighbors.len(), 0);
        for (i, &u) in neighbors.iter().enumerate().skip(1) {
            self.tidy(u);
            // Bit 0 collects the vertices that are no neighbours, which spares a branch.
            adjacent[i] =
                self.lists[u as usize].iter().fold(0, |set, &x| set | 1 << positions[x as usize])
                    >> 1;
            adjacent[0] |= (adjacent[i] & 1) << i;
        }
        neighbors.iter().for_each(|&u| positions[u as usize] = 0);
        true
    }

    fn list_heavier_sets(
        &self,
        center: Vertex,
        allowance: Allowance,
        scratch: &mut Scratch,
        work: &mut usize,
    ) -> bool {
        let Scratch { neighbors, adjacent, sets, stack, .. } = scratch;
        let most = (neighbors.len() as isize + 1 + allowance.growth) as usize;
        let center_weight = self.weights[center as usize];
        let work_limit = *work + MAX_STRUCTION_WORK;
        let (mut used, mut hosts) = (0, 0);
        sets.clear();
        stack.clear();
        stack.push((0, (1 << neighbors.len()) - 1, 0));
        while let Some((set, mut candidates, weight)) = stack.pop() {
            while let Some(i) = ones(candidates).next() {
                candidates &= candidates - 1;
                *work += 1;
                let (members, weight) =
                    (set | 1 << i, weight + self.weights[neighbors[i] as usize]);
                if weight > center_weight {
                    if sets.len() == most || (!allowance.copies && used & members != 0) {
                        return false;
                    }
                    let free = members & !hosts;
                    let host = free & free.wrapping_neg();
                    sets.push(StandIn {
                        members,
                        weight: weight - center_weight,
                        host,
                        vertex: NO_VERTEX,
                    });
                    used |= members;
                    hosts |= host;
                }
                if candidates & !adjacent[i] != 0 {
                    stack.push((members, candidates & !adjacent[i], weight));
                }
            }
            if *work > work_limit {
                return false;
            }
        }
        let copied = sets.iter().flat_map(|set| ones(set.members & !set.host));
        let copied_edges: usize =
            copied.map(|i| self.degrees[neighbors[i] as usize] as usize).sum();
        let added_weight: u128 = sets.iter().map(|set| u128::from(set.weight)).sum();
        copied_edges <= MAX_STRUCTION_WORK
            && u128::from(self.totals.weight) + added_weight <= TOTAL_WEIGHT_LIMIT
    }

    fn plan_links(&mut self, center: Vertex, scratch: &mut Scratch, work: &mut usize) {
        let Scratch { neighbors, sets, links, .. } = scratch;
        links.clear();
        self.inner_marks.assign(neighbors.iter().copied().chain([center]));
        for (index, set) in sets.iter().enumerate() {
            let first = links.len();
            self.marks.clear();
            for x in ones(set.members & !set.host).flat_map(|i| &self.lists[neighbors[i] as usize])
            {
                *work += 1;
                if self.alive[*x as usize]
                    && !self.inner_marks.contains(*x)
                    && self.marks.insert(*x)
                {
                    links.push((index, *x));
                }
            }
            let Some(host) = ones(set.host).next().map(|i| neighbors[i]) else { continue };
            // Unmark those that the host has already, from whichever side is less to read.
            let their_lists: usize =
                links[first..].iter().map(|&(_, x)| self.lists[x as usize].len()).sum();
            if self.lists[host as usize].len() <= their_lists {
                self.lists[host as usize].iter().for_each(|&x| self.marks.remove(x));
            } else {
                let shared =
                    links[first..].iter().filter(|&&(_, x)| self.lists[x as usize].contains(&host));
                shared.for_each(|&(_, x)| self.marks.remove(x));
            }
            *work += their_lists.min(self.lists[host as usize].len());
            links.extract_if(first.., |&mut (_, x)| !self.marks.contains(x)).for_each(drop);
        }
    }

    fn replace_neighborhood(&mut self, center: Vertex, scratch: &mut Scratch) {
        let Scratch { neighbors, adjacent, sets, links, .. } = scratch;
        self.totals.secured += self.weights[center as usize];
        self.exclude(center);
        let hosts = sets.iter().fold(0, |hosts, set| hosts | set.host);
        (0..neighbors.len())
            .filter(|i| hosts >> i & 1 == 0)
            .for_each(|i| self.exclude(neighbors[i]));
        for index in 0..sets.len() {
            let (host, weight) = (ones(sets[index].host).next(), sets[index].weight);
            let vertex = host.map_or_else(|| self.create(weight), |i| neighbors[i]);
            self.reweigh(vertex, weight);
            sets[index].vertex = vertex;
            let joined = host.map_or(0, |i| adjacent[i]);
            sets[..index]
                .iter()
                .filter(|other| other.host & joined == 0)
                .for_each(|other| self.link(vertex, other.vertex));
        }
        links.iter().for_each(|&(index, x)| self.link(sets[index].vertex, x));
        self.history.record_struction(
            center,
            neighbors,
            sets.iter().map(|set| (set.vertex, set.members)),
        );
    }
}
