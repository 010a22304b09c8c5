//! The left-right planarity test of de Fraysseix and Rosenstiehl (Brandes, *The Left-Right
//! Planarity Test*, 2009): a graph is planar if the back edges of a depth-first tree can be given
//! sides so that none cross. Linear time but for a sort of each vertex's edges. It builds no
//! embedding, and does not recurse.

use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Vertex};

pub fn is_planar(graph: &Csr) -> bool {
    Meter::run_to_end(|meter| test_planarity(graph, meter))
}

/// As [`is_planar`], for graphs large enough to need stopping.
pub fn test_planarity(graph: &Csr, meter: &mut Meter) -> Result<bool, Stopped> {
    if graph.edge_count() < 9 {
        return Ok(true);
    }
    if graph.edge_count() + 6 > 3 * graph.vertex_count() {
        return Ok(false);
    }
    let tree = Tree::orient(graph, meter)?;
    let mut sides =
        Sides { tree: &tree, conflicts: Vec::new(), next_lower: vec![NONE; tree.arcs.len()] };
    sides.exist(graph, meter)
}

const NONE: u32 = u32::MAX;

/// An edge, directed away from the root if it is in the tree and toward it if not.
#[derive(Clone, Copy, Default)]
struct Arc {
    head: Vertex,
    /// The two lowest heights that back edges reach from here on.
    low: u32,
    second_low: u32,
}

struct Tree {
    height: Vec<u32>,
    /// Each vertex's outgoing arcs, outermost first, at the start of its range in the graph.
    arcs: Vec<Arc>,
    arcs_end: Vec<u32>,
}

impl Tree {
    fn orient(graph: &Csr, meter: &mut Meter) -> Result<Tree, Stopped> {
        let mut height = vec![NONE; graph.vertex_count()];
        let mut arcs = vec![Arc::default(); 2 * graph.edge_count()];
        let mut arcs_end: Vec<u32> = graph.vertices().map(|v| graph.arcs(v).start as u32).collect();
        let mut path: Vec<(Arc, u32)> = Vec::new();
        for root in graph.vertices() {
            if height[root as usize] == NONE {
                height[root as usize] = 0;
                path.push((Arc { head: root, low: 0, second_low: 0 }, 0));
            }
            while let Some((entering, next)) = path.last_mut() {
                meter.charge(1)?;
                let v = entering.head;
                let own = height[v as usize];
                *next += 1;
                let finished = match graph.row(v).get(*next as usize - 1) {
                    Some(&u) if height[u as usize] == NONE => {
                        height[u as usize] = own + 1;
                        path.push((Arc { head: u, low: own, second_low: own }, 0));
                        continue;
                    }
                    Some(&u) if height[u as usize] + 1 < own => {
                        Arc { head: u, low: height[u as usize], second_low: own }
                    }
                    Some(_) => continue,
                    None => {
                        arcs[graph.arcs(v).start..arcs_end[v as usize] as usize]
                            .sort_unstable_by_key(|arc| (arc.low, arc.second_low < own));
                        path.pop().expect("the path ends at v").0
                    }
                };
                if let Some((above, _)) = path.last_mut() {
                    let end = &mut arcs_end[above.head as usize];
                    arcs[*end as usize] = finished;
                    *end += 1;
                    above.second_low = match finished.low.cmp(&above.low) {
                        std::cmp::Ordering::Less => above.low.min(finished.second_low),
                        std::cmp::Ordering::Equal => above.second_low.min(finished.second_low),
                        std::cmp::Ordering::Greater => above.second_low.min(finished.low),
                    };
                    above.low = above.low.min(finished.low);
                }
            }
        }
        Ok(Tree { height, arcs, arcs_end })
    }
}

/// Back edges that must share a side, linked from the highest to the lowest.
#[derive(Clone, Copy)]
struct Run {
    highest: u32,
    lowest: u32,
}

const EMPTY: Run = Run { highest: NONE, lowest: NONE };

struct Sides<'a> {
    tree: &'a Tree,
    /// Pairs of runs that must take opposite sides.
    conflicts: Vec<[Run; 2]>,
    next_lower: Vec<u32>,
}

/// A vertex on the path of the second search.
struct Visit {
    v: Vertex,
    /// The low point of the arc that entered `v`.
    low: u32,
    arc: u32,
    /// How many conflicts there were before `arc`.
    stack_base: u32,
}

