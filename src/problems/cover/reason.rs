//! Why a cover cannot be lighter: vertices that it must hold, and on the rest the first of these
//! that is enough: a matching, cliques, or a small subgraph that a search shows to need as much.

use super::bound::CliqueBound;
use super::proof::{cliques_of, group_cliques, pinned, solve};
use super::sets::{IndependentSet, members};
use super::tuning::{LARGE_SIZE, WHOLE_BOUND_WORK};
use crate::algo::graph_size;
use crate::algo::matching::maximum_matching;
use crate::engine::proof::prover::{Claim, Labelled, Prover};
use crate::engine::proof::tuning::{CLIQUE_WORK, MAX_BRANCHING_VERTICES, REASON_WORK};
use crate::engine::tuning::MINOR_STAGE_SHARE;
use crate::graph::{Adjacency, Csr, NO_VERTEX, Vertex, Weight};
use crate::problems::proof::reason::{Argument, CoverArgument, Reason};

pub fn explain(claim: &Claim, prover: &mut Prover) -> Reason {
    explain_beyond(claim, Vec::new(), prover)
}

/// `cut_vertices` are known to be in the cover.
pub fn explain_beyond(claim: &Claim, mut cut_vertices: Vec<Vertex>, prover: &mut Prover) -> Reason {
    let graph = claim.graph;
    let of_cover = |bound| if claim.maximizes { graph.total_weight() - bound } else { bound };
    let (taken, mut is_forced) = pinned(claim);
    let pins: Vec<Vertex> = members(&is_forced).collect();
    cut_vertices.retain(|&v| !std::mem::replace(&mut is_forced[v as usize], true));
    let forced: Weight = members(&is_forced).map(|v| graph.weight(v)).sum();
    let needed = of_cover(claim.bound).saturating_sub(forced);
    let is_open = |v: Vertex| !is_forced[v as usize];
    let rest =
        Labelled::whole(graph.clone()).filter(|v| is_open(v) && graph.neighbors(v).any(is_open));

    let (argument, groups, weight) = explain_rest(claim, &rest, needed, prover);
    let groups: Vec<Vec<Vertex>> = groups.iter().map(|group| rest.labels_of(group)).collect();
    let forcing = taken.into_iter().filter(|&v| graph.degree(v) > 0);
    let mut vertices: Vec<Vertex> =
        members(&is_forced).chain(forcing).chain(groups.concat()).collect();
    vertices.sort_unstable();
    vertices.dedup();
    let argument = Argument::Cover { pins, cut_vertices, rest: argument, weight };
    Reason { argument, bound: of_cover(forced + weight), vertices, groups }
}

/// The argument, its groups, and the weight of a cover that it shows.
type Explanation = (CoverArgument, Vec<Vec<Vertex>>, Weight);

fn explain_rest(
    claim: &Claim,
    rest: &Labelled,
    needed: Weight,
    prover: &mut Prover,
) -> Explanation {
    let graph = &rest.graph;
    if let Some(matching) = by_matching(graph, needed, prover) {
        return matching;
    }
    let from_groups = group_cliques(claim, rest, prover).map(|bound| by_bound(&bound, needed));
    let from_groups = match from_groups {
        Some(enough) if enough.2 >= needed => return enough,
        other => other,
    };
    let size = graph_size(graph);
    // On a large graph a solve costs more than the cliques, and they gain little from its set.
    let (best, upper_bound) = match size > LARGE_SIZE {
        true => (IndependentSet::greedy(graph), graph.total_weight()),
        false => solve(graph, prover),
    };
    let work = CLIQUE_WORK
        .of(size)
        .min(WHOLE_BOUND_WORK.of(size).max((MINOR_STAGE_SHARE * REASON_WORK as f64) as u64));
    let target = graph.total_weight().saturating_sub(needed);
    let bound = cliques_of(graph, &best.set, target, &mut prover.control.meter(work));
    let cliques = by_bound(&bound, needed);
    let cliques = from_groups.filter(|other| other.2 > cliques.2).unwrap_or(cliques);
    let is_proved = graph.total_weight() - upper_bound >= needed;
    if cliques.2 >= needed || !is_proved || graph.vertex_count() > MAX_BRANCHING_VERTICES {
        return cliques;
    }
    // Without a vertex of a lightest cover, the rest needs less. So only the others are tried.
    let mut is_kept = vec![true; graph.vertex_count()];
    let mut blocks = vec![best.members().collect::<Vec<_>>()];
    while let Some(mut block) = blocks.pop().filter(|_| !prover.meter.exhausted()) {
        block.iter().for_each(|&v| is_kept[v as usize] = false);
        let smaller = graph.induced(&members(&is_kept).collect::<Vec<_>>());
        if smaller.total_weight() - solve(&smaller, prover).1 < needed {
            block.iter().for_each(|&v| is_kept[v as usize] = true);
            if block.len() > 1 {
                blocks.extend([block.split_off(block.len() / 2), block]);
            }
        }
    }
    (CoverArgument::Search, vec![members(&is_kept).collect()], needed)
}

fn by_matching(graph: &Csr, needed: Weight, prover: &Prover) -> Option<Explanation> {
    if needed == 0 {
        return Some(by_cliques([].into_iter(), 0));
    } else if 2 * needed > graph.total_weight() {
        return None;
    }
    let mates = maximum_matching(graph, &mut prover.control.unmetered()).ok()?;
    let pairs = graph.vertices().zip(mates).filter(|&(v, mate)| mate != NO_VERTEX && v < mate);
    let edges = pairs.map(|(u, v)| (graph.weight(u).min(graph.weight(v)), vec![u, v]));
    Some(by_cliques(edges, needed)).filter(|explanation| explanation.2 >= needed)
}

fn by_bound(bound: &CliqueBound, needed: Weight) -> Explanation {
    let with_shares =
        |(share, cliques): (Weight, Vec<_>)| cliques.into_iter().map(move |c| (share, c));
    by_cliques(bound.pieces().flat_map(with_shares), needed)
}

/// As many of `cliques` as it takes to show `needed`.
fn by_cliques(cliques: impl Iterator<Item = (Weight, Vec<Vertex>)>, needed: Weight) -> Explanation {
    let (mut shares, mut groups, mut weight) = (Vec::new(), Vec::new(), 0);
    for (share, clique) in cliques.filter(|(share, clique)| *share > 0 && clique.len() > 1) {
        if weight >= needed {
            break;
        }
        weight += share * (clique.len() as Weight - 1);
        shares.push(share);
        groups.push(clique);
    }
    (CoverArgument::Cliques { shares }, groups, weight)
}
