//! The graph that edits apply to.
//!
//! The edges live in petgraph's `GraphMap`: unlike `StableGraph` it tests an edge in constant time
//! and keeps each neighbour list contiguous, and repairs spend their time on just those two things.

use std::hash::BuildHasherDefault;
use std::sync::Arc;

use petgraph::Undirected;
use petgraph::graphmap::GraphMap;
use rustc_hash::FxHashMap;

use super::hashing::SlotHasher;
use super::weights::{self, MAX_TOTAL};
use super::{
    Adjacency, Change, Csr, Edit, GraphError, NO_VERTEX, Name, Names, RefusedChange, Scale,
    Snapshot, Vertex, Weight,
};
use crate::control::Meter;
use crate::limits::Limits;

#[derive(Clone, Debug)]
pub struct Graph {
    /// Has a node for every slot, used or not.
    edges: GraphMap<Vertex, (), Undirected, BuildHasherDefault<SlotHasher>>,
    degrees: Vec<u32>,
    names: Arc<Names>,
    given_weights: Vec<f64>,
    weights: Vec<Weight>,
    /// How many vertices have each weight.
    weight_counts: FxHashMap<Weight, u32>,
    total_weight: u128,
    scale: Scale,
}

/// The steps of a batch so far, and the weights as given that its steps overwrote.
#[derive(Default)]
struct Journal {
    edits: Vec<Edit>,
    old_weights: Vec<f64>,
}

impl Graph {
    /// The editable form of a snapshot fresh from the builder, in which each vertex is its own slot.
    pub fn new(snapshot: &Snapshot) -> Self {
        let csr = &snapshot.csr;
        assert_eq!(csr.vertex_count(), snapshot.slot_count());
        let mut edges = GraphMap::with_capacity(csr.vertex_count(), csr.edge_count());
        for v in csr.vertices() {
            edges.add_node(v);
        }
        for (u, v) in csr.edges() {
            edges.add_edge(u, v, ());
        }
        let mut graph = Graph {
            edges,
            degrees: csr.vertices().map(|v| csr.degree(v) as u32).collect(),
            names: snapshot.names.clone(),
            given_weights: snapshot.given_weights.clone(),
            weights: Vec::new(),
            weight_counts: FxHashMap::default(),
            total_weight: 0,
            scale: snapshot.scale,
        };
        graph.rescale(snapshot.scale);
        graph
    }

    /// Freezes this version. Takes a pass over the graph.
    pub fn snapshot(&self) -> Snapshot {
        self.snapshot_within(&mut Meter::of(u64::MAX)).expect("nothing ends this meter")
    }

    /// Freezes this version, unless `meter` runs out first.
    pub fn snapshot_within(&self, meter: &mut Meter) -> Option<Snapshot> {
        let slots: Vec<Vertex> = self.vertices().collect();
        let mut dense = vec![NO_VERTEX; self.slot_count()];
        for (v, &slot) in slots.iter().enumerate() {
            dense[slot as usize] = v as Vertex;
        }
        let row = |slot| self.neighbors(slot).map(|u| dense[u as usize]);
        let afforded = slots.iter().take_while(|&&slot| meter.spend(1 + self.degree(slot)));
        let csr = Csr::from_rows(afforded.map(|&slot| (self.weight(slot), row(slot))));
        (!meter.exhausted()).then(|| Snapshot {
            csr,
            given_weights: slots.iter().map(|&slot| self.given_weights[slot as usize]).collect(),
            slots,
            names: self.names.clone(),
            scale: self.scale,
        })
    }

