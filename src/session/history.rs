//! The results given out for one problem, kept as the steps between them, from which deltas come.
//!
//! Steps are in terms of names, not slots, so a slot that passes to another vertex confuses nothing.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::changes::{Changes, Item, Record, cancel_out};
use super::start::{self, GONE_COLOR, NamedStart};
use crate::graph::{Adjacency, Names, Snapshot, Vertex};
use crate::problems::{Entry, Given, LiveSolution, NO_COLOR, Problem, ProblemOptions, Solution};

/// How many results a delta can be asked from.
const MAX_RESULTS: usize = 1024;

/// The steps together hold at most this many changes, plus four for each vertex.
const BASE_CHANGES: usize = 1 << 14;

#[derive(Clone, Default)]
pub struct History {
    /// The last result, by slot.
    last: Vec<Option<Record>>,
    /// Whether `last` is a solution of the graph as it is now.
    pub is_current: bool,
    /// Whether any result had a triangle, which is recorded at only one of its corners.
    has_triangles: bool,
    /// The slots where the cached solution may differ from `last`; `None` if that could be any.
    dirty: Option<FxHashSet<Vertex>>,
    /// Each result's id and what changed since the one before, oldest first.
    steps: VecDeque<(String, Changes)>,
    change_count: usize,
    /// What changed since the watcher was last notified. Apart from `steps`, so it is never forgotten.
    unsent: Option<Changes>,
    /// The value of the last result, unless that was not given out here.
    pub last_value: Option<f64>,
    /// The result whose colours have had other numbers since, so that no delta leads from it.
    renumbered: Option<String>,
}

/// The id of a result that was not given out here, which no client has.
const RESTORED: &str = "restored";

impl History {
    /// A history whose only result is `given`.
    pub fn of(snapshot: &Snapshot, given: &Given) -> History {
        let mut history = History::default();
        history.record_other(RESTORED.into(), snapshot, &given.solution);
        for &v in &given.unknown {
            history.last[snapshot.slots[v as usize] as usize] = None;
        }
        // It has not been checked against the graph.
        history.is_current = false;
        history
    }

    /// A history of only the last result.
    pub fn of_last(&self) -> History {
        let mut history = History::default();
        history.go_on_to(self);
        history
    }

    /// Records the last result of `other`, if it has one, which may be of any graph.
    pub fn go_on_to(&mut self, other: &History) {
        self.mark_all_dirty();
        if !other.is_empty() {
            let slots = 0..self.last.len().max(other.last.len());
            let records = slots.map(|slot| (slot, other.last.get(slot).cloned().flatten()));
            self.record(RESTORED.into(), records);
        }
        (self.is_current, self.last_value) = (other.is_current, other.last_value);
    }

    /// The same results, as the ones to go on from when the options change. A colour keeps its name.
    pub fn under(&self, old: &ProblemOptions, new: &ProblemOptions) -> History {
        let last_value = self.last_value.filter(|_| old.overflow == new.overflow);
        let mut history =
            History { is_current: false, dirty: None, unsent: None, last_value, ..self.clone() };
        let palettes = old.colors.as_ref().zip(new.colors.as_ref());
        let numbers = palettes.map(|(old, new)| old.renumbering(new)).unwrap_or_default();
        if let Some((id, _)) = self.steps.back().filter(|_| !numbers.is_empty()) {
            for record in history.last.iter_mut().flatten() {
                if let Record::Listed(Item::Colored(_, color)) = record {
                    *color = numbers.get(color).map_or(*color, |new| new.unwrap_or(GONE_COLOR));
                }
            }
            (history.steps, history.change_count) = ([(id.clone(), Changes::new())].into(), 0);
            history.renumbered = Some(id.clone());
        }
        history
    }

    pub fn has_delta_from(&self, id: &str) -> bool {
        self.renumbered.as_deref() != Some(id)
    }

    /// The last result, as a user's start.
    pub fn as_start(&self, problem: Problem) -> NamedStart {
        let unlisted = self.last.iter().flatten().filter(|record| record.item().is_none());
        let omitted =
            problem.may_omit().then(|| unlisted.map(|record| record.vertex().clone()).collect());
        NamedStart { items: self.to_items(), omitted }
    }

