//! Why no clique is heavier: the pins and the degrees leave few vertices, and those have a light
//! colouring, or else a search has been through them.

use super::core::{Core, least_degree};
use super::pins::Free;
use crate::engine::proof::prover::{Claim, Prover};
use crate::graph::{Adjacency, DegeneracyOrder, Vertex, Weight};
use crate::problems::proof::reason::{Argument, Reason};

pub fn explain(claim: &Claim, prover: &mut Prover) -> Reason {
    let free = Free::new(claim.graph, claim.pins).expect("there is a solution");
    let graph = &*free.graph;
    let (target, meter) = (claim.bound - free.secured, &mut prover.control.unmetered());
    let mut degree = (graph.total_weight() > target).then(|| least_degree(graph, target));
    let (mut vertices, mut groups) = (Vec::new(), Vec::<Vec<Vertex>>::new());
    let order = DegeneracyOrder::by_cores(graph, meter);
    match order.and_then(|order| Core::new(graph, order, target, meter)) {
        _ if degree.is_none() => {}
        Ok(core) => {
            let colors = &core.earlier.colors;
            groups.resize(colors.iter().max().map_or(0, |&last| last as usize + 1), Vec::new());
            for (&v, &color) in core.order.iter().zip(colors) {
                groups[color as usize].push(free.label(v));
            }
            vertices = groups.concat();
        }
        Err(_) => (degree, vertices) = (Some(0), graph.vertices().map(|v| free.label(v)).collect()),
    }
    let heaviest = |group: &Vec<Vertex>| group.iter().map(|&v| claim.graph.weight(v)).max();
    if groups.iter().filter_map(heaviest).sum::<Weight>() > target {
        groups.clear();
    }
    vertices.sort_unstable();
    groups.iter_mut().for_each(|group| group.sort_unstable());
    let argument = Argument::CliqueLimit { pinned_in: free.pinned_in, degree };
    Reason { argument, bound: claim.bound, vertices, groups }
}
