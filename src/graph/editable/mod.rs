//! The graph that edits apply to, one atomic batch at a time.

mod members;
mod target;

use std::sync::Arc;

use super::edges::Edges;
use super::groups::{GivenEdge, checked_cost};
use super::weights::{self, Weights};
use super::{
    Adjacency, Change, Csr, Edit, GraphError, Groups, NO_VERTEX, Name, Names, Pin, PinGroup,
    PinTable, RefusedChange, Rounding, Scale, Snapshot, Units, Vertex, Weight,
};
use crate::control::{Meter, Stopped};
use crate::limits::Limits;
use members::GroupStep;

#[derive(Clone, Debug)]
pub struct Graph {
    edges: Edges,
    names: Arc<Names>,
    weights: Weights,
    groups: Arc<Groups>,
    /// By slot.
    pub pins: PinTable,
}

/// What it takes to undo a batch: its edits so far, and the weights that they overwrote.
#[derive(Default)]
struct Journal {
    edits: Vec<Edit>,
    old_weights: Vec<f64>,
    group_steps: Vec<GroupStep>,
    /// The vertices that were removed, and that other vertices' pins may still name.
    removed: Vec<Name>,
}

impl Graph {
    /// The editable form of a snapshot fresh from the builder, in which each vertex is its own slot.
    pub fn new(snapshot: &Snapshot) -> Self {
        let csr = &snapshot.csr;
        assert_eq!(csr.vertex_count(), snapshot.slot_count());
        Graph {
            edges: Edges::new(csr),
            names: snapshot.names.clone(),
            weights: Weights::new(snapshot.scale, &snapshot.given_weights, csr.vertices()),
            pins: snapshot.pins.clone(),
            groups: snapshot.groups.clone(),
        }
    }

