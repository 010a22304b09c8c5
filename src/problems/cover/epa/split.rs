//! OPT + k with equal weights, where k is the distance from a split graph; OPT + 2k otherwise.
//!
//! Equal weights: peel 2-maximal cliques, as the paper does, and in place of its 2-approximation at
//! every level search once for a cover two smaller than their union. Other weights, which the paper
//! leaves open: local-ratio steps on 2K2, C4 and C5, whose independence number is 2.

use super::{clique_peeling, lifted, local_ratio, maximal, on_members};
use crate::classes::split::SplitPartition;
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr};

pub fn solve(graph: &Csr, meter: &mut Meter) -> Result<Vec<bool>, Stopped> {
    if graph.has_equal_weights() {
        return clique_peeling::solve(graph, None, &|set| maximal(graph, set), meter);
    }
    let weights = local_ratio::step_on_obstructions(graph, &mut SplitPartition::new(graph), meter)?;
    let (left, rest) = local_ratio::remainder(graph, &weights);
    Ok(lifted(graph, &left, &on_members::of_chordal(&rest, meter)?))
}
