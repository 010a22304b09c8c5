//! A cover or independent set, its bound and its guarantees, kept current under edits.

use super::anneal::tune;
use super::auto::Outcome;
use super::certificate::Certificate;
use super::chain::Chain;
use super::choice::Choice;
use super::sets::Best;
use super::{Objective, branch};
use crate::control::Meter;
use crate::graph::{Adjacency, Edit, Graph, Snapshot, Vertex, Weight};
use crate::problems::ledger::Ledger;
use crate::problems::live::{repairable_edits, small_components};
use crate::problems::{Entry, Live, Mended, Problem, Summary};

/// What a repair may spend on each edit.
struct Effort {
    earned: u64,
    chain: u64,
    certificate: u64,
    obstructions: u64,
    /// Edited components with this many vertices and edges in all are solved exactly.
    component_size: usize,
}

/// For when a guarantee would be lost, and a full solve is the only other way.
const URGENT: Effort = Effort {
    earned: 200_000,
    chain: 50_000,
    certificate: 100_000,
    obstructions: 100_000,
    component_size: 20_000,
};

const MOST_WITHDRAWN: u64 = 10_000;
const MOST_SAVINGS: u64 = 1 << 20;

#[derive(Clone)]
pub struct LiveCover {
    problem: Problem,
    total: Weight,
    choice: Choice,
    chain: Chain,
    certificate: Certificate,
    /// A bound on the cover from an exact search, less what edits since may have taken off it.
    floor: Weight,
    ledger: Ledger,
    backlog: usize,
    rescaled: bool,
    /// Between value and bound, as of the last repair.
    gap: Weight,
    edited: Vec<Vertex>,
    loose: Vec<Vertex>,
    savings: u64,
    usual: (u64, u64, u64),
}

impl LiveCover {
    pub fn new(snapshot: &Snapshot, problem: Problem, outcome: Outcome) -> Self {
        let Outcome { best, ceiling, mut certificate, mut ledger } = outcome;
        let mut choice = Choice::new(&snapshot.csr, &best.set);
        choice.move_to_slots(snapshot);
        certificate.move_to_slots(snapshot);
        ledger.move_to_slots(snapshot);
        let total = snapshot.csr.total_weight();
        LiveCover {
            problem,
            total,
            choice,
            chain: Chain::new(),
            certificate,
            floor: total - ceiling,
            ledger,
            backlog: 0,
            rescaled: false,
            gap: ceiling - best.weight,
            edited: Vec::new(),
            loose: Vec::new(),
            usual: (
                tune("CHAIN", 300.0) as u64,
                tune("REACH", 400.0) as u64,
                tune("EARN", 300.0) as u64,
            ),
            savings: MOST_SAVINGS,
        }
    }

    /// No independent set is heavier.
    fn ceiling(&self) -> Weight {
        self.total - self.floor.max(self.certificate.bound())
    }

    fn figures(&self) -> (Weight, Weight) {
        Objective { problem: self.problem, total: self.total }
            .of(self.choice.weight(), self.ceiling())
    }

    fn restore(&mut self, graph: &Graph) {
        self.edited.clear();
        self.choice.waiting.drain_into(&mut self.edited);
        self.edited.retain(|&v| graph.contains(v));
        self.total = graph.total_weight();
        if std::mem::take(&mut self.rescaled) {
            self.certificate =
                Certificate::new((0..graph.slot_count() as Vertex).map(|v| graph.weight(v)));
            self.floor = 0;
        }
        self.chain.forget_offers();
        for &v in &self.edited {
            let lightened = self.choice.reweigh(graph, v);
            self.chain.restore(graph, &mut self.choice, v, lightened);
        }
        self.chain.take_gains(graph, &mut self.choice);
    }

    /// Narrows the gap from both sides, and says whether every guarantee then stands.
    fn tighten(&mut self, graph: &Graph, edits: u64, effort: &Effort) -> bool {
        let allowance = self.savings.min(MOST_WITHDRAWN) + edits * effort.earned;
        self.savings -= self.savings.min(MOST_WITHDRAWN);
        let mut meter = Meter::of(allowance);
        let (choice, cover_weight) = (&self.choice, self.total - self.choice.weight());
        self.loose.clear();
        self.certificate.mend(
            graph,
            &|v| choice.contains(v),
            cover_weight,
            effort.certificate,
            &mut self.loose,
            &mut meter,
        );
        self.loose.iter().for_each(|&v| self.chain.offer(v));
        let ceiling = self.ceiling();
        meter.lend(edits * 4 * effort.chain, |local| {
            self.chain.explore(graph, &mut self.choice, ceiling, effort.chain, local)
        });
        let (choice, cover_weight) = (&self.choice, self.total - self.choice.weight());
        self.certificate.recover(
            graph,
            &|v| choice.contains(v),
            cover_weight,
            effort.certificate,
            &self.loose,
            &mut meter,
        );
        self.savings = MOST_SAVINGS.min(self.savings + meter.left());
        let gap = self.ceiling() - self.choice.weight();
        if gap > self.gap || (gap > 0 && graph.edge_count() <= effort.component_size) {
            self.solve_edited_components(graph, effort.component_size);
        }
        let (value, bound) = self.figures();
        self.ledger
            .settle(graph, value, bound, &mut Meter::of(edits * effort.obstructions))
            .is_empty()
    }

