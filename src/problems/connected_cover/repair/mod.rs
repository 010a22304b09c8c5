//! A connected cover and its bound, kept current under edits.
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
use self::components::{Components, NeedsRebuild};
pub(super) use self::improve::drop_needless_connectors;
use self::moves::Moves;
use super::pins::{Restricted, check_reachable, make_valid};
use super::solver::ConnectedCoverSolver;
use super::swaps::Swaps;
use crate::algo::graph_size;
use crate::classes::Distance;
use crate::control::Meter;
use crate::engine::driver::Outcome;
use crate::engine::repair::tuning::{CHAIN_WORK, WORK_PER_EDIT};
use crate::engine::repair::{self, Live, RepairSteps, Repairable, Round};
use crate::engine::{Entry, Infeasible, Repair, WorkAccount};
use crate::graph::{Adjacency, Edit, Graph, Pin, Snapshot, Vertex, Weight, Worklist};
use crate::problems::cover::carried::Carried;
use crate::problems::cover::dynamic_set::DynamicIndependentSet;
use crate::problems::{Problem, Task};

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
    has_pins: bool,
    /// Saved up for [`drop_needless_connectors`].
    pass_work: WorkAccount,
    /// The vertices of this repair's edits.
    edited: Vec<Vertex>,
}

impl LiveConnectedCover {
    /// `representatives` are those of the snapshot's graph.
    pub fn new(
        snapshot: &Snapshot,
        restricted: &Restricted,
        representatives: &[Vertex],
        task: &Task,
        outcome: Outcome<ConnectedCoverSolver>,
    ) -> Live<Self> {
        let Outcome { best, evidence, prover } = outcome;
        let evidence = evidence.expect("nothing stops the preparation");
        let (graph, slot) = (&snapshot.csr, |v: Vertex| snapshot.slots[v as usize]);
        let mut set = DynamicIndependentSet::with_weights(
            graph,
            restricted.graph.weights(),
            &best.independent.set,
        );
        set.move_to_slots(snapshot);
        snapshot.pins.of(PROBLEM).keys().for_each(|&v| set.set_pinned(slot(v), true));
        restricted.pins.keys().for_each(|&v| set.waiting.push(slot(v)));
        let isolated = graph.vertices().filter(|&v| graph.degree(v) == 0).map(slot);
        let cover = LiveConnectedCover {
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
            has_pins: !snapshot.pins.of(PROBLEM).is_empty(),
            pass_work: WorkAccount::empty(graph_size(graph)),
            edited: Vec::new(),
        };
        Live::new(cover, prover, snapshot, task.keeps_its_start())
    }

    /// Makes the cover valid in each component, and returns how many components have an edge.
    fn restore(&mut self, graph: &Graph, round: &Round) -> Result<usize, Infeasible> {
        let mut repinned = Vec::new();
        self.repinned.drain_into(&mut repinned);
        repinned.retain(|&v| graph.contains(v));
        for &v in &repinned {
            self.set.set_pinned(v, graph.pins.of(PROBLEM).contains_key(&v));
            graph.neighbors(v).chain([v]).for_each(|u| self.set.waiting.push(u));
        }
        let local = self.components.take().and_then(|mut components| {
            self.restore_locally(graph, &mut components, &repinned, round).ok().map(|()| components)
        });
        let components = local.map_or_else(|| self.rebuild(graph, round), Ok)?;
        Ok(self.components.insert(components).count())
    }

    fn restore_locally(
        &mut self,
        graph: &Graph,
        components: &mut Components,
        repinned: &[Vertex],
        round: &Round,
    ) -> Result<(), NeedsRebuild> {
        for &v in repinned {
            match graph.pins.of(PROBLEM).get(&v) {
                Some(Pin::In) => self.set.commit_side(graph, v, false),
                Some(_) => components.record_leaving(graph, &mut self.set, v),
                None => {}
            }
        }
        let test_work = match round.mode {
            Repair::Stable => u64::MAX,
            _ => tuning::CUT_TEST_WORK * round.effort.pow(2),
        };
        let (connectivity, meter) = (&mut self.swaps.connectivity, &mut round.meter(u64::MAX));
        components.repair(graph, &mut self.set, connectivity, test_work, meter)
    }

