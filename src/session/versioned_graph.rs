//! One version of a graph, as a snapshot, an editable graph or both. Each is built when needed.

use std::sync::{Arc, Mutex};

use super::LIGHT_WORK;
use crate::control::Control;
use crate::graph::{
    Adjacency, Change, Edit, Graph, Groups, Name, Names, Pin, PinGroup, RefusedChange, Rounding,
    Scale, Snapshot, Units,
};
use crate::limits::{Limits, graph_bytes};

/// What applying one change costs, in vertices and edges looked at.
const WORK_PER_CHANGE: usize = 10;

/// Cheap to clone: the clones share the graph until one of them is edited.
#[derive(Clone)]
pub struct VersionedGraph {
    pub version: u64,
    form: Form,
}

#[derive(Clone)]
enum Form {
    /// As loaded. The editable form may be under construction on another thread.
    Loaded {
        snapshot: Arc<Snapshot>,
        prepared: Arc<Mutex<Option<Graph>>>,
    },
    Editable {
        graph: Arc<Graph>,
        snapshot: Option<Arc<Snapshot>>,
    },
}

impl VersionedGraph {
    pub fn new(snapshot: Snapshot) -> Self {
        let form = Form::Loaded { snapshot: Arc::new(snapshot), prepared: Arc::default() };
        VersionedGraph { version: 1, form }
    }

    /// Work for another thread: builds the editable form of a large graph before its first edit.
    pub fn preparation(&self) -> Option<impl FnOnce() + Send + use<>> {
        let Form::Loaded { snapshot, prepared } = &self.form else { return None };
        let (snapshot, prepared) = (snapshot.clone(), prepared.clone());
        (self.size() > LIGHT_WORK).then_some(move || {
            if let (Ok(mut graph), 2..) = (prepared.lock(), Arc::strong_count(&prepared)) {
                graph.get_or_insert_with(|| Graph::new(&snapshot));
            }
        })
    }

    /// The numbers of vertices and edges.
    pub fn counts(&self) -> (usize, usize) {
        match &self.form {
            Form::Loaded { snapshot, .. } => {
                (snapshot.csr.vertex_count(), snapshot.csr.edge_count())
            }
            Form::Editable { graph, .. } => (graph.vertex_count(), graph.edge_count()),
        }
    }

    /// The memory that it counts for in the store.
    pub fn bytes(&self) -> u64 {
        let (vertices, edges) = self.counts();
        graph_bytes(vertices as u64, edges as u64) + self.extra_bytes()
    }

    /// The part of that which the numbers of vertices and edges do not tell.
    pub fn extra_bytes(&self) -> u64 {
        self.names().text_bytes() + self.groups().bytes()
    }

    /// The work of one pass over the graph.
    pub fn size(&self) -> usize {
        self.names().slot_count() + self.counts().1 + self.groups().size()
    }

    pub fn names(&self) -> &Names {
        match &self.form {
            Form::Loaded { snapshot, .. } => &snapshot.names,
            Form::Editable { graph, .. } => graph.names(),
        }
    }

    pub fn groups(&self) -> &Groups {
        match &self.form {
            Form::Loaded { snapshot, .. } => &snapshot.groups,
            Form::Editable { graph, .. } => graph.groups(),
        }
    }

