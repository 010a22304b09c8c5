//! A plan between requests.
//!
//! An assignment that omits nothing and has no clash follows the usual edits by itself: a conflict
//! or an overfull colour is mended by one move to a free colour, and a new vertex takes one. No
//! plan has fewer moves or a lower value. After any other edit, and for any other plan, a full
//! solve goes on from the last result.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::tuning::MAX_BACKLOG;
use crate::engine::{Entry, LiveSolution, NO_COLOR, Repair, RepairTask, Repaired, Summary};
use crate::graph::{Adjacency, Color, Edit, Graph, Pin, Snapshot, Vertex, Weight, Worklist};
use crate::problems::{Palette, Problem};

#[derive(Clone)]
pub struct LivePlan {
    /// By slot.
    colors: Vec<u32>,
    summary: Summary,
    is_settled: bool,
    /// For a plan that follows edits.
    complete: Option<Complete>,
    /// The edits since the last repair; `None` after one that it cannot follow.
    edits: Option<Vec<Edit>>,
    touched: Worklist,
}

#[derive(Clone)]
struct Complete {
    palette: Palette,
    capacities: Arc<[Weight]>,
    loads: Vec<Weight>,
    balances: bool,
    /// The slots that a pin ties to another vertex.
    tied: Arc<FixedBitSet>,
}

impl LivePlan {
    /// `colors` are by the snapshot's vertices.
    pub fn new(snapshot: &Snapshot, colors: &[u32], summary: Summary, is_settled: bool) -> Self {
        let mut by_slot = vec![NO_COLOR; snapshot.slot_count()];
        snapshot
            .slots
            .iter()
            .zip(colors)
            .for_each(|(&slot, &color)| by_slot[slot as usize] = color);
        let (edits, touched) = (Some(Vec::new()), Worklist::default());
        LivePlan { colors: by_slot, summary, is_settled, complete: None, edits, touched }
    }

    /// Lets an assignment follow edits, if it is complete.
    pub fn following(
        mut self,
        snapshot: &Snapshot,
        palette: &Palette,
        capacities: &[Weight],
        balances: bool,
    ) -> Self {
        let (graph, color) =
            (&snapshot.csr, |v: Vertex| self.colors[snapshot.slots[v as usize] as usize]);
        if graph.vertices().any(|v| color(v) == NO_COLOR)
            || graph.edges().any(|(u, v)| color(u) == color(v))
        {
            return self;
        }
        let mut loads = vec![0; capacities.len()];
        graph.vertices().for_each(|v| loads[color(v) as usize] += graph.weight(v));
        let mut tied = FixedBitSet::with_capacity(self.colors.len());
        for (_, v, rules) in snapshot.pins.rules() {
            for other in rules.vertices().filter_map(|name| snapshot.names.find(name)) {
                tied.extend([other as usize, snapshot.slots[v as usize] as usize]);
            }
        }
        let (palette, capacities, tied) = (palette.clone(), capacities.into(), tied.into());
        self.complete = Some(Complete { palette, capacities, loads, balances, tied });
        self
    }

    /// `None` if it finds no way, or none that surely has the fewest moves.
    fn mend(&mut self, graph: &Graph, edits: &[Edit]) -> Option<()> {
        // A vertex that was removed and added again would count as moved.
        let has = |is_kind: fn(&Edit) -> bool| edits.iter().any(is_kind);
        if has(|it| matches!(it, Edit::VertexRemoved { .. }))
            && has(|it| matches!(it, Edit::VertexAdded { .. }))
        {
            return None;
        }
        // Conflicts that share no vertex take a move each.
        let mut counted: Vec<Vertex> = Vec::new();
        for edit in edits {
            if let Edit::EdgeAdded { u, v, .. } = *edit
                && self.color(u) == self.color(v)
                && self.color(u) != NO_COLOR
                && graph.has_edge(u, v)
            {
                let mut ends = [u, v];
                // The heavier end relieves its colour the more, should that be overfull too.
                ends.sort_by_key(|&end| std::cmp::Reverse(graph.weight(end)));
                // A clash that costs nothing may need no move.
                if graph.groups().cost(u, v) == 0.0
                    || ends.iter().any(|end| counted.contains(end))
                    || !ends.iter().any(|&end| self.relocate(graph, end))
                {
                    return None;
                }
                counted.extend(ends);
            }
        }
        for edit in edits {
            if let Edit::WeightSet { v, .. } = *edit
                && self.is_overfull(self.color(v))
            {
                let old = self.color(v);
                (counted.is_empty() && self.relocate(graph, v) && !self.is_overfull(old))
                    .then(|| counted.push(v))?;
            }
        }
        let is_placed = |edit: &Edit| match *edit {
            Edit::VertexAdded { v, .. } if graph.contains(v) && self.color(v) == NO_COLOR => {
                self.relocate(graph, v)
            }
            _ => true,
        };
        edits.iter().all(is_placed).then_some(())?;
        // A vertex that has moved may have left an overfull colour that no edit points to any more.
        let count = self.complete.as_ref()?.loads.len() as u32;
        (counted.is_empty() || !(0..count).any(|color| self.is_overfull(color))).then_some(())
    }

