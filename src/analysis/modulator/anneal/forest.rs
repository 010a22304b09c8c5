//! The annealer's moves for forests, which are held as rooted trees.
//!
//! A new vertex closes a cycle wherever the paths from two of its neighbours to their root meet.
//! Evicting the vertex at which they meet breaks it, and may break those of further neighbours too.
//! The last cycle loses a random vertex instead, so that every swap of two vertices is a move.

use super::{Moves, State};
use crate::control::Meter;
use crate::graph::{Adjacency, Csr, Marks, NO_VERTEX, Vertex};

pub struct ForestMoves {
    /// A *link* has two adjacent neighbours, and stands for a double edge between them. It is never
    /// evicted, and no path runs through it.
    is_link: Vec<bool>,
    parents: Vec<Vertex>,
    /// The vertices on the paths so far, and the neighbour from which each was reached.
    is_reached: Marks,
    origins: Vec<Vertex>,
    around: Vec<Vertex>,
    cycle: Vec<Vertex>,
}

impl ForestMoves {
    pub fn new(graph: &Csr, kept: &[bool]) -> Self {
        let is_link = Vec::from_iter(graph.vertices().map(|v| match *graph.row(v) {
            [a, b] => {
                graph.degree(a).min(graph.degree(b)) > 2
                    && graph.weight(a).min(graph.weight(b)) <= graph.weight(v)
                    && graph.has_edge(a, b)
            }
            _ => false,
        }));
        let (mut parents, mut is_reached) = (vec![NO_VERTEX; kept.len()], Marks::new(kept.len()));
        let is_in_tree = |v: Vertex| kept[v as usize] && !is_link[v as usize];
        let mut waiting = Vec::new();
        for root in graph.vertices().filter(|&v| is_in_tree(v)) {
            waiting.extend(is_reached.insert(root).then_some(root));
            while let Some(v) = waiting.pop() {
                for u in graph.neighbors(v).filter(|&u| is_in_tree(u) && is_reached.insert(u)) {
                    parents[u as usize] = v;
                    waiting.push(u);
                }
            }
        }
        let (origins, around, cycle) = (vec![0; kept.len()], Vec::new(), Vec::new());
        ForestMoves { is_link, parents, is_reached, origins, around, cycle }
    }
}

impl Moves for ForestMoves {
    fn insert(&mut self, v: Vertex, state: &mut State, meter: &mut Meter) -> Option<()> {
        let ForestMoves { is_link, parents, is_reached, origins, around, cycle } = self;
        let graph = state.graph;
        if is_link[v as usize] {
            let ends = graph.row(v);
            if ends.iter().all(|&end| state.kept[end as usize]) {
                let end = ends[state.rng.usize(..2)];
                state.evict(end)?;
                detach_children(graph, end, parents);
            }
            return Some(());
        }
        for link in graph.neighbors(v).filter(|&u| is_link[u as usize]) {
            let other = graph.row(link)[usize::from(graph.row(link)[0] == v)];
            if state.kept[link as usize] && state.kept[other as usize] {
                state.evict(other)?;
            }
        }
        around.clear();
        around.extend(state.kept_neighbors(v).filter(|&u| !is_link[u as usize]));
        is_reached.clear();
        for at in 0..around.len() {
            let chosen = state.rng.usize(at..around.len());
            around.swap(at, chosen);
            let (origin, mut steps) = (around[at], 4);
            let meeting = path(origin, parents, &state.kept).find(|&u| {
                steps += 3;
                let is_new = is_reached.insert(u);
                if is_new {
                    origins[u as usize] = origin;
                }
                !is_new
            });
            meter.spend(steps);
            let Some(meeting) = meeting else { continue };
            cycle.clear();
            if at + 1 == around.len() {
                for end in [origin, origins[meeting as usize]] {
                    cycle.extend(path(end, parents, &state.kept).take_while(|&u| u != meeting));
                }
            }
            cycle.push(meeting);
            let chosen = cycle[state.rng.usize(..cycle.len())];
            state.evict(chosen)?;
            if at + 1 < around.len() {
                let above = path(parents[meeting as usize], parents, &state.kept);
                above.for_each(|u| is_reached.remove(u));
            }
            meter.spend(2 * cycle.len());
        }
        for &gone in &state.evicted {
            meter.spend(graph.degree(gone));
            detach_children(graph, gone, parents);
        }
        // It hangs from one neighbour. Each other one becomes the root of its tree, and hangs from it.
        let mut around = around.iter().copied().filter(|&u| state.kept[u as usize]);
        parents[v as usize] = around.next().unwrap_or(NO_VERTEX);
        for mut u in around {
            let mut parent = v;
            while u != NO_VERTEX {
                meter.spend(2);
                (parent, u) = (u, std::mem::replace(&mut parents[u as usize], parent));
            }
        }
        Some(())
    }
}

/// From `v` towards its root, as far as the vertices are kept.
fn path(mut v: Vertex, parents: &[Vertex], kept: &[bool]) -> impl Iterator<Item = Vertex> {
    std::iter::from_fn(move || {
        let here = (*kept.get(v as usize)?).then_some(v)?;
        v = parents[here as usize];
        Some(here)
    })
}

fn detach_children(graph: &Csr, v: Vertex, parents: &mut [Vertex]) {
    for u in graph.neighbors(v) {
        if parents[u as usize] == v {
            parents[u as usize] = NO_VERTEX;
        }
    }
}
