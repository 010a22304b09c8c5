//! The heaviest independent set of a member of each class but the planar graphs.

use crate::algo::fractional_cover;
use crate::classes::cograph::Cotree;
use crate::classes::{Class, bipartite, cochordal, p3k1_free};
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Vertex, Weight};
use crate::problems::cover::epa::on_members;
use crate::problems::cover::sets;

pub fn heaviest(graph: &Csr, class: Class, meter: &mut Meter) -> Result<Vec<bool>, Stopped> {
    match class {
        Class::Cograph | Class::Cocluster => {
            Ok(on_members::by_cotree(&Cotree::of(graph, meter)?, graph.weights()))
        }
        // The LP has an integral optimum: of the undecided vertices, either side will do.
        Class::Bipartite => {
            let halves = fractional_cover::half_integral(graph, meter)?
                .into_iter()
                .zip(bipartite::sides(graph));
            Ok(halves.map(|(halves, side)| halves == 0 || (halves == 1 && side)).collect())
        }
        Class::Cochordal | Class::P3k1Free => {
            let found = find_among_heaviest(graph, class, meter, |_, _| Ok(true))?;
            Ok(sets::from_members(graph.vertex_count(), &found))
        }
        _ => on_members::of_chordal(graph, meter),
    }
}

/// For a cograph, a cochordal or a (P3 + K1)-free graph: a heaviest set that `suits`, or else any.
/// All heaviest sets are tried, except that a cograph or cluster graph within a join offers only one.
pub fn find_among_heaviest(
    graph: &Csr,
    class: Class,
    meter: &mut Meter,
    mut suits: impl FnMut(&[Vertex], &mut Meter) -> Result<bool, Stopped>,
) -> Result<Vec<Vertex>, Stopped> {
    let weight = |set: &[Vertex]| set.iter().map(|&v| graph.weight(v)).sum::<Weight>();
    let mut best: Option<(Weight, bool, Vec<Vertex>)> = None;
    let mut offer = |weight: Weight, set: &dyn Fn() -> Vec<Vertex>, meter: &mut Meter| {
        if best.as_ref().is_none_or(|&(most, suited, _)| (weight, true) > (most, suited)) {
            let set = set();
            meter.charge(set.len())?;
            best = Some((weight, suits(&set, meter)?, set));
        }
        meter.charge(1)
    };
    if class == Class::Cochordal {
        // Each maximal set is a vertex with its earlier non-neighbours.
        let elimination = cochordal::elimination(graph, meter)?;
        let (mut so_far, mut weighed) = (0, Vec::new());
        for (at, &v) in elimination.order.iter().enumerate() {
            so_far += graph.weight(v);
            weighed.push((
                so_far - elimination.earlier(graph, v).map(|u| graph.weight(u)).sum::<Weight>(),
                at,
            ));
        }
        weighed.sort_unstable();
        for (weight, at) in weighed.into_iter().rev() {
            let apart = |u: &Vertex| !graph.has_edge(*u, elimination.order[at]);
            offer(
                weight,
                &|| elimination.order[..=at].iter().copied().filter(apart).collect(),
                meter,
            )?;
        }
    } else {
        for factor in p3k1_free::factors(graph) {
            let inside = graph.induced(&factor);
            if let Some(cotree) = Cotree::if_member(&inside, meter)? {
                let set = on_members::by_cotree(&cotree, inside.weights());
                let set: Vec<Vertex> = sets::members(&set).map(|v| factor[v as usize]).collect();
                offer(weight(&set), &|| set.clone(), meter)?;
                continue;
            }
            // No three vertices are independent, and each has a non-neighbour.
            for (i, &u) in factor.iter().enumerate() {
                meter.charge(i)?;
                for &v in factor[..i].iter().filter(|&&v| !graph.has_edge(u, v)) {
                    offer(weight(&[u, v]), &|| vec![u, v], meter)?;
                }
            }
        }
    }
    Ok(best.map(|(.., set)| set).unwrap_or_default())
}