    fn color(&self, v: Vertex) -> u32 {
        self.colors.get(v as usize).copied().unwrap_or(NO_COLOR)
    }

    fn is_overfull(&self, color: u32) -> bool {
        let is_over =
            |it: &Complete| it.loads.get(color as usize) > it.capacities.get(color as usize);
        self.complete.as_ref().is_some_and(is_over)
    }

    /// Moves `v` to the free colour that has the most room, if there is one.
    fn relocate(&mut self, graph: &Graph, v: Vertex) -> bool {
        let Some(complete) = self.complete.as_ref().filter(|it| !it.tied.contains(v as usize))
        else {
            return false;
        };
        let rules = graph.pins.of(Problem::Assignment).get(&v).and_then(Pin::rules);
        let only = rules.and_then(|rules| rules.only.as_ref());
        let mut is_free = vec![only.is_none(); complete.loads.len()];
        let number = |color: &Color| complete.palette.find(color).ok();
        only.into_iter()
            .flatten()
            .filter_map(number)
            .for_each(|color| is_free[color as usize] = true);
        let avoided = rules.iter().flat_map(|rules| &rules.avoid).filter_map(number);
        for color in graph.neighbors(v).chain([v]).map(|u| self.color(u)).chain(avoided) {
            is_free.get_mut(color as usize).into_iter().for_each(|is_free| *is_free = false);
        }
        let room = |color: usize| {
            complete.capacities[color].checked_sub(complete.loads[color] + graph.weight(v))
        };
        let open = (0..is_free.len())
            .rev()
            .filter(|&color| is_free[color])
            .filter_map(|color| Some((room(color)?, color)));
        let chosen = open
            .max_by_key(|&(room, _)| room)
            .filter(|_| rules.is_none_or(|rules| rules.color.is_none()));
        chosen.inspect(|&(_, color)| self.set(v, color as u32, graph.weight(v))).is_some()
    }

    fn set(&mut self, v: Vertex, color: u32, weight: Weight) {
        self.colors.resize(self.colors.len().max(v as usize + 1), NO_COLOR);
        let old = std::mem::replace(&mut self.colors[v as usize], color);
        self.shift_load(old, weight, 0);
        self.shift_load(color, 0, weight);
        self.touched.push(v);
    }

    fn shift_load(&mut self, color: u32, less: Weight, more: Weight) {
        if let Some(load) = self.complete.as_mut().and_then(|it| it.loads.get_mut(color as usize)) {
            *load = (*load - less).saturating_add(more);
        }
    }
}

impl LiveSolution for LivePlan {
    fn follows_edits(&self) -> bool {
        self.complete.is_some()
    }

    fn is_settled(&self) -> bool {
        self.is_settled
    }

    fn loads(&self) -> Option<&[Weight]> {
        self.complete.as_ref().map(|complete| &complete.loads[..])
    }

    fn record_edit(&mut self, edit: &Edit) {
        let is_followed = !matches!(edit, Edit::PinSet { .. } | Edit::Rescaled);
        self.edits.take_if(|edits| !is_followed || edits.len() == MAX_BACKLOG);
        let Some(edits) = &mut self.edits else { return };
        edits.push(edit.clone());
        match *edit {
            Edit::WeightSet { v, old, new } => self.shift_load(self.color(v), old, new),
            Edit::VertexRemoved { v, weight, .. } => self.set(v, NO_COLOR, weight),
            _ => {}
        }
        self.is_settled &= self.complete.as_ref().is_some_and(|complete| !complete.balances);
    }

    fn backlog(&self) -> usize {
        self.edits.as_ref().map_or(0, Vec::len)
    }

    fn repair(&mut self, graph: &Graph, task: RepairTask) -> Repaired {
        let mended = self
            .edits
            .take()
            .and_then(|edits| edits.is_empty().then_some(()).or_else(|| self.mend(graph, &edits)));
        self.edits = mended.map(|()| Vec::new());
        match task.mode {
            _ if mended.is_none() => Repaired::Lost,
            _ if self.complete.is_none() => Repaired::NeedsSolve,
            Repair::Best if !self.is_settled => Repaired::NeedsSolve,
            _ => Repaired::Proved,
        }
    }

    /// A plan that is lost is worse than any other.
    fn summary(&self) -> Summary {
        let value = if self.edits.is_some() { self.summary.value } else { Weight::MAX };
        Summary { value, ..self.summary.clone() }
    }

    fn entry(&self, v: Vertex) -> Entry {
        Some(self.color(v)).filter(|&color| color != NO_COLOR).map_or(Entry::Absent, Entry::Color)
    }

    fn drain_touched(&mut self, touched: &mut Vec<Vertex>) {
        self.touched.drain_into(touched);
    }

    fn fork(&self) -> Box<dyn LiveSolution> {
        Box::new(self.clone())
    }
}
