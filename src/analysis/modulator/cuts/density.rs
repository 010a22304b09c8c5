//! Rows for classes with at most s edges for each vertex: 1 for forests, 3 for planar graphs.
//!
//! In a subgraph with n vertices and m edges, a modulator must remove the surplus m - s n, and one
//! more for a forest. Deleting a vertex of degree d removes at most d - s of it. Under x an edge uv
//! remains to the extent 1 - x(u) - x(v). The subgraphs are the components of a core: what is left
//! when vertices with too little remaining degree are peeled. Linear time.

use crate::analysis::modulator::relaxation::{Relaxation, Term};
use crate::analysis::modulator::tuning::TOLERANCE;
use crate::control::Meter;
use crate::graph::{Adjacency, Csr, Marks, Vertex};

pub fn separate(graph: &Csr, allowed: u32, lp: &mut Relaxation, meter: &mut Meter) {
    if !meter.spend(2 * graph.vertex_count() + 4 * graph.edge_count()) {
        return;
    }
    // Adding a row moves x, and the peeling needs it to stand still.
    let x: Vec<f64> = graph.vertices().map(|v| lp.x(v)).collect();
    let remaining = |v: Vertex| {
        let x = &x;
        // Both ends must agree on whether an edge remains, and a sum rounds alike in either order.
        let extent = move |u: Vertex| (u, 1.0 - (x[u as usize] + x[v as usize]));
        graph.neighbors(v).map(extent).filter(|edge| edge.1 > TOLERANCE)
    };
    let mut degrees: Vec<f64> =
        graph.vertices().map(|v| remaining(v).map(|(_, extent)| extent).sum()).collect();
    let (mut inside, mut seen) = (vec![true; x.len()], Marks::new(x.len()));
    let needed = |v: Vertex| f64::from(allowed) * (1.0 - x[v as usize]);
    let mut waiting: Vec<Vertex> = graph.vertices().collect();
    while let Some(v) = waiting.pop() {
        if inside[v as usize] && degrees[v as usize] <= needed(v) + TOLERANCE {
            inside[v as usize] = false;
            for (u, extent) in remaining(v).filter(|&(u, _)| inside[u as usize]) {
                degrees[u as usize] -= extent;
                waiting.push(u);
            }
        }
    }
    for root in graph.vertices().filter(|&v| inside[v as usize]) {
        let mut terms: Vec<Term> = Vec::from_iter(seen.insert(root).then_some((root, 0)));
        let (mut next, mut arcs) = (0, 0);
        while let Some(&(v, _)) = terms.get(next) {
            let mut degree = 0;
            for (u, _) in remaining(v).filter(|&(u, _)| inside[u as usize]) {
                degree += 1;
                terms.extend(seen.insert(u).then_some((u, 0)));
            }
            // A coefficient that is too large only weakens the row.
            terms[next].1 = u32::saturating_sub(degree, allowed);
            (next, arcs) = (next + 1, arcs + degree);
        }
        if let Some(surplus) = (arcs / 2).checked_sub(allowed * terms.len() as u32)
            && !terms.is_empty()
        {
            lp.add_cut(&terms, surplus + u32::from(allowed == 1));
        }
    }
}