    /// Records `live` as the result `id`, at a cost that follows what changed.
    pub fn record_live(&mut self, id: String, live: &mut dyn LiveSolution, names: &Names) {
        self.mark_touched_dirty(live);
        let entry = |v| if names.get(v).is_some() { live.entry(v) } else { Entry::Absent };
        let first_corner = |v| match entry(v) {
            Entry::Triangle([first, ..]) if first != v => Some(first),
            _ => None,
        };
        let slots: Vec<Vertex> = match self.dirty.replace(FxHashSet::default()) {
            Some(dirty) => {
                dirty.iter().copied().chain(dirty.iter().filter_map(|&v| first_corner(v))).collect()
            }
            None => (0..names.slot_count().max(self.last.len()) as Vertex).collect(),
        };
        let name = |v| names.get(v).expect("a solution holds only slots in use").clone();
        let record = |v| {
            let own = names.get(v)?.clone();
            Some(match entry(v) {
                Entry::Member => Record::Listed(Item::Vertex(own)),
                Entry::Color(color) => Record::Listed(Item::Colored(own, color)),
                Entry::Triangle(corners) if corners[0] == v => {
                    Record::Listed(Item::Triangle(Arc::new(corners.map(name))))
                }
                Entry::Triangle(_) | Entry::Absent => Record::Unlisted(own),
            })
        };
        self.record(id, slots.into_iter().map(|v| (v as usize, record(v))));
    }

    /// Records a solution other than the cached one, of any version, as the result `id`.
    pub fn record_other(&mut self, id: String, snapshot: &Snapshot, solution: &Solution) {
        let slots = 0..snapshot.slot_count().max(self.last.len()) as Vertex;
        let mut records: Vec<Option<Record>> =
            slots.map(|slot| snapshot.names.get(slot).cloned().map(Record::Unlisted)).collect();
        for (v, item) in items_of(snapshot, solution) {
            records[snapshot.slots[v as usize] as usize] = Some(Record::Listed(item));
        }
        self.mark_all_dirty();
        self.record(id, records.into_iter().enumerate());
    }

    /// The first result's `records` are those of all slots, in order.
    fn record(&mut self, id: String, records: impl Iterator<Item = (usize, Option<Record>)>) {
        self.is_current = true;
        let mut changes = Changes::new();
        let records = records.inspect(|(_, record)| {
            self.has_triangles |= matches!(record, Some(Record::Listed(Item::Triangle(_))));
        });
        // Nothing comes before the first result, so nobody can ask for the step to it.
        if self.steps.is_empty() {
            self.last = records.map(|(_, record)| record).collect();
        } else {
            for (slot, record) in records {
                self.last.resize(self.last.len().max(slot + 1), None);
                if self.last[slot] != record {
                    changes.extend(self.last[slot].take().map(|old| (old, -1)));
                    changes.extend(record.clone().map(|new| (new, 1)));
                    self.last[slot] = record;
                }
            }
        }
        let max_changes = BASE_CHANGES + 4 * self.last.len();
        if let Some(unsent) = &mut self.unsent {
            unsent.extend(changes.iter().cloned());
            if unsent.len() > max_changes {
                cancel_out(unsent);
            }
        }
        self.change_count += changes.len();
        self.steps.push_back((id, changes));
        while self.steps.len() > MAX_RESULTS || self.change_count > max_changes {
            self.steps.pop_front();
            self.change_count -= std::mem::take(&mut self.steps[0].1).len();
        }
    }

    pub fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    /// What the last result says of the vertex in `slot`. A triangle's corner is a `Member`.
    pub fn entry(&self, slot: Vertex) -> Entry {
        match self.last.get(slot as usize).and_then(Option::as_ref) {
            Some(Record::Listed(Item::Colored(_, color))) => Entry::Color(*color),
            Some(Record::Listed(_)) => Entry::Member,
            Some(Record::Unlisted(name)) if self.has_triangles => {
                Entry::of_membership(self.items().any(|item| item.vertices().contains(name)))
            }
            _ => Entry::Absent,
        }
    }

