//! The heaviest clique of a member of a class, lifted to the whole graph.

use super::{Parts, Rounded};
use crate::algo::clique::{Earlier, Subgraph};
use crate::classes::Class;
use crate::classes::chordal::Elimination;
use crate::classes::cograph::Cotree;
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, DegeneracyOrder, Vertex, Weight};
use crate::problems::Solution;
use crate::problems::clique::Clique;
use crate::problems::cover::epa::on_members;
use crate::problems::cover::sets;

pub fn round(parts: &Parts, meter: &mut Meter) -> Result<Rounded, Stopped> {
    let Parts { graph, class, modulator, left, rest } = parts;
    let inner = heaviest(rest, *class, meter)?;
    let bound = inner.weight + modulator.iter().map(|&v| graph.weight(v)).sum::<Weight>();
    let mut members = Vec::from_iter(inner.members.iter().map(|&v| left[v as usize]));
    members.extend(modulator);
    let Clique { mut members, weight } = Clique::new(*graph, graph.clique_among(&members, meter));
    meter.charge(0)?;
    members.sort_unstable();
    Ok((Solution::Vertices(members), weight, bound))
}

fn heaviest(graph: &Csr, class: Class, meter: &mut Meter) -> Result<Clique, Stopped> {
    let mut best = Clique::default();
    match class {
        Class::Cograph | Class::Cocluster => {
            let set = on_members::clique_by_cotree(&Cotree::of(graph, meter)?, graph.weights());
            best.offer(graph, sets::members(&set).collect());
        }
        // A vertex has no two adjacent neighbours, or at most five earlier ones.
        Class::Bipartite | Class::Planar => {
            let degeneracy = DegeneracyOrder::new(graph, meter)?;
            let (mut earlier, mut subgraph) = (Earlier::default(), Subgraph::default());
            for (root, &v) in (0..).zip(&degeneracy.order) {
                let partner = graph.neighbors(v).max_by_key(|&u| graph.weight(u));
                best.offer(graph, partner.into_iter().chain([v]).collect());
                if class == Class::Planar
                    && earlier.push(graph, &degeneracy, graph.weight(v)) > best.weight
                    && let Some(found) =
                        subgraph.search_root(&earlier, root, best.weight, u64::MAX, meter)?.heavier
                {
                    let vertex = |position: Vertex| degeneracy.order[position as usize];
                    best.offer(graph, found.into_iter().map(vertex).collect());
                }
            }
        }
        // In a chordal graph, each maximal clique is a vertex with its earlier neighbours.
        _ => {
            let elimination = Elimination::new(graph, meter)?;
            for v in graph.vertices() {
                best.offer(graph, elimination.earlier(graph, v).chain([v]).collect());
            }
        }
    }
    meter.charge(0)?;
    Ok(best)
}