    /// Freezes this version. Takes a pass over the graph.
    pub fn snapshot(&self) -> Snapshot {
        Meter::run_to_end(|meter| self.snapshot_within(meter).ok_or(Stopped))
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
            given_weights: slots.iter().map(|&slot| self.weights.given()[slot as usize]).collect(),
            slots,
            names: self.names.clone(),
            scale: self.scale(),
            rounding: self.rounding(),
            pins: self.pins.renumbered(|slot| dense[slot as usize]),
            groups: self.groups.clone(),
        })
    }

    pub fn vertices(&self) -> impl Iterator<Item = Vertex> + '_ {
        (0..self.slot_count() as Vertex).filter(|&v| self.contains(v))
    }

    pub fn names(&self) -> &Arc<Names> {
        &self.names
    }

    pub fn groups(&self) -> &Arc<Groups> {
        &self.groups
    }

    pub fn units(&self) -> Units<'_> {
        Units {
            scale: self.scale(),
            rounding: self.rounding(),
            has_equal_weights: self.has_equal_weights(),
            groups: &self.groups,
            edge_count: self.edge_count(),
        }
    }

    pub fn scale(&self) -> Scale {
        self.weights.scale()
    }

    /// `None` while every weight is exact.
    pub fn rounding(&self) -> Option<Rounding> {
        self.weights.rounding()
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
        // The change since which the weights have needed another scale.
        let mut unscaled_since = None;
        for (index, change) in changes.iter().enumerate() {
            let refuse = |error| RefusedChange { index, error };
            self.apply_one(change, limits, journal).map_err(refuse)?;
            if matches!(
                change,
                Change::AddEdge(..)
                    | Change::AddEdgeWithCost(..)
                    | Change::AddVertex(..)
                    | Change::AddMember { .. }
            ) {
                self.check_size(limits).map_err(refuse)?;
            }
            unscaled_since =
                self.weights.need_another_scale().then_some(unscaled_since.unwrap_or(index));
        }
        self.forget_removed(journal);
        if let Some(index) = unscaled_since {
            let given = self.weights.given();
            let scale = Scale::fitting(given).map_err(|heaviest| RefusedChange {
                index,
                error: GraphError::too_heavy(heaviest, &self.names, given),
            })?;
            self.weights = Weights::new(scale, given, self.vertices());
            journal.edits.insert(0, Edit::Rescaled);
        }
        Ok(())
    }

    fn check_size(&self, limits: &Limits) -> Result<(), GraphError> {
        let limits = limits.beside(self.names.text_bytes() + self.groups.bytes());
        Ok(limits.admit(self.vertex_count() as u64, self.edge_count() as u64)?)
    }

    fn apply_one(
        &mut self,
        change: &Change,
        limits: &Limits,
        journal: &mut Journal,
    ) -> Result<(), GraphError> {
        match change {
            Change::AddEdge(a, b) => self.give_edge(a, b, None, journal)?,
            Change::AddEdgeWithCost(a, b, cost) => {
                self.give_edge(a, b, Some(checked_cost(*cost, a, b)?), journal)?;
            }
            Change::RemoveEdge(a, b) => {
                let (u, v) = (self.find(a)?, self.find(b)?);
                if !self.has_edge(u, v) {
                    return Err(GraphError::UnknownEdge(a.clone(), b.clone()));
                }
                self.remove_edge(u, v, journal);
            }
            Change::AddVertex(name, weight) => {
                let weight = weight.map(|weight| self.checked_weight(weight, name)).transpose()?;
                let v = self.find_or_add(name, weight, journal);
                if let Some(weight) = weight {
                    self.set_weight(v, weight, journal);
                }
            }
            Change::RemoveVertex(name) => self.remove_vertex(self.find(name)?, limits, journal)?,
            Change::SetWeight(name, weight) => {
                self.set_weight(self.find(name)?, self.checked_weight(*weight, name)?, journal);
            }
            Change::SetPin(group, name, pin) => {
                let v = self.find(name)?;
                if let Some(rules) = pin.as_ref().and_then(Pin::rules) {
                    rules.vertices().try_for_each(|other| self.find(other).map(drop))?;
                    self.forget_removed(journal);
                }
                self.set_pin(*group, v, pin.clone(), journal);
            }
            Change::AddMember { group, vertex } => self.add_member(group, vertex, journal),
            Change::RemoveMember { group, vertex } => {
                self.remove_member(group, vertex, limits, journal)?;
            }
            Change::RemoveGroup(name) => self.remove_group(self.find_group(name)?, journal),
            Change::Become { target, keeps_pins } => {
                self.turn_into(target, *keeps_pins, limits, journal)?;
            }
        }
        Ok(())
    }

    fn give_edge(
        &mut self,
        a: &Name,
        b: &Name,
        cost: Option<f64>,
        journal: &mut Journal,
    ) -> Result<(), GraphError> {
        let (u, v) = (self.find_or_add(a, None, journal), self.find_or_add(b, None, journal));
        if u == v {
            return Err(GraphError::SelfLoop(a.clone()));
        }
        self.add_edge(u, v, journal);
        if cost.is_some() || !self.groups.is_given(u, v) {
            self.set_given(u, v, Some(GivenEdge { cost }), journal);
        }
        Ok(())
    }

    fn checked_weight(&self, weight: f64, name: &Name) -> Result<f64, GraphError> {
        if self.groups.rules.weigh_by_groups {
            return Err(GraphError::WeighedByGroups(name.clone()));
        }
        weights::checked(weight, name)
    }

    fn undo(&mut self, mut journal: Journal) {
        let mut old_weight =
            || journal.old_weights.pop().expect("each overwritten weight was recorded");
        for edit in journal.edits.into_iter().rev() {
            match edit {
                Edit::EdgeAdded { u, v, .. } => self.edges.remove(u, v),
                Edit::EdgeRemoved { u, v, .. } => _ = self.edges.insert(u, v),
                Edit::VertexAdded { v, .. } => _ = self.free_slot(v),
                // Slots are reused last in, first out, so the vertex gets its own back.
                Edit::VertexRemoved { name, .. } => _ = self.fill_slot(name, old_weight()),
                Edit::WeightSet { v, .. } => {
                    self.weights.remove(v);
                    self.weights.insert(v, old_weight());
                }
                Edit::PinSet { group, v, old, .. } => _ = self.pins.set(group, v, old),
                Edit::Rescaled => unreachable!("nothing fails after a change of scale"),
            }
        }
        journal.group_steps.into_iter().rev().for_each(|step| self.undo_group_step(step));
    }

    /// Solutions never see a refused batch, so their tables have no room for the slots that it made.
    fn drop_slots_from(&mut self, first: usize) {
        if first < self.slot_count() {
            self.edges.drop_slots_from(first);
            self.weights.resize(first);
            Arc::make_mut(&mut self.names).drop_slots_from(first);
        }
    }

    fn find(&self, name: &Name) -> Result<Vertex, GraphError> {
        self.names.find(name).ok_or_else(|| GraphError::UnknownVertex(name.clone()))
    }

    fn find_or_add(&mut self, name: &Name, weight: Option<f64>, journal: &mut Journal) -> Vertex {
        self.names.find(name).unwrap_or_else(|| {
            let default = if self.groups.rules.weigh_by_groups { 0.0 } else { 1.0 };
            let v = self.fill_slot(name.clone(), weight.unwrap_or(default));
            journal.edits.push(Edit::VertexAdded { v, weight: self.weight(v) });
            v
        })
    }

    fn remove_vertex(
        &mut self,
        v: Vertex,
        limits: &Limits,
        journal: &mut Journal,
    ) -> Result<(), GraphError> {
        while let Some(group) = self.pins.any_group_of(v) {
            self.set_pin(group, v, None, journal);
        }
        // Always taking the first neighbour keeps the scan of this vertex's own list short.
        while let Some(u) = { self.neighbors(v).next() } {
            self.remove_edge(v, u, journal);
        }
        while let Some(&group) = self.groups.listing(v).last() {
            self.leave(group, v, limits, journal)?;
        }
        let weight = self.weight(v);
        let (name, given_weight) = self.free_slot(v);
        journal.old_weights.push(given_weight);
        journal.removed.push(name.clone());
        journal.edits.push(Edit::VertexRemoved { v, weight, name });
        Ok(())
    }

    /// Takes the vertices removed so far out of the others' pins, in one pass over those.
    fn forget_removed(&mut self, journal: &mut Journal) {
        let mut removed = std::mem::take(&mut journal.removed);
        if removed.is_empty() || self.pins.rules().next().is_none() {
            return;
        }
        removed.sort_unstable_by(Name::by_key);
        let is_kept = |name: &Name| removed.binary_search_by(|other| other.by_key(name)).is_err();
        let stale = self.pins.rules().filter(|(_, _, rules)| !rules.vertices().all(is_kept));
        let mended: Vec<_> =
            stale.map(|(group, v, rules)| (group, v, rules.among(is_kept))).collect();
        for (group, v, rules) in mended {
            self.set_pin(group, v, rules.into_pin(), journal);
        }
    }

    /// Says whether the edge is new.
    fn add_edge(&mut self, u: Vertex, v: Vertex, journal: &mut Journal) -> bool {
        let is_new = self.edges.insert(u, v);
        if is_new {
            journal.edits.push(Edit::EdgeAdded { u, v, lighter: self.lighter(u, v) });
        }
        is_new
    }

    fn remove_edge(&mut self, u: Vertex, v: Vertex, journal: &mut Journal) {
        self.edges.remove(u, v);
        self.set_given(u, v, None, journal);
        journal.edits.push(Edit::EdgeRemoved { u, v, lighter: self.lighter(u, v) });
    }

    fn set_weight(&mut self, v: Vertex, weight: f64, journal: &mut Journal) {
        if self.weights.given()[v as usize] != weight {
            let old = self.weight(v);
            journal.old_weights.push(self.weights.remove(v));
            self.weights.insert(v, weight);
            journal.edits.push(Edit::WeightSet { v, old, new: self.weight(v) });
        }
    }

    fn set_pin(&mut self, group: PinGroup, v: Vertex, new: Option<Pin>, journal: &mut Journal) {
        let old = self.pins.set(group, v, new.clone());
        if old != new {
            journal.edits.push(Edit::PinSet { group, v, old, new });
        }
    }

    fn lighter(&self, u: Vertex, v: Vertex) -> Weight {
        self.weight(u).min(self.weight(v))
    }

    fn fill_slot(&mut self, name: Name, weight: f64) -> Vertex {
        let v = Arc::make_mut(&mut self.names).insert(name);
        if v as usize == self.slot_count() {
            self.edges.add_slot();
            self.weights.resize(self.slot_count());
        }
        self.weights.insert(v, weight);
        v
    }

    /// Returns the name and the given weight of the vertex that was there.
    fn free_slot(&mut self, v: Vertex) -> (Name, f64) {
        (Arc::make_mut(&mut self.names).remove(v), self.weights.remove(v))
    }
}

