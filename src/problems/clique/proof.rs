//! Proves an upper bound on the heaviest clique, by deleting the roots from the last to the first.
//! The cliques at a root are independent sets in the complement of its neighbourhood, and are
//! bounded as those are: by a colouring, and where that falls short by reductions and branching.

use super::core::Core;
use super::pins::Free;
use crate::algo::clique::Subgraph;
use crate::control::{Meter, Stopped};
use crate::engine::proof::prover::{Claim, Labelled, Prover};
use crate::engine::proof::step::Step;
use crate::engine::proof::tuning::MAX_BRANCHING_VERTICES;
use crate::graph::{Adjacency, DegeneracyOrder, Vertex, Weight};
use crate::problems::Solution;
use crate::problems::cover::{proof as independent_set, sets};

pub fn prove(claim: &Claim, solution: &Solution, prover: &mut Prover) -> Weight {
    let free = &Free::new(claim.graph, claim.pins).expect("there is a solution");
    let graph = &*free.graph;
    let (target, meter) = (claim.bound - free.secured, &mut prover.control.unmetered());
    let order = DegeneracyOrder::by_cores(graph, meter);
    let Ok(core) = order.and_then(|order| Core::new(graph, order, target, meter)) else {
        prover.push(Step::Peel(graph.vertices().map(|v| free.label(v)).collect()));
        let later = |v| graph.neighbors(v).filter(move |&u| u > v).chain([v]);
        let bounds = graph.vertices().map(|v| later(v).map(|u| graph.weight(u)).sum());
        return free.secured + bounds.max().unwrap_or(0);
    };
    let label = |position: u32| free.label(core.order[position as usize]);
    let mut is_dense = vec![false; core.size()];
    core.dense.iter().flat_map(|own| &own.positions).for_each(|&v| is_dense[v as usize] = true);
    let (mut bound, mut subgraph) = (0, Subgraph::default());
    let mut peeled = Vec::new();
    let mut is_left = vec![true; graph.vertex_count()];
    for position in (0..core.order.len() as u32).rev() {
        let v = core.order[position as usize];
        if is_dense.get(position as usize) == Some(&true) {
            continue;
        }
        let left = graph.neighbors(v).chain([v]).filter(|&u| is_left[u as usize]);
        let with_neighbors: Weight = left.map(|u| graph.weight(u)).sum();
        is_left[v as usize] = false;
        let enough = target.max(bound);
        // Only vertices of the core can fail the first test.
        let closed = || core.earlier.row(position).iter().copied().chain([position]);
        if with_neighbors <= enough
            || !prover.has_room()
            || subgraph.load_earlier(&core.earlier, closed(), meter).is_err()
        {
            bound = bound.max(with_neighbors);
            peeled.push(label(position));
            continue;
        }
        prover.extend((!peeled.is_empty()).then(|| Step::Peel(std::mem::take(&mut peeled))));
        prover.push(Step::Complement(vec![label(position)]));
        let labels = subgraph.vertices.iter().map(|&own| label(own)).collect();
        bound = bound.max(bound_subgraph(&mut subgraph, labels, enough, prover));
    }
    prover.extend((!peeled.is_empty()).then_some(Step::Peel(peeled)));
    let guide = sets::from_members(claim.graph.vertex_count(), solution.vertices());
    for component in &core.dense {
        let labels = Vec::from_iter(component.positions.iter().map(|&own| label(own)));
        let graph = Meter::run_to_end(|meter| core.complement(&component.positions, meter));
        prover.push(Step::Complement(labels.clone()));
        let part = Labelled { graph, labels };
        bound = bound.max(independent_set::bound(&part, target.max(bound), &guide, prover));
    }
    free.secured + bound
}

/// Pushes a whole proof for the complement of `subgraph`, and works until its bound is `target`.
fn bound_subgraph(
    subgraph: &mut Subgraph,
    labels: Vec<Vertex>,
    target: Weight,
    prover: &mut Prover,
) -> Weight {
    let (mark, mut classes) = (prover.mark(), Vec::new());
    let by_colors = subgraph.color(&mut prover.meter, |amount, class| {
        classes.push((amount, vec![class.iter().map(|&i| labels[i]).collect()]));
    });
    prover.push(Step::Cliques(classes));
    if by_colors <= target || labels.len() > MAX_BRANCHING_VERTICES {
        return by_colors;
    }
    prover.improve(mark, by_colors, |prover| -> Result<Weight, Stopped> {
        prover.charge(0)?;
        let part = Labelled { graph: subgraph.complement(), labels };
        independent_set::branch(&part, target, 0, prover)
    })
}
