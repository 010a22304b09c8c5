//! Rounding for colouring: an optimal colouring of the rest, and first fit for the modulator.

use super::{Parts, Rounded};
use crate::classes::{Class, bipartite, cochordal};
use crate::control::{Control, Meter, Stopped};
use crate::graph::{Adjacency, Csr, DegeneracyOrder, Vertex};
use crate::problems::Solution;
use crate::problems::coloring::epa;
use crate::problems::coloring::first_fit::{color_classes, color_count, first_fit};

pub fn round(parts: &Parts, control: &Control, meter: &mut Meter) -> Result<Rounded, Stopped> {
    let Parts { graph, rest, class, .. } = parts;
    let inner = match class {
        Class::Bipartite => {
            bipartite::sides(rest).into_iter().map(|side| u32::from(!side)).collect()
        }
        Class::Cochordal => of_cochordal(rest, meter)?,
        // These guarantees have ratio 1, so they are exact on members.
        _ => {
            let mut exact = [Class::Chordal, Class::Cograph, Class::P3k1Free].into_iter();
            let wider = exact.find(|&wider| class.is_within(wider)).expect("the class is offered");
            let degeneracy = &DegeneracyOrder::new(rest, meter)?;
            epa::color(wider, &epa::Input { graph: rest, degeneracy, bound: 0, seed: 0, control })?
        }
    };
    // First fit, class by class, needs no more colours than there are classes.
    let order = color_classes(&inner).into_iter().flatten().map(|v| parts.left[v as usize]);
    let colors = first_fit(graph, &Vec::from_iter(order.chain(parts.modulator.iter().copied())));
    let least = u32::from(graph.vertex_count() > 0) + u32::from(graph.edge_count() > 0);
    let (value, bound) = (color_count(&colors).into(), color_count(&inner).max(least).into());
    Ok((Solution::Colors(colors), value, bound))
}

/// Gavril's method (SIAM J. Comput. 1972) on the complement: the last uncoloured vertex and its
/// uncoloured non-neighbours make a colour. The vertices that start colours form a clique.
fn of_cochordal(graph: &Csr, meter: &mut Meter) -> Result<Vec<u32>, Stopped> {
    let mut waiting: Vec<Vertex> = cochordal::elimination(graph, meter)?.order;
    let (mut colors, mut color) = (vec![0; graph.vertex_count()], 0);
    while let Some(&v) = waiting.last() {
        meter.charge(waiting.len())?;
        waiting.extract_if(.., |u| !graph.has_edge(*u, v)).for_each(|u| colors[u as usize] = color);
        color += 1;
    }
    Ok(colors)
}
