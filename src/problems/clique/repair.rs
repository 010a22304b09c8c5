//! A clique that follows its graph through edits.
//!
//! A clique that the bound does not allow for must hold a *seed*: a new edge, or a vertex that is
//! new, heavier or no longer pinned out. So a search among the common neighbours of each seed keeps
//! the bound true, and an optimal clique optimal.
//!
//! An edit that breaks the clique is different, as the next best may be anywhere. That calls for a
//! full solve under `best`. In any mode it starts a *sweep*, which searches around one vertex after
//! another, a little at each edit.

use fixedbitset::FixedBitSet;

use super::fewest_moves::clique_subset;
use super::pins::{check_adjacent, pinned_in};
use super::solver::CliqueCandidate;
use super::{Clique, weight_of};
use crate::algo::clique::{Searched, Subgraph};
use crate::algo::tuning::LOOK_UP_WORK;
use crate::classes::Distance;
use crate::control::Meter;
use crate::engine::guarantee_prover::GuaranteeProver;
use crate::engine::repair::{Live, Moves, RepairSteps, Repairable, Round};
use crate::engine::tuning::LONG_SEARCH_WORK;
use crate::engine::{Entry, Infeasible, Repair};
use crate::graph::{Adjacency, Edit, Graph, Pin, Snapshot, Vertex, Weight, Worklist};
use crate::problems::{Problem, Task};

/// The bound after an edit that could have raised the optimum by any amount.
const UNKNOWN: Weight = Weight::MAX;

#[derive(Clone)]
pub struct LiveClique {
    clique: Clique,
    is_member: FixedBitSet,
    pinned_in: Vec<Vertex>,
    /// No clique without a seed is heavier.
    bound: Weight,
    total_weight: Weight,
    /// The value of the last full solve, and whether a full solve would be content with it.
    solved_value: Weight,
    is_proof_expected: bool,
    /// Each has two ends, or one vertex twice.
    seeds: Vec<[Vertex; 2]>,
    /// Whether a pin has changed, or a member has gone or has lost an edge to another.
    is_unchecked: bool,
    /// The members that have lost such an edge.
    clashing: Worklist,
    /// After a loss, the vertices to search around first.
    nearby: Worklist,
    sweep: Option<Sweep>,
    touched: Worklist,
    subgraph: Subgraph,
}

#[derive(Clone, Copy, Default)]
struct Sweep {
    next: Vertex,
    /// No clique without a seed is heavier, if its first free vertex comes before `next`.
    bound: Weight,
}

impl LiveClique {
    pub fn new(
        snapshot: &Snapshot,
        best: &CliqueCandidate,
        prover: GuaranteeProver,
        task: &Task,
    ) -> Live<Self> {
        let slots =
            |own: &[Vertex]| Vec::from_iter(own.iter().map(|&v| snapshot.slots[v as usize]));
        let (members, weight) = (slots(&best.clique.members), best.clique.weight);
        let live = LiveClique {
            is_member: members.iter().map(|&v| v as usize).collect(),
            clique: Clique { members, weight },
            pinned_in: slots(&pinned_in(snapshot.pins.of(Problem::Clique))),
            bound: best.bound,
            total_weight: snapshot.csr.total_weight(),
            solved_value: weight,
            is_proof_expected: weight == best.bound || task.keeps_its_start(),
            seeds: Vec::new(),
            is_unchecked: false,
            clashing: Worklist::default(),
            nearby: Worklist::default(),
            sweep: None,
            touched: Worklist::default(),
            subgraph: Subgraph::default(),
        };
        Live::new(live, prover, snapshot, task.keeps_its_start())
    }

    fn has(&self, v: Vertex) -> bool {
        self.is_member.contains(v as usize)
    }

    fn set_members(&mut self, graph: &Graph, members: Vec<Vertex>) {
        self.is_member.grow(graph.slot_count());
        for (vertices, is_in) in [(&self.clique.members, false), (&members, true)] {
            for &v in vertices {
                self.is_member.set(v as usize, is_in);
                self.touched.push(v);
            }
        }
        self.clique = Clique::new(graph, members);
    }

    /// Whether `v` is not pinned, and is adjacent to all that are pinned in.
    fn is_free(&self, graph: &Graph, v: Vertex) -> bool {
        self.pinned_in.iter().all(|&pinned| graph.has_edge(pinned, v))
            && !graph.pins.of(Problem::Clique).contains_key(&v)
    }

