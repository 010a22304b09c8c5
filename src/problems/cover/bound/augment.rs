//! Augmenting paths, as in matching but through cliques of any size.
//!
//! A vertex with slack raises the bound by joining a clique, or a neighbour with slack. Where it is
//! adjacent to all of a clique but one, it can take that one's place and pass the task on.

use rustc_hash::FxHashSet;

use super::{CliqueBound, Members, PieceId};
use crate::algo::tuning::{HUB_DEGREE, LOOK_UP_WORK};
use crate::control::Meter;
use crate::graph::{Adjacency, Vertex, Weight};
use crate::problems::cover::tuning::PIECES_SEEN;

const NO_PIECE: PieceId = PieceId::MAX;

/// `vertex` is pushed out of `clique` by the vertex of step `previous`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    vertex: Vertex,
    clique: PieceId,
    previous: usize,
}

#[derive(Clone, Copy)]
enum PathEnd {
    Clique(PieceId),
    Partner(Vertex),
}

impl CliqueBound {
    /// Whether `v`, which is in the cover, adds to the gap: it has slack or is in a clique that the
    /// independent set misses.
    pub(super) fn is_loose(&self, v: Vertex, is_inside: &impl Fn(Vertex) -> bool) -> bool {
        self.slack(v) > 0 || self.missed_clique(v, is_inside).is_some()
    }

    pub(super) fn missed_clique(
        &self,
        v: Vertex,
        is_inside: &impl Fn(Vertex) -> bool,
    ) -> Option<PieceId> {
        self.cliques_of(v)
            .find(|(_, clique)| !clique.members.iter().any(|&u| is_inside(u)))
            .map(|(id, _)| id)
    }

    /// Places the slack of `v`, and tries to move `v` out of a clique that the independent set misses.
    pub(super) fn augment_around(
        &mut self,
        graph: &impl Adjacency,
        v: Vertex,
        is_inside: &impl Fn(Vertex) -> bool,
        meter: &mut Meter,
    ) {
        if self.place(graph, v, meter)
            && let Some(id) = self.missed_clique(v, is_inside)
        {
            let (members, amount) =
                (self.pieces[id as usize].members.clone(), self.pieces[id as usize].amount);
            if let Some((last, path_end)) = self.find_path(graph, v, id, &members, meter) {
                let amount = self.capacity(last, path_end).min(amount);
                let rest = self.release(id, v, amount);
                self.shift(last, path_end, amount);
                if let [alone] = rest[..] {
                    self.place(graph, alone, meter);
                }
            }
        }
    }

    /// Augments from `v` for as long as it can. Says whether its slack is all used.
    fn place(&mut self, graph: &impl Adjacency, v: Vertex, meter: &mut Meter) -> bool {
        while self.slack(v) > 0 {
            let Some((last, path_end)) = self.find_path(graph, v, NO_PIECE, &[v], meter) else {
                return false;
            };
            self.shift(last, path_end, self.capacity(last, path_end).min(self.slack(v)));
        }
        true
    }

    /// Breadth-first search from `root` that leaves the clique `excluded` and the `fixed` vertices alone.
    fn find_path(
        &mut self,
        graph: &impl Adjacency,
        root: Vertex,
        excluded: PieceId,
        fixed: &[Vertex],
        meter: &mut Meter,
    ) -> Option<(usize, PathEnd)> {
        let scratch = &mut self.scratch;
        scratch.reached.assign(fixed.iter().copied());
        scratch.pieces_reached.clear();
        scratch.steps.clear();
        scratch.obstacles.clear();
        scratch.steps.push(Step { vertex: root, clique: excluded, previous: 0 });
        // The large cliques already compared with v. Each of their members would bring them up again.
        let (mut current, mut large_cliques) = (0, FxHashSet::default());
        while let Some(&Step { vertex: v, .. }) = scratch.steps.get(current) {
            let is_hub = graph.degree(v) > HUB_DEGREE;
            large_cliques.clear();
            if !is_hub {
                scratch.adjacent.assign(graph.neighbors(v));
                // Reading ahead in a loop without branches lets the cache misses overlap.
                let first_pieces =
                    graph.neighbors(v).filter_map(|u| self.shares[u as usize].pieces.last());
                std::hint::black_box(
                    first_pieces.fold(0, |sum, &id| sum ^ self.pieces[id as usize].amount),
                );
            }
            for u in graph.neighbors(v) {
                let share = &self.shares[u as usize];
                if share.slack > 0 && u != root {
                    return Some((current, PathEnd::Partner(u)));
                }
                if !meter.spend(super::visit_cost(v, u) + 2 * share.pieces.len().min(PIECES_SEEN)) {
                    return None;
                }
                for &id in share.pieces.iter().rev().take(PIECES_SEEN) {
                    let clique = &self.pieces[id as usize];
                    if clique.clique_sizes.is_some() && scratch.pieces_reached.insert(id) {
                        scratch.obstacles.push(id);
                    }
                    let is_repeat =
                        clique.members.len() > LOOK_UP_WORK && !large_cliques.insert(id);
                    if clique.clique_sizes.is_some() || id == excluded || is_repeat {
                        continue;
                    }
                    let is_adjacent = |x| {
                        if is_hub {
                            x == u || graph.has_edge(v, x)
                        } else {
                            scratch.adjacent.contains(x)
                        }
                    };
                    let mut non_neighbors =
                        clique.members.iter().copied().filter(|&x| !is_adjacent(x));
                    let is_used = scratch.pieces_reached.contains(id);
                    match (non_neighbors.next(), non_neighbors.next()) {
                        (None, _)
                            if !is_used
                                || path(&scratch.steps, current).all(|step| step.clique != id) =>
                        {
                            return Some((current, PathEnd::Clique(id)));
                        }
                        (Some(x), None) if !is_used && scratch.reached.insert(x) => {
                            scratch.pieces_reached.insert(id);
                            scratch.steps.push(Step { vertex: x, clique: id, previous: current });
                        }
                        _ => {}
                    }
                }
            }
            current += 1;
        }
        None
    }

    fn capacity(&self, last: usize, path_end: PathEnd) -> Weight {
        let at_end = match path_end {
            PathEnd::Clique(id) => self.pieces[id as usize].amount,
            PathEnd::Partner(u) => self.slack(u),
        };
        path(&self.scratch.steps, last)
            .map(|step| self.pieces[step.clique as usize].amount)
            .fold(at_end, Weight::min)
    }

    /// Moves `amount` along the path that was just found.
    fn shift(&mut self, last: usize, path_end: PathEnd, amount: Weight) {
        // All is withdrawn before anything is added, since a new clique may reuse an old one's id.
        let mut cliques = Vec::new();
        let mut end = match path_end {
            PathEnd::Clique(id) => self.withdraw(id, amount).members,
            PathEnd::Partner(u) => Members::from_slice(&[u]),
        };
        end.push(self.scratch.steps[last].vertex);
        let mut current = last;
        while current != 0 {
            let Step { vertex, clique, previous } = self.scratch.steps[current];
            let mut members = self.withdraw(clique, amount).members;
            members.retain(|member| *member != vertex);
            members.push(self.scratch.steps[previous].vertex);
            cliques.push(members);
            current = previous;
        }
        cliques.into_iter().chain([end]).for_each(|members| self.add_clique(members, amount));
    }
}

/// The steps from `last` back to the root, without the root.
fn path(steps: &[Step], last: usize) -> impl Iterator<Item = &Step> {
    std::iter::successors(Some(last), |&i| Some(steps[i].previous))
        .take_while(|&i| i != 0)
        .map(|i| &steps[i])
}
