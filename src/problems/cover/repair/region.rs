//! Exact search on a part of the graph near the edits, with the rest of the set held fixed.

use std::collections::hash_map;

use rustc_hash::FxHashMap;

use crate::control::Meter;
use crate::engine::repair::tuning::MAX_REGION_DEGREE;
use crate::graph::{Adjacency, Csr, Vertex, Weight};
use crate::problems::cover::dynamic_set::DynamicIndependentSet;
use crate::problems::cover::exact::branch::branch_and_reduce;
use crate::problems::cover::sets::{self, IndependentSet};

/// A copy of an induced subgraph, with its part of the independent set. None of its vertices has a
/// neighbour in the rest of that set.
pub struct Region {
    graph: Csr,
    /// The slot of each vertex.
    slots: Vec<Vertex>,
    best: IndependentSet,
}

impl Region {
    /// The components of the `edited` vertices, unless they have more than `max_size` vertices and
    /// edges.
    pub fn of_components(
        graph: &impl Adjacency,
        set: &DynamicIndependentSet,
        edited: &[Vertex],
        max_size: usize,
    ) -> Option<Self> {
        let (graph, slots) = small_components(graph, edited, max_size)?;
        Some(Region::new(graph, slots, set))
    }

    /// About `size` vertices near the `edited` ones. It grows along paths that alternate between the
    /// set and the cover, as the moves of an improvement do.
    pub fn around(
        graph: &impl Adjacency,
        set: &DynamicIndependentSet,
        edited: &[Vertex],
        size: usize,
    ) -> Self {
        let (mut slots, mut index) = (Vec::new(), FxHashMap::default());
        let is_no_hub = |v| graph.degree(v) <= MAX_REGION_DEGREE;
        let mut admit = |v: Vertex, slots: &mut Vec<Vertex>| {
            let rivals = graph.neighbors(v).filter(|&u| set.contains(u));
            if slots.len() < size
                && !index.contains_key(&v)
                && is_no_hub(v)
                && rivals.clone().all(is_no_hub)
            {
                for u in rivals.chain([v]) {
                    index.entry(u).or_insert_with(|| {
                        slots.push(u);
                        slots.len() as Vertex - 1
                    });
                }
            }
        };
        edited.iter().for_each(|&v| admit(v, &mut slots));
        let mut next = 0;
        while let Some(&v) = slots.get(next) {
            next += 1;
            if set.contains(v) {
                graph.neighbors(v).for_each(|u| admit(u, &mut slots));
            }
        }
        let row = |v| graph.neighbors(v).filter_map(|u| index.get(&u).copied());
        Region::new(Csr::from_rows(slots.iter().map(|&v| (graph.weight(v), row(v)))), slots, set)
    }

    fn new(graph: Csr, slots: Vec<Vertex>, set: &DynamicIndependentSet) -> Self {
        let best = IndependentSet::new(&graph, slots.iter().map(|&v| set.contains(v)).collect());
        Region { graph, slots, best }
    }

    /// Searches all independent sets, and says whether it finished.
    pub fn search(&mut self, meter: &mut Meter) -> bool {
        let mut found = self.best.clone();
        let is_finished = branch_and_reduce(&self.graph, &mut found, meter).is_ok();
        if found.weight > self.best.weight {
            self.take_gains(&found.set);
        }
        is_finished
    }

    /// Searches the sets that hold both ends of a removed edge, which are the only new ones, and
    /// says whether it finished. The region must be the component of the ends.
    pub fn search_after_removal(&mut self, meter: &mut Meter) -> bool {
        let (graph, ends) = (&self.graph, [0, 1]);
        let decided: Vec<Vertex> = [&ends, graph.row(ends[0]), graph.row(ends[1])].concat();
        let is_free = sets::complement(sets::from_members(graph.vertex_count(), &decided));
        let free: Vec<Vertex> = sets::members(&is_free).collect();
        let rest = graph.induced(&free);
        let to_beat = self.best.weight.saturating_sub(ends.map(|v| graph.weight(v)).iter().sum());
        let mut found = IndependentSet { weight: to_beat, ..IndependentSet::empty(&rest) };
        let is_finished = branch_and_reduce(&rest, &mut found, meter).is_ok();
        let members: Vec<Vertex> = found.members().map(|v| free[v as usize]).chain(ends).collect();
        self.take_gains(&sets::from_members(graph.vertex_count(), &members));
        is_finished
    }

    fn take_gains(&mut self, found: &[bool]) {
        Meter::run_to_end(|meter| {
            self.best.merge(&self.graph, found, meter);
            Ok(())
        });
        self.best.extend(&self.graph, self.graph.vertices());
    }

    pub fn cover_weight(&self) -> Weight {
        self.graph.total_weight() - self.best.weight
    }

    pub fn write_to(&self, graph: &impl Adjacency, set: &mut DynamicIndependentSet) {
        set.commit_sides(graph, &self.slots, &self.best.set);
    }
}

/// The components that hold `seeds`, with the slot of each vertex, unless together they have more
/// than `size` vertices and edges. The seeds come first.
fn small_components(
    graph: &impl Adjacency,
    seeds: &[Vertex],
    size: usize,
) -> Option<(Csr, Vec<Vertex>)> {
    let (mut slots, mut index) = (Vec::new(), FxHashMap::default());
    let mut room = 2 * size;
    let mut reach = |v: Vertex, slots: &mut Vec<Vertex>| {
        if let hash_map::Entry::Vacant(vacant) = index.entry(v) {
            room = room.checked_sub(2 + graph.degree(v))?;
            vacant.insert(slots.len() as Vertex);
            slots.push(v);
        }
        Some(())
    };
    seeds.iter().try_for_each(|&v| reach(v, &mut slots))?;
    let mut next = 0;
    while let Some(&v) = slots.get(next) {
        graph.neighbors(v).try_for_each(|u| reach(u, &mut slots))?;
        next += 1;
    }
    let part = Csr::from_rows(
        slots.iter().map(|&v| (graph.weight(v), graph.neighbors(v).map(|u| index[&u]))),
    );
    Some((part, slots))
}
