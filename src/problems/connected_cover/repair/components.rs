//! Keeps the graph's components labelled, and the cover connected within each, through edits.
//!
//! A repair first deals with what was removed, among the vertices that shared a label before: a piece
//! of the cover that is cut off is joined on again through a vertex outside it, or has become a
//! component of its own. Then each new edge between two labels merges them.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashSet;

use super::detour;
use crate::algo::connectivity::Connectivity;
use crate::control::Meter;
use crate::engine::tuning::MEDIUM_SEARCH_WORK;
use crate::graph::{Adjacency, Edit, Graph, Vertex};
use crate::problems::cover::dynamic_set::DynamicIndependentSet;

type Label = u32;

/// The repair takes a pass over the graph instead: a vertex that is pinned out would have to join the
/// cover, or the tests of connectivity were stopped.
pub struct NeedsRebuild;

/// The test for pieces of the cover that are cut off.
struct CutTest<'a, 'm> {
    connectivity: &'a mut Connectivity,
    /// After this much, a detour is tried.
    work: u64,
    meter: &'a mut Meter<'m>,
}

#[derive(Clone, Debug, Default)]
pub struct Components {
    /// The label of each slot, and the number of vertices with each label.
    labels: Vec<Label>,
    sizes: Vec<u32>,
    free_labels: Vec<Label>,
    /// How many labels have two vertices or more, and so an edge.
    components: usize,
    /// The edges added and removed since the last repair.
    added: Vec<(Vertex, Vertex)>,
    removed: Vec<(Vertex, Vertex)>,
}

impl Components {
    /// From [`Csr::representatives`], and the slot of each of that graph's vertices.
    ///
    /// [`Csr::representatives`]: crate::graph::Csr::representatives
    pub fn new(representatives: &[Vertex], slots: &[Vertex], slot_count: usize) -> Self {
        let (labels, sizes) = (vec![0; slot_count], vec![0; slots.len()]);
        let mut components = Components { labels, sizes, ..Components::default() };
        for (&slot, &label) in slots.iter().zip(representatives) {
            components.labels[slot as usize] = label;
            components.resize(label, 1);
        }
        components.free_labels = (0..)
            .zip(&components.sizes)
            .filter_map(|(label, &size)| (size == 0).then_some(label))
            .collect();
        components
    }

    /// The number of components that have an edge.
    pub fn count(&self) -> usize {
        self.components
    }

    pub fn record_edit(&mut self, edit: &Edit) {
        match *edit {
            Edit::EdgeAdded { u, v, .. } => self.added.push((u, v)),
            Edit::EdgeRemoved { u, v, .. } => self.removed.push((u, v)),
            Edit::VertexAdded { v, .. } => {
                self.labels.resize(self.labels.len().max(v as usize + 1), 0);
                self.labels[v as usize] = self.new_label();
                self.resize(self.label(v), 1);
            }
            Edit::VertexRemoved { v, .. } => self.resize(self.label(v), -1),
            Edit::WeightSet { .. } | Edit::PinSet { .. } | Edit::Rescaled => {}
        }
    }

    /// Takes `v` out of the cover. To the repair, its edges are both removed and added.
    pub fn record_leaving(&mut self, graph: &Graph, set: &mut DynamicIndependentSet, v: Vertex) {
        if !set.contains(v) {
            set.commit_side(graph, v, true);
            self.added.extend(graph.neighbors(v).map(|u| (v, u)));
            self.removed.extend(graph.neighbors(v).map(|u| (v, u)));
        }
    }

