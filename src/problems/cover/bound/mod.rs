//! A lower bound on every cover that can be repaired locally after an edit.
//!
//! Each vertex lends parts of its weight to *pieces*, and what it keeps is its *slack*. A piece is a
//! clique, of which a cover holds all vertices but one; or a *conflict*, a group of cliques in which
//! no independent set meets them all, so that a cover holds one more. The bound is the sum over the
//! pieces of that count times the amount lent. Odd cycles are the simplest conflicts.

mod augment;
mod conflicts;
mod greedy;
mod groups;
mod rearrange;
mod regroup;
mod repair;
#[cfg(test)]
mod tests;

use smallvec::SmallVec;

use super::sets::IndependentSet;
use super::tuning;
use crate::algo::graph_size;
use crate::algo::tuning::CACHED_VERTICES;
use crate::control::Control;
use crate::graph::{Adjacency, Csr, Marks, Snapshot, Vertex, Weight, Worklist};

type Members = SmallVec<[Vertex; 4]>;
type PieceId = u32;

/// Charging for a likely cache miss keeps a budget's time alike on all graphs.
fn visit_cost(from: Vertex, to: Vertex) -> usize {
    if from.abs_diff(to) < CACHED_VERTICES as Vertex { 2 } else { 12 }
}

#[derive(Clone, Debug)]
pub struct CliqueBound {
    shares: Vec<Share>,
    pieces: Vec<Piece>,
    free_ids: Vec<PieceId>,
    bound: Weight,
    /// Vertices around which an edit may have left room for a better bound.
    waiting: Worklist,
    /// Where the slow round of all vertices, which wins back old losses, goes on.
    cursor: Vertex,
    scratch: Scratch,
}

#[derive(Clone, Debug, Default)]
struct Share {
    slack: Weight,
    /// A conflict is listed once for each of its cliques that holds the vertex.
    pieces: SmallVec<[PieceId; 4]>,
}

#[derive(Clone, Debug, Default)]
struct Piece {
    members: Members,
    amount: Weight,
    /// For a conflict, the sizes of the cliques that `members` lists one after another.
    clique_sizes: Option<Box<[u32]>>,
}

impl Piece {
    fn cliques(&self) -> impl Iterator<Item = &[Vertex]> {
        let whole = self.clique_sizes.is_none().then_some(self.members.len() as u32);
        let mut rest = &self.members[..];
        let sizes = self.clique_sizes.iter().flatten().copied().chain(whole);
        sizes.map(move |size| {
            rest.split_off(..size as usize).expect("the sizes add up to the members")
        })
    }

    fn cover_size(&self) -> Weight {
        let omitted = self.clique_sizes.as_ref().map_or(1, |sizes| sizes.len() - 1);
        (self.members.len() - omitted) as Weight
    }
}

#[derive(Clone, Debug)]
struct Scratch {
    reached: Marks,
    adjacent: Marks,
    pieces_reached: Marks,
    steps: Vec<augment::Step>,

    /// The conflicts that stood in the way of the last search for a path, nearest first.
    obstacles: Vec<PieceId>,
    propagation: conflicts::Propagation,
}

impl CliqueBound {
    /// The bound with no pieces, which is 0.
    pub fn new(weights: impl IntoIterator<Item = Weight>) -> Self {
        let shares: Vec<Share> =
            weights.into_iter().map(|slack| Share { slack, ..Share::default() }).collect();
        let scratch = Scratch {
            reached: Marks::new(shares.len()),
            adjacent: Marks::new(shares.len()),
            pieces_reached: Marks::new(0),
            steps: Vec::new(),

            obstacles: Vec::new(),
            propagation: conflicts::Propagation::default(),
        };
        CliqueBound {
            shares,
            pieces: Vec::new(),
            free_ids: Vec::new(),
            bound: 0,
            waiting: Worklist::default(),
            cursor: 0,
            scratch,
        }
    }

    pub fn bound(&self) -> Weight {
        self.bound
    }

