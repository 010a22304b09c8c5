//! The vertices that have changed sides since the last valid cover, so that a stable repair can
//! take back the moves that turn out to be needless.

use super::tuning;
use crate::engine::repair::Round;
use crate::graph::{Adjacency, Graph, Vertex, Worklist};
use crate::problems::connected_cover::swaps::Swaps;
use crate::problems::cover::dynamic_set::DynamicIndependentSet;

#[derive(Clone)]
pub struct Moves {
    /// Whether each slot was in the last valid cover, or `None` if its vertex is newer.
    was_in_cover: Vec<Option<bool>>,
    /// The slots that may have changed sides since then.
    moved: Worklist,
    /// The same, since the owner last asked.
    pub touched: Worklist,
}

impl Moves {
    pub fn new(set: &DynamicIndependentSet) -> Self {
        let was_in_cover =
            (0..set.slot_count() as Vertex).map(|v| Some(set.is_in_cover(v))).collect();
        Moves { was_in_cover, moved: Worklist::default(), touched: Worklist::default() }
    }

    pub fn record_new_vertex(&mut self, v: Vertex) {
        self.was_in_cover.resize(self.was_in_cover.len().max(v as usize + 1), None);
        self.was_in_cover[v as usize] = None;
    }

    pub fn was_in_cover(&self, v: Vertex) -> Option<bool> {
        self.was_in_cover[v as usize]
    }

    /// Takes over the moves that `set` has listed.
    pub fn collect(&mut self, set: &mut DynamicIndependentSet) {
        while let Some(v) = set.touched.pop() {
            self.moved.push(v);
            self.touched.push(v);
        }
    }

    /// Makes the present cover the last valid one.
    pub fn accept(&mut self, set: &mut DynamicIndependentSet) {
        self.collect(set);
        while let Some(v) = self.moved.pop() {
            self.was_in_cover[v as usize] = Some(set.is_in_cover(v));
        }
    }

    /// Takes back each move that the cover can do without, and returns the vertices that are now in
    /// it again. The caller must see to those that are isolated.
    pub fn take_back(
        &mut self,
        graph: &Graph,
        set: &mut DynamicIndependentSet,
        swaps: &mut Swaps,
        round: &Round,
    ) -> Vec<Vertex> {
        self.collect(set);
        let mut moved = Vec::new();
        self.moved.drain_into(&mut moved);
        moved.iter().for_each(|&v| self.moved.push(v));
        moved.retain(|&v| graph.contains(v) && !set.state(v).is_pinned);
        let (returning, mut leaving): (Vec<Vertex>, Vec<Vertex>) =
            moved.into_iter().partition(|&v| self.was_in_cover(v) == Some(true));
        returning.iter().for_each(|&v| set.commit_side(graph, v, false));
        // New vertices go last, because keeping them in the cover is no move.
        leaving.sort_by_cached_key(|&v| (self.was_in_cover(v).is_none(), graph.degree(v)));
        let meter = &mut round.meter(tuning::TAKING_BACK_WORK.of(leaving.len() as u64));
        for v in leaving {
            if !set.contains(v) && set.state(v).tightness == 0 {
                swaps.try_release(graph, set, v, tuning::TAKING_BACK_TEST_WORK, meter);
            }
        }
        returning
    }
}
