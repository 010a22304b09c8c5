//! The most disjoint triangles in a split graph.
//!
//! A triangle with an independent vertex spares the clique one vertex, so take as many of those as
//! possible, then cut up the rest of the clique. Replace each independent vertex by two adjacent
//! twins: a maximum matching gains one for each pair of twins that it matches into the clique.

use crate::algo::matching::maximum_matching;
use crate::classes::Growing;
use crate::classes::split::SplitPartition;
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Vertex};
use crate::problems::cover::sets;

pub fn most(graph: &Csr, meter: &mut Meter) -> Result<Vec<[Vertex; 3]>, Stopped> {
    let mut partition = SplitPartition::new(graph);
    for v in graph.vertices() {
        meter.charge(1 + 4 * graph.degree(v))?;
        partition.insert(v).expect("the graph is split");
    }
    let n = graph.vertex_count() as Vertex;
    let mut is_free = sets::from_members(n as usize, partition.clique());
    let independent: Vec<Vertex> =
        graph.vertices().filter(|&v| !is_free[v as usize] && graph.degree(v) > 1).collect();
    let twins = |&v: &Vertex| {
        graph.neighbors(v).flat_map(move |u| [(v, u), (n + v, u)]).chain([(v, n + v)])
    };
    let edges: Vec<_> = independent.iter().flat_map(twins).collect();
    let mates = maximum_matching(&Csr::from_edges(2 * n as usize, &edges), meter)?;
    let matched = independent.iter().map(|&v| [v, mates[v as usize], mates[(n + v) as usize]]);
    let mut triangles: Vec<[Vertex; 3]> = matched.filter(|&[_, a, b]| a < n && b < n).collect();
    triangles.iter().flatten().for_each(|&v| is_free[v as usize] = false);
    triangles.extend(sets::members(&is_free).collect::<Vec<_>>().as_chunks::<3>().0);
    Ok(triangles)
}
