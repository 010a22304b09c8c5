//! Rows for classes with at most s edges for each vertex: 1 for forests, 3 for planar graphs.
//!
//! In a subgraph with n vertices and m edges, a modulator must remove the surplus m - s n, and one
//! more for a forest. Deleting a vertex of degree d removes at most d - s of it. Under x an edge uv
//! remains to the extent 1 - x(u) - x(v). The subgraphs are the components of cores: what is left
//! when vertices with too little remaining degree are peeled. Linear time.

use crate::analysis::modulator::relaxation::{Relaxation, Term};
use crate::analysis::modulator::tuning::{CORE_THRESHOLDS, TOLERANCE};
use crate::control::Meter;
use crate::graph::{Adjacency, Csr, Marks, Vertex};

pub fn separate(graph: &Csr, allowed: u32, lp: &mut Relaxation, meter: &mut Meter) {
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
    let mut core: Vec<Vertex> = graph.vertices().collect();
    let (mut inside, mut seen) = (vec![true; core.len()], Marks::new(core.len()));
    for threshold in CORE_THRESHOLDS {
        if !meter.spend(core.iter().map(|&v| 2 + 2 * graph.degree(v)).sum()) {
            break;
        }
        let needed = |v: Vertex| threshold * f64::from(allowed) * (1.0 - x[v as usize]);
        let mut waiting = core.clone();
        while let Some(v) = waiting.pop() {
            if inside[v as usize] && degrees[v as usize] <= needed(v) + TOLERANCE {
                inside[v as usize] = false;
                for (u, extent) in remaining(v).filter(|&(u, _)| inside[u as usize]) {
                    degrees[u as usize] -= extent;
                    waiting.push(u);
                }
            }
        }
        core.retain(|&v| inside[v as usize]);
        seen.clear();
        for &root in &core {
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
}
