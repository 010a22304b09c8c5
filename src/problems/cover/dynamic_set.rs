//! An independent set that follows edits, and knows what each vertex would cost to add.
//!
//! Each vertex keeps its *tightness*, the number of its neighbours in the set (Andrade, Resende and
//! Werneck, Journal of Heuristics, 2012), and also their weight. A move costs the vertex's degree.

use super::sets::members;
use crate::graph::{Adjacency, Csr, Edit, Snapshot, Vertex, Weight, Worklist};

#[derive(Clone, Debug)]
pub struct DynamicIndependentSet {
    /// Apart from `states`, so that a search that reads nothing else stays in the cache.
    inside: Vec<bool>,
    states: Vec<VertexState>,
    weight: Weight,
    /// Vertices whose surroundings changed.
    pub waiting: Worklist,
    /// Vertices that changed sides.
    pub touched: Worklist,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct VertexState {
    /// As last read from the graph, and so as counted in the neighbours' `neighbor_weight`.
    pub weight: Weight,
    /// The weight of the neighbours in the set, and their number.
    pub neighbor_weight: Weight,
    pub tightness: u32,
    /// Whether the slot holds a vertex.
    pub is_used: bool,
    /// Whether a pin holds it on its side. Only connected covers set this.
    pub is_pinned: bool,
    /// Whether an edit since the last repair took a neighbour in the set from it.
    is_eased: bool,
    /// Whether it was added since the last repair, so that either side is no move.
    pub is_new: bool,
}

impl VertexState {
    /// What the set would gain by taking this vertex in place of its neighbours.
    pub fn gain(&self) -> i64 {
        self.weight as i64 - self.neighbor_weight as i64
    }

    #[inline]
    fn count_neighbor(&mut self, weight: Weight, is_joining: bool) {
        if is_joining {
            self.neighbor_weight += weight;
            self.tightness += 1;
        } else {
            self.neighbor_weight -= weight;
            self.tightness -= 1;
        }
    }
}

impl DynamicIndependentSet {
    pub fn new(graph: &Csr, set: &[bool]) -> Self {
        DynamicIndependentSet::with_weights(graph, graph.weights(), set)
    }

    /// As [`DynamicIndependentSet::new`], with other `weights` than the graph's.
    pub fn with_weights(graph: &Csr, weights: &[Weight], set: &[bool]) -> Self {
        let state = |&weight| VertexState { weight, is_used: true, ..VertexState::default() };
        let mut dynamic = DynamicIndependentSet {
            inside: vec![false; weights.len()],
            states: weights.iter().map(state).collect(),
            weight: 0,
            waiting: Worklist::default(),
            touched: Worklist::default(),
        };
        members(set).for_each(|v| dynamic.set_side(graph, v, true));
        dynamic
    }

    /// Moves from the snapshot's dense vertices to the slots of the graph it was taken from.
    pub fn move_to_slots(&mut self, snapshot: &Snapshot) {
        snapshot.spread(&mut self.inside);
        snapshot.spread(&mut self.states);
    }

    pub fn weight(&self) -> Weight {
        self.weight
    }

    #[inline]
    pub fn state(&self, v: Vertex) -> &VertexState {
        &self.states[v as usize]
    }

    #[inline]
    pub fn contains(&self, v: Vertex) -> bool {
        self.inside[v as usize]
    }

    pub fn is_in_cover(&self, v: Vertex) -> bool {
        self.states.get(v as usize).is_some_and(|state| state.is_used) && !self.contains(v)
    }

    pub fn slot_count(&self) -> usize {
        self.states.len()
    }

    /// Keeps the counts right. A new edge may leave both its ends in the set until the repair.
    pub fn record_edit(&mut self, edit: &Edit) {
        match *edit {
            Edit::EdgeAdded { u, v, .. } | Edit::EdgeRemoved { u, v, .. } => {
                for (end, other) in [(u, v), (v, u)] {
                    if self.contains(other) {
                        let weight = self.state(other).weight;
                        let is_added = matches!(edit, Edit::EdgeAdded { .. });
                        self.states[end as usize].count_neighbor(weight, is_added);
                        self.states[end as usize].is_eased |= !is_added;
                    }
                    self.waiting.push(end);
                }
            }
            Edit::VertexAdded { v, weight } => {
                self.states.resize(self.states.len().max(v as usize + 1), VertexState::default());
                self.inside.resize(self.states.len(), false);
                self.inside[v as usize] = true;
                self.states[v as usize] =
                    VertexState { weight, is_used: true, is_new: true, ..VertexState::default() };
                self.weight += weight;
                self.waiting.push(v);
                self.touched.push(v);
            }
            Edit::VertexRemoved { v, .. } => {
                let state = std::mem::take(&mut self.states[v as usize]);
                let was_inside = std::mem::take(&mut self.inside[v as usize]);
                self.weight -= if was_inside { state.weight } else { 0 };
                self.touched.push(v);
            }
            Edit::WeightSet { v, .. } => self.waiting.push(v),
            Edit::PinSet { .. } => {}
            Edit::Rescaled => (0..self.states.len() as Vertex).for_each(|v| self.waiting.push(v)),
        }
    }

    /// Gives a vertex that was just added, and has no edges yet, the side that it had earlier.
    pub fn resume_side(&mut self, v: Vertex, inside: bool) {
        let state = &mut self.states[v as usize];
        self.weight -= if inside { 0 } else { state.weight };
        *state = VertexState { is_eased: true, is_new: false, ..*state };
        self.inside[v as usize] = inside;
    }

    /// Takes over the graph's weight for `v`. Says whether the edits may have opened a gainful move:
    /// for `v` itself if it is in the cover, and else for its neighbours.
    pub fn refresh(&mut self, graph: &impl Adjacency, v: Vertex) -> bool {
        let (weight, inside) = (self.state(v).weight, self.contains(v));
        if weight != graph.weight(v) {
            self.set_side(graph, v, false);
            self.states[v as usize].weight = graph.weight(v);
            self.set_side(graph, v, inside);
        }
        self.states[v as usize].is_new = false;
        let is_eased = std::mem::take(&mut self.states[v as usize].is_eased);
        if inside { graph.weight(v) < weight } else { is_eased || graph.weight(v) > weight }
    }

    /// Moves `v` in or out, whatever its neighbours are, and without reporting it.
    #[inline]
    pub fn set_side(&mut self, graph: &impl Adjacency, v: Vertex, inside: bool) {
        if std::mem::replace(&mut self.inside[v as usize], inside) != inside {
            let weight = self.state(v).weight;
            self.weight = if inside { self.weight + weight } else { self.weight - weight };
            graph.neighbors(v).for_each(|u| self.states[u as usize].count_neighbor(weight, inside));
        }
    }

    /// As [`DynamicIndependentSet::set_side`], and reports it.
    pub fn commit_side(&mut self, graph: &impl Adjacency, v: Vertex, inside: bool) {
        self.set_side(graph, v, inside);
        self.touched.push(v);
    }

    /// Gives each of `slots` the side that `inside` lists for it.
    pub fn commit_sides(&mut self, graph: &impl Adjacency, slots: &[Vertex], inside: &[bool]) {
        for (&v, &inside) in slots.iter().zip(inside) {
            if inside != self.contains(v) {
                self.commit_side(graph, v, inside);
            }
        }
    }

    pub fn set_pinned(&mut self, v: Vertex, is_pinned: bool) {
        self.states[v as usize].is_pinned = is_pinned;
    }
}
