//! A fractional packing of obstructions: each has an amount, and the amounts at a vertex sum to at
//! most its cost. A modulator meets every obstruction, so it costs at least their total. Where
//! members have only small cliques, a large one is packed whole, and counts for all that it must lose.
//!
//! A cursor makes a few passes over the vertices, each with more work for a vertex than the last.
//! Vertices that an edit touches or frees behind the cursor are queued, so no pass is repeated.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::cost;
use crate::classes::Class;
use crate::classes::nearby::{Finder, P5, Site};
use crate::classes::tuning::{
    FAILURES_PER_SUCCESS, GROWTH, MAX_OBSTRUCTIONS_AT_A_VERTEX, PACKING_PASSES,
    SHARED_PATHS_DIVISOR, VERTEX_WORK,
};
use crate::control::Meter;
use crate::graph::{Adjacency, Edit, Vertex, Weight, Worklist};

#[derive(Clone, Debug, Default)]
pub struct Packing {
    /// Whose obstructions are packed; `None` for induced paths on five vertices.
    class: Option<Class>,
    weighted: bool,
    total: Weight,
    obstructions: Vec<Obstruction>,
    vacant: Vec<u32>,
    uses: FxHashMap<Vertex, Use>,
    full: FixedBitSet,
    pass: usize,
    cursor: Vertex,
    /// The work of failed searches in this pass, less a refund for each success.
    wasted: u64,
    revisits: Worklist,
    finder: Finder,
}

#[derive(Clone, Debug, Default)]
struct Obstruction {
    vertices: SmallVec<[Vertex; 6]>,
    amount: Weight,
    /// How many of the vertices a modulator must hold.
    deletions: Weight,
}

#[derive(Clone, Debug, Default)]
struct Use {
    load: Weight,
    obstructions: SmallVec<[u32; 4]>,
}

impl Packing {
    pub fn new(class: Option<Class>, weighted: bool) -> Self {
        Packing { class, weighted, ..Packing::default() }
    }

    pub fn class(&self) -> Option<Class> {
        self.class
    }

    pub fn total(&self) -> Weight {
        self.total
    }

    /// Each obstruction with its amount.
    pub fn obstructions(&self) -> impl Iterator<Item = (Weight, &[Vertex])> {
        let packed = self.obstructions.iter().filter(|packed| packed.amount > 0);
        packed.map(|packed| (packed.amount, &packed.vertices[..]))
    }

    pub fn has_room(&self, graph: &impl Adjacency, v: Vertex) -> bool {
        !self.full.contains(v as usize) && cost(graph, self.weighted, v) > 0
    }

    pub fn grow(&mut self, graph: &impl Adjacency, target: Weight, meter: &mut Meter) {
        let (slots, edges) = (graph.slot_count(), graph.edge_count());
        let hub_degree = 2 * (2 * edges).div_ceil(graph.vertex_count().max(1));
        let passes = if self.class.is_some() { PACKING_PASSES } else { 1 };
        let max_wasted =
            (slots + edges) as u64 / if self.class.is_some() { 1 } else { SHARED_PATHS_DIVISOR };
        while self.total < target && meter.spend(1) {
            if self.pass > 0
                && let Some(seed) = self.revisits.pop()
            {
                if self.search(graph, seed, usize::MAX, VERTEX_WORK, meter) {
                    self.revisits.push(seed);
                }
                continue;
            }
            let effort = (self.pass < passes).then(|| VERTEX_WORK * GROWTH.pow(self.pass as u32));
            let Some(effort) = effort.filter(|&effort| effort <= meter.left()) else { return };
            if self.cursor as usize >= slots
                || self.wasted > max_wasted + FAILURES_PER_SUCCESS * effort
            {
                (self.pass, self.cursor, self.wasted) = (self.pass + 1, 0, 0);
                continue;
            }
            // A vertex of high degree lies in many obstructions, so it is saved for a later pass.
            let max_degree = if self.pass == 0 { hub_degree } else { usize::MAX };
            let before = meter.left();
            if self.search(graph, self.cursor, max_degree, effort, meter) {
                self.wasted = self.wasted.saturating_sub(FAILURES_PER_SUCCESS * effort);
            } else {
                self.wasted += before - meter.left();
                self.cursor += 1;
            }
        }
    }