impl Sides<'_> {
    fn exist(&mut self, graph: &Csr, meter: &mut Meter) -> Result<bool, Stopped> {
        let tree = self.tree;
        let visit = |v, low| Visit { v, low, arc: graph.arcs(v).start as u32, stack_base: 0 };
        let mut path = Vec::new();
        for root in graph.vertices().filter(|&v| tree.height[v as usize] == 0) {
            path.push(visit(root, 0));
            while let Some(top) = path.last_mut() {
                meter.charge(1)?;
                let own = tree.height[top.v as usize];
                if top.arc == tree.arcs_end[top.v as usize] {
                    path.pop();
                    self.drop_back_edges_to(own.wrapping_sub(1));
                } else {
                    let arc = tree.arcs[top.arc as usize];
                    top.stack_base = self.conflicts.len() as u32;
                    if tree.height[arc.head as usize] > own {
                        path.push(visit(arc.head, arc.low));
                        continue;
                    }
                    self.conflicts.push([EMPTY, Run { highest: top.arc, lowest: top.arc }]);
                }
                let Some(top) = path.last_mut() else { break };
                let returns = self.low(top.arc) < tree.height[top.v as usize];
                let is_first = top.arc as usize == graph.arcs(top.v).start;
                if returns && !is_first && !self.constrain(top) {
                    return Ok(false);
                }
                top.arc += 1;
            }
        }
        Ok(true)
    }

    fn low(&self, arc: u32) -> u32 {
        self.tree.arcs[arc as usize].low
    }

    /// Puts the back edges of the visit's arc on one side, and those in their way on the other.
    fn constrain(&mut self, visit: &Visit) -> bool {
        let (mut others, mut own) = (EMPTY, EMPTY);
        while self.conflicts.len() > visit.stack_base as usize {
            let run = match self.conflicts.pop().expect("above the base") {
                [Run { highest: NONE, .. }, run] | [run, Run { highest: NONE, .. }] => run,
                _ => return false,
            };
            if self.low(run.lowest) > visit.low {
                self.append(&mut own, run);
            }
        }
        let low = self.low(visit.arc);
        while let Some(&[left, right]) = self.conflicts.last() {
            let in_the_way = |run: Run| run.highest != NONE && self.low(run.highest) > low;
            let (crossing, clear) = match (in_the_way(left), in_the_way(right)) {
                (true, true) => return false,
                (false, false) => break,
                (true, false) => (left, right),
                (false, true) => (right, left),
            };
            self.conflicts.pop();
            self.append(&mut own, clear);
            self.append(&mut others, crossing);
        }
        if others.highest != NONE || own.highest != NONE {
            self.conflicts.push([others, own]);
        }
        true
    }

    fn append(&mut self, run: &mut Run, lower: Run) {
        if run.highest == NONE {
            *run = lower;
        } else if lower.highest != NONE {
            self.next_lower[run.lowest as usize] = lower.highest;
            run.lowest = lower.lowest;
        }
    }

    fn drop_back_edges_to(&mut self, height: u32) {
        while let Some(mut pair) = self.conflicts.pop() {
            for run in &mut pair {
                while run.highest != NONE && self.low(run.highest) == height {
                    run.highest = self.next_lower[run.highest as usize];
                }
            }
            if pair.iter().any(|run| run.highest != NONE) {
                return self.conflicts.push(pair);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::classes::Class;
    use crate::testing::random::{cases, gnp};
    use crate::testing::{distance, planted};

    #[test]
    fn agrees_with_the_algebraic_test() {
        cases(3000, |rng| {
            let n = rng.u32(5..16);
            let graph = if rng.bool() {
                planted::near(rng, Class::Planar, n, 1)
            } else {
                gnp(rng, n, 3.7 / f64::from(n))
            };
            assert_eq!(is_planar(&graph), distance::is_member(&graph, Class::Planar));
        });
    }

    #[test]
    fn takes_large_and_deep_graphs() {
        let rng = &mut fastrand::Rng::with_seed(1);
        assert!(is_planar(&planted::member(rng, Class::Planar, 20_000)));
        let n = 100_000;
        let mut ladder: Vec<_> = (0..n).map(|v| (v, (v + 1) % n)).collect();
        ladder.extend((0..n / 2).map(|v| (v, n - 1 - v)));
        assert!(is_planar(&Csr::from_edges(n as usize, &ladder)));
        ladder.push((10, n - 1000));
        assert!(is_planar(&Csr::from_edges(n as usize, &ladder)));
        ladder.push((1000, n - 10));
        assert!(!is_planar(&Csr::from_edges(n as usize, &ladder)));
    }
}
