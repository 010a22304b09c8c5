//! A maximum matching in a general graph, by Edmonds's blossom algorithm.
//!
//! Blossoms are merged in a disjoint-set forest, as Gabow and Tarjan do, so one search costs about
//! O(m) and the whole O(nm). A greedy start leaves few searches, each resets only what it reached,
//! and the tree of a failed search is never entered again, as no augmenting path can meet it.

use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Marks, NO_VERTEX, Vertex};

/// The mate of each vertex, or [`NO_VERTEX`].
pub fn maximum_matching(graph: &Csr, meter: &mut Meter) -> Result<Vec<Vertex>, Stopped> {
    let n = graph.vertex_count();
    let mut search = Search {
        graph,
        mates: vec![NO_VERTEX; n],
        labels: vec![Label::Unreached; n],
        parents: vec![NO_VERTEX; n],
        bases: graph.vertices().collect(),
        reached: Vec::new(),
        queue: Vec::new(),
        ancestors: Marks::new(n),
    };
    let mut order: Vec<Vertex> = graph.vertices().collect();
    order.sort_by_cached_key(|&v| graph.degree(v));
    for &v in &order {
        meter.charge(1 + graph.degree(v))?;
        let is_free = |u: &Vertex| search.mates[*u as usize] == NO_VERTEX;
        if is_free(&v)
            && let Some(u) = graph.neighbors(v).filter(is_free).min_by_key(|&u| graph.degree(u))
        {
            search.mates[v as usize] = u;
            search.mates[u as usize] = v;
        }
    }
    for root in order {
        if search.mates[root as usize] == NO_VERTEX {
            let label = if search.augment(root, meter)? { Label::Unreached } else { Label::Dead };
            for v in search.reached.drain(..) {
                search.labels[v as usize] = label;
                search.bases[v as usize] = v;
            }
        }
    }
    Ok(search.mates)
}

#[derive(Clone, Copy, PartialEq)]
enum Label {
    Unreached,
    Even,
    Odd,
    Dead,
}

struct Search<'a> {
    graph: &'a Csr,
    mates: Vec<Vertex>,
    labels: Vec<Label>,
    /// Where an alternating path to the root goes on, after it enters a vertex from its mate.
    parents: Vec<Vertex>,
    bases: Vec<Vertex>,
    reached: Vec<Vertex>,
    queue: Vec<Vertex>,
    ancestors: Marks,
}

impl Search<'_> {
    fn augment(&mut self, root: Vertex, meter: &mut Meter) -> Result<bool, Stopped> {
        self.queue.clear();
        self.reached.push(root);
        self.make_even(root);
        let mut next = 0;
        while let Some(&v) = self.queue.get(next) {
            next += 1;
            meter.charge(1 + self.graph.degree(v))?;
            for &u in self.graph.row(v) {
                let label = self.labels[u as usize];
                match label {
                    Label::Unreached => {
                        self.parents[u as usize] = v;
                        let mate = self.mates[u as usize];
                        if mate == NO_VERTEX {
                            self.flip_path(u);
                            return Ok(true);
                        }
                        self.labels[u as usize] = Label::Odd;
                        self.reached.extend([u, mate]);
                        self.make_even(mate);
                    }
                    Label::Even if self.base(u) != self.base(v) => {
                        let base = self.common_base(u, v);
                        self.shrink(u, v, base);
                        self.shrink(v, u, base);
                    }
                    _ => {}
                }
            }
        }
        Ok(false)
    }

    fn make_even(&mut self, v: Vertex) {
        self.labels[v as usize] = Label::Even;
        self.queue.push(v);
    }

    fn base(&mut self, mut v: Vertex) -> Vertex {
        while self.bases[v as usize] != v {
            self.bases[v as usize] = self.bases[self.bases[v as usize] as usize];
            v = self.bases[v as usize];
        }
        v
    }

    /// Climbs from both vertices in turn, so that the cost follows the blossom and not the tree.
    fn common_base(&mut self, mut u: Vertex, mut v: Vertex) -> Vertex {
        self.ancestors.clear();
        loop {
            if u != NO_VERTEX {
                u = self.base(u);
                if !self.ancestors.insert(u) {
                    return u;
                }
                let mate = self.mates[u as usize];
                u = if mate == NO_VERTEX { NO_VERTEX } else { self.parents[mate as usize] };
            }
            std::mem::swap(&mut u, &mut v);
        }
    }

    fn shrink(&mut self, mut v: Vertex, mut across: Vertex, base: Vertex) {
        while self.base(v) != base {
            self.parents[v as usize] = across;
            across = self.mates[v as usize];
            if self.labels[across as usize] == Label::Odd {
                self.make_even(across);
            }
            for member in [v, across] {
                if self.bases[member as usize] == member {
                    self.bases[member as usize] = base;
                }
            }
            v = self.parents[across as usize];
        }
    }

    fn flip_path(&mut self, mut end: Vertex) {
        while end != NO_VERTEX {
            let parent = self.parents[end as usize];
            self.mates[end as usize] = parent;
            end = std::mem::replace(&mut self.mates[parent as usize], end);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::random;

    #[test]
    fn agrees_with_petgraph() {
        random::cases(1500, |rng| {
            let graph = random::graph(rng, 70);
            let mates = maximum_matching(&graph, &mut Meter::of(u64::MAX)).unwrap();
            let matched = || graph.vertices().filter(|&v| mates[v as usize] != NO_VERTEX);
            for v in matched() {
                let mate = mates[v as usize];
                assert!(graph.has_edge(v, mate) && mates[mate as usize] == v);
            }
            let other = petgraph::graph::UnGraph::<(), ()>::from_edges(graph.edges());
            assert_eq!(matched().count(), 2 * petgraph::algo::maximum_matching(&other).len());
        });
    }
}
