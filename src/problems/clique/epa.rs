//! The guarantees, which are those of independent set for the complementary class.
//!
//! A heaviest clique lies in a dense component of the core, or among one root's neighbours. That
//! subgraph is no further from the class than the whole graph, so the algorithm for independent sets
//! meets the guarantee on its complement. A piece is skipped if its bound and a packing of
//! obstructions show that the best clique so far would do.

use super::Clique;
use super::core::Core;
use crate::algo::clique::Subgraph;
use crate::algo::graph_size;
use crate::classes::{Class, Distance};
use crate::control::{Control, Stopped};
use crate::engine::tuning::GUARANTEE_WORK;
use crate::graph::{Csr, DegeneracyOrder, Weight};
use crate::problems::cover::{self, sets};

/// Raises `best` until it meets the guarantee for `class`, and returns a bound on the optimum.
pub fn solve(
    graph: &Csr,
    class: Class,
    best: &mut Clique,
    control: &Control,
) -> Result<Weight, Stopped> {
    let meter = &mut control.unmetered();
    let mut core = Core::new(graph, DegeneracyOrder::by_cores(graph, meter)?, best.weight, meter)?;
    let bound = core.bound().max(best.weight);
    let packing = &mut control.meter(GUARANTEE_WORK.of(graph_size(graph)));
    let least_distance = Distance::new(true).raise(graph, class, bound - best.weight, packing);
    let complementary = match class {
        Class::Cluster => Class::Cocluster,
        Class::Cocluster => Class::Cluster,
        _ => class,
    };
    core.roots.sort_unstable();
    let dense = core.dense.iter().map(|own| (own.bound(), &own.positions[..], None));
    let roots = core.roots.iter().map(|&(bound, root)| (bound, core.earlier.row(root), Some(root)));
    let mut subgraph = Subgraph::default();
    for (own_bound, positions, root) in dense.chain(roots.rev()) {
        let enough = best.weight + least_distance;
        if own_bound <= enough {
            continue;
        }
        subgraph.load_earlier(&core.earlier, positions.iter().copied().chain(root), meter)?;
        if subgraph.color(meter, |_, _| ()) > enough {
            let cover = cover::epa::solve(&subgraph.complement(), complementary, control)?;
            let chosen = sets::complement(cover);
            let found = sets::members(&chosen).map(|i| subgraph.vertices[i as usize]);
            best.offer(graph, core.vertices(found));
        }
    }
    Ok(bound)
}