    /// Each piece's amount, and its cliques: one, or those of a conflict.
    pub fn pieces(&self) -> impl Iterator<Item = (Weight, Vec<Vec<Vertex>>)> + '_ {
        let lent = self.pieces.iter().filter(|piece| piece.amount > 0);
        lent.map(|piece| (piece.amount, piece.cliques().map(<[Vertex]>::to_vec).collect()))
    }

    /// Cliques, lone vertices among them, with amounts that add up to each vertex's weight.
    pub fn clique_cover(&self) -> impl Iterator<Item = (Members, Weight)> + '_ {
        let lent = self
            .pieces
            .iter()
            .flat_map(|piece| piece.cliques().map(|clique| (clique.into(), piece.amount)));
        let kept =
            (0..).zip(&self.shares).map(|(v, share)| (Members::from_slice(&[v]), share.slack));
        lent.chain(kept).filter(|&(_, amount)| amount > 0)
    }

    /// Moves from the snapshot's dense vertices to the slots of the graph it was taken from.
    pub fn move_to_slots(&mut self, snapshot: &Snapshot) {
        self.grow(snapshot.slot_count());
        snapshot.spread(&mut self.shares);
        self.pieces
            .iter_mut()
            .flat_map(|piece| &mut piece.members)
            .for_each(|v| *v = snapshot.slots[*v as usize]);
        self.waiting.clear();
    }

    fn grow(&mut self, slots: usize) {
        if slots > self.shares.len() {
            self.shares.resize_with(slots, Share::default);
            self.scratch.reached.grow(slots);
            self.scratch.adjacent.grow(slots);
        }
    }

    #[inline]
    fn slack(&self, v: Vertex) -> Weight {
        self.shares[v as usize].slack
    }

    /// Some of the plain cliques that hold `v`.
    #[inline]
    fn cliques_of(&self, v: Vertex) -> impl Iterator<Item = (PieceId, &Piece)> {
        let ids = self.shares[v as usize].pieces.iter().rev().take(tuning::PIECES_SEEN);
        ids.map(|&id| (id, &self.pieces[id as usize]))
            .filter(|(_, piece)| piece.clique_sizes.is_none())
    }

    /// Lends `amount` of each member's slack to the clique. A lone vertex just keeps its slack.
    fn add_clique(&mut self, mut members: Members, amount: Weight) {
        if members.len() < 2 {
            return;
        }
        members.sort_unstable();
        let least_shared = members.iter().min_by_key(|&&v| self.shares[v as usize].pieces.len());
        let same = least_shared
            .and_then(|&v| self.cliques_of(v).find(|(_, piece)| piece.members == members));
        let Some((id, _)) = same else {
            return self.add(Piece { members, amount, clique_sizes: None });
        };
        members.iter().for_each(|&v| self.lend(v, amount));
        self.pieces[id as usize].amount += amount;
        self.bound += amount * self.pieces[id as usize].cover_size();
    }

    fn add(&mut self, piece: Piece) {
        let id = self.free_ids.pop().unwrap_or_else(|| {
            self.pieces.push(Piece::default());
            self.scratch.pieces_reached.grow(self.pieces.len());
            self.pieces.len() as PieceId - 1
        });
        for &v in &piece.members {
            self.lend(v, piece.amount);
            self.shares[v as usize].pieces.push(id);
        }
        self.bound += piece.amount * piece.cover_size();
        self.pieces[id as usize] = piece;
    }

    #[inline]
    fn lend(&mut self, v: Vertex, amount: Weight) {
        // Checked in every build: overdrawn weight would be a false bound.
        let slack = &mut self.shares[v as usize].slack;
        *slack = slack.checked_sub(amount).expect("a vertex lends no more than it weighs");
    }

    /// Hands `amount` back to each member of a piece, and returns that much of the piece.
    fn withdraw(&mut self, id: PieceId, amount: Weight) -> Piece {
        let piece = &mut self.pieces[id as usize];
        piece.amount -= amount;
        self.bound -= amount * piece.cover_size();
        piece.members.iter().for_each(|&v| self.shares[v as usize].slack += amount);
        if piece.amount > 0 {
            return Piece { amount, ..piece.clone() };
        }
        for &v in &piece.members {
            let ids = &mut self.shares[v as usize].pieces;
            ids.swap_remove(
                ids.iter().rposition(|&other| other == id).expect("a member lists its piece"),
            );
        }
        self.free_ids.push(id);
        Piece { amount, ..std::mem::take(piece) }
    }

    /// Takes `v` out of `amount` of a clique, and returns the other members.
    fn release(&mut self, id: PieceId, v: Vertex, amount: Weight) -> Members {
        let mut members = self.withdraw(id, amount).members;
        members.retain(|member| *member != v);
        self.add_clique(members.clone(), amount);
        members
    }
}

/// A lower bound on the cover in linear time, with no search for a better set than `best`.
pub fn quick_bound(graph: &Csr, best: &IndependentSet, control: &Control) -> Weight {
    let meter = &mut control.meter(tuning::QUICK_BOUND_WORK.of(graph_size(graph)));
    let cliques = CliqueBound::build(graph, &best.set, graph.total_weight() - best.weight, meter);
    cliques.bound().max(edge_packing(graph))
}

/// A bound on the cover in one pass, for when there is time for no other.
pub fn edge_packing(graph: &Csr) -> Weight {
    let mut slack = graph.weights().to_vec();
    let mut bound = 0;
    for v in graph.vertices().rev() {
        for u in graph.row(v).iter().rev().map(|&u| u as usize) {
            if slack[v as usize] == 0 {
                break;
            }
            let amount = slack[u].min(slack[v as usize]);
            slack[u] -= amount;
            slack[v as usize] -= amount;
            bound += amount;
        }
    }
    bound
}