    /// The seed's vertices that are not pinned in, unless no clique can hold it.
    fn free_ends(&self, graph: &Graph, [u, v]: [Vertex; 2]) -> Option<Vec<Vertex>> {
        let mut ends = if u == v { vec![u] } else { vec![u, v] };
        ends.retain(|end| !self.pinned_in.contains(end));
        let exists = if u == v { graph.contains(u) } else { graph.has_edge(u, v) };
        (exists && ends.iter().all(|&end| self.is_free(graph, end))).then_some(ends)
    }

    /// Extends the bound to the cliques that hold the free `ends` of a seed, which a search has shown
    /// to weigh at most `searched`. Without one of the ends, such a clique was allowed for already.
    fn allow_for(&mut self, graph: &Graph, ends: &[Vertex], searched: Weight) {
        let lightest = ends.iter().map(|&end| graph.weight(end)).min().unwrap_or(UNKNOWN);
        let own = searched.min(self.bound.saturating_add(lightest));
        self.bound = self.bound.max(own);
        self.sweep.iter_mut().for_each(|sweep| sweep.bound = sweep.bound.max(own));
    }

    /// Searches the cliques of the pins, the free vertices `ends`, and slots from `first` on. Takes a
    /// heavier one unless the repair is stable, and returns a weight that none exceeds.
    fn search(
        &mut self,
        graph: &Graph,
        ends: &[Vertex],
        first: Vertex,
        round: &Round,
        meter: &mut Meter,
    ) -> Weight {
        let mut base = [ends, &self.pinned_in].concat();
        base.sort_by_key(|&v| graph.degree(v));
        let (weight, threshold) = (weight_of(graph, &base), self.clique.weight);
        let Searched { heavier, bound } = meter.lend(round.effort * LONG_SEARCH_WORK, |meter| {
            let unsearched = |bound| Searched { heavier: None, bound };
            let reading = graph.degree(base[0]) * (1 + LOOK_UP_WORK * (base.len() - 1));
            if reading as u64 >= meter.left() || !meter.spend(LOOK_UP_WORK + reading) {
                return unsearched(UNKNOWN);
            }
            let pins = graph.pins.of(Problem::Clique);
            let fits = |&v: &Vertex| {
                v >= first
                    && base[1..].iter().all(|&u| graph.has_edge(u, v))
                    && !pins.contains_key(&v)
            };
            let mut candidates = Vec::from_iter(graph.neighbors(base[0]).filter(fits));
            let all = weight + weight_of(graph, &candidates);
            if all <= threshold {
                return unsearched(all);
            }
            candidates.sort_by_key(|&v| (std::cmp::Reverse(graph.degree(v)), v));
            match self.subgraph.load(graph, candidates, |v| graph.weight(v), meter) {
                Ok(()) => self.subgraph.extend(&base, weight, threshold, u64::MAX, meter),
                Err(_) => unsearched(all),
            }
        });
        if let Some(members) = heavier.filter(|_| round.mode != Repair::Stable) {
            self.set_members(graph, members);
        }
        bound.max(threshold)
    }

    fn go_on_sweeping(&mut self, graph: &Graph, round: &Round, meter: &mut Meter) {
        while let Some(Sweep { next, mut bound }) = self.sweep.filter(|_| meter.spend(LOOK_UP_WORK))
        {
            if next as usize >= graph.slot_count() || self.clique.weight >= self.bound {
                self.bound = self.bound.min(bound.max(self.clique.weight));
                self.sweep = None;
                return;
            }
            if graph.contains(next) && self.is_free(graph, next) {
                bound = bound.max(self.search(graph, &[next], next, round, meter));
            }
            self.sweep = Some(Sweep { next: next + 1, bound });
        }
    }

    fn lose_bound(&mut self) {
        (self.bound, self.sweep) = (UNKNOWN, Some(Sweep::default()));
        self.seeds.clear();
    }
}

