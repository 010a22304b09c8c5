//! Finds conflicts by unit propagation, as MaxSAT-based clique solvers do (Li and Quan, AAAI,
//! 2010).
//!
//! Suppose that an independent set holds a certain vertex and meets every clique. The vertex's
//! neighbours are ruled out; a clique with one vertex left forces that one; and so on. If some clique
//! loses all its vertices, the cliques that took part cannot all be met along with that vertex.

use super::{CliqueBound, Members, Piece, PieceId};
use crate::control::Meter;
use crate::graph::{Adjacency, Vertex, Weight};
use crate::problems::cover::tuning;

/// A plain clique, or the slack of one vertex as a clique of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Part {
    Clique(PieceId),
    Lone(Vertex),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Propagation {
    /// The vertices taken, each with the clique that forced it; the first is the supposition.
    taken: Vec<(Vertex, PieceId)>,
    /// For a vertex ruled out, the index in `taken` of the neighbour that did it.
    ruled_out_by: Vec<u32>,
    /// For a clique reached, how many of its vertices are left.
    left: Vec<u32>,
    parts: Vec<Part>,
}

impl CliqueBound {
    /// Looks for conflicts that hold the slack of `v`, or a clique of `v` that the independent set misses.
    pub(super) fn refute_around(
        &mut self,
        graph: &impl Adjacency,
        v: Vertex,
        is_inside: &impl Fn(Vertex) -> bool,
        meter: &mut Meter,
    ) {
        while self.slack(v) > 0 && self.refute(graph, Part::Lone(v), meter) {}
        let is_first_of_few = |&id: &PieceId| {
            let members = &self.pieces[id as usize].members;
            members.len() <= tuning::MAX_TESTED_CLIQUE && members[0] == v
        };
        if let Some(id) = self.missed_clique(v, is_inside).filter(is_first_of_few) {
            self.refute(graph, Part::Clique(id), meter);
        }
    }

    /// Makes a conflict if each vertex of `root` leads to a contradiction.
    fn refute(&mut self, graph: &impl Adjacency, root: Part, meter: &mut Meter) -> bool {
        let mut work = std::mem::take(&mut self.scratch.propagation);
        work.ruled_out_by.resize(self.shares.len(), 0);
        work.left.resize(self.pieces.len(), 0);
        work.parts.clear();
        work.parts.push(root);
        let refuted = self.members_of(root).into_iter().all(|v| {
            let emptied = self.propagate(graph, v, &mut work, meter);
            emptied.inspect(|&part| self.trace(part, &mut work)).is_some()
        });
        work.parts.sort_unstable();
        work.parts.dedup();
        let accepted = refuted && work.parts.len() <= tuning::MAX_CONFLICT_CLIQUES;
        if accepted {
            self.bind(&work.parts);
        }
        self.scratch.propagation = work;
        accepted
    }

    fn members_of(&self, part: Part) -> Members {
        match part {
            Part::Clique(id) => self.pieces[id as usize].members.clone(),
            Part::Lone(v) => Members::from_slice(&[v]),
        }
    }

    /// Takes `first` and all that it forces. Returns a part that is left with no vertex.
    fn propagate(
        &mut self,
        graph: &impl Adjacency,
        first: Vertex,
        work: &mut Propagation,
        meter: &mut Meter,
    ) -> Option<Part> {
        let (ruled_out, taken, cliques_reached) = (
            &mut self.scratch.reached,
            &mut self.scratch.adjacent,
            &mut self.scratch.pieces_reached,
        );
        ruled_out.clear();
        taken.assign([first]);
        cliques_reached.clear();
        work.taken.clear();
        work.taken.push((first, 0));
        let mut current = 0;
        while let Some(&(v, _)) = work.taken.get(current) {
            for u in graph.neighbors(v) {
                if !meter.spend(super::visit_cost(v, u) + 2) {
                    return None;
                }
                if !ruled_out.insert(u) {
                    continue;
                }
                work.ruled_out_by[u as usize] = current as u32;
                let share = &self.shares[u as usize];
                if share.slack > 0 {
                    return Some(Part::Lone(u));
                }
                for &id in share.pieces.iter().rev().take(tuning::PIECES_SEEN) {
                    let (clique, left) = (&self.pieces[id as usize], &mut work.left[id as usize]);
                    if clique.clique_sizes.is_some() {
                        continue;
                    }
                    if cliques_reached.insert(id) {
                        *left = clique.members.len() as u32;
                    }
                    *left -= 1;
                    if *left <= 1 {
                        match clique.members.iter().find(|&&x| !ruled_out.contains(x)) {
                            None => return Some(Part::Clique(id)),
                            Some(&last) if taken.insert(last) => work.taken.push((last, id)),
                            Some(_) => {}
                        }
                    }
                }
            }
            current += 1;
        }
        None
    }

    /// Adds `emptied`, and every clique that had a hand in emptying it, to the parts.
    fn trace(&mut self, emptied: Part, work: &mut Propagation) {
        let mut needed = vec![false; work.taken.len()];
        self.members_of(emptied)
            .iter()
            .for_each(|&u| needed[work.ruled_out_by[u as usize] as usize] = true);
        work.parts.push(emptied);
        for (i, &(forced, id)) in work.taken.iter().enumerate().skip(1).rev() {
            if needed[i] {
                work.parts.push(Part::Clique(id));
                let others = self.pieces[id as usize].members.iter().filter(|&&u| u != forced);
                others.for_each(|&u| needed[work.ruled_out_by[u as usize] as usize] = true);
            }
        }
    }

    /// Turns as much of the parts as they have in common into one conflict.
    pub(super) fn bind(&mut self, parts: &[Part]) {
        let available = |&part: &Part| match part {
            Part::Clique(id) => self.pieces[id as usize].amount,
            Part::Lone(v) => self.slack(v),
        };
        let amount = parts.iter().map(available).fold(Weight::MAX, Weight::min);
        let (mut members, mut sizes) = (Members::new(), Vec::with_capacity(parts.len()));
        for &part in parts {
            let clique = match part {
                Part::Clique(id) => self.withdraw(id, amount).members,
                Part::Lone(_) => self.members_of(part),
            };
            sizes.push(clique.len() as u32);
            members.extend(clique);
        }
        self.add(Piece { members, amount, clique_sizes: Some(sizes.into()) });
    }
}
