//! Cycles, odd cycles and holes whose x is below 1, by Dijkstra's search from one vertex with x as
//! the lengths. Such a cycle is two paths of the search tree and an edge between their ends.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::NEARLY_DELETED;
use crate::analysis::modulator::relaxation::Relaxation;
use crate::analysis::modulator::tuning::TOLERANCE;
use crate::classes::Class;
use crate::control::Meter;
use crate::graph::{Adjacency, Csr, Marks, Vertex};

/// Added to each vertex's length, so that cycles with few vertices come first.
const HOP_LENGTH: f32 = TOLERANCE as f32;

pub struct CycleFinder {
    reached: Marks,
    nodes: Vec<Node>,
    /// By the bits of the distance, which order as it does.
    waiting: BinaryHeap<Reverse<(u32, Vertex)>>,
}

#[derive(Clone, Copy, Default)]
struct Node {
    /// The x on the path from the seed, without the seed's own.
    distance: f32,
    depth: u32,
    parent: Vertex,
    /// The neighbour of the seed that the path begins with.
    branch: Vertex,
}

impl CycleFinder {
    pub fn new(n: usize) -> Self {
        let nodes = vec![Node::default(); n];
        CycleFinder { reached: Marks::new(n), nodes, waiting: BinaryHeap::new() }
    }

    /// Vertices that hold a cycle for `Forest`, an odd one for `Bipartite`, and otherwise a hole.
    pub fn find(
        &mut self,
        graph: &Csr,
        class: Class,
        seed: Vertex,
        lp: &Relaxation,
        meter: &mut Meter,
    ) -> Option<Vec<Vertex>> {
        self.reached.assign([seed]);
        self.nodes[seed as usize] = Node { distance: 0.0, depth: 0, parent: seed, branch: seed };
        self.waiting.clear();
        self.waiting.push(Reverse((0, seed)));
        let (mut limit, mut best) = ((NEARLY_DELETED - lp.x(seed)) as f32, None);
        while let Some(Reverse((_, u))) = self.waiting.pop() {
            let (node, row) = (self.nodes[u as usize], graph.row(u));
            if 2.0 * node.distance >= limit || !meter.spend(8 + 2 * row.len()) {
                break;
            }
            for &v in row.iter().filter(|&&v| v != node.parent) {
                if self.reached.insert(v) {
                    let (distance, depth) = (node.distance + lp.x(v) as f32, node.depth + 1);
                    let branch = if u == seed { v } else { node.branch };
                    self.nodes[v as usize] = Node { distance, depth, parent: u, branch };
                    if 2.0 * distance < limit {
                        let key = distance + HOP_LENGTH * depth as f32;
                        self.waiting.push(Reverse((key.to_bits(), v)));
                    }
                    continue;
                }
                let other = self.nodes[v as usize];
                let closes = || match class {
                    Class::Forest => true,
                    Class::Bipartite => node.depth % 2 == other.depth % 2,
                    // Only the first vertex of each path is adjacent to the seed.
                    _ => node.branch != other.branch && !graph.has_edge(node.branch, other.branch),
                };
                if node.distance + other.distance < limit && closes() {
                    (limit, best) = (node.distance + other.distance - HOP_LENGTH, Some((u, v)));
                }
            }
        }
        let (mut a, mut b) = best?;
        let mut cycle = Vec::new();
        while a != b {
            let depth = |v: Vertex| self.nodes[v as usize].depth;
            let deeper = if depth(a) > depth(b) { &mut a } else { &mut b };
            cycle.push(*deeper);
            *deeper = self.nodes[*deeper as usize].parent;
        }
        cycle.push(a);
        Some(cycle)
    }
}