impl RepairSteps<Graph> for LiveClique {
    fn make_valid(&mut self, graph: &Graph, round: &Round) -> Result<Moves, Infeasible> {
        let before = self.clique.weight;
        if self.is_unchecked {
            check_adjacent(graph, &self.pinned_in)?;
            let old = self.clique.members.clone();
            let mut members = old.clone();
            members.retain(|&v| self.has(v) && self.is_free(graph, v));
            let mut clashing = Vec::new();
            self.clashing.drain_into(&mut clashing);
            clashing.retain(|&v| self.has(v) && self.is_free(graph, v));
            members.retain(|v| !clashing.contains(v));
            members.extend(clique_subset(graph, &clashing, round.control));
            members.extend(&self.pinned_in);
            old.into_iter().chain(members.clone()).for_each(|v| self.nearby.push(v));
            self.set_members(graph, members);
        }
        self.clique.weight = weight_of(graph, &self.clique.members);
        // A new pin also changes which vertex of a clique is its first free one.
        if std::mem::take(&mut self.is_unchecked) || self.clique.weight < before {
            self.sweep = Some(Sweep::default());
        }
        Ok(Moves::Final)
    }

    fn improve(&mut self, graph: &Graph, round: &Round, meter: &mut Meter) {
        while let Some(seed) = self.seeds.pop_if(|_| meter.spend(LOOK_UP_WORK)) {
            if let Some(ends) = self.free_ends(graph, seed) {
                let searched = self.search(graph, &ends, 0, round, meter);
                self.allow_for(graph, &ends, searched);
            }
        }
        if !self.pinned_in.is_empty() && self.clique.weight < self.bound && !meter.exhausted() {
            self.bound = self.bound.min(self.search(graph, &[], 0, round, meter));
        }
        while round.mode != Repair::Stable
            && self.clique.weight < self.bound
            && !meter.exhausted()
            && let Some(v) = self.nearby.pop()
        {
            if graph.contains(v) && self.is_free(graph, v) {
                self.search(graph, &[v], 0, round, meter);
            }
        }
        self.go_on_sweeping(graph, round, meter);
    }

    fn conclude(&mut self, graph: &Graph, _: &mut Distance, _: &mut Meter) {
        while let Some(seed) = self.seeds.pop() {
            if let Some(ends) = self.free_ends(graph, seed) {
                self.allow_for(graph, &ends, UNKNOWN);
            }
        }
        self.total_weight = graph.total_weight();
    }
}

impl Repairable for LiveClique {
    fn record_edit(&mut self, edit: &Edit, is_large_batch: bool) {
        match *edit {
            Edit::EdgeAdded { u, v, .. } => self.seeds.push([u, v]),
            Edit::VertexAdded { v, .. } => self.seeds.push([v, v]),
            Edit::WeightSet { v, old, new } => self.seeds.extend((new > old).then_some([v, v])),
            Edit::EdgeRemoved { u, v, .. } if self.has(u) && self.has(v) => {
                self.is_unchecked = true;
                self.clashing.push(u);
                self.clashing.push(v);
            }
            Edit::VertexRemoved { v, .. } if self.has(v) => {
                self.is_unchecked = true;
                self.is_member.remove(v as usize);
            }
            Edit::EdgeRemoved { .. } | Edit::VertexRemoved { .. } => {}
            Edit::PinSet { v, ref old, ref new, .. } => {
                self.is_unchecked |= self.has(v) || *new == Some(Pin::In);
                self.pinned_in.retain(|&pinned| pinned != v);
                self.pinned_in.extend((*new == Some(Pin::In)).then_some(v));
                match old {
                    Some(Pin::In) => self.lose_bound(),
                    Some(_) => self.seeds.push([v, v]),
                    None => {}
                }
            }
            Edit::Rescaled => self.lose_bound(),
        }
        if is_large_batch && !self.seeds.is_empty() {
            self.lose_bound();
        }
    }

    fn gains_from_more_work(&self) -> bool {
        true
    }

    fn value_and_bound(&self) -> (Weight, Weight) {
        (self.clique.weight, self.bound.min(self.total_weight))
    }

    fn entry(&self, v: Vertex) -> Entry {
        Entry::of_membership(self.has(v))
    }

    fn drain_touched(&mut self, touched: &mut Vec<Vertex>) {
        self.touched.drain_into(touched);
    }

    fn has_lost_ground(&self, mode: Repair) -> bool {
        let (value, bound) = self.value_and_bound();
        let is_behind = self.is_proof_expected || value < self.solved_value;
        value < bound && (self.bound == UNKNOWN || mode == Repair::Best && is_behind)
    }

    fn acts_through_pin(&self, edit: &Edit) -> bool {
        let (Edit::EdgeAdded { u, v, .. } | Edit::EdgeRemoved { u, v, .. }) = edit else {
            return false;
        };
        self.pinned_in.contains(u) || self.pinned_in.contains(v)
    }
}
