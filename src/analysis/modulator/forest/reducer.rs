//! Reductions for feedback vertex set. The deleted vertices and a least set of what is left are a
//! least set of the graph. *No heavier* means deletable, and at most as heavy as v.
//!
//! | v | rule | why |
//! |---|---|---|
//! | has degree 0 or 1 | drop it | it is on no cycle |
//! | weighs nothing, or has a double edge to a kept vertex | delete it | that is free, or forced |
//! | has a double edge to u, no heavier, whose double edges reach all but one single edge of v's | delete u | if u stays, it can change places with v |
//! | has degree 2, and a neighbour is no heavier, or no deletable vertex is heavier | bypass it | putting it back closes one cycle, which can lose such a vertex instead |
//! | has the three neighbours a, b and c, where a and b are adjacent and no heavier | replace it by the edges ab, ac and bc | a or b breaks every cycle that putting it back closes |
//!
//! Adjacent kept vertices are merged at once, so no two are ever adjacent.

use std::collections::VecDeque;

use super::multigraph::{Edge, KEPT, Multigraph};
use crate::control::{Meter, Stopped};
use crate::graph::{NO_VERTEX, Vertex, Weight};

#[derive(Default)]
pub struct Reducer {
    pub nodes: Vec<Node>,
    /// A row may still list vertices that are gone.
    pub rows: Vec<Vec<Edge>>,
    /// By name.
    pub deleted: Vec<Vertex>,
    pub deleted_weight: Weight,
    /// The vertices to which a rule may have come to apply.
    queue: VecDeque<Vertex>,
    /// Of the vertices that may be deleted.
    heaviest: Weight,
    uncharged_work: usize,
}

#[derive(Clone, Copy)]
pub struct Node {
    pub weight: Weight,
    pub is_gone: bool,
    name: Vertex,
    neighbors: u32,
    /// The neighbours to which it has a double edge.
    doubles: u32,
    is_queued: bool,
}

impl Node {
    pub fn degree(&self) -> u32 {
        self.neighbors + self.doubles
    }
}

impl Reducer {
    /// Starts again on `graph`, which is taken to be reduced.
    pub fn load(&mut self, graph: &Multigraph) {
        self.rows.resize_with(self.rows.len().max(graph.names.len()), Vec::new);
        self.nodes.clear();
        for (v, own) in graph.vertices().zip(&mut self.rows) {
            graph.row(v).clone_into(own);
            self.nodes.push(Node {
                weight: graph.weights[v as usize],
                is_gone: false,
                name: graph.names[v as usize],
                neighbors: own.len() as u32,
                doubles: own.iter().map(|edge| u32::from(edge.is_double)).sum(),
                is_queued: false,
            });
        }
        self.heaviest = graph.weights.iter().copied().filter(|&w| w != KEPT).max().unwrap_or(0);
        self.queue.clear();
        self.deleted.clear();
        (self.deleted_weight, self.uncharged_work) = (0, graph.size());
    }

    pub fn queue_all(&mut self) {
        (0..self.nodes.len() as Vertex).for_each(|v| self.enqueue(v));
    }

    /// Applies the rules until none is left. What it has done when it is stopped is still true.
    pub fn reduce(&mut self, meter: &mut Meter) -> Result<(), Stopped> {
        while let Some(v) = self.queue.pop_front() {
            self.nodes[v as usize].is_queued = false;
            if !self.nodes[v as usize].is_gone {
                self.apply_rules(v);
            }
            meter.charge(4 + std::mem::take(&mut self.uncharged_work))?;
        }
        Ok(())
    }

    pub fn delete(&mut self, v: Vertex) {
        self.deleted.push(self.nodes[v as usize].name);
        self.deleted_weight += self.weight(v);
        self.remove(v);
    }

    /// Forbids deleting `v`, which must have no double edge to a kept vertex.
    pub fn keep(&mut self, v: Vertex) {
        self.nodes[v as usize].weight = KEPT;
        self.enqueue(v);
        for at in 0..self.tidy_row(v) {
            let Edge { to: u, is_double } = self.rows[v as usize][at];
            if self.weight(u) == KEPT {
                assert!(!is_double, "two kept vertices form a cycle");
                self.remove(u);
                for at in 0..self.rows[u as usize].len() {
                    let edge = self.rows[u as usize][at];
                    (0..edge.count()).filter(|_| edge.to != v).for_each(|_| self.join(v, edge.to));
                }
            } else if is_double {
                self.enqueue(u);
            }
        }
    }

    /// The components of what is left.
    pub fn components(&self) -> Vec<Multigraph> {
        let Reducer { nodes, rows, .. } = self;
        let mut index = vec![NO_VERTEX; nodes.len()];
        let (mut order, mut starts) = (Vec::with_capacity(nodes.len()), Vec::new());
        let mut edges = Vec::with_capacity(nodes.iter().map(|node| node.neighbors as usize).sum());
        let mut components = Vec::new();
        for root in (0..nodes.len()).filter(|&v| !nodes[v].is_gone) {
            if index[root] != NO_VERTEX {
                continue;
            }
            index[root] = 0;
            order.push(root);
            starts.push(0);
            while let Some(&v) = order.get(starts.len() - 1) {
                for &edge in rows[v].iter().filter(|edge| !nodes[edge.to as usize].is_gone) {
                    let to = &mut index[edge.to as usize];
                    if *to == NO_VERTEX {
                        *to = order.len() as Vertex;
                        order.push(edge.to as usize);
                    }
                    edges.push(Edge { to: *to, ..edge });
                }
                starts.push(edges.len() as u32);
            }
            let (weights, names) =
                order.drain(..).map(|v| (nodes[v].weight, nodes[v].name)).unzip();
            let (starts, edges) = (starts.split_off(0), edges.split_off(0));
            components.push(Multigraph { starts, edges, weights, names });
        }
        components
    }

