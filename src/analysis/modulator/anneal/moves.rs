//! The annealer's moves for the classes that need no elimination order.

use super::{Moves, State};
use crate::classes::cograph::Cotree;
use crate::classes::{Class, Growing, Tester, bipartite};
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Marks, Vertex};
use crate::problems::cover::sets;

/// The vertex joins the clique of a random neighbour, or starts its own.
pub struct ClusterMoves {
    around: Vec<Vertex>,
    marks: Marks,
}

impl ClusterMoves {
    pub fn new(graph: &Csr) -> Self {
        ClusterMoves { around: Vec::new(), marks: Marks::new(graph.vertex_count()) }
    }
}

impl Moves for ClusterMoves {
    fn insert(&mut self, v: Vertex, state: &mut State, meter: &mut Meter) -> Option<()> {
        let ClusterMoves { around, marks } = self;
        around.clear();
        around.extend(state.kept_neighbors(v));
        // The marked neighbours are those outside the chosen clique.
        marks.assign(around.iter().copied());
        if let Some(&host) = around.get(state.rng.usize(..=around.len())) {
            meter.spend(state.graph.degree(host));
            for u in state.graph.neighbors(host).chain([host]) {
                if marks.contains(u) {
                    marks.remove(u);
                } else if state.kept[u as usize] {
                    state.evict(u)?;
                }
            }
        }
        around.iter().filter(|&&u| marks.contains(u)).try_for_each(|&u| state.evict(u))
    }
}

/// The vertex joins the side on which its neighbours weigh less, and evicts them.
pub struct BipartiteMoves {
    sides: Vec<bool>,
}

impl BipartiteMoves {
    pub fn new(graph: &Csr, kept: &[bool], meter: &mut Meter) -> Result<Self, Stopped> {
        meter.charge(2 * graph.edge_count())?;
        let members: Vec<Vertex> = sets::members(kept).collect();
        let mut sides = vec![false; kept.len()];
        for (&v, side) in members.iter().zip(bipartite::sides(&graph.induced(&members))) {
            sides[v as usize] = side;
        }
        Ok(BipartiteMoves { sides })
    }
}

impl Moves for BipartiteMoves {
    fn insert(&mut self, v: Vertex, state: &mut State, _: &mut Meter) -> Option<()> {
        let mut weights = [0, 0];
        for u in state.kept_neighbors(v) {
            weights[usize::from(self.sides[u as usize])] += state.graph.weight(u);
        }
        let side = match weights.map(|weight| weight <= state.allowance) {
            [false, false] => return None,
            [true, true] => state.rng.bool(),
            [_, side] => side,
        };
        for u in state.graph.neighbors(v) {
            if state.kept[u as usize] && self.sides[u as usize] == side {
                state.evict(u)?;
            }
        }
        self.sides[v as usize] = side;
        Some(())
    }
}

/// While the vertex forms a P4, a random other vertex of it is evicted.
pub struct CographMoves<'a>(Cotree<'a>);

impl<'a> CographMoves<'a> {
    pub fn new(graph: &'a Csr, kept: &[bool], meter: &mut Meter) -> Result<Self, Stopped> {
        let mut cotree = Cotree::new(graph);
        for v in sets::members(kept) {
            meter.charge(16 + 4 * graph.degree(v))?;
            cotree.insert(v).expect("the kept vertices induce a cograph");
        }
        Ok(CographMoves(cotree))
    }
}

impl Moves for CographMoves<'_> {
    fn insert(&mut self, v: Vertex, state: &mut State, meter: &mut Meter) -> Option<()> {
        while let Err(mut obstruction) = self.0.insert(v) {
            obstruction.retain(|&u| u != v);
            let u = obstruction[state.rng.usize(..obstruction.len())];
            meter.spend(32 + 2 * (state.graph.degree(v) + state.graph.degree(u)));
            if state.evict(u).is_none() {
                for &u in &state.evicted {
                    self.0.insert(u).expect("it was part of the member");
                }
                return None;
            }
            self.0.remove(u);
        }
        Some(())
    }
}

/// For any class that allows isolated vertices, by membership tests: the vertex comes in without its
/// neighbours, and they return in random order if they fit.
pub struct TestedMoves<'a>(Tester<'a>);

impl<'a> TestedMoves<'a> {
    pub fn new(graph: &'a Csr, class: Class) -> Self {
        TestedMoves(Tester::new(graph, class))
    }

    fn return_neighbors(
        &mut self,
        mut waiting: &[Vertex],
        state: &mut State,
        meter: &mut Meter,
    ) -> Option<()> {
        let mut size = waiting.len();
        while !waiting.is_empty() {
            let (batch, rest) = waiting.split_at(size.clamp(1, waiting.len()));
            if self.0.fits(&state.kept, batch, meter).ok()? {
                batch.iter().for_each(|&u| state.kept[u as usize] = true);
                (waiting, size) = (rest, rest.len());
            } else if let [u] = *batch {
                state.evict(u)?;
                (waiting, size) = (rest, rest.len());
            } else {
                size = batch.len() / 2;
            }
        }
        Some(())
    }
}

impl Moves for TestedMoves<'_> {
    fn insert(&mut self, v: Vertex, state: &mut State, meter: &mut Meter) -> Option<()> {
        let mut around: Vec<Vertex> = state.kept_neighbors(v).collect();
        state.rng.shuffle(&mut around);
        around.iter().for_each(|&u| state.kept[u as usize] = false);
        state.kept[v as usize] = true;
        let outcome = self.return_neighbors(&around, state, meter);
        if outcome.is_none() {
            state.kept[v as usize] = false;
            around.iter().for_each(|&u| state.kept[u as usize] = true);
        }
        outcome
    }
}