    pub fn vertices(&self) -> impl Iterator<Item = Vertex> + '_ {
        (0..self.slot_count() as Vertex).filter(|&v| self.contains(v))
    }

    pub fn names(&self) -> &Arc<Names> {
        &self.names
    }

    pub fn scale(&self) -> Scale {
        self.scale
    }

    /// Applies all of `changes` or none, and returns the steps taken.
    pub fn apply(
        &mut self,
        changes: &[Change],
        limits: &Limits,
    ) -> Result<Vec<Edit>, RefusedChange> {
        let (mut journal, slots) = (Journal::default(), self.slot_count());
        match self.apply_all(changes, limits, &mut journal) {
            Ok(()) => Ok(journal.edits),
            Err(refusal) => {
                self.undo(journal);
                self.drop_slots_from(slots);
                Err(refusal)
            }
        }
    }

    fn apply_all(
        &mut self,
        changes: &[Change],
        limits: &Limits,
        journal: &mut Journal,
    ) -> Result<(), RefusedChange> {
        let mut misfit = None;
        for (index, change) in changes.iter().enumerate() {
            let refuse = |error| RefusedChange { index, error };
            self.apply_one(change, journal).map_err(refuse)?;
            if matches!(change, Change::AddEdge(..) | Change::AddVertex(..)) {
                limits
                    .admit(self.vertex_count() as u64, self.edge_count() as u64)
                    .map_err(|e| refuse(e.into()))?;
            }
            let unsuited = matches!(*change, Change::SetWeight(_, weight) | Change::AddVertex(_, Some(weight))
                if !self.scale.suits(weight, self.total_weight));
            if unsuited || self.total_weight > MAX_TOTAL {
                misfit.get_or_insert(index);
            }
        }
        if let Some(index) = misfit {
            let scale = Scale::fitting(&self.given_weights)
                .map_err(|error| RefusedChange { index, error })?;
            self.rescale(scale);
            journal.edits.insert(0, Edit::Rescaled);
        }
        Ok(())
    }

    fn apply_one(&mut self, change: &Change, journal: &mut Journal) -> Result<(), GraphError> {
        match change {
            Change::AddEdge(a, b) => {
                let (u, v) = (self.find_or_add(a, 1.0, journal), self.find_or_add(b, 1.0, journal));
                if u == v {
                    return Err(GraphError::SelfLoop(a.clone()));
                }
                if self.link(u, v) {
                    journal.edits.push(Edit::EdgeAdded {
                        u,
                        v,
                        lighter: self.weight(u).min(self.weight(v)),
                    });
                }
            }
            Change::RemoveEdge(a, b) => {
                let (u, v) = (self.find(a)?, self.find(b)?);
                if !self.has_edge(u, v) {
                    return Err(GraphError::UnknownEdge(a.clone(), b.clone()));
                }
                journal.edits.push(self.unlink(u, v));
            }
            Change::AddVertex(name, weight) => {
                let weight = weight.map(weights::checked).transpose()?;
                let v = self.find_or_add(name, weight.unwrap_or(1.0), journal);
                if let Some(weight) = weight {
                    self.reweigh(v, weight, journal);
                }
            }
            Change::RemoveVertex(name) => {
                let v = self.find(name)?;
                // Always taking the first neighbour keeps the search in this vertex's own list short.
                while let Some(u) = self.edges.neighbors(v).next() {
                    journal.edits.push(self.unlink(v, u));
                }
                journal.old_weights.push(self.given_weights[v as usize]);
                let weight = self.weight(v);
                journal.edits.push(Edit::VertexRemoved { v, weight, name: self.vacate(v) });
            }
            Change::SetWeight(name, weight) => {
                let v = self.find(name)?;
                self.reweigh(v, weights::checked(*weight)?, journal);
            }
        }
        Ok(())
    }

    fn undo(&mut self, mut journal: Journal) {
        let mut old_weight =
            || journal.old_weights.pop().expect("each overwritten weight was recorded");
        for edit in journal.edits.into_iter().rev() {
            match edit {
                Edit::EdgeAdded { u, v, .. } => drop(self.unlink(u, v)),
                Edit::EdgeRemoved { u, v, .. } => drop(self.link(u, v)),
                Edit::VertexAdded { v, .. } => drop(self.vacate(v)),
                // Slots are reused last in, first out, so the vertex gets its own back.
                Edit::VertexRemoved { name, .. } => drop(self.occupy(name, old_weight())),
                Edit::WeightSet { v, .. } => {
                    self.clear_weight(v);
                    self.store_weight(v, old_weight());
                }
                Edit::Rescaled => unreachable!("nothing fails after a change of scale"),
            }
        }
    }

    /// Solutions hear of no step of a refused batch, so they have no room for the slots that it made.
    fn drop_slots_from(&mut self, first: usize) {
        if first == self.slot_count() {
            return;
        }
        for v in (first..self.slot_count()).rev() {
            self.edges.remove_node(v as Vertex);
        }
        self.degrees.truncate(first);
        self.weights.truncate(first);
        self.given_weights.truncate(first);
        Arc::make_mut(&mut self.names).drop_slots_from(first);
    }

    fn find(&self, name: &Name) -> Result<Vertex, GraphError> {
        self.names.find(name).ok_or_else(|| GraphError::UnknownVertex(name.clone()))
    }

    fn find_or_add(&mut self, name: &Name, weight: f64, journal: &mut Journal) -> Vertex {
        self.names.find(name).unwrap_or_else(|| {
            let v = self.occupy(name.clone(), weight);
            journal.edits.push(Edit::VertexAdded { v, weight: self.weight(v) });
            v
        })
    }

    fn reweigh(&mut self, v: Vertex, weight: f64, journal: &mut Journal) {
        if self.given_weights[v as usize] != weight {
            let old = self.weight(v);
            journal.old_weights.push(self.given_weights[v as usize]);
            self.clear_weight(v);
            self.store_weight(v, weight);
            journal.edits.push(Edit::WeightSet { v, old, new: self.weight(v) });
        }
    }

    fn link(&mut self, u: Vertex, v: Vertex) -> bool {
        let is_new = self.edges.add_edge(u, v, ()).is_none();
        self.degrees[u as usize] += u32::from(is_new);
        self.degrees[v as usize] += u32::from(is_new);
        is_new
    }

    fn unlink(&mut self, u: Vertex, v: Vertex) -> Edit {
        self.edges.remove_edge(u, v);
        self.degrees[u as usize] -= 1;
        self.degrees[v as usize] -= 1;
        Edit::EdgeRemoved { u, v, lighter: self.weight(u).min(self.weight(v)) }
    }

    fn occupy(&mut self, name: Name, weight: f64) -> Vertex {
        let v = Arc::make_mut(&mut self.names).insert(name);
        if v as usize == self.degrees.len() {
            self.edges.add_node(v);
            self.degrees.push(0);
            self.weights.push(0);
            self.given_weights.push(0.0);
        }
        self.store_weight(v, weight);
        v
    }

    fn vacate(&mut self, v: Vertex) -> Name {
        self.clear_weight(v);
        Arc::make_mut(&mut self.names).remove(v)
    }

    fn store_weight(&mut self, v: Vertex, weight: f64) {
        let units = self.scale.units(weight);
        self.given_weights[v as usize] = weight;
        self.weights[v as usize] = units;
        self.total_weight += u128::from(units);
        *self.weight_counts.entry(units).or_default() += 1;
    }

    fn clear_weight(&mut self, v: Vertex) {
        let units = std::mem::take(&mut self.weights[v as usize]);
        self.given_weights[v as usize] = 0.0;
        self.total_weight -= u128::from(units);
        let count = self.weight_counts.get_mut(&units).expect("every weight is counted");
        *count -= 1;
        if *count == 0 {
            self.weight_counts.remove(&units);
        }
    }

    fn rescale(&mut self, scale: Scale) {
        self.scale = scale;
        self.weights = vec![0; self.given_weights.len()];
        self.weight_counts.clear();
        self.total_weight = 0;
        for v in 0..self.slot_count() as Vertex {
            if self.contains(v) {
                self.store_weight(v, self.given_weights[v as usize]);
            }
        }
    }
}

impl Adjacency for Graph {
    #[inline]
    fn slot_count(&self) -> usize {
        self.degrees.len()
    }
    fn vertex_count(&self) -> usize {
        self.names.count()
    }
    fn edge_count(&self) -> usize {
        self.edges.edge_count()
    }
    #[inline]
    fn contains(&self, v: Vertex) -> bool {
        self.degree(v) > 0 || self.names.get(v).is_some()
    }
    #[inline]
    fn neighbors(&self, v: Vertex) -> impl Iterator<Item = Vertex> + Clone {
        self.edges.neighbors(v)
    }
    #[inline]
    fn degree(&self, v: Vertex) -> usize {
        self.degrees[v as usize] as usize
    }
    #[inline]
    fn has_edge(&self, u: Vertex, v: Vertex) -> bool {
        self.edges.contains_edge(u, v)
    }
    #[inline]
    fn weight(&self, v: Vertex) -> Weight {
        self.weights[v as usize]
    }
    fn total_weight(&self) -> Weight {
        self.total_weight as Weight
    }
    fn has_equal_weights(&self) -> bool {
        self.weight_counts.len() <= 1
    }
}
