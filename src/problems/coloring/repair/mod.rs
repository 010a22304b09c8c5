//! A colouring that follows its graph through edits.
//!
//! `recolor.rs` mends the conflicts of new edges and pins. When an edge or a pin goes, vertices of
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
use crate::classes::Class;
use crate::control::Meter;
use crate::engine::guarantee_prover::GuaranteeProver;
use crate::engine::repair_budget::RepairBudget;
use crate::engine::solve_schedule::{SolveSchedule, is_small};
use crate::graph::{Adjacency, Edit, Graph, Snapshot, Vertex, Worklist};
use crate::problems::{Entry, LiveSolution, Repair, Repaired, Summary, Task};
use bound::LiveBound;
use recolor::{Doubts, Recolorer, Suspects};

#[derive(Clone)]
pub struct LiveColoring {
    coloring: Recolorer,
    evidence: LiveBound,
    bound: u32,
    prover: GuaranteeProver,
    has_open_guarantees: bool,
    budget: RepairBudget,
    /// Work saved up for a long ejection.
    reserve: u64,
    schedule: SolveSchedule,
    new_edges: Vec<[Vertex; 2]>,
    /// Vertices that have no colour, or a new pin.
    unchecked: Worklist,
    /// Vertices that have lost an edge or a pin.
    loosened: Worklist,
}

impl LiveColoring {
    pub fn new(
        snapshot: &Snapshot,
        best: &ColoringCandidate,
        mut prover: GuaranteeProver,
        task: &Task,
    ) -> Self {
        let mut colors = vec![UNCOLORED; snapshot.slot_count()];
        snapshot.slots.iter().zip(&best.colors).for_each(|(&v, &color)| colors[v as usize] = color);
        let pins = best.pins.renumbered(|v| snapshot.slots[v as usize]);
        prover.move_to_slots(snapshot);
        let bound = best.witness.bound;
        LiveColoring {
            coloring: Recolorer::new(colors, pins, task.seed),
            evidence: LiveBound::new(snapshot, best),
            bound,
            prover,
            has_open_guarantees: false,
            budget: RepairBudget::new(&snapshot.csr, best.value.into(), bound.into()),
            reserve: FULL_RESERVE / 2,
            schedule: SolveSchedule::new(task.keeps_its_start(), (best.value - bound).into()),
            new_edges: Vec::new(),
            unchecked: Worklist::default(),
            loosened: Worklist::default(),
        }
    }

    /// Makes the colouring valid.
    fn recolor(&mut self, graph: &Graph, vertices: &[Vertex], mode: Repair) -> Doubts {
        let placing_work = PLACING_WORK.of(self.budget.backlog() as u64);
        let (effort, grant) = match mode {
            Repair::Stable => (STABLE_EFFORT, 0),
            Repair::Best if is_small(graph) => (BEST_EFFORT, 0),
            _ => (LOCAL_EFFORT, self.reserve_grant(graph, mode)),
        };
        if effort.joint_work > 0 {
            // A clique shows cheaply that a long search for a recolouring would be in vain.
            let (classes, meter) = (&self.coloring.classes, &mut Meter::of(placing_work));
            for &[u, v] in &self.new_edges {
                let conflicts = classes.colors[u as usize] == classes.colors[v as usize];
                if conflicts && !meter.exhausted() && graph.has_edge(u, v) {
                    self.evidence.search_edge(graph, classes, [u, v], meter);
                }
            }
        }
        let effort = Effort { ejection_work: effort.ejection_work + grant, ..effort };
        let meter = &mut Meter::of(effort.joint_work + effort.ejection_work + placing_work);
        let clique_size = self.evidence.clique_size();
        let suspects = Suspects { edges: &self.new_edges, vertices, clique_size };
        let doubts = self.coloring.recolor(graph, suspects, &effort, meter);
        self.reserve -= grant.saturating_sub(meter.left());
        doubts
    }

    fn reserve_grant(&self, graph: &Graph, mode: Repair) -> u64 {
        let most = if mode == Repair::Quick { MAX_QUICK_GRANT } else { FULL_RESERVE };
        self.reserve.min(most).min(RESERVE_GRANT.of(graph_size(graph)))
    }

    fn proved_bound(&self, graph: &Graph) -> u32 {
        self.evidence.bound().max(trivial_bound(graph)).max(self.coloring.pins.bound())
    }

    /// Looks around the edits for a larger clique, and unless stable, for a colour to give back.
    fn improve(&mut self, graph: &Graph, mode: Repair, meter: &mut Meter) {
        let has_gap = |live: &Self| live.coloring.value() > live.proved_bound(graph);
        while let Some([u, v]) = self.new_edges.pop() {
            if has_gap(self) && !meter.exhausted() && graph.has_edge(u, v) {
                self.evidence.search_edge(graph, &self.coloring.classes, [u, v], meter);
            }
        }
        if mode == Repair::Stable {
            self.loosened.clear();
        } else {
            self.coloring.close_gaps();
        }
        while let Some(v) = self.loosened.pop() {
            if has_gap(self) && meter.spend(4) && self.lower_highest_class(graph, v, mode, meter) {
                self.coloring.close_gaps();
            }
        }
        if has_gap(self) {
            self.evidence.sweep(graph, &self.coloring.classes, meter);
        }
    }

