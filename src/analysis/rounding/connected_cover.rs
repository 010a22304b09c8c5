//! Rounding for connected covers.
//!
//! In a chordal graph every minimal separator is a clique, so an independent set disconnects it only
//! through a cut vertex. In the other classes one more vertex connects any cover that is needed, so
//! the optimum is a least cover that is connected, or one larger. A modulator may connect the rest
//! for free, so a component that it touches counts toward the bound only with its plain cover.

use super::{Parts, Rounded, independent_set};
use crate::algo::cut_vertices::cut_vertices;
use crate::classes::Class;
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, NO_VERTEX, Vertex, Weight};
use crate::problems::Solution;
use crate::problems::connected_cover::connected;
use crate::problems::cover::epa::{maximal, on_members};
use crate::problems::cover::sets::{self, IndependentSet};

pub fn round(parts: &Parts, meter: &mut Meter) -> Result<Rounded, Stopped> {
    let Parts { rest, left, class, .. } = parts;
    let graph = &parts.graph.clone().with_weights(vec![1; parts.graph.vertex_count()]);
    let mut beside_connected = sets::from_members(graph.vertex_count(), left);
    let mut beside_plain = beside_connected.clone();
    let (mut index, mut bound) = (vec![NO_VERTEX; left.len()], 0);
    for vertices in rest.components() {
        let part = rest.induced_with(&vertices, &mut index).with_weights(vec![1; vertices.len()]);
        let is_touched = vertices.iter().any(|&v| graph.degree(left[v as usize]) > rest.degree(v));
        let own = beside_least_connected_cover(&part, *class, meter)?;
        let plain =
            if is_touched { independent_set::heaviest(&part, *class, meter)? } else { own.clone() };
        bound += plain.iter().filter(|&&inside| !inside).count() as Weight;
        for (i, &v) in vertices.iter().enumerate() {
            let v = left[v as usize] as usize;
            (beside_connected[v], beside_plain[v]) = (own[i], plain[i]);
        }
    }
    let lifts = [maximal(graph, beside_plain.clone()), beside_plain, beside_connected];
    let best = lifts
        .into_iter()
        .map(|set| connected(graph, set))
        .max_by_key(|best| best.weight)
        .expect("three lifts");
    let cover: Vec<Vertex> = sets::members(&sets::complement(best.set)).collect();
    let value = cover.len() as Weight;
    Ok((Solution::Vertices(cover), value, bound))
}

/// The independent set that an optimum of the connected member `graph` leaves out.
fn beside_least_connected_cover(
    graph: &Csr,
    class: Class,
    meter: &mut Meter,
) -> Result<Vec<bool>, Stopped> {
    if class.is_within(Class::Chordal) {
        let weights = cut_vertices(graph).into_iter().map(|is_cut| Weight::from(!is_cut)).collect();
        return on_members::of_chordal(&graph.clone().with_weights(weights), meter);
    }
    let connect = |set: &[Vertex]| -> IndependentSet {
        connected(graph, sets::from_members(graph.vertex_count(), set))
    };
    let set = independent_set::find_among_heaviest(graph, class, meter, |set, meter| {
        meter.charge(graph.edge_count())?;
        Ok(connect(set).weight == set.len() as Weight)
    })?;
    // A vertex that joins all the pieces sees every piece that is a single vertex.
    let mut beside = sets::from_members(graph.vertex_count(), &set);
    if connect(&set).weight < set.len() as Weight {
        let is_alone: Vec<bool> =
            graph.vertices().map(|v| graph.neighbors(v).all(|u| beside[u as usize])).collect();
        let reach = |&v: &Vertex| {
            (graph.neighbors(v).filter(|&u| is_alone[u as usize]).count(), graph.degree(v))
        };
        let mut order = set.clone();
        order.sort_by_cached_key(reach);
        for v in order.into_iter().rev() {
            meter.charge(graph.edge_count())?;
            beside[v as usize] = false;
            if connected(graph, beside.clone()).set == beside {
                return Ok(beside);
            }
            beside[v as usize] = true;
        }
        unreachable!("in these classes one vertex connects a least cover");
    }
    Ok(beside)
}
