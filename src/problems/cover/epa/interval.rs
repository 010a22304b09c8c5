//! OPT + 4k, where k is the distance from an interval graph (Corollary 6, `cor:vc-interval`).
//!
//! The paper searches for seven patterns, then uses modular and clique decompositions. This needs
//! none of that. Any non-interval subgraph with independence number at most 4 serves for a
//! local-ratio step. Each hole either yields such a subgraph or lies in a ring that can be solved
//! exactly (see `ring`), and once no hole is left the graph is chordal and solved exactly too.
//!
//! A round finds one hole by a complete search, and many more by bounded searches at the vertices
//! that the test for chordality skipped. Rounds are linear, and few in practice; at worst O(n) of them.

use fastrand::Rng;

use super::ring::Reduction;
use super::{lifted, on_members};
use crate::algo::graph_size;
use crate::classes::Class;
use crate::classes::chordal::Elimination;
use crate::classes::nearby::{Finder, Site, patterns};
use crate::classes::tuning::{DENSE_DEGREE, GROWTH, VERTEX_WORK};
use crate::control::{Meter, Stopped};
use crate::engine::tuning::PASS_WORK;
use crate::graph::{Adjacency, Csr, Vertex};
use crate::problems::cover::tuning::PATTERN_SEARCH_WORK;

pub fn solve(graph: &Csr, meter: &mut Meter) -> Result<Vec<bool>, Stopped> {
    let mut reduction = Reduction::new(graph);
    let (mut rng, mut effort, mut seeds_before) = (Rng::with_seed(0), VERTEX_WORK, usize::MAX);
    loop {
        let left: Vec<Vertex> = reduction.graph.vertices().collect();
        let rest = reduction.induced(&left);
        let elimination = Elimination::new(&rest, meter)?;
        let Some(hole) = elimination.hole(&rest, meter)? else {
            let set =
                on_members::by_elimination(&rest, &elimination, rest.weights().to_vec(), meter)?;
            return Ok(reduction.undo(graph, lifted(graph, &left, &set)));
        };
        reduction.resolve(hole.into_iter().map(|v| left[v as usize]).collect(), meter)?;
        let mut seeds: Vec<Vertex> =
            elimination.skipped.iter().map(|&v| left[v as usize]).collect();
        rng.shuffle(&mut seeds);
        let size = (rest.vertex_count() + 2 * rest.edge_count()) as u64;
        if 2 * seeds.len() > seeds_before {
            effort = if effort > size { VERTEX_WORK } else { GROWTH * effort };
        }
        seeds_before = seeds.len();
        // On a dense graph, a search must be able to read a few hundred neighbour lists.
        let least = VERTEX_WORK * (size / left.len() as u64).saturating_sub(DENSE_DEGREE);
        sweep(&mut reduction, seeds, effort.max(least), PASS_WORK.of(graph_size(&rest)), meter)?;
    }
}

/// Resolves what searches of `effort` find at `seeds`, until failures have used `patience` steps.
fn sweep(
    reduction: &mut Reduction,
    mut seeds: Vec<Vertex>,
    effort: u64,
    mut patience: u64,
    meter: &mut Meter,
) -> Result<(), Stopped> {
    let (mut finder, given, mut next) = (Finder::default(), seeds.len(), 0);
    while let Some(&seed) = seeds.get(next).filter(|_| patience > 0) {
        let mut has_found = false;
        while reduction.graph.degree(seed) > 0 {
            meter.charge(1)?;
            let (site, before) =
                (Site { graph: &reduction.graph, usable: &|_| true, seed }, meter.left());
            let small = patterns(Class::Interval).iter().find_map(|pattern| {
                meter.part(PATTERN_SEARCH_WORK, |meter| finder.pattern(&site, pattern, meter))
            });
            if let Some(obstruction) = small {
                reduction.step(&obstruction);
            } else if let Some(cycle) = meter.part(effort, |meter| finder.hole(&site, meter)) {
                reduction.resolve(without_chords(&reduction.graph, &cycle), meter)?;
            } else {
                patience = patience.saturating_sub(before - meter.left());
                break;
            }
            has_found = true;
        }
        // A heavy hub stays in many obstructions, which are easier to find from its neighbours.
        if has_found && next < given {
            seeds.extend(reduction.graph.row(seed));
        }
        next += 1;
    }
    Ok(())
}

/// The hole that is left of a cycle from [`Finder::hole`] after following its chords.
fn without_chords(graph: &impl Adjacency, cycle: &[Vertex]) -> Vec<Vertex> {
    let places: rustc_hash::FxHashMap<Vertex, usize> = cycle.iter().copied().zip(0..).collect();
    let (mut hole, mut at) = (cycle[..2].to_vec(), 1);
    while at + 1 < cycle.len() {
        let v = cycle[at];
        let furthest = if graph.degree(v) < cycle.len() {
            graph.neighbors(v).filter_map(|u| places.get(&u).copied()).max()
        } else {
            cycle.iter().rposition(|&u| graph.has_edge(u, v))
        };
        at = furthest.expect("the cycle goes on");
        hole.push(cycle[at]);
    }
    hole
}
