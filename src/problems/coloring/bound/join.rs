//! A lower bound for joins. When every vertex of one part is adjacent to every vertex of the others,
//! no two parts share a colour, so the graph needs the sum of the parts' colours.
//!
//! The parts are the components of the complement. Each is bounded by a clique, by an odd cycle,
//! and by a short complete search. Linear in the edges, plus the work on the meter.

use super::clique::quick_clique;
use crate::classes::{Class, is_member, p3k1_free};
use crate::control::{Control, Meter, Stopped};
use crate::engine::tuning::LONG_SEARCH_WORK;
use crate::graph::{Adjacency, Csr, DegeneracyOrder, NO_VERTEX};
use crate::problems::coloring::exact::backtracking::Backtracking;

/// A number of colours that `graph` needs, or 0 if it is not a join.
pub fn join_bound(graph: &Csr, control: &Control) -> Result<u32, Stopped> {
    let parts = p3k1_free::factors(graph);
    if parts.len() <= 1 {
        return Ok(0);
    }
    let mut index = vec![NO_VERTEX; graph.vertex_count()];
    let meter = &mut control.unmetered();
    parts.iter().map(|part| part_bound(&graph.induced_with(part, &mut index), control, meter)).sum()
}

fn part_bound(part: &Csr, control: &Control, meter: &mut Meter) -> Result<u32, Stopped> {
    if part.edge_count() == 0 {
        return Ok(1);
    }
    if is_member(part, Class::Bipartite, meter)? {
        return Ok(2);
    }
    let degeneracy = DegeneracyOrder::new(part, meter)?;
    let clique = quick_clique(part, &degeneracy, usize::MAX, control);
    let mut bound = clique.len().max(3) as u32;
    let meter = &mut control.meter(LONG_SEARCH_WORK);
    while part.vertex_count().pow(2) < LONG_SEARCH_WORK as usize
        && Backtracking::new(part, bound, &clique).run(part, meter) == Ok(None)
    {
        bound += 1;
    }
    Ok(bound)
}
