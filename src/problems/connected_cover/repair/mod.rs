//! A connected cover, its bound and its guarantee, kept current under edits.
//!
//! A repair first makes the cover valid, by adding vertices near the edits. If a pin stands in the
//! way, or the edits are many, it does so in one pass over the graph instead. Then it improves the
//! cover or, if it is stable, takes back what moves it can.

mod bound;
mod components;
mod detour;
mod improve;
mod moves;
mod tuning;

use std::collections::BTreeSet;

use self::bound::PricedBound;
use self::components::{BlockedByPin, Components};
pub(super) use self::improve::drop_needless_connectors;
use self::moves::Moves;
use super::pins::{Restricted, check_reachable, mend};
use super::solver::ConnectedCoverSolver;
use super::swaps::Swaps;
use crate::algo::graph_size;
use crate::engine::driver::Outcome;
use crate::engine::guarantee_prover::GuaranteeProver;
use crate::engine::live::repairable_edits;
use crate::engine::repair_budget::RepairBudget;
use crate::engine::solve_schedule::is_small;
use crate::graph::{Adjacency, Edit, Graph, Pin, Snapshot, Vertex, Weight, Worklist};
use crate::problems::cover::carried::Carried;
use crate::problems::cover::dynamic_set::DynamicIndependentSet;
use crate::problems::{Entry, Infeasible, LiveSolution, Problem, Repair, Repaired, Summary, Task};

const PROBLEM: Problem = Problem::ConnectedVertexCover;

#[derive(Clone)]
pub struct LiveConnectedCover {
    per_component: bool,
    set: DynamicIndependentSet,
    moves: Moves,
    /// `None` when the next repair must pass over the whole graph.
    components: Option<Components>,
    /// The vertices whose pins have changed since the last repair.
    repinned: Worklist,
    /// The vertices of the cover that have no edge. Only a pin or a stable repair keeps one there.
    isolated_members: BTreeSet<Vertex>,
    swaps: Swaps,
    priced: PricedBound,
    carried: Carried,
    cover_size: Weight,
    prover: GuaranteeProver,
    budget: RepairBudget,
    /// The most edits that are repaired one by one.
    max_backlog: usize,
    /// The edits still to come before [`drop_needless_connectors`] is due.
    edits_until_pass: u64,
}

impl LiveConnectedCover {
    /// `representatives` are those of the snapshot's graph.
    pub fn new(
        snapshot: &Snapshot,
        restricted: &Restricted,
        representatives: &[Vertex],
        task: &Task,
        outcome: Outcome<ConnectedCoverSolver>,
    ) -> Self {
        let Outcome { best, evidence, mut prover } = outcome;
        let evidence = evidence.expect("nothing stops the preparation");
        let is_priced = evidence.price > 0;
        let solve_divisor = if is_priced {
            tuning::PRICED_SOLVE_INTERVAL_DIVISOR
        } else {
            tuning::SOLVE_INTERVAL_DIVISOR
        };
        let (graph, slot) = (&snapshot.csr, |v: Vertex| snapshot.slots[v as usize]);
        let mut set = DynamicIndependentSet::with_weights(
            graph,
            restricted.graph.weights(),
            &best.independent.set,
        );
        set.move_to_slots(snapshot);
        prover.move_to_slots(snapshot);
        snapshot.pins.of(PROBLEM).keys().for_each(|&v| set.set_pinned(slot(v), true));
        restricted.pins.keys().for_each(|&v| set.waiting.push(slot(v)));
        let isolated = graph.vertices().filter(|&v| graph.degree(v) == 0).map(slot);
        LiveConnectedCover {
            per_component: task.options.per_component,
            moves: Moves::new(&set),
            components: Some(Components::new(
                representatives,
                &snapshot.slots,
                snapshot.slot_count(),
            )),
            repinned: Worklist::default(),
            isolated_members: isolated.filter(|&v| set.is_in_cover(v)).collect(),
            swaps: Swaps::new(),
            priced: PricedBound::new(snapshot, &restricted.graph, evidence),
            carried: best.carried(task),
            cover_size: graph.vertex_count() as Weight - set.weight(),
            set,
            prover,
            budget: RepairBudget::new(graph, best.independent.weight, best.upper_bound)
                .solving_after(solve_divisor),
            max_backlog: repairable_edits(graph),
            edits_until_pass: if is_priced { edits_between_passes(graph) } else { u64::MAX },
        }
    }