    /// The last result in full.
    pub fn items(&self) -> impl Iterator<Item = &Item> + Clone {
        self.last.iter().flatten().filter_map(Record::item)
    }

    /// The same, as a list.
    pub fn to_items(&self) -> Vec<Item> {
        let mut items = Vec::with_capacity(self.last.len());
        items.extend(self.items().cloned());
        items
    }

    /// The last result, as a solution to start from on `snapshot`, which may be of any version.
    pub fn as_given(&self, problem: Problem, snapshot: &Snapshot) -> Given {
        let mut is_new = vec![true; snapshot.csr.vertex_count()];
        for v in self.last.iter().flatten().filter_map(|record| snapshot.find(record.vertex())) {
            is_new[v as usize] = false;
        }
        start::given(self.items(), problem, snapshot, |v| is_new[v as usize])
    }

    /// What changed from the result `id` to the last one, unless `id` is forgotten.
    pub fn changes_since(&self, id: &str) -> Option<Changes> {
        Some(self.steps_since(id)?.flatten().cloned().collect())
    }

    /// What changed from the last result but one, if there was one.
    pub fn last_changes(&self) -> Option<Changes> {
        self.steps.iter().skip(1).next_back().map(|(_, changes)| changes.clone())
    }

    fn steps_since(&self, id: &str) -> Option<impl Iterator<Item = &Changes>> {
        let position = self.steps.iter().rposition(|(known, _)| known == id)?;
        Some(self.steps.range(position + 1..).map(|(_, changes)| changes))
    }

    /// What changed from the result that the watcher has to the last one, which it is about to get.
    pub fn take_unsent(&mut self) -> Changes {
        self.unsent.replace(Changes::new()).unwrap_or_default()
    }

    pub fn forget_watcher(&mut self) {
        self.unsent = None;
    }

    /// The work of recording the cached solution and giving a delta since `previous`, or to the
    /// watcher; `None` if it takes a pass over the graph.
    pub fn work_for_delta(&self, previous: Option<&str>, to_watcher: bool) -> Option<usize> {
        let earlier = match previous {
            _ if to_watcher => self.unsent.as_ref()?.len(),
            previous => self.steps_since(previous?)?.map(Vec::len).sum(),
        };
        Some(4 * (earlier + self.dirty.as_ref()?.len()))
    }

    pub fn mark_touched_dirty(&mut self, live: &mut dyn LiveSolution) {
        let mut touched = Vec::new();
        live.drain_touched(&mut touched);
        if let Some(dirty) = &mut self.dirty {
            dirty.extend(touched);
        }
    }

    /// Notes that `slot` gained or lost its vertex, which its entry alone may not show.
    pub fn mark_dirty(&mut self, slot: Vertex) {
        if let Some(dirty) = &mut self.dirty {
            dirty.insert(slot);
        }
    }

    /// Notes that another solution is now the cached one.
    pub fn mark_all_dirty(&mut self) {
        self.dirty = None;
    }
}

/// The entries of `solution`, each with the dense vertex that it is filed under.
pub(super) fn items_of(snapshot: &Snapshot, solution: &Solution) -> Vec<(Vertex, Item)> {
    let name = |v| snapshot.name(v).clone();
    let mut items: Vec<(Vertex, Item)> = match solution {
        Solution::Vertices(members) => {
            members.iter().map(|&v| (v, Item::Vertex(name(v)))).collect()
        }
        Solution::Colors(colors) => (0..)
            .zip(colors)
            .filter(|&(_, &color)| color != NO_COLOR)
            .map(|(v, &color)| (v, Item::Colored(name(v), color)))
            .collect(),
        Solution::Triangles(triangles) => triangles
            .iter()
            .copied()
            .map(|mut corners| {
                corners.sort_unstable();
                (corners[0], Item::Triangle(Arc::new(corners.map(name))))
            })
            .collect(),
    };
    items.sort_by_cached_key(|&(v, _)| v);
    items
}