    /// Makes the cover whole and connected again, only by adding vertices to it. Where a test of
    /// connectivity needs more than `test_work`, it takes a detour if there is a short one.
    pub fn repair(
        &mut self,
        graph: &Graph,
        set: &mut DynamicIndependentSet,
        connectivity: &mut Connectivity,
        test_work: u64,
        meter: &mut Meter,
    ) -> Result<(), NeedsRebuild> {
        let mut added = std::mem::take(&mut self.added);
        added.retain(|&(u, v)| graph.has_edge(u, v));
        for &(u, v) in &added {
            if self.label(u) == self.label(v) {
                cover_edge(graph, set, u, v)?;
            }
        }
        let test = &mut CutTest { connectivity, work: test_work, meter };
        let clusters = clusters(&std::mem::take(&mut self.removed));
        let mut split_off = FxHashSet::default();
        for cluster in &clusters {
            self.reconnect(graph, set, test, cluster, &mut split_off)?;
        }
        // A part that split off may have been the way between the ends of different clusters.
        let affected = clusters
            .iter()
            .filter(|cluster| cluster.iter().any(|&v| split_off.contains(&self.label(v))));
        if affected.clone().nth(1).is_some() {
            let ends: Vec<Vertex> = affected.flatten().copied().collect();
            self.reconnect(graph, set, test, &ends, &mut split_off)?;
        }
        for (u, v) in added {
            if self.label(u) != self.label(v) {
                // The cover must cross the new edge, except to an end that was isolated.
                for end in
                    [u, v].into_iter().filter(|&end| self.sizes[self.label(end) as usize] > 1)
                {
                    add_to_cover(graph, set, end)?;
                }
                self.merge(graph, u, v);
            }
            cover_edge(graph, set, u, v)?;
        }
        Ok(())
    }