    /// Makes the cover valid in each component, and returns how many components have an edge.
    fn restore(&mut self, graph: &Graph, mode: Repair) -> Result<usize, Infeasible> {
        let mut repinned = Vec::new();
        self.repinned.drain_into(&mut repinned);
        repinned.retain(|&v| graph.contains(v));
        for &v in &repinned {
            self.set.set_pinned(v, graph.pins.of(PROBLEM).contains_key(&v));
            graph.neighbors(v).chain([v]).for_each(|u| self.set.waiting.push(u));
        }
        let local = self.components.take().and_then(|mut components| {
            self.restore_locally(graph, &mut components, &repinned, mode).ok().map(|()| components)
        });
        let components = local.map_or_else(|| self.rebuild(graph), Ok)?;
        Ok(self.components.insert(components).count())
    }

    fn restore_locally(
        &mut self,
        graph: &Graph,
        components: &mut Components,
        repinned: &[Vertex],
        mode: Repair,
    ) -> Result<(), BlockedByPin> {
        for &v in repinned {
            match graph.pins.of(PROBLEM).get(&v) {
                Some(Pin::In) => self.set.commit_side(graph, v, false),
                Some(_) => components.record_leaving(graph, &mut self.set, v),
                None => {}
            }
        }
        let allows_detours = mode == Repair::Quick || (mode == Repair::Best && !is_small(graph));
        let test_work = if allows_detours { tuning::CUT_TEST_WORK } else { u64::MAX };
        components.repair(graph, &mut self.set, &mut self.swaps.connectivity, test_work)
    }

    /// Mends the last valid cover, and labels the components, in one pass over the graph.
    fn rebuild(&mut self, graph: &Graph) -> Result<Components, Infeasible> {
        let Snapshot { csr, slots, pins, .. } = graph.snapshot();
        let (pins, representatives) = (pins.of(PROBLEM), csr.representatives());
        let restricted =
            Restricted::new(&csr, &representatives, pins).map_err(|mut infeasible| {
                infeasible.vertices.iter_mut().for_each(|v| *v = slots[*v as usize]);
                infeasible
            })?;
        let side = |v: Vertex| self.moves.was_in_cover(slots[v as usize]);
        let last = csr.vertices().map(|v| side(v) != Some(true)).collect();
        let unknown: Vec<Vertex> = csr.vertices().filter(|&v| side(v).is_none()).collect();
        let mended =
            mend(&restricted.graph, &restricted.pins, last, &unknown, false, &Default::default());
        self.set.commit_sides(graph, &slots, &mended.set);
        Ok(Components::new(&representatives, &slots, graph.slot_count()))
    }

    /// Updates the isolated members among `changed`, and drops those that have no reason to stay.
    fn settle_isolated(&mut self, graph: &Graph, changed: &[Vertex], mode: Repair) {
        self.isolated_members.extend(changed.iter().filter(|&&v| graph.degree(v) == 0));
        self.isolated_members.retain(|&v| self.set.is_in_cover(v) && graph.degree(v) == 0);
        let is_pinned = |&v: &Vertex| self.set.state(v).is_pinned;
        let mut needless: Vec<Vertex> =
            self.isolated_members.iter().copied().filter(|v| !is_pinned(v)).collect();
        if mode == Repair::Stable && self.per_component {
            return;
        } else if mode == Repair::Stable
            && graph.edge_count() == 0
            && !self.isolated_members.iter().any(is_pinned)
        {
            // One vertex alone is connected.
            needless.pop();
        }
        for v in needless {
            self.set.commit_side(graph, v, true);
            self.isolated_members.remove(&v);
        }
    }

    fn is_required(&self, graph: &Graph, v: Vertex) -> bool {
        let is_pinned_out = |u| self.set.contains(u) && self.set.state(u).is_pinned;
        let has_pins = !graph.pins.of(PROBLEM).is_empty();
        has_pins
            && !self.set.contains(v)
            && (self.set.state(v).is_pinned || graph.neighbors(v).any(is_pinned_out))
    }

    fn check_one_piece(&self, components: usize) -> Result<(), Infeasible> {
        match (self.per_component, components) {
            (true, _) => Ok(()),
            (false, 2..) => Err(Infeasible::disconnected(Vec::new())),
            (false, _) => check_reachable(self.isolated_members.iter().copied(), components),
        }
    }