    /// Packs one obstruction near `seed`, if it finds one.
    pub fn search(
        &mut self,
        graph: &impl Adjacency,
        seed: Vertex,
        max_degree: usize,
        effort: u64,
        meter: &mut Meter,
    ) -> bool {
        let (full, weighted) = (&self.full, self.weighted);
        let usable = |v: Vertex| {
            !full.contains(v as usize)
                && graph.degree(v) <= max_degree
                && cost(graph, weighted, v) > 0
        };
        if !usable(seed) || graph.degree(seed) == 0 {
            return false;
        }
        let site = Site { graph, usable: &usable, seed };
        if let Some(allowed) = self.class.and_then(Class::largest_clique)
            && graph.degree(seed) > allowed
            && let clique = meter.part(effort, |meter| site.greedy_clique(meter))
            && clique.len() > allowed
        {
            self.add_losing(graph, &clique, (clique.len() - allowed) as Weight);
            return true;
        }
        let found = meter.part(effort, |meter| match self.class {
            Some(class) => self.finder.obstruction(&site, class, meter),
            None => self.finder.pattern(&site, P5, meter),
        });
        found.map(|vertices| self.add(graph, &vertices)).is_some()
    }

    /// Packs as much of an obstruction as its vertices have room for.
    pub fn add(&mut self, graph: &impl Adjacency, vertices: &[Vertex]) {
        self.add_losing(graph, vertices, 1);
    }

    fn add_losing(&mut self, graph: &impl Adjacency, vertices: &[Vertex], deletions: Weight) {
        let load = |v| self.uses.get(&v).map_or(0, |used| used.load);
        let room = vertices.iter().map(|&v| cost(graph, self.weighted, v) - load(v));
        let amount = room.min().expect("an obstruction has vertices");
        let id = self.vacant.pop().unwrap_or_else(|| {
            self.obstructions.push(Default::default());
            self.obstructions.len() as u32 - 1
        });
        self.obstructions[id as usize] =
            Obstruction { vertices: vertices.into(), amount, deletions };
        self.total += amount * deletions;
        for &v in vertices {
            let used = self.uses.entry(v).or_default();
            used.load += amount;
            used.obstructions.push(id);
            if used.load == cost(graph, self.weighted, v)
                || used.obstructions.len() == MAX_OBSTRUCTIONS_AT_A_VERTEX
            {
                self.full.grow_and_insert(v as usize);
            }
        }
    }

    pub fn record_edit(&mut self, edit: &Edit) {
        match *edit {
            Edit::EdgeAdded { u, v, .. } | Edit::EdgeRemoved { u, v, .. } => {
                let survives = matches!(edit, Edit::EdgeAdded { .. })
                    && matches!(self.class, Some(Class::Forest | Class::Bipartite | Class::Planar));
                while !survives && let Some(id) = self.shared(u, v) {
                    self.remove(id);
                }
                self.revisit(u);
                self.revisit(v);
            }
            Edit::VertexRemoved { v, .. } => self.lower(v, 0),
            Edit::WeightSet { v, new, .. } => {
                // Leave v with room, as only `add` can mark it as full.
                self.lower(
                    v,
                    if self.full.contains(v as usize) { 0 } else { new.saturating_sub(1) },
                );
                self.revisit(v);
            }
            Edit::VertexAdded { .. } | Edit::PinSet { .. } | Edit::Rescaled => {}
        }
    }

    fn shared(&self, u: Vertex, v: Vertex) -> Option<u32> {
        let (at_u, at_v) = (self.uses.get(&u)?, self.uses.get(&v)?);
        at_u.obstructions.iter().copied().find(|id| at_v.obstructions.contains(id))
    }

    fn lower(&mut self, v: Vertex, most: Weight) {
        while let Some(used) = self.uses.get(&v).filter(|used| used.load > most) {
            self.remove(used.obstructions[0]);
        }
    }

    fn remove(&mut self, id: u32) {
        let Obstruction { vertices, amount, deletions } =
            std::mem::take(&mut self.obstructions[id as usize]);
        self.vacant.push(id);
        self.total -= amount * deletions;
        for v in vertices {
            let used = self.uses.get_mut(&v).expect("its obstruction was recorded");
            used.load -= amount;
            used.obstructions.retain(|other| *other != id);
            if used.obstructions.is_empty() {
                self.uses.remove(&v);
            }
            if self.full.contains(v as usize) {
                self.full.remove(v as usize);
            }
            self.revisit(v);
        }
    }

    fn revisit(&mut self, v: Vertex) {
        if self.pass > 0 || v < self.cursor {
            self.revisits.push(v);
        }
    }

    pub fn move_to(&mut self, slots: &[Vertex]) {
        let slot = |v: Vertex| slots[v as usize];
        for Obstruction { vertices, .. } in &mut self.obstructions {
            vertices.iter_mut().for_each(|v| *v = slot(*v));
        }
        self.uses = self.uses.drain().map(|(v, used)| (slot(v), used)).collect();
        self.full = self.full.ones().map(|v| slots[v] as usize).collect();
        self.cursor = slots.get(self.cursor as usize).copied().unwrap_or(Vertex::MAX);
        let mut waiting = Vec::new();
        self.revisits.drain_into(&mut waiting);
        waiting.into_iter().for_each(|v| self.revisits.push(slot(v)));
    }
}