    /// Connects those of `ends` that share a label, or gives them different ones.
    fn reconnect(
        &mut self,
        graph: &Graph,
        set: &mut DynamicIndependentSet,
        test: &mut CutTest,
        ends: &[Vertex],
        split_off: &mut FxHashSet<Label>,
    ) -> Result<(), NeedsRebuild> {
        let mut seeds = Vec::new();
        for &v in ends.iter().filter(|&&v| graph.contains(v)) {
            if !set.contains(v) {
                seeds.push((self.label(v), v));
            } else if self.sizes[self.label(v) as usize] > 1
                && !graph.neighbors(v).any(|u| self.label(u) == self.label(v))
            {
                split_off.insert(self.split(&[v]));
            }
        }
        seeds.sort_unstable();
        for group in seeds.chunk_by(|a, b| a.0 == b.0) {
            let label = group[0].0;
            loop {
                let is_kept = |v: Vertex| self.label(v) == label;
                let seeds: Vec<Vertex> =
                    group.iter().map(|&(_, v)| v).filter(|&v| is_kept(v)).collect();
                let CutTest { connectivity, work, meter } = test;
                let mut cut_off = |meter: &mut Meter| {
                    let is_in_cover = |v| is_kept(v) && !set.contains(v);
                    connectivity.cut_off(
                        graph,
                        is_in_cover,
                        seeds.iter().copied(),
                        usize::MAX,
                        meter,
                    )
                };
                let mut search = meter.part(*work, &mut cut_off);
                if search.is_err() {
                    let may_join = |v| is_kept(v) && !(set.contains(v) && set.state(v).is_pinned);
                    let detour =
                        |part: &mut Meter| detour::connectors(graph, set, may_join, &seeds, part);
                    if let Ok(connectors) = meter.part(MEDIUM_SEARCH_WORK, detour) {
                        connectors.into_iter().try_for_each(|v| add_to_cover(graph, set, v))?;
                        break;
                    }
                    search = cut_off(meter);
                }
                let mut joined = false;
                for piece in search.map_err(|_| NeedsRebuild)? {
                    match self.join_or_enclose(graph, set, piece)? {
                        Some(enclosed) => _ = split_off.insert(self.split(&enclosed)),
                        None => joined = true,
                    }
                }
                if !joined {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Joins a `piece` of the cover to another. Failing that, returns it with its other neighbours.
    fn join_or_enclose(
        &self,
        graph: &Graph,
        set: &mut DynamicIndependentSet,
        mut piece: Vec<Vertex>,
    ) -> Result<Option<Vec<Vertex>>, NeedsRebuild> {
        let label = self.label(piece[0]);
        let around = |v| graph.neighbors(v).filter(|&u| self.label(u) == label);
        let mut known: FxHashSet<Vertex> = piece.iter().copied().collect();
        let border: Vec<Vertex> =
            piece.iter().flat_map(|&v| around(v)).filter(|&u| known.insert(u)).collect();
        // A vertex of the cover on the border was put there just now, to join another piece.
        if border.iter().any(|&v| !set.contains(v)) {
            return Ok(None);
        }
        let mut bridges =
            border.iter().filter(|&&v| around(v).any(|u| !known.contains(&u))).peekable();
        let Some(&&first) = bridges.peek() else {
            piece.extend(border);
            return Ok(Some(piece));
        };
        let bridge = bridges.find(|&&v| !set.state(v).is_pinned).map_or(first, |&v| v);
        add_to_cover(graph, set, bridge).map(|()| None)
    }

    fn split(&mut self, members: &[Vertex]) -> Label {
        let (old, new) = (self.label(members[0]), self.new_label());
        members.iter().for_each(|&v| self.labels[v as usize] = new);
        self.resize(new, members.len() as i32);
        self.resize(old, -(members.len() as i32));
        new
    }

    /// Relabels the smaller of the components of `u` and `v`.
    fn merge(&mut self, graph: &Graph, u: Vertex, v: Vertex) {
        let size = |x: Vertex| self.sizes[self.label(x) as usize];
        let (start, kept) =
            if size(u) <= size(v) { (u, self.label(v)) } else { (v, self.label(u)) };
        let (ended, moved) = (self.label(start), size(start) as i32);
        self.labels[start as usize] = kept;
        let mut stack = vec![start];
        while let Some(x) = stack.pop() {
            for y in graph.neighbors(x) {
                if self.label(y) == ended {
                    self.labels[y as usize] = kept;
                    stack.push(y);
                }
            }
        }
        self.resize(kept, moved);
        self.resize(ended, -moved);
    }

    #[inline]
    fn label(&self, v: Vertex) -> Label {
        self.labels[v as usize]
    }

    fn new_label(&mut self) -> Label {
        self.free_labels.pop().unwrap_or_else(|| {
            self.sizes.push(0);
            self.sizes.len() as Label - 1
        })
    }

    fn resize(&mut self, label: Label, by: i32) {
        let size = &mut self.sizes[label as usize];
        self.components -= usize::from(*size > 1);
        *size = size.checked_add_signed(by).expect("a label has the vertices that leave it");
        self.components += usize::from(*size > 1);
        if *size == 0 {
            self.free_labels.push(label);
        }
    }
}

/// If the edge is not covered, adds an end that is not pinned: the one of higher degree.
fn cover_edge(
    graph: &Graph,
    set: &mut DynamicIndependentSet,
    u: Vertex,
    v: Vertex,
) -> Result<(), NeedsRebuild> {
    if !(set.contains(u) && set.contains(v)) {
        return Ok(());
    }
    let merit = |end| (!set.state(end).is_pinned, graph.degree(end));
    add_to_cover(graph, set, if merit(u) >= merit(v) { u } else { v })
}

/// Puts `v` into the cover, and has the repair look at it again.
fn add_to_cover(
    graph: &Graph,
    set: &mut DynamicIndependentSet,
    v: Vertex,
) -> Result<(), NeedsRebuild> {
    if set.contains(v) && set.state(v).is_pinned {
        return Err(NeedsRebuild);
    }
    set.commit_side(graph, v, false);
    set.waiting.push(v);
    Ok(())
}

/// The ends of `edges`, grouped by the components that those edges form.
fn clusters(edges: &[(Vertex, Vertex)]) -> Vec<Vec<Vertex>> {
    let mut ends: Vec<Vertex> = edges.iter().flat_map(|&(u, v)| [u, v]).collect();
    ends.sort_unstable();
    ends.dedup();
    let mut sets = UnionFind::<usize>::new(ends.len());
    let position = |v| ends.partition_point(|&end| end < v);
    edges.iter().for_each(|&(u, v)| _ = sets.union(position(u), position(v)));
    let mut clusters = vec![Vec::new(); ends.len()];
    sets.into_labeling().into_iter().zip(&ends).for_each(|(root, &v)| clusters[root].push(v));
    clusters.retain(|cluster| !cluster.is_empty());
    clusters
}