    /// Makes the last valid cover valid again, and labels the components, in one pass over the graph.
    fn rebuild(&mut self, graph: &Graph, round: &Round) -> Result<Components, Infeasible> {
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
        let valid =
            make_valid(&restricted.graph, &restricted.pins, last, &unknown, false, round.control);
        self.set.commit_sides(graph, &slots, &valid.set);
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
        self.has_pins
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

    fn needs_pass(&self) -> bool {
        self.priced.has_price() && self.pass_work.is_full()
    }
}

impl RepairSteps<Graph> for LiveConnectedCover {
    fn make_valid(&mut self, graph: &Graph, round: &Round) -> Result<repair::Moves, Infeasible> {
        self.has_pins = !graph.pins.of(PROBLEM).is_empty();
        let components = self.restore(graph, round)?;
        let mut edited = Vec::new();
        self.set.waiting.drain_into(&mut edited);
        edited.retain(|&v| graph.contains(v));
        if round.mode == Repair::Stable && (self.per_component || components <= 1) {
            edited.extend(self.moves.take_back(graph, &mut self.set, &mut self.swaps, round));
        }
        self.settle_isolated(graph, &edited, round.mode);
        edited.iter().for_each(|&v| self.priced.reweigh(graph, v, self.is_required(graph, v)));
        self.edited = edited;
        self.check_one_piece(components).map(|()| repair::Moves::Final)
    }

    fn improve(&mut self, graph: &Graph, round: &Round, allowance: &mut Meter) {
        // A test that is cut short wastes its work, so `quick` makes fewer tests and not shorter ones.
        let reach = tuning::RELEASE_TEST_WORK * self.work_factor(Repair::Best);
        for &v in self.edited.iter().filter(|_| round.mode != Repair::Stable && round.edits > 0) {
            improve::improve_around(graph, &mut self.set, &mut self.swaps, v, reach, allowance);
        }
        if self.needs_pass() {
            self.pass_work = WorkAccount::empty(graph_size(graph));
            if round.mode == Repair::Best {
                drop_needless_connectors(graph, &mut self.set);
            }
        }
        self.priced.repair(graph, &self.set, round, CHAIN_WORK * self.work_factor(round.mode));
    }

    fn conclude(&mut self, graph: &Graph, _: &mut Distance, _: &mut Meter) {
        self.moves.accept(&mut self.set);
        let components = self.components.as_ref().expect("a valid cover has them").count();
        let pieces = components + self.isolated_members.len();
        self.carried = self.carried.with_bound(self.priced.bound(graph, pieces));
        self.cover_size = graph.vertex_count() as Weight - self.set.weight();
    }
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

impl Repairable for LiveConnectedCover {
    fn record_edit(&mut self, edit: &Edit, is_large_batch: bool) {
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
        self.pass_work.deposit(WORK_PER_EDIT);
        self.components.take_if(|_| is_large_batch);
        self.components.iter_mut().for_each(|components| components.record_edit(edit));
    }

    /// Where the bound has a price, most long tests of connectivity fail.
    fn gains_from_more_work(&self) -> bool {
        !self.priced.has_price()
    }

    fn needs_whole_pass(&self) -> bool {
        self.components.is_none() || self.needs_pass()
    }

    fn settled_gap(&self) -> Option<Weight> {
        Some(self.carried.target - self.carried.bound)
    }

    fn has_pins(&self) -> bool {
        self.has_pins
    }

    fn value_and_bound(&self) -> (Weight, Weight) {
        (self.cover_size, self.carried.bound)
    }

    fn entry(&self, v: Vertex) -> Entry {
        Entry::of_membership(self.set.is_in_cover(v))
    }

    fn drain_touched(&mut self, touched: &mut Vec<Vertex>) {
        self.moves.collect(&mut self.set);
        self.moves.touched.drain_into(touched);
    }
}
