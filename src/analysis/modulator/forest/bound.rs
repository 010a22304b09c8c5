//! The bound of branch and reduce: a solution of the dual of a linear relaxation, built greedily.
//!
//! A forest has fewer edges than vertices, so a feedback vertex set must remove a *surplus* of
//! m - n + 1 edges, and a vertex of degree d removes at most d - 1. At any price for an edge, the
//! set thus costs at least the price of the surplus, less the profits of the vertices whose edges
//! are worth more than they weigh. Two steps raise that:
//!
//! - An edge between two profitable vertices is left out. That costs its price once, and saves it twice.
//! - The weight that other vertices have to spare is packed into double edges and triangles.
//!
//! Any price gives a true bound, and all sums are in integers.

use super::multigraph::KEPT;
use super::reducer::Reducer;
use crate::control::Meter;
use crate::graph::{Marks, Vertex, Weight};

#[derive(Default)]
pub struct Bound {
    /// The bits of each vertex's weight for an edge, which order as it does, and then the vertex.
    order: Vec<u64>,
    /// Each vertex's weight less the price of its edges. It is zero for those that are gone.
    spare: Vec<i128>,
    is_neighbor: Marks,
}

impl Bound {
    /// Whether it can prove that each feedback vertex set of the reduced `graph` outweighs `most`.
    pub fn exceeds(&mut self, graph: &Reducer, most: Weight, meter: &mut Meter) -> bool {
        let (Reducer { nodes, rows, .. }, Bound { order, spare, is_neighbor }) = (graph, self);
        let left = || (0..).zip(nodes).filter(|(_, node)| !node.is_gone);
        order.clear();
        order.extend(left().map(|(v, node)| {
            u64::from((node.weight as f32 / (node.degree() - 1) as f32).to_bits()) << 32 | v
        }));
        order.sort_unstable();
        meter.spend(32 * order.len());
        let order = order.iter().map(|&key| key as Vertex as usize);

        // The best price is that of the first vertex that the cheapest set has no room for.
        let mut spent = 0;
        let mut deletable = order.clone().take_while(|&v| nodes[v].weight != KEPT);
        let Some(pivot) = deletable.find(|&v| {
            spent += nodes[v].weight;
            spent > most
        }) else {
            return false;
        };
        // Weights are multiplied by `scale`, so that the price is a whole number.
        let (price, scale) =
            (i128::from(nodes[pivot].weight), i128::from(nodes[pivot].degree() - 1));
        spare.clear();
        spare.resize(nodes.len(), 0);
        let mut twice_surplus = 2;
        for (v, node) in left() {
            let degree = i128::from(node.degree());
            spare[v as usize] = scale * i128::from(node.weight) - price * (degree - 1);
            twice_surplus += degree - 2;
        }
        let mut excess = price * (twice_surplus / 2) - scale * i128::from(most);

        for v in order.clone().rev() {
            for edge in &rows[v] {
                let u = edge.to as usize;
                if spare[v] >= 0 {
                    break;
                } else if spare[u] < 0 {
                    let amount = (price * i128::from(edge.count())).min(-spare[v].max(spare[u]));
                    [u, v].into_iter().for_each(|end| spare[end] += amount);
                    excess -= amount;
                }
            }
            excess += spare[v].min(0);
            spare[v] = spare[v].max(0);
        }

        for v in order.clone().rev() {
            for edge in rows[v].iter().filter(|edge| edge.is_double) {
                excess += pack(spare, [v, edge.to as usize]);
            }
        }
        is_neighbor.grow(nodes.len());
        for v in order.rev() {
            if excess > 0 || spare[v] == 0 {
                continue;
            }
            is_neighbor.assign(rows[v].iter().map(|edge| edge.to));
            for u in rows[v].iter().map(|edge| edge.to as usize) {
                if spare[u] > 0 && spare[v] > 0 && meter.spend(2 + rows[u].len()) {
                    for edge in rows[u].iter().filter(|edge| is_neighbor.contains(edge.to)) {
                        excess += pack(spare, [v, u, edge.to as usize]);
                    }
                }
            }
        }
        excess > 0
    }
}

/// Takes from each vertex of `cycle` what all of them can spare.
fn pack<const N: usize>(spare: &mut [i128], cycle: [usize; N]) -> i128 {
    let amount = cycle.into_iter().map(|v| spare[v]).min().unwrap_or(0);
    cycle.into_iter().for_each(|v| spare[v] -= amount);
    amount
}