    fn try_repair(&mut self, graph: &Graph, mode: Repair) -> Result<Repaired, Infeasible> {
        let edits = self.budget.backlog();
        let is_few = edits <= std::mem::replace(&mut self.max_backlog, repairable_edits(graph));
        let effort = match mode {
            Repair::Best if !self.priced.has_price() => tuning::FULL_REPAIR,
            _ => tuning::LIGHT_REPAIR,
        };
        let mut meter = self.budget.allowance(effort.work_per_edit);
        let components = self.restore(graph, mode)?;
        let mut edited = Vec::new();
        self.set.waiting.drain_into(&mut edited);
        edited.retain(|&v| graph.contains(v));
        if mode == Repair::Stable && (self.per_component || components <= 1) {
            edited.extend(self.moves.take_back(graph, &mut self.set, &mut self.swaps));
        } else if mode != Repair::Stable && is_few && edits > 0 {
            for &v in &edited {
                improve::improve_around(
                    graph,
                    &mut self.set,
                    &mut self.swaps,
                    v,
                    effort.test_work,
                    &mut meter,
                );
            }
        }
        self.budget.keep_unspent(&meter);
        if self.edits_until_pass == 0 {
            self.edits_until_pass = edits_between_passes(graph);
            if mode == Repair::Best {
                drop_needless_connectors(graph, &mut self.set);
            }
        }
        self.settle_isolated(graph, &edited, mode);
        edited.iter().for_each(|&v| self.priced.reweigh(graph, v, self.is_required(graph, v)));
        if is_few && edits > 0 {
            self.priced.repair(graph, &self.set, edits, effort.certificate_work);
        }
        self.check_one_piece(components)?;
        self.moves.accept(&mut self.set);

        let pieces = components + self.isolated_members.len();
        self.carried = self.carried.with_bound(self.priced.bound(graph, pieces));
        self.cover_size = graph.vertex_count() as Weight - self.set.weight();
        let (value, bound) = (self.cover_size, self.carried.bound);
        let open = self.prover.prove(graph, value, bound, &mut RepairBudget::proving_meter());
        // With pins, a full solve has no algorithm for the guarantee either.
        let is_proved = open.is_empty() || !graph.pins.of(PROBLEM).is_empty();
        let is_due = if is_small(graph) {
            value > self.carried.target
        } else {
            self.budget.is_solve_due(value, bound)
        };
        Ok(Repaired::after(mode, is_few && is_proved, is_due))
    }
}

fn edits_between_passes(graph: &impl Adjacency) -> u64 {
    (graph_size(graph) / tuning::PASS_INTERVAL_DIVISOR).max(tuning::MIN_EDITS_BETWEEN_PASSES)
}

/// The most that `edit` can lower the optimum. docs/guarantees.md has the arguments.
fn greatest_saving(edit: &Edit) -> Weight {
    match edit {
        Edit::EdgeAdded { .. } => 1,
        Edit::EdgeRemoved { .. } => 2,
        Edit::PinSet { old: Some(Pin::Out), .. } => Weight::MAX,
        Edit::PinSet { old: None, new: Some(Pin::In), .. } => 0,
        Edit::PinSet { .. } => 1,
        Edit::VertexAdded { .. }
        | Edit::VertexRemoved { .. }
        | Edit::WeightSet { .. }
        | Edit::Rescaled => 0,
    }
}

impl LiveSolution for LiveConnectedCover {
    fn record_edit(&mut self, edit: &Edit) {
        self.prover.record_edit(edit);
        match *edit {
            Edit::WeightSet { .. } | Edit::Rescaled => return,
            Edit::PinSet { v, .. } => self.repinned.push(v),
            Edit::VertexAdded { v, .. } => {
                self.set.record_edit(&Edit::VertexAdded { v, weight: 1 });
                self.moves.record_new_vertex(v);
            }
            _ => self.set.record_edit(edit),
        }
        self.priced.record_edit(edit);
        self.carried = self.carried.lowered(greatest_saving(edit));
        self.budget.record_edit();
        self.edits_until_pass = self.edits_until_pass.saturating_sub(1);
        self.components.take_if(|_| self.budget.backlog() > self.max_backlog);
        self.components.iter_mut().for_each(|components| components.record_edit(edit));
    }

    fn backlog(&self) -> usize {
        let is_local = self.components.is_some() && self.edits_until_pass > 0;
        if is_local { self.budget.backlog() } else { usize::MAX }
    }

    fn repair(&mut self, graph: &Graph, mode: Repair) -> Repaired {
        self.try_repair(graph, mode).unwrap_or_else(Repaired::Infeasible)
    }

    fn summary(&self) -> Summary {
        self.prover.summary(self.cover_size, self.carried.bound)
    }

    fn entry(&self, v: Vertex) -> Entry {
        Entry::of_membership(self.set.is_in_cover(v))
    }

    fn drain_touched(&mut self, touched: &mut Vec<Vertex>) {
        self.moves.collect(&mut self.set);
        self.moves.touched.drain_into(touched);
    }

    fn fork(&self) -> Box<dyn LiveSolution> {
        Box::new(self.clone())
    }
}