    /// Once the edited components are optimal, any error lies in the others, where it is no more than
    /// the old gap.
    fn solve_edited_components(&mut self, graph: &Graph, size: usize) {
        let Some((part, slots)) = small_components(graph, &self.edited, size) else { return };
        let mut kept = Best::new(&part, slots.iter().map(|&v| self.choice.contains(v)).collect());
        let (mut found, mut meter) = (kept.clone(), Meter::of(500 * size as u64));
        let is_optimal = branch::branch_and_reduce(&part, &mut found, &mut meter).is_ok();
        kept.merge(&part, &found.set, &mut meter);
        kept.extend(&part, part.vertices());
        for (&v, &inside) in slots.iter().zip(&kept.set) {
            if inside != self.choice.contains(v) {
                self.choice.commit_side(graph, v, inside);
            }
        }
        if is_optimal {
            let error = if part.edge_count() == graph.edge_count() { 0 } else { self.gap };
            self.floor = self.floor.max((self.total - self.choice.weight()).saturating_sub(error));
        }
    }
}

impl Live for LiveCover {
    fn note(&mut self, edit: &Edit) {
        self.backlog = self.backlog.saturating_add(1);
        match *edit {
            // In a batch that changes the scale, the weight may be out of all range.
            Edit::VertexAdded { v, .. } if self.rescaled => {
                self.choice.note(&Edit::VertexAdded { v, weight: 0 })
            }
            _ => self.choice.note(edit),
        }
        self.ledger.note(edit);
        match *edit {
            Edit::Rescaled => (self.rescaled, self.backlog) = (true, usize::MAX),
            Edit::EdgeRemoved { lighter, .. } => self.floor = self.floor.saturating_sub(lighter),
            Edit::WeightSet { old, new, .. } => {
                self.floor = self.floor.saturating_sub(old.saturating_sub(new))
            }
            _ => {}
        }
        if !self.rescaled {
            self.certificate.note(edit);
        }
    }

    fn backlog(&self) -> usize {
        self.backlog
    }

    fn mend(&mut self, graph: &Graph) -> Mended {
        let edits = std::mem::take(&mut self.backlog);
        self.restore(graph);
        #[allow(non_snake_case)]
        let USUAL = Effort {
            earned: self.usual.2,
            chain: self.usual.0,
            certificate: self.usual.1,
            obstructions: 20_000,
            component_size: 100,
        };
        let proved = if edits == 0 || edits > repairable_edits(graph) {
            let (value, bound) = self.figures();
            self.ledger.settle(graph, value, bound, &mut Meter::of(0)).is_empty()
                && (edits == 0 || value == bound)
        } else {
            self.tighten(graph, edits as u64, &USUAL) || {
                self.edited.iter().for_each(|&v| self.certificate.revisit(v));
                self.edited
                    .iter()
                    .for_each(|&v| self.chain.offer_neighbors(graph, &self.choice, v));
                self.tighten(graph, 1, &URGENT)
            }
        };
        self.gap = self.ceiling() - self.choice.weight();
        if proved { Mended::Proved } else { Mended::NeedsSolve }
    }

    fn summary(&self) -> Summary {
        let (value, bound) = self.figures();
        self.ledger.summary(value, bound)
    }

    fn entry(&self, v: Vertex) -> Entry {
        let is_member = match self.problem {
            Problem::IndependentSet => {
                (v as usize) < self.choice.slot_count() && self.choice.contains(v)
            }
            _ => self.choice.is_in_cover(v),
        };
        if is_member { Entry::Member } else { Entry::Absent }
    }

    fn drain_touched(&mut self, touched: &mut Vec<Vertex>) {
        self.choice.touched.drain_into(touched);
    }

    fn fork(&self) -> Box<dyn Live> {
        Box::new(self.clone())
    }
}