    fn apply_rules(&mut self, v: Vertex) {
        let node = self.nodes[v as usize];
        if node.degree() < 2 {
            self.remove(v);
        } else if node.weight == 0 {
            self.delete(v);
        } else if node.doubles > 0 {
            self.resolve_double_edge(v);
        } else if node.neighbors <= 3 {
            self.bypass(v);
        }
    }

    fn resolve_double_edge(&mut self, v: Vertex) {
        for at in 0..self.tidy_row(v) {
            let Edge { to: u, is_double } = self.rows[v as usize][at];
            if is_double && self.weight(u) == KEPT {
                return self.delete(v);
            } else if is_double && self.weight(u) <= self.weight(v) && self.dominates(u, v) {
                return self.delete(u);
            }
        }
    }

    /// Whether `v` is on no cycle once `u` and the other ends of its double edges are gone.
    fn dominates(&mut self, u: Vertex, v: Vertex) -> bool {
        let mut degree = 0;
        self.nodes[u as usize].doubles + 1 >= self.nodes[v as usize].neighbors
            && (0..self.rows[v as usize].len()).all(|at| {
                let edge = self.rows[v as usize][at];
                if edge.to != u && !self.edge(u, edge.to).is_some_and(|own| own.is_double) {
                    degree += edge.count();
                }
                degree < 2
            })
    }

    fn bypass(&mut self, v: Vertex) {
        self.tidy_row(v);
        let most = self.weight(v).min(self.heaviest);
        match self.rows[v as usize][..] {
            [Edge { to: a, .. }, Edge { to: b, .. }] => {
                let lighter = self.weight(a).min(self.weight(b));
                if lighter == KEPT && most == self.heaviest {
                    self.keep(v);
                } else if lighter <= most {
                    self.remove(v);
                    self.join(a, b);
                }
            }
            [Edge { to: a, .. }, Edge { to: b, .. }, Edge { to: c, .. }] => {
                let sides = [(a, b), (a, c), (b, c)];
                if sides.into_iter().any(|(a, b)| {
                    self.weight(a).max(self.weight(b)) <= most && self.edge(a, b).is_some()
                }) {
                    self.remove(v);
                    sides.into_iter().for_each(|(a, b)| self.join(a, b));
                }
            }
            _ => unreachable!("it has two or three neighbours"),
        }
    }

    fn weight(&self, v: Vertex) -> Weight {
        self.nodes[v as usize].weight
    }

    fn enqueue(&mut self, v: Vertex) {
        if !std::mem::replace(&mut self.nodes[v as usize].is_queued, true) {
            self.queue.push_back(v);
        }
    }

    /// Drops the vertices that are gone from the row of `v`, and returns its length.
    fn tidy_row(&mut self, v: Vertex) -> usize {
        let (row, nodes) = (&mut self.rows[v as usize], &self.nodes);
        self.uncharged_work += 2 * row.len();
        if row.len() > nodes[v as usize].neighbors as usize {
            row.retain(|edge| !nodes[edge.to as usize].is_gone);
        }
        row.len()
    }

    fn edge(&mut self, a: Vertex, b: Vertex) -> Option<Edge> {
        let length = |v: Vertex| self.rows[v as usize].len();
        let (from, to) = if length(a) < length(b) { (a, b) } else { (b, a) };
        self.place(from, to).map(|at| self.rows[from as usize][at])
    }

    /// From the end of the row, where the edges are that bypassing keeps coming back to.
    fn place(&mut self, from: Vertex, to: Vertex) -> Option<usize> {
        let row = &self.rows[from as usize];
        let place = row.iter().rposition(|edge| edge.to == to);
        self.uncharged_work += row.len() - place.unwrap_or(0);
        place
    }

    /// Adds an edge. A third between the same ends would change nothing.
    fn join(&mut self, a: Vertex, b: Vertex) {
        let old = self.edge(a, b);
        for (from, to) in [(a, b), (b, a)] {
            if old.is_none() {
                self.rows[from as usize].push(Edge { to, is_double: false });
                self.nodes[from as usize].neighbors += 1;
            } else if old.is_some_and(|edge| !edge.is_double) {
                let at = self.place(from, to).expect("rows are symmetric");
                self.rows[from as usize][at].is_double = true;
                self.nodes[from as usize].doubles += 1;
            }
            self.enqueue(from);
        }
    }

    fn remove(&mut self, v: Vertex) {
        for at in 0..self.tidy_row(v) {
            let Edge { to, is_double } = self.rows[v as usize][at];
            self.nodes[to as usize].neighbors -= 1;
            self.nodes[to as usize].doubles -= u32::from(is_double);
            self.enqueue(to);
        }
        self.nodes[v as usize].is_gone = true;
    }
}