    /// Tries to move out of the highest class what `loosened` may have kept in it.
    fn lower_highest_class(
        &mut self,
        graph: &Graph,
        loosened: Vertex,
        mode: Repair,
        meter: &mut Meter,
    ) -> bool {
        let highest = self.coloring.classes.span() - 1;
        let is_member = self.coloring.classes.colors[loosened as usize] == highest;
        let class = self.coloring.classes.class(highest);
        if is_member && highest > 2 && self.reserve == FULL_RESERVE && class.len() <= LARGE_CLASS {
            let (leaving, grant) = (class.to_vec(), self.reserve_grant(graph, mode));
            let meter = &mut Meter::of(grant);
            let is_emptied = self.coloring.lower(graph, &leaving, meter);
            self.reserve -= grant - meter.left();
            return is_emptied;
        }
        let could_block = graph.degree(loosened) + 2 >= highest as usize;
        let is_beside = || could_block && class.iter().any(|&v| graph.has_edge(v, loosened));
        let (leaving, work) = if class.len() <= SMALL_CLASS && (is_member || is_beside()) {
            (class.to_vec(), EMPTYING_WORK)
        } else if is_member {
            (vec![loosened], LOWERING_WORK)
        } else {
            return false;
        };
        meter.part(work, |part| self.coloring.lower(graph, &leaving, part))
    }

    /// Updates the bound and the guarantees.
    fn prove(&mut self, graph: &Graph, mode: Repair) {
        let value = self.coloring.value();
        self.bound = self.proved_bound(graph);
        let may_stay_open = mode == Repair::Stable || !self.coloring.pins.is_empty();
        let meter = &mut if may_stay_open && self.has_open_guarantees && !is_small(graph) {
            Meter::of(REPEATED_PROVING_WORK)
        } else {
            Meter::of(PROVING_WORK.of(graph.slot_count() as u64))
        };
        if self.bound == 2 && value > 2 {
            let odd_cycles = self.prover.distance().raise(graph, Class::Bipartite, 1, meter);
            self.bound += u32::from(odd_cycles > 0);
        }
        let open = self.prover.prove(graph, value.into(), self.bound.into(), meter);
        self.has_open_guarantees = !open.is_empty();
    }

    /// Whether a full solve is likely to narrow the gap, at a cost that the edits justify.
    fn is_solve_due(&mut self, graph: &Graph) -> bool {
        let gap = self.coloring.value() - self.bound;
        if is_small(graph) {
            self.schedule.is_due_after_repair(gap.into())
        } else {
            self.budget.is_solve_due(self.coloring.value().into(), self.bound.into())
        }
    }
}

impl LiveSolution for LiveColoring {
    fn record_edit(&mut self, edit: &Edit) {
        self.prover.record_edit(edit);
        self.budget.record_edit();
        self.reserve = FULL_RESERVE.min(self.reserve + WORK_PER_EDIT);
        let Recolorer { classes, pins, .. } = &mut self.coloring;
        match *edit {
            Edit::EdgeAdded { u, v, .. } if self.new_edges.len() < MAX_NEW_EDGES => {
                self.new_edges.push([u, v]);
            }
            Edit::EdgeAdded { u, v, .. } => {
                if classes.colors[u as usize] == classes.colors[v as usize] {
                    classes.uncolor(u);
                    self.unchecked.push(u);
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

    fn backlog(&self) -> usize {
        self.budget.backlog()
    }

    fn repair(&mut self, graph: &Graph, mode: Repair) -> Repaired {
        self.coloring.classes.grow(graph.slot_count());
        let mut vertices = Vec::new();
        self.unchecked.drain_into(&mut vertices);
        let pins = &self.coloring.pins;
        let on_new_edges = pins.check_edges(graph, self.new_edges.iter().copied());
        if let Err(infeasible) = on_new_edges.and(pins.check_vertices(graph, vertices.clone())) {
            vertices.into_iter().for_each(|v| self.unchecked.push(v));
            return Repaired::Infeasible(infeasible);
        }
        let is_huge_batch = self.new_edges.len() == MAX_NEW_EDGES;
        let value_before = self.coloring.value();

        let doubts = self.recolor(graph, &vertices, mode);
        let mut meter = self.budget.allowance(WORK_PER_EDIT);
        self.improve(graph, mode, &mut meter);
        self.budget.keep_unspent(&meter);
        self.prove(graph, mode);

        if mode == Repair::Stable {
            // A full solve searches longer for a repair with fewer moves or no new colour.
            let is_doubtful = doubts.is_long || doubts.has_new_color && self.bound <= value_before;
            let was_exhaustive = graph.vertex_count() <= MAX_EXACT_MOVES;
            if is_huge_batch || is_doubtful && !was_exhaustive && is_small(graph) {
                return Repaired::NeedsSolve;
            }
        }
        // With pins a full solve proves no more guarantees than a repair does.
        let is_proved = !self.has_open_guarantees || !self.coloring.pins.is_empty();
        Repaired::after(mode, is_proved, self.is_solve_due(graph))
    }

    fn summary(&self) -> Summary {
        let mut summary = self.prover.summary(self.coloring.value().into(), self.bound.into());
        // Pins can call for any number of colours, so only a guarantee in terms of OPT can hold.
        summary.guarantees.retain(|own| own.ratio_halves > 0 || self.coloring.pins.is_empty());
        summary
    }

    fn entry(&self, v: Vertex) -> Entry {
        let color = self.coloring.classes.colors.get(v as usize);
        color.filter(|&&color| color != UNCOLORED).map_or(Entry::Absent, |&own| Entry::Color(own))
    }

    fn drain_touched(&mut self, touched: &mut Vec<Vertex>) {
        self.coloring.classes.touched.drain_into(touched);
    }

    fn fork(&self) -> Box<dyn LiveSolution> {
        Box::new(self.clone())
    }
}
