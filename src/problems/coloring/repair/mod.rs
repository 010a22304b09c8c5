//! A colouring that follows its graph through edits.
//!
//! `recolor.rs` ends the conflicts of new edges and pins. When an edge or a pin goes, vertices of
//! the highest class beside it try to leave that class, so that colours are given back too.
//! `bound.rs` keeps the bound true.

mod bound;
mod classes;
mod fewest_moves;
pub mod recolor;
mod restore;
#[cfg(test)]
mod tests;
pub mod tuning;

use self::tuning::*;
use super::candidate::ColoringCandidate;
use super::first_fit::{UNCOLORED, trivial_bound};
use crate::algo::graph_size;
use crate::classes::{Class, Distance};
use crate::control::Meter;
use crate::engine::guarantee_prover::GuaranteeProver;
use crate::engine::repair::tuning::{MAX_SAVINGS, WORK_PER_EDIT};
use crate::engine::repair::{Live, Moves, RepairSteps, Repairable, Round};
use crate::engine::tuning::{LONG_SEARCH_WORK, MEDIUM_SEARCH_WORK, PASS_WORK};
use crate::engine::{Entry, Guarantee, Infeasible, Repair, WorkAccount};
use crate::graph::{Adjacency, Edit, Graph, Snapshot, Vertex, Weight, Worklist};
use crate::problems::Task;
use bound::LiveBound;
use recolor::{Doubts, Effort, Recolorer, Suspects};

#[derive(Clone)]
pub struct LiveColoring {
    coloring: Recolorer,
    evidence: LiveBound,
    bound: u32,
    /// Saved up for a long ejection.
    reserve: WorkAccount,
    new_edges: Vec<[Vertex; 2]>,
    /// Whether a large batch has taken colours away, so that the old ones are unknown.
    has_forgotten_colors: bool,
    /// Vertices that have no colour, or a new pin.
    unchecked: Worklist,
    /// Vertices that have lost an edge or a pin.
    loosened: Worklist,
}

impl LiveColoring {
    pub fn new(
        snapshot: &Snapshot,
        best: &ColoringCandidate,
        prover: GuaranteeProver,
        task: &Task,
    ) -> Live<Self> {
        let mut colors = vec![UNCOLORED; snapshot.slot_count()];
        snapshot.slots.iter().zip(&best.colors).for_each(|(&v, &color)| colors[v as usize] = color);
        let pins = best.pins.renumbered(|v| snapshot.slots[v as usize]);
        let coloring = LiveColoring {
            coloring: Recolorer::new(colors, pins, task.seed),
            evidence: LiveBound::new(snapshot, best),
            bound: best.witness.bound,
            reserve: WorkAccount::full(MAX_SAVINGS),
            new_edges: Vec::new(),
            has_forgotten_colors: false,
            unchecked: Worklist::default(),
            loosened: Worklist::default(),
        };
        Live::new(coloring, prover, snapshot, task.keeps_its_start())
    }

    fn recolor(&mut self, graph: &Graph, vertices: &[Vertex], round: &Round) -> Doubts {
        let placing_work = LONG_SEARCH_WORK + WORK_PER_EDIT * round.edits;
        let (mut effort, grant) = match round.mode {
            Repair::Stable => (Effort::stable(STABLE_REPAIR_WORK, round.target), 0),
            mode => (Effort::times(round.effort), self.withdraw_grant(graph, mode)),
        };
        if effort.minimizing_work > 0 {
            // A clique shows cheaply that a long search for a recolouring would be in vain.
            let (classes, meter) = (&self.coloring.classes, &mut round.meter(placing_work));
            for &[u, v] in &self.new_edges {
                let conflicts = classes.colors[u as usize] == classes.colors[v as usize];
                if conflicts && !meter.exhausted() && graph.has_edge(u, v) {
                    self.evidence.search_edge(graph, classes, [u, v], meter);
                }
            }
        }
        effort.ejection_work += grant;
        let meter = &mut round.meter(effort.minimizing_work + effort.ejection_work + placing_work);
        let clique_size = self.evidence.clique_size();
        let suspects = Suspects { edges: &self.new_edges, vertices, clique_size };
        let doubts = self.coloring.recolor(graph, suspects, &effort, meter);
        self.reserve.deposit(grant.min(meter.left()));
        doubts
    }

    fn withdraw_grant(&mut self, graph: &Graph, mode: Repair) -> u64 {
        let most = if mode == Repair::Quick { MAX_QUICK_GRANT } else { MAX_SAVINGS };
        self.reserve.withdraw(most.min(PASS_WORK.of(graph_size(graph))))
    }

    fn proved_bound(&self, graph: &Graph) -> u32 {
        self.evidence.bound().max(trivial_bound(graph)).max(self.coloring.pins.bound())
    }

    /// Tries to move out of the highest class what `loosened` may have kept in it.
    fn lower_highest_class(
        &mut self,
        graph: &Graph,
        loosened: Vertex,
        round: &Round,
        meter: &mut Meter,
    ) -> bool {
        let highest = self.coloring.classes.span() - 1;
        let is_member = self.coloring.classes.colors[loosened as usize] == highest;
        let class = self.coloring.classes.class(highest);
        if is_member && highest > 2 && self.reserve.is_full() && class.len() <= LARGE_CLASS {
            let leaving = class.to_vec();
            let meter = &mut round.meter(self.withdraw_grant(graph, round.mode));
            let is_emptied = self.coloring.lower(graph, &leaving, meter);
            self.reserve.deposit(meter.left());
            return is_emptied;
        }
        let could_block = graph.degree(loosened) + 2 >= highest as usize;
        let is_beside = || could_block && class.iter().any(|&v| graph.has_edge(v, loosened));
        let (leaving, work) = if class.len() <= SMALL_CLASS && (is_member || is_beside()) {
            (class.to_vec(), LONG_SEARCH_WORK)
        } else if is_member {
            (vec![loosened], MEDIUM_SEARCH_WORK)
        } else {
            return false;
        };
        meter.part(work, |part| self.coloring.lower(graph, &leaving, part))
    }
}

