//! The annealer's moves for forests and chordal graphs, on an order of the member in which the
//! earlier neighbours of each vertex are at most one, or a clique.
//!
//! A new vertex goes after as many of its neighbours as that allows, and evicts each later neighbour
//! whose own earlier neighbours it would spoil. For forests this is the move of Qin and Zhou (Eur.
//! Phys. J. B 2014).

use smallvec::SmallVec;

use super::{Moves, State};
use crate::classes::Class;
use crate::classes::chordal::Elimination;
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Marks, Vertex};
use crate::problems::cover::sets;

/// The distance between consecutive ranks when they are renumbered.
const SPACING: u64 = 1 << 32;

pub struct EliminationMoves {
    is_forest: bool,
    /// The order, as numbers with room between them. Adjacent vertices never share one.
    ranks: Vec<u64>,
    earlier: Vec<SmallVec<[Vertex; 4]>>,
    around: Vec<Vertex>,
    is_around: Marks,
}

impl EliminationMoves {
    pub fn new(
        graph: &Csr,
        class: Class,
        kept: &[bool],
        meter: &mut Meter,
    ) -> Result<Self, Stopped> {
        let (n, members) = (kept.len(), Vec::from_iter(sets::members(kept)));
        let inside = graph.induced(&members);
        let elimination = Elimination::new(&inside, meter)?;
        let (mut ranks, mut earlier) = (vec![0; n], vec![SmallVec::new(); n]);
        for (i, &v) in inside.vertices().zip(&members) {
            ranks[v as usize] = (1 + u64::from(elimination.position[i as usize])) * SPACING;
            earlier[v as usize]
                .extend(elimination.earlier(&inside, i).map(|j| members[j as usize]));
        }
        let is_forest = class == Class::Forest;
        Ok(EliminationMoves {
            is_forest,
            ranks,
            earlier,
            around: Vec::new(),
            is_around: Marks::new(n),
        })
    }

    fn renumber(&mut self, kept: &[bool], meter: &mut Meter) {
        let mut order: Vec<Vertex> = sets::members(kept).collect();
        meter.spend(8 * order.len());
        order.sort_by_cached_key(|&v| self.ranks[v as usize]);
        order.into_iter().zip(1..).for_each(|(v, place)| self.ranks[v as usize] = place * SPACING);
    }
}

impl Moves for EliminationMoves {
    fn insert(&mut self, v: Vertex, state: &mut State, meter: &mut Meter) -> Option<()> {
        let EliminationMoves { is_forest, ranks, earlier, around, is_around } = self;
        around.clear();
        around.extend(state.kept_neighbors(v));
        around.sort_unstable_by_key(|&u| (ranks[u as usize], u));
        is_around.assign(around.iter().copied().filter(|_| !*is_forest));
        meter.spend(6 * around.len());
        let extends_clique = |&i: &usize| {
            earlier[around[i] as usize].iter().filter(|&&w| is_around.contains(w)).count() == i
        };
        let (before, after) = around.split_at((0..around.len()).take_while(extends_clique).count());
        for &u in after {
            if earlier[u as usize].iter().any(|&w| state.kept[w as usize] && !is_around.contains(w))
            {
                state.evict(u)?;
            }
        }
        let after = after.iter().filter(|&&u| state.kept[u as usize]);
        let low = before.last().map_or(0, |&u| ranks[u as usize]);
        let high = after.clone().next().map_or(low + 2 * SPACING, |&u| ranks[u as usize]);
        if high - low < 2 {
            state.evicted.drain(..).for_each(|u| state.kept[u as usize] = true);
            self.renumber(&state.kept, meter);
            return None;
        }
        ranks[v as usize] = low + (high - low) / 2;
        earlier[v as usize] = before.into();
        after.for_each(|&u| earlier[u as usize].push(v));
        for &gone in &state.evicted {
            meter.spend(2 * state.graph.degree(gone));
            earlier[gone as usize].clear();
            state.kept_neighbors(gone).for_each(|u| earlier[u as usize].retain(|w| *w != gone));
        }
        Some(())
    }
}
