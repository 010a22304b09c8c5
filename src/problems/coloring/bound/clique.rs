//! The first clique of a solve, in near-linear time, and the search for a larger one.
//!
//! A short search in the densest part of the graph comes first. A larger clique than its c vertices
//! has a vertex of colour c or above in any colouring. On sparse graphs those are few, and only their
//! neighbourhoods are searched.

use crate::algo::clique::{enlarge_clique, greedy_cliques};
use crate::control::{Control, Stopped};
use crate::engine::search::{Outlook, Prospect, Search, Turn, share_if};
use crate::engine::tuning::{
    LONG_SEARCH_WORK, MINOR_STAGE_SHARE, PASS_WORK, ROUND_GROWTH, TRIAL_WORK, shares,
};
use crate::graph::{Adjacency, Csr, DegeneracyOrder, Snapshot, Vertex};
use crate::problems::coloring::candidate::Context;
use crate::problems::coloring::part::Whole;

/// What is still a clique of the graph's largest group.
pub fn largest_group(snapshot: &Snapshot, control: &Control) -> Vec<Vertex> {
    let meter = &mut control.unmetered();
    let candidates = snapshot.groups.candidate_cliques(|slot| snapshot.vertex_in(slot), meter);
    let largest = candidates.into_iter().max_by_key(Vec::len).unwrap_or_default();
    snapshot.csr.clique_among(&largest, meter)
}

/// The best clique that a search of near-linear cost finds, which ends at `enough` vertices.
pub fn quick_clique(
    graph: &Csr,
    degeneracy: &DegeneracyOrder,
    enough: usize,
    control: &Control,
) -> Vec<Vertex> {
    let mut clique = greedy_cliques(graph, degeneracy).next().unwrap_or_default();
    let meter = &mut control.meter(TRIAL_WORK + PASS_WORK.of(graph.edge_count() as u64));
    enlarge_clique(graph, degeneracy, &mut clique, enough, LONG_SEARCH_WORK, meter);
    clique
}

pub fn offer_first_clique(context: &Context) -> Result<(), Stopped> {
    let Context { graph, degeneracy, control, .. } = *context;
    let enough = context.value() as usize;
    let mut clique = greedy_cliques(graph, degeneracy).next().unwrap_or_default();
    let meter = &mut control.meter(TRIAL_WORK);
    enlarge_clique(graph, degeneracy, &mut clique, enough, LONG_SEARCH_WORK, meter);
    context.offer_clique(&clique);
    if !meter.exhausted() || control.stopped() {
        return Ok(());
    }
    let best = context.best();
    let is_high = |v: &&Vertex| best.colors[**v as usize] as usize >= clique.len();
    let mut near = Vec::from_iter(degeneracy.core(clique.len()).iter().filter(is_high).copied());
    drop(best);
    let edges: usize = near.iter().map(|&v| graph.degree(v)).sum();
    if edges as f64 > MINOR_STAGE_SHARE * graph.edge_count() as f64 {
        context.offer_clique(&quick_clique(graph, degeneracy, enough, control));
        return Ok(());
    }
    near.extend(near.clone().into_iter().flat_map(|v| graph.neighbors(v)));
    near.sort_unstable();
    near.dedup();
    let part = &graph.induced(&near);
    let found =
        quick_clique(part, &DegeneracyOrder::new(part, &mut control.unmetered())?, enough, control);
    context.offer_clique(&Vec::from_iter(found.into_iter().map(|v| near[v as usize])));
    Ok(())
}

/// Each turn starts anew, with more work than the last, until one has searched every vertex in full.
#[derive(Default)]
pub struct LargerClique {
    last_work: u64,
    is_largest: bool,
}

impl Search<Whole<'_>> for LargerClique {
    fn share(&self, _: &Whole, _: Outlook) -> f64 {
        share_if(!self.is_largest, shares::BASIC)
    }

    fn least_work(&self, part: &Whole) -> u64 {
        let size = part.context.core_size(part.context.best_clique().len() as u32);
        (TRIAL_WORK + PASS_WORK.of(size)).max(ROUND_GROWTH * self.last_work)
    }

    fn run(&mut self, part: &mut Whole, turn: &mut Turn) -> Prospect {
        let context @ Context { graph, degeneracy, .. } = part.context;
        let (mut clique, enough) = (context.best_clique(), context.value() as usize);
        self.last_work = turn.work;
        self.is_largest = turn.metered(|_, meter| {
            enlarge_clique(graph, degeneracy, &mut clique, enough, u64::MAX, meter)
        });
        context.offer_clique(&clique);
        Prospect::Unknown
    }
}