impl RepairSteps<Graph> for LiveColoring {
    fn make_valid(&mut self, graph: &Graph, round: &Round) -> Result<Moves, Infeasible> {
        self.coloring.classes.grow(graph.slot_count());
        let mut vertices = Vec::new();
        self.unchecked.drain_into(&mut vertices);
        let pins = &self.coloring.pins;
        let on_new_edges = pins.check_edges(graph, self.new_edges.iter().copied());
        if let Err(infeasible) = on_new_edges.and(pins.check_vertices(graph, vertices.clone())) {
            vertices.into_iter().for_each(|v| self.unchecked.push(v));
            return Err(infeasible);
        }
        let value_before = self.coloring.value();
        let doubts = self.recolor(graph, &vertices, round);
        if round.mode != Repair::Stable {
            self.coloring.close_gaps();
        }
        let may_save_color = doubts.has_new_color && self.proved_bound(graph) <= value_before;
        let was_exhaustive = graph.vertex_count() <= MAX_EXACT_MOVES;
        let is_improvable = std::mem::take(&mut self.has_forgotten_colors)
            || (doubts.may_save_moves || may_save_color) && !was_exhaustive;
        Ok(if is_improvable { Moves::Improvable } else { Moves::Final })
    }

    /// Looks for a larger clique, and unless stable, for a colour to give back.
    fn improve(&mut self, graph: &Graph, round: &Round, meter: &mut Meter) {
        let has_gap = |live: &Self| live.coloring.value() > live.proved_bound(graph);
        while let Some([u, v]) = self.new_edges.pop() {
            if has_gap(self) && !meter.exhausted() && graph.has_edge(u, v) {
                self.evidence.search_edge(graph, &self.coloring.classes, [u, v], meter);
            }
        }
        if round.mode == Repair::Stable {
            self.loosened.clear();
        }
        while let Some(v) = self.loosened.pop() {
            if has_gap(self) && meter.spend(4) && self.lower_highest_class(graph, v, round, meter) {
                self.coloring.close_gaps();
            }
        }
        if has_gap(self) {
            self.evidence.sweep(graph, &self.coloring.classes, meter);
        }
    }

    fn conclude(&mut self, graph: &Graph, distance: &mut Distance, meter: &mut Meter) {
        self.new_edges.clear();
        self.loosened.clear();
        self.bound = self.proved_bound(graph);
        if self.bound == 2 && self.coloring.value() > 2 {
            let odd_cycles = distance.raise(graph, Class::Bipartite, 1, meter);
            self.bound += u32::from(odd_cycles > 0);
        }
    }
}

impl Repairable for LiveColoring {
    fn record_edit(&mut self, edit: &Edit, is_large_batch: bool) {
        self.reserve.deposit(WORK_PER_EDIT);
        let Recolorer { classes, pins, .. } = &mut self.coloring;
        match *edit {
            Edit::EdgeAdded { u, v, .. } if !is_large_batch => {
                self.new_edges.push([u, v]);
            }
            Edit::EdgeAdded { u, v, .. } => {
                if classes.colors[u as usize] == classes.colors[v as usize] {
                    classes.uncolor(u);
                    self.unchecked.push(u);
                    self.has_forgotten_colors = true;
                }
            }
            Edit::EdgeRemoved { u, v, .. } => {
                self.evidence.lose_edge(u, v, pins, classes);
                self.loosened.push(u);
                self.loosened.push(v);
            }
            Edit::VertexAdded { v, .. } => {
                classes.grow(v as usize + 1);
                self.unchecked.push(v);
            }
            Edit::VertexRemoved { v, .. } => {
                self.evidence.lose_edge(v, v, pins, classes);
                classes.uncolor(v);
            }
            Edit::PinSet { v, ref old, ref new, .. } => {
                if old.is_some() {
                    self.evidence.lose_pin(v, classes);
                    self.loosened.push(v);
                }
                pins.set(v, new.as_ref());
                self.unchecked.push(v);
            }
            Edit::WeightSet { .. } | Edit::Rescaled => {}
        }
    }

    fn has_pins(&self) -> bool {
        !self.coloring.pins.is_empty()
    }

    /// Pins can call for any number of colours, so only a guarantee in terms of OPT can hold.
    fn admits(&self, guarantee: &Guarantee) -> bool {
        guarantee.ratio_halves > 0 || !self.has_pins()
    }

    fn value_and_bound(&self) -> (Weight, Weight) {
        (self.coloring.value().into(), self.bound.into())
    }

    fn entry(&self, v: Vertex) -> Entry {
        let color = self.coloring.classes.colors.get(v as usize);
        color.filter(|&&color| color != UNCOLORED).map_or(Entry::Absent, |&own| Entry::Color(own))
    }

    fn drain_touched(&mut self, touched: &mut Vec<Vertex>) {
        self.coloring.classes.touched.drain_into(touched);
    }
}
