//! Cocluster graphs: independent parts, fully joined. A vertex fits if it misses one whole part, or
//! nothing.

use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Vertex};

/// Keeps each vertex of `order` that leaves no edge apart from a vertex.
pub(super) fn keep_greedily(
    graph: &Csr,
    order: &[Vertex],
    kept: &mut [bool],
    meter: &mut Meter,
) -> Result<(), Stopped> {
    let (mut part, mut sizes, mut members) = (vec![0; kept.len()], vec![0; kept.len()], Vec::new());
    for &v in order {
        meter.charge(1 + 4 * graph.degree(v))?;
        let own = members.iter().find(|&&u| !graph.has_edge(u, v)).map_or(v, |&u| part[u as usize]);
        let mut seen = graph.neighbors(v).filter(|&u| kept[u as usize]).map(|u| part[u as usize]);
        if seen.clone().count() + sizes[own as usize] == members.len()
            && seen.all(|other| other != own)
        {
            (kept[v as usize], part[v as usize]) = (true, own);
            sizes[own as usize] += 1;
            members.push(v);
        }
    }
    Ok(())
}
