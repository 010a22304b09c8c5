//! A packing that follows its graph through edits.
//!
//! A triangle that loses an edge is dropped, and its vertices look for others by short chains of
//! exchanges; so do free vertices that a new edge puts in a triangle. Nothing moves unless a triangle
//! is gained. The bound is the total of the shares, which are mended around each edit.

mod around;
mod augment;
mod shares;

use super::mates::Packing;
use super::search::Best;
use crate::graph::{Adjacency, Edit, Graph, Snapshot, Vertex};
use crate::problems::ledger::Ledger;
use crate::problems::live::Worklist;
use crate::problems::upkeep::Upkeep;
use crate::problems::{Entry, Live, Mended, Summary};
use augment::Augmenter;
use shares::Shares;

const AUGMENTING_WORK: u64 = 4000;

#[derive(Clone)]
pub struct LivePacking {
    packing: Packing,
    shares: Shares,
    /// The bound of the last full solve, plus one for each new edge in a triangle.
    ceiling: usize,
    ledger: Ledger,
    upkeep: Upkeep,
    new_edges: rustc_hash::FxHashSet<[Vertex; 2]>,
    freed: Worklist,
    loosened: Worklist,
    touched: Worklist,
    augmenter: Augmenter,
}

impl LivePacking {
    pub fn new(snapshot: &Snapshot, best: &Best, mut ledger: Ledger) -> Self {
        let in_slots =
            best.packing.triangles().map(|triangle| triangle.map(|v| snapshot.slots[v as usize]));
        let mut shares = vec![0; snapshot.slot_count()];
        snapshot
            .slots
            .iter()
            .zip(&best.shares)
            .for_each(|(&slot, &share)| shares[slot as usize] = share);
        ledger.move_to_slots(snapshot);
        LivePacking {
            packing: Packing::of(snapshot.slot_count(), in_slots),
            shares: Shares::new(shares),
            ceiling: best.bound,
            ledger,
            upkeep: Upkeep::new(&snapshot.csr, best.packing.count() as u64, best.bound as u64),
            new_edges: Default::default(),
            freed: Worklist::default(),
            loosened: Worklist::default(),
            touched: Worklist::default(),
            augmenter: Augmenter::default(),
        }
    }

    fn grow(&mut self, slots: usize) {
        self.packing.grow(slots);
        self.shares.grow(slots);
    }
}

impl Live for LivePacking {
    fn note(&mut self, edit: &Edit) {
        self.ledger.note(edit);
        self.upkeep.note();
        match *edit {
            Edit::EdgeAdded { u, v, .. } => drop(self.new_edges.insert([u.min(v), u.max(v)])),
            Edit::EdgeRemoved { u, v, .. } => {
                self.new_edges.remove(&[u.min(v), u.max(v)]);
                self.loosened.push(u);
                self.loosened.push(v);
                if self.packing.are_mates(u, v) {
                    for member in self.packing.remove_at(u).into_iter().flatten() {
                        self.touched.push(member);
                        self.freed.push(member);
                    }
                }
            }
            Edit::VertexAdded { v, .. } => self.grow(v as usize + 1),
            Edit::VertexRemoved { v, .. } => self.shares.set(v, 0),
            Edit::WeightSet { .. } | Edit::Rescaled => {}
        }
    }

    fn backlog(&self) -> usize {
        self.upkeep.backlog()
    }

    fn mend(&mut self, graph: &Graph) -> Mended {
        self.grow(graph.slot_count());
        let mut meter = self.upkeep.allowance();
        for edge in std::mem::take(&mut self.new_edges) {
            if self.shares.cover_edge(graph, edge) {
                self.ceiling += 1;
                edge.into_iter().for_each(|v| self.freed.push(v));
            }
        }
        while let Some(v) = self.freed.pop() {
            meter.part(AUGMENTING_WORK, |part| {
                self.augmenter.augment(graph, &mut self.packing, v, &mut self.touched, part)
            });
        }
        while let Some(v) = self.loosened.pop() {
            self.shares.lower(graph, v, &mut meter);
        }
        self.upkeep.keep_unspent(&meter);
        self.ceiling = self.ceiling.min(self.shares.bound());
        let (value, bound) = (self.packing.count() as u64, self.ceiling as u64);
        let open = self.ledger.settle(graph, value, bound, &mut Upkeep::settling_meter());
        if open.is_empty() && !self.upkeep.is_solve_due(value, bound) {
            Mended::Proved
        } else {
            Mended::NeedsSolve
        }
    }

    fn summary(&self) -> Summary {
        self.ledger.summary(self.packing.count() as u64, self.ceiling as u64)
    }

    fn entry(&self, v: Vertex) -> Entry {
        self.packing.triangle_at(v).map_or(Entry::Absent, |mut triangle| {
            triangle.sort_unstable();
            Entry::Triangle(triangle)
        })
    }

    fn drain_touched(&mut self, touched: &mut Vec<Vertex>) {
        self.touched.drain_into(touched);
    }

    fn fork(&self) -> Box<dyn Live> {
        Box::new(self.clone())
    }
}