impl Adjacency for Graph {
    #[inline]
    fn slot_count(&self) -> usize {
        self.edges.slot_count()
    }
    fn vertex_count(&self) -> usize {
        self.names.count()
    }
    fn edge_count(&self) -> usize {
        self.edges.count()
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
        self.edges.degree(v)
    }
    #[inline]
    fn has_edge(&self, u: Vertex, v: Vertex) -> bool {
        self.edges.contains(u, v)
    }
    #[inline]
    fn weight(&self, v: Vertex) -> Weight {
        self.weights.units(v)
    }
    fn total_weight(&self) -> Weight {
        self.weights.total()
    }
    fn has_equal_weights(&self) -> bool {
        self.weights.are_equal()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::random::{cases, snapshot};

    #[test]
    fn weights_are_as_precise_after_any_edits_as_after_a_load() {
        const WEIGHTS: [f64; 10] =
            [0.0, 1.0, 0.00012, 0.00009, 3e11, 7e14, 1.0 / 3.0, 0.57, 1e-30, 4e15];
        cases(300, |rng| {
            let mut graph = Graph::new(&snapshot(&Csr::from_edges(0, &[])));
            for _ in 0..30 {
                let change = |_| match (Name::Number(rng.i64(0..4)), rng.u32(..3)) {
                    (name, 0) => Change::RemoveVertex(name),
                    (name, _) => Change::AddVertex(name, rng.choice(WEIGHTS)),
                };
                let changes: Vec<Change> = [(); 2].map(change).into();
                graph.apply(&changes[..rng.usize(1..=2)], &Limits::default()).ok();
                let given = graph.weights.given();
                let loaded = Scale::fitting(given).expect("a load would accept them too");
                assert_eq!(graph.rounding(), loaded.rounding(given));
                for v in graph.vertices() {
                    let expected = loaded.number(loaded.units(given[v as usize]));
                    assert_eq!(graph.scale().number(graph.weight(v)), expected);
                }
            }
        });
    }
}