    pub fn units(&self) -> Units<'_> {
        match &self.form {
            Form::Loaded { snapshot, .. } => snapshot.units(),
            Form::Editable { graph, .. } => graph.units(),
        }
    }

    pub fn scale(&self) -> Scale {
        match &self.form {
            Form::Loaded { snapshot, .. } => snapshot.scale,
            Form::Editable { graph, .. } => graph.scale(),
        }
    }

    pub fn rounding(&self) -> Option<Rounding> {
        match &self.form {
            Form::Loaded { snapshot, .. } => snapshot.rounding,
            Form::Editable { graph, .. } => graph.rounding(),
        }
    }

    pub fn pin_count(&self) -> usize {
        match &self.form {
            Form::Loaded { snapshot, .. } => snapshot.pins.count(),
            Form::Editable { graph, .. } => graph.pins.count(),
        }
    }

    /// In the order of the names.
    pub fn named_pins(&self, problem: PinGroup) -> Vec<(&Name, &Pin)> {
        let mut pins: Vec<_> = match &self.form {
            Form::Loaded { snapshot, .. } => {
                snapshot.pins.of(problem).iter().map(|(&v, pin)| (snapshot.name(v), pin)).collect()
            }
            Form::Editable { graph, .. } => {
                let name = |v| graph.names().get(v).expect("only vertices are pinned");
                graph.pins.of(problem).iter().map(|(&v, pin)| (name(v), pin)).collect()
            }
        };
        pins.sort_unstable_by(|a, b| a.0.by_key(b.0));
        pins
    }

    /// The sum of the weights, and whether they are all the same.
    pub fn weights(&self) -> (u64, bool) {
        match &self.form {
            Form::Loaded { snapshot, .. } => {
                (snapshot.csr.total_weight(), snapshot.csr.has_equal_weights())
            }
            Form::Editable { graph, .. } => (graph.total_weight(), graph.has_equal_weights()),
        }
    }

    pub fn snapshot(&mut self) -> Arc<Snapshot> {
        match &mut self.form {
            Form::Loaded { snapshot, .. } => snapshot.clone(),
            Form::Editable { graph, snapshot } => {
                snapshot.get_or_insert_with(|| Arc::new(graph.snapshot())).clone()
            }
        }
    }

    pub fn snapshot_within(&mut self, control: &Control) -> Option<Arc<Snapshot>> {
        if let Form::Editable { graph, snapshot: snapshot @ None } = &mut self.form {
            *snapshot = Some(Arc::new(graph.snapshot_within(&mut control.unmetered())?));
        }
        Some(self.snapshot())
    }

    pub fn editable(&mut self) -> &Graph {
        self.make_editable().0
    }

    fn make_editable(&mut self) -> (&mut Arc<Graph>, &mut Option<Arc<Snapshot>>) {
        if let Form::Loaded { snapshot, prepared } = &self.form {
            let ready = prepared.lock().ok().and_then(|mut graph| graph.take());
            let graph = Arc::new(ready.unwrap_or_else(|| Graph::new(snapshot)));
            self.form = Form::Editable { graph, snapshot: Some(snapshot.clone()) };
        }
        match &mut self.form {
            Form::Editable { graph, snapshot } => (graph, snapshot),
            Form::Loaded { .. } => unreachable!("made editable above"),
        }
    }

    /// An estimate of the work of listing the neighbours and groups of a vertex.
    pub fn work_to_inspect(&self, name: &Name) -> usize {
        let Form::Editable { graph, .. } = &self.form else { return self.size() };
        graph.names().find(name).map_or(0, |v| graph.degree(v) + graph.groups().listing(v).len())
    }

    /// An estimate of the work in [`VersionedGraph::apply`].
    pub fn work_to_apply(&self, changes: &[Change]) -> usize {
        let groups = self.groups();
        let own: usize =
            changes.iter().map(|change| WORK_PER_CHANGE * self.pairs_touched(change)).sum();
        let graph = match &self.form {
            Form::Editable { graph, snapshot: None }
                if own <= LIGHT_WORK && Arc::strong_count(graph) == 1 =>
            {
                graph
            }
            _ => return own + self.size(),
        };
        let names = graph.names();
        // Adding or removing a vertex copies the table of names if a snapshot shares it.
        let name_copy = if Arc::strong_count(names) > 1 { names.slot_count() } else { 0 };
        let if_new = |name| if names.find(name).is_some() { 0 } else { name_copy };
        let group_copy = if Arc::strong_count(graph.groups()) > 1 { groups.size() } else { 0 };
        let extra = changes.iter().map(|change| match change {
            Change::AddEdge(u, v) | Change::AddEdgeWithCost(u, v, _) => if_new(u) + if_new(v),
            Change::AddVertex(name, _) | Change::AddMember { vertex: name, .. } => if_new(name),
            Change::RemoveVertex(name) => {
                name_copy + names.find(name).map_or(0, |v| graph.degree(v) * WORK_PER_CHANGE)
            }
            _ => 0,
        });
        let removes = changes.iter().any(|change| matches!(change, Change::RemoveVertex(_)));
        let pins = graph.pins.rules().take(if removes { LIGHT_WORK } else { 0 }).count();
        own + group_copy + pins + extra.sum::<usize>()
    }

    /// Roughly how many pairs of vertices `change` looks at, and at least 1.
    fn pairs_touched(&self, change: &Change) -> usize {
        let groups = self.groups();
        let size = |name: &Name| groups.names().find(name).map_or(0, |it| groups.members(it).len());
        // A group that is set aside, or counts again, loses or gains all of its edges.
        let for_one_member = |size: usize| match size.checked_sub(groups.max_size()) {
            Some(0 | 1) => size * size,
            _ => size,
        };
        1 + match change {
            Change::AddMember { group, .. } | Change::RemoveMember { group, .. } => {
                for_one_member(size(group))
            }
            Change::RemoveGroup(group) => size(group).pow(2),
            Change::RemoveVertex(name) => {
                let own = self.names().find(name).map_or(&[][..], |v| groups.listing(v));
                own.iter().map(|&group| for_one_member(groups.members(group).len())).sum()
            }
            Change::Become { target, .. } => self.size() + target.size(),
            _ => 0,
        }
    }

    /// Applies all of `changes` and raises the version, or does neither.
    pub fn apply(
        &mut self,
        changes: &[Change],
        limits: &Limits,
    ) -> Result<Vec<Edit>, RefusedChange> {
        let (graph, snapshot) = self.make_editable();
        if !changes.is_empty() {
            *snapshot = None;
        }
        let edits = Arc::make_mut(graph).apply(changes, limits)?;
        self.version += 1;
        Ok(edits)
    }
}
